//! Who runs which ranks. It is plain data with no clock and no thread, so it can be simulated.
//!
//! A rank may cost a tenth of a cycle or a second, so each worker adapts its chunks to take about
//! `CHUNK_TIME`. Cheap ranks may be followed by dear ones, so every `TICK` the workers are
//! interrupted, and hand back what they have not reached. Any worker may then claim that.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

/// Long enough to hide claiming and decoding.
pub const CHUNK_TIME: Duration = Duration::from_millis(2);

/// Short enough for cancelling to feel immediate, and long enough to cost a worker next to nothing.
pub const TICK: Duration = Duration::from_millis(4);

#[derive(Debug, PartialEq, Eq)]
pub enum Claim {
    /// The worker must `hand_back` it.
    Chunk(Range<u64>),
    /// Nothing is open, but another worker may yet hand something back.
    Wait,
    Done,
}

pub struct Schedule<'a> {
    /// The end of each open range, by its start. No two touch.
    open: BTreeMap<u64, u64>,
    unclaimed: u64,
    /// Chunks that are claimed and not settled.
    held: usize,
    /// No rank from here on is wanted.
    limit: u64,
    /// Where chunks had best end, coarsest first.
    grains: &'a [u64],
}

impl<'a> Schedule<'a> {
    pub fn new(grains: &'a [u64], ranks: Range<u64>) -> Self {
        let mut schedule = Self {
            open: BTreeMap::new(),
            unclaimed: 0,
            held: 0,
            limit: ranks.end,
            grains,
        };
        schedule.reopen(ranks);
        schedule
    }

    pub fn unclaimed(&self) -> u64 {
        self.unclaimed
    }

    pub fn is_done(&self) -> bool {
        self.unclaimed == 0 && self.held == 0
    }

    /// The lowest open ranks, at most `wanted` of them.
    pub fn claim(&mut self, wanted: u64, workers: usize) -> Claim {
        let Some((start, last)) = self.open.pop_first() else {
            return if self.held == 0 {
                Claim::Done
            } else {
                Claim::Wait
            };
        };
        // Chunks shrink near the end, so that the workers finish together.
        let share: u64 = (self.unclaimed / workers as u64).max(wanted / 4096);
        let len: u64 = wanted.min(share).max(1);
        let end: u64 = if len < last - start {
            let grain: u64 = self
                .grains
                .iter()
                .copied()
                .find(|&grain| grain <= len)
                .unwrap_or(1);
            let end: u64 = (start + len) / grain * grain;
            self.open.insert(end, last);
            end
        } else {
            last
        };
        self.unclaimed -= end - start;
        self.held += 1;
        Claim::Chunk(start..end)
    }

    /// Ends a claim. `rest` is the part of its chunk that was not reached.
    pub fn hand_back(&mut self, rest: Range<u64>) {
        self.held -= 1;
        self.reopen(rest);
    }

    fn reopen(&mut self, Range { mut start, end }: Range<u64>) {
        let end: u64 = end.min(self.limit);
        if start >= end {
            return;
        }
        self.unclaimed += end - start;
        if let Some((&before, &touching)) = self.open.range(..start).next_back()
            && touching == start
        {
            start = before;
        }
        let end: u64 = self.open.remove(&end).unwrap_or(end);
        self.open.insert(start, end);
    }

    /// Drops every rank from `limit` on, which must be the start of a chunk that was claimed.
    pub fn cut_off(&mut self, limit: u64) {
        self.limit = self.limit.min(limit);
        let dropped: BTreeMap<u64, u64> = self.open.split_off(&limit);
        self.unclaimed -= dropped.iter().map(|(start, end)| end - start).sum::<u64>();
    }
}

/// The chunk size to ask for next, after `done` ranks took `took`, for a chunk to take `aim`.
pub fn adapt(wanted: u64, done: u64, took: Duration, aim: Duration) -> u64 {
    let ideal: u128 = u128::from(done) * aim.as_nanos() / took.as_nanos().max(1);
    // Growth is capped, since a few cheap ranks say little about the next million.
    (ideal.min(u128::from(wanted) * 16).min(u64::MAX.into()) as u64).max(1)
}
