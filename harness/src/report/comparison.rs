//! Several runs side by side, with the verdicts and the gain first.

use std::collections::BTreeSet;
use std::iter::once;

use itertools::{Itertools, iproduct};
use sjt_probe::statistics::Estimate;

use super::details::MARKS;
use super::markdown::{self, escape, or_dash};
use super::{claims, gain};
use crate::case::{HEADLINE_N, pair};
use crate::evidence::claims::{Judged, judge};
use crate::evidence::{Data, Key};

/// Each with its name.
type Runs<'a> = &'a [(String, Data)];

fn table(runs: Runs<'_>, first: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let names = runs.iter().map(|run| escape(&run.0));
    markdown::table(
        first.iter().map(|&heading| heading.to_owned()).chain(names),
        rows.collect(),
    )
}

fn verdicts(runs: Runs<'_>) -> String {
    let cpus = runs.iter().map(|run| escape(&run.1.machine.short_name()));
    let cpus = ["machine", "Core i7-8850H"]
        .map(String::from)
        .into_iter()
        .chain(cpus);
    let judged: Vec<Vec<Judged>> = runs.iter().map(|run| judge(&run.1)).collect();
    let rows = judged[0].iter().enumerate().map(|(index, first)| {
        let cells = judged.iter().map(|all| match &all[index] {
            claim if claim.estimate.is_none() => claims::verdict(claim),
            claim => format!("{}: {}", claims::verdict(claim), claims::measured(claim)),
        });
        let labels = [first.about.short, first.about.paper].map(String::from);
        labels.into_iter().chain(cells).collect()
    });
    table(runs, &["claim", "paper"], once(cpus.collect()).chain(rows))
}

fn gains(runs: Runs<'_>, sizes: &[usize]) -> String {
    let rows = iproduct!(pair::with_sinks(&pair::ALL), sizes).filter_map(|((pair, sink), &n)| {
        let gains: Vec<Option<Estimate>> = runs
            .iter()
            .map(|(_, run)| run.gain(pair, sink, n, run.state()))
            .collect();
        let cells = gains
            .iter()
            .map(|gain| or_dash(gain.map(Estimate::show_with_interval)));
        let labels = [pair.title.to_owned() + gain::suffix(sink), n.to_string()];
        (gains.iter().any(Option::is_some)).then(|| labels.into_iter().chain(cells).collect())
    });
    table(runs, &["gain", "n"], rows)
}

fn machines(runs: Runs<'_>) -> String {
    let keys = runs[0].1.machine.facts().into_iter().enumerate();
    let rows = keys.map(|(index, (key, _))| {
        let cells = runs
            .iter()
            .map(|run| escape(&run.1.machine.facts()[index].1));
        once(key.to_owned()).chain(cells).collect()
    });
    table(runs, &["fact"], rows)
}

fn rates(runs: Runs<'_>) -> String {
    let cells = runs.iter().flat_map(|run| run.1.cells());
    let keys: BTreeSet<Key> = cells
        .map(|cell| Key::of(cell.case, cell.core).plain())
        .collect();
    let rows = keys.into_iter().map(|key| {
        let labels: [&dyn ToString; 4] = [&key.sink, &key.algorithm, &key.n, &key.threads];
        let cells = runs.iter().enumerate().map(|(index, (_, run))| {
            match (run.headline(key), runs[0].1.headline(key)) {
                (Some(cell), Some(first)) if index > 0 => {
                    format!(
                        "{} ({:.2}x)",
                        cell.show(),
                        cell.rate().median / first.rate().median
                    )
                }
                (cell, _) => or_dash(cell.map(|cell| cell.show())),
            }
        });
        labels
            .map(ToString::to_string)
            .into_iter()
            .chain(cells)
            .collect()
    });
    table(runs, &["sink", "algorithm", "n", "threads"], rows)
}

pub fn page(runs: Runs<'_>) -> String {
    let sizes: Vec<usize> = runs
        .iter()
        .flat_map(|run| run.1.sizes())
        .sorted()
        .dedup()
        .collect();
    let (headline, others): (Vec<usize>, Vec<usize>) = sizes
        .iter()
        .partition(|&&n| n == HEADLINE_N || !sizes.contains(&HEADLINE_N));
    let states: String = runs
        .iter()
        .map(|(name, run)| format!("{}: {}", escape(name), run.name_of(run.state())))
        .join("; ");
    let sections: [(&str, String); 5] = [
        ("Claims", verdicts(runs)),
        ("The gain from a compile-time n", gains(runs, &headline)),
        ("Machines", machines(runs)),
        ("The gain at other n", gains(runs, &others)),
        (
            "Billions of permutations built a second",
            format!(
                "{MARKS} The state of the core is that of each run's headlines ({states}), but unknown for whole runs. Ratios are to the first run. Runs were not interleaved, so small differences mean little.\n\n{}",
                rates(runs)
            ),
        ),
    ];
    sections
        .map(|(heading, body)| format!("## {heading}\n\n{body}"))
        .join("\n")
}
