//! Real jobs on one thread at n = 12, against the same jobs on permutohedron and itertools.
//!
//! `cargo bench -p sjt-core --bench jobs`
//!
//! Every contender runs once a round, so that noise falls on all alike. A rival is written in
//! several ways, and the fastest counts. Answers are compared.

use std::hint::black_box;
use std::time::Instant;

use itertools::Itertools;
use sjt_core::{Backend, permutations};

#[allow(dead_code, reason = "the example's main is not run here")]
#[path = "../examples/derangements.rs"]
mod derangements;
#[allow(
    dead_code,
    unused_imports,
    reason = "the example's main is not run here"
)]
#[path = "../examples/spearman.rs"]
mod spearman;

const N: usize = 12;
const ALL: u64 = 479_001_600;
/// itertools would take 15 s a round for all of them.
const ITERATED: u64 = ALL / 24;
const ROUNDS: usize = 7;

/// Returns the job's answer.
type Contender = fn() -> u64;

struct Job {
    name: &'static str,
    permutations: u64,
    ours: Contender,
    rivals: &'static [Contender],
}

const JOBS: [Job; 4] = [
    Job {
        name: "closure, against permutohedron",
        permutations: ALL,
        ours: || permutations::<N>().fold(0, look),
        rivals: &[|| heap(0, look::<u8>), || heap(0, look::<u32>)],
    },
    Job {
        name: "derangements, against permutohedron",
        permutations: ALL,
        ours: || permutations::<N>().fold_columns(0, derangements::count),
        rivals: &[
            || {
                heap(0, |total, p: &[u8; N]| {
                    *total += u64::from((0..N).all(|i| p[i] != i as u8))
                })
            },
            || {
                heap(0, |total, p: &[u8; N]| {
                    *total += u64::from((0..N).fold(true, |all, i| all & (p[i] != i as u8)))
                })
            },
            || {
                heap(0, |total, p: &[u32; N]| {
                    *total += u64::from((0..N).fold(true, |all, i| all & (p[i] != i as u32)))
                })
            },
        ],
    },
    Job {
        name: "Spearman, against permutohedron",
        permutations: ALL,
        ours: || fingerprint(permutations::<N>().fold_columns(Box::new([0; _]), spearman::tally)),
        rivals: &[
            || fingerprint(heap(Box::new([0; _]), tally::<u8>)),
            || fingerprint(heap(Box::new([0; _]), tally::<u32>)),
        ],
    },
    Job {
        name: "iterator, against itertools",
        permutations: ITERATED,
        ours: || pull(permutations::<N>().iter()),
        rivals: &[|| pull((0..N as u8).permutations(N))],
    },
];

#[inline(always)]
fn heap<T: From<u8>, A>(mut accumulator: A, step: impl Fn(&mut A, &[T; N])) -> A {
    let mut items: [T; N] = std::array::from_fn(|i| T::from(i as u8));
    permutohedron::heap_recursive(&mut items, |p: &mut [T]| {
        step(&mut accumulator, p.first_chunk().expect("N items"));
    });
    accumulator
}

/// Has no answer: counting would add to the one cost that it measures.
#[inline(always)]
fn look<T>(_: &mut u64, permutation: &[T; N]) {
    black_box(permutation);
}

#[inline(always)]
fn tally<T: Copy + Into<u32>>(counts: &mut spearman::Counts, p: &[T; N]) {
    let half: u32 = (0..N as u32).zip(p).fold(0, |sum: u32, (i, &e)| {
        sum.wrapping_add(i * i).wrapping_sub(i * e.into())
    });
    counts[half as usize % spearman::BINS] += 1;
}

fn fingerprint(counts: spearman::Counts) -> u64 {
    counts.iter().fold(0, |hash: u64, &count| {
        hash.wrapping_mul(31).wrapping_add(count)
    })
}

#[inline(always)]
fn pull<P: AsRef<[u8]>>(items: impl Iterator<Item = P>) -> u64 {
    let mut count: u64 = 0;
    for item in items.take(ITERATED as usize) {
        black_box(&item);
        count += 1;
    }
    count
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    // `cargo test --all-targets` runs this too, and must not wait for a measurement.
    if cfg!(debug_assertions) {
        return;
    }
    let filter: Option<String> = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    println!(
        "n = {N}, one thread, {}; medians of {ROUNDS} rounds, every permutation built\n",
        Backend::fastest()
    );
    println!(
        "| job | ours, M/s | rival, M/s | ratio | lowest and highest round |\n|---|--:|--:|--:|--:|"
    );
    for job in JOBS
        .iter()
        .filter(|job| filter.as_ref().is_none_or(|f| job.name.contains(f)))
    {
        let contenders: Vec<&Contender> = [&job.ours].into_iter().chain(job.rivals).collect();
        let mut rates: Vec<Vec<f64>> = vec![Vec::new(); contenders.len()];
        let mut answers: Vec<u64> = Vec::new();
        for _ in 0..ROUNDS {
            for (contender, rates) in contenders.iter().zip(&mut rates) {
                let start: Instant = Instant::now();
                answers.push(black_box(contender)());
                rates.push(job.permutations as f64 / start.elapsed().as_secs_f64() / 1e6);
            }
        }
        assert!(
            answers.iter().all_equal(),
            "{}: answers differ: {answers:?}",
            job.name
        );
        let ours: Vec<f64> = rates.remove(0);
        let by_median =
            |a: &Vec<f64>, b: &Vec<f64>| median(a.clone()).total_cmp(&median(b.clone()));
        let rival: Vec<f64> = rates.into_iter().max_by(by_median).expect("a rival");
        let ratios = ours.iter().zip(&rival).map(|(ours, rival)| ours / rival);
        let (low, high) = ratios.minmax().into_option().expect("a round");
        let (ours, rival) = (median(ours), median(rival));
        println!(
            "| {} | {ours:.0} | {rival:.1} | {:.1} | {low:.1} to {high:.1} |",
            job.name,
            ours / rival
        );
    }
}
