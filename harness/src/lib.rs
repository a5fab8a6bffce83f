//! Measures permutation generators and tests the paper's claims.
//!
//! Data flows one way: case -> algorithm and sink -> sample -> CSV -> evidence -> report. The code
//! that is timed is in `sjt-subjects`. This library serves only the command, its tests and its
//! benchmarks, and promises nothing.

#![allow(missing_docs, reason = "its modules are public only for those")]

// The layers. Each uses only those before it, and `report` neither `hardware` nor `measure`.
pub mod case;
mod console;

pub mod record;

pub mod evidence;
pub mod hardware;

pub mod measure;
pub mod report;

pub mod cli;
pub mod command;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use cli::{Cli, Command};

/// Runs the command line.
pub fn main() -> ExitCode {
    let cli: Cli = Cli::parse();
    let result: anyhow::Result<()> = match cli.command {
        None => command::sweep::sweep(&cli.sweep),
        Some(Command::Run(arguments)) => command::run::run(&arguments),
        Some(Command::List(arguments)) => command::list::list(&arguments),
        Some(Command::Report { folder }) => command::report::report(&folder),
        Some(Command::Compare { folders }) => command::compare::compare(&folders),
        Some(Command::Merge { files }) => command::merge::merge(&files),
    };
    let Err(error) = result else {
        return ExitCode::SUCCESS;
    };
    // Whoever closed the pipe has read all they wanted.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    console::note(format_args!("error: {error:#}"));
    ExitCode::FAILURE
}
