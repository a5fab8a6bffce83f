//! The paper's kernel as it was published, with n and the masks in memory. It exists to measure
//! what constants are worth, and differs from the library's kernel in its ladder alone.

use std::hint::black_box;
use std::ops::Range;

use super::ladder::{Ladder, first_rung};
use super::ranges::Visit;
use crate::isa::{ADJACENT_SWAPS, AdjacentSwaps, Isa, Vector};
use crate::kernel::visitor::Visitor;

/// n is at least `LEAST`. A long ladder is faster without the tests for a short one's end.
#[derive(Clone, Copy)]
struct FromTable<const LEAST: usize> {
    n: usize,
    swaps: &'static AdjacentSwaps,
}

impl<const LEAST: usize> Ladder for FromTable<LEAST> {
    #[inline(always)]
    fn n(self) -> usize {
        self.n.clamp(LEAST, 16)
    }

    #[inline(always)]
    fn swaps(self) -> &'static AdjacentSwaps {
        self.swaps
    }

    /// Written out, with a test for the end after each rung. A plain loop over a run-time n spends
    /// more on its branches than on its shuffles, and falls short of the author's program.
    #[inline(always)]
    fn climb<V: Vector>(self, bases: V, visitor: &mut impl Visitor) {
        let n: usize = self.n();
        let mut rung: V = first_rung(n, bases);
        macro_rules! two_rungs_from {
            ($($i:literal)*) => {$(
                if n == $i + 1 {
                    return visitor.__visit_rung(rung, n, true);
                }
                let second: V = self.swap(rung, $i);
                if n == $i + 2 {
                    return visitor.__visit_two_rungs(rung, second, n, true);
                }
                visitor.__visit_two_rungs(rung, second, n, false);
                rung = self.swap(second, $i + 1);
            )*};
        }
        two_rungs_from!(0 2 4 6 8 10 12);
        match n {
            15 => visitor.__visit_rung(rung, n, true),
            _ => visitor.__visit_two_rungs(rung, self.swap(rung, 14), n, true),
        }
    }
}

/// n must be from 6 to 16, and `ranks` within n!.
#[inline]
pub fn visit_dual_lane_with_run_time_n<V: Visitor>(
    isa: impl Isa,
    n: usize,
    ranks: Range<u64>,
    visitor: V,
) -> V {
    let swaps: &AdjacentSwaps = black_box(&ADJACENT_SWAPS);
    match n {
        ..12 => isa.enter(Visit(FromTable::<6> { n, swaps }, ranks, visitor)),
        _ => isa.enter(Visit(FromTable::<12> { n, swaps }, ranks, visitor)),
    }
}
