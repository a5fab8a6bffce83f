//! Prints the exact null distribution of Spearman's S, the sum of `(p[i] - i)^2`, as `S,count` rows.
//!
//! `cargo run --release -p sjt-core --example spearman -- 12`

use std::error::Error;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use sjt_core::{Columns, permutations_of};

/// How many permutations have each sum of `i * p[i]`. Any `u16` is in bounds, which spares a check.
pub type Counts = Box<[u64; 1 << 16]>;

/// All zeros.
pub fn no_counts() -> Counts {
    vec![0; 1 << 16].try_into().expect("the length of Counts")
}

/// Counts the permutations in `batch`.
#[inline(always)]
pub fn tally(counts: &mut Counts, batch: Columns<'_>) {
    // The sum of i * p[i] is the sum of all suffix sums, which needs no multiplication.
    let mut suffixes: [u8; Columns::LANES] = [0; _];
    let mut products: [u16; Columns::LANES] = [0; _];
    for position in (1..batch.n()).rev() {
        let column: &[u8; Columns::LANES] = batch.column(position);
        for lane in 0..Columns::LANES {
            suffixes[lane] += column[lane];
            products[lane] += u16::from(suffixes[lane]);
        }
    }
    for &product in &products[..batch.len()] {
        counts[usize::from(product)] += 1;
    }
}

/// The (S, count) pairs that occur, in rising order, from the counts of the half space or of all.
pub fn table(n: usize, counts: &Counts, add_mirrors: bool) -> Vec<(usize, u64)> {
    // S/2 is the sum of i * i - i * p[i]. A permutation's and its mirror's add up to the largest.
    let squares: usize = (0..n).map(|i| i * i).sum();
    let largest: usize = (n * n * n - n) / 6;
    let count = |half: usize| -> u64 { counts[squares - half] };
    (0..=largest)
        .map(|half| {
            (
                2 * half,
                count(half) + u64::from(add_mirrors) * count(largest - half),
            )
        })
        .filter(|&(_, count)| count > 0)
        .collect()
}

fn distribution(n: usize) -> Result<Vec<(usize, u64)>, sjt_core::Error> {
    let add = |mut a: Counts, b: Counts| -> Counts {
        a.iter_mut().zip(b.iter()).for_each(|(a, b)| *a += b);
        a
    };
    let half = permutations_of(n)?.half().parallel();
    let counts: Counts = half
        .fold_columns(
            no_counts,
            #[inline(always)]
            |counts, batch| tally(counts, batch),
            add,
        )?
        .value;
    Ok(table(n, &counts, n >= 2))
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
