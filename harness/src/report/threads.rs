//! The page's tables of threads: the paper's own, and the speed-ups.

use itertools::iproduct;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::{Estimate, figure};

use super::markdown::grid;
use crate::case::algorithm::Algorithm::{self, *};
use crate::evidence::Cell;
use crate::evidence::{Data, Key};
use sjt_subjects::sink::Sink;

/// One of the paper's runs.
#[derive(Clone, Copy)]
pub struct Published {
    pub n: usize,
    pub threads: usize,
    exact: &'static str,
    pub rounded: &'static str,
    pub speedup: f64,
}

impl Published {
    /// `time` with the speed-up, if it has one.
    pub fn shown(self, time: &str) -> String {
        match self.threads {
            1 => time.to_owned(),
            _ => format!("{time}, {}x", self.speedup),
        }
    }
}

const fn published(
    n: usize,
    threads: usize,
    [exact, rounded]: [&'static str; 2],
    speedup: f64,
) -> Published {
    Published {
        n,
        threads,
        exact,
        rounded,
        speedup,
    }
}

/// From the paper's text and the README of the author's repository.
pub const PAPERS_FIGURES: [Published; 5] = [
    published(14, 1, ["17,419,771,736 ticks", "17.4 billion ticks"], 1.0),
    published(14, 5, ["3,252,793,892 ticks", "3.25 billion ticks"], 5.3),
    published(15, 1, ["98 s"; 2], 1.0),
    published(15, 6, ["16.0 s"; 2], 6.1),
    published(15, 12, ["16.0 s"; 2], 6.1),
];

/// Billions built a second on one thread: half of 15! in 98 s.
pub const PAPERS_RATE: f64 = 6.67;

pub fn papers_table(data: &Data) -> String {
    let rows = PAPERS_FIGURES.map(|row| (row, format!("n = {}, threads: {}", row.n, row.threads)));
    let ours = [
        (PaperRuntime, Sink::LastOnly),
        (Avx2, Sink::Observe),
        (Auto, Sink::Observe),
    ];
    let ours =
        ours.map(|(algorithm, sink)| (Some((algorithm, sink)), format!("{algorithm}, {sink}")));
    grid(
        "case",
        rows,
        [(None, "the paper".to_owned())].into_iter().chain(ours),
        |row @ Published { n, threads, .. }, column| {
            let Some((algorithm, sink)) = column else {
                return Some(row.shown(row.exact));
            };
            let key: Key = data.key(algorithm, n).sink(sink).plain();
            let cell: &Cell = data.whole(key.threads(threads))?;
            let speedup: Option<Estimate> = data.speedup(key, threads).filter(|_| threads > 1);
            Some(format!(
                "{} G ticks, {} s{}{}",
                figure(cell.ticks().median / 1e9),
                cell.seconds().show(),
                speedup
                    .map(|speedup| format!(", {}x", figure(speedup.median)))
                    .unwrap_or_default(),
                if cell.is_oversubscribed() { " o" } else { "" },
            ))
        },
    )
}

/// A row for each algorithm and state, and a column for each thread count.
pub fn speedups(data: &Data) -> String {
    let rows = iproduct!([Core::Alone, Core::Shared, Core::Unknown], Algorithm::all()).filter_map(
        |(core, algorithm)| {
            let n: usize = data.scaling_n(algorithm)?;
            Some((
                data.scaling_key(algorithm, n).core(core),
                format!("{}: {algorithm}, n = {n}", data.name_of(core)),
            ))
        },
    );
    let columns = data.thread_counts().into_iter().skip(1).map(|threads| {
        (
            threads,
            format!(
                "{threads}{}",
                if threads > data.machine.cpus {
                    " o"
                } else {
                    ""
                }
            ),
        )
    });
    grid("threads", rows, columns, |key, threads| {
        let speedup: Estimate = data.speedup(key, threads)?;
        Some(speedup.show() + if speedup.is_settled() { "" } else { "?" })
    })
}

/// Two threads over one in each state, beside whole runs, which blend the states.
pub fn two_threads(data: &Data) -> String {
    let rows = iproduct!([Auto, Avx2], 13..=16).map(|(algorithm, n)| {
        (
            data.scaling_key(algorithm, n),
            format!("{algorithm}, n = {n}"),
        )
    });
    // Format 1 has whole runs only.
    let states = [Core::Alone, Core::Shared, Core::Unknown]
        .into_iter()
        .filter(|_| data.machine.format > 1);
    let states = states.map(|core| (Some(core), data.name_of(core)));
    grid(
        "two threads / one",
        rows,
        states.chain([(None, "whole runs".to_owned())]),
        |key, core| {
            let key: Key = core.map_or(key.plain(), |core| key.core(core));
            data.speedup(key, 2).map(Estimate::show_with_interval)
        },
    )
}
