//! The column kernel: a group of seeds is transposed once, and then every exchange of two
//! indices makes a new permutation of each. The hot loop stores nothing.
//!
//! ```text
//! for each group of seeds
//!     for each swap in a block
//!         for each batch of 64 lanes:  visit(columns)
//!         exchange the indices of two columns
//! ```

use std::array::from_fn;
use std::ops::Range;

use super::batch::{Columns, GROUP, Store};
use super::{batches, block_len, whole_blocks};
use crate::order::odometer::Odometer;

const LANES: usize = Columns::LANES;

#[repr(align(64))]
struct Group {
    columns: Store,
    live: [[bool; LANES]; GROUP],
}

/// Visits each rank once, in one live lane.
#[inline(always)]
pub fn visit(n: usize, ranks: Range<u64>, mut visit: impl FnMut(Columns<'_>)) {
    let (seeds, [before, after]) = if n < 3 {
        (0..0, [ranks, 0..0])
    } else {
        whole_blocks(n, &ranks)
    };
    let mut group: Group = Group {
        columns: [[[0; _]; _]; _],
        live: [[false; _]; _],
    };
    // Ragged ranks are seeds of full length with no swap to make. One call site then serves all,
    // which makes the compiler far readier to inline the closure.
    for (len, ranks, steps) in [
        (n.saturating_sub(3), seeds, block_len(n)),
        (n, before, 1),
        (n, after, 1),
    ] {
        for ranks in batches(ranks, GROUP * LANES) {
            let lanes: usize = (ranks.end - ranks.start) as usize;
            group.transpose(n, len, ranks);
            // The swaps of the order's first block move only the three largest elements, so they
            // take any seed through its block.
            let (mut odometer, mut order) = Odometer::at(n, 0);
            for _ in 0..steps {
                for batch in 0..lanes.div_ceil(LANES).min(GROUP) {
                    let (live, len) = (&group.live[batch], lanes - batch * LANES);
                    visit(Columns {
                        store: &group.columns,
                        order: &order[..n],
                        batch,
                        live,
                        len,
                    });
                }
                odometer.advance(n, &mut order);
            }
        }
    }
}

impl Group {
    /// Takes the permutations of `len` elements with these ranks, followed by the elements
    /// `len..n`.
    fn transpose(&mut self, n: usize, len: usize, ranks: Range<u64>) {
        let lanes: usize = (ranks.end - ranks.start) as usize;
        let (mut odometer, mut elements) = Odometer::at(len, ranks.start);
        for (batch, first) in (0..lanes).step_by(LANES).enumerate() {
            self.live[batch] = from_fn(|lane| first + lane < lanes);
            for (i, columns) in self.columns[..n].iter_mut().enumerate() {
                columns[batch].fill(if i < len { elements[i] } else { i as u8 });
            }
            for lane in 0..LANES.min(lanes - first) {
                for (columns, element) in self.columns[..len].iter_mut().zip(&elements) {
                    columns[batch][lane] = *element;
                }
                odometer.advance(len, &mut elements);
            }
        }
    }
}
