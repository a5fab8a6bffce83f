//! The verdicts, as `claims.csv` and in words.

use serde::Serialize;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::{CONFIDENCE, Estimate, figure};

use super::cause;
use super::markdown::or_dash;
use crate::evidence::Data;
use crate::evidence::claims::{Judged, NOT_MEASURED, judge};
use crate::record::{FORMAT, cells};

pub const RULE: &str = "A claim is **reproduced** if its whole interval lies in the accepted range, **not reproduced** if none of it does, and otherwise **inconclusive**. It is **not testable here** if the machine lacks what it is about. The range starts at 80% of a figure that the paper gives as \"about\", at 90% of one that it gives exactly, and at 1.03 where it claims only that one thing is faster. A verdict rests on a core that was *alone*, on the machine's one steady state *as found*, or holds in *every state*: the states agree, or the margin is more than a neighbour could make up. Its size is *as claimed* from the start of the range to as far above the paper's figure, and otherwise *smaller* or *larger*.";

#[derive(Serialize)]
struct Row {
    claim: &'static str,
    paper: &'static str,
    measured: Option<String>,
    verdict: String,
    low: Option<String>,
    high: Option<String>,
    confidence: Option<String>,
    noisy: bool,
    accepted: String,
    basis: String,
    core: Option<String>,
    size: Option<String>,
    cause: Option<String>,
    counted: bool,
    format: u64,
}

pub fn measured(claim: &Judged) -> String {
    let state: &str = if claim.state == Some(Core::Shared) {
        ", shared"
    } else {
        ""
    };
    or_dash(claim.estimate.map(|estimate| match claim.state {
        Some(_) => estimate.show_with_interval() + state,
        // A count from a trace, which is exact.
        None => format!("{:.0} a million", estimate.median),
    }))
}

/// The figure alone, with its unit.
pub fn in_short(claim: &Judged) -> String {
    match (claim.estimate, &claim.sides[..]) {
        (Some(estimate), [_, _]) => figure(estimate.median) + "x",
        (Some(estimate), [_]) => figure(estimate.median),
        _ => measured(claim),
    }
}

/// With its size.
pub fn verdict(claim: &Judged) -> String {
    match claim.size {
        Some(size) => format!("{}, {size}", claim.verdict),
        None if claim.is_unmeasured() => NOT_MEASURED.to_owned(),
        None => claim.verdict.to_string(),
    }
}

pub fn basis(data: &Data, claim: &Judged) -> String {
    match cause::remark(data, claim) {
        Some(remark) => format!("{}; {remark}", claim.basis),
        None => claim.basis.clone(),
    }
}

pub fn accepted(claim: &Judged) -> String {
    match claim.about.accepted {
        (low, f64::INFINITY) => format!("from {}", figure(low)),
        (0.0, high) => format!("up to {}", figure(high)),
        (low, high) => format!("{} to {}", figure(low), figure(high)),
    }
}

pub fn grounds(claim: &Judged) -> Option<String> {
    claim.grounds.map(|grounds| grounds.to_string())
}

pub fn to_csv(data: &Data) -> Vec<u8> {
    let cell = |value: f64| format!("{value:.3}");
    cells::to_csv(judge(data).into_iter().map(|claim| {
        let interval: Option<[f64; 2]> = claim.estimate.and_then(|estimate| estimate.interval);
        Row {
            claim: claim.about.text,
            paper: claim.about.paper,
            measured: claim.estimate.map(|estimate| cell(estimate.median)),
            verdict: claim.verdict.to_string(),
            low: interval.map(|[low, _]| cell(low)),
            high: interval.map(|[_, high]| cell(high)),
            confidence: interval.map(|_| cell(CONFIDENCE)),
            noisy: claim.estimate.is_some_and(Estimate::is_noisy),
            accepted: accepted(&claim),
            basis: basis(data, &claim),
            core: grounds(&claim),
            size: claim.size.map(|size| size.to_string()),
            cause: cause::of_a_mismatch(data, &claim),
            counted: true,
            format: FORMAT,
        }
    }))
}
