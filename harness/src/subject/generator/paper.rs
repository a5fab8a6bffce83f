//! The paper's kernel, as its programs do it. `paper-runtime` and `paper-const` are this one body
//! of code. The first climbs the ladder that `sjt_kernel!` emits, and the second reads its masks
//! from a table.
//!
//! ```text
//! lane A starts at the range's first base, lane B halfway through it
//! for each macro-period, leftward and then rightward
//!     for each base of the sweep
//!         rung = n-1 in front of the base;  then n-1 times: rung = shuffle(rung, next swap)
//!     each lane takes one general scalar step
//! ```

use std::array::from_fn;
use std::hint::black_box;
use std::marker::PhantomData;
use std::ops::Range;

use sjt_core::__private::{Avx2, Isa, Job, Odometer, Row, Task, Twins, Vector, for_value};
use sjt_core::Kernel;

use super::lane::Lane;
use super::length::Length;
use super::place::with_place;
use crate::case::Case;
use crate::case::algorithm::Algorithm;
use crate::case::sink::Sink;
use crate::subject::isa::pad;
use crate::subject::sink::{Consume, Derangements, Digest, LastOnly, Observe, Tally};

const NO_SWAP: usize = 15;

/// Mask i exchanges bytes i and i + 1 of both lanes.
#[repr(align(32))]
struct Swaps([[Row; 2]; 16]);

const SWAPS: Swaps = {
    let mut masks: [[Row; 2]; 16] =
        [[[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]; 2]; 16];
    let mut i: usize = 0;
    while i < NO_SWAP {
        masks[i][0].swap(i, i + 1);
        masks[i][1] = masks[i][0];
        i += 1;
    }
    Swaps(masks)
};

/// A base leaves byte 15 zero, so this rotation is a shift.
const BYTE_UP: Row = [15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14];

pub fn run(case: Case, place: usize, ranks: Range<u64>) -> Tally {
    match case.algorithm {
        Algorithm::PaperConst => for_value(case.n, WithMacro(case, place, ranks)),
        _ if case.n < 12 => with_sink(case, Table::<6>(case.n), place, ranks),
        _ => with_sink(case, Table::<12>(case.n), place, ranks),
    }
}

struct WithMacro(Case, usize, Range<u64>);

impl Job for WithMacro {
    type Output = Tally;

    #[inline]
    fn with_kernel<const N: usize, K: Kernel<N>>(self) -> Tally {
        with_sink(self.0, Emitted::<N, K>(PhantomData), self.1, self.2)
    }

    fn without_kernel(self, _: usize) -> Tally {
        unreachable!("the case was checked")
    }
}

/// n, and the way up a ladder.
trait Masks: Length {
    fn climb<V: Vector, C: Consume, const MIRRORS: bool>(
        ladder: &mut Ladder<V, C, MIRRORS>,
        bases: V,
    );
}

#[derive(Clone, Copy)]
struct Emitted<const N: usize, K>(PhantomData<K>);

impl<const N: usize, K: Kernel<N>> Length for Emitted<N, K> {
    const CONSTANT: Option<usize> = Some(N);

    #[inline(always)]
    fn get(self) -> usize {
        N
    }
}

impl<const N: usize, K: Kernel<N>> Masks for Emitted<N, K> {
    #[inline(always)]
    fn climb<V: Vector, C: Consume, const MIRRORS: bool>(
        ladder: &mut Ladder<V, C, MIRRORS>,
        bases: V,
    ) {
        let mut before: V = bases;
        K::paper_ladder(
            bases,
            #[inline(always)]
            |i, rung| {
                if i % 2 == 1 {
                    ladder.hand_over_two(before, rung, i == N - 1);
                } else if i == N - 1 {
                    ladder.hand_over_last(rung);
                }
                before = rung;
            },
        );
    }
}

/// A run-time n of at least `LEAST`. A long ladder is faster without the tests for a short one's end.
#[derive(Clone, Copy)]
struct Table<const LEAST: usize>(usize);

impl<const LEAST: usize> Length for Table<LEAST> {
    const CONSTANT: Option<usize> = None;

    #[inline(always)]
    fn get(self) -> usize {
        self.0.clamp(LEAST, 16)
    }
}

impl<const LEAST: usize> Masks for Table<LEAST> {
    /// Written out, with a test for its end after each rung. A plain loop over a run-time n spends more on its
    /// branches than on its shuffles, and falls short of the author's program.
    #[inline(always)]
    fn climb<V: Vector, C: Consume, const MIRRORS: bool>(
        ladder: &mut Ladder<V, C, MIRRORS>,
        bases: V,
    ) {
        let mut rung: V = bases.shuffle(bases.splat(&BYTE_UP)).xor(ladder.front);
        macro_rules! pairs_from {
            ($($i:literal)*) => {$(
                if ladder.n == $i + 1 {
                    return ladder.hand_over_last(rung);
                }
                let second: V = ladder.swap(rung, $i);
                if ladder.n == $i + 2 {
                    return ladder.hand_over_two(rung, second, true);
                }
                ladder.hand_over_two(rung, second, false);
                rung = ladder.swap(second, $i + 1);
            )*};
        }
        pairs_from!(0 2 4 6 8 10 12);
        match ladder.n {
            15 => ladder.hand_over_last(rung),
            _ => ladder.hand_over_two(rung, ladder.swap(rung, 14), true),
        }
    }
}

