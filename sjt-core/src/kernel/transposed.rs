//! The kernel for closures: the paper's ladder, with one base in each byte of a register.
//!
//! ```text
//! for each group of seeds, in columns
//!     for each order of the next two elements                 exchange two columns
//!         for each lane                                       a plain loop, which LLVM vectorises
//!             n times, written out:  closure(the lane's base, with n - 1 at one position)
//! ```
//!
//! The closure is inlined into that loop. So it runs on up to 32 lanes at once where it can, and either
//! way the rungs share what they have in common, since their indices and the element n - 1 are constants.

use std::marker::PhantomData;
use std::ops::Range;

use super::batch::{Columns, GROUP};
use super::columns::Group;
use super::reducer::{Reducer, Stop};
use super::tiling::{Piece, Tiling};
use super::{BETWEEN_POLLS, Kernel};
use crate::isa::backend::Backend;
use crate::isa::features::{VectorFeatures, write};
use crate::isa::writer::WritingLoop;
use crate::order::odometer::{Odometer, Padded};

const LANES: usize = Columns::LANES;

/// Reduces the start of `chunk`, a part of `job`, until `stop` says so. Returns the index reached.
#[inline]
pub fn reduce<const N: usize, K: Kernel<N>, R: Reducer>(
    backend: Backend,
    [job, chunk]: [Range<u64>; 2],
    reducer: &mut R,
    stop: impl Stop,
) -> u64 {
    let features: Option<VectorFeatures> = VectorFeatures::of(backend);
    let mut run = |work: Work<'_, K::Element>| match work {
        Work::Ladders(group, lanes) => {
            let ladders = Ladders::<N, K, R, _> {
                lanes,
                stop,
                kernel: PhantomData,
            };
            write(features, ladders, reducer, group)
        }
        Work::One(permutation) => {
            take_alone(reducer, &permutation[..N]);
            1
        }
    };
    walk(N, [job, chunk], &mut run, &|| stop.is_due())
}

enum Work<'a, E> {
    /// Bases, and the lanes that are left: at least one.
    Ladders(&'a mut Group<E>, Range<usize>),
    /// A ragged rank.
    One(&'a Padded),
}

/// All that does not depend on the closure, so that it is compiled once for each n. `run` returns how many lanes it took.
fn walk<E: Copy + From<u8>>(
    n: usize,
    [job, chunk]: [Range<u64>; 2],
    run: &mut dyn FnMut(Work<'_, E>) -> usize,
    stop: &dyn Fn() -> bool,
) -> u64 {
    let mut group = Group::new();
    Tiling::new(n, &job, GROUP * LANES, n as u64).walk(chunk, stop, |piece| match piece {
        Piece::Ragged(ranks) => {
            let (mut odometer, mut permutation) = Odometer::at(n, ranks.start);
            for done in 1..=ranks.end - ranks.start {
                run(Work::One(&permutation));
                if stop() {
                    return done;
                }
                odometer.advance(n, &mut permutation);
            }
            ranks.end - ranks.start
        }
        Piece::Grid { seeds, steps } => {
            let lanes = (seeds.end - seeds.start) as usize;
            group.transpose(n - 1, n - 3, seeds);
            let (mut odometer, _) = Odometer::at(n - 1, 0);
            for step in 0..steps.end {
                let mut lane: usize = 0;
                while step >= steps.start && lane < lanes {
                    lane += run(Work::Ladders(&mut group, lane..lanes));
                    if stop() {
                        return (step - steps.start) * lanes as u64 + lane as u64;
                    }
                }
                if let Some(i) = odometer.step(n - 1) {
                    group.swap_adjacent(i, lanes);
                }
            }
            (steps.end - steps.start) * lanes as u64
        }
    })
}

struct Ladders<const N: usize, K, R, P> {
    lanes: Range<usize>,
    stop: P,
    kernel: PhantomData<(K, fn(R))>,
}

impl<const N: usize, K: Kernel<N>, R: Reducer, P: Stop> WritingLoop for Ladders<N, K, R, P> {
    type A = R;
    type B = Group<K::Element>;
    type Output = usize;

    #[inline(always)]
    fn write(self, reducer: &mut R, group: &mut Self::B) -> usize {
        let columns: [&[K::Element; LANES]; N] = group.lanes_from(self.lanes.start);
        let mut kept: [R::Kept; LANES] = std::array::from_fn(|_| R::Kept::default());
        let most: usize = self.lanes.len().min(LANES);
        // The second bound must exceed `LANES`. Otherwise LLVM keeps a bounds check in the loop, and
        // runs its last lanes unvectorised.
        let limit = || {
            if self.stop.may_be_due() {
                BETWEEN_POLLS / N
            } else {
                GROUP * LANES
            }
        };
        let mut lane: usize = 0;
        loop {
            let mut of_this_lane: R::Kept = R::Kept::default();
            K::rungs(
                #[inline(always)]
                |position| columns[position][lane],
                #[inline(always)]
                |position, rung| reducer.take_array(&mut of_this_lane, position, rung),
            );
            kept[lane] = of_this_lane;
            lane += 1;
            // Only after the closure do its calls and bounds checks keep this look within the loop.
            if lane >= most.min(limit()) {
                break;
            }
        }
        reducer.take_kept(&mut kept[..lane], |lane, position| {
            let mut rung: Padded = [0; _];
            for (at, column) in columns[..N - 1].iter().enumerate() {
                rung[at + usize::from(at >= position)] = column[lane].into();
            }
            rung[position] = N as u8 - 1;
            rung
        });
        lane
    }
}

/// A permutation of any length, as a ladder of one rung.
#[inline]
pub fn take_alone<R: Reducer>(reducer: &mut R, permutation: &[u8]) {
    let mut kept: [R::Kept; 1] = Default::default();
    reducer.take_slice(&mut kept[0], 0, permutation);
    reducer.take_kept(&mut kept, |_, _| {
        let mut padded: Padded = [0; _];
        padded[..permutation.len()].copy_from_slice(permutation);
        padded
    });
}
