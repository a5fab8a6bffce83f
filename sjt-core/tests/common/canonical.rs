//! The canonical order straight from its definition.

use std::ops::Range;

pub fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}

/// Each permutation of n - 1 elements takes n - 1 at every position, right to left and left to
/// right by turns.
pub fn nth(n: usize, rank: u64) -> Vec<u8> {
    if n == 0 {
        return Vec::with_capacity(20);
    }
    let (parent, step) = (rank / n as u64, (rank % n as u64) as usize);
    let mut permutation = nth(n - 1, parent);
    let position = if parent % 2 == 0 { n - 1 - step } else { step };
    permutation.insert(position, n as u8 - 1);
    permutation
}

pub fn window(n: usize, ranks: Range<u64>) -> Vec<Vec<u8>> {
    ranks.map(|rank| nth(n, rank)).collect()
}

/// One number for each permutation, so that large sets sort quickly. In the tests' build an iterator
/// would cost a call for each element.
pub fn key(mut permutation: &[u8]) -> u128 {
    let mut key: u128 = 1;
    while let [first, rest @ ..] = permutation {
        (key, permutation) = (key << 6 | *first as u128, rest);
    }
    key
}

pub fn keys(n: usize, ranks: Range<u64>) -> Vec<u128> {
    ranks.map(|rank| key(&nth(n, rank))).collect()
}

pub fn sorted(mut keys: Vec<u128>) -> Vec<u128> {
    keys.sort_unstable();
    keys
}
