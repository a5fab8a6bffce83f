//! Walks the permutations swap by swap, updating the cost in O(n) and not O(n^2).

use sjt_core::{Error, permutations_of};

use crate::change::Changes;
use crate::instance::Instance;

/// The lowest cost, and a permutation that has it.
pub type Best = (i64, Vec<u8>);

pub fn solve(instance: &Instance, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<Best, Error> {
    let changes: Changes = Changes::new(instance);
    let outcome = permutations_of(instance.n)?
        .parallel()
        .on_progress(progress)
        .fold_chunks(
            || (i64::MAX, Vec::new()),
            |mut best: Best, chunk| {
                let mut current: i64 = 0;
                chunk.for_each_swap(|p, swap| {
                    current = match swap {
                        Some(i) => current + changes.of_swap(p, i),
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
    fn every_change_is_exact_whichever_matrix_is_symmetric() {
        let mut rng = fastrand::Rng::with_seed(8);
        for (a_is_symmetric, b_is_symmetric) in
            [false, true].into_iter().cartesian_product([false, true])
        {
            let numbers = (0..72).map(|_| rng.i64(-99..99)).join(" ");
            let mut instance = Instance::parse(&format!("6\n{numbers}")).unwrap();
            for (i, j) in (0..6).tuple_combinations() {
                if a_is_symmetric {
                    instance.a[i][j] = instance.a[j][i];
                }
                if b_is_symmetric {
                    instance.b[i][j] = instance.b[j][i];
                }
            }
            let (changes, mut before) = (Changes::new(&instance), 0);
            sjt_core::permutations::<6>().for_each_swap(|p, swap| {
                let now = cost(&instance, p);
                assert!(swap.is_none_or(|i| before + changes.of_swap(p, i) == now));
                before = now;
            });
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
