//! Runs one case, and checks its answer.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use sjt_core::__private::run_workers;
use sjt_core::{Dynamic, Permutations};
use sjt_probe::bursts::Timing;
use sjt_probe::counter;
use sjt_probe::gauge::Core;

use super::host;
use crate::case::Case;
use crate::case::shard::Shard;
use crate::console::note;
use crate::record::Sample;
use crate::subject::generator;
use crate::subject::sink::Tally;
use crate::subject::sink::expected::expected;

const MAX_TAKES: usize = 3;

/// A case that is ready to be measured.
pub struct Bench {
    pub case: Case,
    pub work: Permutations<Dynamic>,
    /// `None` until the first sample, where no answer is known: later ones must then agree.
    answer: Option<u64>,
    pub pin: bool,
}

/// Takes a timing again if the machine was suspended during it.
fn undisturbed<T>(mut take: impl FnMut() -> Result<(Timing, T)>) -> Result<(Timing, T)> {
    for _ in 0..MAX_TAKES {
        let (timing, value) = take()?;
        // Anything this short was not suspended, and is spared the counter's calibration.
        if timing.nanos < 100_000 && timing.ticks < 1_000_000
            || timing.clocks_agree(counter::hertz())
        {
            return Ok((timing, value));
        }
        note(
            "warning: the counter and the wall clock disagree, as after a suspend; taking that sample again",
        );
    }
    bail!("the counter and the wall clock disagreed in {MAX_TAKES} samples running")
}

impl Bench {
    pub fn new(case: Case) -> Result<Self> {
        Ok(Self {
            case,
            work: generator::work(case)?,
            answer: expected(case),
            pin: true,
        })
    }

    pub fn knows_its_answer(&self) -> bool {
        self.answer.is_some()
    }

    /// Runs the start of the job on this thread for about `duration`, and returns a guess at the
    /// seconds that one thread needs for all of it.
    pub fn warm_up(&self, duration: Duration) -> Result<f64> {
        let started = Instant::now();
        let (mut ranks, mut best) = (1_u64 << 12, f64::INFINITY);
        loop {
            let piece_started = Instant::now();
            let seen: u64 = self.start(ranks)?.seen;
            let took: Duration = piece_started.elapsed();
            best = best.min(took.as_secs_f64() / seen.max(1) as f64);
            if started.elapsed() >= duration {
                return Ok(best * self.case.generated() as f64);
            }
            if took < duration / 8 {
                ranks = ranks.saturating_mul(4);
            }
        }
    }

    fn start(&self, ranks: u64) -> Result<Tally> {
        let from: u64 = self.work.ranks().start;
        let piece = self.work.range(from..from + ranks.min(self.work.len()))?;
        Ok(black_box(generator::run(self.case, piece)))
    }

    /// The warm-up of a burst: about a quarter of it.
    pub fn prime(&mut self, repeats: u64) -> Result<()> {
        let grain: u64 = self.case.algorithm.grain(self.case.n);
        match repeats {
            1 => self
                .start((self.work.len() / 4).next_multiple_of(grain))
                .map(drop),
            _ => self.passes(repeats.div_ceil(4)),
        }
    }

    /// Goes through the case `repeats` times on this thread.
    pub fn passes(&mut self, repeats: u64) -> Result<()> {
        let (case, work) = (self.case, self.work);
        let pass = || generator::run(*black_box(&case), *black_box(&work));
        let first: Tally = pass();
        ensure!(
            (1..repeats).all(|_| pass() == first),
            "{case}: repeated passes gave different answers"
        );
        self.check(first)
    }

    /// Times one pass from start to end, after a warm-up.
    pub fn sample(&mut self, number: u32, warm_up: Duration) -> Result<Sample> {
        let Self {
            case, work, pin, ..
        } = *self;
        let (timing, (tally, ran)) = undisturbed(|| {
            if case.threads == 1 {
                let mut outcome = run_workers(1, pin, &|| (), &|| {
                    self.warm_up(warm_up)?;
                    anyhow::Ok(Timing::of(|| generator::run(case, black_box(work))))
                })?;
                let (timing, tally) = outcome.value.remove(0)?;
                return Ok((timing, (tally, (1, outcome.pinned))));
            }
            run_workers(case.threads.min(host::cpus()), pin, &|| (), &|| {
                self.warm_up(warm_up)
            })?;
            let job = work.parallel().threads(case.threads);
            let job = if pin { job } else { job.unpinned() };
            let step = |tally: Tally, chunk| tally.plus(generator::run(case, chunk));
            let (timing, outcome) =
                Timing::of(|| job.fold_chunks(Tally::default, step, Tally::plus));
            let outcome = outcome?;
            Ok((timing, (outcome.value, (outcome.threads, outcome.pinned))))
        })?;
        self.check(tally)?;
        Ok(self.describe(number, 1, timing, ran))
    }

    /// The record of a timing that was checked, with no word on the core's state.
    pub fn describe(
        &self,
        number: u32,
        repeats: u64,
        timing: Timing,
        (workers, pinned): (usize, bool),
    ) -> Sample {
        let case: Case = self.case;
        Sample {
            case,
            number,
            repeats,
            ticks: timing.ticks,
            nanos: timing.nanos,
            result: self.answer.expect("a checked pass leaves its answer"),
            kernel: case.algorithm.kernel(case.n),
            shard: Shard::ONLY,
            workers,
            pinned,
            oversubscribed: case.threads > host::cpus(),
            core: Core::Unknown,
            bursts: 1,
            cycles: timing.cycles,
            width: 0,
        }
    }

    /// A wrong count or result is an error.
    pub fn check(&mut self, Tally { seen, value }: Tally) -> Result<()> {
        let (case, answer) = (self.case, *self.answer.get_or_insert(value));
        ensure!(
            seen == case.generated(),
            "{case}: wrong count: {seen} permutations and not {}",
            case.generated()
        );
        ensure!(
            value == answer,
            "{case}: wrong result: {} and not {}",
            case.sink.show(value),
            case.sink.show(answer)
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::algorithm::Algorithm;
    use crate::case::sink::Sink;

    #[test]
    fn a_wrong_count_or_result_fails_the_sample() {
        for (ranks, cause) in [(1..5000, "wrong count"), (1..5001, "wrong result")] {
            let case = Case {
                count: 5000,
                ..Case::whole(Algorithm::Auto, Sink::Digest, 8, 1)
            };
            let mut bench = Bench::new(case).unwrap();
            assert!(bench.sample(1, Duration::ZERO).is_ok() && bench.passes(2).is_ok());
            bench.work = sjt_core::permutations_of(8).unwrap().range(ranks).unwrap();
            assert!(
                bench
                    .sample(2, Duration::ZERO)
                    .unwrap_err()
                    .to_string()
                    .contains(cause)
            );
            assert!(bench.passes(2).unwrap_err().to_string().contains(cause));
        }
    }

    #[test]
    fn a_sample_with_a_suspend_in_it_is_taken_again() {
        let second = |ticks| Timing {
            ticks,
            nanos: 1_000_000_000,
            cycles: 0,
        };
        let mut takes = [0, 50 * counter::hertz(), counter::hertz()]
            .into_iter()
            .zip(1..);
        let taken = undisturbed(|| {
            Ok(takes
                .next()
                .map(|(ticks, take)| (second(ticks), take))
                .unwrap())
        });
        assert_eq!(taken.unwrap().1, 3);
        assert!(undisturbed(|| Ok((second(0), ()))).is_err());
    }
}
