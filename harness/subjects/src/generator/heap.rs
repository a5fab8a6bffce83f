//! Heap's algorithm, in its iterative form.

use std::ops::Range;

use super::scalar::{self, ROOM, Scalar, fixed_tails, packed, unit};
use crate::job::Job;
use crate::length::Length;
use crate::sink::{Consume, Element};
use crate::tally::Tally;

/// With n as a constant.
pub fn constant_n(job: &Job) -> Option<Tally> {
    scalar::constant_n::<Heap>(job)
}

/// With n as a variable.
pub fn run_time_n(job: &Job) -> Option<Tally> {
    scalar::run_time_n::<Heap>(job)
}

pub(super) struct Heap;

impl Scalar for Heap {
    type ToObserve = u8;
    type ToRead = u32;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        let (free, tails) = fixed_tails::<E>(n, ranks);
        for mut elements in tails {
            let mut counters: [usize; ROOM] = [0; _];
            let mut word: u64 = packed(&elements[..n]);
            macro_rules! exchange {
                ($i:expr, $j:expr) => {{
                    elements.swap($i, $j);
                    if C::READS_PACKED && n <= 16 {
                        let changed: u32 = elements[$i].into() ^ elements[$j].into();
                        word ^= u64::from(changed) * (unit($i) | unit($j));
                        sink.take_packed(&elements[..n], word);
                    } else {
                        sink.take(&elements[..n]);
                    }
                }};
            }
            sink.take(&elements[..n]);
            if free < 2 {
                continue;
            }
            // Every second step is this one. As in Algorithm P, the commonest has no counter in memory.
            exchange!(0, 1);
            let mut level: usize = 2;
            while level < free.min(n) {
                let counter: usize = counters[level];
                if counter < level {
                    // Two arms, since a select would make every address wait for the counter's load.
                    if level % 2 == 1 {
                        exchange!(counter % ROOM, level);
                    } else {
                        exchange!(0, level);
                    }
                    exchange!(0, 1);
                    counters[level] = counter + 1;
                    level = 2;
                } else {
                    counters[level] = 0;
                    level += 1;
                }
            }
        }
    }
}
