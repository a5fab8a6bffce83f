//! Takes one round of samples from one group of cases.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use itertools::{Itertools, izip};
use sjt_probe::bursts::{self, Bursts, Quota, Turn};
use sjt_probe::gauge::{Core, Gauge};
use sjt_probe::jumps::LoneJumps;
use sjt_probe::statistics::MIN_BURSTS;
use sjt_probe::widths::Widths;

use super::bench::Bench;
use super::{crews, effort, gauges, threads};
use crate::case::Case;
use crate::case::setup::Setup;
use crate::hardware::{Hardware, Ran};
use crate::record::plan::Entry;
use crate::record::{Machine, Sample};
use sjt_subjects::PLACES;

/// A planned round of bursts may take this many times what it takes on a quiet host.
const PATIENCE: f64 = 1.25;

/// Enough for a round beyond the plan.
const FEW_BURSTS: usize = MIN_BURSTS + 2;

/// Where fewer of the probes than this find a lone core, a round makes do with the fewest bursts.
const SCARCE: f64 = 0.03;

/// The most jobs that a threaded case gets in a round, while it waits for its cores.
const MAX_JOBS: usize = 4;

#[derive(Clone, Copy)]
pub enum Manner {
    /// Every case gets a sample, in whatever state the core is.
    Planned,
    /// It waits for a lone core.
    Lone { wait: Duration, also_shared: bool },
}

/// The plan takes the places by turns, and a round beyond it the one that a lone core has seen least.
fn next_place<H>(number: u32, benches: &[Bench<'_, H>], manner: Manner) -> usize {
    let by_turns = (0..PLACES).map(|ahead| (number as usize + ahead) % PLACES);
    let seen = |place: &usize| match manner {
        Manner::Planned => 0,
        Manner::Lone { .. } => benches
            .iter()
            .map(|bench| bench.lone_rounds[*place])
            .sum::<usize>(),
    };
    by_turns.min_by_key(seen).unwrap_or(0)
}

pub struct Sampler<'a, H> {
    hardware: &'a H,
    /// For each kind of core, the fastest first.
    pub gauges: Vec<Gauge>,
    machine: Machine,
    bursts: usize,
    /// Finding a slice's answer takes longer than its bursts.
    benches: BTreeMap<Case, Bench<'a, H>>,
}

impl<'a, H: Hardware> Sampler<'a, H> {
    /// `widths` are the readings of the sweep so far.
    pub fn new(
        hardware: &'a H,
        machine: &Machine,
        widths: &[Widths],
        bursts: usize,
    ) -> Result<Self> {
        Ok(Self {
            hardware,
            gauges: gauges::calibrate(hardware, machine, widths)?,
            machine: machine.clone(),
            bursts,
            benches: BTreeMap::new(),
        })
    }

    /// It keeps the core busy, whose clock would fall in a sleep.
    pub fn pass_time(&self, until: Duration) {
        while self.hardware.now() < until {
            self.gauges[0].probe.read(self.hardware);
        }
    }

    pub fn round(&mut self, number: u32, group: &[Entry], manner: Manner) -> Result<Vec<Sample>> {
        let hardware: &H = self.hardware;
        let bench = |entry: &Entry| {
            self.benches
                .remove(&entry.case)
                .map_or_else(|| Bench::new(hardware, entry.case), Ok)
        };
        let mut benches: Vec<Bench<'a, H>> = group.iter().map(bench).try_collect()?;
        // The round judges by these, whatever its own readings go on to show.
        let width: u32 = self.gauges[0].ceiling().hundredths();
        let jumps: LoneJumps = self.gauges[0].lone_jumps();
        let found: Vec<(Bursts, Ran)> = match group[0].case.setup {
            Setup::Run => {
                return benches
                    .iter_mut()
                    .map(|bench| bench.sample(number, &crews::crew(hardware, bench.case)))
                    .collect();
            }
            Setup::Burst => {
                let place: usize = next_place(number, &benches, manner);
                benches.iter_mut().for_each(|bench| bench.place = place);
                self.bursts(group, &mut benches, manner)?
            }
            Setup::Scaling | Setup::Siblings => self.jobs(&mut benches)?,
        };
        let mut samples: Vec<Sample> = Vec::new();
        for (entry, mut bench, (bursts, ran)) in izip!(group, benches, found) {
            bench.lone_rounds[bench.place] += usize::from(bursts.count(Core::Alone) >= MIN_BURSTS);
            samples.extend(bursts.medians().into_iter().map(|median| Sample {
                core: median.core,
                bursts: median.bursts,
                width,
                jumps,
                ..bench.describe(number, entry.repeats, median.timing, ran)
            }));
            self.benches.insert(entry.case, bench);
        }
        Ok(samples)
    }

