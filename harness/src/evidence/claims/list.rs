//! The paper's claims, and the evidence for each.

use clap::ValueEnum;
use sjt_subjects::sink::Sink::{self, *};

use super::comparison::Comparison;
use super::pairings::*;
use crate::case::algorithm::Algorithm::{self, *};
use crate::evidence::data::Data;
use crate::record::{Machine, Smt};

/// In the order of `claims.csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Claim {
    SplitSweep,
    AgainstHeap,
    AgainstPRaw,
    AgainstPNormalised,
    AgainstRingCascade,
    AgainstRingCascadeRead,
    FiveThreads,
    SixThreads,
    LinearToSixCores,
    LinearOnTheseCores,
    SmtAddsNothing,
    TwoACycle,
    NoStalls,
    CompileTimeN,
    RegistersBeatMemory,
    RegistersBeatCallback,
    Avx512IsFaster,
}

#[derive(Clone, Copy)]
pub struct Description {
    /// As `claims.csv` has it.
    pub text: &'static str,
    /// In the paper's words.
    pub short: &'static str,
    /// The paper's figure, in words.
    pub paper: &'static str,
    /// The same as a number, where it gives one.
    pub figure: Option<f64>,
    /// The figures that bear the claim out.
    pub accepted: (f64, f64),
    /// Above this our figure is called larger.
    pub larger_above: f64,
    /// Why this machine cannot test it, if it cannot.
    pub obstacle: fn(&Machine) -> Option<String>,
    pub evidence: Evidence,
}

#[derive(Clone, Copy)]
pub enum Evidence {
    /// The comparisons that a run has to test the claim by, the best first.
    Timing(fn(&Data) -> Vec<Comparison>),
    /// The loads and stores of a single-stepped run.
    Trace,
}

/// What most claims share: they are about the paper's AVX2 kernel, and say only that it is faster.
const FASTER: Description = Description {
    text: "",
    short: "",
    paper: "faster",
    figure: None,
    // A smaller gain is what a choice of registers or of the order of instructions can give.
    accepted: (1.03, f64::INFINITY),
    larger_above: f64::INFINITY,
    obstacle: |machine| (!machine.has_avx2()).then(|| "needs AVX2".to_owned()),
    evidence: Evidence::Trace,
};

/// How far from the paper's figure ours may be, as a share of it, by how the paper gives it.
const EXACTLY: f64 = 0.1;
const ABOUT: f64 = 0.2;

/// The two programs behind the paper's 6x.
const SEQUENTIAL_AND_P: [(Algorithm, Sink); 2] = [(PaperRuntime, RungSum), (POptRuntime, Observe)];

fn with_figure(paper: &'static str, figure: f64, margin: f64) -> Description {
    Description {
        paper,
        figure: Some(figure),
        accepted: (figure * (1.0 - margin), f64::INFINITY),
        larger_above: figure * (1.0 + margin),
        ..FASTER
    }
}

