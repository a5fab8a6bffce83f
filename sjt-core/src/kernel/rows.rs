//! The row kernel: exactly one vector instruction for each register of permutations, and only one
//! in six of them a shuffle.
//!
//! ```text
//! for each batch of seeds
//!     for each placement of the three largest elements     mask and 5 deltas stay in registers
//!         for each register of seeds
//!             rows = shuffle(seeds, mask);  visit(rows)
//!             for each delta:  visit(rows ^ delta)
//! ```

use std::ops::Range;

use super::ladders::{BATCH, Buffer};
use super::masks::Masks;
use super::tiling::{Piece, Tiling};
use super::visitor::{Single, Twins, Unzipped, Visitor};
use super::{BETWEEN_POLLS, Placement, batches, whole_blocks};
use crate::isa::{Isa, Row, Vector};

/// Visits each rank once. The hot loop takes `UNROLL` registers of seeds a turn.
#[inline(always)]
pub fn visit<const UNROLL: usize, V: Visitor>(
    isa: impl Isa,
    masks: impl Masks,
    ranks: Range<u64>,
    visitor: &mut V,
) {
    V::__on_entry();
    let (seeds, edges) = whole_blocks(masks.n(), &ranks);
    if let Some(listed) = masks.seeds() {
        // Such a job takes less time than clearing a buffer and decoding a rank.
        let mut copy: Listed = Listed([[0; 16]; _]);
        copy.0[..listed.len()].copy_from_slice(listed);
        let seeds: &mut [Row] = &mut copy.0[seeds.start as usize..seeds.end as usize];
        expand_all::<UNROLL, _>(isa, masks.placements(), seeds, visitor);
    } else {
        let mut buffer = Buffer::new();
        for batch in batches(seeds, BATCH) {
            expand_all::<UNROLL, _>(
                isa,
                masks.placements(),
                buffer.seeds(isa, masks, batch),
                visitor,
            );
        }
    }
    if edges.iter().all(Range::is_empty) {
        return;
    }
    let mut buffer = Buffer::new();
    for edge in edges {
        for batch in batches(edge, BATCH) {
            for row in buffer.permutations(isa, masks, batch) {
                visitor.visit(Single(isa.narrow(row)));
            }
        }
    }
}

/// Room for the most seeds that a kernel lists.
#[repr(align(64))]
struct Listed([Row; 24]);

#[inline(always)]
fn expand_all<const UNROLL: usize, I: Isa>(
    isa: I,
    placements: &[Placement],
    seeds: &mut [Row],
    visitor: &mut impl Visitor,
) {
    let (wide, narrow) = (isa.wide(&[0; 16]), isa.narrow(&[0; 16]));
    let mut spare: &mut [Row] = expand::<UNROLL, _>(wide, placements, seeds, visitor);
    if const { UNROLL > 1 && I::Wide::WIDTH > 1 } {
        spare = expand::<1, _>(wide, placements, spare, visitor);
    }
    expand::<1, _>(narrow, placements, spare, visitor);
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
        let deltas: [Unzipped<V>; 5] = deltas(witness, placement);
        for group in seeds.chunks_exact_mut(UNROLL * V::WIDTH) {
            // Written out: the compiler does not reliably unroll a loop that holds a visitor.
            const { assert!(UNROLL == 1 || UNROLL == 4) };
            if UNROLL == 1 {
                six_orders(mask.place(group, &placement.swap_to_next), &deltas, visitor);
            } else {
                six_orders_of_four(mask, &placement.swap_to_next, group, &deltas, visitor);
            }
        }
    }
    spare
}

#[inline(always)]
fn deltas<V: Vector>(witness: V, placement: &Placement) -> [Unzipped<V>; 5] {
    let [a, b, c, d, e] = &placement.deltas;
    [
        Unzipped::splat(witness, a),
        Unzipped::splat(witness, b),
        Unzipped::splat(witness, c),
        Unzipped::splat(witness, d),
        Unzipped::splat(witness, e),
    ]
}