fn with_sink<L: Masks>(case: Case, length: L, place: usize, ranks: Range<u64>) -> Tally {
    fn enter<L: Masks, C: Consume, const MIRRORS: bool, const PLACE: usize>(
        length: L,
        ranks: Range<u64>,
    ) -> Tally {
        let avx2: Avx2 = Avx2::detect().expect("the case was checked");
        avx2.enter(Paper::<L, C, MIRRORS, PLACE>(length, ranks, PhantomData))
    }
    fn placed<L: Masks, C: Consume, const MIRRORS: bool>(
        length: L,
        place: usize,
        ranks: Range<u64>,
    ) -> Tally {
        // Only a small n fits a burst whole, with its mirrors.
        if const { MIRRORS && matches!(L::CONSTANT, Some(10..)) } {
            enter::<L, C, MIRRORS, 0>(length, ranks)
        } else {
            with_place!(place, |PLACE| enter::<L, C, MIRRORS, PLACE>(length, ranks))
        }
    }
    match (case.sink, case.walks_half()) {
        (Sink::Observe, _) => placed::<L, Observe, false>(length, place, ranks),
        (Sink::LastOnly, _) => enter::<L, LastOnly, false, 0>(length, ranks),
        (Sink::Derangements, true) => enter::<L, Derangements, true, 0>(length, ranks),
        (Sink::Derangements, false) => enter::<L, Derangements, false, 0>(length, ranks),
        (_, true) => placed::<L, Digest, true>(length, place, ranks),
        (_, false) => placed::<L, Digest, false>(length, place, ranks),
    }
}

struct Paper<L, C, const MIRRORS: bool, const PLACE: usize>(L, Range<u64>, PhantomData<C>);

impl<L: Masks, C: Consume, const MIRRORS: bool, const PLACE: usize> Task
    for Paper<L, C, MIRRORS, PLACE>
{
    type Output = Tally;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Tally {
        pad::<PLACE>();
        let Self(length, ranks, _) = self;
        let n: usize = length.get();
        let period: u64 = (2 * n * (n - 1)) as u64;
        let first: u64 = ranks.start.div_ceil(period);
        let start: u64 = (first * period).min(ranks.end);
        let periods: u64 = (ranks.end / period).saturating_sub(first) / 2;
        let mut tally: Tally = Tally::default();
        for ragged in [ranks.start..start, start + 2 * periods * period..ranks.end] {
            if !ragged.is_empty() {
                tally = tally.plus(one_by_one::<C>(n, ragged, MIRRORS));
            }
        }
        if periods == 0 {
            return tally;
        }

        let mut ladder: Ladder<I::Wide, C, MIRRORS> = Ladder {
            n,
            swaps: if L::CONSTANT.is_some() {
                &SWAPS
            } else {
                black_box(&SWAPS)
            },
            front: isa.wide(&from_fn(|i| if i == 0 { n as u8 - 1 } else { 0 })),
            reversal: isa.wide(&from_fn(|i| if i < n { n - 1 - i } else { i } as u8)),
            sink: C::default(),
        };
        let (mut lane_a, row_a) = Lane::at(n - 2, 2 * first);
        let (mut lane_b, row_b) = Lane::at(n - 2, 2 * (first + periods));
        let mut bases: I::Wide = ladder.front.load(&[row_a, row_b]);
        for sweep in 0..2 * periods {
            let leftward: bool = sweep % 2 == 0;
            L::climb(&mut ladder, bases);
            for step in 0..n - 2 {
                bases = ladder.swap(bases, if leftward { n - 3 - step } else { step });
                L::climb(&mut ladder, bases);
            }
            let parked: usize = leftward.into();
            let a: usize = lane_a.step(n - 2).map_or(NO_SWAP, |i| i + parked);
            let b: usize = lane_b.step(n - 2).map_or(NO_SWAP, |i| i + parked);
            bases =
                bases.shuffle(bases.load(&[ladder.swaps.0[a % 16][0], ladder.swaps.0[b % 16][0]]));
        }
        tally.plus(ladder.sink.tally())
    }
}

struct Ladder<V, C, const MIRRORS: bool> {
    n: usize,
    swaps: &'static Swaps,
    front: V,
    reversal: V,
    sink: C,
}

impl<V: Vector, C: Consume, const MIRRORS: bool> Ladder<V, C, MIRRORS> {
    #[inline(always)]
    fn swap(&self, lanes: V, i: usize) -> V {
        lanes.shuffle(lanes.load(&self.swaps.0[i % 16]))
    }

    /// A sink that computes wants two registers at a time: a rung and its mirror, or two rungs.
    #[inline(always)]
    fn hand_over_two(&mut self, first: V, second: V, is_last: bool) {
        if MIRRORS {
            self.hand_over_last(first);
            self.hand_over_last(second);
        } else {
            self.sink.two_rungs(first, second, is_last);
        }
    }

    #[inline(always)]
    fn hand_over_last(&mut self, rung: V) {
        if MIRRORS {
            self.sink.visit(Twins(rung, rung.shuffle(self.reversal)));
        } else {
            self.sink.last_rung(rung);
        }
    }
}

/// Ranks that fill no pair of macro-periods. The whole half space leaves none.
#[inline(never)]
fn one_by_one<C: Consume>(n: usize, ranks: Range<u64>, mirrors: bool) -> Tally {
    let mut sink: C = C::default();
    let (mut odometer, mut elements) = Odometer::at(n, ranks.start);
    for _ in ranks {
        sink.take(&elements[..n]);
        if mirrors {
            let mut mirror = elements;
            mirror[..n].reverse();
            sink.take(&mirror[..n]);
        }
        odometer.advance(n, &mut elements);
    }
    sink.tally()
}
