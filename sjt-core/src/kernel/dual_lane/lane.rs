//! The scalar state of one lane: the counters of Knuth's Algorithm P. `Odometer` takes the same steps,
//! but is slower to set up, which shows in a job of n = 6.

use super::ladder::Ladder;
use crate::isa::Row;

pub struct Lane {
    /// For each element, the smaller ones to its right: Knuth's c.
    inversions: [i8; 16],
    /// What that changes by in the element's next step: Knuth's o.
    directions: [i8; 16],
}

impl Lane {
    pub const FIRST: Self = Self {
        inversions: [0; _],
        directions: [1; _],
    };

    /// Takes the state of the `len` smallest elements at `rank`. Returns their order, followed by `len`.
    ///
    /// From n = 9 the code for this is long, and its time is nothing beside the job's. So one copy
    /// serves all such kernels, which shortens the build.
    #[inline(always)]
    pub fn go_to<L: Ladder>(&mut self, len: usize, rank: u64) -> Row {
        #[inline(never)]
        fn out_of_line(len: usize, rank: u64) -> (Lane, Row) {
            Lane::decode(len, rank)
        }
        let order: Row;
        (*self, order) = match const { L::LEAST_N < 9 } {
            true => Self::decode(len, rank),
            false => out_of_line(len, rank),
        };
        order
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decode(len: usize, mut rank: u64) -> (Self, Row) {
        let mut lane: Self = Self::FIRST;
        for j in (1..len).rev() {
            let steps = (rank % (j as u64 + 1)) as i8;
            rank /= j as u64 + 1;
            let is_back: bool = rank % 2 == 1;
            lane.inversions[j] = if is_back { j as i8 - steps } else { steps };
            lane.directions[j] = if is_back { -1 } else { 1 };
        }
        // Four bits an element, each inserted at its position among the smaller ones.
        let packed: u64 = (1..=len).fold(0, |packed, j| {
            let shift: usize = 4 * (j - lane.inversions[j] as usize);
            let before: u64 = packed & ((1 << shift) - 1);
            before | (j as u64) << shift | (packed ^ before) << 4
        });
        let bytes = |mut half: u64| -> u128 {
            half = (half | half << 16) & 0x0000_ffff_0000_ffff;
            half = (half | half << 8) & 0x00ff_00ff_00ff_00ff;
            ((half | half << 4) & 0x0f0f_0f0f_0f0f_0f0f).into()
        };
        (
            lane,
            (bytes(packed & 0xffff_ffff) | bytes(packed >> 32) << 64).to_le_bytes(),
        )
    }

    /// Moves to the next rank, and returns i: positions i and i + 1 are to be exchanged.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, len: usize) -> Option<usize> {
        let mut offset: usize = 0;
        for j in (1..len).rev() {
            let (now, next) = (self.inversions[j], self.inversions[j] + self.directions[j]);
            if next.cast_unsigned() <= j as u8 {
                self.inversions[j] = next;
                return Some(j + offset - now.max(next) as usize);
            }
            offset += usize::from(next > 0);
            self.directions[j] = -self.directions[j];
        }
        None
    }
}
