//! Dictionary order of k of n items, or of n items with repeats.

pub const MAX_ITEMS: usize = 64;

/// The arrangement, then the items that it leaves out, rising.
pub type Items = [u8; MAX_ITEMS];

/// Items are numbered by class from 0, and equal items share a class. If any do, k is n.
#[derive(Clone, Copy, Debug)]
pub struct Dictionary {
    /// Rising, and zero from n on.
    pub sorted: Items,
    pub n: usize,
    pub k: usize,
    pub count: u64,
}

/// `total * part / whole`, for a part that is at most the whole.
fn share(total: u64, part: usize, whole: usize) -> u64 {
    let (part, whole) = (part as u64, whole as u64);
    total / whole * part + total % whole * part / whole
}

impl Dictionary {
    /// It is `None` if the count does not fit a rank.
    pub fn new(sorted: Items, n: usize, k: usize) -> Option<Self> {
        let (mut count, mut repeats) = (u64::from(k <= n), 0_u128);
        // From the last position back, so that no partial count exceeds the whole.
        for i in n.saturating_sub(k)..n {
            repeats = if i > 0 && sorted[i] == sorted[i - 1] {
                repeats + 1
            } else {
                1
            };
            count = u64::try_from(u128::from(count) * (i as u128 + 1) / repeats).ok()?;
        }
        Some(Self {
            sorted,
            n,
            k,
            count,
        })
    }

    pub fn classes(&self) -> usize {
        self.sorted[..self.n]
            .last()
            .map_or(0, |&last| usize::from(last) + 1)
    }

    /// Puts the item at `from` at `position`. Of the `total` arrangements of what was left, returns
    /// how many begin with a smaller item and how many with this one.
    fn choose(&self, items: &mut Items, position: usize, from: usize, total: u64) -> (u64, u64) {
        let (left, item) = (&items[position..self.n], items[from]);
        let (smaller, up_to) = (
            left.partition_point(|&other| other < item),
            left.partition_point(|&other| other <= item),
        );
        let shares: (u64, u64) = (
            share(total, smaller, left.len()),
            share(total, up_to - smaller, left.len()),
        );
        items[position..=position + smaller].rotate_right(1);
        shares
    }

    /// `rank` must be below the count.
    pub fn unrank(&self, mut rank: u64) -> Items {
        let (mut items, mut total) = (self.sorted, self.count);
        for position in 0..self.k {
            // Each item that is left begins an equal share.
            let choice =
                (u128::from(rank) * (self.n - position) as u128 / u128::from(total)) as usize;
            let (before, within) = self.choose(&mut items, position, position + choice, total);
            (rank, total) = (rank - before, within);
        }
        items
    }

    /// The rank of k classes, or else the first position whose class is used up or absent.
    pub fn rank(&self, classes: impl Iterator<Item = Option<u8>>) -> Result<u64, usize> {
        let (mut items, mut total, mut rank) = (self.sorted, self.count, 0_u64);
        for (position, class) in classes.enumerate() {
            let choice: usize = items[position..self.n]
                .iter()
                .position(|&item| Some(item) == class)
                .ok_or(position)?;
            let (before, within) = self.choose(&mut items, position, position + choice, total);
            (rank, total) = (rank + before, within);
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
