//! Heap's algorithm, in its usual iterative form.

use std::ops::Range;

use super::length::Length;
use super::scalar::{ROOM, Scalar, fixed_tails};
use crate::subject::sink::{Consume, Element};

pub struct Heap;

impl Scalar for Heap {
    type ToObserve = u8;
    type ToDigest = u32;
    type ToDerange = u8;

    #[inline(always)]
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        let (free, tails) = fixed_tails::<E>(n, ranks);
        for mut elements in tails {
            let mut counters: [usize; ROOM] = [0; _];
            let mut level: usize = 1;
            sink.take(&elements[..n]);
            while level < free.min(n) {
                let counter: usize = counters[level];
                if counter < level {
                    // Two arms, since a select would make every address wait for the counter's load.
                    if level % 2 == 1 {
                        elements.swap(counter % ROOM, level);
                        sink.take(&elements[..n]);
                    } else {
                        elements.swap(0, level);
                        sink.take(&elements[..n]);
                    }
                    counters[level] = counter + 1;
                    level = 1;
                } else {
                    counters[level] = 0;
                    level += 1;
                }
            }
        }
    }
}
