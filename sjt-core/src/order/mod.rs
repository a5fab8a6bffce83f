//! Ranks and scalar steps. Nothing here knows of vectors or threads.

pub mod best;
pub mod best_k;
pub mod cursor;
pub mod dictionary;
pub mod odometer;
pub mod owned;
pub mod subsets;
pub mod tree;
pub mod walk;

/// The largest n: 21! does not fit a `u64`.
pub const MAX_N: usize = 20;

pub const FACTORIALS: [u64; MAX_N + 1] = {
    let mut table: [u64; MAX_N + 1] = [1; MAX_N + 1];
    let mut n: usize = 1;
    while n <= MAX_N {
        table[n] = table[n - 1] * n as u64;
        n += 1;
    }
    table
};
