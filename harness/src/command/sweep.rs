//! `--sweep`: plans, measures in interleaved rounds, and reports.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;

use crate::case::Case;
use crate::case::algorithm::{Algorithm, KERNEL_SIZES};
use crate::cli::SweepArguments;
use crate::console::{answer, note, roughly};
use crate::measure::bench::Bench;
use crate::measure::host;
use crate::measure::options::{Budget, Mode, Options};
use crate::measure::plan;
use crate::record::folder::{self, Folder, Log};
use crate::record::plan::Entry;
use crate::record::{self, Machine, Run, Sample};
use crate::report::{self, Data};

/// Lets the core's clock settle before the first sample.
const FIRST_WARM_UP: Duration = Duration::from_millis(200);

pub fn sweep(arguments: &SweepArguments) -> Result<()> {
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
    let (options, entries, taken) = if arguments.resume {
        resume(arguments, &folder)?
    } else {
        start(arguments, &folder)?
    };

    let done: BTreeSet<(Case, u32)> = taken
        .iter()
        .map(|sample| (sample.case, sample.number))
        .collect();
    let rounds: u32 = entries.iter().map(|entry| entry.rounds).max().unwrap_or(0);
    let mut left: Vec<(u32, Entry)> =
        itertools::iproduct!(1..=rounds, entries.iter().copied()).collect();
    left.retain(|(round, entry)| *round <= entry.rounds && !done.contains(&(entry.case, *round)));
    show_plan(&options, &entries, &left, taken.len());
    measure(
        &left,
        rounds,
        &options.mode.budget(),
        folder.open_log(&taken)?,
    )?;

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
        sizes: arguments.n.clone().unwrap_or(otherwise.sizes.clone()),
        threads: arguments
            .threads
            .clone()
            .unwrap_or(otherwise.threads.clone()),
    }
}

fn start(
    arguments: &SweepArguments,
    folder: &Folder,
) -> Result<(Options, Vec<Entry>, Vec<Sample>)> {
    let options: Options = options(
        arguments,
        &Options {
            mode: Mode::Default,
            sizes: KERNEL_SIZES,
            threads: 1..=12,
        },
    );
    let machine: Machine = host::describe(options.to_string());
    let budget: Budget = options.mode.budget();
    let cases = plan::cases(&options, machine.cores, machine.cpus).into_iter();
    let entries: Vec<Entry> = cases
        .filter(|(case, _)| case.algorithm.is_supported())
        .map(|(case, rounds)| {
            let seconds: f64 =
                Bench::new(case)?.warm_up(budget.warm_up)? / case.threads.min(machine.cores) as f64;
            let repeats: u64 =
                (budget.shortest_sample.as_secs_f64() / seconds.max(1e-8)).ceil() as u64;
            // The guess is the best moment of a warm-up, and a whole sample is rarely that lucky.
            let seconds: f64 = 1.2 * seconds * repeats as f64 + budget.warm_up.as_secs_f64();
            anyhow::Ok(Entry {
                case,
                repeats,
                rounds,
                estimated_nanos: (seconds * 1e9) as u64,
            })
        })
        .try_collect()?;
    if let Some(shelf) = folder.archive()? {
        note(format_args!(
            "The earlier run is now in {}",
            shelf.display()
        ));
    }
    folder.write(folder::MACHINE, &machine.to_csv())?;
    folder.write(folder::SAMPLES, &record::sample::header())?;
    folder.write(folder::PLAN, &record::plan::write(&entries))?;
    Ok((options, entries, Vec::new()))
}

fn resume(
    arguments: &SweepArguments,
    folder: &Folder,
) -> Result<(Options, Vec<Entry>, Vec<Sample>)> {
    let run: Run = Run::read(folder.path())?;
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
    Ok((
        stored,
        record::plan::read(&folder.path().join(folder::PLAN))?,
        run.samples,
    ))
}

fn show_plan(options: &Options, entries: &[Entry], left: &[(u32, Entry)], taken: usize) {
    let seconds: f64 = left
        .iter()
        .map(|(_, entry)| entry.estimated_nanos as f64 / 1e9)
        .sum();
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
            None if algorithm.is_supported() => "left out: too slow at these n".to_owned(),
            None => "left out: this CPU lacks its instructions".to_owned(),
        };
        note(format_args!("  {algorithm:<14} {what}"));
    }
    note(format_args!(
        "{} samples to take, {taken} already taken: about {}. If it is interrupted, add --resume.",
        left.len(),
        roughly(seconds)
    ));
}

fn measure(left: &[(u32, Entry)], rounds: u32, budget: &Budget, mut log: Log) -> Result<()> {
    // The bar has no thread of its own, so it is drawn only between samples.
    let style: ProgressStyle =
        ProgressStyle::with_template("{bar:24} {percent:>3}% {elapsed:>4} {wide_msg}")?;
    let bar: ProgressBar = ProgressBar::new(
        left.iter()
            .map(|(_, entry)| entry.estimated_nanos / 1000)
            .sum(),
    )
    .with_style(style);
    let mut previous: Option<u32> = None;
    for &(
        round,
        Entry {
            case,
            repeats,
            estimated_nanos,
            ..
        },
    ) in left
    {
        if bar.is_hidden() && previous != Some(round) {
            note(format_args!("round {round} of {rounds}"));
        }
        bar.set_message(format!("round {round} of {rounds}: {case}"));
        let warm_up: Duration = if previous.replace(round).is_none() {
            FIRST_WARM_UP
        } else {
            budget.warm_up
        };
        log.append(&Bench::new(case)?.sample(round, repeats, warm_up)?)?;
        bar.inc(estimated_nanos / 1000);
    }
    bar.finish_and_clear();
    Ok(())
}
