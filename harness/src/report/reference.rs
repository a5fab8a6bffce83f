//! What `--reference` found: the author's own programs on this machine.

use itertools::Itertools;
use sjt_probe::statistics::{Estimate, figure};

use super::markdown::{self, escape, or_dash};
use crate::case::program::Program::{self, *};
use crate::case::{Case, HEADLINE_N, factorial};
use crate::evidence::Data;
use crate::record::reference::ReferenceRun;

pub const HEADING: &str = "the author's programs here";

/// A program, its n and its threads.
type Job = (Program, usize, usize);

fn median(data: &Data, job: Job, of: fn(u64, Option<u64>) -> Option<f64>) -> Option<f64> {
    let runs = data
        .reference
        .iter()
        .filter(|run| (run.program, run.n, run.threads) == job);
    let values = runs.filter_map(|run| of(run.ticks?, run.stand_in_ticks));
    Some(Estimate::of(values)?.median)
}

fn ticks(data: &Data, job: Job) -> Option<f64> {
    median(data, job, |ticks, _| Some(ticks as f64))
}

fn stand_in_ticks(data: &Data, job: Job) -> Option<f64> {
    median(data, job, |_, ours| Some(ours? as f64))
}

/// A row of the paper's table: its ticks, and for threads the speed-up over the sequential program.
pub fn in_papers_table(data: &Data, n: usize, threads: usize) -> Option<(f64, Option<f64>)> {
    let own: f64 = ticks(data, (Program::for_threads(threads), n, threads))?;
    let sequential: Option<f64> = ticks(data, (Sequential, n, 1)).filter(|_| threads > 1);
    Some((own, sequential.map(|sequential| sequential / own)))
}

/// The author's own raw ratio and speed-up, each beside that of the stand-ins that ran by turns with his programs.
pub fn sentence(data: &Data) -> Option<String> {
    // Permutations covered in a tick, by his program and by ours, at its largest n up to the paper's.
    let rates = |program: Program, threads: usize| -> Option<[f64; 2]> {
        let at = |n: usize| {
            let [his, ours] = [ticks, stand_in_ticks].map(|of| of(data, (program, n, threads)));
            Some([his?, ours?].map(|ticks| factorial(n) as f64 / ticks))
        };
        Some(data.at_largest_n(HEADLINE_N, at)?.1)
    };
    let ratio = |over: (Program, usize), under: Program, what: &str| -> Option<String> {
        let (over, under) = (rates(over.0, over.1)?, rates(under, 1)?);
        let [his, ours] = [0, 1].map(|side| over[side] / under[side]);
        Some(format!("{what} of {his:.1}x (ours {ours:.1}x)"))
    };
    let ratios = [
        ratio((Sequential, 1), OptimisedP, "a raw ratio over optimised P"),
        ratio((Threaded, 5), Sequential, "a speed-up on 5 threads"),
    ];
    let ratios: String = ratios.into_iter().flatten().join(", and ");
    (!ratios.is_empty()).then(|| format!("In whole runs, the author's own programs give {ratios}."))
}

fn failures(data: &Data) -> impl Iterator<Item = &ReferenceRun> {
    data.reference.iter().filter(|run| run.ticks.is_none())
}

pub fn warning(data: &Data) -> Option<String> {
    let names: String = failures(data)
        .map(|run| format!("`{}`", run.program))
        .unique()
        .join(", ");
    (!names.is_empty())
        .then(|| format!("**Figures are missing** for {names}: the details say why."))
}

/// Nothing without `--reference`.
pub fn section(data: &Data) -> String {
    if data.reference.is_empty() {
        return String::new();
    }
    let jobs = data
        .reference
        .iter()
        .map(|run| (run.program, run.n, run.threads));
    let rows = jobs
        .sorted()
        .dedup()
        .filter_map(|job @ (program, n, threads)| {
            let Case {
                algorithm, sink, ..
            } = program.stand_in(n, threads);
            let ratio: Option<f64> =
                median(data, job, |theirs, ours| Some(theirs as f64 / ours? as f64));
            Some(vec![
                format!("`{program} {}`", program.arguments(n, threads).join(" ")),
                format!("{:.0}", ticks(data, job)?),
                format!("{algorithm}, {sink}"),
                or_dash(stand_in_ticks(data, job).map(|ours| format!("{ours:.0}"))),
                or_dash(ratio.map(figure)),
            ])
        });
    let headings = [
        "program",
        "its ticks",
        "stand-in",
        "its ticks",
        "the stand-in's speed over the program's",
    ];
    let failed = failures(data).map(|run| {
        let quoted: String = match run
            .printed
            .replace(|c: char| c == '`' || c.is_control(), "'")
        {
            text if text.is_empty() => text,
            text => format!(" Its output began: `{text}`"),
        };
        format!("\n- `{}` {}.{quoted}\n", run.program, escape(&run.problem))
    });
    format!(
        "## The author's own programs\n\nEach program ran straight after its stand-in, and its ticks are those that it printed. These are medians of whole runs, which blend the states of the core. No verdict rests on them.\n\n{}{}\n",
        markdown::table(headings, rows.collect()),
        failed.collect::<String>()
    )
}
