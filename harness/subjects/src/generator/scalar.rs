//! What the scalar baselines share. Each gets a constant n and an inlined sink, as our kernels do.

use std::array::from_fn;
use std::ops::Range;

use crate::isa::pad;
use crate::job::Job;
use crate::length::{Constant, Length, Untimed, Variable, with_constant};
use crate::place::with_place;
use crate::sink::{Consume, Derangements, Digest, Element, Observe, Sink};
use crate::tally::Tally;

/// An algorithm that only permutes a whole array is cut into parts, in which so many leading
/// elements vary.
pub const FREE_ELEMENTS: usize = 8;

/// Above any n, and a power of two, so that a masked index needs no bounds check.
pub const ROOM: usize = 32;

pub trait Scalar {
    /// The element type that measured fastest, unread and read. Bytes that were just stored stall a wide
    /// load, and wide elements take longer to read.
    type ToObserve: Element;
    type ToRead: Element;

    /// Whether the algorithm has a copy for each place with a constant n. Copies are slow to build, so
    /// they are for the figures that a verdict or a gain rests on.
    const COPIES_CONSTANT_N: bool = false;
    /// Whether a sweep times `digest` with a run-time n, which then has such copies as `observe` has.
    const TWIN_READS: bool = false;

    /// An algorithm with its own order takes the parts of it that start within `ranks`, so chunks
    /// that tile all ranks still give each permutation once.
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C);
}

pub fn constant_n<A: Scalar>(job: &Job) -> Option<Tally> {
    let n: usize = job.set.n();
    with_constant!(n, |N| with_sink::<A, _>(job, Constant::<N>), else with_sink::<A, _>(job, Untimed(n)))
}

pub fn run_time_n<A: Scalar>(job: &Job) -> Option<Tally> {
    match job.set.n() {
        n @ 6..=16 => with_sink::<A, _>(job, Variable(n)),
        n => with_sink::<A, _>(job, Untimed(n)),
    }
}

fn with_sink<A: Scalar, L: Length>(job: &Job, length: L) -> Option<Tally> {
    job.repeat(&|| {
        let (place, ranks) = (job.place, job.set.ranks());
        match job.sink {
            Sink::Derangements => consume::<A, A::ToRead, Derangements, L, 0>(length, ranks),
            Sink::Digest => at_place::<A, A::ToRead, Digest, L>(length, place, ranks),
            _ => at_place::<A, A::ToObserve, Observe, L>(length, place, ranks),
        }
    })
}

#[inline(always)]
fn at_place<A: Scalar, E: Element, C: Consume, L: Length>(
    length: L,
    place: usize,
    ranks: Range<u64>,
) -> Tally {
    if const {
        match L::CONSTANT {
            Some(_) => A::COPIES_CONSTANT_N,
            None => L::IS_TIMED && (A::TWIN_READS || !C::READS),
        }
    } {
        with_place!(place, |PLACE| consume::<A, E, C, L, PLACE>(length, ranks))
    } else {
        consume::<A, E, C, L, 0>(length, ranks)
    }
}

#[inline(never)]
fn consume<A: Scalar, E: Element, C: Consume, L: Length, const PLACE: usize>(
    length: L,
    ranks: Range<u64>,
) -> Tally {
    pad::<PLACE>();
    let mut sink: C = C::default();
    A::generate::<_, E, C>(length, ranks, &mut sink);
    sink.tally()
}

#[inline]
pub fn factorial(n: usize) -> u64 {
    sjt_core::factorial(n).expect("n was checked")
}

/// Up to 16 elements as one word, for `Consume::take_packed`.
#[inline(always)]
pub fn packed<E: Element>(elements: &[E]) -> u64 {
    E::word(elements, 0) ^ E::word(elements, 1) << 4
}

/// The lowest bit of position i in that word.
#[inline(always)]
pub const fn unit(i: usize) -> u64 {
    1 << (i % 8 * 8 + i / 8 % 2 * 4)
}

/// The parts of `size` ranks each that start within `ranks`.
pub fn parts(ranks: &Range<u64>, size: u64) -> Range<u64> {
    ranks.start.div_ceil(size)..ranks.end.div_ceil(size)
}

/// Splits a job for an algorithm that only permutes a whole array: each part fixes another tail,
/// and leaves this many leading elements to permute. All ranks at once are one part.
pub fn fixed_tails<E: Element>(
    n: usize,
    ranks: Range<u64>,
) -> (usize, impl Iterator<Item = [E; ROOM]>) {
    let free: usize = if ranks == (0..factorial(n)) {
        n
    } else {
        n.min(FREE_ELEMENTS)
    };
    let arrangements = parts(&ranks, factorial(free)).map(move |mut part| {
        let mut elements: [E; ROOM] = from_fn(|i| E::from(i as u8));
        for position in (free..n).rev() {
            elements.swap(position, (part % (position as u64 + 1)) as usize);
            part /= position as u64 + 1;
        }
        elements
    });
    (free, arrangements)
}
