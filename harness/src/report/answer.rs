//! The short answer, in plain words. The front page and the terminal both give it.

use itertools::Itertools;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::figure;
use sjt_probe::widths::Ceiling;

use super::markdown::escape;
use super::marks::{self, marked};
use super::{claims, reference};
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::pair;
use crate::evidence::claims::{Judged, Size, Verdict, judge};
use crate::evidence::{Data, SetAside};
use sjt_subjects::sink::Sink;

pub fn is_whole_sweep(data: &Data) -> bool {
    data.machine.only().is_none()
}

fn verdicts(data: &Data) -> String {
    let judged: Vec<Judged> = judge(data);
    let outcome = |claim: &Judged| match claim.verdict {
        _ if claim.holds_only_in_direction() => (
            1,
            [
                "holds in direction but is over 2x off in size",
                "hold in direction but are over 2x off in size",
            ],
        ),
        Verdict::Reproduced => (0, ["holds here", "hold here"]),
        Verdict::NotReproduced => (2, ["does not hold", "do not hold"]),
        _ if claim.is_unmeasured() => (4, ["was not measured", "were not measured"]),
        Verdict::Inconclusive => (3, ["is still open", "are still open"]),
        Verdict::NotTestable => (5, ["cannot be tested on this machine"; 2]),
    };
    let counted = judged.iter().map(outcome).sorted().dedup_with_count();
    let counted =
        counted.map(|(count, (_, words))| format!("{count} {}", words[usize::from(count > 1)]));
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
        Some(marked(
            data,
            data.best_rate(algorithm, Sink::Observe, n)?,
            "",
        ))
    };
    let (n, ours) = data.near_the_papers_n(|n| rate(Auto, n))?;
    let with: &str = data.machine.instruction_set();
    let with_avx2: Option<String> = rate(Avx2, n).filter(|_| data.machine.kernel != "avx2");
    let with_avx2: String = with_avx2
        .map(|rate| format!("{rate} with AVX2 and "))
        .unwrap_or_default();
    Some(match rate(PaperRuntime, n) {
        Some(theirs) => format!(
            "On one thread at n = {n}, the paper's AVX2 kernel builds {theirs} billion permutations a second, and ours {with_avx2}{ours} with {with}."
        ),
        None => format!(
            "On one thread at n = {n}, our kernel builds {ours} billion permutations a second with {with}."
        ),
    })
}

fn gain(data: &Data) -> String {
    let (pair, kernel) = match data.machine.has_avx2() {
        true => (pair::PAPER_N, "the paper's kernel".to_owned()),
        false => (
            pair::MACRO,
            format!("our kernel with {}", data.machine.instruction_set()),
        ),
    };
    let sizes: Vec<usize> = data.sizes_of(pair, Sink::Observe);
    let mean = |sink: Sink| data.best(|core| data.mean_gain(pair, sink, &sizes, core));
    let Some((built, core)) = mean(Sink::Observe) else {
        return "This run does not show what a compile-time n gains.".to_owned();
    };
    let interval: String = match built.interval.map(|ends| ends.map(figure)) {
        Some([low, high]) => format!("{low} to {high}"),
        None => "too few rounds for an interval".to_owned(),
    };
    let state: &str = match core {
        Core::Alone => "",
        Core::Shared => ", on a shared core",
        _ => ", as found",
    };
    let programs = pair::PROGRAMS.map(|sink| Some(marked(data, mean(sink)?, "x")));
    format!(
        "With {}, a compile-time n{} makes {kernel} **{}x** as fast ({}; {interval}{state}){}.",
        escape(&data.machine.rustc()),
        if pair == pair::PAPER_N {
            ""
        } else {
            " with constant masks"
        },
        figure(built.median),
        match sizes[..] {
            [least, .., most] => format!("geometric mean over n = {least} to {most}"),
            _ => format!("n = {}", sizes[0]),
        },
        match programs {
            [Some(sequential), Some(threaded)] => format!(
                ": {sequential} as the sequential program, and {threaded} as the threaded one"
            ),
            _ => String::new(),
        }
    )
}

