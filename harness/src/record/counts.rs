//! `instructions.csv` and `probes.csv`: what a sweep counted rather than timed.

use std::path::Path;

use anyhow::Result;
use sjt_probe::widths::Widths;

use super::sample::read_algorithm;
use super::table::{Row, Table};
use super::{FORMAT, to_csv};
use crate::case::algorithm::Algorithm;

const STEPS: [&str; 6] = [
    "algorithm",
    "n",
    "generated",
    "instructions",
    "shuffles",
    "format",
];
const WIDTHS: [&str; 3] = ["width", "readings", "format"];

/// What it takes to build `generated` permutations under `observe`.
#[derive(Clone, Copy)]
pub struct Steps {
    pub algorithm: Algorithm,
    pub n: usize,
    pub generated: u64,
    pub instructions: u64,
    pub shuffles: u64,
}

impl Steps {
    /// Instructions and shuffles for each permutation.
    pub fn each(self) -> [f64; 2] {
        [self.instructions, self.shuffles].map(|count| count as f64 / self.generated as f64)
    }
}

pub fn write_steps(all: &[Steps]) -> Vec<u8> {
    let rows = all.iter().map(|steps| {
        let cells: [&dyn ToString; STEPS.len()] = [
            &steps.algorithm,
            &steps.n,
            &steps.generated,
            &steps.instructions,
            &steps.shuffles,
            &FORMAT,
        ];
        cells.map(ToString::to_string)
    });
    [to_csv([STEPS]), to_csv(rows)].concat()
}

pub fn read_steps(path: &Path) -> Result<Vec<Steps>> {
    let read = |row: &Row| -> Result<Steps> {
        row.format("format")?;
        let instructions: u64 = row.integer("instructions", 1, u64::MAX)?;
        Ok(Steps {
            algorithm: read_algorithm(row)?,
            n: row.integer("n", 0, 20)? as usize,
            generated: row.integer("generated", 1, u64::MAX)?,
            instructions,
            shuffles: row.integer("shuffles", 0, instructions)?,
        })
    };
    Table::read(path, &STEPS)?
        .complete()?
        .iter()
        .map(read)
        .collect()
}

pub fn write_widths(widths: &Widths) -> Vec<u8> {
    let rows = widths
        .0
        .iter()
        .map(|(&width, &count)| [width.into(), count, FORMAT].map(|cell| cell.to_string()));
    [to_csv([WIDTHS]), to_csv(rows)].concat()
}

pub fn read_widths(path: &Path) -> Result<Widths> {
    let mut widths = Widths::default();
    for row in Table::read(path, &WIDTHS)?.complete()? {
        row.format("format")?;
        let width = row.integer("width", 0, Widths::MAX.into())? as u32;
        if widths
            .0
            .insert(width, row.integer("readings", 0, 1 << 40)?)
            .is_some()
        {
            return Err(row.place.error("width", format!("{width} comes twice")));
        }
    }
    Ok(widths)
}
