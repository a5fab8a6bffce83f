//! A clock picks the method of each segment, so here each way is forced, and held to a plain recursion.

use std::marker::PhantomData;
use std::sync::Mutex;

use itertools::Itertools;

use super::*;
use crate::isa::backend::Backend;
use crate::isa::features::VectorFeatures;
use crate::order::best_k::{BestK, Wanted};
use crate::order::owned::{Arrangement, Owned, Permutation};
use crate::scan::cuts::{Pointer, Pointers, is_cheap_to_write};
use crate::scan::goals::bounded::Bounded;
use crate::scan::goals::least::Least;
use crate::scan::problem::{Order, StepOf};

fn step(hash: u32, position: usize, previous: Option<usize>, element: usize) -> u32 {
    let all = (position * 99 + previous.unwrap_or(77)) * 99 + element;
    (hash ^ all as u32)
        .wrapping_mul(0x9e37_79b1)
        .rotate_left(13)
}

const CUT: Pointer<u32> = |hash, position| position > 1 && hash % 13 == 0;

fn wide_step<const WORDS: usize>(
    state: [u32; WORDS],
    position: usize,
    previous: Option<usize>,
    element: usize,
) -> [u32; WORDS] {
    [step(state[WORDS - 1], position, previous, element); WORDS]
}

fn wide_cut<const WORDS: usize>(state: [u32; WORDS], position: usize) -> bool {
    CUT(state[0], position)
}

/// Each final state in dictionary order, and whether a prefix of it is cut.
fn recurse(
    left: &[u8],
    k: usize,
    at: (u32, usize, Option<usize>, bool),
    all: &mut Vec<(u32, bool)>,
) {
    let (hash, position, previous, is_cut) = at;
    if position == k {
        return all.push((hash, is_cut));
    }
    for i in (0..left.len()).filter(|&i| i == 0 || left[i - 1] != left[i]) {
        let next = step(hash, position, previous, left[i].into());
        let at = (
            next,
            position + 1,
            Some(left[i].into()),
            is_cut || CUT(next, position),
        );
        recurse(&[&left[..i], &left[i + 1..]].concat(), k, at, all);
    }
}

#[test]
fn each_way_hands_over_every_survivor_with_its_rank() {
    each_way::<1>();
}

#[test]
fn so_it_does_with_a_state_that_is_tested_before_it_is_written() {
    const { assert!(!is_cheap_to_write::<[u32; 13]>()) };
    each_way::<13>();
}

fn each_way<const WORDS: usize>() {
    let cut: Pointer<[u32; WORDS]> = wide_cut;
    let mut rng = fastrand::Rng::with_seed(23);
    let distinct: Vec<u8> = (0..64).collect();
    let halves: Vec<u8> = (0..18).map(|i| i / 9).collect();
    let shapes: [(&[u8], usize); 8] = [
        (&distinct[..8], 8),
        (&distinct[..12], 4),
        (&distinct[..20], 4),
        (&distinct[..8], 5),
        (&distinct, 2),
        (&distinct[..3], 1),
        (&halves, 18),
        (&[0, 0, 0, 1, 2, 2, 3, 3, 3, 4], 7),
    ];
    for (sorted, k) in shapes {
        let (mut all, mut elements) = (Vec::new(), [0; 64]);
        recurse(sorted, k, (1, 0, None, false), &mut all);
        elements[..sorted.len()].copy_from_slice(sorted);
        for (way, round) in ["recursion", "frontier", "sets"]
            .into_iter()
            .cartesian_product(0..8)
        {
            let (len, start) = (all.len() as u64, rng.u64(..all.len() as u64));
            let job = if round < 4 {
                0..len
            } else {
                start..rng.u64(start + 1..=len)
            };
            let [prunes, has_features] = [1, 2].map(|bit| round & bit != 0);
            let problem = Problem {
                order: Order::new(Tree::new(sorted, k), elements),
                start: [1; WORDS],
                step: &StepOf::<_, Arrangement>(wide_step, PhantomData),
                prune: prunes.then_some(&cut),
                earlier: &Pointers::NONE,
                backend: Backend::Portable,
                features: VectorFeatures::of(Backend::fastest()).filter(|_| has_features),
                job: job.clone(),
            };
            let mut goal = Least {
                best: BestK::new(Wanted::First(usize::MAX)),
                key: &|state: [u32; WORDS]| state[0],
            };
            if way == "sets" {
                let roots = problem.roots(&job, None::<Never>);
                let code = &mut ProblemCode {
                    problem: &problem,
                    goal: &mut goal,
                    cuts_ties: false,
                    is_overdue: &|_, _| false,
                };
                Sets::new()
                    .run(&problem.order, &roots, code, &mut Effort::default())
                    .unwrap();
            } else {
                let (mut frontier, mut at) = (Frontier::new(), job.start);
                while at < job.end {
                    let (part, stop) = ((at..job.end, 999), &|| false);
                    at = match way {
                        "recursion" => recursion::run(&problem, part, &mut goal, stop).reached,
                        _ => frontier.run(&problem, part, &mut goal, stop).reached,
                    };
                }
            }
            let kept = job.filter(|&rank| !(prunes && all[rank as usize].1));
            let mut expected: Vec<_> = kept.map(|rank| (all[rank as usize].0, rank)).collect();
            expected.sort_unstable();
            assert!(
                goal.best.into_sorted(u64::lt) == Ok(expected),
                "{k} of {sorted:?}, by {way}, round {round}"
            );
        }
    }
}

