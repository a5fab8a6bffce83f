//! The rate of a job on several threads, while all of their cores were in one state.
//!
//! Such a job must be long to repay starting its threads, and no neighbour stays away that long.
//! So workers probe as they go, and the job is cut into short *windows* afterwards.

use crate::gauge::{Core, Reading};
use crate::widths::Doubt;

/// A worker's stretch from the end of one probe to the end of the next.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// The counter at its start.
    pub start: u64,
    /// The counter at its end.
    pub end: u64,
    /// The ticks that its closing probe took from the work.
    pub probing: u64,
    /// The work done in it.
    pub work: u64,
    /// The probes at its start and its end.
    pub readings: [Reading; 2],
}

/// A span of time within a job.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// The state of every core.
    pub core: Core,
    /// The work of all workers, for each tick that was not spent on probes.
    pub rate: f64,
    /// Their mean clock, in cycles a tick.
    pub clock: f64,
}

/// Cuts the time in which every worker was at work into windows of `len` ticks. A window in which
/// fewer than `cpus` workers probed lost a CPU to another program, and is mixed.
pub fn cut(
    workers: &[Vec<Stretch>],
    cpus: usize,
    len: u64,
    ceiling: Result<f64, Doubt>,
) -> Vec<Window> {
    // With more workers than CPUs, some are always waiting: `cpus` of them fill the machine.
    let mut starts: Vec<u64> = workers
        .iter()
        .filter_map(|all| Some(all.first()?.start))
        .collect();
    let mut ends: Vec<u64> = workers
        .iter()
        .filter_map(|all| Some(all.last()?.end))
        .collect();
    starts.sort_unstable();
    ends.sort_unstable_by(|a, b| b.cmp(a));
    let (Some(&first), Some(&last)) = (starts.get(cpus - 1), ends.get(cpus - 1)) else {
        return Vec::new();
    };
    let window = |from: u64| -> Window {
        let to: u64 = from + len;
        let overlap =
            |stretch: &Stretch| stretch.end.min(to).saturating_sub(stretch.start.max(from));
        let inside = workers
            .iter()
            .flatten()
            .filter(|stretch| overlap(stretch) > 0);
        let share =
            |stretch: &Stretch| overlap(stretch) as f64 / (stretch.end - stretch.start) as f64;
        let probing: f64 = inside
            .clone()
            .map(|stretch| stretch.probing as f64 * share(stretch))
            .sum();
        let work: f64 = inside.clone().map(|s| s.work as f64 * share(s)).sum();
        // A waiting worker's probes lie far off, and say nothing of this window.
        let near = |at: u64| (from.saturating_sub(len / 2)..to + len / 2).contains(&at);
        let readings = inside
            .flat_map(|stretch| {
                [stretch.start, stretch.end]
                    .into_iter()
                    .zip(stretch.readings)
            })
            .filter_map(|(at, reading)| near(at).then_some(reading));
        let probed =
            |all: &&Vec<Stretch>| all.iter().any(|stretch| (from..to).contains(&stretch.end));
        let core: Core = match Core::of(readings.clone().map(|reading| reading.width), ceiling) {
            Core::Alone | Core::Shared if workers.iter().filter(probed).count() < cpus => {
                Core::Mixed
            }
            core => core,
        };
        let clock: f64 = readings.clone().map(|reading| reading.clock).sum::<f64>()
            / readings.count().max(1) as f64;
        Window {
            core,
            rate: work / (len as f64 - probing / cpus as f64),
            clock,
        }
    };
    (0..last.saturating_sub(first) / len)
        .map(|index| window(first + index * len))
        .collect()
}
