//! The short answer, for a terminal.

use itertools::Itertools;

use super::{answer, markdown};
use crate::console::wrapped;
use crate::evidence::Data;

pub fn text(data: &Data) -> String {
    let paragraph =
        |sentences: Vec<String>| wrapped(&sentences.join(" ").replace(['*', '`'], "")) + "\n";
    let (headings, gains) = answer::gains(data);
    let table: String = match answer::is_whole_sweep(data) {
        true => markdown::columns(answer::CLAIMS, answer::claims(data, false)),
        false => markdown::columns(headings, gains),
    };
    let notes = [answer::trust(data)]
        .into_iter()
        .chain(answer::kinds(data))
        .chain(answer::warnings(data));
    [
        table,
        paragraph(answer::sentences(data)),
        paragraph(notes.collect()),
    ]
    .iter()
    .join("\n")
}
