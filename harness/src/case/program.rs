//! The author's three benchmark programs, and our stand-in for each.

use std::fmt;

use clap::ValueEnum;
use sjt_subjects::sink::Sink;

use super::Case;
use super::algorithm::Algorithm;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Program {
    #[value(name = "p_opt_en")]
    OptimisedP,
    #[value(name = "ymm_final_en")]
    Sequential,
    #[value(name = "ymm_final_en_mt")]
    Threaded,
}

impl Program {
    pub const ALL: [Self; 3] = [Self::OptimisedP, Self::Sequential, Self::Threaded];

    /// The one that the paper's table has for so many threads.
    pub fn for_threads(threads: usize) -> Self {
        match threads {
            1 => Self::Sequential,
            _ => Self::Threaded,
        }
    }

    pub fn stand_in(self, n: usize, threads: usize) -> Case {
        let (algorithm, sink) = match self {
            Self::OptimisedP => (Algorithm::POptRuntime, Sink::Observe),
            Self::Sequential => (Algorithm::PaperRuntime, Sink::RungSum),
            Self::Threaded => (Algorithm::PaperRuntime, Sink::LastOnly),
        };
        Case::whole(algorithm, sink, n, threads)
    }

    pub fn arguments(self, n: usize, threads: usize) -> Vec<String> {
        let threads: Option<usize> = (self == Self::Threaded).then_some(threads);
        [n].iter().chain(&threads).map(usize::to_string).collect()
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
