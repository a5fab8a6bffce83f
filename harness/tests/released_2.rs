//! Command lines and records that the second release added. They keep their meaning for good, so
//! never edit this file or `format-2/`: a later release gets files of its own.

mod common;

use common::{Desk, column};

const RECORDS: [(&str, &str); 5] = [
    ("machine.csv", include_str!("format-2/machine.csv")),
    ("plan.csv", include_str!("format-2/plan.csv")),
    ("samples.csv", include_str!("format-2/samples.csv")),
    ("probes.csv", include_str!("format-2/probes.csv")),
    (
        "instructions.csv",
        include_str!("format-2/instructions.csv"),
    ),
];

/// What the release made of those records, and the columns that no change of method should move.
const REPORTED: [(&str, &str, &str); 4] = [
    (
        "summary.csv",
        include_str!("format-2/reported/summary.csv"),
        "algorithm sink n threads setup core samples generated_per_second",
    ),
    (
        "claims.csv",
        include_str!("format-2/reported/claims.csv"),
        "claim paper",
    ),
    (
        "gain.csv",
        include_str!("format-2/reported/gain.csv"),
        "pair sink n core gain rounds",
    ),
    (
        "control.csv",
        include_str!("format-2/reported/control.csv"),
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
fn the_format_2_fixture_is_untouched() {
    let texts = RECORDS.map(|file| file.1).concat() + &REPORTED.map(|file| file.1).concat();
    let bytes = texts.bytes().filter(|&byte| byte != b'\r');
    let hash = bytes.fold(0_u64, |hash, byte| {
        hash.wrapping_mul(131).wrapping_add(byte.into())
    });
    assert_eq!(hash, 0x520ecd4397e65cea);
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
}

#[test]
fn the_gain_alone_compares_with_a_stored_run() {
    let desk = with_stored_run();
    desk.ok("--sweep --only gain --quick --n 6..6 --out new");
    assert!(column(&desk.read("new/gain.csv"), "pair").contains(&"scalar".to_owned()));
    assert!(column(&desk.read("new/control.csv"), "pair").contains(&"scalar".to_owned()));
    assert!(!column(&desk.read("new/samples.csv"), "algorithm").contains(&"heap".to_owned()));
    assert!(desk.ok("compare results new").contains("p-opt"));
}

#[test]
fn list_has_orders_parts_and_formats() {
    let desk = Desk::new();
    assert_eq!(
        desk.ok("list 3 --order sjt --format text"),
        "012\n021\n201\n210\n120\n102\n"
    );
    assert_eq!(
        desk.ok("list 3 --order lex"),
        "012\n021\n102\n120\n201\n210\n"
    );
    assert_eq!(
        desk.ok("list 12 t2 --take 2 --from 8 --count 4 --shard 2/2"),
        "0b\n10\n"
    );
    let output = desk.command("list 3 --take 2 --format npy").output();
    let npy = output.unwrap().stdout;
    let (header, cells) = npy.split_at(128);
    assert!(header.starts_with(
        b"\x93NUMPY\x01\x00\x76\x00{'descr': '|u1', 'fortran_order': False, 'shape': (6, 2), }"
    ));
    assert_eq!(cells, [0, 1, 0, 2, 1, 0, 1, 2, 2, 0, 2, 1]);
}

#[test]
fn run_has_the_sides_of_the_gain() {
    let desk = Desk::new();
    let mut names = vec!["auto-runtime", "p-opt-control"];
    if sjt_core::Backend::Avx2.is_supported() {
        names.push("paper-control");
    }
    for name in names {
        let text = desk.ok(&format!("run 7 --algorithm {name} --sink digest --csv"));
        assert_eq!(column(&text, "result"), ["0x0d0f7e774e227dd5"]);
        assert_eq!(column(&text, "format"), ["1"]);
    }
}

#[test]
fn merge_takes_a_folder() {
    let desk = Desk::new();
    for shard in 1..=2 {
        let text = desk.ok(&format!(
            "run 4 --sink derangements --shard {shard}/2 --csv"
        ));
        desk.write(&format!("job/shard-{shard}.csv"), text);
    }
    assert_eq!(column(&desk.ok("merge job"), "result"), ["9"]);
}
