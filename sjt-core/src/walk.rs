//! The scalar walk through the canonical order, one adjacent swap at a time.

use std::ops::{ControlFlow, Range};

use crate::odometer::Odometer;
use crate::{Error, factorial};

/// Calls `visit` with each permutation and the swap that led to it.
#[inline(always)]
pub(crate) fn walk<B>(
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

/// Calls `visit` with every arrangement of `items`, made in place in the canonical order, and
/// leaves `items` as it found them.
///
/// Equal items count by position: `[7, 7]` has two arrangements, and they look the same.
///
/// ```
/// let mut words = Vec::new();
/// sjt_core::permute(&mut ['a', 'b', 'c'], |letters| words.push(String::from_iter(letters)))?;
/// assert_eq!(words, ["abc", "acb", "cab", "cba", "bca", "bac"]);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyElements`] for more than [`MAX_N`](crate::MAX_N) items.
pub fn permute<T>(items: &mut [T], mut visit: impl FnMut(&[T])) -> Result<(), Error> {
    let n: usize = items.len();
    factorial(n)?;
    if n < 2 {
        visit(items);
        return Ok(());
    }
    let (mut base, _) = Odometer::at(n - 1, 0);
    loop {
        visit(items);
        for i in (1..n).rev() {
            items.swap(i - 1, i);
            visit(items);
        }
        // Only n = 2 ends on a leftward sweep.
        let Some(i) = base.step(n - 1) else { break };
        items.swap(i + 1, i + 2);
        visit(items);
        for i in 1..n {
            items.swap(i - 1, i);
            visit(items);
        }
        let Some(i) = base.step(n - 1) else { break };
        items.swap(i, i + 1);
    }
    // The last arrangement is the first with its two leading items exchanged.
    items.swap(0, 1);
    Ok(())
}
