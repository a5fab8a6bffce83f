//! Scoring every permutation through a step function.

mod prune;

use std::cmp::Reverse;
use std::fmt;
use std::sync::Mutex;

use crate::api::error::Error;
use crate::api::owned::Permutation;
use crate::api::rank::factorial;
use crate::api::settings::{self, settings_methods};
use crate::api::span::{Span, span_methods};
use crate::engine::Outcome;
use crate::engine::drive::Settings;
use crate::isa::backend::Backend;
use crate::kernel::scan::cuts::{Cut, Pointers};
use crate::kernel::scan::goals::{Count, Fold, Goal};
use crate::kernel::scan::histogram::Histogram;
use crate::kernel::scan::least::{Bounded, Least};
use crate::kernel::scan::sum::{Partial, Sum, Summand};
use crate::kernel::scan::{GRAINS, Problem, Worker};
use crate::order::least::better;
use crate::order::odometer::Padded;

/// Scores every permutation of `0..n` from left to right: from `start`, each position in turn makes
/// `state = step(state, position, previous, element)`. `previous` is the element before, and `None`
/// at position 0.
///
/// Permutations that begin alike share those steps, so each costs fewer than three, and the steps
/// are vectorised. This is the fastest way to compute a cost or a statistic.
///
/// ```
/// let miles = vec![vec![0, 7, 9, 4], vec![7, 0, 3, 8], vec![9, 3, 0, 2], vec![4, 8, 2, 0]];
/// let paths = sjt_core::scan(miles.len(), 0_u32, |length, _, from, to| {
///     length + from.map_or(0, |from| miles[from][to])
/// })?;
/// let (length, path) = paths.min_by_key(|length| length).unwrap();
/// assert_eq!((length, &*path), (9, &[0, 3, 2, 1][..]));
/// assert_eq!(paths.parallel().count(|length| length < 13)?.value, 4);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// `step` must depend on its arguments alone: how often it is called, and in what order, is not
/// promised. It only ever gets prefixes of real permutations. It is fastest if the state is a few
/// narrow numbers, and tables are indexed by `position`, `previous` and `element` but not by the
/// state.
///
/// A thread keeps up to 9,000 states on the heap, and copies of a few states and keys on its stack.
/// Those of 8 KiB fit the 2 MiB of a spawned thread; for larger ones see
/// [`stack_size`](ParallelScan::stack_size).
///
/// # Errors
/// [`Error::TooManyElements`] above [`MAX_N`](crate::MAX_N).
pub fn scan<S, F>(n: usize, start: S, step: F) -> Result<Scan<S, F>, Error>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
{
    let parts = Pruned {
        n,
        start,
        step,
        prune: None,
        earlier: Pointers::NONE,
        span: Span::all(factorial(n)?),
    };
    Ok(Scan { parts })
}

/// Permutations and the way to score them. See [`scan`](scan()). Ranks are in dictionary order.
///
/// [`len`](Self::len) and ranks count every permutation, even one that is [pruned](Self::prune).
///
/// Every answer but that of a `fold` is the same on every back end and at every thread count. A
/// panic in a closure reaches the caller.
#[derive(Clone, Copy)]
#[must_use = "nothing is scored until you ask"]
pub struct Scan<S, F, P = fn(S, usize) -> bool> {
    parts: Pruned<S, F, P>,
}

/// What a [`Scan`] derefs to, so that [`prune`](Pruned::prune) can follow a `prune`. You need not
/// name it.
#[derive(Clone, Copy)]
pub struct Pruned<S, F, P> {
    n: usize,
    start: S,
    step: F,
    prune: Option<P>,
    earlier: Pointers<S>,
    span: Span,
}

/// A [`Scan`] for several threads. It runs as a [`Parallel`](crate::Parallel) does, and has the same
/// errors. A worker can stop about every 50,000 steps.
#[derive(Clone, Copy)]
#[must_use = "nothing is scored until you ask"]
pub struct ParallelScan<'a, S, F, P = fn(S, usize) -> bool> {
    scan: Scan<S, F, P>,
    settings: Settings<'a>,
}

type Plain<T> = T;
type Threaded<T> = Result<Outcome<T>, Error>;

