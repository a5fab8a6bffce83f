//! Dictionary order, repeated items, k of n and tables. These rates count arrangements built, and
//! both sides hand each to `black_box` as a slice.

use std::hint::black_box;

use itertools::Itertools;
use permutohedron::LexicalPermutation;
use sjt_core::{Arrangements, distinct_orders, k_of_n, lexicographic};
use sjt_probe::race::{Races, contender};

const OURS: u64 = 1 << 19;
const RIVAL: u64 = 1 << 16;

fn sink<T>(arrangement: &[T]) {
    black_box(arrangement);
}

fn middle(set: Arrangements) -> Arrangements {
    set.range(set.len() / 2..set.len() / 2 + OURS)
        .expect("a large set")
}

/// The algorithm of C++'s `std::next_permutation`, on an array of constant length.
#[inline(always)]
fn next_permutation<T: Ord, const N: usize>(items: &mut [T; N]) {
    if let Some(pivot) = (0..N - 1).rev().find(|&i| items[i] < items[i + 1]) {
        let larger: usize = (0..N).rev().find(|&i| items[pivot] < items[i]).unwrap_or(0);
        items.swap(pivot, larger);
        items[pivot + 1..].reverse();
    }
}

#[inline(never)]
fn stepped<T: From<u8>, const N: usize>(first: &[u8], step: impl Fn(&mut [T; N])) {
    let mut items: [T; N] = std::array::from_fn(|i| first[i].into());
    for _ in 0..RIVAL {
        sink(&items);
        step(&mut items);
    }
}

fn against_next_permutation<const N: usize>(races: &mut Races, job: &str, set: Arrangements) {
    let first = set.iter().next().expect("a large set");
    let mut items: [u8; N] = *first.first_chunk().expect("N items");
    set.for_each(|p| {
        assert_eq!(p, items);
        next_permutation(&mut items);
    });
    races.race(
        job,
        &mut [
            contender("for_each", OURS, || set.for_each(sink)),
            contender("permutohedron, u8", RIVAL, || {
                stepped::<u8, N>(&first, |items| _ = items.next_permutation())
            }),
            contender("permutohedron, u32", RIVAL, || {
                stepped::<u32, N>(&first, |items| _ = items.next_permutation())
            }),
            contender("next_permutation, u8", RIVAL, || {
                stepped::<u8, N>(&first, next_permutation)
            }),
            contender("next_permutation, u32", RIVAL, || {
                stepped::<u32, N>(&first, next_permutation)
            }),
        ],
    );
}

/// The ceiling: the sink alone, handed one row again and again.
fn against_the_sink(races: &mut Races, set: Arrangements) {
    let row: Vec<u8> = vec![0; set.k()];
    let idle = || {
        let row: &[u8] = black_box(&row);
        for _ in 0..OURS / 8 {
            (0..8).for_each(|_| sink(row));
        }
    };
    races.race(
        "order: dictionary, against building nothing",
        &mut [
            contender("for_each", OURS, || set.for_each(sink)),
            contender("the sink alone", OURS, idle),
        ],
    );
}

fn table(races: &mut Races, job: &str, n: usize) {
    if races.wants(job) {
        let set: Arrangements = lexicographic(n).expect("n is small");
        let [mut ours, source, mut copy] =
            [1_u8, 2, 3].map(|byte| vec![byte; set.len() as usize * n]);
        races.race(
            job,
            &mut [
                contender("fill", set.len(), || set.fill(black_box(&mut ours))),
                contender("memcpy", set.len(), || {
                    black_box(&mut copy).copy_from_slice(&source)
                }),
            ],
        );
    }
}

/// A light job, in which the cost of rayon shows most, on one thread of each.
#[cfg(feature = "rayon")]
fn in_rayon(races: &mut Races) {
    use rayon::prelude::*;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build()
        .expect("a pool");
    let score = |p: &[u8]| u64::from(p[3]) * u64::from(p[11]);
    macro_rules! race {
        ($job:literal, $set:expr) => {
            let set = $set.range(1 << 28..(1 << 28) + OURS).expect("within 12!");
            let (theirs, ours) = (
                || pool.install(|| set.into_par_iter().map(|p| score(&p)).sum::<u64>()),
                || set.fold(0, |sum, p| *sum += score(p)),
            );
            assert_eq!(theirs(), ours());
            races.race(
                $job,
                &mut [
                    contender("rayon", OURS, theirs),
                    contender("our closure", OURS, ours),
                ],
            );
        };
    }
    race!(
        "rayon: a sum in dictionary order",
        lexicographic(12).expect("n is small")
    );
    race!(
        "rayon: a sum in canonical order",
        sjt_core::permutations::<12>()
    );
}

pub fn race(races: &mut Races) {
    let twelves: Arrangements = middle(lexicographic(12).expect("n is small"));
    against_next_permutation::<12>(races, "order: dictionary, n = 12", twelves);
    against_the_sink(races, twelves);
    let fours: Arrangements = distinct_orders(b"aaaabbbbccccdddd").expect("few items");
    against_next_permutation::<16>(races, "order: four each of four values", middle(fours));
    let sevens: Arrangements = middle(k_of_n(7, 14).expect("few items"));
    races.race(
        "order: 7 of 14",
        &mut [
            contender("for_each", OURS, || sevens.for_each(sink)),
            contender("itertools", 1 << 13, || {
                (0..14_u8)
                    .permutations(7)
                    .take(1 << 13)
                    .for_each(|p| sink(&p))
            }),
        ],
    );
    let tens: Arrangements = middle(lexicographic(10).expect("n is small"));
    races.race(
        "order: every seventh; rates count those skipped too",
        &mut [
            contender("step_by", OURS, || {
                tens.iter().step_by(7).for_each(|p| sink(&p))
            }),
            contender("our iterator, with no skips", OURS, || {
                tens.iter().for_each(|p| sink(&p))
            }),
        ],
    );
    table(races, "table: 9!, in cache", 9);
    table(races, "table: 11!, in memory", 11);
    #[cfg(feature = "rayon")]
    in_rayon(races);
}
