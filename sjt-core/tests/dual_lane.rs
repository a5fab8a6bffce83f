//! The paper's kernel, on every back end of this CPU, against the reference.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use itertools::iproduct;
use sjt_core::{DualLane, Error, Permutations, Rows, Size, Visitor, Words, permutations};

use crate::common::{backends, factorial, key, keys, nth, sorted, window};

/// Calls `$check` with the paper's kernel for each n.
macro_rules! at_every_n {
    ($check:ident) => {
        at_every_n!($check: 6 7 8 9 10 11 12 13 14 15 16)
    };
    ($check:ident: $($n:literal)*) => {
        $($check(permutations::<$n>().dual_lane());)*
    };
}

/// One type of closure for all tests, so that each kernel is compiled once.
fn for_each<S: Size>(set: Permutations<S, DualLane>, visit: &mut dyn FnMut(&[u8])) {
    set.for_each(|p| visit(p.as_ref()));
}

/// Lane A has the first quarter of the bases and lane B the second. The largest element goes through
/// both from front to back.
fn papers_order(n: usize) -> impl Iterator<Item = Vec<u8>> {
    let quarter = factorial(n - 1) / 4;
    iproduct!(0..quarter, 0..n, 0..2).map(move |(base, position, lane)| {
        let mut permutation = nth(n - 1, lane * quarter + base);
        permutation.insert(position, n as u8 - 1);
        permutation
    })
}

#[test]
fn the_half_space_comes_in_the_papers_order() {
    fn check<S: Size>(all: Permutations<S, DualLane>) {
        const MOST: usize = 30_000;
        let expected: Vec<_> = papers_order(all.n()).take(MOST).collect();
        for backend in backends() {
            let mut seen = Vec::new();
            let mut push = |p: &[u8]| match seen.len() {
                MOST => resume_unwind(Box::new(())),
                _ => seen.push(p.to_vec()),
            };
            let half = all.backend(backend).unwrap().half();
            _ = catch_unwind(AssertUnwindSafe(|| for_each(half, &mut push)));
            assert!(seen == expected, "{half:?}");
        }
    }
    at_every_n!(check);
}

/// The whole of a small n, and ranges of every kind of raggedness, at the ends and at random.
fn ranges(n: usize) -> Vec<Range<u64>> {
    let mut rng = fastrand::Rng::with_seed(n as u64);
    let (all, period) = (factorial(n), 2 * (n * (n - 1)) as u64);
    let mut ranges = vec![0..all.min(40_320), all - 4 * period..all, all..all];
    for len in [0, 1, 5, period, 2 * period, 3 * period + 1, 11 * period] {
        let start = rng.u64(..all - len);
        let aligned = start / period * period;
        ranges.extend([start..start + len, aligned..aligned + len]);
    }
    ranges
}

#[test]
fn any_range_has_each_permutation_once() {
    fn check<S: Size>(all: Permutations<S, DualLane>) {
        for (ranks, backend) in iproduct!(ranges(all.n()), backends()) {
            let set = all.backend(backend).unwrap().range(ranks.clone()).unwrap();
            let mut seen = Vec::new();
            for_each(set, &mut |p| seen.push(key(p)));
            assert!(sorted(seen) == sorted(keys(all.n(), ranks)), "{set:?}");
        }
    }
    at_every_n!(check);
}

#[test]
fn so_it_has_on_any_number_of_threads() {
    #[inline(never)]
    fn push(seen: &mut Vec<u128>, permutation: &[u8]) {
        seen.push(key(permutation));
    }
    fn check<S: Size>(all: Permutations<S, DualLane>) {
        for (ranks, threads) in iproduct!(ranges(all.n()), [1, 3]) {
            // A stack of its own keeps even a small job off the calling thread.
            let job = all.range(ranks.clone()).unwrap().parallel();
            let job = job.threads(threads).stack_size(1 << 20);
            let seen = job.fold(
                Vec::new,
                |seen, p| push(seen, p.as_ref()),
                |a, b| [a, b].concat(),
            );
            assert!(
                sorted(seen.unwrap().value) == sorted(keys(all.n(), ranks)),
                "{job:?}"
            );
        }
    }
    at_every_n!(check: 6 9 16);
}

/// An odd n leaves the last rung of each ladder in a register by itself.
#[test]
fn a_visitor_gets_each_permutation_once_as_rows_and_as_words() {
    struct Sums([u64; 8], Vec<[u8; 16]>);
    impl Visitor for Sums {
        fn visit<R: Rows>(&mut self, rows: R) {
            assert_eq!(rows.rows().as_ref().len(), R::LANES);
            self.1.extend(rows.rows().as_ref());
            let [low, high] = rows.words();
            let mixed = low.mul_low(low.shift_right(32)).xor(high);
            mixed.wrapping_add(low.fill(1)).add_to(&mut self.0);
        }
    }
    fn check<S: Size>(all: Permutations<S, DualLane>) {
        let padded = |p: Vec<u8>| std::array::from_fn(|i| p.get(i).copied().unwrap_or(0));
        let mut rows: Vec<[u8; 16]> = window(all.n(), 77..5000).into_iter().map(padded).collect();
        rows.sort_unstable();
        let sum = rows.iter().fold(0_u64, |sum, &row| {
            let row = u128::from_le_bytes(row);
            let mixed = ((row as u64 & 0xffff_ffff) * (row as u64 >> 32)) ^ (row >> 64) as u64;
            sum.wrapping_add(mixed + 1)
        });
        for backend in backends() {
            let set = all.backend(backend).unwrap().range(77..5000).unwrap();
            let Sums(sums, mut seen) = set.visit(Sums([0; 8], Vec::new())).unwrap();
            seen.sort_unstable();
            assert!(seen == rows, "{set:?}");
            assert_eq!(sums.into_iter().fold(0, u64::wrapping_add), sum, "{set:?}");
        }
    }
    at_every_n!(check: 7 15 16);
}

sjt_core::sjt_kernel!(n = 8);

#[test]
fn it_answers_as_our_kernel_does() -> Result<(), Error> {
    let ours = Permutations::with_kernel(Kernel8).half().shard(2, 7)?;
    let paper = Permutations::with_kernel(Kernel8)
        .dual_lane()
        .half()
        .shard(2, 7)?;
    assert_eq!(
        (paper.ranks(), ours.dual_lane().ranks()),
        (5760..8640, 5760..8640)
    );
    let rises = |p: &[u8; 8]| p[0] < p[7];
    let rising = ours.iter().filter(rises).count() as u64;
    assert_eq!(paper.count(rises), rising);
    let in_chunks =
        paper
            .parallel()
            .fold_chunks(|| 0, |sum, chunk| sum + chunk.count(rises), |a, b| a + b);
    assert_eq!(in_chunks?.value, rising);
    Ok(())
}

#[test]
fn a_worker_makes_at_most_32_calls_after_a_cancel() {
    for last_call in [0, 31, 999, 123_456] {
        let (flag, calls) = (AtomicBool::new(false), AtomicU64::new(0));
        let set = permutations::<16>().dual_lane().range(5..).unwrap();
        let outcome = set.parallel().threads(1).cancel_on(&flag).for_each(|_| {
            flag.fetch_or(calls.fetch_add(1, Relaxed) == last_call, Relaxed);
        });
        assert_eq!(outcome, Err(Error::Cancelled));
        assert!(calls.into_inner() <= last_call + 32, "after {last_call}");
    }
}
