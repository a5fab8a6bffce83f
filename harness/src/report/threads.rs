//! The page's tables of threads: the paper's own, and the speed-ups.

use itertools::iproduct;
use sjt_probe::gauge::Core;
use sjt_probe::statistics::{Estimate, figure};

use super::markdown::grid;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink;
use crate::evidence::Cell;
use crate::evidence::{Data, Key};

/// n, threads, the figure as published, and its speed-up. From the paper's text and the README of
/// the author's repository.
pub const PAPERS_FIGURES: [(usize, usize, &str, f64); 5] = [
    (14, 1, "17,419,771,736 ticks", 1.0),
    (14, 5, "3,252,793,892 ticks", 5.3),
    (15, 1, "98 s", 1.0),
    (15, 6, "16.0 s", 6.1),
    (15, 12, "16.0 s", 6.1),
];

pub fn papers_table(data: &Data) -> String {
    let rows = PAPERS_FIGURES.map(|row| {
        (
            row,
            format!(
                "n = {}, {} thread{}",
                row.0,
                row.1,
                if row.1 == 1 { "" } else { "s" }
            ),
        )
    });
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
        |(n, threads, published, speedup), column| {
            let Some((algorithm, sink)) = column else {
                return Some(if threads == 1 {
                    published.to_owned()
                } else {
                    format!("{published}, {speedup}x")
                });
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