/// Visits the start of `chunk`, a part of `job`, until `stop` says so. Returns the index reached.
#[inline(always)]
pub fn visit_until<I: Isa>(
    isa: I,
    masks: impl Masks,
    job: &Range<u64>,
    chunk: Range<u64>,
    visitor: &mut impl Visitor,
    stop: impl Fn() -> bool + Copy,
) -> u64 {
    let mut buffer = Buffer::new();
    Tiling::new(masks.n(), job, BATCH, 6).walk(
        chunk,
        stop,
        #[inline(always)]
        |piece| match piece {
            Piece::Ragged(ranks) => {
                let mut done: u64 = 0;
                for row in buffer.permutations(isa, masks, ranks) {
                    visitor.visit(Single(isa.narrow(row)));
                    done += 1;
                    if done.is_multiple_of(BETWEEN_POLLS as u64) && stop() {
                        break;
                    }
                }
                done
            }
            Piece::Grid { seeds, steps } => {
                let seeds: &mut [Row] = buffer.seeds(isa, masks, seeds);
                let placements: &[Placement] =
                    &masks.placements()[steps.start as usize..steps.end as usize];
                if const { I::Wide::WIDTH == 1 } || seeds.len().is_multiple_of(I::Wide::WIDTH) {
                    expand_until(isa.wide(&[0; 16]), placements, seeds, visitor, stop)
                } else {
                    expand_until(isa.narrow(&[0; 16]), placements, seeds, visitor, stop)
                }
            }
        },
    )
}

/// The seeds must fill whole registers. Returns how many placements of a seed it did.
#[inline(always)]
fn expand_until<V: Vector>(
    witness: V,
    placements: &[Placement],
    seeds: &mut [Row],
    visitor: &mut impl Visitor,
    stop: impl Fn() -> bool,
) -> u64 {
    witness.splat(&placements[0].mask).skip_to(seeds);
    let lanes: usize = seeds.len();
    for (step, placement) in placements.iter().enumerate() {
        let (mask, deltas) = (witness.splat(&placement.mask), deltas(witness, placement));
        let mut groups = seeds.chunks_exact_mut(V::WIDTH);
        while let Some(group) = groups.next() {
            six_orders(mask.place(group, &placement.swap_to_next), &deltas, visitor);
            if stop() {
                return ((step + 1) * lanes - groups.len() * V::WIDTH) as u64;
            }
        }
    }
    (placements.len() * lanes) as u64
}

#[inline(always)]
fn six_orders<V: Vector>(first: V, deltas: &[Unzipped<V>; 5], visitor: &mut impl Visitor) {
    let [a, b, c, d, e] = deltas;
    visitor.visit(Twins(first, first.xor(a.rows.0)));
    visitor.visit(Twins(first.xor(b.rows.0), first.xor(c.rows.0)));
    visitor.visit(Twins(first.xor(d.rows.0), first.xor(e.rows.0)));
}

/// Registers of seeds take the same deltas, so one unzip of each two serves all six orders. The
/// four shuffles come together: spread among the XORs, they wait longer for their two ports.
#[inline(always)]
fn six_orders_of_four<V: Vector>(
    mask: V,
    swap: &[u8; 2],
    seeds: &mut [Row],
    deltas: &[Unzipped<V>; 5],
    visitor: &mut impl Visitor,
) {
    let placed: [V; 4] = [
        mask.place(seeds, swap),
        mask.place(&mut seeds[V::WIDTH..], swap),
        mask.place(&mut seeds[2 * V::WIDTH..], swap),
        mask.place(&mut seeds[3 * V::WIDTH..], swap),
    ];
    let front = Unzipped::new(placed[0], placed[1]);
    let back = Unzipped::new(placed[2], placed[3]);
    visitor.visit(front);
    visitor.visit(back);
    macro_rules! orders {
        ($($i:literal)*) => {$(
            visitor.visit(front.xor(&deltas[$i]));
            visitor.visit(back.xor(&deltas[$i]));
        )*};
    }
    orders!(0 1 2 3 4);
}
