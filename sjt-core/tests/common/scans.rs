//! Asks a seeded scan every question, and checks the answers against scoring its members one by one.

use std::ops::Range;
use std::sync::Mutex;

use fastrand::Rng;
use itertools::Itertools;
use sjt_core::{Backend, distinct_k_of};

use super::questions::{Truth, Value, ask_all, begins, key, mix, on_threads, value_of};
use super::{backends, dictionary};

/// Without its `ballast` it has 16 bytes, up to which a search has other code.
#[derive(Clone, Copy, Default)]
struct State<B> {
    used: u64,
    hash: u32,
    cost: u16,
    len: u8,
    last: u8,
    ballast: B,
}

/// With (a, b), a step costs a number below a, less b, or else nothing. So all tie, most do, some, or hardly any.
pub const COSTS: [(u32, u32); 4] = [(1, 0), (16, 14), (2, 0), (1000, 0)];

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub costs: (u32, u32),
    pub prunes: bool,
    /// No prefix of up to this length is cut.
    pub uncut: u8,
    pub backend: Backend,
    /// Whether costs and cuts go by the set so far and not by its order, which makes merging valid.
    pub may_merge: bool,
}

impl Rules {
    pub fn random(rng: &mut Rng, prunes: bool) -> Self {
        let (costs, may_merge) = (rng.choice(COSTS).unwrap(), rng.bool());
        let backend = rng.choice(backends().collect_vec()).unwrap();
        Self {
            costs,
            prunes,
            uncut: 0,
            backend,
            may_merge,
        }
    }

    fn dice<B>(self, state: &State<B>) -> u32 {
        match self.may_merge {
            true => mix(
                mix(state.used as u32, state.len.into()),
                (state.used >> 32) as usize,
            ),
            false => state.hash,
        }
    }

    /// The first of the three tests that cuts a state, or 3.
    #[inline(never)]
    fn first_cut<B>(self, state: &State<B>) -> u32 {
        match self.dice(state) % 29 {
            test @ 0..3 if self.prunes && state.len > self.uncut => test,
            _ => 3,
        }
    }

    /// Each test is asked only of a state that those before it have passed.
    fn cut<B>(self, test: u32) -> impl Fn(State<B>, usize) -> bool + Copy {
        move |state, position| {
            assert!(self.first_cut(&state) >= test && position + 1 == state.len.into());
            self.first_cut(&state) == test
        }
    }

    /// No other closure sees a state that is cut.
    #[inline(never)]
    fn value<B>(self, state: State<B>) -> Value {
        assert!(self.first_cut(&state) == 3, "it was cut");
        (state.cost.into(), state.hash)
    }
}

