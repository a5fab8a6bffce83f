//! The `fannkuch` example, against the usual fast program: one permutation in a register, and one
//! `pshufb` for each flip or rotation.

use std::array::from_fn;

use sjt_core::__private::{Avx2, Isa, Row, Task, Vector};
use sjt_core::{Backend, permutations};

use crate::turns::least_times;

#[allow(dead_code, reason = "only its step is used")]
#[path = "../../examples/fannkuch.rs"]
mod example;

const N: usize = 11;

struct ByShuffles;

impl Task for ByShuffles {
    type Output = (i64, u8);

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> (i64, u8) {
        let masks = |change: fn(&mut [u8])| -> [Row; 16] {
            from_fn(|last| {
                let mut mask: Row = from_fn(|i| i as u8);
                change(&mut mask[..=last]);
                mask
            })
        };
        let (flips, rotations) = (masks(<[u8]>::reverse), masks(|front| front.rotate_left(1)));
        let (mut pile, mut turns) = (isa.narrow(&flips[0]), [0; N]);
        let (mut checksum, mut most, mut sign) = (0, 0, 1);
        'piles: loop {
            let (mut flipped, mut top, mut count) = (pile, pile.first_row()[0], 0);
            while top != 0 {
                // The next top is read before the flip, so the two overlap.
                let (last, before) = (usize::from(top) % 16, flipped.first_row());
                (flipped, top, count) = (
                    flipped.shuffle(isa.narrow(&flips[last])),
                    before[last],
                    count + 1,
                );
            }
            (checksum, most, sign) = (checksum + sign * count, most.max(count), -sign);
            for last in 1..N {
                pile = pile.shuffle(isa.narrow(&rotations[last]));
                if turns[last] < last {
                    turns[last] += 1;
                    continue 'piles;
                }
                turns[last] = 0;
            }
            return (checksum, most as u8);
        }
    }
}

pub fn race() -> String {
    let Some(avx2) = Avx2::detect() else {
        return String::new();
    };
    let mut table: String =
        format!("| fannkuch-redux, n = {N} | ours | by `pshufb` | ratio |\n|---|--:|--:|--:|\n");
    for backend in [Backend::Avx2, Backend::Avx512] {
        let Ok(all) = permutations::<N>().backend(backend) else {
            continue;
        };
        let ours = || {
            all.fold_columns(
                (0, 0),
                #[inline(always)]
                |totals, batch| example::add_batch::<N>(totals, batch),
            )
        };
        if let Some([ours, rival]) = least_times(
            &format!("fannkuch, {backend}"),
            [&ours, &|| avx2.enter(ByShuffles)],
        ) {
            table += &format!(
                "| {backend} | {ours:.0} ms | {rival:.0} ms | {:.2} |\n",
                rival / ours
            );
        }
    }
    table
}
