//! A program written against the third release. It uses every public item that the release added,
//! so a change that breaks users breaks it. Never edit it: a later release gets a file of its own.

#![forbid(unsafe_code)]

use std::cmp::Ordering;
use std::fmt::Debug;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};

use sjt_core::{
    Arrangement, Arrangements, Error, Outcome, ParallelScan, Permutation, Pruned, Rows, Scan,
    Visitor, Words, distinct_k_of, distinct_k_of_by, distinct_orders_by, k_of_n, lexicographic,
    permutations, scan,
};

type Step = fn(u32, usize, Option<usize>, usize) -> u32;
type Cut = fn(u32, usize) -> bool;

/// The elements as the digits of a number.
const DIGITS: Step = |number, _, _, element| 10 * number + element as u32;

#[allow(dead_code, reason = "it only has to compile")]
fn traits_stay_implemented() {
    fn plain<T: Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn job<T: Copy + Debug + Send + Sync + Unpin>() {}
    fn parts<T: Deref<Target = U>, U: Copy + Send + Sync + Unpin>() {}
    plain::<Scan<u32, Step, Cut, Arrangement>>();
    job::<ParallelScan<'_, u32, Step, Cut, Arrangement>>();
    parts::<Scan<u32, Step>, Pruned<u32, Step, Cut>>();
    parts::<Scan<u32, Step, &Cut, Arrangement>, Pruned<u32, Step, &Cut, Arrangement>>();
}

/// Each answer as its key and the digits of its elements.
fn shown<K: Debug, P: AsRef<[u8]>>(answers: impl IntoIterator<Item = (K, P)>) -> String {
    let show = |(key, p): (K, P)| {
        let digits: String = p.as_ref().iter().map(u8::to_string).collect();
        format!("{key:?}:{digits}")
    };
    answers.into_iter().map(show).collect::<Vec<_>>().join(" ")
}

/// The four questions for several best, with `$key` the last element of a permutation of three.
macro_rules! several_best {
    ($set:expr, $key:expr, $owned:ty $(, $($value:tt)*)?) => {{
        let (set, key) = ($set, $key);
        let answers: [Vec<(u8, $owned)>; 4] = [
            set.k_smallest_by_key(3_usize, key)$($($value)*)?,
            set.k_largest_by_key(1_usize, key)$($($value)*)?,
            set.min_set_by_key(key)$($($value)*)?,
            set.max_set_by_key(key)$($($value)*)?,
        ];
        assert_eq!(
            answers.map(shown),
            ["0:120 0:210 1:021", "2:012", "0:120 0:210", "2:012 2:102"]
        );
    }};
}

#[test]
fn several_best_of_each_family() -> Result<(), Error> {
    let (all, last) = (permutations::<3>(), |p: &[u8; 3]| p[2]);
    several_best!(all, last, [u8; 3]);
    several_best!(all.parallel(), last, [u8; 3], ?.value);
    let (ordered, last) = (lexicographic(3)?, |p: &[u8]| p[2]);
    several_best!(ordered, last, Arrangement);
    several_best!(ordered.parallel(), last, Arrangement, ?.value);
    let (scored, last) = (scan(3, 0, DIGITS)?, |number: u32| (number % 10) as u8);
    several_best!(scored, last, Permutation);
    several_best!(scored.parallel(), last, Permutation, ?.value);
    Ok(())
}

#[test]
fn more_kinds_of_arrangements() -> Result<(), Error> {
    let mut comparisons = 0;
    let mut compare = |a: &f64, b: &f64| -> Ordering {
        comparisons += 1;
        a.total_cmp(b)
    };
    let sets: [Arrangements; 3] = [
        distinct_k_of(2_usize, &["b", "a", "b"])?,
        distinct_k_of_by(2_usize, &[0.5, -1.0, 0.5], &mut compare)?,
        distinct_orders_by(&[0.5, -1.0, 0.5], &mut compare)?,
    ];
    assert_eq!(
        sets.map(|set| shown(set.iter().enumerate())),
        ["0:10 1:01 2:00", "0:10 1:01 2:00", "0:100 1:010 2:001"]
    );
    Ok(())
}

#[test]
fn a_scan_of_arrangements_and_merged_prefixes() -> Result<(), Error> {
    let set: Scan<u32, Step, Cut, Arrangement> = k_of_n(2, 4)?.scan(0, DIGITS);
    let job: ParallelScan<'_, u32, Step, Cut, Arrangement> = set.parallel();
    let same = |number: u32| number;
    let alone: [Option<(u32, Arrangement)>; 2] = [set.min_merged(same)?, set.max_merged(same)?];
    assert_eq!(alone.map(shown), ["1:01", "32:32"]);
    let threaded: [Outcome<Option<(u32, Arrangement)>>; 2] =
        [job.min_merged(same)?, job.max_merged(same)?];
    assert_eq!(threaded.map(|outcome| outcome.value), alone);
    let whole: Option<(u32, Permutation)> = scan(3, 0, DIGITS)?.min_merged(same)?;
    assert_eq!(shown(whole), "12:012");
    Ok(())
}

#[test]
fn cuts_add_up() -> Result<(), Error> {
    let not_first = |element: u32| move |number: u32, at: usize| (number, at) == (element, 0);
    let once = scan(4, 0, DIGITS)?.prune(not_first(0));
    let twice = Pruned::prune(&once, not_first(1));
    assert_eq!(twice.prune(not_first(2)).count(|_| true), 6);
    Ok(())
}

#[test]
fn packed_rows() -> Result<(), Error> {
    struct Firsts([u64; 8]);
    impl Visitor for Firsts {
        fn visit<R: Rows>(&mut self, rows: R) {
            let packed = rows.packed();
            packed.and(packed.fill(0xf)).add_to(&mut self.0);
        }
    }
    let Firsts(sums) = permutations::<4>().visit(Firsts([0; 8]))?;
    assert_eq!(sums.iter().sum::<u64>(), 36);
    Ok(())
}

#[test]
fn errors() -> Result<(), Error> {
    let job = scan(3, 0, DIGITS)?.parallel();
    let bytes: u128 = 8 * usize::MAX as u128;
    assert_eq!(
        job.histogram(usize::MAX, |_| 0),
        Err(Error::OutOfMemory { bytes })
    );
    Ok(())
}
