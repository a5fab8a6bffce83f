//! Command lines and records that the third release added. They keep their meaning for good, so
//! never edit this file or `format-3/`: a later release gets files of its own.

mod common;

use common::{Desk, column};

const RECORDS: [(&str, &str); 5] = [
    ("machine.csv", include_str!("format-3/machine.csv")),
    ("plan.csv", include_str!("format-3/plan.csv")),
    ("samples.csv", include_str!("format-3/samples.csv")),
    ("probes.csv", include_str!("format-3/probes.csv")),
    (
        "instructions.csv",
        include_str!("format-3/instructions.csv"),
    ),
];

/// What the release made of those records, and the columns that no change of method should move.
const REPORTED: [(&str, &str, &str); 4] = [
    (
        "summary.csv",
        include_str!("format-3/reported/summary.csv"),
        "algorithm sink n threads setup core samples generated_per_second",
    ),
    (
        "claims.csv",
        include_str!("format-3/reported/claims.csv"),
        "claim paper",
    ),
    (
        "gain.csv",
        include_str!("format-3/reported/gain.csv"),
        "pair sink n core gain rounds",
    ),
    (
        "control.csv",
        include_str!("format-3/reported/control.csv"),
        "pair sink n core gain rounds",
    ),
];

fn rows(text: &str, names: &str) -> Vec<Vec<String>> {
    let columns: Vec<_> = names.split(' ').map(|name| column(text, name)).collect();
    (0..columns[0].len())
        .map(|row| columns.iter().map(|cells| cells[row].clone()).collect())
        .collect()
}

fn with_stored_run() -> Desk {
    let desk = Desk::new();
    for (name, text) in RECORDS {
        desk.write(&format!("results/{name}"), text);
    }
    desk
}

#[test]
fn the_format_3_fixture_is_untouched() {
    let texts = RECORDS.map(|file| file.1).concat() + &REPORTED.map(|file| file.1).concat();
    let bytes = texts.bytes().filter(|&byte| byte != b'\r');
    let hash = bytes.fold(0_u64, |hash, byte| {
        hash.wrapping_mul(131).wrapping_add(byte.into())
    });
    assert_eq!(hash, 0xe4d2a8e264890352);
}

#[test]
fn a_stored_run_opens_whole() {
    let desk = with_stored_run();
    desk.ok("report");
    for (name, text) in RECORDS {
        assert_eq!(desk.read(&format!("results/{name}")), text);
    }
    for (name, then, kept) in REPORTED {
        let now = desk.read(&format!("results/{name}"));
        for heading in then.lines().next().unwrap().split(',') {
            assert!(!column(&now, heading).is_empty());
        }
        let now = rows(&now, kept);
        for row in rows(then, kept) {
            assert!(now.contains(&row), "{name} has lost {row:?}");
        }
    }
    let verdicts = column(&desk.read("results/claims.csv"), "verdict");
    assert_eq!(verdicts[0], "reproduced");
    for name in ["README.md", "details.md", "report.html"] {
        assert!(desk.read(&format!("results/{name}")).contains("AMD EPYC"));
    }
    assert!(desk.ok("compare results results").contains("paper-const"));
}

#[test]
fn a_users_own_pages_stay_and_ours_take_other_names() {
    let desk = with_stored_run();
    for name in ["details.md", "report.html"] {
        desk.write(&format!("results/{name}"), "mine");
    }
    desk.ok("report results");
    for name in ["details.md", "report.html"] {
        assert_eq!(desk.read(&format!("results/{name}")), "mine");
        assert!(!desk.bytes(&format!("results/harness-{name}")).is_empty());
    }
}

#[test]
fn list_writes_to_a_file() {
    let desk = Desk::new();
    assert_eq!(desk.ok("list 3 --take 2 --out table.txt"), "");
    assert_eq!(desk.read("table.txt"), "01\n02\n10\n12\n20\n21\n");
    desk.ok("list 2 t2 --format npy --out table.npy");
    assert!(desk.bytes("table.npy").ends_with(b"\n\x00\x01\x01\x00"));
}
