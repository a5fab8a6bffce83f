//! Owned permutations and arrangements, whose length is known only at run time.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use crate::order::MAX_N;
use crate::order::dictionary::Items;
use crate::order::odometer::Padded;
use crate::order::tree::MAX_ITEMS;

/// A permutation of `0..n`, held without allocating. It derefs to `[u8]`, and compares as that
/// slice does.
#[derive(Clone, Copy)]
pub struct Permutation {
    /// Zero from `len` on.
    elements: [u8; MAX_N],
    len: u8,
}

impl Permutation {
    #[inline(always)]
    pub(crate) fn from_padded(padded: Padded, len: usize) -> Self {
        Self {
            elements: *padded.first_chunk().expect("padded to MAX_N and beyond"),
            len: len as u8,
        }
    }
}

/// Up to 64 indices into your items, held without allocating. It derefs to `[u8]`, and compares as
/// that slice does.
#[derive(Clone, Copy)]
pub struct Arrangement {
    /// The bytes from `len` on mean nothing.
    elements: Items,
    len: u8,
}

impl Arrangement {
    #[inline(always)]
    pub(crate) fn leading(elements: Items, len: usize) -> Self {
        Self {
            elements,
            len: len.min(MAX_ITEMS) as u8,
        }
    }

    pub(crate) fn from_slice(slice: &[u8]) -> Self {
        let mut elements: Items = [0; _];
        elements[..slice.len()].copy_from_slice(slice);
        Self::leading(elements, slice.len())
    }
}

macro_rules! like_a_slice {
    ($name:ident) => {
        impl $name {
            /// Your own `items`, in this order.
            ///
            /// # Panics
            /// The iterator does, at an index past their end.
            pub fn of<T>(
                self,
                items: &[T],
            ) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
                (0..self.len()).map(move |position| &items[usize::from(self[position])])
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                **self == **other
            }
        }

        impl Eq for $name {}

        impl Deref for $name {
            type Target = [u8];

            #[inline]
            fn deref(&self) -> &[u8] {
                &self.elements[..self.len.into()]
            }
        }

        impl AsRef<[u8]> for $name {
            #[inline]
            fn as_ref(&self) -> &[u8] {
                self
            }
        }

        impl Borrow<[u8]> for $name {
            fn borrow(&self) -> &[u8] {
                self
            }
        }

        impl Hash for $name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                (**self).hash(state);
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> Ordering {
                (**self).cmp(other)
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                (**self).fmt(f)
            }
        }
    };
}

like_a_slice!(Permutation);
like_a_slice!(Arrangement);

/// What a scan's answers hold. It cannot be named elsewhere.
pub trait Owned: Copy + Send {
    /// A `Permutation` needs `elements` to be zero from `len` on.
    #[doc(hidden)]
    fn padded(elements: &Items, len: usize) -> Self;
    #[doc(hidden)]
    fn elements_mut(&mut self) -> &mut [u8];
}

impl Owned for Arrangement {
    #[inline(always)]
    fn padded(elements: &Items, len: usize) -> Self {
        Self::leading(*elements, len)
    }

    #[inline]
    fn elements_mut(&mut self) -> &mut [u8] {
        &mut self.elements
    }
}

impl Owned for Permutation {
    #[inline(always)]
    fn padded(elements: &Items, len: usize) -> Self {
        Self::from_padded(*elements.first_chunk().expect("room"), len)
    }

    #[inline]
    fn elements_mut(&mut self) -> &mut [u8] {
        &mut self.elements
    }
}
