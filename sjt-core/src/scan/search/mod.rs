//! Searches any range of any tree, one *segment* of ranks after another. Each segment is searched
//! by `recursion`, `frontier` or `sets`, as `chooser` says.

mod chooser;
mod frontier;
mod recursion;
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
use chooser::{Chooser, DepthFirst, Segment, UNTIMED_STEPS};
use frontier::Frontier;
use sets::{Effort, Sets, UserCode};

/// The nanoseconds for which a segment by sets goes on after it is told to stop. Most end sooner.
const STOP_DELAY: f64 = 50e6;

/// A beam search runs once the search proper has taken this many times the beam's steps. Each beam is
/// four times as wide as the last.
const STEPS_FOR_EACH_BEAM_STEP: u64 = 64;
const WIDTHS: Range<usize> = 4..2048;

/// A bounded search may go by sets after so many steps without a better answer, and so many in all. A trial of
/// sets can lose milliseconds on taking its memory, and under a bound a short search seldom wins those back.
const STANDING: u64 = 1 << 19;
const LONG_SEARCH: u64 = 1 << 23;

/// With a tie for each so many steps, decoding their ranks would take longer than the search. A
/// recursion writes them out without ranks.
const STEPS_FOR_EACH_TIE: u64 = 64;

/// Scores the first few steps of the job with no buffer and no clock, and returns the rank that was reached.
#[inline]
pub fn begin<S: Copy, F: Step<S>, P: Cut<S>>(
    problem: &Problem<'_, S, F, P>,
    goal: &mut impl Goal<S>,
) -> u64 {
    let Range { start, end } = problem.job;
    match start < end && recursion::may_run::<S>(&problem.order.tree) {
        true => recursion::run(problem, (start..end, UNTIMED_STEPS), goal, &|| false).reached,
        false => start,
    }
}

pub struct Search<S, T> {
    frontier: Frontier<S>,
    sets: Sets<S, T>,
    chooser: Chooser,
    steps: u64,
    /// The rank of a bounded search's best answer, and the steps at which that was found.
    best: (Option<u64>, u64),
    width: usize,
}

