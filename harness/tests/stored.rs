//! Stored runs. Each `format-N/` is a real one by the release that brought that format, with what that
//! release `reported`. They must open whole for good, so never edit them. The programs behind the
//! reference runs of `format-4/` were our stand-ins, under the author's names. `zen4/` is part of a
//! real run in format 2.

use std::fs;

use crate::common::{Desk, column, rows, stored_path, with_cells};

const PROBES: &str = include_str!("zen4/probes.csv");
const SAMPLES: &str = include_str!("zen4/samples.csv");

#[test]
fn a_run_in_any_format_opens_with_every_sample_rate_and_gain() {
    let rates = "algorithm sink n threads setup core samples generated_per_second";
    let gains = "pair sink n core gain rounds";
    for (format, samples, cpu) in [
        (1, 179, "AMD"),
        (2, 737, "AMD"),
        (3, 976, "AMD"),
        (4, 626, "Intel"),
    ] {
        let (desk, stored) = (Desk::new(), format!("format-{format}"));
        let then = |name: &str| fs::read_to_string(stored_path(&stored).join(name)).unwrap();
        desk.copy_run(&stored, "results");
        assert_eq!(desk.notes("report"), "", "{stored}");
        let run = harness::record::Run::read(&desk.path().join("results")).unwrap();
        assert_eq!(run.samples.len(), samples);
        for name in ["machine.csv", "plan.csv", "samples.csv"] {
            assert_eq!(desk.read(&format!("results/{name}")), then(name));
        }
        for name in ["README.md", "details.md", "report.html"] {
            assert!(desk.read(&format!("results/{name}")).contains(cpu));
        }
        assert!(desk.ok("compare results results").contains("paper-const"));
        // `records.rs` works out the rates of format 1 from its samples.
        let reported = [("summary", rates), ("gain", gains), ("control", gains)];
        for (name, kept) in reported.into_iter().filter(|_| format > 1) {
            let now = desk.read(&format!("results/{name}.csv"));
            let then = then(&format!("reported/{name}.csv"));
            for heading in then.lines().next().unwrap().split(',') {
                assert!(!column(&now, heading).is_empty());
            }
            let now = rows(&now, kept);
            for row in rows(&then, kept) {
                // The steps of format 4 are now taken from the rounds that they share.
                let is_step = (format, name) == (4, "gain")
                    && row[0].starts_with("paper")
                    && !row[4].is_empty();
                let is_close = |now: &Vec<String>| {
                    let gain = |row: &[String]| row[4].parse::<f64>().unwrap();
                    now[..4] == row[..4] && (gain(now) / gain(&row) - 1.0).abs() < 0.02
                };
                let is_kept = now.contains(&row) || is_step && now.iter().any(is_close);
                assert!(is_kept, "{stored}: {name} has lost {row:?}");
            }
        }
    }
}

#[test]
fn a_run_in_format_4_keeps_its_verdicts_and_its_reference_runs() {
    let desk = Desk::new();
    desk.copy_run("format-4", "results");
    desk.ok("report");
    let now = rows(&desk.read("results/claims.csv"), "claim measured verdict");
    let mut then = rows(
        include_str!("format-4/reported/claims.csv"),
        "claim measured verdict",
    );
    assert_eq!(
        std::mem::replace(&mut then[13][1], "1.090".to_owned()),
        "1.100",
        "the first step"
    );
    assert_eq!(now[..17], then[..17]);
    let details = desk.read("results/details.md");
    for text in ["121750742", "97140434", "`p_opt_en` failed", "`bad n`"] {
        assert!(details.contains(text), "{text}");
    }
}

/// The verdict on two permutations a cycle, and what it rests on.
fn verdict(probes: &str, samples: &str) -> [String; 2] {
    let desk = Desk::new();
    desk.copy_run("zen4", "results");
    desk.write("results/probes.csv", probes);
    desk.write("results/samples.csv", samples);
    desk.ok("report");
    assert!(!desk.read("results/summary.csv").contains(",0.000,"));
    let claims = desk.read("results/claims.csv");
    ["verdict", "core"].map(|name| column(&claims, name).remove(11))
}

#[test]
fn a_mode_from_another_kind_of_core_does_not_void_a_wide_margin() {
    assert_eq!(verdict(PROBES, SAMPLES), ["reproduced", "every state"]);
    let readings = column(PROBES, "readings").into_iter();
    let total: u64 = readings.map(|cell| cell.parse::<u64>().unwrap()).sum();
    let others = PROBES.lines().filter(|line| !line.starts_with("667,"));
    let altered = others.collect::<Vec<_>>().join("\n") + &format!("\n667,{},2\n", total / 10);
    assert_eq!(verdict(&altered, SAMPLES), ["reproduced", "every state"]);
}

#[test]
fn one_sharp_state_at_four_keeps_its_verdict() {
    let lone = SAMPLES
        .lines()
        .filter(|line| line.contains(",alone,") || line.contains(",core,"));
    let lone = lone.collect::<Vec<_>>().join("\n");
    // Format 2 called such samples shared, and gave them no ceiling.
    for (core, top) in [(",alone,", "400"), (",shared,", "0")] {
        let samples = with_cells(&lone, "width", |line| (line > 1).then(|| top.to_owned()));
        let samples = samples.replace(",alone,", core);
        let found = verdict("width,readings,format\n399,900,2\n400,9000,2\n", &samples);
        assert_eq!(found, ["reproduced", "as found"]);
    }
}

#[test]
fn a_claim_whose_cases_a_run_lacks_is_not_measured() {
    let desk = Desk::new();
    desk.copy_run("format-3", "results");
    desk.ok("report");
    let page = desk.read("results/README.md");
    assert!(page.contains("|AVX2 against optimised P, raw|6x|-|not measured in this run|"));
    assert!(page.contains("9 were not measured") && page.contains("core cycle|2|"));
}

/// The lone gains of the stored run in format 3, and its front page, where `jumps` gives each row's rate
/// from the share of the run before it.
fn with_jumps(jumps: impl Fn(f64) -> u32) -> (usize, String) {
    let desk = Desk::new();
    desk.copy_run("format-3", "results");
    let samples = include_str!("format-3/samples.csv");
    let count = samples.lines().count() as f64;
    let rate = |line: usize| (line > 1).then(|| jumps((line - 1) as f64 / count).to_string());
    desk.write("results/samples.csv", with_cells(samples, "jumps", rate));
    desk.ok("report");
    let gains = desk.read("results/gain.csv");
    let lone = gains
        .lines()
        .filter(|line| line.contains(",alone,") && !line.contains(",,"));
    (lone.count(), desk.read("results/README.md"))
}

#[test]
fn stray_rates_of_jumps_void_nothing_but_a_neighbour_that_leaves_is_found_out() {
    let (steady, _) = with_jumps(|_| 53);
    let (stray, page) = with_jumps(|at| if (0.03..0.97).contains(&at) { 53 } else { 105 });
    assert!(steady > 0 && stray == steady && !page.contains("Set aside"));
    let (left, page) = with_jumps(|at| if at < 0.8 { 66 } else { 100 });
    assert!(
        left < steady && page.contains("stalled work had shared the core"),
        "{page}"
    );
}
