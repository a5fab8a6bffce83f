//! Held and Karp's recurrence on the user's step: of the prefixes with one set and one last element,
//! only the best goes on.
//!
//! ```text
//! for each position, for each set of that many items          the sets go to threads in blocks
//!     lanes = for each last item, its entry in the set without it
//!     for each free item:  entry = the best of step(lane, item)
//! ```
//!
//! A set's entries are side by side, so each thread writes to a slice of its own. An entry holds its
//! first rank, which settles ties and names the answer. So no level is needed after the next.

use std::hint::select_unpredictable;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::cuts::{Cut, Never, may_be_absent};
use super::goals::podium::{Best, Podium};
use super::problem::{Prefix, Problem, Step};
use crate::isa::tuned::write;
use crate::isa::writer::Writer;
use crate::order::best::is_ordered;
use crate::order::subsets::Subsets;
use crate::order::tree::Tree;

/// The sets between two chances to stop.
const BLOCK: usize = 64;

/// The rank of an entry that no prefix reaches.
const VACANT: u64 = u64::MAX;

#[derive(Clone, Copy)]
struct Entry<S> {
    state: S,
    rank: u64,
}

/// A prefix and its last element.
type Lane<S> = (Entry<S>, usize);

/// The work of one position. Each block must be run once, on any thread.
pub struct Round<'a> {
    pub blocks: u64,
    pub run: &'a (dyn Fn(u64) + Sync),
    /// The blocks of the rounds before, and of all rounds.
    pub before: u64,
    pub total: u64,
}

pub struct Merged<'a, S, F, P> {
    problem: &'a Problem<'a, S, F, P>,
    subsets: Subsets,
    /// By length, and then by the number of the set.
    roots: Vec<(usize, u64, Prefix<S>)>,
}

/// Room for the entries of even positions, and then for those of odd ones.
pub struct Levels<S> {
    entries: Vec<Entry<S>>,
    lens: [usize; 2],
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Into dictionary order, so that of equal keys the first wins. Counting has no branch to mispredict.
#[inline(always)]
fn sort<S: Copy>(lanes: &[Lane<S>], sorted: &mut Vec<Lane<S>>) {
    sorted.clear();
    sorted.extend_from_slice(lanes);
    for lane in lanes {
        let earlier = lanes
            .iter()
            .map(|other| usize::from(other.0.rank < lane.0.rank));
        sorted[earlier.sum::<usize>()] = *lane;
    }
}

/// The entries of each set at `position`: the most choices that it can have.
fn stride(tree: &Tree, position: usize) -> usize {
    (tree.n - position).min(tree.choices(tree.all()).count_ones() as usize)
}

impl<'a, S: Copy + Send + Sync, F: Step<S> + Sync, P: Cut<S> + Sync> Merged<'a, S, F, P> {
    pub fn new(problem: &'a Problem<'a, S, F, P>) -> Self {
        let subsets = Subsets::new(problem.order.tree);
        let mut roots: Vec<(usize, u64, Prefix<S>)> = Vec::new();
        if !problem.job.is_empty() {
            let all = problem.roots(&problem.job, None::<Never>).into_iter();
            roots.extend(all.map(|root| (root.len, subsets.number(root.free), root)));
        }
        roots.sort_by_key(|root| (root.0, root.1));
        Self {
            problem,
            subsets,
            roots,
        }
    }

    /// The positions at which a prefix may go on.
    fn positions(&self) -> std::ops::Range<usize> {
        let k: usize = self.problem.order.tree.k;
        self.roots.first().map_or(k, |root| root.0)..k
    }

    /// The last position keeps no entries.
    fn entries(&self, position: usize) -> u128 {
        let tree: &Tree = &self.problem.order.tree;
        let each: usize = if position + 1 < tree.k {
            stride(tree, position)
        } else {
            0
        };
        u128::from(self.subsets.count(position)) * each as u128
    }

    /// All the memory that `run` needs, or else the bytes that were refused.
    pub fn reserve(&self) -> Result<Levels<S>, u128> {
        let lens: [u128; 2] = [0, 1].map(|parity| {
            let own = self.positions().filter(|position| position % 2 == parity);
            own.map(|position| self.entries(position))
                .max()
                .unwrap_or(0)
        });
        // One request, since a system may grant two that it cannot hold together.
        let (mut entries, len) = (Vec::<Entry<S>>::new(), lens[0] + lens[1]);
        match usize::try_from(len).map(|len| entries.try_reserve_exact(len)) {
            Ok(Ok(())) => Ok(Levels {
                entries,
                lens: lens.map(|len| len as usize),
            }),
            _ => Err(len * size_of::<Entry<S>>() as u128),
        }
    }

