//! Decodes rising ranks in dictionary order. Neighbours share a prefix, which is decoded only once.

use super::dictionary::Items;
use super::tree::{MAX_ITEMS, Tree};

pub struct Cursor {
    tree: Tree,
    /// What each item is written as.
    elements: Items,
    arrangement: Items,
    /// For each length of prefix: what is free after it, its first rank, and the rank after its last.
    prefixes: [(u64, u64, u64); MAX_ITEMS + 1],
}

impl Cursor {
    pub fn new(tree: Tree, elements: Items) -> Self {
        let mut prefixes: [(u64, u64, u64); MAX_ITEMS + 1] = [(0, 0, 0); _];
        prefixes[0] = (tree.all(), 0, u64::MAX);
        Self {
            tree,
            elements,
            arrangement: [0; _],
            prefixes,
        }
    }

    /// `rank` must be that of an arrangement, and no lower than the one before.
    #[inline]
    pub fn seek(&mut self, rank: u64) -> &Items {
        let shared = self.prefixes[..=self.tree.k]
            .iter()
            .rposition(|prefix| rank < prefix.2);
        for len in shared.unwrap_or(0)..self.tree.k {
            let (free, first, _) = self.prefixes[len];
            let mut children = self.tree.children(free, first);
            let (item, ranks) = children
                .find(|(_, ranks)| rank < ranks.end)
                .expect("it is a rank");
            self.arrangement[len] = self.elements[item];
            self.prefixes[len + 1] = (free ^ 1 << item, ranks.start, ranks.end);
        }
        &self.arrangement
    }
}
