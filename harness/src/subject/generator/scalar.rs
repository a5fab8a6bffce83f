//! What the scalar baselines share. Each gets a constant n and an inlined sink, as our kernels do.

use std::array::from_fn;
use std::ops::Range;

use super::length::{Length, Variable, with_constant};
use crate::case::algorithm::FREE_ELEMENTS;
use crate::case::factorial;
use crate::case::sink::Sink;
use crate::subject::sink::{Consume, Derangements, Digest, Element, Observe, Tally};

/// Above any n, and a power of two, so that a masked index needs no bounds check.
pub const ROOM: usize = 32;

pub trait Scalar {
    /// The element type that measured fastest under each sink. Bytes just stored stall a wide load,
    /// and wide elements take longer to read.
    type ToObserve: Element;
    type ToDigest: Element;
    type ToDerange: Element;

    /// An algorithm with its own order takes the parts of it that start within `ranks`, so chunks
    /// that tile all ranks still give each permutation once.
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C);
}

pub fn run<A: Scalar>(sink: Sink, n: usize, ranks: Range<u64>) -> Tally {
    with_constant!(n, |length| with_sink::<A>(sink, length, ranks))
}

pub fn run_with_variable_n<A: Scalar>(sink: Sink, n: usize, ranks: Range<u64>) -> Tally {
    with_sink::<A>(sink, Variable(n), ranks)
}

fn with_sink<A: Scalar>(sink: Sink, length: impl Length, ranks: Range<u64>) -> Tally {
    match sink {
        Sink::Derangements => consume::<A, A::ToDerange, Derangements>(length, ranks),
        _ if sink.is_digest() => consume::<A, A::ToDigest, Digest>(length, ranks),
        _ => consume::<A, A::ToObserve, Observe>(length, ranks),
    }
}

#[inline(never)]
fn consume<A: Scalar, E: Element, C: Consume>(length: impl Length, ranks: Range<u64>) -> Tally {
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
