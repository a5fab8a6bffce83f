//! Real jobs on one thread at n = 12, against the same jobs on permutohedron and itertools.
//!
//! `cargo bench -p sjt-core --bench jobs`
//!
//! Every contender runs once a round, so that noise falls on all alike. A rival is written in
//! several ways, and the fastest counts. Answers are compared.

use std::hint::black_box;
use std::time::Instant;

use itertools::Itertools;
use sjt_core::{Backend, Const, Permutations, permutations};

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
const ROUNDS: usize = 5;

/// A name, and a function that returns the job's answer.
type Contender = (&'static str, fn() -> u64);

struct Job {
    name: &'static str,
    permutations: u64,
    ours: &'static [Contender],
    rivals: &'static [Contender],
}

const JOBS: [Job; 4] = [
    Job {
        name: "closure",
        permutations: ALL,
        ours: &[
            ("for_each", || permutations::<N>().fold(0, look)),
            ("black_box alone, no permutations", black_box_alone),
        ],
        rivals: &[
            ("heap_recursive", || recursive(0, look::<u8>)),
            ("Heap, u8", || stepped(0, look::<u8>)),
            ("Heap, u32", || stepped(0, look::<u32>)),
        ],
    },
    Job {
        name: "derangements",
        permutations: ALL,
        ours: &[("columns", || {
            permutations::<N>().fold_columns(0, derangements::count)
        })],
        rivals: &[
            ("heap_recursive, early exit", || {
                recursive(0, deranged_early_exit)
            }),
            ("Heap, early exit", || stepped(0, deranged_early_exit)),
            ("Heap, branchless", || stepped(0, deranged_branchless)),
        ],
    },
    Job {
        name: "Spearman",
        permutations: ALL,
        ours: &[
            ("columns, all n! built", || {
                fingerprint(columns(permutations()), false)
            }),
            ("columns, half built and half covered by mirrors", || {
                fingerprint(columns(permutations().half()), true)
            }),
        ],
        rivals: &[
            ("heap_recursive, u32", || {
                fingerprint(recursive(spearman::no_counts(), tally::<u32>), false)
            }),
            ("Heap, u8", || {
                fingerprint(stepped(spearman::no_counts(), tally::<u8>), false)
            }),
            ("Heap, u32", || {
                fingerprint(stepped(spearman::no_counts(), tally::<u32>), false)
            }),
        ],
    },
    Job {
        name: "iterator",
        permutations: ITERATED,
        ours: &[("iter", || {
            pull(permutations::<N>().iter().take(ITERATED as usize))
        })],
        rivals: &[("itertools", || {
            pull((0..N as u8).permutations(N).take(ITERATED as usize))
        })],
    },
];

#[inline(always)]
fn recursive<T: From<u8>, A>(mut accumulator: A, step: impl Fn(&mut A, &[T; N])) -> A {
    let mut items: [T; N] = std::array::from_fn(|i| T::from(i as u8));
    permutohedron::heap_recursive(&mut items, |p: &mut [T]| {
        step(&mut accumulator, p.first_chunk().expect("N items"));
    });
    accumulator
}

#[inline(always)]
fn stepped<T: From<u8>, A>(mut accumulator: A, step: impl Fn(&mut A, &[T; N])) -> A {
    let mut items: [T; N] = std::array::from_fn(|i| T::from(i as u8));
    let mut heap = permutohedron::Heap::new(&mut items);
    while let Some(permutation) = heap.next_permutation() {
        step(&mut accumulator, permutation);
    }
    accumulator
}

/// The most that any generator could reach in the closure job: `black_box` stores its argument.
fn black_box_alone() -> u64 {
    for _ in 0..ALL / 16 {
        for _ in 0..16 {
            look(&mut 0, &[0_u8; N]);
        }
    }
    0
}

#[inline(always)]
fn deranged_early_exit(total: &mut u64, p: &[u8; N]) {
    for (position, &element) in p.iter().enumerate() {
        if usize::from(element) == position {
            return;
        }
    }
    *total += 1;
}

#[inline(always)]
fn deranged_branchless(total: &mut u64, p: &[u8; N]) {
    *total += u64::from((0..N).fold(true, |all, i| all & (p[i] != i as u8)));
}

fn columns(set: Permutations<Const<N>>) -> spearman::Counts {
    set.fold_columns(
        spearman::no_counts(),
        #[inline(always)]
        |counts, batch| spearman::tally(counts, batch),
    )
}

/// Has no answer: counting would add to the one cost that it measures.
#[inline(always)]
fn look<T>(_: &mut u64, permutation: &[T; N]) {
    black_box(permutation);
}

#[inline(always)]
fn tally<T: Copy + Into<u32>>(counts: &mut spearman::Counts, p: &[T; N]) {
    let product: u32 = (0..N as u32)
        .zip(p)
        .map(|(i, &element)| i * element.into())
        .sum();
    counts[usize::from(product as u16)] += 1;
}

fn fingerprint(counts: spearman::Counts, add_mirrors: bool) -> u64 {
    let table = spearman::table(N, &counts, add_mirrors).into_iter();
    table.fold(0, |hash: u64, (_, count)| {
        hash.wrapping_mul(31).wrapping_add(count)
    })
}

#[inline(always)]
fn pull<P: AsRef<[u8]>>(items: impl Iterator<Item = P>) -> u64 {
    let mut count: u64 = 0;
    for item in items {
        black_box(&item);
        count += 1;
    }
    count
}

/// The median rate of each contender, in millions of permutations a second.
fn measure(job: &Job) -> Vec<f64> {
    let contenders: Vec<&Contender> = job.ours.iter().chain(job.rivals).collect();
    let mut rates: Vec<Vec<f64>> = vec![Vec::new(); contenders.len()];
    let mut answers: Vec<u64> = Vec::new();
    for _ in 0..ROUNDS {
        for ((_, run), rates) in contenders.iter().zip(&mut rates) {
            let start: Instant = Instant::now();
            answers.push(black_box(run)());
            rates.push(job.permutations as f64 / start.elapsed().as_secs_f64() / 1e6);
        }
    }
    assert!(
        answers.iter().all_equal(),
        "{}: answers differ: {answers:?}",
        job.name
    );
    let median = |mut rates: Vec<f64>| -> f64 {
        rates.sort_by(f64::total_cmp);
        rates[ROUNDS / 2]
    };
    rates.into_iter().map(median).collect()
}

fn main() {
    // `cargo test --all-targets` runs this too, and must not wait for a measurement.
    if cfg!(debug_assertions) {
        return;
    }
    let filter: Option<String> = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    println!(
        "n = {N}, one thread, {}, medians of {ROUNDS} rounds\n",
        Backend::fastest()
    );
    println!("| job | code | M/s | against the fastest rival |\n|---|---|--:|--:|");
    for job in JOBS
        .iter()
        .filter(|job| filter.as_ref().is_none_or(|f| job.name.contains(f)))
    {
        let rates: Vec<f64> = measure(job);
        let fastest_rival: f64 = rates[job.ours.len()..].iter().copied().fold(0.0, f64::max);
        for ((code, _), rate) in job.ours.iter().chain(job.rivals).zip(rates) {
            println!(
                "| {} | {code} | {rate:.0} | {:.2} |",
                job.name,
                rate / fastest_rival
            );
        }
    }
}
