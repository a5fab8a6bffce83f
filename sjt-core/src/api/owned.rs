//! An owned permutation whose length is known only at run time.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use crate::order::MAX_N;
use crate::order::odometer::Padded;

/// A permutation of `0..n`, held without allocating. It derefs to `[u8]`, and compares as that
/// slice does.
#[derive(Clone, Copy, PartialEq, Eq)]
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

impl Deref for Permutation {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.elements[..self.len.into()]
    }
}

impl AsRef<[u8]> for Permutation {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Borrow<[u8]> for Permutation {
    fn borrow(&self) -> &[u8] {
        self
    }
}

impl Hash for Permutation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl Ord for Permutation {
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl PartialOrd for Permutation {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Permutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
