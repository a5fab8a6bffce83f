//! The short answer, in plain words. The front page and the terminal both give it.

use itertools::{Itertools, iproduct};
use sjt_probe::statistics::{Estimate, figure};
use sjt_probe::widths::Ceiling;

use super::claims;
use super::threads::PAPERS_RATE;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::{HEADLINE_N, pair};
use crate::evidence::Data;
use crate::evidence::claims::{Judged, Verdict, judge};
use sjt_subjects::sink::Sink;

/// Whether the run measured more than the gain.
pub fn is_whole_sweep(data: &Data) -> bool {
    !data.machine.options.ends_with("only gain")
}

/// What `at` gives for the paper's n, or else for the nearest below it, or above.
fn near_the_papers_n<T>(data: &Data, at: impl Fn(usize) -> Option<T> + Copy) -> Option<(usize, T)> {
    data.at_largest_n(HEADLINE_N, at)
        .or_else(|| data.at_largest_n(16, at))
}

fn verdicts(data: &Data) -> String {
    let judged: Vec<Judged> = judge(data);
    let kinds: [(Verdict, [&str; 2]); 4] = [
        (Verdict::Reproduced, ["holds here", "hold here"]),
        (Verdict::NotReproduced, ["does not hold", "do not hold"]),
        (Verdict::Inconclusive, ["is still open", "are still open"]),
        (
            Verdict::NotTestable,
            ["cannot be tested on this machine"; 2],
        ),
    ];
    let counted = kinds.into_iter().filter_map(|(verdict, words)| {
        let count: usize = judged
            .iter()
            .filter(|claim| claim.verdict == verdict)
            .count();
        (count > 0).then(|| format!("{count} {}", words[usize::from(count > 1)]))
    });
    let mut parts: Vec<String> = counted.collect();
    if let [_, .., last] = &mut parts[..] {
        last.insert_str(0, "and ");
    }
    format!(
        "Of the paper's {} claims and predictions, {}.",
        judged.len(),
        parts.join(", ")
    )
}

fn speed(data: &Data) -> Option<String> {
    let rate = |algorithm: Algorithm, n: usize| {
        Some(figure(data.cell(data.key(algorithm, n))?.rate().median))
    };
    let (n, ours) = near_the_papers_n(data, |n| rate(Auto, n))?;
    let theirs: String = figure(PAPERS_RATE);
    Some(match rate(PaperRuntime, n) {
        Some(here) => format!(
            "On one thread at n = {n}, the paper's kernel builds {here} billion permutations a second (the paper reports {theirs} at n = 15), and ours builds {ours}."
        ),
        None => format!(
            "On one thread at n = {n}, our kernel builds {ours} billion permutations a second, and the paper reports {theirs} for its own."
        ),
    })
}

fn gain(data: &Data) -> String {
    let pair = if data.machine.has_avx2() {
        pair::PAPER
    } else {
        pair::MACRO
    };
    let at = |sink: Sink, n: usize| data.gain(pair, sink, n, data.state());
    let Some((n, built)) = near_the_papers_n(data, |n| at(Sink::Observe, n)) else {
        return "This run does not show what a compile-time n gains.".to_owned();
    };
    let read: Option<String> = at(Sink::Digest, n).map(|read| {
        format!(
            ", and {}x if every permutation is read",
            figure(read.median)
        )
    });
    format!(
        "A compile-time n makes {} **{}x** as fast at n = {n}{}{}.",
        pair.title(Sink::Observe).to_lowercase(),
        figure(built.median),
        if data.has_top_figures() {
            ""
        } else {
            " on a core that other work shared"
        },
        read.unwrap_or_default()
    )
}

/// Does it hold here, how do the figures compare, and what does a compile-time n gain?
pub fn sentences(data: &Data) -> Vec<String> {
    let verdicts: Option<String> = is_whole_sweep(data).then(|| verdicts(data));
    [verdicts, speed(data), Some(gain(data))]
        .into_iter()
        .flatten()
        .collect()
}

pub const CLAIMS: [&str; 4] = ["claim", "paper", "here", "verdict"];

pub fn claims(data: &Data) -> Vec<Vec<String>> {
    let row = |claim: Judged| {
        vec![
            claim.short.to_owned(),
            claim.paper.to_owned(),
            claims::in_short(&claim),
            claims::verdict(&claim),
        ]
    };
    judge(data).into_iter().map(row).collect()
}

/// The headings and the rows of the gains at a few n.
pub fn gains(data: &Data) -> (Vec<String>, Vec<Vec<String>>) {
    let all: Vec<usize> = data.sizes();
    let sizes: Vec<usize> = all
        .iter()
        .copied()
        .filter(|n| all.len() <= 6 || n % 2 == 0)
        .collect();
    let row = |(pair, sink)| -> Option<Vec<String>> {
        let gains: Vec<Option<Estimate>> = sizes
            .iter()
            .map(|&n| data.gain(pair, sink, n, data.state()))
            .collect();
        let cells = gains
            .iter()
            .map(|gain| gain.map_or("-".to_owned(), |gain| figure(gain.median)));
        (gains.iter().any(Option::is_some))
            .then(|| [pair.title(sink)].into_iter().chain(cells).collect())
    };
    let headings = ["gain at n =".to_owned()]
        .into_iter()
        .chain(sizes.iter().map(usize::to_string));
    (
        headings.collect(),
        iproduct!(pair::GAINS, pair::SINKS)
            .filter_map(row)
            .collect(),
    )
}

pub fn trust(data: &Data) -> String {
    let state: &str = match data.ceiling {
        Ceiling::Lone(_) if data.has_top_figures() => {
            "Apart from whole runs, figures come from moments in which no other work shared the core"
        }
        Ceiling::Steady(_) => "The core was steady, so figures are for this machine as found",
        Ceiling::NoProbes => "It is unknown whether other work shared the core",
        _ => "Other work may have shared the core throughout",
    };
    match data.errors(data.state()).last() {
        Some(worst) => format!(
            "{state}, and the same code timed twice as a control differed by at most {:.1}%.",
            100.0 * worst
        ),
        None => format!("{state}, and the run is too short for its controls to show its error."),
    }
}

/// Nothing where all cores are alike.
pub fn kinds(data: &Data) -> Option<String> {
    let machine = &data.machine;
    (machine.kinds > 1).then(|| {
        format!(
            "It has {} kinds of core, and one-thread figures come from the fastest: {} cores.",
            machine.kinds, machine.fast_cores
        )
    })
}

/// What makes a run worth less than it seems.
pub fn warnings(data: &Data) -> Vec<String> {
    let profile: &str = &data.machine.profile;
    let is_slow: bool = profile.contains("debug-assertions") || !profile.starts_with("opt-level=3");
    let warnings = [
        data.machine.is_simulated().then(|| "**Simulated:** no figure here was measured.".to_owned()),
        (!data.has_top_figures()).then(|| match data.ceiling {
            Ceiling::NoProbes => "**No verdicts:** this run cannot tell when other work shared the core, as on an emulator or in format 1.".to_owned(),
            _ => "**A busy machine:** only claims with a wide margin have a verdict.".to_owned(),
        }),
        data.progress.filter(|(taken, planned)| taken < planned).map(|(taken, planned)| format!("**Incomplete:** this run has {taken} of its {planned} samples.")),
        is_slow.then(|| "**Slow build:** it had debug assertions or less than full optimisation.".to_owned()),
    ];
    warnings.into_iter().flatten().collect_vec()
}
