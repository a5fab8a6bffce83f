//! The row kernel: exactly one vector instruction for each register of permutations, and only one
//! in six of them a shuffle.
//!
//! ```text
//! for each batch of seeds
//!     for each placement of the three largest elements     mask and 5 deltas stay in registers
//!         for each register of seeds
//!             rows = shuffle(seeds, mask);  visit(rows)
//!             for each delta:  rows ^= delta;  visit(rows)
//! ```

use std::ops::Range;

use super::isa::{Isa, Row, Vector};
use super::ladders::{BATCH, Buffer};
use super::{Kernel, Placement, batches, whole_blocks};
use crate::Visitor;
use crate::visitor::{Single, Twins};

/// Visits each rank once. The hot loop takes `UNROLL` registers of seeds a turn.
#[inline(always)]
pub fn visit<const N: usize, K: Kernel<N>, const UNROLL: usize, I: Isa>(
    isa: I,
    ranks: Range<u64>,
    visitor: &mut impl Visitor,
) {
    let (seeds, edges) = whole_blocks(N, &ranks);
    let mut buffer: Buffer = Buffer::new();
    let (wide, narrow) = (isa.wide(&[0; 16]), isa.narrow(&[0; 16]));
    for batch in batches(seeds, BATCH) {
        let seeds: &mut [Row] = buffer.seeds::<N, K>(isa, batch);
        let mut spare: &mut [Row] = expand::<UNROLL, _>(wide, K::placements(), seeds, visitor);
        if const { UNROLL > 1 && I::Wide::WIDTH > 1 } {
            spare = expand::<1, _>(wide, K::placements(), spare, visitor);
        }
        expand::<1, _>(narrow, K::placements(), spare, visitor);
    }
    for edge in edges {
        for batch in batches(edge, BATCH) {
            for row in buffer.permutations::<N, K>(isa, batch) {
                visitor.visit(Single(isa.narrow(row)));
            }
        }
    }
}

/// Returns the seeds that fill no turn of the loop. `witness` only proves that this CPU has vectors
/// of its type.
#[inline(always)]
fn expand<'a, const UNROLL: usize, V: Vector>(
    witness: V,
    placements: &[Placement],
    seeds: &'a mut [Row],
    visitor: &mut impl Visitor,
) -> &'a mut [Row] {
    let (seeds, spare) = seeds.split_at_mut(seeds.len() - seeds.len() % (UNROLL * V::WIDTH));
    if seeds.is_empty() {
        return spare;
    }
    for placement in placements {
        let mask: V = witness.splat(&placement.mask);
        let [a, b, c, d, e] = &placement.deltas;
        let deltas: [V; 5] = [
            witness.splat(a),
            witness.splat(b),
            witness.splat(c),
            witness.splat(d),
            witness.splat(e),
        ];
        for group in seeds.chunks_exact_mut(UNROLL * V::WIDTH) {
            // Written out: the compiler does not reliably unroll a loop that holds a visitor.
            const { assert!(UNROLL == 1 || UNROLL == 4) };
            six_orders(mask.place(group, placement), &deltas, visitor);
            if UNROLL == 4 {
                six_orders(
                    mask.place(&mut group[V::WIDTH..], placement),
                    &deltas,
                    visitor,
                );
                six_orders(
                    mask.place(&mut group[2 * V::WIDTH..], placement),
                    &deltas,
                    visitor,
                );
                six_orders(
                    mask.place(&mut group[3 * V::WIDTH..], placement),
                    &deltas,
                    visitor,
                );
            }
        }
    }
    spare
}

#[inline(always)]
fn six_orders<V: Vector>(first: V, deltas: &[V; 5], visitor: &mut impl Visitor) {
    let second: V = first.xor(deltas[0]);
    visitor.visit(Twins(first, second));
    let third: V = second.xor(deltas[1]);
    let fourth: V = third.xor(deltas[2]);
    visitor.visit(Twins(third, fourth));
    let fifth: V = fourth.xor(deltas[3]);
    visitor.visit(Twins(fifth, fifth.xor(deltas[4])));
}
