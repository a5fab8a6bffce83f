//! The names of the instruction sets.

use std::fmt;

/// An instruction set that the kernels run on. All give the same permutations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Four permutations a register, on x86-64 with AVX-512 F, BW, DQ and VL.
    Avx512,
    /// Two permutations a register, on x86-64 with AVX2.
    Avx2,
    /// One permutation a register, on little-endian aarch64.
    Neon,
    /// Plain Rust, on any CPU.
    Portable,
}

impl Backend {
    /// Every back end, supported here or not, the fastest first.
    pub const ALL: &[Self] = &[Self::Avx512, Self::Avx2, Self::Neon, Self::Portable];
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Portable => "portable",
        })
    }
}
