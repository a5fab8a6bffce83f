//! Yusheng Hu's Ring-Cascade, in its fast form: n permutations are overlapping windows of one
//! array, the *ring*. A *shift* moves them all on by one, and a single swap makes them the next n.

use std::hint::black_box;
use std::ops::Range;

use sjt_core::MAX_N;

use super::position_pro::{PositionPro, prefixes};
use super::scalar::{self, ROOM, Scalar};
use crate::job::Job;
use crate::length::Length;
use crate::sink::{Consume, Element};
use crate::tally::Tally;

/// Base, n-2, n-1, base, n-2, base.
type Ring<E> = [E; 2 * ROOM];

/// With n as a constant.
pub fn constant_n(job: &Job) -> Option<Tally> {
    scalar::constant_n::<RingCascade>(job)
}

/// With n as a variable.
pub fn run_time_n(job: &Job) -> Option<Tally> {
    scalar::run_time_n::<RingCascade>(job)
}

pub(super) struct RingCascade;

impl Scalar for RingCascade {
    type ToObserve = u8;
    type ToRead = u8;
    const TWIN_READS: bool = true;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        if n < 3 {
            return PositionPro::generate::<_, E, C>(length, ranks, sink);
        }
        let mut ring: Ring<E> = [E::from(n as u8 - 2); _];
        let mut spare: Ring<E> = ring;
        // Told that the ring is on the stack, the compiler spends two instructions on each window's address.
        let ring: &mut Ring<E> = match const { L::CONSTANT.is_none() && !C::READS } {
            true => black_box(&mut ring),
            false => &mut ring,
        };
        prefixes::<E>(
            n,
            n - 3,
            ranks,
            #[inline(always)]
            |shorter| {
                for digit in 0..n - 2 {
                    fill(length, ring, shorter, digit);
                    if const { C::READS } {
                        fill(length, &mut spare, shorter, digit);
                        shifts_on_two_rings(length, [ring, &mut spare], sink);
                    } else {
                        shifts_written_out(length, ring, sink);
                    }
                }
            },
        );
    }
}

/// The base is `shorter` with n - 3 inserted at `digit`. Each copy gets that insertion, since a wide load
/// of a base that was just changed would stall. A run-time n copies the longest `shorter` there is, since
/// three calls of `memcpy` cost more.
#[inline(always)]
fn fill<L: Length, E: Element>(length: L, ring: &mut Ring<E>, shorter: &[E], digit: usize) {
    let (n, len) = (length.get(), L::CONSTANT.unwrap_or(MAX_N - 1) - 2);
    let displaced: E = shorter[digit];
    for start in [0, n, 2 * n - 1] {
        ring[start..][..len].copy_from_slice(&shorter[..len]);
        ring[start + n - 3] = displaced;
        ring[start + digit] = E::from(n as u8 - 3);
    }
    if const { L::CONSTANT.is_none() } {
        ring[n - 2] = E::from(n as u8 - 2);
    }
    ring[n - 1] = E::from(n as u8 - 1);
    ring[2 * n - 2] = E::from(n as u8 - 2);
}

/// Written out, the shifts share their windows' addresses, which are all that `observe` costs.
#[inline(always)]
fn shifts_written_out<E: Element>(
    length: impl Length,
    ring: &mut Ring<E>,
    sink: &mut impl Consume,
) {
    let n: usize = length.get();
    length.for_each_index(
        #[inline(always)]
        |shift| {
            if shift < n - 1 {
                windows(length, ring, shift, sink);
                swap(n, ring, shift, ring[n + shift]);
            }
        },
    );
}

/// A load across a swap that was just stored stalls. So even shifts read one ring and odd shifts the
/// other, and each swap has a whole shift to reach the cache.
#[inline(always)]
fn shifts_on_two_rings<E: Element>(
    length: impl Length,
    [even, odd]: [&mut Ring<E>; 2],
    sink: &mut impl Consume,
) {
    let n: usize = length.get();
    swap(n, odd, 0, even[0]);
    for pair in 0..(n - 1) / 2 {
        let shift: usize = 2 * pair;
        windows(length, even, shift, sink);
        swap(n, even, shift, even[shift]);
        swap(n, even, shift + 1, even[shift + 1]);
        windows(length, odd, shift + 1, sink);
        swap(n, odd, shift + 1, even[shift + 1]);
        swap(n, odd, shift + 2, even[shift + 2]);
    }
    if n.is_multiple_of(2) {
        windows(length, even, n - 2, sink);
    }
}

#[inline(always)]
fn windows<L: Length, E: Element>(
    length: L,
    ring: &Ring<E>,
    shift: usize,
    sink: &mut impl Consume,
) {
    length.unrolled(
        #[inline(always)]
        |start| match L::CONSTANT {
            Some(n) => sink.take(&ring[shift + start..][..n]),
            None => sink.take_leading(&ring[shift + start..], length.get()),
        },
    );
}

/// Ends a shift: n - 1 goes one position on, past `moved`. No window sees a swap after the last shift.
#[inline(always)]
fn swap<E: Element>(n: usize, ring: &mut Ring<E>, shift: usize, moved: E) {
    E::store_pair(&mut ring[n - 1 + shift..][..2], moved, E::from(n as u8 - 1));
}
