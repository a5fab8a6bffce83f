//! The batch view in which a plain loop over lanes is vectorised.

pub(crate) type Column = [u8; Columns::LANES];

/// Up to 64 permutations, stored by position: `column(i)[lane]` is element i of the permutation
/// in that lane. See [`Permutations::fold_columns`](crate::Permutations::fold_columns).
///
/// The first [`len`](Self::len) lanes are live. The others repeat a live lane, so it is safe to
/// compute on all 64 and mask only what gets counted.
#[derive(Clone, Copy, Debug)]
pub struct Columns<'a> {
    pub(crate) columns: &'a [Column],
    pub(crate) live: &'a [bool; Columns::LANES],
    pub(crate) len: usize,
}

#[allow(clippy::len_without_is_empty, reason = "a batch is never empty")]
impl<'a> Columns<'a> {
    /// The number of lanes, on every CPU.
    pub const LANES: usize = 64;

    /// The number of columns.
    #[inline(always)]
    #[must_use]
    pub fn n(&self) -> usize {
        self.columns.len()
    }

    /// The element at `position` in every lane.
    ///
    /// # Panics
    /// If `position` is not below n.
    #[inline(always)]
    #[must_use]
    pub fn column(&self, position: usize) -> &'a [u8; Columns::LANES] {
        &self.columns[position]
    }

    /// The number of live lanes, at least 1.
    #[inline(always)]
    #[must_use]
    pub fn len(&self) -> usize {
        self.len.min(Self::LANES)
    }

    /// Whether each lane is live.
    #[inline(always)]
    #[must_use]
    pub fn live(&self) -> &'a [bool; Columns::LANES] {
        self.live
    }
}
