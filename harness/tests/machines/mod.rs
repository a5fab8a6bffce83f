//! Whole sweeps on simulated machines, whose true ratios are known. Only `hardware` is replaced.
//!
//! ```text
//! cargo test -p harness --test main machines
//! cargo test -p harness --test main many_seeds -- --ignored --nocapture
//! ```

mod models;
mod noise;
mod seeds;
mod speeds;
mod trial;
mod truth;
mod world;

use std::time::Duration;

use sjt_probe::bursts::Timing;
use sjt_probe::cpu::Cpu;
use sjt_probe::statistics::MIN_ROUNDS;

use crate::common::column;
use harness::case::pair;
use harness::case::setup::Setup;
use harness::evidence::claims::{Claim, Grounds, Verdict};
use harness::hardware::Hardware;
use harness::record::folder::Folder;
use harness::record::{Run, Smt};
use harness::report;
use models::Model;
use trial::Trial;

/// A default sweep, which must give `verdicts` in time, and no figure that cannot be.
#[track_caller]
fn sweep(model: Model, verdicts: &str) -> Trial {
    let trial = Trial::run(&model, 0, "");
    for (time, claim) in &trial.told {
        println!("{time:.0?}: {}, {}", claim.verdict, claim.basis);
    }
    let open = trial.claims.iter().filter(|claim| claim.grounds.is_none());
    let open: Vec<_> = open.map(|claim| &claim.basis).collect();
    assert_eq!(trial.verdicts(), verdicts, "{open:#?}");
    assert_eq!(trial.wrong(), []);
    assert!(trial.took < Duration::from_secs(145), "{:?}", trial.took);
    assert!(trial.told[0].0 < Duration::from_secs(10));
    for claim in trial.claims.iter().filter(|claim| claim.grounds.is_some()) {
        let told = trial.told.iter().filter(|told| told.1.claim == claim.claim);
        assert_eq!(told.count(), 1);
    }
    assert!(trial.progress[0].elapsed < Duration::from_secs(1));
    let data = &trial.data;
    for cell in data.cells().filter(|cell| cell.case.threads > 1) {
        let one = harness::evidence::Key::of(cell.case, cell.core).threads(1);
        if let Some(speedup) = data.speedup(one, cell.case.threads) {
            let most = cell.case.threads.min(data.machine.cpus) as f64;
            assert!(speedup.median <= most, "{}: {speedup:?}", cell.case);
        }
    }
    for (sink, n) in itertools::iproduct!(pair::SINKS, data.sizes()) {
        if let [Some(first), Some(second), Some(both), _] =
            pair::STAIRCASE.map(|it| data.best_gain(it, sink, &[n]))
        {
            assert!((first.0.median * second.0.median / both.0.median - 1.0).abs() < 0.01);
        }
    }
    let held = trial.gains_held();
    assert!(10 * held.iter().filter(|&&held| held).count() >= 9 * held.len());
    trial
}

/// Writes the report, and reads some of its files. `KEEP_REPORT` names a folder for it.
fn report<const N: usize>(trial: &Trial, names: [&str; N]) -> [String; N] {
    let kept = std::env::var_os("KEEP_REPORT").map(std::path::PathBuf::from);
    let folder = Folder::lock(kept.as_deref().unwrap_or(trial.folder.path())).unwrap();
    report::write(&trial.data, &folder).unwrap();
    names.map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap())
}

/// The front page, which must be short.
fn page(trial: &Trial) -> String {
    let [page, controls] = report(trial, ["README.md", "control.csv"]);
    let words = page.replace('|', " ").split_whitespace().count();
    assert!(words < 900, "{words} words");
    let holes = page
        .lines()
        .filter(|line| line.contains("|-|") && !line.contains("not testable"));
    assert_eq!(holes.collect::<Vec<_>>(), [""; 0]);
    assert!(
        page.contains("geometric mean over n = 6 to 16; ") && !page.contains("; too few rounds")
    );
    let gains = column(&controls, "gain")
        .into_iter()
        .filter_map(|gain| gain.parse().ok());
    let worst = gains.fold(0.0, |worst, gain: f64| (gain - 1.0).abs().max(worst));
    let said = page.split("at most ").nth(1).unwrap().split('%').next();
    let said: f64 = said.unwrap().parse().unwrap();
    assert!((said - 100.0 * worst).abs() < 0.06, "{said}, {worst}");
    let terminal = report::terminal::text(&trial.data, &[]);
    assert!(
        terminal.lines().all(|line| line.chars().count() <= 100),
        "{terminal}"
    );
    page
}

