//! The hot loops, written once over the small vector trait in `isa`. `scan` scores permutations and
//! `table` writes dictionary order. The rest is Steinhaus-Johnson-Trotter.
//!
//! A *seed* is a permutation of all but the three largest elements. Its *block* is the
//! n(n-1)(n-2) consecutive ranks that insert those three. `ladders` writes permutations or seeds
//! in canonical order; `rows` and `columns` expand seeds into blocks.

pub mod batch;
pub mod builtin;
pub mod columns;
pub mod jobs;
pub mod ladders;
pub mod masks;
pub mod rows;
pub mod run_time;
mod tiling;
pub mod visitor;

use std::fmt::Debug;
use std::ops::Range;

use crate::isa::{Row, Vector};

/// The most permutations that a closure gets between two chances to stop.
const BETWEEN_POLLS: usize = 32;

/// The masks and ladders for permutations of `N` elements. Only
/// [`sjt_kernel!`](crate::sjt_kernel) implements it.
pub trait Kernel<const N: usize>: Copy + Debug + Send + Sync {
    #[doc(hidden)]
    fn placements() -> &'static [Placement];
    /// Every seed in canonical order, if there are few enough to list.
    #[doc(hidden)]
    fn seeds() -> Option<&'static [Row]>;
    /// The paper's ladder: puts element N-1 in front of a base, and walks it to the back, each rung
    /// a shuffle of the one before.
    #[doc(hidden)]
    fn paper_ladder<V: Vector>(base: V, rung: impl FnMut(usize, V));
    /// Hands `rung` each position and the base with element N-1 moved there.
    #[doc(hidden)]
    fn ladder<V: Vector>(base: V, rung: impl FnMut(usize, V));
    /// The same for the largest element of a seed.
    #[doc(hidden)]
    fn seed_ladder<V: Vector>(base: V, rung: impl FnMut(usize, V));
}

/// One choice of positions for the three largest elements. `sjt-macros` derives the fields.
#[repr(C, align(16))]
pub struct Placement {
    /// Shuffles a seed into the first of six permutations.
    pub mask: Row,
    /// XORs that into each of the others.
    pub deltas: [Row; 5],
    /// The positions whose exchange gives the next placement.
    pub swap_to_next: [u8; 2],
}

/// Work that needs to learn which kernel serves its n.
pub trait Job {
    /// What it returns.
    type Output;
    /// For an n from 6 to 16.
    fn with_kernel<const N: usize, K: Kernel<N>>(self) -> Self::Output;
    /// For an n outside 6..=16.
    fn without_kernel(self, n: usize) -> Self::Output;
}

/// The ranks that one seed stands for.
#[inline(always)]
pub const fn block_len(n: usize) -> u64 {
    if n < 3 {
        1
    } else {
        (n * (n - 1) * (n - 2)) as u64
    }
}

/// Where a range is best cut, coarsest first: at a batch of seeds, at two blocks, or at the paper's
/// macro-period.
pub fn grains(n: usize) -> [u64; 3] {
    let macro_period: u64 = (2 * n * n.saturating_sub(1)).max(1) as u64;
    let block: u64 = block_len(n).max(macro_period / 2);
    [ladders::BATCH as u64 * block, 2 * block, macro_period]
}

/// Splits `ranks` into the seeds of its whole blocks, and the ragged ranks on either side.
#[inline(always)]
fn whole_blocks(n: usize, ranks: &Range<u64>) -> (Range<u64>, [Range<u64>; 2]) {
    let block: u64 = block_len(n);
    let seeds: Range<u64> = ranks.start.div_ceil(block)..ranks.end / block;
    if seeds.is_empty() {
        return (0..0, [ranks.clone(), 0..0]);
    }
    let edges = [
        ranks.start..seeds.start * block,
        seeds.end * block..ranks.end,
    ];
    (seeds, edges)
}

/// Cuts `range` into pieces of at most `len`.
#[inline(always)]
fn batches(range: Range<u64>, len: usize) -> impl Iterator<Item = Range<u64>> {
    let end: u64 = range.end;
    range
        .step_by(len)
        .map(move |start| start..end.min(start + len as u64))
}
