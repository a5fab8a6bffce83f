//! Which cases a sweep measures, and in what order. Cases that are compared sit close together,
//! so that a round meets them under the same conditions.

use itertools::{Itertools, iproduct};

use super::options::{Budget, Mode, Options};
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink;
use crate::case::{Case, factorial};

/// Each case with its number of rounds. Cases that this CPU lacks are still among them.
pub fn cases(options: &Options, cores: usize, cpus: usize) -> Vec<(Case, u32)> {
    let budget: Budget = options.mode.budget();
    let short = [by_size(options), by_sink(options), by_threads(options)].concat();
    let short = short
        .into_iter()
        .map(|case| (case, rounds_for(&budget, case)));
    let mut plan: Vec<(Case, u32)> = Vec::new();
    for (case, rounds) in short.chain(papers_table(options, cores, cpus)) {
        if case.sink.suits(case.algorithm) && plan.iter().all(|(planned, _)| *planned != case) {
            plan.push((case, rounds));
        }
    }
    plan
}

fn rounds_for(budget: &Budget, case: Case) -> u32 {
    let is_kernel: bool = case.algorithm.follows_ranks() && case.algorithm != P;
    if is_kernel && !case.sink.reads() && (case.threads == 1 || case.algorithm.is_library()) {
        budget.kernel_rounds
    } else {
        budget.rounds
    }
}

/// The case whole up to `whole_n`, and beyond it a slice, unless the algorithm has its own order.
fn sized(budget: &Budget, whole_n: usize, case: Case) -> Option<Case> {
    let whole_n: usize = if case.algorithm == Itertools {
        budget.itertools_n
    } else {
        whole_n
    };
    if case.n <= whole_n {
        return Some(case);
    }
    // The slice starts inside the order, where no element is still at rest.
    let slice: Case = Case {
        from: factorial(case.n) / 4,
        count: budget.slice,
        ..case
    };
    case.algorithm.follows_ranks().then_some(slice)
}

fn by_size(options: &Options) -> Vec<Case> {
    let budget: Budget = options.mode.budget();
    let observed = Algorithm::all().map(|algorithm| (algorithm, Sink::Observe));
    let pairs = observed.chain([(PaperConst, Sink::LastOnly), (PaperRuntime, Sink::LastOnly)]);
    // The yardstick goes between the kernels whose targets it sets.
    let pairs = pairs.sorted_by_key(|&(algorithm, sink)| {
        (
            !matches!(algorithm, Avx512 | Auto),
            sink == Sink::Observe && algorithm > PaperRuntime,
        )
    });
    iproduct!(options.sizes.clone(), pairs)
        .filter_map(|(n, (algorithm, sink))| {
            sized(&budget, budget.whole_n, Case::whole(algorithm, sink, n, 1))
        })
        .collect()
}

/// Sinks that read are slow on the rivals, so each algorithm runs them at its largest sizes only.
fn by_sink(options: &Options) -> Vec<Case> {
    let budget: Budget = options.mode.budget();
    let mut cases: Vec<Case> = Vec::new();
    for sink in [
        Sink::Digest,
        Sink::DigestMemory,
        Sink::DigestCallback,
        Sink::Derangements,
    ] {
        let (largest, how_many) = match (sink, options.mode) {
            (Sink::Derangements, Mode::Default | Mode::Full) => (budget.whole_n - 1, 1),
            (Sink::Digest, _) => (budget.whole_n, 3),
            _ => (budget.whole_n, 1),
        };
        for algorithm in Algorithm::all().filter(|&algorithm| algorithm != POptRuntime) {
            let largest: usize = if algorithm == Itertools {
                budget.itertools_n
            } else {
                largest
            };
            let sizes = options
                .sizes
                .clone()
                .rev()
                .filter(|&n| n <= largest)
                .take(how_many);
            if algorithm == Auto || matches!(sink, Sink::Digest | Sink::Derangements) {
                cases.extend(sizes.map(|n| Case::whole(algorithm, sink, n, 1)));
            }
        }
    }
    cases.sort_by_key(|case| (case.sink == Sink::Derangements, case.n, case.algorithm));
    cases
}

