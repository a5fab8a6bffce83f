//! How a prefix in one batch is linked to its parent in the batch before, and the elements that the
//! links spell out.

use crate::order::dictionary::Items;
use crate::order::tree::MAX_ITEMS;

/// The prefixes in a batch. A power of two, so that a masked index needs no bounds check.
pub const BATCH: usize = 256;

/// The high byte is the index of a prefix's parent, and the low byte its last item.
pub type Link = u16;

#[inline(always)]
pub fn parent(link: Link) -> usize {
    (link >> 8).into()
}

#[inline(always)]
pub fn last(link: Link) -> usize {
    usize::from(link) % MAX_ITEMS
}

/// Up to the last eight elements of an arrangement, the last in the top byte. It is far quicker to
/// write out than a rank is to decode.
pub type Tail = u64;

/// The tails of a batch of whole arrangements.
#[derive(Clone, Copy)]
pub struct Tails<'a> {
    /// The links of each batch, from the shortest prefixes to the whole arrangements.
    pub links: &'a [[Link; BATCH]],
    /// What each item is written as.
    pub elements: &'a Items,
}

impl Tails<'_> {
    /// For a search that keeps no links. Each tail is empty.
    pub const EMPTY: Self = Self {
        links: &[],
        elements: &[0; _],
    };

    /// Whether the arrangements are known to be in dictionary order, as all with links are.
    #[inline(always)]
    pub fn are_in_order(self) -> bool {
        !self.links.is_empty()
    }

    /// Writes the tail of each arrangement in `indices` to `tails`, which must be zeros. Each index
    /// becomes that of the prefix before the tail, so arrangements with one prefix get one index.
    #[inline(never)]
    pub fn follow(self, indices: &mut [u32], tails: &mut [Tail]) {
        for (shift, links) in (0..8).rev().zip(self.links.iter().rev()) {
            for (index, tail) in indices.iter_mut().zip(&mut *tails) {
                let link: Link = links[*index as usize % BATCH];
                *tail |= Tail::from(self.elements[last(link)]) << (8 * shift);
                *index = parent(link) as u32;
            }
        }
    }
}
