//! The hand-over of ranges, under every interleaving that loom can find. It runs the engine's own
//! source, with loom's locks and atomics in place of the standard ones.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]
#![allow(dead_code, reason = "the clock's part of the engine is not modelled")]

#[path = "../src/engine/shared_schedule.rs"]
mod shared_schedule;
use crate::schedule;
mod sync {
    pub use loom::sync::atomic::AtomicU32;
    pub use loom::sync::{Condvar, Mutex, MutexGuard};
}

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use shared_schedule::SharedSchedule;

/// Each worker is greedy, and is interrupted after one rank. Returns the ranks that it ran.
fn work(shared: &SharedSchedule, hits: &[u64]) -> Vec<u64> {
    let mut ran = Vec::new();
    while let Some((chunk, _)) = shared.claim(1000, 1) {
        ran.push(chunk.start);
        match hits.contains(&chunk.start) {
            true => shared.answer(chunk.start),
            false => shared.hand_back(chunk.start + 1..chunk.end),
        }
    }
    ran
}

fn check(ranks: u64, test: impl Fn(Arc<SharedSchedule<'static>>) + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    model.check(move || {
        test(Arc::new(SharedSchedule::new(schedule::Schedule::new(
            &[],
            0..ranks,
        ))))
    });
}

fn spawn<T: 'static>(
    shared: &Arc<SharedSchedule<'static>>,
    run: fn(&SharedSchedule) -> T,
) -> loom::thread::JoinHandle<T> {
    let shared = shared.clone();
    loom::thread::spawn(move || run(&shared))
}

#[test]
fn every_rank_runs_once_and_nobody_waits_for_ever() {
    check(3, |shared| {
        let workers = [(); 2].map(|()| spawn(&shared, |shared| work(shared, &[])));
        while shared.tick() {}
        let mut ran = workers.map(|worker| worker.join().unwrap()).concat();
        ran.sort_unstable();
        assert_eq!(ran, [0, 1, 2]);
    });
}

#[test]
fn ranks_handed_back_below_an_answer_still_run() {
    check(5, |shared| {
        let (early, _) = shared.claim(2, 1).unwrap();
        let other = spawn(&shared, |shared| work(shared, &[1, 3]));
        shared.hand_back(early.start + 1..early.end);
        let ran = [work(&shared, &[1, 3]), other.join().unwrap()].concat();
        assert!(ran.contains(&1) && !ran.contains(&4) && shared.unclaimed() == 0);
    });
}

#[test]
fn a_halt_reaches_the_busy_and_the_waiting() {
    check(1, |shared| {
        let workers = [(); 2].map(|()| {
            spawn(&shared, |shared| {
                if let Some((chunk, seen)) = shared.claim(1, 1) {
                    while shared.interrupts.0.load(Relaxed) == seen {
                        loom::thread::yield_now();
                    }
                    shared.hand_back(chunk);
                }
            })
        });
        shared.halt();
        workers
            .into_iter()
            .for_each(|worker| worker.join().unwrap());
        assert_eq!(shared.unclaimed(), 1);
    });
}
