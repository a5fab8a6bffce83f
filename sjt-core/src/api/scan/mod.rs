//! Scoring every permutation through a step function.

mod answers;
mod merged;
pub mod parallel;
mod prune;
mod solver;

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Range, RangeBounds};

use crate::api::arrangements::Arrangements;
use crate::api::arrangements::kinds::lexicographic;
use crate::api::error::Error;
use crate::isa::backend::Backend;
use crate::isa::features::VectorFeatures;
use crate::order::owned::{Arrangement, Owned, Permutation};
use crate::scan::cuts::{Cut, Pointer, Pointers};
use crate::scan::problem::{Order, Problem, StepOf};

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
/// state. A scan has several ways to run, and times them to pick one.
///
/// A thread holds at most 48 MiB on the heap, and 30,000 states besides. A few states and keys are on
/// its stack. Those of 8 KiB fit the 2 MiB of a spawned thread; for larger ones see
/// [`stack_size`](crate::ParallelScan::stack_size).
///
/// # Errors
/// [`Error::TooManyElements`] above [`MAX_N`](crate::MAX_N).
pub fn scan<S, F>(n: usize, start: S, step: F) -> Result<Scan<S, F>, Error>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
{
    Ok(Scan::new(lexicographic(n)?, start, step))
}

impl Arrangements {
    /// Scores these as [`scan`](scan()) scores permutations, and keeps their range and back end.
    /// Positions run up to k, and an element is an index into your items, as it is elsewhere.
    ///
    /// ```
    /// // Of all ways to split six values into two groups of three, how many give the first 20 or more?
    /// let (values, groups) = ([9, 7, 6, 5, 2, 1], [0, 0, 0, 1, 1, 1]);
    /// let splits = sjt_core::distinct_orders(&groups)?.scan(0, |sum, position, _, element| {
    ///     if groups[element] == 0 { sum + values[position] } else { sum }
    /// });
    /// assert_eq!((splits.count(|sum| sum >= 20), splits.len()), (3, 20));
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn scan<S, F>(self, start: S, step: F) -> Scan<S, F, Pointer<S>, Arrangement>
    where
        S: Copy + Send + Sync,
        F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    {
        Scan::new(self, start, step)
    }
}

impl<S, F, O> Scan<S, F, fn(S, usize) -> bool, O> {
    fn new(set: Arrangements, start: S, step: F) -> Self {
        let parts = Pruned {
            set,
            start,
            step: StepOf(step, PhantomData),
            prune: None,
            earlier: Pointers::NONE,
        };
        Self { parts }
    }
}

/// Permutations and the way to score them. See [`scan`](scan()). Ranks are in dictionary order.
///
/// [`len`](Self::len) and ranks count every permutation, even one that is [pruned](Self::prune).
///
/// Every answer but that of a `fold` is the same on every back end and at every thread count. A
/// panic in a closure reaches the caller.
#[derive(Clone, Copy)]
#[must_use = "nothing is scored until you ask"]
pub struct Scan<S, F, P = fn(S, usize) -> bool, O = Permutation> {
    parts: Pruned<S, F, P, O>,
}

/// What a [`Scan`] derefs to, so that [`prune`](Pruned::prune) can follow a `prune`. You need not
/// name it.
#[derive(Clone, Copy)]
pub struct Pruned<S, F, P, O = Permutation> {
    set: Arrangements,
    start: S,
    step: StepOf<F, O>,
    prune: Option<P>,
    earlier: Pointers<S>,
}

impl<S, F, P, O> Scan<S, F, P, O>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    P: Cut<S> + Sync,
    O: Owned,
{
    /// The number of elements.
    pub fn n(&self) -> usize {
        self.set.n()
    }

    /// How many there are.
    pub fn len(&self) -> u64 {
        self.set.len()
    }

    /// Whether there are none. No elements still have one order, the empty one.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Their ranks in the whole order.
    pub fn ranks(&self) -> Range<u64> {
        self.set.ranks()
    }

    /// Keeps those whose rank in the whole order is in `ranks`.
    ///
    /// # Errors
    /// [`Error::RankOutOfRange`] if it reaches past the end, or [`Error::BackwardRange`].
    pub fn range(mut self, ranks: impl RangeBounds<u64>) -> Result<Self, Error> {
        self.parts.set = self.set.range(ranks)?;
        Ok(self)
    }

    /// Keeps part `index`, counted from 0, of `shards` parts of nearly equal size.
    ///
    /// # Errors
    /// [`Error::NoSuchShard`] unless `index < shards`.
    pub fn shard(mut self, index: u64, shards: u64) -> Result<Self, Error> {
        self.parts.set = self.set.shard(index, shards)?;
        Ok(self)
    }

    /// Runs on `backend` and not on [the fastest](Backend::fastest).
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this CPU lacks it.
    pub fn backend(mut self, backend: Backend) -> Result<Self, Error> {
        self.parts.set = self.set.backend(backend)?;
        Ok(self)
    }

    fn problem(&self) -> Problem<'_, S, StepOf<F, O>, P> {
        Problem {
            order: Order::new(self.set.tree(), self.set.elements_of_items()),
            start: self.start,
            step: &self.step,
            prune: self.prune.as_ref(),
            earlier: &self.earlier,
            backend: self.set.span.backend,
            features: VectorFeatures::of(self.set.span.backend),
            job: self.ranks(),
        }
    }
}

impl<S, F, P, O> fmt::Debug for Scan<S, F, P, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan")
            .field("n", &self.set.n())
            .field("k", &self.set.k())
            .field("span", &self.set.span)
            .finish_non_exhaustive()
    }
}
