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

use std::ops::Range;

use super::endings::{ENDINGS, Endings};
use super::goals::{Block, Goal};
use super::heads::{Layout, MAX_HEAD};
use super::{Prefix, Problem, Step};
use crate::isa::{Isa, Task};
use crate::order::odometer::Padded;

/// The states of every link of the head, and of the lanes after each element of the middle.
pub struct Lanes<S> {
    heads: Vec<S>,
    middle: [Vec<S>; 2],
}

impl<S> Lanes<S> {
    pub fn new() -> Self {
        Self {
            heads: Vec::new(),
            middle: [Vec::new(), Vec::new()],
        }
    }
}

impl<S: Copy> Lanes<S> {
    /// Scores the blocks that begin within `indices`, which count from the subtree's start, until
    /// `stop` says so. Returns the index that was reached.
    pub fn run<F: Step<S>, P, G: Goal<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        prefix: &Prefix<S>,
        indices: Range<u64>,
        mut goal: G,
        stop: &dyn Fn() -> bool,
    ) -> (G, u64) {
        let Problem {
            n, step, backend, ..
        } = *problem;
        let layout: &Layout = Layout::of(n - prefix.len);
        let (lanes, middle) = (layout.orders.len(), prefix.len + layout.head);
        let has_two: bool = n - middle == 6;
        let (ways, block_len) = (if has_two { 30 } else { 5 }, (lanes * ENDINGS) as u64);
        self.heads.resize(1 + layout.links.len(), prefix.state);
        self.middle
            .iter_mut()
            .for_each(|states| states.resize(lanes, prefix.state));

        let blocks: Range<usize> =
            indices.start.div_ceil(block_len) as usize..indices.end.div_ceil(block_len) as usize;
        let mut split: Padded = prefix.elements;
        for block in blocks.clone() {
            let (way, is_first) = (block % ways, block == blocks.start);
            if way == 0 || is_first {
                split = head_first(prefix, n, layout.sets[block / ways]);
                self.fill_heads(step, prefix, layout, &split[prefix.len..]);
            }
            let mut elements: Padded = split;
            let [first, second] = &mut self.middle;
            elements[middle..=middle + if has_two { way / 5 } else { way }].rotate_right(1);
            if !has_two || way % 5 == 0 || is_first {
                let (from, previous) = (
                    &self.heads[self.heads.len() - lanes..],
                    &elements[prefix.len..middle],
                );
                backend.run(Advance {
                    step,
                    from,
                    to: first,
                    position: middle,
                    previous,
                    element: elements[middle],
                });
            }
            if has_two {
                elements[middle + 1..=middle + 1 + way % 5].rotate_right(1);
                let previous: &[u8] = &elements[middle..=middle];
                backend.run(Advance {
                    step,
                    from: first,
                    to: second,
                    position: middle + 1,
                    previous,
                    element: elements[middle + 1],
                });
            }
            let block_of_lanes = Block {
                lanes: if has_two { second } else { first },
                endings: Endings::new(step, &elements[..n]),
                elements: &elements,
                head: prefix.len..middle,
                orders: &layout.orders,
            };
            goal = backend.run(Score(goal, block_of_lanes));
            if stop() {
                return (goal, indices.end.min((block as u64 + 1) * block_len));
            }
        }
        (goal, indices.end)
    }

    fn fill_heads(&mut self, step: &impl Step<S>, prefix: &Prefix<S>, layout: &Layout, set: &[u8]) {
        // Room for any masked index.
        let set: [u8; MAX_HEAD.next_power_of_two()] = *set.first_chunk().expect("padded");
        let element = |index: u8| usize::from(set[usize::from(index) % set.len()]);
        let states: &mut [S] = &mut self.heads;
        states[0] = prefix.state;
        let (first, rest) = layout.links.split_at(layout.head);
        for (index, link) in first.iter().enumerate() {
            states[1 + index] = step(
                prefix.state,
                prefix.len,
                prefix.last(),
                element(link.element),
            );
        }
        for (index, link) in (1 + layout.head..states.len()).zip(rest) {
            let position: usize = prefix.len + usize::from(link.depth);
            states[index] = step(
                states[usize::from(link.parent)],
                position,
                Some(element(link.previous)),
                element(link.element),
            );
        }
    }
}

/// The prefix, then the elements of `set`, then the others, both rising.
fn head_first<S>(prefix: &Prefix<S>, n: usize, set: u16) -> Padded {
    let mut elements: Padded = prefix.elements;
    let mut next: [usize; 2] = [prefix.len + set.count_ones() as usize, prefix.len];
    for (index, &element) in prefix.elements[prefix.len..n].iter().enumerate() {
        let place: &mut usize = &mut next[usize::from(set >> index & 1)];
        elements[*place] = element;
        *place += 1;
    }
    elements
}

/// One step of every lane. The lanes are in equal groups, one for each of `previous`.
struct Advance<'a, S, F> {
    step: &'a F,
    from: &'a [S],
    to: &'a mut [S],
    position: usize,
    previous: &'a [u8],
    element: u8,
}

impl<S: Copy, F: Step<S>> Task for Advance<'_, S, F> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        let Self {
            step,
            from,
            to,
            position,
            previous,
            element,
        } = self;
        let group: usize = from.len() / previous.len();
        for ((from, to), &previous) in from
            .chunks_exact(group)
            .zip(to.chunks_exact_mut(group))
            .zip(previous)
        {
            advance(
                from,
                to,
                #[inline(always)]
                |state| step(state, position, Some(previous.into()), element.into()),
            );
        }
    }
}

#[inline(always)]
fn advance<S: Copy>(from: &[S], to: &mut [S], next: impl Fn(S) -> S) {
    if const { size_of::<S>() > 64 } {
        to.iter_mut()
            .zip(from)
            .for_each(|(to, &from)| *to = next(from));
    } else {
        advance_through_buffer(from, to, next);
    }
}

/// The buffer is local, so the compiler can tell it from the user's tables.
#[inline(always)]
fn advance_through_buffer<S: Copy>(from: &[S], to: &mut [S], next: impl Fn(S) -> S) {
    const BUFFER: usize = 120;
    let mut buffer: [S; BUFFER] = [from[0]; _];
    for (from, to) in from.chunks(BUFFER).zip(to.chunks_mut(BUFFER)) {
        for (out, &state) in buffer.iter_mut().zip(from) {
            *out = next(state);
        }
        to.copy_from_slice(&buffer[..from.len()]);
    }
}

struct Score<'a, S, F, G>(G, Block<'a, S, F>);

impl<S: Copy, F: Step<S>, G: Goal<S>> Task for Score<'_, S, F, G> {
    type Output = G;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> G {
        self.0.block(self.1)
    }
}
