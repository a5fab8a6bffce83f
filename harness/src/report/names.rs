//! What a reader of the paper calls things.

use crate::case::algorithm::Algorithm::{self, *};
use crate::case::pair::Pair;
use crate::case::sink::Sink;

pub fn of(algorithm: Algorithm) -> &'static str {
    match algorithm {
        ShufflePeak => "Shuffles alone",
        Auto => "Our kernel",
        AutoRuntime => "Our kernel, run-time n",
        Avx512 => "Our kernel, AVX-512",
        Avx2 => "Our kernel, AVX2",
        Neon => "Our kernel, NEON",
        Portable => "Our kernel, no vectors",
        PaperConst => "The paper's kernel, compile-time n",
        PaperRuntime | PaperControl => "The paper's kernel",
        POpt => "Algorithm P, optimised",
        POptRuntime | POptControl => "Algorithm P, optimised, run-time n",
        P => "Algorithm P",
        Heap => "Heap's algorithm",
        RingCascade => "Ring-Cascade",
        PositionPro => "Position-Pro",
        Permutohedron => "The permutohedron crate",
        Itertools => "The itertools crate",
    }
}

/// The design that a gain is of, and whether its permutations are read.
pub fn of_gain(pair: Pair, sink: Sink) -> String {
    let design: Algorithm = if pair.under.is_paper() {
        pair.under
    } else {
        pair.over
    };
    format!("{}{}", of(design), if sink.reads() { ", read" } else { "" })
}
