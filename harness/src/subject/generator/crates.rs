//! The crates that Rust users pick today.

use std::ops::Range;

use super::length::Length;
use super::scalar::{Scalar, fixed_tails};
use crate::subject::sink::{Consume, Element};

pub struct Permutohedron;

impl Scalar for Permutohedron {
    type ToObserve = u32;
    type ToDigest = u32;
    type ToDerange = u32;

    #[inline(always)]
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        let (free, tails) = fixed_tails::<E>(n, ranks);
        for elements in tails {
            let mut whole = Whole { elements, free };
            // Of the crate's two drivers, each sink gets the one that measured faster.
            if free == n && (C::READS || n > permutohedron::MAXHEAP) {
                permutohedron::heap_recursive(whole.as_mut(), |p: &mut [E]| {
                    sink.take(&p[..length.get()])
                });
            } else {
                let mut heap = permutohedron::Heap::new(&mut whole);
                while let Some(whole) = heap.next_permutation() {
                    sink.take(&whole.elements[..n]);
                }
            }
        }
    }
}

/// Lets the crate permute the leading elements while the sink sees all.
struct Whole<E> {
    elements: [E; super::scalar::ROOM],
    free: usize,
}

impl<E> AsMut<[E]> for Whole<E> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [E] {
        &mut self.elements[..self.free]
    }
}

pub struct Itertools;

impl Scalar for Itertools {
    type ToObserve = u8;
    type ToDigest = u8;
    type ToDerange = u8;

    #[inline(always)]
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        let (free, tails) = fixed_tails::<E>(n, ranks);
        for mut elements in tails {
            let items: Vec<E> = elements[..free].to_vec();
            for permutation in itertools::Itertools::permutations(items.into_iter(), free) {
                if free == n {
                    sink.take(&permutation[..n]);
                } else {
                    elements[..free].copy_from_slice(&permutation);
                    sink.take(&elements[..n]);
                }
            }
        }
    }
}
