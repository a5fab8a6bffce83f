//! A run's samples, grouped by case, and ratios between the groups.

use std::collections::{BTreeMap, BTreeSet};

use itertools::iproduct;

use super::statistics::Estimate;
use crate::case::Case;
use crate::case::algorithm::Algorithm;
use crate::case::sink::Sink;
use crate::record::{Machine, Run, Sample};

/// What the marks after a figure mean.
pub const MARKS: &str = "`~` marks a noisy figure: the middle half of its samples spans more than 10% of it. `s` marks a slice of ranks, and `o` more threads than CPUs.";

/// A case, whatever its ranks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub sink: Sink,
    pub algorithm: Algorithm,
    pub n: usize,
    pub threads: usize,
}

impl Key {
    pub fn of(
        Case {
            sink,
            algorithm,
            n,
            threads,
            ..
        }: Case,
    ) -> Self {
        Self {
            sink,
            algorithm,
            n,
            threads,
        }
    }

    /// One thread, under `observe`.
    pub fn new(algorithm: Algorithm, n: usize) -> Self {
        Self {
            sink: Sink::Observe,
            algorithm,
            n,
            threads: 1,
        }
    }

    pub fn sink(self, sink: Sink) -> Self {
        Self { sink, ..self }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

/// The samples of one case, by round. There is at least one, and it has ranks.
pub struct Cell {
    pub case: Case,
    pub samples: BTreeMap<u32, Sample>,
}

impl Cell {
    fn estimate(&self, of: impl Fn(&Sample) -> f64) -> Estimate {
        let values = self
            .samples
            .values()
            .map(|sample| of(sample).max(f64::MIN_POSITIVE));
        Estimate::of(values).expect("a cell has a sample")
    }

    /// Billions of permutations built a second.
    pub fn rate(&self) -> Estimate {
        self.estimate(Sample::rate)
    }

    /// Of one pass.
    pub fn seconds(&self) -> Estimate {
        self.estimate(|sample| sample.nanos as f64 / 1e9 / sample.repeats as f64)
    }

    /// Of one pass.
    pub fn ticks(&self) -> Estimate {
        self.estimate(|sample| sample.ticks as f64 / sample.repeats as f64)
    }

    /// Permutations covered for each one built.
    pub fn coverage(&self) -> f64 {
        self.case.count as f64 / self.case.generated() as f64
    }

    pub fn is_oversubscribed(&self) -> bool {
        self.samples.values().any(|sample| sample.oversubscribed)
    }

    /// The rate with its marks.
    pub fn show(&self) -> String {
        let mark = |applies: bool, mark: &'static str| if applies { mark } else { "" };
        format!(
            "{}{}{}",
            self.rate().show(),
            mark(self.case.is_slice(), " s"),
            mark(self.is_oversubscribed(), " o")
        )
    }
}

pub struct Data {
    pub machine: Machine,
    pub planned: Option<u64>,
    cells: BTreeMap<Key, BTreeMap<Case, Cell>>,
}

impl Data {
    pub fn new(run: Run) -> Self {
        let mut cells: BTreeMap<Key, BTreeMap<Case, Cell>> = BTreeMap::new();
        for sample in run
            .samples
            .into_iter()
            .filter(|sample| sample.case.count > 0)
        {
            let case: Case = sample.case;
            let cell = cells.entry(Key::of(case)).or_default().entry(case);
            cell.or_insert(Cell {
                case,
                samples: BTreeMap::new(),
            })
            .samples
            .insert(sample.number, sample);
        }
        Self {
            machine: run.machine,
            planned: run.planned,
            cells,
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

    /// The cells to compare: those with the same ranks, if any have.
    fn pair(&self, a: Key, b: Key) -> Option<(&Cell, &Cell)> {
        iproduct!(self.variants(a), self.variants(b))
            .min_by_key(|(a, b)| (a.case.ranks() != b.case.ranks(), a.case.count, b.case.count))
    }

    /// a's rate of permutations built over b's, round by round, so that slow drift cancels.
    pub fn ratio(&self, a: Key, b: Key) -> Option<Estimate> {
        let (a, b) = self.pair(a, b)?;
        Estimate::of(
            a.samples
                .iter()
                .filter_map(|(round, sample)| Some(sample.rate() / b.samples.get(round)?.rate())),
        )
    }

    /// As `ratio`, counting mirrors as covered. Only whole runs have mirrors.
    pub fn raw_ratio(&self, a: Key, b: Key) -> Option<Estimate> {
        let (first, second) = self
            .pair(a, b)
            .filter(|(a, b)| !a.case.is_slice() && !b.case.is_slice())?;
        Some(
            self.ratio(a, b)?
                .times(first.coverage() / second.coverage()),
        )
    }

    /// The sizes that have any sample, rising.
    pub fn sizes(&self) -> Vec<usize> {
        let sizes: BTreeSet<usize> = self.cells.keys().map(|key| key.n).collect();
        sizes.into_iter().collect()
    }

    /// The result of `at` for the largest n, up to `limit`, that has one.
    pub fn at_largest_n<T>(
        &self,
        limit: usize,
        at: impl Fn(usize) -> Option<T>,
    ) -> Option<(usize, T)> {
        (0..=limit).rev().find_map(|n| Some((n, at(n)?)))
    }

    /// The n at which `algorithm` ran on the most thread counts.
    pub fn scaling_n(&self, algorithm: Algorithm) -> Option<usize> {
        let counts = |n: &usize| {
            self.cells
                .keys()
                .filter(|key| key.threads > 1 && key.threads(1) == Key::new(algorithm, *n))
                .count()
        };
        self.sizes()
            .into_iter()
            .filter(|n| counts(n) > 0)
            .max_by_key(counts)
    }

    pub fn thread_counts(&self) -> Vec<usize> {
        let counts: BTreeSet<usize> = self.cells.keys().map(|key| key.threads).collect();
        counts.into_iter().collect()
    }
}
