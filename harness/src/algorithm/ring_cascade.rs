//! Yusheng Hu's Ring-Cascade, in its fast form: n permutations are overlapping windows of one
//! array, and a single swap makes the next n.

use std::ops::Range;

use super::length::Length;
use super::position_pro::{PositionPro, prefixes};
use super::scalar::{ROOM, Scalar};
use crate::sink::{Consume, Element};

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
                for turn in 0..n - 1 {
                    for start in 0..n {
                        sink.take(&ring[turn + start..][..n]);
                    }
                    (ring[n - 1 + turn], ring[n + turn]) = (ring[n + turn], E::from(n as u8 - 1));
                }
            },
        );
    }
}
