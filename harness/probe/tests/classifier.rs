//! The classifier, on made-up probe data and on a recording.

use sjt_probe::bursts::{Bursts, Timing};
use sjt_probe::monitor::Core;
use sjt_probe::probe::Reading;
use sjt_probe::widths::Ceiling::{self, *};
use sjt_probe::widths::Widths;
use sjt_probe::windows::{Stretch, Trace, cut};

/// Readings drawn evenly from each (low, high, count), and a few that interrupts have spoilt.
fn made_up(parts: &[(f64, f64, u32)]) -> Widths {
    let (mut rng, mut widths) = (fastrand::Rng::with_seed(9), Widths::default());
    for &(low, high, count) in parts.iter().chain(&[(0.1, 30.0, 20)]) {
        (0..count).for_each(|_| widths.add(low + rng.f64() * (high - low)));
    }
    widths
}

fn ceiling(parts: &[(f64, f64, u32)], may_share: bool) -> Ceiling {
    match made_up(parts).ceiling(may_share) {
        Lone(width) => Lone(width.round()),
        Steady(width) => Steady(width.round()),
        other => other,
    }
}

#[test]
fn always_alone_at_any_width() {
    for width in [5.0, 6.0, 8.0] {
        assert_eq!(
            ceiling(&[(width - 0.02, width + 0.02, 9000)], true),
            Lone(width)
        );
    }
    assert_eq!(ceiling(&[(2.98, 3.02, 9000)], false), Lone(3.0));
}

#[test]
fn never_alone_does_not_pass_for_alone() {
    for parts in [
        &[(3.0, 5.6, 9000)][..],
        &[(3.09, 3.11, 9000), (3.1, 5.6, 3000)],
        &[(4.99, 5.01, 9000), (5.0, 7.5, 3000)],
    ] {
        assert_eq!(ceiling(parts, true), Blurred, "{parts:?}");
    }
    assert_eq!(ceiling(&[(2.99, 3.01, 9000)], true), Steady(3.0));
    assert_eq!(Widths::default().ceiling(true), NoProbes);
}

#[test]
fn a_steady_neighbour_on_a_wide_core_does_not_pass_for_none() {
    assert!(matches!(ceiling(&[(4.78, 4.82, 9000)], true), Steady(_)));
}

#[test]
fn stray_readings_above_a_rare_lone_core_leave_its_ceiling() {
    let (shared, lone) = ((3.1, 5.7, 400_000), (5.98, 6.02, 2000));
    for stray in [(6.3, 12.0, 300), (7.98, 8.02, 300)] {
        assert_eq!(ceiling(&[shared, lone, stray], true), Lone(6.0));
    }
}

#[test]
fn a_width_of_four_counts_only_beside_a_lower_state() {
    let four = (3.98, 4.02, 9000);
    assert_eq!(ceiling(&[four], true), Steady(4.0));
    assert_eq!(ceiling(&[four], false), Lone(4.0));
    assert_eq!(ceiling(&[four, (2.0, 2.6, 900)], true), Lone(4.0));
}

#[test]
fn flickering_finds_the_top_mode_and_not_the_commonest_or_the_highest() {
    let parts = [(3.09, 3.11, 50_000), (3.1, 5.7, 40_000), (5.98, 6.02, 3000)];
    assert_eq!(ceiling(&parts, true), Lone(6.0));
    let mostly_stalled = [(3.1, 5.8, 60_000), (5.6, 5.8, 9000), (5.98, 6.02, 3000)];
    assert_eq!(ceiling(&mostly_stalled, true), Lone(6.0));
    let state = |widths: [f64; 3]| Core::of(widths.into_iter(), Lone(6.0));
    assert_eq!(state([6.0, 5.97, 6.03]), Core::Alone);
    assert_eq!(state([3.1, 5.2, 4.0]), Core::Shared);
    assert_eq!(state([6.0, 3.1, 6.0]), Core::Mixed);
    assert_eq!(state([6.0, 9.0, 6.0]), Core::Mixed);
    assert_eq!(state([6.0, f64::NAN, 6.0]), Core::Mixed);
    assert_eq!(Core::of([6.0].into_iter(), NoProbes), Core::Unknown);
}

