//! Arrangements on pinned threads.

use std::fmt;
use std::sync::atomic::AtomicBool;

use super::Arrangements;
use crate::api::error::Error;
use crate::api::owned::Arrangement;
use crate::api::questions::{Best, Count, Question, SeveralBest};
use crate::api::threads;
use crate::engine::Outcome;
use crate::engine::drive::Settings;
use crate::order::best::{GREATEST, LEAST};
use crate::order::best_k::Wanted::{AllBest, First};

/// [`Arrangements`] for several threads. It runs as a [`Parallel`](crate::Parallel) does, and has
/// the same errors.
#[derive(Clone, Copy)]
#[must_use = "nothing is visited until you ask"]
pub struct ParallelArrangements<'a> {
    set: Arrangements,
    settings: Settings<'a>,
}

impl Arrangements {
    /// Spreads the work over pinned threads.
    pub fn parallel<'a>(self) -> ParallelArrangements<'a> {
        ParallelArrangements {
            set: self,
            settings: Settings::DEFAULT,
        }
    }
}

impl<'a> ParallelArrangements<'a> {
    /// As [`Parallel::threads`](crate::Parallel::threads).
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads;
        self
    }

    /// As [`Parallel::unpinned`](crate::Parallel::unpinned).
    pub fn unpinned(mut self) -> Self {
        self.settings.pin = false;
        self
    }

    /// As [`Parallel::stack_size`](crate::Parallel::stack_size).
    pub fn stack_size(mut self, bytes: usize) -> Self {
        self.settings.stack = Some(bytes);
        self
    }

    /// As [`Parallel::cancel_on`](crate::Parallel::cancel_on).
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.settings.cancel = Some(flag);
        self
    }

    /// As [`Parallel::on_progress`](crate::Parallel::on_progress).
    pub fn on_progress(mut self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        self.settings.progress = Some(report);
        self
    }

    /// Calls `visit` with each.
    pub fn for_each(self, visit: impl Fn(&[u8]) + Sync) -> Result<Outcome<()>, Error> {
        self.ask(|| (), visit)
    }

    /// As [`Permutations::count`](crate::Permutations::count).
    pub fn count(self, accept: impl Fn(&[u8]) -> bool + Sync) -> Result<Outcome<u64>, Error> {
        self.ask(|| Count(0), accept)
    }

    /// As [`Permutations::min_by_key`](crate::Permutations::min_by_key).
    pub fn min_by_key<K: PartialOrd + Send>(
        self,
        key: impl Fn(&[u8]) -> K + Sync,
    ) -> Result<Outcome<Option<(K, Arrangement)>>, Error> {
        self.ask(|| Best::<_, _, LEAST>(None), key)
    }

    /// As [`Permutations::max_by_key`](crate::Permutations::max_by_key).
    pub fn max_by_key<K: PartialOrd + Send>(
        self,
        key: impl Fn(&[u8]) -> K + Sync,
    ) -> Result<Outcome<Option<(K, Arrangement)>>, Error> {
        self.ask(|| Best::<_, _, GREATEST>(None), key)
    }

    /// As [`Permutations::k_smallest_by_key`](crate::Permutations::k_smallest_by_key).
    pub fn k_smallest_by_key<K: PartialOrd + Send>(
        self,
        k: usize,
        key: impl Fn(&[u8]) -> K + Sync,
    ) -> Result<Outcome<Vec<(K, Arrangement)>>, Error> {
        self.ask(|| SeveralBest::<_, _, LEAST>::new(First(k)), key)
    }

    /// As [`Permutations::k_largest_by_key`](crate::Permutations::k_largest_by_key).
    pub fn k_largest_by_key<K: PartialOrd + Send>(
        self,
        k: usize,
        key: impl Fn(&[u8]) -> K + Sync,
    ) -> Result<Outcome<Vec<(K, Arrangement)>>, Error> {
        self.ask(|| SeveralBest::<_, _, GREATEST>::new(First(k)), key)
    }

    /// As [`Permutations::min_set_by_key`](crate::Permutations::min_set_by_key).
    pub fn min_set_by_key<K: PartialOrd + Send>(
        self,
        key: impl Fn(&[u8]) -> K + Sync,
    ) -> Result<Outcome<Vec<(K, Arrangement)>>, Error> {
        self.ask(|| SeveralBest::<_, _, LEAST>::new(AllBest), key)
    }

    /// As [`Permutations::max_set_by_key`](crate::Permutations::max_set_by_key).
    pub fn max_set_by_key<K: PartialOrd + Send>(
        self,
        key: impl Fn(&[u8]) -> K + Sync,
    ) -> Result<Outcome<Vec<(K, Arrangement)>>, Error> {
        self.ask(|| SeveralBest::<_, _, GREATEST>::new(AllBest), key)
    }

    fn ask<Q: Question<Arrangements> + Send>(
        self,
        start: impl Fn() -> Q + Sync,
        value: impl Fn(&[u8]) -> Q::Value + Sync,
    ) -> Result<Outcome<Q::Answer>, Error> {
        let set: Arrangements = self.set;
        let asked = self.fold(
            start,
            #[inline(always)]
            |question, p| question.take(&set, value(p), p),
            |a, b| a.merge(&set, b),
        )?;
        asked.try_map(|question| question.answer(&set).map_err(Error::refused))
    }

    /// Gives each thread an accumulator from `init`, updates it with `step` for each arrangement,
    /// and reduces them with `merge` once, at the end.
    pub fn fold<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(&mut A, &[u8]) + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        let Self { set, settings } = self;
        threads::fold(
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
        threads::fold(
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
        threads::find(settings, &[], set.ranks(), |chunk, interrupt| {
            set.within(chunk).find_until(&accept, interrupt.poll())
        })
    }
}

impl fmt::Debug for ParallelArrangements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.describe(f, "ParallelArrangements", &self.set)
    }
}
