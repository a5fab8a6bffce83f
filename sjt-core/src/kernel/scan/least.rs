//! The least keys and their permutations. A block keeps only each lane's least key, and a lane is
//! walked again if that could win.

use std::sync::{Mutex, PoisonError};

use super::Step;
use super::goals::{Block, Goal};
use super::heads::MAX_LANES;
use super::podium::{Best, Podium};
use crate::order::best::{beats, is_ordered};
use crate::order::odometer::Padded;

/// The bytes of a key, above which one for each lane is too much for the stack.
const LARGEST_IN_LANES: usize = 64;

pub struct Least<'a, P, T> {
    pub podium: P,
    pub key: &'a T,
}

impl<S: Copy, K: Copy + PartialOrd, P: Podium<Key = K>, T: Fn(S) -> K> Goal<S> for Least<'_, P, T> {
    #[inline(always)]
    fn leaf(&mut self, state: S, permutation: impl Fn() -> Padded) {
        self.podium.offer((self.key)(state), permutation);
    }

    #[inline(always)]
    fn block<F: Step<S>>(mut self, block: Block<'_, S, F>) -> Self {
        if const { size_of::<K>() > LARGEST_IN_LANES } {
            block.hand_leaves_to(&mut self);
            self
        } else {
            self.sift(block)
        }
    }
}

impl<K: Copy + PartialOrd, P: Podium<Key = K>, T> Least<'_, P, T> {
    #[inline(always)]
    fn sift<S: Copy, F: Step<S>>(mut self, block: Block<'_, S, F>) -> Self
    where
        T: Fn(S) -> K,
    {
        let key: &T = self.key;
        let any_key: K = key(block.endings.first(block.lanes[0]));
        let mut keys: [K; MAX_LANES] = [any_key; _];
        block.check_bounds();
        for (out, &state) in keys.iter_mut().zip(block.lanes) {
            let mut least: K = any_key;
            block.endings.each(
                state,
                #[inline(always)]
                |number, state| {
                    let key: K = key(state);
                    least =
                        if (number == 0) | (key < least) & is_ordered(&key) | !is_ordered(&least) {
                            key
                        } else {
                            least
                        };
                },
            );
            *out = least;
        }
        let lanes: usize = block.lanes.len().min(MAX_LANES);
        if self.podium.bar().is_none_or(
            #[inline(always)]
            |bar| {
                keys[..lanes]
                    .iter()
                    .fold(false, |any, key| any | (*key <= bar))
            },
        ) {
            // A copy: if `keys` itself were lent out, a store to it might change the user's tables.
            let copy: [K; MAX_LANES] = keys;
            self.walk_again(&block, &copy[..lanes]);
        }
        self
    }

    #[inline(never)]
    fn walk_again<S: Copy, F: Step<S>>(&mut self, block: &Block<'_, S, F>, keys: &[K])
    where
        T: Fn(S) -> K,
    {
        if P::HOLDS_ONE {
            let mut winner: Option<(K, usize)> = None;
            for (lane, key) in keys.iter().enumerate() {
                if beats(key, winner.as_ref(), |&other| {
                    block.orders[lane] < block.orders[other]
                }) {
                    winner = Some((*key, lane));
                }
            }
            if let Some((_, lane)) = winner {
                block.hand_lane_to(self, lane);
            }
            return;
        }
        for (lane, key) in keys.iter().enumerate() {
            if self.podium.admits(key, || block.permutation(lane, 0)) {
                block.hand_lane_to(self, lane);
            }
        }
    }
}

/// The same, with a lower bound on the key of any completion.
pub struct Bounded<'a, K, T, B> {
    pub least: Least<'a, Best<K>, T>,
    pub bound: &'a B,
    /// The least key that this thread has heard of.
    pub limit: Option<K>,
    pub shared: &'a Mutex<Option<K>>,
}

fn lower<K: Copy + PartialOrd>(a: Option<K>, b: Option<K>) -> Option<K> {
    if a.is_none() || b.is_some() && b < a {
        b
    } else {
        a
    }
}

impl<S: Copy, K: Copy + PartialOrd, T: Fn(S) -> K, B: Fn(S, usize) -> K> Goal<S>
    for Bounded<'_, K, T, B>
{
    const BOUNDS: bool = true;

    #[inline(always)]
    fn leaf(&mut self, state: S, permutation: impl Fn() -> Padded) {
        self.least.leaf(state, permutation);
        self.limit = lower(self.limit, self.least.podium.bar());
    }

    fn block<F: Step<S>>(self, _: Block<'_, S, F>) -> Self {
        unreachable!("a goal with bounds takes no blocks")
    }

    /// A prefix that could tie is kept, since it may come first in dictionary order. A bound that
    /// holds a NaN says nothing.
    #[inline(always)]
    fn rules_out(&self, state: S, position: usize) -> bool {
        self.limit.is_some_and(|limit| {
            let bound: K = (self.bound)(state, position);
            (bound > limit) & is_ordered(&bound)
        })
    }

    fn share(&mut self) {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        self.limit = lower(self.limit, *shared);
        *shared = self.limit;
    }
}
