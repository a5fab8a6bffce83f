//! The search that a user would write, but with the last positions in one piece of code. It has no buffers
//! to set up, so it suits a short job, and it is hard to beat where a cut is easy to predict.

use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

use super::chooser::Segment;
use crate::order::tree::{MAX_ITEMS, Tree, items};
use crate::scan::cuts::{Both, Cut, Never, fits_a_register, may_be_absent};
use crate::scan::goals::Goal;
use crate::scan::problem::{Order, Prefix, Problem, Step};
use crate::scan::tail::{ORDERS, Tail};
use crate::scan::trail::Trail;

/// The most bytes in the states along one arrangement. A recursion has a few copies of each on the stack.
const STACK_ROOM: usize = 32 << 10;

const STEPS_BETWEEN_POLLS: u64 = 256;

/// The most free items at the start of a tail. A tail does not poll, so a wider one would delay a stop.
const WIDEST_TAIL: usize = 10;

pub fn may_run<S>(tree: &Tree) -> bool {
    tree.k > 0 && size_of::<S>() <= STACK_ROOM / tree.k
}

/// Scores the start of `ranks`, for about `most` steps or until `stop` says so.
pub fn run<S: Copy, F: Step<S>, P: Cut<S>, G: Goal<S>>(
    problem: &Problem<'_, S, F, P>,
    (ranks, most): (Range<u64>, u64),
    goal: &mut G,
    stop: &dyn Fn() -> bool,
) -> Segment {
    let budget = Budget {
        start: ranks.start,
        steps: 0,
        next_poll: STEPS_BETWEEN_POLLS.min(most),
        most,
        stop,
    };
    // The constant conditions keep the forms that cannot run from being compiled. A build with debug
    // assertions has no `PLAIN` form for k of n, and so compiles sooner.
    if const { G::BOUNDS } && goal.best_rank() >= Some(ranks.start) {
        if const { F::PERMUTES } {
            Recursion::<S, F, G, true, false>::run(problem, ranks, goal, budget)
        } else {
            Recursion::<S, F, G, false, false>::run(problem, ranks, goal, budget)
        }
    } else if const { F::PERMUTES } || !cfg!(debug_assertions) && problem.order.are_items_elements {
        Recursion::<S, F, G, true, true>::run(problem, ranks, goal, budget)
    } else {
        Recursion::<S, F, G, false, true>::run(problem, ranks, goal, budget)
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

/// `PLAIN` says that each item is its own element. `CUTS_TIES` is false while the best answer so far comes
/// later in dictionary order, since a tie before that answer would win.
struct Recursion<'a, S, F, G, const PLAIN: bool, const CUTS_TIES: bool> {
    goal: &'a mut G,
    trail: Trail,
    budget: Budget<'a>,
    step: PhantomData<(S, F)>,
}

impl<'a, S: Copy, F: Step<S>, G: Goal<S>, const PLAIN: bool, const CUTS_TIES: bool>
    Recursion<'a, S, F, G, PLAIN, CUTS_TIES>
{
    #[inline(always)]
    fn run<P: Cut<S>>(
        problem: &Problem<'_, S, F, P>,
        ranks: Range<u64>,
        goal: &'a mut G,
        budget: Budget<'a>,
    ) -> Segment {
        let mut recursion = Self {
            goal,
            trail: Trail {
                order: problem.order,
                elements: [0; _],
                floor: ranks.start,
            },
            budget,
            step: PhantomData,
        };
        let enter =
            &mut |prefix: &Prefix<S>, is_root: bool| recursion.enter(problem, prefix, is_root);
        let reached: ControlFlow<u64> = problem.walk(&problem.empty(), &ranks, enter);
        Segment {
            reached: reached.break_value().unwrap_or(ranks.end),
            steps: recursion.budget.steps,
        }
    }

    #[inline(always)]
    fn bound(&self) -> Option<impl Cut<S> + use<S, F, G, PLAIN, CUTS_TIES>> {
        self.goal.bound(constant::<CUTS_TIES>)
    }

    /// Whether the search has a bound, and a step with its cuts is likely to be short. A state larger than three
    /// of its widest numbers likely holds an array, over which the step loops. A short step is worth taking twice, or
    /// writing out many times, to spare a mispredicted branch.
    const fn bounds_a_short_step<C: Cut<S>>() -> bool {
        G::BOUNDS && !C::MAY_BE_CALLED && size_of::<S>() <= 3 * align_of::<S>()
    }

    /// Returns `subset`. In an innermost loop LLVM may turn a step's `max` into a branch, which is often
    /// mispredicted. So this method gives the caller's loop an inner one, which never runs. An outer loop has
    /// fewer look-ups hoisted, and the step of a larger state loses more by that than it gains.
    #[inline(always)]
    fn through_a_loop(mut subset: u64, set: u64) -> u64 {
        while const { fits_a_register::<S>() } && subset > set {
            subset /= 2;
        }
        subset
    }

    /// Takes a prefix from `Problem::walk`, and scores all completions of a root.
    fn enter<P: Cut<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        prefix: &Prefix<S>,
        is_root: bool,
    ) -> ControlFlow<u64, bool> {
        let Prefix {
            state, len, free, ..
        } = *prefix;
        if self.bound().cuts(state, len - 1) {
            return ControlFlow::Continue(false);
        }
        let (step, element) = (problem.step, problem.order.element(prefix.last));
        self.trail.elements[len - 1] = element as u8;
        if !is_root {
            return ControlFlow::Continue(true);
        }
        if const { may_be_absent::<P>() } && problem.prune.is_none() {
            self.complete(free, state, element, len, step, &Never)?;
        } else {
            let prune: &P = problem.prune.expect("it prunes");
            match problem.earlier.before(prune) {
                None => self.complete(free, state, element, len, step, prune)?,
                Some(chain) => self.complete(free, state, element, len, step, &chain)?,
            }
        }
        ControlFlow::Continue(false)
    }

    /// Scores all completions of a prefix that has `position` elements. This method is compiled for
    /// each type of `prune`, since even a call through a pointer that is never made slows the loop.
    #[inline(always)]
    fn complete<C: Cut<S>>(
        &mut self,
        free: u64,
        state: S,
        previous: usize,
        position: usize,
        step: &F,
        prune: &C,
    ) -> ControlFlow<u64> {
        let Tree { n, k, .. } = self.trail.order.tree;
        match k - position {
            0 => {
                self.goal.leaf_in_order(state, &mut self.trail, None);
                // Once the search has passed the best answer, the segment ends, so that the next one can cut ties.
                if !CUTS_TIES && self.goal.may_cut_ties(self.trail.floor) {
                    (self.budget.most, self.budget.next_poll) = (0, 0);
                }
            }
            1 if const { !G::BOUNDS && !F::PERMUTES } && k >= 3 => {
                self.last_one(free, state, previous, position, step, prune)
            }
            3 if const { !G::BOUNDS } && (F::PERMUTES || k == n) => {
                self.last_three(free, state, previous, position, step, prune)
            }
            4 if const { G::BOUNDS }
                && (F::PERMUTES || n - position <= WIDEST_TAIL)
                && self.is_hopeless(free, state, previous, position, step, prune) => {}
            _ => self.below(free, state, previous, position, step, prune)?,
        }
        ControlFlow::Continue(())
    }

    /// The same by a loop over the next item. The next branch waits for the first arguments, so those must
    /// be the ones that come in registers.
    fn below<C: Cut<S>>(
        &mut self,
        free: u64,
        state: S,
        previous: usize,
        position: usize,
        step: &F,
        prune: &C,
    ) -> ControlFlow<u64> {
        if self.budget.steps >= self.budget.next_poll {
            self.budget.poll(&self.trail, position)?;
        }
        let (mut choices, count) = self.trail.order.choices::<PLAIN>(free, position);
        self.budget.steps += count;
        let tests_first: bool = const { Self::bounds_a_short_step::<C>() };
        if tests_first {
            // Drops the choices that are cut, with no branch on the cut and no copy. The next loop steps the others again.
            let cut = Both(prune, self.bound());
            for item in items(choices) {
                let element: usize = self.trail.order.element_of::<PLAIN>(item);
                let longer: S = step.inlined(state, position, Some(previous), element);
                choices ^= u64::from(cut.cuts(longer, position)) << item;
                choices = Self::through_a_loop(choices, free);
            }
        }
        for item in items(choices) {
            let element: usize = self.trail.order.element_of::<PLAIN>(item);
            let state: S = step.inlined(state, position, Some(previous), element);
            if !tests_first && prune.cuts(state, position) || self.bound().cuts(state, position) {
                continue;
            }
            self.trail.elements[position % MAX_ITEMS] = element as u8;
            let mut left: u64 = free ^ 1 << item;
            if tests_first {
                left = Self::through_a_loop(left, free);
            }
            self.complete(left, state, element, position + 1, step, prune)?;
        }
        ControlFlow::Continue(())
    }

    /// The same for the last position of k of n, which has most of the steps.
    #[inline(always)]
    fn last_one(
        &mut self,
        free: u64,
        state: S,
        previous: usize,
        position: usize,
        step: &F,
        cut: &impl Cut<S>,
    ) {
        let (choices, count) = self.trail.order.choices::<PLAIN>(free, position);
        self.budget.steps += count;
        let before: u8 = self.trail.elements[(position - 2) % MAX_ITEMS];
        for item in items(choices) {
            let element: usize = self.trail.order.element_of::<PLAIN>(item);
            let last: S = step.inlined(state, position, Some(previous), element);
            if !cut.cuts(last, position) {
                let ending: [u8; 3] = [before, previous as u8, element as u8];
                self.goal.leaf_in_order(last, &mut self.trail, Some(ending));
            }
        }
    }

    /// The same where just three items are left.
    ///
    /// Of a large final state the compiler copies only what the goal reads, if the goal gets that state at once.
    /// Small ones wait for the last step, so that the compiler can share the user's look-ups between steps.
    #[inline(never)]
    fn last_three(
        &mut self,
        free: u64,
        state: S,
        previous: usize,
        position: usize,
        step: &F,
        cut: &impl Cut<S>,
    ) {
        let three: [usize; 3] = self.trail.order.lowest::<PLAIN, _>(free);
        let ending = |number: usize| {
            let [x, y, z] = ORDERS[number];
            Some([three[x] as u8, three[y] as u8, three[z] as u8])
        };
        let (mut wanted, mut finals) = (0_u64, [state; ORDERS.len()]);
        let mut tail: Tail<'_, F, _, PLAIN> = Tail::new(step, cut);
        tail.each_of_three(
            (&state, previous, position),
            three,
            #[inline(always)]
            |number, last| {
                if const { fits_a_register::<S>() } {
                    finals[number] = last;
                    wanted |= u64::from(self.goal.wants(last, self.trail.floor)) << number;
                } else {
                    self.goal
                        .leaf_in_order(last, &mut self.trail, ending(number));
                }
            },
        );
        self.budget.steps += tail.steps;
        if const { size_of::<G::Tag>() == 0 } {
            // A goal that asks for no rank wants all that are not cut, and this loop unrolls.
            for (number, &state) in finals.iter().enumerate() {
                if wanted >> number & 1 == 1 {
                    self.goal.leaf_in_order(state, &mut self.trail, None);
                }
            }
        } else {
            for number in items(wanted) {
                self.goal
                    .leaf_in_order(finals[number], &mut self.trail, ending(number));
            }
        }
    }

    /// Whether no completion beats the bound. Few prefixes lead to a better answer, so this test stores
    /// nothing and calls nothing, and the compiler shares the user's look-ups between all its steps.
    #[inline(never)]
    fn is_hopeless<C: Cut<S>>(
        &mut self,
        free: u64,
        state: S,
        previous: usize,
        position: usize,
        step: &F,
        prune: &C,
    ) -> bool {
        let Some(bound) = self.bound() else {
            return false;
        };
        let (cut, start) = (Both(prune, bound), (&state, previous, position));
        let (goal, floor): (&G, u64) = (self.goal, self.trail.floor);
        let order: &Order = &self.trail.order;
        let mut tail: Tail<'_, F, _, PLAIN> = Tail::new(step, &cut);
        let is_wanted: bool = if const { F::PERMUTES && CUTS_TIES && Self::bounds_a_short_step::<C>() }
        {
            tail.any_of_four(
                start,
                order.lowest::<PLAIN, _>(free),
                #[inline(always)]
                |last| goal.wants(last, floor),
            )
        } else {
            tail.any_by_loops(
                start,
                free,
                order,
                #[inline(always)]
                |last| goal.wants(last, floor),
            )
        };
        self.budget.steps += tail.steps;
        !is_wanted
    }
}

#[inline(always)]
fn constant<const VALUE: bool>() -> bool {
    VALUE
}
