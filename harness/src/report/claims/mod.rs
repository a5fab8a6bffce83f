//! The rule that gives each claim a verdict.

mod list;

use std::fmt;

use super::data::Data;
use crate::record::{self, FORMAT};
use list::{CLAIMS, Claim, FASTER};
use sjt_probe::statistics::{Estimate, MIN_ROUNDS, figure};

/// Two builds of one vector kernel differ by about this much, through the alignment of their code.
const LEAST_GAIN: f64 = 0.02;

pub const RULE: &str = "A claim is **reproduced** if its whole interval lies in the accepted range, **not reproduced** if none of it does, and **inconclusive** if it straddles an end or has fewer than 6 rounds with the core alone. It is **not testable here** if the machine lacks what it is about. The range starts at 80% of a figure that the paper gives as \"about\", at 90% of one that it gives exactly, and, where it claims only that one thing is faster, at 1.02 plus twice the control's error.";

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
    if low <= estimate.low && estimate.high <= high {
        Verdict::Reproduced
    } else if estimate.high < low || high < estimate.low {
        Verdict::NotReproduced
    } else {
        Verdict::Inconclusive
    }
}

/// Why a figure can bear no verdict, if it cannot.
fn doubt(data: &Data, estimate: Estimate) -> Option<String> {
    match data.ceiling {
        Err(doubt) => Some(doubt.to_string()),
        Ok(_) if !estimate.is_settled() => Some(format!(
            "alone in only {} of the {MIN_ROUNDS} rounds needed",
            estimate.samples
        )),
        Ok(_) => data
            .control_error
            .is_none()
            .then(|| "no control has enough rounds".to_owned()),
    }
}

pub fn judge(data: &Data) -> Vec<Judged> {
    let judge_one = |claim: &Claim| -> Judged {
        let range: (f64, f64) = match claim.accepted {
            FASTER => (
                1.0 + LEAST_GAIN + 2.0 * data.control_error.unwrap_or(0.0),
                f64::INFINITY,
            ),
            range => range,
        };
        let (estimate, basis, verdict) =
            match ((claim.obstacle)(&data.machine), (claim.evidence)(data)) {
                (Some(reason), _) => (None, reason, Verdict::NotTestable),
                (None, None) => (
                    None,
                    "not measured with the core alone in this run".to_owned(),
                    Verdict::Inconclusive,
                ),
                (None, Some((estimate, basis))) => match doubt(data, estimate) {
                    Some(doubt) => (
                        Some(estimate),
                        format!("{basis}; {doubt}"),
                        Verdict::Inconclusive,
                    ),
                    None => (Some(estimate), basis, verdict(estimate, range)),
                },
            };
        let accepted: String = match range {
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
mod tests;
