//! Which way a search takes its next turn, and how long that turn is. It has no clock of its own.
//!
//! Both ways take the same steps, so the cheaper for each step *leads*. The tree changes as the
//! search goes on, so the other gets a trial each time that the search has doubled its time.

use super::sets::Effort;

/// The nanoseconds before the first trial. A shorter search would not repay the memory of sets.
const FIRST_TRIAL: f64 = 3e6;

/// The share of the time so far that a trial of sets may lose, and the nanoseconds that it always may.
const SHARE: f64 = 1.0 / 24.0;
const ALLOWED: f64 = 6e5;

/// After a trial that was this many times slower than the frontier, the next is left out.
const HOPELESS: f64 = 4.0;

/// The steps in a turn of the frontier: on trial, and in the lead.
const SHORT_TURN: u64 = 1 << 14;
const LONG_TURN: u64 = 1 << 18;

/// The steps that the first turn by sets aims for. Fewer make groups too short to judge by.
const FIRST_GATHERED: u64 = 1 << 19;

/// A turn by sets is all or nothing, so it aims to take at most this many nanoseconds. One that looks
/// set to take `OVERDUE` is given up.
const LONGEST: f64 = 16e6;
const OVERDUE: f64 = 120e6;

/// Wider levels than give groups this long only leave the cache.
const LONG_GROUP: f64 = 128.0;

/// The share of their room that levels aim for. The next range may well be denser than the last.
const FULL: f64 = 0.3;

/// How far a turn got.
pub struct Turn {
    pub reached: u64,
    pub steps: u64,
}

/// Times are in nanoseconds.
pub struct Pace {
    /// What a step costs each way.
    frontier: f64,
    sets: f64,
    spent: f64,
    next_trial: f64,
    /// What a trial of sets may still lose.
    allowance: f64,
    is_frontier_on_trial: bool,
    /// The steps that a turn by sets aims for.
    steps: u64,
    /// The ranks and steps of the latest turns, the older ones fading.
    recent: [f64; 2],
}

/// One slow turn may be noise, so a cost rises only by degrees.
fn update(cost: &mut f64, steps: u64, time: f64) {
    if steps >= SHORT_TURN / 2 {
        *cost = (time / steps as f64).min(*cost * 1.25);
    }
}

impl Pace {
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
        is_due && !self.is_frontier_on_trial && self.frontier * (SHORT_TURN as f64) < LONGEST
    }

    pub fn frontier_steps(&self) -> u64 {
        if self.do_sets_lead() {
            SHORT_TURN
        } else {
            LONG_TURN
        }
    }

    /// The ranks that a turn by sets should take on.
    pub fn reach(&self) -> u64 {
        let [ranks, steps] = self.recent;
        ((ranks * (self.steps as f64 / steps).min(16.0)) as u64).max(1)
    }

    /// Whether a turn by sets has proved far too long, or too slow.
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
        self.allowance -= self.loss(steps, time).max(time * SHARE);
        update(&mut self.sets, steps, time - effort.growing);
        // What is left of a chunk may be too short to judge by.
        if steps >= self.steps / 4 || fullness > FULL {
            let growth: f64 = (LONG_GROUP * loops as f64 / steps as f64).clamp(0.5, 4.0);
            self.steps = ((steps as f64 * growth.min(FULL / fullness)) as u64).max(SHORT_TURN);
        }
        self.note(ranks, steps, time);
    }

    /// A turn by sets over `ranks` was given up. The frontier takes the next.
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
            self.steps = self.steps.min((LONGEST / cost) as u64).max(SHORT_TURN);
        }
        let kept: f64 = self.steps as f64 / (self.steps + steps) as f64;
        let [old_ranks, old_steps] = self.recent.map(|old| old * kept);
        self.recent = [old_ranks + ranks as f64, old_steps + steps as f64];
        self.spent += time;
        if self.spent >= self.next_trial {
            self.next_trial = 2.0 * self.spent;
            self.allowance = ALLOWED.max(self.spent * SHARE);
            self.is_frontier_on_trial = self.do_sets_lead();
        }
    }
}
