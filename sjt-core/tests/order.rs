//! Ranks, ranges, the iterator and the scalar walks.

use std::collections::{HashSet, VecDeque};

use crate::common::{factorial, nth, window};
use sjt_core::{Error, permutations, permutations_of, permute, rank, unrank};

#[test]
fn rank_and_unrank_match_the_reference() {
    let mut rng = fastrand::Rng::with_seed(1);
    for n in 0..=20 {
        let all = factorial(n);
        assert_eq!(sjt_core::factorial(n), Ok(all));
        for r in (0..200)
            .map(|_| rng.u64(0..all))
            .chain([0, all / 2, all - 1])
        {
            assert_eq!(*unrank(n, r).unwrap(), nth(n, r));
            assert_eq!(rank(&nth(n, r)), Ok(r));
        }
    }
}

#[test]
#[allow(clippy::reversed_empty_ranges, reason = "that is the bad input")]
fn bad_input_is_a_typed_error() {
    let too_many = Some(Error::TooManyElements { n: 21, max: 20 });
    assert_eq!(permutations_of(21).err(), too_many);
    assert_eq!(unrank(21, 0).err(), too_many);
    assert_eq!(rank(&[0; 21]).err(), too_many);
    assert_eq!(permute(&mut [0; 21], |_| ()).err(), too_many);
    assert_eq!(
        rank(&[0, 0]),
        Err(Error::NotAPermutation {
            index: 1,
            element: 0
        })
    );
    assert_eq!(
        rank(&[255]),
        Err(Error::NotAPermutation {
            index: 0,
            element: 255
        })
    );
    let (all, past_the_end) = (
        permutations::<3>(),
        Some(Error::RankOutOfRange { rank: 6, count: 6 }),
    );
    assert_eq!(unrank(3, 6).err(), past_the_end);
    assert_eq!(all.range(..=6).err(), past_the_end);
    assert!(all.range(..=u64::MAX).is_err() && all.range(7..).is_err());
    assert_eq!(
        all.range(4..2).err(),
        Some(Error::BackwardRange { start: 4, end: 2 })
    );
    assert_eq!(
        all.shard(0, 0).err(),
        Some(Error::NoSuchShard {
            index: 0,
            shards: 0
        })
    );
}

#[test]
fn the_iterator_behaves_like_a_deque_of_the_reference() {
    let mut rng = fastrand::Rng::with_seed(2);
    for n in (0..=20).cycle().take(21 * 12) {
        let start = if rng.bool() {
            0
        } else {
            rng.u64(0..=factorial(n))
        };
        let ranks = start..factorial(n).min(start + 1500);
        let mut model = VecDeque::from(window(n, ranks.clone())).into_iter();
        let mut iter = permutations_of(n).unwrap().range(ranks).unwrap().iter();
        for _ in 0..1000 {
            assert_eq!(iter.len(), model.len());
            let skip = rng.usize(0..40);
            let (got, expected) = match rng.u8(0..100) {
                0 => (iter.nth(skip), model.nth(skip)),
                1 => (iter.nth_back(skip), model.nth_back(skip)),
                2..50 => (iter.next_back(), model.next_back()),
                _ => (iter.next(), model.next()),
            };
            assert_eq!(got.as_deref(), expected.as_deref());
            assert_eq!(got, expected.map(|p| unrank(n, rank(&p).unwrap()).unwrap()));
        }
    }
}

#[test]
fn far_items_cost_nothing() {
    let (all, last) = (permutations::<20>(), factorial(20) - 1);
    assert_eq!(all.iter().count() as u64, last + 1);
    assert_eq!(all.iter().last().unwrap()[..], nth(20, last));
    assert_eq!(all.iter().nth(1 << 60).unwrap()[..], nth(20, 1 << 60));
    assert_eq!(all.iter().nth(usize::MAX), None);
}

#[test]
fn the_half_space_and_its_mirrors_make_the_whole() {
    for n in 0..=7 {
        let half = permutations_of(n).unwrap().half();
        let both = half
            .iter()
            .flat_map(|p| [p.to_vec(), p.iter().rev().copied().collect()]);
        assert_eq!(both.collect::<HashSet<_>>().len() as u64, factorial(n));
        assert_eq!(half.len(), factorial(n).div_ceil(2));
    }
}

#[test]
fn shards_tile_their_range_evenly() {
    for (n, shards) in [(0, 3), (4, 7), (4, 50), (20, 1000)] {
        let set = permutations_of(n).unwrap().range(1..).unwrap();
        let mut reached = 1;
        for index in 0..shards {
            let shard = set.shard(index, shards).unwrap();
            assert!(
                shard.ranks().start == reached && shard.len().abs_diff(set.len() / shards) <= 1
            );
            reached = shard.ranks().end;
        }
        assert_eq!(reached, factorial(n));
    }
    assert_eq!(permutations::<4>().shard(2, 7).unwrap().ranks(), 6..10);
}

#[test]
fn reported_swaps_rebuild_the_order() {
    for n in 0..=20 {
        let ranks = factorial(n) / 3..factorial(n).min(factorial(n) / 3 + 9000);
        let mut seen: Vec<Vec<u8>> = Vec::new();
        permutations_of(n)
            .unwrap()
            .range(ranks.clone())
            .unwrap()
            .for_each_swap(|p, swap| {
                assert_eq!(swap.is_none(), seen.is_empty());
                if let Some(i) = swap {
                    let mut rebuilt = seen.last().unwrap().clone();
                    rebuilt.swap(i, i + 1);
                    assert_eq!(rebuilt, p);
                }
                seen.push(p.to_vec());
            });
        assert_eq!(seen, window(n, ranks));
    }
}

#[test]
fn permute_follows_the_order_and_restores_the_slice() {
    for n in 0..=7 {
        let mut items: Vec<Box<u8>> = (0..n as u8).map(Box::new).collect();
        let mut seen: Vec<Vec<u8>> = Vec::new();
        permute(&mut items, |p| {
            seen.push(p.iter().map(|item| **item).collect())
        })
        .unwrap();
        assert_eq!(seen, window(n, 0..factorial(n)));
        assert!(items.is_sorted());
    }
    let mut count = 0;
    permute(&mut [7, 7, 7], |_| count += 1).unwrap();
    assert_eq!(count, 6);
}
