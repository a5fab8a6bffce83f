//! `report` and `compare`, on stored records. `format-1/` is a real run of that format: it must
//! open whole in every later release, so never edit it.

use crate::common::{Desk, column, with_cell};
use itertools::Itertools;

const MACHINE: &str = include_str!("format-1/machine.csv");
const SAMPLES: &str = include_str!("format-1/samples.csv");

fn two_copies() -> Desk {
    let desk = Desk::new();
    desk.copy_run("format-1", "a");
    desk.copy_run("format-1", "b");
    desk
}

fn numbers(text: &str, name: &str) -> Vec<f64> {
    column(text, name)
        .iter()
        .map(|cell| cell.parse().unwrap())
        .collect()
}

/// The median rate of one-thread `observe`, worked out from the file alone.
fn rate(algorithm: &str) -> f64 {
    let prefix = format!("{algorithm},observe,9,1,");
    let rates = itertools::izip!(
        SAMPLES.lines().skip(1),
        numbers(SAMPLES, "generated"),
        numbers(SAMPLES, "nanos")
    )
    .filter(|(line, ..)| line.starts_with(&prefix))
    .map(|(_, generated, nanos)| generated / nanos * 1e9)
    .sorted_by(f64::total_cmp)
    .collect_vec();
    rates[rates.len() / 2]
}

#[test]
fn format_1_opens_whole_but_knows_no_state_and_gets_no_verdict() {
    let desk = two_copies();
    desk.ok("report a");
    let summary = desk.read("a/summary.csv");
    assert_eq!(
        numbers(&summary, "samples").iter().sum::<f64>() as usize,
        SAMPLES.lines().count() - 1
    );
    for algorithm in ["auto", "heap", "paper-runtime"] {
        let row = summary
            .lines()
            .skip(1)
            .position(|line| line.starts_with(&format!("{algorithm},observe,9,1,")));
        assert!(
            (numbers(&summary, "generated_per_second")[row.unwrap()] - rate(algorithm)).abs()
                <= 1.0
        );
    }
    // Of the claims on threads, two cores can test only the fourth.
    const NO: &str = "not testable here";
    let verdicts = column(&desk.read("a/claims.csv"), "verdict");
    assert_eq!(verdicts[6..11], [NO, NO, NO, "inconclusive", NO]);
    assert!(!verdicts.concat().contains("reproduced"));
    assert_eq!(column(&desk.read("a/gain.csv"), "gain").concat(), "");
}

#[test]
fn samples_saved_by_a_spreadsheet_read_like_clean_ones() {
    let desk = two_copies();
    let clean = desk.ok("compare a b");
    assert!(clean.contains("(1.00x)"));
    let windows = format!("\u{feff}{}", SAMPLES.replace('\n', "\r\n"));
    let each_line =
        |change: &dyn Fn(&str) -> String| SAMPLES.lines().map(change).join("\n").into_bytes();
    let variants = [
        windows.clone().into_bytes(),
        SAMPLES
            .replace("true", "VERO")
            .replace("false", "FALSO")
            .into_bytes(),
        // Polish, in its own code page.
        (SAMPLES
            .replace("true", "PRAWDA")
            .split("false")
            .map(str::as_bytes)
            .collect_vec())
        .join(&b"FA\xa3SZ"[..]),
        windows
            .replace(',', "\t")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!(
            "sep=;\nMy run\n\n{}",
            SAMPLES.replace(',', ";").replace("false", "FALSE")
        )
        .into_bytes(),
        each_line(&|line| line.split(',').rev().join(",")),
        each_line(&|line| format!("\"{}\",\n,,,\n", line.replace(',', "\",\""))),
    ];
    for (index, variant) in variants.iter().enumerate() {
        desk.write("b/samples.csv", variant);
        assert!(desk.ok("compare a b") == clean, "variant {index}");
    }
}

#[test]
fn lost_digits_and_wrong_values_are_named_by_line_and_column() {
    let desk = two_copies();
    let line = 1 + SAMPLES
        .lines()
        .position(|line| line.starts_with("heap,digest"))
        .unwrap();
    for (name, value) in [
        ("tsc_ticks", "2.3E+07"),
        ("nanos", "12"),
        ("generated", "362900"),
        ("result", "0x6a1e815c5b773000"),
        ("algorithm", "hep"),
        ("n", "nine"),
        ("threads", "0"),
        ("tsc_ticks", "0.500"),
        ("format", "5"),
    ] {
        desk.write("b/samples.csv", with_cell(SAMPLES, line, name, value));
        for words in ["report b", "compare a b"] {
            desk.refuses(words, &format!("samples.csv, line {line}, column {name}:"));
        }
    }
    desk.write("b/samples.csv", with_cell(SAMPLES, 1, "nanos", "time"));
    desk.refuses("report b", "lacks the column nanos");
    desk.write("b/samples.csv", "");
    desk.refuses("report b", "empty");
    let (before, after) = MACHINE.split_once("AMD").unwrap();
    desk.write(
        "a/machine.csv",
        [before.as_bytes(), b"caf\xe9", after.as_bytes()].concat(),
    );
    desk.refuses(
        "report a",
        "line 3, column value: \"caf\u{fffd} EPYC (family 25, model 17)\" is in an unknown encoding",
    );
}

