//! Scores every permutation through a step function, without building any.
//!
//! Ranks are in dictionary order, so a range of them is a few *subtrees*: a prefix with all its
//! completions. A subtree with 9 to 12 elements left goes to `lanes`, which is vectorised. Smaller
//! ones, and all of a scan that prunes, go to `frontier`.

pub mod cuts;
mod endings;
mod exact;
mod frontier;
pub mod goals;
mod heads;
pub mod histogram;
mod lanes;
pub mod least;
pub mod podium;
pub mod sum;

use std::array::from_fn;
use std::ops::Range;

use crate::isa::backend::Backend;
use crate::order::odometer::Padded;
use crate::order::{FACTORIALS, MAX_N};
use cuts::{Cut, Pointers};
use goals::Goal;

/// `step(state, position, previous, element)`.
pub trait Step<S>: Fn(S, usize, Option<usize>, usize) -> S {}

impl<S, F: Fn(S, usize, Option<usize>, usize) -> S> Step<S> for F {}

/// Where a range is best cut: between subtrees, the largest first.
pub const GRAINS: [u64; MAX_N + 1] = {
    let mut grains: [u64; MAX_N + 1] = FACTORIALS;
    let mut i: usize = 0;
    while i <= MAX_N {
        grains[i] = FACTORIALS[MAX_N - i];
        i += 1;
    }
    grains
};

pub struct Problem<'a, S, F, P> {
    pub n: usize,
    pub start: S,
    pub step: &'a F,
    pub prune: Option<&'a P>,
    /// More cuts, if there is a `prune`. `cuts` leaves them out, to keep calls from the hot loop.
    pub earlier: &'a Pointers<S>,
    pub backend: Backend,
    /// All ranks of the job, and not one chunk of it.
    pub job: Range<u64>,
}

/// The first `len` of `elements`, and the state after them. The other elements follow, rising.
#[derive(Clone, Copy)]
struct Prefix<S> {
    elements: Padded,
    len: usize,
    state: S,
}

impl<S> Prefix<S> {
    fn last(&self) -> Option<usize> {
        Some(self.elements[self.len.checked_sub(1)?].into())
    }
}

/// One thread's goal and buffers.
pub struct Worker<S, G> {
    pub goal: G,
    frontier: frontier::Frontier<S>,
    lanes: lanes::Lanes<S>,
}

impl<S, G> Worker<S, G> {
    pub fn new(goal: G) -> Self {
        Self {
            goal,
            frontier: frontier::Frontier::new(),
            lanes: lanes::Lanes::new(),
        }
    }
}

/// The ranks of the subtree with `left` elements to go that holds rank `at`.
fn subtree(at: u64, left: usize) -> Range<u64> {
    let start: u64 = at - at % FACTORIALS[left];
    start..start + FACTORIALS[left]
}

/// The most elements, up to `most`, left in a subtree that holds `at` and lies within `ranks`.
fn largest_within(ranks: &Range<u64>, at: u64, most: usize) -> usize {
    let fits = |&left: &usize| {
        ranks.start <= subtree(at, left).start && subtree(at, left).end <= ranks.end
    };
    (0..=most).rev().find(fits).unwrap_or(0)
}

impl<S: Copy, F: Step<S>, P: Cut<S>> Problem<'_, S, F, P> {
    /// Scores the start of `chunk` until `stop` says so, and returns the rank that was reached.
    /// Within a subtree that goes to the lanes, ranks are only indices of its blocks.
    pub fn run<G: Goal<S>>(
        &self,
        mut worker: Worker<S, G>,
        chunk: Range<u64>,
        stop: &dyn Fn() -> bool,
    ) -> (Worker<S, G>, u64) {
        let mut at: u64 = chunk.start;
        worker.goal.share();
        while at < chunk.end {
            let prunes: bool = G::BOUNDS || self.prune.is_some();
            let tile: usize = largest_within(&self.job, at, self.n.min(heads::MAX_LEFT));
            let in_lanes: bool = !prunes && tile >= heads::MIN_LEFT;
            let left: usize = if in_lanes {
                tile
            } else {
                largest_within(&(at..chunk.end), at, if prunes { self.n } else { tile })
            };
            let ranks: Range<u64> = subtree(at, left);
            let end: u64 = ranks.end.min(chunk.end);
            at = match self.prefix(at, self.n - left, &worker.goal) {
                Err(cut_at) => subtree(at, self.n - cut_at).end,
                Ok(prefix) if !G::BOUNDS && in_lanes => {
                    let reached: u64;
                    (worker.goal, reached) = worker.lanes.run(
                        self,
                        &prefix,
                        at - ranks.start..end - ranks.start,
                        worker.goal,
                        stop,
                    );
                    ranks.start + reached
                }
                Ok(prefix) => {
                    ranks.start + worker.frontier.run(self, &prefix, &mut worker.goal, stop)
                }
            };
            if at < end || stop() {
                break;
            }
        }
        worker.goal.share();
        (worker, at.min(chunk.end))
    }

    /// Whether the prefix that ends at `position` in `state` is cut off.
    #[inline(always)]
    fn cuts(&self, goal: &impl Goal<S>, state: S, position: usize) -> bool {
        self.prune.is_some_and(|prune| prune.cuts(state, position))
            | goal.rules_out(state, position)
    }

    /// The first `len` elements of the permutation at `rank`, or else the length at which it is cut.
    fn prefix(&self, rank: u64, len: usize, goal: &impl Goal<S>) -> Result<Prefix<S>, usize> {
        let elements: Padded = from_fn(|i| if i < self.n { i as u8 } else { 0 });
        let mut prefix = Prefix {
            elements,
            len: 0,
            state: self.start,
        };
        for position in 0..len {
            let left: usize = self.n - position;
            let choice = (rank / FACTORIALS[left - 1] % left as u64) as usize;
            prefix.elements[position..=position + choice].rotate_right(1);
            prefix.state = (self.step)(
                prefix.state,
                position,
                prefix.last(),
                prefix.elements[position].into(),
            );
            prefix.len += 1;
            if self.cuts(goal, prefix.state, position) || self.earlier.cuts(prefix.state, position)
            {
                return Err(prefix.len);
            }
        }
        Ok(prefix)
    }
}
