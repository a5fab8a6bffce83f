//! Ranks in the canonical order.

use super::error::Error;
use crate::order::odometer::Odometer;
use crate::order::owned::Permutation;
use crate::order::{FACTORIALS, MAX_N};

/// n!, the number of permutations of n elements.
///
/// # Errors
/// [`Error::TooManyElements`] above [`MAX_N`].
pub fn factorial(n: usize) -> Result<u64, Error> {
    Error::check_n(n)?;
    Ok(FACTORIALS[n])
}

/// The index of a permutation of `0..n` in the canonical order, from 0.
///
/// ```
/// assert_eq!(sjt_core::rank(&[2, 1, 0]), Ok(3));
/// ```
///
/// # Errors
/// [`Error::NotAPermutation`], or [`Error::TooManyElements`] above [`MAX_N`].
pub fn rank(permutation: &[u8]) -> Result<u64, Error> {
    let n: usize = permutation.len();
    Error::check_n(n)?;
    let mut smaller_before: [u64; MAX_N] = [0; MAX_N];
    let mut seen: u32 = 0;
    for (index, &element) in permutation.iter().enumerate() {
        if usize::from(element) >= n || seen >> element & 1 == 1 {
            return Err(Error::NotAPermutation { index, element });
        }
        smaller_before[usize::from(element)] = (seen & ((1 << element) - 1)).count_ones().into();
        seen |= 1 << element;
    }
    // An element sweeps leftward through the even-ranked permutations of the smaller ones.
    Ok((0..n as u64)
        .zip(smaller_before)
        .fold(0, |rank, (element, position)| {
            let steps: u64 = if rank % 2 == 0 {
                element - position
            } else {
                position
            };
            rank * (element + 1) + steps
        }))
}

/// The permutation of `0..n` at an index in the canonical order.
///
/// ```
/// assert_eq!(*sjt_core::unrank(3, 3)?, [2, 1, 0]);
/// # Ok::<(), sjt_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::RankOutOfRange`], or [`Error::TooManyElements`] above [`MAX_N`].
pub fn unrank(n: usize, rank: u64) -> Result<Permutation, Error> {
    let count: u64 = factorial(n)?;
    if rank >= count {
        return Err(Error::RankOutOfRange { rank, count });
    }
    Ok(Permutation::from_padded(Odometer::at(n, rank).1, n))
}
