//! The answer that a measurement must give.

use super::{Consume, Derangements, Digest};
use crate::case::Case;
use crate::case::known::known;
use crate::case::sink::Sink;

/// A slice up to this long is checked by a second pass over the library's scalar iterator.
const MAX_RECOMPUTED: u64 = 1 << 26;

/// The answer, where it is known or quick to find.
pub fn expected(case: Case) -> Option<u64> {
    fn recompute<C: Consume>(case: Case) -> Option<u64> {
        let mut sink: C = C::default();
        case.permutations()
            .ok()?
            .iter()
            .for_each(|permutation| sink.take(&permutation));
        Some(sink.tally().value)
    }
    known(case).or_else(|| match case.sink {
        _ if case.count > MAX_RECOMPUTED || !case.algorithm.follows_ranks() => None,
        Sink::Derangements => recompute::<Derangements>(case),
        _ => recompute::<Digest>(case),
    })
}
