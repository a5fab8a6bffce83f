//! Arrangements on pinned threads.

use std::fmt;

use super::arrangements::Arrangements;
use super::error::Error;
use super::family::shared_parallel_methods;
use super::owned::Arrangement;
use super::settings::{self, settings_methods};
use crate::engine::Outcome;
use crate::engine::drive::Settings;

/// [`Arrangements`] for several threads. It runs as a [`Parallel`](crate::Parallel) does, and has
/// the same errors.
#[derive(Clone, Copy)]
#[must_use = "nothing is visited until you ask"]
pub struct ParallelArrangements<'a> {
    set: Arrangements,
    settings: Settings<'a>,
}

impl<'a> ParallelArrangements<'a> {
    pub(crate) fn new(set: Arrangements) -> Self {
        Self {
            set,
            settings: Settings::DEFAULT,
        }
    }

    settings_methods!();

    shared_parallel_methods!([u8], Arrangement);

    /// Gives each thread an accumulator from `init`, updates it with `step` for each arrangement,
    /// and reduces them with `merge` once, at the end.
    pub fn fold<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(&mut A, &[u8]) + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        let Self { set, settings } = self;
        settings::fold(
            settings,
            &[],
            set.ranks(),
            init,
            |accumulator, chunk, interrupt| {
                set.within(chunk)
                    .fold_until(accumulator, &step, interrupt.poll())
            },
            merge,
        )
    }

    /// As [`Parallel::fold_chunks`](crate::Parallel::fold_chunks): `step` gets a whole chunk of
    /// consecutive ranks, and cannot be interrupted.
    pub fn fold_chunks<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(A, Arrangements) -> A + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        let Self { set, settings } = self;
        settings::fold(
            settings,
            &[],
            set.ranks(),
            init,
            |accumulator, chunk, _| (step(accumulator, set.within(chunk.clone())), chunk.end),
            merge,
        )
    }

    /// The first in dictionary order that `accept` accepts: the same answer at any thread count.
    /// `accept` may also see some later ones.
    pub fn find(
        self,
        accept: impl Fn(&[u8]) -> bool + Sync,
    ) -> Result<Outcome<Option<Arrangement>>, Error> {
        let Self { set, settings } = self;
        settings::find(settings, &[], set.ranks(), |chunk, interrupt| {
            set.within(chunk).find_until(&accept, interrupt.poll())
        })
    }
}

impl fmt::Debug for ParallelArrangements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.describe(f, "ParallelArrangements", &self.set)
    }
}
