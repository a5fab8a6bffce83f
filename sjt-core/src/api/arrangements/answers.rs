//! The questions that can be asked of arrangements, on one thread.

use super::Arrangements;
use crate::api::error::or_panic;
use crate::api::questions::{Best, Count, Question, SeveralBest};
use crate::order::best::{GREATEST, LEAST};
use crate::order::best_k::Wanted::{AllBest, First};
use crate::order::owned::Arrangement;

/// Counting them, and finding the best.
impl Arrangements {
    /// How many of them `accept` accepts.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// assert_eq!(pairs.count(|pair| pair[0] < pair[1]), 3);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn count(self, accept: impl FnMut(&[u8]) -> bool) -> u64 {
        self.ask(Count(0), accept)
    }

    /// The least `key`, and the first in dictionary order that has it. A key that holds a NaN is
    /// passed over.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.min_by_key(|pair| pair[1]);
    /// assert_eq!(format!("{found:?}"), "Some((0, [1, 0]))");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Option<(K, Arrangement)> {
        self.ask(Best::<_, _, LEAST>(None), key)
    }

    /// The greatest `key`, and the first in dictionary order that has it. A key that holds a NaN is
    /// passed over.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.max_by_key(|pair| pair[1]);
    /// assert_eq!(format!("{found:?}"), "Some((2, [0, 2]))");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Option<(K, Arrangement)> {
        self.ask(Best::<_, _, GREATEST>(None), key)
    }

    /// The `k` with the least `key`, each with its key: the best first, and equal keys in dictionary
    /// order. A key that holds a NaN is passed over. The others must all compare. A thread holds up
    /// to `2 * k` of them.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.k_smallest_by_key(2, |pair| pair[1]);
    /// assert_eq!(format!("{found:?}"), "[(0, [1, 0]), (0, [2, 0])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn k_smallest_by_key<K: PartialOrd>(
        self,
        k: usize,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, LEAST>::new(First(k)), key)
    }

    /// The `k` with the greatest `key`, each with its key: the best first, and equal keys in
    /// dictionary order. A key that holds a NaN is passed over. The others must all compare. A thread
    /// holds up to `2 * k` of them.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.k_largest_by_key(2, |pair| pair[1]);
    /// assert_eq!(format!("{found:?}"), "[(2, [0, 2]), (2, [1, 2])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn k_largest_by_key<K: PartialOrd>(
        self,
        k: usize,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, GREATEST>::new(First(k)), key)
    }

    /// All that have the least `key`, each with its key, in dictionary order. A key that holds a NaN
    /// is passed over. A thread holds all that tie for its best so far. It panics if the system
    /// refuses that memory.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.min_set_by_key(|pair| pair[1]);
    /// assert_eq!(format!("{found:?}"), "[(0, [1, 0]), (0, [2, 0])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn min_set_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, LEAST>::new(AllBest), key)
    }

    /// All that have the greatest `key`, each with its key, in dictionary order. A key that holds a
    /// NaN is passed over. A thread holds all that tie for its best so far. It panics if the system
    /// refuses that memory.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.max_set_by_key(|pair| pair[1]);
    /// assert_eq!(format!("{found:?}"), "[(2, [0, 2]), (2, [1, 2])]");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn max_set_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, GREATEST>::new(AllBest), key)
    }

    fn ask<Q: Question<Self>>(
        self,
        question: Q,
        mut value: impl FnMut(&[u8]) -> Q::Value,
    ) -> Q::Answer {
        let asked: Q = self.fold(
            question,
            #[inline(always)]
            |question, p| question.take(&self, value(p), p),
        );
        or_panic(asked.answer(&self))
    }
}
