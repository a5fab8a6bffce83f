//! What leads to each of a batch of sets, and what leads on from it. None of this depends on the step.

use std::ops::Range;

use crate::isa::features::{VectorFeatures, write};
use crate::isa::writer::WritingLoop;
use crate::order::subsets::Subsets;
use crate::order::tree::Tree;
use crate::scan::problem::Order;

/// The entries of each set at `position`: the most choices that it can have.
pub fn stride(tree: &Tree, position: usize) -> usize {
    (tree.n - position).min(tree.choices(tree.all()).count_ones() as usize)
}

/// A prefix from which the job's ranks grow.
pub struct Root {
    pub len: usize,
    pub set: u64,
    pub source: Source,
}

/// Where a prefix is, and its last element.
#[derive(Clone, Copy, Default)]
pub struct Source {
    pub index: usize,
    pub last: usize,
}

/// An element that may come next, and the ranks that come before it.
#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub element: usize,
    pub ranks: u64,
}

/// A set's part of each list.
pub struct Set {
    pub candidates: Range<usize>,
    pub choices: Range<usize>,
}

pub struct Routes {
    pub sets: Vec<Set>,
    pub sources: Vec<Source>,
    pub choices: Vec<Choice>,
}

/// The sets of `position` items that have these numbers.
pub struct SetBatch<'a> {
    pub order: &'a Order,
    pub subsets: &'a Subsets,
    /// By length, and then by set.
    pub roots: &'a [Root],
    pub position: usize,
    pub numbers: Range<u64>,
}

impl SetBatch<'_> {
    #[inline(never)]
    pub fn routes(mut self, features: Option<VectorFeatures>) -> Routes {
        let has_parents: bool = self.position > self.roots[0].len;
        let [first, end] = [self.numbers.start, self.numbers.end].map(|set| {
            self.roots
                .partition_point(|root| (root.len, root.set) < (self.position, set))
        });
        self.roots = &self.roots[first..end];
        let count = (self.numbers.end - self.numbers.start) as usize;
        let mut sources = vec![Source::default(); count * self.position + self.roots.len()];
        let mut choices = vec![Choice::default(); count * stride(&self.order.tree, self.position)];
        let sets: Vec<Set> = write(
            features,
            Lists(self, has_parents),
            &mut sources,
            &mut choices,
        );
        sources.truncate(sets.last().map_or(0, |set| set.candidates.end));
        Routes {
            sets,
            sources,
            choices,
        }
    }
}

/// A batch, and whether there is a level before it.
struct Lists<'a>(SetBatch<'a>, bool);

impl WritingLoop for Lists<'_> {
    type A = [Source];
    type B = [Choice];
    type Output = Vec<Set>;

    #[inline(always)]
    fn write(self, sources: &mut [Source], choices: &mut [Choice]) -> Vec<Set> {
        let Self(
            SetBatch {
                order,
                subsets,
                mut roots,
                position,
                numbers,
            },
            has_parents,
        ) = self;
        let (tree, first) = (order.tree, numbers.start);
        let stride: usize = stride(&tree, position - 1);
        let (mut candidate, mut choice) = (0_usize, 0_usize);
        let mut free: u64 = subsets.free(position, first);
        let mut sets: Vec<Set> = Vec::with_capacity((numbers.end - first) as usize);
        for number in numbers {
            if number > first {
                free = subsets.free_after(free, position, number);
            }
            let (first_candidate, first_choice) = (candidate, choice);
            if has_parents {
                subsets.each_parent(
                    free,
                    number,
                    #[inline(always)]
                    |item, parent| {
                        let earlier: u64 = tree.choices(free | 1 << item) & ((1 << item) - 1);
                        sources[candidate] = Source {
                            index: parent as usize * stride + earlier.count_ones() as usize,
                            last: order.element(item),
                        };
                        candidate += 1;
                    },
                );
            }
            while let [root, rest @ ..] = roots
                && root.set == number
            {
                (sources[candidate], roots) = (root.source, rest);
                candidate += 1;
            }
            for (item, ranks) in tree.children(free, 0) {
                choices[choice] = Choice {
                    element: order.element(item),
                    ranks: ranks.start,
                };
                choice += 1;
            }
            sets.push(Set {
                candidates: first_candidate..candidate,
                choices: first_choice..choice,
            });
        }
        sets
    }
}
