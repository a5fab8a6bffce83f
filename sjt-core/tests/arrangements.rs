//! Dictionary order, k of n, repeated items and tables, against itertools and a plain reference.

use std::ops::ControlFlow;

use itertools::Itertools;
use sjt_core::{
    Arrangements, Error, distinct_k_of, distinct_k_of_by, distinct_orders, distinct_orders_by,
    k_of_n, lexicographic, permutations, permutations_of,
};

use crate::common::backends;
use crate::common::dictionary::{count, members};

/// Every way through `set`, which arranges `items`, must give the reference's members.
fn check(set: Arrangements, items: &[u8]) {
    let expected = members(items, set.k(), set.ranks());
    let rows = || expected.iter().map(Vec::as_slice);
    let of_items = expected
        .concat()
        .iter()
        .map(|&index| items[usize::from(index)])
        .collect_vec();
    assert_eq!(set.len(), expected.len() as u64);
    for backend in backends() {
        let set = set.backend(backend).unwrap();
        assert!(
            set.fold(Vec::new(), |all, p| all.push(p.to_vec())) == expected,
            "{set:?}"
        );
        let mut table = vec![0; of_items.len()];
        set.fill_with(items, &mut table).unwrap();
        assert!(table == of_items, "{set:?}");
    }
    assert!(set.iter().flat_map(|p| p.of(items)).eq(&of_items));
    assert!(set.iter().rev().map(|p| p.to_vec()).eq(rows().rev()));
    assert!(
        set.iter()
            .step_by(97)
            .map(|p| p.to_vec())
            .eq(rows().step_by(97))
    );
    let mut seen: Vec<u8> = Vec::new();
    set.for_each_of(items, |row| seen.extend(row.iter().copied()))
        .unwrap();
    assert!(seen == of_items);
    for (rank, row) in set.ranks().zip(rows()).step_by(41) {
        assert_eq!(
            (&*set.unrank(rank).unwrap(), set.rank(row)),
            (row, Ok(rank))
        );
    }

    let job = set.parallel().threads(3);
    let seen = job.fold(
        Vec::new,
        |all, p| all.push(p.to_vec()),
        |a, b| [a, b].concat(),
    );
    assert!(seen.unwrap().value.into_iter().sorted().eq(rows().sorted()));
    let (last, least) = (
        |p: &[u8]| p.last().copied(),
        rows().min_by_key(|row| row.last()),
    );
    for best in [set.min_by_key(last), job.min_by_key(last).unwrap().value] {
        assert_eq!(best.map(|best| best.1).as_deref(), least);
    }
    let found = job.find(|p| last(p) == least.and_then(last));
    assert_eq!(found.unwrap().value.as_deref(), least);
}

/// The whole of a set, which must also be what itertools gives once the repeats are dropped.
fn check_against_itertools(set: Result<Arrangements, Error>, items: &[u8]) {
    let set = set.unwrap();
    let expected = items.iter().permutations(set.k()).sorted().dedup();
    assert!(set.iter().map(|p| p.of(items).collect_vec()).eq(expected));
    check(set, items);
}

#[test]
fn k_of_n_is_the_order_of_itertools() {
    for (n, k) in
        (0..=7)
            .cartesian_product(0..=8)
            .chain([(8, 8), (16, 3), (17, 3), (18, 3), (64, 2)])
    {
        check_against_itertools(k_of_n(k, n), &(0..n as u8).collect_vec());
    }
}

#[test]
fn repeated_items_give_each_order_once() {
    let mut rng = fastrand::Rng::with_seed(12);
    for (n, values) in (0..=8).cartesian_product([1, 2, 3, 4, 6]) {
        let items = (0..n).map(|_| 50 * rng.u8(0..values)).collect_vec();
        check_against_itertools(distinct_orders(&items), &items);
    }
    let same = distinct_orders(&[7; 64]).unwrap();
    assert_eq!(same.len(), 1);
    check(same, &[7; 64]);
}

#[test]
fn k_of_repeated_items_come_once_each() {
    let mut rng = fastrand::Rng::with_seed(15);
    let small = (0..=7).cartesian_product(0..=8);
    let pools = [(10, 5), (11, 2), (12, 4), (16, 3), (17, 3), (64, 2)];
    for ((n, k), values) in small.chain(pools).cartesian_product([1, 2, 3, 7]) {
        let items = (0..n).map(|_| 30 * rng.u8(0..values)).collect_vec();
        check_against_itertools(distinct_k_of(k, &items), &items);
    }
    // Too many for itertools, and long enough for every kind of run.
    for (n, k) in [(14, 13), (16, 9), (19, 12), (20, 19), (40, 11)] {
        let items = (0..n).map(|i| u8::from(i % 5 == 0)).collect_vec();
        let set = distinct_k_of(k, &items).unwrap();
        assert_eq!(u128::from(set.len()), count(&items, k));
        check(set, &items);
    }
}

#[test]
fn floats_are_ordered_by_a_comparison() {
    let (floats, ranks) = ([2.5, f64::NAN, -1.0, 2.5, f64::NAN], [1, 2, 0, 1, 2]);
    let by = |k| distinct_k_of_by(k, &floats, f64::total_cmp).unwrap();
    assert!((0..=6).all(|k| by(k).iter().eq(distinct_k_of(k, &ranks).unwrap())));
    let all = distinct_orders_by(&floats, f64::total_cmp).unwrap();
    assert!(all.len() == 30 && all.iter().eq(by(5)));
}