/// `zen4.csv` is the `probes.csv` of a sweep on a busy Zen 4 host.
#[test]
fn a_recording_has_its_ceiling_at_six_and_none_without_its_lone_moments() {
    let thinned = |factor: f64| {
        let rows = include_str!("zen4.csv").lines().skip(1).map(|line| {
            let cells: Vec<u64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let is_lone = (595..=601).contains(&cells[0]);
            (
                cells[0] as u32,
                (cells[1] as f64 * if is_lone { factor } else { 1.0 }) as u64,
            )
        });
        Widths::from_iter(rows).ceiling(true)
    };
    // 2.7% of the recording is alone, and a sixth of that is under 0.5%.
    assert_eq!(
        [1.0, 0.17, 0.0].map(thinned),
        [Lone(5.99), Lone(5.99), Blurred]
    );
}

/// 20 units of work in each stretch of 10 ticks, or of more where the worker was `absent`.
fn worker(width: impl Fn(u64) -> f64, top: f64, absent: impl Fn(u64) -> bool) -> Trace {
    let marks: Vec<u64> = (0..=50).map(|i| 10 * i).filter(|&at| !absent(at)).collect();
    let stretch = |ends: &[u64]| Stretch {
        start: ends[0],
        end: ends[1],
        work: 20,
        probing: 2,
        readings: [ends[0], ends[1]].map(|at| Reading {
            clock: 1.5,
            width: width(at),
            jumps: 1.0,
        }),
    };
    Trace {
        stretches: marks.windows(2).map(stretch).collect(),
        ceiling: Lone(top),
    }
}

#[test]
fn a_window_is_alone_only_if_every_worker_is_at_the_ceiling_of_its_kind() {
    let wide = worker(|at| if at < 350 { 6.0 } else { 3.0 }, 6.0, |_| false);
    let narrow = worker(
        |at| if at < 250 { 4.0 } else { 2.0 },
        4.0,
        |at| (110..200).contains(&at),
    );
    let windows = cut(&[wide, narrow], 2, 100);
    let states: Vec<Core> = windows.iter().map(|window| window.core).collect();
    assert_eq!(
        states,
        [Core::Alone, Core::Mixed, Core::Mixed, Core::Shared]
    );
    assert_eq!(
        (windows[3].rate, windows[3].clock, windows[3].busiest),
        (5.0, 1.5, 0.5)
    );
    assert_eq!(cut(&[worker(|_| 6.0, 6.0, |_| false)], 2, 100), []);
}

#[test]
fn a_worker_that_waits_for_the_cpu_adds_nothing_to_the_rate() {
    let by_turns = [110..400, 10..100].map(|absent| {
        worker(
            |_| 6.0,
            6.0,
            |at| absent.contains(&at) || absent.start == 10 && at > 400,
        )
    });
    let rates: Vec<f64> = cut(&by_turns, 1, 100).iter().map(|w| w.rate).collect();
    assert_eq!(rates, [2.5; 5]);
}

#[test]
fn a_suspend_shows_as_clocks_that_disagree() {
    let agree = |ticks| {
        Timing {
            ticks,
            nanos: 30_000_000,
            ..Timing::default()
        }
        .clocks_agree(2_000_000_000)
    };
    assert_eq!(
        [0, 20_000_000, 60_000_100, 9_000_000_000].map(agree),
        [false, false, true, false]
    );
}

#[test]
fn mixed_bursts_stand_in_only_for_nothing() {
    let (mut bursts, timing) = (Bursts::default(), |cycles| Timing {
        cycles,
        ..Timing::default()
    });
    bursts.push(Core::Mixed, timing(1));
    assert_eq!(bursts.clone().medians()[0].core, Core::Mixed);
    for cycles in [90, 7, 8] {
        bursts.push(Core::Alone, timing(cycles));
    }
    let [median] = bursts.medians()[..] else {
        panic!("one state")
    };
    assert_eq!(
        (median.core, median.timing.cycles, median.bursts),
        (Core::Alone, 8, 3)
    );
}
