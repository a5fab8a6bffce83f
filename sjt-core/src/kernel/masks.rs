//! Where a kernel gets n and its masks: from the macro, or from memory at run time. The second
//! exists to measure what the first is worth.

use std::hint::black_box;
use std::marker::PhantomData;
use std::ops::Range;

use super::visitor::Visitor;
use super::{Job, Kernel, Placement, builtin, rows};
use crate::isa::backend::Backend;
use crate::isa::{IDENTITY, Isa, Row, Task, Vector};

/// What the row kernel needs to know of one n.
pub trait Masks: Copy {
    fn n(self) -> usize;
    fn placements(self) -> &'static [Placement];
    /// Every seed, if there are few enough to list.
    fn seeds(self) -> Option<&'static [Row]>;
    /// Hands `rung` each position and the base with its last element moved there. That element is
    /// the largest of a seed, or else of a permutation.
    fn climb<const SEEDS: bool, V: Vector>(self, base: V, rung: impl FnMut(usize, V));
}

/// Constants, from `sjt_kernel!`.
#[derive(Clone, Copy)]
pub struct Compiled<const N: usize, K>(pub PhantomData<K>);

impl<const N: usize, K: Kernel<N>> Masks for Compiled<N, K> {
    #[inline(always)]
    fn n(self) -> usize {
        N
    }

    #[inline(always)]
    fn placements(self) -> &'static [Placement] {
        K::placements()
    }

    #[inline(always)]
    fn seeds(self) -> Option<&'static [Row]> {
        K::seeds()
    }

    #[inline(always)]
    fn climb<const SEEDS: bool, V: Vector>(self, base: V, rung: impl FnMut(usize, V)) {
        if SEEDS {
            K::seed_ladder(base, rung);
        } else {
            K::ladder(base, rung);
        }
    }
}

/// Mask `[last][i]` moves the element at `last` to position i.
static LADDERS: [[Row; 16]; 16] = {
    let mut masks: [[Row; 16]; 16] = [[IDENTITY; 16]; 16];
    let mut last: usize = 1;
    while last < 16 {
        let mut i: usize = last;
        while i > 0 {
            masks[last][i - 1] = masks[last][i];
            masks[last][i - 1].swap(i - 1, i);
            i -= 1;
        }
        last += 1;
    }
    masks
};

/// The same tables, as values that the compiler cannot see.
#[derive(Clone, Copy)]
pub struct RunTime {
    n: usize,
    placements: &'static [Placement],
    seeds: Option<&'static [Row]>,
}

impl RunTime {
    /// For an n from 6 to 16.
    #[inline]
    pub fn new(n: usize) -> Option<Self> {
        struct Tables;
        impl Job for Tables {
            type Output = Option<RunTime>;
            fn with_kernel<const N: usize, K: Kernel<N>>(self) -> Option<RunTime> {
                Some(RunTime {
                    n: N,
                    placements: K::placements(),
                    seeds: K::seeds(),
                })
            }
            fn without_kernel(self, _: usize) -> Option<RunTime> {
                None
            }
        }
        builtin::for_value(black_box(n), Tables)
    }
}

impl Masks for RunTime {
    /// The bounds spare checks on indices.
    #[inline(always)]
    fn n(self) -> usize {
        self.n.clamp(6, 16)
    }

    #[inline(always)]
    fn placements(self) -> &'static [Placement] {
        self.placements
    }

    #[inline(always)]
    fn seeds(self) -> Option<&'static [Row]> {
        self.seeds
    }

    #[inline(always)]
    fn climb<const SEEDS: bool, V: Vector>(self, base: V, mut rung: impl FnMut(usize, V)) {
        let rungs: usize = self.n() - if SEEDS { 3 } else { 0 };
        for (position, mask) in LADDERS[rungs - 1][..rungs].iter().enumerate() {
            rung(position, base.shuffle(base.splat(mask)));
        }
    }
}

/// The row kernel, compiled once for all n. `ranks` must lie within n!.
#[inline]
pub fn visit_with_run_time_n<V: Visitor>(
    backend: Backend,
    masks: RunTime,
    ranks: Range<u64>,
    visitor: V,
) -> V {
    struct Visit<V>(RunTime, Range<u64>, V);
    impl<V: Visitor> Task for Visit<V> {
        type Output = V;

        #[inline(always)]
        fn run<I: Isa>(self, isa: I) -> V {
            let Self(masks, ranks, mut visitor) = self;
            rows::visit::<4, _>(isa, masks, ranks, &mut visitor);
            visitor
        }
    }
    backend.run(Visit(masks, ranks, visitor))
}
