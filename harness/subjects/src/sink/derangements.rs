//! Counts permutations with no fixed point, in safe code on the public API.

use sjt_core::{Columns, Rows, Visitor, Words};

use super::consume::{Consume, Tallied};
use super::element::Element;
use crate::tally::Tally;

const EVERY_BYTE: u64 = 0x0101_0101_0101_0101;

/// The identity's words. Past n they are not zero, so a row's padding never matches them.
const IDENTITY: [u64; 3] = [
    0x0706_0504_0302_0100,
    0x0f0e_0d0c_0b0a_0908,
    0x1716_1514_1312_1110,
];

#[derive(Default)]
pub struct Derangements {
    lanes: [u64; 8],
    scalar: Tally,
}

/// Sets the top bit of each byte that differs from the identity's.
#[inline(always)]
fn moved<W: Words>(word: W, index: usize) -> W {
    word.xor(word.fill(IDENTITY[index]))
        .wrapping_add(word.fill(0x7f * EVERY_BYTE))
}

/// 1 if every byte has its top bit, and 0 if not.
#[inline(always)]
fn all_moved<W: Words>(moved: W) -> W {
    let top_bits: W = moved.fill(0x80 * EVERY_BYTE);
    let fixed: W = moved.and(top_bits).xor(top_bits).shift_right(7);
    fixed.wrapping_add(moved.fill(u64::MAX)).shift_right(63)
}

#[inline(always)]
fn deranged<W: Words>([low, high]: [W; 2]) -> W {
    all_moved(moved(low, 0).and(moved(high, 1)))
}

impl Derangements {
    /// The form that our kernels run.
    #[inline(always)]
    pub fn columns(tally: &mut Tally, batch: Columns<'_>) {
        let mut lanes: [u8; Columns::LANES] = batch.live().map(u8::from);
        for position in 0..batch.n() {
            let column: &[u8; Columns::LANES] = batch.column(position);
            for lane in 0..Columns::LANES {
                lanes[lane] = lanes[lane].min(column[lane] ^ position as u8);
            }
        }
        tally.seen += batch.len() as u64;
        tally.value += u64::from(lanes.iter().sum::<u8>());
    }
}

/// The form that the paper's kernels run.
impl Visitor for Derangements {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        deranged(rows.words()).add_to(&mut self.lanes);
        self.scalar.seen += R::LANES as u64;
    }
}

impl Consume for Derangements {
    /// Bytes are tested a word at a time. Wide elements are tested one by one, leaving early.
    #[inline(always)]
    fn take<E: Element>(&mut self, permutation: &[E]) {
        self.scalar.seen += 1;
        if size_of::<E>() == 1 && !permutation.is_empty() {
            let word = |index: usize| -> u64 { moved(E::word(permutation, index), index) };
            self.scalar.value += all_moved(word(0) & word(1) & word(2));
            return;
        }
        for (position, &element) in permutation.iter().enumerate() {
            if element.into() as usize == position {
                return;
            }
        }
        self.scalar.value += 1;
    }
}

impl Tallied for Derangements {
    #[inline(always)]
    fn tally(self) -> Tally {
        self.scalar.plus(Tally {
            seen: 0,
            value: self.lanes.iter().sum(),
        })
    }
}