#[test]
fn windows_at_the_ends_and_past_two_to_the_32() {
    let mut rng = fastrand::Rng::with_seed(13);
    let indices = |n: u8| (0..n).collect_vec();
    let repeated = |n: u8, values: u8| {
        (
            (0..n).map(|i| values - i % values).collect_vec(),
            usize::from(n),
        )
    };
    let sets = [
        (indices(16), 16),
        (indices(20), 20),
        (indices(15), 11),
        (indices(22), 16),
        (indices(64), 10),
        repeated(16, 8),
        repeated(64, 2),
        repeated(42, 3),
        repeated(22, 11),
    ];
    for (items, k) in sets {
        let set = distinct_k_of(k, &items).unwrap();
        assert_eq!(u128::from(set.len()), count(&items, k));
        for start in [
            0,
            (1 << 32) - 100,
            rng.u64(0..set.len() - 800),
            set.len() - 800,
        ] {
            check(set.range(start..start + 800).unwrap(), &items);
        }
    }
}

#[test]
fn limits_are_typed_errors() {
    assert_eq!(
        lexicographic(21).err(),
        Some(Error::TooManyElements { n: 21, max: 20 })
    );
    assert_eq!(
        distinct_orders(&[0; 65]).err(),
        Some(Error::TooManyElements { n: 65, max: 64 })
    );
    assert_eq!(k_of_n(11, 64).err(), Some(Error::TooManyArrangements));
    assert!(k_of_n(usize::MAX, 3).unwrap().is_empty());
    let set = distinct_orders(b"aab").unwrap();
    assert_eq!(
        (set.rank(&[1, 2, 1]), set.unrank(3).err()),
        (Ok(1), Some(Error::RankOutOfRange { rank: 3, count: 3 }))
    );
    assert_eq!(
        set.rank(&[2, 0, 2]),
        Err(Error::NotAPermutation {
            index: 2,
            element: 2
        })
    );
    assert_eq!(
        set.fill(&mut [0; 8]),
        Err(Error::WrongLength {
            expected: 9,
            found: 8
        })
    );
    assert_eq!(
        set.fill_with(b"ab", &mut [0; 9]),
        Err(Error::WrongLength {
            expected: 3,
            found: 2
        })
    );
    assert_eq!(
        set.try_for_each(|p| if p[0] == 2 {
            ControlFlow::Break(p[1])
        } else {
            ControlFlow::Continue(())
        }),
        ControlFlow::Break(0)
    );
}

#[test]
fn permutations_have_the_same_helpers() {
    let all = permutations::<8>();
    let key = |p: &[u8; 8]| if p[0] == 0 { f64::NAN } else { f64::from(p[3]) };
    assert_eq!(all.min_by_key(key), Some((0.0, [1, 2, 3, 0, 4, 5, 6, 7])));
    assert_eq!(all.max_by_key(key), Some((7.0, [1, 0, 2, 7, 3, 4, 5, 6])));

    let (narrow, wide) = (b"abcdefgh", [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0]);
    let rows = all.fold_columns(Vec::new(), |rows, batch| {
        for lane in 0..batch.len() {
            let row = batch.row(lane);
            assert_eq!(
                (
                    batch.look_up(2, narrow)[lane],
                    batch.look_up(7, &wide)[lane]
                ),
                (narrow[usize::from(row[2])], wide[usize::from(row[7])])
            );
            rows.push(row.to_vec());
        }
    });
    assert!(rows.into_iter().sorted().eq((0..8).permutations(8)));
    for n in [0, 3, 7] {
        let (set, mut table) = (
            permutations_of(n).unwrap(),
            vec![0; n * (1..=n).product::<usize>()],
        );
        set.fill_with(&narrow[..n], &mut table).unwrap();
        assert!(table.iter().eq(set.iter().flat_map(|p| p.of(narrow))));
    }
}

#[test]
fn skips_of_any_length_from_either_end_agree_with_the_reference() {
    let mut rng = fastrand::Rng::with_seed(14);
    let halves = (0..40).map(|i| i % 2).collect_vec();
    for (set, items) in [
        (lexicographic(8), (0..8).collect_vec()),
        (k_of_n(3, 20), (0..20).collect_vec()),
        (distinct_orders(&halves), halves.clone()),
    ] {
        for longest in [1, 8, 100, 300, 2000] {
            let set = set.clone().unwrap().range(rng.u64(..300)..6000).unwrap();
            let mut model = members(&items, set.k(), set.ranks()).into_iter();
            let (mut iter, mut forward) = (set.iter(), true);
            while model.len() > 0 {
                forward ^= rng.u8(..20) == 0;
                let skip = rng.usize(..=longest);
                let (got, expected) = match forward {
                    true => (iter.nth(skip), model.nth(skip)),
                    false => (iter.nth_back(skip), model.nth_back(skip)),
                };
                assert_eq!(got.as_deref(), expected.as_deref());
            }
        }
    }
}
