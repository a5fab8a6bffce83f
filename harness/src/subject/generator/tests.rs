//! Every algorithm under every sink, against answers that none of them computed.

use std::ops::Range;

use clap::ValueEnum;
use sjt_core::{Rows, Visitor};

use super::length::Variable;
use super::scalar::Scalar;
use super::*;
use crate::case::sink::Sink;
use crate::case::{PLACES, factorial};
use crate::subject::sink::expected::expected;
use crate::subject::sink::{Consume, Element};

fn cases(n: usize) -> impl Iterator<Item = Case> {
    let sinks = Sink::value_variants().iter();
    itertools::iproduct!(Algorithm::all(), sinks)
        .map(move |(algorithm, &sink)| Case::whole(algorithm, sink, n, 1))
}

fn check(case: Case, shards: u64) {
    let Ok(set) = work(case) else { return };
    let chunks = (0..shards).map(|index| {
        run(
            case,
            index as usize % PLACES,
            set.shard(index, shards).unwrap(),
        )
    });
    let right = Tally {
        seen: case.generated(),
        value: expected(case).unwrap(),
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

#[derive(Default)]
struct Text(Vec<String>);

impl Visitor for Text {
    fn visit<R: Rows>(&mut self, _: R) {
        unreachable!("scalar algorithms have no registers to hand over");
    }
}

impl Consume for Text {
    fn take<E: Element>(&mut self, permutation: &[E]) {
        self.0
            .push(permutation.iter().map(|&e| e.into().to_string()).collect());
    }

    fn last_rung<V: sjt_core::__private::Vector>(&mut self, _: V) {
        unreachable!("scalar algorithms have no ladders");
    }

    fn tally(self) -> Tally {
        unreachable!("the text is read directly")
    }
}

fn first_five<A: Scalar>(ranks: Range<u64>) -> String {
    let mut text = Text::default();
    A::generate::<u8, _>(Variable(4), ranks, &mut text);
    text.0[..5].join(" ")
}

#[test]
fn the_baselines_follow_their_published_orders() {
    assert_eq!(
        first_five::<position_pro::PositionPro>(0..24),
        "3012 2310 2031 2013 3201"
    );
    assert_eq!(first_five::<heap::Heap>(0..24), "0123 1023 2013 0213 1203");
    assert_eq!(first_five::<p::Plain>(0..24), "0123 0132 0312 3012 3021");
    assert_eq!(
        first_five::<p::Optimised>(0..24),
        "0123 0132 0312 3012 3021"
    );
    // The published 0123 1230 2301 3012 1203, from Position-Pro's first base, 10.
    assert_eq!(
        first_five::<ring_cascade::RingCascade>(0..24),
        "1023 0231 2310 3102 0213"
    );
}
