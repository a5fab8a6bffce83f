//! The page's tables of rates on one thread.

use sjt_probe::monitor::Core;
use sjt_probe::statistics::Estimate;

use super::markdown::{grid, named};
use crate::case::WHOLE_BURSTS;
use crate::case::algorithm::Algorithm::{self, *};
use crate::evidence::Cell;
use crate::evidence::Data;
use sjt_subjects::sink::Sink;

/// The controls have a table of their own.
fn shown() -> impl Iterator<Item = Algorithm> {
    Algorithm::all().filter(|algorithm| !matches!(algorithm, PaperControl | POptControl))
}

pub fn by_n(data: &Data, sink: Sink, core: Core, of: fn(&Cell) -> Option<Estimate>) -> String {
    grid(
        "algorithm, by n",
        named(shown()),
        named(data.sizes()),
        |algorithm, n| {
            let cell: &Cell = data.cell(data.key(algorithm, n).sink(sink).core(core))?;
            Some(cell.marked(of(cell)?))
        },
    )
}

pub fn slices(data: &Data) -> String {
    let rows = WHOLE_BURSTS
        .map(|(algorithm, n)| (data.key(algorithm, n), format!("{algorithm}, n = {n}")));
    grid(
        "algorithm",
        rows,
        [((), "slice / whole run".to_owned())],
        |key, ()| {
            let slice: &Cell = data.slice(key)?;
            data.over(slice, data.whole(key)?)
                .map(Estimate::show_with_interval)
        },
    )
}

/// The rivals' slices in each state, beside whole runs that blend the states.
pub fn long_runs(data: &Data) -> String {
    let keys = itertools::iproduct!([Heap, PositionPro, RingCascade], 13..=14)
        .map(|(algorithm, n)| data.key(algorithm, n));
    let rows = keys
        .filter(|key| data.whole(key.plain()).is_some())
        .map(|key| (key, format!("{}, n = {}", key.algorithm, key.n)));
    let columns = [Some(data.state()), None, Some(Core::Shared)].map(|core| {
        (
            core,
            core.map_or("whole run".to_owned(), |core| {
                format!("slice, {}", data.name_of(core))
            }),
        )
    });
    grid("billions built a second", rows, columns, |key, core| {
        Some(
            data.cell(core.map_or(key.plain(), |core| key.core(core)))?
                .show(),
        )
    })
}

/// Each algorithm at the largest n that it ran under each sink, up to 12.
pub fn rates_by_sink(data: &Data) -> String {
    let sinks = [
        Sink::Observe,
        Sink::Digest,
        Sink::DigestMemory,
        Sink::DigestScalar,
        Sink::DigestCallback,
        Sink::Derangements,
    ];
    grid(
        "algorithm",
        named(shown()),
        named(sinks),
        |algorithm, sink| {
            let at = |n: usize| data.cell(data.key(algorithm, n).sink(sink));
            let (n, cell) = data
                .at_largest_n(12, at)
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
            data.at_largest_n(12, |n| data.raw_ratio(data.key(a, n), data.key(b, n)))?;
        let ratio: Estimate = if raw {
            raw_ratio
        } else {
            data.ratio(data.key(a, n), data.key(b, n))?
        };
        Some(format!("{} at n = {n}", ratio.show_with_interval()))
    })
}
