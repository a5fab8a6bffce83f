//! A breadth-first search that gathers the prefixes that use the same set. It suits a tree in which
//! many do, since a pass then steps them all with one look-up.
//!
//! ```text
//! for each position
//!     for each set that is one item larger than some set of this level
//!         for each such smaller set:  a pass over its lanes, with that item
//!                                     those that survive are a group of the larger set
//! ```
//!
//! Only the last position reaches the goal. Until then a range that proves too large can be given
//! up, and nothing has happened.

use std::ops::Range;

use crate::order::tree::items;
use crate::scan::goals::Leaves;
use crate::scan::pass::{Group, MAX_PASS_LANES, Pass, Tag, Tags};
use crate::scan::problem::{Order, Prefix};
use crate::scan::stopwatch::Stopwatch;

/// The most bytes of lanes in a level.
const ROOM: usize = 16 << 20;

/// The most passes from one level to the next.
const MAX_PASSES: usize = 1 << 16;

/// Final states go to the goal once there are this many.
const LEAF_BATCH: usize = 512;

/// About the nanoseconds that a pass and each of its groups take, however short.
const PASS_TIME: f64 = 40.0;
const LOOP_TIME: f64 = 8.0;

/// What a search needs of the user's code.
pub trait UserCode<S, T> {
    /// Writes the lanes that survive, and counts them.
    fn pass(
        &self,
        pass: &Pass<'_, S>,
        tags: Tags<'_, T>,
        out: &mut [S],
        out_tags: &mut [T],
    ) -> usize;
    fn leaves(&mut self, leaves: &Leaves<'_, S>);
    /// Whether to give up, after so many steps, and the time so far with so many nanoseconds more.
    fn is_overdue(&self, steps: u64, more_time: f64) -> bool;
}

/// What a search took.
#[derive(Default)]
pub struct Effort {
    pub steps: u64,
    /// The groups that were stepped.
    pub loops: u64,
    /// The largest share of its room that a level took.
    pub fullness: f64,
    /// The nanoseconds that went into taking memory, which later searches will find there.
    pub growing: f64,
    next_check: u64,
}

/// Prefixes that use the same set. It has fewer lanes than `MAX_PASS_LANES`, and so has any group that a
/// pass makes of it. More of them take another `Set`.
struct Set {
    free: u64,
    groups: Range<u32>,
    lanes: u32,
}

/// A pass: a set of this level, an item, and what is free after it.
struct Link {
    free: u64,
    set: u32,
    item: u8,
}

/// Prefixes of one length. `states` and `tags` only ever grow, and hold `len` lanes.
struct Level<S, T> {
    states: Vec<S>,
    tags: Vec<T>,
    len: usize,
    groups: Vec<Group>,
    sets: Vec<Set>,
}

impl<S: Copy, T: Tag> Level<S, T> {
    const MAX_LANES: usize = match size_of::<S>() + size_of::<T>() {
        0..4 => ROOM / 4,
        bytes => ROOM / bytes,
    };

    fn new() -> Self {
        Self {
            states: Vec::new(),
            tags: Vec::new(),
            len: 0,
            groups: Vec::new(),
            sets: Vec::new(),
        }
    }

    fn clear(&mut self) {
        self.len = 0;
        self.groups.clear();
        self.sets.clear();
    }

    /// Makes room for one more pass, if the limit and the system allow.
    fn reserve(&mut self, filler: &S, effort: &mut Effort) -> Option<()> {
        let wanted: usize = self.len + MAX_PASS_LANES + LEAF_BATCH;
        if wanted > self.states.len() {
            let watch = Stopwatch::start();
            let capacity: usize = (wanted <= Self::MAX_LANES)
                .then(|| wanted.next_power_of_two().min(Self::MAX_LANES))?;
            self.states
                .try_reserve_exact(capacity - self.states.len())
                .ok()?;
            self.tags
                .try_reserve_exact(capacity - self.tags.len())
                .ok()?;
            let len: usize = (wanted + MAX_PASS_LANES).min(capacity);
            self.states.resize(len, *filler);
            self.tags.resize(len, T::default());
            effort.growing += watch.nanoseconds();
        }
        Some(())
    }

    /// Makes a group of the `len` lanes that were just written, in the last set if that is theirs.
    fn add_group(&mut self, len: usize, previous: u8, free: u64) {
        let start: usize = self.len;
        self.len += len;
        let index = self.groups.len() as u32;
        self.groups.push(Group {
            start: start as u32,
            len: len as u32,
            previous,
        });
        match self.sets.last_mut() {
            Some(set) if set.free == free && (set.lanes as usize + len) < MAX_PASS_LANES => {
                (set.groups.end, set.lanes) = (index + 1, set.lanes + len as u32)
            }
            _ => self.sets.push(Set {
                free,
                groups: index..index + 1,
                lanes: len as u32,
            }),
        }
    }

    /// The steps to the next level, and the least nanoseconds that they can take.
    fn work_ahead(&self, order: &Order) -> (u64, f64) {
        self.sets.iter().fold((0, 0.0), |(steps, time), set| {
            let passes: u32 = order.tree.choices(set.free).count_ones();
            let each: f64 = PASS_TIME + LOOP_TIME * set.groups.len() as f64;
            (
                steps + u64::from(passes * set.lanes),
                time + f64::from(passes) * each,
            )
        })
    }

