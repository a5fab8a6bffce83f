//! Takes one round of samples from one group of cases.

use std::collections::BTreeMap;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use itertools::Itertools;
use sjt_core::__private::{Allowance, Topology, pin};
use sjt_probe::bursts::{self, Bursts, Quota, Turn};
use sjt_probe::gauge::{Core, Gauge, Probe, Reading};
use sjt_probe::statistics::MIN_BURSTS;
use sjt_probe::widths::Widths;

use super::bench::Bench;
use super::{effort, threads};
use crate::case::Case;
use crate::case::setup::Setup;
use crate::record::plan::Entry;
use crate::record::{Machine, Sample};

/// Lets the core's clock settle, and gives the probes something to go on.
const CALIBRATION: Duration = Duration::from_millis(200);
const RUN_WARM_UP: Duration = Duration::from_millis(30);

/// A round of bursts may take this many times what it takes on a quiet host.
const PATIENCE: f64 = 1.25;

/// Enough for a round, where a lone core is rare.
const FEW_BURSTS: usize = MIN_BURSTS + 2;

/// The most jobs that a threaded case gets in a round, while it waits for its cores.
const MAX_JOBS: usize = 4;

pub struct Sampler {
    pub gauge: Gauge,
    machine: Machine,
    /// The CPUs of each core that may be measured on.
    cores: Vec<Vec<usize>>,
    bursts: usize,
    /// Finding a slice's answer takes longer than its bursts.
    benches: BTreeMap<Case, Bench>,
}

/// Runs `work` on a thread of its own, and tells it whether that is pinned to `cpu`.
fn on_cpu<T: Send>(cpu: Option<usize>, work: impl FnOnce(bool) -> T + Send) -> Result<T> {
    thread::scope(|scope| {
        let handle = thread::Builder::new().spawn_scoped(scope, || work(cpu.is_some_and(pin)))?;
        Ok(handle
            .join()
            .unwrap_or_else(|payload| std::panic::resume_unwind(payload)))
    })
}

/// What one round of a case takes on a quiet host.
pub fn estimate(entry: &Entry, bursts: usize) -> Duration {
    let once = Duration::from_nanos(entry.estimated_nanos);
    match entry.case.setup {
        Setup::Burst => once.max(effort::TURN) * bursts as u32,
        _ => once,
    }
}

impl Sampler {
    /// `widths` are the readings of the sweep so far.
    pub fn new(machine: &Machine, widths: Widths, bursts: usize) -> Result<Self> {
        let cores: Vec<Vec<usize>> = Topology::detect().fast_cores().to_vec();
        let first: &[usize] = cores.first().map_or(&[], Vec::as_slice);
        let probe: Probe = on_cpu(first.first().copied(), |_| Probe::calibrate())?;
        let mut gauge = Gauge {
            probe,
            widths,
            may_share: machine.may_share(),
        };
        let watch = |cpu: Option<usize>| {
            on_cpu(cpu, |_| -> Vec<Reading> {
                let started = Instant::now();
                let watching = || probe.works() && started.elapsed() < CALIBRATION;
                std::iter::from_fn(|| watching().then(|| probe.read())).collect()
            })
        };
        let mut readings: Vec<Reading> = watch(first.first().copied())?;
        // Where siblings show, probing both at once shows what a shared core looks like.
        if let [one, other, ..] = *first {
            readings.extend(thread::scope(|scope| {
                scope.spawn(|| watch(Some(other)));
                watch(Some(one))
            })?);
        }
        readings
            .into_iter()
            .for_each(|reading| gauge.count(reading));
        Ok(Self {
            gauge,
            machine: machine.clone(),
            cores,
            bursts,
            benches: BTreeMap::new(),
        })
    }

    /// Whether more rounds could find this case alone.
    pub fn could_be_alone(&self, case: Case) -> bool {
        let fits: bool =
            case.threads <= self.machine.cpus && !threads::shares_with_itself(case, &self.machine);
        // A job that is not cut to size is too small to have windows.
        case.setup == Setup::Burst || case.setup == Setup::Scaling && fits && case.is_slice()
    }

