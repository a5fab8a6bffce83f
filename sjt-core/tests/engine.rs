//! Threads: exact coverage, searches, cancelling, panics and pinning.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use crate::common::questions::value_of;
use crate::common::{factorial, key, keys, nth, sorted};
use sjt_core::{Dynamic, Error, Parallel, permutations, permutations_of};

/// As one type, the closures of a run-time n share their eleven kernels.
type Test<'a> = &'a (dyn Fn(&[u8]) -> bool + Sync);

fn for_each(job: Parallel<'_, Dynamic>, visit: Test<'_>) -> Option<Error> {
    job.for_each(|p| _ = visit(p)).err()
}

fn find(job: Parallel<'_, Dynamic>, accept: Test<'_>) -> Option<Error> {
    job.find(accept).err()
}

fn concat<T>(mut a: Vec<T>, b: Vec<T>) -> Vec<T> {
    a.extend(b);
    a
}

#[test]
fn any_thread_count_sees_each_permutation_once() {
    let expected = sorted(keys(9, 0..factorial(9)));
    for threads in [0, 1, 2, 3, 5, 12, 100] {
        let job = permutations::<9>().parallel().threads(threads);
        let seen = job
            .fold(Vec::new, |seen, p| seen.push(key(p)), concat)
            .unwrap()
            .value;
        assert!(sorted(seen) == expected, "{threads} threads");
        let lanes = job.fold_columns(|| 0, |count, batch| *count += batch.len(), |a, b| a + b);
        assert_eq!(lanes.unwrap().value, expected.len());
    }
}

#[test]
fn chunks_tile_the_range_at_every_n() {
    for n in 0..=20 {
        for set in [
            permutations_of(n).unwrap(),
            permutations_of(n).unwrap().range(1..1).unwrap(),
        ] {
            let set = set.range(..factorial(n).min(1 << 42)).unwrap();
            let job = set.parallel().threads(7);
            let mut chunks = job
                .fold_chunks(
                    Vec::new,
                    |all, chunk| concat(all, vec![chunk.ranks()]),
                    concat,
                )
                .unwrap()
                .value;
            chunks.sort_by_key(|chunk| chunk.start);
            let end = chunks.iter().try_fold(set.ranks().start, |at, chunk| {
                (chunk.start == at).then_some(chunk.end)
            });
            assert_eq!(end, Some(set.ranks().end));
        }
    }
}

#[test]
fn a_tiny_job_starts_no_thread_but_a_slow_small_one_does() {
    let caller = thread::current().id();
    let tiny = permutations::<1>().parallel().threads(usize::MAX);
    let outcome = tiny
        .for_each(|_| assert_eq!(thread::current().id(), caller))
        .unwrap();
    assert_eq!((outcome.threads, outcome.pinned), (1, false));

    let seen = Mutex::new(HashSet::new());
    let slow = permutations::<4>()
        .parallel()
        .threads(usize::MAX)
        .for_each(|p| {
            thread::sleep(Duration::from_millis(1));
            assert!(seen.lock().unwrap().insert(*p));
        });
    assert!((2..24).contains(&slow.unwrap().threads));
    assert_eq!(seen.into_inner().unwrap().len(), 24);
}

#[test]
fn a_stalled_worker_holds_up_nothing_but_its_chunk() {
    let all = permutations::<12>();
    let done = AtomicU64::new(0);
    let step = |(), chunk: sjt_core::Permutations<_>| {
        // Whoever has rank 0 waits for all the rest, which fixed shares could never finish.
        while chunk.ranks().start == 0 && done.load(Relaxed) + chunk.len() < all.len() {
            thread::yield_now();
        }
        done.fetch_add(chunk.len(), Relaxed);
    };
    all.parallel()
        .threads(2)
        .fold_chunks(|| (), step, |(), ()| ())
        .unwrap();
    assert_eq!(done.into_inner(), all.len());
}

#[test]
fn a_search_finds_the_lowest_rank_at_any_thread_count() {
    let accept = |p: &[u8]| p[0] == 8 && p[5] == 11 && p[11] == 3;
    let first = (0..)
        .map(|rank| nth(16, rank))
        .find(|p| p[0] == 13 && p[3] == 15)
        .unwrap();
    let late = permutations::<12>().iter().find(|p| accept(p));
    assert!(late.is_some());
    assert_eq!(permutations::<12>().find(|p| accept(p)), late);
    let until_hit = |p: &[u8; 12]| match accept(p) {
        true => std::ops::ControlFlow::Break(*p),
        false => std::ops::ControlFlow::Continue(()),
    };
    assert_eq!(
        permutations::<12>().try_for_each(until_hit).break_value(),
        late
    );
    for threads in [1, 2, 9] {
        let job = permutations::<16>().parallel().threads(threads);
        assert_eq!(
            value_of(job.find(|p| p[0] == 13 && p[3] == 15)).unwrap()[..],
            first
        );
        let job = permutations::<12>().parallel().threads(threads);
        assert_eq!(value_of(job.find(|p| accept(p))), late);
        let job = permutations::<8>().parallel().threads(threads);
        assert_eq!(value_of(job.find(|_| false)), None);
    }
}

