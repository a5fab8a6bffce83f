//! How a worker learns, from inside its hot loop, that it should hand back the rest of its chunk.

use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Instant;

/// Reading the clock takes as long as dozens of cheap ranks.
const POLLS_FOR_EACH_READING: u32 = 8;

pub struct Interrupt<'a> {
    bell: &'a AtomicU32,
    seen: u32,
    deadline: Option<Instant>,
    polls: Cell<u32>,
}

impl<'a> Interrupt<'a> {
    /// Due once `bell` differs from `seen`.
    pub fn by_bell(bell: &'a AtomicU32, seen: u32) -> Self {
        Self {
            bell,
            seen,
            deadline: None,
            polls: Cell::new(0),
        }
    }

    /// Due soon after `deadline`, for a thread that has nobody to ring for it.
    pub fn by_clock(deadline: Instant) -> Self {
        static ALWAYS_RUNG: AtomicU32 = AtomicU32::new(1);
        Self {
            deadline: Some(deadline),
            ..Self::by_bell(&ALWAYS_RUNG, 0)
        }
    }

    /// The test for a hot loop: one load, and a branch that is not taken.
    #[inline(always)]
    pub fn poll(&self) -> impl Fn() -> bool + Copy {
        let (bell, seen) = (self.bell, self.seen);
        #[inline(always)]
        move || bell.load(Relaxed) != seen && self.confirm()
    }

    #[cold]
    #[inline(never)]
    fn confirm(&self) -> bool {
        self.deadline.is_none_or(|deadline| {
            self.polls.set(self.polls.get().wrapping_add(1));
            self.polls.get().is_multiple_of(POLLS_FOR_EACH_READING) && Instant::now() > deadline
        })
    }
}
