//! Our baselines against `scripts/baselines.c`. Run it by `scripts/race-c.sh`.

mod native;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use harness::case::algorithm::Algorithm::{self, *};
use harness::case::setup::Setup;
use harness::case::{Case, factorial};
use sjt_probe::race::{Races, contender};
use sjt_subjects::PLACES;
use sjt_subjects::sink::Sink;

use native::Native;

/// Ours, the C function, and about the permutations in a pass.
const RACES: [(Algorithm, &str, u64); 6] = [
    (POpt, "optimised_p", 1 << 17),
    (POptRuntime, "optimised_p", 1 << 17),
    (P, "plain_p", 1 << 15),
    (Heap, "heap", 1 << 15),
    (RingCascade, "ring_cascade", 1 << 19),
    (PaperRuntime, "paper", 1 << 20),
];

fn main() -> Result<()> {
    let Some(folder) = std::env::var_os("BASELINES").map(PathBuf::from) else {
        eprintln!("against_c is left out: scripts/race-c.sh runs it");
        return Ok(());
    };
    let supported = RACES.into_iter().filter(|race| race.0.is_supported());
    let checked = Native::open(&folder.join("digest.so"))?;
    for ((_, name, _), n) in itertools::iproduct!(supported.clone(), 6..=10) {
        let digest: u64 = checked.function(name, n)?(1 << 40);
        let right: Option<u64> = Sink::Digest.known(n);
        ensure!(Some(digest) == right, "the C's {name} is wrong at n = {n}");
    }
    if std::env::args().any(|word| word == "--check") {
        return Ok(());
    }
    let (timed, mut races) = (Native::open(&folder.join("observe.so"))?, Races::open());
    for ((algorithm, name, len), n) in itertools::iproduct!(supported, 8..=16) {
        let whole = Case {
            setup: Setup::Burst,
            ..Case::whole(algorithm, Sink::Observe, n, 1)
        };
        let case = Case {
            count: len.next_multiple_of(algorithm.grain(n)).min(factorial(n)),
            ..whole
        };
        let (ranks, in_c) = (case.work()?, timed.function(name, n)?);
        // Ours goes through all its places in each burst.
        let passes: u64 = (len / case.generated()).max(1);
        let ours = || -> u64 {
            let tallies = (0..PLACES).filter_map(|place| case.run(ranks, place, passes));
            tallies.map(|tally| tally.seen * passes).sum()
        };
        let theirs = || -> u64 {
            (0..passes * PLACES as u64)
                .map(|_| in_c(case.generated()))
                .sum()
        };
        races.race(
            &format!("{algorithm}, n = {n}"),
            &mut [
                contender("ours", ours(), ours),
                contender("C", theirs(), theirs),
            ],
        );
    }
    Ok(())
}
