//! Several of the least keys with their arrangements, by the rule for ties and NaN in `best`.
//!
//! A newcomer is compared with one entry only, the *threshold*. Those that pass are kept unsorted
//! until there are twice as many as wanted, and sorting them then lowers the threshold.

use std::cmp::Ordering;

use super::best::{beats, is_ordered};

#[derive(Clone, Copy)]
pub enum Wanted {
    First(usize),
    /// All that share the least key.
    AllBest,
}

/// The bytes that the system would not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refused(pub u128);

#[inline(always)]
pub fn make_room<T>(all: &mut Vec<T>, more: usize) -> Result<(), Refused> {
    all.try_reserve(more).map_err(|_| {
        let len: u128 = (all.len() as u128 + more as u128).max(2 * all.capacity() as u128);
        Refused(len * size_of::<T>() as u128)
    })
}

pub struct BestK<K, T> {
    wanted: Wanted,
    entries: Vec<(K, T)>,
    /// The index of the threshold, which may lie past the end.
    threshold: usize,
    /// Among ties, it holds only until a lower key comes.
    refused: Option<Refused>,
}

impl<K: PartialOrd, T> BestK<K, T> {
    pub fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            entries: Vec::new(),
            refused: None,
            threshold: match wanted {
                Wanted::First(count) => count.saturating_sub(1),
                Wanted::AllBest => 0,
            },
        }
    }

    /// No greater key is admitted.
    #[inline(always)]
    pub fn threshold(&self) -> Option<&K> {
        self.entries.get(self.threshold).map(|entry| &entry.0)
    }

    /// Whether a newcomer with `key` could belong. `is_earlier` says if it precedes an arrangement
    /// that is held.
    #[inline(always)]
    pub fn admits(&self, key: &K, is_earlier: impl FnOnce(&T) -> bool) -> bool {
        match self.entries.get(self.threshold) {
            None => {
                !matches!(self.wanted, Wanted::First(0))
                    && self.refused.is_none()
                    && is_ordered(key)
            }
            threshold => beats(key, threshold, |arrangement| {
                self.refused.is_none()
                    && (matches!(self.wanted, Wanted::AllBest) || is_earlier(arrangement))
            }),
        }
    }

    /// Adds an entry that `admits` has passed.
    #[inline(never)]
    pub fn push(&mut self, key: K, arrangement: T, is_earlier: impl Fn(&T, &T) -> bool) {
        if matches!(self.wanted, Wanted::AllBest)
            && self.threshold().is_some_and(|best| key < *best)
        {
            self.entries.clear();
            self.refused = None;
        }
        if let Err(refused) = make_room(&mut self.entries, 1) {
            return self.give_up(refused);
        }
        self.entries.push((key, arrangement));
        if let Wanted::First(count) = self.wanted
            && [count, count.saturating_mul(2)].contains(&self.entries.len())
        {
            self.sort_and_truncate(is_earlier);
        }
    }

    /// Of ties it keeps one, for its key.
    fn give_up(&mut self, refused: Refused) {
        self.entries
            .truncate(matches!(self.wanted, Wanted::AllBest).into());
        self.entries.shrink_to_fit();
        self.refused = Some(refused);
    }

    pub fn merge(mut self, other: Self, is_earlier: impl Fn(&T, &T) -> bool + Copy) -> Self {
        let is_outdone = || matches!((self.threshold(), other.threshold()), (Some(ours), Some(theirs)) if ours < theirs);
        let refused: Option<Refused> = other.refused.filter(|_| !is_outdone());
        for (key, arrangement) in other.entries {
            if self.admits(&key, |threshold| is_earlier(&arrangement, threshold)) {
                self.push(key, arrangement, is_earlier);
            }
        }
        refused
            .into_iter()
            .for_each(|refused| self.give_up(refused));
        self
    }

    /// The best first.
    pub fn into_sorted(
        mut self,
        is_earlier: impl Fn(&T, &T) -> bool,
    ) -> Result<Vec<(K, T)>, Refused> {
        self.sort_and_truncate(is_earlier);
        self.refused.map_or(Ok(self.entries), Err)
    }

    fn sort_and_truncate(&mut self, is_earlier: impl Fn(&T, &T) -> bool) {
        self.entries.sort_unstable_by(|a, b| {
            let by_key: Ordering = a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal);
            by_key.then_with(|| is_earlier(&b.1, &a.1).cmp(&is_earlier(&a.1, &b.1)))
        });
        if let Wanted::First(count) = self.wanted {
            self.entries.truncate(count);
        }
    }
}
