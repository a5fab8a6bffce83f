//! Dictionary order straight from its definition, for k of any items.

use std::ops::Range;

use itertools::Itertools;

/// The distinct arrangements of k of the `items`.
pub fn count(items: &[u8], k: usize) -> u128 {
    // For each length, the arrangements of the values so far. The next value takes any of the positions.
    let mut ways = vec![0_u128; k + 1];
    ways[0] = 1;
    for (copies, _) in items.iter().sorted().dedup_with_count() {
        for len in (1..=k).rev() {
            let mut positions = 1;
            for taken in 1..=copies.min(len) {
                positions = positions * (len + 1 - taken) as u128 / taken as u128;
                ways[len] += positions * ways[len - taken];
            }
        }
    }
    ways[k]
}

/// Those with these ranks. Each element is the index of the first item of its value.
pub fn members(items: &[u8], k: usize, ranks: Range<u64>) -> Vec<Vec<u8>> {
    let (sorted, mut all) = (items.iter().copied().sorted().collect_vec(), Vec::new());
    let first = |value: &u8| items.iter().position(|item| item == value).unwrap() as u8;
    complete(&sorted, k, &mut Vec::new(), &mut { ranks }, &mut |row| {
        all.push(row.iter().map(first).collect())
    });
    all
}

/// `wanted` counts from the first completion of `row` that is still to come.
fn complete(
    left: &[u8],
    k: usize,
    row: &mut Vec<u8>,
    wanted: &mut Range<u64>,
    take: &mut dyn FnMut(&[u8]),
) {
    if wanted.is_empty() {
        return;
    }
    if wanted.start > 0
        && let size = count(left, k) as u64
        && size <= wanted.start
    {
        *wanted = wanted.start - size..wanted.end - size;
    } else if k == 0 {
        take(row);
        wanted.end -= 1;
    } else {
        for i in (0..left.len()).filter(|&i| i == 0 || left[i - 1] != left[i]) {
            row.push(left[i]);
            complete(
                &[&left[..i], &left[i + 1..]].concat(),
                k - 1,
                row,
                wanted,
                take,
            );
            row.pop();
        }
    }
}
