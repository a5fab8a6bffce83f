//! A quadratic cost has no step function, but it splits. For one set of elements in the last six
//! positions, it is a part for each order of the other elements (a *head*), a part for each
//! *ending*, and six entries of a table that links the two. Heads that begin alike share the work.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use sjt_core::{Error, MAX_N, distinct_orders, lexicographic};

use crate::common::Progress;
use crate::endings::{Endings, LEN, Links};
use crate::instance::Instance;

/// The lowest cost, and a permutation that has it.
pub type Best = (i64, Vec<u8>);

struct Search<'a> {
    instance: &'a Instance,
    /// The head so far, its other elements, and then the ending's.
    p: [u8; MAX_N],
    endings: Endings,
    /// What each element adds to the links from each position of the head.
    links: Vec<[Links; MAX_N]>,
    /// The lowest cost on any thread.
    limit: &'a AtomicI64,
    best: &'a mut Best,
}

impl Search<'_> {
    fn extend(&mut self, position: usize, cost: i64, links: &Links) {
        let Instance { n, a, b } = self.instance;
        let head: usize = n - LEN;
        if position == head {
            let (p, best) = (&self.p, &mut *self.best);
            return self.endings.each_within(
                cost,
                links,
                self.limit.load(Relaxed),
                |cost, places| {
                    if cost <= best.0 {
                        let ending = places
                            .into_iter()
                            .flatten()
                            .map(|place| p[head + usize::from(place)]);
                        let found: Best = (cost, p[..head].iter().copied().chain(ending).collect());
                        if found < *best {
                            self.limit.fetch_min(cost, Relaxed);
                            *best = found;
                        }
                    }
                },
            );
        }
        for choice in position..head {
            self.p.swap(position, choice);
            let element = usize::from(self.p[position]);
            let with = |(i, &other): (usize, &u8)| {
                a[i][position] * b[usize::from(other)][element]
                    + a[position][i] * b[element][usize::from(other)]
            };
            let added: i64 = a[position][position] * b[element][element]
                + self.p[..position].iter().enumerate().map(with).sum::<i64>();
            let mut longer: Links = self.links[position][element];
            longer
                .as_flattened_mut()
                .iter_mut()
                .zip(links.as_flattened())
                .for_each(|(link, before)| *link += before);
            self.extend(position + 1, cost + added, &longer);
            self.p.swap(position, choice);
        }
    }
}

pub fn solve(instance: &Instance, progress: Progress<'_>) -> Result<Best, Error> {
    let Instance { n, a, b } = instance;
    let Some(head) = n.checked_sub(LEN) else {
        let (cost, p) = lexicographic(*n)?
            .min_by_key(|p| cost(instance, p))
            .expect("there is a permutation");
        return Ok((cost, p.to_vec()));
    };
    let limit = AtomicI64::new(i64::MAX);
    // An arrangement of these marks is a choice of the ending's elements. Mark 0 is the head's.
    let marks: Vec<bool> = (0..*n).map(|i| i >= head).collect();
    let search = |best: &mut Best, marks: &[u8]| {
        let mut p: [u8; MAX_N] = std::array::from_fn(|i| i as u8);
        p[..*n].sort_by_key(|&element| marks[usize::from(element)]);
        let link = |i: usize, element: usize| -> Links {
            let (positions, set) = (
                std::array::from_fn(|j| head + j),
                std::array::from_fn(|j| usize::from(p[head + j])),
            );
            positions
                .map(|j| set.map(|other| a[i][j] * b[element][other] + a[j][i] * b[other][element]))
        };
        let links: Vec<[Links; MAX_N]> = (0..head)
            .map(|i| std::array::from_fn(|element| link(i, element)))
            .collect();
        let endings = Endings::new(instance, &p[head..*n]);
        Search {
            instance,
            p,
            endings,
            links,
            limit: &limit,
            best,
        }
        .extend(0, 0, &[[0; _]; _]);
    };
    // A set is so much work that chunks of them need no interrupting, and report more often.
    let sets = distinct_orders(&marks)?.parallel().on_progress(progress);
    Ok(sets
        .fold_chunks(
            || (i64::MAX, Vec::new()),
            |best, chunk| chunk.fold(best, search),
            Ord::min,
        )?
        .value)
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
        for (n, span) in (0..=8).cartesian_product([1, 50]) {
            let numbers = (0..2 * n * n).map(|_| rng.i64(-span..=span)).join(" ");
            let instance = Instance::parse(&format!("{n}\n{numbers}"), &mut Vec::new()).unwrap();
            assert_eq!(
                solve(&instance, &|_, _| ()).unwrap(),
                brute_force(&instance)
            );
        }
    }

    #[test]
    fn solves_the_shipped_instance() {
        let instance = Instance::parse(include_str!("workshop9.dat"), &mut Vec::new()).unwrap();
        assert_eq!(
            solve(&instance, &|_, _| ()).unwrap(),
            brute_force(&instance)
        );
    }
}
