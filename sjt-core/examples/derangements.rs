//! Counts the permutations with no element in its own place.
//!
//! `cargo run --release -p sjt-core --example derangements -- 13`

use std::error::Error;
use std::process::ExitCode;

use sjt_core::{Columns, permutations_of};

#[inline(always)]
pub fn count(total: &mut u64, batch: Columns<'_>) {
    let mut deranged: [bool; Columns::LANES] = *batch.live();
    for position in 0..batch.n() {
        for (lane, &element) in deranged.iter_mut().zip(batch.column(position)) {
            *lane &= element != position as u8;
        }
    }
    *total += u64::from(deranged.iter().map(|&lane| u8::from(lane)).sum::<u8>());
}

fn run() -> Result<u64, Box<dyn Error>> {
    let n: Option<usize> = std::env::args().nth(1).and_then(|n| n.parse().ok());
    let all = permutations_of(n.ok_or("usage: derangements N, with N from 0 to 20")?)?;
    Ok(all
        .parallel()
        .fold_columns(|| 0, count, |a, b| a + b)?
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
