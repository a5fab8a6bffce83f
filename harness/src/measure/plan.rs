//! Which cases a sweep measures. Cases that are compared form a *group*, whose samples are
//! interleaved, so that all meet the same conditions.

use itertools::{Itertools, iproduct};

use super::effort;
use super::options::{Budget, Experiment, Mode, Options};
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::algorithm::Role;
use crate::case::program::Program;
use crate::case::setup::Setup;
use crate::case::{Case, HEADLINE_N, WHOLE_BURSTS, pair};
use crate::record::plan::Entry;
use crate::record::{Machine, Smt};
use sjt_subjects::sink::Sink;

/// The n at which every algorithm runs under every sink that reads. `digest` runs at the two below too.
pub const SINKS_N: usize = 12;

/// The rounds of a job with more threads than CPUs, on which no verdict rests.
const BRIEF: u32 = 3;

/// A key that is equal for the cases of one group.
fn group_of(case: Case) -> impl Ord + use<> {
    match case.setup {
        Setup::Burst => (0, case.n, case.sink.reads(), None, 0),
        Setup::Scaling | Setup::Siblings => (1, case.n, false, Some(case.algorithm), 0),
        Setup::Run => (
            2,
            case.n,
            case.is_slice(),
            Some(case.algorithm),
            case.threads,
        ),
    }
}

