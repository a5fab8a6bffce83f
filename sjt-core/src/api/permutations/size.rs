//! The ways to give n, and the kernel that each one leads to.

use std::fmt::Debug;

use crate::kernel::{Kernel, NeedsKernel, builtin};
use crate::order::odometer::Padded;
use crate::order::owned::Permutation;

mod sealed {
    pub trait Sealed {}
}

/// How n is known: [`Const`], [`Dynamic`] or [`Generated`]. It cannot be implemented elsewhere.
pub trait Size: Copy + Debug + Send + Sync + sealed::Sealed {
    /// What closures borrow: `[u8; N]`, or `[u8]` for [`Dynamic`].
    type Borrowed: AsRef<[u8]> + ?Sized;
    /// What iterators and searches return: `[u8; N]`, or [`Permutation`] for [`Dynamic`].
    type Owned: AsRef<[u8]> + Copy + Debug + Ord + Send + Sync;

    #[doc(hidden)]
    fn n(self) -> usize;
    #[doc(hidden)]
    fn borrow(elements: &[u8]) -> &Self::Borrowed;
    #[doc(hidden)]
    fn own(self, padded: Padded) -> Self::Owned;
    #[doc(hidden)]
    fn dispatch<J: NeedsKernel>(self, job: J) -> J::Output;
}

/// A size that the compiler knows: [`Const`] or [`Generated`]. It cannot be named elsewhere.
pub trait FixedSize: Size {
    const N: usize;
}

impl<const N: usize> FixedSize for Const<N> {
    const N: usize = N;
}

impl<K: Kernel<N>, const N: usize> FixedSize for Generated<K, N> {
    const N: usize = N;
}

/// n is the constant `N`. See [`permutations`](crate::permutations()).
#[derive(Clone, Copy, Debug)]
pub struct Const<const N: usize>(pub(crate) ());

/// n is a run-time value. See [`permutations_of`](crate::permutations_of).
#[derive(Clone, Copy, Debug)]
pub struct Dynamic(pub(crate) usize);

/// n is that of a kernel from [`sjt_kernel!`](crate::sjt_kernel). See
/// [`Permutations::with_kernel`](crate::Permutations::with_kernel).
#[derive(Clone, Copy, Debug)]
pub struct Generated<K, const N: usize>(pub(crate) K);

impl<const N: usize> sealed::Sealed for Const<N> {}
impl sealed::Sealed for Dynamic {}
impl<K, const N: usize> sealed::Sealed for Generated<K, N> {}

/// The part of `Size` that is the same for any constant `N`.
macro_rules! arrays_of {
    ($n:ident) => {
        type Borrowed = [u8; $n];
        type Owned = [u8; $n];

        #[inline(always)]
        fn n(self) -> usize {
            $n
        }

        #[inline(always)]
        fn borrow(elements: &[u8]) -> &[u8; $n] {
            elements.first_chunk().expect("a kernel builds n elements")
        }

        #[inline(always)]
        fn own(self, padded: Padded) -> [u8; $n] {
            *Self::borrow(&padded)
        }
    };
}

impl<const N: usize> Size for Const<N> {
    arrays_of!(N);

    #[inline]
    fn dispatch<J: NeedsKernel>(self, job: J) -> J::Output {
        builtin::for_constant::<N, J>(job)
    }
}

impl<K: Kernel<N>, const N: usize> Size for Generated<K, N> {
    arrays_of!(N);

    #[inline]
    fn dispatch<J: NeedsKernel>(self, job: J) -> J::Output {
        job.with_kernel::<N, K>()
    }
}

impl Size for Dynamic {
    type Borrowed = [u8];
    type Owned = Permutation;

    #[inline(always)]
    fn n(self) -> usize {
        self.0
    }

    #[inline(always)]
    fn borrow(elements: &[u8]) -> &[u8] {
        elements
    }

    #[inline(always)]
    fn own(self, padded: Padded) -> Permutation {
        Permutation::from_padded(padded, self.0)
    }

    #[inline]
    fn dispatch<J: NeedsKernel>(self, job: J) -> J::Output {
        builtin::for_value(self.0, job)
    }
}
