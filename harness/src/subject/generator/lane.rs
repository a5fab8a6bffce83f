//! The scalar state of one lane of the paper's kernel: Knuth's counters, small enough to set up in
//! a few cycles.

use sjt_core::__private::Row;

pub struct Lane {
    inversions: [i8; 16],
    directions: [i8; 16],
}

impl Lane {
    /// The state of the `len` smallest elements at `rank`, and their order, followed by `len` itself.
    #[inline(always)]
    pub fn at(len: usize, mut rank: u64) -> (Self, Row) {
        let mut lane = Self {
            inversions: [0; _],
            directions: [1; _],
        };
        for j in (1..len).rev() {
            let steps = (rank % (j as u64 + 1)) as i8;
            rank /= j as u64 + 1;
            let is_back: bool = rank % 2 == 1;
            lane.inversions[j] = if is_back { j as i8 - steps } else { steps };
            lane.directions[j] = if is_back { -1 } else { 1 };
        }
        // Four bits an element, each put in at its place among the smaller ones.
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
    #[inline(always)]
    pub fn step(&mut self, len: usize) -> Option<usize> {
        let mut offset: usize = 0;
        for j in (1..len).rev() {
            let (now, next) = (self.inversions[j], self.inversions[j] + self.directions[j]);
            if (0..=j as i8).contains(&next) {
                self.inversions[j] = next;
                return Some(j + offset - now.max(next) as usize);
            }
            offset += usize::from(next > 0);
            self.directions[j] = -self.directions[j];
        }
        None
    }
}
