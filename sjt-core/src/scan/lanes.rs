//! The vectorised scan of a subtree.
//!
//! ```text
//!            prefix   head        middle   ending
//! lane 0     7 2      0 1 3 4     8        5 6 9 10, in all 24 orders
//! lane 1     7 2      1 0 3 4     8        the same
//! lane 2     7 2      0 3 1 4     8        the same
//!            fixed    each order  the same in every lane
//! ```
//!
//! ```text
//! for each set of elements for the head
//!     lanes = the states after each order of them        scalar, and rare
//!     for each choice for the middle                     the same element in every lane
//!         step every lane
//!         block: for each lane, the 24 endings           the compiler vectorises this loop
//! ```
//!
//! All lanes have used the same elements, so from the middle on `element` and `previous` are the
//! same in each. A look-up by them leaves the loop, and nothing is gathered.
//!
//! Where the compiler cannot inline or vectorise the 64 steps of the endings, a pass for each step is
//! faster. The first few blocks are timed both ways.

use std::ops::Range;

use super::block::endings::{ENDINGS, Endings};
use super::block::heads::{Layout, MAX_HEAD};
use super::block::{Block, STRIP};
use super::goals::Goal;
use super::pass::{Group, Pass};
use super::problem::{Order, Prefix, Problem, Step};
use super::stopwatch::Stopwatch;
use crate::isa::{Isa, Task};
use crate::order::odometer::Padded;
use crate::order::tree::items;

/// How many blocks are timed written out, and how many in passes. The quickest counts, since noise
/// only ever adds time.
const TRIALS: u32 = 4;

/// If the endings written out take fewer nanoseconds a permutation than this, passes are not tried.
const UNBEATABLE: f64 = 0.4;

