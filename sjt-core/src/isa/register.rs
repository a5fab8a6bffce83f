//! The part of a register type that is the same in every vector instruction set.

/// Writes the methods of `Vector` and `Words` that are one intrinsic each, or none.
///
/// The caller vouches that a value of `$name` proves support for every intrinsic that it names.
macro_rules! register {
    (
        $name:ident($register:ty) holds $width:literal rows;
        splat: $splat:expr, shuffle: $shuffle:expr, unzip: [$low:expr, $high:expr], keep: $keep:expr,
        $($binary:ident: $intrinsic:expr,)*
        ; $($shift:ident: $shifter:expr,)*
    ) => {
        #[derive(Clone, Copy)]
        pub struct $name($register);

        impl super::words::Sealed for $name {}

        impl super::Vector for $name {
            const WIDTH: usize = $width;
            type Array = [Row; $width];
            type TwoArrays = [Row; 2 * $width];

            #[inline(always)]
            fn splat(self, row: &Row) -> Self {
                // SAFETY: `self` proves the instruction, and any 16 bytes are a valid lane.
                Self(unsafe { $splat(*row) })
            }

            #[inline(always)]
            fn load(self, rows: &[Row]) -> Self {
                let rows: Self::Array = *rows.first_chunk().expect("a register's worth of rows");
                // SAFETY: the sizes are equal, and any bytes are a valid register.
                Self(unsafe { std::mem::transmute::<Self::Array, $register>(rows) })
            }

            #[inline(always)]
            fn to_array(self) -> Self::Array {
                // SAFETY: the sizes are equal, and any bits are valid bytes.
                unsafe { std::mem::transmute::<$register, Self::Array>(self.0) }
            }

            #[inline(always)]
            fn concat(self, other: Self) -> Self::TwoArrays {
                // SAFETY: the sizes are equal, and any bits are valid bytes.
                unsafe { std::mem::transmute::<[$register; 2], Self::TwoArrays>([self.0, other.0]) }
            }

            #[inline(always)]
            fn shuffle(self, mask: Self) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $shuffle(self.0, mask.0) })
            }

            #[inline(always)]
            fn unzip(self, other: Self) -> [Self; 2] {
                // SAFETY: `self` proves the instructions.
                unsafe { [Self($low(self.0, other.0)), Self($high(self.0, other.0))] }
            }

            #[inline(always)]
            fn keep(self) {
                // SAFETY: `self` proves that the register exists.
                unsafe { $keep(self.0) }
            }
        }

        impl super::words::Words for $name {
            #[inline(always)]
            fn fill(self, word: u64) -> Self {
                // SAFETY: the sizes are equal, and any bits are a valid register.
                Self(unsafe { std::mem::transmute::<[u64; 2 * $width], $register>([word; _]) })
            }

            #[inline(always)]
            fn add_to(self, sums: &mut [u64; 8]) {
                let sums: *mut $register = sums.as_mut_ptr().cast();
                // SAFETY: no register is wider than `sums`, and any bits are valid in both.
                unsafe { sums.write_unaligned(self.wrapping_add(Self(sums.read_unaligned())).0) }
            }

            $(#[inline(always)]
            fn $binary(self, other: Self) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $intrinsic(self.0, other.0) })
            })*

            $(#[inline(always)]
            fn $shift(self, bits: u32) -> Self {
                // SAFETY: `self` proves the instruction.
                Self(unsafe { $shifter(self.0, self.fill((bits % 64).into()).0) })
            })*
        }
    };
}
pub(super) use register;
