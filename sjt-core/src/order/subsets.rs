//! Numbers the sets of values that the prefixes of each length use, from 0 and with no gaps.
//!
//! This is the combinatorial number system, widened to equal items. If the used items rise from
//! 1, the number is the sum over them of the sets of `nth` items that hold only smaller values.

use super::tree::{MAX_ITEMS, Tree, items};

pub struct Subsets {
    tree: Tree,
    /// For each item and size, the sets that hold only smaller values. Row n is for all values.
    smaller: Vec<[u64; MAX_ITEMS + 1]>,
}

impl Subsets {
    pub fn new(tree: Tree) -> Self {
        let mut sets: [u64; MAX_ITEMS + 1] = [0; _];
        sets[0] = 1;
        let mut smaller: Vec<[u64; MAX_ITEMS + 1]> = Vec::new();
        for equal in tree.multiplicities(tree.all()) {
            smaller.extend(std::iter::repeat_n(sets, equal));
            for size in (1..=tree.n).rev() {
                sets[size] = sets[size.saturating_sub(equal)..=size].iter().sum();
            }
        }
        smaller.push(sets);
        Self { tree, smaller }
    }

    pub fn count(&self, size: usize) -> u64 {
        self.smaller[self.tree.n][size]
    }

    /// The number of the set that leaves `free`.
    pub fn number(&self, free: u64) -> u64 {
        let used = items(self.tree.all() ^ free).zip(1..);
        used.map(|(item, nth)| self.smaller[item][nth]).sum()
    }

    /// What the set of this size and number leaves free.
    pub fn free(&self, mut size: usize, mut number: u64) -> u64 {
        let (mut free, mut first) = (self.tree.all(), self.tree.n);
        for item in (0..self.tree.n).rev() {
            // Of equal items the first are the used ones, though the last is met first here.
            if item < first {
                first = item - (self.tree.repeats << (63 - item)).leading_ones() as usize;
            }
            let before: u64 = self.smaller[item][size];
            let is_used: bool = size > 0 && number >= before;
            free ^= u64::from(is_used) << (first + (free >> first).trailing_zeros() as usize);
            number -= if is_used { before } else { 0 };
            size -= usize::from(is_used);
        }
        free
    }

    /// The same, from what the set before it leaves free.
    #[inline(always)]
    pub fn free_after(&self, before: u64, size: usize, number: u64) -> u64 {
        if self.tree.repeats != 0 {
            return self.free(size, number);
        }
        // Gosper's step to the next number with as many bits.
        let used: u64 = self.tree.all() ^ before;
        let carried: u64 = used + (used & used.wrapping_neg());
        self.tree.all() ^ (carried | (used ^ carried) >> 2 >> used.trailing_zeros())
    }

    /// Hands `visit` each item that may have come last, and the number of the set without it.
    #[inline(always)]
    pub fn each_parent(&self, free: u64, number: u64, mut visit: impl FnMut(usize, u64)) {
        let (mut used, lasts) = (self.tree.all() ^ free, self.tree.lasts(free));
        // The terms of the lower items, and those of the higher ones once they have moved down.
        let (mut lower, mut higher) = (number, 0_u64);
        for nth in (1..=used.count_ones() as usize).rev() {
            let item = used.ilog2() as usize;
            lower -= self.smaller[item][nth];
            if lasts >> item & 1 == 1 {
                visit(item, lower + higher);
            }
            (used, higher) = (used ^ 1 << item, higher + self.smaller[item][nth - 1]);
        }
    }
}

#[test]
fn numbers_have_no_gaps_and_lead_to_the_parents() {
    for sorted in [
        &[0, 1, 2, 3, 4, 5][..],
        &[0, 0, 0, 1, 2, 2, 3],
        &[7; 64],
        &[],
    ] {
        let tree = Tree::new(sorted, sorted.len());
        let (subsets, mut level) = (Subsets::new(tree), vec![tree.all()]);
        for size in 0..=tree.n {
            level.sort_by_key(|&free| subsets.number(free));
            level.dedup();
            assert_eq!(level.len() as u64, subsets.count(size));
            for (number, &free) in (0..).zip(&level) {
                assert_eq!(
                    (subsets.number(free), subsets.free(size, number)),
                    (number, free)
                );
                if let Some(before) = number.checked_sub(1) {
                    assert_eq!(
                        subsets.free_after(level[before as usize], size, number),
                        free
                    );
                }
                let mut lasts = 0;
                subsets.each_parent(free, number, |item, parent| {
                    assert_eq!(subsets.free(size - 1, parent), free | 1 << item);
                    lasts |= 1 << item;
                });
                assert_eq!(lasts, tree.lasts(free));
            }
            let longer = |&free: &u64| items(tree.choices(free)).map(move |item| free ^ 1 << item);
            level = level.iter().flat_map(longer).collect();
        }
    }
}
