//! A *trail* is the prefix or whole arrangement that a recursion has reached.

use super::problem::Order;
use crate::order::dictionary::Items;

/// The last three elements of an arrangement, or `None` if the trail holds them. They are passed apart,
/// since a wide load of the trail would stall on bytes that were just stored.
pub type LastThree = Option<[u8; 3]>;

pub struct Trail {
    pub order: Order,
    /// The element at each position so far, and zero from k on.
    pub elements: Items,
    /// No arrangement from here on has a lower rank.
    pub floor: u64,
}

impl Trail {
    /// The first rank of the prefix of this length.
    pub fn first_rank(&self, len: usize) -> u64 {
        let (mut free, mut rank) = (self.order.tree.all(), 0_u64);
        if self.order.are_items_elements {
            // The factorial number system needs no search. A bounded job ranks each better answer.
            for (left, &item) in (0..=self.order.tree.n as u64)
                .rev()
                .zip(&self.elements[..len])
            {
                rank = rank * left + u64::from((free & ((1 << item) - 1)).count_ones());
                free ^= 1 << item;
            }
            return rank * self.order.tree.size(free);
        }
        for &element in &self.elements[..len] {
            let mut children = self.order.tree.children(free, rank);
            let own = children.find(|&(item, _)| self.order.elements[item] == element);
            let (item, ranks) = own.expect("the element was free");
            (free, rank) = (free ^ 1 << item, ranks.start);
        }
        rank
    }

    /// The rank of the whole arrangement. A rank is slow to compute, so `floor` is raised past this one,
    /// and later ties are settled by `floor` alone.
    pub fn rank(&mut self, last: LastThree) -> u64 {
        end_with(&mut self.elements[..self.order.tree.k], last);
        self.floor = self.first_rank(self.order.tree.k) + 1;
        self.floor - 1
    }
}

#[inline(always)]
pub fn end_with(elements: &mut [u8], last: LastThree) {
    if let Some((last, room)) = last.zip(elements.last_chunk_mut()) {
        *room = last;
    }
}
