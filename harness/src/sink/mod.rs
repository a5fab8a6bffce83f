//! What is done with each permutation. Every algorithm gets the same sinks.

mod derangements;
mod digest;
pub mod expected;
mod observe;

use std::fmt;

use clap::ValueEnum;
use itertools::Itertools;
use sjt_core::__private::Vector;
use sjt_core::Visitor;

use crate::algorithm::Algorithm;
pub use derangements::Derangements;
pub use digest::{Digest, DigestThroughMemory};
#[cfg(target_arch = "x86_64")]
pub use observe::LastOnly;
pub use observe::Observe;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Sink {
    /// Force each permutation to exist, at no other cost
    Observe,
    /// An order-free, non-linear digest of all of them
    Digest,
    /// Count those with no element in its own place
    Derangements,
    /// Look only at the last of each ladder, as the author's benchmark does (paper-* only)
    LastOnly,
    /// The digest, after a store and a reload (our kernels only)
    DigestMemory,
    /// The digest, through memory and a call for each permutation (our kernels only)
    DigestCallback,
}

impl Sink {
    /// Whether it computes a result from the elements, and so needs the mirrors built.
    pub fn reads(self) -> bool {
        !matches!(self, Self::Observe | Self::LastOnly)
    }

    pub fn is_digest(self) -> bool {
        matches!(
            self,
            Self::Digest | Self::DigestMemory | Self::DigestCallback
        )
    }

    pub fn suits(self, algorithm: Algorithm) -> bool {
        match self {
            Self::Observe => true,
            Self::Digest | Self::Derangements => algorithm != Algorithm::ShufflePeak,
            Self::LastOnly => algorithm.is_paper(),
            Self::DigestMemory | Self::DigestCallback => algorithm.is_library(),
        }
    }

    pub fn names_for(algorithm: Algorithm) -> String {
        Self::value_variants()
            .iter()
            .filter(|sink| sink.suits(algorithm))
            .join(", ")
    }

    /// A digest is written in hex, which a spreadsheet keeps as text and does not round.
    pub fn show(self, result: u64) -> String {
        if self.is_digest() {
            format!("{result:#018x}")
        } else {
            result.to_string()
        }
    }
}

impl fmt::Display for Sink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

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
    #[inline(always)]
    fn store_pair(pair: &mut [Self], first: Self, second: Self) {
        (pair[0], pair[1]) = (first, second);
    }

    /// Elements 8 * index onward as a little-endian word, padded with zeros.
    #[inline(always)]
    fn word(elements: &[Self], index: usize) -> u64 {
        let part = elements.iter().skip(8 * index).take(8).enumerate();
        part.fold(0, |word, (i, &element)| {
            word | u64::from(element.into()) << (8 * i)
        })
    }
}

impl Element for u32 {}

impl Element for u8 {
    /// One store and not two.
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

    /// One rung of the paper's ladder.
    #[inline(always)]
    fn rung<V: Vector>(&mut self, rung: V, n: usize, _is_last: bool) {
        for row in rung.to_array().as_ref() {
            self.take(&row[..n]);
        }
    }
}
