//! The rule that gives each claim a verdict.

mod list;

use std::fmt;

use super::data::Data;
use super::statistics::{Estimate, figure};
use crate::record::{self, FORMAT};
use list::{CLAIMS, Claim};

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
    use crate::case::Case;
    use crate::case::algorithm::Algorithm::Avx2;
    use crate::case::shard::Shard;
    use crate::case::sink::Sink;
    use crate::record::{Machine, Run, Sample};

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
