//! Ways to read a batch of columns that lead out of it.

use std::array::from_fn;

use crate::kernel::batch::Columns;
use crate::order::owned::Permutation;

impl Columns<'_> {
    /// The permutation in one lane.
    ///
    /// # Panics
    /// If `lane` is not below [`LANES`](Self::LANES).
    #[must_use]
    pub fn row(&self, lane: usize) -> Permutation {
        assert!(
            lane < Self::LANES,
            "there is no lane {lane} among {}",
            Self::LANES
        );
        Permutation::from_padded(
            from_fn(|i| {
                if i < self.n() {
                    self.column(i)[lane]
                } else {
                    0
                }
            }),
            self.n(),
        )
    }

    /// `table[element]` for the element at `position` in every lane. It is vectorised for entries of
    /// one or two bytes.
    ///
    /// # Panics
    /// If `position` is not below n, or `table` has fewer than n entries.
    #[inline(always)]
    #[must_use]
    pub fn look_up<T: Copy>(&self, position: usize, table: &[T]) -> [T; Columns::LANES] {
        let (column, table) = (self.column(position), &table[..self.n()]);
        let mut found: [T; Columns::LANES] = [table[0]; _];
        if const { size_of::<T>() > 2 } {
            for lane in 0..Self::LANES {
                found[lane] = table[usize::from(column[lane])];
            }
            return found;
        }
        // A comparison and a blend for each entry take fewer instructions than a load for each lane.
        for (element, &entry) in (1_u8..).zip(&table[1..]) {
            for lane in 0..Self::LANES {
                found[lane] =
                    std::hint::select_unpredictable(column[lane] == element, entry, found[lane]);
            }
        }
        found
    }
}
