//! Finds a neighbour that the width cannot show.
//!
//! A sibling that is awake but stalled issues nothing, so the core has its full width. It still takes
//! its share of fetch cycles, and half of the core's queues. On Zen 4 that leaves two thirds of the taken
//! jumps a cycle, and code with many branches loses a sixth of its speed.

use crate::probe::Reading;
use crate::widths::Widths;

/// Below this share of a lone core's jumps, a sibling is awake.
const AWAKE_BELOW: f64 = 0.8;

/// So many readings, and this share of all, must reach a rate for it to count.
const MIN_READINGS: u64 = 20;
const MIN_SHARE: f64 = 0.05;

/// The same for the samples of a run that were found alone.
const MIN_SHARE_OF_SAMPLES: f64 = 0.1;

/// The taken jumps of a lone core, in hundredths a cycle, or 0 if they are unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LoneJumps(pub u32);

impl LoneJumps {
    /// The top of the rates that were read at full width.
    pub fn among(rates: &Widths) -> Self {
        Self(rates.reached_by(MIN_READINGS.max((MIN_SHARE * rates.total() as f64) as u64)))
    }

    /// The top of the rates by which samples were found alone. A rate that stray readings set for a
    /// while finds few samples alone, and one that holds after a neighbour has left finds many.
    pub fn borne_out(rates: &Widths) -> Self {
        Self(rates.reached_by((MIN_SHARE_OF_SAMPLES * rates.total() as f64).ceil() as u64))
    }

    /// `reading`, with the width of a shared core if its jumps show a sibling.
    pub fn correct(self, reading: Reading) -> Reading {
        let is_awake: bool = 100.0 * reading.jumps < AWAKE_BELOW * f64::from(self.0);
        Reading {
            width: reading.width / if is_awake { 2.0 } else { 1.0 },
            ..reading
        }
    }

    /// Whether this shows that `earlier` was taken beside a sibling.
    pub fn overturns(self, earlier: Self) -> bool {
        earlier.0 > 0 && f64::from(earlier.0) < AWAKE_BELOW * f64::from(self.0)
    }
}

#[test]
fn a_rare_lone_core_sets_the_rate_and_stray_readings_do_not() {
    let among = |lone| {
        let rates = Widths::from_iter([(66, 10_000), (100, lone), (250, 19)]);
        LoneJumps::among(&rates)
    };
    assert_eq!((among(600), among(100)), (LoneJumps(100), LoneJumps(66)));
    assert_eq!(LoneJumps::among(&Widths::default()), LoneJumps(0));
    let width = |jumps| {
        let (clock, width) = (1.0, 6.0);
        among(600)
            .correct(Reading {
                clock,
                width,
                jumps,
            })
            .width
    };
    assert_eq!((width(0.97), width(0.7)), (6.0, 3.0));
    assert!(among(600).overturns(among(100)) && !among(600).overturns(LoneJumps(0)));
}
