//! Scoring every permutation through a step function.

mod answers;
pub mod parallel;
mod prune;
mod solver;

use std::fmt;
use std::ops::{Range, RangeBounds};

use crate::api::error::Error;
use crate::api::rank::factorial;
use crate::api::span::Span;
use crate::isa::backend::Backend;
use crate::kernel::scan::Problem;
use crate::kernel::scan::cuts::{Cut, Pointers};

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
/// [`stack_size`](crate::ParallelScan::stack_size).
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

    /// How many there are.
    pub fn len(&self) -> u64 {
        self.parts.span.len()
    }

    /// Whether there are none. No elements still have one order, the empty one.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Their ranks in the whole order.
    pub fn ranks(&self) -> Range<u64> {
        self.parts.span.ranks()
    }

    /// Keeps those whose rank in the whole order is in `ranks`.
    ///
    /// # Errors
    /// [`Error::RankOutOfRange`] if it reaches past the end, or [`Error::BackwardRange`].
    pub fn range(mut self, ranks: impl RangeBounds<u64>) -> Result<Self, Error> {
        self.parts.span = self.parts.span.range(ranks)?;
        Ok(self)
    }

    /// As [`Permutations::shard`](crate::Permutations::shard).
    ///
    /// # Errors
    /// [`Error::NoSuchShard`] unless `index < shards`.
    pub fn shard(mut self, index: u64, shards: u64) -> Result<Self, Error> {
        self.parts.span = self.parts.span.shard(index, shards)?;
        Ok(self)
    }

    /// Runs on `backend` and not on [the fastest](Backend::fastest).
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this CPU lacks it.
    pub fn backend(mut self, backend: Backend) -> Result<Self, Error> {
        self.parts.span = self.parts.span.on(backend)?;
        Ok(self)
    }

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
}

impl<S, F, P> fmt::Debug for Scan<S, F, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan")
            .field("n", &self.n)
            .field("span", &self.span)
            .finish_non_exhaustive()
    }
}
