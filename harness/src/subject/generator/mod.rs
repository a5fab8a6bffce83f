//! Everything that builds permutations, and the one function that runs any of it.

mod crates;
mod heap;
mod length;
mod library;
mod p;
#[cfg(target_arch = "x86_64")]
mod paper;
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

/// Runs one chunk of `work(case)` on this thread.
pub fn run(case: Case, chunk: Permutations<Dynamic>) -> Tally {
    use Algorithm::*;
    let (sink, n, ranks) = (case.sink, case.n, chunk.ranks());
    match case.algorithm {
        Auto | Avx512 | Avx2 | Neon | Portable => library::run(sink, chunk),
        POpt => scalar::run::<p::Optimised>(sink, n, ranks),
        AutoRuntime => library::run_with_variable_n(sink, chunk),
        POptRuntime | POptControl => scalar::run_with_variable_n::<p::Optimised>(sink, n, ranks),
        P => scalar::run::<p::Plain>(sink, n, ranks),
        Heap => scalar::run::<heap::Heap>(sink, n, ranks),
        RingCascade => scalar::run::<ring_cascade::RingCascade>(sink, n, ranks),
        PositionPro => scalar::run::<position_pro::PositionPro>(sink, n, ranks),
        Permutohedron => scalar::run::<crates::Permutohedron>(sink, n, ranks),
        Itertools => scalar::run::<crates::Itertools>(sink, n, ranks),
        #[cfg(target_arch = "x86_64")]
        PaperConst | PaperRuntime | PaperControl => paper::run(case, ranks),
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
