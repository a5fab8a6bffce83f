//! All that share the least key. There may be millions, so they come in *runs*, and only a run has a
//! rank to compute, sort and decode.

use std::hint::black_box;

use super::best_keys::BestKeys;
use crate::order::best::{Ranked, is_ordered};
use crate::order::best_k::{Refused, make_room};
use crate::order::cursor::Cursor;
use crate::order::dictionary::Items;
use crate::order::owned::Owned;
use crate::order::tree::{Tree, items};
use crate::scan::block::endings::{ENDINGS, ORDERS};
use crate::scan::trail::{LastThree, Trail, end_with};

/// With a tie for each so many steps, decoding their ranks would take longer than the search.
const STEPS_FOR_EACH_TIE: u64 = 64;

/// Few enough runs that their keys, if small, stay in the cache until the ties are written.
const RUNS_IN_A_BATCH: usize = 64;

/// Ties in dictionary order, with no other tie between them.
struct Run {
    rank: u64,
    /// The index of the first tie, in `keys` or in `written`.
    first: usize,
    members: Members,
}

enum Members {
    /// Bit i stands for the rank plus i. Any but bit 0 means that the run is the endings of a lane.
    Endings(u32),
    /// So many that a recursion has written out, counted by `in_order`. The first has the run's rank.
    Written(usize),
}

pub struct Ties<K, O, const END: bool> {
    least: Option<Ranked<K, END>>,
    /// Keys that are equal may still differ, as 0.0 and -0.0 do, so each tie has its own.
    keys: Vec<K>,
    written: Vec<(K, O)>,
    runs: Vec<Run>,
    /// `Trail::floor` after the first tie of the last written run. A tie with the same floor continues that run.
    floor: Option<u64>,
    /// How many lanes there have been since `least` was found.
    lanes: usize,
    /// It holds only until a lower key comes.
    refused: Option<Refused>,
}

impl<K: Copy + PartialOrd, O: Owned, const END: bool> Ties<K, O, END> {
    pub fn new() -> Self {
        Self {
            least: None,
            keys: Vec::new(),
            written: Vec::new(),
            runs: Vec::new(),
            floor: None,
            lanes: 0,
            refused: None,
        }
    }

    /// `elements` has what each item of `tree` is written as.
    pub fn in_order(mut self, tree: Tree, elements: Items) -> Result<Vec<(K, O)>, Refused> {
        self.refused.map_or(Ok(()), Err)?;
        // The written ties lie in the order of their runs.
        if self.keys.is_empty() && self.runs.is_sorted_by_key(|run| run.rank) {
            return Ok(self.written);
        }
        let mut end: usize = self.written.len();
        for run in self.runs.iter_mut().rev() {
            if let Members::Written(count) = &mut run.members {
                (*count, end) = (end - run.first, run.first);
            }
        }
        self.runs.sort_unstable_by_key(|run| run.rank);
        let (mut all, mut cursor) = (Vec::new(), Cursor::new(tree, elements));
        make_room(&mut all, self.keys.len() + self.written.len())?;
        let batches = self.runs.chunks(RUNS_IN_A_BATCH);
        for run in batches.inspect(|batch| self.load_keys(batch)).flatten() {
            match run.members {
                Members::Written(count) => all.extend(&self.written[run.first..][..count]),
                Members::Endings(bits) => {
                    let (lane, done) = (O::padded(cursor.seek(run.rank), tree.k), all.len());
                    let keys: &[K] = &self.keys[run.first..][..bits.count_ones() as usize];
                    // Built whole, each tie would be copied twice on the stack.
                    all.resize(done + keys.len(), (keys[0], lane));
                    for (tie, &key) in all[done..].iter_mut().zip(keys) {
                        tie.0 = key;
                    }
                    if bits != 1 {
                        reorder_endings(&mut all[done..], bits, tree.k - 4);
                    }
                }
            }
        }
        Ok(all)
    }

    /// Brings the keys of `runs` into the cache. After the sort they lie all over memory, and a loop that
    /// only loads lets the cache misses overlap.
    fn load_keys(&self, runs: &[Run]) {
        for run in runs {
            black_box([0, ENDINGS / 2].map(|key| self.keys.get(run.first + key).copied()));
        }
    }

    /// Drops all that it holds, if `key` is lower.
    #[inline(always)]
    fn lower_to(&mut self, key: Ranked<K, END>) {
        if self.least.is_none_or(|least| key < least) && is_ordered(&key) {
            (self.least, self.refused, self.floor, self.lanes) = (Some(key), None, None, 0);
            self.keys.clear();
            self.written.clear();
            self.runs.clear();
        }
    }

    #[inline(always)]
    fn has_room_for(&mut self, keys: usize, written: usize, runs: usize) -> bool {
        if self.refused.is_none()
            && let Err(refused) = make_room(&mut self.keys, keys)
                .and(make_room(&mut self.written, written))
                .and(make_room(&mut self.runs, runs))
        {
            *self = Self {
                least: self.least,
                refused: Some(refused),
                ..Self::new()
            };
        }
        self.refused.is_none()
    }