#[test]
fn progress_rises_to_the_total() {
    let reports = Mutex::new(Vec::new());
    let record = |done, total| reports.lock().unwrap().push((done, total));
    permutations::<11>()
        .parallel()
        .threads(3)
        .on_progress(&record)
        .for_each(|_| ())
        .unwrap();
    let reports = reports.into_inner().unwrap();
    assert!(reports.len() > 1 && reports.is_sorted_by(|a, b| a.0 < b.0));
    assert_eq!(reports.last(), Some(&(factorial(11), factorial(11))));
}

#[test]
fn cancelling_is_an_error_and_never_a_short_answer() {
    let flag = AtomicBool::new(false);
    let endless = permutations::<20>().parallel().threads(4).cancel_on(&flag);
    assert_eq!(
        endless.for_each(|_| flag.store(true, Relaxed)),
        Err(Error::Cancelled)
    );
    assert_eq!(endless.find(|_| false), Err(Error::Cancelled));
    assert_eq!(
        permutations::<3>()
            .parallel()
            .cancel_on(&flag)
            .for_each(|_| ()),
        Err(Error::Cancelled)
    );
}

#[test]
#[should_panic(expected = "the visitor's own message")]
fn a_panic_stops_the_other_workers_and_reaches_the_caller() {
    let target = nth(20, 100_000);
    let _ = permutations::<20>()
        .parallel()
        .threads(4)
        .for_each(|p| assert!(p[..] != target, "the visitor's own message"));
}

#[test]
#[cfg(target_os = "linux")]
fn workers_are_pinned_within_the_callers_cpus_and_the_caller_is_left_alone() {
    let allowed = || -> Vec<usize> {
        core_affinity::get_core_ids()
            .unwrap()
            .iter()
            .map(|cpu| cpu.id)
            .collect()
    };
    let job = permutations::<11>().parallel().threads(3);
    let all_started = std::sync::Barrier::new(3);
    let start = || {
        all_started.wait();
        vec![allowed()]
    };
    let masks = |job: Parallel<_>| job.fold_chunks(start, |masks, _| masks, concat).unwrap();

    let before = allowed();
    let outcome = masks(job);
    assert!(outcome.pinned && outcome.value.iter().all(|mask| mask.len() == 1));
    assert_eq!(
        outcome.value.iter().collect::<HashSet<_>>().len(),
        before.len().min(3)
    );
    assert_eq!(allowed(), before);

    let outcome = masks(job.unpinned());
    assert_eq!(
        (outcome.pinned, outcome.value),
        (false, vec![before.clone(); 3])
    );

    let last = *before.last().unwrap();
    assert!(core_affinity::set_for_current(core_affinity::CoreId {
        id: last
    }));
    assert_eq!(masks(job).value, [[last]; 3]);
}

/// Dear permutations after a long cheap stretch, at a size that starts on the caller and one that
/// does not. No clock is asserted on: a worker that held the stretch would make every call.
#[test]
fn a_dear_stretch_is_shared_and_can_be_cancelled() {
    for (n, dear_calls) in [(9, 720), (11, 40_320)] {
        let job = permutations_of(n).unwrap().parallel().threads(2);
        let (flag, calls, threads) = (
            AtomicBool::new(false),
            AtomicU64::new(0),
            Mutex::new(HashSet::new()),
        );
        let dear = |p: &[u8]| {
            if p[..3] == [1, 3, 2] {
                calls.fetch_add(1, Relaxed);
                let mut threads = threads.lock().unwrap();
                threads.insert(thread::current().id());
                flag.fetch_or(threads.len() > 1, Relaxed);
                drop(threads);
                thread::sleep(Duration::from_millis(2));
            }
            false
        };
        let runs: [&dyn Fn() -> Option<Error>; 2] =
            [&|| for_each(job.cancel_on(&flag), &dear), &|| {
                find(job.cancel_on(&flag), &dear)
            }];
        for run in runs {
            assert_eq!(run(), Some(Error::Cancelled));
            assert!(calls.swap(0, Relaxed) < dear_calls.min(1500));
            flag.store(false, Relaxed);
            threads.lock().unwrap().clear();
        }
    }
}

#[test]
fn a_search_waits_for_a_slow_earlier_hit() {
    let (early, late) = (nth(11, 3_000_000), nth(11, 3_000_900));
    let found = permutations::<11>().parallel().threads(4).find(|p| {
        if p[..] == early || p[..] == late {
            return true;
        }
        if p[..4] == early[..4]
            && sjt_core::rank(p).is_ok_and(|rank| (2_999_000..3_000_000).contains(&rank))
        {
            thread::sleep(Duration::from_micros(200));
        }
        false
    });
    assert_eq!(found.unwrap().value.unwrap()[..], early);
}

