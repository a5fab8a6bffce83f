//! The README's figures of the sweep are those of the committed results.

use crate::common::column;

const README: &str = include_str!("../../README.md");
const REPORT: &str = include_str!("../../results/README.md");
const SUMMARY: &str = include_str!("../../results/summary.csv");

fn cells(line: &str) -> Vec<&str> {
    line.trim_matches('|').split('|').map(str::trim).collect()
}

fn section(heading: &str) -> &'static str {
    let (_, rest) = README.split_once(heading).unwrap();
    rest.split("\n## ").next().unwrap()
}

/// Billions a second, on one thread with its core alone.
fn rate(algorithm: &str, sink: &str, n: &str) -> f64 {
    let [algorithms, sinks, sizes, setups, cores, rates] = [
        "algorithm",
        "sink",
        "n",
        "setup",
        "core",
        "generated_per_second",
    ]
    .map(|name| column(SUMMARY, name));
    let row = (0..rates.len()).find(|&row| {
        [&algorithms, &sinks, &sizes, &setups, &cores].map(|cells| &*cells[row])
            == [algorithm, sink, n, "burst", "alone"]
    });
    rates[row.unwrap()].parse::<f64>().unwrap() / 1e9
}

#[test]
fn the_papers_figures_and_ours_are_the_reports() {
    let reported: Vec<Vec<&str>> = REPORT.lines().map(cells).collect();
    let tables = section("## The paper's figures beside ours").lines();
    let rows: Vec<&str> = tables.filter(|line| line.starts_with("| ")).collect();
    assert!(rows.len() >= 12);
    for row in rows {
        assert!(reported.contains(&cells(row)), "the report lacks {row}");
    }
    let opening = REPORT
        .lines()
        .find(|line| line.starts_with("Of the paper's"));
    assert!(README.replace('\n', " ").contains(opening.unwrap()));
}

#[test]
fn our_kernels_ratios_are_the_summarys() {
    let (built, read) = (rate("auto", "observe", "14"), rate("auto", "digest", "12"));
    let scalar = ["ring-cascade", "p-opt", "position-pro", "permutohedron"];
    let scalar = scalar
        .map(|name| rate(name, "digest", "12"))
        .into_iter()
        .fold(0.0, f64::max);
    for text in [
        format!(
            "{built:.0} billion built a second, against the paper's kernel | {:.1}x |",
            built / rate("paper-runtime", "observe", "14")
        ),
        format!("the fastest scalar algorithm | {:.0}x |", read / scalar),
        format!(
            "with constant masks | {:.1}x |",
            read / rate("paper-const", "digest", "12")
        ),
    ] {
        assert!(README.contains(&text), "the README lacks {text}");
    }
}
