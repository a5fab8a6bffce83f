//! The rounds of a sweep: those of the plan, and then more for cases that were too rarely alone.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use sjt_probe::gauge::Core;
use sjt_probe::statistics::{MIN_BURSTS, MIN_ROUNDS};
use sjt_probe::widths::Doubt;

use super::plan::group_of;
use super::sampler::{Sampler, estimate};
use crate::case::Case;
use crate::case::setup::Setup;
use crate::console::{note, roughly};
use crate::record::folder::{self, Folder, Log};
use crate::record::plan::Entry;
use crate::record::{Sample, counts};

/// How long a sweep may measure on, over what its probed part takes on a quiet host.
const OVERTIME: f64 = 2.5;

/// How long one extra round waits for its bursts. A round that is left unfinished is wasted.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// A round's number, and the cases of one group.
pub type Step = (u32, Vec<Entry>);

fn groups(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> + Clone {
    entries.chunk_by(|a, b| group_of(a.case) == group_of(b.case))
}

/// What the plan still lacks. A group with few rounds has them spread over the whole sweep.
pub fn missing(entries: &[Entry], taken: &[Sample]) -> Vec<Step> {
    let done: BTreeSet<(Case, u32)> = taken
        .iter()
        .map(|sample| (sample.case, sample.number))
        .collect();
    let lacking = |round: u32, group: &[Entry]| -> Step {
        (
            round,
            group
                .iter()
                .filter(|entry| !done.contains(&(entry.case, round)))
                .copied()
                .collect(),
        )
    };
    let mut steps: Vec<Step> = groups(entries)
        .flat_map(|group| (1..=group[0].rounds).map(move |round| lacking(round, group)))
        .filter(|(_, group)| !group.is_empty())
        .collect();
    steps.sort_by_key(|(round, group)| 1000 * (round - 1) / group[0].rounds);
    steps
}

/// What `steps` take on a quiet host.
pub fn duration<'a>(steps: impl IntoIterator<Item = &'a Step>, bursts: usize) -> Duration {
    let entries = steps.into_iter().flat_map(|(_, group)| group);
    entries.map(|entry| estimate(entry, bursts)).sum()
}

fn is_alone(sample: &Sample) -> bool {
    sample.core == Core::Alone && sample.bursts >= MIN_BURSTS
}

pub struct Rounds<'a> {
    sampler: Sampler,
    folder: &'a Folder,
    log: Log,
    bursts: usize,
    /// No round starts after this.
    pub deadline: Option<Instant>,
    /// For each case, its last round and those in which it was alone.
    progress: BTreeMap<Case, (u32, BTreeSet<u32>)>,
}

impl<'a> Rounds<'a> {
    pub fn new(
        sampler: Sampler,
        folder: &'a Folder,
        taken: &[Sample],
        bursts: usize,
    ) -> Result<Self> {
        let log: Log = folder.open_log(taken)?;
        let mut rounds = Self {
            sampler,
            folder,
            log,
            bursts,
            deadline: None,
            progress: BTreeMap::new(),
        };
        rounds.count(taken);
        Ok(rounds)
    }

    fn is_late(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() > deadline)
    }

    fn count(&mut self, samples: &[Sample]) {
        for sample in samples {
            let (last, alone) = self.progress.entry(sample.case).or_default();
            *last = sample.number.max(*last);
            alone.extend(is_alone(sample).then_some(sample.number));
        }
    }

    /// The readings go first, so that no stored sample rests on readings that were lost.
    fn store(&mut self, samples: &[Sample]) -> Result<()> {
        self.count(samples);
        self.folder.write(
            folder::PROBES,
            &counts::write_widths(&self.sampler.gauge.widths),
        )?;
        self.log.append(samples)
    }

    pub fn take(&mut self, steps: &[Step]) -> Result<()> {
        // The bar has no thread of its own, so it is drawn only between samples.
        let style = ProgressStyle::with_template("{bar:24} {percent:>3}% {elapsed:>4} {wide_msg}")?;
        let bar =
            ProgressBar::new(duration(steps, self.bursts).as_micros() as u64).with_style(style);
        let mut told: Instant = Instant::now();
        for step @ (round, group) in steps {
            if self.is_late() {
                note("Time is up on this busy host; add --resume to take the remaining rounds");
                break;
            }
            if bar.is_hidden() && told.elapsed() > Duration::from_secs(15) {
                note(format_args!(
                    "{}% done",
                    100 * bar.position() / bar.length().unwrap_or(1).max(1)
                ));
                told = Instant::now();
            }
            bar.set_message(format!(
                "round {round} of {}: {}",
                group[0].rounds, group[0].case
            ));
            let samples: Vec<Sample> = self.sampler.round(*round, group, None)?;
            self.store(&samples)?;
            bar.inc(duration([step], self.bursts).as_micros() as u64);
        }
        bar.finish_and_clear();
        Ok(())
    }

    /// The rounds in which all of a group were alone, if it should have more: half of those planned.
    fn lacking(&self, group: &[Entry]) -> Option<usize> {
        let rounds_of = |entry: &Entry| &self.progress[&entry.case].1;
        let all_alone = |round: &&u32| group.iter().all(|entry| rounds_of(entry).contains(round));
        let alone: usize = rounds_of(group.first()?).iter().filter(all_alone).count();
        let planned = group[0].rounds as usize;
        (alone < (planned / 2).max(MIN_ROUNDS + 2).min(planned)).then_some(alone)
    }

    /// Measures on for a bounded time, always where there is the least evidence. Only samples of a
    /// lone core are kept, so the records do not grow without gain.
    pub fn measure_on(&mut self, entries: &[Entry]) -> Result<()> {
        let planned: Vec<Step> = missing(entries, &[]);
        let probed = planned
            .iter()
            .filter(|(_, group)| group[0].case.setup != Setup::Run);
        let limit: Duration = duration(probed, self.bursts).mul_f64(OVERTIME);
        let entries: Vec<Entry> = entries
            .iter()
            .filter(|entry| self.sampler.could_be_alone(entry.case))
            .copied()
            .collect();
        let (started, mut told) = (Instant::now(), false);
        while let Some(left) = limit.checked_sub(started.elapsed())
            && !self.is_late()
            && !matches!(
                self.sampler.gauge.ceiling(),
                Err(Doubt::NoProbes | Doubt::OneState)
            )
        {
            // Several cores are alone at once far more rarely than one, so jobs come second.
            let urgency = |&(alone, group): &(usize, &[Entry])| {
                let is_job: bool = group[0].case.setup != Setup::Burst;
                (
                    alone + if is_job { MIN_ROUNDS + 1 } else { 0 },
                    fastrand::u32(..),
                )
            };
            let lacking = groups(&entries).filter_map(|group| Some((self.lacking(group)?, group)));
            let Some((_, group)) = lacking.min_by_key(urgency) else {
                break;
            };
            if !std::mem::replace(&mut told, true) {
                note(format_args!(
                    "Some cases were too rarely alone: measuring on for up to {}",
                    roughly(limit.as_secs_f64())
                ));
            }
            let round: u32 = 1 + group
                .iter()
                .map(|entry| self.progress[&entry.case].0)
                .fold(0, u32::max);
            let mut samples: Vec<Sample> =
                self.sampler
                    .round(round, group, Some(left.min(LONGEST_WAIT)))?;
            samples.retain(is_alone);
            if samples.len() == group.len() {
                self.store(&samples)?;
            }
        }
        Ok(())
    }
}