    #[inline(never)]
    fn write_out(&mut self, key: Ranked<K, END>, trail: &mut Trail, last: LastThree) {
        let is_next: bool = self.floor == Some(trail.floor)
            && self.least.is_some_and(|least| least <= key)
            && self.written.len() < self.written.capacity();
        if !is_next {
            return self.write_out_in_a_new_run(key, trail, last);
        }
        self.push(key.0, trail, last);
    }

    #[cold]
    #[inline(never)]
    fn write_out_in_a_new_run(&mut self, key: Ranked<K, END>, trail: &mut Trail, last: LastThree) {
        self.lower_to(key);
        if self.has_room_for(0, 1, 1) {
            self.runs.push(Run {
                rank: trail.rank(last),
                first: self.written.len(),
                members: Members::Written(0),
            });
            self.floor = Some(trail.floor);
            self.push(key.0, trail, last);
        }
    }

    #[inline(always)]
    fn push(&mut self, key: K, trail: &Trail, last: LastThree) {
        let (k, index) = (trail.order.tree.k, self.written.len());
        self.written.push((key, O::padded(&trail.elements, k)));
        end_with(&mut self.written[index].1.elements_mut()[..k], last);
    }
}

/// Each of `ties` has the same four elements from `start`, in rising order. It gets its ending in `bits`.
fn reorder_endings<K, O: Owned>(ties: &mut [(K, O)], bits: u32, start: usize) {
    let rising: [u8; 4] = *ties[0].1.elements_mut()[start..]
        .first_chunk()
        .expect("four");
    for ((_, tie), number) in ties.iter_mut().zip(items(bits.into())) {
        let [a, b, c, d] = ORDERS[number];
        let ending: [u8; 4] = [rising[a % 4], rising[b % 4], rising[c % 4], rising[d % 4]];
        tie.elements_mut()[start..][..4].copy_from_slice(&ending);
    }
}

impl<K: Copy + PartialOrd, O: Owned, const END: bool> BestKeys for Ties<K, O, END> {
    type Key = Ranked<K, END>;
    const HOLDS_ONE: bool = false;

    #[inline(always)]
    fn threshold(&self) -> Option<Self::Key> {
        self.least
    }

    #[inline(always)]
    fn admits(&self, key: &Self::Key, _: impl Fn() -> u64) -> bool {
        let passes = |least: Self::Key| *key < least || *key <= least && self.refused.is_none();
        self.least.is_none_or(passes) && is_ordered(key)
    }

    #[inline(always)]
    fn offer(&mut self, key: Self::Key, rank: impl Fn() -> u64) {
        self.lower_to(key);
        if self.admits(&key, &rank) && self.has_room_for(1, 0, 1) {
            let (rank, first, members) = (rank(), self.keys.len(), Members::Endings(1));
            self.runs.push(Run {
                rank,
                first,
                members,
            });
            self.keys.push(key.0);
        }
    }

    fn expects_many_of(&mut self, lanes: usize) -> bool {
        self.lanes += lanes;
        4 * self.runs.len() > self.lanes
    }

    fn prefers_recursion(&self, steps: u64) -> bool {
        (self.keys.len() + self.written.len()) as u64 * STEPS_FOR_EACH_TIE >= steps
    }

    /// No branch depends on a tie, since none could be predicted.
    #[inline(always)]
    fn offer_endings(&mut self, mut keys: [Self::Key; ENDINGS], rank: impl Fn() -> u64) {
        keys.iter().for_each(|&key| self.lower_to(key));
        let (Some(least), true) = (self.least, self.has_room_for(ENDINGS, 0, 1)) else {
            return;
        };
        let (mut members, mut count) = (0_u32, 0_usize);
        for number in 0..ENDINGS {
            let key: Self::Key = keys[number];
            let ties: bool = (key <= least) & is_ordered(&key);
            keys[count] = key;
            members |= u32::from(ties) << number;
            count += usize::from(ties);
        }
        if count > 0 {
            let first: usize = self.keys.len();
            self.runs.push(Run {
                rank: rank(),
                first,
                members: Members::Endings(members),
            });
            self.keys.extend(keys.iter().map(|key| key.0));
            self.keys.truncate(first + count);
        }
    }

    #[inline(always)]
    fn offer_in_order(&mut self, key: Self::Key, trail: &mut Trail, last: LastThree) {
        if self.admits(&key, || 0) {
            self.write_out(key, trail, last);
        }
    }

    fn join(mut self, other: Self) -> Self {
        other
            .least
            .into_iter()
            .for_each(|least| self.lower_to(least));
        if other.least.is_some_and(|least| self.admits(&least, || 0)) {
            self.refused = other.refused;
            if self.has_room_for(other.keys.len(), other.written.len(), other.runs.len()) {
                let moved = |run: Run| Run {
                    first: run.first
                        + match run.members {
                            Members::Endings(_) => self.keys.len(),
                            Members::Written(_) => self.written.len(),
                        },
                    ..run
                };
                self.floor = None;
                self.runs.extend(other.runs.into_iter().map(moved));
                self.keys.extend(other.keys);
                self.written.extend(other.written);
            }
        }
        self
    }
}
