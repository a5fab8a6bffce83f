//! The names of the algorithms, and what each can take.

use std::fmt;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use sjt_core::{Backend, MAX_N};

/// The sizes that have a vector kernel.
pub const KERNEL_SIZES: RangeInclusive<usize> = 6..=16;

/// How many of the last digits vary within one part of a job for Hu's algorithms.
pub const FREE_DIGITS: usize = 5;

/// How many leading elements vary within one part of a job for the others with their own order.
pub const FREE_ELEMENTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Algorithm {
    /// Not a generator: independent 256-bit shuffles, counted as two permutations each
    ShufflePeak,
    /// Our fastest kernel for this CPU
    Auto,
    /// The same design, with n and the masks known at run time
    AutoRuntime,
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
    /// paper-runtime under another name, as a control
    PaperControl,
    /// Algorithm P with the sweep split out
    POpt,
    /// The same, with n known at run time
    POptRuntime,
    /// p-opt-runtime under another name, as a control
    POptControl,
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
            Self::Auto | Self::AutoRuntime => Some(Backend::fastest()),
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
        matches!(
            self,
            Self::PaperConst | Self::PaperRuntime | Self::PaperControl
        )
    }

    /// Whether it is a baseline that moves single elements.
    pub fn is_scalar(self) -> bool {
        !self.is_library() && !self.needs_avx2()
    }

    /// Whether it exists only for the gain experiment.
    pub fn is_helper(self) -> bool {
        matches!(
            self,
            Self::AutoRuntime | Self::PaperControl | Self::POptControl
        )
    }

    /// The ranks in its natural unit of work. A slice that is cut between such units runs at full
    /// speed, and an algorithm with its own order can be cut nowhere else.
    pub fn grain(self, n: usize) -> u64 {
        let falling = |factors: usize| (1..=n as u64).rev().take(factors).product::<u64>();
        match self {
            Self::RingCascade | Self::PositionPro => falling(FREE_DIGITS),
            _ if !self.follows_ranks() => (1..=n.min(FREE_ELEMENTS) as u64).product(),
            // A batch of seeds, or else two macro-periods.
            _ if self.is_library() => 256 * falling(3),
            _ => 4 * falling(2),
        }
    }

    pub fn needs_avx2(self) -> bool {
        self.is_paper() || matches!(self, Self::ShufflePeak | Self::Avx2)
    }

    /// The instruction set that it cannot do without.
    pub fn needs(self) -> Backend {
        self.backend().unwrap_or(if self.needs_avx2() {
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
        let by_name: bool = self.is_paper()
            || matches!(
                self,
                Self::AutoRuntime | Self::Avx512 | Self::Avx2 | Self::Neon
            );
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
            _ if self.is_scalar() => "scalar".to_owned(),
            backend => backend.to_string(),
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
