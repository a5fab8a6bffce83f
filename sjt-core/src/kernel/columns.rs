//! The column kernel: 64 seeds are transposed once, and then every swap of two columns makes 64
//! new permutations.

use std::ops::Range;

use super::{batches, block_len, whole_blocks};
use crate::columns::Column;
use crate::odometer::Odometer;
use crate::{Columns, MAX_N};

#[repr(align(64))]
struct Batch {
    columns: [Column; MAX_N],
    live: [bool; Columns::LANES],
}

/// Visits each rank once, in one live lane.
#[inline(always)]
pub fn visit(n: usize, ranks: Range<u64>, mut visit: impl FnMut(Columns<'_>)) {
    let (seeds, [before, after]) = if n < 3 {
        (0..0, [ranks, 0..0])
    } else {
        whole_blocks(n, &ranks)
    };
    let block: Vec<u8> = if seeds.is_empty() {
        Vec::new()
    } else {
        block_swaps(n)
    };
    // Ragged ranks are seeds of full length with no swap to make, so one call site serves all.
    for (len, ranks, swaps) in [
        (n.saturating_sub(3), seeds, &block[..]),
        (n, before, &[]),
        (n, after, &[]),
    ] {
        for ranks in batches(ranks, Columns::LANES) {
            let lanes: usize = (ranks.end - ranks.start) as usize;
            let Batch { columns, live } = &mut transpose(n, len, ranks);
            let columns: &mut [Column] = &mut columns[..n];
            let mut swaps = swaps.iter().copied().map(usize::from);
            loop {
                visit(Columns {
                    columns,
                    live,
                    len: lanes,
                });
                let Some(i) = swaps.next() else { break };
                columns.swap(i, i + 1);
            }
        }
    }
}

/// The swaps of the order's first block. They only move the three largest elements, so they take
/// any seed through its block.
fn block_swaps(n: usize) -> Vec<u8> {
    let (mut odometer, _) = Odometer::at(n, 0);
    (1..block_len(n))
        .map(|_| odometer.step(n).unwrap_or(0) as u8)
        .collect()
}

/// The permutations of `len` elements with these ranks, followed by the elements `len..n`.
fn transpose(n: usize, len: usize, ranks: Range<u64>) -> Batch {
    let lanes: usize = (ranks.end - ranks.start) as usize;
    let (mut odometer, mut elements) = Odometer::at(len, ranks.start);
    let mut columns: [Column; MAX_N] = [[0; _]; _];
    for (i, column) in columns[..n].iter_mut().enumerate() {
        column.fill(if i < len { elements[i] } else { i as u8 });
    }
    for lane in 1..lanes {
        odometer.advance(len, &mut elements);
        for (column, element) in columns[..len].iter_mut().zip(&elements) {
            column[lane] = *element;
        }
    }
    Batch {
        columns,
        live: std::array::from_fn(|lane| lane < lanes),
    }
}
