//! A part of the paper's order, so that `harness list` can start anywhere and use threads.

use std::ops::Range;

use super::ranges::visit_until;
use crate::isa::Row;
use crate::isa::backend::Backend;
use crate::kernel::visitor::{Rows, Visitor};
use crate::kernel::{Kernel, NeedsKernel, builtin};
use crate::order::FACTORIALS;

struct Part<'a> {
    indices: Range<u64>,
    take: &'a mut dyn FnMut(&[Row]),
}

impl Visitor for Part<'_> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        (self.take)(rows.rows().as_ref());
    }
}

impl NeedsKernel for Part<'_> {
    type Output = ();

    fn with_kernel<const N: usize, K: Kernel<N>>(self) {
        let (half, part) = (0..FACTORIALS[N] / 2, self.indices.clone());
        visit_until::<N, K, _>(Backend::fastest(), [half, part], self, never);
    }

    fn without_kernel(self, n: usize) {
        panic!("the paper's kernel takes an n from 6 to 16, and not {n}")
    }
}

fn never() -> bool {
    false
}

/// Hands `take` the permutations at `indices` of what `dual_lane().half().for_each` gives. The range
/// must begin and end at multiples of 2n.
#[inline]
pub fn for_part_of_paper_order(n: usize, indices: Range<u64>, take: &mut dyn FnMut(&[Row])) {
    builtin::for_value(n, Part { indices, take });
}
