//! The comparisons of the gain experiment.

use super::algorithm::Algorithm::{self, *};
use super::algorithm::Family;
use sjt_subjects::sink::Sink;

#[derive(Clone, Copy)]
pub struct Pair {
    pub name: &'static str,
    pub over: Algorithm,
    pub under: Algorithm,
}

impl Pair {
    /// The design that the gain is of, and whether its permutations are read.
    pub fn title(self, sink: Sink) -> String {
        let design: Algorithm = match self.under.family() {
            Family::Paper => self.under,
            _ => self.over,
        };
        format!(
            "{}{}",
            design.title(),
            if sink.reads() { ", read" } else { "" }
        )
    }
}

const fn pair(name: &'static str, over: Algorithm, under: Algorithm) -> Pair {
    Pair { name, over, under }
}

pub const SINKS: [Sink; 2] = [Sink::Observe, Sink::Digest];

pub const PAPER: Pair = pair("paper", PaperConst, PaperRuntime);
pub const SCALAR: Pair = pair("scalar", POpt, POptRuntime);
pub const MACRO: Pair = pair("macro", Auto, AutoRuntime);

/// One design with a constant n, over the same with a run-time n.
pub const GAINS: [Pair; 3] = [PAPER, SCALAR, MACRO];

/// The same code under two names. They are the baselines that a neighbour disturbs most.
pub const CONTROLS: [Pair; 2] = [
    pair("paper", PaperControl, PaperRuntime),
    pair("scalar", POptControl, POptRuntime),
];

pub fn members(pairs: &[Pair]) -> impl Iterator<Item = Algorithm> + Clone {
    pairs.iter().flat_map(|pair| [pair.over, pair.under])
}