#[test]
fn a_recursion_finds_the_first_tie_before_an_answer_that_lies_ahead() {
    first_tie::<Permutation, 1>(&[0, 1, 2, 3, 4, 5, 6], 7);
    // A state of five words counts as having a long step, and is not tested first.
    first_tie::<Permutation, 5>(&[0, 1, 2, 3, 4, 5, 6], 7);
    for (sorted, k) in [(&[0, 1, 2, 3, 4, 5, 6], 5), (&[0, 0, 1, 2, 2, 2, 3], 7)] {
        first_tie::<Arrangement, 1>(sorted, k);
    }
}

fn first_tie<O: Owned, const WORDS: usize>(sorted: &[u8], k: usize) {
    let (mut all, mut elements) = (Vec::new(), [0; 64]);
    recurse(sorted, k, (1, 0, None, false), &mut all);
    elements[..sorted.len()].copy_from_slice(sorted);
    let problem = Problem {
        order: Order::new(Tree::new(sorted, k), elements),
        start: [1; WORDS],
        step: &StepOf::<_, O>(wide_step, PhantomData),
        prune: Some(&wide_cut),
        earlier: &Pointers::NONE,
        backend: Backend::Portable,
        features: None,
        job: 0..all.len() as u64,
    };
    let key = |state: [u32; WORDS]| state[0] % 29;
    let kept = all.iter().zip(0..).filter(|((_, is_cut), _)| !is_cut);
    let ties = kept
        .map(|(&(hash, _), rank)| (key([hash; WORDS]), rank))
        .min_set_by_key(|tie| tie.0);
    assert!(ties.len() > 2 && ties[0].0 == 0);
    for best in [None, Some(ties[0]), ties.last().copied()] {
        // Every prefix can only tie with the optimum.
        let mut goal = Bounded {
            least: Least { best, key: &key },
            bound: &|_, _| 0,
            shared: &Mutex::new(None),
        };
        let (mut at, mut steps) = (0, 0);
        while at < problem.job.end {
            let segment = recursion::run(
                &problem,
                (at..problem.job.end, u64::MAX),
                &mut goal,
                &|| false,
            );
            (at, steps) = (segment.reached, steps + segment.steps);
        }
        assert_eq!(
            goal.least.best,
            Some(ties[0]),
            "{k} of {sorted:?}, from {best:?}"
        );
        assert!(
            steps < all.len() as u64,
            "later ties are cut, from {best:?}"
        );
    }
}

#[test]
fn sets_that_outgrow_their_room_hand_over_nothing() {
    let sorted: [u8; 64] = std::array::from_fn(|i| i as u8);
    // Too many lanes, and then too many sets.
    for (n, k) in [(12, 12), (64, 6)] {
        let problem = Problem {
            order: Order::new(Tree::new(&sorted[..n], k), sorted),
            start: 1,
            step: &StepOf::<_, Arrangement>(step, PhantomData),
            prune: Some(&CUT),
            earlier: &Pointers::NONE,
            backend: Backend::Portable,
            features: None,
            job: 0..400_000_000,
        };
        let mut goal = Least {
            best: None,
            key: &|hash| hash,
        };
        let roots = problem.roots(&problem.job, None::<Never>);
        let code = &mut ProblemCode {
            problem: &problem,
            goal: &mut goal,
            cuts_ties: false,
            is_overdue: &|_, _| false,
        };
        assert_eq!(
            Sets::new().run(&problem.order, &roots, code, &mut Effort::default()),
            None
        );
        assert_eq!(goal.best, None);
    }
}
