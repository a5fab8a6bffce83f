//! Each question that can be asked of a scan, written once for one thread and for several.

use std::sync::Mutex;

use crate::api::arrangements::Arrangements;
use crate::order::best::Ranked;
use crate::order::best_k::{BestK, Refused, Wanted, make_room};
use crate::order::owned::Owned;
use crate::scan::goals::best_keys::{Best, BestKeys};
use crate::scan::goals::bounded::Bounded;
use crate::scan::goals::histogram::Histogram;
use crate::scan::goals::least::Least;
use crate::scan::goals::sum::{Partial, Sum, Summand};
use crate::scan::goals::ties::Ties;
use crate::scan::goals::{Count, Fold, Goal};

/// A way to run a scan.
pub trait Solver<S: Copy> {
    /// A `T`, with whatever else running it can give.
    type Answer<T>;

    type Owned: Owned;

    fn set(&self) -> &Arrangements;

    /// Gives each thread a `goal`, and joins them with `merge`.
    fn solve<G: Goal<S> + Send, T>(
        &self,
        goal: impl Fn() -> G + Sync,
        merge: impl FnMut(G, G) -> G,
        finish: impl FnOnce(G) -> Result<T, Refused>,
    ) -> Self::Answer<T>;
}

pub fn reserved<S: Copy, G: Goal<S>>(mut goal: G) -> Result<G, Refused> {
    goal.reserve().map_err(Refused)?;
    Ok(goal)
}

fn joined<'a, P: BestKeys, T>(a: Least<'a, P, T>, b: Least<'a, P, T>) -> Least<'a, P, T> {
    Least {
        best: a.best.join(b.best),
        key: a.key,
    }
}

pub fn ranked<const END: bool, S, K>(
    key: impl Fn(S) -> K + Sync,
) -> impl Fn(S) -> Ranked<K, END> + Sync {
    #[inline(always)]
    move |state| Ranked(key(state))
}

pub fn owned<S: Copy, K, const END: bool, R: Solver<S>>(
    solver: &R,
) -> impl Fn((Ranked<K, END>, u64)) -> (K, R::Owned) {
    |(key, rank)| {
        let arrangement = solver.set().unrank(rank).expect("it was scored");
        (key.0, Owned::from_arrangement(arrangement))
    }
}

pub fn best<const END: bool, S: Copy, K: Copy + PartialOrd + Send, R: Solver<S>>(
    solver: &R,
    key: impl Fn(S) -> K + Sync,
) -> R::Answer<Option<(K, R::Owned)>> {
    let key = ranked::<END, S, K>(key);
    solver.solve(
        || Least {
            best: None,
            key: &key,
        },
        joined,
        |least| Ok(least.best.map(owned(solver))),
    )
}

pub fn k_best<const END: bool, S: Copy, K: Copy + PartialOrd + Send, R: Solver<S>>(
    solver: &R,
    k: usize,
    key: impl Fn(S) -> K + Sync,
) -> R::Answer<Vec<(K, R::Owned)>> {
    let key = ranked::<END, S, K>(key);
    solver.solve(
        || Least {
            best: BestK::new(Wanted::First(k)),
            key: &key,
        },
        joined,
        |least| {
            let (sorted, mut all) = (least.best.into_sorted(PartialOrd::lt)?, Vec::new());
            make_room(&mut all, sorted.len())?;
            all.extend(sorted.into_iter().map(owned(solver)));
            Ok(all)
        },
    )
}

pub fn all_best<const END: bool, S: Copy, K: Copy + PartialOrd + Send, R: Solver<S>>(
    solver: &R,
    key: impl Fn(S) -> K + Sync,
) -> R::Answer<Vec<(K, R::Owned)>> {
    let key = ranked::<END, S, K>(key);
    solver.solve(
        || Least {
            best: Ties::new(),
            key: &key,
        },
        joined,
        |least| {
            let set: &Arrangements = solver.set();
            least.best.in_order(set.tree(), set.elements_of_items())
        },
    )
}

pub fn bounded<const END: bool, S: Copy, K: Copy + PartialOrd + Send, R: Solver<S>>(
    solver: &R,
    key: impl Fn(S) -> K + Sync,
    bound: impl Fn(S, usize) -> K + Sync,
) -> R::Answer<Option<(K, R::Owned)>> {
    let key = ranked::<END, S, K>(key);
    let bound = move |state: S, position: usize| Ranked(bound(state, position));
    let shared: Mutex<Best<Ranked<K, END>>> = Mutex::new(None);
    solver.solve(
        || Bounded {
            least: Least {
                best: None,
                key: &key,
            },
            bound: &bound,
            shared: &shared,
        },
        |a, b| Bounded {
            least: joined(a.least, b.least),
            ..a
        },
        |bounded| Ok(bounded.least.best.map(owned(solver))),
    )
}

pub fn count<S: Copy, R: Solver<S>>(
    solver: &R,
    accept: impl Fn(S) -> bool + Sync,
) -> R::Answer<u64> {
    solver.solve(
        || Count(0, &accept),
        |a, b| Count(a.0 + b.0, a.1),
        |count| Ok(count.0),
    )
}

pub fn sum<S: Copy, T: Summand, R: Solver<S>>(
    solver: &R,
    term: impl Fn(S) -> T + Sync,
) -> R::Answer<T::Total> {
    solver.solve(
        || Sum::<T, _>(Default::default(), &term),
        |mut a, b| {
            T::Partial::merge(&mut a.0, b.0);
            a
        },
        |sum| Ok(T::total(sum.0)),
    )
}

pub fn histogram<S: Copy, R: Solver<S>>(
    solver: &R,
    bins: usize,
    bin: impl Fn(S) -> usize + Sync,
) -> R::Answer<Vec<u64>> {
    solver.solve(
        || Histogram::new(bins, &bin),
        Histogram::merge,
        |histogram| Ok(histogram.counts()),
    )
}

pub fn fold<S: Copy, A: Send, R: Solver<S>>(
    solver: &R,
    init: impl Fn() -> A + Sync,
    update: impl Fn(&mut A, S) + Sync,
    mut merge: impl FnMut(A, A) -> A,
) -> R::Answer<A> {
    solver.solve(
        || Fold(init(), &update),
        |a, b| Fold(merge(a.0, b.0), a.1),
        |fold| Ok(fold.0),
    )
}
