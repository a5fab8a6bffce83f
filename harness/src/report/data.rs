//! A run's samples, grouped by case and by the state of the core, and ratios between the groups.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use sjt_probe::gauge::Core;
use sjt_probe::statistics::Estimate;
use sjt_probe::widths::{Doubt, TOLERANCE};

use super::cell::Cell;
use crate::case::Case;
use crate::case::algorithm::Algorithm;
use crate::case::pair::{self, Pair};
use crate::case::setup::Setup;
use crate::case::sink::Sink;
use crate::record::counts::Steps;
use crate::record::{Machine, Run};

/// What the marks after a figure mean.
pub const MARKS: &str = "`~` marks a noisy figure: the middle half of its rounds spans more than 10% of it. `?` marks one with fewer than 6 rounds, `s` a plain run on a slice of ranks, and `o` more threads than CPUs.";

/// No interval is narrower than this share of its figure: a probe reads the clock no better.
const LEAST_ERROR: f64 = 0.005;

/// A case, whatever its ranks, and the state of its core.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub sink: Sink,
    pub algorithm: Algorithm,
    pub n: usize,
    pub threads: usize,
    pub setup: Setup,
    pub core: Core,
}

impl Key {
    pub fn of(
        Case {
            sink,
            algorithm,
            n,
            threads,
            setup,
            ..
        }: Case,
        core: Core,
    ) -> Self {
        Self {
            sink,
            algorithm,
            n,
            threads,
            setup,
            core,
        }
    }

    pub fn sink(self, sink: Sink) -> Self {
        Self { sink, ..self }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn core(self, core: Core) -> Self {
        Self { core, ..self }
    }

    /// The same case, run from start to end without probes.
    pub fn plain(self) -> Self {
        Self {
            setup: Setup::Run,
            core: Core::Unknown,
            ..self
        }
    }
}

pub struct Data {
    pub machine: Machine,
    /// The rounds of cases that the sweep has taken, and those that it set out to take.
    pub progress: Option<(u64, u64)>,
    /// The width of a lone core.
    pub ceiling: Result<f64, Doubt>,
    /// The share of the probes that found it.
    pub alone_share: f64,
    pub steps: Vec<Steps>,
    /// How far the worst control is from 1, if any control has enough rounds.
    pub control_error: Option<f64>,
    cells: BTreeMap<Key, BTreeMap<Case, Cell>>,
}

impl Data {
    pub fn new(run: Run) -> Self {
        let ceiling: Result<f64, Doubt> = run.widths.ceiling(run.machine.may_share());
        let progress: Option<(u64, u64)> = run.plan.map(|plan| {
            let rounds: BTreeMap<Case, u32> = plan
                .iter()
                .map(|entry| (entry.case, entry.rounds))
                .collect();
            let planned =
                |(case, round): &(Case, u32)| rounds.get(case).is_some_and(|last| round <= last);
            let taken: BTreeSet<(Case, u32)> = run
                .samples
                .iter()
                .map(|s| (s.case, s.number))
                .filter(planned)
                .collect();
            (
                taken.len() as u64,
                rounds.values().copied().map(u64::from).sum(),
            )
        });
        let mut cells: BTreeMap<Key, BTreeMap<Case, Cell>> = BTreeMap::new();
        for sample in run
            .samples
            .into_iter()
            .filter(|sample| sample.case.count > 0)
        {
            // A sample that passed for alone under a ceiling that later readings overturned was not.
            let core: Core = match (sample.core, ceiling) {
                (Core::Alone, Ok(top))
                    if (f64::from(sample.width) / 100.0 / top - 1.0).abs() <= TOLERANCE =>
                {
                    Core::Alone
                }
                (Core::Alone, _) => Core::Mixed,
                (core, _) => core,
            };
            let case: Case = sample.case;
            let cell = cells.entry(Key::of(case, core)).or_default().entry(case);
            cell.or_insert(Cell {
                case,
                core,
                samples: BTreeMap::new(),
            })
            .samples
            .insert(sample.number, sample);
        }
        let mut data = Self {
            machine: run.machine,
            progress,
            ceiling,
            alone_share: ceiling.map_or(0.0, |top| {
                run.widths.at(top) as f64 / run.widths.total() as f64
            }),
            steps: run.steps,
            control_error: None,
            cells,
        };
        data.control_error = iproduct!(pair::CONTROLS, pair::SINKS, data.sizes())
            .filter_map(|(pair, sink, n)| data.gain(pair, sink, n, data.state()))
            .map(|ratio| (ratio.median - 1.0).abs())
            .reduce(f64::max);
        data
    }

    /// The state that headlines use: alone, wherever the probes can vouch for it.
    pub fn state(&self) -> Core {
        match self.ceiling {
            Ok(_) => Core::Alone,
            Err(Doubt::NeverAlone) => Core::Shared,
            Err(_) => Core::Unknown,
        }
    }

    /// One thread under `observe`, in the state that headlines use.
    pub fn key(&self, algorithm: Algorithm, n: usize) -> Key {
        let setup: Setup = if self.machine.format < 2 {
            Setup::Run
        } else {
            Setup::Burst
        };
        Key {
            sink: Sink::Observe,
            algorithm,
            n,
            threads: 1,
            setup,
            core: self.state(),
        }
    }

