//! Cuts a range of ranks into chunks, which workers claim in rising order as they become free.
//!
//! A closure may cost a tenth of a cycle or a second, so no fixed chunk size suits all. Each worker
//! adapts its own until a chunk takes about `CHUNK_TIME`.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Long enough to hide claiming and decoding, short enough for cancelling to feel immediate.
const CHUNK_TIME: Duration = Duration::from_millis(2);

pub struct Schedule<'a> {
    next: AtomicU64,
    end: u64,
    stopped: AtomicBool,
    /// Where chunks may end, coarsest first. Each is a multiple of the next.
    grains: &'a [u64],
}

impl<'a> Schedule<'a> {
    pub fn new(grains: &'a [u64], ranks: Range<u64>) -> Self {
        Self {
            next: AtomicU64::new(ranks.start),
            end: ranks.end,
            stopped: AtomicBool::new(false),
            grains,
        }
    }

    pub fn unclaimed(&self) -> u64 {
        self.end - self.next.load(Relaxed)
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    /// The next chunk, of at most `wanted` ranks.
    pub fn claim(&self, wanted: u64, workers: usize) -> Option<Range<u64>> {
        let end_from = |start: u64| -> u64 {
            // Chunks shrink near the end, so that the workers finish together.
            let share: u64 = ((self.end - start) / workers as u64).max(wanted / 16);
            let len: u64 = wanted.min(share).max(1);
            if len >= self.end - start {
                return self.end;
            }
            let grain: u64 = self
                .grains
                .iter()
                .copied()
                .find(|&grain| grain <= len)
                .unwrap_or(1);
            (start + len) / grain * grain
        };
        let advance =
            |start: u64| (start < self.end && !self.is_stopped()).then(|| end_from(start));
        let start: u64 = self.next.fetch_update(Relaxed, Relaxed, advance).ok()?;
        Some(start..end_from(start))
    }
}

/// The chunk size to ask for next, after `done` ranks took `took`.
pub fn adapt(wanted: u64, done: u64, took: Duration) -> u64 {
    let ideal: u128 = u128::from(done) * CHUNK_TIME.as_nanos() / took.as_nanos().max(1);
    // Growth is capped, since a few cheap ranks say little about the next million.
    (ideal.min(u128::from(wanted) * 16).min(1 << 40) as u64).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_tile_any_range() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (fine, start) = (rng.u64(1..500), rng.u64(0..1 << 50));
            let grains = [fine * 100, fine];
            let end = start + rng.u64(0..1 << 22);
            let schedule = Schedule::new(&grains, start..end);
            let mut reached = start;
            while let Some(chunk) = schedule.claim(1 << rng.u32(0..22), rng.usize(1..40)) {
                assert!(chunk.start == reached && chunk.end > reached);
                reached = chunk.end;
            }
            assert_eq!(reached, end);
        }
    }

    #[test]
    fn equal_workers_get_equal_shares_cut_at_macro_periods() {
        for n in 11..=13 {
            let total: u64 = (1..=n).product();
            let grains = [256 * n * (n - 1) * (n - 2), 2 * n * (n - 1)];
            let schedule = Schedule::new(&grains, 0..total);
            let mut shares = [0; 12];
            while let Some(chunk) = schedule.claim(1 << 18, shares.len()) {
                assert_eq!(chunk.end % grains[1], 0);
                *shares.iter_mut().min().unwrap() += chunk.end - chunk.start;
            }
            let spread = shares.iter().max().unwrap() - shares.iter().min().unwrap();
            assert!(spread * 20 < total / 12, "n = {n}: {shares:?}");
        }
    }

    #[test]
    fn chunk_size_follows_the_cost_of_a_rank() {
        assert_eq!(adapt(100, 100, Duration::ZERO), 1600);
        assert_eq!(adapt(100, 100, CHUNK_TIME * 2), 50);
        assert_eq!(adapt(1, 1, Duration::from_secs(5)), 1);
    }
}
