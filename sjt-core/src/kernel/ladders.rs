//! Writes consecutive ranks to memory in canonical order, a whole ladder at a time.

use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

use super::{Kernel, batches};
use crate::isa::{Isa, Row, Task, Vector};
use crate::order::odometer::Odometer;

/// Rows made at a time: enough to hide the decoder, few enough for the first-level cache.
pub const BATCH: usize = 256;

/// Ladders are written whole, so one may stick out at either end of a batch.
const OVERHANG: usize = 16;

/// Aligned so that no vector load from a batch straddles a cache line.
#[repr(align(64))]
pub struct Buffer([Row; OVERHANG + BATCH + OVERHANG]);

impl Buffer {
    #[inline(always)]
    pub fn new() -> Self {
        Self([[0; 16]; _])
    }

    /// The permutations with these ranks, at most `BATCH`.
    #[inline(always)]
    pub fn permutations<const N: usize, K: Kernel<N>>(
        &mut self,
        isa: impl Isa,
        ranks: Range<u64>,
    ) -> &mut [Row] {
        isa.enter(Fill::<N, K, false>(self, ranks, PhantomData))
    }

    /// The seeds with these ranks, at most `BATCH`, each followed by the three largest elements.
    #[inline(always)]
    pub fn seeds<const N: usize, K: Kernel<N>>(
        &mut self,
        isa: impl Isa,
        ranks: Range<u64>,
    ) -> &mut [Row] {
        isa.enter(Fill::<N, K, true>(self, ranks, PhantomData))
    }
}

/// A task of its own, so that it is compiled once and not again for every visitor.
struct Fill<'a, const N: usize, K, const SEEDS: bool>(&'a mut Buffer, Range<u64>, PhantomData<K>);

impl<'a, const N: usize, K: Kernel<N>, const SEEDS: bool> Task for Fill<'a, N, K, SEEDS> {
    type Output = &'a mut [Row];

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> &'a mut [Row] {
        let Self(Buffer(rows), ranks, _) = self;
        let rungs: usize = if SEEDS { N - 3 } else { N };
        let count: usize = (ranks.end - ranks.start) as usize;
        let first_base: u64 = ranks.start / rungs as u64;
        let skipped: usize = (ranks.start % rungs as u64) as usize;

        let (mut odometer, elements) = Odometer::at(rungs - 1, first_base);
        let mut base: Row = *elements.first_chunk().expect("more room than a row");
        for (place, element) in base[rungs - 1..N].iter_mut().zip(rungs as u8 - 1..) {
            *place = element;
        }
        let mut base: I::Narrow = isa.narrow(&base);
        let mut leftward: bool = first_base.is_multiple_of(2);
        let ladders: usize = (skipped + count).div_ceil(rungs);
        for ladder in rows[OVERHANG - skipped..]
            .chunks_exact_mut(rungs)
            .take(ladders)
        {
            if leftward {
                climb::<N, K, SEEDS, _>(
                    base,
                    #[inline(always)]
                    |i, rung| ladder[rungs - 1 - i] = rung.first_row(),
                );
            } else {
                climb::<N, K, SEEDS, _>(
                    base,
                    #[inline(always)]
                    |i, rung| ladder[i] = rung.first_row(),
                );
            }
            leftward = !leftward;
            if let Some(i) = odometer.step(rungs - 1) {
                base = base.swap_adjacent(i);
            }
        }
        &mut rows[OVERHANG..][..count]
    }
}

#[inline(always)]
fn climb<const N: usize, K: Kernel<N>, const SEEDS: bool, V: Vector>(
    base: V,
    rung: impl FnMut(usize, V),
) {
    if SEEDS {
        K::seed_ladder(base, rung);
    } else {
        K::ladder(base, rung);
    }
}

/// Hands `visit` each permutation in canonical order, until it breaks.
#[inline(always)]
pub fn in_order<const N: usize, K: Kernel<N>, B>(
    isa: impl Isa,
    buffer: &mut Buffer,
    ranks: Range<u64>,
    mut visit: impl FnMut(&Row) -> ControlFlow<B>,
) -> ControlFlow<B> {
    for batch in batches(ranks, BATCH) {
        for row in buffer.permutations::<N, K>(isa, batch) {
            visit(row)?;
        }
    }
    ControlFlow::Continue(())
}