    /// The least key and its rank. `spread` runs each round, or ends the search with its error.
    pub fn run<K: Copy + PartialOrd + Send, E>(
        &self,
        Levels { mut entries, lens }: Levels<S>,
        key: &(impl Fn(S) -> K + Sync),
        mut spread: impl FnMut(Round<'_>) -> Result<(), E>,
    ) -> Result<Best<K>, E> {
        let (tree, best) = (&self.problem.order.tree, Mutex::<Best<K>>::new(None));
        for (_, _, whole) in self.roots.iter().filter(|root| root.0 == tree.k) {
            lock(&best).offer(key(whole.state), || whole.rank);
        }
        let blocks = |position: usize| self.subsets.count(position).div_ceil(BLOCK as u64);
        let (mut before, total) = (0_u64, self.positions().map(blocks).sum::<u64>());
        let vacant = Entry {
            state: self.problem.start,
            rank: VACANT,
        };
        entries.resize(lens[0] + lens[1], vacant);
        for position in self.positions() {
            let (even, odd) = entries.split_at_mut(lens[0]);
            let (shorter, level) = if position % 2 == 0 {
                (&*odd, even)
            } else {
                (&*even, odd)
            };
            let (len, stride) = (self.entries(position) as usize, stride(tree, position));
            let slices: Vec<Mutex<&mut [Entry<S>]>> = level[..len]
                .chunks_mut(BLOCK * stride)
                .map(Mutex::new)
                .collect();
            let run = |block: u64| {
                let fill = Fill {
                    merged: self,
                    position,
                    block,
                    shorter,
                    key,
                };
                if let Some(slice) = slices.get(block as usize) {
                    return write(self.problem.tuned, fill, &mut lock(slice), &mut ());
                }
                let mut last: Vec<Entry<S>> = vec![vacant; BLOCK * stride];
                write(self.problem.tuned, fill, &mut last, &mut ());
                let mut own: Best<K> = None;
                for whole in last.iter().filter(|entry| entry.rank != VACANT) {
                    own.offer(key(whole.state), || whole.rank);
                }
                let mut best: MutexGuard<'_, Best<K>> = lock(&best);
                *best = best.join(own);
            };
            spread(Round {
                blocks: blocks(position),
                run: &run,
                before,
                total,
            })?;
            before += blocks(position);
        }
        Ok(*lock(&best))
    }

    /// Writes the entries of a block of the sets at `position`.
    #[inline(always)]
    fn fill<K: Copy + PartialOrd>(
        &self,
        position: usize,
        block: u64,
        shorter: &[Entry<S>],
        key: &impl Fn(S) -> K,
        out: &mut [Entry<S>],
    ) {
        let tree: &Tree = &self.problem.order.tree;
        let numbers = block * BLOCK as u64..self.subsets.count(position);
        let [mut found, mut lanes]: [Vec<Lane<S>>; 2] = [Vec::new(), Vec::new()];
        let (first, mut free) = (numbers.start, self.subsets.free(position, numbers.start));
        for (number, entries) in numbers.zip(out.chunks_exact_mut(stride(tree, position))) {
            if number > first {
                free = self.subsets.free_after(free, position, number);
            }
            self.gather((position, number, free), shorter, &mut found);
            sort(&found, &mut lanes);
            let mut entries = entries.iter_mut();
            for (item, ranks) in tree.children(free, 0) {
                let entry: &mut Entry<S> = entries.next().expect("a place for each choice");
                let at: [usize; 2] = [position, self.problem.order.element(item)];
                *entry = if const { may_be_absent::<P>() } && self.problem.prune.is_none() {
                    self.best_step(&lanes, at, key, |_| false)
                } else {
                    self.best_step(&lanes, at, key, |state| self.problem.cuts(state, position))
                };
                entry.rank = entry.rank.saturating_add(ranks.start);
            }
        }
    }

    /// The prefixes that use a set.
    #[inline(always)]
    fn gather(
        &self,
        (position, number, free): (usize, u64, u64),
        shorter: &[Entry<S>],
        lanes: &mut Vec<Lane<S>>,
    ) {
        let order = &self.problem.order;
        lanes.clear();
        if position > self.positions().start {
            let stride: usize = stride(&order.tree, position - 1);
            self.subsets.each_parent(
                free,
                number,
                #[inline(always)]
                |item, parent| {
                    let earlier: u64 = order.tree.choices(free | 1 << item) & ((1 << item) - 1);
                    let entry: Entry<S> =
                        shorter[parent as usize * stride + earlier.count_ones() as usize];
                    if entry.rank != VACANT {
                        lanes.push((entry, order.element(item)));
                    }
                },
            );
        }
        let first: usize = self
            .roots
            .partition_point(|root| (root.0, root.1) < (position, number));
        let own = self.roots[first..]
            .iter()
            .take_while(|root| (root.0, root.1) == (position, number));
        lanes.extend(own.map(
            |&(
                _,
                _,
                Prefix {
                    state, rank, last, ..
                },
            )| (Entry { state, rank }, order.element(last)),
        ));
    }

    /// The first best state after a step of a lane, with the rank of that lane.
    #[inline(always)]
    fn best_step<K: Copy + PartialOrd>(
        &self,
        lanes: &[Lane<S>],
        [position, element]: [usize; 2],
        key: &impl Fn(S) -> K,
        cuts: impl Fn(S) -> bool,
    ) -> Entry<S> {
        let mut candidates = lanes
            .iter()
            .filter_map(|&(Entry { state, rank }, previous)| {
                let state: S = (self.problem.step)(state, position, Some(previous), element);
                let key: K = key(state);
                (!cuts(state) && is_ordered(&key)).then_some((key, Entry { state, rank }))
            });
        let Some((mut least, mut best)) = candidates.next() else {
            return Entry {
                state: self.problem.start,
                rank: VACANT,
            };
        };
        for (key, entry) in candidates {
            let wins: bool = key < least;
            least = select_unpredictable(wins, key, least);
            best.state = select_unpredictable(wins, entry.state, best.state);
            best.rank = select_unpredictable(wins, entry.rank, best.rank);
        }
        best
    }
}

struct Fill<'a, S, F, P, T> {
    merged: &'a Merged<'a, S, F, P>,
    position: usize,
    block: u64,
    shorter: &'a [Entry<S>],
    key: &'a T,
}

impl<S, F, P, K, T> Writer for Fill<'_, S, F, P, T>
where
    S: Copy + Send + Sync,
    F: Step<S> + Sync,
    P: Cut<S> + Sync,
    K: Copy + PartialOrd,
    T: Fn(S) -> K,
{
    type A = [Entry<S>];
    type B = ();
    type Output = ();

    #[inline(always)]
    fn write(self, out: &mut [Entry<S>], (): &mut ()) {
        self.merged
            .fill(self.position, self.block, self.shorter, self.key, out);
    }
}
