//! The answer of a sink.

/// What a sink saw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The number of permutations.
    pub seen: u64,
    /// The sink's result.
    pub value: u64,
}

impl Tally {
    /// The tally of a sink whose result is the count.
    #[inline]
    pub(crate) fn counted(seen: u64) -> Self {
        Self { seen, value: seen }
    }

    /// The tally of two disjoint ranges.
    #[inline]
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        Self {
            seen: self.seen + other.seen,
            value: self.value.wrapping_add(other.value),
        }
    }
}
