//! Runs a job of any family on pinned threads.

use std::convert::identity;
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicBool;

use super::error::Error;
use super::questions::built::{Asking, Family, Question};
use super::questions::{outcome, questions};
use crate::engine::Outcome;
use crate::engine::drive::{Reached, Settings};
use crate::engine::interrupt::Interrupt;
use crate::isa::peek;
use crate::kernel::reducer::{Fold, Stop};
use crate::order::best_k::Refused;

/// A job for several threads. `parallel()` makes one of any family.
///
/// Workers are pinned to the CPUs that the calling thread may use, physical cores first, and the
/// caller's own affinity never changes. Jobs that run at once take different CPUs while there are
/// any, and a job inside a closure may use all that the outer one could. A small job starts on the
/// calling thread, and may end there. On WebAssembly every job does.
///
/// Workers claim short chunks as they become free, and every few milliseconds hand back what they
/// have not reached. So neither a slow core nor a stretch of dear permutations holds up the rest.
/// A worker stops for that, or for a cancel, within 32 calls of a closure. A closure over
/// permutations that only computes, with no effect, call or bounds check left in it, may get up to 64n calls.
///
/// On Linux a thread inherits the CPUs of the one that starts it. So start other pools, such as
/// rayon's, before the job (`rayon::current_num_threads()` does), or use [`unpinned`](Self::unpinned).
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
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// let cancel = AtomicBool::new(false);
/// let give_up = |done, _total| cancel.store(done > 1_000_000, Ordering::Relaxed);
/// let job = sjt_core::permutations::<16>().parallel().cancel_on(&cancel).on_progress(&give_up);
/// assert_eq!(job.for_each(|_| ()), Err(sjt_core::Error::Cancelled));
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
pub struct Threaded<'a, T> {
    pub(super) job: T,
    pub(super) settings: Settings<'a>,
}

impl<'a, T> Threaded<'a, T> {
    pub(super) fn new(job: T) -> Self {
        Self {
            job,
            settings: Settings::DEFAULT,
        }
    }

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

    /// Gives each thread a stack of `bytes`, or of 8 MiB if that is more, and runs no part of the job
    /// on the calling thread. The default is 8 MiB, or `RUST_MIN_STACK` if that is more.
    pub fn stack_size(mut self, bytes: usize) -> Self {
        self.settings.stack = Some(bytes);
        self
    }

    /// Stops the job once `flag` is set. Each worker then makes at most 32 more calls of a
    /// closure ([or 64n](Self)), or about 50,000 steps of a scan, or finishes its chunk in `fold_chunks`.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.settings.cancel = Some(flag);
        self
    }

    /// Calls `report(done, total)` every few milliseconds, from one worker at a time. `done` only
    /// rises. Workers wait for it, so keep it quick.
    pub fn on_progress(mut self, report: &'a (dyn Fn(u64, u64) + Sync)) -> Self {
        self.settings.progress = Some(report);
        self
    }
}

impl<T: fmt::Debug> fmt::Debug for Threaded<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Threaded")
            .field("job", &self.job)
            .field("threads", &self.settings.threads)
            .field("pin", &self.settings.pin)
            .finish_non_exhaustive()
    }
}

/// Permutations and arrangements. A closure gets what it would get on one thread.
impl<F: Family> Threaded<'_, F> {
    questions! {
        receiver: [],
        closure: [Fn(&F::Member)] + Sync,
        key: [PartialOrd + Send],
        arrangement: F::Owned,
        answer: outcome,
    }

    /// Calls `visit` with each.
    pub fn for_each(self, visit: impl Fn(&F::Member) + Sync) -> Result<Outcome<()>, Error> {
        self.fold(
            || (),
            #[inline(always)]
            |(), member| visit(member),
            |(), ()| (),
        )
    }

    /// Gives each thread an accumulator from `init`, updates it with `step` for each member,
    /// and reduces them with `merge` once, at the end.
    ///
    /// ```
    /// let job = sjt_core::permutations::<3>().parallel();
    /// assert_eq!(job.fold(|| 0, |sum, p| *sum += p[0] * p[1], |a, b| a + b)?.value, 4);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn fold<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(&mut A, &F::Member) + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        let all: F = self.job;
        let run = |accumulator: A, chunk: Range<u64>, interrupt: &Interrupt<'_>| {
            let fold = Fold(
                accumulator,
                #[inline(always)]
                |accumulator: &mut A, member: &[u8]| step(accumulator, F::borrow(member)),
            );
            let (fold, reached) = all.reduce(chunk, fold, interrupt);
            (fold.0, reached)
        };
        fold(
            self.settings,
            &all.grains(),
            all.ranks(),
            || Ok(init()),
            run,
            merge,
        )
    }

    /// As [`fold`](Self::fold), but `step` gets a whole chunk of consecutive ranks and returns the
    /// accumulator. This runs any one-thread method in parallel, such as
    /// [`visit`](crate::Permutations::visit) or [`for_each_swap`](crate::Permutations::for_each_swap).
    ///
    /// Each rank is in exactly one chunk. A chunk is sized to take about 2 ms if it costs what the
    /// last one did, but it cannot be interrupted: where costs jump, a cancel, a progress report
    /// and idle workers all wait until `step` returns.
    pub fn fold_chunks<A: Send>(
        self,
        init: impl Fn() -> A + Sync,
        step: impl Fn(A, F) -> A + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> Result<Outcome<A>, Error> {
        let all: F = self.job;
        let whole = |a: A, chunk: Range<u64>, _: &Interrupt<'_>| {
            (step(a, all.within(chunk.clone())), chunk.end)
        };
        fold(
            self.settings,
            &all.grains(),
            all.ranks(),
            || Ok(init()),
            whole,
            merge,
        )
    }

    fn ask<V, Q: Question<F, V, Tally: Send>>(
        self,
        question: Q,
        value: impl Fn(&F::Member) -> V + Sync,
    ) -> Result<Outcome<Q::Answer>, Error> {
        let set: &F = &self.job;
        let run = |tally: Q::Tally, chunk: Range<u64>, interrupt: &Interrupt<'_>| {
            let value = identity(
                #[inline(always)]
                |member: &F::Member| value(member),
            );
            let (asking, reached) = set.reduce(
                chunk,
                Asking::<_, Q, _, _>::new(set, tally, value),
                interrupt,
            );
            (asking.tally, reached)
        };
        let (start, merge) = (|| question.start(), |a, b| Q::merge(set, a, b));
        let tally = fold(self.settings, &set.grains(), set.ranks(), start, run, merge)?;
        tally.try_map(|tally| Q::answer(set, tally).map_err(Error::refused))
    }
}

impl Stop for &Interrupt<'_> {
    #[inline(always)]
    fn is_due(self) -> bool {
        self.poll()()
    }

    #[inline(always)]
    fn may_be_due(self) -> bool {
        let (cancel, interrupts, seen) = self.flags();
        peek::has_changed(cancel, interrupts, seen)
    }
}

/// Runs `step`, which returns its accumulator and the rank that it reached, and merges the threads'.
/// If `init` fails, the job ends early with that error.
pub fn fold<A: Send>(
    settings: Settings<'_>,
    grains: &[u64],
    ranks: Range<u64>,
    init: impl Fn() -> Result<A, Refused> + Sync,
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
    outcome.map_err(Error::halted)?.try_map(|parts| {
        let merged = parts.into_iter().reduce(|a, b| Ok(merge(a?, b?)));
        merged.unwrap_or_else(init).map_err(Error::refused)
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
