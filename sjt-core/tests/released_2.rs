//! A program written against the second release. It uses every public item that the release added,
//! so a change that breaks users breaks it. Never edit it: a later release gets a file of its own.

#![forbid(unsafe_code)]

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::{ControlFlow, Deref, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::AtomicBool;

use sjt_core::{
    Arrangement, ArrangementIter, Arrangements, Backend, Columns, Error, Outcome,
    ParallelArrangements, ParallelScan, Permutation, Scan, Summand, distinct_orders, k_of_n,
    lexicographic, permutations, permutations_of, scan, try_permute, unrank,
};

type Step = fn(u32, usize, Option<usize>, usize) -> u32;
type Cut = fn(u32, usize) -> bool;

#[allow(dead_code, reason = "it only has to compile")]
fn traits_stay_implemented() {
    fn plain<T: Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn job<T: Copy + Debug + Send + Sync + Unpin>() {}
    fn owned<T: Ord + Hash + Deref<Target = [u8]> + AsRef<[u8]> + Borrow<[u8]>>() {}
    fn iterator<T: DoubleEndedIterator + ExactSizeIterator + FusedIterator + Clone + Debug>() {}
    fn shared<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn total<T: Summand<Total = U> + Copy, U>() {}
    plain::<(Arrangements, Arrangement, Scan<u32, Step>)>();
    job::<(ParallelArrangements<'_>, ParallelScan<'_, u32, Step>)>();
    job::<(Scan<u32, Step, &Cut>, ParallelScan<'_, u32, Step, &Cut>)>();
    owned::<Arrangement>();
    iterator::<ArrangementIter>();
    shared::<ArrangementIter>();
    let _ = [total::<u8, u128>, total::<u16, u128>, total::<u32, u128>];
    let _ = [total::<u64, u128>, total::<usize, u128>];
    let _ = [total::<i8, i128>, total::<i16, i128>, total::<i32, i128>];
    let _ = [total::<i64, i128>, total::<isize, i128>];
    let _ = [total::<f32, f64>, total::<f64, f64>];
}

#[test]
fn choosing_arrangements() -> Result<(), Error> {
    let set: Arrangements = k_of_n(2_usize, 4_usize)?;
    let facts: (usize, usize, u64, bool, Range<u64>) =
        (set.n(), set.k(), set.len(), set.is_empty(), set.ranks());
    assert_eq!(facts, (4, 2, 12, false, 0..12));
    assert_eq!(set.range(2..=10)?.shard(1_u64, 3_u64)?.ranks(), 5..8);
    assert_eq!(set.backend(Backend::Portable)?.len(), 12);
    let fifth: Arrangement = set.unrank(5_u64)?;
    assert_eq!((&*fifth, set.rank(&fifth)?), (&[1_u8, 3][..], 5_u64));
    assert_eq!(String::from_iter(fifth.of(&['a', 'b', 'c', 'd'])), "bd");
    assert_eq!(unrank(3, 1)?.of(&[7, 8, 9]).rev().len(), 3);
    assert_eq!(lexicographic(5_usize)?.len(), 120);
    assert_eq!(*distinct_orders(&["b", "a", "b"])?.unrank(0)?, [1, 0, 0]);
    Ok(())
}

#[test]
fn arrangements_on_one_thread() -> Result<(), Error> {
    let set = lexicographic(3)?;
    let mut calls = 0;
    set.for_each(|_: &[u8]| calls += 1);
    set.for_each_of(&[1.5, 2.5, 3.5], |_: &[&f64]| calls += 1)?;
    calls += set.fold(0, |count: &mut u64, _: &[u8]| *count += 1);
    calls += set.count(|p: &[u8]| p[0] == 1);
    assert_eq!(calls, 20);
    let stopped = set.try_for_each(|p: &[u8]| match p {
        [1, second, _] => ControlFlow::Break(*second),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(stopped, ControlFlow::Break(0));
    let hit: Option<Arrangement> = set.find(|p: &[u8]| p[0] == 2);
    let most: Option<(String, Arrangement)> = set.max_by_key(|p: &[u8]| p[0].to_string());
    assert_eq!(most, Some(("2".to_owned(), hit.unwrap())));
    let least: Option<(f64, Arrangement)> = set.min_by_key(|p: &[u8]| f64::from(p[2]));
    assert_eq!(least, Some((0.0, set.unrank(3)?)));

    let mut table = [0; 6];
    set.range(1..3)?.fill(&mut table)?;
    assert_eq!(table, [0, 2, 1, 1, 0, 2]);
    set.range(1..3)?.fill_with(b"abc", &mut table)?;
    assert_eq!(&table, b"acbbac");

    let mut iter: ArrangementIter = set.iter();
    assert_eq!((iter.nth(4), iter.len()), (hit, 1));
    assert_eq!(iter.next_back(), Some(set.unrank(5)?));
    assert!((&set).into_iter().eq(set));
    Ok(())
}

#[test]
fn arrangements_on_threads() -> Result<(), Error> {
    let (flag, report) = (AtomicBool::new(false), |_: u64, _: u64| ());
    let set = k_of_n(3, 6)?;
    let job: ParallelArrangements<'_> = set.parallel().threads(2_usize).unpinned();
    let job = job.stack_size(1_usize << 20).cancel_on(&flag);
    let job = job.on_progress(&report);
    let _: Outcome<()> = job.for_each(|_: &[u8]| ())?;
    let mut merges = 0;
    let mut add = |a: u64, b: u64| {
        merges += 1;
        a + b
    };
    let counts: [Outcome<u64>; 3] = [
        job.count(|_: &[u8]| true)?,
        job.fold(|| 0, |a, _: &[u8]| *a += 1, &mut add)?,
        job.fold_chunks(|| 0, |a, chunk: Arrangements| a + chunk.len(), &mut add)?,
    ];
    assert_eq!(counts.map(|outcome| outcome.value), [120; 3]);
    let hit: Outcome<Option<Arrangement>> = job.find(|p: &[u8]| p[0] == 5)?;
    let most: Outcome<Option<(u8, Arrangement)>> = job.max_by_key(|p: &[u8]| p[0])?;
    assert_eq!(most.value, hit.value.map(|p| (5, p)));
    let least = job.min_by_key(|p: &[u8]| p.to_vec())?;
    assert_eq!(least.value, Some((vec![0, 1, 2], set.unrank(0)?)));
    Ok(())
}

#[test]
fn what_permutations_gained() -> Result<(), Error> {
    let all = permutations::<3>();
    assert_eq!(all.count(|p: &[u8; 3]| p[0] == 0), 2_u64);
    assert_eq!(all.min_by_key(|p: &[u8; 3]| p[1]), Some((0, [1, 0, 2])));
    let most: Option<(u8, Permutation)> = permutations_of(3)?.max_by_key(|p: &[u8]| p[1]);
    assert_eq!(most, Some((2, unrank(3, 1)?)));
    let job = all.parallel().stack_size(1_usize << 20);
    assert_eq!(job.count(|p: &[u8; 3]| p[0] == 0)?.value, 2_u64);
    assert_eq!(job.min_by_key(|p| p[1])?.value, Some((0, [1, 0, 2])));
    assert_eq!(job.max_by_key(|p| p[1])?.value, Some((2, [0, 2, 1])));

    let mut table = [0; 6];
    all.range(1..3)?.fill(&mut table)?;
    assert_eq!(table, [0, 2, 1, 2, 0, 1]);
    all.range(1..3)?.fill_with(b"abc", &mut table)?;
    assert_eq!(&table, b"acbcab");

    all.fold_columns((), |(), batch: Columns<'_>| {
        let row: Permutation = batch.row(0_usize);
        let found: [u16; Columns::LANES] = batch.look_up(1_usize, &[10, 11, 12]);
        assert_eq!(found[0], 10 + u16::from(row[1]));
    });

    let mut items = ['a', 'b', 'c'];
    let stopped: ControlFlow<char> = try_permute(&mut items, |p: &[char]| match p {
        ['c', second, _] => ControlFlow::Break(*second),
        _ => ControlFlow::Continue(()),
    })?;
    assert_eq!(stopped, ControlFlow::Break('a'));
    Ok(())
}

/// The elements as the digits of a number.
const DIGITS: Step = |number, _, _, element| 10 * number + element as u32;

fn kept<S, F, P>(set: Scan<S, F, P>) -> Result<[u64; 2], Error>
where
    S: Copy + Send + Sync,
    F: Fn(S, usize, Option<usize>, usize) -> S + Sync,
    P: Fn(S, usize) -> bool + Sync,
{
    let alone = set.count(|_| true);
    let job: ParallelScan<'_, S, F, P> = set.parallel();
    Ok([alone, job.count(|_| true)?.value])
}

fn pruned<S, F, P: Fn(S, usize) -> bool + Sync>(set: Scan<S, F>, cut: P) -> Scan<S, F, P> {
    set.prune::<P>(cut)
}

#[test]
fn choosing_a_scan() -> Result<(), Error> {
    let mut set: Scan<u32, Step> = scan(4_usize, 0, DIGITS)?;
    let facts: (usize, u64, bool, Range<u64>) = (set.n(), set.len(), set.is_empty(), set.ranks());
    assert_eq!(facts, (4, 24, false, 0..24));
    assert_eq!(set.range(2..=10)?.shard(1_u64, 3_u64)?.ranks(), 5..8);
    assert_eq!(kept(set.backend(Backend::Portable)?)?, [24; 2]);

    let banned = Box::new(3);
    let owning = move |number: u32, position: usize| (number, position) == (*banned, 0);
    assert_eq!(kept(pruned(set, owning))?, [18; 2]);
    let cut: Cut = |number, position| (number, position) == (0, 0);
    set = set.prune(cut);
    let set: Scan<u32, Step, fn(u32, usize) -> bool> = set;
    assert_eq!((kept(set)?, set.len()), ([18; 2], 24));

    let boxed: Box<dyn Fn(u32, usize, Option<usize>, usize) -> u32 + Sync> = Box::new(DIGITS);
    assert_eq!(kept(Scan::prune(scan(4, 0, boxed)?, cut))?, [18; 2]);
    Ok(())
}

#[test]
fn asking_a_scan() -> Result<(), Error> {
    let set = scan(3, 0, DIGITS)?;
    let (first, last) = (Some((12, unrank(3, 0)?)), Some((210, unrank(3, 3)?)));
    let (same, bin) = (|number: u32| number, |number: u32| number as usize / 100);
    let (low, high) = (|number: u32, _: usize| number, |_: u32, _: usize| 999);
    let add = |sum: &mut u32, number: u32| *sum += number;
    let least: [Option<(u32, Permutation)>; 2] = [set.min_by_key(same), set.min_bounded(same, low)];
    assert_eq!(least, [first; 2]);
    assert_eq!(
        [set.max_by_key(same), set.max_bounded(same, high)],
        [last; 2]
    );
    let sums: (u128, i128, f64) = (set.sum(same), set.sum(i64::from), set.sum(f64::from));
    assert_eq!(sums, (666, 666, 666.0));
    let counts: Vec<u64> = set.histogram(3_usize, bin);
    assert_eq!(counts, [2; 3]);
    assert_eq!(set.fold(|| 0, add, |a, b| a + b), 666);

    let (flag, report) = (AtomicBool::new(false), |_: u64, _: u64| ());
    let job: ParallelScan<'_, u32, Step> = set.parallel().threads(2_usize).unpinned();
    let job = job.stack_size(1_usize << 20).cancel_on(&flag);
    let job = job.on_progress(&report);
    let least: [Outcome<Option<(u32, Permutation)>>; 2] =
        [job.min_by_key(same)?, job.min_bounded(same, low)?];
    assert_eq!(least.map(|outcome| outcome.value), [first; 2]);
    let most = [job.max_by_key(same)?, job.max_bounded(same, high)?];
    assert_eq!(most.map(|outcome| outcome.value), [last; 2]);
    assert_eq!(job.sum(same)?.value, 666_u128);
    let counts: Outcome<Vec<u64>> = job.histogram(3_usize, bin)?;
    assert_eq!(counts.value, [2; 3]);
    assert_eq!(job.fold(|| 0, add, |a, b| a + b)?.value, 666);
    Ok(())
}

#[test]
fn errors() {
    assert_eq!(k_of_n(30, 60).err(), Some(Error::TooManyArrangements));
    assert_eq!(
        k_of_n(1, 65).err(),
        Some(Error::TooManyElements { n: 65, max: 64 })
    );
    assert_eq!(
        permutations::<3>().fill(&mut [0; 5]),
        Err(Error::WrongLength {
            expected: 18_u128,
            found: 5_usize
        })
    );
}

#[test]
#[cfg(feature = "rayon")]
fn rayon_iterators() -> Result<(), Error> {
    use rayon::prelude::*;
    use sjt_core::{Const, ParIter, Permutations};

    fn indexed<T: IndexedParallelIterator + Clone + Debug>(iterator: T) -> Vec<T::Item> {
        iterator.collect()
    }
    let (all, set) = (permutations::<4>(), k_of_n(2, 4)?);
    let by_value: ParIter<Permutations<Const<4>>> = all.into_par_iter();
    assert!(all.iter().eq(indexed(by_value)) && all.iter().eq(indexed(all.par_iter())));
    let by_value: ParIter<Arrangements> = set.into_par_iter();
    assert!(set.iter().eq(indexed(by_value)) && set.iter().eq(indexed(set.par_iter())));
    Ok(())
}
