//! The questions that can be asked of a scan, on one thread.

use super::Scan;
use super::solver::{self, Solver, reserved};
use crate::api::arrangements::Arrangements;
use crate::api::error::or_panic;
use crate::order::best::{GREATEST, LEAST};
use crate::order::best_k::Refused;
use crate::order::owned::Owned;
use crate::scan::cuts::Cut;
use crate::scan::goals::Goal;
use crate::scan::goals::sum::Summand;
use crate::scan::run_whole;

impl<S, F, P, O> Scan<S, F, P, O>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    P: Cut<S> + Sync,
    O: Owned,
{
    /// The least `key` of a final state, and the first in dictionary order that has it. A key that
    /// holds a NaN is passed over.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// let found = numbers.min_by_key(|number| number % 10);
    /// assert_eq!(format!("{found:?}"), "Some((0, [1, 2, 0]))");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_by_key<K: Copy + PartialOrd + Send>(
        &self,
        key: impl Fn(S) -> K + Sync,
    ) -> Option<(K, O)> {
        solver::best::<LEAST, _, _, _>(self, key)
    }

    /// The greatest `key` of a final state, and the first in dictionary order that has it. A key that
    /// holds a NaN is passed over.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// let found = numbers.max_by_key(|number| number % 10);
    /// assert_eq!(format!("{found:?}"), "Some((2, [0, 1, 2]))");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_by_key<K: Copy + PartialOrd + Send>(
        &self,
        key: impl Fn(S) -> K + Sync,
    ) -> Option<(K, O)> {
        solver::best::<GREATEST, _, _, _>(self, key)
    }

    /// The `k` with the least `key` of a final state, each with its key: the best first, and equal
    /// keys in dictionary order. A key that holds a NaN is passed over. The others must all compare.
    /// A thread holds up to `2 * k` of them.
    ///
    /// ```
    /// let miles = [[0, 7, 9], [7, 0, 3], [9, 3, 0]];
    /// let paths = sjt_core::scan(3, 0, |length, _, from, to| length + from.map_or(0, |from| miles[from][to]))?;
    /// let best = paths.k_smallest_by_key(3, |length| length);
    /// assert_eq!(format!("{best:?}"), "[(10, [0, 1, 2]), (10, [2, 1, 0]), (12, [0, 2, 1])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn k_smallest_by_key<K: Copy + PartialOrd + Send>(
        &self,
        k: usize,
        key: impl Fn(S) -> K + Sync,
    ) -> Vec<(K, O)> {
        solver::k_best::<LEAST, _, _, _>(self, k, key)
    }

    /// The `k` with the greatest `key` of a final state, each with its key: the best first, and equal
    /// keys in dictionary order. A key that holds a NaN is passed over. The others must all compare.
    /// A thread holds up to `2 * k` of them.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// let found = numbers.k_largest_by_key(2, |number| number % 10);
    /// assert_eq!(format!("{found:?}"), "[(2, [0, 1, 2]), (2, [1, 0, 2])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn k_largest_by_key<K: Copy + PartialOrd + Send>(
        &self,
        k: usize,
        key: impl Fn(S) -> K + Sync,
    ) -> Vec<(K, O)> {
        solver::k_best::<GREATEST, _, _, _>(self, k, key)
    }

    /// All that have the least `key` of a final state, each with its key, in dictionary order. A key
    /// that holds a NaN is passed over. A thread holds all that tie for its best so far. It panics if
    /// the system refuses that memory.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// let found = numbers.min_set_by_key(|number| number % 10);
    /// assert_eq!(format!("{found:?}"), "[(0, [1, 2, 0]), (0, [2, 1, 0])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_set_by_key<K: Copy + PartialOrd + Send>(
        &self,
        key: impl Fn(S) -> K + Sync,
    ) -> Vec<(K, O)> {
        solver::all_best::<LEAST, _, _, _>(self, key)
    }

    /// All that have the greatest `key` of a final state, each with its key, in dictionary order. A
    /// key that holds a NaN is passed over. A thread holds all that tie for its best so far. It
    /// panics if the system refuses that memory.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// let found = numbers.max_set_by_key(|number| number % 10);
    /// assert_eq!(format!("{found:?}"), "[(2, [0, 1, 2]), (2, [1, 0, 2])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_set_by_key<K: Copy + PartialOrd + Send>(
        &self,
        key: impl Fn(S) -> K + Sync,
    ) -> Vec<(K, O)> {
        solver::all_best::<GREATEST, _, _, _>(self, key)
    }

    /// The least `key` of a final state and the first in dictionary order that has it, by branch and
    /// bound. `bound(state, position)` must be at most the key of every completion of the prefix that
    /// ends at `position`. The prefix is cut off if it then cannot win. A bound that holds a NaN cuts
    /// nothing.
    ///
    /// A long search also looks ahead along the best bounds, to get a good key early. As with
    /// [`prune`](Scan::prune), a bound that cuts little is slower than none.
    ///
    /// ```
    /// // The time so far, and the sum of the times at which the jobs end, which can only grow.
    /// let minutes = [5, 1, 3];
    /// let orders = sjt_core::scan(3, (0, 0), |(now, sum), _, _, job| (now + minutes[job], sum + now + minutes[job]))?;
    /// let (sum, order) = orders.min_bounded(|(_, sum)| sum, |(_, sum), _| sum).unwrap();
    /// assert_eq!((sum, &*order), (14, &[1, 2, 0][..]));
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_bounded<K: Copy + PartialOrd + Send>(
        &self,
        key: impl Fn(S) -> K + Sync,
        bound: impl Fn(S, usize) -> K + Sync,
    ) -> Option<(K, O)> {
        solver::bounded::<LEAST, _, _, _>(self, key, bound)
    }

    /// The greatest `key` of a final state and the first in dictionary order that has it, by branch
    /// and bound. `bound(state, position)` must be at least the key of every completion of the prefix
    /// that ends at `position`. The prefix is cut off if it then cannot win. A bound that holds a NaN
    /// cuts nothing.
    ///
    /// A long search also looks ahead along the best bounds, to get a good key early. As with
    /// [`prune`](Scan::prune), a bound that cuts little is slower than none.
    ///
    /// ```
    /// // The narrowest gap between neighbours so far, which can only shrink.
    /// let rows = sjt_core::scan(4, 9, |gap: usize, _, last, next| last.map_or(gap, |last| gap.min(last.abs_diff(next))))?;
    /// let (gap, row) = rows.max_bounded(|gap| gap, |gap, _| gap).unwrap();
    /// assert_eq!((gap, &*row), (2, &[1, 3, 0, 2][..]));
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_bounded<K: Copy + PartialOrd + Send>(
        &self,
        key: impl Fn(S) -> K + Sync,
        bound: impl Fn(S, usize) -> K + Sync,
    ) -> Option<(K, O)> {
        solver::bounded::<GREATEST, _, _, _>(self, key, bound)
    }

    /// How many final states `accept` accepts.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// assert_eq!(numbers.count(|number| number > 100), 4);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn count(&self, accept: impl Fn(S) -> bool + Sync) -> u64 {
        solver::count(self, accept)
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
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// assert_eq!(numbers.sum(|number| number as u32), 666);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn sum<T: Summand>(&self, term: impl Fn(S) -> T + Sync) -> T::Total {
        solver::sum(self, term)
    }

    /// How many final states fall in each of `bins` bins. It is fastest up to 65,536 bins. Each
    /// thread takes 8 bytes a bin.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// assert_eq!(numbers.histogram(2, |number| number % 2), [4, 2]);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `bin` returns `bins` or more. If the system refuses the memory, a
    /// [`ParallelScan`](crate::ParallelScan) returns
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory), and a [`Scan`] panics with its message.
    pub fn histogram(&self, bins: usize, bin: impl Fn(S) -> usize + Sync) -> Vec<u64> {
        solver::histogram(self, bins, bin)
    }

    /// Updates an accumulator from `init` with each final state, in no promised order. Each
    /// thread has its own, and `merge` joins them.
    ///
    /// ```
    /// // The state is the number that the elements spell.
    /// let numbers = sjt_core::scan(3, 0, |number, _, _, digit| 10 * number + digit)?;
    /// assert_eq!(numbers.fold(|| 0, |most, number| *most = number.max(*most), usize::max), 210);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn fold<A: Send>(
        &self,
        init: impl Fn() -> A + Sync,
        update: impl Fn(&mut A, S) + Sync,
        merge: impl FnMut(A, A) -> A,
    ) -> A {
        solver::fold(self, init, update, merge)
    }
}

impl<S, F, P, O> Solver<S> for Scan<S, F, P, O>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    P: Cut<S> + Sync,
    O: Owned,
{
    type Answer<T> = T;

    type Owned = O;

    fn set(&self) -> &Arrangements {
        &self.set
    }

    fn solve<G: Goal<S> + Send, T>(
        &self,
        goal: impl Fn() -> G + Sync,
        _: impl FnMut(G, G) -> G,
        finish: impl FnOnce(G) -> Result<T, Refused>,
    ) -> T {
        or_panic(finish(run_whole(
            &self.problem(),
            or_panic(reserved(goal())),
        )))
    }
}
