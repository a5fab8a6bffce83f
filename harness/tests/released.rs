//! Command lines and records of the release. They keep their meaning for good, so never edit this
//! file or `format-1/`: a later release gets files of its own.

mod common;

use common::{Desk, column};

const HEADER: &str = "algorithm,sink,n,threads,sample,generated,covered,tsc_ticks,nanos,result,kernel,slice,from,count,repeats,shard,shards,workers,pinned,oversubscribed,format\n";

const FIXTURE: [(&str, &str); 3] = [
    ("machine.csv", include_str!("format-1/machine.csv")),
    ("plan.csv", include_str!("format-1/plan.csv")),
    ("samples.csv", include_str!("format-1/samples.csv")),
];

#[test]
fn the_format_1_fixture_is_untouched() {
    let bytes = FIXTURE.iter().flat_map(|(_, text)| text.bytes());
    let hash = bytes
        .filter(|&byte| byte != b'\r')
        .fold(0_u64, |hash, byte| {
            hash.wrapping_mul(131).wrapping_add(byte.into())
        });
    assert_eq!(hash, 0xfa296ec4f3826ffe);
}

#[test]
fn list() {
    let desk = Desk::new();
    assert_eq!(desk.ok("list 3"), "012\n021\n201\n210\n120\n102\n");
    assert_eq!(
        desk.ok("list 3 T2 --from 1 --count 4 --shard 2/2"),
        "210\n120\n"
    );
}

#[test]
fn run_keeps_its_names_and_its_columns() {
    let desk = Desk::new();
    let mut names = "auto portable p p-opt p-opt-runtime heap position-pro ring-cascade permutohedron itertools".to_owned();
    if sjt_core::Backend::Avx2.is_supported() {
        names += " avx2 paper-const paper-runtime";
        for words in ["paper-runtime --sink last-only", "shuffle-peak"] {
            let text = desk.ok(&format!("run 7 --csv --algorithm {words}"));
            assert_eq!(column(&text, "covered"), ["5040"]);
        }
    }
    for name in names.split(' ') {
        let text = desk.ok(&format!(
            "run 7 t2 --algorithm {name} --sink derangements --samples 2 --unpinned --csv"
        ));
        assert!(text.starts_with(&format!("{HEADER}{name},derangements,7,2,1,5040,5040,")));
        assert_eq!(column(&text, "result"), ["1854"; 2]);
    }
    for sink in ["digest", "digest-memory", "digest-callback"] {
        let text = desk.ok(&format!("run 7 --sink {sink} --csv"));
        assert_eq!(column(&text, "result"), ["0x0d0f7e774e227dd5"]);
    }
    assert!(desk.ok("run 7 --sink observe").contains("built 2520"));
}

#[test]
fn merge_joins_a_stored_shard_and_a_new_one() {
    let desk = Desk::new();
    let stored =
        "auto,derangements,4,1,1,12,12,2600,1000,4,scalar,true,0,12,1,1,2,1,true,false,1\n";
    desk.write("1.csv", [HEADER, stored].concat());
    desk.write(
        "2.csv",
        desk.ok("run 4 --sink derangements --from 0 --count 24 --shard 2/2 --csv"),
    );
    let merged = desk.ok("merge 2.csv 1.csv");
    assert!(merged.starts_with(HEADER));
    assert_eq!(column(&merged, "result"), ["9"]);
}

#[test]
fn sweep_report_and_compare() {
    let desk = Desk::new();
    for (name, text) in FIXTURE {
        desk.write(&format!("results/{name}"), text);
    }
    desk.ok("report");
    desk.ok("--sweep --quick --n 6..6 --threads 1..=1 --out new");
    desk.ok("--sweep --resume --out new");
    desk.refuses("--sweep --full --resume --out new", "other options");
    desk.ok("report new");
    assert!(desk.ok("compare results new").contains("itertools"));
    for name in [
        "summary.csv",
        "claims.csv",
        "README.md",
        "algorithms.svg",
        "digest.svg",
        "speedup.png",
        "compile-time.png",
        "peak.svg",
    ] {
        assert!(!desk.bytes(&format!("new/{name}")).is_empty());
    }
}
