//! A depth-first search that takes a batch of prefixes at a time.
//!
//! ```text
//! for each prefix in the batch, for each free element       the same count for all of them
//!     write the longer prefix;  keep it unless it is cut    no branch, so none is mispredicted
//! go on with the batch that was just written
//! ```

use super::cuts::{Cut, Pointers};
use super::goals::Goal;
use super::{Prefix, Problem, Step};
use crate::order::FACTORIALS;
use crate::order::odometer::Padded;

/// A power of two, so that a masked index needs no bounds check.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
struct Node<S> {
    state: S,
    /// A bit for each element that is still to come.
    free: u32,
    /// Its place in the level before.
    parent: u8,
    last: u8,
}

/// Prefixes of one length in dictionary order. Those before `next` have been extended.
struct Level<S> {
    nodes: Vec<Node<S>>,
    len: usize,
    next: usize,
}

impl<S: Copy> Level<S> {
    /// Drops the prefixes, which end at `position`, that `cuts` cuts.
    fn thin(&mut self, cuts: &Pointers<S>, position: usize) {
        for index in 0..std::mem::take(&mut self.len) {
            let node: Node<S> = self.nodes[index];
            self.nodes[self.len] = node;
            self.len += usize::from(!cuts.cuts(node.state, position));
        }
    }
}

pub struct Frontier<S>(Vec<Level<S>>);

impl<S> Frontier<S> {
    pub fn new() -> Self {
        Self(Vec::new())
    }
}

impl<S: Copy> Frontier<S> {
    /// Scores the completions of `prefix` until `stop` says so. Returns how many ranks are done.
    pub fn run<F: Step<S>, P: Cut<S>>(
        &mut self,
        problem: &Problem<'_, S, F, P>,
        prefix: &Prefix<S>,
        goal: &mut impl Goal<S>,
        stop: &dyn Fn() -> bool,
    ) -> u64 {
        let left: usize = problem.n - prefix.len;
        let free: u32 = prefix.elements[prefix.len..problem.n]
            .iter()
            .map(|element| 1 << element)
            .sum();
        let root = Node {
            state: prefix.state,
            free,
            parent: 0,
            last: prefix.last().unwrap_or(0) as u8,
        };
        while self.0.len() <= left {
            self.0.push(Level {
                nodes: vec![root; BATCH],
                len: 0,
                next: 0,
            });
        }
        (self.0[0].nodes[0], self.0[0].len, self.0[0].next) = (root, 1, 0);
        let mut depth: usize = 0;
        loop {
            let Level { nodes, len, next } = &self.0[depth];
            if depth == left {
                for (index, node) in nodes[..*len].iter().enumerate() {
                    goal.leaf(node.state, || self.elements(prefix, depth, index));
                }
            } else if next < len {
                // Deeper levels are done, so this is the first prefix that is still to be searched.
                if stop()
                    && let done @ 1.. = self.rank(depth, *next, left)
                {
                    return done;
                }
                let [level, longer] = self
                    .0
                    .get_disjoint_mut([depth, depth + 1])
                    .expect("two levels");
                extend(problem, prefix.len + depth, level, longer, goal);
                if !problem.earlier.is_empty() {
                    longer.thin(problem.earlier, prefix.len + depth);
                }
                depth += 1;
                continue;
            }
            let Some(shallower) = depth.checked_sub(1) else {
                return FACTORIALS[left];
            };
            depth = shallower;
        }
    }

    /// Each depth from `depth` up to 1, with the node there and its parent.
    fn ancestry(
        &self,
        depth: usize,
        mut index: usize,
    ) -> impl Iterator<Item = (usize, &Node<S>, &Node<S>)> {
        (1..=depth).rev().map(move |depth| {
            let node: &Node<S> = &self.0[depth].nodes[index];
            index = node.parent.into();
            (depth, node, &self.0[depth - 1].nodes[index])
        })
    }

    fn elements(&self, prefix: &Prefix<S>, depth: usize, index: usize) -> Padded {
        let mut elements: Padded = prefix.elements;
        for (depth, node, _) in self.ancestry(depth, index) {
            elements[prefix.len + depth - 1] = node.last;
        }
        elements
    }

    /// Within the subtree.
    fn rank(&self, depth: usize, index: usize, left: usize) -> u64 {
        let smaller = |node: &Node<S>, parent: &Node<S>| {
            u64::from((parent.free & ((1 << node.last) - 1)).count_ones())
        };
        self.ancestry(depth, index)
            .map(|(depth, node, parent)| smaller(node, parent) * FACTORIALS[left - depth])
            .sum()
    }
}

/// Fills `longer` from the next prefixes of `level`, whose length is `position`.
#[inline(never)]
fn extend<S: Copy, F: Step<S>, P: Cut<S>>(
    problem: &Problem<'_, S, F, P>,
    position: usize,
    level: &mut Level<S>,
    longer: &mut Level<S>,
    goal: &impl Goal<S>,
) {
    let choices: usize = problem.n - position;
    let out: &mut [Node<S>; BATCH] = longer.nodes.first_chunk_mut().expect("a batch");
    let (mut parent, mut len) = (level.next, 0_usize);
    for node in &level.nodes[level.next..level.len] {
        if len + choices > BATCH {
            break;
        }
        let Node {
            state, free, last, ..
        } = *node;
        let previous: Option<usize> = (position > 0).then_some(last.into());
        let mut untried: u32 = free;
        while untried != 0 {
            let element: u32 = untried.trailing_zeros();
            let rest: u32 = untried & (untried - 1);
            let state: S = (problem.step)(state, position, previous, element as usize);
            out[len % BATCH] = Node {
                state,
                free: free ^ untried ^ rest,
                parent: parent as u8,
                last: element as u8,
            };
            len += usize::from(!problem.cuts(goal, state, position));
            untried = rest;
        }
        parent += 1;
    }
    (level.next, longer.len, longer.next) = (parent, len, 0);
}
