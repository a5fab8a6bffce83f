//! One sweep on a simulated machine, held against the truth.

use std::path::Path;
use std::time::Duration;

use clap::Parser;
use itertools::iproduct;
use sjt_probe::cpu::Cpu;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::Estimate;
use tempfile::TempDir;

use super::models::Model;
use super::truth;
use super::world::World;
use harness::case::pair;
use harness::cli::Cli;
use harness::command::sweep::{measure, open};
use harness::evidence::Data;
use harness::evidence::claims::{Claim, Judged, Verdict, judge};
use harness::measure::rounds::{Event, Progress};
use harness::record::Run;

pub struct Trial {
    pub model: Model,
    pub folder: TempDir,
    pub data: Data,
    pub claims: Vec<Judged>,
    pub progress: Vec<Progress>,
    /// The verdicts as the sweep told them, each with its time.
    pub told: Vec<(Duration, Judged)>,
    /// On the made-up clock.
    pub took: Duration,
}

impl Trial {
    pub fn run(model: &Model, seed: u64, options: &str) -> Self {
        Self::heeding_notes(model, seed, options, &mut |_, _| ())
    }

    /// `on_note` gets the sweep's folder, and each of its notes as it comes.
    pub fn heeding_notes(
        model: &Model,
        seed: u64,
        options: &str,
        on_note: &mut dyn FnMut(&Path, &str),
    ) -> Self {
        fastrand::seed(seed);
        // Waiting for a real disk would take most of the time.
        let folder = tempfile::tempdir_in("/dev/shm")
            .or_else(|_| tempfile::tempdir())
            .unwrap();
        let words = [
            "harness",
            "--sweep",
            "--out",
            folder.path().to_str().unwrap(),
        ];
        let cli = Cli::parse_from(words.into_iter().chain(options.split_whitespace()));
        let (world, mut progress) = (World::new(model, seed), Vec::new());
        let (locked, mut told) = (open(&world, &cli.sweep).unwrap(), Vec::new());
        measure(&world, &cli.sweep, &locked, &mut |event| match event {
            Event::Progress(step) => progress.push(step),
            Event::Verdict(claim) => told.push((world.now(), *claim)),
            Event::Note(note) => on_note(folder.path(), &note),
        })
        .unwrap();
        let data = Data::new(Run::read(folder.path()).unwrap());
        Self {
            model: model.clone(),
            claims: judge(&data),
            took: world.now(),
            folder,
            data,
            progress,
            told,
        }
    }

    /// A character for each claim: `+` reproduced, `-` not, `?` inconclusive, `.` not testable.
    pub fn verdicts(&self) -> String {
        let mark = |claim: &Judged| match claim.verdict {
            Verdict::Reproduced => '+',
            Verdict::NotReproduced => '-',
            Verdict::Inconclusive => '?',
            Verdict::NotTestable => '.',
        };
        self.claims.iter().map(mark).collect()
    }

    pub fn on(&self, claim: Claim) -> &Judged {
        &self.claims[claim as usize]
    }

    /// The claims whose verdict is not that of a lone core.
    pub fn wrong(&self) -> Vec<Claim> {
        let is_wrong = |&claim: &Claim| match truth::of(claim, &self.model, Core::Alone).1 {
            true => self.on(claim).verdict == Verdict::NotReproduced,
            false => self.on(claim).verdict == Verdict::Reproduced,
        };
        Claim::all().filter(is_wrong).collect()
    }

    /// If the claim has an interval, whether that holds the truth of its state.
    pub fn claim_held(&self, claim: Claim) -> Option<bool> {
        let judged = self.on(claim);
        holds(
            judged.estimate?,
            truth::of(claim, &self.model, judged.state?).0,
        )
    }

    /// The same for the gains, in the state of the headlines.
    pub fn gains_held(&self) -> Vec<bool> {
        let core = self.data.state();
        let speed = |algorithm, sink| {
            truth::speed(
                &self.model,
                self.data.machine.timed_as(algorithm),
                sink,
                core,
            )
        };
        iproduct!(pair::with_sinks(&pair::ALL), self.data.sizes())
            .filter_map(|((pair, sink), n)| {
                holds(
                    self.data.gain(pair, sink, n, core)?,
                    speed(pair.over, sink) / speed(pair.under, sink),
                )
            })
            .collect()
    }

    /// When the sweep first had as many verdicts as it ended with.
    pub fn last_verdict(&self) -> Duration {
        let last = self.progress.last().unwrap().verdicts;
        self.progress
            .iter()
            .find(|step| step.verdicts[0] >= last[0])
            .unwrap()
            .elapsed
    }
}

fn holds(estimate: Estimate, truth: f64) -> Option<bool> {
    estimate
        .interval
        .map(|[low, high]| (low..=high).contains(&truth))
}
