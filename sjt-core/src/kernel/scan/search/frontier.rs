//! A depth-first search that takes a batch of prefixes at a time. It suits a tree in which few
//! prefixes use the same set.
//!
//! ```text
//! for each prefix in the batch, for each free item          the same count for all of them
//!     write the longer prefix;  keep it unless it is cut    no branch, so none is mispredicted
//! go on with the batch that was just written
//! ```

use std::num::NonZeroU64;
use std::ops::Range;

use super::pace::Turn;
use crate::isa::writer::{Writer, write};
use crate::kernel::scan::cuts::{Both, Cut, Never, Pointers, may_be_absent};
use crate::kernel::scan::goals::{Goal, Leaves, hand_over};
use crate::kernel::scan::problem::{Order, Prefix, Problem, Step};
use crate::order::tree::{MAX_ITEMS, Tree};

/// A power of two, so that a masked index needs no bounds check.
const BATCH: usize = 256;

/// A prefix's place in the level before, and below that its last item.
type Link = u16;

fn parent(link: Link) -> usize {
    (link >> 8).into()
}

fn last(link: Link) -> usize {
    usize::from(link) % MAX_ITEMS
}

/// Prefixes of one length in dictionary order. Those before `next` have been extended.
struct Level<S> {
    states: Vec<S>,
    links: [Link; BATCH],
    free: [u64; BATCH],
    len: usize,
    next: usize,
}

impl<S: Copy> Level<S> {
    /// Drops the prefixes, which end at `position`, that `cuts` cuts.
    fn thin(&mut self, cuts: &Pointers<S>, position: usize) {
        for index in 0..std::mem::take(&mut self.len) {
            (self.states[self.len], self.links[self.len]) = (self.states[index], self.links[index]);
            self.len += usize::from(!cuts.cuts(self.states[index], position));
        }
    }
}

pub struct Frontier<S>(Vec<Level<S>>);

