//! `--reference`: times the author's own programs, each straight after its stand-in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::options::Options;
use super::runner::Runner;
use super::{cpus, effort};
use crate::case::program::Program::{self, *};
use crate::case::{Case, HEADLINE_N};
use crate::console::note;
use crate::hardware::{Real, process};
use crate::record::folder::{self, Folder};
use crate::record::reference::{self, Failure, ReferenceRun};

/// At n = 14 the optimised P would take a minute.
const LARGEST_SCALAR_N: usize = 13;

/// A program counts as hung after this, plus so many times what its stand-in took.
const LEAST_WAIT: Duration = Duration::from_secs(10);
const TIMES_THE_STAND_IN: u32 = 5;

/// So much of a failed program's output is kept.
const KEPT_BYTES: usize = 200;

/// Those of the programs that a folder has.
pub struct Programs(BTreeMap<Program, PathBuf>);

impl Programs {
    pub fn find(folder: &Path) -> Result<Self> {
        let endings: [&str; 2] = if cfg!(windows) {
            [".exe", ""]
        } else {
            ["", ".exe"]
        };
        let path_of = |program: Program| -> Option<(Program, PathBuf)> {
            let paths = endings.map(|ending| folder.join(format!("{program}{ending}")));
            Some((program, paths.into_iter().find(|path| path.is_file())?))
        };
        let found: BTreeMap<Program, PathBuf> =
            Program::ALL.into_iter().filter_map(path_of).collect();
        ensure!(
            !found.is_empty(),
            "--reference needs a folder with the author's programs, and {} has none of {}, with or without .exe",
            folder.display(),
            Program::ALL.iter().join(", ")
        );
        for program in Program::ALL
            .iter()
            .filter(|program| !found.contains_key(program))
        {
            note(format_args!(
                "warning: {} has no {program}, so its figures are left out",
                folder.display()
            ));
        }
        Ok(Self(found))
    }

    /// Takes the runs that `runs` lacks, and stores them. A program that fails is not tried again.
    pub fn time(
        &self,
        hardware: &Real,
        options: &Options,
        folder: &Folder,
        mut runs: Vec<ReferenceRun>,
    ) -> Result<()> {
        runs.retain(|run| run.ticks.is_ok());
        for wanted @ (number, program, n, threads) in plan(options) {
            let rules_out = |run: &ReferenceRun| {
                (run.number, run.program, run.n, run.threads) == wanted
                    || run.program == program && run.ticks.is_err()
            };
            if runs.iter().any(rules_out) {
                continue;
            }
            let (ticks, stand_in_ticks) = match self.0.get(&program) {
                Some(path) => time_once(hardware, path, program, program.stand_in(n, threads))?,
                None => (Err(failure("is not in the folder".to_owned(), &[])), None),
            };
            runs.push(ReferenceRun {
                program,
                n,
                threads,
                number,
                ticks,
                stand_in_ticks,
            });
            folder.write(folder::REFERENCE, &reference::write(&runs))?;
        }
        Ok(())
    }
}

/// The round, program, n and threads of each run: the paper's table, at the nearest n that the sweep has.
fn plan(options: &Options) -> impl Iterator<Item = (u32, Program, usize, usize)> {
    let n: usize = HEADLINE_N.min(*options.sizes.end());
    let [at_14, at_15] = options.budget().runs;
    let rounds: [u32; 2] = [
        at_14.max(1),
        if options.sizes.contains(&15) {
            at_15
        } else {
            0
        },
    ];
    let runs: [(Program, usize, usize); 7] = [
        (OptimisedP, n.min(LARGEST_SCALAR_N), 1),
        (Sequential, n, 1),
        (Threaded, n, 1),
        (Threaded, n, 5),
        (Sequential, 15, 1),
        (Threaded, 15, 6),
        (Threaded, 15, 12),
    ];
    itertools::iproduct!(1..=rounds[0], runs)
        .map(|(round, (program, n, threads))| (round, program, n, threads))
        .filter(move |&(round, _, n, threads)| {
            round <= rounds[usize::from(n == 15)]
                && (threads == 1 || options.threads.contains(&threads))
        })
}

fn time_once(
    hardware: &Real,
    path: &Path,
    program: Program,
    stand_in: Case,
) -> Result<(Result<u64, Failure>, Option<u64>)> {
    let arguments: Vec<String> = program.arguments(stand_in.n, stand_in.threads);
    note(format_args!(
        "Timing {program} {}, and its stand-in",
        arguments.join(" ")
    ));
    let sample = match stand_in.algorithm.is_supported() {
        true => {
            Some(Runner::new(hardware, stand_in)?.sample(1, &cpus::cpu_set(hardware, stand_in))?)
        }
        false => None,
    };
    let nominal: u64 = effort::entry(stand_in, 1, 1, 1).estimated_nanos;
    let expected = Duration::from_nanos(sample.as_ref().map_or(nominal, |sample| sample.nanos));
    hardware.unpin();
    let (ticks, printed) =
        process::ticks_of(path, &arguments, LEAST_WAIT + TIMES_THE_STAND_IN * expected);
    let ticks: Result<u64, Failure> = ticks
        .inspect_err(|problem| {
            note(format_args!(
                "warning: {program} {problem}; it is not run again"
            ))
        })
        .map_err(|problem| failure(problem, &printed));
    Ok((ticks, sample.map(|sample| sample.ticks)))
}

/// The output becomes plain ASCII, whatever its encoding.
fn failure(problem: String, printed: &[u8]) -> Failure {
    let start: &[u8] = &printed[..printed.len().min(KEPT_BYTES)];
    Failure {
        problem,
        printed: start.trim_ascii().escape_ascii().to_string(),
    }
}
