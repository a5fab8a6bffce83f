//! Sinks that read nothing.

use sjt_core::__private::Vector;
use sjt_core::{Rows, Visitor};

use super::{Consume, Element, Tally};

/// Forces permutations to exist: all of them, or only the last rung of each of the paper's ladders.
#[derive(Default)]
pub struct Counted<const EVERY_RUNG: bool>(u64);

pub type Observe = Counted<true>;
#[cfg(target_arch = "x86_64")]
pub type LastOnly = Counted<false>;

impl<const EVERY_RUNG: bool> Visitor for Counted<EVERY_RUNG> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        rows.observe();
        self.0 += R::LANES as u64;
    }
}

impl<const EVERY_RUNG: bool> Consume for Counted<EVERY_RUNG> {
    const READS: bool = false;

    #[inline(always)]
    fn take<E: Element>(&mut self, permutation: &[E]) {
        crate::subject::isa::keep_in_memory(permutation);
        self.0 += 1;
    }

    #[inline(always)]
    fn two_rungs<V: Vector>(&mut self, first: V, second: V, is_last: bool) {
        if EVERY_RUNG {
            first.keep();
        }
        if EVERY_RUNG || is_last {
            second.keep();
        }
        self.0 += 2 * V::WIDTH as u64;
    }

    #[inline(always)]
    fn last_rung<V: Vector>(&mut self, rung: V) {
        rung.keep();
        self.0 += V::WIDTH as u64;
    }

    fn tally(self) -> Tally {
        Tally {
            seen: self.0,
            value: self.0,
        }
    }
}
