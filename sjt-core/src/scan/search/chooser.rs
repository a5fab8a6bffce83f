//! Chooses whether the next segment of a search goes by frontier or by sets, and how long it is.
//!
//! Both take the same steps, so the one with the lower time for each step *leads*. The tree changes
//! as the search goes on, so the other gets a trial each time that the search has doubled its time.

use super::sets::Effort;

/// The nanoseconds before the first trial. A shorter search would not repay the memory of sets.
const FIRST_TRIAL: f64 = 3e6;

/// The share of the time so far that a trial of sets may lose, and the nanoseconds that it always may.
const TRIAL_SHARE: f64 = 1.0 / 24.0;
const LEAST_ALLOWANCE: f64 = 6e5;

/// After a trial that was this many times slower than the frontier, the next is left out.
const HOPELESS: f64 = 4.0;

/// The steps in a segment of the frontier: on trial, and in the lead.
const SHORT_SEGMENT: u64 = 1 << 14;
const LONG_SEGMENT: u64 = 1 << 18;

/// The steps that the first segment by sets aims for. Fewer make groups too short to judge by.
const FIRST_GATHERED: u64 = 1 << 19;

/// A segment by sets is all or nothing, so it aims to take at most this many nanoseconds. One that looks
/// set to take `OVERDUE` is given up.
const LONGEST: f64 = 16e6;
const OVERDUE: f64 = 120e6;

/// A *level* of a search by sets holds the prefixes of one length, and a *group* those with one set and
/// one last element, which one vector loop steps. Segments grow until a mean group has this many
/// prefixes. The loop's set-up is then repaid, and a longer segment only pushes levels out of the cache.
const LONG_GROUP: f64 = 128.0;

/// The share of its memory that a level should fill. The next range may well be denser than the last.
const TARGET_FULLNESS: f64 = 0.3;

/// How far a segment got.
pub struct Segment {
    pub reached: u64,
    pub steps: u64,
}

/// Times are in nanoseconds.
pub struct Chooser {
    /// The time of one step, by frontier and by sets.
    frontier: f64,
    sets: f64,
    spent: f64,
    next_trial: f64,
    /// The time that a trial of sets may still lose against the frontier.
    allowance: f64,
    is_frontier_on_trial: bool,
    /// The steps that a segment by sets aims for.
    steps: u64,
    /// The ranks and steps of the latest segments, the older ones fading.
    recent: [f64; 2],
}

/// One slow segment may be noise, so a cost rises only by degrees.
fn update(cost: &mut f64, steps: u64, time: f64) {
    if steps >= SHORT_SEGMENT / 2 {
        *cost = (time / steps as f64).min(*cost * 1.25);
    }
}

impl Chooser {
    pub fn new() -> Self {
        Self {
            frontier: f64::INFINITY,
            sets: f64::INFINITY,
            spent: 0.0,
            next_trial: FIRST_TRIAL,
            allowance: 0.0,
            is_frontier_on_trial: false,
            steps: FIRST_GATHERED,
            recent: [0.0; 2],
        }
    }

    fn do_sets_lead(&self) -> bool {
        self.sets < self.frontier
    }

    pub fn is_by_sets(&self) -> bool {
        let is_due: bool = self.do_sets_lead() || self.allowance > 0.0;
        // Beside a very dear step, gathering saves nothing to speak of.
        is_due && !self.is_frontier_on_trial && self.frontier * (SHORT_SEGMENT as f64) < LONGEST
    }

    pub fn frontier_steps(&self) -> u64 {
        if self.do_sets_lead() {
            SHORT_SEGMENT
        } else {
            LONG_SEGMENT
        }
    }

    /// The ranks that a segment by sets should take on.
    pub fn reach(&self) -> u64 {
        let [ranks, steps] = self.recent;
        ((ranks * (self.steps as f64 / steps).min(16.0)) as u64).max(1)
    }

    /// Whether a segment by sets has proved far too long, or too slow.
    pub fn is_overdue(&self, steps: u64, time: f64) -> bool {
        steps > 16 * self.steps
            || steps as f64 * self.sets.min(self.frontier) > OVERDUE
            || !self.do_sets_lead() && self.loss(steps, time) > self.allowance
    }

    fn loss(&self, steps: u64, time: f64) -> f64 {
        time - self.frontier * steps as f64
    }

    pub fn note_frontier(&mut self, ranks: u64, steps: u64, time: f64) {
        update(&mut self.frontier, steps, time);
        self.is_frontier_on_trial = false;
        self.note(ranks, steps, time);
    }

    pub fn note_sets(&mut self, ranks: u64, effort: &Effort, time: f64) {
        let Effort {
            steps,
            loops,
            fullness,
            ..
        } = *effort;
        // Even a trial that loses nothing must end.
        self.allowance -= self.loss(steps, time).max(time * TRIAL_SHARE);
        update(&mut self.sets, steps, time - effort.growing);
        // What is left of a chunk may be too short to judge by.
        if steps >= self.steps / 4 || fullness > TARGET_FULLNESS {
            let growth: f64 = (LONG_GROUP * loops as f64 / steps as f64).clamp(0.5, 4.0);
            self.steps =
                ((steps as f64 * growth.min(TARGET_FULLNESS / fullness)) as u64).max(SHORT_SEGMENT);
        }
        self.note(ranks, steps, time);
    }

    /// A segment by sets over `ranks` was given up. The frontier takes the next.
    pub fn give_up(&mut self, ranks: u64, steps: u64, time: f64) {
        (self.allowance, self.sets) = (self.allowance - time, self.sets * 1.25);
        self.recent = [ranks as f64 / 4.0, self.steps as f64];
        if time > HOPELESS * self.frontier * steps as f64 {
            self.next_trial = self.next_trial.max(4.0 * self.spent);
        }
    }

    fn note(&mut self, ranks: u64, steps: u64, time: f64) {
        let cost: f64 = self.sets.min(self.frontier);
        if cost.is_finite() {
            self.steps = self.steps.min((LONGEST / cost) as u64).max(SHORT_SEGMENT);
        }
        let kept: f64 = self.steps as f64 / (self.steps + steps) as f64;
        let [old_ranks, old_steps] = self.recent.map(|old| old * kept);
        self.recent = [old_ranks + ranks as f64, old_steps + steps as f64];
        self.spent += time;
        if self.spent >= self.next_trial {
            self.next_trial = 2.0 * self.spent;
            self.allowance = LEAST_ALLOWANCE.max(self.spent * TRIAL_SHARE);
            self.is_frontier_on_trial = self.do_sets_lead();
        }
    }
}
