//! What the scalar baselines share. Each gets a constant n and an inlined sink, as our kernels do.

use std::array::from_fn;
use std::ops::Range;

use super::length::{Length, Variable, with_constant};
use super::place::with_place;
use crate::case::algorithm::FREE_ELEMENTS;
use crate::case::sink::Sink;
use crate::case::{Case, factorial};
use crate::subject::isa::pad;
use crate::subject::sink::{Consume, Derangements, Digest, Element, Observe, Tally};

/// Above any n, and a power of two, so that a masked index needs no bounds check.
pub const ROOM: usize = 32;

pub trait Scalar {
    /// The element type that measured fastest under each sink. Bytes just stored stall a wide load,
    /// and wide elements take longer to read.
    type ToObserve: Element;
    type ToDigest: Element;
    type ToDerange: Element;

    /// Whether it has a copy for each place, under `observe` and under `digest`. Copies take long to
    /// build, so they are for the figures that a verdict or a gain rests on.
    const COPIED: [bool; 2] = [true, false];

    /// An algorithm with its own order takes the parts of it that start within `ranks`, so chunks
    /// that tile all ranks still give each permutation once.
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C);
}

pub fn run<A: Scalar>(case: Case, place: usize, ranks: Range<u64>) -> Tally {
    with_constant!(case.n, |length| with_sink::<A>(
        case.sink, length, place, ranks
    ))
}

pub fn run_with_variable_n<A: Scalar>(case: Case, place: usize, ranks: Range<u64>) -> Tally {
    with_sink::<A>(case.sink, Variable(case.n), place, ranks)
}

fn with_sink<A: Scalar>(sink: Sink, length: impl Length, place: usize, ranks: Range<u64>) -> Tally {
    match sink {
        Sink::Derangements => consume::<A, A::ToDerange, Derangements, 0>(length, ranks),
        _ if sink.is_digest() => placed::<A, A::ToDigest, Digest>(length, place, ranks),
        _ => placed::<A, A::ToObserve, Observe>(length, place, ranks),
    }
}

fn placed<A: Scalar, E: Element, C: Consume>(
    length: impl Length,
    place: usize,
    ranks: Range<u64>,
) -> Tally {
    if const { A::COPIED[C::READS as usize] } {
        with_place!(place, |PLACE| consume::<A, E, C, PLACE>(length, ranks))
    } else {
        consume::<A, E, C, 0>(length, ranks)
    }
}

#[inline(never)]
fn consume<A: Scalar, E: Element, C: Consume, const PLACE: usize>(
    length: impl Length,
    ranks: Range<u64>,
) -> Tally {
    pad::<PLACE>();
    let mut sink: C = C::default();
    A::generate::<E, C>(length, ranks, &mut sink);
    sink.tally()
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