/// Does it hold here, how do the figures compare, and what does a compile-time n gain?
pub fn sentences(data: &Data) -> Vec<String> {
    let verdicts: Option<String> = is_whole_sweep(data).then(|| verdicts(data));
    let [speed, gain] = match data.machine.only() {
        Some("table") => [
            None,
            Some("This run made only the paper's table, so it has no verdicts.".to_owned()),
        ],
        _ => [speed(data), Some(gain(data))],
    };
    [verdicts, reference::sentence(data), speed, gain]
        .into_iter()
        .flatten()
        .collect()
}

pub const CLAIMS: [&str; 4] = ["claim", "paper", "here", "verdict"];

/// A terminal has no room for the figures beside a claim's own.
pub fn claims(data: &Data, with_beside: bool) -> Vec<Vec<String>> {
    let row = |claim: Judged| {
        let mut others = claim
            .beside
            .iter()
            .map(|(other, words)| format!("{}x {words}", figure(other.median)));
        let beside: Option<String> =
            (with_beside && !claim.beside.is_empty()).then(|| format!(" ({})", others.join("; ")));
        let mark: &str = claim.state.map_or("", |core| marks::of_state(data, core));
        vec![
            claim.about.short.to_owned(),
            claim.about.paper.to_owned(),
            claims::in_short(&claim) + mark + &beside.unwrap_or_default(),
            match claim.size {
                Some(Size::AsClaimed) => claim.verdict.to_string(),
                _ => claims::verdict(&claim),
            },
        ]
    };
    judge(data).into_iter().map(row).collect()
}

pub fn trust(data: &Data) -> String {
    if data.machine.only() == Some("table") {
        return "Whole runs have no probes, so they include whatever other work did to the cores."
            .to_owned();
    }
    let state: &str = match data.ceiling {
        Ceiling::Lone(_) if data.has_top_figures() => {
            "Outside the paper's table, unmarked figures are of a core that no other work shared"
        }
        Ceiling::Steady(_) => "The core was steady, so figures are for this machine as found",
        Ceiling::NoProbes => "It is unknown whether other work shared the core",
        _ => "Other work may have shared the core throughout",
    };
    let worst = |core: Core| data.control_errors(core).last().map(|error| 100.0 * error);
    let shared: Option<f64> =
        worst(Core::Shared).filter(|&shared| Some(shared) > worst(data.state()));
    match worst(data.state()) {
        Some(worst) => format!(
            "{state}. As a control, the same code timed twice differed by at most {}.",
            match shared {
                Some(shared) =>
                    format!("{shared:.1}%, on a shared core, and otherwise by {worst:.1}%"),
                None => format!("{worst:.1}%"),
            }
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

fn set_aside(data: &Data) -> Option<String> {
    let (share, reason) = data.set_aside().filter(|(share, _)| *share > 0.5)?;
    let reason: &str = match reason {
        SetAside::Unsteady => "other work came or went during them",
        SetAside::StalledNeighbour => "later probes showed that stalled work had shared the core",
        SetAside::StrayProbes => "stray probes had misjudged the core",
        SetAside::WiderCore => "later probes showed that the core can do more",
    };
    Some(format!(
        "**Set aside:** {:.0}% of the timings, mostly since {reason}.",
        100.0 * share
    ))
}

/// What makes a run worth less than it seems.
pub fn warnings(data: &Data) -> Vec<String> {
    let profile: &str = &data.machine.profile;
    let is_slow: bool = profile.contains("debug-assertions") || !profile.starts_with("opt-level=3");
    let warnings = [
        data.machine.is_simulated().then(|| "**Simulated:** no figure here was measured.".to_owned()),
        (!data.has_top_figures() && data.machine.only() != Some("table")).then(|| match data.ceiling {
            Ceiling::NoProbes => "**No verdicts:** this run cannot tell when other work shared the core, as on an emulator.".to_owned(),
            _ => "**A busy machine:** only claims with a wide margin have a verdict.".to_owned(),
        }),
        (data.samples_lacking > 0).then(|| format!("**Incomplete:** this run holds {} samples, and its plan asks for {} more.", data.samples_held(), data.samples_lacking)),
        set_aside(data),
        reference::warning(data),
        is_slow.then(|| "**Slow build:** it had debug assertions or less than full optimisation.".to_owned()),
    ];
    warnings.into_iter().flatten().collect_vec()
}
