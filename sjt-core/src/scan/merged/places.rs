//! Puts the lanes of each set into dictionary order, so that of equal keys the first wins. It counts
//! the smaller ranks, which has no branch to mispredict.

use super::routes::Set;
use crate::isa::tuned::{Tuned, write};
use crate::isa::writer::Writer;
use crate::order::tree::items;

/// The rank of an entry that no prefix reaches.
pub const VACANT: u64 = u64::MAX;

/// The lanes that are placed at once: three registers of AVX2. `ranks` has as many to spare.
pub const WIDTH: usize = 12;

/// Gives each lane's new index, and ends each set before its vacant lanes, which share one index.
#[inline(never)]
pub fn places(tuned: Option<Tuned>, ranks: &[u64], sets: &mut [Set]) -> Vec<u64> {
    let mut places: Vec<u64> = vec![0; ranks.len()];
    write(tuned, Smaller(ranks), &mut places, sets);
    places
}

struct Smaller<'a>(&'a [u64]);

impl Writer for Smaller<'_> {
    type A = [u64];
    type B = [Set];
    type Output = ();

    #[inline(always)]
    fn write(self, places: &mut [u64], sets: &mut [Set]) {
        for Set { lanes, .. } in sets {
            let others: &[u64] = &self.0[lanes.clone()];
            let mut live: usize = 0;
            // What spills past the set is written over by the next.
            for first in lanes.clone().step_by(WIDTH) {
                let own: &[u64; WIDTH] = self.0[first..].first_chunk().expect("some to spare");
                let mut counts: [u64; WIDTH] = [lanes.start as u64; _];
                live = 0;
                // A set has at most 22 lanes. Going by bits keeps the compiler to the inner loop.
                for other in items((1 << others.len()) - 1).map(|other| others[other]) {
                    for lane in 0..WIDTH {
                        counts[lane] += u64::from(other < own[lane]);
                    }
                    live += usize::from(other != VACANT);
                }
                places[first..][..WIDTH].copy_from_slice(&counts);
            }
            lanes.end = lanes.start + live;
        }
    }
}
