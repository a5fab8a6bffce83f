//! `--sweep`: what it writes, and that it loses nothing.

use std::collections::BTreeSet;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::common::{Desk, column, rows};

const SMALL: &str = "--sweep --quick --n 7 --threads 1..2";

/// Whether every planned round was taken. A busy host gets more.
fn is_complete(desk: &Desk) -> bool {
    let read = |file: &str, round: &str| {
        let names = format!("{round} setup algorithm sink n threads count");
        rows(&desk.read(&format!("results/{file}.csv")), &names)
    };
    let taken = BTreeSet::from_iter(read("samples", "sample"));
    read("plan", "rounds").iter().all(|entry| {
        let mut rounds = 1..=entry[0].parse::<u32>().unwrap();
        rounds.all(|round| taken.contains(&[&[round.to_string()], &entry[1..]].concat()))
    })
}

#[test]
fn the_gain_alone_has_a_row_for_each_pair_sink_size_and_state() {
    let desk = Desk::new();
    assert!(
        desk.ok("--sweep --only gain --quick --n 6..7")
            .contains("control")
    );
    let gain = desk.read("results/gain.csv");
    assert!(gain.starts_with("pair,sink,n,core,gain,low,high,"));
    let rows = itertools::iproduct!(
        ["paper", "scalar", "macro", "paper-n", "paper-masks"],
        ["observe", "digest"],
        6..=7,
        ["alone", "shared"]
    );
    // A machine with one steady state has a third row.
    let lines = gain.lines().filter(|line| !line.contains(",unknown,"));
    let (programs, lines): (Vec<&str>, Vec<&str>) = lines.partition(|line| {
        line.starts_with("paper-n,rung-sum,") || line.starts_with("paper-n,last-only,")
    });
    assert_eq!(programs.len(), 8);
    for ((pair, sink, n, core), line) in itertools::zip_eq(rows, &lines[1..]) {
        assert!(
            line.starts_with(&format!("{pair},{sink},{n},{core},")),
            "{line}"
        );
    }
    assert!(!desk.read("results/samples.csv").contains("heap"));
    let probes = format!("My title\n{}", desk.read("results/probes.csv"));
    desk.write("results/probes.csv", &probes);
    desk.write("results/gain.csv", "mine");
    let notes = desk.notes("--sweep --resume");
    assert!(notes.contains("results/earlier/run-002") && notes.contains("gain.csv"));
    assert_eq!(desk.read("results/earlier/run-001/probes.csv"), probes);
    assert_eq!(desk.read("results/earlier/run-002/gain.csv"), "mine");
    assert!(is_complete(&desk) && !desk.read("results/samples.csv").contains("heap"));
}

#[test]
fn a_sweep_writes_its_report_and_the_next_keeps_it() {
    let desk = Desk::new();
    desk.write("results/notes.txt", "mine");
    let printed = desk.printed(SMALL).concat();
    assert!(printed.contains("  verdict"));
    assert!(
        printed.lines().all(|line| line.chars().count() <= 100),
        "{printed}"
    );
    let samples = desk.read("results/samples.csv");
    let algorithms = BTreeSet::from_iter(column(&samples, "algorithm"));
    for algorithm in ["auto", "portable", "heap", "p", "p-opt", "itertools"] {
        assert!(algorithms.contains(algorithm), "{algorithm}");
    }
    assert!(is_complete(&desk));
    let rounds = rows(&samples, "algorithm sample");
    let place = |name: &str, round: &str| rounds.iter().position(|row| *row == [name, round]);
    assert!(
        place("itertools", "1").unwrap() < place("auto", "2").unwrap(),
        "rounds are interleaved"
    );

    let charts = ["algorithms", "digest", "speedup", "compile-time", "peak"];
    let charts =
        itertools::iproduct!(charts, ["svg", "png"]).map(|(name, kind)| format!("{name}.{kind}"));
    let others = "README.md details.md report.html tables.tex summary.csv claims.csv gain.csv";
    let derived: Vec<String> = charts.chain(others.split(' ').map(String::from)).collect();
    let contents = |folder: &str| -> Vec<Vec<u8>> {
        derived
            .iter()
            .map(|name| desk.bytes(&format!("{folder}/{name}")))
            .collect()
    };
    let first = contents("results");
    for name in &derived {
        std::fs::remove_file(desk.path().join("results").join(name)).unwrap();
    }
    desk.ok("report");
    assert!(
        contents("results") == first,
        "the report is rebuilt byte for byte"
    );

    desk.ok(SMALL);
    assert!(contents("results/earlier/run-001") == first);
    assert_eq!(desk.read("results/earlier/run-001/samples.csv"), samples);
    assert_eq!(desk.read("results/earlier/run-001/.gitignore"), "*\n");
    assert_eq!(desk.read("results/notes.txt"), "mine");
}

#[test]
fn somebody_elses_files_are_left_alone() {
    for name in ["README.md", "samples.csv", "machine.csv", "peak.png"] {
        let (desk, path) = (Desk::new(), format!("results/{name}"));
        desk.write(&path, "mine");
        desk.refuses(SMALL, "is in the way");
        desk.refuses(&format!("{SMALL} --out {path}"), "is a file, not a folder");
        assert_eq!(desk.read(&path), "mine");
    }
}

/// Starts a sweep, and returns once it has stored some samples.
fn under_way(desk: &Desk, words: &str) -> Child {
    let mut command = desk.command(words);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let path = desk.path().join("results/samples.csv");
    while std::fs::read_to_string(&path).map_or(true, |text| text.lines().count() < 6) {
        assert!(child.try_wait().unwrap().is_none(), "the sweep ended early");
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_a_report_of_what_is_known() {
    let desk = Desk::new();
    let child = under_way(&desk, "--sweep --full --n 7");
    let kill = format!("kill -INT {}", child.id());
    std::process::Command::new("sh")
        .args(["-c", &kill])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(
        String::from_utf8(output.stdout)
            .unwrap()
            .contains("The report is")
    );
    let held = desk.read("results/samples.csv").lines().count() - 1;
    let warning = format!("**Incomplete:** this run holds {held} samples");
    assert!(desk.read("results/README.md").contains(&warning));
}

#[test]
fn a_killed_sweep_resumes_where_it_stopped() {
    let desk = Desk::new();
    let mut child = under_way(&desk, SMALL);
    desk.refuses(SMALL, "another harness is writing");
    child.kill().unwrap();
    child.wait().unwrap();

    // A fast machine may have got far meanwhile. A full disk leaves part of a line.
    let taken: String = desk
        .read("results/samples.csv")
        .split_inclusive('\n')
        .take(6)
        .collect();
    desk.write(
        "results/samples.csv",
        format!("{taken}heap,observe,7,1,3,50"),
    );
    desk.ok("report");
    assert!(desk.read("results/README.md").contains("Incomplete"));

    let machine = desk.read("results/machine.csv");
    for key in ["cpu", "build_id"] {
        let line = machine
            .lines()
            .find(|line| line.starts_with(&format!("{key},")))
            .unwrap();
        desk.write(
            "results/machine.csv",
            machine.replace(line, &format!("{key},another")),
        );
        desk.refuses("--sweep --resume", &format!("{key} was \"another\""));
    }
    desk.write("results/machine.csv", &machine);
    desk.refuses("--sweep --resume --full", "other options");

    desk.ok("--sweep --resume");
    let all = desk.read("results/samples.csv");
    assert!(all.starts_with(&taken));
    assert!(is_complete(&desk));
    assert!(!desk.read("results/README.md").contains("Incomplete"));
}
