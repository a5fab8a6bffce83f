//! Our baselines against `scripts/baselines.c`. Run it by `scripts/race-c.sh`.

// The harness has no library, so its subjects are compiled again here.
#[allow(dead_code, unused_imports, reason = "this needs only a part")]
#[path = "../../src/case/mod.rs"]
mod case;
mod native;
#[allow(dead_code, unused_imports, reason = "this needs only a part")]
#[path = "../../src/subject/mod.rs"]
mod subject;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use sjt_probe::race::{Track, contender};

use case::algorithm::Algorithm::{self, *};
use case::setup::Setup;
use case::sink::Sink;
use case::{Case, PLACES, factorial, known::known};
use native::Native;
use subject::generator;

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
    let races = RACES.into_iter().filter(|race| race.0.is_supported());
    let checked = Native::open(&folder.join("digest.so"))?;
    for ((algorithm, name, _), n) in itertools::iproduct!(races.clone(), 6..=10) {
        let digest: u64 = checked.function(name, n)?(1 << 40);
        let right: Option<u64> = known(Case::whole(algorithm, Sink::Digest, n, 1));
        ensure!(Some(digest) == right, "the C's {name} is wrong at n = {n}");
    }
    if std::env::args().any(|word| word == "--check") {
        return Ok(());
    }
    let (timed, mut track) = (Native::open(&folder.join("observe.so"))?, Track::open());
    for ((algorithm, name, len), n) in itertools::iproduct!(races, 8..=16) {
        let whole = Case {
            setup: Setup::Burst,
            ..Case::whole(algorithm, Sink::Observe, n, 1)
        };
        let case = Case {
            count: len.next_multiple_of(algorithm.grain(n)).min(factorial(n)),
            ..whole
        };
        let (ranks, in_c) = (generator::work(case)?, timed.function(name, n)?);
        // Ours goes through all its places in each burst.
        let part: u64 = (len / case.generated()).max(1);
        let passes = || 0..part as usize * PLACES;
        let ours = || {
            passes()
                .map(|pass| generator::run(case, pass / part as usize, black_box(ranks)).seen)
                .sum::<u64>()
        };
        let theirs = || passes().map(|_| in_c(case.generated())).sum::<u64>();
        track.race(
            &format!("{algorithm}, n = {n}"),
            &mut [
                contender("ours", ours(), ours),
                contender("C", theirs(), theirs),
            ],
        );
    }
    Ok(())
}
