//! Many ties in a scan of any shape: all are found in order, and a bound finds the first.

use itertools::Itertools;
use sjt_core::distinct_k_of;

/// A cost that never falls, a hash of the prefix, and ballast: a large state takes a way of its own.
type State = (u32, u32, [u8; 16]);

fn step((cost, hash, ballast): State, _: usize, from: Option<usize>, to: usize) -> State {
    let hash = (hash ^ (64 * from.unwrap_or(64) + to) as u32)
        .wrapping_mul(0x9e37_79b1)
        .rotate_left(13);
    (cost + u32::from(hash.is_multiple_of(16)), hash, ballast)
}

/// Equal keys that differ in their sign, so that each tie must come with its own.
fn key((cost, hash, _): State) -> f32 {
    (cost as f32).copysign(if cost == 0 && hash % 3 == 0 {
        -1.0
    } else {
        1.0
    })
}

#[test]
fn each_shape_agrees_with_scoring_its_members_one_by_one() {
    let mut rng = fastrand::Rng::with_seed(26);
    let distinct = (0..64).collect_vec();
    let repeated = (0..24).map(|i| i % 3).collect_vec();
    let whole = (0..=8).chain([12, 20]).map(|n| (&distinct[..n], n));
    let others = [(64, 2), (12, 4), (14, 11)].map(|(n, k)| (&distinct[..n], k));
    let with_repeats = [(9, 9), (12, 7), (24, 24)].map(|(n, k)| (&repeated[..n], k));
    let shapes = whole.chain(others).chain(with_repeats);
    let short = shapes
        .cartesian_product([false, true])
        .map(|case| (case, None));
    // One subtree for the lanes, between two ends that are searched.
    let long = (((&distinct[..10], 10), false), Some(362_000..726_500));
    for (((items, k), prunes), ranks) in short.chain([long]) {
        let all = distinct_k_of(k, items).unwrap();
        let first = rng.u64(..=all.len().saturating_sub(6000));
        let set = all
            .range(ranks.unwrap_or(first..all.len().min(first + 6000)))
            .unwrap();
        let start = (0, rng.u32(..), [0; 16]);
        let cut: fn(State, usize) -> bool = |state, _| state.1 % 23 == 1;
        let score = |member: Vec<u8>| {
            let next = |state, i: usize| {
                let from = i.checked_sub(1).map(|i| member[i].into());
                Some(step(state, i, from, member[i].into())).filter(|&s| !(prunes && cut(s, i)))
            };
            Some((key((0..k).try_fold(start, next)?), member))
        };
        let members = set.iter().map(|member| member.to_vec());
        let ties = members.filter_map(score).min_set_by_key(|one| one.0 as u32);

        let whole = set.scan(start, step);
        let scan = if prunes { whole.prune(cut) } else { whole };
        let parallel = scan.parallel().threads(3).stack_size(4 << 20);
        let exact = |key: f32, member: &[u8]| (key.to_bits(), member.to_vec());
        let expected = ties.iter().map(|tie| exact(tie.0, &tie.1)).collect_vec();
        for found in [
            scan.min_set_by_key(key),
            parallel.min_set_by_key(key).unwrap().value,
        ] {
            let found = found.iter().map(|tie| exact(tie.0, &tie.1));
            assert!(found.eq(expected.clone()), "{k} of {items:?}, {prunes}");
        }
        let best = scan.min_bounded(key, |state, _| key(state));
        assert_eq!(
            best.map(|best| exact(best.0, &best.1)).as_ref(),
            expected.first()
        );
    }
}
