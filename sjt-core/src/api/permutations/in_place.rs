//! The caller's own slice, rearranged in place.

use std::convert::Infallible;
use std::ops::ControlFlow;

use crate::api::error::Error;
use crate::api::rank::factorial;
use crate::order::odometer::Odometer;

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
    let ControlFlow::<Infallible>::Continue(()) = try_permute(
        items,
        #[inline(always)]
        |items| {
            visit(items);
            ControlFlow::Continue(())
        },
    )?;
    Ok(())
}

/// As [`permute`], until `visit` breaks. `items` are then left in that arrangement.
///
/// ```
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let mut digits = [1, 2, 3];
/// let found = sjt_core::try_permute(&mut digits, |d| if d[0] == d[1] + d[2] { Break(()) } else { Continue(()) })?;
/// assert_eq!((found, digits), (Break(()), [3, 1, 2]));
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyElements`] for more than [`MAX_N`](crate::MAX_N) items.
pub fn try_permute<T, B>(
    items: &mut [T],
    visit: impl FnMut(&[T]) -> ControlFlow<B>,
) -> Result<ControlFlow<B>, Error> {
    factorial(items.len())?;
    Ok(sweep(items, visit))
}

#[inline(always)]
fn sweep<T, B>(items: &mut [T], mut visit: impl FnMut(&[T]) -> ControlFlow<B>) -> ControlFlow<B> {
    let n: usize = items.len();
    if n < 2 {
        return visit(items);
    }
    let (mut base, _) = Odometer::at(n - 1, 0);
    loop {
        visit(items)?;
        for i in (1..n).rev() {
            items.swap(i - 1, i);
            visit(items)?;
        }
        // Only n = 2 ends on a leftward sweep.
        let Some(i) = base.step(n - 1) else { break };
        items.swap(i + 1, i + 2);
        visit(items)?;
        for i in 1..n {
            items.swap(i - 1, i);
            visit(items)?;
        }
        let Some(i) = base.step(n - 1) else { break };
        items.swap(i, i + 1);
    }
    // The last arrangement is the first with its two leading items exchanged.
    items.swap(0, 1);
    ControlFlow::Continue(())
}
