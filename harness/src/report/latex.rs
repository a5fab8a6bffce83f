//! `tables.tex`: the front page's three tables, for a paper that uses `booktabs`.

use itertools::Itertools;

use super::markdown::Table;
use super::{answer, claims, gain, marks, papers_table};
use crate::evidence::Data;
use crate::evidence::claims::judge;
use crate::record::folder::PAGE_MARK;

/// Keeps any text from becoming a command, a ligature or an error.
fn escape(text: &str) -> String {
    let one = |character: char| -> String {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
            '[' | ']' | '*' | '-' | '?' | '!' | '\'' => format!("{{{character}}}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' | '^' | '<' | '>' | '|' | '"' | '`' => {
                format!("\\texttt{{\\symbol{{{}}}}}", u32::from(character))
            }
            '†' => "\\dag{}".to_owned(),
            '‡' => "\\ddag{}".to_owned(),
            ' '..='~' => character.to_string(),
            // pdfLaTeX stops at a character that its fonts lack.
            _ => format!("(U+{:04X})", u32::from(character)),
        }
    };
    text.chars().map(one).collect()
}

/// Nothing for a table with no rows. The first column is text, and the others are figures.
/// The two kinds wrap at `widths` characters.
fn float(
    data: &Data,
    label: &str,
    caption: &str,
    widths: [usize; 2],
    (headings, rows): Table,
) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let cell =
        |(column, text): (usize, &String)| match &textwrap::wrap(text, widths[column.min(1)])[..] {
            [_] => escape(text),
            lines => format!(
                "\\begin{{tabular}}[t]{{@{{}}{}@{{}}}}{}\\end{{tabular}}",
                if column == 0 { "l" } else { "r" },
                lines.iter().map(|line| escape(line)).join("\\\\")
            ),
        };
    let line = |cells: &Vec<String>| cells.iter().enumerate().map(cell).join(" & ") + " \\\\\n";
    let mut notes: Vec<String> = answer::warnings(data);
    notes.splice(..0, marks::legend(&rows.concat().concat()));
    let (cpu, rustc) = (data.machine.short_name(), data.machine.rustc());
    let notes: String = notes.join(" ").replace(['*', '`'], "");
    format!(
        include_str!("table.tex"),
        caption = escape(format!("{caption} On {cpu}, with {rustc}. {notes}").trim_end()),
        label = label,
        columns = "r".repeat(headings.len() - 1),
        headings = line(&headings),
        rows = rows.iter().map(line).collect::<String>(),
    )
}

pub fn tables(data: &Data) -> String {
    let claims = judge(data)
        .into_iter()
        .filter(|_| answer::is_whole_sweep(data))
        .map(|claim| {
            let [short, paper] = [claim.about.short, claim.about.paper].map(String::from);
            let here: String = claims::measured(&claim).replace('~', "");
            vec![short, paper, here, claims::verdict(&claim)]
        });
    let headings = ["claim", "paper", "here (95% interval)", "verdict"].map(String::from);
    let floats: [String; 3] = [
        match data.machine.only() {
            Some("gain") => String::new(),
            _ => float(
                data,
                "runs",
                "Times to build half of the n! permutations, and speed-ups. Its kernel here is a Rust rewrite of Melnikov's programs. His one-thread times are from two versions of his repository's README.",
                [20, 14],
                papers_table::in_short(data),
            ),
        },
        float(
            data,
            "claims",
            "Melnikov's claims, tested on tuned Rust rewrites of his programs. Ratios count permutations built, and raw ones also the mirrors covered.",
            [48; 2],
            (headings.into(), claims.collect()),
        ),
        float(
            data,
            "gains",
            "The gain from a compile-time n, step by step. The mean is geometric, over all sizes measured. Read permutations go into a checksum.",
            [48; 2],
            gain::in_short(data),
        ),
    ];
    format!(
        "% {PAGE_MARK}\n% Needs \\usepackage{{booktabs}}.\n{}",
        floats.concat()
    )
}

#[test]
fn outside_text_stays_text() {
    assert_eq!(
        escape("\\input{x} 5% ^^M\n--[é]"),
        r"\textbackslash{}input\{x\} 5\% \texttt{\symbol{94}}\texttt{\symbol{94}}M(U+000A){-}{-}{[}(U+00E9){]}"
    );
}
