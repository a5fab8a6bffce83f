//! Verdicts on made-up samples.

use itertools::iproduct;
use sjt_probe::monitor::Core;
use sjt_probe::widths::Widths;

use super::Verdict::*;
use super::*;
use crate::case::Case;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::setup::Setup;
use crate::case::shard::Shard;
use crate::record::{Machine, Run, Sample, Smt};
use sjt_subjects::sink::Sink;

fn sample(
    setup: Setup,
    algorithm: Algorithm,
    (n, threads, number): (usize, usize, u32),
    rate: f64,
) -> Sample {
    let sink = match (setup, algorithm) {
        (Setup::Scaling | Setup::Siblings, PaperRuntime) => Sink::LastOnly,
        _ => Sink::Observe,
    };
    Sample {
        case: Case {
            setup,
            ..Case::whole(algorithm, sink, n, threads)
        },
        number,
        repeats: 1,
        ticks: 0,
        nanos: (1e11 / rate) as u64,
        result: 0,
        kernel: String::new(),
        shard: Shard::ONLY,
        workers: threads,
        pinned: true,
        oversubscribed: false,
        core: if setup == Setup::Siblings {
            Core::Unknown
        } else {
            Core::Alone
        },
        bursts: 9,
        cycles: 0,
        width: 600,
        busiest: 0,
        jumps: Default::default(),
        place: number as usize % 4,
    }
}

/// A lone core of width 6, on which the constant kernel and the control have these rates.
fn gain_run(gain: f64, control: f64) -> Run {
    let rates = [
        (PaperConstN, gain),
        (PaperControl, control),
        (PaperRuntime, 1.0),
    ];
    Run {
        machine: Machine {
            format: 4,
            cores: 2,
            cpus: 2,
            pins: Some(true),
            hypervisor: true,
            kernel: "avx2".to_owned(),
            ..Machine::default()
        },
        samples: bursts(&rates, 14, 8),
        plan: None,
        widths: vec![Widths::from_iter([(600, 5000)])],
        instructions: Vec::new(),
        reference: Vec::new(),
    }
}

fn bursts(rates: &[(Algorithm, f64)], n: usize, rounds: u32) -> Vec<Sample> {
    iproduct!(rates, 1..=rounds)
        .map(|(&(algorithm, rate), round)| sample(Setup::Burst, algorithm, (n, 1, round), rate))
        .collect()
}

fn judged(run: Run, claim: Claim) -> Judged {
    judge_one(&Data::new(run), claim)
}

fn gain_verdict(run: Run) -> Verdict {
    judged(run, Claim::CompileTimeN).verdict
}

#[test]
fn to_help_is_to_gain_more_than_the_controls_error() {
    assert_eq!(gain_verdict(gain_run(1.06, 1.001)), Reproduced);
    assert_eq!(gain_verdict(gain_run(1.04, 0.98)), Inconclusive);
    assert_eq!(gain_verdict(gain_run(1.002, 1.001)), NotReproduced);
}

#[test]
fn a_figure_far_above_the_papers_is_reproduced_but_larger() {
    let size = |gain| judged(gain_run(gain, 1.0), Claim::CompileTimeN).size;
    let sizes = [
        Some(Size::Smaller),
        None,
        Some(Size::AsClaimed),
        Some(Size::Larger),
    ];
    assert_eq!([1.0, 1.03, 1.1, 1.6].map(size), sizes);
}

#[test]
fn each_place_weighs_the_same_and_their_range_is_apart_from_the_interval() {
    let mut run = gain_run(1.0, 1.0);
    run.samples.clear();
    // Place 0 is the fast one, and has few of the rounds.
    for round in (1..=80).filter(|round| round % 4 != 0 || *round <= 12) {
        let fast = if round % 4 == 0 { 1.1_f64.powi(4) } else { 1.0 };
        for (algorithm, rate) in [(PaperConstN, fast), (PaperRuntime, 1.0)] {
            let sample = sample(Setup::Burst, algorithm, (14, 1, round), rate);
            run.samples.push(Sample {
                cycles: sample.nanos,
                ..sample
            });
        }
    }
    let gain = judged(run, Claim::CompileTimeN).estimate.unwrap();
    assert_eq!(gain.show_with_interval(), "1.10 (1.09 to 1.11)");
    assert_eq!(gain.places.unwrap().map(figure), ["1.00", "1.46"]);
}

