//! Starts, pins and joins threads. Only threads started here are ever pinned.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, PoisonError, RwLock};
use std::thread::{self, Builder, ScopedJoinHandle};

use super::affinity::{self, AllowedCpus};
use super::cpu_usage::CPU_USAGE;
use super::topology::Topology;
use super::{Halt, Outcome};

/// The stack that a main thread usually has. A spawned thread gets a quarter of that by default.
const STACK: usize = 8 << 20;

/// Memory that threads beyond one for each CPU must leave. If their stacks took all that a cap
/// allows, the next small allocation would abort the process. The C library reserves up to 128 MiB
/// for a new thread's heap.
const SPARE: usize = 192 << 20;

fn check_room(bytes: usize) -> io::Result<()> {
    let mut trial: Vec<u8> = Vec::new();
    trial.try_reserve_exact(bytes)?;
    std::hint::black_box(trial);
    Ok(())
}

/// Counts the threads that have got as far as their work.
#[derive(Default)]
struct StartedCount {
    count: Mutex<usize>,
    changed: Condvar,
}

impl StartedCount {
    fn add_one(&self) {
        *self.count.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.changed.notify_one();
    }

    fn wait_for(&self, all: usize) {
        let count = self.count.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.changed.wait_while(count, |count| *count < all));
    }
}

/// The threads of one job.
pub struct Workers {
    pub count: usize,
    pub pin: bool,
    pub stack: Option<usize>,
    pub allowed: AllowedCpus,
}

/// Runs `work` on threads with the usual stack, while this one only waits.
pub fn run_workers<T: Send>(
    count: usize,
    pin: bool,
    abort: &(dyn Fn() + Sync),
    work: &(dyn Fn() -> T + Sync),
) -> Result<Outcome<Vec<T>>, Halt> {
    Workers {
        count,
        pin,
        stack: None,
        allowed: AllowedCpus::current(),
    }
    .run(abort, work, &|| ())
}

impl Workers {
    /// Runs `work` on up to `count` new threads and `meanwhile` on this one, and returns what each
    /// worker made. A worker returns only when no work is left, so none is started after that.
    ///
    /// If one panics or cannot start, `abort` is called and must make the others and `meanwhile`
    /// return soon. The panic or the error then reaches the caller.
    pub fn run<T: Send>(
        &self,
        abort: &(dyn Fn() + Sync),
        work: &(dyn Fn() -> T + Sync),
        meanwhile: &dyn Fn(),
    ) -> Result<Outcome<Vec<T>>, Halt> {
        let by_variable: Option<usize> = std::env::var("RUST_MIN_STACK")
            .ok()
            .and_then(|text| text.parse().ok());
        let stack: usize = self
            .stack
            .or(by_variable)
            .unwrap_or(0)
            .clamp(STACK, isize::MAX as usize);
        self.run_on(
            |index| {
                if index >= self.allowed.threads {
                    check_room(stack.saturating_add(SPARE))?;
                }
                Ok(Builder::new().stack_size(stack))
            },
            abort,
            work,
            meanwhile,
        )
    }

