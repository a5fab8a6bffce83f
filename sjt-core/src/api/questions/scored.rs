//! The questions, for a scan. Each names the goal that a thread works for, and reads its answer from that.

use super::{AllBest, Best, Count, Histogram, KBest, Sum};
use crate::api::arrangements::Arrangements;
use crate::order::best::Ranked;
use crate::order::best_k::{BestK, Refused, Wanted, make_room};
use crate::order::owned::Owned;
use crate::scan::goals::least::Least;
use crate::scan::goals::sum::{self, Summand};
use crate::scan::goals::ties::Ties;
use crate::scan::goals::{self, Goal, histogram};

/// A way to run a scan.
pub trait Solver<S: Copy, O> {
    /// A `T`, with whatever else running it can give.
    type Answer<T>;

    /// Gives each thread a `goal`, and joins them with `merge`.
    fn solve<G: Goal<S> + Send, T>(
        &self,
        goal: impl Fn() -> Result<G, Refused> + Sync,
        merge: impl FnMut(G, G) -> G,
        finish: impl FnOnce(&Arrangements, G) -> Result<T, Refused>,
    ) -> Self::Answer<T>;
}

/// `V` is the value of the user's closure, and `O` the type of an arrangement in the answer.
pub trait Question<S: Copy, V, O> {
    type Answer;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        value: impl Fn(S) -> V + Sync,
    ) -> R::Answer<Self::Answer>;
}

pub fn ranked<const END: bool, S, K>(
    key: impl Fn(S) -> K + Sync,
) -> impl Fn(S) -> Ranked<K, END> + Sync {
    #[inline(always)]
    move |state| Ranked(key(state))
}

/// Turns a key and a rank into what the user gets.
pub fn owned<K, const END: bool, O: Owned>(
    set: &Arrangements,
) -> impl Fn((Ranked<K, END>, u64)) -> (K, O) {
    |(key, rank)| (key.0, set.at(rank))
}

impl<S: Copy, O> Question<S, bool, O> for Count {
    type Answer = u64;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        accept: impl Fn(S) -> bool + Sync,
    ) -> R::Answer<u64> {
        solver.solve(
            || Ok(goals::Count(0, &accept)),
            |a, b| goals::Count(a.0 + b.0, a.1),
            |_, count| Ok(count.0),
        )
    }
}

impl<S: Copy, T: Summand, O> Question<S, T, O> for Sum {
    type Answer = T::Total;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        term: impl Fn(S) -> T + Sync,
    ) -> R::Answer<T::Total> {
        solver.solve(
            || Ok(sum::Sum::<T, _>(Default::default(), &term)),
            sum::Sum::merge,
            |_, sum| Ok(T::total(sum.0)),
        )
    }
}

impl<S: Copy, O> Question<S, usize, O> for Histogram {
    type Answer = Vec<u64>;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        bin: impl Fn(S) -> usize + Sync,
    ) -> R::Answer<Vec<u64>> {
        solver.solve(
            || histogram::Histogram::new(self.0, &bin),
            histogram::Histogram::merge,
            |_, histogram| Ok(histogram.counts()),
        )
    }
}

impl<S: Copy, K: Copy + PartialOrd + Send, O: Owned, const END: bool> Question<S, K, O>
    for Best<END>
{
    type Answer = Option<(K, O)>;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        key: impl Fn(S) -> K + Sync,
    ) -> R::Answer<Self::Answer> {
        let key = &ranked::<END, S, K>(key);
        solver.solve(
            || Ok(Least { best: None, key }),
            Least::join,
            |set, least| Ok(least.best.map(owned(set))),
        )
    }
}

impl<S: Copy, K: Copy + PartialOrd + Send, O: Owned, const END: bool> Question<S, K, O>
    for KBest<END>
{
    type Answer = Vec<(K, O)>;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        key: impl Fn(S) -> K + Sync,
    ) -> R::Answer<Self::Answer> {
        let (key, best) = (&ranked::<END, S, K>(key), || {
            BestK::new(Wanted::First(self.0))
        });
        solver.solve(
            || Ok(Least { best: best(), key }),
            Least::join,
            |set, least| {
                let (sorted, mut all) = (least.best.into_sorted(PartialOrd::lt)?, Vec::new());
                make_room(&mut all, sorted.len())?;
                all.extend(sorted.into_iter().map(owned(set)));
                Ok(all)
            },
        )
    }
}

impl<S: Copy, K: Copy + PartialOrd + Send, O: Owned, const END: bool> Question<S, K, O>
    for AllBest<END>
{
    type Answer = Vec<(K, O)>;

    fn put_to<R: Solver<S, O>>(
        self,
        solver: &R,
        key: impl Fn(S) -> K + Sync,
    ) -> R::Answer<Self::Answer> {
        let (key, best) = (&ranked::<END, S, K>(key), Ties::new);
        solver.solve(
            || Ok(Least { best: best(), key }),
            Least::join,
            |set, least| least.best.in_order(set.tree(), set.elements_of_items()),
        )
    }
}