/// What can be asked of a scan, for a type with `solve` and `n`.
macro_rules! questions {
    ($answer:ident) => {
        /// The least `key` of a final state, and the first permutation in dictionary order that has
        /// it. A key that holds a NaN, as `Some(NaN)` does, is passed over. It is `None` if no
        /// permutation is left.
        pub fn min_by_key<K>(
            &self,
            key: impl Fn(S) -> K + Sync,
        ) -> $answer<Option<(K, Permutation)>>
        where
            K: Copy + PartialOrd + Send,
        {
            self.solve(
                || Least {
                    best: None,
                    key: &key,
                },
                least_of,
                |least| owned(self.n(), least.best, |key| key),
            )
        }

        /// As [`min_by_key`](Self::min_by_key), for the greatest.
        pub fn max_by_key<K>(
            &self,
            key: impl Fn(S) -> K + Sync,
        ) -> $answer<Option<(K, Permutation)>>
        where
            K: Copy + PartialOrd + Send,
        {
            let key = |state: S| Reverse(key(state));
            self.solve(
                || Least {
                    best: None,
                    key: &key,
                },
                least_of,
                |least| owned(self.n(), least.best, |key| key.0),
            )
        }

        /// As [`min_by_key`](Self::min_by_key), by branch and bound. `bound(state, position)` must be
        /// at most the key of every completion of the prefix that ends at `position`. The prefix is
        /// cut off if that exceeds the best key so far, on any thread. Ties are kept, so the answer
        /// is the same as without it. A bound that holds a NaN cuts nothing.
        ///
        /// Like [`prune`](Scan::prune), it pays only if it cuts nearly everything.
        pub fn min_bounded<K>(
            &self,
            key: impl Fn(S) -> K + Sync,
            bound: impl Fn(S, usize) -> K + Sync,
        ) -> $answer<Option<(K, Permutation)>>
        where
            K: Copy + PartialOrd + Send,
        {
            self.bounded(key, bound, |key| key)
        }

        /// As [`min_bounded`](Self::min_bounded), for the greatest key and an upper bound.
        pub fn max_bounded<K>(
            &self,
            key: impl Fn(S) -> K + Sync,
            bound: impl Fn(S, usize) -> K + Sync,
        ) -> $answer<Option<(K, Permutation)>>
        where
            K: Copy + PartialOrd + Send,
        {
            self.bounded(
                |state| Reverse(key(state)),
                |state, position| Reverse(bound(state, position)),
                |key| key.0,
            )
        }

        fn bounded<K: Copy + PartialOrd + Send, T>(
            &self,
            key: impl Fn(S) -> K + Sync,
            bound: impl Fn(S, usize) -> K + Sync,
            unwrap: fn(K) -> T,
        ) -> $answer<Option<(T, Permutation)>> {
            let shared = Mutex::new(None);
            self.solve(
                || Bounded {
                    least: Least {
                        best: None,
                        key: &key,
                    },
                    bound: &bound,
                    limit: None,
                    shared: &shared,
                },
                |a, b| Bounded {
                    least: least_of(a.least, b.least),
                    ..a
                },
                |bounded| owned(self.n(), bounded.least.best, unwrap),
            )
        }

        /// How many final states `accept` accepts.
        pub fn count(&self, accept: impl Fn(S) -> bool + Sync) -> $answer<u64> {
            self.solve(
                || Count(0, &accept),
                |a, b| Count(a.0 + b.0, a.1),
                |count| count.0,
            )
        }

        /// The sum of `term` over the final states. Integers are added exactly.
        ///
        /// Floats are added as `f64`, with compensation in fixed blocks and exactly between them. The
        /// sum is off by at most its own rounding and 1e-27 of the sum of the terms' sizes. It is the
        /// same to the last bit in every run, but within that error it may change with the range of
        /// ranks, with pruning, and between versions.
        ///
        /// Nothing overflows on the way: the sum is infinite only if it lies beyond `f64`, or a term
        /// is infinite. A NaN, or infinities of both signs, make it NaN.
        pub fn sum<T: Summand>(&self, term: impl Fn(S) -> T + Sync) -> $answer<T::Total> {
            let merge = |mut a: Sum<'_, T, _>, b: Sum<'_, T, _>| {
                T::Partial::merge(&mut a.0, b.0);
                a.0
            };
            self.solve(
                || Sum(Default::default(), &term),
                |a, b| Sum(merge(a, b), &term),
                |sum| T::total(sum.0),
            )
        }

        /// How many final states fall in each of `bins` bins. It is fastest up to 65,536 bins. Each
        /// thread takes 8 bytes a bin.
        ///
        /// # Panics
        /// If `bin` returns `bins` or more. If the system refuses the memory, a [`ParallelScan`]
        /// returns [`Error::OutOfMemory`], and a [`Scan`] panics with its message.
        pub fn histogram(&self, bins: usize, bin: impl Fn(S) -> usize + Sync) -> $answer<Vec<u64>> {
            self.solve(
                || Histogram::new(bins, &bin),
                Histogram::merge,
                Histogram::counts,
            )
        }

        /// Updates an accumulator from `init` with each final state, in no promised order. Each
        /// thread has its own, and `merge` joins them.
        pub fn fold<A: Send>(
            &self,
            init: impl Fn() -> A + Sync,
            update: impl Fn(&mut A, S) + Sync,
            mut merge: impl FnMut(A, A) -> A,
        ) -> $answer<A> {
            self.solve(
                || Fold(init(), &update),
                |a, b| Fold(merge(a.0, b.0), a.1),
                |fold| fold.0,
            )
        }
    };
}

