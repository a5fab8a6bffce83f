//! A scan's limits, its progress reports, and how it is cancelled.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use sjt_core::{Error, k_of_n, scan};

#[test]
fn progress_cancel_and_limits_work_as_elsewhere() {
    let (flag, last) = (AtomicBool::new(false), Mutex::new((0, 0)));
    let report = |done, total| *last.lock().unwrap() = (done, total);
    let all = scan(20, 0, |_, i, _, element| i ^ element).unwrap();
    let identity = all
        .prune(|differs, _| differs != 0)
        .parallel()
        .on_progress(&report);
    assert_eq!(identity.count(|_| true).unwrap().value, 1);
    assert_eq!(*last.lock().unwrap(), (all.len(), all.len()));
    let give_up = |_, _| flag.store(true, Relaxed);
    assert_eq!(
        all.parallel()
            .cancel_on(&flag)
            .on_progress(&give_up)
            .count(|_| true),
        Err(Error::Cancelled)
    );
    assert_eq!(
        scan(21, (), |(), _, _, _| ()).err(),
        Some(Error::TooManyElements { n: 21, max: 20 })
    );
}

#[test]
#[should_panic(expected = "bin 70000 is out of range")]
fn a_bin_out_of_range_is_named() {
    let last = scan(9, 0, |_, _, _, element| element).unwrap();
    let bin = |element| element * 10_000;
    assert_eq!(last.histogram(80_001, bin)[80_000], 40_320);
    last.histogram(60_001, |element| bin(element).min(70_000));
}

#[test]
fn cuts_add_up_whether_they_are_pointers_or_closures() {
    type Cut = fn(usize, usize) -> bool;
    let last = |n| scan(n, 0, |_, _, _, element| element).unwrap();
    let (first, second): (Cut, Cut) = (|e, i| (e, i) == (0, 0), |e, i| (e, i) == (1, 1));
    assert_eq!(last(3).prune(first).prune(second).count(|_| true), 3);

    let fixed = |at: usize| move |element: usize, position: usize| element == at && position == at;
    let owned = std::collections::BTreeSet::from([2]);
    let mixed = last(9).prune(first).prune(second);
    let mixed = mixed.prune(move |e, i| e == i && owned.contains(&i));
    let mixed = mixed.prune(fixed(3)).prune(fixed(8));
    let kept = (0..9)
        .permutations(9)
        .positions(|p| [0, 1, 2, 3, 8].iter().all(|&i| p[i] != i));
    let kept = kept.collect_vec();
    assert_eq!(mixed.len(), 362_880);
    for ranks in [0..362_880, 40_000..41_003] {
        let expected = kept.iter().filter(|&&rank| ranks.contains(&(rank as u64)));
        let (set, expected) = (
            mixed.clone().range(ranks.clone()).unwrap(),
            expected.count() as u64,
        );
        assert_eq!(set.count(|_| true), expected);
        assert_eq!(
            set.parallel().threads(3).count(|_| true).unwrap().value,
            expected
        );
    }
}

#[test]
fn merging_reports_progress_and_heeds_a_cancel() {
    for n in [0, 1, 15] {
        let (flag, reports) = (AtomicBool::new(false), Mutex::new(Vec::new()));
        let set = scan(n, 0, |sum, i, _, j| sum + i * j).unwrap();
        let report = |done, total| reports.lock().unwrap().push((done, total));
        let job = set.parallel().cancel_on(&flag).on_progress(&report);
        let key = |sum| sum;
        let (_, best) = job.min_merged(key).unwrap().value.unwrap();
        assert!(best.iter().copied().eq((0..n as u8).rev()));
        let reports = reports.lock().unwrap().clone();
        assert!(reports.is_sorted() && reports.last() == Some(&(set.len(), set.len())));
        flag.store(true, Relaxed);
        assert_eq!(job.min_merged(key), Err(Error::Cancelled));
    }
}

#[test]
fn merging_refuses_what_no_memory_holds() {
    let set = k_of_n(10, 64)
        .unwrap()
        .scan([0_u64; 1023], |state, _, _, _| state);
    // The sets of 8 and of 7, each with an entry for every other item.
    let bytes = 8192 * (4_426_165_368 * 56 + 621_216_192 * 57);
    assert_eq!(
        set.min_merged(|state| state[0]),
        Err(Error::OutOfMemory { bytes })
    );
}

#[test]
fn a_bound_that_only_ties_ends_the_search() {
    let all = scan(20, 0, |_, _, _, _| 7).unwrap();
    let (key, bound) = (|key| key, |key, _| key);
    let parallel = all.parallel().threads(3).min_bounded(key, bound);
    for best in [all.min_bounded(key, bound), parallel.unwrap().value] {
        assert!(best.is_some_and(|(key, first)| key == 7 && first.is_sorted()));
    }
}

#[test]
#[should_panic(expected = "the step's own message")]
fn a_panic_in_a_step_reaches_the_caller() {
    let step = |(), position, _, element| {
        assert!((position, element) != (19, 9), "the step's own message")
    };
    let _ = scan(20, (), step).unwrap().parallel().count(|()| true);
}