impl<S: Copy, T: Tag> Search<S, T> {
    pub fn new() -> Self {
        Self {
            frontier: Frontier::new(),
            sets: Sets::new(),
            chooser: Chooser::new(size_of::<S>()),
            steps: 0,
            best: (None, 0),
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
                self.beam_search(problem, goal);
                goal.share();
            }
            if goal.best_rank() != self.best.0 {
                self.best = (goal.best_rank(), self.steps);
            }
            // A pass cannot call cuts through pointers. It learns of no better answer before its
            // segment ends, so it waits until the last one has stood for a while.
            let has_stood: bool =
                self.best.0.is_some() && self.steps >= LONG_SEARCH.max(self.best.1 + STANDING);
            let may_gather: bool = problem.earlier.is_empty()
                && (!G::BOUNDS || has_stood)
                && !self.has_many_ties(goal);
            let by_sets: Option<Segment> = match may_gather && self.chooser.is_by_sets() {
                true => self.by_sets(problem, at..end, goal, stop),
                false => None,
            };
            let segment: Segment =
                by_sets.unwrap_or_else(|| self.depth_first(problem, at..end, goal, stop));
            (at, self.steps) = (segment.reached, self.steps + segment.steps);
        }
        goal.share();
        at
    }

    /// A goal that gathers ties is taken to have many until the search has begun.
    fn has_many_ties(&self, goal: &impl Goal<S>) -> bool {
        goal.ties()
            .is_some_and(|ties| ties * STEPS_FOR_EACH_TIE >= self.steps)
    }

    fn depth_first<F: Step<S>, P: Cut<S>, G: Goal<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        ranks: Range<u64>,
        goal: &mut G,
        stop: &dyn Fn() -> bool,
    ) -> Segment {
        let (start, watch) = (ranks.start, Stopwatch::start());
        let ends_by_triples: bool = !G::BOUNDS
            && problem.prune.is_none()
            && triples::suit(&problem.order, problem.order.tree.k.saturating_sub(3));
        let suits_recursion: bool = self.has_many_ties(goal)
            || !problem.earlier.is_empty()
            || G::BOUNDS && self.chooser.is_recursion_in_a_dense_tree();
        let forced: Option<DepthFirst> = match recursion::may_run::<S>(&problem.order.tree) {
            true if suits_recursion => Some(DepthFirst::Recursion),
            true if !ends_by_triples => None,
            _ => Some(DepthFirst::Frontier),
        };
        let (way, most) = self.chooser.depth_first(self.steps, forced);
        let segment: Segment = if way == DepthFirst::Recursion {
            let segment: Segment = recursion::run(problem, (ranks, most), goal, stop);
            self.frontier.since_better += segment.steps;
            segment
        } else {
            self.frontier.run(problem, (ranks, most), goal, stop)
        };
        self.chooser.note_depth_first(
            way,
            segment.reached - start,
            segment.steps,
            watch.nanoseconds(),
        );
        segment
    }

    fn beam_search<F: Step<S>, P: Cut<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        goal: &mut impl Goal<S>,
    ) {
        let tree: &Tree = &problem.order.tree;
        let steps = (self.width * tree.k * (tree.n - tree.k / 2)) as u64;
        if WIDTHS.contains(&self.width) && self.steps >= steps * STEPS_FOR_EACH_BEAM_STEP {
            let extend =
                |prefix: &Prefix<S>, item: usize, rank: u64| problem.extend(prefix, item, rank);
            goal.beam_search(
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
    ) -> Option<Segment> {
        let watch = Stopwatch::start();
        let reached: u64 = border(&problem.order.tree, &ranks, self.chooser.reach());
        let cuts_ties: bool = goal.may_cut_ties(ranks.start);
        let roots: Vec<Prefix<S>> =
            problem.roots(&(ranks.start..reached), goal.bound(|| cuts_ties));
        let is_overdue = &|steps: u64, more_time: f64| {
            let nanoseconds: f64 = watch.nanoseconds();
            self.chooser.is_overdue(steps, nanoseconds + more_time)
                || nanoseconds > STOP_DELAY && stop()
        };
        let (code, mut effort) = (
            &mut ProblemCode {
                problem,
                goal,
                cuts_ties,
                is_overdue,
            },
            Effort::default(),
        );
        let done: Option<()> = self.sets.run(&problem.order, &roots, code, &mut effort);
        let covered: u64 = reached - ranks.start;
        if done.is_none() {
            self.chooser
                .give_up(covered, effort.steps, watch.nanoseconds());
            return None;
        }
        self.chooser
            .note_sets(covered, &effort, watch.nanoseconds());
        Some(Segment {
            reached,
            steps: effort.steps,
        })
    }
}

/// Where to end a segment of about `reach` ranks: at the border of a large subtree, since a ragged end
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

struct ProblemCode<'a, S, F, P, G> {
    problem: &'a Problem<'a, S, F, P>,
    goal: &'a mut G,
    cuts_ties: bool,
    is_overdue: &'a dyn Fn(u64, f64) -> bool,
}

impl<S: Copy, F: Step<S>, P: Cut<S>, G: Goal<S>> UserCode<S, G::Tag>
    for ProblemCode<'_, S, F, P, G>
{
    fn pass(
        &self,
        pass: &Pass<'_, S>,
        tags: Tags<'_, G::Tag>,
        out: &mut [S],
        out_tags: &mut [G::Tag],
    ) -> usize {
        let Problem {
            step,
            prune,
            features,
            ..
        } = *self.problem;
        if const { G::BOUNDS } {
            let cuts_ties: bool = self.cuts_ties;
            let bound = self.goal.bound(move || cuts_ties).expect("a limit");
            if const { may_be_absent::<P>() } && prune.is_none() {
                return pass.advance_and_cut(features, (step, &bound, tags), out, out_tags);
            }
            let both = Both(prune.expect("it prunes"), bound);
            return pass.advance_and_cut(features, (step, &both, tags), out, out_tags);
        }
        if const { may_be_absent::<P>() } && prune.is_none() {
            pass.advance(features, step, out);
            return tags.copy(pass.groups, out_tags);
        }
        pass.advance_and_cut(
            features,
            (step, prune.expect("it prunes"), tags),
            out,
            out_tags,
        )
    }

    fn leaves(&mut self, leaves: &Leaves<'_, S>) {
        hand_over(self.problem.features, self.goal, leaves);
    }

    fn is_overdue(&self, steps: u64, more_time: f64) -> bool {
        (self.is_overdue)(steps, more_time)
    }
}
