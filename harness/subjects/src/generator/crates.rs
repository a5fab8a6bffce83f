//! The crates that Rust users pick today.

use std::ops::Range;

use permutohedron::control::Control;

use super::scalar::{self, FREE_ELEMENTS, ROOM, Scalar, factorial, fixed_tails};
use crate::job::Job;
use crate::length::{Constant, Length};
use crate::sink::{Consume, Element};
use crate::tally::Tally;

/// The permutohedron crate's Heap.
pub fn permutohedron(job: &Job) -> Option<Tally> {
    scalar::constant_n::<Permutohedron>(job)
}

struct Permutohedron;

impl Scalar for Permutohedron {
    type ToObserve = u32;
    type ToRead = u32;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        let (free, tails) = fixed_tails::<E>(n, ranks);
        // The crate is much faster where it knows how many elements it permutes. Of its two
        // drivers, each sink gets the one that measured faster.
        for mut elements in tails {
            match (C::READS || n > permutohedron::MAXHEAP, free == n) {
                (false, true) => stepped(Leading(elements, length), length, sink),
                (false, false) => {
                    stepped(Leading(elements, Constant::<FREE_ELEMENTS>), length, sink)
                }
                (true, true) => {
                    permutohedron::heap_recursive(&mut elements[..n], |p: &mut [E]| {
                        sink.take(&p[..length.get()])
                    })
                }
                // Heap's order begins with every order of the leading elements.
                (true, false) => {
                    let mut left: u64 = factorial(free);
                    permutohedron::heap_recursive(&mut elements[..n], |p: &mut [E]| {
                        sink.take(&p[..length.get()]);
                        left -= 1;
                        if left == 0 {
                            Control::Break(())
                        } else {
                            Control::Continue
                        }
                    });
                }
            }
        }
    }
}

#[inline(always)]
fn stepped<E: Element>(
    mut leading: Leading<E, impl Length>,
    length: impl Length,
    sink: &mut impl Consume,
) {
    let mut heap = permutohedron::Heap::new(&mut leading);
    while let Some(Leading(elements, _)) = heap.next_permutation() {
        sink.take(&elements[..length.get()]);
    }
}

/// Lets the crate permute the leading elements while the sink sees all.
struct Leading<E, L>([E; ROOM], L);

impl<E, L: Length> AsMut<[E]> for Leading<E, L> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [E] {
        &mut self.0[..self.1.get()]
    }
}

/// The itertools crate's `permutations`.
pub fn itertools(job: &Job) -> Option<Tally> {
    scalar::constant_n::<Itertools>(job)
}

struct Itertools;

impl Scalar for Itertools {
    type ToObserve = u8;
    type ToRead = u8;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        let (free, tails) = fixed_tails::<E>(n, ranks);
        for elements in tails {
            // Its order begins with every order of the trailing elements, so the part is reversed.
            let all = itertools::Itertools::permutations(elements[..n].iter().rev().copied(), n);
            for permutation in all.take(usize::try_from(factorial(free)).unwrap_or(usize::MAX)) {
                sink.take(&permutation[..n]);
            }
        }
    }
}
