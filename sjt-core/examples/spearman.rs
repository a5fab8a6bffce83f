//! Prints the exact null distribution of Spearman's S, the sum of `(p[i] - i)^2`, as `S,count` rows.
//!
//! `cargo run --release -p sjt-core --example spearman -- 12`

mod common;

use common::Progress;

/// The (S, count) pairs that occur, in rising order.
fn distribution(n: usize, progress: Progress<'_>) -> Result<Vec<(usize, u64)>, sjt_core::Error> {
    let orders = sjt_core::scan(n, 0_u16, |sum, i, _, element| {
        sum + i.abs_diff(element).pow(2) as u16
    })?;
    // The reversed order has the largest S.
    let counts: Vec<u64> = orders
        .parallel()
        .on_progress(progress)
        .histogram((n * n * n - n) / 3 + 1, usize::from)?
        .value;
    Ok(counts
        .into_iter()
        .enumerate()
        .filter(|&(_, count)| count > 0)
        .collect())
}

fn main() -> std::process::ExitCode {
    common::main(|arguments| {
        let n: usize = common::size(arguments).ok_or("usage: spearman N, with N from 0 to 20")?;
        let rows = distribution(n, &common::progress())?
            .into_iter()
            .map(|(s, count)| format!("{s},{count}\n"));
        Ok(format!("S,count\n{}", rows.collect::<String>()))
    })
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
            assert_eq!(
                super::distribution(n, &|_, _| ()).unwrap(),
                expected,
                "n = {n}"
            );
        }
    }
}
