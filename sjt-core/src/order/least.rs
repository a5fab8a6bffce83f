//! The least key and its arrangement, with one rule for ties and for NaN wherever it is asked for.

use std::cmp::Ordering;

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
    best: &Option<(K, T)>,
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
        Some((key, holder)) if beats(&key, &a, |other| is_earlier(&holder, other)) => {
            Some((key, holder))
        }
        _ => a,
    }
}
