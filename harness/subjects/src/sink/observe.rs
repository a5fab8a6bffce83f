//! The sink that reads nothing.

use sjt_core::{Rows, Visitor};

use super::consume::{Consume, Tallied};
use super::element::Element;
use crate::tally::Tally;

/// Forces each permutation to exist, and counts them.
#[derive(Default)]
pub struct Observe(u64);

impl Visitor for Observe {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        rows.observe();
        self.0 += R::LANES as u64;
    }
}

impl Consume for Observe {
    const READS: bool = false;

    #[inline(always)]
    fn take<E: Element>(&mut self, permutation: &[E]) {
        crate::isa::keep_in_memory(permutation);
        self.0 += 1;
    }
}

impl Tallied for Observe {
    #[inline(always)]
    fn tally(self) -> Tally {
        Tally::counted(self.0)
    }
}
