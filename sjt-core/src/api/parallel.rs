//! Runs a job on pinned threads.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use super::error::Error;
use super::permutations::Permutations;
use super::size::Size;
use crate::engine::Outcome;
use crate::engine::drive::Settings;
use crate::kernel::batch::Columns;
use crate::kernel::grains;

/// A job for several threads. See [`Permutations::parallel`].
///
/// Workers are pinned to the CPUs that the calling thread may use, physical cores first, and the
/// caller's own affinity never changes. They claim short chunks as they become free, so a slow
/// core holds up no other. A small job starts on the calling thread, and may end there.
///
/// Which thread sees which permutation differs from run to run, so a `merge` must not depend on
/// order or grouping. Floating-point sums do, in their last digits.
///
/// ```
/// let fixed_first = sjt_core::permutations::<10>()
///     .parallel()
///     .fold(|| 0, |count, p| *count += u64::from(p[0] == 0), |a, b| a + b)?;
/// assert_eq!(fixed_first.value, 362_880);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// Every way to run it returns [`Error::Spawn`] if a thread cannot start and [`Error::Cancelled`]
/// if it was cancelled, never a partial answer.
///
/// # Panics
/// A panic in a closure stops the other workers and continues on the calling thread.
#[derive(Clone, Copy)]
#[must_use = "nothing is visited until you ask"]
pub struct Parallel<'a, S> {
    permutations: Permutations<S>,
    settings: Settings<'a>,
}

impl<'a, S: Size> Parallel<'a, S> {
    pub(crate) fn new(permutations: Permutations<S>) -> Self {
        let settings = Settings {
            threads: 0,
            pin: true,
            cancel: None,
            progress: None,
        };
        Self {
            permutations,
            settings,
        }
    }

    /// Uses at most this many threads. 0, the default, means one for each available CPU.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads;
        self
    }

    /// Leaves placement to the system. Use it when several jobs share a machine: pinned, each
    /// would start from the same first core.
    pub fn unpinned(mut self) -> Self {
        self.settings.pin = false;
        self
    }

    /// Stops the job once `flag` is set. Workers look at it every few milliseconds.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.settings.cancel = Some(flag);
        self
    }

    /// Calls `report(done, total)` every few milliseconds, from one worker at a time. `done` only
    /// rises. Workers wait for it, so keep it quick.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let cancel = AtomicBool::new(false);
    /// let give_up = |done, _total| cancel.store(done > 1_000_000, Ordering::Relaxed);
    /// let job = sjt_core::permutations::<16>().parallel().cancel_on(&cancel).on_progress(&give_up);
    /// assert_eq!(job.for_each(|_| ()), Err(sjt_core::Error::Cancelled));
    /// ```
    pub fn on_progress(mut self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        self.settings.progress = Some(report);
        self
    }

    /// Calls `visit` with each permutation.
    pub fn for_each(self, visit: impl Fn(&S::Borrowed) + Sync) -> Result<Outcome<()>, Error> {
        self.fold(
            || (),
            #[inline(always)]
            |(), permutation| visit(permutation),
            |(), ()| (),
        )
    }

    /// Gives each thread an accumulator from `init`, updates it with `step` for each permutation,
    /// and reduces them with `merge` once, at the end.
    pub fn fold<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(&mut A, &S::Borrowed) + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        self.fold_chunks(
            init,
            |accumulator, chunk| {
                chunk.fold(
                    accumulator,
                    #[inline(always)]
                    |a, p| step(a, p),
                )
            },
            merge,
        )
    }

    /// As [`fold`](Self::fold), with the batches of [`Permutations::fold_columns`].
    pub fn fold_columns<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(&mut A, Columns<'_>) + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        self.fold_chunks(
            init,
            |accumulator, chunk| {
                chunk.fold_columns(
                    accumulator,
                    #[inline(always)]
                    |a, batch| step(a, batch),
                )
            },
            merge,
        )
    }

    /// As [`fold`](Self::fold), but `step` gets a whole chunk of consecutive ranks and returns the
    /// accumulator. This runs any one-thread method in parallel, such as
    /// [`visit`](Permutations::visit) or [`for_each_swap`](Permutations::for_each_swap).
    pub fn fold_chunks<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(A, Permutations<S>) -> A + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        let all: Permutations<S> = self.permutations;
        let outcome = self
            .settings
            .drive(
                &grains(all.n()),
                all.ranks(),
                &init,
                &|accumulator, ranks| ControlFlow::Continue(step(accumulator, all.within(ranks))),
            )
            .map_err(Error::halted)?;
        Ok(outcome.map(|parts| parts.into_iter().reduce(merge).unwrap_or_else(init)))
    }

    /// The first permutation in canonical order that `accept` accepts: the same answer at any
    /// thread count. `accept` may also see some later ones.
    pub fn find(
        self,
        accept: impl Fn(&S::Borrowed) -> bool + Sync,
    ) -> Result<Outcome<Option<S::Owned>>, Error> {
        let all: Permutations<S> = self.permutations;
        // Chunks are claimed in order and always finished, so none before a hit is skipped.
        let outcome = self
            .settings
            .drive(
                &grains(all.n()),
                all.ranks(),
                &|| None,
                &|_, ranks| match all.within(ranks.clone()).find(&accept) {
                    Some(hit) => ControlFlow::Break(Some((ranks.start, hit))),
                    None => ControlFlow::Continue(None),
                },
            )
            .map_err(Error::halted)?;
        Ok(outcome.map(|hits| hits.into_iter().flatten().min().map(|(_, hit)| hit)))
    }
}

impl<S: Size> fmt::Debug for Parallel<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parallel")
            .field("permutations", &self.permutations)
            .field("threads", &self.settings.threads)
            .field("pin", &self.settings.pin)
            .finish_non_exhaustive()
    }
}