    fn hand_over(&mut self, code: &mut dyn UserCode<S, T>, floor: u64) {
        code.leaves(&Leaves {
            states: &self.states[..self.len],
            rank: &|index| self.tags[index].rank(),
            floor,
            are_in_order: false,
        });
        self.len = 0;
    }
}

pub struct Sets<S, T> {
    level: Level<S, T>,
    longer: Level<S, T>,
    links: Vec<Link>,
}

impl<S: Copy, T: Tag> Sets<S, T> {
    pub fn new() -> Self {
        Self {
            level: Level::new(),
            longer: Level::new(),
            links: Vec::new(),
        }
    }

    /// Scores all completions of `roots`, or else none and returns `None`.
    pub fn run(
        &mut self,
        order: &Order,
        roots: &[Prefix<S>],
        code: &mut dyn UserCode<S, T>,
        effort: &mut Effort,
    ) -> Option<()> {
        let Some(shortest) = roots.iter().map(|root| root.len).min() else {
            return Some(());
        };
        let (k, floor) = (order.tree.k, roots[0].rank);
        self.level.clear();
        for position in shortest..k {
            for root in roots.iter().filter(|root| root.len == position) {
                self.level.reserve(&root.state, effort)?;
                self.level.states[self.level.len] = root.state;
                self.level.tags[self.level.len] = T::default().plus(root.rank);
                self.level
                    .add_group(1, order.elements[root.last], root.free);
            }
            self.longer.clear();
            let (steps, time) = self.level.work_ahead(order);
            if code.is_overdue(effort.steps + steps, time - effort.growing) {
                return None;
            }
            if position + 1 < k {
                self.extend(order, position, code, effort)?;
                std::mem::swap(&mut self.level, &mut self.longer);
            } else {
                self.finish(order, floor, code, effort)?;
            }
        }
        for root in roots.iter().filter(|root| root.len == k) {
            code.leaves(&Leaves {
                states: std::slice::from_ref(&root.state),
                rank: &|_| root.rank,
                floor,
                are_in_order: false,
            });
        }
        Some(())
    }

    fn extend(
        &mut self,
        order: &Order,
        position: usize,
        code: &dyn UserCode<S, T>,
        effort: &mut Effort,
    ) -> Option<()> {
        link(order, &self.level.sets, &mut self.links)?;
        for link in &self.links {
            let (set, item) = (&self.level.sets[link.set as usize], link.item.into());
            self.longer.reserve(&self.level.states[0], effort)?;
            let next = (set, position, item);
            let kept: usize = pass(order, &self.level, next, code, &mut self.longer, effort);
            if kept > 0 {
                self.longer.add_group(kept, order.elements[item], link.free);
            }
            if effort.steps + 16 * effort.loops >= effort.next_check {
                effort.next_check = effort.steps + 16 * effort.loops + (1 << 15);
                (!code.is_overdue(effort.steps, -effort.growing)).then_some(())?;
            }
        }
        let lanes: f64 = self.longer.len as f64 / Level::<S, T>::MAX_LANES as f64;
        let links: f64 = self.links.len() as f64 / MAX_PASSES as f64;
        effort.fullness = effort.fullness.max(lanes).max(links);
        Some(())
    }

    /// The last position, which cannot be given up once it has begun.
    fn finish(
        &mut self,
        order: &Order,
        floor: u64,
        code: &mut dyn UserCode<S, T>,
        effort: &mut Effort,
    ) -> Option<()> {
        let Self { level, longer, .. } = self;
        if level.sets.is_empty() {
            return Some(());
        }
        longer.reserve(&level.states[0], effort)?;
        for set in &level.sets {
            for item in items(order.tree.choices(set.free)) {
                let next = (set, order.tree.k - 1, item);
                longer.len += pass(order, level, next, code, longer, effort);
                if longer.len >= LEAF_BATCH {
                    longer.hand_over(code, floor);
                }
            }
        }
        longer.hand_over(code, floor);
        Some(())
    }
}

/// Lists the passes, with those that lead to the same set side by side.
fn link(order: &Order, sets: &[Set], links: &mut Vec<Link>) -> Option<()> {
    links.clear();
    for (index, set) in (0..).zip(sets) {
        links.extend(items(order.tree.choices(set.free)).map(|item| Link {
            free: set.free ^ 1 << item,
            set: index,
            item: item as u8,
        }));
        (links.len() <= MAX_PASSES).then_some(())?;
    }
    links.sort_unstable_by_key(|link| link.free);
    Some(())
}

/// Writes the survivors after the lanes of `longer`, and counts them.
#[inline(always)]
fn pass<S: Copy, T: Tag>(
    order: &Order,
    level: &Level<S, T>,
    (set, position, item): (&Set, usize, usize),
    code: &dyn UserCode<S, T>,
    longer: &mut Level<S, T>,
    effort: &mut Effort,
) -> usize {
    let pass = Pass {
        states: &level.states,
        groups: &level.groups[set.groups.start as usize..set.groups.end as usize],
        position,
        element: order.elements[item],
    };
    effort.steps += u64::from(set.lanes);
    effort.loops += pass.groups.len() as u64;
    let ranks: u64 = if T::IS_RANK {
        order.tree.before(set.free, item)
    } else {
        0
    };
    let (out, out_tags) = (
        &mut longer.states[longer.len..],
        &mut longer.tags[longer.len..],
    );
    code.pass(&pass, Tags(&level.tags, ranks), out, out_tags)
}
