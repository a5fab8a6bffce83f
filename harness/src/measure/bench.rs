//! Takes one sample: warm up, time, check the answer.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use sjt_core::__private::run_workers;
use sjt_core::{Dynamic, Permutations};

use super::counter;
use super::host;
use crate::case::Case;
use crate::case::shard::Shard;
use crate::record::Sample;
use crate::subject::generator;
use crate::subject::sink::Tally;
use crate::subject::sink::expected::expected;

/// A case that is ready to be measured.
pub struct Bench {
    case: Case,
    work: Permutations<Dynamic>,
    /// `None` until the first sample, where no answer is known: later ones must then agree.
    answer: Option<u64>,
    pub pin: bool,
}

struct Timed {
    ticks: u64,
    nanos: u64,
    /// The first pass's tally, and whether every other equalled it.
    tally: Tally,
    consistent: bool,
}

fn time(repeats: u64, mut pass: impl FnMut() -> Result<Tally>) -> Result<Timed> {
    let (started, before) = (Instant::now(), counter::ticks());
    let tally: Tally = pass()?;
    let mut consistent: bool = true;
    for _ in 1..repeats {
        consistent &= pass()? == tally;
    }
    let (after, elapsed) = (counter::ticks(), started.elapsed());
    Ok(Timed {
        ticks: after.saturating_sub(before),
        nanos: (elapsed.as_nanos() as u64).max(1),
        tally,
        consistent,
    })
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
        let (started, from) = (Instant::now(), self.work.ranks().start);
        let (mut ranks, mut best) = (1_u64 << 12, f64::INFINITY);
        loop {
            let piece = self.work.range(from..from + ranks.min(self.work.len()))?;
            let piece_started: Instant = Instant::now();
            let seen: u64 = black_box(generator::run(self.case, piece)).seen;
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

    /// Times `repeats` passes over the case. A wrong count or result is an error.
    pub fn sample(&mut self, number: u32, repeats: u64, warm_up: Duration) -> Result<Sample> {
        let Self {
            case, work, pin, ..
        } = *self;
        let (timed, workers, pinned) = if case.threads == 1 {
            let mut outcome = run_workers(1, pin, &|| (), &|| {
                self.warm_up(warm_up)?;
                time(repeats, || {
                    Ok(generator::run(black_box(case), black_box(work)))
                })
            })?;
            (outcome.value.remove(0)?, 1, outcome.pinned)
        } else {
            run_workers(case.threads.min(host::cpus()), pin, &|| (), &|| {
                self.warm_up(warm_up)
            })?;
            let job = work.parallel().threads(case.threads);
            let job = if pin { job } else { job.unpinned() };
            let (mut workers, mut pinned) = (1, true);
            let timed: Timed = time(repeats, || {
                let step = |tally: Tally, chunk| tally.plus(generator::run(case, chunk));
                let outcome = job.fold_chunks(Tally::default, step, Tally::plus)?;
                (workers, pinned) = (workers.max(outcome.threads), pinned && outcome.pinned);
                Ok(outcome.value)
            })?;
            (timed, workers, pinned)
        };
        self.check(&timed)?;
        Ok(Sample {
            case,
            number,
            repeats,
            ticks: timed.ticks,
            nanos: timed.nanos,
            result: timed.tally.value,
            kernel: case.algorithm.kernel(case.n),
            shard: Shard::ONLY,
            workers,
            pinned,
            oversubscribed: case.threads > host::cpus(),
        })
    }

    fn check(&mut self, timed: &Timed) -> Result<()> {
        let (case, Tally { seen, value }) = (self.case, timed.tally);
        let answer: u64 = *self.answer.get_or_insert(value);
        ensure!(
            timed.consistent,
            "{case}: repeated passes gave different answers"
        );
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
        let error = |change: fn(Permutations<Dynamic>) -> Permutations<Dynamic>| {
            let case = Case {
                count: 5000,
                ..Case::whole(Algorithm::Auto, Sink::Digest, 8, 1)
            };
            let mut bench = Bench::new(case).unwrap();
            assert!(bench.sample(1, 2, Duration::ZERO).is_ok());
            bench.work = change(bench.work);
            bench.sample(2, 1, Duration::ZERO).unwrap_err().to_string()
        };
        assert!(error(|work| work.range(1..).unwrap()).contains("wrong count"));
        assert!(
            error(|_| sjt_core::permutations_of(8)
                .unwrap()
                .range(1..5001)
                .unwrap())
            .contains("wrong result")
        );
    }
}
