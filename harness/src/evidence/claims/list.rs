//! The paper's claims, and the evidence for each.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use itertools::{Itertools, iproduct};

use super::comparison::Comparison;
use crate::case::HEADLINE_N;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::algorithm::KERNEL_SIZES;
use crate::case::setup::Setup;
use crate::evidence::data::Data;
use crate::evidence::key::Key;
use crate::record::{Machine, Smt};
use sjt_subjects::sink::Sink;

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
    SmtAddsNothing,
    TwoACycle,
    NoStalls,
    CompileTimeN,
    RegistersBeatMemory,
    RegistersBeatCallback,
    Avx512IsFaster,
}

pub struct Description {
    /// As `claims.csv` has it.
    pub text: &'static str,
    /// In the paper's words.
    pub short: &'static str,
    /// The paper's figure, in words.
    pub paper: &'static str,
    /// The figures that bear the claim out.
    pub accepted: (f64, f64),
    /// Above this our figure is called larger. It is as far above the paper's figure as the
    /// accepted range begins below it.
    pub larger_above: f64,
    /// Why this machine cannot test it, if it cannot.
    pub obstacle: fn(&Machine) -> Option<String>,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// The comparisons that a run has to test the claim by, the best first.
    Timing(fn(&Data) -> Vec<Comparison>),
    /// The loads and stores of a single-stepped run.
    Trace,
}

/// A smaller gain is what a choice of registers or of the order of instructions can give.
const FASTER: (f64, f64) = at_least(1.03);

