//! Knuth's Algorithm P (TAOCP 7.2.1.2), plain and with the largest element's sweep split out. Both take
//! their steps by `Top::step`, so they differ in that alone.

use std::ops::Range;

use super::scalar::{self, ROOM, Scalar, packed, unit};
use crate::job::Job;
use crate::length::{Length, Untimed};
use crate::sink::{Consume, Element};
use crate::tally::Tally;

/// A permutation with `ROOM` unused slots before it, so that an index counted back from n needs no
/// bounds check.
type Elements<E> = [E; 2 * ROOM + 1];

/// A store that straddles two cache lines is slow.
#[repr(align(64))]
struct Aligned<E>(Elements<E>);

/// Knuth's c and o, counted from 0. The permutation is kept apart, so that observing it does not
/// force these into memory too.
struct Counters {
    inversions: [isize; ROOM],
    directions: [isize; ROOM],
}

impl Counters {
    /// The counters and the permutation at `rank`.
    #[inline(never)]
    fn at<E: Element>(n: usize, mut rank: u64) -> (Self, Elements<E>) {
        let (mut inversions, mut directions): ([isize; ROOM], [isize; ROOM]) = ([0; _], [1; _]);
        for j in (1..n).rev() {
            let steps: isize = (rank % (j as u64 + 1)) as isize;
            rank /= j as u64 + 1;
            (inversions[j], directions[j]) = if rank.is_multiple_of(2) {
                (steps, 1)
            } else {
                (j as isize - steps, -1)
            };
        }
        let mut elements: Elements<E> = [E::from(0); _];
        for j in 1..n {
            let mut carried: E = E::from(j as u8);
            for slot in &mut elements[ROOM + j - inversions[j] as usize..=ROOM + j] {
                carried = std::mem::replace(slot, carried);
            }
        }
        (
            Self {
                inversions,
                directions,
            },
            elements,
        )
    }

    /// Steps P3 to P7 on the `len` smallest elements, which start at position `offset`. Returns the
    /// left of the two positions that it exchanged.
    #[inline(always)]
    fn step<E>(&mut self, elements: &mut Elements<E>, len: usize, mut offset: usize) -> usize {
        for j in (1..len % ROOM).rev() {
            let (now, next) = (self.inversions[j], self.inversions[j] + self.directions[j]);
            if next.cast_unsigned() <= j {
                let index = |inversions: isize| ROOM + (j + offset - inversions as usize) % ROOM;
                self.inversions[j] = next;
                elements.swap(index(now), index(next));
                return index(now.max(next)) - ROOM;
            }
            rarely();
            offset += usize::from(next > 0);
            self.directions[j] = -self.directions[j];
        }
        // The order has ended, and nothing more is taken.
        0
    }
}

/// Moves a branch aside, so that the usual path has no jump.
#[cold]
#[inline(always)]
fn rarely() {}

/// The counters of the largest of the elements that Algorithm P moves. It takes most steps, so they are
/// kept in registers.
struct Top {
    /// Its position among those elements.
    at: usize,
    stride: isize,
}

impl Top {
    #[inline(always)]
    fn of(counters: &Counters, len: usize) -> Self {
        Self {
            at: len - 1 - counters.inversions[len - 1] as usize,
            stride: -counters.directions[len - 1],
        }
    }

    /// The element that it passes next.
    #[inline(always)]
    fn neighbour<E: Element>(&self, elements: &Elements<E>, offset: usize) -> E {
        elements[ROOM + offset + self.at.wrapping_add_signed(self.stride) % ROOM]
    }

    /// A step of the `len` smallest elements, as in `Counters::step`. `neighbour` may have been loaded early.
    #[inline(always)]
    fn step<E: Element>(
        &mut self,
        rest: &mut Counters,
        elements: &mut Elements<E>,
        [len, offset]: [usize; 2],
        neighbour: Option<E>,
    ) -> usize {
        let next: usize = self.at.wrapping_add_signed(self.stride);
        if next < len {
            let [from, to] = [self.at, next].map(|at| ROOM + offset + at % ROOM);
            (elements[from], elements[to]) =
                (neighbour.unwrap_or(elements[to]), E::from(len as u8 - 1));
            self.at = next;
            from.min(to) - ROOM
        } else {
            let left: usize = rest.step(elements, len - 1, offset + usize::from(self.stride < 0));
            self.stride = -self.stride;
            left
        }
    }
}

/// One store for both, since stores limit a sweep. But a sink that reads single elements gets them
/// sooner from a store each.
#[inline(always)]
fn store<E: Element, C: Consume>(pair: &mut [E], first: E, second: E) {
    if C::READS {
        (pair[0], pair[1]) = (first, second);
    } else {
        E::store_as_vector(pair, first, second);
    }
}

/// Where the sink reads a packed word, each exchange keeps `word` up to date.
#[inline(always)]
fn take<L: Length, E: Element, C: Consume>(sink: &mut C, permutation: &[E], word: u64) {
    match const { C::READS_PACKED && L::IS_TIMED } {
        true => sink.take_packed(permutation, word),
        false => sink.take(permutation),
    }
}

