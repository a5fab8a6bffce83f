//! Yusheng Hu's Position-Pro. For digits with `c[j] <= j`, last digit fastest: for each j, set
//! `p[j] = p[c[j]]` and then `p[c[j]] = j`.

use std::ops::Range;

use super::scalar::{self, ROOM, Scalar, factorial, parts};
use crate::job::Job;
use crate::length::Length;
use crate::sink::{Consume, Element};
use crate::tally::Tally;

/// A job for either of Hu's algorithms is cut into parts, in which so many of the last digits vary.
pub const FREE_DIGITS: usize = 5;

/// Puts j at position `digit` of a permutation of `0..j`, and returns the element that moved to the end.
#[inline(always)]
fn insert<E: Element>(p: &mut [E], j: usize, digit: usize) -> E {
    let displaced: E = p[digit];
    p[j] = displaced;
    p[digit] = E::from(j as u8);
    displaced
}

/// Calls `visit` with the permutation of `0..depth` for each value of the first `depth` digits,
/// depth first. `visit` must leave the permutation as it was.
#[inline(always)]
pub(super) fn prefixes<E: Element>(
    n: usize,
    depth: usize,
    ranks: Range<u64>,
    mut visit: impl FnMut(&mut [E; ROOM]),
) {
    let fixed: usize = n.saturating_sub(FREE_DIGITS);
    for mut part in parts(&ranks, factorial(n) / factorial(fixed)) {
        let mut digits: [usize; ROOM] = [0; _];
        for j in (0..fixed).rev() {
            digits[j] = (part % (j as u64 + 1)) as usize;
            part /= j as u64 + 1;
        }
        let mut p: [E; ROOM] = [E::from(0); _];
        let mut level: usize = 0;
        'part: loop {
            for j in level..depth {
                insert(&mut p, j, digits[j % ROOM] % ROOM);
            }
            level = depth;
            visit(&mut p);
            loop {
                if level == fixed {
                    break 'part;
                }
                level = (level - 1) % ROOM;
                p[digits[level] % ROOM] = p[level];
                if digits[level] < level {
                    digits[level] += 1;
                    break;
                }
                digits[level] = 0;
            }
        }
    }
}

/// With n as a constant.
pub fn constant_n(job: &Job) -> Option<Tally> {
    scalar::constant_n::<PositionPro>(job)
}

pub(super) struct PositionPro;

impl Scalar for PositionPro {
    type ToObserve = u32;
    type ToRead = u32;

    #[inline(always)]
    fn generate<L: Length, E: Element, C: Consume>(length: L, ranks: Range<u64>, sink: &mut C) {
        let n: usize = length.get();
        if n < 2 {
            return ranks.for_each(|_| sink.take(&[E::from(0)][..n]));
        }
        prefixes::<E>(
            n,
            n - 2,
            ranks,
            #[inline(always)]
            |p| {
                // The last two digits change most often, so they are kept out of `prefixes`.
                for digit in 0..n - 1 {
                    insert(p, n - 2, digit);
                    length.for_each_index(
                        #[inline(always)]
                        |digit| {
                            let displaced: E = insert(p, n - 1, digit);
                            sink.take(&p[..n]);
                            p[digit] = displaced;
                        },
                    );
                    p[digit] = p[n - 2];
                }
            },
        );
    }
}
