//! The digest: a non-linear mix of each whole permutation, then a wrapping sum. Plain sums and
//! XORs cancel over all n!. Stored results depend on this function: it must never change.

use sjt_core::{Rows, Visitor, Words};

use super::consume::{Consume, Tallied};
use super::element::Element;
use crate::tally::Tally;

/// The fractional bits of the golden ratio and of the square root of 2. Both are odd.
const KEY: u64 = 0x9e37_79b9_7f4a_7c15;
const THIRD_WORD: u64 = 0x6a09_e667_f3bc_c909;

/// Up to n = 16 a permutation packs into one word without loss. Two rounds then multiply its halves.
/// It is the same code for a `u64` and for a vector.
#[inline(always)]
fn mix<W: Words>(packed: W) -> W {
    let keyed: W = packed.xor(packed.fill(KEY));
    let once: W = keyed.mul_low(keyed.shift_right(32));
    once.mul_low(once.shift_right(32))
}

#[derive(Default)]
pub struct Digest {
    lanes: [u64; 8],
    scalar: Tally,
}

impl Digest {
    #[inline(always)]
    pub(super) fn add<W: Words>(&mut self, packed: W, lanes: usize) {
        mix(packed).add_to(&mut self.lanes);
        self.scalar.seen += lanes as u64;
    }

    #[inline(always)]
    pub(super) fn add_one(&mut self, packed: u64) {
        self.scalar = self.scalar.plus(Tally {
            seen: 1,
            value: mix(packed),
        });
    }
}

impl Visitor for Digest {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        self.add(rows.packed(), R::LANES);
    }
}

impl Consume for Digest {
    const READS_PACKED: bool = true;

    #[inline(always)]
    fn take<E: Element>(&mut self, permutation: &[E]) {
        let low: u64 = E::word(permutation, 0) ^ E::word(permutation, 2).wrapping_mul(THIRD_WORD);
        self.add_one(low ^ E::word(permutation, 1) << 4);
    }

    #[inline(always)]
    fn take_packed<E: Element>(&mut self, _: &[E], word: u64) {
        self.add_one(word);
    }

    #[inline(always)]
    fn take_leading<E: Element>(&mut self, elements: &[E], n: usize) {
        if !(1..=16).contains(&n) {
            return self.take(&elements[..n]);
        }
        let mask: u128 = u128::MAX >> (128 - 8 * n);
        let [low, high] = [E::word(&elements[..16], 0), E::word(&elements[..16], 1)];
        self.add_one((low & mask as u64) ^ (high & (mask >> 64) as u64) << 4);
    }
}

impl Tallied for Digest {
    #[inline(always)]
    fn tally(self) -> Tally {
        self.scalar.plus(Tally {
            seen: 0,
            value: self.lanes.into_iter().fold(0, u64::wrapping_add),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    fn digest(set: &[Vec<u8>]) -> u64 {
        let mut sink = Digest::default();
        set.iter().for_each(|p| sink.take(p));
        sink.tally().value
    }

    #[test]
    fn catches_a_dropped_a_repeated_and_a_corrupted_permutation() {
        let mut rng = fastrand::Rng::with_seed(3);
        for n in (6..=20).cycle().take(600) {
            let set: Vec<Vec<u8>> = (0..n as u8).permutations(n).take(60).collect();
            let (good, victim, position) = (digest(&set), rng.usize(0..59), rng.usize(0..n));
            let changed = |change: &dyn Fn(&mut Vec<Vec<u8>>)| {
                let mut set = set.clone();
                change(&mut set);
                digest(&set)
            };
            assert_eq!(changed(&|set| set.reverse()), good, "order does not matter");
            assert_ne!(changed(&|set| _ = set.remove(victim)), good);
            assert_ne!(changed(&|set| set.push(set[victim].clone())), good);
            assert_ne!(changed(&|set| set[victim] = set[victim + 1].clone()), good);
            assert_ne!(changed(&|set| set[victim][position] ^= 1), good);
            assert_ne!(
                changed(&|set| set[victim].swap(position, (position + 1) % n)),
                good
            );
        }
    }

    #[test]
    fn catches_halves_exchanged_between_two_permutations() {
        let (a, b): (Vec<u8>, Vec<u8>) = ((0..16).collect(), (0..16).rev().collect());
        let crossed = [[&a[..8], &b[8..]].concat(), [&b[..8], &a[8..]].concat()];
        assert_ne!(digest(&crossed), digest(&[a, b]));
    }
}
