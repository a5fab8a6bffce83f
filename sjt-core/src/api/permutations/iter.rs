//! The canonical-order iterator.

use std::array::from_fn;
use std::iter::FusedIterator;
use std::ops::Range;

use super::Permutations;
use super::size::Size;
use crate::order::MAX_N;
use crate::order::odometer::{Odometer, Padded};

/// A permutation as little-endian words. Bytes swapped in memory and then copied out would stall
/// store forwarding on every item; words stay in registers.
type Words = [u64; MAX_N.div_ceil(8)];

/// Entry i selects byte i.
static BYTES: [Words; 33] = {
    let mut bytes: [Words; 33] = [[0; _]; _];
    let mut i: usize = 0;
    while i < MAX_N {
        bytes[i][i / 8] = 0xff << (i % 8 * 8);
        i += 1;
    }
    bytes
};

#[inline(always)]
fn byte_up([a, b, c]: Words) -> Words {
    [a << 8, b << 8 | a >> 56, c << 8 | b >> 56]
}

#[inline(always)]
fn byte_down([a, b, c]: Words) -> Words {
    [a >> 8 | b << 56, b >> 8 | c << 56, c >> 8]
}

/// One end of the iterator, on the item that it yields next.
#[derive(Clone, Debug)]
struct End {
    odometer: Odometer,
    words: Words,
    /// For the swaps left in this sweep, byte i is the XOR of the two elements that swap i
    /// exchanges. The second is the same, a byte up.
    differences: [Words; 2],
}

impl End {
    fn at(n: usize, rank: u64, backward: bool) -> Self {
        let (mut odometer, elements) = Odometer::at(n, rank);
        if backward {
            odometer.reverse();
        }
        let words: Words = from_fn(|w| u64::from_le_bytes(elements.as_chunks().0[w]));
        let mut end: Self = Self {
            odometer,
            words,
            differences: [[0; _]; 2],
        };
        end.begin_sweep(n);
        end
    }

    /// Passes `skipped` items, which leads to `rank`.
    #[inline(always)]
    fn skip(&mut self, n: usize, skipped: usize, rank: u64, backward: bool) {
        // Decoding a rank takes a little longer than a step for each element.
        if skipped <= n {
            (0..skipped).for_each(|_| _ = self.take(n));
        } else {
            *self = Self::at(n, rank, backward);
        }
    }

    #[inline(always)]
    fn begin_sweep(&mut self, n: usize) {
        let largest: u64 = u64::from_le_bytes([n.saturating_sub(1) as u8; 8]);
        let passed: Words = self.words.map(|word| word ^ largest);
        self.differences = if self.odometer.sweeps_leftward() {
            [passed, byte_up(passed)]
        } else {
            [byte_down(passed), passed]
        };
    }

    #[inline(always)]
    fn take(&mut self, n: usize) -> Padded {
        let mut elements: Padded = [0; _];
        for (chunk, word) in elements.as_chunks_mut().0.iter_mut().zip(self.words) {
            *chunk = word.to_le_bytes();
        }
        if let Some(i) = self.odometer.sweep(n) {
            self.exchange(n, i, self.differences);
        } else if let Some(i) = self.odometer.carry(n) {
            let next: Words = byte_down(self.words);
            let neighbours: Words = from_fn(|w| self.words[w] ^ next[w]);
            self.exchange(n, i, [neighbours, byte_up(neighbours)]);
            self.begin_sweep(n);
        }
        elements
    }

    #[inline(always)]
    fn exchange(&mut self, n: usize, i: usize, [low, high]: [Words; 2]) {
        let (left, right) = (&BYTES[i % 32], &BYTES[i % 32 + 1]);
        self.words = from_fn(|w| match w * 8 < n {
            true => self.words[w] ^ (low[w] & left[w] | high[w] & right[w]),
            false => 0,
        });
    }
}

/// The permutations in canonical order, by value. See
/// [`Permutations::iter`](crate::Permutations::iter).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Iter<S> {
    size: S,
    ranks: Range<u64>,
    front: End,
    back: End,
}

impl<S: Size> Iter<S> {
    #[inline]
    pub(crate) fn new(size: S, ranks: Range<u64>) -> Self {
        let last: u64 = ranks.end.saturating_sub(1);
        Self {
            size,
            front: End::at(size.n(), ranks.start.min(last), false),
            back: End::at(size.n(), last, true),
            ranks,
        }
    }
}

impl<S: Size> Iterator for Iter<S> {
    type Item = S::Owned;

    #[inline(always)]
    fn next(&mut self) -> Option<S::Owned> {
        self.ranks.next()?;
        Some(self.size.own(self.front.take(self.size.n())))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<S::Owned> {
        let rank: u64 = self.ranks.nth(skipped)?;
        self.front.skip(self.size.n(), skipped, rank, false);
        Some(self.size.own(self.front.take(self.size.n())))
    }

    fn count(self) -> usize {
        self.ranks.count()
    }

    fn last(mut self) -> Option<S::Owned> {
        self.next_back()
    }
}

impl<S: Size> DoubleEndedIterator for Iter<S> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<S::Owned> {
        self.ranks.next_back()?;
        Some(self.size.own(self.back.take(self.size.n())))
    }

    #[inline]
    fn nth_back(&mut self, skipped: usize) -> Option<S::Owned> {
        let rank: u64 = self.ranks.nth_back(skipped)?;
        self.back.skip(self.size.n(), skipped, rank, true);
        Some(self.size.own(self.back.take(self.size.n())))
    }
}

/// On a 32-bit target `len` panics beyond `usize::MAX` items;
/// [`Permutations::len`](crate::Permutations::len) never does.
impl<S: Size> ExactSizeIterator for Iter<S> {}

impl<S: Size> FusedIterator for Iter<S> {}

impl<S: Size> Permutations<S> {
    /// An iterator with an exact length, two ends, and an `nth` that steps to a near item and
    /// jumps to a far one.
    ///
    /// ```
    /// let mut all = sjt_core::permutations::<3>().iter();
    /// assert_eq!(all.len(), 6);
    /// assert_eq!(all.nth(2), Some([2, 0, 1]));
    /// assert_eq!(all.next_back(), Some([1, 0, 2]));
    /// ```
    #[inline]
    pub fn iter(&self) -> Iter<S> {
        Iter::new(self.size, self.ranks())
    }
}

impl<S: Size> IntoIterator for Permutations<S> {
    type Item = S::Owned;
    type IntoIter = Iter<S>;

    #[inline]
    fn into_iter(self) -> Iter<S> {
        self.iter()
    }
}

impl<S: Size> IntoIterator for &Permutations<S> {
    type Item = S::Owned;
    type IntoIter = Iter<S>;

    #[inline]
    fn into_iter(self) -> Iter<S> {
        self.iter()
    }
}
