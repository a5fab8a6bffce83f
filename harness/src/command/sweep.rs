//! `--sweep`: plans, measures in interleaved rounds, and reports.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use itertools::Itertools;
use sjt_probe::widths::Widths;

use crate::case::Case;
use crate::case::algorithm::{Algorithm, KERNEL_SIZES};
use crate::cli::SweepArguments;
use crate::console::{answer, note, roughly};
use crate::measure::options::{Mode, Options};
use crate::measure::rounds::{self, Rounds, Step};
use crate::measure::sampler::Sampler;
use crate::measure::{host, plan, steps};
use crate::record::folder::{self, Folder};
use crate::record::plan::Entry;
use crate::record::{self, Machine, Run, counts};
use crate::report::{self, Data};

/// With its last round and its report, one experiment then ends within four minutes on any host.
const EXPERIMENT_LIMIT: Duration = Duration::from_secs(200);

pub fn sweep(arguments: &SweepArguments) -> Result<()> {
    let started = Instant::now();
    host::require_optimised_build()?;
    let out: &Path = &arguments.out;
    ensure!(
        !out.as_os_str().is_empty(),
        "--out needs the name of a folder"
    );
    let has_plan: bool = out.join(folder::PLAN).exists();
    ensure!(
        !arguments.resume || has_plan,
        "there is no sweep to resume in {}; leave out --resume to start one",
        out.display()
    );
    let folder: Folder = Folder::lock(out)?;
    folder.check_ownership()?;
    if !arguments.resume {
        start(arguments, &folder)?;
    }
    let run: Run = Run::read(out)?;
    let options: Options = check_resumable(arguments, &run)?;
    let (entries, bursts) = (run.plan.unwrap_or_default(), options.budget().bursts);
    let left: Vec<Step> = rounds::missing(&entries, &run.samples);
    show_plan(&options, &entries, &left, run.samples.len());

    let sampler = Sampler::new(&run.machine, run.widths, bursts)?;
    if run.steps.is_empty() && sampler.gauge.probe.works() {
        folder.write(
            folder::INSTRUCTIONS,
            &counts::write_steps(&steps::count_all(options.sizes)),
        )?;
    }
    let mut rounds = Rounds::new(sampler, &folder, &run.samples, bursts)?;
    rounds.deadline = options.only.map(|_| started + EXPERIMENT_LIMIT);
    rounds.take(&left)?;
    rounds.measure_on(&entries)?;

    let data: Data = Data::new(Run::read(out)?);
    report::write(&data, &folder)?;
    answer(format!(
        "{}\nThe report is {}\n",
        report::for_terminal(&data),
        out.join(folder::PAGE).display()
    ))
}

fn mode(arguments: &SweepArguments) -> Option<Mode> {
    arguments
        .quick
        .then_some(Mode::Quick)
        .or(arguments.full.then_some(Mode::Full))
}

/// The options given, and those of `otherwise` for the rest.
fn options(arguments: &SweepArguments, otherwise: &Options) -> Options {
    Options {
        mode: mode(arguments).unwrap_or(otherwise.mode),
        only: arguments.only.or(otherwise.only),
        sizes: arguments.n.clone().unwrap_or(otherwise.sizes.clone()),
        threads: arguments
            .threads
            .clone()
            .unwrap_or(otherwise.threads.clone()),
    }
}

/// Writes the records of a sweep that has no samples yet.
fn start(arguments: &SweepArguments, folder: &Folder) -> Result<()> {
    let defaults = Options {
        mode: Mode::Default,
        sizes: KERNEL_SIZES,
        threads: 1..=12,
        only: None,
    };
    let options: Options = options(arguments, &defaults);
    let machine: Machine = host::describe(options.to_string());
    let mut entries: Vec<Entry> = plan::entries(&options, &machine);
    entries.retain(|entry| entry.case.algorithm.is_supported());
    if let Some(shelf) = folder.archive()? {
        note(format_args!(
            "The earlier run is now in {}",
            shelf.display()
        ));
    }
    folder.write(folder::MACHINE, &machine.to_csv())?;
    folder.write(folder::PROBES, &counts::write_widths(&Widths::default()))?;
    folder.write(folder::INSTRUCTIONS, &counts::write_steps(&[]))?;
    folder.write(folder::SAMPLES, &record::sample::header())?;
    folder.write(folder::PLAN, &record::plan::write(&entries))
}

/// The stored options, if this machine, this build and the arguments all agree with the records.
fn check_resumable(arguments: &SweepArguments, run: &Run) -> Result<Options> {
    let differences: Vec<String> = run.machine.differences(&host::describe(String::new()));
    ensure!(
        differences.is_empty(),
        "cannot resume on another machine or build: {}",
        differences.join("; ")
    );
    let stored: Options = run.machine.options.parse()?;
    let asked: Options = options(arguments, &stored);
    ensure!(
        asked == stored,
        "cannot resume with other options: the sweep is \"{stored}\", not \"{asked}\""
    );
    Ok(stored)
}

fn show_plan(options: &Options, entries: &[Entry], left: &[Step], taken: usize) {
    note(format_args!(
        "Plan ({options}), on {} cores and {} CPUs:",
        host::cores(),
        host::cpus()
    ));
    for algorithm in Algorithm::all() {
        let cases: Vec<Case> = entries
            .iter()
            .map(|entry| entry.case)
            .filter(|case| case.algorithm == algorithm)
            .collect();
        let span = |of: fn(&Case) -> usize| -> Option<String> {
            let (low, high) = cases.iter().map(of).minmax().into_option()?;
            Some(if low == high {
                low.to_string()
            } else {
                format!("{low}..{high}")
            })
        };
        let what: String = match span(|case| case.n).zip(span(|case| case.threads)) {
            Some((n, threads)) => format!(
                "n {n:<7} threads {threads:<6} {}",
                cases
                    .iter()
                    .map(|case| case.sink)
                    .sorted()
                    .dedup()
                    .join(", ")
            ),
            None if options.only.is_some() => continue,
            None if algorithm.is_supported() => "left out: too slow at these n".to_owned(),
            None => "left out: this CPU lacks its instructions".to_owned(),
        };
        note(format_args!("  {algorithm:<14} {what}"));
    }
    note(format_args!(
        "{taken} samples already taken. The rest take about {} on a quiet host, and up to three times that on a busy one. If it is interrupted, add --resume.",
        roughly(rounds::duration(left, options.budget().bursts).as_secs_f64())
    ));
}
