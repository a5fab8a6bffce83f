//! The paper's kernel: `sjt-core`'s `dual_lane()` through the public API, and its twin with a
//! run-time n. Both are one body of code, and differ only in the ladder.

use sjt_core::{Const, DualLane, Permutations, Visitor};

use crate::job::Job;
use crate::length::with_constant;
use crate::place::{Placed, with_place};
use crate::sink::{Consume, Derangements, Digest, LastOnly, Mirrored, Observe, Sink};
use crate::tally::Tally;

/// Up to this n a sweep's bursts are whole runs, with mirrors. Above it they are slices, without.
const LARGEST_WHOLE_BURST: usize = 9;

/// With the ladder that `sjt_kernel!` emits.
pub fn constant_n(job: &Job) -> Option<Tally> {
    with_constant!(
        job.set.n(),
        |N| with_sink(job, dual_lane::<N>(job)),
        else unreachable!("the case was checked")
    )
}

/// With n and the masks in memory, as the paper has them. It needs AVX2.
pub fn run_time_n(job: &Job) -> Option<Tally> {
    #[cfg(target_arch = "x86_64")]
    return with_sink(job, twin::RunTime::new(job));
    #[cfg(not(target_arch = "x86_64"))]
    unreachable!("no job of n = {} is given to it without AVX2", job.set.n())
}

fn dual_lane<const N: usize>(job: &Job) -> Permutations<Const<N>, DualLane> {
    let all = sjt_core::permutations::<N>().dual_lane();
    all.range(job.set.ranks()).expect("ranks of the same n")
}

/// Either side of the gain from a compile-time n.
trait Side: Copy {
    /// Whether a sweep times its digest with mirrors, and without. Only then does it need all places.
    const TIMED: [bool; 2];

    fn visit<V: Visitor>(self, visitor: V) -> V;
}

impl<const N: usize> Side for Permutations<Const<N>, DualLane> {
    const TIMED: [bool; 2] = [N <= LARGEST_WHOLE_BURST, N > LARGEST_WHOLE_BURST];

    #[inline(always)]
    fn visit<V: Visitor>(self, visitor: V) -> V {
        Permutations::visit(self, visitor).expect("n fits a lane")
    }
}

#[cfg(target_arch = "x86_64")]
mod twin {
    use sjt_core::__private::{Avx2, Isa, visit_dual_lane_with_run_time_n};
    use sjt_core::{Dynamic, Permutations, Visitor};

    use crate::job::Job;

    #[derive(Clone, Copy)]
    pub struct RunTime(Avx2, Permutations<Dynamic>);

    impl RunTime {
        pub fn new(job: &Job) -> Self {
            Self(Avx2::detect().expect("the case was checked"), job.set)
        }
    }

    impl super::Side for RunTime {
        const TIMED: [bool; 2] = [true; 2];

        #[inline(always)]
        fn visit<V: Visitor>(self, visitor: V) -> V {
            visit_dual_lane_with_run_time_n(self.0, self.1.n(), self.1.ranks(), visitor)
        }
    }
}

fn with_sink<S: Side>(job: &Job, side: S) -> Option<Tally> {
    match (job.sink, job.with_mirrors) {
        (Sink::Observe, _) => with_place!(job.place, |PLACE| plain::<Observe, PLACE>(job, side)),
        (Sink::LastOnly, _) => plain::<LastOnly, 0>(job, side),
        (Sink::Derangements, true) => mirrored::<Derangements, 0>(job, side),
        (Sink::Derangements, false) => plain::<Derangements, 0>(job, side),
        (_, true) if const { S::TIMED[0] } => {
            with_place!(job.place, |PLACE| mirrored::<Digest, PLACE>(job, side))
        }
        (_, true) => mirrored::<Digest, 0>(job, side),
        (_, false) if const { S::TIMED[1] } => {
            with_place!(job.place, |PLACE| plain::<Digest, PLACE>(job, side))
        }
        (_, false) => plain::<Digest, 0>(job, side),
    }
}

fn plain<C: Consume, const PLACE: usize>(job: &Job, side: impl Side) -> Option<Tally> {
    job.repeat(&|| side.visit(Placed::<C, PLACE>(C::default())).0.tally())
}

fn mirrored<C: Consume, const PLACE: usize>(job: &Job, side: impl Side) -> Option<Tally> {
    job.repeat(&|| {
        let Placed(Mirrored(sink)) = side.visit(Placed::<_, PLACE>(Mirrored(C::default())));
        sink.tally()
    })
}
