//! The baselines go in the orders that their authors published. The harness checks their answers.

use std::ops::Range;

use sjt_core::{Rows, Visitor};

use super::scalar::Scalar;
use super::*;
use crate::length::Untimed;
use crate::sink::{Consume, Element, Tallied};
use crate::tally::Tally;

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
}

impl Tallied for Text {
    fn tally(self) -> Tally {
        unreachable!("the text is read directly")
    }
}

fn first_five<A: Scalar>(ranks: Range<u64>) -> String {
    let mut text = Text::default();
    A::generate::<_, u8, _>(Untimed(4), ranks, &mut text);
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
