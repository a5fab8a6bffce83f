//! `merge`: the whole answer from shards, or the name of the shard that is wrong.

use crate::common::{Desk, column, with_cell};

fn three_shards(job: &str) -> Desk {
    let desk = Desk::new();
    for i in 1..=3 {
        desk.write(
            &format!("{i}.csv"),
            desk.ok(&format!("run {job} --shard {i}/3 --csv")),
        );
    }
    desk
}

#[test]
fn shards_in_any_order_give_the_whole_answer() {
    for (job, answer) in [
        ("9 --sink derangements --samples 2", "133496"),
        ("9 --sink digest --algorithm p-opt", "0x6a1e815c5b773dda"),
        ("2 --sink derangements", "1"),
        ("9", "362880"),
    ] {
        let desk = three_shards(job);
        let merged = desk.ok("merge 3.csv 1.csv 2.csv");
        assert_eq!(column(&merged, "result"), [answer], "{job}");
        desk.write(
            "joined.csv",
            ["1.csv", "2.csv", "3.csv"]
                .map(|name| desk.read(name))
                .concat(),
        );
        desk.write("merged.csv", &merged);
        assert_eq!(desk.ok("merge joined.csv"), merged);
        assert_eq!(desk.ok("merge merged.csv"), merged);
    }
}

#[test]
fn shards_of_a_range_give_the_answer_of_that_range() {
    let job = "18 --sink digest --from 123456789012 --count 10000";
    let desk = three_shards(job);
    let whole = desk.ok(&format!("run {job} --csv"));
    assert_eq!(
        column(&desk.ok("merge 1.csv 2.csv 3.csv"), "result"),
        column(&whole, "result")
    );
}

#[test]
fn a_wrong_shard_is_named() {
    let desk = three_shards("8 --sink derangements");
    desk.refuses("merge 1.csv 3.csv", "missing shard 2/3");
    desk.refuses(
        "merge 1.csv 2.csv 2.csv 3.csv",
        "repeated shard: shard 2/3 (2.csv",
    );
    for other in [
        "9 --sink derangements --shard 3/3",
        "8 --shard 3/3",
        "8 --sink derangements --shard 3/4",
    ] {
        desk.write("other.csv", desk.ok(&format!("run {other} --csv")));
        desk.refuses("merge 1.csv 2.csv other.csv", "mismatched");
        desk.refuses("merge 1.csv 2.csv other.csv", "other.csv");
    }
    let third = desk.read("3.csv");
    desk.write("3.csv", with_cell(&third, 2, "result", "7"));
    desk.refuses("merge 1.csv 2.csv 3.csv", "and not 14833");
    for unfinished in [&third[..third.len() - 9], third.lines().next().unwrap()] {
        desk.write("3.csv", unfinished);
        desk.refuses("merge 1.csv 2.csv 3.csv", "did not finish");
    }
}

#[test]
fn a_folder_stands_for_its_shards() {
    let desk = three_shards("8 --sink derangements");
    desk.write("notes.txt", "mine");
    let merged = desk.ok("merge .");
    assert_eq!(column(&merged, "result"), ["14833"]);
    desk.write("job/merged.csv", &merged);
    for i in 1..=3 {
        desk.write(
            &format!("job/shard-{i}.csv"),
            desk.read(&format!("{i}.csv")),
        );
    }
    assert_eq!(desk.ok("merge job"), merged);
    desk.write("empty/job.txt", "");
    desk.refuses("merge empty", "holds no CSV file");
}

#[test]
fn a_dash_is_standard_input() {
    let desk = three_shards("7 --sink digest");
    let with_input = |words: &str, name: &str| {
        let input = std::fs::File::open(desk.path().join(name)).unwrap();
        desk.command(words).stdin(input).output().unwrap()
    };
    let output = with_input("merge 1.csv - 3.csv", "2.csv");
    assert_eq!(output.stdout, desk.ok("merge .").into_bytes());
    desk.refuses("merge -", "standard input: the file is empty");
    desk.write(
        "header",
        desk.read("2.csv").split_inclusive('\n').next().unwrap(),
    );
    let output = with_input("merge -", "header");
    assert!(String::from_utf8_lossy(&output.stderr).contains("standard input has no rows"));
}
