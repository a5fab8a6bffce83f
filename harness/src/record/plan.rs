//! `plan.csv`: what a sweep set out to measure, so that it can be resumed.

use std::path::Path;

use anyhow::Result;

use super::sample::read_case;
use super::table::Table;
use super::{FORMAT, to_csv};
use crate::case::Case;

/// Format 1 lacks `setup`.
const COLUMNS: [&str; 11] = [
    "setup",
    "algorithm",
    "sink",
    "n",
    "threads",
    "from",
    "count",
    "repeats",
    "rounds",
    "estimated_nanos",
    "format",
];

#[derive(Clone, Copy)]
pub struct Entry {
    pub case: Case,
    pub repeats: u64,
    pub rounds: u32,
    /// For one burst, job or run.
    pub estimated_nanos: u64,
}

pub fn write(entries: &[Entry]) -> Vec<u8> {
    let rows = entries.iter().map(
        |Entry {
             case,
             repeats,
             rounds,
             estimated_nanos,
         }| {
            let cells: [&dyn ToString; COLUMNS.len()] = [
                &case.setup,
                &case.algorithm,
                &case.sink,
                &case.n,
                &case.threads,
                &case.from,
                &case.count,
                repeats,
                rounds,
                estimated_nanos,
                &FORMAT,
            ];
            cells.map(ToString::to_string)
        },
    );
    [to_csv([COLUMNS]), to_csv(rows)].concat()
}

pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let rows = Table::read(path, &COLUMNS[1..])?.complete()?;
    rows.iter()
        .map(|row| {
            let (case, repeats) = read_case(row)?;
            Ok(Entry {
                case,
                repeats,
                rounds: row.integer("rounds", 1, 1000)? as u32,
                estimated_nanos: row.integer("estimated_nanos", 0, 1 << 56)?,
            })
        })
        .collect()
}
