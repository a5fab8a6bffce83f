//! The loop that feeds chunks to a job, and the decision of how many threads it is worth.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::schedule::{self, Schedule};
use super::workers::run_workers;
use super::{Halt, Outcome};

/// Beyond this many ranks, even an empty closure repays starting a thread.
const ALWAYS_WORTH_THREADS: u64 = 1 << 23;

/// A smaller job runs on the calling thread, until it has taken this long and looks set to take
/// at least as long again.
const HEAD_START: Duration = Duration::from_micros(250);

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub threads: usize,
    pub pin: bool,
    pub cancel: Option<&'a AtomicBool>,
    pub progress: Option<&'a (dyn Fn(u64, u64) + Sync)>,
}

impl Settings<'_> {
    /// Feeds chunks to `step` until they run out or it breaks, and returns each thread's
    /// accumulator.
    pub fn drive<A: Send>(
        self,
        grains: &[u64],
        ranks: Range<u64>,
        init: &(dyn Fn() -> A + Sync),
        step: &(dyn Fn(A, Range<u64>) -> ControlFlow<A, A> + Sync),
    ) -> Result<Outcome<Vec<A>>, Halt> {
        let total: u64 = ranks.end - ranks.start;
        let schedule: Schedule = Schedule::new(grains, ranks);
        let done: Mutex<u64> = Mutex::new(0);
        let cancelled = || self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed));
        let finished = || schedule.unclaimed() == 0 || schedule.is_stopped();
        let work = |workers: usize, hand_over: &dyn Fn() -> bool| -> A {
            let mut accumulator: A = init();
            let mut wanted: u64 = 1;
            while !cancelled()
                && let Some(chunk) = schedule.claim(wanted, workers)
            {
                let (len, started) = (chunk.end - chunk.start, Instant::now());
                accumulator = match step(accumulator, chunk) {
                    ControlFlow::Continue(accumulator) => accumulator,
                    ControlFlow::Break(accumulator) => {
                        schedule.stop();
                        return accumulator;
                    }
                };
                wanted = schedule::adapt(wanted, len, started.elapsed());
                if let Some(report) = self.progress {
                    let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
                    *done += len;
                    report(*done, total);
                }
                if hand_over() {
                    break;
                }
            }
            accumulator
        };

        let mut outcome = Outcome {
            value: Vec::new(),
            threads: 1,
            pinned: false,
        };
        if total < ALWAYS_WORTH_THREADS {
            let started: Instant = Instant::now();
            outcome.value.push(work(1, &|| {
                let (spent, left) = (started.elapsed(), schedule.unclaimed());
                spent > HEAD_START
                    && spent.mul_f64(left as f64 / (total - left) as f64) > HEAD_START
            }));
        }
        if !finished() && !cancelled() {
            let count: usize = (self.thread_count() as u64).min(schedule.unclaimed()) as usize;
            let mut head_start: Vec<A> = outcome.value;
            outcome = run_workers(count, self.pin, &|| schedule.stop(), &|| {
                work(count, &|| false)
            })?;
            outcome.value.append(&mut head_start);
        }
        if finished() {
            Ok(outcome)
        } else {
            Err(Halt::Cancelled)
        }
    }

    fn thread_count(self) -> usize {
        match self.threads {
            0 => super::affinity::Allowance::current().threads,
            threads => threads,
        }
    }
}
