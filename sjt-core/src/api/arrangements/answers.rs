//! The questions that can be asked of arrangements, on one thread.

use super::Arrangements;
use crate::api::error::or_panic;
use crate::api::owned::Arrangement;
use crate::api::questions::{Best, Count, Question, SeveralBest};
use crate::order::best::{GREATEST, LEAST};
use crate::order::best_k::Wanted::{AllBest, First};

/// Counting them, and finding the best.
impl Arrangements {
    /// As [`Permutations::count`](crate::Permutations::count).
    pub fn count(self, accept: impl FnMut(&[u8]) -> bool) -> u64 {
        self.ask(Count(0), accept)
    }

    /// As [`Permutations::min_by_key`](crate::Permutations::min_by_key).
    pub fn min_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Option<(K, Arrangement)> {
        self.ask(Best::<_, _, LEAST>(None), key)
    }

    /// As [`Permutations::max_by_key`](crate::Permutations::max_by_key).
    pub fn max_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Option<(K, Arrangement)> {
        self.ask(Best::<_, _, GREATEST>(None), key)
    }

    /// As [`Permutations::k_smallest_by_key`](crate::Permutations::k_smallest_by_key).
    pub fn k_smallest_by_key<K: PartialOrd>(
        self,
        k: usize,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, LEAST>::new(First(k)), key)
    }

    /// As [`Permutations::k_largest_by_key`](crate::Permutations::k_largest_by_key).
    pub fn k_largest_by_key<K: PartialOrd>(
        self,
        k: usize,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, GREATEST>::new(First(k)), key)
    }

    /// As [`Permutations::min_set_by_key`](crate::Permutations::min_set_by_key).
    pub fn min_set_by_key<K: PartialOrd>(
        self,
        key: impl FnMut(&[u8]) -> K,
    ) -> Vec<(K, Arrangement)> {
        self.ask(SeveralBest::<_, _, LEAST>::new(AllBest), key)
    }

    /// As [`Permutations::max_set_by_key`](crate::Permutations::max_set_by_key).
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
