//! What the plan still lacks, in the order in which it is taken, and how long that will take.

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

/// Until tasks have been timed, they are taken to need half as long again as on a quiet host.
const PRIOR: (Duration, Duration) = (Duration::from_secs(3), Duration::from_secs(2));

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
            Self::Round(round, group) => *round > 1 && group[0].case.setup == Setup::Run,
            Self::Count(..) => true,
        }
    }
}

pub struct Schedule {
    /// Each with its time on a quiet host.
    tasks: VecDeque<(Task, Duration)>,
    left: Duration,
    /// The time that the tasks so far took, and would have taken on a quiet host.
    done: (Duration, Duration),
}

impl Schedule {
    /// A group's rounds are spread evenly over the whole sweep.
    pub fn new(options: &Options, run: &Run) -> Self {
        let taken: BTreeSet<(Case, u32)> = run
            .samples
            .iter()
            .map(|sample| (sample.case, sample.number))
            .collect();
        let lacking = |round: u32, group: &[Entry]| -> Vec<Entry> {
            let entries = group.iter().copied();
            entries
                .filter(|entry| !taken.contains(&(entry.case, round)))
                .collect()
        };
        let mut rounds: Vec<(u32, Vec<Entry>)> =
            plan::groups(run.plan.as_deref().unwrap_or_default())
                .flat_map(|group| {
                    (1..=group[0].rounds).map(move |round| (round, lacking(round, group)))
                })
                .filter(|(_, group)| !group.is_empty())
                .collect();
        rounds.sort_by_key(|(round, group)| 1000 * (2 * round - 1) / group[0].rounds);
        let bursts: usize = options.budget().bursts;
        let rounds = rounds.into_iter().map(|(round, group)| {
            let time: Duration = group
                .iter()
                .map(|entry| effort::of_round(entry, bursts))
                .sum();
            (Task::Round(round, group), time)
        });
        let (urgent, later): (Vec<_>, Vec<_>) = instructions::lacking(options, &run.instructions)
            .into_iter()
            .partition(|&wanted| instructions::is_urgent(options, wanted));
        let count = |(algorithm, n)| (Task::Count(algorithm, n), COUNT);
        let tasks: VecDeque<(Task, Duration)> = (urgent.into_iter().map(count))
            .chain(rounds)
            .chain(later.into_iter().map(count))
            .collect();
        Self {
            left: tasks.iter().map(|task| task.1).sum(),
            tasks,
            done: Default::default(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.tasks.is_empty()
    }

    /// The time that the remaining tasks need, at the pace so far.
    pub fn left(&self) -> Duration {
        let pace: f64 = (self.done.0 + PRIOR.0).div_duration_f64(self.done.1 + PRIOR.1);
        self.left.mul_f64(pace)
    }

    pub fn percent(&self) -> u64 {
        match self.left.is_zero() {
            true => 100,
            false => (100.0 * self.done.1.div_duration_f64(self.done.1 + self.left)) as u64,
        }
    }

    /// Hands the next task to `take`, which returns the time that it spent.
    pub fn advance(
        &mut self,
        take: impl FnOnce(Task) -> anyhow::Result<Duration>,
    ) -> anyhow::Result<()> {
        if let Some((task, quiet)) = self.tasks.pop_front() {
            self.done = (self.done.0 + take(task)?, self.done.1 + quiet);
            self.left -= quiet;
        }
        Ok(())
    }
}
