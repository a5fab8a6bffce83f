//! The paper's claims, and the rule that gives each a verdict.

use std::fmt;

use super::statistics::{Estimate, figure};
use super::{Data, Key};
use crate::algorithm::Algorithm::{self, *};
use crate::record::{self, FORMAT, Machine};
use crate::sink::Sink;

const MIN_ROUNDS: usize = 3;

pub const RULE: &str = "A claim is **reproduced** if its whole interval lies in the accepted range, **not reproduced** if none of it does, and **inconclusive** if it straddles an end or has fewer than 3 rounds behind it. It is **not testable here** if the machine lacks what it is about. The range starts at 80% of a figure that the paper gives as \"about\", at 90% of one that it gives exactly, and at 1 where it claims only that one thing is faster.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Reproduced,
    NotReproduced,
    Inconclusive,
    NotTestable,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::Inconclusive => "inconclusive",
            Self::NotTestable => "not testable here",
        })
    }
}

/// A figure, and what was compared to get it.
type Evidence = Option<(Estimate, String)>;

struct Claim {
    text: &'static str,
    paper: &'static str,
    accepted: (f64, f64),
    /// Why this machine cannot test it, if it cannot.
    obstacle: fn(&Machine) -> Option<String>,
    evidence: fn(&Data) -> Evidence,
}

const fn at_least(low: f64) -> (f64, f64) {
    (low, f64::INFINITY)
}

