//! The caller's own slice, rearranged in place.

use super::error::Error;
use super::rank::factorial;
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
