//! The paper's claims, and the evidence for each.

use crate::case::algorithm::Algorithm::{self, *};
use crate::case::setup::Setup;
use crate::case::sink::Sink;
use crate::record::Machine;
use crate::report::data::{Data, Key};
use sjt_probe::gauge::Core;
use sjt_probe::statistics::Estimate;

/// A figure, and what was compared to get it.
pub type Evidence = Option<(Estimate, String)>;

pub struct Claim {
    pub text: &'static str,
    pub paper: &'static str,
    pub accepted: (f64, f64),
    /// Why this machine cannot test it, if it cannot.
    pub obstacle: fn(&Machine) -> Option<String>,
    pub evidence: fn(&Data) -> Evidence,
}

/// The rule raises this to lie beyond the control's error.
pub const FASTER: (f64, f64) = at_least(1.0);

const fn at_least(low: f64) -> (f64, f64) {
    (low, f64::INFINITY)
}

pub const CLAIMS: [Claim; 16] = [
    Claim {
        text: "Splitting out the sweep speeds up Algorithm P",
        paper: "about 3x",
        accepted: at_least(2.4),
        obstacle: |_| None,
        evidence: |data| versus(data, POpt, P, Sink::Observe, 12),
    },
    Claim {
        text: "Optimised P beats iterative Heap",
        paper: "about 3x",
        accepted: at_least(2.4),
        obstacle: |_| None,
        evidence: |data| versus(data, POpt, Heap, Sink::Observe, 12),
    },
    Claim {
        text: "AVX2 beats optimised P, raw (mirrors count as covered)",
        paper: "6x",
        accepted: at_least(5.4),
        obstacle: needs_avx2,
        evidence: |data| {
            let (n, ratio) = data.at_largest_n(12, |n| {
                data.raw_ratio(data.key(PaperRuntime, n), data.key(POptRuntime, n))
            })?;
            Some((
                ratio,
                format!("{PaperRuntime} / {POptRuntime}, observe, n = {n}"),
            ))
        },
    },
    Claim {
        text: "AVX2 beats optimised P, normalised for the half space",
        paper: "3x",
        accepted: at_least(2.7),
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperRuntime, POptRuntime, Sink::Observe, 12),
    },
    Claim {
        text: "AVX2 beats Ring-Cascade when nothing is read, normalised",
        paper: "faster",
        accepted: FASTER,
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperRuntime, RingCascade, Sink::Observe, 12),
    },
    Claim {
        text: "AVX2 beats Ring-Cascade when all n! are read",
        paper: "faster",
        accepted: FASTER,
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperRuntime, RingCascade, Sink::Digest, 12),
    },
    Claim {
        text: "n = 14 speeds up on 5 threads",
        paper: "5.3x",
        accepted: at_least(4.77),
        obstacle: needs_cores::<5>,
        evidence: |data| scaling(data, 14..=14, 5),
    },
    Claim {
        text: "n = 15 speeds up on 6 threads",
        paper: "6.1x",
        accepted: at_least(5.49),
        obstacle: needs_cores::<6>,
        evidence: |data| scaling(data, 15..=15, 6),
    },
    Claim {
        text: "Scaling is linear up to six physical cores",
        paper: "6x",
        accepted: at_least(5.4),
        obstacle: needs_cores::<6>,
        evidence: |data| scaling(data, 12..=16, 6),
    },
    Claim {
        text: "SMT adds nothing",
        paper: "1x",
        accepted: (0.9, 1.1),
        obstacle: |machine| {
            (!machine.has_smt()).then(|| {
                format!(
                    "needs SMT; this machine shows {} CPUs on {} cores",
                    machine.cpus, machine.cores
                )
            })
        },
        evidence: siblings,
    },
    Claim {
        text: "The hot loop builds two permutations a cycle (the paper's cycles are TSC ticks)",
        paper: "2",
        accepted: at_least(1.8),
        obstacle: needs_avx2,
        evidence: |data| {
            let (n, cell) = data.at_largest_n(13, |n| data.cell(data.key(PaperRuntime, n)))?;
            Some((
                cell.per_tick()?,
                format!("{PaperRuntime} per tick, observe, n = {n}"),
            ))
        },
    },
    Claim {
        text: "The hot loop has no store-forwarding stalls",
        paper: "none",
        accepted: (0.0, 0.0),
        obstacle: |_| {
            Some("needs performance counters, which the harness does not read".to_owned())
        },
        evidence: |_| None,
    },
    Claim {
        text: "Predicted: a compile-time n helps",
        paper: "a small gain",
        accepted: FASTER,
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperConst, PaperRuntime, Sink::Observe, 14),
    },
    Claim {
        text: "Predicted: registers beat a trip through memory",
        paper: "faster",
        accepted: FASTER,
        obstacle: |_| None,
        evidence: |data| registers_versus(data, Sink::DigestMemory),
    },
    Claim {
        text: "Predicted: registers beat memory and a callback",
        paper: "faster",
        accepted: FASTER,
        obstacle: |_| None,
        evidence: |data| registers_versus(data, Sink::DigestCallback),
    },
    Claim {
        text: "Predicted: AVX-512 scales it further",
        paper: "faster",
        accepted: FASTER,
        obstacle: |machine| (machine.kernel != "avx512").then(|| "needs AVX-512".to_owned()),
        evidence: |data| versus(data, Avx512, Avx2, Sink::Observe, 14),
    },
];

