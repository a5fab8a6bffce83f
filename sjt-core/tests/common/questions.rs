//! The questions that every family answers, checked against sorting all the members of a set.

use itertools::Itertools;
use sjt_core::{Error, Outcome, Threaded};

/// What a test's closures make of a member: a cost, and a hash.
pub type Value = (u32, u32);
pub type Key = (u32, f32);

/// A key's bits and its member.
pub type Answer = ((u32, u32), Vec<u8>);

/// The tests call this some hundred million times unoptimised, so it calls nothing itself.
#[inline(always)]
#[allow(clippy::manual_rotate)]
pub fn mix(hash: u32, element: usize) -> u32 {
    let product = ((hash ^ element as u32) as u64 * 0x9e37_79b1) as u32;
    product << 13 | product >> 19
}

/// The lowest and the highest keys hold a NaN, and must not win. The others differ in the sign of a zero
/// even where they are equal, so each tie must come with its own.
#[inline(never)]
pub fn key((cost, hash): Value) -> Key {
    match hash % 22 {
        0 => (0, f32::NAN),
        1 => (u32::MAX, f32::NAN),
        2 => (cost + 1, f32::NAN),
        3..10 => (cost + 1, -0.0),
        _ => (cost + 1, 0.0),
    }
}

/// It has all 64 bits and either sign.
pub fn term((_, hash): Value) -> i64 {
    i64::from(hash.cast_signed()) << 31
}

pub struct Truth {
    /// In dictionary order, which a stable sort keeps among ties.
    pub all: Vec<(Value, Vec<u8>)>,
    pub rising: Vec<Answer>,
    pub falling: Vec<Answer>,
    pub bins: [u64; 7],
    pub sums: (i128, f64),
}

impl Truth {
    pub fn of(all: Vec<(Value, Vec<u8>)>) -> Self {
        let keyed = all.iter().map(|(value, member)| (key(*value), member));
        let mut rising = answers(keyed.filter(|(key, _)| !key.1.is_nan()));
        rising.sort_by_key(|answer| answer.0.0);
        let ties = rising.chunk_by(|a, b| a.0.0 == b.0.0);
        let falling = ties.rev().flatten().cloned().collect();
        let (mut bins, mut sums) = ([0; 7], (0, 0.0));
        for &(value, _) in &all {
            bins[value.1 as usize % 7] += 1;
            sums = (
                sums.0 + i128::from(term(value)),
                sums.1 + f64::from(value.0),
            );
        }
        Self {
            all,
            rising,
            falling,
            bins,
            sums,
        }
    }
}

pub fn answers<P: AsRef<[u8]>>(found: impl IntoIterator<Item = (Key, P)>) -> Vec<Answer> {
    let answer =
        |((cost, zero), member): (Key, P)| ((cost, zero.to_bits()), member.as_ref().to_vec());
    found.into_iter().map(answer).collect_vec()
}

#[track_caller]
pub fn begins<P: AsRef<[u8]>>(
    found: impl IntoIterator<Item = (Key, P)>,
    sorted: &[Answer],
    k: usize,
) {
    let found = answers(found);
    assert!(
        found == sorted[..k.min(sorted.len())],
        "{} found for k = {k}",
        found.len()
    );
}

pub fn ties(sorted: &[Answer]) -> usize {
    sorted
        .iter()
        .take_while(|one| one.0.0 == sorted[0].0.0)
        .count()
}

/// Asks on one thread and on several, where closures get a `$one`. It is a macro, since the families share
/// their methods' names and no trait.
macro_rules! ask_all {
    ($set:expr, $one:ty, $value:expr, $truth:expr, $threads:expr) => {{
        use $crate::common::questions::{Truth, begins, key, term, ties};
        let (
            set,
            value,
            Truth {
                rising,
                falling,
                bins,
                sums,
                ..
            },
        ) = ($set, $value, $truth);
        // Each is made once, so that one thread and several share their code.
        let (key, term) = (|one: $one| key(value(one)), |one: $one| term(value(one)));
        let (bin, cost) = (
            |one: $one| value(one).1 as usize % 7,
            |one: $one| value(one).0 as f32,
        );
        let is_third = |one: $one| bin(one) == 3;
        macro_rules! ask {
            ($job:expr, $of:path) => {
                assert_eq!($of($job.count(is_third)), bins[3]);
                assert_eq!(($of($job.sum(term)), $of($job.sum(cost))), *sums);
                assert_eq!($of($job.histogram(7, bin)), bins);
                begins($of($job.min_by_key(key)), rising, 1);
                begins($of($job.max_by_key(key)), falling, 1);
                for k in [0, 1, 10, if rising.len() < 9999 { usize::MAX } else { 700 }] {
                    begins($of($job.k_smallest_by_key(k, key)), rising, k);
                    begins($of($job.k_largest_by_key(k, key)), falling, k);
                }
                begins($of($job.min_set_by_key(key)), rising, ties(rising));
                begins($of($job.max_set_by_key(key)), falling, ties(falling));
            };
        }
        ask!(set, std::convert::identity);
        let job = $crate::common::questions::on_threads(set.parallel(), $threads);
        ask!(job, $crate::common::questions::value_of);
    }};
}
pub(crate) use ask_all;

/// A stack of its own keeps even a small job off the calling thread. A pinned one would wait behind other tests.
pub fn on_threads<T>(job: Threaded<'_, T>, threads: usize) -> Threaded<'_, T> {
    job.threads(threads).stack_size(4 << 20).unpinned()
}

#[track_caller]
pub fn value_of<T>(outcome: Result<Outcome<T>, Error>) -> T {
    outcome.unwrap().value
}