/// The groups of a plan, or of a part of one.
pub fn groups(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> + Clone {
    entries.chunk_by(|a, b| group_of(a.case) == group_of(b.case))
}

/// The most rounds that a case of `group` gets.
pub fn rounds(group: &[Entry]) -> u32 {
    group.iter().map(|entry| entry.rounds).max().unwrap_or(0)
}

/// The whole plan, with the cases of each group side by side.
pub fn entries(options: &Options, machine: &Machine) -> Vec<Entry> {
    let mut entries: Vec<Entry> = match options.only {
        Some(Experiment::Gain) => bursts(options),
        Some(Experiment::Table) => papers_table(options, machine),
        None => [
            bursts(options),
            jobs(options, machine),
            papers_table(options, machine),
        ]
        .concat(),
    };
    entries.retain(|entry| entry.rounds > 0 && entry.case.algorithm.takes(entry.case.sink));
    entries.retain(|entry| machine.can_run(entry.case.algorithm));
    for Entry { case, .. } in &mut entries {
        case.algorithm = machine.timed_as(case.algorithm);
    }
    entries.sort_by_key(|entry| (group_of(entry.case), entry.case));
    entries.dedup_by_key(|entry| entry.case);
    entries
}

fn bursts(options: &Options) -> Vec<Entry> {
    let rounds: u32 = options.budget().burst_rounds;
    let pairs = pair::with_sinks(&pair::ALL).chain(pair::with_sinks(&pair::CONTROLS));
    let mut cases: Vec<(Algorithm, Sink, usize)> = iproduct!(pairs, options.sizes.clone())
        .flat_map(|((pair, sink), n)| [(pair.over, sink, n), (pair.under, sink, n)])
        .collect();
    // The yardstick says how many shuffles the ports could issue, which explains the gain.
    cases.extend(
        options
            .sizes
            .clone()
            .map(|n| (ShufflePeak, Sink::Observe, n)),
    );
    let mut checks: Vec<Entry> = Vec::new();
    if options.only.is_none() {
        let all = || Algorithm::all();
        cases.extend(iproduct!(all(), [Sink::Observe], options.sizes.clone()));
        cases.extend(iproduct!(
            [PaperConst],
            pair::PROGRAMS,
            options.sizes.clone()
        ));
        let largest = || options.sizes.clone().rev().filter(|&n| n <= SINKS_N);
        cases.extend(iproduct!(all(), [Sink::Digest], largest().take(3)));
        cases.extend(iproduct!(
            [Heap, PositionPro, RingCascade, RingCascadeRuntime],
            [Sink::Digest],
            options.sizes.clone()
        ));
        cases.extend(iproduct!(
            all().filter(|a| a.role() != Role::Twin),
            [Sink::Derangements],
            largest().take(1)
        ));
        cases.extend(iproduct!(
            [Auto, PaperRuntime],
            [Sink::DigestMemory, Sink::DigestScalar, Sink::DigestCallback],
            largest().take(1)
        ));
        let checked = WHOLE_BURSTS
            .into_iter()
            .filter(|(_, n)| options.sizes.contains(n));
        checks.extend(checked.map(|(algorithm, n)| {
            let whole = Case {
                setup: Setup::Burst,
                ..Case::whole(algorithm, Sink::Observe, n, 1)
            };
            effort::entry(whole, 1, rounds, 1)
        }));
    }
    let sized = |(algorithm, sink, n)| effort::burst(Case::whole(algorithm, sink, n, 1), rounds);
    cases.into_iter().map(sized).chain(checks).collect()
}

fn jobs(options: &Options, machine: &Machine) -> Vec<Entry> {
    let nearest = |n: usize| n.clamp(*options.sizes.start(), *options.sizes.end());
    let mut cases: Vec<(Algorithm, usize, usize)> = Vec::new();
    // The yardstick shows how far the machine itself lets vector work scale.
    for (algorithm, n) in iproduct!([ShufflePeak, Auto, Avx2, PaperRuntime], [13])
        .chain(iproduct!([POpt, P, Heap], [12]))
    {
        cases.extend(iproduct!(
            [algorithm],
            [nearest(n)],
            options.threads.clone()
        ));
    }
    // Where the author's kernel cannot be had, ours tests the claims on threads.
    let claimed: Algorithm = if machine.has_avx2() {
        PaperRuntime
    } else {
        Auto
    };
    cases.extend(
        [(claimed, 14, 5), (claimed, 15, 6)]
            .into_iter()
            .filter(|case| case.2 <= machine.fast_cores),
    );
    cases.retain(|(_, n, threads)| options.sizes.contains(n) && options.threads.contains(threads));

    let job_of = |setup: Setup, case: Case| {
        let cores: usize = if setup == Setup::Siblings {
            1
        } else {
            machine.cores
        };
        let rounds: u32 = match options.budget().thread_rounds {
            rounds if case.threads > machine.cpus => rounds.min(BRIEF),
            rounds => rounds,
        };
        effort::job(Case { setup, ..case }, rounds, cores)
    };
    let job = |setup: Setup, (algorithm, n, threads)| {
        let case: Case = match algorithm {
            PaperRuntime => Program::Threaded.stand_in(n, threads),
            _ => Case::whole(algorithm, Sink::Observe, n, threads),
        };
        job_of(setup, case)
    };
    // The paper's two speed-ups are over its sequential program.
    let sequential: Vec<Entry> = cases
        .iter()
        .filter(|case| case.0 == PaperRuntime && case.1 >= HEADLINE_N)
        .map(|case| job_of(Setup::Scaling, Program::Sequential.stand_in(case.1, 1)))
        .collect();
    let with_baselines = cases
        .into_iter()
        .flat_map(|case| [case, (case.0, case.1, 1)]);
    let siblings = [Auto, PaperRuntime]
        .into_iter()
        .filter(|_| machine.smt == Smt::Usable && *options.threads.end() > 1);
    with_baselines
        .map(|case| job(Setup::Scaling, case))
        .chain(siblings.map(|algorithm| job(Setup::Siblings, (algorithm, nearest(13), 2))))
        .chain(sequential)
        .collect()
}

/// The runs of the paper's table: a stretch of each, and the whole where there is time.
fn papers_table(options: &Options, machine: &Machine) -> Vec<Entry> {
    let Budget {
        stretches,
        runs: [at_14, at_15],
        ..
    } = options.budget();
    // Where the author's kernel cannot be had, ours still fills its column.
    let ours: Algorithm = if machine.has_avx2() { Avx2 } else { Auto };
    let of_ours = |n: usize, threads: usize| Case::whole(ours, Sink::Observe, n, threads);
    let of_his = |n: usize, threads: usize| Program::for_threads(threads).stand_in(n, threads);
    let table = [(14, 1), (14, 5), (15, 1), (15, 6), (15, 12)]
        .into_iter()
        .flat_map(|(n, threads)| [of_his(n, threads), of_ours(n, threads)])
        // It shows how much of a speed-up is from the threaded program's lighter work.
        .chain([Program::Threaded.stand_in(14, 1)]);
    let mut wholes: Vec<Case> = vec![of_his(14, 5), of_ours(14, 1)];
    if options.only.is_some() {
        wholes = table.clone().collect();
    } else if options.mode == Mode::Full {
        wholes.extend(table.clone().chain([Program::Threaded.stand_in(15, 1)]));
        let counts = iproduct!([Auto, Avx2], [1, 5, machine.cores]);
        wholes.extend(counts.map(|(ours, threads)| Case::whole(ours, Sink::Observe, 14, threads)));
    }
    // These check the rivals' slices where a whole run is too long for probes.
    let rivals = [(Heap, 13), (PositionPro, 13), (RingCascade, 14)]
        .map(|(rival, n)| (Case::whole(rival, Sink::Observe, n, 1), at_15));
    let wholes = wholes
        .into_iter()
        .map(|case| (case, if case.n == 14 { at_14 } else { at_15 }));
    let entries = (wholes.chain(rivals.into_iter().filter(|_| options.only.is_none())))
        .map(|(case, rounds)| effort::entry(case, 1, rounds, machine.cores))
        .chain(table.map(|case| effort::stretch(case, stretches, machine.cores)));
    let wanted = |case: Case| {
        options.sizes.contains(&case.n)
            && (case.threads == 1 || options.threads.contains(&case.threads))
    };
    entries.filter(|entry| wanted(entry.case)).collect_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::factorial;
    use std::ops::RangeInclusive;

    fn plan(mode: Mode, sizes: RangeInclusive<usize>, only: Option<Experiment>) -> Vec<Case> {
        let machine = Machine {
            format: 4,
            cores: 32,
            fast_cores: 32,
            cpus: 64,
            smt: Smt::Usable,
            kernel: "avx512".to_owned(),
            ..Machine::default()
        };
        let options = Options {
            mode,
            sizes,
            threads: 1..=12,
            only,
        };
        entries(&options, &machine)
            .iter()
            .map(|entry| entry.case)
            .collect()
    }

    #[test]
    fn every_mode_covers_every_algorithm_and_thread_count() {
        for (mode, largest_run) in [
            (Mode::Quick, None),
            (Mode::Default, Some(14)),
            (Mode::Full, Some(15)),
        ] {
            let plan = plan(mode, 6..=16, None);
            for algorithm in Algorithm::all().filter(|it| ![Neon, Avx512].contains(it)) {
                assert!(
                    plan.iter().any(|case| case.algorithm == algorithm),
                    "{mode:?} lacks {algorithm}"
                );
            }
            for wanted in iproduct!([Heap, P, Avx2, Auto], 1..=12) {
                assert!(
                    plan.iter()
                        .any(|case| (case.algorithm, case.threads) == wanted)
                );
            }
            let runs = plan
                .iter()
                .filter(|case| case.setup == Setup::Run && !case.is_slice());
            assert_eq!(runs.map(|case| case.n).max(), largest_run);
        }
    }

    #[test]
    fn a_large_machine_gets_siblings_and_a_full_sweep_the_like_for_like_runs() {
        let full = plan(Mode::Full, 6..=16, None);
        let plan = plan(Mode::Default, 6..=16, None);
        assert!(
            plan.iter()
                .any(|case| (case.setup, case.algorithm) == (Setup::Siblings, PaperRuntime))
        );
        for (sink, threads) in [(Sink::RungSum, 1), (Sink::LastOnly, 1), (Sink::LastOnly, 5)] {
            assert!(full.contains(&Case::whole(PaperRuntime, sink, 14, threads)));
        }
    }

    #[test]
    fn no_code_is_timed_under_two_names() {
        let plan = plan(Mode::Full, 6..=16, None);
        let has = |algorithm| plan.iter().any(|case| case.algorithm == algorithm);
        assert_eq!([Auto, Avx512, Avx2].map(has), [true, false, true]);
    }

    #[test]
    fn both_sides_of_a_pair_get_the_same_ranks() {
        let plan = plan(Mode::Default, 6..=16, Some(Experiment::Gain));
        for (pair, sink, n) in iproduct!(
            pair::GAINS.iter().chain(&pair::CONTROLS),
            pair::SINKS,
            6..=16
        ) {
            let ranks = |algorithm| {
                let case = plan
                    .iter()
                    .find(|case| (case.algorithm, case.sink, case.n) == (algorithm, sink, n));
                case.unwrap().ranks()
            };
            assert_eq!(ranks(pair.over), ranks(pair.under));
        }
    }

    #[test]
    fn any_range_of_sizes_gives_valid_cases_within_it() {
        for (mode, low, high) in iproduct!([Mode::Quick, Mode::Default, Mode::Full], 6..=16, 6..=16)
        {
            for case in plan(mode, low.min(high)..=high, None) {
                assert!(
                    (low.min(high)..=high).contains(&case.n)
                        && case.ranks().end <= factorial(case.n),
                    "{case}"
                );
                assert!(
                    case.check().is_ok() || !case.algorithm.is_supported(),
                    "{case}"
                );
            }
        }
    }
}
