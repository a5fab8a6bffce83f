//! The ways to run that every kind of parallel job shares.

use std::ops::{ControlFlow, Range};

use super::error::Error;
use crate::engine::Outcome;
use crate::engine::drive::{Reached, Settings};
use crate::engine::interrupt::Interrupt;

/// Runs `step`, which returns its accumulator and the rank that it reached, and merges the threads'.
pub fn fold<A: Send>(
    settings: Settings<'_>,
    grains: &[u64],
    ranks: Range<u64>,
    init: impl Fn() -> A + Sync,
    step: impl Fn(A, Range<u64>, &Interrupt<'_>) -> (A, u64) + Sync,
    merge: impl FnMut(A, A) -> A,
) -> Result<Outcome<A>, Error> {
    let outcome = settings.drive(grains, ranks, &init, &|accumulator, chunk, interrupt| {
        let (accumulator, reached) = step(accumulator, chunk, interrupt);
        (accumulator, Reached::Rank(reached))
    });
    Ok(outcome
        .map_err(Error::halted)?
        .map(|parts| parts.into_iter().reduce(merge).unwrap_or_else(init)))
}

/// As [`fold`], where `init` may fail. The job then ends early, with that error.
pub fn try_fold<A: Send>(
    settings: Settings<'_>,
    grains: &[u64],
    ranks: Range<u64>,
    init: impl Fn() -> Result<A, Error> + Sync,
    step: impl Fn(A, Range<u64>, &Interrupt<'_>) -> (A, u64) + Sync,
    mut merge: impl FnMut(A, A) -> A,
) -> Result<Outcome<A>, Error> {
    let outcome = settings.drive(grains, ranks, &init, &|part, chunk, interrupt| match part {
        Ok(accumulator) => {
            let (accumulator, reached) = step(accumulator, chunk, interrupt);
            (Ok(accumulator), Reached::Rank(reached))
        }
        failed => (failed, Reached::Answer),
    });
    let Outcome {
        value: parts,
        threads,
        pinned,
    } = outcome.map_err(Error::halted)?;
    let merged = parts.into_iter().reduce(|a, b| Ok(merge(a?, b?)));
    Ok(Outcome {
        value: merged.unwrap_or_else(init)?,
        threads,
        pinned,
    })
}

/// The hit of the lowest rank. `search` gives a chunk's first, or else the rank that it reached.
pub fn find<T: Send>(
    settings: Settings<'_>,
    grains: &[u64],
    ranks: Range<u64>,
    search: impl Fn(Range<u64>, &Interrupt<'_>) -> ControlFlow<T, u64> + Sync,
) -> Result<Outcome<Option<T>>, Error> {
    // After a hit a worker gets only lower ranks, so its next hit is a better one.
    let outcome = settings.drive(
        grains,
        ranks,
        &|| None,
        &|best, chunk, interrupt| match search(chunk.clone(), interrupt) {
            ControlFlow::Break(hit) => (Some((chunk.start, hit)), Reached::Answer),
            ControlFlow::Continue(reached) => (best, Reached::Rank(reached)),
        },
    );
    let first =
        |hits: Vec<Option<(u64, T)>>| Some(hits.into_iter().flatten().min_by_key(|hit| hit.0)?.1);
    Ok(outcome.map_err(Error::halted)?.map(first))
}
