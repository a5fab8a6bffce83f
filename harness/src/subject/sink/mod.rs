//! What is done with each permutation. Every algorithm gets the same sinks.

mod derangements;
mod digest;
pub mod expected;
mod observe;

use sjt_core::__private::{Twins, Vector};
use sjt_core::Visitor;

use super::isa::in_a_register;
pub use derangements::Derangements;
pub use digest::{Digest, DigestThroughMemory};
#[cfg(target_arch = "x86_64")]
pub use observe::LastOnly;
pub use observe::Observe;

/// What a sink saw. Tallies of disjoint ranges add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub seen: u64,
    pub value: u64,
}

impl Tally {
    pub fn plus(self, other: Self) -> Self {
        Self {
            seen: self.seen + other.seen,
            value: self.value.wrapping_add(other.value),
        }
    }
}

/// How a scalar algorithm stores an element.
pub trait Element: Copy + From<u8> + Into<u32> {
    /// One store and not two.
    fn store_pair(pair: &mut [Self], first: Self, second: Self);

    /// Elements 8 * index onward as a little-endian word, padded with zeros.
    #[inline(always)]
    fn word(elements: &[Self], index: usize) -> u64 {
        let part = elements.iter().skip(8 * index).take(8).enumerate();
        part.fold(0, |word, (i, &element)| {
            word | u64::from(element.into()) << (8 * i)
        })
    }
}

impl Element for u32 {
    #[inline(always)]
    fn store_pair(pair: &mut [u32], first: u32, second: u32) {
        let both: u64 = in_a_register(u64::from(first) | u64::from(second) << 32);
        (pair[0], pair[1]) = (both as u32, (both >> 32) as u32);
    }
}

impl Element for u8 {
    #[inline(always)]
    fn store_pair(pair: &mut [u8], first: u8, second: u8) {
        pair.copy_from_slice(&(u16::from(first) | u16::from(second) << 8).to_le_bytes());
    }

    /// One load a word: a short last word is read overlapping the one before.
    #[inline(always)]
    fn word(elements: &[u8], index: usize) -> u64 {
        let end: usize = elements.len().min(8 * index + 8);
        match elements[..end].last_chunk() {
            _ if end <= 8 * index => 0,
            Some(&bytes) => u64::from_le_bytes(bytes) >> (8 * (8 * index + 8 - end)),
            None => elements
                .iter()
                .rev()
                .fold(0, |word, &byte| word << 8 | u64::from(byte)),
        }
    }
}

/// A sink's code, for permutations in memory; `Visitor` is the same for registers.
#[cfg_attr(
    not(target_arch = "x86_64"),
    allow(dead_code, reason = "rungs are the paper's, on x86-64")
)]
pub trait Consume: Visitor + Default {
    /// Whether it reads the elements.
    const READS: bool = true;

    fn take<E: Element>(&mut self, permutation: &[E]);
    fn tally(self) -> Tally;

    /// The first n of `elements`, for an n known only at run time. Zeros follow them, which a sink
    /// may read to spare itself a loop.
    #[inline(always)]
    fn take_leading<E: Element>(&mut self, elements: &[E], n: usize) {
        self.take(&elements[..n]);
    }

    /// Two rungs of the paper's ladder.
    #[inline(always)]
    fn two_rungs<V: Vector>(&mut self, first: V, second: V, _is_last: bool) {
        self.visit(Twins(first, second));
    }

    /// The last rung of a ladder that has an odd number.
    fn last_rung<V: Vector>(&mut self, rung: V);
}

/// `value` of each permutation in one register, and zero in the words that are left over.
#[inline(always)]
fn of_one<V: Vector>(rung: V, value: impl Fn([V; 2]) -> V) -> V {
    value(rung.unzip(rung)).and(rung.splat(&u128::from(u64::MAX).to_le_bytes()))
}