#[test]
#[cfg(target_os = "linux")]
fn a_nested_job_has_every_cpu_of_the_outer_caller() {
    let allowed = || core_affinity::get_core_ids().unwrap().len();
    let cpus = thread::available_parallelism().unwrap().get();
    let all = permutations::<11>().parallel();
    let inner = || {
        let started = std::sync::Barrier::new(cpus);
        let masks = |job: Parallel<_>| {
            let start = || (started.wait(), vec![core_affinity::get_core_ids().unwrap()]).1;
            job.fold_chunks(start, |masks, _| masks, concat)
                .unwrap()
                .value
        };
        let pinned: HashSet<usize> = masks(all).concat().iter().map(|cpu| cpu.id).collect();
        (pinned.len(), masks(all.unpinned())[0].len())
    };
    let outer = all
        .threads(1)
        .fold_chunks(inner, |seen, _| seen, |a, _| a)
        .unwrap();
    assert_eq!((outer.value, outer.pinned), ((cpus, allowed()), true));
}

#[test]
fn workers_have_a_main_threads_stack_or_what_was_asked_for() {
    #[inline(never)]
    fn fill<const BYTES: usize>() -> u8 {
        std::hint::black_box(&mut [1; BYTES])[BYTES - 1]
    }
    let run = |job: Parallel<_>, fill: fn() -> u8| {
        job.fold_chunks(fill, |a, _| a, u8::min)
            .map(|outcome| outcome.value)
    };
    let (large, small) = (
        permutations_of(11).unwrap().parallel(),
        permutations_of(3).unwrap().parallel(),
    );
    assert_eq!(run(large, fill::<{ 3 << 20 }>), Ok(1));
    assert_eq!(run(small.stack_size(1), fill::<{ 3 << 20 }>), Ok(1));
    assert_eq!(run(small.stack_size(64 << 20), fill::<{ 20 << 20 }>), Ok(1));
    if cfg!(all(target_os = "linux", target_pointer_width = "64")) {
        assert!(matches!(
            run(small.stack_size(usize::MAX), || 1),
            Err(Error::Spawn(_))
        ));
    }
}

#[test]
fn a_worker_makes_at_most_32_calls_after_a_cancel() {
    thread_local!(static LATE: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });
    let mut rng = fastrand::Rng::with_seed(7);
    for (n, threads) in (7..=20).flat_map(|n| [(n, 1), (n, 2)]) {
        let (flag, calls, most) = (AtomicBool::new(false), AtomicU64::new(0), AtomicU64::new(0));
        let last_call = rng.u64(..(factorial(n) / 200).min(300_000));
        let call: &(dyn Fn() -> bool + Sync) = &|| {
            if flag.load(Relaxed) {
                LATE.set(LATE.get() + 1);
                most.fetch_max(LATE.get(), Relaxed);
            }
            if calls.fetch_add(1, Relaxed) == last_call {
                flag.store(true, Relaxed);
            }
            false
        };
        // Or each kernel would get a copy.
        let call = std::hint::black_box(call);
        let set = permutations_of(n).unwrap().range(rng.u64(..99)..).unwrap();
        let job = set.parallel().threads(threads).cancel_on(&flag);
        let ordered = sjt_core::lexicographic(n).unwrap().parallel();
        let ordered = ordered.threads(threads).cancel_on(&flag);
        let runs: [&dyn Fn() -> Option<Error>; 5] = [
            &|| for_each(job, &|_| call()),
            &|| find(job, &|_| call()),
            &|| {
                job.fold_columns(|| (), |(), _| _ = call(), |(), ()| ())
                    .err()
            },
            &|| ordered.count(|_| call()).err(),
            &|| ordered.find(|_| call()).err(),
        ];
        for (index, run) in runs.into_iter().enumerate() {
            assert_eq!(run(), Some(Error::Cancelled), "run {index} at n = {n}");
            let late = most.swap(0, Relaxed);
            assert!(late <= 32, "{late} calls in run {index} at n = {n}");
            flag.store(false, Relaxed);
            calls.store(0, Relaxed);
            LATE.set(0);
        }
    }
}

#[test]
fn a_job_runs_in_the_drop_of_a_thread_local() {
    static COUNTED: AtomicU64 = AtomicU64::new(0);
    fn count() {
        let job = sjt_core::lexicographic(10).unwrap().parallel();
        COUNTED.fetch_add(job.count(|_| true).unwrap().value, Relaxed);
    }
    struct CountsOnDrop;
    impl Drop for CountsOnDrop {
        fn drop(&mut self) {
            count();
        }
    }
    thread_local!(static VALUE: CountsOnDrop = const { CountsOnDrop });
    thread::spawn(|| VALUE.with(|_| count())).join().unwrap();
    assert_eq!(COUNTED.load(Relaxed), 2 * factorial(10));
}
