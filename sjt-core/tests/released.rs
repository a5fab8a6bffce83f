//! A program written against the released API. It uses every public item as a user would, so a
//! change that breaks users breaks it. Never edit it: a later release gets a file of its own.

#![forbid(unsafe_code)]

use std::borrow::Borrow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::{Deref, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::AtomicBool;

use sjt_core::{
    Backend, Columns, Const, Dynamic, Error, Generated, Iter, Kernel, MAX_N, Outcome, Parallel,
    Permutation, Permutations, Rows, Size, Visitor, Words, factorial, permutations,
    permutations_of, permute, rank, sjt_kernel, unrank,
};

sjt_kernel!(n = 7);

#[allow(dead_code, reason = "it only has to compile")]
fn traits_stay_implemented<S: Size + 'static>() {
    fn shared<T: Clone + Debug + Send + Sync + Unpin>() {}
    fn plain<T: Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn key<T: Eq + Hash + Display>() {}
    fn error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>() {}
    fn owned<T: Ord + Hash + Deref<Target = [u8]> + AsRef<[u8]> + Borrow<[u8]>>() {}
    fn iterator<T: DoubleEndedIterator + ExactSizeIterator + FusedIterator + Clone + Debug>() {}
    fn size<T: Copy + Debug + Send + Sync>() {}
    fn item<T: AsRef<[u8]> + Copy + Debug + Ord + Send + Sync>() {}
    fn borrowed<T: AsRef<[u8]> + ?Sized>() {}
    fn copy_eq<T: Copy + Eq>() {}
    plain::<(Backend, Permutation, Columns<'_>, Outcome<u8>, Kernel7)>();
    plain::<(Permutations<Const<3>>, Permutations<Dynamic>)>();
    plain::<Permutations<Generated<Kernel7, 7>>>();
    shared::<(Iter<Dynamic>, Parallel<'_, Dynamic>)>();
    size::<(S, Parallel<'_, S>, Permutations<S>)>();
    key::<Backend>();
    error::<Error>();
    owned::<Permutation>();
    iterator::<Iter<S>>();
    item::<S::Owned>();
    borrowed::<S::Borrowed>();
    copy_eq::<Outcome<u8>>();
}

fn generated<K: Kernel<N>, const N: usize>(kernel: K) -> Permutations<Generated<K, N>> {
    Permutations::with_kernel(kernel)
}

#[test]
fn functions() -> Result<(), Error> {
    let limit: usize = MAX_N;
    let count: u64 = factorial(limit)?;
    assert_eq!(count, 2_432_902_008_176_640_000);
    let third: Permutation = unrank(3_usize, 3_u64)?;
    assert_eq!((&*third, rank(&third)?), (&[2_u8, 1, 0][..], 3_u64));
    let mut words = Vec::new();
    permute(&mut ['a', 'b', 'c'], |p: &[char]| {
        words.push(String::from_iter(p))
    })?;
    assert_eq!(words, ["abc", "acb", "cab", "cba", "bca", "bac"]);
    Ok(())
}

#[test]
fn choosing() -> Result<(), Error> {
    let all: Permutations<Dynamic> = permutations_of(5)?;
    let facts: (usize, u64, bool, Range<u64>) = (all.n(), all.len(), all.is_empty(), all.ranks());
    assert_eq!(facts, (5, 120, false, 0..120));
    assert_eq!(all.half().ranks(), 0..60);
    assert_eq!(all.range(10..=20)?.shard(1_u64, 3_u64)?.ranks(), 13..17);
    assert_eq!(all.backend(Backend::Portable)?.len(), 120);
    let every: &'static [Backend] = Backend::ALL;
    assert!(every.contains(&Backend::fastest()) && Backend::fastest().is_supported());
    let names = [Backend::Avx512, Backend::Avx2, Backend::Neon].map(|b| b.to_string());
    assert_eq!(names, ["avx512", "avx2", "neon"]);
    Ok(())
}

struct Firsts([u64; 8], usize);

impl Visitor for Firsts {
    fn visit<R: Rows>(&mut self, rows: R) {
        rows.observe();
        let stored = rows.rows();
        let lanes: &[[u8; 16]] = stored.as_ref();
        assert_eq!(lanes.len(), R::LANES);
        self.1 += R::LANES;
        let [low, high] = rows.words();
        let first = low.xor(high).shift_left(56_u32).shift_right(56_u32);
        let doubled = first.mul_low(low.fill(2_u64)).and(low.fill(0xff));
        doubled.wrapping_add(low.fill(1)).add_to(&mut self.0);
    }
}

#[test]
fn one_thread() -> Result<(), Error> {
    let all: Permutations<Const<7>> = permutations::<7>();
    let mut calls = 0;
    all.for_each(|_: &[u8; 7]| calls += 1);
    permutations_of(7)?.for_each(|_: &[u8]| calls += 1);
    all.for_each_in_order(|_: &[u8; 7]| calls += 1);
    all.for_each_swap(|_: &[u8; 7], _: Option<usize>| calls += 1);
    calls += generated(Kernel7).fold(0, |count: &mut usize, _: &[u8; 7]| *count += 1);
    calls += all.fold_columns(0, |count: &mut usize, batch: Columns<'_>| {
        let column: &[u8; 64] = batch.column(batch.n() - 1);
        let live: &[bool; Columns::LANES] = batch.live();
        assert!(live[0] && column[0] < 7);
        *count += batch.len();
    });
    let Firsts(sums, lanes) = all.visit(Firsts([0; 8], 0))?;
    assert_eq!(sums.iter().sum::<u64>(), 7 * 5040);
    assert_eq!(calls + lanes, 7 * 5040);
    assert_eq!(Words::xor(6_u64, 3), 5);

    let hit: Option<[u8; 7]> = all.find(|p| p[0] == 6);
    assert_eq!(hit, Some([6, 0, 1, 2, 3, 4, 5]));
    let mut iter: Iter<Const<7>> = all.iter();
    assert_eq!((iter.nth(6), iter.len()), (hit, 5033));
    assert_eq!(iter.next_back(), Some([1, 0, 2, 3, 4, 5, 6]));
    assert!((&all).into_iter().eq(all));
    Ok(())
}

#[test]
fn threads() -> Result<(), Error> {
    let (flag, report) = (AtomicBool::new(false), |_: u64, _: u64| ());
    let job: Parallel<'_, Const<7>> = permutations::<7>().parallel().threads(2_usize);
    let job = job.unpinned().cancel_on(&flag).on_progress(&report);
    let Outcome {
        value: (),
        threads,
        pinned,
        ..
    } = job.for_each(|_: &[u8; 7]| ())?;
    assert!(threads <= 2_usize && !pinned);
    let mut merges = 0;
    let mut add = |a: u64, b: u64| {
        merges += 1;
        a + b
    };
    let counts = [
        job.fold(|| 0, |a, _: &[u8; 7]| *a += 1, &mut add)?,
        job.fold_columns(|| 0, |a, batch| *a += batch.len() as u64, &mut add)?,
        job.fold_chunks(|| 0, |a, chunk: Permutations<_>| a + chunk.len(), &mut add)?,
    ];
    assert_eq!(counts.map(|outcome| outcome.value), [5040; 3]);
    let hit: Outcome<Option<[u8; 7]>> = job.find(|p| p[0] == 6)?;
    assert_eq!(hit.value, Some([6, 0, 1, 2, 3, 4, 5]));
    Ok(())
}

#[test]
fn errors() {
    let all = permutations::<3>();
    let (start, end, cancel) = (3, 2, AtomicBool::new(true));
    let refusals = [
        (
            factorial(21).err(),
            Error::TooManyElements { n: 21, max: 20 },
        ),
        (
            unrank(3, 6).err(),
            Error::RankOutOfRange { rank: 6, count: 6 },
        ),
        (
            all.range(start..end).err(),
            Error::BackwardRange { start, end },
        ),
        (
            rank(&[0, 0]).err(),
            Error::NotAPermutation {
                index: 1,
                element: 0,
            },
        ),
        (
            all.shard(2, 2).err(),
            Error::NoSuchShard {
                index: 2,
                shards: 2,
            },
        ),
        (
            all.parallel().cancel_on(&cancel).for_each(|_| ()).err(),
            Error::Cancelled,
        ),
    ];
    for (refusal, expected) in refusals {
        assert_eq!(refusal, Some(expected));
    }
    let spawn = Error::Spawn(std::io::ErrorKind::OutOfMemory);
    assert_ne!(
        spawn.to_string(),
        Error::Unsupported(Backend::Neon).to_string()
    );
}
