//! Everything that builds permutations, and the one function that runs any of it.

mod crates;
mod heap;
#[cfg(target_arch = "x86_64")]
mod lane;
mod length;
mod library;
mod p;
#[cfg(target_arch = "x86_64")]
mod paper;
mod place;
mod position_pro;
mod ring_cascade;
mod scalar;

use sjt_core::{Dynamic, Permutations};

use crate::case::Case;
use crate::case::algorithm::Algorithm;
use crate::subject::sink::Tally;

/// The ranks to enumerate for `case`, on its back end.
pub fn work(case: Case) -> anyhow::Result<Permutations<Dynamic>> {
    case.check()?;
    let set: Permutations<Dynamic> = case.permutations()?.backend(case.algorithm.needs())?;
    Ok(if case.walks_half() { set.half() } else { set })
}

/// Runs one chunk of `work(case)` on this thread. Where the case has copies, `place` picks one.
pub fn run(case: Case, place: usize, chunk: Permutations<Dynamic>) -> Tally {
    use Algorithm::*;
    let (sink, ranks) = (case.sink, chunk.ranks());
    match case.algorithm {
        Auto | Avx512 | Avx2 | Neon | Portable => library::run(sink, place, chunk),
        AutoRuntime => library::run_with_variable_n(sink, place, chunk),
        POpt => scalar::run::<p::Optimised>(case, place, ranks),
        POptRuntime | POptControl => {
            scalar::run_with_variable_n::<p::Optimised>(case, place, ranks)
        }
        P => scalar::run::<p::Plain>(case, place, ranks),
        Heap => scalar::run::<heap::Heap>(case, place, ranks),
        RingCascade => scalar::run::<ring_cascade::RingCascade>(case, place, ranks),
        PositionPro => scalar::run::<position_pro::PositionPro>(case, place, ranks),
        Permutohedron => scalar::run::<crates::Permutohedron>(case, place, ranks),
        Itertools => scalar::run::<crates::Itertools>(case, place, ranks),
        #[cfg(target_arch = "x86_64")]
        PaperConst | PaperRuntime | PaperControl => paper::run(case, place, ranks),
        #[cfg(target_arch = "x86_64")]
        ShufflePeak => crate::subject::isa::peak::run(chunk.len()),
        #[cfg(not(target_arch = "x86_64"))]
        PaperConst | PaperRuntime | PaperControl | ShufflePeak => {
            unreachable!("`work` refuses these without AVX2")
        }
    }
}

#[cfg(test)]
mod tests;