impl Claim {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    pub fn describe(self) -> Description {
        match self {
            Self::SplitSweep => Description {
                text: "Splitting out the sweep speeds up Algorithm P",
                short: "Algorithm P, optimised, against plain",
                obstacle: |_| None,
                evidence: Evidence::Timing(|data| versus(data, POptRuntime, PRuntime, Observe)),
                ..with_figure("about 3x", 3.0, ABOUT)
            },
            Self::AgainstHeap => Description {
                text: "Optimised P beats iterative Heap",
                short: "Algorithm P, optimised, against Heap",
                obstacle: |_| None,
                evidence: Evidence::Timing(|data| versus(data, POptRuntime, HeapRuntime, Observe)),
                ..with_figure("about 3x", 3.0, ABOUT)
            },
            Self::AgainstPRaw => Description {
                text: "AVX2 beats optimised P, raw (mirrors count as covered)",
                short: "AVX2 against optimised P, raw",
                evidence: Evidence::Timing(|data| raw(sides(data, SEQUENTIAL_AND_P))),
                ..with_figure("6x", 6.0, EXACTLY)
            },
            Self::AgainstPNormalised => Description {
                text: "AVX2 beats optimised P, normalised for the half space",
                short: "The same, counting only the half built",
                evidence: Evidence::Timing(|data| sides(data, SEQUENTIAL_AND_P)),
                ..with_figure("3x", 3.0, EXACTLY)
            },
            Self::AgainstRingCascade => Description {
                text: "AVX2 beats Ring-Cascade when nothing is read, in the time to cover n!",
                short: "AVX2 against Ring-Cascade, raw",
                evidence: Evidence::Timing(against_ring_cascade),
                ..FASTER
            },
            Self::AgainstRingCascadeRead => Description {
                text: "AVX2 beats Ring-Cascade when all n! are read",
                short: "The same, reading every permutation",
                evidence: Evidence::Timing(|data| {
                    versus(data, PaperRuntime, RingCascadeRuntime, Digest)
                }),
                ..FASTER
            },
            Self::FiveThreads => Description {
                text: "n = 14 speeds up on 5 threads",
                short: "n = 14 on 5 threads",
                obstacle: needs_cores::<5>,
                evidence: Evidence::Timing(|data| over_sequential(data, 14, 5)),
                ..with_figure("5.3x", 5.3, EXACTLY)
            },
            Self::SixThreads => Description {
                text: "n = 15 speeds up on 6 threads",
                short: "n = 15 on 6 threads",
                obstacle: needs_cores::<6>,
                evidence: Evidence::Timing(|data| over_sequential(data, 15, 6)),
                ..with_figure("6.1x", 6.1, EXACTLY)
            },
            Self::LinearToSixCores => Description {
                text: "Scaling is linear up to six physical cores",
                short: "Linear scaling to 6 cores",
                obstacle: needs_cores::<6>,
                evidence: Evidence::Timing(|data| scaling(data, 12..=16, 6)),
                ..with_figure("6x", 6.0, EXACTLY)
            },
            Self::LinearOnTheseCores => Description {
                text: "Scaling is linear on the cores at hand, from two up",
                short: "Linear scaling here, for each core",
                obstacle: needs_cores::<2>,
                evidence: Evidence::Timing(scaling_for_each_core),
                ..with_figure("about 1x", 1.0, ABOUT)
            },
            Self::SmtAddsNothing => Description {
                text: "SMT adds nothing",
                short: "Hyper-Threading adds nothing",
                accepted: (0.9, 1.1),
                obstacle: |machine| match machine.smt {
                    Smt::Usable => None,
                    Smt::OutOfReach => Some(
                        "needs both threads of a core; this process may use only one".to_owned(),
                    ),
                    Smt::Unknown => {
                        Some("needs SMT; this system does not tell whether it has any".to_owned())
                    }
                    Smt::Absent => Some(format!(
                        "needs SMT; this machine shows {} CPUs on {} cores",
                        machine.cpus, machine.cores
                    )),
                },
                evidence: Evidence::Timing(siblings),
                ..with_figure("1x", 1.0, EXACTLY)
            },
            Self::TwoACycle => Description {
                text: "The hot loop builds two permutations a cycle of the core",
                short: "Two permutations a core cycle",
                evidence: Evidence::Timing(per_cycle),
                ..with_figure("2", 2.0, EXACTLY)
            },
            Self::NoStalls => Description {
                text: "The hot loop has no store-forwarding stalls",
                short: "No store-forwarding stalls",
                paper: "none",
                // For each million permutations. So many would cost well under 1%.
                accepted: (0.0, 100.0),
                larger_above: 100.0,
                evidence: Evidence::Trace,
                ..FASTER
            },
            Self::CompileTimeN => Description {
                text: "Predicted: a compile-time n helps",
                short: "Prediction: a compile-time n helps",
                paper: "a small gain",
                larger_above: 1.25,
                evidence: Evidence::Timing(mean_gain),
                ..FASTER
            },
            Self::RegistersBeatMemory => Description {
                text: "Predicted: registers beat a trip through memory",
                short: "Prediction: registers beat memory",
                evidence: Evidence::Timing(|data| {
                    sides(data, [(PaperRuntime, Digest), (PaperRuntime, DigestMemory)])
                }),
                ..FASTER
            },
            Self::RegistersBeatCallback => Description {
                text: "Predicted: registers beat memory and a callback",
                short: "Prediction: registers beat a callback",
                evidence: Evidence::Timing(|data| {
                    sides(
                        data,
                        [(PaperRuntime, DigestScalar), (PaperRuntime, DigestCallback)],
                    )
                }),
                ..FASTER
            },
            Self::Avx512IsFaster => Description {
                text: "Predicted: AVX-512 scales it further",
                short: "Prediction: AVX-512 is faster",
                obstacle: |machine| {
                    (machine.kernel != "avx512").then(|| "needs AVX-512".to_owned())
                },
                evidence: Evidence::Timing(|data| versus(data, PaperAvx512, PaperRuntime, Observe)),
                ..FASTER
            },
        }
    }
}

fn needs_cores<const CORES: usize>(machine: &Machine) -> Option<String> {
    (machine.fast_cores < CORES).then(|| {
        format!(
            "needs {CORES} physical cores, not counting efficiency cores; this machine has {}",
            machine.fast_cores
        )
    })
}
