//! What the plan still lacks, in the order in which it is taken.

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use super::options::Options;
use super::{effort, instructions, plan};
use crate::case::Case;
use crate::case::algorithm::Algorithm;
use crate::case::setup::Setup;
use crate::record::Run;
use crate::record::plan::Entry;

/// About what single-stepping one case takes.
const COUNT: Duration = Duration::from_millis(200);

/// What a sweep's time is spent on, in the order in which a user wants it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Verdicts,
    Staircase,
    PapersTable,
    /// The other figures of the front page.
    FrontPage,
    Rest,
}

pub enum Task {
    /// A round's number, and the cases of one group.
    Round(u32, Vec<Entry>),
    /// The instructions of an algorithm at one n.
    Count(Algorithm, usize),
}

impl Task {
    /// Whether a sweep that is out of time can do without it.
    pub fn can_wait(&self) -> bool {
        match self {
            Self::Round(round, _) => *round > 1,
            Self::Count(..) => true,
        }
    }
}

pub struct Schedule {
    /// Each with its time on a quiet host.
    tasks: VecDeque<(Stage, Task, Duration)>,
    pub left: Duration,
    done: Duration,
}

impl Schedule {
    /// Within a stage, each group's rounds are spread evenly.
    pub fn new(options: &Options, run: &Run) -> Self {
        let taken: BTreeSet<(Case, u32)> = run
            .samples
            .iter()
            .map(|sample| (sample.case, sample.number))
            .collect();
        let mut tasks: Vec<(Stage, u32, Task, Duration)> = Vec::new();
        for group in plan::groups(run.plan.as_deref().unwrap_or_default()) {
            let (case, rounds) = (group[0].case, plan::rounds(group));
            for round in 1..=rounds {
                let is_due =
                    |entry: &&Entry| round <= entry.rounds && !taken.contains(&(entry.case, round));
                let due: Vec<Entry> = group.iter().filter(is_due).copied().collect();
                let each = due
                    .iter()
                    .map(|entry| effort::of_round(entry, options.budget().bursts));
                let (time, when): (Duration, u32) = (each.sum(), 1000 * (2 * round - 1) / rounds);
                let (stage, when) = match case.setup {
                    Setup::Run if case.is_slice() => (Stage::PapersTable, 0),
                    Setup::Run => (Stage::PapersTable, when),
                    _ => (Stage::Rest, when),
                };
                if !due.is_empty() {
                    tasks.push((stage, when + round, Task::Round(round, due), time));
                }
            }
        }
        for (algorithm, n) in instructions::lacking(options, &run.instructions) {
            let stage: Stage = match instructions::bears_on_a_claim(options, (algorithm, n)) {
                true => Stage::Verdicts,
                false => Stage::Rest,
            };
            tasks.push((stage, u32::MAX, Task::Count(algorithm, n), COUNT));
        }
        tasks.sort_by_key(|&(stage, when, ..)| (stage, when));
        Self {
            left: tasks.iter().map(|task| task.3).sum(),
            tasks: tasks
                .into_iter()
                .map(|(stage, _, task, time)| (stage, task, time))
                .collect(),
            done: Duration::ZERO,
        }
    }

    /// That of the next task.
    pub fn stage(&self) -> Option<Stage> {
        Some(self.tasks.front()?.0)
    }

    pub fn percent(&self) -> u64 {
        match self.left.is_zero() {
            true => 100,
            false => (100.0 * self.done.div_duration_f64(self.done + self.left)) as u64,
        }
    }

    pub fn pop(&mut self) -> Option<Task> {
        let (_, task, time) = self.tasks.pop_front()?;
        (self.done, self.left) = (self.done + time, self.left - time);
        Some(task)
    }
}