const fn at_least(low: f64) -> (f64, f64) {
    (low, f64::INFINITY)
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
                paper: "about 3x",
                accepted: at_least(2.4),
                larger_above: 3.6,
                obstacle: |_| None,
                evidence: Evidence::Timing(|data| versus(data, POpt, P, Sink::Observe)),
            },
            Self::AgainstHeap => Description {
                text: "Optimised P beats iterative Heap",
                short: "Algorithm P, optimised, against Heap",
                paper: "about 3x",
                accepted: at_least(2.4),
                larger_above: 3.6,
                obstacle: |_| None,
                evidence: Evidence::Timing(|data| versus(data, POpt, Heap, Sink::Observe)),
            },
            Self::AgainstPRaw => Description {
                text: "AVX2 beats optimised P, raw (mirrors count as covered)",
                short: "AVX2 against optimised P, raw",
                paper: "6x",
                accepted: at_least(5.4),
                larger_above: 6.6,
                obstacle: needs_avx2,
                evidence: Evidence::Timing(|data| {
                    let mut ways = versus(data, PaperRuntime, POptRuntime, Sink::Observe);
                    ways.iter_mut()
                        .for_each(|way| way.factor = way.over.coverage());
                    ways
                }),
            },
            Self::AgainstPNormalised => Description {
                text: "AVX2 beats optimised P, normalised for the half space",
                short: "The same, counting only the half built",
                paper: "3x",
                accepted: at_least(2.7),
                larger_above: 3.3,
                obstacle: needs_avx2,
                evidence: Evidence::Timing(|data| {
                    versus(data, PaperRuntime, POptRuntime, Sink::Observe)
                }),
            },
            Self::AgainstRingCascade => Description {
                text: "AVX2 beats Ring-Cascade when nothing is read, normalised",
                short: "AVX2 against Ring-Cascade",
                paper: "faster",
                accepted: FASTER,
                larger_above: f64::INFINITY,
                obstacle: needs_avx2,
                evidence: Evidence::Timing(|data| {
                    versus(data, PaperRuntime, RingCascade, Sink::Observe)
                }),
            },
            Self::AgainstRingCascadeRead => Description {
                text: "AVX2 beats Ring-Cascade when all n! are read",
                short: "The same, reading every permutation",
                paper: "faster",
                accepted: FASTER,
                larger_above: f64::INFINITY,
                obstacle: needs_avx2,
                evidence: Evidence::Timing(|data| {
                    versus(data, PaperRuntime, RingCascade, Sink::Digest)
                }),
            },
            Self::FiveThreads => Description {
                text: "n = 14 speeds up on 5 threads",
                short: "n = 14 on 5 threads",
                paper: "5.3x",
                accepted: at_least(4.77),
                larger_above: 5.83,
                obstacle: needs_cores::<5>,
                evidence: Evidence::Timing(|data| scaling(data, 14..=14, 5)),
            },
            Self::SixThreads => Description {
                text: "n = 15 speeds up on 6 threads",
                short: "n = 15 on 6 threads",
                paper: "6.1x",
                accepted: at_least(5.49),
                larger_above: 6.71,
                obstacle: needs_cores::<6>,
                evidence: Evidence::Timing(|data| scaling(data, 15..=15, 6)),
            },
            Self::LinearToSixCores => Description {
                text: "Scaling is linear up to six physical cores",
                short: "Linear scaling to 6 cores",
                paper: "6x",
                accepted: at_least(5.4),
                larger_above: 6.6,
                obstacle: needs_cores::<6>,
                evidence: Evidence::Timing(|data| scaling(data, 12..=16, 6)),
            },
            Self::SmtAddsNothing => Description {
                text: "SMT adds nothing",
                short: "Hyper-Threading adds nothing",
                paper: "1x",
                accepted: (0.9, 1.1),
                larger_above: 1.1,
                obstacle: |machine| match machine.smt {
                    Smt::Usable => None,
                    Smt::OutOfReach => Some(
                        "needs both threads of a core; this process may use only one".to_owned(),
                    ),
                    Smt::Absent => Some(format!(
                        "needs SMT; this machine shows {} CPUs on {} cores",
                        machine.cpus, machine.cores
                    )),
                },
                evidence: Evidence::Timing(siblings),
            },
            Self::TwoACycle => Description {
                text: "The hot loop builds two permutations a cycle (the paper's cycles are TSC ticks)",
                short: "Two permutations a tick",
                paper: "2",
                accepted: at_least(1.8),
                larger_above: 2.2,
                obstacle: needs_avx2,
                evidence: Evidence::Timing(|data| {
                    let ways = sizes_from(HEADLINE_N).map(|n| Comparison {
                        over: data.key(PaperRuntime, n),
                        under: None,
                        factor: 1.0,
                        label: format!("{PaperRuntime} per tick, observe, n = {n}"),
                    });
                    first(data, ways)
                }),
            },
            Self::NoStalls => Description {
                text: "The hot loop has no store-forwarding stalls",
                short: "No store-forwarding stalls",
                paper: "none",
                // For each million permutations. So many would cost well under 1%.
                accepted: (0.0, 100.0),
                larger_above: 100.0,
                obstacle: needs_avx2,
                evidence: Evidence::Trace,
            },
            Self::CompileTimeN => Description {
                text: "Predicted: a compile-time n helps",
                short: "Prediction: a compile-time n helps",
                paper: "a small gain",
                accepted: FASTER,
                larger_above: 1.25,
                obstacle: needs_avx2,
                evidence: Evidence::Timing(|data| {
                    versus(data, PaperConst, PaperRuntime, Sink::Observe)
                }),
            },
            Self::RegistersBeatMemory => Description {
                text: "Predicted: registers beat a trip through memory",
                short: "Prediction: registers beat memory",
                paper: "faster",
                accepted: FASTER,
                larger_above: f64::INFINITY,
                obstacle: |_| None,
                evidence: Evidence::Timing(|data| registers_versus(data, Sink::DigestMemory)),
            },
            Self::RegistersBeatCallback => Description {
                text: "Predicted: registers beat memory and a callback",
                short: "Prediction: registers beat a callback",
                paper: "faster",
                accepted: FASTER,
                larger_above: f64::INFINITY,
                obstacle: |_| None,
                evidence: Evidence::Timing(|data| registers_versus(data, Sink::DigestCallback)),
            },
            Self::Avx512IsFaster => Description {
                text: "Predicted: AVX-512 scales it further",
                short: "Prediction: AVX-512 is faster",
                paper: "faster",
                accepted: FASTER,
                larger_above: f64::INFINITY,
                obstacle: |machine| {
                    (machine.kernel != "avx512").then(|| "needs AVX-512".to_owned())
                },
                evidence: Evidence::Timing(|data| versus(data, Avx512, Avx2, Sink::Observe)),
            },
        }
    }
}

