//! Counts the permutations with no element in its own place.
//!
//! `cargo run --release -p sjt-core --example derangements -- 13`

use std::error::Error;
use std::process::ExitCode;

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

fn run() -> Result<u64, Box<dyn Error>> {
    let n: Option<usize> = std::env::args().nth(1).and_then(|n| n.parse().ok());
    let all = permutations_of(n.ok_or("usage: derangements N, with N from 0 to 20")?)?;
    Ok(all
        .parallel()
        .fold_columns(
            || 0,
            #[inline(always)]
            |total, batch| count(total, batch),
            |a, b| a + b,
        )?
        .value)
}

fn main() -> ExitCode {
    match run() {
        Ok(total) => println!("{total}"),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
