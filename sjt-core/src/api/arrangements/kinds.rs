//! The functions that make each kind of [`Arrangements`].

use std::array::from_fn;
use std::cmp::Ordering;

use super::Arrangements;
use crate::api::error::Error;
use crate::order::dictionary::{Dictionary, Items};
use crate::order::tree::MAX_ITEMS;

/// All permutations of `0..n` in dictionary order.
///
/// ```
/// let all = sjt_core::lexicographic(3)?;
/// assert_eq!(*all.unrank(3)?, [1, 2, 0]);
/// assert_eq!(all.rank(&[2, 1, 0])?, 5);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyElements`] above [`MAX_N`](crate::MAX_N).
pub fn lexicographic(n: usize) -> Result<Arrangements, Error> {
    Error::check_n(n)?;
    k_of_n(n, n)
}

/// Every arrangement of k of the elements `0..n`, in dictionary order, which is that of itertools.
/// There is one if k is 0, and none if k exceeds n.
///
/// ```
/// let mut podiums = Vec::new();
/// sjt_core::k_of_n(2, 3)?.for_each_of(&["Ann", "Bo", "Cy"], |p| podiums.push(format!("{} {}", p[0], p[1])))?;
/// assert_eq!(podiums, ["Ann Bo", "Ann Cy", "Bo Ann", "Bo Cy", "Cy Ann", "Cy Bo"]);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyElements`] above n = 64, or [`Error::TooManyArrangements`].
pub fn k_of_n(k: usize, n: usize) -> Result<Arrangements, Error> {
    check_len(n)?;
    let indices: Items = from_fn(|i| if i < n { i as u8 } else { 0 });
    Arrangements::new(Dictionary::new(indices, n, k), indices, indices)
}

/// Each distinct order of `items` once, in the dictionary order of the items. An element is an index
/// into `items`: that of the first item of its value.
///
/// ```
/// let letters = ['b', 'a', 'b'];
/// let orders = sjt_core::distinct_orders(&letters)?;
/// let words: Vec<String> = orders.iter().map(|p| p.of(&letters).collect()).collect();
/// assert_eq!(words, ["abb", "bab", "bba"]);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyElements`] above 64 items, or [`Error::TooManyArrangements`].
pub fn distinct_orders<T: Ord>(items: &[T]) -> Result<Arrangements, Error> {
    distinct_orders_by(items, T::cmp)
}

/// As [`distinct_orders`], for items that are not `Ord`. Those that `compare` finds equal are one
/// value.
///
/// ```
/// let orders = sjt_core::distinct_orders_by(&[0.5, -1.0, 0.5], f64::total_cmp)?;
/// assert_eq!((orders.len(), &*orders.unrank(0)?), (3, &[1, 0, 0][..]));
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// To `total_cmp`, 0.0 and -0.0 are two values.
///
/// # Errors
/// As [`distinct_orders`].
///
/// # Panics
/// It may, as a sort does, if `compare` is not a total order.
pub fn distinct_orders_by<T>(
    items: &[T],
    compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<Arrangements, Error> {
    distinct_k_of_by(items.len(), items, compare)
}

/// Each distinct arrangement of k of `items` once, with order and elements as in [`distinct_orders`].
/// There is one if k is 0, and none if k exceeds their number.
///
/// ```
/// let letters = ['a', 'a', 'b'];
/// let pairs = sjt_core::distinct_k_of(2, &letters)?;
/// let words: Vec<String> = pairs.iter().map(|p| p.of(&letters).collect()).collect();
/// assert_eq!(words, ["aa", "ab", "ba"]);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// As [`distinct_orders`].
pub fn distinct_k_of<T: Ord>(k: usize, items: &[T]) -> Result<Arrangements, Error> {
    distinct_k_of_by(k, items, T::cmp)
}

/// As [`distinct_k_of`], with a `compare` as in [`distinct_orders_by`].
///
/// # Errors
/// As [`distinct_orders`].
pub fn distinct_k_of_by<T>(
    k: usize,
    items: &[T],
    mut compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<Arrangements, Error> {
    let n: usize = items.len();
    check_len(n)?;
    let mut by_value: [usize; MAX_ITEMS] = from_fn(|i| i);
    by_value[..n].sort_unstable_by(|&a, &b| compare(&items[a], &items[b]).then(a.cmp(&b)));
    let [mut sorted, mut firsts, mut classes] = [[0_u8; MAX_ITEMS]; 3];
    for (class, equals) in
        (0..).zip(by_value[..n].chunk_by(|&a, &b| compare(&items[a], &items[b]).is_eq()))
    {
        firsts[usize::from(class)] = equals[0] as u8;
        equals.iter().for_each(|&index| classes[index] = class);
    }
    sorted
        .iter_mut()
        .zip(&by_value[..n])
        .for_each(|(class, &index)| *class = classes[index]);
    Arrangements::new(Dictionary::new(sorted, n, k), firsts, classes)
}

fn check_len(n: usize) -> Result<(), Error> {
    if n > MAX_ITEMS {
        Err(Error::TooManyElements { n, max: MAX_ITEMS })
    } else {
        Ok(())
    }
}
