//! The rule that gives each claim a verdict.

mod comparison;
mod list;
mod pairings;
mod stalls;

use std::fmt;

use itertools::Itertools;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::{Estimate, MIN_ROUNDS, figure};
use sjt_probe::widths::Ceiling;

use super::data::Data;
use super::key::Key;
use crate::case::Case;
use comparison::{Comparison, Figure};
use list::Evidence;
pub use list::{Claim, Description};

/// Said of a claim whose cases the run lacks.
pub const NOT_MEASURED: &str = "not measured in this run";

/// Controls that are further off than this do not hold.
const MOST_ERROR: f64 = 0.03;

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

/// What a verdict rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grounds {
    /// A lone core. A shared one says otherwise, or was not seen enough.
    Alone,
    /// The states agree, or the margin is more than any neighbour could make up.
    EveryState,
    /// The one steady state of this machine.
    AsFound,
}

impl fmt::Display for Grounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Alone => "alone",
            Self::EveryState => "every state",
            Self::AsFound => "as found",
        })
    }
}

/// How a figure that has a verdict compares with the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Smaller,
    AsClaimed,
    Larger,
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["smaller", "as claimed", "larger"][*self as usize])
    }
}

pub struct Judged {
    pub claim: Claim,
    pub about: Description,
    pub estimate: Option<Estimate>,
    /// The state of the core for that figure.
    pub state: Option<Core>,
    /// Other figures in that state, each with the words that follow it.
    pub beside: Vec<(Estimate, String)>,
    /// What was compared and the figure in each state, or why nothing was.
    pub basis: String,
    pub verdict: Verdict,
    pub grounds: Option<Grounds>,
    pub size: Option<Size>,
    /// The numerator of the figure, and its denominator if it has one.
    pub sides: Vec<Key>,
    /// What the ratio of their rates was multiplied by.
    pub factor: f64,
    /// The cases of which more rounds could settle the claim, if the run has them. They are sorted.
    pub cases: Vec<Case>,
    /// The rounds that it has had in the best state that this machine could show.
    pub top_rounds: usize,
}

impl Judged {
    /// Whether it has a verdict, with a figure of over twice the paper's or under half of it.
    pub fn is_far_off(&self) -> bool {
        let figures = self.size.and(self.estimate).zip(self.about.figure);
        figures.is_some_and(|(ours, papers)| !(0.5..=2.0).contains(&(ours.median / papers)))
    }

    /// Whether it is that far off, and yet the side that the paper calls the faster is so.
    pub fn holds_only_in_direction(&self) -> bool {
        let low: Option<f64> = self.estimate.and_then(|ours| Some(ours.interval?[0]));
        let leads: bool = self.sides.len() == 2 && self.about.figure > Some(1.0) && low > Some(1.0);
        self.is_far_off() && (self.verdict == Verdict::Reproduced || leads)
    }

    pub fn is_unmeasured(&self) -> bool {
        self.verdict == Verdict::Inconclusive && self.cases.is_empty()
    }
}

fn verdict([from, to]: [f64; 2], (low, high): (f64, f64)) -> Option<Verdict> {
    if low <= from && to <= high {
        Some(Verdict::Reproduced)
    } else {
        (to < low || high < from).then_some(Verdict::NotReproduced)
    }
}

/// The verdict that `figures` support, if any, and the figure to show with it.
fn decide(
    ceiling: Ceiling,
    figures: &[Figure],
    range: (f64, f64),
) -> Option<(Verdict, Grounds, Figure)> {
    let sound = figures
        .iter()
        .filter(|figure| figure.estimate.is_settled() && figure.error.is_some());
    let own = |figure: &Figure| verdict(figure.estimate.interval?, range);
    let by_the_top = || {
        let top: Figure = *sound.clone().next()?;
        let verdict: Verdict = own(&top)?;
        let all_agree: bool =
            sound.clone().count() > 1 && sound.clone().all(|figure| own(figure) == Some(verdict));
        let grounds: Grounds = match (ceiling, top.core) {
            (_, Core::Alone) if all_agree => Grounds::EveryState,
            (_, Core::Alone) => Grounds::Alone,
            (Ceiling::Steady(_), Core::Unknown) if top.error? <= MOST_ERROR => Grounds::AsFound,
            _ => return None,
        };
        Some((verdict, grounds, top))
    };
    let by_the_margin = |best: &Figure| {
        let found: Verdict = verdict(best.in_any_state?, range)?;
        let agrees = |figure: &Figure| verdict([figure.estimate.median; 2], range) == Some(found);
        figures
            .iter()
            .all(agrees)
            .then_some((found, Grounds::EveryState, *best))
    };
    match ceiling {
        Ceiling::NoProbes => None,
        _ => by_the_top().or_else(|| sound.clone().find_map(by_the_margin)),
    }
}

