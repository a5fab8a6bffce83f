//! Prints the exact null distribution of Spearman's S, the sum of (p[i] - i)^2, as `S,count` rows.
//!
//! `cargo run --release -p sjt-core --example spearman -- 12`

use std::error::Error;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use sjt_core::{Columns, permutations_of};

/// S is even, and S/2 is at most 1330 at n = 20. A power of two spares the bounds check.
pub const BINS: usize = 2048;

/// How many permutations have each S/2.
pub type Counts = Box<[u64; BINS]>;

#[inline(always)]
pub fn tally(counts: &mut Counts, batch: Columns<'_>) {
    // S/2 is the sum of i * i - i * p[i].
    let squares: u16 = (0..batch.n() as u16).map(|i| i * i).sum();
    let mut halves: [u16; Columns::LANES] = [squares; _];
    for position in 1..batch.n() {
        for (half, &element) in halves.iter_mut().zip(batch.column(position)) {
            *half -= position as u16 * u16::from(element);
        }
    }
    for &half in &halves[..batch.len()] {
        counts[usize::from(half) % BINS] += 1;
    }
}

/// The (S, count) pairs that occur, in rising order.
pub fn distribution(n: usize) -> Result<Vec<(usize, u64)>, sjt_core::Error> {
    let add = |mut a: Counts, b: Counts| -> Counts {
        a.iter_mut().zip(b.iter()).for_each(|(a, b)| *a += b);
        a
    };
    let half = permutations_of(n)?.half();
    let counts: Counts = half
        .parallel()
        .fold_columns(|| Box::new([0; BINS]), tally, add)?
        .value;
    // The S of a permutation and that of its mirror add up to the largest S.
    let largest: usize = (n * n * n - n) / 6;
    let mirrored = |half: usize| -> u64 { if n < 2 { 0 } else { counts[largest - half] } };
    let rows = (0..=largest).map(|half| (2 * half, counts[half] + mirrored(half)));
    Ok(rows.filter(|&(_, count)| count > 0).collect())
}

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let n: Option<usize> = match &arguments[..] {
        [n] => n.to_str().and_then(|n| n.parse().ok()),
        _ => None,
    };
    let rows = distribution(n.ok_or("usage: spearman N, with N from 0 to 20")?)?;
    let table: String = rows
        .iter()
        .map(|(s, count)| format!("{s},{count}\n"))
        .collect();
    match write!(io::stdout(), "S,count\n{table}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    #[test]
    fn matches_the_definition() {
        for n in 0..=9 {
            let s = |p: Vec<usize>| {
                p.iter()
                    .enumerate()
                    .map(|(i, e)| e.abs_diff(i).pow(2))
                    .sum()
            };
            let expected: Vec<(usize, u64)> = (0..n)
                .permutations(n)
                .map(s)
                .counts()
                .into_iter()
                .map(|(s, count)| (s, count as u64))
                .sorted()
                .collect();
            assert_eq!(super::distribution(n).unwrap(), expected, "n = {n}");
        }
    }
}
