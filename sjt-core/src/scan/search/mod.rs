//! Searches any range of any tree, in turns that go by `frontier` or by `sets`, as `pace` says.

mod frontier;
mod pace;
mod sets;
#[cfg(test)]
mod tests;
mod triples;

use std::ops::Range;

use super::cuts::{Both, Cut, Never, may_be_absent};
use super::goals::{Goal, Leaves, hand_over};
use super::pass::{Pass, Tag, Tags};
use super::problem::{Prefix, Problem, Step};
use super::stopwatch::Stopwatch;
use crate::order::tree::Tree;
use frontier::Frontier;
use pace::{Pace, Turn};
use sets::{Effort, Rules, Sets};

/// The nanoseconds for which a turn by sets goes on after it is told to stop. Most end sooner.
const PATIENCE: f64 = 50e6;

/// A beam comes once the search has taken this many times its steps, and the next is four times as wide.
const STEPS_FOR_EACH_SCOUTED: u64 = 64;
const WIDTHS: Range<usize> = 4..2048;

pub struct Search<S, T> {
    frontier: Frontier<S>,
    sets: Sets<S, T>,
    pace: Pace,
    steps: u64,
    width: usize,
}

impl<S: Copy, T: Tag> Search<S, T> {
    pub fn new() -> Self {
        Self {
            frontier: Frontier::new(),
            sets: Sets::new(),
            pace: Pace::new(),
            steps: 0,
            width: WIDTHS.start,
        }
    }

    /// Scores the start of `ranks` until `stop` says so, and returns the rank that was reached.
    pub fn run<F: Step<S>, P: Cut<S>, G: Goal<S, Tag = T>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        Range { start, end }: Range<u64>,
        goal: &mut G,
        stop: &dyn Fn() -> bool,
    ) -> u64 {
        let mut at: u64 = start;
        while at < end && (at == start || !stop()) {
            if G::BOUNDS {
                self.scout(problem, goal);
                goal.share();
            }
            // Passes have no room for further calls, or for a bound that is not there yet.
            let may_gather: bool =
                problem.earlier.is_empty() && G::BOUNDS == goal.bound().is_some();
            let by_sets: Option<Turn> = match may_gather && self.pace.is_by_sets() {
                true => self.by_sets(problem, at..end, goal, stop),
                false => None,
            };
            let turn: Turn = by_sets.unwrap_or_else(|| {
                let watch = Stopwatch::start();
                let turn: Turn =
                    self.frontier
                        .run(problem, (at..end, self.pace.frontier_steps()), goal, stop);
                self.pace
                    .note_frontier(turn.reached - at, turn.steps, watch.nanoseconds());
                turn
            });
            (at, self.steps) = (turn.reached, self.steps + turn.steps);
        }
        goal.share();
        at
    }

    fn scout<F: Step<S>, P: Cut<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        goal: &mut impl Goal<S>,
    ) {
        let tree: &Tree = &problem.order.tree;
        let steps = (self.width * tree.k * (tree.n - tree.k / 2)) as u64;
        if WIDTHS.contains(&self.width) && self.steps >= steps * STEPS_FOR_EACH_SCOUTED {
            let extend =
                |prefix: &Prefix<S>, item: usize, rank: u64| problem.extend(prefix, item, rank);
            goal.scout(
                tree,
                &problem.roots(&problem.job, None::<Never>),
                &extend,
                self.width,
            );
            self.width *= 4;
        }
    }

    fn by_sets<F: Step<S>, P: Cut<S>, G: Goal<S, Tag = T>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        ranks: Range<u64>,
        goal: &mut G,
        stop: &dyn Fn() -> bool,
    ) -> Option<Turn> {
        let watch = Stopwatch::start();
        let reached: u64 = border(&problem.order.tree, &ranks, self.pace.reach());
        let roots: Vec<Prefix<S>> = problem.roots(&(ranks.start..reached), goal.bound());
        let is_overdue = &|steps: u64, more_time: f64| {
            let nanoseconds: f64 = watch.nanoseconds();
            self.pace.is_overdue(steps, nanoseconds + more_time) || nanoseconds > PATIENCE && stop()
        };
        let (rules, mut effort) = (
            &mut UsersCode {
                problem,
                goal,
                is_overdue,
            },
            Effort::default(),
        );
        let done: Option<()> = self.sets.run(&problem.order, &roots, rules, &mut effort);
        let covered: u64 = reached - ranks.start;
        if done.is_none() {
            self.pace
                .give_up(covered, effort.steps, watch.nanoseconds());
            return None;
        }
        self.pace.note_sets(covered, &effort, watch.nanoseconds());
        Some(Turn {
            reached,
            steps: effort.steps,
        })
    }
}

/// Where to end a turn of about `reach` ranks: at the border of a large subtree, since a ragged end
/// has short groups.
fn border(tree: &Tree, ranks: &Range<u64>, reach: u64) -> u64 {
    if (ranks.end - ranks.start) / 3 <= reach / 2 {
        return ranks.end;
    }
    let (nearest, furthest) = (ranks.start + reach - reach / 3, ranks.start + reach);
    let borders = tree
        .path(furthest.min(ranks.end - 1))
        .map(|(_, first)| first);
    borders
        .into_iter()
        .find(|&first| first >= nearest)
        .unwrap_or(furthest)
}

struct UsersCode<'a, S, F, P, G> {
    problem: &'a Problem<'a, S, F, P>,
    goal: &'a mut G,
    is_overdue: &'a dyn Fn(u64, f64) -> bool,
}

impl<S: Copy, F: Step<S>, P: Cut<S>, G: Goal<S>> Rules<S, G::Tag> for UsersCode<'_, S, F, P, G> {
    fn pass(
        &self,
        pass: &Pass<'_, S>,
        tags: Tags<'_, G::Tag>,
        out: &mut [S],
        out_tags: &mut [G::Tag],
    ) -> usize {
        let Problem {
            step, prune, tuned, ..
        } = *self.problem;
        if const { G::BOUNDS } {
            let bound = self.goal.bound().expect("a limit");
            if const { may_be_absent::<P>() } && prune.is_none() {
                return pass.sift(tuned, (step, &bound, tags), out, out_tags);
            }
            let both = Both(prune.expect("it prunes"), bound);
            return pass.sift(tuned, (step, &both, tags), out, out_tags);
        }
        if const { may_be_absent::<P>() } && prune.is_none() {
            pass.advance(tuned, step, out);
            return tags.copy(pass.groups, out_tags);
        }
        pass.sift(
            tuned,
            (step, prune.expect("it prunes"), tags),
            out,
            out_tags,
        )
    }

    fn leaves(&mut self, leaves: &Leaves<'_, S>) {
        hand_over(self.problem.tuned, self.goal, leaves);
    }

    fn is_overdue(&self, steps: u64, more_time: f64) -> bool {
        (self.is_overdue)(steps, more_time)
    }
}
