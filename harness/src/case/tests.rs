//! Every algorithm under every sink, against answers that none of them computed.

use clap::ValueEnum;
use sjt_subjects::PLACES;

use super::*;

fn cases(n: usize) -> impl Iterator<Item = Case> {
    let sinks = Sink::value_variants().iter();
    itertools::iproduct!(Algorithm::all(), sinks)
        .map(move |(algorithm, &sink)| Case::whole(algorithm, sink, n, 1))
}

fn check(case: Case, shards: u64) {
    let Ok(set) = case.work() else { return };
    let chunks = (0..shards).map(|index| {
        let chunk = set.shard(index, shards).unwrap();
        case.run(chunk, index as usize % PLACES, 1).unwrap()
    });
    let right = Tally {
        seen: case.generated(),
        value: case.expected_answer().unwrap(),
    };
    assert_eq!(
        chunks.fold(Tally::default(), Tally::plus),
        right,
        "{case} in {shards} chunks"
    );
}

#[test]
fn whole_sets_in_one_piece_and_in_chunks() {
    for case in (0..=9).flat_map(cases) {
        check(case, 1);
        check(case, 7);
    }
}

#[test]
fn slices_at_the_ends_and_at_random() {
    let mut rng = fastrand::Rng::with_seed(4);
    for case in (8..=20).flat_map(cases) {
        let (all, count) = (factorial(case.n), rng.u64(1..9000));
        for from in [0, rng.u64(0..all - count), all - count] {
            check(
                Case {
                    from,
                    count,
                    ..case
                },
                2,
            );
        }
    }
}
