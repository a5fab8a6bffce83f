//! Knuth's Algorithm P (TAOCP 7.2.1.2), plain and with the largest element's sweep split out.

use std::ops::Range;

use super::length::Length;
use super::scalar::{ROOM, Scalar};
use crate::subject::sink::{Consume, Element};

/// Knuth's c and o, counted from 0. The permutation is kept apart, so that observing it does not
/// force these into memory too.
struct Counters {
    inversions: [isize; ROOM],
    directions: [isize; ROOM],
}

impl Counters {
    /// The counters and the permutation at `rank`.
    fn at<E: Element>(n: usize, mut rank: u64) -> (Self, [E; ROOM]) {
        let mut counters: Self = Self {
            inversions: [0; _],
            directions: [1; _],
        };
        for j in (1..n).rev() {
            let steps: isize = (rank % (j as u64 + 1)) as isize;
            rank /= j as u64 + 1;
            (counters.inversions[j], counters.directions[j]) = if rank.is_multiple_of(2) {
                (steps, 1)
            } else {
                (j as isize - steps, -1)
            };
        }
        let mut elements: [E; ROOM] = std::array::from_fn(|i| E::from(i as u8));
        for j in 1..n {
            elements[j - counters.inversions[j] as usize..=j].rotate_right(1);
        }
        (counters, elements)
    }

    /// Steps P3 to P7 on the `len` smallest elements, which start at position `offset`.
    #[inline(always)]
    fn step<E>(&mut self, elements: &mut [E; ROOM], len: usize, mut offset: usize) {
        for j in (1..len).rev() {
            let (now, next) = (self.inversions[j], self.inversions[j] + self.directions[j]);
            if (0..=j as isize).contains(&next) {
                elements.swap(
                    (j + offset - now as usize) % ROOM,
                    (j + offset - next as usize) % ROOM,
                );
                self.inversions[j] = next;
                return;
            }
            offset += usize::from(next > 0);
            self.directions[j] = -self.directions[j];
        }
    }
}

pub struct Plain;

impl Scalar for Plain {
    type ToObserve = u8;
    type ToDigest = u8;
    type ToDerange = u8;

    #[inline(always)]
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        if ranks.is_empty() {
            return;
        }
        let (mut counters, mut elements) = Counters::at::<E>(n, ranks.start);
        for _ in ranks {
            sink.take(&elements[..n]);
            counters.step(&mut elements, n, 0);
        }
    }
}

#[inline(always)]
fn take<L: Length, E: Element>(length: L, elements: &[E; ROOM], sink: &mut impl Consume) {
    match L::CONSTANT {
        Some(n) => sink.take(&elements[..n]),
        None => sink.take_leading(elements, length.get()),
    }
}

pub struct Optimised;

impl Scalar for Optimised {
    type ToObserve = u8;
    type ToDigest = u32;
    type ToDerange = u32;

    #[inline(always)]
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        // A period is a sweep to the left and one back. Plain steps take what is left over.
        let period: u64 = 2 * n.max(2) as u64;
        let start: u64 = ranks.start.next_multiple_of(period).min(ranks.end);
        let periods: u64 = (ranks.end - start) / period;
        for ragged in [ranks.start..start, start + periods * period..ranks.end] {
            Plain::generate::<E, C>(length, ragged, sink);
        }
        if n < 3 || periods == 0 {
            return;
        }
        let (mut counters, mut elements) = Counters::at::<E>(n, start);
        let largest: E = E::from(n as u8 - 1);
        for _ in 0..periods {
            length.for_each_index(
                #[inline(always)]
                |step| {
                    if step > 0 {
                        let i: usize = n - step;
                        let moved: E = elements[i - 1];
                        E::store_pair(&mut elements[i - 1..=i], largest, moved);
                    }
                    take(length, &elements, sink);
                },
            );
            counters.step(&mut elements, n - 1, 1);
            length.for_each_index(
                #[inline(always)]
                |i| {
                    if i > 0 {
                        let moved: E = elements[i];
                        E::store_pair(&mut elements[i - 1..=i], moved, largest);
                    }
                    take(length, &elements, sink);
                },
            );
            counters.step(&mut elements, n - 1, 0);
        }
    }
}
