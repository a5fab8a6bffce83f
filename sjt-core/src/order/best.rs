//! The least key and its arrangement, with one rule for ties and for NaN wherever it is asked for.

use std::cmp::Ordering;

/// The end of an order that is wanted.
pub const LEAST: bool = false;
pub const GREATEST: bool = true;

/// A key that compares so that the wanted end is the least.
#[derive(Clone, Copy, PartialEq)]
pub struct Ranked<K, const END: bool>(pub K);

impl<K, const END: bool> Ranked<K, END> {
    #[inline(always)]
    fn sides<'a>(&'a self, other: &'a Self) -> (&'a K, &'a K) {
        match END {
            LEAST => (&self.0, &other.0),
            GREATEST => (&other.0, &self.0),
        }
    }
}

/// The key's own `<`, `<=` and `>` vectorise, where those made from `partial_cmp` may not.
impl<K: PartialOrd, const END: bool> PartialOrd for Ranked<K, END> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = self.sides(other);
        a.partial_cmp(b)
    }

    #[inline(always)]
    fn lt(&self, other: &Self) -> bool {
        let (a, b) = self.sides(other);
        a < b
    }

    #[inline(always)]
    fn le(&self, other: &Self) -> bool {
        let (a, b) = self.sides(other);
        a <= b
    }

    #[inline(always)]
    fn gt(&self, other: &Self) -> bool {
        other.lt(self)
    }
}

/// Whether `key` equals itself. A key that holds a NaN does not, though `Some(NaN)` or `(1, NaN)`
/// still compares with some others.
#[inline(always)]
pub fn is_ordered<K: PartialOrd>(key: &K) -> bool {
    key.partial_cmp(key).is_some()
}

/// Whether `key` beats `best`. Of equal keys the first in dictionary order wins: `is_earlier` says
/// if that is the newcomer. A key that holds a NaN never wins.
#[inline(always)]
pub fn beats<K: PartialOrd, T>(
    key: &K,
    best: Option<&(K, T)>,
    is_earlier: impl FnOnce(&T) -> bool,
) -> bool {
    match best {
        None => is_ordered(key),
        Some((least, holder)) => {
            key <= least
                && is_ordered(key)
                && (key.partial_cmp(least) == Some(Ordering::Less) || is_earlier(holder))
        }
    }
}

/// The better of two, where `is_earlier` orders their arrangements.
pub fn better<K: PartialOrd, T>(
    a: Option<(K, T)>,
    b: Option<(K, T)>,
    is_earlier: impl FnOnce(&T, &T) -> bool,
) -> Option<(K, T)> {
    match b {
        Some((key, holder)) if beats(&key, a.as_ref(), |other| is_earlier(&holder, other)) => {
            Some((key, holder))
        }
        _ => a,
    }
}
