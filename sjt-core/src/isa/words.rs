//! Arithmetic on a register of words.

/// Closes a public trait to other crates.
pub trait Sealed {}

/// A register of 64-bit words, one for each permutation, with arithmetic on all at once. A `u64`
/// is the register of one word. It cannot be implemented elsewhere.
pub trait Words: Copy + Sealed {
    /// A register of this type with `word` for every permutation.
    #[must_use]
    fn fill(self, word: u64) -> Self;
    /// `self & other`.
    #[must_use]
    fn and(self, other: Self) -> Self;
    /// `self ^ other`.
    #[must_use]
    fn xor(self, other: Self) -> Self;
    /// `self + other`, wrapping.
    #[must_use]
    fn wrapping_add(self, other: Self) -> Self;
    /// The full product of the low 32 bits of each.
    #[must_use]
    fn mul_low(self, other: Self) -> Self;
    /// `self << (bits % 64)`.
    #[must_use]
    fn shift_left(self, bits: u32) -> Self;
    /// `self >> (bits % 64)`.
    #[must_use]
    fn shift_right(self, bits: u32) -> Self;
    /// Adds each word to one of `sums`, wrapping. Their total is the same on every back end.
    fn add_to(self, sums: &mut [u64; 8]);
}

/// The arithmetic of `Words` for a tuple struct whose fields are `Words`, field by field.
macro_rules! field_by_field {
    ($($field:tt)*) => {
        #[inline(always)]
        fn fill(self, word: u64) -> Self {
            Self($(self.$field.fill(word)),*)
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            Self($(self.$field.and(other.$field)),*)
        }

        #[inline(always)]
        fn xor(self, other: Self) -> Self {
            Self($(self.$field.xor(other.$field)),*)
        }

        #[inline(always)]
        fn wrapping_add(self, other: Self) -> Self {
            Self($(self.$field.wrapping_add(other.$field)),*)
        }

        #[inline(always)]
        fn mul_low(self, other: Self) -> Self {
            Self($(self.$field.mul_low(other.$field)),*)
        }

        #[inline(always)]
        fn shift_left(self, bits: u32) -> Self {
            Self($(self.$field.shift_left(bits)),*)
        }

        #[inline(always)]
        fn shift_right(self, bits: u32) -> Self {
            Self($(self.$field.shift_right(bits)),*)
        }
    };
}
pub(crate) use field_by_field;
