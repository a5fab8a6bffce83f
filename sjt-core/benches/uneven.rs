//! The engine under uneven work: a closure that returns at once, unless the permutation starts with
//! one prefix, and then works for 80 microseconds.
//!
//! `cargo bench -p sjt-core --bench uneven`

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use sjt_core::{Error, permutations};

const ROUNDS: usize = 5;
const PREFIXES: [[u8; 3]; 6] = [
    [1, 3, 2],
    [0, 1, 2],
    [1, 0, 2],
    [2, 1, 0],
    [5, 0, 6],
    [9, 8, 7],
];

/// It watches the clock, so a neighbour on the core does not change what it costs.
fn dear() {
    let started = Instant::now();
    while started.elapsed() < Duration::from_micros(80) {}
}

/// How long a cancel takes in the dear stretch of n = 12, and the longest gap in progress before it.
fn latencies(delay: Duration) -> [Duration; 2] {
    let (is_dear, cancel) = (AtomicBool::new(false), AtomicBool::new(false));
    let gaps = Mutex::new((Instant::now(), Duration::ZERO));
    let progress = |_, _| {
        let mut gaps = gaps.lock().expect("no report panics");
        *gaps = (Instant::now(), gaps.1.max(gaps.0.elapsed()));
    };
    let job = permutations::<12>()
        .parallel()
        .cancel_on(&cancel)
        .on_progress(&progress);
    let waited: Duration = thread::scope(|scope| {
        let canceller = scope.spawn(|| {
            while !is_dear.load(Relaxed) {
                thread::sleep(Duration::from_millis(1));
            }
            thread::sleep(delay);
            cancel.store(true, Relaxed);
            Instant::now()
        });
        let outcome = job.for_each(|p| {
            if p[..3] == PREFIXES[0] {
                is_dear.store(true, Relaxed);
                dear();
            }
        });
        assert_eq!(outcome, Err(Error::Cancelled));
        canceller.join().expect("it cannot panic").elapsed()
    });
    [waited, gaps.into_inner().expect("no report panics").1]
}

fn seconds(prefix: [u8; 3], threads: usize) -> f64 {
    let started = Instant::now();
    let job = permutations::<10>().parallel().threads(threads);
    job.for_each(|p| {
        if p[..3] == prefix {
            dear()
        }
    })
    .expect("threads start");
    started.elapsed().as_secs_f64()
}

fn main() {
    // `cargo test --all-targets` runs this too, and must not wait for a measurement.
    if cfg!(debug_assertions) {
        return;
    }
    let trials: Vec<[Duration; 2]> = (0..20)
        .map(|trial| latencies(Duration::from_millis(13 * trial)))
        .collect();
    for (index, name) in ["cancel", "gap in progress"].into_iter().enumerate() {
        let mut times: Vec<Duration> = trials.iter().map(|trial| trial[index]).collect();
        times.sort_unstable();
        println!(
            "{name}, n = 12: median {:.1?}, longest {:.1?} of 20",
            times[10], times[19]
        );
    }
    for prefix in PREFIXES {
        let mut ratios: [f64; ROUNDS] =
            std::array::from_fn(|_| seconds(prefix, 1) / seconds(prefix, 2));
        ratios.sort_by(f64::total_cmp);
        println!(
            "two threads / one, n = 10, prefix {prefix:?}: median {:.2}, lowest {:.2}",
            ratios[ROUNDS / 2],
            ratios[0]
        );
    }
}
