//! The scalar walk through the canonical order, one adjacent swap at a time.

use std::ops::{ControlFlow, Range};

use super::odometer::Odometer;

/// Calls `visit` with each permutation and the swap that led to it.
#[inline(always)]
pub fn walk<B>(
    n: usize,
    ranks: Range<u64>,
    mut visit: impl FnMut(&[u8], Option<usize>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if ranks.is_empty() {
        return ControlFlow::Continue(());
    }
    let (mut odometer, mut elements) = Odometer::at(n, ranks.start);
    let mut swap: Option<usize> = None;
    for _ in ranks {
        visit(&elements[..n], swap)?;
        swap = odometer.advance(n, &mut elements);
    }
    ControlFlow::Continue(())
}
