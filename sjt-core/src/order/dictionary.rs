//! Dictionary order of k of n items, of which some may be equal.

use super::tree::{MAX_ITEMS, Tree, items, share};

/// The arrangement, then the items that it leaves out, rising.
pub type Items = [u8; MAX_ITEMS];

/// Items are numbered by class from 0, and equal items share a class.
#[derive(Clone, Copy, Debug)]
pub struct Dictionary {
    /// Rising, and zero from n on.
    pub sorted: Items,
    pub tree: Tree,
    pub count: u64,
}

impl Dictionary {
    /// The result is `None` if the count does not fit a rank.
    pub fn new(sorted: Items, n: usize, k: usize) -> Option<Self> {
        let tree = Tree::new(&sorted[..n], k);
        Some(Self {
            sorted,
            tree,
            count: tree.checked_size(tree.all())?,
        })
    }

    pub fn classes(&self) -> usize {
        self.sorted[..self.tree.n]
            .last()
            .map_or(0, |&last| usize::from(last) + 1)
    }

    /// `rank` must be below the count.
    pub fn unrank(&self, rank: u64) -> Items {
        let Tree { n, k, .. } = self.tree;
        if self.tree.repeats == 0 {
            return self.unrank_by_digits(rank);
        } else if self.tree.is_even() {
            return self.unrank_by_shares(rank);
        }
        let (mut classes, mut free) = (self.sorted, self.tree.all());
        for (class, (item, _)) in classes.iter_mut().zip(self.tree.path(rank)) {
            (*class, free) = (self.sorted[item], free ^ 1 << item);
        }
        for (class, item) in classes[k..n].iter_mut().zip(items(free)) {
            *class = self.sorted[item];
        }
        classes
    }

    /// The quickest way, where no item repeats.
    fn unrank_by_digits(&self, mut rank: u64) -> Items {
        let (Tree { n, k, .. }, mut classes) = (self.tree, self.sorted);
        let mut digits: Items = [0; _];
        for position in (0..k).rev() {
            let left = (n - position) as u64;
            (rank, digits[position]) = (rank / left, (rank % left) as u8);
        }
        for (position, &digit) in digits[..k].iter().enumerate() {
            for from in (position..position + usize::from(digit)).rev() {
                classes.swap(from, from + 1);
            }
        }
        classes
    }

    /// The quick way, where each item that is left begins an equal share.
    fn unrank_by_shares(&self, mut rank: u64) -> Items {
        let (mut classes, mut total) = (self.sorted, self.count);
        for position in 0..self.tree.k {
            let left: &mut [u8] = &mut classes[position..self.tree.n];
            let class: u8 =
                left[(u128::from(rank) * left.len() as u128 / u128::from(total)) as usize];
            let (smaller, up_to) = (
                left.partition_point(|&other| other < class),
                left.partition_point(|&other| other <= class),
            );
            rank -= share(total, smaller, left.len());
            total = share(total, up_to - smaller, left.len());
            left[..=smaller].rotate_right(1);
        }
        classes
    }

    /// The rank of k classes, or else the first position whose class is used up or absent.
    pub fn rank(&self, classes: impl Iterator<Item = Option<u8>>) -> Result<u64, usize> {
        let (mut free, mut rank) = (self.tree.all(), 0_u64);
        for (position, class) in classes.enumerate() {
            let item: usize = items(free)
                .find(|&item| Some(self.sorted[item]) == class)
                .ok_or(position)?;
            rank += self.tree.before(free, item);
            free ^= 1 << item;
        }
        Ok(rank)
    }
}

/// Moves the first `len` items to their next arrangement. The others must be rising, and stay so.
/// After the last arrangement it returns `false`.
#[inline]
pub fn advance(items: &mut [u8], len: usize) -> bool {
    let Some(last) = len.checked_sub(1) else {
        return false;
    };
    if let Some(larger) = items[len..].iter().position(|&item| item > items[last]) {
        items.swap(last, len + larger);
        return true;
    }
    items[len..].reverse();
    let Some(pivot) = (0..last).rfind(|&i| items[i] < items[i + 1]) else {
        return false;
    };
    let larger: usize = items
        .iter()
        .rposition(|&item| item > items[pivot])
        .expect("the next one is");
    items.swap(pivot, larger);
    items[pivot + 1..].reverse();
    true
}
