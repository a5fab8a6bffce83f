//! The name of a figure.

use sjt_probe::monitor::Core;

use crate::case::Case;
use crate::case::algorithm::Algorithm;
use crate::case::setup::Setup;
use sjt_subjects::sink::Sink;

/// A case, whatever its ranks, and the state of its core.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub sink: Sink,
    pub algorithm: Algorithm,
    pub n: usize,
    pub threads: usize,
    pub setup: Setup,
    pub core: Core,
}

impl Key {
    pub fn of(
        Case {
            sink,
            algorithm,
            n,
            threads,
            setup,
            ..
        }: Case,
        core: Core,
    ) -> Self {
        Self {
            sink,
            algorithm,
            n,
            threads,
            setup,
            core,
        }
    }

    pub fn sink(self, sink: Sink) -> Self {
        Self { sink, ..self }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn core(self, core: Core) -> Self {
        Self { core, ..self }
    }

    /// The permutations that a whole run covers for each one that it builds.
    pub fn coverage(self) -> f64 {
        let whole = Case::whole(self.algorithm, self.sink, self.n, 1);
        whole.count as f64 / whole.generated() as f64
    }

    /// The same case, run from start to end without probes.
    pub fn plain(self) -> Self {
        Self {
            setup: Setup::Run,
            core: Core::Unknown,
            ..self
        }
    }
}
