//! `compare`: several runs side by side, as Markdown.

use std::collections::BTreeSet;
use std::iter::once;
use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;

use crate::console::answer;
use crate::evidence::claims::{Judged, judge};
use crate::evidence::{Data, Key};
use crate::record::Run;
use crate::report::claims::{measured, verdict};
use crate::report::markdown::{self, escape};

pub fn compare(folders: &[PathBuf]) -> Result<()> {
    let runs: Vec<Data> = folders
        .iter()
        .map(|folder| Run::read(folder).map(Data::new))
        .try_collect()?;
    let names: Vec<String> = folders
        .iter()
        .map(|folder| escape(&folder.display().to_string()))
        .collect();
    let table = |first: &[&str], rows: Vec<Vec<String>>| -> String {
        markdown::table(
            first
                .iter()
                .copied()
                .chain(names.iter().map(String::as_str)),
            rows,
        )
    };

    let facts = runs[0]
        .machine
        .facts()
        .into_iter()
        .enumerate()
        .map(|(index, (key, _))| {
            once(key.to_owned())
                .chain(runs.iter().map(|run| escape(&run.machine.facts()[index].1)))
                .collect()
        });
    let judged: Vec<Vec<Judged>> = runs.iter().map(judge).collect();
    let verdicts = judged[0].iter().enumerate().map(|(index, claim)| {
        let cells = judged
            .iter()
            .map(|claims| format!("{}: {}", verdict(&claims[index]), measured(&claims[index])));
        once(claim.text.to_owned()).chain(cells).collect()
    });
    let keys: BTreeSet<Key> = runs
        .iter()
        .flat_map(|run| {
            run.cells()
                .map(|cell| Key::of(cell.case, cell.core).plain())
        })
        .collect();
    let rates = keys.into_iter().map(|key| {
        let labels: [String; 4] = [
            key.sink.to_string(),
            key.algorithm.to_string(),
            key.n.to_string(),
            key.threads.to_string(),
        ];
        let cells = runs.iter().enumerate().map(|(index, run)| {
            match (run.headline(key), runs[0].headline(key)) {
                (Some(cell), Some(first)) if index > 0 => format!(
                    "{} ({:.2}x)",
                    cell.show(),
                    cell.rate().median / first.rate().median
                ),
                (cell, _) => markdown::or_dash(cell.map(|cell| cell.show())),
            }
        });
        labels.into_iter().chain(cells).collect()
    });
    let states: String = runs
        .iter()
        .zip(&names)
        .map(|(run, name)| format!("{name}: {}", run.name_of(run.state())))
        .join("; ");
    answer(format!(
        "## Machines\n\n{}\n## Claims\n\n{}\n## Billions of permutations built a second\n\n{} The state of the core is that of each run's headlines ({states}), but unknown for whole runs. Ratios are to the first run. Runs were not interleaved, so small differences mean little.\n\n{}",
        table(&["fact"], facts.collect()),
        table(&["claim"], verdicts.collect()),
        crate::report::MARKS,
        table(&["sink", "algorithm", "n", "threads"], rates.collect()),
    ))
}
