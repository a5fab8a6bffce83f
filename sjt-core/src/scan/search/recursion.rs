//! The search that a user would write, but with one call for the last three positions. It has no buffers
//! to set up, so it suits a short job, and it is hard to beat where a cut is easy to predict.

use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

use super::chooser::Segment;
use crate::order::tree::{MAX_ITEMS, Tree, items};
use crate::scan::cuts::{Cut, LARGEST_STEPPED_ONCE, may_be_absent};
use crate::scan::goals::Goal;
use crate::scan::problem::{Problem, Step};
use crate::scan::trail::{LastThree, Trail};

/// The bytes of a state, above which a recursion could take too much of the stack.
const LARGEST_STATE: usize = 256;

const STEPS_BETWEEN_POLLS: u64 = 256;

/// Under a bound, the frontier is faster with the states that it steps twice.
pub const fn suits<S: Copy, G: Goal<S>>() -> bool {
    size_of::<S>() <= LARGEST_STATE && (!G::BOUNDS || size_of::<S>() <= LARGEST_STEPPED_ONCE)
}

/// Scores the start of `ranks`, for about `most` steps or until `stop` says so. The problem must have
/// no earlier cuts, and an answer to bound by must come before `ranks`, so that every tie can be cut.
pub fn run<S: Copy, F: Step<S>, P: Cut<S>, G: Goal<S>>(
    problem: &Problem<'_, S, F, P>,
    (ranks, most): (Range<u64>, u64),
    goal: &mut G,
    stop: &dyn Fn() -> bool,
) -> Segment {
    let roots = problem.roots(&ranks, goal.bound(|| true));
    let mut recursion = Recursion {
        prune: problem.prune,
        goal,
        trail: Trail {
            order: problem.order,
            elements: [0; _],
            floor: ranks.start,
        },
        budget: Budget {
            start: ranks.start,
            steps: 0,
            next_poll: 0,
            most,
            stop,
        },
        state: PhantomData,
    };
    let reached: ControlFlow<u64> = roots.iter().try_for_each(|root| {
        let path = problem.order.tree.path(root.rank).take(root.len);
        for (position, (item, _)) in path.enumerate() {
            recursion.trail.elements[position] = problem.order.elements[item];
        }
        if root.len == problem.order.tree.k {
            recursion
                .goal
                .leaf_in_order(root.state, &mut recursion.trail, None);
            return ControlFlow::Continue(());
        }
        let previous: usize = problem.order.element(root.last);
        recursion.below(problem.step, root.state, root.len, previous, root.free)
    });
    Segment {
        reached: reached.break_value().unwrap_or(ranks.end),
        steps: recursion.budget.steps,
    }
}

struct Budget<'a> {
    /// A segment must get past this rank.
    start: u64,
    steps: u64,
    next_poll: u64,
    most: u64,
    stop: &'a dyn Fn() -> bool,
}

impl Budget<'_> {
    /// Breaks with the first rank of the prefix of this length, if the segment is to end there.
    #[cold]
    fn poll(&mut self, trail: &Trail, len: usize) -> ControlFlow<u64> {
        self.next_poll = self.most.min(self.steps + STEPS_BETWEEN_POLLS);
        if (self.steps >= self.most || (self.stop)())
            && let reached = trail.first_rank(len)
            && reached > self.start
        {
            return ControlFlow::Break(reached);
        }
        ControlFlow::Continue(())
    }
}

struct Recursion<'a, S, P, G> {
    prune: Option<&'a P>,
    goal: &'a mut G,
    trail: Trail,
    budget: Budget<'a>,
    state: PhantomData<S>,
}

impl<S: Copy, P: Cut<S>, G: Goal<S>> Recursion<'_, S, P, G> {
    /// Scores the completions of a prefix that has `position` elements.
    fn below(
        &mut self,
        step: &impl Step<S>,
        state: S,
        position: usize,
        previous: usize,
        free: u64,
    ) -> ControlFlow<u64> {
        if self.budget.steps >= self.budget.next_poll {
            self.budget.poll(&self.trail, position)?;
        }
        let mut steps: u64 = 0;
        for item in items(self.trail.order.tree.choices(free)) {
            steps += 1;
            let element: usize = self.trail.order.element(item);
            let Some(state) = self.after(step, state, position, previous, element) else {
                continue;
            };
            self.trail.elements[position % MAX_ITEMS] = element as u8;
            let (Tree { n, k, .. }, free) = (self.trail.order.tree, free ^ 1 << item);
            match k - position {
                1 => self.goal.leaf_in_order(state, &mut self.trail, None),
                4 if k == n => steps += self.last_three(step, state, position + 1, element, free),
                _ => self.below(step, state, position + 1, element, free)?,
            }
        }
        self.budget.steps += steps;
        ControlFlow::Continue(())
    }

    /// The same where just three items are left. Returns its steps.
    #[inline(never)]
    fn last_three(
        &mut self,
        step: &impl Step<S>,
        state: S,
        position: usize,
        previous: usize,
        free: u64,
    ) -> u64 {
        let (mut left, mut steps) = (items(free), 0_u64);
        let [a, b, c] = [(); 3].map(|()| self.trail.order.element(left.next().unwrap_or(0)));
        // Equal elements are neighbours, and only the first of them takes its turn.
        for (is_repeat, [x, y, z]) in [(false, [a, b, c]), (b == a, [b, a, c]), (c == b, [c, a, b])]
        {
            if is_repeat {
                continue;
            }
            steps += 1;
            let Some(state) = self.after(step, state, position, previous, x) else {
                continue;
            };
            for (is_repeat, [y, z]) in [(false, [y, z]), (z == y, [z, y])] {
                if is_repeat {
                    continue;
                }
                steps += 1;
                let Some(state) = self.after(step, state, position + 1, x, y) else {
                    continue;
                };
                steps += 1;
                if let Some(state) = self.after(step, state, position + 2, y, z) {
                    let last: LastThree = Some([x as u8, y as u8, z as u8]);
                    self.goal.leaf_in_order(state, &mut self.trail, last);
                }
            }
        }
        steps
    }

    /// The state after `element`, unless that is cut.
    #[inline(always)]
    fn after(
        &self,
        step: &impl Step<S>,
        state: S,
        position: usize,
        previous: usize,
        element: usize,
    ) -> Option<S> {
        let state: S = step.inlined(state, position, Some(previous), element);
        let is_pruned: bool = match self.prune {
            None if const { may_be_absent::<P>() } => false,
            prune => prune.expect("it prunes").cuts(state, position),
        };
        let bound = self.goal.bound(|| true);
        let is_cut: bool = is_pruned || bound.is_some_and(|bound| bound.cuts(state, position));
        (!is_cut).then_some(state)
    }
}
