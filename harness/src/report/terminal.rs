//! The short answer, for a terminal.

use itertools::Itertools;

use super::{answer, claims, gain, markdown, marks, papers_table};
use crate::console::wrapped;
use crate::evidence::Data;
use crate::evidence::claims::{Judged, judge};

/// One line, for the moment at which a claim gets its first verdict.
pub fn verdict(claim: &Judged) -> String {
    let verdict: String = claim.verdict.to_string();
    format!(
        "{verdict:<14}  {}: {}\n",
        claim.about.short,
        claims::measured(claim)
    )
}

/// A line for each verdict in `told` that no longer stands.
fn overturned(data: &Data, told: &[Judged]) -> String {
    let line = |now: Judged| {
        let then: &Judged = told
            .iter()
            .find(|then| then.claim == now.claim && then.verdict != now.verdict)?;
        Some(
            wrapped(&format!(
                "Overturned by later rounds: \"{}\" was {}, and is now {}.",
                now.about.short, then.verdict, now.verdict
            )) + "\n",
        )
    };
    judge(data).into_iter().filter_map(line).collect()
}

/// `told` has the verdicts that were printed during the sweep.
pub fn text(data: &Data, told: &[Judged]) -> String {
    let paragraph =
        |sentences: Vec<String>| wrapped(&sentences.join(" ").replace(['*', '`'], "")) + "\n";
    let (headings, rows) = match data.machine.only() {
        Some("table") => papers_table::in_short(data),
        Some(_) => gain::in_short(data),
        None => (
            answer::CLAIMS.map(String::from).into(),
            answer::claims(data, false),
        ),
    };
    let table: String = markdown::columns(headings, rows) + &overturned(data, told);
    let sentences: Vec<String> = answer::sentences(data);
    let notes = marks::legend(&(sentences.concat() + &table))
        .into_iter()
        .chain([answer::trust(data)])
        .chain(answer::kinds(data))
        .chain(answer::warnings(data));
    [table, paragraph(sentences), paragraph(notes.collect())]
        .iter()
        .join("\n")
}
