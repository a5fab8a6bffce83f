//! The paper's kernel as it was published, with its masks in a table. It exists to measure what
//! constants are worth, and differs from the library's kernel in its ladder alone.

use std::hint::black_box;
use std::ops::Range;

use super::ladder::{Ladder, first_rung};
use super::ranges::Visit;
use crate::isa::{ADJACENT_SWAPS, AdjacentSwaps, Isa, MOST_LANES, Row, Vector};
use crate::kernel::visitor::Visitor;

/// The compiler knows only that n is from `LEAST` to `MOST`.
#[derive(Clone, Copy)]
struct FromTable<const LEAST: usize, const MOST: usize> {
    n: usize,
    swaps: &'static AdjacentSwaps,
}

impl<const LEAST: usize, const MOST: usize> Ladder for FromTable<LEAST, MOST> {
    const LEAST_N: usize = LEAST;

    #[inline(always)]
    fn n(self) -> usize {
        self.n.clamp(LEAST, MOST)
    }

    #[inline(always)]
    fn swaps(self) -> &'static AdjacentSwaps {
        self.swaps
    }

    /// Written out, as the author has his compiler unroll the loop, with a test for the end at every
    /// other rung. A plain loop spends more on its branches than on its shuffles.
    #[inline(always)]
    fn climb<V: Vector>(self, bases: V, visitor: &mut impl Visitor) {
        let (n, is_odd) = (self.n(), self.n() % 2 == 1);
        let mut rung: V = first_rung(n, bases);
        if is_odd {
            visitor.__visit_rung(rung, n, false);
            rung = self.swap(rung, 0);
        }
        let masks: &[[Row; MOST_LANES]] = self.swaps.after(is_odd);
        // All exits lead to one copy of the visitor's code for the last two rungs.
        macro_rules! up_to_the_last_pair {
            ($($i:literal)*) => {'pairs: {
                $(if const { 2 * $i + 1 < MOST } {
                    let second: V = rung.shuffle(rung.load(&masks[2 * $i]));
                    if const { 2 * $i + 3 >= MOST } || const { 2 * $i + 3 >= LEAST } && n / 2 == $i + 1 {
                        break 'pairs (rung, second);
                    }
                    visitor.__visit_two_rungs(rung, second, n, false);
                    rung = second.shuffle(second.load(&masks[2 * $i + 1]));
                })*
                unreachable!("no ladder goes on to {:?}", rung.first_row())
            }};
        }
        let (last_but_one, last) = up_to_the_last_pair!(0 1 2 3 4 5 6 7);
        visitor.__visit_two_rungs(last_but_one, last, n, true);
    }
}

/// On all lanes of the widest register. With `LEAST` = 6 and `MOST` = 16 one body serves every n, and
/// with both equal n is a constant. `ranks` must be within n!.
#[inline]
pub fn visit_with_masks_from_table<const LEAST: usize, const MOST: usize, V: Visitor>(
    isa: impl Isa,
    n: usize,
    ranks: Range<u64>,
    visitor: V,
) -> V {
    let swaps: &AdjacentSwaps = black_box(&ADJACENT_SWAPS);
    isa.enter(Visit(FromTable::<LEAST, MOST> { n, swaps }, ranks, visitor))
}
