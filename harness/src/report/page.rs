//! The page that people read, and its short form for the terminal.

use super::markdown::{self, escape};
use super::{Data, MARKS, claims, tables, targets};
use crate::case::algorithm::Algorithm::*;
use crate::case::sink::Sink;
use crate::record::folder::PAGE_MARK;

fn warnings(data: &Data) -> String {
    let samples = || data.cells().flat_map(|cell| cell.samples.values());
    let (taken, cases) = (samples().count() as u64, data.cells().count());
    let noisy: usize = data.cells().filter(|cell| cell.rate().is_noisy()).count();
    let unpinned: usize = samples().filter(|sample| !sample.pinned).count();
    let slow_build: bool = data.machine.profile.contains("debug-assertions")
        || !data.machine.profile.starts_with("opt-level=3");
    let warnings = [
        data.planned.filter(|&planned| planned > taken).map(|planned| format!("**Incomplete:** this run has {taken} of its {planned} samples.")),
        slow_build.then(|| "**Slow build:** it had debug assertions or less than full optimisation.".to_owned()),
        (noisy > 0).then(|| format!("**Noise:** {noisy} of {cases} rates are noisy. Ratios are taken round by round, and suffer less.")),
        (unpinned > 0).then(|| format!("**Unpinned:** {unpinned} of {taken} samples, where pinning failed or a job was too small for threads.")),
    ];
    warnings
        .into_iter()
        .flatten()
        .map(|warning| warning + "\n\n")
        .collect()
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
    format!(
        include_str!("page.md"),
        mark = PAGE_MARK,
        cpu = escape(&data.machine.cpu),
        cores = data.machine.cores,
        cpus = data.machine.cpus,
        claims = markdown::table(
            [
                "claim",
                "paper",
                "measured (interval, confidence)",
                "verdict",
                "accepted",
                "basis"
            ],
            claims.collect()
        ),
        rule = claims::RULE,
        marks = MARKS,
        warnings = warnings(data),
        papers_table = tables::papers_table(data),
        by_n = tables::rates_by_n(data),
        raw_and_normalised = tables::raw_and_normalised(data),
        by_sink = tables::rates_by_sink(data),
        speedups = tables::speedups(data),
        vector_gains = tables::gains(data, Sink::Observe, &[PaperRuntime, PaperConst, Avx2]),
        scalar_gains = tables::gains(data, Sink::Observe, &[POptRuntime, POpt, Portable]),
        last_only = tables::gains(data, Sink::LastOnly, &[PaperRuntime, PaperConst]),
        targets = targets::table(data),
        machine = markdown::table(["key", "value"], facts.into()),
    )
}

pub fn for_terminal(data: &Data) -> String {
    let claims = claims::judge(data).into_iter().map(|claim| {
        let measured: String = markdown::or_dash(claim.estimate.map(|estimate| estimate.show()));
        vec![
            claim.text.to_owned(),
            claim.paper.to_owned(),
            measured,
            claim.verdict.to_string(),
        ]
    });
    format!(
        "\nBillions of permutations built a second, on one thread (~ noisy, s slice):\n\n{}\n{}\n{}",
        tables::rates_by_sink(data),
        markdown::table(["claim", "paper", "measured", "verdict"], claims.collect()),
        warnings(data).replace("**", "").replace("\n\n", "\n"),
    )
}
