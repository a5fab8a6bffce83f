//! `instructions.csv` and `probes.csv`: what a sweep counted rather than timed.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use sjt_probe::widths::Widths;

use super::sample::read_algorithm;
use super::table::{Row, Table};
use super::{FORMAT, to_csv};
use crate::case::algorithm::Algorithm;

/// Format 2 lacks `blocked_loads`.
const INSTRUCTIONS: [&str; 7] = [
    "algorithm",
    "n",
    "generated",
    "instructions",
    "shuffles",
    "blocked_loads",
    "format",
];

/// Format 2 lacks `kind`.
const WIDTHS: [&str; 4] = ["kind", "width", "readings", "format"];

/// No processor has as many kinds of core.
const MAX_KINDS: u64 = 64;

/// What it takes to build `generated` permutations under `observe`.
#[derive(Clone, Copy)]
pub struct InstructionCount {
    pub algorithm: Algorithm,
    pub n: usize,
    pub generated: u64,
    pub instructions: u64,
    pub shuffles: u64,
    pub blocked_loads: Option<u64>,
}

impl InstructionCount {
    /// Instructions and shuffles for each permutation.
    pub fn each(self) -> [f64; 2] {
        [self.instructions, self.shuffles].map(|count| count as f64 / self.generated as f64)
    }
}

pub fn write_instructions(all: &[InstructionCount]) -> Vec<u8> {
    let rows = all.iter().map(|count| {
        let blocked: String = count
            .blocked_loads
            .map(|loads| loads.to_string())
            .unwrap_or_default();
        let cells: [&dyn ToString; INSTRUCTIONS.len()] = [
            &count.algorithm,
            &count.n,
            &count.generated,
            &count.instructions,
            &count.shuffles,
            &blocked,
            &FORMAT,
        ];
        cells.map(ToString::to_string)
    });
    [to_csv([INSTRUCTIONS]), to_csv(rows)].concat()
}

pub fn read_instructions(path: &Path) -> Result<Vec<InstructionCount>> {
    let read = |row: &Row| -> Result<InstructionCount> {
        let format: u64 = row.format("format")?;
        let instructions: u64 = row.integer("instructions", 1, u64::MAX)?;
        Ok(InstructionCount {
            algorithm: read_algorithm(row)?,
            n: row.integer("n", 0, 20)? as usize,
            generated: row.integer("generated", 1, u64::MAX)?,
            instructions,
            shuffles: row.integer("shuffles", 0, instructions)?,
            blocked_loads: (format > 2)
                .then(|| row.integer("blocked_loads", 0, u64::MAX))
                .transpose()?,
        })
    };
    Table::read(path, &[&INSTRUCTIONS[..5], &INSTRUCTIONS[6..]].concat())?
        .complete()?
        .iter()
        .map(read)
        .collect()
}

/// `kinds` has the fastest first.
pub fn write_widths<'a>(kinds: impl IntoIterator<Item = &'a Widths>) -> Vec<u8> {
    let rows = (1_u64..).zip(kinds).flat_map(|(kind, widths)| {
        widths.entries().map(move |(width, count)| {
            [kind, width.into(), count, FORMAT].map(|cell| cell.to_string())
        })
    });
    [to_csv([WIDTHS]), to_csv(rows)].concat()
}

pub fn read_widths(path: &Path) -> Result<Vec<Widths>> {
    let (mut kinds, mut seen) = (Vec::<Widths>::new(), BTreeSet::<(usize, u32)>::new());
    for row in Table::read(path, &WIDTHS[1..])?.complete()? {
        let kind: usize = match row.format("format")? {
            ..3 => 1,
            _ => row.integer("kind", 1, MAX_KINDS)? as usize,
        };
        let width = row.integer("width", 0, Widths::MAX.into())? as u32;
        if !seen.insert((kind, width)) {
            return Err(row.location.error("width", format!("{width} comes twice")));
        }
        kinds.resize(kinds.len().max(kind), Widths::default());
        kinds[kind - 1].extend([(width, row.integer("readings", 0, 1 << 40)?)]);
    }
    Ok(kinds)
}