fn needs_avx2(machine: &Machine) -> Option<String> {
    (!machine.kernel.starts_with("avx")).then(|| "needs AVX2".to_owned())
}

fn needs_cores<const CORES: usize>(machine: &Machine) -> Option<String> {
    (machine.fast_cores < CORES).then(|| {
        format!(
            "needs {CORES} physical cores, not counting efficiency cores; this machine has {}",
            machine.fast_cores
        )
    })
}

fn versus(data: &Data, a: Algorithm, b: Algorithm, sink: Sink, limit: usize) -> Evidence {
    let at = |n: usize| data.ratio(data.key(a, n).sink(sink), data.key(b, n).sink(sink));
    let (n, ratio) = data
        .at_largest_n(limit, at)
        .or_else(|| data.at_largest_n(16, at))?;
    Some((ratio, format!("{a} / {b}, {sink}, n = {n}")))
}

fn registers_versus(data: &Data, other: Sink) -> Evidence {
    let (n, ratio) = data.at_largest_n(16, |n| {
        data.ratio(
            data.key(Auto, n).sink(Sink::Digest),
            data.key(Auto, n).sink(other),
        )
    })?;
    Some((ratio, format!("{Auto}, digest / {other}, n = {n}")))
}

/// On the paper's kernel where that was measured, and otherwise on ours.
fn scaling(data: &Data, sizes: std::ops::RangeInclusive<usize>, threads: usize) -> Evidence {
    itertools::iproduct!([PaperRuntime, Avx2, Auto], sizes.rev()).find_map(|(algorithm, n)| {
        let speedup: Estimate = data.speedup(data.scaling_key(algorithm, n), threads)?;
        Some((
            speedup,
            format!("{algorithm}, observe, n = {n}, {threads} threads / 1"),
        ))
    })
}

/// Format 1 has no siblings as such, and shows SMT by all CPUs against all cores.
fn siblings(data: &Data) -> Evidence {
    itertools::iproduct!([PaperRuntime, Auto], data.sizes()).find_map(|(algorithm, n)| {
        let one: Key = data.scaling_key(algorithm, n);
        let ratio: Estimate = match one.setup {
            Setup::Run => data.speedup(one.threads(data.machine.cores), data.machine.cpus),
            _ => data.ratio(
                Key {
                    setup: Setup::Siblings,
                    ..one.threads(2).core(Core::Unknown)
                },
                one,
            ),
        }?;
        Some((
            ratio,
            format!("{algorithm}, observe, n = {n}, with siblings / without"),
        ))
    })
}
