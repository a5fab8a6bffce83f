//! The Steinhaus-Johnson-Trotter rule: a decoder from any rank, and which swap comes next.

use super::MAX_N;

/// Lists of positions are packed, so that the whole state can live in registers.
const BITS: usize = 5;
const MASK: usize = (1 << BITS) - 1;

/// A permutation padded with zeros. Its length is a power of two above `MAX_N`, so that a masked
/// index needs no bounds check.
pub type Padded = [u8; MAX_N.next_power_of_two()];

/// The state at one rank of the canonical order of n elements. The methods take n again, so that a
/// constant stays a constant.
#[derive(Clone, Debug)]
pub struct Odometer {
    /// The largest element's next swap. Its sweep is over once this leaves `0..n-1`.
    next: usize,
    /// What that changes by: -1 leftward, 1 rightward.
    stride: isize,
    /// Field j is where element j stands among the elements `0..=j`, for all but the largest.
    positions: u128,
    /// Bit j is set while element j sweeps leftward, again for all but the largest.
    leftward: u32,
}

impl Odometer {
    /// The state and the permutation at `rank`, which must be below n!.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(n: usize, mut rank: u64) -> (Self, Padded) {
        let mut odometer: Self = Self {
            next: usize::MAX,
            stride: -1,
            positions: 0,
            leftward: 0,
        };
        let mut elements: Padded = [0; _];
        let mut free: u128 = (0..n).fold(0, |list, i| list | (i as u128) << (BITS * i));
        for j in (1..n).rev() {
            let taken: usize = (rank % (j as u64 + 1)) as usize;
            rank /= j as u64 + 1;
            let left: bool = rank.is_multiple_of(2);
            let position: usize = if left { j - taken } else { taken };
            if j == n - 1 {
                odometer.next = position.wrapping_sub(left.into());
                odometer.stride = if left { -1 } else { 1 };
            } else {
                odometer.positions |= (position as u128) << (BITS * j);
                odometer.leftward |= u32::from(left) << j;
            }
            // From the largest down, each element takes its position among those still free.
            elements[(free >> (BITS * position)) as usize & MASK] = j as u8;
            let below: u128 = (1 << (BITS * position)) - 1;
            free = free & below | (free >> BITS) & !below;
        }
        (odometer, elements)
    }

    /// Moves to the next rank and returns i: positions i and i + 1 are to be swapped. After the
    /// last rank it returns `None`.
    #[inline(always)]
    pub fn step(&mut self, n: usize) -> Option<usize> {
        match self.sweep(n) {
            None => self.carry(n),
            swap => swap,
        }
    }

    /// A step of the largest element, unless its sweep is over.
    #[inline(always)]
    pub fn sweep(&mut self, n: usize) -> Option<usize> {
        let i: usize = self.next;
        if i >= n.saturating_sub(1) {
            return None;
        }
        self.next = i.wrapping_add_signed(self.stride);
        Some(i)
    }

    /// The step between two sweeps.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn carry(&mut self, n: usize) -> Option<usize> {
        let largest: usize = n.checked_sub(1)?;
        // Larger elements parked at the left end shift everything below them.
        let mut parked_left: usize = self.sweeps_leftward().into();
        self.reverse_sweep();
        for j in (1..largest).rev() {
            let position: usize = (self.positions >> (BITS * j)) as usize & MASK;
            let left: bool = self.leftward >> j & 1 == 1;
            if position != if left { 0 } else { j } {
                let next: usize = if left { position - 1 } else { position + 1 };
                self.positions ^= ((position ^ next) as u128) << (BITS * j);
                return Some(parked_left + position.min(next));
            }
            self.leftward ^= 1 << j;
            parked_left += usize::from(left);
        }
        None
    }

    /// The direction of the largest element.
    #[inline(always)]
    pub fn sweeps_leftward(&self) -> bool {
        self.stride < 0
    }

    /// Makes `step` go the other way through the order.
    #[inline(always)]
    pub fn reverse(&mut self) {
        self.leftward = !self.leftward;
        self.reverse_sweep();
    }

    #[inline(always)]
    fn reverse_sweep(&mut self) {
        self.stride = -self.stride;
        self.next = self.next.wrapping_add_signed(self.stride);
    }

    /// Takes a step, and makes its swap in `elements`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self, n: usize, elements: &mut Padded) -> Option<usize> {
        let i: usize = self.step(n)?;
        elements.swap(i & MASK, (i + 1) & MASK);
        Some(i)
    }
}
