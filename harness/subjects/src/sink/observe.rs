//! Sinks that read nothing.

use sjt_core::__private::Vector;
use sjt_core::{Rows, Visitor};

use super::consume::Consume;
use super::element::Element;
use crate::tally::Tally;

/// Forces permutations to exist: all of them, or only the last rung of each of the paper's ladders.
#[derive(Default)]
pub struct Counted<const EVERY_RUNG: bool>(u64);

pub type Observe = Counted<true>;
pub type LastOnly = Counted<false>;

impl<const EVERY_RUNG: bool> Visitor for Counted<EVERY_RUNG> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        rows.observe();
        self.0 += R::LANES as u64;
    }

    #[inline(always)]
    fn __visit_two_rungs<V: Vector>(&mut self, first: V, second: V, n: usize, ends_ladder: bool) {
        self.__visit_rung(first, n, false);
        self.__visit_rung(second, n, ends_ladder);
    }

    #[inline(always)]
    fn __visit_rung<V: Vector>(&mut self, rung: V, _: usize, ends_ladder: bool) {
        if EVERY_RUNG || ends_ladder {
            rung.keep();
        }
        self.0 += V::WIDTH as u64;
    }
}

impl<const EVERY_RUNG: bool> Consume for Counted<EVERY_RUNG> {
    const READS: bool = false;

    #[inline(always)]
    fn take<E: Element>(&mut self, permutation: &[E]) {
        crate::isa::keep_in_memory(permutation);
        self.0 += 1;
    }

    #[inline(always)]
    fn tally(self) -> Tally {
        Tally {
            seen: self.0,
            value: self.0,
        }
    }
}
