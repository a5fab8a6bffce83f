//! Consuming permutations while they are still in registers.

use crate::isa::words::{Sealed, Words};
use crate::isa::{Row, Vector};

/// A few whole permutations in registers, one to a 16-byte lane and padded with zeros. It cannot
/// be implemented elsewhere.
pub trait Rows: Copy + Sealed {
    /// How many permutations there are, from 1 to 8.
    const LANES: usize;

    /// The permutations, `LANES` of them.
    fn rows(self) -> impl AsRef<[[u8; 16]]>;

    /// The permutations as little-endian words: a register with elements 0 to 7 of each, and one
    /// with elements 8 to 15. The two line up with each other, but not with [`rows`](Self::rows).
    fn words(self) -> [impl Words; 2];

    /// Each permutation in one word: byte i has element i in its low four bits, and element i + 8 in
    /// its high four. It costs half of [`words`](Self::words), and suits hashes and keys.
    #[inline(always)]
    fn packed(self) -> impl Words {
        pack(self.words())
    }

    /// Forces the permutations to exist in registers and emits no instruction. For benchmarks.
    fn observe(self);
}

#[inline(always)]
fn pack<W: Words>([low, high]: [W; 2]) -> W {
    low.xor(high.shift_left(4))
}

/// Code that is inlined into a kernel. See [`Permutations::visit`](crate::Permutations::visit).
///
/// ```
/// use sjt_core::{Rows, Visitor, Words};
///
/// struct SumOfFirsts([u64; 8]);
///
/// impl Visitor for SumOfFirsts {
///     #[inline(always)]
///     fn visit<R: Rows>(&mut self, rows: R) {
///         let [low, _] = rows.words();
///         low.and(low.fill(0xff)).add_to(&mut self.0);
///     }
/// }
///
/// let SumOfFirsts(sums) = sjt_core::permutations::<8>().visit(SumOfFirsts([0; 8]))?;
/// assert_eq!(sums.iter().sum::<u64>(), 28 * 5040);
/// # Ok::<(), sjt_core::Error>(())
/// ```
pub trait Visitor {
    /// Takes the next permutations. Mark it `#[inline(always)]`, so that it is compiled for the
    /// kernel's instruction set. One run may call it with several types of `R`.
    fn visit<R: Rows>(&mut self, rows: R);

    /// Not part of the API. It is the first code in a kernel, which the harness moves by it.
    #[doc(hidden)]
    #[inline(always)]
    fn __on_entry()
    where
        Self: Sized,
    {
    }
}

/// Two registers, handed over together so that their low and high words fill a register each.
#[derive(Clone, Copy)]
pub struct Twins<V>(pub V, pub V);

/// Aligned so that storing a register never straddles a cache line.
#[repr(align(64))]
struct Stored<A>(A);

impl<A: AsRef<[Row]>> AsRef<[Row]> for Stored<A> {
    #[inline(always)]
    fn as_ref(&self) -> &[Row] {
        self.0.as_ref()
    }
}

impl<V: Vector> Sealed for Twins<V> {}

impl<V: Vector> Rows for Twins<V> {
    const LANES: usize = 2 * V::WIDTH;

    #[inline(always)]
    fn rows(self) -> impl AsRef<[Row]> {
        Stored(self.0.concat(self.1))
    }

    #[inline(always)]
    fn words(self) -> [impl Words; 2] {
        self.0.unzip(self.1)
    }

    #[inline(always)]
    fn observe(self) {
        self.0.keep();
        self.1.keep();
    }
}

/// Twins together with their words, whole and packed. A delta applies to each form, and the compiler
/// drops those that the visitor does not read.
#[derive(Clone, Copy)]
pub struct Unzipped<V> {
    pub rows: Twins<V>,
    words: [V; 2],
    packed: V,
}

impl<V: Vector> Unzipped<V> {
    #[inline(always)]
    pub fn new(first: V, second: V) -> Self {
        Self {
            rows: Twins(first, second),
            words: first.unzip(second),
            packed: pack(first.unzip(second)),
        }
    }

    /// `row` in every lane of both. `witness` only proves that this CPU has vectors of its type.
    #[inline(always)]
    pub fn splat(witness: V, row: &Row) -> Self {
        Self::new(witness.splat(row), witness.splat(row))
    }

    #[inline(always)]
    pub fn xor(&self, delta: &Self) -> Self {
        Self {
            rows: Twins(self.rows.0.xor(delta.rows.0), self.rows.1.xor(delta.rows.1)),
            words: [
                self.words[0].xor(delta.words[0]),
                self.words[1].xor(delta.words[1]),
            ],
            packed: self.packed.xor(delta.packed),
        }
    }
}

impl<V: Vector> Sealed for Unzipped<V> {}

impl<V: Vector> Rows for Unzipped<V> {
    const LANES: usize = Twins::<V>::LANES;

    #[inline(always)]
    fn rows(self) -> impl AsRef<[Row]> {
        self.rows.rows()
    }

    #[inline(always)]
    fn words(self) -> [impl Words; 2] {
        self.words
    }

    #[inline(always)]
    fn packed(self) -> impl Words {
        self.packed
    }

    #[inline(always)]
    fn observe(self) {
        self.rows.observe();
    }
}

/// The first lane of a register, for ranks that fill no more.
#[derive(Clone, Copy)]
pub struct Single<V>(pub V);

impl<V: Vector> Sealed for Single<V> {}

impl<V: Vector> Rows for Single<V> {
    const LANES: usize = 1;

    #[inline(always)]
    fn rows(self) -> impl AsRef<[Row]> {
        [self.0.first_row()]
    }

    #[inline(always)]
    fn words(self) -> [impl Words; 2] {
        let row: u128 = u128::from_le_bytes(self.0.first_row());
        [row as u64, (row >> 64) as u64]
    }

    #[inline(always)]
    fn observe(self) {
        self.0.keep();
    }
}
