//! Takes a sweep's rounds, and stores them. Open claims come first, then the plan, and then
//! whatever else is open, for as long as there is time.

use std::time::Duration;

use anyhow::Result;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::MIN_BURSTS;
use sjt_probe::widths::Ceiling;

use super::extra_rounds::{Extra, ExtraRounds};
use super::instructions;
use super::options::Budget;
use super::sampler::{RoundKind, Sampler};
use super::schedule::{Schedule, Task};
use crate::case::Case;
use crate::console::note;
use crate::evidence::Data;
use crate::hardware::Hardware;
use crate::record::folder::{self, Folder, Log};
use crate::record::{Run, Sample, counts};

/// Waiting for the disk after every round would take longer than the rounds.
const BETWEEN_SAVES: Duration = Duration::from_secs(1);

/// Past its limit by this much, a sweep leaves out the tasks that can wait.
const GRACE: Duration = Duration::from_secs(10);

/// A round cannot know a lone core before the probes have found the ceiling, so it ends sooner.
const BLIND_WAIT: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub struct Progress {
    pub elapsed: Duration,
    /// How much of the plan is done.
    pub percent: u64,
    /// How many the sweep has, and how many it wants.
    pub verdicts: [usize; 2],
    pub gains: [usize; 2],
}

struct Rounds<'a, H> {
    hardware: &'a H,
    sampler: Sampler<'a, H>,
    extra_rounds: ExtraRounds,
    data: Data,
    budget: Budget,
    deadline: Duration,
    folder: &'a Folder,
    log: Log,
    unsaved: Vec<Sample>,
    next_save: Duration,
    has_left_out: bool,
}

/// Goes on with `run`, within a budget that began at `started`.
pub fn take(
    hardware: &impl Hardware,
    folder: &Folder,
    run: Run,
    mut schedule: Schedule,
    (budget, started): (Budget, Duration),
    tell: &mut dyn FnMut(Progress),
) -> Result<()> {
    let mut rounds = Rounds {
        hardware,
        sampler: Sampler::new(hardware, &run.machine, &run.widths, budget.bursts)?,
        extra_rounds: ExtraRounds::new(
            run.plan.as_deref().unwrap_or_default(),
            &run.samples,
            &budget,
        ),
        log: folder.open_log(&run.samples)?,
        data: Data::new(run),
        deadline: started + budget.limit,
        budget,
        folder,
        unsaved: Vec::new(),
        next_save: Duration::ZERO,
        has_left_out: false,
    };
    rounds
        .data
        .update_ceiling(&rounds.sampler.monitors[0].widths);
    rounds.extra_rounds.review(&rounds.data);
    loop {
        let now: Duration = hardware.now();
        tell(Progress {
            elapsed: now - started,
            percent: schedule.percent(),
            verdicts: rounds.extra_rounds.verdicts,
            gains: rounds.extra_rounds.gains(),
        });
        // A late round can open a claim again, so the end of the time is kept for the claims.
        let others_end: Duration = rounds
            .deadline
            .saturating_sub(schedule.left() + rounds.budget.limit / 8);
        let is_late: bool = now + rounds.budget.spacing >= others_end;
        let latest: Duration = match is_late && schedule.is_done() {
            true => rounds.deadline,
            false => others_end,
        };
        match rounds
            .extra_rounds
            .next(&rounds.data, now, is_late)
            .filter(|extra| extra.due.max(now) < latest)
        {
            Some(extra) if schedule.is_done() || extra.is_for_a_claim && extra.due <= now => {
                rounds.extra(&extra, latest)?;
            }
            None if schedule.is_done() => break,
            _ => schedule.advance(|task| rounds.planned(task))?,
        }
    }
    if rounds.has_left_out {
        note("Time is up on this host; add --resume to take the remaining whole runs and counts");
    }
    rounds.save()
}

impl<H: Hardware> Rounds<'_, H> {
    /// Returns the time that it took.
    fn planned(&mut self, task: Task) -> Result<Duration> {
        let started: Duration = self.hardware.now();
        match task {
            // An emulator would take minutes to single-step.
            Task::Count(..) if self.data.ceiling == Ceiling::NoProbes => {}
            _ if task.can_wait() && started > self.deadline + GRACE => self.has_left_out = true,
            Task::Count(algorithm, n) => {
                if let Some(count) = instructions::count(self.hardware, algorithm, n) {
                    self.data.instructions.push(count);
                    self.folder.write(
                        folder::INSTRUCTIONS,
                        &counts::write_instructions(&self.data.instructions),
                    )?;
                }
            }
            Task::Round(number, group) => {
                let samples: Vec<Sample> =
                    self.sampler.round(number, &group, RoundKind::Planned)?;
                self.keep((group[0].case, number), false, samples)?;
            }
        }
        Ok(self.hardware.now() - started)
    }

    /// Only samples that tell something new are kept, so the records do not grow without gain.
    fn extra(&mut self, extra: &Extra, latest: Duration) -> Result<()> {
        self.sampler.pass_time(extra.due);
        let wait: Duration = match self.data.ceiling {
            Ceiling::Blurred => self.budget.wait.min(BLIND_WAIT),
            _ => self.budget.wait,
        };
        let kind = RoundKind::Lone {
            wait: wait.min(latest.saturating_sub(self.hardware.now())),
            // A wide margin can settle a claim without a lone core.
            also_shared: extra.is_for_a_claim,
        };
        let mut samples: Vec<Sample> = self.sampler.round(extra.number, &extra.entries, kind)?;
        samples.retain(|sample| {
            let is_wanted: bool = match sample.core {
                Core::Alone | Core::Unknown => true,
                Core::Shared => extra.is_for_a_claim,
                Core::Mixed => false,
            };
            is_wanted && sample.bursts >= MIN_BURSTS
        });
        // A ratio takes two.
        let tops = samples.iter().filter(|sample| sample.core != Core::Shared);
        let was_empty: bool = tops.count() < 2;
        self.keep((extra.entries[0].case, extra.number), was_empty, samples)
    }

    fn keep(&mut self, round: (Case, u32), was_empty: bool, samples: Vec<Sample>) -> Result<()> {
        let has_changed: bool = self.data.update_ceiling(&self.sampler.monitors[0].widths)
            | self.data.update_lone_jumps(&samples);
        self.unsaved.extend_from_slice(&samples);
        samples.into_iter().for_each(|sample| self.data.add(sample));
        self.extra_rounds
            .after_round(&self.data, round, was_empty, self.hardware.now());
        if has_changed {
            self.extra_rounds.review(&self.data);
        }
        if self.hardware.now() >= self.next_save {
            self.save()?;
        }
        Ok(())
    }

    /// The readings go first, so that no stored sample rests on readings that were lost.
    fn save(&mut self) -> Result<()> {
        let widths = self.sampler.monitors.iter().map(|monitor| &monitor.widths);
        self.folder
            .write(folder::PROBES, &counts::write_widths(widths))?;
        self.log.append(&std::mem::take(&mut self.unsaved))?;
        self.next_save = self.hardware.now() + BETWEEN_SAVES;
        Ok(())
    }
}