/// Why `figures` support no verdict. There is at least one.
fn doubt(data: &Data, figures: &[Figure], range: (f64, f64)) -> String {
    let best: Figure = figures[0];
    let sides = figures
        .iter()
        .map(|figure| verdict([figure.estimate.median; 2], range));
    let is_top: bool = best.core == data.top_state();
    match data.ceiling {
        Ceiling::NoProbes => data.ceiling.to_string(),
        _ if is_top && !best.estimate.is_settled() => format!(
            "only {} of the {MIN_ROUNDS} rounds needed",
            best.estimate.samples
        ),
        _ if is_top => match best.error {
            None => "no control has enough rounds",
            Some(error) if error > MOST_ERROR => "the controls do not hold",
            Some(_) => "the interval straddles an end of the range",
        }
        .to_owned(),
        _ if !sides.clone().all_equal() => {
            "the states disagree, and none is known to be alone".to_owned()
        }
        _ => "a lone core could differ by more than the margin, and none was measured".to_owned(),
    }
}

fn judge_one(data: &Data, which: Claim) -> Judged {
    let claim: Description = which.describe();
    let mut judged = Judged {
        claim: which,
        about: claim,
        estimate: None,
        state: None,
        beside: Vec::new(),
        factor: 1.0,
        basis: NOT_MEASURED.to_owned(),
        verdict: Verdict::Inconclusive,
        grounds: None,
        size: None,
        sides: Vec::new(),
        cases: Vec::new(),
        top_rounds: 0,
    };
    if let Some(reason) = (claim.obstacle)(&data.machine) {
        (judged.basis, judged.verdict) = (reason, Verdict::NotTestable);
        return judged;
    }
    match claim.evidence {
        Evidence::Trace => stalls::judge(data, claim.accepted, &mut judged),
        Evidence::Timing(ways) => by_timing(data, &ways(data), claim.accepted, &mut judged),
    }
    judged.size = judged
        .grounds
        .and(judged.estimate)
        .map(|estimate| match estimate.median {
            median if median < claim.accepted.0 => Size::Smaller,
            median if median > claim.larger_above => Size::Larger,
            _ => Size::AsClaimed,
        });
    judged
}

fn by_timing(data: &Data, ways: &[Comparison], range: (f64, f64), judged: &mut Judged) {
    judged.cases = ways
        .iter()
        .filter_map(|way| way.cases(data))
        .flatten()
        .sorted()
        .dedup()
        .collect();
    let measured = ways.iter().map(|way| (way, way.figures(data)));
    let Some((way, figures)) = measured
        .filter(|(_, figures)| !figures.is_empty())
        .min_by_key(|(_, figures)| !figures[0].estimate.is_settled())
    else {
        if !judged.cases.is_empty() {
            judged.basis = "no round had all its cases in one known state".to_owned();
        }
        return;
    };
    (judged.sides, judged.factor) = (way.sides(), way.factor);
    if figures[0].core == data.top_state() {
        judged.top_rounds = figures[0].estimate.samples;
    }
    let decision = decide(data.ceiling, &figures, range);
    let shown: Figure = decision.map_or(figures[0], |(.., figure)| figure);
    (judged.estimate, judged.state) = (Some(shown.estimate), Some(shown.core));
    let others = figures.iter().filter(|figure| figure.core != shown.core);
    let each = [&shown].into_iter().chain(others).map(|figure| {
        let mark: &str = if figure.estimate.is_settled() {
            ""
        } else {
            "?"
        };
        format!(
            "{} {}{mark}",
            data.name_of(figure.core),
            figure.estimate.show()
        )
    });
    judged.basis = format!("{}; {}", way.label, { each }.join(", "));
    for (other, words) in &way.beside {
        if let Some(figure) = other.figure(data, shown.core) {
            judged.basis += &format!("; {} {words}", figure.estimate.show());
            judged.beside.push((figure.estimate, words.clone()));
        }
    }
    if let Some(clocks) = way.clocks(data, shown.core) {
        judged.basis += &format!("; {} the clock", figure(clocks.median));
        if decision.is_none_or(|(verdict, ..)| verdict != Verdict::Reproduced) {
            judged.beside.push((clocks, "the clock".to_owned()));
        }
    }
    match decision {
        Some((verdict, grounds, _)) => (judged.verdict, judged.grounds) = (verdict, Some(grounds)),
        None => judged.basis += &format!("; {}", doubt(data, &figures, range)),
    }
}

pub fn judge(data: &Data) -> Vec<Judged> {
    Claim::all().map(|claim| judge_one(data, claim)).collect()
}

#[cfg(test)]
mod tests;
