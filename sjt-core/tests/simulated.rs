//! The real schedule on a simulated clock, for more cores than a test machine has.
//!
//! `cargo test -p sjt-core --test main simulated -- --nocapture` prints the efficiencies.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::time::Duration;

use crate::schedule::{CHUNK_TIME, Claim, Schedule, TICK, adapt};

/// 14!, cut as the engine cuts it.
const RANKS: u64 = 87_178_291_200;
const GRAINS: [u64; 3] = [256 * 2184, 2 * 2184, 364];

/// Nanoseconds: to start a thread, to hold the lock, to set a chunk up, and to wake a waiter.
const SPAWN: f64 = 30_000.0;
const LOCK: f64 = 300.0;
const SET_UP: f64 = 2000.0;
const WAKE: f64 = 50_000.0;
const BETWEEN_POLLS: u64 = 32;

/// The nanoseconds that all ranks below this one take: half each, and 80 microseconds if dear.
type Cost = fn(u64) -> f64;
const EVEN: Cost = |rank| rank as f64 / 2.0;
const BURSTY: Cost =
    |rank| EVEN(rank) + 8e4 * (rank / 100_000_000 * 500 + (rank % 100_000_000).min(500)) as f64;
const ONE_HOT: Cost =
    |rank| EVEN(rank) + 8e4 * rank.saturating_sub(RANKS - 9_000_000).min(362_880) as f64;

/// The rank at which a worker that may spend `budget` next looks at the bell.
fn reach(cost: Cost, chunk: &Range<u64>, budget: f64) -> u64 {
    let (mut low, mut high) = (chunk.start, chunk.end);
    while low < high {
        let middle = low.midpoint(high);
        if cost(middle) - cost(chunk.start) < budget {
            low = middle + 1
        } else {
            high = middle
        }
    }
    chunk
        .end
        .min(chunk.start + (low - chunk.start).max(1).next_multiple_of(BETWEEN_POLLS))
}

/// The work over what the cores could have done in the time taken.
fn efficiency(cost: Cost, speeds: &[f64]) -> f64 {
    let mut schedule = Schedule::new(&GRAINS, 0..RANKS);
    let mut events: BinaryHeap<_> = (0..speeds.len())
        .map(|worker| Reverse((((worker + 1) as f64 * SPAWN) as u64, worker)))
        .collect();
    let mut workers: Vec<(u64, Option<Range<u64>>)> = vec![(1, None); speeds.len()];
    let (mut waiting, mut ran, mut now) = (Vec::new(), Vec::new(), 0.0_f64);
    while let Some(Reverse((at, worker))) = events.pop() {
        now = now.max(at as f64) + LOCK;
        let (wanted, rest) = &mut workers[worker];
        if let Some(rest) = rest.take() {
            schedule.hand_back(rest);
            if schedule.unclaimed() > 0 {
                events.extend(
                    waiting
                        .drain(..)
                        .map(|idle| Reverse(((now + WAKE) as u64, idle))),
                );
            }
        }
        match schedule.claim(*wanted, speeds.len()) {
            Claim::Done => break,
            Claim::Wait => waiting.push(worker),
            Claim::Chunk(chunk) => {
                let tick = TICK.as_nanos() as f64;
                let reached = reach(cost, &chunk, (tick - now % tick - SET_UP) * speeds[worker]);
                let took = SET_UP + (cost(reached) - cost(chunk.start)) / speeds[worker];
                *wanted = adapt(
                    *wanted,
                    reached - chunk.start,
                    Duration::from_nanos(took as u64),
                    CHUNK_TIME,
                );
                *rest = Some(reached..chunk.end);
                ran.push(chunk.start..reached);
                events.push(Reverse(((now + took) as u64, worker)));
            }
        }
    }
    ran.sort_by_key(|ranks| ranks.start);
    let end = ran
        .iter()
        .try_fold(0, |at, ranks| (ranks.start == at).then_some(ranks.end));
    assert!(
        end == Some(RANKS) && schedule.is_done(),
        "every rank runs once"
    );
    cost(RANKS) / speeds.iter().sum::<f64>() / now
}

#[test]
fn many_workers_stay_busy_whatever_the_costs() {
    for (name, cost, slowest) in [
        ("even", EVEN, 1.0),
        ("bursty", BURSTY, 1.0),
        ("one-hot", ONE_HOT, 1.0),
        ("one slow core", EVEN, 0.1),
    ] {
        for (workers, least) in [(6, 0.99), (64, 0.96), (256, 0.85)] {
            let mut speeds = vec![1.0; workers];
            speeds[0] = slowest;
            let efficiency = efficiency(cost, &speeds);
            println!(
                "simulated: {name}, {workers} workers: {:.1}%",
                100.0 * efficiency
            );
            assert!((least..=1.0).contains(&efficiency));
        }
    }
}

#[test]
fn claims_end_on_a_grain_and_a_cut_off_drops_what_lies_beyond() {
    let mut schedule = Schedule::new(&[100, 10], 5..1000);
    assert_eq!(
        [250, 30].map(|wanted| schedule.claim(wanted, 1)),
        [Claim::Chunk(5..200), Claim::Chunk(200..230)]
    );
    schedule.cut_off(200);
    schedule.hand_back(210..230);
    assert_eq!(schedule.claim(9, 1), Claim::Wait);
    schedule.hand_back(150..200);
    assert_eq!(schedule.claim(999, 1), Claim::Chunk(150..200));
}

#[test]
fn chunk_size_follows_the_cost_of_a_rank() {
    assert_eq!(adapt(100, 100, Duration::ZERO, CHUNK_TIME), 1600);
    assert_eq!(adapt(100, 100, CHUNK_TIME * 2, CHUNK_TIME), 50);
    assert_eq!(adapt(1, 1, Duration::from_secs(5), CHUNK_TIME), 1);
}
