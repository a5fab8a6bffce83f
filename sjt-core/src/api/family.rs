//! What permutations and arrangements offer alike, written once on top of their `fold`.

use super::error::Error;

pub fn check_items(expected: usize, found: usize) -> Result<(), Error> {
    check_table(1, expected, found)
}

pub fn check_table(rows: u64, width: usize, found: usize) -> Result<(), Error> {
    match u128::from(rows) * width as u128 {
        expected if expected == found as u128 => Ok(()),
        expected => Err(Error::WrongLength { expected, found }),
    }
}

/// For a set with `fold`, `own` and `is_earlier`.
macro_rules! shared_methods {
    ($borrowed:ty, $owned:ty) => {
        /// How many of them `accept` accepts. [`len`](Self::len) counts them all.
        pub fn count(self, mut accept: impl FnMut(&$borrowed) -> bool) -> u64 {
            self.fold(
                0,
                #[inline(always)]
                |count, p| *count += u64::from(accept(p)),
            )
        }

        /// The least `key`, and the first in dictionary order that has it. A key that holds a NaN,
        /// as `Some(NaN)` does, is passed over. For a cost that is built up from left to right,
        /// [`scan`](crate::scan()) is far faster.
        pub fn min_by_key<K: PartialOrd>(
            self,
            mut key: impl FnMut(&$borrowed) -> K,
        ) -> Option<(K, $owned)> {
            self.fold(
                None,
                #[inline(always)]
                |best, p| self.offer(best, key(p), p.as_ref()),
            )
        }

        /// As [`min_by_key`](Self::min_by_key), for the greatest.
        pub fn max_by_key<K: PartialOrd>(
            self,
            mut key: impl FnMut(&$borrowed) -> K,
        ) -> Option<(K, $owned)> {
            self.min_by_key(
                #[inline(always)]
                |p| std::cmp::Reverse(key(p)),
            )
            .map(|(key, p)| (key.0, p))
        }

        #[inline(always)]
        pub(crate) fn offer<K: PartialOrd>(
            &self,
            best: &mut Option<(K, $owned)>,
            key: K,
            p: &[u8],
        ) {
            if crate::order::least::beats(&key, best, |holder| self.is_earlier(p, holder.as_ref()))
            {
                *best = Some((key, self.own(p)));
            }
        }
    };
}
pub(super) use shared_methods;

/// The same for a parallel job with `fold` and a field `set`.
macro_rules! shared_parallel_methods {
    ($borrowed:ty, $owned:ty) => {
        /// Calls `visit` with each.
        pub fn for_each(self, visit: impl Fn(&$borrowed) + Sync) -> Result<Outcome<()>, Error> {
            self.fold(
                || (),
                #[inline(always)]
                |(), p| visit(p),
                |(), ()| (),
            )
        }

        /// How many of them `accept` accepts.
        pub fn count(
            self,
            accept: impl Fn(&$borrowed) -> bool + Sync,
        ) -> Result<Outcome<u64>, Error> {
            self.fold(
                || 0,
                #[inline(always)]
                |count, p| *count += u64::from(accept(p)),
                |a, b| a + b,
            )
        }

        /// The least `key`, and the first in dictionary order that has it, at any thread count. A
        /// key that holds a NaN is passed over.
        pub fn min_by_key<K: PartialOrd + Send>(
            self,
            key: impl Fn(&$borrowed) -> K + Sync,
        ) -> Result<Outcome<Option<(K, $owned)>>, Error> {
            let set = self.set;
            self.fold(
                || None,
                #[inline(always)]
                |best, p| set.offer(best, key(p), p.as_ref()),
                |a, b| {
                    crate::order::least::better(a, b, |a, b| set.is_earlier(a.as_ref(), b.as_ref()))
                },
            )
        }

        /// As [`min_by_key`](Self::min_by_key), for the greatest.
        pub fn max_by_key<K: PartialOrd + Send>(
            self,
            key: impl Fn(&$borrowed) -> K + Sync,
        ) -> Result<Outcome<Option<(K, $owned)>>, Error> {
            let outcome = self.min_by_key(
                #[inline(always)]
                |p| std::cmp::Reverse(key(p)),
            )?;
            Ok(outcome.map(|best| best.map(|(key, p)| (key.0, p))))
        }
    };
}
pub(super) use shared_parallel_methods;