#[test]
fn the_prediction_is_judged_on_the_mean_of_all_sizes_once_each_has_its_rounds() {
    let with_rounds = |rounds| {
        let mut run = gain_run(1.0, 1.0);
        let rates = [(PaperConstN, 1.44), (PaperRuntime, 1.0)];
        run.samples.extend(bursts(&rates, 13, rounds));
        let claim = judged(run, Claim::CompileTimeN);
        (claim.verdict, figure(claim.estimate.unwrap().median))
    };
    assert_eq!(with_rounds(5), (Inconclusive, "1.20".to_owned()));
    assert_eq!(with_rounds(6), (Reproduced, "1.20".to_owned()));
}

#[test]
fn a_figure_over_twice_or_under_half_the_papers_holds_only_in_direction() {
    let only_in_direction = |ratio| {
        let mut run = gain_run(1.0, 1.0);
        let rates = [(POptRuntime, ratio), (PRuntime, 1.0)];
        run.samples.extend(bursts(&rates, 14, 8));
        judged(run, Claim::SplitSweep).holds_only_in_direction()
    };
    assert_eq!(
        [12.9, 5.0, 2.0, 1.3, 0.9].map(only_in_direction),
        [true, false, false, true, false]
    );
}

#[test]
fn blocked_loads_in_the_trace_refute_the_claim_on_forwarding() {
    let verdict = |blocked_loads| {
        let mut run = gain_run(1.0, 1.0);
        run.instructions
            .push(crate::record::counts::InstructionCount {
                algorithm: PaperRuntime,
                n: 14,
                generated: 20_000,
                instructions: 30_000,
                shuffles: 10_000,
                blocked_loads,
                format: 4,
            });
        judged(run, Claim::NoStalls).verdict
    };
    assert_eq!(
        [Some(0), Some(55), None].map(verdict),
        [Reproduced, NotReproduced, NotTestable]
    );
}

/// The verdict on the gain, with the samples in one state under these readings.
fn verdict_in(
    core: Core,
    widths: &[(u32, u64)],
    gain: f64,
    control: f64,
) -> (Verdict, Option<Grounds>) {
    let mut run = gain_run(gain, control);
    run.widths = vec![widths.iter().copied().collect()];
    run.samples.iter_mut().for_each(|sample| sample.core = core);
    let claim = judged(run, Claim::CompileTimeN);
    (claim.verdict, claim.grounds)
}

const OPEN: (Verdict, Option<Grounds>) = (Inconclusive, None);

#[test]
fn without_a_lone_core_only_a_wide_margin_has_a_verdict() {
    let blurred: Vec<(u32, u64)> = (300..560)
        .map(|width| (width, u64::from(560 - width)))
        .collect();
    let shared = |gain| verdict_in(Core::Shared, &blurred, gain, 1.0);
    assert_eq!([1.0, 1.7].map(shared), [OPEN; 2]);
    assert_eq!(shared(2.2), (Reproduced, Some(Grounds::EveryState)));
    assert_eq!(shared(0.4), (NotReproduced, Some(Grounds::EveryState)));
    // Samples at 6 have three quarters of a core of 8.
    let overturned = |gain| verdict_in(Core::Alone, &[(600, 5000), (800, 5000)], gain, 1.0);
    assert_eq!(
        [1.3, 1.4].map(overturned),
        [OPEN, (Reproduced, Some(Grounds::EveryState))]
    );
    assert_eq!(verdict_in(Core::Unknown, &[], 9.0, 1.0), OPEN);
}