/// What exchanging `a` and `b`, at positions i and i + 1, XORs into a packed word.
#[inline(always)]
fn exchanged<E: Element>(i: usize, a: E, b: E) -> u64 {
    const UNITS: [u64; 16] = {
        let (mut both, mut i): ([u64; 16], usize) = ([0; _], 0);
        while i < 15 {
            both[i] = unit(i) | unit(i + 1);
            i += 1;
        }
        both
    };
    // Above n = 16 the word is never read, and may wrap.
    u64::from(a.into() ^ b.into()).wrapping_mul(UNITS[i % 16])
}

/// Plain Algorithm P, with n as a constant.
pub fn plain(job: &Job) -> Option<Tally> {
    scalar::constant_n::<Plain>(job)
}

/// The same with n as a variable.
pub fn plain_with_run_time_n(job: &Job) -> Option<Tally> {
    scalar::run_time_n::<Plain>(job)
}

pub(super) struct Plain;

impl Scalar for Plain {
    type ToObserve = u32;
    type ToRead = u32;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        if ranks.is_empty() {
            return;
        }
        let (mut counters, elements) = Counters::at::<E>(n, ranks.start);
        if n < 2 {
            return sink.take(&elements[ROOM..][..n]);
        }
        let (mut aligned, mut top) = (Aligned(elements), Top::of(&counters, n));
        let elements: &mut Elements<E> = &mut aligned.0;
        let mut word: u64 = packed(&elements[ROOM..][..n]);
        for _ in ranks {
            take::<L, E, C>(sink, &elements[ROOM..][..n], word);
            let i: usize = top.step(&mut counters, elements, [n, 0], None) % ROOM;
            word ^= exchanged(i, elements[ROOM + i], elements[ROOM + i + 1]);
        }
    }
}

/// With the sweep split out, and n as a constant.
pub fn optimised(job: &Job) -> Option<Tally> {
    scalar::constant_n::<Optimised>(job)
}

/// The same with n as a variable, as the paper has it.
pub fn optimised_with_run_time_n(job: &Job) -> Option<Tally> {
    scalar::run_time_n::<Optimised>(job)
}

pub(super) struct Optimised;

impl Scalar for Optimised {
    type ToObserve = u32;
    type ToRead = u32;
    const COPIES_CONSTANT_N: bool = true;
    const TWIN_READS: bool = true;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        // A period is a sweep to the left and one back. Plain steps take what is left over.
        let period: u64 = 2 * n.max(2) as u64;
        let start: u64 = ranks.start.next_multiple_of(period).min(ranks.end);
        let periods: u64 = (ranks.end - start) / period;
        for ragged in [ranks.start..start, start + periods * period..ranks.end] {
            if !ragged.is_empty() {
                *sink = plain_steps::<E, C>(n, ragged, std::mem::take(sink));
            }
        }
        if n < 3 || periods == 0 {
            return;
        }
        sweeps::<_, E, C>(length, start, periods, sink);
    }
}

/// One copy serves every n, since no timed job has ranks left over.
#[inline(never)]
fn plain_steps<E: Element, C: Consume>(n: usize, ranks: Range<u64>, mut sink: C) -> C {
    Plain::generate::<_, E, C>(Untimed(n), ranks, &mut sink);
    sink
}

#[inline(always)]
fn sweeps<L: Length, E: Element, C: Consume>(length: L, start: u64, periods: u64, sink: &mut C) {
    let n: usize = length.get();
    let (mut counters, elements) = Counters::at::<E>(n, start);
    let mut aligned: Aligned<E> = Aligned(elements);
    let elements: &mut Elements<E> = &mut aligned.0;
    let mut second: Top = Top::of(&counters, n - 1);
    let largest: E = E::from(n as u8 - 1);
    let mut word: u64 = packed(&elements[ROOM..][..n]);
    macro_rules! sweep {
        (leftward: $leftward:literal) => {
            // Loaded now, it need not wait for the sweep's stores. With a constant n of 8 that costs a
            // Zen 2 a tenth.
            let neighbour: Option<E> = (L::CONSTANT.is_none_or(|n| n > 8))
                .then_some(second.neighbour(elements, usize::from(!$leftward)));
            length.unrolled(
                #[inline(always)]
                |step| {
                    if step > 0 {
                        let i: usize = if $leftward { n - 1 - step } else { step - 1 };
                        let pair: &mut [E] = &mut elements[ROOM + i..][..2];
                        let passed: E = pair[usize::from(!$leftward)];
                        match $leftward {
                            true => store::<E, C>(pair, largest, passed),
                            false => store::<E, C>(pair, passed, largest),
                        }
                        word ^= exchanged(i, passed, largest);
                    }
                    take::<L, E, C>(sink, &elements[ROOM..][..n], word);
                },
            );
            let others: [usize; 2] = [n - 1, $leftward.into()];
            let i: usize = second.step(&mut counters, elements, others, neighbour) % ROOM;
            word ^= exchanged(i, elements[ROOM + i], elements[ROOM + i + 1]);
        };
    }
    for _ in 0..periods {
        sweep!(leftward: true);
        sweep!(leftward: false);
    }
}