const CLAIMS: [Claim; 16] = [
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
                data.raw_ratio(Key::new(PaperRuntime, n), Key::new(POptRuntime, n))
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
        accepted: at_least(1.0),
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperRuntime, RingCascade, Sink::Observe, 12),
    },
    Claim {
        text: "AVX2 beats Ring-Cascade when all n! are read",
        paper: "faster",
        accepted: at_least(1.0),
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperRuntime, RingCascade, Sink::Digest, 12),
    },
    Claim {
        text: "n = 14 speeds up on 5 threads",
        paper: "5.3x",
        accepted: at_least(4.77),
        obstacle: needs_cores::<5>,
        evidence: |data| scaling(data, 14..=14, 1, 5),
    },
    Claim {
        text: "n = 15 speeds up on 6 threads",
        paper: "6.1x",
        accepted: at_least(5.49),
        obstacle: needs_cores::<6>,
        evidence: |data| scaling(data, 15..=15, 1, 6),
    },
    Claim {
        text: "Scaling is linear up to six physical cores",
        paper: "6x",
        accepted: at_least(5.4),
        obstacle: needs_cores::<6>,
        evidence: |data| scaling(data, 12..=16, 1, 6),
    },
    Claim {
        text: "SMT adds nothing",
        paper: "1x",
        accepted: (0.9, 1.1),
        obstacle: |machine| {
            (machine.cpus <= machine.cores).then(|| {
                format!(
                    "needs SMT; this machine shows {} CPUs on {} cores",
                    machine.cpus, machine.cores
                )
            })
        },
        evidence: |data| scaling(data, 12..=16, data.machine.cores, data.machine.cpus),
    },
    Claim {
        text: "The hot loop builds two permutations a cycle (the paper's cycles are TSC ticks)",
        paper: "2",
        accepted: at_least(1.8),
        obstacle: needs_avx2,
        evidence: |data| {
            let (n, cell) = data.at_largest_n(13, |n| data.cell(Key::new(PaperRuntime, n)))?;
            Some((
                cell.rate().times(1e9 / data.machine.counter_hertz as f64),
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
        accepted: at_least(1.0),
        obstacle: needs_avx2,
        evidence: |data| versus(data, PaperConst, PaperRuntime, Sink::Observe, 14),
    },
    Claim {
        text: "Predicted: registers beat a trip through memory",
        paper: "faster",
        accepted: at_least(1.0),
        obstacle: |_| None,
        evidence: |data| registers_versus(data, Sink::DigestMemory),
    },
    Claim {
        text: "Predicted: registers beat memory and a callback",
        paper: "faster",
        accepted: at_least(1.0),
        obstacle: |_| None,
        evidence: |data| registers_versus(data, Sink::DigestCallback),
    },
    Claim {
        text: "Predicted: AVX-512 scales it further",
        paper: "faster",
        accepted: at_least(1.0),
        obstacle: |machine| (machine.kernel != "avx512").then(|| "needs AVX-512".to_owned()),
        evidence: |data| versus(data, Avx512, Avx2, Sink::Observe, 14),
    },
];

fn needs_avx2(machine: &Machine) -> Option<String> {
    (!machine.kernel.starts_with("avx")).then(|| "needs AVX2".to_owned())
}

fn needs_cores<const CORES: usize>(machine: &Machine) -> Option<String> {
    (machine.cores < CORES).then(|| {
        format!(
            "needs {CORES} physical cores; this machine has {}",
            machine.cores
        )
    })
}

fn versus(data: &Data, a: Algorithm, b: Algorithm, sink: Sink, limit: usize) -> Evidence {
    let at = |n: usize| data.ratio(Key::new(a, n).sink(sink), Key::new(b, n).sink(sink));
    let (n, ratio) = data
        .at_largest_n(limit, at)
        .or_else(|| data.at_largest_n(16, at))?;
    Some((ratio, format!("{a} / {b}, {sink}, n = {n}")))
}

fn registers_versus(data: &Data, other: Sink) -> Evidence {
    let (n, ratio) = data.at_largest_n(16, |n| {
        data.ratio(
            Key::new(Auto, n).sink(Sink::Digest),
            Key::new(Auto, n).sink(other),
        )
    })?;
    Some((ratio, format!("{Auto}, digest / {other}, n = {n}")))
}

/// On the paper's kernel where that was measured, and otherwise on ours.
fn scaling(
    data: &Data,
    sizes: std::ops::RangeInclusive<usize>,
    fewer: usize,
    more: usize,
) -> Evidence {
    itertools::iproduct!([PaperRuntime, Avx2, Auto], sizes.rev()).find_map(|(algorithm, n)| {
        let key: Key = Key::new(algorithm, n);
        Some((
            data.ratio(key.threads(more), key.threads(fewer))?,
            format!("{algorithm}, observe, n = {n}, {more} threads / {fewer}"),
        ))
    })
}

pub struct Judged {
    pub text: &'static str,
    pub paper: &'static str,
    pub accepted: String,
    pub estimate: Option<Estimate>,
    /// What was compared, or why nothing was.
    pub basis: String,
    pub verdict: Verdict,
}

impl Judged {
    pub fn measured(&self) -> String {
        super::markdown::or_dash(self.estimate.map(Estimate::show_with_interval))
    }
}

fn verdict(estimate: Estimate, (low, high): (f64, f64)) -> Verdict {
    if estimate.samples < MIN_ROUNDS {
        Verdict::Inconclusive
    } else if low <= estimate.low && estimate.high <= high {
        Verdict::Reproduced
    } else if estimate.high < low || high < estimate.low {
        Verdict::NotReproduced
    } else {
        Verdict::Inconclusive
    }
}

pub fn judge(data: &Data) -> Vec<Judged> {
    let judge_one = |claim: &Claim| -> Judged {
        let (estimate, basis, verdict) =
            match ((claim.obstacle)(&data.machine), (claim.evidence)(data)) {
                (Some(reason), _) => (None, reason, Verdict::NotTestable),
                (None, None) => (
                    None,
                    "not measured in this run".to_owned(),
                    Verdict::Inconclusive,
                ),
                (None, Some((estimate, basis))) => {
                    (Some(estimate), basis, verdict(estimate, claim.accepted))
                }
            };
        let accepted: String = match claim.accepted {
            (low, f64::INFINITY) => format!("from {}", figure(low)),
            (low, high) if low < high => format!("{} to {}", figure(low), figure(high)),
            _ => "none".to_owned(),
        };
        Judged {
            text: claim.text,
            paper: claim.paper,
            accepted,
            estimate,
            basis,
            verdict,
        }
    };
    CLAIMS.iter().map(judge_one).collect()
}

pub fn to_csv(data: &Data) -> Vec<u8> {
    let header = [
        "claim",
        "paper",
        "measured",
        "verdict",
        "low",
        "high",
        "confidence",
        "noisy",
        "accepted",
        "basis",
        "format",
    ];
    let rows = judge(data).into_iter().map(|claim| {
        let part = |of: fn(Estimate) -> f64| -> String {
            claim
                .estimate
                .map(|estimate| format!("{:.3}", of(estimate)))
                .unwrap_or_default()
        };
        [
            claim.text.to_owned(),
            claim.paper.to_owned(),
            part(|e| e.median),
            claim.verdict.to_string(),
            part(|e| e.low),
            part(|e| e.high),
            part(|e| e.confidence),
            claim.estimate.is_some_and(Estimate::is_noisy).to_string(),
            claim.accepted,
            claim.basis,
            FORMAT.to_string(),
        ]
    });
    [record::to_csv([header]), record::to_csv(rows)].concat()
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;
    use crate::case::{Case, Shard};
    use crate::record::{Run, Sample};

    /// The verdicts on five threads, six threads, linear scaling and SMT, for made-up samples.
    fn scaling_verdicts(
        cores: usize,
        cpus: usize,
        rounds: u32,
        speedup: impl Fn(usize, u32) -> f64,
    ) -> Vec<Verdict> {
        let samples =
            itertools::iproduct!([14, 15], 1..=12, 1..=rounds).map(|(n, threads, number)| Sample {
                case: Case::whole(Avx2, Sink::Observe, n, threads),
                number,
                repeats: 1,
                ticks: 0,
                nanos: (1e11 / speedup(threads, number)) as u64,
                result: 0,
                kernel: String::new(),
                shard: Shard::ONLY,
                workers: threads,
                pinned: true,
                oversubscribed: threads > cpus,
            });
        let machine = Machine {
            cores,
            cpus,
            ..Machine::default()
        };
        let data = Data::new(Run {
            machine,
            samples: samples.collect(),
            planned: None,
        });
        judge(&data)[6..10]
            .iter()
            .map(|claim| claim.verdict)
            .collect()
    }

    fn linear(threads: usize, _: u32) -> f64 {
        threads.min(6) as f64
    }

    #[test]
    fn the_papers_machine_gets_real_verdicts() {
        assert_eq!(scaling_verdicts(6, 12, 5, linear), [Reproduced; 4]);
        assert_eq!(
            scaling_verdicts(6, 12, 5, |threads, _| (threads as f64).sqrt()),
            [NotReproduced; 4]
        );
        let smt_helps = |threads, _| threads as f64;
        assert_eq!(
            scaling_verdicts(6, 12, 5, smt_helps),
            [Reproduced, Reproduced, Reproduced, NotReproduced]
        );
    }

    #[test]
    fn noise_or_too_few_rounds_is_inconclusive() {
        let one_bad_round = |threads, round| {
            if round == 2 && (2..12).contains(&threads) {
                2.0
            } else {
                linear(threads, round)
            }
        };
        assert_eq!(scaling_verdicts(6, 12, 5, one_bad_round), [Inconclusive; 4]);
        assert_eq!(scaling_verdicts(6, 12, 2, linear), [Inconclusive; 4]);
    }

    #[test]
    fn two_cores_cannot_test_them_whatever_the_samples_say() {
        assert_eq!(scaling_verdicts(2, 2, 5, linear), [NotTestable; 4]);
    }
}
