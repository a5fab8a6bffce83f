//! Counts the permutations with no element in its own place.
//!
//! `cargo run --release -p sjt-core --example derangements -- 13`

#[path = "common/mod.rs"]
mod common;

use sjt_core::{Columns, permutations_of};

/// Adds the derangements in `batch` to `total`.
#[inline(always)]
pub fn count(total: &mut u64, batch: Columns<'_>) {
    // Stays 1 until an element equals its position. On AVX-512 this is faster than `bool` lanes,
    // which compile to a chain of mask registers.
    let mut deranged: [u8; Columns::LANES] = batch.live().map(u8::from);
    for position in 0..batch.n() {
        for (lane, &element) in deranged.iter_mut().zip(batch.column(position)) {
            *lane = (*lane).min(element ^ position as u8);
        }
    }
    *total += u64::from(deranged.iter().sum::<u8>());
}

fn main() -> std::process::ExitCode {
    common::main(|arguments| {
        let n: usize =
            common::size(arguments).ok_or("usage: derangements N, with N from 0 to 20")?;
        let progress = common::progress();
        let all = permutations_of(n)?.parallel().on_progress(&progress);
        let total = all.fold_columns(
            || 0,
            #[inline(always)]
            |total, batch| count(total, batch),
            |a, b| a + b,
        )?;
        Ok(format!("{}\n", total.value))
    })
}
