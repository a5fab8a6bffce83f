//! The hand-over of ranges, under every interleaving that loom can find. It runs the engine's own
//! source, with loom's locks and atomics in place of the standard ones.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]
#![allow(dead_code, reason = "the clock's part of the engine is not modelled")]

#[path = "../src/engine/board.rs"]
mod board;
use crate::schedule;
mod sync {
    pub use loom::sync::atomic::AtomicU32;
    pub use loom::sync::{Condvar, Mutex, MutexGuard};
}

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use board::Board;

/// Each worker is greedy, and is interrupted after one rank. Returns the ranks that it ran.
fn work(board: &Board, hits: &[u64]) -> Vec<u64> {
    let mut ran = Vec::new();
    while let Some((chunk, _)) = board.claim(1000, 1) {
        ran.push(chunk.start);
        match hits.contains(&chunk.start) {
            true => board.answer(chunk.start),
            false => board.settle(chunk.start + 1..chunk.end),
        }
    }
    ran
}

fn check(ranks: u64, test: impl Fn(Arc<Board<'static>>) + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    model.check(move || test(Arc::new(Board::new(schedule::Schedule::new(&[], 0..ranks)))));
}

fn spawn<T: 'static>(
    board: &Arc<Board<'static>>,
    run: fn(&Board) -> T,
) -> loom::thread::JoinHandle<T> {
    let board = board.clone();
    loom::thread::spawn(move || run(&board))
}

#[test]
fn every_rank_runs_once_and_nobody_waits_for_ever() {
    check(3, |board| {
        let workers = [(); 2].map(|()| spawn(&board, |board| work(board, &[])));
        while board.tick() {}
        let mut ran = workers.map(|worker| worker.join().unwrap()).concat();
        ran.sort_unstable();
        assert_eq!(ran, [0, 1, 2]);
    });
}

#[test]
fn ranks_handed_back_below_an_answer_still_run() {
    check(5, |board| {
        let (early, _) = board.claim(2, 1).unwrap();
        let other = spawn(&board, |board| work(board, &[1, 3]));
        board.settle(early.start + 1..early.end);
        let ran = [work(&board, &[1, 3]), other.join().unwrap()].concat();
        assert!(ran.contains(&1) && !ran.contains(&4) && board.unclaimed() == 0);
    });
}

#[test]
fn a_halt_reaches_the_busy_and_the_waiting() {
    check(1, |board| {
        let workers = [(); 2].map(|()| {
            spawn(&board, |board| {
                if let Some((chunk, seen)) = board.claim(1, 1) {
                    while board.bell.0.load(Relaxed) == seen {
                        loom::thread::yield_now();
                    }
                    board.settle(chunk);
                }
            })
        });
        board.halt();
        workers
            .into_iter()
            .for_each(|worker| worker.join().unwrap());
        assert_eq!(board.unclaimed(), 1);
    });
}