fn by_threads(options: &Options) -> Vec<Case> {
    let budget: Budget = options.mode.budget();
    let (vector_n, scalar_n) = if options.mode == Mode::Quick {
        (12, 10)
    } else {
        (13, 11)
    };
    let counts: Vec<usize> = [1].into_iter().chain(options.threads.clone()).collect();
    let series = [
        // The yardstick shows how far the machine itself lets vector work scale.
        (ShufflePeak, vector_n),
        (Auto, vector_n),
        (Avx2, vector_n),
        (PaperRuntime, vector_n),
        (POpt, scalar_n),
        (P, scalar_n),
        (Heap, scalar_n),
    ];
    iproduct!(series, counts)
        .filter_map(|((algorithm, whole_n), threads)| {
            let n: usize = whole_n.clamp(*options.sizes.start(), *options.sizes.end());
            sized(
                &budget,
                whole_n,
                Case::whole(algorithm, Sink::Observe, n, threads),
            )
        })
        .collect()
}

/// All of n = 14, and of n = 15 in a full sweep, at the paper's thread counts and this machine's.
fn papers_table(options: &Options, cores: usize, cpus: usize) -> Vec<(Case, u32)> {
    let rounds: u32 = options.mode.budget().rounds;
    let mut series: Vec<(Algorithm, Sink, usize, Vec<usize>, u32)> = Vec::new();
    if options.mode != Mode::Quick {
        series.push((Auto, Sink::Observe, 14, vec![1, 2, 12], rounds));
        series.push((
            Avx2,
            Sink::Observe,
            14,
            vec![1, 2, 5, 12, cores, cpus],
            rounds,
        ));
    }
    if options.mode == Mode::Full {
        series.push((PaperRuntime, Sink::LastOnly, 14, vec![1, 5], 3));
        // Where the author's kernel cannot be had, ours still shows n = 15.
        series.push((
            if Avx2.is_supported() { Avx2 } else { Auto },
            Sink::Observe,
            15,
            vec![1, 6, 12],
            3,
        ));
        series.push((PaperRuntime, Sink::LastOnly, 15, vec![1, 6, 12], 3));
    }
    let wanted = |n: usize, threads: usize| {
        options.sizes.contains(&n) && (threads == 1 || options.threads.contains(&threads))
    };
    let mut cases: Vec<(Case, u32)> = Vec::new();
    for (algorithm, sink, n, counts, rounds) in series {
        let counts = counts.into_iter().filter(|&threads| wanted(n, threads));
        cases.extend(counts.map(|threads| (Case::whole(algorithm, sink, n, threads), rounds)));
    }
    cases
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ops::RangeInclusive;

    fn plan(mode: Mode, sizes: RangeInclusive<usize>) -> Vec<Case> {
        cases(
            &Options {
                mode,
                sizes,
                threads: 1..=12,
            },
            6,
            12,
        )
        .into_iter()
        .map(|(case, _)| case)
        .collect()
    }

    #[test]
    fn every_mode_covers_every_algorithm_and_thread_count() {
        for (mode, largest_whole) in [(Mode::Quick, 12), (Mode::Default, 14), (Mode::Full, 15)] {
            let plan = plan(mode, 6..=16);
            for algorithm in Algorithm::all() {
                assert!(
                    plan.iter().any(|case| case.algorithm == algorithm),
                    "{mode:?} lacks {algorithm}"
                );
            }
            for (algorithm, threads) in iproduct!([Heap, P, Avx2, Auto], 1..=12) {
                assert!(
                    plan.iter()
                        .any(|case| (case.algorithm, case.threads) == (algorithm, threads))
                );
            }
            assert_eq!(
                plan.iter()
                    .filter(|case| !case.is_slice())
                    .map(|case| case.n)
                    .max(),
                Some(largest_whole)
            );
        }
    }

    #[test]
    fn any_range_of_sizes_gives_valid_cases_within_it() {
        for (mode, low, high) in iproduct!([Mode::Quick, Mode::Default, Mode::Full], 6..=16, 6..=16)
            .filter(|(_, low, high)| low <= high)
        {
            for case in plan(mode, low..=high) {
                assert!(
                    (low..=high).contains(&case.n) && case.ranks().end <= factorial(case.n),
                    "{case}"
                );
                assert!(
                    case.check().is_ok() || !case.algorithm.is_supported(),
                    "{case}"
                );
            }
        }
    }
}
