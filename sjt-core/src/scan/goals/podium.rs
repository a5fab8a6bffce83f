//! What holds the best keys so far, with their ranks: one of them, or several.

use crate::order::best::{beats, better};
use crate::order::leaders::Leaders;

pub trait Podium {
    type Key;
    const HOLDS_ONE: bool;

    /// No greater key is admitted.
    fn bar(&self) -> Option<Self::Key>;
    fn admits(&self, key: &Self::Key, rank: impl Fn() -> u64) -> bool;
    fn offer(&mut self, key: Self::Key, rank: impl Fn() -> u64);
    fn join(self, other: Self) -> Self;
}

pub type Best<K> = Option<(K, u64)>;

impl<K: Copy + PartialOrd> Podium for Best<K> {
    type Key = K;
    const HOLDS_ONE: bool = true;

    #[inline(always)]
    fn bar(&self) -> Option<K> {
        self.as_ref().map(|best| best.0)
    }

    #[inline(always)]
    fn admits(&self, key: &K, rank: impl Fn() -> u64) -> bool {
        beats(key, self.as_ref(), |holder| rank() < *holder)
    }

    #[inline(always)]
    fn offer(&mut self, key: K, rank: impl Fn() -> u64) {
        if self.admits(&key, &rank) {
            *self = Some((key, rank()));
        }
    }

    fn join(self, other: Self) -> Self {
        better(self, other, PartialOrd::lt)
    }
}

impl<K: Copy + PartialOrd> Podium for Leaders<K, u64> {
    type Key = K;
    const HOLDS_ONE: bool = false;

    #[inline(always)]
    fn bar(&self) -> Option<K> {
        Leaders::bar(self).copied()
    }

    #[inline(always)]
    fn admits(&self, key: &K, rank: impl Fn() -> u64) -> bool {
        Leaders::admits(self, key, |holder| rank() < *holder)
    }

    #[inline(always)]
    fn offer(&mut self, key: K, rank: impl Fn() -> u64) {
        if Podium::admits(self, &key, &rank) {
            self.push(key, rank(), PartialOrd::lt);
        }
    }

    fn join(self, other: Self) -> Self {
        self.merge(other, PartialOrd::lt)
    }
}