#[test]
fn the_papers_laptop_bears_out_the_paper_within_a_minute() {
    let trial = sweep(models::laptop(), "+++++++++++++-++.");
    assert!(trial.last_verdict() < Duration::from_secs(60));
    assert_eq!(trial.gains_held().len(), 154);
    assert!(page(&trial).contains("**Simulated:**"));
}

#[test]
fn a_laptop_that_scales_otherwise_refutes_the_claims_on_cores_and_smt() {
    let page = page(&sweep(models::hot_laptop(), "++++++------++++."));
    assert!(
        page.contains("x (0.74x the clock)|not reproduced"),
        "{page}"
    );
    assert!(page.contains("12 threads (on 6 cores; here 6)"));
}

#[test]
fn one_steady_state_gives_verdicts_as_found() {
    let trial = sweep(models::laptop_under_a_hypervisor(), "+++++++++++++-++.");
    assert_eq!(
        trial.on(Claim::CompileTimeN).grounds,
        Some(Grounds::AsFound)
    );
    assert_eq!(trial.gains_held().len(), 154);
}

#[test]
fn each_kind_of_core_has_its_own_ceiling_and_the_fastest_gives_the_figures() {
    let trial = sweep(models::hybrid(), "+++++++++++++-++.");
    let widths = Run::read(trial.folder.path()).unwrap().widths;
    let tops = widths
        .iter()
        .map(|kind| kind.ceiling(true).width().unwrap().round());
    assert_eq!(tops.collect::<Vec<_>>(), [6.0, 4.0, 4.0]);
    let words = "3 kinds of core, and one-thread figures come from the fastest: 6";
    assert!(page(&trial).contains(words));
}

#[test]
fn a_hidden_kind_of_core_voids_only_what_needs_true_siblings() {
    let trial = sweep(models::hybrid_under_a_hypervisor(), "+++++++++??++-++.");
    assert!(trial.on(Claim::SmtAddsNothing).basis.contains("no round"));
}

#[test]
fn a_ryzen_laptop_has_two_kinds_of_core_and_scales_though_its_counters_differ() {
    let trial = sweep(models::ryzen_laptop(), "++++-+...++++-++.");
    assert_eq!(
        (trial.data.machine.kinds, trial.data.machine.fast_cores),
        (2, 4)
    );
    assert!(page(&trial).contains("12 threads (on 6 cores; here 8)"));
}

#[test]
fn a_move_to_a_core_with_another_counter_is_no_suspend() {
    let world = world::World::new(&models::ryzen_laptop(), 1);
    for (from, to) in [(0, 2), (2, 0)] {
        world.pin(from);
        let (timing, _) = Timing::of(&world, || world.pin(to));
        assert!(timing.clocks_agree(world.hertz()), "{timing:?}");
    }
}

#[test]
fn only_the_table_is_whole_runs_and_nothing_else() {
    let trial = Trial::run(&models::laptop(), 1, "--only table");
    let mut cases = trial.data.cells().map(|cell| cell.case);
    assert!(cases.all(|case| case.setup == Setup::Run && !case.is_slice()));
    let [page, latex] = report(&trial, ["README.md", "tables.tex"]);
    assert_eq!(page.matches("\n|n = ").count(), 5);
    for absent in ["|-|", "rojected", "The claims"] {
        assert!(!page.contains(absent), "{page}");
    }
    assert!(page.contains("on one thread runs 1.09x as fast as the sequential"));
    let counts = ["\\toprule", "n = 1"].map(|text| latex.matches(text).count());
    assert_eq!(counts, [1, 5]);
}

#[test]
fn the_last_table_names_a_verdict_that_was_overturned() {
    let mut trial = Trial::run(&models::laptop(), 1, "--quick --only gain --n 14");
    assert!(!report::terminal::text(&trial.data, &trial.claims).contains("Overturned"));
    trial.claims[Claim::CompileTimeN as usize].verdict = Verdict::Reproduced;
    let text = report::terminal::text(&trial.data, &trial.claims).replace('\n', " ");
    assert!(
        text.contains("n helps\" was reproduced, and is now not reproduced."),
        "{text}"
    );
}

