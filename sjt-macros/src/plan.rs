//! The masks for one n, as plain data.
//!
//! A shuffle computes `out[i] = in[mask[i]]`, so a mask is the identity row with the wanted move
//! already made. Bytes from n on map to themselves, which keeps a row's zero padding.

use std::array;

pub type Row = [u8; 16];

/// How many of the largest elements a placement positions at once.
const TOPS: usize = 3;

const MAX_LISTED_N: usize = 7;

pub struct Plan {
    pub n: usize,
    /// Mask i moves element n-1 from the end of a base to position i.
    pub ladder: Vec<Row>,
    /// The same for the largest element of a seed.
    pub seed_ladder: Vec<Row>,
    pub placements: Vec<Placement>,
    /// The paper's masks. The first shifts a base up a byte, and each later one is the adjacent swap
    /// that moves element n-1 to its position.
    pub paper_ladder: Vec<Row>,
    /// Every seed in canonical order, where decoding them would take as long as the job.
    pub seeds: Option<Vec<Row>>,
}

/// One choice of three positions for the three largest elements.
pub struct Placement {
    /// Spreads a seed around the three positions, and puts the largest elements in them.
    pub mask: Row,
    /// XORed into that, each gives one of the other five orders of the largest elements.
    pub deltas: [Row; 5],
    /// The two positions whose exchange turns this placement into the next.
    pub swap_to_next: [u8; 2],
}

impl Plan {
    pub fn new(n: usize) -> Self {
        Self {
            n,
            ladder: ladder(n),
            seed_ladder: ladder(n - TOPS),
            placements: placements(n),
            paper_ladder: paper_ladder(n),
            seeds: (n <= MAX_LISTED_N).then(|| seeds(n)),
        }
    }
}

fn identity() -> Row {
    array::from_fn(|i| i as u8)
}

fn ladder(len: usize) -> Vec<Row> {
    (0..len)
        .map(|position| {
            let mut mask: Row = identity();
            mask[position..len].rotate_right(1);
            mask
        })
        .collect()
}

fn paper_ladder(n: usize) -> Vec<Row> {
    let mut masks: Vec<Row> = vec![identity(); n];
    // A base leaves byte 15 zero, so this rotation is a shift.
    masks[0].rotate_right(1);
    for (position, mask) in masks.iter_mut().enumerate().skip(1) {
        mask.swap(position - 1, position);
    }
    masks
}

/// Each is followed by the largest elements, and padded with zeros.
fn seeds(n: usize) -> Vec<Row> {
    let mut seeds: Vec<Row> = vec![array::from_fn(|i| if i < n { i as u8 } else { 0 })];
    for len in 2..=n - TOPS {
        let sweep = |(index, base): (usize, Row)| {
            let mut masks: Vec<Row> = ladder(len);
            if index % 2 == 0 {
                masks.reverse();
            }
            masks
                .into_iter()
                .map(move |mask| mask.map(|i| base[usize::from(i)]))
        };
        seeds = seeds.into_iter().enumerate().flat_map(sweep).collect();
    }
    seeds
}

fn placements(n: usize) -> Vec<Placement> {
    let seed_positions: Vec<u32> = homogeneous_subsets(n, n - TOPS);
    let mut mask: Row = identity();
    let mut placements: Vec<Placement> = Vec::new();
    for (index, &taken) in seed_positions.iter().enumerate() {
        let swap_to_next: [u8; 2] = seed_positions.get(index + 1).map_or([0, 0], |next| {
            let changed: u32 = taken ^ next;
            [changed.trailing_zeros() as u8, changed.ilog2() as u8]
        });
        let free: Vec<usize> = (0..n).filter(|i| taken >> i & 1 == 0).collect();
        placements.push(Placement {
            mask,
            deltas: deltas(mask, &free),
            swap_to_next,
        });
        mask.swap(swap_to_next[0].into(), swap_to_next[1].into());
    }
    placements
}

/// In every seed the largest elements sit at their own index, so `row`, the mask, already shows
/// their values. Exchanging two known values is an XOR with a constant, whatever the seed.
fn deltas(mut row: Row, free: &[usize]) -> [Row; 5] {
    let first: Row = row;
    array::from_fn(|step| {
        // Alternating the two neighbouring pairs walks through all six orders.
        row.swap(free[step % 2], free[step % 2 + 1]);
        array::from_fn(|i| first[i] ^ row[i])
    })
}

/// Every k-subset of 0..n as a bit set, in the order of Eades and McKay: from one to the next, one
/// member moves and passes no other, so a single swap keeps the seed's elements in order.
fn homogeneous_subsets(n: usize, k: usize) -> Vec<u32> {
    if k == 0 || k == n {
        return vec![(1 << k) - 1];
    }
    if k == 1 {
        return (0..n).map(|i| 1 << i).collect();
    }
    let with = |bits: u32| move |subset: u32| subset | bits;
    let mut subsets: Vec<u32> = homogeneous_subsets(n - 1, k);
    let last_only = homogeneous_subsets(n - 2, k - 1).into_iter().rev();
    subsets.extend(last_only.map(with(0b10 << (n - 2))));
    let last_two = homogeneous_subsets(n - 2, k - 2).into_iter();
    subsets.extend(last_two.map(with(0b11 << (n - 2))));
    subsets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::SIZES;
    use std::collections::HashSet;

    #[test]
    fn a_ladder_puts_the_largest_element_at_each_position() {
        let rungs: Vec<_> = ladder(3).iter().map(|mask| mask[..4].to_vec()).collect();
        assert_eq!(rungs, [[2, 0, 1, 3], [0, 2, 1, 3], [0, 1, 2, 3]]);
    }

    #[test]
    fn listed_seeds_are_in_canonical_order() {
        let heads: Vec<_> = seeds(6).iter().map(|seed| seed[..3].to_vec()).collect();
        assert_eq!(
            heads,
            [
                [0, 1, 2],
                [0, 2, 1],
                [2, 0, 1],
                [2, 1, 0],
                [1, 2, 0],
                [1, 0, 2]
            ]
        );
    }

    #[test]
    fn placements_make_every_insertion_into_a_seed_once() {
        for n in SIZES {
            let seed: Vec<u8> = (0..n as u8 - 3).rev().collect();
            let mut source = [0; 16];
            source[..n].copy_from_slice(&identity()[..n]);
            source[..n - 3].copy_from_slice(&seed);
            let mut seen = HashSet::new();
            let mut swapped = source;
            for placement in Plan::new(n).placements {
                let first = placement.mask.map(|i| source[usize::from(i)]);
                assert_eq!(first, swapped, "the swaps and the masks agree");
                let [i, j] = placement.swap_to_next;
                swapped.swap(i.into(), j.into());
                for delta in [[0; 16]].iter().chain(&placement.deltas) {
                    let row: Row = array::from_fn(|i| first[i] ^ delta[i]);
                    let (mut tops, rest): (Vec<u8>, Vec<u8>) =
                        row[..n].iter().partition(|&&e| usize::from(e) >= n - 3);
                    tops.sort_unstable();
                    assert_eq!(tops, identity()[n - 3..n]);
                    assert_eq!(rest, seed);
                    assert!(row[n..].iter().all(|&byte| byte == 0));
                    assert!(seen.insert(row));
                }
            }
            assert_eq!(seen.len(), n * (n - 1) * (n - 2));
        }
    }
}
