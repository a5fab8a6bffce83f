//! Two registers of one lane each, which stand in for one of two lanes.

use super::words::{Sealed, Words, field_by_field};
use super::{Row, Vector};

#[derive(Clone, Copy)]
pub struct Paired<V>(V, V);

impl<V: Vector> Paired<V> {
    /// `lane` in both lanes.
    #[inline(always)]
    pub fn of(lane: V) -> Self {
        debug_assert_eq!(V::WIDTH, 1);
        Self(lane, lane)
    }
}

impl<V: Vector> Vector for Paired<V> {
    const WIDTH: usize = 2;
    type Array = [Row; 2];
    type TwoArrays = [Row; 4];

    #[inline(always)]
    fn splat(self, row: &Row) -> Self {
        Self::of(self.0.splat(row))
    }

    #[inline(always)]
    fn load(self, rows: &[Row]) -> Self {
        Self(self.0.splat(&rows[0]), self.0.splat(&rows[1]))
    }

    #[inline(always)]
    fn shuffle(self, mask: Self) -> Self {
        Self(self.0.shuffle(mask.0), self.1.shuffle(mask.1))
    }

    #[inline(always)]
    fn swap_adjacent(self, i: usize) -> Self {
        Self(self.0.swap_adjacent(i), self.1.swap_adjacent(i))
    }

    #[inline(always)]
    fn to_array(self) -> [Row; 2] {
        [self.0.first_row(), self.1.first_row()]
    }

    #[inline(always)]
    fn concat(self, other: Self) -> [Row; 4] {
        let ([a, b], [c, d]) = (self.to_array(), other.to_array());
        [a, b, c, d]
    }

    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        let (first, second) = (self.0.unzip(other.0), self.1.unzip(other.1));
        [Self(first[0], second[0]), Self(first[1], second[1])]
    }

    #[inline(always)]
    fn keep(self) {
        self.0.keep();
        self.1.keep();
    }
}

impl<V> Sealed for Paired<V> {}

impl<V: Vector> Words for Paired<V> {
    field_by_field!(0 1);

    #[inline(always)]
    fn add_to(self, sums: &mut [u64; 8]) {
        self.0.add_to(sums);
        self.1.add_to(sums);
    }
}