/// The scan is of these `ranks` of k of the `items`, and its state carries a `B`.
pub fn check<B: Copy + Default + Send + Sync>(
    rng: &mut Rng,
    items: &[u8],
    k: usize,
    ranks: Range<u64>,
    rules: Rules,
) {
    println!("{k} of {items:?}, {ranks:?}, {rules:?}");
    let (is_distinct, (span, free)) = (items.iter().all_unique(), rules.costs);
    // It checks all that a step is promised. As a `dyn`, it is not copied into every loop.
    let step: &(dyn Fn(State<B>, usize, Option<usize>, usize) -> State<B> + Sync) =
        &|state, position, previous, element| {
            assert!(rules.first_cut(&state) == 3 && position == state.len.into());
            assert!(previous == (position > 0).then_some(state.last.into()));
            assert!(element < items.len() && !(is_distinct && state.used >> element & 1 == 1));
            let leg = 64 * previous.unwrap_or(64) + element;
            State {
                used: state.used | 1 << element,
                hash: mix(state.hash, leg),
                cost: state.cost
                    + ((mix(rules.dice(&state), leg) >> 8) % span).saturating_sub(free) as u16,
                len: state.len + 1,
                last: element as u8,
                ballast: state.ballast,
            }
        };
    let start = State {
        hash: rng.u32(..),
        ..State::default()
    };
    let score = |member: Vec<u8>| {
        let next = |state, i: usize| {
            let previous = i.checked_sub(1).map(|i| member[i].into());
            Some(step(state, i, previous, member[i].into()))
                .filter(|state| rules.first_cut(state) == 3)
        };
        Some((rules.value((0..k).try_fold(start, next)?), member))
    };
    let members = dictionary::members(items, k, ranks.clone());
    let truth = Truth::of(members.into_iter().filter_map(score).collect());

    let set = distinct_k_of(k, items).unwrap().range(ranks).unwrap();
    let scan = set.backend(rules.backend).unwrap().scan(start, step);
    let pruned = scan
        .prune(rules.cut(0))
        .prune(rules.cut(1))
        .prune(rules.cut(2));
    let (value, threads) = (|state: State<B>| rules.value(state), rng.usize(1..=5));
    let xor = |all: &mut u32, state| *all ^= value(state).1;
    macro_rules! ask {
        ($scan:ident) => {{
            ask_all!($scan, State<B>, value, &truth, threads);
            let (job, merge) = (on_threads($scan.parallel(), threads), |a, b| a ^ b);
            [
                $scan.fold(u32::default, xor, merge),
                value_of(job.fold(u32::default, xor, merge)),
            ]
        }};
    }
    let xored = if rules.prunes {
        ask!(pruned)
    } else {
        ask!(scan)
    };
    assert_eq!(
        xored,
        [truth.all.iter().fold(0, |all, one| all ^ one.0.1); 2]
    );

    // The other questions never go to the lanes, so cuts that cut nothing serve as well as none.
    let (scan, job) = (pruned, on_threads(pruned.parallel(), threads));
    // A bound that holds a NaN cuts nothing, however bad it looks.
    let bound = |still: u32, worst: u32| {
        move |state, position: usize| match value(state) {
            (_, hash) if hash % 7 == 0 => (worst, f32::NAN),
            (cost, _) => (cost + 1 + still * (k - 1 - position) as u32, 0.0),
        }
    };
    let (below, above) = (bound(0, u32::MAX), bound(span - 1 - free, 0));
    let (cost, key) = (|state| value(state).0, |state| key(value(state)));
    begins(scan.min_bounded(key, below), &truth.rising, 1);
    begins(scan.max_bounded(key, above), &truth.falling, 1);
    begins(value_of(job.min_bounded(key, below)), &truth.rising, 1);
    begins(value_of(job.max_bounded(key, above)), &truth.falling, 1);

    let is_rare = |state| value(state).1 % 499 == 0;
    let rare = truth.all.iter().find(|one| one.0.1 % 499 == 0);
    for found in [scan.find(is_rare), value_of(job.find(is_rare))] {
        assert_eq!(found.as_deref(), rare.map(|one| &one.1[..]));
    }
    let seen = Mutex::new(Vec::new());
    let push = |state, p: &[u8]| seen.lock().unwrap().push((value(state), p.to_vec()));
    scan.for_each(push);
    assert!(std::mem::take(&mut *seen.lock().unwrap()) == truth.all);
    value_of(job.for_each(push));
    let mut seen = seen.into_inner().unwrap();
    let item = |&index: &u8| items[usize::from(index)];
    seen.sort_by(|a, b| a.1.iter().map(item).cmp(b.1.iter().map(item)));
    assert!(seen == truth.all);

    // Merging goes through all sets, however short the range.
    if is_distinct && k > 14 {
        return;
    }
    let costs = || truth.all.iter().map(|(value, p)| (value.0, p.clone()));
    let least = costs().min_by_key(|one| one.0);
    let greatest = costs().rev().max_by_key(|one| one.0);
    for (found, expected) in [
        (scan.min_merged(cost).unwrap(), &least),
        (scan.max_merged(cost).unwrap(), &greatest),
        (value_of(job.min_merged(cost)), &least),
        (value_of(job.max_merged(cost)), &greatest),
    ] {
        let found = found.map(|(cost, member)| (cost, member.to_vec()));
        // Where merging is not valid, its answer must still be one that survives.
        assert!(
            found == *expected
                || !rules.may_merge && found.is_none_or(|best| costs().contains(&best))
        );
    }
}

/// A window of up to `len` ranks in each kind of set, pruned and not.
pub fn check_each_shape<B: Copy + Default + Send + Sync>(
    rng: &mut Rng,
    sizes: impl Iterator<Item = u8>,
    len: u64,
) {
    let one_in = |n: u8, every: u8| (0..n).map(|i| u8::from(i % every == 0)).collect_vec();
    let distinct =
        sizes
            .map(|n| (n, n))
            .chain([(9, 1), (20, 3), (9, 5), (64, 2), (17, 4), (14, 11)]);
    let thirds = [(9, 9), (12, 7), (24, 24)].map(|(n, k)| ((0..n).map(|i| i % 3).collect(), k));
    let others = [
        (vec![5, 8, 0, 3, 7, 1, 6, 2, 4], 9),
        (one_in(64, 32), 64),
        (one_in(40, 14), 30),
        (one_in(18, 2), 18),
    ];
    let shapes = distinct
        .map(|(n, k)| ((0..n).collect_vec(), k))
        .chain(thirds)
        .chain(others);
    for ((items, k), prunes) in shapes.cartesian_product([false, true]) {
        let all = distinct_k_of(k.into(), &items).unwrap().len();
        let (first, mut rules) = (
            rng.u64(..=all.saturating_sub(len)),
            Rules::random(rng, prunes),
        );
        // A window's members begin alike, so an early cut would leave none.
        rules.uncut = k.saturating_sub(6);
        check::<B>(rng, &items, k.into(), first..all.min(first + len), rules);
    }
}