    /// The baseline of a speed-up.
    pub fn scaling_key(&self, algorithm: Algorithm, n: usize) -> Key {
        match self.key(algorithm, n) {
            key if key.setup == Setup::Run => key,
            key => Key {
                setup: Setup::Scaling,
                ..key
            },
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.cells.values().flat_map(BTreeMap::values)
    }

    fn variants(&self, key: Key) -> impl Iterator<Item = &Cell> + Clone {
        self.cells.get(&key).into_iter().flat_map(BTreeMap::values)
    }

    /// The slice where there is one, since that was measured beside the other algorithms' slices.
    pub fn cell(&self, key: Key) -> Option<&Cell> {
        self.variants(key).min_by_key(|cell| cell.case.count)
    }

    pub fn whole(&self, key: Key) -> Option<&Cell> {
        self.variants(key).find(|cell| !cell.case.is_slice())
    }

    /// The cell that stands for a case in this run, however that was timed.
    pub fn headline(&self, key: Key) -> Option<&Cell> {
        let probed = |setup: Setup| {
            self.cell(Key {
                setup,
                ..key.core(self.state())
            })
        };
        probed(Setup::Burst)
            .or_else(|| probed(Setup::Scaling))
            .or_else(|| self.cell(key.plain()))
    }

    /// a's rate of permutations built over b's. Plain runs are compared on the same ranks, if any
    /// have them.
    pub fn ratio(&self, a: Key, b: Key) -> Option<Estimate> {
        let apart = |a: Case, b: Case| a.setup == Setup::Run && a.ranks() != b.ranks();
        let (a, b) = iproduct!(self.variants(a), self.variants(b))
            .min_by_key(|(a, b)| (apart(a.case, b.case), a.case.count, b.case.count))?;
        self.over(a, b)
    }

    /// The interval is at least as wide as the control's error.
    pub fn over(&self, a: &Cell, b: &Cell) -> Option<Estimate> {
        self.estimate(a.over(b))
    }

    /// Two threads over one, from the rounds at every n from 13 to 16. The hot loop is the same at
    /// each, and on a busy host none alone may have enough rounds.
    pub fn pooled_speedup(&self, algorithm: Algorithm) -> Option<Estimate> {
        let rounds = (13..=16)
            .map(|n| self.scaling_key(algorithm, n))
            .filter_map(|key| Some(self.cell(key.threads(2))?.over(self.cell(key)?)));
        self.estimate(rounds.flatten())
    }

    fn estimate(&self, ratios: impl Iterator<Item = f64>) -> Option<Estimate> {
        Some(
            Estimate::of(ratios)?.widened(
                self.control_error
                    .map_or(0.0, |error| error.max(LEAST_ERROR)),
            ),
        )
    }

    /// As `ratio`, counting the mirrors that a whole run of each would cover.
    pub fn raw_ratio(&self, a: Key, b: Key) -> Option<Estimate> {
        let coverage = |key: Key| -> f64 {
            let whole = Case::whole(key.algorithm, key.sink, key.n, 1);
            whole.count as f64 / whole.generated() as f64
        };
        Some(self.ratio(a, b)?.times(coverage(a) / coverage(b)))
    }

    /// The ratio of a pair in one state, if enough rounds show it.
    pub fn gain(&self, pair: Pair, sink: Sink, n: usize, core: Core) -> Option<Estimate> {
        let key = |algorithm: Algorithm| self.key(algorithm, n).sink(sink).core(core);
        self.ratio(key(pair.over), key(pair.under))
            .filter(|ratio| ratio.is_settled())
    }

    /// `threads` over `baseline`. Where workers share cores with each other, they have no state.
    pub fn speedup(&self, baseline: Key, threads: usize) -> Option<Estimate> {
        let on_siblings: bool = self.machine.has_smt() && threads > self.machine.cores;
        self.ratio(
            baseline.threads(threads).core(if on_siblings {
                Core::Unknown
            } else {
                baseline.core
            }),
            baseline,
        )
    }

    /// The sizes that have any sample, rising.
    pub fn sizes(&self) -> Vec<usize> {
        self.cells
            .keys()
            .map(|key| key.n)
            .sorted()
            .dedup()
            .collect()
    }

    /// The result of `at` for the largest n, up to `limit`, that has one.
    pub fn at_largest_n<T>(
        &self,
        limit: usize,
        at: impl Fn(usize) -> Option<T>,
    ) -> Option<(usize, T)> {
        (0..=limit).rev().find_map(|n| Some((n, at(n)?)))
    }

    /// The n at which `algorithm` ran on the most thread counts; of several, the least.
    pub fn scaling_n(&self, algorithm: Algorithm) -> Option<usize> {
        let counts = |n: &usize| {
            let baseline: Key = self.scaling_key(algorithm, *n);
            let keys = self
                .cells
                .keys()
                .filter(|key| key.threads(1).core(baseline.core) == baseline);
            keys.map(|key| key.threads)
                .filter(|&threads| threads > 1)
                .unique()
                .count()
        };
        self.sizes()
            .into_iter()
            .rev()
            .filter(|n| counts(n) > 0)
            .max_by_key(counts)
    }

    pub fn thread_counts(&self) -> Vec<usize> {
        self.cells
            .keys()
            .map(|key| key.threads)
            .sorted()
            .dedup()
            .collect()
    }
}
