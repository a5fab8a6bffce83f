//! The schedule as threads share it, with the counter that interrupts them.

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

/// The counter has a cache line to itself, since workers read it in their hot loops.
#[repr(align(128))]
pub struct InterruptCount(pub AtomicU32);

pub struct SharedSchedule<'a> {
    state: Mutex<State<'a>>,
    reopened: Condvar,
    over: Condvar,
    /// A worker stops early once this differs from the count that came with its chunk.
    pub interrupts: InterruptCount,
}

impl<'a> SharedSchedule<'a> {
    pub fn new(schedule: Schedule<'a>) -> Self {
        Self {
            state: Mutex::new(State {
                schedule,
                halted: false,
                waiting: 0,
            }),
            reopened: Condvar::new(),
            over: Condvar::new(),
            interrupts: InterruptCount(AtomicU32::new(0)),
        }
    }

    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn interrupt_workers(&self) {
        self.interrupts.0.fetch_add(1, Relaxed);
    }

    pub fn unclaimed(&self) -> u64 {
        self.lock().schedule.unclaimed()
    }

    pub fn is_over(&self) -> bool {
        self.lock().is_over()
    }

    /// A chunk and the count of interrupts, or `None` once the job is over. The caller waits while
    /// other workers hold all the ranks that are left.
    pub fn claim(&self, wanted: u64, workers: usize) -> Option<(Range<u64>, u32)> {
        let mut state = self.lock();
        while !state.halted {
            match state.schedule.claim(wanted, workers) {
                // Read under the lock, so that the interrupt of a later halt cannot be missed.
                Claim::Chunk(chunk) => return Some((chunk, self.interrupts.0.load(Relaxed))),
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
    pub fn hand_back(&self, rest: Range<u64>) {
        let mut state = self.lock();
        state.schedule.hand_back(rest);
        self.wake_waiters(&state);
    }

    /// Ends the claim of a chunk that starts at `start` and holds an answer. Earlier ranks still
    /// run, since they may hold a better one.
    pub fn answer(&self, start: u64) {
        let mut state = self.lock();
        state.schedule.cut_off(start);
        state.schedule.hand_back(start..start);
        self.interrupt_workers();
        self.wake_waiters(&state);
    }

    /// Makes every worker return soon, whatever is left.
    pub fn halt(&self) {
        let mut state = self.lock();
        state.halted = true;
        self.interrupt_workers();
        self.wake_waiters(&state);
    }

    fn wake_waiters(&self, state: &State<'_>) {
        if state.is_over() {
            self.over.notify_all();
        }
        if state.waiting > 0 && (state.is_over() || state.schedule.unclaimed() > 0) {
            self.reopened.notify_all();
        }
    }

    /// Waits for one tick and interrupts the workers. It returns `false`, at once, when the job is over.
    pub fn tick(&self) -> bool {
        let mut state = self.lock();
        if !state.is_over() {
            state = self
                .over
                .wait_timeout(state, TICK)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            self.interrupt_workers();
        }
        !state.is_over()
    }
}