impl<S: Copy> Frontier<S> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Scores the start of `ranks`, for about `most` steps or until `stop` says so.
    pub fn run<F: Step<S>, P: Cut<S>, G: Goal<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        (ranks, most): (Range<u64>, u64),
        goal: &mut G,
        stop: &dyn Fn() -> bool,
    ) -> Turn {
        let (tree, mut steps) = (&problem.order.tree, 0_u64);
        let all_roots: Vec<Prefix<S>> = problem.roots(&ranks, goal.bound());
        for roots in all_roots.chunk_by(|a, b| a.len == b.len) {
            let (shortest, mut depth) = (roots[0].len, 0_usize);
            self.plant(roots, tree.k - shortest);
            loop {
                let Level { len, next, .. } = self.0[depth];
                let position: usize = shortest + depth;
                if position == tree.k {
                    let leaves = Leaves {
                        states: &self.0[depth].states[..len],
                        rank: &|index| self.rank(tree, roots, depth, index),
                        floor: roots[0].rank,
                    };
                    hand_over(problem.tuned, goal, &leaves);
                } else if next < len {
                    // Deeper levels are done, so this is the first prefix that is still to be searched.
                    if (steps >= most || stop())
                        && let reached = self.rank(tree, roots, depth, next)
                        && reached > ranks.start
                    {
                        return Turn { reached, steps };
                    }
                    let at: [usize; 2] = [depth, position];
                    steps += match (problem.prune, goal.bound()) {
                        (None, Some(bound)) if const { G::BOUNDS && may_be_absent::<P>() } => {
                            self.extend(problem, at, &bound)
                        }
                        (prune, Some(bound)) if const { G::BOUNDS } => {
                            self.extend(problem, at, &Both(prune.expect("it prunes"), bound))
                        }
                        (None, _) if const { may_be_absent::<P>() } => {
                            self.extend(problem, at, &Never)
                        }
                        (prune, _) => self.extend(problem, at, prune.expect("it prunes")),
                    };
                    depth += 1;
                    continue;
                }
                let Some(shallower) = depth.checked_sub(1) else {
                    break;
                };
                depth = shallower;
            }
        }
        Turn {
            reached: ranks.end,
            steps,
        }
    }

    /// There are at most two runs of siblings among roots of one length, so they fit a batch.
    fn plant(&mut self, roots: &[Prefix<S>], left: usize) {
        while self.0.len() <= left {
            self.0.push(Level {
                states: vec![roots[0].state; BATCH],
                links: [0; _],
                free: [0; _],
                len: 0,
                next: 0,
            });
        }
        let level: &mut Level<S> = &mut self.0[0];
        for (index, root) in roots.iter().enumerate() {
            level.states[index] = root.state;
            (level.links[index], level.free[index]) = (root.last as Link, root.free);
        }
        (level.len, level.next) = (roots.len(), 0);
    }

    /// Fills the level after `depth`, and returns the steps that it took.
    #[inline(never)]
    fn extend<F: Step<S>, P>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        [depth, position]: [usize; 2],
        cut: &impl Cut<S>,
    ) -> u64 {
        let [level, longer] = self
            .0
            .get_disjoint_mut([depth, depth + 1])
            .expect("two levels");
        let children = Children {
            level,
            order: &problem.order,
            step: problem.step,
            cut,
            position,
        };
        let states: &mut [S; BATCH] = longer.states.first_chunk_mut().expect("a batch");
        let steps: usize;
        (level.next, longer.len, steps) = write(problem.tuned, children, states, &mut longer.links);
        longer.next = 0;
        if !problem.earlier.is_empty() {
            longer.thin(problem.earlier, position);
        }
        if position + 1 < problem.order.tree.k {
            for (free, &link) in longer.free[..longer.len].iter_mut().zip(&longer.links) {
                *free = level.free[parent(link)] ^ 1 << last(link);
            }
        }
        steps as u64
    }

    fn rank(&self, tree: &Tree, roots: &[Prefix<S>], depth: usize, mut index: usize) -> u64 {
        let mut rank: u64 = 0;
        for depth in (1..=depth).rev() {
            let link: Link = self.0[depth].links[index];
            index = parent(link);
            rank += tree.before(self.0[depth - 1].free[index], last(link));
        }
        roots[index].rank + rank
    }
}

/// The children of as many of the next prefixes of `level` as surely fit a batch.
struct Children<'a, S, F, C> {
    level: &'a Level<S>,
    order: &'a Order,
    step: &'a F,
    cut: &'a C,
    position: usize,
}

impl<S: Copy, F: Step<S>, C: Cut<S>> Writer for Children<'_, S, F, C> {
    type A = [S; BATCH];
    type B = [Link; BATCH];
    /// The next parent, the children that are kept, and all of them.
    type Output = (usize, usize, usize);

    #[inline(always)]
    fn write(self, states: &mut [S; BATCH], links: &mut [Link; BATCH]) -> Self::Output {
        let Self {
            level,
            order,
            step,
            cut,
            position,
            ..
        } = self;
        let parents: &[S] = &level.states[..level.len.min(BATCH)];
        let (tree, full) = (order.tree, BATCH - (order.tree.n - position));
        let (mut parent, mut len, mut steps) = (level.next, 0_usize, 0_usize);
        while parent < parents.len() && len <= full {
            let previous: Option<usize> = Some(order.element(level.links[parent].into()));
            let (state, choices) = (parents[parent], tree.choices(level.free[parent]));
            let mut untried: NonZeroU64 = NonZeroU64::new(choices).expect("an item is left");
            steps += choices.count_ones() as usize;
            loop {
                let item = untried.trailing_zeros() as usize;
                let next: S = step(state, position, previous, order.element(item));
                (states[len % BATCH], links[len % BATCH]) = (next, (parent << 8 | item) as Link);
                len += usize::from(!cut.cuts(next, position));
                match NonZeroU64::new(untried.get() & (untried.get() - 1)) {
                    Some(others) => untried = others,
                    None => break,
                }
            }
            parent += 1;
        }
        (parent, len, steps)
    }
}
