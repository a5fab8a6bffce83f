//! Chooses the way of each segment of a search, and its length.
//!
//! All ways take the same steps, so the one with the lowest time for each step *leads*. The tree changes
//! as the search goes on, so the others get a trial each time that the search has doubled or so.

use super::sets::Effort;

/// The nanoseconds before the first trial of sets. A shorter search would not repay their memory.
const FIRST_TRIAL: f64 = 3e6;

/// A search begins by recursion, and tries the frontier after so many steps. With debug assertions that
/// is soon, so that a small test meets both.
const FIRST_DEPTH_FIRST_TRIAL: u64 = if cfg!(debug_assertions) { 100 } else { 1 << 15 };

/// A job on one thread takes so many steps before it sets up a search, which would slow a short job.
pub const UNTIMED_STEPS: u64 = FIRST_DEPTH_FIRST_TRIAL / 8;

/// The share of the time so far that a trial of sets may lose, and the nanoseconds that it always may.
const TRIAL_SHARE: f64 = 1.0 / 24.0;
const LEAST_ALLOWANCE: f64 = 6e5;

/// After a trial that was this many times slower than the leader, the next is left out.
const HOPELESS: f64 = 4.0;

/// The steps in a depth-first segment: on trial, and in the lead.
const SHORT_SEGMENT: u64 = 1 << 14;
const LONG_SEGMENT: u64 = 1 << 18;

/// The steps that the first segment by sets aims for. Fewer make groups too short to judge by.
const FIRST_GATHERED: u64 = 1 << 19;

/// A segment by sets with fewer steps would spend too much of its time on finding its roots.
const LEAST_GATHERED: f64 = (1 << 16) as f64;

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

#[derive(Clone, Copy, PartialEq)]
pub enum DepthFirst {
    Recursion,
    Frontier,
}

impl DepthFirst {
    fn other(self) -> Self {
        match self {
            Self::Recursion => Self::Frontier,
            Self::Frontier => Self::Recursion,
        }
    }
}

/// Times are in nanoseconds.
pub struct Chooser {
    /// The time of one step, by each way.
    depth_first: [f64; 2],
    sets: f64,
    /// The steps at which the slower of recursion and frontier gets its next trial.
    next_depth_first_trial: u64,
    spent: f64,
    next_trial: f64,
    /// The time that a trial of sets may still lose against the leader.
    allowance: f64,
    is_depth_first_on_trial: bool,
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
    /// A frontier of large states takes longer to set up, so its trial comes later.
    pub fn new(bytes_of_a_state: usize) -> Self {
        let wait = (bytes_of_a_state / 32).max(1) as u64;
        Self {
            depth_first: [f64::INFINITY; 2],
            sets: f64::INFINITY,
            next_depth_first_trial: wait * FIRST_DEPTH_FIRST_TRIAL,
            spent: 0.0,
            next_trial: FIRST_TRIAL,
            allowance: 0.0,
            is_depth_first_on_trial: false,
            steps: FIRST_GATHERED,
            recent: [0.0; 2],
        }
    }

    fn depth_first_cost(&self) -> f64 {
        self.depth_first[0].min(self.depth_first[1])
    }

    fn do_sets_lead(&self) -> bool {
        self.sets < self.depth_first_cost()
    }

    pub fn is_by_sets(&self) -> bool {
        let is_due: bool = self.do_sets_lead() || self.allowance > 0.0;
        // Beside a very dear step, gathering saves nothing to speak of.
        is_due
            && !self.is_depth_first_on_trial
            && self.depth_first_cost() * (SHORT_SEGMENT as f64) < LONGEST
    }

    /// Whether the recursion leads, and takes more steps than it covers ranks. Most of those steps are then in its
    /// tail, which under a bound stores nothing. A trial of the frontier would only slow a short search.
    pub fn is_recursion_in_a_dense_tree(&self) -> bool {
        let ([ranks, steps], [recursion, frontier]) = (self.recent, self.depth_first);
        steps > ranks && recursion <= frontier
    }

    /// The way of a segment that is not by sets, and its steps. The search has taken `steps` so far, and
    /// may be `forced` to take one way.
    pub fn depth_first(&mut self, steps: u64, forced: Option<DepthFirst>) -> (DepthFirst, u64) {
        if let Some(way) = forced {
            self.depth_first[way.other() as usize] = f64::INFINITY;
        }
        let leader: DepthFirst = forced.unwrap_or(match self.depth_first {
            [recursion, frontier] if recursion <= frontier => DepthFirst::Recursion,
            _ => DepthFirst::Frontier,
        });
        let before_trial: u64 = self.next_depth_first_trial.saturating_sub(steps);
        if self.do_sets_lead() {
            (leader, SHORT_SEGMENT)
        } else if before_trial > 0 {
            (leader, LONG_SEGMENT.min(before_trial))
        } else {
            // The more that a trial loses, the longer the wait for the next.
            let slowness: f64 = self.depth_first[leader.other() as usize] / self.depth_first_cost();
            let is_far_behind: bool = slowness.is_finite() && slowness > 2.0;
            self.next_depth_first_trial = steps * if is_far_behind { 12 } else { 3 };
            (forced.unwrap_or(leader.other()), SHORT_SEGMENT)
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
            || steps as f64 * self.sets.min(self.depth_first_cost()) > OVERDUE
            || !self.do_sets_lead() && self.loss(steps, time) > self.allowance
    }

    fn loss(&self, steps: u64, time: f64) -> f64 {
        time - self.depth_first_cost() * steps as f64
    }

    pub fn note_depth_first(&mut self, way: DepthFirst, ranks: u64, steps: u64, time: f64) {
        update(&mut self.depth_first[way as usize], steps, time);
        self.is_depth_first_on_trial = false;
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
            let wanted: f64 = (steps as f64 * growth).max(LEAST_GATHERED);
            let fitting: f64 = steps as f64 * TARGET_FULLNESS / fullness;
            self.steps = (wanted.min(fitting) as u64).max(SHORT_SEGMENT);
        }
        self.note(ranks, steps, time);
    }

    /// A segment by sets over `ranks` was given up. The next goes depth first.
    pub fn give_up(&mut self, ranks: u64, steps: u64, time: f64) {
        (self.allowance, self.sets) = (self.allowance - time, self.sets * 1.25);
        self.recent = [ranks as f64 / 4.0, self.steps as f64];
        if time > HOPELESS * self.depth_first_cost() * steps as f64 {
            self.next_trial = self.next_trial.max(4.0 * self.spent);
        }
    }

    fn note(&mut self, ranks: u64, steps: u64, time: f64) {
        let cost: f64 = self.sets.min(self.depth_first_cost());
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
            self.is_depth_first_on_trial = self.do_sets_lead();
        }
    }
}