fn needs_avx2(machine: &Machine) -> Option<String> {
    (!machine.has_avx2()).then(|| "needs AVX2".to_owned())
}

fn needs_cores<const CORES: usize>(machine: &Machine) -> Option<String> {
    (machine.fast_cores < CORES).then(|| {
        format!(
            "needs {CORES} physical cores, not counting efficiency cores; this machine has {}",
            machine.fast_cores
        )
    })
}

/// From `best` down, and then from the top.
fn sizes_from(best: usize) -> impl Iterator<Item = usize> + Clone {
    (0..=best)
        .rev()
        .chain((best + 1..=*KERNEL_SIZES.end()).rev())
}

/// The first of `ways` whose cases the run has. Their figures play no part in the choice.
fn first(data: &Data, ways: impl Iterator<Item = Comparison>) -> Vec<Comparison> {
    ways.filter(|way| way.cases(data).is_some())
        .take(1)
        .collect()
}

fn ratio(over: Key, under: Key, label: String) -> Comparison {
    Comparison {
        over,
        under: Some(under),
        factor: 1.0,
        label,
    }
}

fn versus(data: &Data, a: Algorithm, b: Algorithm, sink: Sink) -> Vec<Comparison> {
    let ways = sizes_from(HEADLINE_N).map(|n| {
        let [over, under] = [a, b].map(|algorithm| data.key(algorithm, n).sink(sink));
        ratio(over, under, format!("{a} / {b}, {sink}, n = {n}"))
    });
    first(data, ways)
}

fn registers_versus(data: &Data, other: Sink) -> Vec<Comparison> {
    let ways = sizes_from(12).map(|n| {
        let [over, under] = [Sink::Digest, other].map(|sink| data.key(Auto, n).sink(sink));
        ratio(over, under, format!("{Auto}, digest / {other}, n = {n}"))
    });
    first(data, ways)
}

/// On the paper's kernel where that was measured, and otherwise on ours.
fn scaling(data: &Data, sizes: RangeInclusive<usize>, threads: usize) -> Vec<Comparison> {
    let ways = iproduct!([PaperRuntime, Avx2, Auto], sizes.rev()).map(|(algorithm, n)| {
        let one: Key = data.scaling_key(algorithm, n);
        let label: String = format!("{algorithm}, observe, n = {n}, {threads} threads / 1");
        ratio(one.threads(threads), one, label)
    });
    first(data, ways)
}

/// Two threads of one core against one. Format 1 lacks that, and a hypervisor's siblings may be
/// none, so all CPUs against all cores come second, if the cores are of one kind.
fn siblings(data: &Data) -> Vec<Comparison> {
    let Machine {
        cores,
        cpus,
        fast_cores,
        ..
    } = data.machine;
    let ones = iproduct!([PaperRuntime, Auto], sizes_from(13))
        .map(|(algorithm, n)| data.scaling_key(algorithm, n));
    let label = |one: Key, what: &str| format!("{}, observe, n = {}, {what}", one.algorithm, one.n);
    let on_one_core = ones.clone().map(|one| {
        let both = Key {
            setup: Setup::Siblings,
            ..one.threads(2)
        };
        ratio(both, one, label(one, "with siblings / without"))
    });
    let on_all = ones
        .filter(|_| cpus > cores && cores == fast_cores)
        .map(|one| {
            ratio(
                one.threads(cpus),
                one.threads(cores),
                label(one, &format!("{cpus} threads / {cores}")),
            )
        });
    [first(data, on_one_core), first(data, on_all)]
        .into_iter()
        .concat()
}
