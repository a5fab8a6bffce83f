//! The page that people read, and its short form for the terminal.

use sjt_probe::gauge::Core;
use sjt_probe::statistics::Estimate;

use super::cell::Cell;
use super::data::{Data, MARKS};
use super::markdown::{self, escape};
use super::{claims, gain, tables, targets, threads};
use crate::case::pair;
use crate::case::sink::Sink;
use crate::record::folder::PAGE_MARK;

fn warnings(data: &Data) -> String {
    let samples = || data.cells().flat_map(|cell| cell.samples.values());
    let unpinned: usize = samples().filter(|sample| !sample.pinned).count();
    let slow_build: bool = data.machine.profile.contains("debug-assertions")
        || !data.machine.profile.starts_with("opt-level=3");
    let warnings = [
        data.ceiling.err().map(|doubt| format!("**No verdicts:** {doubt}. The figures may owe much to neighbours.")),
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

fn trust(data: &Data) -> String {
    let state: String = match data.ceiling {
        Ok(width) => format!(
            "A lone core here issues {width:.1} instructions a cycle, and {:.0}% of the probes found it so. Verdicts and headlines use only samples taken *alone*.",
            100.0 * data.alone_share
        ),
        Err(doubt) => format!("No sample is known to have had its core alone: {doubt}."),
    };
    match data.control_error {
        Some(error) => format!(
            "{state} The worst control is off by {:.2}%, which is this sweep's own error bar.",
            100.0 * error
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
        state = data.state(),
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
    let claims = claims::judge(data).into_iter().map(|claim| {
        vec![
            claim.text.to_owned(),
            claim.paper.to_owned(),
            claim.measured(),
            format!("**{}**", claim.verdict),
            claim.accepted,
            claim.basis,
        ]
    });
    let facts = data
        .machine
        .facts()
        .map(|(key, value)| vec![format!("`{key}`"), escape(&value)]);
    let headings = [
        "claim",
        "paper",
        "measured (interval, confidence)",
        "verdict",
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
        state = data.state(),
        controls = gain::table(data, &pair::CONTROLS, data.state()),
        slices = tables::slices(data),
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
    let claims = claims::judge(data).into_iter().map(|claim| {
        let measured: String = markdown::or_dash(claim.estimate.map(Estimate::show));
        vec![
            claim.text.to_owned(),
            claim.paper.to_owned(),
            measured,
            claim.verdict.to_string(),
        ]
    });
    let tables: String = match is_whole_sweep(data) {
        true => format!(
            "Billions of permutations built a second, on one thread, in the state {} (~ noisy, ? few rounds):\n\n{}\n{}",
            data.state(),
            tables::rates_by_sink(data),
            markdown::table(["claim", "paper", "measured", "verdict"], claims.collect())
        ),
        false => format!(
            "The gain, in the state {}:\n\n{}",
            data.state(),
            gain::table(data, &pair::GAINS, data.state())
        ),
    };
    format!(
        "\n{tables}\n{}\n{}\n{}",
        gain::sentence(data),
        trust(data),
        warnings(data).replace("\n\n", "\n")
    )
    .replace('*', "")
}