#[test]
fn a_coarse_counter_and_no_pinning_still_give_verdicts() {
    sweep(models::apple(), "++....++++.......");
}

#[test]
fn a_quota_hides_no_sibling() {
    let trial = sweep(models::container(), "++++-+...??++-++-");
    assert_eq!(trial.on(Claim::CompileTimeN).grounds, Some(Grounds::Alone));
}

#[test]
fn nor_does_a_mask() {
    let one_cpu = Model {
        mask: Some(vec![0]),
        quota: None,
        ..models::container()
    };
    let trial = sweep(one_cpu, "++++-+.....++-++-");
    assert_eq!(trial.data.machine.smt, Smt::OutOfReach);
}

#[test]
fn a_sandbox_that_tells_no_topology_leaves_smt_and_pins_unknown() {
    let sandbox = Model {
        pinning: models::Pinning::Pretends,
        ..models::laptop()
    };
    let trial = Trial::run(&sandbox, 1, "--quick --n 12 --threads 1..2");
    let machine = &trial.data.machine;
    assert_eq!((machine.smt, machine.pins), (Smt::Unknown, None));
    assert!(machine.may_share());
    assert!(
        trial
            .on(Claim::SmtAddsNothing)
            .basis
            .contains("does not tell")
    );
}

#[test]
fn a_file_that_cannot_be_replaced_for_a_while_costs_a_warning_and_nothing_more() {
    let (mut warnings, options) = (0, "--quick --only gain --n 14");
    let trial = Trial::heeding_notes(&models::laptop(), 1, options, &mut |folder, note| {
        // The changed record must move to the folder `earlier`, and a file has that name.
        if note.starts_with("Plan") {
            std::fs::write(folder.join("probes.csv"), "changed").unwrap();
            std::fs::write(folder.join("earlier"), "").unwrap();
        } else if note.contains("earlier") {
            warnings += 1;
            std::fs::remove_file(folder.join("earlier")).unwrap();
        }
    });
    assert_eq!(warnings, 1);
    assert_eq!(
        trial.verdicts(),
        Trial::run(&models::laptop(), 1, options).verdicts()
    );
    assert!(trial.on(Claim::CompileTimeN).grounds.is_some());
}

#[test]
fn scarce_lone_bursts_go_to_the_headline_first() {
    let trial = sweep(models::busy(), "++++-+...?.++?++-");
    assert!(trial.on(Claim::CompileTimeN).top_rounds >= MIN_ROUNDS);
    assert!(!page(&trial).contains("on a shared core)"));
}

#[test]
fn a_stalled_neighbour_does_not_pass_for_none() {
    let trial = sweep(models::stalling(), "++++-+...?.++-++-");
    let [low, high] = trial
        .on(Claim::CompileTimeN)
        .estimate
        .unwrap()
        .interval
        .unwrap();
    assert!(0.96 < low && high < 1.04, "{low} to {high}");
}

#[test]
fn a_core_that_is_never_alone_settles_only_the_wide_margins_and_marks_its_figures() {
    let trial = sweep(models::never_alone(), "++++?+...?.?+????");
    assert_eq!(
        trial.on(Claim::SplitSweep).grounds,
        Some(Grounds::EveryState)
    );
    assert!(trial.on(Claim::CompileTimeN).basis.contains("shared 1.5"));
    let page = page(&trial);
    assert!(page.contains(", on a shared core)") && page.contains("† marks a core shared"));
}

#[test]
fn a_slow_machine_projects_the_runs_that_do_not_fit() {
    let trial = sweep(models::slow(), "++++++...+.-++++.");
    let page = page(&trial);
    assert_eq!(page.matches("(projected)").count(), 8);
    assert!(page.contains("missed the whole runs here by up to "));
}

#[test]
fn a_large_server_gives_every_verdict() {
    sweep(models::server(), "++++-++++++++-++-");
}

#[test]
fn a_quick_sweep_takes_under_half_a_minute_and_settles_the_wide_margins() {
    for (model, least) in [(models::laptop(), 10), (models::busy(), 2)] {
        let trial = Trial::run(&model, 0, "--quick");
        assert!(trial.took < Duration::from_secs(26), "{:?}", trial.took);
        assert!(trial.verdicts().matches('+').count() >= least);
        assert_eq!(trial.wrong(), []);
    }
}