/// Calls `score` for the goal, whose type is hidden so that the lanes are compiled once for all questions. The
/// call returns false if the goal took the block lane by lane. Such a block's time says nothing of either `Way`.
pub type Score<'a, S, F> = &'a mut dyn FnMut(Block<'_, S, F>, Option<&mut [S]>) -> bool;

/// Which way a block goes. Every block is the same work, so a few of them tell.
pub enum Way {
    /// So many blocks are done, and these are the least times written out and in passes.
    OnTrial(u32, [f64; 2]),
    WrittenOut,
    InPasses,
}

impl Way {
    fn is_in_passes(&self) -> bool {
        matches!(self, Self::InPasses | Self::OnTrial(TRIALS.., _))
    }

    fn note(&mut self, nanoseconds: f64) {
        let index = usize::from(self.is_in_passes());
        let Self::OnTrial(done, least) = self else {
            return;
        };
        (*done, least[index]) = (*done + 1, least[index].min(nanoseconds));
        if least[0] < UNBEATABLE || *done == 2 * TRIALS {
            *self = match least[1] < least[0] {
                true => Self::InPasses,
                false => Self::WrittenOut,
            };
        }
    }
}

/// The states of every link of the head, of the lanes after each element of the middle, and of a
/// strip of them after each element of an ending.
pub struct Lanes<S> {
    pub way: Way,
    heads: Vec<S>,
    middle: [Vec<S>; 2],
    strips: Vec<S>,
}

/// A prefix with the elements that are left, in order, in the positions after it.
struct Subtree<S> {
    prefix: Prefix<S>,
    previous: Option<usize>,
    elements: Padded,
    sorted_positions: Padded,
}

impl<S> Subtree<S> {
    fn new(order: &Order, prefix: Prefix<S>) -> Self {
        let [mut elements, mut sorted_positions] = [Padded::default(); 2];
        for (position, item) in (prefix.len..).zip(items(prefix.free)) {
            (elements[position], sorted_positions[order.element(item)]) =
                (order.elements[item], position as u8);
        }
        Self {
            previous: (prefix.len > 0).then(|| order.element(prefix.last)),
            prefix,
            elements,
            sorted_positions,
        }
    }
}

impl<S: Copy> Lanes<S> {
    pub fn new() -> Self {
        Self {
            way: Way::OnTrial(0, [f64::INFINITY; 2]),
            heads: Vec::new(),
            middle: [Vec::new(), Vec::new()],
            strips: Vec::new(),
        }
    }

    /// Scores the blocks that begin within `indices`, which count from the subtree's start, until
    /// `stop` says so. Returns the index that was reached.
    pub fn run<F: Step<S>, P>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        prefix: Prefix<S>,
        indices: Range<u64>,
        score: Score<'_, S, F>,
        stop: &dyn Fn() -> bool,
    ) -> u64 {
        let (n, step, features) = (problem.order.tree.n, problem.step, problem.features);
        let subtree = Subtree::new(&problem.order, prefix);
        let layout: &Layout = Layout::of(n - prefix.len);
        let (lanes, middle) = (layout.orders.len(), prefix.len + layout.head);
        let has_two: bool = n - middle == 6;
        let (ways, block_len) = (if has_two { 30 } else { 5 }, (lanes * ENDINGS) as u64);
        self.heads.resize(1 + layout.links.len(), prefix.state);
        self.middle
            .iter_mut()
            .for_each(|states| states.resize(lanes, prefix.state));
        // The lanes are in equal groups, one for each element that may have come before.
        let advance = |states: &[S], elements: &Padded, before: Range<usize>, out: &mut [S]| {
            let len = (lanes / before.len()) as u32;
            let groups: [Group; MAX_HEAD] = std::array::from_fn(|i| Group {
                start: i as u32 * len,
                len,
                previous: elements[before.start + i],
            });
            let pass = Pass {
                states,
                groups: &groups[..before.len()],
                position: before.end,
                element: elements[before.end],
            };
            pass.advance(features, step, out);
        };

        let blocks: Range<usize> =
            indices.start.div_ceil(block_len) as usize..indices.end.div_ceil(block_len) as usize;
        let mut split: Padded = subtree.elements;
        for block in blocks.clone() {
            let (way, is_first) = (block % ways, block == blocks.start);
            if way == 0 || is_first {
                split = head_first(&subtree, n, layout.sets[block / ways]);
                self.fill_heads(step, &subtree, layout, &split[prefix.len..]);
            }
            let mut elements: Padded = split;
            let [first, second] = &mut self.middle;
            elements[middle..=middle + if has_two { way / 5 } else { way }].rotate_right(1);
            if !has_two || way % 5 == 0 || is_first {
                let heads: &[S] = &self.heads[self.heads.len() - lanes..];
                advance(heads, &elements, prefix.len..middle, first);
            }
            if has_two {
                elements[middle + 1..=middle + 1 + way % 5].rotate_right(1);
                advance(first, &elements, middle..middle + 1, second);
            }
            let block_of_lanes = Block {
                lanes: if has_two { second } else { first },
                endings: Endings::new(step, &elements[..n]),
                elements: &elements,
                head: prefix.len..middle,
                orders: &layout.orders,
                first_rank: prefix.rank,
                sorted_positions: &subtree.sorted_positions,
            };
            let watch: Option<Stopwatch> =
                matches!(self.way, Way::OnTrial(..)).then(Stopwatch::start);
            let counts_for_the_trial: bool = if self.way.is_in_passes() {
                self.strips.resize(4 * STRIP, prefix.state);
                score(block_of_lanes, Some(&mut self.strips))
            } else {
                score(block_of_lanes, None)
            };
            if counts_for_the_trial && let Some(watch) = watch {
                self.way.note(watch.nanoseconds() / block_len as f64);
            }
            if stop() {
                return indices.end.min((block as u64 + 1) * block_len);
            }
        }
        indices.end
    }

    fn fill_heads(
        &mut self,
        step: &impl Step<S>,
        subtree: &Subtree<S>,
        layout: &Layout,
        set: &[u8],
    ) {
        let prefix: &Prefix<S> = &subtree.prefix;
        // Room for any masked index.
        let set: [u8; MAX_HEAD.next_power_of_two()] = *set.first_chunk().expect("padded");
        let element = |index: u8| usize::from(set[usize::from(index) % set.len()]);
        let states: &mut [S] = &mut self.heads;
        states[0] = prefix.state;
        let (first, rest) = layout.links.split_at(layout.head);
        for (index, link) in first.iter().enumerate() {
            states[1 + index] = step.inlined(
                prefix.state,
                prefix.len,
                subtree.previous,
                element(link.element),
            );
        }
        for (index, link) in (1 + layout.head..states.len()).zip(rest) {
            let position: usize = prefix.len + usize::from(link.depth);
            states[index] = step.inlined(
                states[usize::from(link.parent)],
                position,
                Some(element(link.previous)),
                element(link.element),
            );
        }
    }
}

/// The prefix, then the elements of `set`, then the others, both in order.
fn head_first<S>(subtree: &Subtree<S>, n: usize, set: u16) -> Padded {
    let (prefix, mut elements): (&Prefix<S>, Padded) = (&subtree.prefix, subtree.elements);
    let mut next: [usize; 2] = [prefix.len + set.count_ones() as usize, prefix.len];
    for (index, &element) in subtree.elements[prefix.len..n].iter().enumerate() {
        let position: &mut usize = &mut next[usize::from(set >> index & 1)];
        elements[*position] = element;
        *position += 1;
    }
    elements
}

/// Hands a block to `goal`: in passes through `strips` if there are any, and otherwise written out.
pub fn score<S: Copy, F: Step<S>, P, G: Goal<S>>(
    problem: &Problem<'_, S, F, P>,
    mut goal: G,
    block: Block<'_, S, F>,
    strips: Option<&mut [S]>,
) -> G {
    let Some(strips) = strips else {
        return problem.backend.run(WrittenOut(goal, block));
    };
    goal.block_in_passes(&block, problem.features, strips);
    goal
}

struct WrittenOut<'a, S, F, G>(G, Block<'a, S, F>);

impl<S: Copy, F: Step<S>, G: Goal<S>> Task for WrittenOut<'_, S, F, G> {
    type Output = G;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> G {
        self.0.block(self.1)
    }
}
