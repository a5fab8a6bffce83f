//! Runs a case on the engine with probing workers, and collects its windows.

use std::time::Duration;

use anyhow::Result;
use sjt_core::{Dynamic, Permutations};
use sjt_probe::bursts::{Bursts, Timing};
use sjt_probe::counter;
use sjt_probe::gauge::{Core, Gauge, Probe, Reading};
use sjt_probe::windows::{self, Stretch, Window};

use super::bench::Bench;
use super::{effort, host};
use crate::case::Case;
use crate::case::setup::Setup;
use crate::record::Machine;
use crate::subject::generator;
use crate::subject::sink::Tally;

const BETWEEN_PROBES: Duration = Duration::from_micros(200);
const WINDOW: Duration = Duration::from_millis(1);

fn in_ticks(time: Duration) -> u64 {
    (time.as_secs_f64() * counter::hertz() as f64) as u64
}

/// Whether the case's own workers share a core, so that the probes say nothing of neighbours.
pub fn shares_with_itself(case: Case, machine: &Machine) -> bool {
    case.setup == Setup::Siblings || machine.has_smt() && case.threads > machine.cores
}

struct Worker {
    tally: Tally,
    stretches: Vec<Stretch>,
    /// Its end and its second reading are still to come.
    open: Stretch,
}

impl Worker {
    fn new(probe: Probe) -> Self {
        Self {
            tally: Tally::default(),
            stretches: Vec::with_capacity(256),
            open: Self::stretch(probe.read()),
        }
    }

    fn stretch(reading: Reading) -> Stretch {
        let start: u64 = counter::ticks();
        Stretch {
            start,
            end: start,
            work: 0,
            probing: 0,
            readings: [reading; 2],
        }
    }

    fn run(&mut self, case: Case, chunk: Permutations<Dynamic>, probe: Probe) {
        let grain: u64 = case.algorithm.grain(case.n);
        let piece: u64 = (effort::burst_len(case) / 2 / grain).max(1) * grain;
        let (mut from, end) = (chunk.ranks().start, chunk.ranks().end);
        while from < end {
            let to: u64 = end.min((from / piece + 1) * piece);
            let tally: Tally =
                generator::run(case, chunk.range(from..to).expect("within the chunk"));
            (self.tally, from) = (self.tally.plus(tally), to);
            self.open.work += tally.seen;
            if counter::ticks().wrapping_sub(self.open.start) >= in_ticks(BETWEEN_PROBES) {
                let stopped: u64 = counter::ticks();
                let next: Stretch = Self::stretch(probe.read());
                let readings: [Reading; 2] = [self.open.readings[0], next.readings[0]];
                self.stretches.push(Stretch {
                    end: next.start,
                    // A longer one was interrupted, by a worker whose work does count.
                    probing: next
                        .start
                        .wrapping_sub(stopped)
                        .min(in_ticks(BETWEEN_PROBES / 5)),
                    readings,
                    ..self.open
                });
                self.open = next;
            }
        }
    }
}

/// Runs the job once, and adds its windows to `found`, each as the time that the whole job takes
/// at its rate. Returns the workers that ran, and whether all were pinned.
pub fn job(
    bench: &mut Bench,
    gauge: &mut Gauge,
    machine: &Machine,
    found: &mut Bursts,
) -> Result<(usize, bool)> {
    let (case, probe) = (bench.case, gauge.probe);
    let (whole, outcome) = Timing::of(|| {
        bench.work.parallel().threads(case.threads).fold_chunks(
            || vec![Worker::new(probe)],
            |mut workers, chunk| {
                workers[0].run(case, chunk, probe);
                workers
            },
            |mut workers, more| {
                workers.extend(more);
                workers
            },
        )
    });
    let outcome = outcome?;
    bench.check(
        outcome
            .value
            .iter()
            .map(|worker| worker.tally)
            .fold(Tally::default(), Tally::plus),
    )?;
    if !whole.clocks_agree(counter::hertz()) {
        return job(bench, gauge, machine, found);
    }
    let stretches: Vec<Vec<Stretch>> = outcome
        .value
        .into_iter()
        .map(|worker| worker.stretches)
        .collect();
    for stretch in stretches.iter().flatten() {
        gauge.count(stretch.readings[1]);
    }
    let windows: Vec<Window> = windows::cut(
        &stretches,
        case.threads.min(host::cpus()),
        in_ticks(WINDOW),
        gauge.ceiling(),
    );
    if windows.is_empty() {
        found.push(Core::Unknown, whole);
    }
    for Window { core, rate, clock } in windows.into_iter().filter(|window| window.rate > 0.0) {
        let ticks: f64 = case.generated() as f64 / rate;
        let nanos = (ticks * 1e9 / counter::hertz() as f64) as u64;
        let timing = Timing {
            ticks: ticks as u64,
            nanos: nanos.max(1),
            cycles: (ticks * clock) as u64,
        };
        found.push(
            if shares_with_itself(case, machine) {
                Core::Unknown
            } else {
                core
            },
            timing,
        );
    }
    Ok((outcome.threads, outcome.pinned))
}
