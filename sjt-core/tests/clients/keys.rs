//! Keys that hold a NaN, in every call that takes one.

use itertools::Itertools;
use sjt_core::{lexicographic, permutations, scan};

use crate::common::backends;
use crate::hash::{hash_of, mix};

#[test]
fn a_nan_inside_a_key_never_wins() {
    let key = |p: &[u8]| [None, Some(f64::NAN), Some(5.0)][usize::from(p[0])];
    let (best, p) = lexicographic(3).unwrap().max_by_key(key).unwrap();
    assert_eq!((best, &*p), (Some(5.0), &[2, 0, 1][..]));
}

/// The lowest and the highest of the first parts come only with a NaN.
fn spoiled(hash: u32) -> (u32, Option<f32>) {
    let (first, second) = (hash % 7, hash >> 8 & 0xfff);
    let is_nan = first == 0 || first == 6 || second % 3 == 0;
    (first, Some(if is_nan { f32::NAN } else { second as f32 }))
}

fn key(p: &[u8]) -> (u32, Option<f32>) {
    spoiled(hash_of(1, p))
}

#[test]
fn every_call_passes_over_such_keys_on_every_back_end_and_thread_count() {
    let clean = (0..9).permutations(9).map(|p| (key(&p), p));
    let clean = clean
        .filter(|(key, _)| !key.1.unwrap().is_nan())
        .collect_vec();
    let order = |a: &&(_, Vec<u8>), b: &&(_, Vec<u8>)| PartialOrd::partial_cmp(&a.0, &b.0).unwrap();
    let least = clean.iter().min_by(order).cloned();
    let most = clean.iter().rev().max_by(order).cloned();
    macro_rules! check {
        ($least:expr, $most:expr) => {
            assert_eq!($least.map(|(key, p)| (key, p.to_vec())), least);
            assert_eq!($most.map(|(key, p)| (key, p.to_vec())), most);
        };
    }
    macro_rules! check_set {
        ($set:expr, $key:expr) => {
            check!($set.min_by_key($key), $set.max_by_key($key));
            for threads in [1, 2, 5] {
                let job = $set.parallel().threads(threads);
                check!(
                    job.min_by_key($key).unwrap().value,
                    job.max_by_key($key).unwrap().value
                );
            }
        };
    }
    let of_array = |p: &[u8; 9]| key(p);
    for backend in backends() {
        let hashes = scan(9, 1, |hash, _, _, element| mix(hash, element)).unwrap();
        check_set!(hashes.backend(backend).unwrap(), spoiled);
        check_set!(lexicographic(9).unwrap().backend(backend).unwrap(), key);
        check_set!(permutations::<9>().backend(backend).unwrap(), of_array);
        check!(
            hashes.min_bounded(spoiled, |_, _| (9, Some(f32::NAN))),
            hashes.max_bounded(spoiled, |_, _| (0, Some(f32::NAN)))
        );
    }
}
