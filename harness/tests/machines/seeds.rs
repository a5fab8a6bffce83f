//! The table in `docs/method.md`.

use std::time::Duration;

use itertools::Itertools;

use super::models::{self, Model};
use super::trial::Trial;
use harness::evidence::claims::Claim;

/// What is kept of a trial, whose samples would fill the memory.
struct Outcome {
    verdicts: String,
    wrong: Vec<Claim>,
    /// For each claim, in their order.
    claims_held: Vec<Option<bool>>,
    gains_held: Vec<bool>,
    last_verdict: Duration,
    took: Duration,
}

fn outcomes(model: &Model, seeds: u64) -> Vec<Outcome> {
    let outcome = |seed| {
        let trial = Trial::run(model, seed, "");
        Outcome {
            verdicts: trial.verdicts(),
            wrong: trial.wrong(),
            claims_held: Claim::all().map(|claim| trial.claim_held(claim)).collect(),
            gains_held: trial.gains_held(),
            last_verdict: trial.last_verdict(),
            took: trial.took,
        }
    };
    let threads = std::thread::available_parallelism().unwrap().get();
    let share = |first: usize| {
        (first as u64..=seeds)
            .step_by(threads)
            .map(outcome)
            .collect_vec()
    };
    std::thread::scope(|scope| {
        let workers = (1..=threads).map(|first| scope.spawn(move || share(first)));
        let shares = workers.collect_vec().into_iter();
        shares.flat_map(|worker| worker.join().unwrap()).collect()
    })
}

fn percent(all: impl Iterator<Item = bool>) -> f64 {
    let all = all.collect_vec();
    100.0 * all.iter().filter(|&&holds| holds).count() as f64 / all.len() as f64
}

/// `SEEDS` sets their number, and `MACHINE` picks the machines whose names hold it.
#[test]
#[ignore = "takes many minutes"]
fn many_seeds() {
    let seeds: u64 = std::env::var("SEEDS").map_or(40, |text| text.parse().unwrap());
    let wanted = std::env::var("MACHINE").unwrap_or_default();
    println!(
        "\n| simulated machine | verdicts, of those testable | wrong, for the worst claim | intervals that hold: the worst claim | gains | gains with an interval | last verdict | longest sweep |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    );
    let mut failed = Vec::new();
    for model in models::all().iter().filter(|it| it.name.contains(&wanted)) {
        let all = outcomes(model, seeds);
        let mean =
            |of: fn(&Outcome) -> usize| all.iter().map(of).sum::<usize>() as f64 / seeds as f64;
        let wrong =
            Claim::all().map(|claim| percent(all.iter().map(|one| one.wrong.contains(&claim))));
        let held = |claim| percent(all.iter().filter_map(|one| one.claims_held[claim as usize]));
        let (wrong, claims) = (
            wrong.fold(0.0, f64::max),
            Claim::all().map(held).fold(100.0, f64::min),
        );
        let gains = percent(all.iter().flat_map(|one| one.gains_held.clone()));
        let last = all
            .iter()
            .map(|one| one.last_verdict)
            .sorted()
            .collect_vec();
        println!(
            "| {} | {:.2} of {} | {wrong:.1}% | {claims:.1}% | {gains:.1}% | {:.0} | {:.0} s | {:.0} s |",
            model.name,
            mean(|one| one.verdicts.matches(['+', '-']).count()),
            all[0].verdicts.matches(['+', '-', '?']).count(),
            mean(|one| one.gains_held.len()),
            last[last.len() / 2].as_secs_f64(),
            all.iter().map(|one| one.took).max().unwrap().as_secs_f64(),
        );
        // A claim has only 40 intervals, of which a true 95% misses three or more a third of the time.
        if wrong > 1.0 || claims < 85.0 || gains < 93.0 {
            failed.push((
                model.name,
                Claim::all().map(|it| (it, held(it))).collect_vec(),
            ));
        }
    }
    assert!(failed.is_empty(), "{failed:?}");
}
