//! `details.md`: every figure of a run.

use sjt_probe::monitor::Core;
use sjt_probe::statistics::Estimate;
use sjt_probe::widths::Ceiling;

use super::markdown::{self, escape};
use super::{cause, claims, gain, papers_table, reference, tables, threads};
use crate::case::algorithm::Algorithm;
use crate::case::pair;
use crate::evidence::claims::judge;
use crate::evidence::{Cell, Data};
use crate::record::folder::PAGE_MARK;
use sjt_subjects::sink::Sink;

/// What the marks after a figure mean.
pub const MARKS: &str = "`~` marks a noisy figure: the middle half of its rounds spans more than 10% of it. `?` marks one with fewer than 6 rounds, which has no interval, `s` a plain run on a slice of ranks, and `o` more threads than CPUs.";

fn unpinned(data: &Data) -> String {
    let samples = || data.cells().flat_map(|cell| cell.samples.values());
    match samples().filter(|sample| !sample.pinned).count() {
        0 => String::new(),
        count => format!(
            " {count} of {} samples ran unpinned, where pinning failed or a job was too small for threads.",
            samples().count()
        ),
    }
}

fn causes(data: &Data) -> String {
    let found = judge(data).into_iter().filter_map(|claim| {
        let (cause, ours) = (
            cause::of_a_mismatch(data, &claim)?,
            claims::in_short(&claim),
        );
        Some(format!(
            "- **{}**, {ours} against {}: {cause}.\n",
            claim.about.text, claim.about.paper
        ))
    });
    match found.collect::<String>() {
        list if list.is_empty() => {
            "No figure with a verdict differs from the paper's by over 2x.\n".to_owned()
        }
        list => format!(
            "These figures differ from the paper's by over 2x. A *core cycle* is one of the core's own clock.\n\n{list}"
        ),
    }
}

fn algorithms(data: &Data) -> String {
    let measured = Algorithm::all()
        .filter(|&algorithm| data.cells().any(|cell| cell.case.algorithm == algorithm));
    let rows =
        measured.map(|algorithm| vec![format!("`{algorithm}`"), data.machine.title_of(algorithm)]);
    markdown::table(["algorithm", "is"], rows.collect())
}

fn trust(data: &Data) -> String {
    let state: String = match data.ceiling {
        Ceiling::Lone(_) => format!(
            "Here {}, and {:.1}% of the probes found that width. Headlines are for the state *{}*.",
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
    let errors: Vec<f64> = data.control_errors(data.state());
    match errors.last() {
        Some(worst) => format!(
            "{state} In that state a typical control is off by {:.2}%, and the worst by {:.2}%.",
            100.0 * errors[errors.len() / 2],
            100.0 * worst
        ),
        None => {
            format!("{state} No control has enough rounds, so the sweep's own error is unknown.")
        }
    }
}

fn rest(data: &Data) -> String {
    let rates =
        |core: Core, of: fn(&Cell) -> Option<Estimate>| tables::by_n(data, Sink::Observe, core, of);
    let per_second: fn(&Cell) -> Option<Estimate> = |cell| Some(cell.rate());
    format!(
        include_str!("details_rest.md"),
        state = data.name_of(data.state()),
        rung_sum = tables::by_n(data, Sink::RungSum, data.state(), per_second),
        last_only = tables::by_n(data, Sink::LastOnly, data.state(), per_second),
        papers_table = papers_table::in_full(data),
        reference = reference::section(data),
        per_second = rates(data.state(), per_second),
        per_cycle = rates(data.state(), Cell::per_cycle),
        per_tick = rates(data.state(), Cell::per_tick),
        shared = rates(Core::Shared, per_second),
        raw_and_normalised = tables::raw_and_normalised(data),
        by_sink = tables::rates_by_sink(data),
        speedups = threads::speedups(data),
        long_runs = tables::long_runs(data),
    ) + "\n"
}

pub fn page(data: &Data) -> String {
    let claims = judge(data).into_iter().map(|claim| {
        vec![
            claim.about.text.to_owned(),
            claim.about.paper.to_owned(),
            claims::measured(&claim),
            format!("**{}**", claims::verdict(&claim)),
            markdown::or_dash(claims::grounds(&claim)),
            claims::accepted(&claim),
            claims::basis(data, &claim),
        ]
    });
    let facts = data
        .machine
        .facts()
        .into_iter()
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
        include_str!("details.md"),
        mark = PAGE_MARK,
        algorithms = algorithms(data),
        causes = causes(data),
        gain = gain::sentence(data),
        claims = markdown::table(headings, claims.collect()),
        rule = claims::RULE,
        marks = MARKS,
        unpinned = unpinned(data),
        trust = trust(data),
        state = data.name_of(data.state()),
        controls = gain::table(data, &pair::CONTROLS, data.state()),
        slices = tables::slices(data),
        steps = gain::table(data, &pair::STEPS, data.state()),
        gains = gain::table(
            data,
            &[pair::PAPER, pair::SCALAR, pair::MACRO],
            data.state()
        ),
        shared_gains = gain::table(data, &pair::ALL, Core::Shared),
        instructions = gain::instructions_table(data),
        rest = if data.machine.only() != Some("gain") {
            rest(data)
        } else {
            String::new()
        },
        machine = markdown::table(["key", "value"], facts.collect()),
    )
}
