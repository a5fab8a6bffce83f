//! Which loads would stall, by a model of a core's queue of stores. It is no hardware count.
//!
//! A load takes its bytes from the latest store that it overlaps, if that holds them all. Otherwise
//! it is *blocked*, and waits until the store has reached the cache.

use std::collections::VecDeque;
use std::ops::Range;

/// A store is recent while it could be in flight on the paper's core, a Skylake in design.
const STORES: usize = 56;
const INSTRUCTIONS: u64 = 224;

/// The recent stores, each with the number of its instruction.
#[derive(Default)]
pub struct StoreQueue(VecDeque<(u64, Range<u64>)>);

impl StoreQueue {
    /// Notes that instruction number `now` stores `bytes`.
    pub fn store(&mut self, now: u64, bytes: Range<u64>) {
        self.0.truncate(STORES - 1);
        self.0.push_front((now, bytes));
    }

    /// Whether a load of `bytes` by instruction number `now` is blocked.
    pub fn blocks(&self, now: u64, bytes: &Range<u64>) -> bool {
        let recent = self
            .0
            .iter()
            .take_while(|store| now - store.0 <= INSTRUCTIONS);
        recent
            .map(|store| &store.1)
            .find(|stored| stored.start.max(bytes.start) < stored.end.min(bytes.end))
            .is_some_and(|stored| bytes.start < stored.start || stored.end < bytes.end)
    }
}

#[test]
fn only_a_recent_store_that_holds_part_of_a_load_blocks_it() {
    let mut queue = StoreQueue::default();
    queue.store(1, 0..16);
    assert!(!queue.blocks(2, &(4..8)) && !queue.blocks(2, &(16..24)));
    assert!(queue.blocks(2, &(12..20)));
    queue.store(2, 5..6);
    assert!(queue.blocks(3, &(4..8)) && !queue.blocks(3, &(5..6)));
    assert!(!queue.blocks(3 + INSTRUCTIONS, &(4..8)));
    (0..STORES).for_each(|_| queue.store(3, 99..100));
    assert!(!queue.blocks(3, &(4..8)));
}
