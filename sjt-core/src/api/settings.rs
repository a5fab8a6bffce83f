//! The options and the ways to run that every kind of parallel job shares.

use std::ops::{ControlFlow, Range};

use super::error::Error;
use crate::engine::Outcome;
use crate::engine::drive::{Reached, Settings};
use crate::engine::interrupt::Interrupt;

/// For a type with the lifetime `'a` and a field `settings`.
macro_rules! settings_methods {
    () => {
        /// Uses at most this many threads, and never more than 1,024 or the number of CPUs, whichever
        /// is greater. 0, the default, means one for each available CPU.
        pub fn threads(mut self, threads: usize) -> Self {
            self.settings.threads = threads;
            self
        }

        /// Leaves placement to the system. Use it when several processes share a machine, or when a
        /// closure starts threads: on Linux those inherit a pinned worker's single CPU.
        pub fn unpinned(mut self) -> Self {
            self.settings.pin = false;
            self
        }

        /// Gives each worker a stack of at least `bytes`, and runs no part of the job on the calling
        /// thread. The default is 8 MiB, or `RUST_MIN_STACK` if that is more.
        pub fn stack_size(mut self, bytes: usize) -> Self {
            self.settings.stack = Some(bytes);
            self
        }

        /// Stops the job once `flag` is set. Each worker then makes at most 32 more calls of a
        /// closure, or about 50,000 steps of a scan, or finishes its chunk in `fold_chunks`.
        pub fn cancel_on(mut self, flag: &'a std::sync::atomic::AtomicBool) -> Self {
            self.settings.cancel = Some(flag);
            self
        }

        /// Calls `report(done, total)` every few milliseconds, from one worker at a time. `done` only
        /// rises. Workers wait for it, so keep it quick.
        pub fn on_progress(mut self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
            self.settings.progress = Some(report);
            self
        }
    };
}
pub(super) use settings_methods;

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
