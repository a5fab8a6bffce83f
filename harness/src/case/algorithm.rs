//! The names of the algorithms, and what each can take.

use std::fmt;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use sjt_core::{Backend, MAX_N};

/// The sizes that have a vector kernel.
pub const KERNEL_SIZES: RangeInclusive<usize> = 6..=16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Algorithm {
    /// Not a generator: independent 256-bit shuffles, counted as two permutations each
    ShufflePeak,
    /// Our fastest kernel for this CPU
    Auto,
    /// Our kernel, four lanes
    Avx512,
    /// Our kernel, two lanes
    Avx2,
    /// Our kernel on aarch64
    Neon,
    /// Our kernel without vector instructions
    Portable,
    /// The paper's kernel, with n and the masks constant
    PaperConst,
    /// The paper's kernel, with n and the masks known at run time
    PaperRuntime,
    /// Algorithm P with the sweep split out
    POpt,
    /// The same, with n known at run time
    POptRuntime,
    /// Knuth's plain Algorithm P
    P,
    /// Heap's algorithm, iterative
    Heap,
    /// Hu's Ring-Cascade, on bases from Position-Pro
    RingCascade,
    /// Hu's Position-Pro
    PositionPro,
    /// The permutohedron crate
    Permutohedron,
    /// The itertools crate
    Itertools,
}

impl Algorithm {
    /// What our kernels are compared with.
    pub const RIVALS: [Self; 7] = [
        Self::POpt,
        Self::P,
        Self::Heap,
        Self::RingCascade,
        Self::PositionPro,
        Self::Permutohedron,
        Self::Itertools,
    ];

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::value_variants().iter().copied()
    }

    /// The back end, if this is one of `sjt-core`'s kernels.
    fn backend(self) -> Option<Backend> {
        match self {
            Self::Auto => Some(Backend::fastest()),
            Self::Avx512 => Some(Backend::Avx512),
            Self::Avx2 => Some(Backend::Avx2),
            Self::Neon => Some(Backend::Neon),
            Self::Portable => Some(Backend::Portable),
            _ => None,
        }
    }

    pub fn is_library(self) -> bool {
        self.backend().is_some()
    }

    pub fn is_paper(self) -> bool {
        matches!(self, Self::PaperConst | Self::PaperRuntime)
    }

    /// The instruction set that it cannot do without.
    pub fn needs(self) -> Backend {
        let avx2: bool = self.is_paper() || self == Self::ShufflePeak;
        self.backend().unwrap_or(if avx2 {
            Backend::Avx2
        } else {
            Backend::Portable
        })
    }

    pub fn is_supported(self) -> bool {
        self.needs().is_supported()
    }

    /// A vector kernel asked for by name never falls back to scalar code.
    pub fn sizes(self) -> RangeInclusive<usize> {
        let by_name: bool =
            self.is_paper() || matches!(self, Self::Avx512 | Self::Avx2 | Self::Neon);
        if by_name { KERNEL_SIZES } else { 0..=MAX_N }
    }

    /// Whether it can take any range of canonical ranks.
    pub fn follows_ranks(self) -> bool {
        !matches!(
            self,
            Self::Heap
                | Self::RingCascade
                | Self::PositionPro
                | Self::Permutohedron
                | Self::Itertools
        )
    }

    /// The instructions that build the permutations at this n.
    pub fn kernel(self, n: usize) -> String {
        match self.needs() {
            _ if self.is_library() && !KERNEL_SIZES.contains(&n) => "scalar".to_owned(),
            Backend::Portable if !self.is_library() => "scalar".to_owned(),
            backend => backend.to_string(),
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
