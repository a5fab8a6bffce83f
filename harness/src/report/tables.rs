//! The page's tables of rates and times.

use super::data::Cell;
use super::markdown::{self, or_dash};
use super::statistics::{Estimate, figure};
use super::{Data, Key};
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink;

/// n, threads, the figure as published, and its speed-up. From the paper's text and the README of
/// the author's repository.
pub const PAPERS_FIGURES: [(usize, usize, &str, f64); 5] = [
    (14, 1, "17,419,771,736 ticks", 1.0),
    (14, 5, "3,252,793,892 ticks", 5.3),
    (15, 1, "98 s", 1.0),
    (15, 6, "16.0 s", 6.1),
    (15, 12, "16.0 s", 6.1),
];

/// A table with a label before each row. Rows and columns with no figure are left out.
fn grid<R: Copy, C: Copy>(
    corner: &str,
    rows: impl IntoIterator<Item = (R, String)>,
    columns: impl IntoIterator<Item = (C, String)>,
    cell: impl Fn(R, C) -> Option<String>,
) -> String {
    let (mut rows, mut columns): (Vec<_>, Vec<_>) =
        (rows.into_iter().collect(), columns.into_iter().collect());
    rows.retain(|(row, _)| {
        columns
            .iter()
            .any(|(column, _)| cell(*row, *column).is_some())
    });
    columns.retain(|(column, _)| rows.iter().any(|(row, _)| cell(*row, *column).is_some()));
    let lines = rows.into_iter().map(|(row, label)| {
        [label]
            .into_iter()
            .chain(
                columns
                    .iter()
                    .map(|(column, _)| or_dash(cell(row, *column))),
            )
            .collect()
    });
    markdown::table(
        [corner]
            .into_iter()
            .chain(columns.iter().map(|(_, label)| label.as_str())),
        lines.collect(),
    )
}

fn named<T: Copy + ToString>(
    items: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (T, String)> {
    items.into_iter().map(|item| (item, item.to_string()))
}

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
            let key: Key = Key::new(algorithm, n).sink(sink);
            let cell: &Cell = data.whole(key.threads(threads))?;
            let speedup: Option<Estimate> = data
                .ratio(key.threads(threads), key)
                .filter(|_| threads > 1);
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

pub fn rates_by_n(data: &Data) -> String {
    grid(
        "algorithm, by n",
        named(Algorithm::all()),
        named(data.sizes()),
        |algorithm, n| data.cell(Key::new(algorithm, n)).map(Cell::show),
    )
}

/// Each algorithm at the largest n that it ran whole under each sink.
pub fn rates_by_sink(data: &Data) -> String {
    let sinks = [
        Sink::Observe,
        Sink::Digest,
        Sink::DigestMemory,
        Sink::DigestCallback,
        Sink::Derangements,
    ];
    grid(
        "algorithm",
        named(Algorithm::all()),
        named(sinks),
        |algorithm, sink| {
            let at = |n: usize| data.cell(Key::new(algorithm, n).sink(sink));
            let (n, cell) = data
                .at_largest_n(12, |n| at(n).filter(|cell| !cell.case.is_slice()))
                .or_else(|| data.at_largest_n(16, at))?;
            Some(format!("{} at n = {n}", cell.show()))
        },
    )
}

pub fn raw_and_normalised(data: &Data) -> String {
    let columns = [(false, "normalised (built)"), (true, "raw (covered)")]
        .map(|(raw, label)| (raw, label.to_owned()));
    let pairs = itertools::iproduct!([Auto, Avx2, PaperRuntime], [POpt, POptRuntime])
        .map(|(a, b)| ((a, b), format!("{a} / {b}")));
    grid("ratio", pairs, columns, |(a, b), raw| {
        let (n, raw_ratio) =
            data.at_largest_n(12, |n| data.raw_ratio(Key::new(a, n), Key::new(b, n)))?;
        let ratio: Estimate = if raw {
            raw_ratio
        } else {
            data.ratio(Key::new(a, n), Key::new(b, n))?
        };
        Some(format!("{} at n = {n}", ratio.show_with_interval()))
    })
}

pub fn speedups(data: &Data) -> String {
    let rows = Algorithm::all().filter_map(|algorithm| {
        let n: usize = data.scaling_n(algorithm)?;
        Some((Key::new(algorithm, n), format!("{algorithm}, n = {n}")))
    });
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
        data.ratio(key.threads(threads), key).map(Estimate::show)
    })
}

/// The rates of `steps` side by side, and the gain from each to the next.
pub fn gains(data: &Data, sink: Sink, steps: &[Algorithm]) -> String {
    let gains = steps
        .windows(2)
        .zip(["gain from constants", "gain from design"])
        .map(|(pair, label)| ((pair[1], Some(pair[0])), label.to_owned()));
    let columns = named(steps.iter().copied())
        .map(|(algorithm, label)| ((algorithm, None), label))
        .chain(gains);
    grid(
        "n",
        named(data.sizes()),
        columns,
        |n, (algorithm, baseline)| {
            let key = |algorithm: Algorithm| Key::new(algorithm, n).sink(sink);
            match baseline {
                None => data.cell(key(algorithm)).map(Cell::show),
                Some(baseline) => data
                    .ratio(key(algorithm), key(baseline))
                    .map(Estimate::show_with_interval),
            }
        },
    )
}
