//! The page's tables of rates on one thread.

use sjt_probe::gauge::Core;
use sjt_probe::statistics::Estimate;

use super::markdown::{grid, named};
use crate::case::CHECKED_N;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink;
use crate::evidence::Cell;
use crate::evidence::Data;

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
    let column = [((), format!("slice / whole run, n = {CHECKED_N}"))];
    grid("algorithm", named(shown()), column, |algorithm, ()| {
        let key = data.key(algorithm, CHECKED_N);
        let slice: &Cell = data.cell(key).filter(|cell| cell.case.is_slice())?;
        data.over(slice, data.whole(key)?)
            .map(Estimate::show_with_interval)
    })
}

/// Each algorithm at the largest n that it ran under each sink, up to 12.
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
