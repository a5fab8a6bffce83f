//! Walks the permutations swap by swap, updating the cost in O(n) and not O(n^2).

use sjt_core::{Error, permutations_of};

use crate::instance::Instance;

/// The lowest cost, and a permutation that has it.
pub type Best = (i64, Vec<u8>);

pub fn solve(instance: &Instance, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<Best, Error> {
    let outcome = permutations_of(instance.n)?
        .parallel()
        .on_progress(progress)
        .fold_chunks(
            || (i64::MAX, Vec::new()),
            |mut best: Best, chunk| {
                let mut current: i64 = 0;
                chunk.for_each_swap(|p, swap| {
                    current = match swap {
                        Some(i) => current + change(instance, p, i),
                        None => cost(instance, p),
                    };
                    if current <= best.0 && (current, p) < (best.0, &best.1) {
                        best = (current, p.to_vec());
                    }
                });
                best
            },
            Ord::min,
        )?;
    Ok(outcome.value)
}

fn cost(Instance { a, b, .. }: &Instance, p: &[u8]) -> i64 {
    let pairs = (0..p.len()).flat_map(|i| (0..p.len()).map(move |j| (i, j)));
    pairs
        .map(|(i, j)| a[i][j] * b[usize::from(p[i])][usize::from(p[j])])
        .sum()
}

/// What swapping positions r and r + 1 added to the cost. `p` is the permutation after the swap.
fn change(Instance { a, b, .. }: &Instance, p: &[u8], r: usize) -> i64 {
    let s: usize = r + 1;
    let (x, y) = (usize::from(p[r]), usize::from(p[s]));
    let with = |k: usize, z: usize| -> i64 {
        (a[r][k] - a[s][k]) * (b[x][z] - b[y][z]) + (a[k][r] - a[k][s]) * (b[z][x] - b[z][y])
    };
    // Summing over every k avoids a branch; the terms of r and s are then put right.
    let all: i64 = p.iter().enumerate().map(|(k, &z)| with(k, z.into())).sum();
    all - with(r, x) - with(s, y)
        + (a[r][r] - a[s][s]) * (b[x][x] - b[y][y])
        + (a[r][s] - a[s][r]) * (b[x][y] - b[y][x])
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    fn brute_force(instance: &Instance) -> Best {
        let all = (0..instance.n as u8).permutations(instance.n);
        all.map(|p| (cost(instance, &p), p)).min().unwrap()
    }

    #[test]
    fn agrees_with_brute_force_on_asymmetric_instances_with_ties() {
        let mut rng = fastrand::Rng::with_seed(7);
        for (n, span) in (0..=7).cartesian_product([1, 50]) {
            let numbers = (0..2 * n * n).map(|_| rng.i64(-span..=span)).join(" ");
            let instance = Instance::parse(&format!("{n}\n{numbers}")).unwrap();
            assert_eq!(
                solve(&instance, &|_, _| ()).unwrap(),
                brute_force(&instance)
            );
        }
    }

    #[test]
    fn solves_the_shipped_instance() {
        let instance = Instance::parse(include_str!("workshop9.dat")).unwrap();
        assert_eq!(
            solve(&instance, &|_, _| ()).unwrap(),
            brute_force(&instance)
        );
    }
}
