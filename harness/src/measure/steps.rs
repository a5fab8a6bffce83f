//! Counts the instructions and shuffles behind each gain.

use itertools::{Itertools, iproduct};

use super::options::{Mode, Options};
use crate::case::algorithm::Algorithm;
use crate::case::sink::Sink;
use crate::case::{Case, HEADLINE_N, pair};
use crate::hardware::Hardware;
use crate::record::counts::Steps;

/// What is still to be counted, with the headline first. That is all that a quick sweep has time for.
pub fn lacking(options: &Options, counted: &[Steps]) -> Vec<(Algorithm, usize)> {
    let sizes = options
        .sizes
        .clone()
        .sorted_by_key(|&n| (n > HEADLINE_N, n.abs_diff(HEADLINE_N)));
    iproduct!(sizes, pair::members(&pair::GAINS))
        .map(|(n, algorithm)| (algorithm, n))
        .take(if options.mode == Mode::Quick {
            2
        } else {
            usize::MAX
        })
        .filter(|&wanted| {
            counted
                .iter()
                .all(|steps| (steps.algorithm, steps.n) != wanted)
        })
        .collect()
}

/// A small n runs whole. Otherwise one slice is taken from another twice as long, which leaves the
/// steady loop without its set-up.
pub fn count(hardware: &impl Hardware, algorithm: Algorithm, n: usize) -> Option<Steps> {
    let whole = Case::whole(algorithm, Sink::Observe, n, 1);
    let of = |case: Case| -> Option<[u64; 3]> {
        let [instructions, shuffles] = hardware.count_instructions(case)?;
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
