//! The schedule as threads share it, with the bell that interrupts them.

use std::ops::Range;
use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use super::schedule::{Claim, Schedule, TICK};
use super::sync::{AtomicU32, Condvar, Mutex, MutexGuard};

struct State<'a> {
    schedule: Schedule<'a>,
    halted: bool,
    waiting: usize,
}

impl State<'_> {
    fn is_over(&self) -> bool {
        self.halted || self.schedule.is_done()
    }
}

/// It has its cache line to itself, since workers read it in their hot loops.
#[repr(align(128))]
pub struct Bell(pub AtomicU32);

pub struct Board<'a> {
    state: Mutex<State<'a>>,
    reopened: Condvar,
    over: Condvar,
    /// Counts its rings. A worker stops early once it differs from what its claim said.
    pub bell: Bell,
}

impl<'a> Board<'a> {
    pub fn new(schedule: Schedule<'a>) -> Self {
        Self {
            state: Mutex::new(State {
                schedule,
                halted: false,
                waiting: 0,
            }),
            reopened: Condvar::new(),
            over: Condvar::new(),
            bell: Bell(AtomicU32::new(0)),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ring(&self) {
        self.bell.0.fetch_add(1, Relaxed);
    }

    pub fn unclaimed(&self) -> u64 {
        self.lock().schedule.unclaimed()
    }

    pub fn is_over(&self) -> bool {
        self.lock().is_over()
    }

    /// A chunk and the bell's count, or `None` once the job is over. It waits while all that is
    /// left is held by others.
    pub fn claim(&self, wanted: u64, workers: usize) -> Option<(Range<u64>, u32)> {
        let mut state = self.lock();
        while !state.halted {
            match state.schedule.claim(wanted, workers) {
                // Read under the lock, so that the ring of a later halt cannot be missed.
                Claim::Chunk(chunk) => return Some((chunk, self.bell.0.load(Relaxed))),
                Claim::Done => break,
                Claim::Wait => {
                    state.waiting += 1;
                    state = self
                        .reopened
                        .wait(state)
                        .unwrap_or_else(PoisonError::into_inner);
                    state.waiting -= 1;
                }
            }
        }
        None
    }

    /// Ends a claim, and hands back the `rest` of its chunk.
    pub fn settle(&self, rest: Range<u64>) {
        let mut state = self.lock();
        state.schedule.settle(rest);
        self.announce(&state);
    }

    /// Ends the claim of a chunk that starts at `start` and holds an answer. Earlier ranks still
    /// run, since they may hold a better one.
    pub fn answer(&self, start: u64) {
        let mut state = self.lock();
        state.schedule.cut_off(start);
        state.schedule.settle(start..start);
        self.ring();
        self.announce(&state);
    }

    /// Makes every worker return soon, whatever is left.
    pub fn halt(&self) {
        let mut state = self.lock();
        state.halted = true;
        self.ring();
        self.announce(&state);
    }

    fn announce(&self, state: &State<'_>) {
        if state.is_over() {
            self.over.notify_all();
        }
        if state.waiting > 0 && (state.is_over() || state.schedule.unclaimed() > 0) {
            self.reopened.notify_all();
        }
    }

    /// Waits for one tick and rings the bell. It returns `false`, at once, when the job is over.
    pub fn tick(&self) -> bool {
        let mut state = self.lock();
        if !state.is_over() {
            state = self
                .over
                .wait_timeout(state, TICK)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            self.ring();
        }
        !state.is_over()
    }
}