fn hire<S, G: Goal<S>>(mut goal: G) -> Result<Worker<S, G>, Error> {
    goal.reserve()
        .map_err(|bytes| Error::OutOfMemory { bytes })?;
    Ok(Worker::new(goal))
}

fn least_of<'a, K: PartialOrd, T>(a: Least<'a, K, T>, b: Least<'a, K, T>) -> Least<'a, K, T> {
    Least {
        best: better(a.best, b.best, PartialOrd::lt),
        key: a.key,
    }
}

fn owned<K, T>(
    n: usize,
    best: Option<(K, Padded)>,
    unwrap: fn(K) -> T,
) -> Option<(T, Permutation)> {
    best.map(|(key, elements)| (unwrap(key), Permutation::from_padded(elements, n)))
}

impl<S, F, P> Scan<S, F, P>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    P: Cut<S> + Sync,
{
    /// The number of elements.
    pub fn n(&self) -> usize {
        self.n
    }

    span_methods!(parts.span);

    /// Spreads the work over pinned threads.
    pub fn parallel<'a>(self) -> ParallelScan<'a, S, F, P> {
        ParallelScan {
            scan: self,
            settings: Settings::DEFAULT,
        }
    }

    questions!(Plain);

    fn problem(&self) -> Problem<'_, S, F, P> {
        Problem {
            n: self.n,
            start: self.start,
            step: &self.step,
            prune: self.prune.as_ref(),
            earlier: &self.earlier,
            backend: self.span.backend,
            job: self.ranks(),
        }
    }

    fn solve<G: Goal<S>, T>(
        &self,
        goal: impl Fn() -> G,
        _: impl FnMut(G, G) -> G,
        finish: impl FnOnce(G) -> T,
    ) -> T {
        let worker: Worker<S, G> = hire(goal()).unwrap_or_else(|error| panic!("{error}"));
        finish(self.problem().run(worker, self.ranks(), &|| false).0.goal)
    }
}

impl<'a, S, F, P> ParallelScan<'a, S, F, P>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    P: Cut<S> + Sync,
{
    settings_methods!();

    questions!(Threaded);

    fn n(&self) -> usize {
        self.scan.n
    }

    fn solve<G: Goal<S> + Send, T>(
        &self,
        goal: impl Fn() -> G + Sync,
        mut merge: impl FnMut(G, G) -> G,
        finish: impl FnOnce(G) -> T,
    ) -> Threaded<T> {
        let problem: Problem<'_, S, F, P> = self.scan.problem();
        let outcome = settings::try_fold(
            self.settings,
            &GRAINS,
            self.scan.ranks(),
            || hire(goal()),
            |worker, chunk, interrupt| problem.run(worker, chunk, &interrupt.poll()),
            |a, b| Worker::new(merge(a.goal, b.goal)),
        )?;
        Ok(outcome.map(|worker| finish(worker.goal)))
    }
}

impl<S, F, P> fmt::Debug for Scan<S, F, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan")
            .field("n", &self.n)
            .field("span", &self.span)
            .finish_non_exhaustive()
    }
}

impl<S, F, P> fmt::Debug for ParallelScan<'_, S, F, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.describe(f, "ParallelScan", &self.scan)
    }
}