    fn is_scarce(&self) -> bool {
        let gauge: &Gauge = &self.gauges[0];
        let at: u64 = gauge
            .ceiling()
            .width()
            .map_or(0, |top| gauge.widths.at(top));
        (at as f64) < SCARCE * gauge.widths.total() as f64
    }

    fn bursts(
        &mut self,
        group: &[Entry],
        benches: &mut [Bench<'a, H>],
        manner: Manner,
    ) -> Result<Vec<(Bursts, Ran)>> {
        let hardware: &H = self.hardware;
        let move_on = || _ = crews::move_to(hardware, 0);
        let quota: Quota<'_> = match manner {
            Manner::Planned => {
                let quiet = group
                    .iter()
                    .map(|entry| effort::of_round(entry, self.bursts));
                Quota {
                    bursts: self.bursts,
                    shared: MIN_BURSTS.max(self.bursts / 3),
                    patience: quiet.sum::<Duration>().mul_f64(PATIENCE),
                    move_on: &move_on,
                }
            }
            Manner::Lone { wait, also_shared } => Quota {
                bursts: if self.is_scarce() {
                    MIN_BURSTS
                } else {
                    FEW_BURSTS
                },
                shared: if also_shared { MIN_BURSTS } else { 0 },
                patience: wait,
                move_on: &move_on,
            },
        };
        let ran = Ran {
            workers: 1,
            pinned: crews::move_to(hardware, 0),
        };
        let run = |index: usize, turn: Turn| match turn {
            Turn::WarmUp => benches[index].prime(group[index].repeats),
            Turn::Timed => benches[index].passes(group[index].repeats),
        };
        let found: Vec<Bursts> =
            bursts::round(hardware, &mut self.gauges[0], group.len(), quota, run)?;
        Ok(found.into_iter().map(|bursts| (bursts, ran)).collect())
    }

    fn jobs(&mut self, benches: &mut [Bench<'a, H>]) -> Result<Vec<(Bursts, Ran)>> {
        let mut found: Vec<(Bursts, Ran)> = vec![Default::default(); benches.len()];
        let is_scarce: bool = self.is_scarce();
        let mut order: Vec<usize> = (0..benches.len()).collect();
        for _ in 0..MAX_JOBS {
            fastrand::shuffle(&mut order);
            for &index in &order {
                let (windows, ran) = &mut found[index];
                *ran = threads::job(
                    &mut benches[index],
                    &mut self.gauges,
                    &self.machine,
                    windows,
                )?;
            }
            order.retain(|&index| {
                let (case, windows) = (benches[index].case, &found[index].0);
                let [alone, shared, _, unknown] = Core::ALL.map(|core| windows.count(core));
                let hopes: bool = !is_scarce && case.threads <= self.machine.cpus;
                // A job that is not cut to size is too small to have windows.
                case.is_slice()
                    && alone.max(unknown) < FEW_BURSTS
                    && (hopes || shared.max(unknown) < MIN_BURSTS)
            });
        }
        Ok(found)
    }
}