#[test]
fn a_sample_with_a_suspend_in_it_is_left_out_with_a_warning() {
    let desk = two_copies();
    for (name, value) in [
        ("tsc_ticks", "0"),
        ("tsc_ticks", "1234"),
        ("tsc_ticks", "9000000000000"),
        ("nanos", "9000000000000"),
    ] {
        desk.write("a/samples.csv", with_cell(SAMPLES, 5, name, value));
        assert!(desk.notes("report a").contains("samples.csv, line 5,"));
        let kept: f64 = numbers(&desk.read("a/summary.csv"), "samples").iter().sum();
        assert_eq!(kept as usize, SAMPLES.lines().count() - 2);
    }
}

#[test]
fn no_page_holds_outside_markup_and_the_html_needs_no_other_file() {
    let desk = two_copies();
    let hostile = "</text><script>x</script>![a](http://b) BODY|";
    desk.write("a/machine.csv", MACHINE.replace("AMD", hostile));
    desk.ok("report a");
    let as_text = r"&lt;script&gt;x&lt;/script&gt;\!\[a\](http://b) BODY\|";
    assert!(desk.read("a/README.md").contains(as_text));
    let html = desk.read("a/report.html");
    assert!(html.contains("&lt;script&gt;x&lt;/script&gt;![a](http://b) BODY"));
    assert!(!html.contains("<script") && !desk.read("a/peak.svg").contains("<script"));
    assert_eq!(html.matches(" src=\"data:image/svg+xml,%3Csvg").count(), 5);
    assert_eq!(html.matches(" src=").count(), 5);
    for link in html.split(" href=\"").skip(1) {
        let anchor = link.split('"').next().unwrap().strip_prefix('#').unwrap();
        assert!(html.contains(&format!(" id=\"{anchor}\"")));
    }
}

#[test]
fn a_users_own_file_under_a_new_name_is_kept() {
    let desk = two_copies();
    for name in ["details.md", "report.html"] {
        desk.write(&format!("a/{name}"), "mine");
    }
    assert!(desk.ok("report a").contains("harness-report.html"));
    assert!(desk.read("a/README.md").contains("(harness-details.md)"));
    desk.ok("--sweep --only gain --quick --n 6 --out a");
    for name in ["details.md", "report.html"] {
        assert_eq!(desk.read(&format!("a/{name}")), "mine");
        assert!(
            desk.read(&format!("a/earlier/run-001/harness-{name}"))
                .contains("The details")
        );
    }
    desk.write("a/harness-details.md", "mine too");
    desk.refuses("report a", "is in the way");
    assert_eq!(desk.read("a/harness-details.md"), "mine too");
}

#[test]
fn a_comparison_begins_with_the_verdicts_and_the_gain() {
    let text = two_copies().ok("compare a b");
    let headings = text.lines().filter(|line| line.starts_with("## "));
    assert_eq!(
        headings.take(2).collect_vec(),
        ["## Claims", "## The gain from a compile-time n"]
    );
}

#[test]
fn a_file_that_a_user_changed_is_kept_and_named() {
    let desk = two_copies();
    desk.ok("report a");
    let (gain, page) = (desk.read("a/gain.csv"), desk.read("a/README.md"));
    desk.write("a/gain.csv", "mine");
    desk.write("a/README.md", format!("{page}My note"));
    let notes = desk.notes("report a").replace('\n', " ");
    assert!(notes.contains("a/earlier/run-001") && notes.ends_with(": README.md, gain.csv "));
    assert_eq!(desk.read("a/earlier/run-001/gain.csv"), "mine");
    assert!(
        desk.read("a/earlier/run-001/README.md")
            .ends_with("My note")
    );
    assert!(desk.read("a/gain.csv") == gain && desk.read("a/README.md") == page);
    assert_eq!(desk.notes("report a"), "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_file_of_nonsense_is_refused_in_little_memory() {
    let desk = two_copies();
    let header = SAMPLES.split_inclusive('\n').next().unwrap();
    for (piece, cause) in [
        ("1\n", "line 2, column format"),
        (",", "line 2: a file may have"),
        ("1,", "line 2: a file may have"),
        (",,,\n", "1048576 lines"),
        ("\n", "1048576 lines"),
    ] {
        desk.write(
            "a/samples.csv",
            header.to_owned() + &piece.repeat(60_000_000 / piece.len()),
        );
        let output = desk.shell("ulimit -v 2000000; exec \"$0\" report a");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && message.contains(cause),
            "{message}"
        );
    }
}
