//! The tests of scans. They share little code with the rest, so the binaries compile side by side.

mod common;

use fastrand::Rng;
use itertools::{Itertools, iproduct, izip};
use sjt_core::{distinct_k_of, distinct_orders, k_of_n, scan};

use common::scans::{COSTS, Rules, check, check_each_shape};

#[test]
fn every_small_shape_agrees_with_brute_force() {
    let rng = &mut Rng::with_seed(21);
    for (n, values, prunes) in iproduct!(0..=7, [1, 2, 4, 255], [false, true]) {
        let items = (0..n).map(|_| rng.u8(..values)).collect_vec();
        for k in 0..=n + 1 {
            let len = distinct_k_of(k, &items).unwrap().len();
            assert_eq!(u128::from(len), common::dictionary::count(&items, k));
            let (a, b, rules) = (rng.u64(..=len), rng.u64(..=len), Rules::random(rng, prunes));
            let ranks = if rng.bool() {
                0..len
            } else {
                a.min(b)..a.max(b)
            };
            check::<()>(rng, &items, k, ranks, rules);
        }
    }
}

#[test]
fn every_n_and_wide_and_deep_shapes_do_too() {
    check_each_shape::<()>(&mut Rng::with_seed(22), 0..=20, 10_000);
}

/// A subtree of 9! goes to the lanes, and the ranks on either side of it are searched.
#[test]
fn so_do_the_lanes_with_few_ties_or_many() {
    let (rng, subtree) = (&mut Rng::with_seed(11), common::factorial(9));
    for (n, costs, backend) in izip!([9, 10, 14, 20], COSTS, common::backends().cycle()) {
        let (all, items) = (common::factorial(n), (0..n as u8).collect_vec());
        let first = subtree * rng.u64(..all / subtree);
        let ranks = first.saturating_sub(777)..all.min(first + subtree + 1234);
        let rules = Rules {
            costs,
            backend,
            ..Rules::random(rng, false)
        };
        check::<()>(rng, &items, n, ranks, rules);
    }
}

/// Too many to enumerate plainly, so the lanes meet the search, which the tests above have checked.
#[test]
fn the_larger_layouts_of_lanes_agree_with_the_search_and_with_known_counts() {
    let step = |(cost, hash): (u32, u32), _, from: Option<usize>, to| {
        let hash = common::questions::mix(hash, 64 * from.unwrap_or(64) + to);
        (cost + hash % 3, hash)
    };
    for (n, ranks) in [(10, 0..3_628_800), (13, 39_916_800..2 * 39_916_800)] {
        let set = scan(n, (0, 7), step).unwrap().range(ranks).unwrap();
        assert_eq!(
            set.parallel().min_by_key(|state| state.0).unwrap().value,
            set.min_bounded(|state| state.0, |state, _| state.0)
        );
    }
    let fixed_points = scan(12, 0_u8, |fixed, i, _, element| {
        fixed + u8::from(i == element)
    })
    .unwrap();
    assert_eq!(
        fixed_points
            .parallel()
            .count(|fixed| fixed == 0)
            .unwrap()
            .value,
        176_214_841
    );
    let rising = scan(12, 0_u8, |rises, _, from, to| {
        rises + u8::from(from.is_some_and(|from| from < to))
    })
    .unwrap();
    assert_eq!(
        rising.count(|rises| rises == 5),
        162_512_286,
        "an Eulerian number"
    );
    assert_eq!(
        *rising.min_by_key(|rises| rises.abs_diff(1)).unwrap().1,
        [0, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]
    );
}

#[test]
fn large_scans_meet_known_counts() {
    // Ballot sequences: the Catalan number of 13.
    let votes = (0..26).map(|i| i < 13).collect_vec();
    let lead = |lead: i32, _, _, element: usize| lead + if votes[element] { 1 } else { -1 };
    let counts = distinct_orders(&votes).unwrap().scan(0, lead);
    assert_eq!(counts.count(|lead| lead == 0), 10_400_600);
    let never_behind = counts.prune(|lead, _| lead < 0);
    assert_eq!(never_behind.count(|_| true), 742_900);
    assert_eq!(
        never_behind.parallel().count(|_| true).unwrap().value,
        742_900
    );
    // Rising arrangements are the subsets: C(20, 6).
    let rising = |rises: bool, _, from: Option<usize>, to| rises & (from < Some(to));
    assert_eq!(
        k_of_n(6, 20)
            .unwrap()
            .scan(true, rising)
            .count(|rises| rises),
        38_760
    );
}

/// Too large for brute force, and with more prefixes in a set than are sorted at once.
#[test]
fn long_merged_paths_settle_ties_as_a_backward_search_does() {
    const N: usize = 15;
    let mut rng = Rng::with_seed(23);
    for span in [2, 3, 4, 6] {
        let legs = [[(); N]; N + 1].map(|row| row.map(|()| rng.u32(..span)));
        // For each used set and last element, the least cost to go and the first next element with it.
        let mut ahead = vec![[(0, 0); N + 1]; 1 << N];
        for (used, from) in (0..(1 << N) - 1).rev().cartesian_product(0..=N) {
            let free = (0..N).filter(|to| used >> to & 1 == 0);
            let costs = free.map(|to| (legs[from][to] + ahead[used | 1 << to][to].0, to));
            ahead[used][from] = costs.min().unwrap();
        }
        let (mut used, mut from) = (0, N);
        let path = [(); N].map(|()| {
            from = ahead[used][from].1;
            used |= 1 << from;
            from as u8
        });
        let paths = scan(N, 0, |cost, _, from, to| cost + legs[from.unwrap_or(N)][to]).unwrap();
        let (cost, found) = paths.min_merged(|cost| cost).unwrap().unwrap();
        assert_eq!((cost, &*found), (ahead[0][N].0, &path[..]));
    }
}
