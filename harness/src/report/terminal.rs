//! The short answer, for a terminal.

use itertools::Itertools;

use super::{answer, claims, markdown, marks};
use crate::console::wrapped;
use crate::evidence::Data;
use crate::evidence::claims::Judged;

/// One line, for the moment at which a claim gets its verdict or loses it again.
pub fn verdict(claim: &Judged) -> String {
    let verdict: String = match claim.grounds {
        Some(_) => claim.verdict.to_string(),
        None => "open again".to_owned(),
    };
    format!(
        "{verdict:<14}  {}: {}\n",
        claim.short,
        claims::measured(claim)
    )
}

pub fn text(data: &Data) -> String {
    let paragraph =
        |sentences: Vec<String>| wrapped(&sentences.join(" ").replace(['*', '`'], "")) + "\n";
    let (headings, gains) = answer::gains(data);
    let table: String = match answer::is_whole_sweep(data) {
        true => markdown::columns(answer::CLAIMS, answer::claims(data, false)),
        false => markdown::columns(headings, gains),
    };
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
