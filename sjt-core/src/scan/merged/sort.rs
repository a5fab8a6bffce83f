//! Puts the candidates of each set into dictionary order, so that of equal keys the first wins. It counts
//! the smaller ranks, which has no branch to mispredict.

use super::routes::Set;
use crate::isa::features::{VectorFeatures, write};
use crate::isa::writer::WritingLoop;
use crate::order::tree::items;

/// The rank of an entry that no prefix reaches.
pub const VACANT: u64 = u64::MAX;

/// The candidates that are counted at once: three registers of AVX2. `ranks` has as many to spare.
pub const WIDTH: usize = 12;

/// Gives each candidate's new index, and ends each set before its vacant candidates, which share one
/// index.
#[inline(never)]
pub fn sorted_indices(
    features: Option<VectorFeatures>,
    ranks: &[u64],
    sets: &mut [Set],
) -> Vec<u64> {
    let mut sorted_indices: Vec<u64> = vec![0; ranks.len()];
    write(features, Smaller(ranks), &mut sorted_indices, sets);
    sorted_indices
}

struct Smaller<'a>(&'a [u64]);

impl WritingLoop for Smaller<'_> {
    type A = [u64];
    type B = [Set];
    type Output = ();

    #[inline(always)]
    fn write(self, sorted_indices: &mut [u64], sets: &mut [Set]) {
        for Set { candidates, .. } in sets {
            let others: &[u64] = &self.0[candidates.clone()];
            let mut live: usize = 0;
            // What spills past the set is written over by the next.
            for first in candidates.clone().step_by(WIDTH) {
                let own: &[u64; WIDTH] = self.0[first..].first_chunk().expect("some to spare");
                let mut counts: [u64; WIDTH] = [candidates.start as u64; _];
                live = 0;
                // A set has at most 22 candidates. Going by bits keeps the compiler to the inner loop.
                for other in items((1 << others.len()) - 1).map(|other| others[other]) {
                    for candidate in 0..WIDTH {
                        counts[candidate] += u64::from(other < own[candidate]);
                    }
                    live += usize::from(other != VACANT);
                }
                sorted_indices[first..][..WIDTH].copy_from_slice(&counts);
            }
            candidates.end = candidates.start + live;
        }
    }
}