    /// At least one sample of every entry, unless it is to `wait` for those of a lone core only.
    pub fn round(
        &mut self,
        number: u32,
        group: &[Entry],
        wait: Option<Duration>,
    ) -> Result<Vec<Sample>> {
        let bench = |entry: &Entry| {
            self.benches
                .remove(&entry.case)
                .map_or_else(|| Bench::new(entry.case), Ok)
        };
        let mut benches: Vec<Bench> = group.iter().map(bench).try_collect()?;
        let found: Vec<(Bursts, (usize, bool))> = match group[0].case.setup {
            Setup::Run => {
                return benches
                    .iter_mut()
                    .map(|bench| bench.sample(number, RUN_WARM_UP))
                    .collect();
            }
            Setup::Burst => self.bursts(group, &mut benches, wait)?,
            Setup::Scaling | Setup::Siblings => self.jobs(&mut benches, wait)?,
        };
        let width: u32 = self
            .gauge
            .ceiling()
            .map_or(0, |width| (100.0 * width).round() as u32);
        let mut samples: Vec<Sample> = Vec::new();
        for (entry, bench, (bursts, ran)) in itertools::izip!(group, benches, found) {
            samples.extend(bursts.medians().into_iter().map(|median| Sample {
                core: median.core,
                bursts: median.bursts,
                width,
                ..bench.describe(number, entry.repeats, median.timing, ran)
            }));
            self.benches.insert(entry.case, bench);
        }
        Ok(samples)
    }

    fn bursts(
        &mut self,
        group: &[Entry],
        benches: &mut [Bench],
        wait: Option<Duration>,
    ) -> Result<Vec<(Bursts, (usize, bool))>> {
        let quiet: Duration = group.iter().map(|entry| estimate(entry, self.bursts)).sum();
        // One core may have a neighbour for minutes, while another has none.
        let any_cpu = || fastrand::choice(&self.cores).map(|core| core[0]);
        let quota = Quota {
            bursts: wait.map_or(self.bursts, |_| FEW_BURSTS),
            shared: if wait.is_some() {
                0
            } else {
                MIN_BURSTS.max(self.bursts / 3)
            },
            patience: wait.unwrap_or(quiet.mul_f64(PATIENCE)),
            move_on: &|| _ = any_cpu().map(pin),
        };
        on_cpu(any_cpu(), |pinned| {
            let run = |index: usize, turn: Turn| match turn {
                Turn::WarmUp => benches[index].prime(group[index].repeats),
                Turn::Timed => benches[index].passes(group[index].repeats),
            };
            let found: Vec<Bursts> = bursts::round(&mut self.gauge, group.len(), quota, run)?;
            Ok(found
                .into_iter()
                .map(|bursts| (bursts, (1, pinned)))
                .collect())
        })?
    }

    fn jobs(
        &mut self,
        benches: &mut [Bench],
        wait: Option<Duration>,
    ) -> Result<Vec<(Bursts, (usize, bool))>> {
        let mut found: Vec<(Bursts, (usize, bool))> = vec![Default::default(); benches.len()];
        let started = Instant::now();
        for attempt in (0..)
            .take_while(|&attempt| wait.map_or(attempt < MAX_JOBS, |wait| started.elapsed() < wait))
        {
            let mut is_settled: bool = true;
            for (bench, (windows, ran)) in benches.iter_mut().zip(&mut found) {
                let waits: bool = self.could_be_alone(bench.case)
                    && windows.count(Core::Unknown) == 0
                    && windows.count(Core::Alone) < FEW_BURSTS;
                if attempt > 0 && !waits {
                    continue;
                }
                is_settled = false;
                let cpus: Option<Vec<usize>> = match bench.case.setup {
                    Setup::Siblings => fastrand::choice(
                        self.cores
                            .iter()
                            .filter(|core| core.len() > 1)
                            .collect_vec(),
                    )
                    .cloned(),
                    _ if bench.case.threads == 1 => fastrand::choice(&self.cores).cloned(),
                    _ => None,
                };
                *ran = on_cpu(None, |_| {
                    if let Some(cpus) = cpus {
                        Allowance {
                            threads: cpus.len(),
                            cpus: cpus.into(),
                        }
                        .adopt();
                    }
                    threads::job(bench, &mut self.gauge, &self.machine, windows)
                })??;
            }
            if is_settled {
                break;
            }
        }
        Ok(found)
    }
}
