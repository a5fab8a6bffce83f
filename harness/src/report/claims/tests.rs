//! Verdicts on made-up samples.

use itertools::iproduct;
use sjt_probe::gauge::Core;
use sjt_probe::widths::Widths;

use super::Verdict::*;
use super::*;
use crate::case::Case;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::setup::Setup;
use crate::case::shard::Shard;
use crate::case::sink::Sink;
use crate::record::{Machine, Run, Sample};

fn sample(
    setup: Setup,
    algorithm: Algorithm,
    (n, threads, number): (usize, usize, u32),
    rate: f64,
) -> Sample {
    Sample {
        case: Case {
            setup,
            ..Case::whole(algorithm, Sink::Observe, n, threads)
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
    }
}

/// A lone core of width 6, on which the constant kernel and the control have these rates.
fn gain_run(gain: f64, control: f64) -> Run {
    let rates = [
        (PaperConst, gain),
        (PaperControl, control),
        (PaperRuntime, 1.0),
    ];
    let samples = iproduct!(rates, 1..=8)
        .map(|((algorithm, rate), round)| sample(Setup::Burst, algorithm, (14, 1, round), rate));
    Run {
        machine: Machine {
            format: 2,
            hypervisor: true,
            kernel: "avx2".to_owned(),
            ..Machine::default()
        },
        samples: samples.collect(),
        plan: None,
        widths: Widths([(600, 5000)].into()),
        steps: Vec::new(),
    }
}

fn gain_verdict(run: Run) -> Verdict {
    judge(&Data::new(run))[12].verdict
}

#[test]
fn to_help_is_to_gain_more_than_the_controls_error() {
    assert_eq!(gain_verdict(gain_run(1.06, 1.001)), Reproduced);
    assert_eq!(gain_verdict(gain_run(1.06, 0.98)), Inconclusive);
    assert_eq!(gain_verdict(gain_run(1.002, 1.001)), NotReproduced);
}

#[test]
fn a_run_that_was_never_alone_gets_no_verdict_and_no_lone_gain() {
    for widths in [
        [(300, 5000)].into(),
        [(600, 5000), (800, 5000)].into(),
        [].into(),
    ] {
        let data = Data::new(Run {
            widths: Widths(widths),
            ..gain_run(1.7, 1.0)
        });
        assert_eq!(judge(&data)[12].verdict, Inconclusive);
        assert_eq!(
            data.gain(crate::case::pair::PAPER, Sink::Observe, 14, Core::Alone),
            None
        );
    }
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
    }
    judge(&Data::new(run))[6..10]
        .iter()
        .map(|claim| claim.verdict)
        .collect()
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
