//! Starts, pins and joins threads. Only threads started here are ever pinned.

use std::panic::{self, AssertUnwindSafe};
use std::thread::{self, Builder, ScopedJoinHandle};

use super::affinity::{self, Allowance};
use super::topology::{Topology, cpu_of};
use super::{Halt, Outcome};

/// Runs `work` on up to `count` new threads, and returns what each made. A worker returns only
/// when no work is left to claim, so none is started after that.
///
/// If one panics or cannot start, `abort` is called and must make the others return soon. The
/// panic or the error then reaches the caller.
pub fn run_workers<T: Send>(
    count: usize,
    pin: bool,
    abort: &(dyn Fn() + Sync),
    work: &(dyn Fn() -> T + Sync),
) -> Result<Outcome<Vec<T>>, Halt> {
    let cpus: Vec<usize> = if pin {
        Topology::detect().cpus()
    } else {
        Vec::new()
    };
    run_on(count, &cpus, |_| Builder::new(), abort, work)
}

fn run_on<T: Send>(
    count: usize,
    cpus: &[usize],
    builder: impl Fn(usize) -> Builder,
    abort: &(dyn Fn() + Sync),
    work: &(dyn Fn() -> T + Sync),
) -> Result<Outcome<Vec<T>>, Halt> {
    let allowance = &Allowance::current();
    thread::scope(|scope| {
        let mut handles: Vec<ScopedJoinHandle<_>> = Vec::new();
        let mut refused: Option<Halt> = None;
        for index in 0..count {
            if handles.first().is_some_and(ScopedJoinHandle::is_finished) {
                break;
            }
            let cpu: Option<usize> = cpu_of(index, cpus);
            let worker = move || -> thread::Result<(T, bool)> {
                let pinned: bool = cpu.is_some_and(affinity::pin);
                allowance.adopt();
                if !pinned {
                    allowance.roam();
                }
                // Unwind safety is the caller's concern: the panic is passed on, not swallowed.
                let value: T =
                    panic::catch_unwind(AssertUnwindSafe(work)).inspect_err(|_| abort())?;
                Ok((value, pinned))
            };
            match builder(index)
                .name(format!("sjt-{index}"))
                .spawn_scoped(scope, worker)
            {
                Ok(handle) => handles.push(handle),
                Err(error) => {
                    abort();
                    refused = Some(Halt::Spawn(error.kind()));
                    break;
                }
            }
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicBool, Ordering};

    #[test]
    fn a_thread_that_cannot_start_stops_the_others_and_is_an_error() {
        let stop = AtomicBool::new(false);
        let huge_third_stack = |index| match index {
            2 => Builder::new().stack_size(isize::MAX as usize / 2),
            _ => Builder::new(),
        };
        let result = run_on(
            4,
            &[],
            huge_third_stack,
            &|| stop.store(true, Ordering::Relaxed),
            &|| {
                while !stop.load(Ordering::Relaxed) {
                    thread::yield_now();
                }
            },
        );
        assert!(matches!(result, Err(Halt::Spawn(_))));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_failed_pin_still_runs_and_says_so() {
        let absent_cpu = 1023;
        let outcome = run_on(1, &[absent_cpu], |_| Builder::new(), &|| (), &|| 7).unwrap();
        assert_eq!((outcome.value, outcome.pinned), (vec![7], false));
    }
}
