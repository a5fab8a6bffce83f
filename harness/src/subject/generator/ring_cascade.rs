//! Yusheng Hu's Ring-Cascade, in its fast form: n permutations are overlapping windows of one
//! array, and a single swap makes the next n.

use std::ops::Range;

use super::length::Length;
use super::position_pro::{PositionPro, prefixes};
use super::scalar::{ROOM, Scalar};
use crate::subject::sink::{Consume, Element};

pub struct RingCascade;

impl Scalar for RingCascade {
    type ToObserve = u8;
    type ToDigest = u8;
    type ToDerange = u8;

    #[inline(always)]
    fn generate<E: Element, C: Consume>(length: impl Length, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        if n < 2 {
            return PositionPro::generate::<E, C>(length, ranks, sink);
        }
        // The ring is base, n-2, n-1, base, n-2, base.
        let mut ring: [E; 2 * ROOM] = [E::from(n as u8 - 2); _];
        prefixes::<E>(
            n,
            n - 2,
            ranks,
            #[inline(always)]
            |base| {
                for start in [0, n, 2 * n - 1] {
                    ring[start..][..n - 2].copy_from_slice(&base[..n - 2]);
                }
                ring[n - 1] = E::from(n as u8 - 1);
                ring[2 * n - 2] = E::from(n as u8 - 2);
                // Written out, the turns share their windows' addresses, which are all that
                // `observe` costs. A sink that reads gains nothing from that much code.
                if const { C::READS } {
                    for turn in 0..n - 1 {
                        windows(length, &mut ring, turn, sink);
                    }
                } else {
                    length.for_each_index(
                        #[inline(always)]
                        |turn| {
                            if turn < n - 1 {
                                windows(length, &mut ring, turn, sink);
                            }
                        },
                    );
                }
            },
        );
    }
}

/// Hands over the n windows of one turn, and swaps for the next.
#[inline(always)]
fn windows<E: Element>(
    length: impl Length,
    ring: &mut [E; 2 * ROOM],
    turn: usize,
    sink: &mut impl Consume,
) {
    let n: usize = length.get();
    length.for_each_index(
        #[inline(always)]
        |start| sink.take(&ring[turn + start..][..n]),
    );
    let moved: E = ring[n + turn];
    E::store_pair(&mut ring[n - 1 + turn..][..2], moved, E::from(n as u8 - 1));
}
