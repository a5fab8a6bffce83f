//! All that share the least key. There may be millions, so those of one lane are stored together,
//! and sorted and decoded as one.

use super::best_keys::BestKeys;
use crate::order::best::is_ordered;
use crate::order::best_k::{Refused, make_room};
use crate::scan::block::endings::ENDINGS;

/// Ties whose ranks lie close together. More than one means the endings of a lane.
#[derive(Clone, Copy)]
pub struct Run {
    pub rank: u64,
    /// Bit i stands for that rank plus i.
    pub members: u32,
    /// The index of the first member's key.
    pub keys: usize,
}

pub struct Ties<K> {
    least: Option<K>,
    /// Keys that are equal may still differ, as 0.0 and -0.0 do, so each tie has its own.
    keys: Vec<K>,
    runs: Vec<Run>,
    /// It holds only until a lower key comes.
    refused: Option<Refused>,
}

impl<K: Copy + PartialOrd> Ties<K> {
    pub fn new() -> Self {
        Self {
            least: None,
            keys: Vec::new(),
            runs: Vec::new(),
            refused: None,
        }
    }

    /// The keys, and the runs in order of rank.
    pub fn into_sorted(mut self) -> Result<(Vec<K>, Vec<Run>), Refused> {
        self.runs.sort_unstable_by_key(|run| run.rank);
        self.refused.map_or(Ok((self.keys, self.runs)), Err)
    }

    /// Drops all that it holds, if `key` is lower.
    #[inline(always)]
    fn lower_to(&mut self, key: K) {
        if self.least.is_none_or(|least| key < least) && is_ordered(&key) {
            (self.least, self.refused) = (Some(key), None);
            self.keys.clear();
            self.runs.clear();
        }
    }

    #[inline(always)]
    fn has_room_for(&mut self, keys: usize, runs: usize) -> bool {
        if self.refused.is_none()
            && let Err(refused) =
                make_room(&mut self.keys, keys).and(make_room(&mut self.runs, runs))
        {
            (self.keys, self.runs, self.refused) = (Vec::new(), Vec::new(), Some(refused));
        }
        self.refused.is_none()
    }
}

impl<K: Copy + PartialOrd> BestKeys for Ties<K> {
    type Key = K;
    const HOLDS_ONE: bool = false;
    const TAKES_MANY: bool = true;

    #[inline(always)]
    fn threshold(&self) -> Option<K> {
        self.least
    }

    #[inline(always)]
    fn admits(&self, key: &K, _: impl Fn() -> u64) -> bool {
        let passes = |least: K| *key < least || *key <= least && self.refused.is_none();
        self.least.is_none_or(passes) && is_ordered(key)
    }

    #[inline(always)]
    fn offer(&mut self, key: K, rank: impl Fn() -> u64) {
        self.lower_to(key);
        if self.admits(&key, &rank) && self.has_room_for(1, 1) {
            let (rank, keys) = (rank(), self.keys.len());
            self.runs.push(Run {
                rank,
                members: 1,
                keys,
            });
            self.keys.push(key);
        }
    }

    /// No branch depends on a tie, since none could be predicted.
    #[inline(always)]
    fn offer_endings(&mut self, mut keys: [K; ENDINGS], rank: u64) {
        keys.iter().for_each(|&key| self.lower_to(key));
        let (Some(least), true) = (self.least, self.has_room_for(ENDINGS, 1)) else {
            return;
        };
        let (mut members, mut count) = (0_u32, 0_usize);
        for number in 0..ENDINGS {
            let key: K = keys[number];
            let ties: bool = (key <= least) & is_ordered(&key);
            keys[count] = key;
            (members, count) = (
                members | u32::from(ties) << number,
                count + usize::from(ties),
            );
        }
        let first: usize = self.keys.len();
        self.runs.push(Run {
            rank,
            members,
            keys: first,
        });
        self.keys.extend(keys);
        self.keys.truncate(first + count);
    }

    fn join(mut self, other: Self) -> Self {
        other
            .least
            .into_iter()
            .for_each(|least| self.lower_to(least));
        if other.least.is_some_and(|least| self.admits(&least, || 0)) {
            self.refused = other.refused;
            if self.has_room_for(other.keys.len(), other.runs.len()) {
                let moved = |run: &Run| Run {
                    keys: run.keys + self.keys.len(),
                    ..*run
                };
                self.runs.extend(other.runs.iter().map(moved));
                self.keys.extend(other.keys);
            }
        }
        self
    }
}
