//! Steps the lanes of a block of sets, and keeps the best for each next element.

use std::hint::select_unpredictable;

use super::places::{VACANT, WIDTH, places};
use super::routes::{Choice, Routes, Set, Source};
use crate::isa::tuned::Tuned;
use crate::isa::writer::Writer;
use crate::order::best::is_ordered;
use crate::scan::cuts::{Cut, may_be_absent};
use crate::scan::problem::{Problem, Step};

#[derive(Clone, Copy)]
pub struct Entry<S> {
    pub state: S,
    pub rank: u64,
}

/// A prefix and its last element.
pub type Lane<S> = (Entry<S>, usize);

/// Marks the index of a source that is a root, and no entry of the level before.
pub const ROOT: usize = 1 << (usize::BITS - 1);

/// The lanes of each set, in dictionary order.
pub fn gather<S: Copy>(
    tuned: Option<Tuned>,
    Routes { sets, sources, .. }: &mut Routes,
    [shorter, roots]: [&[Entry<S>]; 2],
) -> Vec<Lane<S>> {
    let entry = |index: usize| shorter.get(index).unwrap_or_else(|| &roots[index ^ ROOT]);
    // These loads miss the cache, and in a loop of their own the misses overlap.
    let ranks = sources.iter().map(|source| entry(source.index).rank);
    let ranks: Vec<u64> = ranks.chain([VACANT; WIDTH]).collect();
    let mut lanes: Vec<Lane<S>> = vec![(roots[0], 0); sources.len()];
    for (&Source { index, last }, place) in sources.iter().zip(places(tuned, &ranks, sets)) {
        lanes[place as usize] = (*entry(index), last);
    }
    lanes
}

/// Writes `stride` entries for each set.
pub struct Fill<'a, S, F, P, T> {
    pub problem: &'a Problem<'a, S, F, P>,
    pub key: &'a T,
    pub position: usize,
    pub stride: usize,
    pub routes: &'a Routes,
    pub lanes: &'a [Lane<S>],
}

impl<S: Copy, F: Step<S>, P: Cut<S>, K: Copy + PartialOrd, T: Fn(S) -> K> Fill<'_, S, F, P, T> {
    #[inline(always)]
    fn fill(&self, out: &mut [Entry<S>], cuts: impl Fn(S) -> bool) {
        let Routes { sets, choices, .. } = self.routes;
        for (set, entries) in sets.iter().zip(out.chunks_exact_mut(self.stride)) {
            let Set {
                lanes,
                choices: own,
            } = set;
            let lanes: &[Lane<S>] = &self.lanes[lanes.clone()];
            for (entry, &Choice { element, ranks }) in entries.iter_mut().zip(&choices[own.clone()])
            {
                match self.best_step(lanes, element, &cuts) {
                    Some(Entry { state, rank }) => {
                        *entry = Entry {
                            state,
                            rank: rank + ranks,
                        }
                    }
                    None => entry.rank = VACANT,
                }
            }
        }
    }

    /// The first best state after a step of a lane, with the rank of that lane.
    #[inline(always)]
    fn best_step(
        &self,
        lanes: &[Lane<S>],
        element: usize,
        cuts: impl Fn(S) -> bool,
    ) -> Option<Entry<S>> {
        let mut candidates = lanes
            .iter()
            .filter_map(|&(Entry { state, rank }, previous)| {
                let state: S = (self.problem.step)(state, self.position, Some(previous), element);
                let key: K = (self.key)(state);
                (!cuts(state) && is_ordered(&key)).then_some((key, Entry { state, rank }))
            });
        let (mut least, mut best) = candidates.next()?;
        for (key, entry) in candidates {
            let wins: bool = key < least;
            least = select_unpredictable(wins, key, least);
            best.state = select_unpredictable(wins, entry.state, best.state);
            best.rank = select_unpredictable(wins, entry.rank, best.rank);
        }
        Some(best)
    }
}

impl<S: Copy, F: Step<S>, P: Cut<S>, K: Copy + PartialOrd, T: Fn(S) -> K> Writer
    for Fill<'_, S, F, P, T>
{
    type A = [Entry<S>];
    type B = ();
    type Output = ();

    #[inline(always)]
    fn write(self, out: &mut [Entry<S>], (): &mut ()) {
        if const { may_be_absent::<P>() } && self.problem.prune.is_none() {
            self.fill(out, |_| false);
        } else {
            self.fill(out, |state| self.problem.cuts(state, self.position));
        }
    }
}