#[test]
fn one_steady_state_is_judged_as_found_if_the_controls_hold() {
    for width in [300, 400] {
        let steady = |control| verdict_in(Core::Alone, &[(width, 5000)], 1.2, control);
        assert_eq!(
            [1.01, 1.05].map(steady),
            [(Reproduced, Some(Grounds::AsFound)), OPEN]
        );
    }
}

#[test]
fn a_slow_baseline_does_not_raise_a_speed_up() {
    let speedup = |baseline: f64, busiest: u32| {
        let mut run = gain_run(1.0, 1.0);
        run.machine.fast_cores = 2;
        for round in 1..=6 {
            run.samples
                .push(sample(Setup::Scaling, Auto, (13, 1, round), baseline));
            let job = sample(Setup::Scaling, Auto, (13, 2, round), 2.0);
            run.samples.push(Sample { busiest, ..job });
        }
        let data = Data::new(run);
        figure(data.speedup(data.scaling_key(Auto, 13), 2).unwrap().median)
    };
    // One worker ran at 1.1 and the other at 0.9, and the thread by itself on the slower core.
    assert_eq!(speedup(0.9, 550_000), "1.82");
    assert_eq!(speedup(1.25, 550_000), "1.60");
}

/// The verdicts on five threads, six threads, linear scaling and SMT.
fn scaling_verdicts(
    (fast_cores, cpus): (usize, usize),
    rounds: u32,
    speedup: impl Fn(usize, u32) -> f64,
    smt: f64,
) -> Vec<Verdict> {
    let mut run = gain_run(1.0, 1.0);
    run.machine = Machine {
        cores: cpus.min(6),
        fast_cores,
        cpus,
        smt: if cpus > 6 { Smt::Usable } else { Smt::Absent },
        ..run.machine
    };
    for (n, threads, round) in iproduct!([14, 15], 1..=6, 1..=rounds) {
        run.samples.push(sample(
            Setup::Scaling,
            PaperRuntime,
            (n, threads, round),
            speedup(threads, round),
        ));
        run.samples
            .push(sample(Setup::Siblings, PaperRuntime, (n, 2, round), smt));
        let mut sequential = sample(Setup::Scaling, PaperRuntime, (n, 1, round), 1.0);
        sequential.case.sink = Sink::RungSum;
        run.samples.push(sequential);
    }
    let data = Data::new(run);
    [
        Claim::FiveThreads,
        Claim::SixThreads,
        Claim::LinearToSixCores,
        Claim::SmtAddsNothing,
    ]
    .map(|claim| judge_one(&data, claim).verdict)
    .to_vec()
}

fn linear(threads: usize, _: u32) -> f64 {
    threads as f64
}

#[test]
fn the_papers_machine_gets_real_verdicts() {
    assert_eq!(scaling_verdicts((6, 12), 6, linear, 1.0), [Reproduced; 4]);
    assert_eq!(
        scaling_verdicts((6, 12), 6, |threads, _| (threads as f64).sqrt(), 1.4),
        [NotReproduced; 4]
    );
}

#[test]
fn noise_or_too_few_rounds_is_inconclusive() {
    let one_bad_round = |threads, round| {
        if round == 2 {
            2.0
        } else {
            linear(threads, round)
        }
    };
    assert_eq!(
        scaling_verdicts((6, 12), 6, one_bad_round, 1.0),
        [Inconclusive; 4]
    );
    assert_eq!(scaling_verdicts((6, 12), 5, linear, 1.0), [Inconclusive; 4]);
}

#[test]
fn too_few_fast_cores_cannot_test_them_whatever_the_samples_say() {
    assert_eq!(scaling_verdicts((2, 2), 6, linear, 1.0), [NotTestable; 4]);
    assert_eq!(
        scaling_verdicts((2, 8), 6, linear, 1.0)[..3],
        [NotTestable; 3]
    );
}