    fn run_on<T: Send>(
        &self,
        builder: impl Fn(usize) -> io::Result<Builder>,
        abort: &(dyn Fn() + Sync),
        work: &(dyn Fn() -> T + Sync),
        meanwhile: &dyn Fn(),
    ) -> Result<Outcome<Vec<T>>, Halt> {
        let cpus: Vec<usize> = if self.pin {
            Topology::of(&self.allowed.cpus).cpus()
        } else {
            Vec::new()
        };
        let reservation = CPU_USAGE.reserve(cpus, self.count);
        let started = &StartedCount::default();
        let gate: &RwLock<()> = &RwLock::new(());
        thread::scope(|scope| {
            let starting = gate.write();
            let mut handles: Vec<ScopedJoinHandle<_>> = Vec::new();
            let mut refused: Option<Halt> = None;
            for index in 0..self.count {
                if handles.first().is_some_and(ScopedJoinHandle::is_finished) {
                    break;
                }
                let is_extra: bool = index >= self.allowed.threads;
                if is_extra {
                    // A thread that is still starting would abort the process if the builder's
                    // trial allocation held the last of the memory.
                    started.wait_for(index);
                }
                let cpu: Option<usize> = reservation.cpu_of(index);
                let worker = move || -> thread::Result<(T, bool)> {
                    let pinned: bool = cpu.is_some_and(affinity::pin);
                    if !pinned {
                        self.allowed.unpin();
                    }
                    self.allowed.make_current();
                    started.add_one();
                    // A thread with no CPU of its own would only hold up those still to start.
                    if is_extra {
                        drop(gate.read());
                    }
                    // Unwind safety is the caller's concern: the panic is passed on, not swallowed.
                    let value: T =
                        panic::catch_unwind(AssertUnwindSafe(work)).inspect_err(|_| abort())?;
                    Ok((value, pinned))
                };
                match builder(index).and_then(|builder| {
                    builder
                        .name(format!("sjt-{index}"))
                        .spawn_scoped(scope, worker)
                }) {
                    Ok(handle) => handles.push(handle),
                    Err(error) => {
                        abort();
                        refused = Some(Halt::Spawn(error.kind()));
                        break;
                    }
                }
            }
            drop(starting);
            meanwhile();
            let mut outcome = Outcome {
                value: Vec::new(),
                threads: handles.len(),
                pinned: true,
            };
            for handle in handles {
                let (value, pinned) = handle
                    .join()
                    .flatten()
                    .unwrap_or_else(|payload| panic::resume_unwind(payload));
                outcome.value.push(value);
                outcome.pinned &= pinned;
            }
            refused.map_or(Ok(outcome), Err)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
    use std::time::Instant;

    fn workers(count: usize, cpus: &[usize]) -> Workers {
        Workers {
            count,
            pin: true,
            stack: None,
            allowed: AllowedCpus {
                cpus: cpus.into(),
                threads: 1,
            },
        }
    }

    #[test]
    fn a_thread_that_cannot_start_stops_the_others_and_is_an_error() {
        let stop = AtomicBool::new(false);
        let no_third = |index| match index {
            2 => Err(io::ErrorKind::OutOfMemory.into()),
            _ => Ok(Builder::new()),
        };
        let wait = || {
            while !stop.load(Ordering::Relaxed) {
                thread::yield_now();
            }
        };
        let result = workers(4, &[]).run_on(
            no_third,
            &|| stop.store(true, Ordering::Relaxed),
            &wait,
            &wait,
        );
        assert!(matches!(
            result,
            Err(Halt::Spawn(io::ErrorKind::OutOfMemory))
        ));
    }

    #[test]
    fn threads_beyond_the_cpus_arrive_one_by_one_and_work_only_when_all_have_started() {
        let at_work = AtomicUsize::new(0);
        let workers = workers(8, &[]);
        let builder = |index| {
            // Each thread that has arrived holds a reference to the allowed CPUs.
            assert_eq!(Arc::strong_count(&workers.allowed.cpus) - 1, index);
            assert!(at_work.load(Ordering::Relaxed) <= 1);
            Ok(Builder::new())
        };
        let work = || {
            at_work.fetch_add(1, Ordering::Relaxed);
            let started = Instant::now();
            while at_work.load(Ordering::Relaxed) < 8 && started.elapsed().as_secs() < 10 {
                thread::yield_now();
            }
        };
        let outcome = workers.run_on(builder, &|| (), &work, &|| ());
        assert_eq!(outcome.unwrap().threads, 8);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_failed_pin_still_runs_and_says_so() {
        let absent_cpu = 1023;
        let outcome = workers(1, &[absent_cpu])
            .run(&|| (), &|| 7, &|| ())
            .unwrap();
        assert_eq!((outcome.value, outcome.pinned), (vec![7], false));
    }
}
