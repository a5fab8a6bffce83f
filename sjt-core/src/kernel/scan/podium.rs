//! What holds the best permutations so far: one of them, or several.

use crate::order::best::{beats, better};
use crate::order::leaders::Leaders;
use crate::order::odometer::Padded;

pub trait Podium {
    type Key;
    const HOLDS_ONE: bool;

    /// No greater key is admitted.
    fn bar(&self) -> Option<Self::Key>;
    fn admits(&self, key: &Self::Key, permutation: impl Fn() -> Padded) -> bool;
    fn offer(&mut self, key: Self::Key, permutation: impl Fn() -> Padded);
    fn join(self, other: Self) -> Self;
}

pub type Best<K> = Option<(K, Padded)>;

impl<K: Copy + PartialOrd> Podium for Best<K> {
    type Key = K;
    const HOLDS_ONE: bool = true;

    #[inline(always)]
    fn bar(&self) -> Option<K> {
        self.as_ref().map(|best| best.0)
    }

    #[inline(always)]
    fn admits(&self, key: &K, permutation: impl Fn() -> Padded) -> bool {
        beats(key, self.as_ref(), |holder| permutation() < *holder)
    }

    #[inline(always)]
    fn offer(&mut self, key: K, permutation: impl Fn() -> Padded) {
        if self.admits(&key, &permutation) {
            *self = Some((key, permutation()));
        }
    }

    fn join(self, other: Self) -> Self {
        better(self, other, PartialOrd::lt)
    }
}

impl<K: Copy + PartialOrd> Podium for Leaders<K, Padded> {
    type Key = K;
    const HOLDS_ONE: bool = false;

    #[inline(always)]
    fn bar(&self) -> Option<K> {
        Leaders::bar(self).copied()
    }

    #[inline(always)]
    fn admits(&self, key: &K, permutation: impl Fn() -> Padded) -> bool {
        Leaders::admits(self, key, |holder| permutation() < *holder)
    }

    #[inline(always)]
    fn offer(&mut self, key: K, permutation: impl Fn() -> Padded) {
        if Podium::admits(self, &key, &permutation) {
            self.push(key, permutation(), PartialOrd::lt);
        }
    }

    fn join(self, other: Self) -> Self {
        self.merge(other, PartialOrd::lt)
    }
}
