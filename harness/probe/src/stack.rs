//! Moves the stack, whose offset in a page can change a subject's speed.

use std::hint::black_box;
use std::mem::MaybeUninit;

type Work<'a> = &'a mut dyn FnMut();

#[inline(never)]
fn below<const BYTES: usize>(work: Work<'_>) {
    let room: MaybeUninit<[u8; BYTES]> = MaybeUninit::uninit();
    black_box(&room);
    work();
    black_box(&room);
}

macro_rules! in_steps_of {
    ($step:literal) => {
        in_steps_of!($step: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    };
    ($step:literal: $($times:literal)*) => {
        [$(below::<{ $step * $times }>),*]
    };
}

const FINE: [fn(Work<'_>); 16] = in_steps_of!(16);
const COARSE: [fn(Work<'_>); 16] = in_steps_of!(256);

/// Runs `work` with the stack at one of its 256 offsets in a page, which are 16 bytes apart.
pub fn at_offset(offset: u8, work: &mut dyn FnMut()) {
    COARSE[usize::from(offset / 16)](&mut || FINE[usize::from(offset % 16)](work));
}

#[test]
fn the_offsets_spread_over_a_page() {
    let mut seen = std::collections::BTreeSet::new();
    for offset in 0..=255 {
        at_offset(offset, &mut || {
            let local = 0_u8;
            seen.insert(std::ptr::from_ref(black_box(&local)).addr() % 4096);
        });
    }
    assert!(seen.len() >= 200, "{}", seen.len());
}
