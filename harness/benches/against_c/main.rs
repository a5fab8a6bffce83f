//! Our baselines against `scripts/baselines.c`. Run it by `scripts/race-c.sh`.

mod native;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use harness::case::algorithm::Algorithm::{self, *};
use harness::case::setup::Setup;
use harness::case::{Case, factorial};
use itertools::iproduct;
use sjt_probe::race::{Contender, Races, contender};
use sjt_subjects::PLACES;
use sjt_subjects::sink::Sink::{self, *};

use native::Native;

/// Ours, the C function, and about the permutations in a pass.
type Race = (Algorithm, Sink, &'static str, u64);

const SCALAR: [Race; 8] = [
    (POpt, Observe, "optimised_p", 1 << 17),
    (POptRuntime, Observe, "optimised_p", 1 << 17),
    (P, Observe, "plain_p", 1 << 15),
    (PRuntime, Observe, "plain_p", 1 << 15),
    (Heap, Observe, "heap", 1 << 15),
    (HeapRuntime, Observe, "heap", 1 << 15),
    (RingCascade, Observe, "ring_cascade", 1 << 19),
    (RingCascadeRuntime, Observe, "ring_cascade", 1 << 19),
];

const VECTOR: [Race; 4] = [
    (PaperRuntime, RungSum, "sequential", 1 << 20),
    (PaperRuntime, LastOnly, "threaded", 1 << 20),
    (PaperConstN, RungSum, "sequential", 1 << 20),
    (PaperConstN, LastOnly, "threaded", 1 << 20),
];

fn main() -> Result<()> {
    let Some(folder) = std::env::var_os("BASELINES").map(PathBuf::from) else {
        eprintln!("against_c is left out: scripts/race-c.sh runs it");
        return Ok(());
    };
    let open = |build: &str| Native::open(&folder.join(format!("{build}.so")));
    let vector = VECTOR.into_iter().filter(|race| race.0.is_supported());
    let checked: Native = open("digest")?;
    for ((_, _, name, _), n) in iproduct!(SCALAR.into_iter().chain(vector.clone()), 6..=10) {
        let digest: u64 = checked.function(name, n)?(1 << 40);
        ensure!(
            Some(digest) == Digest.known(n),
            "the C's {name} is wrong at n = {n}"
        );
    }
    if std::env::args().any(|word| word == "--check") {
        return Ok(());
    }
    let mut races = Races::open();
    let (plain, unrolled) = (open("plain")?, open("unrolled")?);
    for (pairing, n) in iproduct!(SCALAR, 8..=16) {
        race(
            &mut races,
            pairing,
            n,
            &[("C", &plain), ("C unrolled", &unrolled)],
        )?;
    }
    for (pairing, n) in iproduct!(vector, [12, 14]) {
        let constant: Native = open(&format!("constant-{n}"))?;
        race(&mut races, pairing, n, &[("C, constant n", &constant)])?;
        if pairing.0 == PaperRuntime {
            race(&mut races, pairing, n, &[("C", &plain)])?;
        }
    }
    Ok(())
}

fn race(
    races: &mut Races,
    (algorithm, sink, name, len): Race,
    n: usize,
    builds: &[(&str, &Native)],
) -> Result<()> {
    let case = Case {
        setup: Setup::Burst,
        count: len.next_multiple_of(algorithm.grain(n)).min(factorial(n)),
        ..Case::whole(algorithm, sink, n, 1)
    };
    let (ranks, passes) = (case.work()?, (len / case.generated()).max(1));
    // Ours goes through all its places in each burst.
    let ours = || -> u64 {
        let tallies = (0..PLACES).filter_map(|place| case.run(ranks, place, passes));
        tallies.map(|tally| tally.seen * passes).sum()
    };
    let mut contenders: Vec<Contender<'_>> = vec![contender("ours", ours(), ours)];
    for (label, build) in builds {
        let in_c = build.function(name, n)?;
        let theirs = move || -> u64 {
            (0..passes * PLACES as u64)
                .map(|_| in_c(case.generated()))
                .sum()
        };
        contenders.push(contender(label, theirs(), theirs));
    }
    races.race(&format!("{algorithm}, {sink}, n = {n}"), &mut contenders);
    Ok(())
}
