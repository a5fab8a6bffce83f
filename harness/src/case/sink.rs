//! The names of the sinks, and which algorithm takes which.

use std::fmt;

use clap::ValueEnum;
use itertools::Itertools;

use super::algorithm::Algorithm;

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
            Self::Digest => algorithm != Algorithm::ShufflePeak,
            Self::Derangements => {
                !matches!(algorithm, Algorithm::ShufflePeak | Algorithm::AutoRuntime)
            }
            Self::LastOnly => algorithm.is_paper(),
            Self::DigestMemory | Self::DigestCallback => {
                algorithm.is_library() && !algorithm.is_helper()
            }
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
