//! Counts the instructions and shuffles behind each gain.

use std::hint::black_box;
use std::ops::RangeInclusive;

use crate::case::algorithm::Algorithm;
use crate::case::sink::Sink;
use crate::case::{Case, pair};
use crate::record::counts::Steps;
use crate::subject::{count_instructions, generator};

/// Empty where this system cannot single-step.
pub fn count_all(sizes: RangeInclusive<usize>) -> Vec<Steps> {
    itertools::iproduct!(pair::members(&pair::GAINS), sizes)
        .filter_map(|(algorithm, n)| count(algorithm, n))
        .collect()
}

/// A small n runs whole. Otherwise one slice is taken from another twice as long, which leaves the
/// steady loop without its set-up.
fn count(algorithm: Algorithm, n: usize) -> Option<Steps> {
    let whole = Case::whole(algorithm, Sink::Observe, n, 1);
    let of = |case: Case| -> Option<[u64; 3]> {
        let work = generator::work(case).ok()?;
        let [instructions, shuffles] =
            count_instructions(&|| _ = black_box(generator::run(case, work)))?;
        Some([case.generated(), instructions, shuffles])
    };
    let [generated, instructions, shuffles] = if n <= 7 {
        of(whole)?
    } else {
        let count = (n
            * (n - 1)
            * if algorithm.is_library() {
                16 * (n - 2)
            } else {
                8
            }) as u64;
        let (short, long) = (
            of(Case { count, ..whole })?,
            of(Case {
                count: 2 * count,
                ..whole
            })?,
        );
        [0, 1, 2].map(|i| long[i].saturating_sub(short[i]))
    };
    (instructions > 0).then_some(Steps {
        algorithm,
        n,
        generated,
        instructions,
        shuffles,
    })
}
