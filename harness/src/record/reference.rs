//! `reference-runs.csv`: the author's own programs, each timed beside its stand-in.

use std::path::Path;

use anyhow::Result;

use super::table::{Row, Table};
use super::{FORMAT, to_csv};
use crate::case::MAX_THREADS;
use crate::case::program::Program;

const COLUMNS: [&str; 9] = [
    "program",
    "n",
    "threads",
    "sample",
    "tsc_ticks",
    "stand_in_tsc_ticks",
    "problem",
    "printed",
    "format",
];

#[derive(Clone)]
pub struct ReferenceRun {
    pub program: Program,
    pub n: usize,
    pub threads: usize,
    /// The round, from 1.
    pub number: u32,
    /// The ticks that the program printed.
    pub ticks: Result<u64, Failure>,
    /// `None` where the stand-in did not run.
    pub stand_in_ticks: Option<u64>,
}

/// Why a program has no figure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// In our words, to follow the program's name.
    pub problem: String,
    /// The start of its output. It is outside text.
    pub printed: String,
}

pub fn write(runs: &[ReferenceRun]) -> Vec<u8> {
    let number = |ticks: Option<u64>| ticks.map(|ticks| ticks.to_string()).unwrap_or_default();
    let rows = runs.iter().map(|run| {
        let failure: Option<Failure> = run.ticks.clone().err();
        let (problem, printed) = failure
            .map(|it| (it.problem, it.printed))
            .unwrap_or_default();
        [
            run.program.to_string(),
            run.n.to_string(),
            run.threads.to_string(),
            run.number.to_string(),
            number(run.ticks.clone().ok()),
            number(run.stand_in_ticks),
            problem,
            printed,
            FORMAT.to_string(),
        ]
    });
    [to_csv([COLUMNS]), to_csv(rows)].concat()
}

pub fn read(path: &Path) -> Result<Vec<ReferenceRun>> {
    let read = |row: &Row| -> Result<ReferenceRun> {
        row.format("format")?;
        let ticks = |column: &str| row.integer(column, 1, u64::MAX);
        let is_empty = |column: &str| row.text(column).map(str::is_empty);
        Ok(ReferenceRun {
            program: row.name("program", "one of the author's three programs")?,
            n: row.integer("n", 6, 16)? as usize,
            threads: row.integer("threads", 1, MAX_THREADS as u64)? as usize,
            number: row.integer("sample", 1, u32::MAX.into())? as u32,
            ticks: match is_empty("problem")? {
                true => Ok(ticks("tsc_ticks")?),
                false => Err(Failure {
                    problem: row.text("problem")?.to_owned(),
                    printed: row.text("printed")?.to_owned(),
                }),
            },
            stand_in_ticks: match is_empty("stand_in_tsc_ticks")? {
                true => None,
                false => Some(ticks("stand_in_tsc_ticks")?),
            },
        })
    };
    Table::read(path, &COLUMNS)?
        .complete()?
        .iter()
        .map(read)
        .collect()
}
