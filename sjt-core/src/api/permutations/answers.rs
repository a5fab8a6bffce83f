//! The questions that can be asked of permutations, on one thread.

use super::Permutations;
use super::size::Size;
use crate::api::error::or_panic;
use crate::api::questions::{Best, Count, Question, SeveralBest};
use crate::kernel::design::Design;
use crate::order::best::{GREATEST, LEAST};
use crate::order::best_k::Wanted::{AllBest, First};

/// Counting them, and finding the best.
impl<S: Size, D: Design> Permutations<S, D> {
    /// How many of them `accept` accepts. [`len`](Self::len) counts them all.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// assert_eq!(all.count(|p| p[0] < p[2]), 3);
    /// ```
    pub fn count(self, accept: impl FnMut(&S::Borrowed) -> bool) -> u64 {
        self.ask(Count(0), accept)
    }

    /// The least `key`, and the first in dictionary order that has it. A key that holds a NaN is
    /// passed over. For a cost that is built up from left to right, [`scan`](crate::scan()) is far
    /// faster.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// let found = all.min_by_key(|p| p[2]);
    /// assert_eq!(format!("{found:?}"), "Some((0, [1, 2, 0]))");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&S::Borrowed) -> K,
    ) -> Option<(K, S::Owned)> {
        self.ask(Best::<_, _, LEAST>(None), key)
    }

    /// The greatest `key`, and the first in dictionary order that has it. A key that holds a NaN is
    /// passed over.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// let found = all.max_by_key(|p| p[2]);
    /// assert_eq!(format!("{found:?}"), "Some((2, [0, 1, 2]))");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&S::Borrowed) -> K,
    ) -> Option<(K, S::Owned)> {
        self.ask(Best::<_, _, GREATEST>(None), key)
    }

    /// The `k` with the least `key`, each with its key: the best first, and equal keys in dictionary
    /// order. A key that holds a NaN is passed over. The others must all compare. A thread holds up
    /// to `2 * k` of them.
    ///
    /// ```
    /// let best = sjt_core::permutations::<3>().k_smallest_by_key(3, |p| p[2]);
    /// assert_eq!(best, [(0, [1, 2, 0]), (0, [2, 1, 0]), (1, [0, 2, 1])]);
    /// ```
    pub fn k_smallest_by_key<K: PartialOrd>(
        self,
        k: usize,
        key: impl FnMut(&S::Borrowed) -> K,
    ) -> Vec<(K, S::Owned)> {
        self.ask(SeveralBest::<_, _, LEAST>::new(First(k)), key)
    }

    /// The `k` with the greatest `key`, each with its key: the best first, and equal keys in
    /// dictionary order. A key that holds a NaN is passed over. The others must all compare. A thread
    /// holds up to `2 * k` of them.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// let found = all.k_largest_by_key(2, |p| p[2]);
    /// assert_eq!(format!("{found:?}"), "[(2, [0, 1, 2]), (2, [1, 0, 2])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn k_largest_by_key<K: PartialOrd>(
        self,
        k: usize,
        key: impl FnMut(&S::Borrowed) -> K,
    ) -> Vec<(K, S::Owned)> {
        self.ask(SeveralBest::<_, _, GREATEST>::new(First(k)), key)
    }

    /// All that have the least `key`, each with its key, in dictionary order. A key that holds a NaN
    /// is passed over. A thread holds all that tie for its best so far. It panics if the system
    /// refuses that memory.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// let found = all.min_set_by_key(|p| p[2]);
    /// assert_eq!(format!("{found:?}"), "[(0, [1, 2, 0]), (0, [2, 1, 0])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_set_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&S::Borrowed) -> K,
    ) -> Vec<(K, S::Owned)> {
        self.ask(SeveralBest::<_, _, LEAST>::new(AllBest), key)
    }

    /// All that have the greatest `key`, each with its key, in dictionary order. A key that holds a
    /// NaN is passed over. A thread holds all that tie for its best so far. It panics if the system
    /// refuses that memory.
    ///
    /// ```
    /// let all = sjt_core::permutations::<3>();
    /// let found = all.max_set_by_key(|p| p[2]);
    /// assert_eq!(format!("{found:?}"), "[(2, [0, 1, 2]), (2, [1, 0, 2])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_set_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&S::Borrowed) -> K,
    ) -> Vec<(K, S::Owned)> {
        self.ask(SeveralBest::<_, _, GREATEST>::new(AllBest), key)
    }

    fn ask<Q: Question<Self>>(
        self,
        question: Q,
        mut value: impl FnMut(&S::Borrowed) -> Q::Value,
    ) -> Q::Answer {
        let asked: Q = self.fold(
            question,
            #[inline(always)]
            |question, p| question.take(&self, value(p), p.as_ref()),
        );
        or_panic(asked.answer(&self))
    }
}
