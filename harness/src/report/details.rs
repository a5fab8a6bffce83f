//! The page that people read, and its short form for the terminal.

use sjt_probe::gauge::Core;
use sjt_probe::statistics::Estimate;
use sjt_probe::widths::Ceiling;

use super::markdown::{self, escape};
use super::{claims, gain, tables, targets, threads};
use crate::case::pair;
use crate::case::sink::Sink;
use crate::evidence::Cell;
use crate::evidence::Data;
use crate::evidence::claims::judge;
use crate::record::folder::PAGE_MARK;

/// What the marks after a figure mean.
pub const MARKS: &str = "`~` marks a noisy figure: the middle half of its rounds spans more than 10% of it. `?` marks one with fewer than 6 rounds, which has no interval, `s` a plain run on a slice of ranks, and `o` more threads than CPUs.";

fn warnings(data: &Data) -> String {
    let samples = || data.cells().flat_map(|cell| cell.samples.values());
    let unpinned: usize = samples().filter(|sample| !sample.pinned).count();
    let slow_build: bool = data.machine.profile.contains("debug-assertions")
        || !data.machine.profile.starts_with("opt-level=3");
    let warnings = [
        data.machine.is_simulated().then(|| "**Simulated:** no figure here was measured.".to_owned()),
        (!data.has_top_figures()).then(|| match data.ceiling {
            Ceiling::NoProbes => format!("**No verdicts:** {}. The figures may owe much to neighbours.", data.ceiling),
            _ => "**No lone core:** the figures may owe much to neighbours, and only wide margins have a verdict.".to_owned(),
        }),
        data.progress.filter(|(taken, planned)| taken < planned).map(|(taken, planned)| format!("**Incomplete:** this run has {taken} of its {planned} samples.")),
        slow_build.then(|| "**Slow build:** it had debug assertions or less than full optimisation.".to_owned()),
        (unpinned > 0).then(|| format!("**Unpinned:** {unpinned} of {} samples, where pinning failed or a job was too small for threads.", samples().count())),
    ];
    warnings
        .into_iter()
        .flatten()
        .map(|warning| warning + "\n\n")
        .collect()
}

const OLD_SPEEDUPS: &str = " This run's format lacks the workers' own rates, so a speed-up above the number of CPUs is left out as an error; `summary.csv` has its rates.";

/// Nothing where all cores are alike.
fn kind(data: &Data) -> String {
    let machine = &data.machine;
    match machine.kinds {
        1 => String::new(),
        kinds => format!(
            " It has {kinds} kinds of core, and one-thread figures come from the fastest: {} cores ({}).",
            machine.fast_cores,
            escape(&machine.fast_cpus)
        ),
    }
}

fn trust(data: &Data) -> String {
    let state: String = match data.ceiling {
        Ceiling::Lone(_) => format!(
            "Here {}, and {:.1}% of the probes found it so. Headlines are for the state *{}*.",
            data.ceiling,
            100.0 * data.share_at_ceiling,
            data.state()
        ),
        Ceiling::Steady(_) => format!("Figures are for the machine *as found*: {}.", data.ceiling),
        _ => format!(
            "No sample is known to have had its core alone: {}.",
            data.ceiling
        ),
    };
    let errors: Vec<f64> = data.errors(data.state());
    match errors.last() {
        Some(worst) => format!(
            "{state} A typical control is off by {:.2}%, and the worst by {:.2}%.",
            100.0 * errors[errors.len() / 2],
            100.0 * worst
        ),
        None => {
            format!("{state} No control has enough rounds, so the sweep's own error is unknown.")
        }
    }
}

/// Whether the run measured more than the gain.
fn is_whole_sweep(data: &Data) -> bool {
    !data.machine.options.ends_with("only gain")
}

fn rest(data: &Data) -> String {
    let rates =
        |core: Core, of: fn(&Cell) -> Option<Estimate>| tables::by_n(data, Sink::Observe, core, of);
    let per_second: fn(&Cell) -> Option<Estimate> = |cell| Some(cell.rate());
    format!(
        include_str!("page_rest.md"),
        state = data.name_of(data.state()),
        old_speedups = if data.machine.format < 3 {
            OLD_SPEEDUPS
        } else {
            ""
        },
        last_only = tables::by_n(data, Sink::LastOnly, data.state(), per_second),
        papers_table = threads::papers_table(data),
        per_second = rates(data.state(), per_second),
        per_cycle = rates(data.state(), Cell::per_cycle),
        per_tick = rates(data.state(), Cell::per_tick),
        shared = rates(Core::Shared, per_second),
        raw_and_normalised = tables::raw_and_normalised(data),
        by_sink = tables::rates_by_sink(data),
        two_threads = threads::two_threads(data),
        speedups = threads::speedups(data),
        targets = targets::table(data),
    ) + "\n"
}

pub fn page(data: &Data) -> String {
    let claims = judge(data).into_iter().map(|claim| {
        vec![
            claim.text.to_owned(),
            claim.paper.to_owned(),
            claims::measured(&claim),
            format!("**{}**", claims::verdict(&claim)),
            markdown::or_dash(claims::grounds(&claim)),
            claim.accepted.clone(),
            claims::basis(data, &claim),
        ]
    });
    let facts = data
        .machine
        .facts()
        .map(|(key, value)| vec![format!("`{key}`"), escape(&value)]);
    let headings = [
        "claim",
        "paper",
        "measured (95% interval)",
        "verdict",
        "rests on",
        "accepted",
        "basis",
    ];
    format!(
        include_str!("page.md"),
        mark = PAGE_MARK,
        cpu = escape(&data.machine.cpu),
        cores = data.machine.cores,
        cpus = data.machine.cpus,
        gain = gain::sentence(data),
        claims = markdown::table(headings, claims.collect()),
        rule = claims::RULE,
        marks = MARKS,
        warnings = warnings(data),
        trust = trust(data),
        state = data.name_of(data.state()),
        kind = kind(data),
        controls = gain::table(data, &pair::CONTROLS, data.state()),
        slices = tables::slices(data) + "\n" + &tables::long_runs(data),
        gains = gain::table(data, &pair::GAINS, data.state()),
        shared_gains = gain::table(data, &pair::GAINS, Core::Shared),
        steps = gain::steps_table(data),
        rest = if is_whole_sweep(data) {
            rest(data)
        } else {
            String::new()
        },
        machine = markdown::table(["key", "value"], facts.into()),
    )
}

pub fn for_terminal(data: &Data) -> String {
    let claims = judge(data).into_iter().map(|claim| {
        vec![
            claim.text.to_owned(),
            claim.paper.to_owned(),
            claims::measured(&claim),
            claims::verdict(&claim),
            markdown::or_dash(claims::grounds(&claim)),
        ]
    });
    let tables: String = match is_whole_sweep(data) {
        true => format!(
            "Billions of permutations built a second, on one thread, in the state {} (~ noisy, ? few rounds):\n\n{}\n{}",
            data.name_of(data.state()),
            tables::rates_by_sink(data),
            markdown::table(
                ["claim", "paper", "measured", "verdict", "rests on"],
                claims.collect()
            )
        ),
        false => format!(
            "The gain, in the state {}:\n\n{}",
            data.name_of(data.state()),
            gain::table(data, &pair::GAINS, data.state())
        ),
    };
    format!(
        "\n{tables}\n{}\n{}\n{}",
        gain::sentence(data),
        trust(data) + &kind(data),
        warnings(data).replace("\n\n", "\n")
    )
    .replace('*', "")
}
