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

use super::ladders::{BATCH, Buffer};
use super::visitor::{Single, Twins, Unzipped, Visitor};
use super::{Kernel, Placement, batches, whole_blocks};
use crate::isa::{Isa, Row, Vector};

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
        let deltas: [Unzipped<V>; 5] = [
            Unzipped::splat(witness, a),
            Unzipped::splat(witness, b),
            Unzipped::splat(witness, c),
            Unzipped::splat(witness, d),
            Unzipped::splat(witness, e),
        ];
        for group in seeds.chunks_exact_mut(UNROLL * V::WIDTH) {
            // Written out: the compiler does not reliably unroll a loop that holds a visitor.
            const { assert!(UNROLL == 1 || UNROLL == 4) };
            if UNROLL == 1 {
                six_orders(mask.place(group, &placement.swap_to_next), &deltas, visitor);
            } else {
                let (front, back) = group.split_at_mut(2 * V::WIDTH);
                six_orders_of_two(mask, placement, front, &deltas, visitor);
                six_orders_of_two(mask, placement, back, &deltas, visitor);
            }
        }
    }
    spare
}

#[inline(always)]
fn six_orders<V: Vector>(first: V, deltas: &[Unzipped<V>; 5], visitor: &mut impl Visitor) {
    let second: V = first.xor(deltas[0].rows.0);
    visitor.visit(Twins(first, second));
    let third: V = second.xor(deltas[1].rows.0);
    let fourth: V = third.xor(deltas[2].rows.0);
    visitor.visit(Twins(third, fourth));
    let fifth: V = fourth.xor(deltas[3].rows.0);
    visitor.visit(Twins(fifth, fifth.xor(deltas[4].rows.0)));
}

/// Two registers of seeds take the same deltas, so one unzip serves all six orders.
#[inline(always)]
fn six_orders_of_two<V: Vector>(
    mask: V,
    placement: &Placement,
    seeds: &mut [Row],
    [a, b, c, d, e]: &[Unzipped<V>; 5],
    visitor: &mut impl Visitor,
) {
    let swap: &[u8; 2] = &placement.swap_to_next;
    let (first, second) = seeds.split_at_mut(V::WIDTH);
    let mut rows: Unzipped<V> = Unzipped::new(mask.place(first, swap), mask.place(second, swap));
    visitor.visit(rows);
    visitor.visit(rows.apply(a));
    visitor.visit(rows.apply(b));
    visitor.visit(rows.apply(c));
    visitor.visit(rows.apply(d));
    visitor.visit(rows.apply(e));
}
